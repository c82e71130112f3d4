//! Compiles the permutations of a pass with DXC.

use crate::archive::{Archive, Axes, Kind, Module, VERTEX_SHADER};
use crate::sources::{ARGUMENTS, Source};
use crate::{Result, reflect, spirv};
use hassle_rs::{Dxc, DxcIncludeHandler};
use std::path::Path;

struct Includes<'a>(&'a Source);

impl DxcIncludeHandler for Includes<'_> {
    fn load_source(&mut self, asked: String) -> Option<String> {
        // DXC puts the including file's folder in front of the path.
        let asked = format!("/{}", asked.replace('\\', "/"));
        let (path, text) = self.0.files.iter().find(|(path, _)| asked.ends_with(&format!("/{path}")))?;
        // DXC knows a file by the path that it asked for, so `#pragma once` would not hold.
        let guard = path.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
        Some(format!("#ifndef {guard}\n#define {guard}\n#line 1 \"shaders-hlsl/{path}\"\n{text}\n#endif\n"))
    }
}

/// Reads the first line, such as `// axes: precision stage`. The result sets the other axes to their defaults.
fn restriction(path: &str, text: &str) -> Result<impl Fn(Axes) -> Axes> {
    const NAMES: [&str; 5] = ["preset", "precision", "stage", "subgroups", "none"];
    let words: Vec<_> =
        text.lines().next().and_then(|line| line.strip_prefix("// axes:")).unwrap_or("").split_whitespace().collect();
    if words.is_empty() || words.iter().any(|word| !NAMES.contains(word)) {
        return Err(format!("shaders-hlsl/{path}:1: expected `// axes:` and some of {NAMES:?}").into());
    }
    let [preset, precision, stage, subgroups, _] = NAMES.map(|name| words.contains(&name));
    Ok(move |axes: Axes| Axes {
        preset: if preset { axes.preset } else { 0 },
        fp16: precision && axes.fp16,
        compute: !stage || axes.compute,
        subgroups: subgroups && axes.subgroups,
    })
}

pub fn compile(source: &Source, library: &Path) -> Result<Archive> {
    // DXC does not survive being unloaded.
    let dxc = Box::leak(Box::new(Dxc::new(Some(library.into())).map_err(|error| format!("DXC_LIBRARY: {error}"))?));
    let path = format!("{}.hlsl", source.name);
    let restrict = restriction(&path, &source.files[&path])?;
    let mut archive = Archive { source_hash: source.hash(), table: Vec::new(), modules: Vec::new() };
    let mut done = Vec::new();
    for axes in Axes::all().map(restrict) {
        let index = match done.iter().position(|&other| other == axes) {
            Some(earlier) => archive.table[earlier],
            None => {
                let module = permutation(dxc, source, &path, axes)
                    .map_err(|error| format!("shaders-hlsl/{path} with {axes:?}:\n{error}"))?;
                archive.modules.iter().position(|other| other.code == module.code).unwrap_or_else(|| {
                    archive.modules.push(module);
                    archive.modules.len() - 1
                }) as u32
            }
        };
        done.push(axes);
        archive.table.push(index);
    }
    Ok(archive)
}

fn permutation(dxc: &Dxc, source: &Source, path: &str, axes: Axes) -> Result<Module> {
    let (kind, profile) = match axes.compute {
        _ if source.name == VERTEX_SHADER => (Kind::Vertex, "vs_6_2"),
        true => (Kind::Compute, "cs_6_2"),
        false => (Kind::Fragment, "ps_6_2"),
    };
    let defines = [
        ("QUALITY", axes.preset == 0),
        ("BALANCED", axes.preset == 1),
        ("PERFORMANCE", axes.preset == 2),
        ("FP16", axes.fp16),
        ("COMPUTE", axes.compute),
        ("SUBGROUPS", axes.subgroups),
    ]
    .map(|(name, on)| (name, Some(if on { "1" } else { "0" })));
    let arguments: Vec<_> = ARGUMENTS.into_iter().chain(axes.fp16.then_some("-enable-16bit-types")).collect();
    let (compiler, library) = (dxc.create_compiler()?, dxc.create_library()?);
    let text = library.create_blob_with_encoding_from_str(&source.files[path])?;
    let name = format!("shaders-hlsl/{path}");
    match compiler.compile(&text, &name, "main", profile, &arguments, Some(&mut Includes(source)), &defines) {
        Ok(compiled) => {
            let mut code = compiled.get_result()?.to_vec::<u32>();
            spirv::ignore_nan_in_min_and_max(&mut code);
            reflect::reflect(code, kind, axes)
        }
        Err((failed, _)) => Err(library.get_blob_as_string(&failed.get_error_buffer()?.into())?.into()),
    }
}
