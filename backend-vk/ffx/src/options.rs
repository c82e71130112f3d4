//! The variable `UPFRAME_FFX`, by which a player chooses what the game cannot.

use std::path::PathBuf;
use std::sync::LazyLock;
use upframe_vk::{GenerationPreset, Preset};

pub static OPTIONS: LazyLock<Options> =
    LazyLock::new(|| Options::parse(&std::env::var_os("UPFRAME_FFX").unwrap_or_default().to_string_lossy()));

pub enum Log {
    StandardError,
    File(PathBuf),
}

pub struct Options {
    pub preset: Preset,
    /// Whether the game is known to have enabled `shaderFloat16`, which the API does not say.
    pub float16: bool,
    pub log: Option<Log>,
    /// The words that mean nothing.
    pub unknown: Vec<String>,
}

impl Options {
    fn parse(text: &str) -> Self {
        let mut options = Self { preset: Preset::Quality, float16: false, log: None, unknown: Vec::new() };
        // A path may have commas, so it takes the rest of the text.
        let (words, path) = text.split_once("log=").map_or((text, None), |(words, path)| (words, Some(path)));
        for word in words.split(',').map(str::trim).filter(|word| !word.is_empty()) {
            match word.to_lowercase().as_str() {
                "quality" => options.preset = Preset::Quality,
                "balanced" => options.preset = Preset::Balanced,
                "performance" => options.preset = Preset::Performance,
                "fp16" => options.float16 = true,
                "log" => options.log = Some(Log::StandardError),
                _ => options.unknown.push(word.into()),
            }
        }
        options.log = path.map(|path| Log::File(path.into())).or(options.log);
        options
    }

    pub fn generation_preset(&self) -> GenerationPreset {
        if self.preset == Preset::Performance { GenerationPreset::Performance } else { GenerationPreset::Quality }
    }
}
