//! Compiles the permutations of a pass with DXC.

use crate::archive::{Archive, Axes, Module};
use crate::recipe::{Recipe, guarded};
use crate::sources::Source;
use crate::{Result, reflect, spirv};
use hassle_rs::{Dxc, DxcIncludeHandler};
use std::path::Path;

struct Includes<'a>(&'a Source);

impl DxcIncludeHandler for Includes<'_> {
    fn load_source(&mut self, asked: String) -> Option<String> {
        // DXC puts the including file's folder in front of the path.
        let asked = format!("/{}", asked.replace('\\', "/"));
        let (path, text) = self.0.files.iter().find(|(path, _)| asked.ends_with(&format!("/{path}")))?;
        Some(guarded(path, &format!("#line 1 \"shaders-hlsl/{path}\"\n{text}")))
    }
}

pub fn compile(source: &Source, library: &Path) -> Result<Archive> {
    // DXC does not survive being unloaded.
    let dxc = Box::leak(Box::new(Dxc::new(Some(library.into())).map_err(|error| format!("DXC_LIBRARY: {error}"))?));
    let path = format!("{}.hlsl", source.name);
    let mut archive = Archive { source_hash: source.hash(), table: Vec::new(), modules: Vec::new() };
    let mut done = Vec::new();
    for axes in Axes::all() {
        let recipe = Recipe::new(&source.name, source.header(), axes)?;
        let index = match done.iter().position(|&other| other == recipe.axes) {
            Some(earlier) => archive.table[earlier],
            None => {
                let module = permutation(dxc, source, &path, &recipe)
                    .map_err(|error| format!("shaders-hlsl/{path} as {}:\n{error}", recipe.name))?;
                archive.modules.iter().position(|other| other.code == module.code).unwrap_or_else(|| {
                    archive.modules.push(module);
                    archive.modules.len() - 1
                }) as u32
            }
        };
        done.push(recipe.axes);
        archive.table.push(index);
    }
    Ok(archive)
}

fn permutation(dxc: &Dxc, source: &Source, path: &str, recipe: &Recipe) -> Result<Module> {
    let (profile, arguments) = (recipe.profile(), recipe.arguments());
    let defines = recipe.defines().map(|(name, value)| (name, Some(value)));
    let (compiler, library) = (dxc.create_compiler()?, dxc.create_library()?);
    let text = library.create_blob_with_encoding_from_str(&source.files[path])?;
    let name = format!("shaders-hlsl/{path}");
    match compiler.compile(&text, &name, "main", profile, &arguments, Some(&mut Includes(source)), &defines) {
        Ok(compiled) => {
            let mut code = compiled.get_result()?.to_vec::<u32>();
            spirv::ignore_nan_in_min_and_max(&mut code);
            reflect::reflect(code, recipe.kind, recipe.axes)
        }
        Err((failed, _)) => Err(library.get_blob_as_string(&failed.get_error_buffer()?.into())?.into()),
    }
}
