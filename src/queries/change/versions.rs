//! Compares two versions of a project: the entries that differ, and the parts and findings that
//! come and go as a result. The `diff` command and the workbench's Changes view call it.

use std::sync::Arc;

use super::findings_delta::FindingsDelta;
use super::needed_parts::NeededParts;
use super::parts_delta::PartsDelta;
use super::rewrite::{FormulaComparer, Rewrite};
use crate::check::{Analysis, Control, FilteredFindings};
use crate::import::orders::OrderFiles;
use crate::model::{EntryId, EntryKind, Item, Key, Project};
use crate::queries::orders::OrdersDelta;
use crate::sat::SolveResult;

/// How many changed entries share their solvers. A solver's earlier questions affect the vehicle that
/// it finds, so the batches are fixed, and do not depend on which thread is free.
const ENTRIES_PER_BATCH: usize = 20;

/// All that differs between two versions, both checked on the same date.
#[derive(Clone, Debug)]
pub struct Comparison {
    pub entries: Vec<EntryChange>,
    /// This also holds the two projects.
    pub parts: Arc<PartsDelta>,
    pub findings: FindingsDelta,
    /// This is false if the new version has no valid vehicle. The lack of new errors then proves
    /// nothing.
    pub has_vehicles: bool,
    /// What the new version does to the orders, if any were given.
    pub orders: Option<OrdersDelta>,
}

/// One entry that differs between the two versions.
#[derive(Clone, Debug)]
pub struct EntryChange {
    pub id: EntryId,
    pub kind: ChangeKind,
    /// This is set if the entry has a formula in both versions, and that has changed.
    pub rewrite: Option<Rewrite>,
}

/// What has happened to an entry from the old version to the new one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ChangeKind {
    Added,
    Removed,
    /// The values under these keys differ.
    Changed(Vec<Key>),
}

impl ChangeKind {
    /// Returns the entries in which two versions differ. The order of entries is not compared.
    pub fn of_all(old: &Project, new: &Project) -> Vec<(EntryId, Self)> {
        let mut changes = Vec::new();
        for &kind in EntryKind::ALL {
            for id in new.ids(kind) {
                if old.shares(new, id) {
                    continue;
                }
                if !old.contains(id) {
                    changes.push((id, Self::Added));
                    continue;
                }
                let keys: Vec<_> = Item::keys(kind)
                    .filter(|&key| key_differs(old, new, id, key))
                    .collect();
                if !keys.is_empty() {
                    changes.push((id, Self::Changed(keys)));
                }
            }
            for id in old.ids(kind) {
                if !new.contains(id) {
                    changes.push((id, Self::Removed));
                }
            }
        }
        changes
    }

    /// Returns whether the formula is among the changed keys, for an entry of this kind.
    fn changes_formula(&self, kind: EntryKind) -> bool {
        match self {
            Self::Changed(keys) => kind.formula_key().is_some_and(|key| keys.contains(&key)),
            Self::Added | Self::Removed => false,
        }
    }
}

fn key_differs(old: &Project, new: &Project, id: EntryId, key: Key) -> bool {
    if old.value(id, key) != new.value(id, key) {
        return true;
    }
    // The same text can mean something else in another notation.
    Some(key) == id.kind().formula_key()
        && old.notation_of(id) != new.notation_of(id)
        && old.formula_of(id) != new.formula_of(id)
}

impl Comparison {
    /// Compares an old version with the project that `new` has checked. The same entry must have
    /// the same id in both: either the new one stems from the old by edits, or it was aligned with
    /// the old by `model::align`.
    pub fn since(
        old: &Project,
        new: &Analysis,
        orders: Option<&OrderFiles>,
        control: &Control,
    ) -> SolveResult<Self> {
        let old = old.padded_like(new.project());
        let old = &Analysis::run(&old, new.settings(), Some(new), control)?;
        let entries = entry_changes(old, new, control)?;
        let parts_before = NeededParts::of(old.vehicles.clone(), None, control)?;
        let parts_after = NeededParts::of(new.vehicles.clone(), Some(&parts_before), control)?;
        let orders = orders
            .map(|files| OrdersDelta::between(files, [&old.vehicles, &new.vehicles], control));
        Ok(Self {
            orders: orders.transpose()?,
            entries,
            parts: parts_before.delta_to(&parts_after, control)?,
            findings: FindingsDelta::between(
                &FilteredFindings::unnarrowed(old),
                &FilteredFindings::unnarrowed(new),
            ),
            has_vehicles: !new.vehicles.live_types().is_empty(),
        })
    }
}

/// Lists the entries that differ, and works out what each changed formula means.
fn entry_changes(
    old: &Analysis,
    new: &Analysis,
    control: &Control,
) -> SolveResult<Vec<EntryChange>> {
    let changes = ChangeKind::of_all(old.project(), new.project());
    let batches: Vec<_> = changes.chunks(ENTRIES_PER_BATCH).collect();
    let compared = control.spread(
        &batches,
        || (),
        |(), batch| {
            // A batch starts its solvers only when it meets a changed formula.
            let mut comparer = None;
            let mut entries = Vec::new();
            for (id, change) in *batch {
                let rewrite = if change.changes_formula(id.kind()) {
                    comparer
                        .get_or_insert_with(|| FormulaComparer::new(old, new, control))
                        .compare(*id)?
                } else {
                    None
                };
                entries.push(EntryChange {
                    id: *id,
                    kind: change.clone(),
                    rewrite,
                });
            }
            Ok(entries)
        },
    )?;
    Ok(compared.into_iter().flatten().collect())
}
