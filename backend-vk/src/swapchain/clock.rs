//! The clock of all pacing, in seconds.

use std::time::Duration;

/// Whether this is also the clock of `VK_GOOGLE_display_timing`.
pub(super) const IS_DISPLAYS: bool = cfg!(any(target_os = "android", target_os = "linux"));

/// The time now.
#[cfg(any(target_os = "android", target_os = "linux"))]
pub fn now() -> f64 {
    // SAFETY: zeros are a valid time, which the call overwrites. This clock always exists.
    let time = unsafe {
        let mut time = std::mem::zeroed::<libc::timespec>();
        libc::clock_gettime(libc::CLOCK_MONOTONIC, &mut time);
        time
    };
    time.tv_sec as f64 + time.tv_nsec as f64 * 1e-9
}

/// The time now.
#[cfg(not(any(target_os = "android", target_os = "linux")))]
pub fn now() -> f64 {
    static START: std::sync::OnceLock<std::time::Instant> = std::sync::OnceLock::new();
    START.get_or_init(std::time::Instant::now).elapsed().as_secs_f64()
}

/// Zero for a time that has passed.
pub(super) fn until(time: f64) -> Duration {
    Duration::try_from_secs_f64(time - now()).unwrap_or_default()
}
