//! Whether the caller's images suit the shaders that are about to read them, which may be the engine's.

use super::Blueprint;
use crate::error::Result;
use crate::{Error, Image, InputError, formats};
use ash::vk::{self, Handle};
use upframe_core::Texels;
use upframe_core::graph::{Life, Plan, View};
use upframe_shaders::Program;

/// The engine's descriptor set, which [`check`] has found to be the same in all images that have one.
pub(super) fn bindless_set(plan: &Plan<Image>) -> Option<vk::DescriptorSet> {
    plan.images.iter().map(|(_, image)| image.bindless_set).find(|set| !set.is_null())
}

fn check_image(name: &'static str, life: Life, image: &Image, set: Option<vk::DescriptorSet>) -> Result<()> {
    let has_stencil = formats::describe(name, image.format)?.aspects.contains(vk::ImageAspectFlags::STENCIL);
    let problem = if life == Life::Output && image.is_decoded() {
        "is written, so it cannot be packed or a stencil"
    } else if image.stencil && !has_stencil {
        "is to be read as a stencil, but its format has none"
    } else if !image.bindless_set.is_null() && Some(image.bindless_set) != set {
        "is in another descriptor set than the images before it; a frame has one"
    } else {
        return Ok(());
    };
    Err(InputError::image(name, problem).into())
}

fn check_program(blueprint: &Blueprint, program: &Program, plan: &Plan<Image>) -> Result<(), String> {
    let module = &program.name;
    let find = |view: View| {
        let (_, image) = plan.images.iter().find(|(other, _)| other.resource == view.resource)?;
        Some((blueprint.graph.resources[view.resource].name, image))
    };
    for &(view, declared) in &program.inputs {
        let Some((name, image)) = find(view) else { continue };
        if image.is_decoded() && !program.replaced {
            return Err(format!("`{name}` is packed, but `{module}` is not among the context's own shaders; add it"));
        }
        let integer = image.stencil || formats::facts(image.format).is_some_and(|it| it.texels == Texels::Integer);
        if integer != declared.integer {
            let [has, read] = [integer, declared.integer].map(|integer| if integer { "integers" } else { "floats" });
            return Err(format!("`{name}` holds {has} in {:?}, but `{module}` reads it as {read}", image.format));
        }
    }
    let mut indexed = program.indices.iter().filter_map(|&(_, view)| find(view));
    if let Some((name, _)) = indexed.find(|(_, image)| image.bindless_set.is_null()) {
        return Err(format!("`{module}` reads `{name}` by its index; give it one with `Image::bindless`"));
    }
    if program.uses_engine_set && bindless_set(plan).is_none() {
        return Err(format!("`{module}` has bindings in set 1; give the set with `Image::bindless` on any input"));
    }
    Ok(())
}

pub(super) fn check(blueprint: &Blueprint, plan: &Plan<Image>) -> Result<()> {
    for (view, image) in &plan.images {
        let resource = blueprint.graph.resources[view.resource];
        check_image(resource.name, resource.life, image, bindless_set(plan))?;
    }
    let mut programs = plan.runs.iter().filter_map(|run| blueprint.programs[run.pass.0].as_ref());
    programs.try_for_each(|program| check_program(blueprint, program, plan)).map_err(Error::Shader)
}
