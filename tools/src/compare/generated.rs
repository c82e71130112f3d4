//! The output of frame generation at a factor above 2, whose files are named `NNNN_1`, `NNNN_2` and so on.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use upframe_capture::{Error, Result};
use upframe_vk::MAX_FACTOR;

/// The file `NNNN_K` shows the moment K / `factor` of the way from frame N - 1 to frame N.
pub struct Generated {
    folder: PathBuf,
    pub factor: usize,
    /// By frame and step.
    pub files: BTreeMap<(usize, usize), PathBuf>,
}

fn digits(text: &str) -> Option<usize> {
    text.parse().ok().filter(|_| text.bytes().all(|letter| letter.is_ascii_digit()))
}

fn frame_and_step(path: &Path) -> Option<(usize, usize)> {
    let (frame, step) = path.file_stem()?.to_str()?.split_once('_')?;
    let is_named_so = (4..9).contains(&frame.len()) && step.len() == 1;
    let (frame, step) = digits(frame).zip(digits(step))?;
    (is_named_so && frame > 0 && (1..MAX_FACTOR as usize).contains(&step)).then_some((frame, step))
}

impl Generated {
    /// The `files` of `folder`, if they are named so. Their highest step gives the factor.
    pub fn recognize(folder: &Path, files: &[PathBuf]) -> Result<Option<Self>> {
        let named: BTreeMap<_, _> =
            files.iter().filter_map(|file| Some((frame_and_step(file)?, file.clone()))).collect();
        let Some(last_step) = named.keys().map(|&(_, step)| step).max() else { return Ok(None) };
        let is_plain = |file: &&PathBuf| file.file_stem().and_then(|stem| digits(stem.to_str()?)).is_some();
        if let Some(plain) = files.iter().find(is_plain) {
            return Err(Error::file(plain, "its folder also has files named NNNN_K: give each factor its own folder"));
        }
        if named.len() < files.len() {
            return Ok(None);
        }
        // A factor of 2 gives plain numbers, so there are at least two steps.
        let generated = Self { folder: folder.into(), factor: last_step.max(2) + 1, files: named };
        for &(frame, _) in generated.files.keys() {
            (1..generated.factor).try_for_each(|step| generated.file(frame, step).map(drop))?;
        }
        Ok(Some(generated))
    }

    pub fn file(&self, frame: usize, step: usize) -> Result<PathBuf> {
        let missing = || Error::file(&self.folder, format!("there is no image named {frame:04}_{step}"));
        self.files.get(&(frame, step)).cloned().ok_or_else(missing)
    }

    /// The step that shows the moment `step` / `factor` between two frames, if one does.
    pub fn step_at(&self, step: usize, factor: usize) -> Option<usize> {
        (step * self.factor).is_multiple_of(factor).then_some(step * self.factor / factor)
    }
}
