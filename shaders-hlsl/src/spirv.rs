//! The few reads and edits of SPIR-V that save compiling more permutations. The build script includes this file too.
//!
//! The numbers are those of the SPIR-V specification. They stand here so that users' builds need no crate for them.

use super::archive::{Binding, Kind, Member, Module, Named};
use std::ops::Range;

pub mod op;

pub mod decoration {
    pub const RELAXED_PRECISION: u32 = 0;
    pub const SPEC_ID: u32 = 1;
    pub const BUFFER_BLOCK: u32 = 3;
    pub const ARRAY_STRIDE: u32 = 6;
    pub const LOCATION: u32 = 30;
    pub const BINDING: u32 = 33;
    pub const DESCRIPTOR_SET: u32 = 34;
    pub const OFFSET: u32 = 35;
}

pub mod capability {
    pub const SHADER: u32 = 1;
    pub const FLOAT16: u32 = 9;
    pub const EXTENDED_FORMATS: u32 = 49;
    pub const IMAGE_QUERY: u32 = 50;
    pub const WRITE_WITHOUT_FORMAT: u32 = 56;
    pub const SUBGROUP_BASIC: u32 = 61;
    pub const SUBGROUP_QUAD: u32 = 68;
    /// ComputeDerivativeGroupQuads and ComputeDerivativeGroupLinear.
    pub const DERIVATIVE_GROUPS: [u32; 2] = [5288, 5350];
}

/// `pixel_pass.hlsli` numbers the constants that name its targets from here.
const FIRST_TARGET_CONSTANT: u32 = 100;
pub const HEADER_WORDS: usize = 5;
/// The execution mode that gives the size of a compute group.
pub const LOCAL_SIZE: u32 = 17;
/// The execution modes DerivativeGroupQuads and DerivativeGroupLinear.
pub const DERIVATIVE_GROUP_MODES: [u32; 2] = [5289, 5290];

/// The words of a SPIR-V file.
pub fn words(bytes: &[u8]) -> Vec<u32> {
    bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect()
}

/// The SPIR-V file of some words.
pub fn bytes(code: &[u32]) -> Vec<u8> {
    code.iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// Each instruction's opcode, and where its operands lie.
pub fn instructions(code: &[u32]) -> impl Iterator<Item = (u32, Range<usize>)> {
    let starting_at = |at: usize| code.get(at).map(|word| (word & 0xffff, at + 1..at + (word >> 16).max(1) as usize));
    std::iter::successors(starting_at(HEADER_WORDS), move |(_, operands)| starting_at(operands.end))
}

pub fn operands_of(code: &[u32], opcode: u32) -> impl Iterator<Item = &[u32]> {
    instructions(code).filter(move |(found, _)| *found == opcode).map(|(_, range)| &code[range])
}

/// Appends an instruction.
pub fn push(code: &mut Vec<u32>, opcode: u32, operands: &[u32]) {
    code.push((operands.len() as u32 + 1) << 16 | opcode);
    code.extend(operands);
}

/// Lets `edit` change each instruction's opcode and operands, and keeps those for which it returns true.
pub fn rewrite(code: &mut Vec<u32>, mut edit: impl FnMut(&mut u32, &mut Vec<u32>) -> bool) {
    let mut result = code[..HEADER_WORDS].to_vec();
    for (mut opcode, range) in instructions(code) {
        let mut operands = code[range].to_vec();
        if edit(&mut opcode, &mut operands) {
            push(&mut result, opcode, &operands);
        }
    }
    *code = result;
}

/// The type of what a variable holds.
fn type_of(code: &[u32], variable: u32) -> Option<u32> {
    let pointer = operands_of(code, op::VARIABLE).find(|found| found[1] == variable)?[0];
    Some(operands_of(code, op::TYPE_POINTER).find(|found| found[0] == pointer)?[2])
}

/// The kind of image that a shader declares.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ImageType {
    pub integer: bool,
    pub multisampled: bool,
}

pub fn image_type(code: &[u32], variable: u32) -> Option<ImageType> {
    let id = type_of(code, variable)?;
    let image = operands_of(code, op::TYPE_IMAGE).find(|found| found[0] == id)?;
    let integer = operands_of(code, op::TYPE_INT).any(|found| found[0] == image[1]);
    Some(ImageType { integer, multisampled: image[5] == 1 })
}

/// The string that starts these operands.
pub fn text(words: &[u32]) -> String {
    words.iter().flat_map(|word| word.to_le_bytes()).take_while(|&byte| byte != 0).map(char::from).collect()
}

/// The name, the id and the number of each specialization constant.
pub fn specialization_constants(code: &[u32]) -> Vec<(String, u32, u32)> {
    let name = |id| text(operands_of(code, op::NAME).find(|name| name[0] == id).map_or(&[], |name| &name[1..]));
    let decorations = operands_of(code, op::DECORATE).filter(|found| found[1] == decoration::SPEC_ID);
    decorations.map(|decoration| (name(decoration[0]), decoration[0], decoration[2])).collect()
}

