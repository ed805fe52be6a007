//! Two versions of a project side by side.

use std::sync::Arc;

use super::parts::{NeededParts, PartsDelta};
use super::timeline::FindingsDelta;
use crate::check::{
    Analysis, Control, FilteredFindings, Literal, Reasoner, ValidVehicles, Vehicle,
};
use crate::formula::Formula;
use crate::model::{EntryId, EntryKind, Item, Key, Project};
use crate::sat::{Inputs, SolveResult};

#[derive(Clone, Debug)]
pub struct Comparison {
    pub entries: Vec<EntryChange>,
    /// It has the two projects.
    pub parts: Arc<PartsDelta>,
    pub findings: FindingsDelta,
    /// Whether the new version has any. Without one, the lack of new errors proves nothing.
    pub has_vehicles: bool,
}

#[derive(Clone, Debug)]
pub struct EntryChange {
    pub id: EntryId,
    pub fate: ChangeKind,
    pub rewrite: Option<Rewrite>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ChangeKind {
    Added,
    Removed,
    Changed(Vec<Key>),
}

/// How a new formula stands to the old one, on valid vehicles.
#[derive(Clone, Debug)]
pub struct Rewrite {
    /// A vehicle of the new version that meets only the new formula.
    pub gained: Option<Sample>,
    /// A vehicle of the old version that meets only the old formula.
    pub lost: Option<Sample>,
    /// Whether they agree whatever the rules are.
    pub is_tautology: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equivalent,
    Wider,
    Narrower,
    Different,
}

#[derive(Clone, Debug)]
pub struct Sample {
    pub vehicle: Vehicle,
    /// The few options that make the formulas differ.
    pub deciding_options: Vec<Literal>,
}

impl Rewrite {
    /// `None` unless both versions have a formula.
    fn of(
        id: EntryId,
        [old, new]: [&Analysis; 2],
        [of_old, of_new]: &mut [Reasoner; 2],
        control: &Control,
    ) -> SolveResult<Option<Self>> {
        let [Some(before), Some(now)] = [old, new].map(|side| side.project().formula_of(id)) else {
            return Ok(None);
        };
        let mut plain = Reasoner::without_rules(
            new.project(),
            new.settings(),
            Inputs::of(new.project()),
            &control.stop,
        );
        let [a, b] = [before, now].map(|formula| plain.circuit().formula(formula));
        let differ = plain.circuit().differ(a, b);
        Ok(Some(Self {
            gained: sample(&new.vehicles, of_new, id, [now, before])?,
            lost: sample(&old.vehicles, of_old, id, [before, now])?,
            is_tautology: !plain.possible(&[differ])?,
        }))
    }

    pub fn relation(&self) -> Relation {
        match (&self.gained, &self.lost) {
            (None, None) => Relation::Equivalent,
            (Some(_), None) => Relation::Wider,
            (None, Some(_)) => Relation::Narrower,
            (Some(_), Some(_)) => Relation::Different,
        }
    }
}

impl Relation {
    pub fn name(self) -> &'static str {
        match self {
            Self::Equivalent => "equivalent",
            Self::Wider => "wider",
            Self::Narrower => "narrower",
            Self::Different => "different",
        }
    }
}

impl ChangeKind {
    /// The entries in which two versions differ. Their order is not compared.
    pub fn of_all(old: &Project, new: &Project) -> Vec<(EntryId, Self)> {
        let mut all = Vec::new();
        for &kind in EntryKind::ALL {
            for id in new.ids(kind).into_iter().filter(|&id| !old.shares(new, id)) {
                let keys = old.contains(id).then(|| {
                    Item::keys(kind)
                        .filter(|&key| {
                            old.value(id, key) != new.value(id, key)
                                || Some(key) == kind.formula_key()
                                    && old.notation_of(id) != new.notation_of(id)
                                    && old.formula_of(id) != new.formula_of(id)
                        })
                        .collect::<Vec<_>>()
                });
                all.extend(
                    keys.map_or(Some(Self::Added), |keys| {
                        (!keys.is_empty()).then_some(Self::Changed(keys))
                    })
                    .map(|fate| (id, fate)),
                );
            }
            all.extend(
                old.ids(kind)
                    .into_iter()
                    .filter(|&id| !new.contains(id))
                    .map(|id| (id, Self::Removed)),
            );
        }
        all
    }
}

impl Comparison {
    /// `old` must be an earlier state of the checked project, or that must be aligned with it.
    pub fn since(old: &Project, new: &Analysis, control: &Control) -> SolveResult<Self> {
        let old = Analysis::run(
            &old.padded_like(new.project()),
            new.settings(),
            Some(new),
            control,
        )?;
        Self::between(&old, new, control)
    }

    fn between(old: &Analysis, new: &Analysis, control: &Control) -> SolveResult<Self> {
        let entries = control.spread(
            &ChangeKind::of_all(old.project(), new.project()),
            || None,
            |reasoners, &(id, ref fate)| {
                let is_rewritten = |keys: &[Key]| {
                    id.kind()
                        .formula_key()
                        .is_some_and(|key| keys.contains(&key))
                };
                let rewrite = match fate {
                    ChangeKind::Changed(keys) if is_rewritten(keys) => {
                        let fresh = || {
                            [old, new]
                                .map(|side| Reasoner::with_rules(&side.vehicles, &control.stop))
                        };
                        Rewrite::of(id, [old, new], reasoners.get_or_insert_with(fresh), control)?
                    }
                    _ => None,
                };
                Ok(EntryChange {
                    id,
                    fate: fate.clone(),
                    rewrite,
                })
            },
        )?;
        let before = NeededParts::of(old.vehicles.clone(), None, control)?;
        let parts = before.shift_to(
            &NeededParts::of(new.vehicles.clone(), Some(&before), control)?,
            control,
        )?;
        Ok(Self {
            entries,
            parts,
            findings: FindingsDelta::between(
                &FilteredFindings::unnarrowed(old),
                &FilteredFindings::unnarrowed(new),
            ),
            has_vehicles: !new.vehicles.live_types().is_empty(),
        })
    }
}

/// A valid vehicle of a type that the entry covers, which meets the first formula and not the second.
fn sample(
    vehicles: &ValidVehicles,
    reasoner: &mut Reasoner,
    id: EntryId,
    [own, other]: [&Formula; 2],
) -> SolveResult<Option<Sample>> {
    let project = &vehicles.project;
    let other = project.without_removed_options(other);
    reasoner.forget_questions();
    let only_own = reasoner
        .circuit()
        .formula(&Formula::all([own.clone(), !other]));
    let entry = project.entry(id);
    let covered = project
        .types_in_order(vehicles.live_types())
        .filter(|&id| entry.scope().is_none_or(|scope| scope.covers(id)));
    let covered = reasoner.circuit().of_types(&covered.collect());
    if !reasoner.possible(&[only_own, covered])? {
        return Ok(None);
    }
    let vehicle = reasoner.vehicle();
    let literals = reasoner.found(&reasoner.encoder.circuit.options_in(&[only_own]));
    let deciding_options = reasoner
        .ruling_out(!only_own, &literals)?
        .unwrap_or(literals);
    Ok(Some(Sample {
        vehicle,
        deciding_options,
    }))
}
