//! Modules that an engine has compiled, to stand in for the embedded ones.

use crate::archive::{Kind, Module};
use crate::recipe::Recipe;
use crate::spirv::{self, capability, op};
use crate::{SHADERS, fixups, inspect};
use std::collections::BTreeMap;
use std::sync::Arc;

/// An engine's modules, by the name of their [`Recipe`].
#[derive(Clone, Debug, Default)]
pub struct Replacements(BTreeMap<String, Arc<Module>>);

/// The names that passes were released under, each with its present name. Engines may use either.
pub(crate) const RENAMED_PASSES: [(&str, &str); 5] = [
    ("flow/finish", "flow/median"),
    ("flow/shrink", "flow/downsample"),
    ("interpolate/carry_flow", "interpolate/splat_flow"),
    ("interpolate/carry_motion", "interpolate/splat_motion"),
    ("interpolate/judge", "interpolate/select"),
];

/// The modules that were released before their pass had the stage axis, each with its present name.
pub(crate) const RENAMED_MODULES: [(&str, &str); 2] = [
    ("upscale/exposure", "upscale/exposure.compute"),
    ("upscale/exposure.subgroups", "upscale/exposure.compute.subgroups"),
];

/// The passes that were released and no longer exist. An engine may still add its modules of them.
pub(crate) const REMOVED_PASSES: [&str; 2] = ["interpolate/pull", "interpolate/push"];

/// The recipe of that name, and the embedded module.
pub(crate) fn original(name: &str) -> Result<(Recipe, Module), String> {
    let name = RENAMED_MODULES.iter().find(|(released, _)| *released == name).map_or(name, |(_, present)| present);
    let pass = name.split('.').next().unwrap_or_default();
    let shader = SHADERS.iter().find(|shader| shader.name == pass || RENAMED_PASSES.contains(&(pass, shader.name)));
    let shader = shader.ok_or("there is no such pass; `upframe shaders` exports the names")?;
    let name = name.replacen(pass, shader.name, 1);
    let recipes = shader.recipes();
    let example = recipes.first().map_or(pass, |first| &first.name);
    let recipe = recipes.iter().find(|recipe| recipe.name == name);
    let recipe = recipe.ok_or_else(|| format!("there is no such permutation; one is `{example}`"))?;
    Ok((recipe.clone(), shader.module(recipe)?))
}

/// Refuses a module that was compiled as another permutation.
fn compare(module: &Module, recipe: &Recipe, original: &Module) -> Result<(), String> {
    if original.kind == Kind::Vertex {
        return Err("the vertex shader reads no input, and cannot be replaced".into());
    }
    if module.kind != original.kind {
        return Err(format!("it is a {:?} shader, but is compiled with -T {}", module.kind, recipe.profile()));
    }
    if module.group != original.group {
        return Err(format!("its groups have {:?} threads, not {:?}", module.group, original.group));
    }
    let needs = |wanted| spirv::operands_of(&module.code, op::CAPABILITY).any(|found| found[0] == wanted);
    if needs(capability::FLOAT16) && !recipe.axes.fp16 {
        return Err("it computes in FP16, but this permutation is for devices without that".into());
    }
    if needs(capability::SUBGROUP_QUAD) && !recipe.axes.subgroups {
        return Err("it has quad operations, but this permutation is for devices without them".into());
    }
    Ok(())
}

impl Replacements {
    /// Checks all that can be checked without a graph. Linking checks the rest.
    pub fn add(&mut self, name: &str, bytes: &[u8]) -> Result<(), String> {
        if name.split('.').next().is_some_and(|pass| REMOVED_PASSES.contains(&pass)) {
            return Ok(());
        }
        let checked = || {
            let (recipe, original) = original(name)?;
            let mut module = inspect::reflect(inspect::checked_words(bytes)?)?;
            fixups::apply(&mut module.code);
            compare(&module, &recipe, &original).map(|()| (recipe.name, module))
        };
        let (name, module) = checked().map_err(|problem| format!("the module `{name}` is refused: {problem}"))?;
        self.0.insert(name, Arc::new(module));
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn get(&self, name: &str) -> Option<Arc<Module>> {
        self.0.get(name).cloned()
    }
}
