//! Reads and saves project files, and imports and exports other formats.
//!
//! A save patches the text that was opened with the difference between the project as opened
//! and the project as it is now. Whatever was not edited is therefore never written anew.

mod commit;
mod diagnostic;
mod disk;
mod document;
mod encoding;
pub mod export;
mod git;
pub mod import;
pub mod journal;
mod layout;
mod load;
mod lock;
pub mod orders;
mod pieces;
mod reimport;
mod rewrite;
mod schema;
mod source;
mod spelling;
mod splice;
pub mod tables;
mod values;

#[cfg(test)]
mod tests;

pub use diagnostic::{Diagnostic, LoadError};
pub use disk::{SaveError, write};
pub use document::{Document, OnConflict, Saved};
pub use reimport::{ReimportError, Reimported, reimport};
pub use schema::schema;
pub use source::folder_of;
