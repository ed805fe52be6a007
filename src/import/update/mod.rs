//! Brings a project up to a later export of its sources, and keeps what the user has done to it
//! since. This is `bomproof import --update`, which `document::reimport` drives.
//!
//! An update compares three projects: the user's own, the new import, and the baseline, which is
//! what the last import read. The baseline is kept in a file, the [`record`].
//!
//! Entries are matched by their ids, but an import makes some ids up. So `relabel.rs` and then
//! `numbering.rs` first give the new import the ids that the baseline has for the same things.
//! [`merge`] then joins the two sets of changes; start reading there. It has `renumbered.rs` carry
//! the user's edits along with a row that has got another position number.

pub mod merge;
mod numbering;
pub mod record;
mod relabel;
mod renumbered;
