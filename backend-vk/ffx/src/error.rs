//! Why a call failed, as one of the API's codes and a message.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, MutexGuard, PoisonError};
use upframe_vk::Error;

#[derive(Clone, Copy)]
pub enum Code {
    UnknownDescriptor = 2,
    Runtime = 3,
    NoProvider = 4,
    Memory = 5,
    Parameter = 6,
}

pub struct Failure {
    pub code: Code,
    pub text: String,
}

pub type Result<T = ()> = std::result::Result<T, Failure>;

pub fn fail<T>(code: Code, text: impl Into<String>) -> Result<T> {
    Err(Failure { code, text: text.into() })
}

/// Refuses a descriptor, or a part of one.
pub fn refuse<T>(text: impl Into<String>) -> Result<T> {
    fail(Code::Parameter, text)
}

pub fn unknown<T>(kind: u64) -> Result<T> {
    fail(Code::UnknownDescriptor, format!("this call on this context takes no descriptor of type {kind:#x}"))
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let code = match error {
            Error::Input(_) | Error::Unsupported(_) | Error::Misuse(_) => Code::Parameter,
            Error::OutOfMemory => Code::Memory,
            _ => Code::Runtime,
        };
        Self { code, text: error.to_string() }
    }
}

/// Turns the result of the Vulkan function `call` into an error.
pub fn failed(call: &'static str) -> impl Fn(ash::vk::Result) -> Error {
    use ash::vk::Result as R;
    move |result| match result {
        R::ERROR_OUT_OF_HOST_MEMORY | R::ERROR_OUT_OF_DEVICE_MEMORY => Error::OutOfMemory,
        R::ERROR_DEVICE_LOST => Error::DeviceLost,
        _ => Error::Vulkan(call, result),
    }
}

/// Keeps a panic from reaching the game.
pub fn guarded<T, E: From<Error>>(call: impl FnOnce() -> std::result::Result<T, E>) -> std::result::Result<T, E> {
    catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(|_| Err(Error::Internal("the library panicked".into()).into()))
}

/// Locks in spite of an earlier panic, since the game has to go on.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