/// Adds options, targets and group size to the rest of a module's reflection. `outputs` has the location and the id of
/// each fragment output.
pub fn module(
    code: Vec<u32>,
    kind: Kind,
    bindings: Vec<Binding>,
    push: Vec<Member>,
    mut outputs: Vec<(u32, u32)>,
) -> Result<Module, String> {
    outputs.sort();
    if !outputs.iter().map(|(location, _)| *location).eq(0..outputs.len() as u32) || outputs.len() > 4 {
        return Err("TARGETS are numbered from 0 without a gap, up to 3".into());
    }
    let constants = specialization_constants(&code);
    let mut targets = Vec::new();
    for (location, id) in outputs {
        // An output loses its name in SPIR-V, so pixel_pass.hlsli declares a constant that bears it.
        let marker = constants.iter().find(|(_, _, number)| *number == FIRST_TARGET_CONSTANT + location);
        let name = marker.and_then(|(name, ..)| name.strip_prefix("writes_")).ok_or("an output is not in TARGETS")?;
        targets.push(Named { name: name.into(), id });
    }
    let options = constants.into_iter().filter(|(name, ..)| !name.starts_with("writes_"));
    let options = options.map(|(name, id, _)| Named { name, id }).collect();
    let local_size = operands_of(&code, op::EXECUTION_MODE).find(|mode| mode[1] == LOCAL_SIZE);
    let group = local_size.map_or(vec![1; 3], |mode| mode[2..5].to_vec());
    Ok(Module { kind, group, bindings, push, options, targets, code })
}

/// Refuses a fused multiply-add of halves: the workaround `no_half_fma` of `core/src/workarounds.rs`.
pub fn check_fma(code: &[u32]) -> Result<(), String> {
    // Its number in GLSL.std.450.
    const FMA: u32 = 50;
    let half = operands_of(code, op::TYPE_FLOAT).find(|float| float[1] == 16).map(|float| float[0]);
    let vectors = operands_of(code, op::TYPE_VECTOR).filter(|vector| Some(vector[1]) == half);
    let halves: Vec<_> = vectors.map(|vector| vector[0]).chain(half).collect();
    if operands_of(code, op::EXT_INST).any(|call| call[3] == FMA && halves.contains(&call[0])) {
        return Err(
            "it has a half-precision Fma, which Adreno's compiler runs in FP32, with conversions. DXC 1.7.2207 \
                    to 1.8.2405 make one of every `a * b + c`, so use 1.8.2407 or later. `mad` makes one too, \
                    so write that out for `real` values"
                .into(),
        );
    }
    Ok(())
}

/// Removes a fragment output or a storage image that is only written. Drivers then drop what computed its value.
pub fn remove_target(code: &mut Vec<u32>, variable: u32) {
    let loads = operands_of(code, op::LOAD).filter(|load| load[2] == variable);
    let dead: Vec<_> = loads.map(|load| load[1]).chain([variable]).collect();
    rewrite(code, |opcode, operands| match *opcode {
        op::NAME | op::DECORATE | op::DECORATE_STRING | op::STORE | op::IMAGE_WRITE => !dead.contains(&operands[0]),
        op::VARIABLE | op::LOAD => !dead.contains(&operands[1]),
        op::ENTRY_POINT => {
            // The interface follows the model, the function and the two words of "main".
            let interface = operands.split_off(4);
            operands.extend(interface.into_iter().filter(|&id| id != variable));
            true
        }
        _ => true,
    });
}

/// Gives the binding `slots[n]` of set 0 the number `n`.
pub fn renumber_bindings(code: &mut Vec<u32>, slots: &[u32]) {
    rewrite(code, |opcode, operands| {
        if let (op::DECORATE, [_, decoration::BINDING, slot]) = (*opcode, operands.as_mut_slice()) {
            *slot = slots.iter().position(|other| other == slot).map_or(*slot, |number| number as u32);
        }
        true
    });
}

/// Changes the format of a storage image, and of any other that was declared with the same one.
pub fn set_storage_format(code: &mut Vec<u32>, variable: u32, format: u32) {
    let image = type_of(code, variable);
    rewrite(code, |opcode, operands| {
        if *opcode == op::TYPE_IMAGE && Some(operands[0]) == image {
            // No two types may be equal, so the depth operand changes too. Vulkan ignores it, and DXC sets it to 2.
            operands[3] = 0;
            operands[7] = format;
        }
        true
    });
    let needed = match format {
        0 => capability::WRITE_WITHOUT_FORMAT,
        // Every device has these formats: the float, signed and unsigned ones that are RGBA or R32.
        1..=5 | 21..=24 | 30..=33 => return,
        _ => capability::EXTENDED_FORMATS,
    };
    if operands_of(code, op::CAPABILITY).all(|found| found[0] != needed) {
        code.splice(HEADER_WORDS..HEADER_WORDS, [2 << 16 | op::CAPABILITY, needed]);
    }
}
