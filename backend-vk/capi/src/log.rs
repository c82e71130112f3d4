//! The caller's log.

use crate::error::c_string;
use std::ffi::{c_char, c_void};

/// How much a message matters.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UpframeLogLevel {
    /// Why a call failed. A window that is out of date, minimized or hidden is not logged.
    Error = 0,
    /// An input that is legal but probably a mistake. Each kind is reported once an effect.
    Warning = 1,
    /// The path that a new effect takes, and its memory.
    Info = 2,
}

/// Receives a line of UTF-8, which lasts until it returns, on the thread that called Upframe.
pub type UpframeLogCallback =
    Option<unsafe extern "C" fn(user_data: *mut c_void, level: UpframeLogLevel, message: *const c_char)>;

/// A pointer that is only ever handed back to its owner.
#[derive(Clone, Copy, Default)]
pub(crate) struct UserData(*mut c_void);

// SAFETY: it is never followed, and the header says on which threads each callback runs.
unsafe impl Send for UserData {}
// SAFETY: as above.
unsafe impl Sync for UserData {}

impl UserData {
    pub fn new(pointer: *mut c_void) -> Self {
        Self(pointer)
    }

    pub fn get(self) -> *mut c_void {
        self.0
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Log(UpframeLogCallback, UserData);

impl Log {
    /// # Safety
    /// `callback` can be called with `user_data` for as long as the log is used.
    pub unsafe fn new(callback: UpframeLogCallback, user_data: *mut c_void) -> Self {
        Self(callback, UserData::new(user_data))
    }

    pub fn is_on(self) -> bool {
        self.0.is_some()
    }

    pub fn write(self, level: UpframeLogLevel, message: &str) {
        if let Some(callback) = self.0 {
            // SAFETY: promised to `new`.
            unsafe { callback(self.1.get(), level, c_string(message).as_ptr()) };
        }
    }
}
