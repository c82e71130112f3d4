//! Names the shared library, so that programs refer to it by name and not by the path that they were linked from.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux" || system == "android") {
        // No number follows: the ABI only grows, and Android loads nothing but `lib*.so`.
        println!("cargo::rustc-link-arg-cdylib=-Wl,-soname,libupframe.so");
    }
}
