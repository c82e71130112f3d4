//! Adaptive shading, driven as an engine drives it.

mod barrier;
mod devices;
mod images;
mod oracle;
mod rates;
mod reprojection;

use ash::vk::{Format, ImageUsageFlags};
use upframe_cli::{Picture, gpu::Gpu};
use upframe_tests::scene::{Point, pattern};
use upframe_tests::{HDR, Images, Place, check, context, context_with, on_device};
use upframe_vk::{
    AdaptiveShading, AdaptiveShadingDesc, ColorEncoding, Context, Error, EstimateFrame, Image, RateView, RateViewFrame,
    RatesFrame, Reprojection, ShadingRates, Stage,
};

/// Neither side is a multiple of a tile or a block.
const SIZE: [u32; 2] = [101, 61];
const EVERY_RATE: [[u32; 2]; 8] = [[1, 2], [2, 1], [2, 2], [1, 4], [4, 1], [2, 4], [4, 2], [4, 4]];
const THRESHOLD: f32 = 0.04;
/// No rate has this number.
const UNWRITTEN: f32 = 255.0;

fn desc() -> AdaptiveShadingDesc {
    AdaptiveShadingDesc::new([128, 257], ShadingRates::new([8, 8], &EVERY_RATE))
}

fn desc_with(change: impl FnOnce(&mut AdaptiveShadingDesc)) -> AdaptiveShadingDesc {
    let mut desc = desc();
    change(&mut desc);
    desc
}

/// For pictures whose values are their luma.
fn encoded_desc() -> AdaptiveShadingDesc {
    desc_with(|desc| (desc.color_encoding, desc.view_format) = (ColorEncoding::Srgb, Some(HDR)))
}

/// What an engine has of one frame. The colour is that of full-rate shading.
#[derive(Clone)]
struct Shot {
    color: Picture,
    motion: Picture,
    mask: Picture,
}

impl Shot {
    fn new(size: [u32; 2], point: impl Fn([f32; 2]) -> Point) -> Self {
        let at = |x: usize, y: usize| point([x as f32 + 0.5, y as f32 + 0.5]);
        Self {
            color: Picture::from_fn(size, |x, y| at(x, y).opaque),
            motion: Picture::from_fn(size, |x, y| at(x, y).motion),
            mask: Picture::from_fn(size, |x, y| [at(x, y).mask]),
        }
    }

    fn grey(size: [u32; 2], luma: impl Fn(usize, usize) -> f32) -> Self {
        Self::new(size, |[x, y]| Point::lit([luma(x as usize, y as usize); 3]))
    }
}

/// A wall that pans, with detail that fades to nothing along one axis and then the other, behind a fast, busy card.
fn varied([x, y]: [f32; 2], time: f32) -> Point {
    let (card, wall) = ([-5.3, -1.35], [1.3, -0.57]);
    let [u, v] = [x + card[0] * time - 6.0, y + card[1] * time - 10.0];
    if (0.0..27.0).contains(&u) && (0.0..19.0).contains(&v) {
        return Point { distance: 2.0, motion: card, ..Point::lit(pattern([v, u]).map(|light| 0.3 + 0.3 * light)) };
    }
    let [u, v] = [x + wall[0] * time, y + wall[1] * time];
    let detail = (u / 90.0).powi(3) * (1.1 * u).sin() + (v / 70.0).powi(3) * (0.9 * v).sin();
    let mask = if (u - 30.0).hypot(v - 40.0) < 6.0 { 0.9 } else { 0.0 };
    Point { motion: wall, mask, ..Point::lit([0.5, 0.4, 0.2].map(|tint| tint * (0.4 * detail + 0.004 * u).exp())) }
}

fn varied_shot(size: [u32; 2], frame: u32) -> Shot {
    Shot::new(size, |at| varied(at, frame as f32))
}

/// The width and height of a tile's coarse pixels.
fn fragment(rates: &Picture, x: usize, y: usize) -> [usize; 2] {
    ShadingRates::fragment_size(rates.pixel(x, y)[0] as u8).map(|side| side as usize)
}

/// The picture as a device would shade it: each coarse pixel has the mean of what it covers.
fn coarsened(color: &Picture, rates: &Picture, tile: [u32; 2]) -> Picture {
    Picture::from_fn(color.size(), |x, y| {
        let [across, down] = fragment(rates, x / tile[0] as usize, y / tile[1] as usize);
        let span = |at: usize, side: usize, end: usize| at / side * side..end.min(at / side * side + side);
        let (columns, rows) = (span(x, across, color.width), span(y, down, color.height));
        let pixels = || rows.clone().flat_map(|y| columns.clone().map(move |x| color.pixel(x, y)));
        [0, 1, 2].map(|channel| pixels().map(|pixel| pixel[channel]).sum::<f32>() / pixels().count() as f32)
    })
}

/// The share of tiles whose rate passes `test`.
fn share(rates: &Picture, test: impl Fn([u32; 2]) -> bool) -> f64 {
    let passing = rates.data.iter().filter(|&&rate| test(ShadingRates::fragment_size(rate as u8)));
    passing.count() as f64 / rates.data.len() as f64
}

