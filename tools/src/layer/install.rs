//! `upframe install-layer`.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

use clap::Args;
use upframe_capture::{Error, Result};

use crate::console::say;

const REGISTRY_KEY: &str = r"HKCU\SOFTWARE\Khronos\Vulkan\ImplicitLayers";

#[derive(Args)]
pub struct Arguments {
    /// Take the layer out again
    #[arg(long)]
    remove: bool,
}

/// Where this user's manifest goes. On Windows any folder will do, as the registry names the file.
fn folder() -> Result<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    if cfg!(windows) {
        return Ok(variable("LOCALAPPDATA").ok_or_else(|| Error::new("LOCALAPPDATA is not set"))?.join("upframe"));
    }
    let data = variable("XDG_DATA_HOME").or_else(|| Some(variable("HOME")?.join(".local/share")));
    Ok(data.ok_or_else(|| Error::new("neither XDG_DATA_HOME nor HOME is set"))?.join("vulkan/implicit_layer.d"))
}

/// Adds the manifest to the registry or deletes it there, on Windows.
fn register(verb: &str, manifest: &Path, value: &[&str]) -> Result<()> {
    if !cfg!(windows) {
        return Ok(());
    }
    let output = Command::new("reg").args([verb, REGISTRY_KEY, "/v"]).arg(manifest).args(value).arg("/f").output();
    let problem = match output {
        Ok(output) if output.status.success() => return Ok(()),
        Ok(output) => String::from_utf8_lossy(&output.stderr).trim().to_owned(),
        Err(error) => error.to_string(),
    };
    Err(Error::new(format!("cannot change {REGISTRY_KEY}: {problem}")))
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let folder = folder()?;
    if !arguments.remove {
        let manifest = super::write_manifest(&folder)?;
        register("add", &manifest, &["/t", "REG_DWORD", "/d", "0"])?;
        return say(format!("Installed {}. The layer runs in programs that start with UPFRAME=1.", manifest.display()));
    }
    let manifest = folder.join(super::MANIFEST);
    match fs::remove_file(&manifest) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => say("The layer is not installed."),
        Err(error) => Err(Error::file(&manifest, error)),
        Ok(()) => register("delete", &manifest, &[]).and_then(|()| say(format!("Removed {}.", manifest.display()))),
    }
}
