//! Trains the neural networks of Upframe's upscaler. `docs/training.md` describes the method. Internal to the project.

pub mod autodiff;
pub mod clip;
pub mod error;
pub mod hlsl;
mod loss;
pub mod model;
mod optimizer;
mod prune;
pub mod record;
pub mod scenes;
pub mod score;
pub mod stream;
pub mod train;
pub mod weights;
