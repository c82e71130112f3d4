//! Effects whose jobs the engine's own renderer runs.

mod effects;
mod plan;
mod recording;
mod store;

pub use plan::*;
pub use recording::*;

use crate::choices::chosen;
use crate::error::{Failure, Result};
use crate::log::{Log, UserData};
use crate::structure::structure;
use crate::*;
use std::ffi::c_void;
use std::mem::MaybeUninit;
use upframe_custom::Config;

/// Has the jobs run in their order, each seeing what earlier jobs and recordings wrote. It cannot call the effect.
///
/// It returns 0, or else `upframe_record` gives `UPFRAME_RESULT_CALLBACK` and the effect goes on as if it had not been
/// called. If some of the jobs run all the same, the next frame must set `reset`.
pub type UpframeRecordCallback =
    Option<unsafe extern "C" fn(user_data: *mut c_void, recording: *const UpframeRecording) -> i32>;

/// Makes a backend: it stands in for a context, and the engine's own renderer runs the jobs of its effects.
///
/// Upframe then calls no graphics API. An image's `handle` is any value but null that the engine knows it by.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeBackendDesc {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// Called once by each `upframe_record` whose inputs are accepted.
    pub record: UpframeRecordCallback,
    /// Passed to `record`.
    pub user_data: *mut c_void,
    /// FP16 needs 16-bit arithmetic in shaders, but no 16-bit storage. Automatic is FP32.
    pub precision: MaybeUninit<UpframePrecision>,
    /// The stage of per-pixel passes; some others are always dispatched. Automatic is fragment.
    pub stage: MaybeUninit<UpframeStage>,
    /// Whether shaders of both stages may use quad operations. Automatic is off.
    pub subgroups: MaybeUninit<UpframeSubgroups>,
    /// Optional. Hears why calls fail.
    pub log: UpframeLogCallback,
    /// Passed to `log`.
    pub log_user_data: *mut c_void,
}
structure!(UpframeBackendDesc = BackendDesc);

#[derive(Clone)]
pub(crate) struct Backend {
    config: Config,
    record: unsafe extern "C" fn(*mut c_void, *const UpframeRecording) -> i32,
    user_data: UserData,
}

impl Backend {
    /// Sets `log` first, so that it hears why this fails.
    ///
    /// # Safety
    /// The callbacks can be called with their data for as long as the backend or one of its effects lives.
    pub unsafe fn new(from: &UpframeBackendDesc, log: &mut Log) -> Result<Self> {
        // SAFETY: the caller's promise.
        *log = unsafe { Log::new(from.log, from.log_user_data) };
        let mut config = Config::default();
        config.precision = chosen("precision", from.precision)?.unwrap_or(config.precision);
        config.stage = chosen("stage", from.stage)?.unwrap_or(config.stage);
        config.subgroups = chosen("subgroups", from.subgroups)?.unwrap_or(config.subgroups);
        let record = from.record.ok_or_else(|| Failure::null("record"))?;
        Ok(Self { config, record, user_data: UserData::new(from.user_data) })
    }
}

/// For what the Rust API has gained and this crate has not.
fn nameless(what: impl std::fmt::Debug) -> Failure {
    Failure::new(UpframeResult::Internal, format!("internal error: C has no name for {what:?}"))
}
