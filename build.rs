//! Embeds the passes of `shaders-hlsl/`: from `prebuilt/` where that is fresh, otherwise by compiling it.

#[allow(dead_code, reason = "shared with the library")]
#[path = "shaders-hlsl/src/archive.rs"]
mod archive;
#[cfg(feature = "compile")]
#[path = "shaders-hlsl/build/compile.rs"]
mod compile;
#[allow(dead_code, reason = "shared with the library")]
#[path = "shaders-hlsl/src/recipe.rs"]
mod recipe;
#[cfg(feature = "compile")]
#[path = "shaders-hlsl/build/reflect.rs"]
mod reflect;
#[path = "shaders-hlsl/build/sources.rs"]
mod sources;
#[cfg(feature = "compile")]
#[allow(dead_code, reason = "shared with the library")]
#[path = "shaders-hlsl/src/spirv.rs"]
mod spirv;

use archive::Archive;
use sources::Source;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() {
    if let Err(error) = embed() {
        error.to_string().lines().for_each(|line| println!("cargo::error={line}"));
    }
}

fn watched_path(variable: &str) -> Option<PathBuf> {
    println!("cargo::rerun-if-env-changed={variable}");
    env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from)
}

/// Whether the feature that is named after the pass's folder is on.
fn is_wanted(source: &Source) -> bool {
    let folder = source.name.split('/').next().unwrap_or_default();
    folder == "common" || env::var_os(format!("CARGO_FEATURE_{}", folder.to_uppercase())).is_some()
}

fn embed() -> Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    let folders: Vec<_> = watched_path("UPFRAME_SHADER_OVERRIDES").into_iter().chain(["shaders-hlsl".into()]).collect();
    for folder in folders.iter().map(PathBuf::as_path).chain([Path::new("prebuilt")]) {
        if !folder.is_dir() {
            return Err(format!("the folder {} does not exist", folder.display()).into());
        }
        println!("cargo::rerun-if-changed={}", folder.display());
    }
    let dxc = if cfg!(feature = "compile") { watched_path("DXC_LIBRARY") } else { None };
    let recompile = cfg!(feature = "recompile") && dxc.is_some();

    let (mut table, mut texts) = (String::new(), BTreeMap::new());
    for source in sources::passes(&folders)?.into_iter().filter(is_wanted) {
        let file = archive::file_name(&source.name);
        let fresh = |folder: &Path| {
            let bytes = fs::read(folder.join(&file)).ok()?;
            (Archive::from_bytes(&bytes)?.source_hash == source.hash()).then_some(bytes)
        };
        // OUT_DIR holds what an earlier run compiled before another pass failed.
        let kept = if recompile { None } else { fresh(Path::new("prebuilt")).or_else(|| fresh(&out)) };
        let bytes = kept.map_or_else(|| build(&source, dxc.as_deref()), Ok)?;
        fs::write(out.join(&file), bytes)?;
        let (name, header, files) = (&source.name, source.header(), source.files.keys().collect::<Vec<_>>());
        let archive = format!("include_bytes!(concat!(env!(\"OUT_DIR\"), \"/{file}\"))");
        table += &format!("Shader {{ name: {name:?}, files: &{files:?}, archive: {archive}, header: {header:?} }},\n");
        texts.extend(source.files);
    }
    fs::write(out.join("sources.rs"), format!("&{:?}", Vec::from_iter(texts)))?;
    Ok(fs::write(out.join("shaders.rs"), format!("&[\n{table}]"))?)
}

fn build(source: &Source, dxc: Option<&Path>) -> Result<Vec<u8>> {
    match dxc {
        #[cfg(feature = "compile")]
        Some(dxc) => Ok(compile::compile(source, dxc)?.to_bytes()),
        _ => Err(format!(
            "prebuilt/ was not made from the present {}.hlsl and its includes.\n\
             Set DXC_LIBRARY to DXC's shared library. Then run `cargo refresh-shaders` in Upframe's checkout, or, with \
             UPFRAME_SHADER_OVERRIDES, turn on upframe-vk's feature `compile-shaders`.",
            source.name
        )
        .into()),
    }
}
