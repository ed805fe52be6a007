//! Puts findings, entries and proposals into words and into JSON. It decides nothing about them.

pub mod files;
pub mod json;
pub mod prose;
pub mod text;
