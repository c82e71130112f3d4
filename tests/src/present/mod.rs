//! What the swapchain's tests and its benchmark share: a game, and a display that can be watched and upset.

pub mod display;
mod extensions;
mod game;
mod intercept;
pub mod pictures;
mod screenshot;
mod ui;

pub use game::{Game, SIZE};
pub use ui::draw_badge;
