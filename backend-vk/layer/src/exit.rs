//! A program that exits without destroying its swapchains.
//!
//! The C library then runs the destructors of the driver and of the other layers, under a pacing thread that may be
//! inside them. So the layer has that thread finish its frames first.
//!
//! Only Linux needs this. Windows ends other threads first, and Android kills a process without running anything.

use crate::device::DEVICES;
use crate::report;
use crate::swapchain::Proxy;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

/// The process whose threads these are. A forked child has none of them.
static OWNER: OnceLock<u32> = OnceLock::new();

#[cfg_attr(not(target_os = "linux"), allow(dead_code, reason = "only Linux needs it"))]
extern "C" fn settle() {
    if OWNER.get() != Some(&std::process::id()) {
        return;
    }
    crate::loader::guarded((), || {
        // Another thread may be in a present, or this one, if a signal handler has called `exit`.
        DEVICES.all().iter().for_each(|device| device.swapchains.for_each_unused(Proxy::settle));
        report::write();
    });
}

/// Call it for each present.
///
/// Drivers and layers register a destructor when they first need its object. So the handler is registered anew, ever
/// less often, to stay ahead of theirs: the one that is registered last runs first.
pub fn watch() {
    static PRESENTS: AtomicU64 = AtomicU64::new(1);
    if PRESENTS.fetch_add(1, Ordering::Relaxed).is_power_of_two() {
        OWNER.get_or_init(std::process::id);
        #[cfg(target_os = "linux")]
        {
            unsafe extern "C" {
                fn atexit(handler: extern "C" fn()) -> std::ffi::c_int;
            }
            // SAFETY: The library is never unloaded, so the handler stays valid.
            unsafe { atexit(settle) };
        }
    }
}
