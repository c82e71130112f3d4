//! The numbers that upscaling and generation take alike, which games fill in loosely.

use crate::messages::Messages;

/// The near and the far plane. Games give them in either order, and 0 or the largest float for an infinite one.
///
/// They only scale a threshold for disocclusion, so useless ones get a warning and leave the `usual` pair in force.
pub fn planes(given: [f32; 2], is_infinite: bool, usual: [f32; 2], messages: Messages) -> [f32; 2] {
    let finite = given.into_iter().filter(|plane| (f32::MIN_POSITIVE..f32::MAX).contains(plane));
    let (near, far) = (finite.clone().fold(f32::INFINITY, f32::min), finite.fold(0.0, f32::max));
    if near == f32::INFINITY {
        messages.warn("neither `cameraNear` nor `cameraFar` is a positive distance, so disocclusion is less exact");
        return usual;
    }
    [near, if is_infinite || far == near { f32::INFINITY } else { far }]
}

/// A frame's duration. A game's first is often the difference to a time that it never set.
pub fn delta_ms(given: f32, usual: f32) -> f32 {
    if (0.0..=f32::MAX).contains(&given) { given } else { usual }
}
