//! The last step of a shown frame: its user interface, its markers and the format of the display.

mod inputs;
mod passes;

pub use inputs::{ComposeFrame, CompositorDesc, Ui, UiPair};
#[doc(hidden)]
pub use passes::{Copier, Planner, check_ui};
