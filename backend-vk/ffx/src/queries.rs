//! The queries that need no context: versions, sizes and jitter. Their answers are AMD's, since games rely on them.

use crate::abi::upscale::{Jitter, JitterPhases, Ratio, RenderSize};
use crate::abi::{Effect, Given, PinnedVersion, Versions, put};
use crate::error::{Code, Result, fail, refuse};
use std::ffi::CStr;
use upframe_vk::QualityMode;

/// The version of AMD's whose interface each effect has, so that a game which asks for it finds it.
pub fn version(effect: Effect) -> Option<(u64, &'static CStr)> {
    let id = |provider: u64, [major, minor, patch]: [u64; 3]| provider << 32 | major << 22 | minor << 12 | patch;
    match effect {
        Effect::General => None,
        Effect::Upscaling => Some((id(0xF5A5_CA1E, [3, 1, 4]), c"3.1.4 (Upframe)")),
        Effect::Generation => Some((id(0xF600_0000, [1, 1, 3]), c"1.1.3 (Upframe)")),
        Effect::Swapchain => Some((0xF65D_564B_0100_1003, c"1.1.3 (Upframe)")),
    }
}

/// Accepts any version of the right effect, as the interface is the same for all of them.
pub fn check_pin(create: Given, effect: Effect) -> Result {
    match create.chained::<PinnedVersion>().zip(version(effect)) {
        Some((pin, (id, _))) if pin.id != 0 && pin.id >> 32 != id >> 32 => {
            fail(Code::NoProvider, format!("the version {:#x} is not one of this effect's", pin.id))
        }
        _ => Ok(()),
    }
}

fn ratio(mode: u32) -> Result<f32> {
    use QualityMode::{Balanced, Native, Performance, Quality, UltraPerformance};
    match [Native, Quality, Balanced, Performance, UltraPerformance].get(mode as usize) {
        Some(mode) => Ok(mode.ratio()),
        None => refuse(format!("`qualityMode` is {mode}, but must be 0 to 4")),
    }
}

/// An element of the Halton sequence. Upframe's own function has no way to state the number of phases.
fn halton(mut index: i32, base: i32) -> f32 {
    let (mut sum, mut place) = (0.0, 1.0);
    while index > 0 {
        place /= base as f32;
        sum += place * (index % base) as f32;
        index /= base;
    }
    sum
}

/// # Safety
/// The pointers are null or may be written, and the arrays are as long as the count says.
unsafe fn list_versions(query: Versions) -> Result {
    if query.count.is_null() {
        return refuse("`outputCount` is null");
    }
    let version = Effect::of(query.create_kind).and_then(version);
    // SAFETY: The caller vouches for the pointers.
    unsafe {
        if let Some((id, name)) = version.filter(|_| *query.count > 0) {
            put(query.ids, id);
            put(query.names, name.as_ptr());
        }
        *query.count = version.is_some().into();
    }
    Ok(())
}

/// Returns whether the query was one of these.
pub fn answer(query: Given) -> Result<bool> {
    // SAFETY: A valid query's pointers are null or may be written.
    unsafe {
        if let Some(query) = query.read::<Versions>() {
            list_versions(query)?;
        } else if let Some(query) = query.read::<Ratio>() {
            put(query.ratio, ratio(query.mode)?);
        } else if let Some(RenderSize { display_size, mode, render_size, .. }) = query.read() {
            let ratio = ratio(mode)?;
            (0..2).for_each(|axis| put(render_size[axis], (display_size[axis] as f32 / ratio) as u32));
        } else if let Some(JitterPhases { render_width, display_width, phases, .. }) = query.read() {
            if render_width == 0 {
                return refuse("`renderWidth` is 0");
            }
            put(phases, (8.0 * (display_width as f32 / render_width as f32).powi(2)) as i32);
        } else if let Some(Jitter { index, phases, jitter, .. }) = query.read() {
            if phases <= 0 {
                return refuse(format!("`phaseCount` is {phases}, but must be positive"));
            }
            jitter.into_iter().zip([2, 3]).for_each(|(out, base)| put(out, halton(index % phases + 1, base) - 0.5));
        } else {
            return Ok(false);
        }
    }
    Ok(true)
}
