//! What the swapchain's tests and its benchmark share: a game, and a display that can be observed and made to fail.

pub mod android;
mod census;
pub mod display;
mod extensions;
mod game;
mod gate;
pub mod native_window;
pub mod pictures;
pub mod proxy;
mod queue;
mod screenshot;
mod surface;
mod timeline;
mod ui;
mod watchdog;

pub use census::live_objects;
pub use game::{FRAME_TIME, Game, HANG, SIZE};
pub use gate::BlockedPresents;
pub use ui::draw_badge;
