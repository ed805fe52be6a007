//! Reads and saves project files, and imports and exports other formats.
//!
//! A save patches the text that was opened with the difference between the project as opened
//! and the project as it is now. Whatever was not edited is therefore never written anew.

mod diagnostic;
mod disk;
mod encoding;
mod git;
pub mod journal;
mod json_schema;
mod read;
mod source;
mod write;

#[cfg(test)]
mod tests;

pub use diagnostic::{Diagnostic, Excerpt, LoadError};
pub use disk::atomic::{SaveError, Staged, keep_aside, write};
pub use disk::commit::{fingerprint, finish, replace_all};
pub use disk::lock::for_saving;
pub use encoding::TextEncoding;
pub use json_schema::schema;
pub use read::load::{FORMAT, IMPORT_FLAGS, load};
pub use source::{SourceFile, folder_of, read_all, read_file};
pub use write::rewrite::rewrite;
pub use write::spelling::Spelling;
