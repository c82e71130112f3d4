//! Results, their messages, and the wall that keeps panics in.

use crate::log::{Log, UpframeLogLevel};
use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};
use upframe_vk::Error;

/// How a call ended. Errors are negative, and `upframe_error_message` explains them. Later versions may add more.
#[repr(i32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UpframeResult {
    /// Success.
    Ok = 0,
    /// A pointer or a handle that is needed is null.
    NullPointer = -1,
    /// This version of the library does not know the structure's type.
    UnknownType = -2,
    /// The structure is not one that this function takes, or not with this object.
    WrongType = -3,
    /// The structure's size is less than its type has ever had, or above 65,536.
    WrongSize = -4,
    /// The object was never made, or has been destroyed.
    UnknownObject = -5,
    /// A value was refused. Nothing has been recorded or changed.
    Input = -6,
    /// The device, or this version of the library, cannot do what was asked.
    Unsupported = -7,
    /// Calls were made in a way that cannot work.
    Misuse = -8,
    /// Host or device memory ran out. The call may be repeated.
    OutOfMemory = -9,
    /// The device was lost.
    DeviceLost = -10,
    /// Over a thousand recorded frames have not been executed.
    TooManyFramesInFlight = -11,
    /// A Vulkan call failed in another way.
    Vulkan = -12,
    /// A fault in Upframe. Destroy the object.
    Internal = -13,
    /// A callback reported a failure.
    Callback = -14,
    /// The swapchain has no surface, or the surface has changed. Give it an `UpframeSurfaceDesc`.
    OutOfDate = -15,
    /// The window has no area. Give the swapchain an `UpframeSurfaceDesc` again once it has.
    Minimized = -16,
    /// The surface was lost, and the swapchain has let go of it. Destroy it, and give a new one.
    SurfaceLost = -17,
    /// No frame could begin in the time allowed. The call may be repeated.
    Timeout = -18,
    /// One of the context's `shaders` is missing, or does not fit its pass or its images.
    Shader = -19,
}

#[derive(Debug)]
pub(crate) struct Failure {
    result: UpframeResult,
    message: String,
}

pub(crate) type Result<T> = std::result::Result<T, Failure>;

impl Failure {
    pub fn new(result: UpframeResult, message: impl Into<String>) -> Self {
        Self { result, message: message.into() }
    }

    pub fn null(name: &str) -> Self {
        Self::new(UpframeResult::NullPointer, format!("`{name}` is null"))
    }

    pub fn input(message: impl Into<String>) -> Self {
        Self::new(UpframeResult::Input, message)
    }

    pub fn misuse(message: impl Into<String>) -> Self {
        Self::new(UpframeResult::Misuse, message)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let result = match error {
            Error::Input(_) => UpframeResult::Input,
            Error::Unsupported(_) => UpframeResult::Unsupported,
            Error::Misuse(_) => UpframeResult::Misuse,
            Error::OutOfMemory => UpframeResult::OutOfMemory,
            Error::DeviceLost => UpframeResult::DeviceLost,
            Error::TooManyFramesInFlight => UpframeResult::TooManyFramesInFlight,
            Error::Vulkan(..) => UpframeResult::Vulkan,
            Error::Callback(_) => UpframeResult::Callback,
            Error::OutOfDate => UpframeResult::OutOfDate,
            Error::Minimized => UpframeResult::Minimized,
            Error::SurfaceLost => UpframeResult::SurfaceLost,
            Error::Timeout => UpframeResult::Timeout,
            Error::Shader(_) => UpframeResult::Shader,
            _ => UpframeResult::Internal,
        };
        Self::new(result, error.to_string())
    }
}

thread_local! {
    /// Reached only by `try_with`, since C++ destructors may call after it has gone.
    static MESSAGE: RefCell<CString> = RefCell::default();
}

pub(crate) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

pub(crate) fn latest_message() -> *const c_char {
    MESSAGE.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// Runs the body of an entry point, which names the log of its object as soon as it knows it.
pub(crate) fn guard(function: &str, body: impl FnOnce(&mut Log) -> Result<()>) -> UpframeResult {
    let mut log = Log::default();
    let outcome = catch_unwind(AssertUnwindSafe(|| body(&mut log))).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref().copied());
        Err(Failure::new(UpframeResult::Internal, format!("internal error: {}", text.unwrap_or("no message"))))
    });
    let Err(Failure { result, message }) = outcome else { return UpframeResult::Ok };
    let message = format!("{function}: {message}");
    // These are a window's everyday life.
    if ![UpframeResult::OutOfDate, UpframeResult::Minimized, UpframeResult::Timeout].contains(&result) {
        log.write(UpframeLogLevel::Error, &message);
    }
    let _ = MESSAGE.try_with(|latest| latest.replace(c_string(&message)));
    result
}
