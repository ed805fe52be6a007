//! Finds the reasons for the induced changes that `impact`, `timeline` and `diff` list.
//!
//! A change of parts is induced if the part's own dates and keys do not account for it, as when a
//! rule starts that rules out the option which the part needs.

use std::sync::Arc;

use crate::check::{Control, ValidVehicles};
use crate::queries::change::{PartChange, PartsDelta, Reason};
use crate::sat::SolveResult;

/// An induced change with its reason.
pub struct InducedChange {
    /// The comparison that the change belongs to.
    pub delta: Arc<PartsDelta>,
    pub change: PartChange,
    pub reason: Reason,
}

/// Finds the reason for each change, in the same order. `vehicles` must be those of a project that
/// shares its ids with the compared ones.
pub fn explain_induced_changes(
    changes: &[(Arc<PartsDelta>, PartChange)],
    vehicles: &ValidVehicles,
    control: &Control,
) -> SolveResult<Vec<InducedChange>> {
    let mut explained = Vec::new();
    // The changes of one comparison are explained together, so that its rules are prepared once.
    for group in changes.chunk_by(|(a, _), (b, _)| Arc::ptr_eq(a, b)) {
        let (delta, _) = &group[0];
        let changes: Vec<_> = group.iter().map(|(_, change)| change).collect();
        let reasons = delta.reasons(&changes, vehicles, control)?;
        for (change, reason) in changes.into_iter().zip(reasons) {
            explained.push(InducedChange {
                delta: delta.clone(),
                change: change.clone(),
                reason,
            });
        }
    }
    Ok(explained)
}
