//! Every way in which a call can fail.

use crate::InputError;
use std::convert::Infallible;
use std::fmt;

/// Why a call failed. It has left history as it was. `E` is the backend's [`Error`](crate::Backend::Error).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error<E = Infallible> {
    /// An input was refused, and the backend was not called.
    Input(InputError),
    /// The backend failed.
    Backend(E),
    /// A fault in Upframe.
    Internal(String),
}

impl<E> From<InputError> for Error<E> {
    fn from(error: InputError) -> Self {
        Self::Input(error)
    }
}

impl<E: fmt::Display> fmt::Display for Error<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(error) => error.fmt(f),
            Self::Backend(error) => error.fmt(f),
            Self::Internal(what) => write!(f, "internal error: {what}"),
        }
    }
}

impl<E: fmt::Debug + fmt::Display> std::error::Error for Error<E> {}
