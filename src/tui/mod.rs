//! The terminal UI. It presents a [`Workbench`](crate::workbench::Workbench) and holds no domain
//! logic of its own.
//!
//! Start reading at `terminal.rs`, which has the event loop, and at `app.rs`, which has the state
//! that everything else works on. Each round of the loop takes in finished background work
//! (`events`), draws the screen (`screen`) and handles input (`events` again). A key either goes to
//! the popup on top (`popups`), or is looked up in the table of commands and run (`commands`). The
//! screen has two panes: the list of the current view (`views`), and the details of its selected
//! row (`detail`). `keys` and `widgets` are the building blocks. `import_screen` is a screen of its
//! own, which comes before the workbench when sources need an answer.

mod app;
mod commands;
mod detail;
mod events;
mod import_screen;
mod keys;
mod popups;
mod screen;
mod terminal;
mod views;
mod widgets;

#[cfg(test)]
mod tests;

pub use import_screen::Outcome;
pub use terminal::Console;

// The benchmark drives the UI without a terminal.
#[cfg(feature = "benchmark")]
pub use {
    events::{handle_event, poll, start},
    screen::draw,
};
