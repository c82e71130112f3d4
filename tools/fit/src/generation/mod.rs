//! Trains the neural networks of frame generation. `docs/training.md` describes the method.

mod command;
mod features;
pub mod loss;
pub mod mode;
pub mod model;
pub mod probe;
pub mod record;
pub mod run;
pub mod scenes;
pub mod train;

pub use command::{Command, targets};
