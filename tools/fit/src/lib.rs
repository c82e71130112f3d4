//! Fits the learned parts of Upframe's upscalers. `docs/training.md` describes the method. This crate is internal.

pub mod autodiff;
pub mod clip;
pub mod error;
pub mod generation;
pub mod hlsl;
mod loss;
pub mod model;
mod optimizer;
pub mod parallel;
mod prune;
pub mod record;
pub mod scenes;
pub mod score;
pub mod spatial;
pub mod stream;
pub mod train;
pub mod weights;
