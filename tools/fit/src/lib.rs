//! Fits the weights of Upframe's upscaler. `docs/upscaling.md` describes the method. Internal to the project.

mod autodiff;
pub mod clip;
pub mod hlsl;
pub mod model;
mod optimizer;
mod prune;
pub mod score;
mod stream;
pub mod synthetic;
pub mod train;
pub mod weights;
