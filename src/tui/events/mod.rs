//! Everything that makes the UI move: input from the keyboard and the mouse, and background work
//! that has finished. The event loop in `terminal.rs` calls these functions.
//!
//! Start reading at `input.rs`, which decides where a key goes. `mouse.rs` does the same for clicks
//! and the wheel, and `background.rs` has [`poll`].

mod background;
mod input;
mod mouse;

pub use background::poll;
pub use input::handle_burst;
#[cfg(any(test, feature = "benchmark"))]
pub use input::handle_event;

use super::app::App;
use super::commands::saving;
use crate::workbench::Workbench;

/// Returns the UI as it starts, with the questions about a fresh import and abandoned edits open.
pub fn start(workbench: Workbench, uses_colour: bool) -> App {
    let mut app = App::new(workbench, uses_colour);
    saving::offer_to_save_import(&mut app);
    saving::offer_abandoned_edits(&mut app);
    app
}
