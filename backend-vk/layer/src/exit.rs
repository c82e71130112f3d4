//! A program that exits without destroying its swapchains.
//!
//! The C library then runs the destructors of the driver and of the other layers, under a pacing thread that may be
//! inside them. Windows ends such threads first, and Android kills a process without running anything.

use crate::device::DEVICES;
use crate::report;
use std::sync::OnceLock;
use std::time::Duration;

/// How long an exit may be held up by a window that takes no frames.
const PATIENCE: Duration = Duration::from_secs(1);

/// The process whose threads these are. A forked child has none of them.
static OWNER: OnceLock<u32> = OnceLock::new();

/// Lets every pacing thread finish its frames, after which it only sleeps.
#[cfg_attr(not(target_os = "linux"), allow(dead_code, reason = "only Linux needs it"))]
extern "C" fn settle() {
    if OWNER.get() != Some(&std::process::id()) {
        return;
    }
    crate::loader::guarded((), || {
        for proxy in DEVICES.all().iter().flat_map(|device| device.swapchains.on(None)) {
            // Another thread may be in a present, or this one, if a signal handler has called `exit`.
            let Ok(mut proxy) = proxy.try_lock() else { continue };
            let _ = proxy.swapchain.flush(PATIENCE);
            proxy.count();
        }
        report::write();
    });
}

/// Call it once the driver is loaded, since the handler that is registered last runs first.
pub fn watch() {
    OWNER.get_or_init(|| {
        #[cfg(target_os = "linux")]
        {
            unsafe extern "C" {
                fn atexit(handler: extern "C" fn()) -> std::ffi::c_int;
            }
            // SAFETY: The library is never unloaded, so the handler stays valid.
            unsafe { atexit(settle) };
        }
        std::process::id()
    });
}
