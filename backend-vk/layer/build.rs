//! Gives the linker what each system wants of a layer.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let argument = match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        // The loader unloads a layer with each instance. This one stays, so that it says each thing only once.
        Ok("linux") => "-Wl,-z,nodelete",
        // Phones may have 16 KB pages, for which NDK r27 and earlier do not align by themselves.
        Ok("android") => "-Wl,-soname,libVkLayer_upframe.so,-z,max-page-size=16384,-z,common-page-size=16384",
        _ => return,
    };
    println!("cargo::rustc-link-arg-cdylib={argument}");
}
