//! Pairs each image with the truth of the same moment.

use std::path::{Path, PathBuf};

use serde::{Serialize, Serializer};
use upframe_capture::capture::{Capture, Input};
use upframe_capture::metrics::WARM_UP;
use upframe_capture::{Error, Result};

use super::files::{check_numbers, list, number, of_one_type};
use super::generated::Generated;
use crate::console::complain;

/// What a report calls an image: `12`, or `12_1` for one of several that were generated before frame 12.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Label {
    pub frame: usize,
    step: Option<usize>,
}

impl Serialize for Label {
    fn serialize<S: Serializer>(&self, output: S) -> std::result::Result<S::Ok, S::Error> {
        match self.step {
            Some(step) => output.collect_str(&format_args!("{}_{step}", self.frame)),
            None => output.collect_str(&self.frame),
        }
    }
}

pub struct Pair {
    pub label: Label,
    pub test: PathBuf,
    pub truth: PathBuf,
    /// Whether the frame does not follow from the pair before.
    pub cut: bool,
}

/// The pairs for a `truth` that is an image or a folder of them.
pub fn with_images(test: &Path, truth: &Path) -> Result<Vec<Pair>> {
    let tests = of_one_type(test, &list(truth)?[0])?;
    let truths = of_one_type(truth, &tests[0])?;
    if tests.len() > 1
        && let Some(generated) = Generated::recognize(test, &tests)?
    {
        return match Generated::recognize(truth, &truths)? {
            Some(truths) => by_moment(&generated, &truths, truth),
            None => by_position(&generated, &truths, truth),
        };
    }
    [&tests, &truths].into_iter().try_for_each(|files| check_numbers(files))?;
    if tests.len() != truths.len() {
        let cause = format!("it has {} images, but {} has {}", tests.len(), truth.display(), truths.len());
        return Err(Error::file(test, cause));
    }
    let pair = |(frame, (test, truth))| Pair { label: Label { frame, step: None }, test, truth, cut: false };
    Ok(tests.into_iter().zip(truths).enumerate().map(pair).collect())
}

/// Pairs each generated image with the truth that `find` gives for its index, frame and step, if it gives one.
fn pair_generated(
    generated: &Generated,
    find: impl Fn(usize, usize, usize) -> Option<Result<PathBuf>>,
) -> Result<Vec<Pair>> {
    let mut pairs = Vec::<Pair>::new();
    for (index, (&(frame, step), test)) in generated.files.iter().enumerate() {
        let Some(truth) = find(index, frame, step).transpose()? else { continue };
        let cut = pairs.last().is_some_and(|last| last.label.frame + 1 < frame);
        pairs.push(Pair { label: Label { frame, step: Some(step) }, test: test.clone(), truth, cut });
    }
    Ok(pairs)
}

/// The truths are named like generated frames, though perhaps of another factor.
fn by_moment(generated: &Generated, truths: &Generated, folder: &Path) -> Result<Vec<Pair>> {
    let factor = generated.factor;
    let pairs = pair_generated(generated, |_, frame, step| Some(truths.file(frame, truths.step_at(step, factor)?)))?;
    if pairs.is_empty() {
        let cause = format!("its images are of factor {}, and none shows a moment of factor {factor}", truths.factor);
        return Err(Error::file(folder, cause));
    }
    if pairs.len() < generated.files.len() {
        let [scored, all] = [pairs.len(), generated.files.len()];
        complain(format!("warning: only {scored} of the {all} images have a truth of the same moment"));
    }
    Ok(pairs)
}

/// The truths are the sequence at its full rate, or else one for each generated image. Their count tells which.
fn by_position(generated: &Generated, truths: &[PathBuf], folder: &Path) -> Result<Vec<Pair>> {
    check_numbers(truths)?;
    let Generated { factor, files, .. } = generated;
    if truths.len() == files.len() {
        complain("warning: the names of the truths do not say which moments they show, so they are taken in order");
        return pair_generated(generated, |index, _, _| Some(Ok(truths[index].clone())));
    }
    let last_frame = files.keys().map(|&(frame, _)| frame).max().unwrap_or_default();
    if (truths.len() - 1) / factor != last_frame {
        let [found, wanted] = [truths.len(), last_frame * factor + 1];
        let cause = format!("it has {found} images, but frames 0 to {last_frame} at factor {factor} make {wanted}");
        return Err(Error::file(folder, cause));
    }
    if let Some(pair) = truths.windows(2).find(|pair| number(&pair[1]).map(|it| it - 1) != number(&pair[0])) {
        return Err(Error::file(&pair[0], "the next number is missing, so the sequence is not at its full rate"));
    }
    pair_generated(generated, |_, frame, step| Some(Ok(truths[(frame - 1) * factor + step].clone())))
}

/// The pairs for the `reference` images of a capture, from frame `skip` on.
pub fn with_references(test: &Path, capture: &Capture, skip: Option<usize>) -> Result<Vec<Pair>> {
    let count = capture.frames().len();
    let first = skip.unwrap_or(if count > WARM_UP { WARM_UP } else { 0 });
    let scored: Vec<usize> = (first..count).filter(|&frame| capture.has(frame, Input::Reference)).collect();
    let Some(&earliest) = scored.first() else {
        return Err(capture.error(first, "neither this frame nor a later one has a `reference` to score against"));
    };
    let tests = of_one_type(test, &capture.path(earliest, Input::Reference)?)?;
    let resets = |frame: usize| capture.frames()[frame].reset;
    let pair = |frame: usize, step: Option<usize>, test| {
        let cut = resets(frame) || !capture.has(frame - 1, Input::Reference) || (step.is_some() && resets(frame - 1));
        Ok(Pair { label: Label { frame, step }, test, truth: capture.path(frame, Input::Reference)?, cut })
    };
    if let Some(generated) = Generated::recognize(test, &tests)? {
        let step = halfway_step(&generated, test)?;
        let halfway = |frame| pair(frame, Some(step), generated.file(frame, step)?);
        return scored.into_iter().filter(|&frame| !resets(frame)).map(halfway).collect();
    }
    check_numbers(&tests)?;
    let numbered = |frame| match tests.binary_search_by_key(&Some(frame), |file| number(file)) {
        Ok(at) => pair(frame, None, tests[at].clone()),
        Err(_) => Err(Error::file(test, format!("there is no image numbered {frame:04}")).in_frame(frame)),
    };
    scored.into_iter().map(numbered).collect()
}

fn halfway_step(generated: &Generated, folder: &Path) -> Result<usize> {
    const FACT: &str = "a capture's `reference` is halfway between two frames";
    let factor = generated.factor;
    let cause = || format!("{FACT}, and no image of factor {factor} is: compare with the sequence at its full rate");
    let step = generated.step_at(1, 2).ok_or_else(|| Error::file(folder, cause()))?;
    complain(format!("warning: {FACT}, so only the images NNNN_{step} are scored"));
    Ok(step)
}
