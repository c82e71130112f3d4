//! Runs the model over a crop that follows the motion through a clip, as if the crop were the whole screen.

use crate::autodiff::{Bindings, Image, Machine, Rect};
use crate::clip::{Clip, Frame};
use crate::model::{self, Model};
use crate::weights::Weights;

/// Pixels this near a crop's border lack neighbours and history, and are not scored.
const MARGIN: usize = 3;

/// Changes to a clip's colours that leave its truth valid, or nearly.
#[derive(Clone, Copy)]
pub struct Variation {
    pub channels: [usize; 3],
    pub gain: f32,
    pub masked: bool,
}

impl Variation {
    pub const NONE: Self = Self { channels: [0, 1, 2], gain: 1.0, masked: true };

    fn apply(&self, mut image: Image) -> Image {
        for texel in &mut image.texels {
            let [red, green, blue] = self.channels.map(|channel| texel[channel] * self.gain);
            *texel = [red, green, blue, if self.masked { texel[3] } else { 0.0 }];
        }
        image
    }
}

/// What one frame leaves for the next: history, state and hints.
pub type Memory = [Image; 3];

/// Everything about one frame of a stream.
pub struct Step {
    pub memory: Memory,
    /// Output minus truth, encoded for display; zero in the margin. The fourth channel is 1 where it counts.
    pub error: Image,
    /// Frames since the stream began, and since history was last reset.
    pub age: usize,
    pub reset: bool,
    color: Image,
    geometry: Image,
    uniforms: Vec<f32>,
}

pub struct Runner<'a> {
    analyse: Machine<'a>,
    resolve: Machine<'a>,
}

pub struct Stream<'a> {
    clip: &'a Clip,
    variation: Variation,
    next: usize,
    /// The latest frame.
    pub last: Step,
}

impl<'a> Runner<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { analyse: Machine::new(&model.analyse), resolve: Machine::new(&model.resolve) }
    }

    /// Turns the gradients at `step`'s memory and error into those at the memory of `before`.
    pub fn backward(
        &mut self,
        weights: &Weights,
        [before, step]: [&Step; 2],
        [history, state, hints]: Memory,
        error: Image,
        sums: &mut [Vec<f32>],
    ) -> Memory {
        let [earlier_history, earlier_state, earlier_hints] =
            before.memory.each_ref().map(|image| Image::new(image.rect));
        let mut images = [earlier_history, state, hints];
        let read = [&before.memory[0], &step.memory[1], &step.memory[2], &step.color, &step.geometry];
        let bindings = Bindings { images: &read, uniforms: &step.uniforms, layers: &weights.layers };
        self.resolve.backward(&bindings, &[history, error], &mut images, sums);

        let [earlier_history, state, hints] = images;
        let mut images = [earlier_history, earlier_state, earlier_hints];
        let read = [&before.memory[0], &before.memory[1], &before.memory[2], &step.color, &step.geometry];
        self.analyse.backward(&Bindings { images: &read, ..bindings }, &[state, hints], &mut images, sums);
        images
    }
}

impl<'a> Stream<'a> {
    pub fn new(clip: &'a Clip, first: usize, rect: Rect, variation: Variation) -> Self {
        let blank = || Image::new(rect);
        let (memory, uniforms) = ([blank(), blank(), blank()], Vec::new());
        let last = Step { memory, error: blank(), age: 0, reset: true, color: blank(), geometry: blank(), uniforms };
        Self { clip, variation, next: first, last }
    }

    /// Runs the next frame, going round at the clip's end, and returns the frame before it.
    pub fn advance(&mut self, runner: &mut Runner, weights: &Weights) -> Step {
        let (frame, before) = (&self.clip.frames[self.next % self.clip.frames.len()], &self.last);
        let reset = before.age == 0 || (frame.reset && !self.clip.still);
        let old = before.error.rect;
        let rect = if reset { old } else { follow(frame, old) };
        let render = render_rect(frame, rect);
        let (color, geometry) = (self.variation.apply(frame.color.window(render)), frame.geometry.window(render));
        let uniforms = model::uniforms(scale(frame), frame.jitter, (!reset).then_some(old), before.age);

        let read = [&before.memory[0], &before.memory[1], &before.memory[2], &color, &geometry];
        let bindings = Bindings { images: &read, uniforms: &uniforms, layers: &weights.layers };
        let [state, hints] = pair(runner.analyse.forward(&bindings, render));
        let read = [&before.memory[0], &state, &hints, &color, &geometry];
        let [history, mut error] = pair(runner.resolve.forward(&Bindings { images: &read, ..bindings }, rect));

        let truth = self.variation.apply(frame.truth.window(rect));
        let scored = [0, 1].map(|axis| {
            let (start, end) = (rect.origin[axis], rect.origin[axis] + rect.size[axis]);
            start + MARGIN * usize::from(start > 0)..end - MARGIN * usize::from(end < frame.truth.size[axis])
        });
        for ((texel, truth), [x, y]) in error.texels.iter_mut().zip(&truth.texels).zip(rect.pixels()) {
            let shown = truth.map(model::for_display);
            let counts = scored[0].contains(&x) && scored[1].contains(&y);
            *texel =
                if counts { [texel[0] - shown[0], texel[1] - shown[1], texel[2] - shown[2], 1.0] } else { [0.0; 4] };
        }
        self.next += 1;
        let step =
            Step { memory: [history, state, hints], error, age: before.age + 1, reset, color, geometry, uniforms };
        std::mem::replace(&mut self.last, step)
    }
}

/// Each pixel that is scored in both frames, as its index in `before` and in `step`.
pub fn shared_pixels<'a>(before: &'a Step, step: &'a Step) -> impl Iterator<Item = (usize, usize)> + 'a {
    let old = before.error.rect;
    step.error.rect.pixels().enumerate().filter_map(move |(index, [x, y])| {
        let [x, y] = [x.wrapping_sub(old.origin[0]), y.wrapping_sub(old.origin[1])];
        let earlier = (!step.reset && x < old.size[0] && y < old.size[1]).then(|| y * old.size[0] + x)?;
        (before.error.texels[earlier][3] * step.error.texels[index][3] > 0.0).then_some((earlier, index))
    })
}

fn pair(images: Vec<Image>) -> [Image; 2] {
    images.try_into().expect("each pass has two outputs")
}

fn scale(frame: &Frame) -> [f32; 2] {
    [0, 1].map(|axis| frame.color.size[axis] as f32 / frame.truth.size[axis] as f32)
}

/// The render pixels under a rectangle of display pixels, with one more all round.
fn render_rect(frame: &Frame, rect: Rect) -> Rect {
    let at = |axis: usize, position: usize| position as f32 * scale(frame)[axis];
    let origin = [0, 1].map(|axis| (at(axis, rect.origin[axis]) as usize).saturating_sub(1));
    let end =
        [0, 1].map(|axis| (at(axis, rect.origin[axis] + rect.size[axis]) as usize + 1).min(frame.color.size[axis]));
    Rect { origin, size: [end[0] - origin[0], end[1] - origin[1]] }
}

/// Moves `rect` by the median motion under it.
fn follow(frame: &Frame, rect: Rect) -> Rect {
    let mut geometry = frame.geometry.window(render_rect(frame, rect)).texels;
    let origin = [0, 1].map(|axis| {
        let middle = geometry.len() / 2;
        let motion = geometry.select_nth_unstable_by(middle, |a, b| a[axis].total_cmp(&b[axis])).1[axis];
        ((rect.origin[axis] as f32 - motion).round() as usize).min(frame.truth.size[axis] - rect.size[axis])
    });
    Rect { origin, ..rect }
}
