//! Names the vector kernels that the target can compile. Whether they run is decided at run time.

use std::env::var;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(avx2_kernels, neon_kernels, vector_kernels)");
    let [architecture, endian, features] = ["ARCH", "ENDIAN", "FEATURE"]
        .map(|name| var(format!("CARGO_CFG_TARGET_{name}")).unwrap_or_default());
    // Targets for kernels and firmware leave the vector registers alone.
    let has = |wanted: &str| features.split(',').any(|feature| feature == wanted);
    let kernels = match architecture.as_str() {
        "x86_64" if has("sse2") => "avx2_kernels",
        "aarch64" if has("neon") && endian == "little" => "neon_kernels",
        _ => return,
    };
    println!("cargo::rustc-cfg={kernels}\ncargo::rustc-cfg=vector_kernels");
}
