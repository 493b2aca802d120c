//! Compiles the adapters to the C and C++ peers that the chosen features need.

fn main() {
    println!("cargo::rerun-if-changed=src/peers");
    #[cfg(feature = "ntl")]
    {
        cc::Build::new().cpp(true).opt_level(2).file("src/peers/ntl.cpp").compile("ntl_adapter");
        println!("cargo::rustc-link-lib=ntl");
    }
    #[cfg(feature = "power")]
    {
        cc::Build::new().opt_level(2).file("src/peers/flint.c").compile("flint_adapter");
        println!("cargo::rustc-link-lib=flint");
    }
    #[cfg(feature = "crt")]
    {
        cc::Build::new()
            .cpp(true)
            .opt_level(2)
            .warnings(false)
            .file("src/peers/fplll.cpp")
            .compile("fplll_adapter");
        for library in ["fplll", "mpfr", "gmp"] {
            println!("cargo::rustc-link-lib={library}");
        }
    }
}
