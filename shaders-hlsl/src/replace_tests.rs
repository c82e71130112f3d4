//! What is accepted in place of an embedded module.

use crate::archive::Module;
use crate::prebuilt_tests::modules;
use crate::replace::{RENAMED_MODULES, RENAMED_PASSES, original};
use crate::spirv::{self, bytes, capability, decoration, op};
use crate::tests::{COMPUTE, OUTPUTS, upscaler};
use crate::{Replacements, SHADERS, inspect, link_with};

const RESOLVE: &str = "upscale/resolve.quality.fp32.compute";

/// The SPIR-V file of an embedded module.
fn file(name: &str) -> Vec<u8> {
    bytes(&original(name).unwrap().1.code)
}

/// Adds a file as `name`, and links the upscaler with it.
fn linked(name: &str, file: &[u8]) -> Result<(), String> {
    let mut replacements = Replacements::default();
    replacements.add(name, file)?;
    link_with(&replacements, &mut upscaler(COMPUTE, true), COMPUTE, OUTPUTS).map(drop)
}

/// The file of [`RESOLVE`], with one operand changed in each instruction of this opcode for which `new` gives a value.
fn edited(opcode: u32, operand: usize, new: impl Fn(&[u32]) -> Option<u32>) -> Vec<u8> {
    let old = spirv::words(&file(RESOLVE));
    let mut code = old.clone();
    for (_, operands) in spirv::instructions(&old).filter(|(found, _)| *found == opcode) {
        if let Some(value) = new(&old[operands.clone()]) {
            code[operands.start + operand] = value;
        }
    }
    bytes(&code)
}

#[test]
fn reflection_at_run_time_agrees_with_spirv_reflect() {
    for shader in SHADERS {
        for recipe in shader.recipes() {
            let module = shader.module(&recipe).unwrap();
            let found = inspect::checked_words(&bytes(&module.code)).and_then(inspect::reflect).unwrap();
            assert_eq!(Module { code: Vec::new(), ..found }, Module { code: Vec::new(), ..module }, "{}", recipe.name);
        }
    }
}

#[test]
fn a_module_that_does_not_fit_is_refused_with_the_cause() {
    let good = file(RESOLVE);
    linked(RESOLVE, &good).unwrap();
    let rename = |from: &str, opcode, at| edited(opcode, at, |it| (spirv::text(&it[at..]) == from).then(|| it[at] + 1));
    let decorate = |which, value| edited(op::DECORATE, 2, |it| (it[1] == which).then_some(value));
    for (name, file, expected) in [
        ("upscale/resolv", good.clone(), "no such pass"),
        ("upscale/resolve", good.clone(), "one is `upscale/resolve.quality.fp32.fragment`"),
        ("common/fullscreen", file("common/fullscreen"), "cannot be replaced"),
        (RESOLVE, b"DXBC....".to_vec(), "not SPIR-V"),
        (RESOLVE, Vec::new(), "not SPIR-V"),
        (RESOLVE, good[..good.len() - 4].to_vec(), "cut short"),
        (RESOLVE, file("upscale/resolve.quality.fp32.fragment"), "-T cs_6_2"),
        (RESOLVE, file("upscale/resolve.quality.fp16.compute"), "computes in FP16"),
        (RESOLVE, file("interpolate/cut"), "threads"),
        ("upscale/exposure", file("upscale/exposure.subgroups"), "quad operations"),
        (RESOLVE, file("upscale/analyse.quality.fp32.compute"), "does not fit the pass `resolve`"),
        (RESOLVE, rename("main", op::ENTRY_POINT, 2), "not `main`"),
        (RESOLVE, rename("filtered", op::NAME, 1), "nothing is bound to `giltered`"),
        (RESOLVE, rename("history_loss", op::MEMBER_NAME, 2), "in HLSL but"),
        (RESOLVE, decorate(decoration::DESCRIPTOR_SET, 2), "go into set 1"),
        (RESOLVE, decorate(decoration::BINDING, 0), "the same binding number"),
    ] {
        let message = linked(name, &file).unwrap_err();
        assert!(message.contains(expected) && message.contains(name), "{message}");
    }
}

#[test]
fn a_pass_is_replaced_under_its_released_name_too() {
    for (released, present) in RENAMED_PASSES {
        let shader = SHADERS.iter().find(|shader| shader.name == present).unwrap();
        let name = &shader.recipes()[0].name;
        let mut replacements = Replacements::default();
        replacements.add(&name.replace(present, released), &file(name)).unwrap();
        assert!(replacements.get(name).is_some(), "{name}");
    }
    for (released, present) in RENAMED_MODULES {
        let mut replacements = Replacements::default();
        replacements.add(released, &file(present)).unwrap();
        assert!(replacements.get(present).is_some(), "{present}");
    }
}

