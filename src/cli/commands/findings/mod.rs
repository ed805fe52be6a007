//! The commands that find slips and mend them. Start with `check`, which lists the findings.
//! `explain` says why an entry has its findings, `repair` and `edit` try out changes to it, and
//! `propose` adds completeness constraints. `waive` and `level` say which findings count.

pub mod check;
pub mod edit;
pub mod explain;
pub mod level;
pub mod propose;
pub mod repair;
pub mod waive;
