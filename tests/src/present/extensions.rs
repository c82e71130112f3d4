//! Imitations of the extensions that no driver without a display has.

use super::display::{self, Display};
use ash::vk;

fn now() -> u64 {
    (upframe_vk::pacing_clock() * 1e9) as u64
}

/// Queues a present that names its time and has just become whole. Returns when it appears, in seconds.
pub(super) fn schedule(display: &mut Display, time: vk::PresentTimeGOOGLE) -> f64 {
    let whole = now();
    let earliest = whole.next_multiple_of(display.period).max(display.latest_blank + display.period);
    display.latest_blank = earliest.max(time.desired_present_time.next_multiple_of(display.period));
    let report =
        vk::PastPresentationTimingGOOGLE::default().present_id(time.present_id).present_margin(earliest - whole);
    display.timings.push(report.actual_present_time(display.latest_blank).earliest_present_time(earliest));
    display.latest_blank as f64 * 1e-9
}

pub(super) unsafe extern "system" fn refresh_cycle(
    _: vk::Device,
    _: vk::SwapchainKHR,
    out: *mut vk::RefreshCycleDurationGOOGLE,
) -> vk::Result {
    // SAFETY: the arguments are those of a valid call.
    unsafe { (*out).refresh_duration = display::with(|display| display.period) };
    vk::Result::SUCCESS
}

pub(super) unsafe extern "system" fn past_timing(
    _: vk::Device,
    _: vk::SwapchainKHR,
    count: *mut u32,
    out: *mut vk::PastPresentationTimingGOOGLE,
) -> vk::Result {
    // SAFETY: the arguments are those of a valid call. With an array, the count is that of the first call.
    display::with(|display| unsafe {
        if out.is_null() {
            *count = display.timings.iter().take_while(|report| report.actual_present_time <= now()).count() as u32;
        } else {
            display
                .timings
                .drain(..*count as usize)
                .enumerate()
                .for_each(|(index, report)| out.add(index).write(report));
        }
    });
    display::fault("past_timing").unwrap_or(vk::Result::SUCCESS)
}

pub(super) extern "system" fn wait_for_present(_: vk::Device, _: vk::SwapchainKHR, id: u64, _: u64) -> vk::Result {
    let shown = display::with(|display| {
        display.awaited = display.awaited.max(id);
        // The latest present is still on its way.
        display.presents.last().is_some_and(|latest| latest.id > Some(id))
    });
    display::fault("wait_for_present").unwrap_or(if shown { vk::Result::SUCCESS } else { vk::Result::TIMEOUT })
}

pub(super) unsafe extern "system" fn set_hdr_metadata(
    _: vk::Device,
    _: u32,
    _: *const vk::SwapchainKHR,
    metadata: *const vk::HdrMetadataEXT<'_>,
) {
    // SAFETY: a valid call has at least one.
    display::with(|display| display.luminance = Some(unsafe { (*metadata).max_luminance }));
}
