//! How well sampled pixels line up with the frame before, under a guess at the conventions.

use upframe_cli::Picture;

use super::frames::{Frame, grid, nearest};

/// Of this many pixels a side, the quarter with the most detail is followed.
const GRID: usize = 64;
/// Samples are grouped by frame and by tile, and groups count as independent witnesses.
const TILES: usize = 4;

/// Factors on the stated motion and jitter. All are 1 in a correct capture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Guess {
    pub motion: [f32; 2],
    pub jitter: [f32; 2],
}

impl Guess {
    pub const STATED: Self = Self { motion: [1.0; 2], jitter: [1.0; 2] };
}

/// A pixel's detail, and the parts of its place in the previous picture.
struct Sample {
    value: f32,
    origin: [f32; 2],
    motion: [f32; 2],
    jitter: [f32; 2],
}

impl Sample {
    fn place(&self, guess: &Guess) -> [f32; 2] {
        let along = |axis: usize| guess.motion[axis] * self.motion[axis] + guess.jitter[axis] * self.jitter[axis];
        [self.origin[0] + along(0), self.origin[1] + along(1)]
    }
}

struct Group<'a> {
    before: &'a Picture,
    /// A difference of this size costs half as much as any can, so that occlusions and particles do not dominate.
    tolerance: f32,
    samples: Vec<Sample>,
}

impl Group<'_> {
    fn mismatch(&self, sample: &Sample, guess: &Guess) -> f32 {
        let [x, y] = sample.place(guess);
        let difference = (self.before.sample(x, y, 0) - sample.value).abs();
        difference / (difference + self.tolerance)
    }
}

pub struct Alignment<'a> {
    groups: Vec<Group<'a>>,
}

impl<'a> Alignment<'a> {
    /// Samples each pair of frames. `leak` times the jitter step is first taken out of the motion.
    pub fn new(runs: &'a [Vec<Frame>], leak: [f32; 2]) -> Self {
        let pairs = runs.iter().flat_map(|run| run.windows(2));
        Self { groups: pairs.flat_map(|pair| sample_pair(&pair[0], &pair[1], leak)).collect() }
    }

    fn samples(&self) -> impl Iterator<Item = (&Group<'a>, &Sample)> {
        self.groups.iter().flat_map(|group| group.samples.iter().map(move |sample| (group, sample)))
    }

    /// The mean mismatch, 0 to 1, of every `stride`th sample.
    pub fn cost(&self, guess: &Guess, stride: usize) -> f32 {
        let (mut sum, mut count) = (0.0, 0);
        for group in &self.groups {
            for sample in group.samples.iter().step_by(stride) {
                (sum, count) = (sum + group.mismatch(sample, guess), count + 1);
            }
        }
        sum / count.max(1) as f32
    }

    /// The stated motion that one sample in twenty exceeds, on each axis.
    pub fn fast_motion(&self) -> [f32; 2] {
        [0, 1].map(|axis| {
            let mut speeds: Vec<f32> = self.samples().map(|(_, sample)| sample.motion[axis].abs()).collect();
            speeds.sort_by(f32::total_cmp);
            speeds.get(speeds.len() * 19 / 20).copied().unwrap_or(0.0)
        })
    }

    /// Compares two guesses on the samples that they send to different places.
    pub fn contest(&self, challenger: &Guess, holder: &Guess) -> Evidence {
        const MIN_SHIFT: f32 = 0.08;
        let (mut total, mut gains) = (0.0, Vec::new());
        for group in &self.groups {
            let (mut gain, mut count) = (0.0, 0);
            for sample in &group.samples {
                let (new, old) = (sample.place(challenger), sample.place(holder));
                if (new[0] - old[0]).hypot(new[1] - old[1]) > MIN_SHIFT {
                    let held = group.mismatch(sample, holder);
                    (total, gain, count) = (total + held, gain + held - group.mismatch(sample, challenger), count + 1);
                }
            }
            gains.extend((count > 0).then_some(gain));
        }
        let (gain, spread) = (gains.iter().sum::<f32>(), gains.iter().map(|gain| gain * gain).sum::<f32>().sqrt());
        let evidence = Evidence { gain: gain / total.max(1e-6), certainty: gain / spread.max(1e-6) };
        evidence
    }
}

/// How much better one guess is than another.
#[derive(Clone, Copy)]
pub struct Evidence {
    /// The share of the mismatch that it removes.
    pub gain: f32,
    /// The gain in standard deviations of what chance would give, were each group as likely to lose as to win.
    certainty: f32,
}

impl Evidence {
    pub fn convinces(&self) -> bool {
        self.gain > 0.03 && self.certainty > 3.5
    }
}

fn sample_pair<'a>(before: &'a Frame, now: &Frame, leak: [f32; 2]) -> Vec<Group<'a>> {
    let (picture, step) = (&now.detail, now.jitter_step(before));
    let contrast = |[u, v]: [f32; 2]| {
        let (x, y) = (u * picture.width as f32 - 0.5, v * picture.height as f32 - 0.5);
        let slope = |dx: f32, dy: f32| picture.sample(x + dx, y + dy, 0) - picture.sample(x - dx, y - dy, 0);
        0.5 * slope(1.0, 0.0).hypot(slope(0.0, 1.0))
    };
    let opaque = |place: &[f32; 2]| now.reactive.as_ref().is_none_or(|mask| nearest(mask, *place)[0] < 0.1);
    let mut places: Vec<_> = grid(picture, GRID).filter(opaque).map(|place| (contrast(place), place)).collect();
    places.sort_by(|a, b| b.0.total_cmp(&a.0));
    places.truncate(places.len() / 4);
    places.retain(|(contrast, _)| *contrast > 1e-4);
    let Some(&(tolerance, _)) = places.get(places.len() / 2) else { return Vec::new() };

    let mut groups: Vec<_> =
        (0..TILES * TILES).map(|_| Group { before: &before.detail, tolerance, samples: Vec::new() }).collect();
    let size = before.detail.size().map(|side| side as f32);
    let to_pixels = |offset: [f32; 2]| [0, 1].map(|axis| offset[axis] * size[axis] / now.render_size()[axis]);
    for (_, place) in places {
        let (motion, [column, row]) = (now.motion_at(place), place.map(|fraction| (fraction * TILES as f32) as usize));
        groups[row * TILES + column].samples.push(Sample {
            value: nearest(picture, place)[0],
            origin: [0, 1].map(|axis| place[axis] * size[axis] - 0.5),
            motion: to_pixels([0, 1].map(|axis| motion[axis] - leak[axis] * step[axis])),
            jitter: to_pixels(step),
        });
    }
    groups
}
