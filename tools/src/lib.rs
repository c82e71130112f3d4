//! The library half of the `upframe` program: captures, images, metrics and a headless device.
//!
//! It is internal to the project, shared by the program, the samples and the tests. It makes no promise of
//! stability: engines depend on `upframe-vk`, and scripts on the command line and the capture format.

pub mod capture;
pub mod checkerboard;
mod error;
pub mod gpu;
pub mod images;
pub mod metrics;
mod outputs;
mod picture;
pub mod window;

pub use error::{Error, Result};
pub use outputs::Outputs;
pub use picture::Picture;
