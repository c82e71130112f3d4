//! The differentiable twin of the upscaler's two passes. Each file here mirrors the shader of its name, in pixels
//! where the shader has texture coordinates.

mod analyse;
mod memory;
mod resolve;

use upframe_vk::Preset;

use crate::autodiff::{Program, Rect, Value, Vector, sample, trace, uniform};
use crate::weights::Weights;

type Rgb = Vector<3>;
type Xy = Vector<2>;

// The bound images. The first three carry gradients from frame to frame.
const HISTORY: usize = 0;
const STATE: usize = 1;
const HINTS: usize = 2;
const COLOR: usize = 3;
const GEOMETRY: usize = 4;
const LEARNED_IMAGES: usize = 3;
/// The uniform after the four pairs.
const DITHER: usize = 8;

/// Differences far below this cannot be seen.
const LEAST_CONTRAST: f32 = 0.03;

/// The size of a network. A weight costs about one instruction on a phone.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub hidden: usize,
    pub weights: usize,
}

/// How history is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Half,
    /// Colour in 10 bits, and the weight in an image of its own.
    Split,
    /// Colour in 10 bits, and an age dithered into 2.
    Packed,
}

/// What differs between presets.
#[derive(Clone, Copy, Debug)]
pub struct Design {
    pub name: &'static str,
    pub storage: Storage,
    pub analyse: Option<Size>,
    pub resolve: Size,
    /// Whether it has the terms that the shaders compile for `QUALITY` only.
    pub rich: bool,
    /// How often synthetic clips are drawn, against all captures together. A small network needs more of them, or it
    /// gives up what is rare in captures.
    pub synthetic_share: f32,
}

impl Design {
    pub fn of(preset: Preset) -> Self {
        let size = |hidden, weights| Size { hidden, weights };
        let (name, storage, analyse, resolve, synthetic_share) = match preset {
            Preset::Performance => ("performance", Storage::Packed, None, size(4, 46), 0.4),
            Preset::Balanced => ("balanced", Storage::Split, Some(size(12, 200)), size(8, 68), 0.6),
            _ => ("quality", Storage::Half, Some(size(24, 520)), size(12, 190), 0.25),
        };
        Self { name, storage, analyse, resolve, rich: storage == Storage::Half, synthetic_share }
    }
}

pub struct Model {
    pub design: Design,
    pub(crate) analyse: Program,
    pub(crate) resolve: Program,
}

impl Model {
    /// The model, and the weights that a fit starts from.
    pub fn new(design: Design) -> (Self, Weights) {
        let mut weights = Weights::default();
        let analyse = trace(LEARNED_IMAGES, || analyse::pass(&design, &mut weights));
        let resolve = trace(LEARNED_IMAGES, || resolve::pass(&design, &mut weights));
        (Self { design, analyse, resolve }, weights)
    }
}

/// `scale` is render over display size, and `history` where there is any.
pub(crate) fn uniforms(scale: [f32; 2], jitter: [f32; 2], history: Option<Rect>, age: usize) -> Vec<f32> {
    let Rect { origin, size } = history.unwrap_or(Rect { origin: [0; 2], size: [0; 2] });
    let dither = (age as f32 * 0.618_034).fract() - 0.5;
    let end = [0, 1].map(|axis| (origin[axis] + size[axis]) as f32);
    [&scale[..], &jitter, &origin.map(|at| at as f32), &end, &[dither]].concat()
}

fn uniform_pair(index: usize) -> Xy {
    Vector([uniform(2 * index), uniform(2 * index + 1)])
}

fn scale() -> Xy {
    uniform_pair(0)
}

fn jitter() -> Xy {
    uniform_pair(1)
}

/// 1 where history exists.
fn on_screen(at: Xy) -> Value {
    let margins = (at - uniform_pair(2)).min(uniform_pair(3) - at);
    margins[0].min(margins[1]).exceeds(0.0)
}

/// Light as the eye meets it: x / (1 + x), then a curve close to sRGB's that has a slope at black.
pub(crate) fn for_display(light: f32) -> f32 {
    let root = (light / (1.0 + light) + 0.0025).sqrt();
    0.7 * root + 0.41 * root.sqrt()
}

/// [`for_display`] of a colour in the space of history.
fn shown(channel: Value) -> Value {
    let root = (channel * channel + 0.0025).sqrt();
    0.7 * root + 0.41 * root.sqrt()
}

fn to_history(texel: Vector<4>) -> Rgb {
    let light = texel.head::<3>();
    (light / (light + 1.0)).map(Value::sqrt)
}

/// Colour, and its weight.
fn sample_history(at: Xy) -> (Rgb, Value) {
    let texel = sample(HISTORY, at);
    (texel.head(), texel[3])
}

fn encode_history(design: &Design, color: Rgb, weight: Value) -> [Value; 4] {
    let ten_bits = color.map(|channel| channel.quantize(10));
    let (color, weight) = match design.storage {
        Storage::Half => (color, weight.saturate()),
        Storage::Split => (ten_bits, weight.quantize(8)),
        Storage::Packed => (ten_bits, (weight + uniform(DITHER) * 0.3).quantize(2)),
    };
    [color[0], color[1], color[2], weight]
}

/// Of two texels of geometry, the one nearer the camera.
fn nearer(first: Vector<4>, second: Vector<4>) -> Vector<4> {
    first.lerp(second, second[2].exceeds(first[2]))
}
