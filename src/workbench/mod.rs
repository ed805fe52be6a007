//! An open project: its edits, undo, and the check that follows them in the background.
//! Knows nothing of terminals.

mod bench;
mod configurator;
mod counter;
mod recovery;
mod reload;
mod saving;
mod search;
mod sending;
mod task;

#[cfg(test)]
mod tests;

pub use bench::{Freshness, Workbench};
pub use configurator::{Completed, Configurator, Progress};
pub use counter::Counter;
pub use reload::DiskNews;
pub use saving::Destination;
pub use search::{best_matches, search};
pub use sending::{Contents, Sending};
pub use task::{Task, Wake};

pub fn today() -> jiff::civil::Date {
    jiff::ZonedDateTime::now().date()
}
