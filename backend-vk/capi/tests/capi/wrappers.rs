//! The entry points as the tests in Rust call them. They pass only true structures and live Vulkan objects.

use ash::vk;
use std::ffi::CStr;
use std::ptr::{from_mut, from_ref, null_mut};
use upframe::*;
use upframe_cli::gpu::{Gpu, executes_nothing};
use upframe_vk::Image;

/// A structure with its defaults and some fields.
macro_rules! with {
    ($type:ident { $($field:ident: $value:expr),* $(,)? }) => {
        $type { $($field: $value,)* ..<$type as upframe::Structure>::defaults() }
    };
}
pub(crate) use with;

pub type Outcome<T = ()> = Result<T, (UpframeResult, String)>;

pub fn outcome(result: UpframeResult) -> Outcome {
    // SAFETY: the message is never null, and lasts until the next call.
    let message = || unsafe { CStr::from_ptr(upframe_error_message()) }.to_str().unwrap().into();
    if result == UpframeResult::Ok { Ok(()) } else { Err((result, message())) }
}

#[track_caller]
pub fn refused<T>(outcome: Outcome<T>, result: UpframeResult, text: &str) {
    let (got, message) = outcome.err().expect("the call succeeded");
    assert!(got == result && message.contains(text), "{got:?}: {message}");
}

/// Destroyed when dropped.
pub struct Object(pub *mut UpframeObject);

impl Object {
    pub const NONE: Self = Self(null_mut());

    pub fn create<T: Structure>(&self, desc: &T) -> Outcome<Self> {
        let mut made = null_mut();
        // SAFETY: as at the top.
        outcome(unsafe { upframe_create(self.0, from_ref(desc).cast(), &mut made) }).map(|()| Self(made))
    }

    pub fn query<T: Structure>(&self, mut query: T) -> Outcome<T> {
        // SAFETY: as at the top.
        outcome(unsafe { upframe_query(self.0, from_mut(&mut query).cast()) }).map(|()| query)
    }

    pub fn control<T: Structure>(&self, mut request: T) -> Outcome<T> {
        // SAFETY: as at the top.
        outcome(unsafe { upframe_control(self.0, from_mut(&mut request).cast()) }).map(|()| request)
    }

    pub fn record<T: Structure>(&self, commands: vk::CommandBuffer, frame: &T) -> Outcome {
        // SAFETY: as at the top.
        outcome(unsafe { upframe_record(self.0, commands, from_ref(frame).cast()) })
    }
}

impl Drop for Object {
    fn drop(&mut self) {
        // SAFETY: the tests wait for their commands.
        let destroyed = outcome(unsafe { upframe_destroy(self.0) });
        assert!(destroyed.is_ok() || std::thread::panicking(), "{destroyed:?}");
    }
}

pub fn context_desc(gpu: &Gpu) -> UpframeContextDesc {
    with!(UpframeContextDesc {
        get_instance_proc_addr: Some(gpu.entry().static_fn().get_instance_proc_addr),
        instance: gpu.instance().handle(),
        physical_device: gpu.physical_device(),
        device: gpu.device().handle(),
        queue_family: gpu.queue_family(),
        shader_float16: gpu.enabled().float16.into(),
        guard_frames_in_flight: (!executes_nothing()).into(),
    })
}

pub fn extent([width, height]: [u32; 2]) -> vk::Extent2D {
    vk::Extent2D { width, height }
}

/// An image of the harness, with only the layout of its state.
pub fn described(image: &Image) -> UpframeImage {
    let [x, y] = image.rect.origin.map(|at| at as i32);
    UpframeImage {
        handle: image.handle,
        format: image.format,
        size: extent(image.size),
        rect: vk::Rect2D { offset: vk::Offset2D { x, y }, extent: extent(image.rect.size) },
        layer: image.layer,
        before: UpframeImageState { layout: image.before.layout, ..Default::default() },
        ..Default::default()
    }
}
