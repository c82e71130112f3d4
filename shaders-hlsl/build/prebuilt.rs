//! Refreshes or checks `prebuilt/` from what the build script embedded. `.cargo/config.toml` has the commands.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::{env, fs};
use upframe_shaders::SHADERS;
use upframe_shaders::archive::{Archive, file_name};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A file of `prebuilt/`, with what it should hold, if anything.
type Wanted = (PathBuf, Option<&'static [u8]>);

/// The files that differ from the embedded passes.
fn differences() -> Result<Vec<Wanted>> {
    if env::var_os("UPFRAME_SHADER_OVERRIDES").is_some() {
        return Err("unset UPFRAME_SHADER_OVERRIDES: prebuilt/ holds Upframe's own shaders".into());
    }
    if !cfg!(feature = "default") {
        return Err("turn the default features on: prebuilt/ holds the passes of every effect".into());
    }
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("prebuilt");
    let mut wanted: Vec<_> =
        SHADERS.iter().map(|shader| (folder.join(file_name(shader.name)), Some(shader.archive))).collect();
    for entry in fs::read_dir(&folder)? {
        let path = entry?.path();
        if path.extension().is_some_and(|end| end == "bin") && wanted.iter().all(|(known, _)| *known != path) {
            wanted.push((path, None));
        }
    }
    wanted.retain(|(path, bytes)| fs::read(path).ok().as_deref() != *bytes);
    Ok(wanted)
}

fn refresh() -> Result {
    for (path, bytes) in differences()? {
        bytes.map_or_else(|| fs::remove_file(&path), |bytes| fs::write(&path, bytes))?;
        println!("{} {}", if bytes.is_some() { "wrote" } else { "removed" }, path.display());
    }
    Ok(())
}

fn check() -> Result {
    if !cfg!(feature = "recompile") || env::var_os("DXC_LIBRARY").is_none_or(|path| path.is_empty()) {
        return Err("nothing was recompiled: set DXC_LIBRARY and run `cargo check-shaders`".into());
    }
    let paths: Vec<_> = differences()?.iter().map(|(path, _)| path.display().to_string()).collect();
    if !paths.is_empty() {
        return Err(
            format!("not what this DXC makes; delete, then `cargo refresh-shaders`: {}", paths.join(" ")).into()
        );
    }
    validate()
}

fn validate() -> Result {
    let mut count = 0;
    for shader in SHADERS {
        for module in Archive::from_bytes(shader.archive).ok_or("a damaged archive")?.modules {
            let validator =
                Command::new("spirv-val").args(["--target-env", "vulkan1.1", "-"]).stdin(Stdio::piped()).spawn();
            let mut validator = validator.map_err(|error| format!("cannot run spirv-val, of SPIRV-Tools: {error}"))?;
            let code: Vec<_> = module.code.iter().flat_map(|word| word.to_le_bytes()).collect();
            validator.stdin.take().ok_or("spirv-val takes no input")?.write_all(&code)?;
            if !validator.wait()?.success() {
                return Err(format!("a module of {} is not valid", shader.name).into());
            }
            count += 1;
        }
    }
    println!("{count} modules of {} passes are valid", SHADERS.len());
    Ok(())
}

fn main() -> ExitCode {
    let result = match env::args().nth(1).as_deref() {
        Some("refresh") => refresh(),
        Some("check") => check(),
        Some("validate") => validate(),
        _ => Err("expected refresh, check or validate".into()),
    };
    result.inspect_err(|error| eprintln!("error: {error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
