//! The HLSL of each pass, with the files that it includes.

use crate::Result;
use crate::recipe::{ARGUMENTS, fingerprint};
use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

pub struct Source {
    /// Such as `upscale/resolve`.
    pub name: String,
    /// The pass's own file and all that it includes, by path within `shaders-hlsl/`.
    pub files: BTreeMap<String, String>,
}

impl Source {
    /// The first line of the pass's own file, which names its axes.
    pub fn header(&self) -> &str {
        self.files[&format!("{}.hlsl", self.name)].lines().next().unwrap_or_default()
    }

    /// Of all that decides the compiled code.
    pub fn hash(&self) -> u64 {
        let files = self.files.iter().flat_map(|(path, text)| [path.as_str(), text]);
        fingerprint(ARGUMENTS.into_iter().chain(files))
    }

    fn load(&mut self, folders: &[PathBuf], path: &str) -> Result<()> {
        if self.files.contains_key(path) {
            return Ok(());
        }
        let file = folders.iter().map(|folder| folder.join(path)).find(|file| file.is_file()).ok_or("no such file")?;
        // Git may check text out with either line ending.
        let text = fs::read_to_string(file)?.replace("\r\n", "\n");
        self.files.insert(path.into(), text.clone());
        for (line, content) in (1..).zip(text.lines()) {
            if let Some(included) = content.trim().strip_prefix("#include").and_then(|rest| rest.split('"').nth(1)) {
                self.load(folders, included).map_err(|error| format!("{path}:{line}: {included}: {error}"))?;
            }
        }
        Ok(())
    }
}

/// Every `EFFECT/PASS.hlsl` of the last folder. A file in an earlier folder replaces the one at the same path.
pub fn passes(folders: &[PathBuf]) -> Result<Vec<Source>> {
    let mut passes = Vec::new();
    for effect in fs::read_dir(folders.last().ok_or("no folder of shaders")?)? {
        let effect = effect?;
        for file in fs::read_dir(effect.path()).into_iter().flatten() {
            let path = format!("{}/{}", effect.file_name().display(), file?.file_name().display());
            if let Some(name) = path.strip_suffix(".hlsl") {
                let mut source = Source { name: name.into(), files: BTreeMap::new() };
                source.load(folders, &path)?;
                passes.push(source);
            }
        }
    }
    passes.sort_by(|first, second| first.name.cmp(&second.name));
    Ok(passes)
}
