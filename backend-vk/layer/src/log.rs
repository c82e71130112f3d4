//! What the layer tells the user: on the standard error, or on Android in the system's log.

use crate::loader::lock;
use std::collections::BTreeSet;
use std::sync::Mutex;

#[cfg(target_os = "android")]
fn say(text: &str) {
    use std::ffi::{CString, c_char, c_int};
    #[link(name = "log")]
    unsafe extern "C" {
        fn __android_log_write(priority: c_int, tag: *const c_char, text: *const c_char) -> c_int;
    }
    const WARNING: c_int = 5;
    let text = CString::new(text).unwrap_or_default();
    // SAFETY: Both strings end in a zero.
    unsafe { __android_log_write(WARNING, c"upframe".as_ptr(), text.as_ptr()) };
}

#[cfg(not(target_os = "android"))]
fn say(text: &str) {
    use std::io::Write;
    // `eprintln!` would panic on a closed pipe.
    let _ = writeln!(std::io::stderr(), "upframe: {text}");
}

pub fn say_once(text: &str) {
    static SAID: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    if lock(&SAID).insert(text.into()) {
        say(text);
    }
}

/// Says why the layer leaves the program's frames alone, and notes it for the report.
pub fn passing_through(reason: &str) {
    say_once(&format!("passing frames through unchanged: {reason}"));
    crate::report::note_reason(reason);
}
