//! How the engine should render the frames that it will upscale.

/// The render size for `ratio`, which is held to 1 to 3.
pub fn render_size(display_size: [u32; 2], ratio: f32) -> [u32; 2] {
    let ratio = if ratio.is_nan() { 1.0 } else { f64::from(ratio.clamp(1.0, 3.0)) };
    display_size.map(|side| ((f64::from(side) / ratio).round() as u32).max(1))
}

/// The length of the jitter sequence: eight samples for every display pixel.
pub fn jitter_phases(render_size: [u32; 2], display_size: [u32; 2]) -> u32 {
    (8.0 * area_ratio(render_size, display_size)).round() as u32
}

/// The jitter of a frame in render pixels, within half a pixel of 0, from the Halton (2, 3) sequence.
///
/// Move the picture by this much: add `2 * jitter / render_size` to x and y in Vulkan's normalized device coordinates.
pub fn jitter(frame_index: u64, render_size: [u32; 2], display_size: [u32; 2]) -> [f32; 2] {
    let index = frame_index % u64::from(jitter_phases(render_size, display_size)) + 1;
    [2, 3].map(|base| radical_inverse(index, base) - 0.5)
}

/// The level-of-detail bias that gives material textures the detail of the display size.
pub fn mip_bias(render_size: [u32; 2], display_size: [u32; 2]) -> f32 {
    // One level finer than the display needs, since accumulation supersamples.
    (-0.5 * area_ratio(render_size, display_size).log2() - 1.0) as f32
}

fn area_ratio(render_size: [u32; 2], display_size: [u32; 2]) -> f64 {
    let ratio = |axis: usize| (f64::from(display_size[axis]) / f64::from(render_size[axis].max(1))).clamp(1.0, 3.0);
    ratio(0) * ratio(1)
}

fn radical_inverse(mut index: u64, base: u64) -> f32 {
    let (mut sum, mut place) = (0.0, 1.0);
    while index > 0 {
        place /= base as f32;
        sum += place * (index % base) as f32;
        index /= base;
    }
    sum
}
