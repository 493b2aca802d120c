//! Names the shared library. The interface only grows, so the number never changes.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let setting = |name| std::env::var(name).unwrap_or_default();
    if setting("CARGO_CFG_TARGET_FAMILY") == "unix" && setting("CARGO_CFG_TARGET_VENDOR") != "apple"
    {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libweftcode.so.1");
    }
}
