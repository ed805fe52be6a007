//! Everything that changes the state of the UI: input from the keyboard and the mouse, and
//! background work that has finished. The event loop in `terminal.rs` calls these functions.
//!
//! Start reading at `input.rs`, which decides where a key goes. `mouse.rs` does the same for clicks
//! and the wheel, and `background.rs` has [`poll`], which takes in the results of finished tasks.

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

/// Returns the UI as it starts. Where they apply, it first asks whether to save an import that has
/// no project file yet, and whether to restore edits that were left unsaved by a crash.
pub fn start(workbench: Workbench, uses_colour: bool) -> App {
    let mut app = App::new(workbench, uses_colour);
    saving::offer_to_save_import(&mut app);
    saving::offer_abandoned_edits(&mut app);
    app
}