/// One effect, and the engine's state round it.
struct Run {
    gpu: Gpu,
    desc: AdaptiveShadingDesc,
    shading: AdaptiveShading,
    images: Images,
    place: Place,
    color_format: Format,
    /// Whether the engine shades at the rates that it gets.
    applies_rates: bool,
    /// For the next frame only.
    reset: bool,
}

impl Run {
    fn new(gpu: &Gpu, desc: AdaptiveShadingDesc) -> Self {
        Self::in_context(gpu, &context(gpu), desc)
    }

    fn in_context(gpu: &Gpu, context: &Context, desc: AdaptiveShadingDesc) -> Self {
        let (shading, images) = (AdaptiveShading::new(context, &desc).unwrap(), Images::new(gpu));
        let (place, color_format) = (Place::default(), Format::R32G32B32A32_SFLOAT);
        Self { gpu: gpu.clone(), desc, shading, images, place, color_format, applies_rates: true, reset: false }
    }

    fn restart(&mut self) -> &mut Self {
        self.reset = true;
        self
    }

    fn input(&mut self, name: &'static str, picture: &Picture, format: Format) -> Image {
        self.images.put(name, picture, (format, ImageUsageFlags::empty()), self.place)
    }

    fn before(&mut self, shot: &Shot) -> RatesFrame {
        let size = shot.color.size();
        let blank = Picture::from_fn(self.desc.rates.image_size(size), |_, _| [UNWRITTEN]);
        let output =
            self.images.put("rates", &blank, (Format::R8_UINT, self.shading.support().output_usage), self.place);
        let image = self.input("motion", &shot.motion, Format::R32G32_SFLOAT);
        let mut frame = RatesFrame::new(size, output, Reprojection::Motion { image, scale: [1.0; 2] });
        frame.mask = self.desc.mask.then(|| self.input("mask", &shot.mask, Format::R32_SFLOAT));
        (frame.threshold, frame.reset) = (Some(THRESHOLD), std::mem::take(&mut self.reset));
        frame
    }

    fn after(&mut self, color: &Picture) -> EstimateFrame {
        let mut frame = EstimateFrame::new(self.input("color", color, self.color_format));
        frame.rates_applied = self.applies_rates;
        frame
    }

    fn submit_rates(&mut self, frame: &RatesFrame) -> Result<(), Error> {
        // SAFETY: the frame's images are alive and in the state described, and `submit` waits.
        self.gpu.submit(|commands| unsafe { self.shading.rates(commands, frame) }).unwrap()
    }

    fn submit_estimate(&mut self, frame: &EstimateFrame) -> Result<(), Error> {
        // SAFETY: as above.
        self.gpu.submit(|commands| unsafe { self.shading.estimate(commands, frame) }).unwrap()
    }

    fn submit_view(&mut self, frame: &RateViewFrame) -> Result<(), Error> {
        // SAFETY: as above.
        self.gpu.submit(|commands| unsafe { self.shading.view(commands, frame) }).unwrap()
    }

    /// Every texel must have been written, with a rate that is allowed.
    fn read_rates(&self, output: &Image) -> Picture {
        let rates = self.images.get(output).first_channels(1);
        check::at_most("tiles with a rate that is not allowed", share(&rates, |it| !self.desc.rates.allows(it)), 0.0);
        rates
    }

    /// A whole frame, whose first step `change` may alter. Returns its rates.
    fn frame_with(&mut self, shot: &Shot, change: impl FnOnce(&mut Self, &mut RatesFrame)) -> Picture {
        let mut before = self.before(shot);
        change(self, &mut before);
        self.submit_rates(&before).unwrap();
        let (rates, tile) = (self.read_rates(&before.output), self.desc.rates.tile_size);
        let shaded = self.applies_rates.then(|| coarsened(&shot.color, &rates, tile));
        let after = self.after(shaded.as_ref().unwrap_or(&shot.color));
        self.submit_estimate(&after).unwrap();
        rates
    }

    fn frame(&mut self, shot: &Shot) -> Picture {
        self.frame_with(shot, |_, _| ())
    }

    /// The rates of the last of `frames` frames that all show `shot`.
    fn settled(&mut self, shot: &Shot, frames: usize) -> Picture {
        (0..frames).map(|_| self.frame(shot)).last().unwrap()
    }

    fn view(&mut self, color: &Picture, view: RateView, size: [u32; 2]) -> Picture {
        let (blank, usage) = (Picture::from_fn(size, |_, _| [f32::NAN; 4]), self.shading.view_usage());
        let output = self.images.put("view", &blank, (self.desc.view_format.unwrap(), usage), self.place);
        let mut frame = RateViewFrame::new(self.input("color", color, self.color_format), output);
        frame.view = view;
        self.submit_view(&frame).unwrap();
        let shown = self.images.get(&output).first_channels(3);
        check::finite("a view", &shown);
        shown
    }
}

/// Runs `test` in each stage. The effect has no other permutations.
fn in_each_stage(desc: AdaptiveShadingDesc, mut test: impl FnMut(&mut Run)) {
    on_device(|gpu| {
        for stage in [Stage::Fragment, Stage::Compute] {
            println!("{stage:?}");
            test(&mut Run::in_context(gpu, &context_with(gpu, |desc| desc.stage = Some(stage)), desc));
        }
    });
}
