//! Stands in for an engine's shader build: what `upframe shaders` exports, with `inputs.hlsli` replaced.
//!
//! The modules are compiled with the `compile` feature and DXC, and otherwise taken from `prebuilt/`.

use std::collections::BTreeMap;
use std::{env, error::Error, fs, path::PathBuf};
use upframe_shaders::recipe::{Recipe, fingerprint};

/// An engine compiles each module that includes the file, in every permutation that its devices may take.
const MODULES: [&str; 6] = [
    "upscale/analyse.quality.fp32.fragment",
    "upscale/filter.quality.fp32.fragment",
    "upscale/reactive.quality.fp32.fragment",
    "upscale/resolve.quality.fp32.fragment",
    "upscale/analyse.performance.fp32.compute",
    "upscale/resolve.performance.fp32.compute",
];
/// A name, the file of `shaders/` that replaces the include, and the value of `DYNAMIC_INDEXING`.
const VARIANTS: [(&str, &str, &str); 3] =
    [("bound", "bound.hlsli", "0"), ("constant", "bindless.hlsli", "0"), ("dynamic", "bindless.hlsli", "1")];
const REPLACED: &str = "upscale/inputs.hlsli";

/// The text of each file of HLSL, by its path.
type Files = BTreeMap<&'static str, String>;

#[cfg(feature = "compile")]
fn compile(dxc: PathBuf, files: &Files, path: &str, recipe: &Recipe, dynamic: &str) -> Result<Vec<u8>, Box<dyn Error>> {
    struct Includes<'a>(&'a Files);
    impl hassle_rs::DxcIncludeHandler for Includes<'_> {
        fn load_source(&mut self, asked: String) -> Option<String> {
            self.0.iter().find(|(path, _)| asked.replace('\\', "/").ends_with(*path)).map(|(_, text)| text.clone())
        }
    }
    // DXC does not survive being unloaded.
    let dxc = Box::leak(Box::new(hassle_rs::Dxc::new(Some(dxc))?));
    let (compiler, library) = (dxc.create_compiler()?, dxc.create_library()?);
    let text = library.create_blob_with_encoding_from_str(&files[path])?;
    let defines = recipe.defines().into_iter().chain([("DYNAMIC_INDEXING", dynamic)]);
    let defines: Vec<_> = defines.map(|(name, value)| (name, Some(value))).collect();
    match compiler.compile(
        &text,
        path,
        "main",
        recipe.profile(),
        &recipe.arguments(),
        Some(&mut Includes(files)),
        &defines,
    ) {
        Ok(compiled) => Ok(compiled.get_result()?.to_vec()),
        Err((failed, _)) => Err(library.get_blob_as_string(&failed.get_error_buffer()?.into())?.into()),
    }
}

#[cfg(not(feature = "compile"))]
fn compile(_: PathBuf, _: &Files, _: &str, _: &Recipe, _: &str) -> Result<Vec<u8>, Box<dyn Error>> {
    Err("the feature `compile` is off".into())
}

fn build() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let mut files: Files = upframe_shaders::sources().collect();
    let read = |name: &str| fs::read_to_string(format!("shaders/{name}")).map(|text| text.replace("\r\n", "\n"));
    let own = [read("packing.hlsli")?, read("bound.hlsli")?, read("bindless.hlsli")?];
    files.insert("engine/packing.hlsli", own[0].clone());
    let dxc = env::var_os("DXC_LIBRARY").filter(|_| cfg!(feature = "compile"));

    let (mut modules, mut deciding) = (Vec::new(), Vec::from_iter(own.iter().map(String::as_str)));
    for shader in upframe_shaders::SHADERS {
        for recipe in shader.recipes().into_iter().filter(|recipe| MODULES.contains(&recipe.name.as_str())) {
            deciding.extend(recipe.arguments().into_iter().chain(shader.files.iter().map(|path| files[path].as_str())));
            modules.push((format!("{}.hlsl", shader.name), recipe));
        }
    }
    let fingerprint = format!("{:016x}", fingerprint(deciding));
    if dxc.is_none() && fs::read_to_string("prebuilt/fingerprint")?.trim() != fingerprint {
        let stale = "samples/packed-inputs/prebuilt/ was not made from the present shaders/ and shaders-hlsl/";
        return Err(format!("{stale}: run samples/refresh-shaders").into());
    }
    for (variant, include, dynamic) in VARIANTS {
        files.insert(REPLACED, read(include)?);
        for (path, recipe) in &modules {
            let file = format!("{}.{variant}.spv", recipe.name.replace('/', "."));
            let spirv = match &dxc {
                Some(dxc) => compile(dxc.into(), &files, path, recipe, dynamic)?,
                None => fs::read(format!("prebuilt/{file}"))?,
            };
            fs::write(out.join(file), spirv)?;
        }
    }
    Ok(fs::write(out.join("fingerprint"), fingerprint + "\n")?)
}

fn main() {
    println!("cargo::rerun-if-changed=shaders\ncargo::rerun-if-changed=prebuilt");
    println!("cargo::rerun-if-env-changed=DXC_LIBRARY");
    if let Err(error) = build() {
        error.to_string().lines().for_each(|line| println!("cargo::error={line}"));
    }
}
