//! What every embedded module keeps to, for the sake of phones' compilers.

use crate::archive::Module;
use crate::recipe::Recipe;
use crate::spirv::{self, op};
use crate::tests::{COMPUTE, upscaler};
use crate::{SHADERS, fixups, link, spirv_tools};
use std::collections::BTreeSet;
use upframe_core::Precision;
use upframe_core::internal::Permutation;
use upframe_core::internal::graph::Format;

/// The textures whose reads may have 16 bits in FP16 permutations, by effect: colours, masks and features.
const RELAXED: [(&str, &[&str]); 5] = [
    ("checkerboard/", &["color", "second_color", "history", "merged"]),
    ("flow/", &["lumas"]),
    ("interpolate/", &["previous", "current", "latents", "lumas", "evidence"]),
    ("spatial/", &["color"]),
    (
        "upscale/",
        &[
            "color",
            "opaque",
            "reactive",
            "composition",
            "derived_reactive",
            "block_params",
            "pixel_params",
            "filtered",
            "resolved",
            "resolved_alpha",
        ],
    ),
];

/// Every permutation of every pass.
pub fn modules() -> impl Iterator<Item = (Recipe, Module)> {
    let of_shader = |shader: &'static crate::Shader| {
        shader.recipes().into_iter().map(|recipe| (recipe.clone(), shader.module(&recipe).unwrap()))
    };
    SHADERS.iter().flat_map(of_shader)
}

#[test]
fn only_colours_masks_and_features_are_relaxed_and_only_in_fp16() {
    let mut found = BTreeSet::new();
    for (recipe, module) in modules() {
        let mut relaxed = fixups::relaxed(&module.code);
        let textures = Vec::from_iter(module.bindings.iter().filter(|binding| relaxed.contains(&binding.id)));
        assert!(recipe.axes.fp16 || relaxed.is_empty(), "{}", recipe.name);
        let effect = &recipe.name[..=recipe.name.find('/').unwrap()];
        found.extend(textures.iter().map(|texture| (effect.to_owned(), texture.name.clone())));

        // A texture and all its reads are decorated, each once, and nothing else is.
        let mut expected = Vec::from_iter(textures.iter().map(|texture| texture.id));
        for texture in textures {
            let reads = fixups::reads_of(&module.code, &[texture.id]);
            let loads = spirv::operands_of(&module.code, op::LOAD).filter(|load| load[2] == texture.id);
            assert!(reads.len() >= loads.count().max(1), "`{}` of {}", texture.name, recipe.name);
            expected.extend(reads);
        }
        relaxed.sort();
        expected.sort();
        assert_eq!(relaxed, expected, "{}", recipe.name);
    }
    let listed =
        RELAXED.iter().flat_map(|&(effect, names)| names.iter().map(move |&name| (effect.into(), name.into())));
    assert_eq!(found, listed.collect());
}

#[test]
fn the_callers_images_are_read_exactly_for_an_output_that_holds_more_than_halves() {
    let permutation = Permutation { precision: Precision::Fp16, ..COMPUTE };
    for (format, exact) in
        [(Format::Rgba16F, false), (Format::Rgb10A2, false), (Format::Rgba16, true), (Format::Rgba32F, true)]
    {
        let mut graph = upscaler(permutation, true);
        graph.output_formats.fill(format.info());
        let mut colors = 0;
        for program in link(&mut graph, permutation, &[Some(format)]).unwrap().into_iter().flatten() {
            let declared = fixups::relaxed(&program.module.code);
            let relaxed = fixups::relaxed(&program.code);
            for color in program.module.bindings.iter().filter(|it| it.name == "color" && declared.contains(&it.id)) {
                let mut ids = fixups::reads_of(&program.code, &[color.id]).into_iter().chain([color.id]);
                assert!(ids.all(|id| relaxed.contains(&id) != exact), "{format:?} in {}", program.name);
                colors += 1;
            }
        }
        assert!(colors >= 3, "{colors}");
    }
}

/// A phone's compiler may leave such a loop rolled, and put such an array into memory.
#[test]
fn no_loop_is_rolled_and_no_local_array_has_a_run_time_index() {
    const PRIVATE: u32 = 6;
    const FUNCTION: u32 = 7;
    let mut faults = Vec::new();
    for (recipe, Module { code, .. }) in modules() {
        if spirv::operands_of(&code, op::LOOP_MERGE).next().is_some() {
            faults.push(format!("{} has a loop; DXC unrolls none with `continue` or a run-time bound", recipe.name));
        }
        let pointers = spirv::operands_of(&code, op::TYPE_POINTER).filter(|it| matches!(it[1], PRIVATE | FUNCTION));
        let local = Vec::from_iter(pointers.map(|pointer| pointer[0]));
        let constants = Vec::from_iter(spirv::operands_of(&code, op::CONSTANT).map(|constant| constant[1]));
        let mut chains =
            [op::ACCESS_CHAIN, op::IN_BOUNDS_ACCESS_CHAIN].into_iter().flat_map(|it| spirv::operands_of(&code, it));
        if chains.any(|chain| local.contains(&chain[0]) && chain[3..].iter().any(|index| !constants.contains(index))) {
            faults.push(format!("{} indexes a local array at run time", recipe.name));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn no_module_has_a_half_fma_and_one_that_has_is_told_the_cause() {
    modules().for_each(|(recipe, module)| assert_eq!(spirv::check_fma(&module.code), Ok(()), "{}", recipe.name));
    for (bits, kind, refused) in [(16, "%scalar", true), (16, "%vector", true), (32, "%vector", false)] {
        let code = spirv_tools::assemble(&format!(
            "%glsl = OpExtInstImport \"GLSL.std.450\"
             %scalar = OpTypeFloat {bits}
             %vector = OpTypeVector %scalar 3
             %x = OpUndef {kind}
             %y = OpExtInst {kind} %glsl Fma %x %x %x"
        ));
        assert_eq!(spirv::check_fma(&code).is_err_and(|message| message.contains("1.8.2407")), refused);
    }
}
