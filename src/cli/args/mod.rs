//! The flags that several commands share, each with the step that turns it into the library's
//! terms.
//!
//! A command includes these structs with `#[command(flatten)]`. The doc comments of their fields
//! are the text of `--help`. Start with `reporting`, which nearly every command has, and which
//! holds `settings`. `source` opens the input, and `destination` writes a report file. `narrowing`
//! picks vehicles, `entry` names one entry, and `induced` says how much is told of a change of
//! parts. `values` reads the values of single flags.

pub mod destination;
pub mod entry;
pub mod induced;
pub mod narrowing;
pub mod orders;
pub mod reporting;
pub mod settings;
pub mod source;
pub mod values;
