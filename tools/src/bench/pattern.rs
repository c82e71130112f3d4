//! The built-in frames. They have detail everywhere, and two layers that move apart, so that no cache or compression
//! has it too easy.

use upframe_capture::Picture;

use crate::sequence::Pictures;

/// The motion vectors of the near layer and of the far one, in render pixels.
const NEAR_MOTION: [f32; 2] = [5.3, -2.1];
const FAR_MOTION: [f32; 2] = [-0.7, 0.4];

fn is_near(x: usize, y: usize) -> bool {
    (x / 48 + y / 48).is_multiple_of(3)
}

/// A rendered frame.
pub fn rendered(size: [u32; 2]) -> Pictures {
    let color =
        |x: usize, y: usize| [0.7, 1.1, 1.9].map(|rate| (rate * (x * x + 3 * y * y) as f32 / 512.0).sin().exp());
    Pictures::from([
        ("color", Picture::from_fn(size, color)),
        ("depth", Picture::from_fn(size, |x, y| [if is_near(x, y) { 0.05 } else { 0.004 }])),
        ("motion", Picture::from_fn(size, |x, y| if is_near(x, y) { NEAR_MOTION } else { FAR_MOTION })),
    ])
}

/// The same with finished colour, as it was `frames_ago`. It moves as the vectors say, so that it looks like no cut.
pub fn finished(render: [u32; 2], display: [u32; 2], frames_ago: f32) -> Pictures {
    let color = |x: usize, y: usize| {
        let at = [0, 1].map(|axis| ([x, y][axis] as f32 + 0.5) * render[axis] as f32 / display[axis] as f32);
        let [near, far] = [NEAR_MOTION, FAR_MOTION].map(|by| [0, 1].map(|axis| at[axis] - frames_ago * by[axis]));
        let [u, v] = if is_near(near[0] as usize, near[1] as usize) { near } else { far };
        let waves = |rate: f32| (rate * (u + 0.4 * v)).sin() + (0.31 * rate * (v - 0.7 * u)).sin();
        [0.23, 0.61, 0.97].map(|rate| 0.5 + 0.2 * waves(rate))
    };
    let mut pictures = rendered(render);
    pictures.insert("color", Picture::from_fn(display, color));
    pictures
}
