//! What an effect can say about itself.

use crate::choices::told;
use crate::error::{Result, c_string};
use crate::object::lock;
use crate::structure::{Given, Writable, structure};
use crate::vulkan::*;
use crate::{UpframeHeader, UpframePrecision, UpframeStage, UpframeSubgroups};
use std::collections::BTreeMap;
use std::ffi::{CString, c_char};
use std::mem::MaybeUninit;
use std::sync::Mutex;
use std::time::Duration;
use upframe_vk::{PassReport, Support};

/// Asks an effect how it runs, or a context how an effect would. Nothing is allocated. The texts last for ever.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeSupportQuery {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// For a context, the descriptor of the effect. An effect ignores it.
    pub desc: *const UpframeHeader,
    /// Result: the device memory that is kept from frame to frame.
    pub persistent_bytes: u64,
    /// Result: that which is needed only while the effect runs, and is shared by the effects of a context.
    pub transient_bytes: u64,
    /// Result: the usage that output images need.
    pub output_usage: VkImageUsageFlags,
    /// Result.
    pub precision: MaybeUninit<UpframePrecision>,
    /// Result.
    pub stage: MaybeUninit<UpframeStage>,
    /// Result.
    pub subgroups: MaybeUninit<UpframeSubgroups>,
    /// Result: why that precision.
    pub precision_reason: *const c_char,
    /// Result: why that stage.
    pub stage_reason: *const c_char,
    /// Result: why subgroups are used, or are not.
    pub subgroups_reason: *const c_char,
}
structure!(UpframeSupportQuery = SupportQuery);

/// One pass of a recorded frame.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframePass {
    /// A name such as "resolve". Passes may come, go and be renamed in any release.
    pub name: *const c_char,
    /// The time on the device; negative without `timestamps`, or before a frame has finished.
    pub time_ms: f32,
    /// Fragments drawn or threads dispatched; 0 for a clear.
    pub invocations: u64,
    /// The size of every image and buffer that the pass reads, each once and whole.
    pub bytes_read: u64,
    /// Likewise for those that it writes.
    pub bytes_written: u64,
    /// Zeros. Later versions may put fields here.
    pub reserved: [u32; 4],
}

// SAFETY: the name is never freed or changed.
unsafe impl Send for UpframePass {}

/// Asks an effect or a swapchain for the passes of its latest frame: with `timestamps`, the latest that has finished.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframePassesQuery {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// Result. They last until the object is asked again or is destroyed.
    pub passes: *const UpframePass,
    /// Result.
    pub pass_count: u32,
}
structure!(UpframePassesQuery = PassesQuery);

/// One of the library's texts with a terminating zero. Each is copied once.
pub(crate) fn lasting(text: &'static str) -> *const c_char {
    static TEXTS: Mutex<BTreeMap<&str, CString>> = Mutex::new(BTreeMap::new());
    lock(&TEXTS).entry(text).or_insert_with(|| c_string(text)).as_ptr()
}

pub(crate) fn milliseconds(time: Duration) -> f32 {
    time.as_secs_f32() * 1000.0
}

impl UpframeSupportQuery {
    pub(crate) fn tell(&mut self, support: &Support) {
        let Support { path, memory, output_usage, .. } = *support;
        (self.persistent_bytes, self.transient_bytes) = (memory.persistent, memory.transient);
        self.output_usage = output_usage;
        (self.precision, self.precision_reason) = (told(Some(path.precision)), lasting(path.precision_reason));
        (self.stage, self.stage_reason) = (told(Some(path.stage)), lasting(path.stage_reason));
        (self.subgroups, self.subgroups_reason) = (told(Some(path.subgroups)), lasting(path.subgroups_reason));
    }
}

/// Keeps the passes that the caller was last shown.
#[derive(Default)]
pub(crate) struct Passes(Vec<UpframePass>);

impl Passes {
    pub fn answer(&mut self, query: &Given<'_, Writable>, passes: &[PassReport]) -> Result<()> {
        let describe = |pass: &PassReport| UpframePass {
            name: lasting(pass.name),
            time_ms: pass.time.map_or(-1.0, milliseconds),
            invocations: pass.invocations,
            bytes_read: pass.bytes_read,
            bytes_written: pass.bytes_written,
            reserved: Default::default(),
        };
        query.answer(|query: &mut UpframePassesQuery| {
            self.0 = passes.iter().map(describe).collect();
            (query.passes, query.pass_count) = (self.0.as_ptr(), self.0.len() as u32);
            Ok(())
        })
    }
}
