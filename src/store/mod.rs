//! Reads and saves project files, and imports and exports other formats.
//!
//! A save patches the text that was opened with the difference between the project as opened
//! and the project as it is now. Whatever was not edited is therefore never written anew.

mod diagnostic;
mod disk;
mod document;
mod encoding;
pub mod export;
mod git;
pub mod import;
mod layout;
mod load;
pub mod orders;
mod pieces;
mod rewrite;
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
pub use source::folder_of;
