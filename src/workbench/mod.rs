//! An open project with its edits, its undo history, and the check that follows each edit in the
//! background. The terminal UI presents it, but nothing here knows of terminals.
//!
//! Start reading at [`Workbench`] in `open_project.rs`. All slow work is a [`Task`]: it runs on a
//! thread of its own and wakes the UI when it ends, and the UI then polls for the result. The other
//! files each add one service: saving, reloading files that have changed on disk, recovering
//! unsaved edits after a crash, exporting, releasing, searching, configuring one vehicle and
//! counting vehicles.

mod configurator;
mod counts;
mod export;
mod file_watcher;
mod import_draft;
mod open_project;
mod orders;
mod orders_hit;
mod recovery;
mod release;
mod reload;
mod saving;
mod search;
mod task;
mod type_options;

#[cfg(test)]
mod tests;

pub use configurator::{CompletedVehicle, Configurator, ConfiguratorUpdate};
pub use counts::{BackgroundCounts, FindingsToCount};
pub use export::{ExportContents, ExportRequest, ExportResult, start_export};
pub use import_draft::ImportDraft;
pub use open_project::{CheckStatus, Workbench};
pub use orders::ProjectOrders;
pub use orders_hit::BackgroundOrdersHit;
pub use release::{BackgroundRelease, ReleaseStatus, ReleaseStep};
pub use reload::ReloadOutcome;
pub use saving::SaveDestination;
pub use search::{best_matches, search};
pub use task::{Task, Wake};
pub use type_options::TypeOptions;
