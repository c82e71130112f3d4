//! `upframe run` and `upframe install-layer`, and how both tell the Vulkan loader where the layer is.

pub mod install;
pub mod run;
mod signals;

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::{Path, PathBuf};

use serde_json::Value;
use upframe_capture::{Error, Result};

const NAME: &str = "VK_LAYER_UPFRAME_frame_generation";
const MANIFEST: &str = "VkLayer_upframe.json";

/// The layer's library, which lies beside this program.
fn library() -> Result<PathBuf> {
    let program = std::env::current_exe().map_err(|error| Error::new(format!("cannot find this program: {error}")))?;
    let name = format!("{DLL_PREFIX}VkLayer_upframe{DLL_SUFFIX}");
    let beside = program.with_file_name(&name);
    // Cargo leaves it in `deps` when it builds this program, and any copy beside the program may be older.
    let found = [program.with_file_name("deps").join(&name), beside.clone()].into_iter().find(|path| path.is_file());
    let mend = "the layer is not there. Copy it from the SDK's `layer` folder, or from `cargo build -p upframe-layer`";
    found.ok_or_else(|| Error::file(&beside, mend))
}

/// Writes the manifest into `folder`. It serves for an explicit layer and for an implicit one.
fn write_manifest(folder: &Path) -> Result<PathBuf> {
    let library = library()?;
    let text =
        library.to_str().ok_or_else(|| Error::file(&library, "a manifest cannot name a path that is not UTF-8"))?;
    // Its `api_version` is high, because older loaders leave out an implicit layer whose version is below a program's.
    let mut manifest: Value = serde_json::from_str(include_str!("VkLayer_upframe.json")).map_err(Error::new)?;
    manifest["layer"]["library_path"] = text.into();
    let path = folder.join(MANIFEST);
    let written = std::fs::create_dir_all(folder).and_then(|()| std::fs::write(&path, format!("{manifest:#}\n")));
    written.map_err(|error| Error::file(&path, error))?;
    Ok(path)
}
