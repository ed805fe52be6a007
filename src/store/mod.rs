//! Reads and saves project files.
//!
//! A save patches the text that was opened with the difference between the project as opened
//! and the project as it is now. Whatever was not edited is therefore never written anew.

mod diagnostic;
mod disk;
mod document;
mod encoding;
mod git;
mod layout;
mod load;
mod pieces;
mod rewrite;
mod source;
mod spelling;
mod splice;

#[cfg(test)]
mod tests;

pub use diagnostic::{Diagnostic, LoadError};
pub use disk::{SaveError, create};
pub use document::{Document, OnConflict, Saved};
pub use source::folder_of;
