//! What cannot be reached through the library's exports.

mod conversions;

use crate::error::Result;
use crate::log::Log;
use crate::object::{Body, Object, register};
use crate::structure::{Given, Writable};
use crate::vulkan::VkCommandBuffer;
use crate::*;
use std::ffi::CStr;

/// Panics in all that it does.
struct Faulty;

impl Object for Faulty {
    fn name(&self) -> &'static str {
        "a fault"
    }

    fn query(&mut self, _: &Given<'_, Writable>) -> Result<()> {
        panic!("in a query")
    }

    unsafe fn record(&mut self, commands: VkCommandBuffer, _: &Given<'_>) -> Result<()> {
        panic!("recording\0into {commands:?}")
    }

    unsafe fn control(&mut self, _: &Given<'_, Writable>) -> Result<()> {
        std::panic::panic_any(7)
    }
}

impl Drop for Faulty {
    fn drop(&mut self) {
        panic!("in the end")
    }
}

#[track_caller]
fn internal(result: UpframeResult, text: &str) {
    // SAFETY: the message is never null.
    let message = unsafe { CStr::from_ptr(upframe_error_message()) }.to_str().unwrap();
    assert!(result == UpframeResult::Internal && message.contains(text), "{result:?}: {message}");
}

#[test]
fn a_panic_becomes_an_error_and_retires_its_object() {
    let mut structure = UpframeWaitIdle::defaults();
    let header = &raw mut structure.header;
    let [first, second, third] = [(); 3].map(|()| register(Log::default(), Body::exclusive(Faulty)));
    // SAFETY: the structure is true, and nothing is recorded.
    unsafe {
        internal(upframe_query(first, header), "upframe_query: internal error: in a query");
        internal(upframe_record(second, VkCommandBuffer::null(), header), "recording into");
        internal(upframe_control(third, header), "no message");
        for object in [first, second, third] {
            internal(upframe_query(object, header), "destroy it");
            internal(upframe_destroy(object), "in the end");
            assert_eq!(upframe_destroy(object), UpframeResult::UnknownObject);
        }
    }
}

#[test]
fn a_structure_of_an_earlier_version_gets_defaults_and_is_not_overrun() {
    /// As if a later version had given `UpframeMemoryQuery` a field.
    #[repr(C)]
    #[derive(Clone, Copy)]
    struct Grown {
        header: UpframeHeader,
        bytes: u64,
        later: u64,
    }
    crate::structure::structure!(Grown = MemoryQuery; first size size_of::<UpframeMemoryQuery>());

    let mut callers = Grown { later: 7, ..Grown::defaults() };
    callers.header.size = Grown::FIRST_SIZE as u32;
    // SAFETY: the structure has more bytes than it says.
    let given = unsafe { Given::<Writable>::new("query", (&raw mut callers).cast()) }.unwrap();
    let fill = |query: &mut Grown| {
        assert_eq!(query.later, 0);
        (query.bytes, query.later) = (5, 6);
        Ok(())
    };
    given.answer(fill).unwrap();
    assert_eq!((callers.header.size as usize, callers.bytes, callers.later), (Grown::FIRST_SIZE, 5, 7));
}