#[test]
fn a_module_of_a_removed_pass_is_ignored() {
    let mut replacements = Replacements::default();
    replacements.add("interpolate/pull.fragment", &file(RESOLVE)).unwrap();
    replacements.add("interpolate/push.compute", &file(RESOLVE)).unwrap();
    assert!(replacements.is_empty());
    assert!(replacements.add("interpolate/pulled.compute", &file(RESOLVE)).is_err());
}

#[test]
fn min_and_max_of_a_replacement_ignore_nan() {
    const F_MAX: u32 = 40;
    const N_MAX: u32 = 80;
    let plain = edited(op::EXT_INST, 3, |call| (call[3] == N_MAX).then_some(F_MAX));
    assert_ne!(plain, file(RESOLVE));
    let mut replacements = Replacements::default();
    replacements.add(RESOLVE, &plain).unwrap();
    assert!(bytes(&replacements.get(RESOLVE).unwrap().code) == file(RESOLVE));
}

/// DXC 1.9 could not be run, so this adds to a module what its source and its tests say that it emits.
#[test]
fn derivative_groups_are_removed_unless_a_derivative_is_taken() {
    const DPDX: u32 = 207;
    let (recipe, module) = modules().find(|(recipe, _)| recipe.axes.subgroups && recipe.axes.compute).unwrap();
    let forms = [(0, &b"SPV_NV_compute_shader_derivatives\0\0\0"[..]), (1, b"SPV_KHR_compute_shader_derivatives\0\0")];
    for (form, extension) in forms {
        let mut code = module.code[..spirv::HEADER_WORDS].to_vec();
        let mut previous = 0;
        for (opcode, range) in spirv::instructions(&module.code) {
            if previous == op::CAPABILITY && opcode != op::CAPABILITY {
                spirv::push(&mut code, op::CAPABILITY, &[capability::DERIVATIVE_GROUPS[form]]);
                spirv::push(&mut code, op::EXTENSION, &spirv::words(extension));
            }
            spirv::push(&mut code, opcode, &module.code[range.clone()]);
            if opcode == op::EXECUTION_MODE {
                spirv::push(&mut code, opcode, &[module.code[range.start], spirv::DERIVATIVE_GROUP_MODES[form]]);
            }
            previous = opcode;
        }
        let added = |code: &[u32]| {
            let mut replacements = Replacements::default();
            replacements.add(&recipe.name, &bytes(code)).unwrap();
            replacements.get(&recipe.name).unwrap().code.clone()
        };
        assert!(added(&code) == module.code);

        let end = code.len() - 1;
        code.splice(end..end, [4 << 16 | DPDX, 0, 0, 0]);
        assert!(added(&code) == code);
    }
}

#[test]
fn the_reads_of_a_relaxed_texture_of_a_replacement_are_relaxed() {
    const FILL: &str = "checkerboard/fill_layers.fp16.fragment";
    let module = original(FILL).unwrap().1;
    let mut as_compiled = module.code.clone();
    let is_texture = |id| module.bindings.iter().any(|binding| binding.id == id);
    spirv::rewrite(&mut as_compiled, |opcode, it| {
        *opcode != op::DECORATE || it[1] != decoration::RELAXED_PRECISION || is_texture(it[0])
    });
    assert!(as_compiled.len() < module.code.len());
    let mut replacements = Replacements::default();
    replacements.add(FILL, &bytes(&as_compiled)).unwrap();
    assert!(replacements.get(FILL).unwrap().code == module.code);
}

#[test]
fn no_damage_causes_a_panic() {
    const FINISH: &str = "upscale/finish.fp32.compute";
    let code = spirv::words(&file(FINISH));
    let declarations = spirv::instructions(&code).take_while(|(opcode, _)| *opcode != op::LOAD);
    let mut refused = 0;
    let mut accepted = 0;
    for (index, (opcode, operands)) in declarations.enumerate() {
        let mut shortened = code.clone();
        let mut garbled = code.clone();
        let kept = index % operands.len().max(1);
        shortened[operands.start - 1] = (kept as u32 + 1) << 16 | opcode;
        shortened.drain(operands.start + kept..operands.end);
        garbled[operands.start + kept] = [0, u32::MAX][index % 2];
        for damaged in [shortened, garbled] {
            *if linked(FINISH, &bytes(&damaged)).is_ok() { &mut accepted } else { &mut refused } += 1;
        }
    }
    assert!(refused > 100 && accepted > 0, "{refused}, {accepted}");
}
