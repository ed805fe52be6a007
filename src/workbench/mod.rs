//! An open project: its edits, undo, and the check that follows them in the background.
//! Knows nothing of terminals.

mod configurator;
mod counter;
mod export;
mod open_project;
mod recovery;
mod reload;
mod saving;
mod search;
mod task;

#[cfg(test)]
mod tests;

pub use configurator::{Completed, Configurator, Progress};
pub use counter::Counter;
pub use export::{Contents, Sending};
pub use open_project::{Freshness, Workbench};
pub use reload::DiskNews;
pub use saving::Destination;
pub use search::{best_matches, search};
pub use task::Task;

pub fn today() -> jiff::civil::Date {
    jiff::ZonedDateTime::now().date()
}
