//! Gives the linker what each system wants of a shared library.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let pages = match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("linux") => "",
        // Phones may have 16 KB pages, for which NDK r27 and earlier do not align by themselves.
        Ok("android") => ",-z,max-page-size=16384,-z,common-page-size=16384",
        _ => return,
    };
    println!("cargo::rustc-link-arg-cdylib=-Wl,-soname,libamd_fidelityfx_vk.so{pages}");
}
