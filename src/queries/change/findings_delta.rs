//! The findings that come and go between two checks. The timeline has one such difference for each
//! date, and the comparison of two versions has one.

use rustc_hash::FxHashMap;

use crate::check::{FilteredFindings, Finding, ListedFinding};
use crate::model::Level;

/// The listed findings that come and go, each with just the types in which it does. Errors come
/// before warnings.
#[derive(Clone, Debug, Default)]
pub struct FindingsDelta {
    pub new: Vec<ListedFinding>,
    pub gone: Vec<ListedFinding>,
}

impl FindingsDelta {
    /// Compares two checks. A finding whose level has changed is both gone and new, since a warning
    /// that has become an error now fails a check.
    pub fn between(before: &FilteredFindings, after: &FilteredFindings) -> Self {
        Self {
            new: listed_only_in(after, before),
            gone: listed_only_in(before, after),
        }
    }

    /// Returns how many of the new findings are errors.
    pub fn new_errors(&self) -> usize {
        self.new
            .iter()
            .filter(|listed| listed.level == Level::Error)
            .count()
    }
}

/// Returns what `findings` lists and `other` does not list at the same level.
fn listed_only_in(findings: &FilteredFindings, other: &FilteredFindings) -> Vec<ListedFinding> {
    let types_in_other: FxHashMap<_, _> = other
        .listed
        .iter()
        .map(|listed| ((listed.finding.fault, listed.level), &listed.finding.types))
        .collect();
    let mut difference = Vec::new();
    for listed in &findings.listed {
        let fault = listed.finding.fault;
        let types = match types_in_other.get(&(fault, listed.level)) {
            Some(&other_types) => &listed.finding.types - other_types,
            None => listed.finding.types.clone(),
        };
        if !types.is_empty() {
            difference.push(ListedFinding {
                finding: Finding { fault, types },
                level: listed.level,
            });
        }
    }
    difference.sort_by_key(|listed| listed.level);
    difference
}
