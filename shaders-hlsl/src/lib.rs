//! Upframe's shaders as SPIR-V permutations with reflection data.
//!
//! This crate serves `upframe-vk`. Its items may change in any release.
#![forbid(unsafe_code)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

pub mod archive;
mod link;
pub mod spirv;
#[cfg(test)]
mod tests;

pub use link::{Bound, Program, link};

use archive::{Archive, Axes, Module};
use upframe_core::{Permutation, Precision, Preset, Stage};

/// Every pass's name, with its serialized [`Archive`].
pub static ARCHIVES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/archives.rs"));

/// One permutation of a pass such as `upscale/resolve`.
pub fn module(name: &str, permutation: Permutation) -> Result<Module, String> {
    let axes = Axes {
        preset: match permutation.preset {
            Preset::Balanced => 1,
            Preset::Performance => 2,
            _ => 0,
        },
        fp16: permutation.precision == Precision::Fp16,
        compute: permutation.stage == Stage::Compute,
        subgroups: permutation.subgroups,
    };
    let archive = ARCHIVES.iter().find(|(known, _)| *known == name).and_then(|(_, bytes)| Archive::from_bytes(bytes));
    archive.and_then(|archive| archive.module(axes).cloned()).ok_or_else(|| format!("there is no shader `{name}`"))
}
