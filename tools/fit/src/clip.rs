//! A sequence with ground truth, held in memory.

use std::path::Path;

use half::f16;
use half::slice::HalfFloatSliceExt;
use upframe_cli::capture::{Capture, Input};
use upframe_cli::{Picture, Result};

use crate::autodiff::{Image, Rect, Texel};

/// A whole image in half precision.
pub struct Packed {
    pub size: [usize; 2],
    pub values: Vec<f16>,
}

impl Packed {
    pub(crate) fn from_fn(size: [usize; 2], texel: impl FnMut([usize; 2]) -> Texel) -> Self {
        let mut values = vec![f16::ZERO; 4 * size[0] * size[1]];
        values.convert_from_f32_slice(Image::from_fn(Rect { origin: [0; 2], size }, texel).texels.as_flattened());
        Self { size, values }
    }

    pub(crate) fn window(&self, rect: Rect) -> Image {
        let mut image = Image::new(rect);
        for (row, texels) in image.texels.chunks_exact_mut(rect.size[0]).enumerate() {
            let start = 4 * ((rect.origin[1] + row) * self.size[0] + rect.origin[0]);
            self.values[start..][..4 * rect.size[0]].convert_to_f32_slice(texels.as_flattened_mut());
        }
        image
    }
}

pub struct Frame {
    /// Exposed linear colour, and the reactive mask.
    pub color: Packed,
    /// Motion in display pixels, and nearness: the near plane's distance over the surface's.
    pub geometry: Packed,
    /// Exposed linear colour at display size.
    pub truth: Packed,
    pub jitter: [f32; 2],
    pub reset: bool,
}

pub struct Clip {
    pub name: String,
    pub frames: Vec<Frame>,
    /// Whether nothing changes, so that any change in the output is shimmer.
    pub still: bool,
}

impl Clip {
    pub fn load(path: &Path) -> Result<Self> {
        let capture = Capture::open(path)?;
        let frames = (0..capture.frames().len()).map(|index| load_frame(&capture, index)).collect::<Result<_>>()?;
        Ok(Self::new(path.display().to_string(), frames))
    }

    pub fn new(name: String, frames: Vec<Frame>) -> Self {
        let still = frames.iter().all(|frame| frame.truth.values == frames[0].truth.values);
        Self { name, frames, still }
    }

    pub fn display_size(&self) -> [usize; 2] {
        self.frames[0].truth.size
    }
}

fn load_frame(capture: &Capture, index: usize) -> Result<Frame> {
    let (entry, display) = (&capture.frames()[index], capture.manifest.display_size);
    let render = capture.render_size(index)?;
    let read = |input: Input, size: [u32; 2]| -> Result<Picture> {
        capture.expect_size(index, input, &[("the frame", size)])?;
        capture.read(index, input)
    };
    let (color, depth, motion) =
        (read(Input::Color, render)?, read(Input::Depth, render)?, read(Input::Motion, render)?);
    let reactive = capture.has(index, Input::Reactive).then(|| read(Input::Reactive, render)).transpose()?;
    let truth = read(Input::Reference, display)?;

    let exposed = |picture: &Picture, [x, y]: [usize; 2], fourth: f32| {
        let channel = |channel: usize| picture.pixel(x, y)[channel].max(0.0) * entry.exposure;
        [channel(0), channel(1), channel(2), fourth].map(|value| value.min(f16::MAX.to_f32()))
    };
    let to_display = [0, 1].map(|axis| capture.motion_scale(index)[axis] * display[axis] as f32 / render[axis] as f32);
    let projection = capture.manifest.depth;
    let reversed = projection.is_some_and(|projection| projection.reversed);
    let farthest = projection.and_then(|projection| Some(projection.near / projection.far?)).unwrap_or(0.0);
    let nearness = |depth: f32| farthest + (1.0 - farthest) * if reversed { depth } else { 1.0 - depth };
    let [render, display] = [render, display].map(|size| size.map(|side| side as usize));
    Ok(Frame {
        color: Packed::from_fn(render, |[x, y]| {
            exposed(&color, [x, y], reactive.as_ref().map_or(0.0, |mask| mask.pixel(x, y)[0]))
        }),
        geometry: Packed::from_fn(render, |[x, y]| {
            let (motion, depth) = (motion.pixel(x, y), depth.pixel(x, y)[0]);
            [motion[0] * to_display[0], motion[1] * to_display[1], nearness(depth), 0.0]
        }),
        truth: Packed::from_fn(display, |at| exposed(&truth, at, 0.0)),
        jitter: entry.jitter,
        reset: entry.reset,
    })
}
