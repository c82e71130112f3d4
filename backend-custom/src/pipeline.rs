//! A linked shader as the engine sees it.

use crate::{Binding, BindingKind, Format, Pipeline, Specialization, Stage};
use upframe_core::graph::{Access, Graph, Life, Pass, View};
use upframe_shaders::{Bound, Program, spirv};

/// Whether `pass` uses `view` in this way.
pub(crate) fn accesses(pass: &Pass, view: View, access: Access) -> bool {
    pass.uses.iter().any(|each| (each.view, each.access) == (view, access))
}

/// `formats` has the format of each of the graph's resources, but for buffers and inputs.
pub(crate) fn describe(graph: &Graph, pass: &Pass, program: &Program, formats: &[Option<Format>]) -> Option<Pipeline> {
    let binding = |&(slot, bound): &(u32, Bound)| {
        let declared = program.module.bindings.iter().find(|declared| declared.slot == slot)?;
        let kind = match bound {
            Bound::Sampler { linear } => BindingKind::Sampler { linear },
            Bound::Uniforms => BindingKind::Uniforms { bytes: program.uniform_bytes },
            Bound::Indices => return None,
            Bound::Texture(view) => {
                let spirv::ImageType { integer, multisampled } = spirv::image_type(&program.code, declared.id)?;
                let filtered = match graph.resources[view.resource].life {
                    Life::Input { filtered } => filtered,
                    _ => formats[view.resource]?.filterable(),
                };
                BindingKind::Texture { integer, filtered, multisampled }
            }
            Bound::StorageImage(view) => BindingKind::StorageImage {
                format: formats[view.resource]?,
                atomic: accesses(pass, view, Access::Modify),
            },
            Bound::StorageBuffer(view) => BindingKind::StorageBuffer { written: !accesses(pass, view, Access::Read) },
        };
        Some(Binding { name: declared.name.clone(), kind })
    };
    // Many renderers, wgpu among them, number their bindings without gaps.
    let mut code = program.code.to_vec();
    spirv::renumber_bindings(&mut code, &Vec::from_iter(program.bindings.iter().map(|(slot, _)| *slot)));
    let options = program.module.options.iter().zip(&program.options);
    Some(Pipeline {
        module: program.name.clone(),
        specializations: options.map(|(option, &value)| Specialization { name: option.name.clone(), value }).collect(),
        spirv: code.into(),
        stage: if program.draws { Stage::Fragment } else { Stage::Compute },
        group_size: [program.group[0], program.group[1], 1],
        bindings: program.bindings.iter().map(binding).collect::<Option<_>>()?,
        targets: program.targets.iter().map(|view| view.and_then(|view| formats[view.resource])).collect(),
        push_constant_bytes: program.push_bytes,
    })
}
