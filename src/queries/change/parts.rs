//! Which parts are needed, which of them come or go between two fleets, and why.

use std::collections::BTreeMap;
use std::sync::Arc;

use jiff::civil::Date;
use rustc_hash::FxHashSet;

use crate::advice::explain::{Explanation, explain_impossibility};
use crate::check::{Control, Fault, Finding, Settings, Unchanged, ValidVehicles, ValidityRule};
use crate::model::{EntryId, MaterialId, PositionId, Project, TypeSet};
use crate::sat::SolveResult;

/// Neighbours share formulas, so they share a circuit.
const BATCH: usize = 100;
/// A widely shared list has many assemblies above it, of which the nearest tell most.
const MAX_ASSEMBLY_TRIGGERS: usize = 4;

/// The variants that some valid vehicle selects.
pub(super) struct NeededParts {
    pub vehicles: ValidVehicles,
    selected: FxHashSet<MaterialId>,
}

/// The parts that come and go between two states of a project, each sorted by number.
#[derive(Clone, Debug)]
pub struct PartsDelta {
    pub before: (Project, Date),
    pub after: (Project, Date),
    pub added: Vec<PartChange>,
    pub superfluous: Vec<PartChange>,
}

#[derive(Clone, Debug)]
pub struct PartChange {
    pub part: String,
    pub is_added: bool,
    /// A material of the part that vehicles select on one side only, and their types.
    pub material: MaterialId,
    pub types: TypeSet,
    /// Whether the material's own dates and keys do not account for it.
    pub is_induced: bool,
}

/// Why a change was induced.
#[derive(Clone, Debug)]
pub struct Reason {
    /// The rules that account for it, and the assemblies above the material's parts list that do.
    pub triggers: Vec<(EntryId, Trigger)>,
    /// Why no vehicle selects the material, on the side where none does.
    pub explanation: Option<Explanation>,
}

/// What has happened to an entry, from the earlier side to the later one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trigger {
    Starts(Date),
    Ends(Date),
    Added,
    Removed,
    Changed,
}

impl NeededParts {
    pub fn of(
        vehicles: ValidVehicles,
        earlier: Option<&Self>,
        control: &Control,
    ) -> SolveResult<Self> {
        let project = &vehicles.project;
        let earlier = earlier.filter(|earlier| earlier.vehicles.shares_rules(&vehicles));
        let variants = project
            .materials
            .ids()
            .iter()
            .copied()
            .filter(|&id| !project[id].placeholder);
        let no_options = FxHashSet::default();
        let unchanged =
            earlier.map(|earlier| Unchanged::between(&earlier.vehicles, &vehicles, &no_options));
        let (kept, open): (Vec<_>, Vec<_>) = variants.partition(|&id| {
            unchanged
                .as_ref()
                .is_some_and(|unchanged| unchanged.selection(id))
        });
        let found = control.spread(
            &open.chunks(BATCH).collect::<Vec<_>>(),
            || vehicles.rule_base.prover(),
            |prover, batch| {
                let (mut encoder, mut session) =
                    (vehicles.encoder(), prover.get().session(&control.stop));
                let mut selected = Vec::new();
                for &id in *batch {
                    let gate = encoder.selected(id);
                    selected.extend(
                        session
                            .find(&mut encoder.circuit, gate, &vehicles.rule_base.live)?
                            .map(|_| id),
                    );
                }
                Ok(selected)
            },
        )?;
        let kept = kept
            .into_iter()
            .filter(|id| earlier.is_some_and(|earlier| earlier.selected.contains(id)));
        Ok(Self {
            selected: kept.chain(found.into_iter().flatten()).collect(),
            vehicles,
        })
    }

    pub fn shift_to(&self, later: &Self, control: &Control) -> SolveResult<Arc<PartsDelta>> {
        let side = |needs: &Self| (needs.vehicles.project.clone(), needs.vehicles.settings.date);
        Ok(Arc::new(PartsDelta {
            before: side(self),
            after: side(later),
            added: later.parts_not_in(self, true, control)?,
            superfluous: self.parts_not_in(later, false, control)?,
        }))
    }

    fn parts(&self) -> impl Iterator<Item = (&str, MaterialId)> {
        let selected = self
            .vehicles
            .project
            .materials
            .iter()
            .filter(|(id, _)| self.selected.contains(id));
        selected.filter_map(|(id, material)| Some((material.part_number()?, id)))
    }

    fn parts_not_in(
        &self,
        other: &Self,
        is_added: bool,
        control: &Control,
    ) -> SolveResult<Vec<PartChange>> {
        let theirs: FxHashSet<_> = other.parts().map(|(part, _)| part).collect();
        // A part is induced if any of its materials is, since that one would be overlooked.
        let mut own = BTreeMap::new();
        for (part, id) in self.parts().filter(|(part, _)| !theirs.contains(part)) {
            let is_induced = !self.differs_by_itself(other, id);
            let known = own.entry(part).or_insert((id, is_induced));
            if is_induced && !known.1 {
                *known = (id, true);
            }
        }
        let mut prover = self.vehicles.rule_base.prover();
        let (mut encoder, mut session) =
            (self.vehicles.encoder(), prover.get().session(&control.stop));
        let change = |(part, (material, is_induced)): (&str, _)| {
            let selected = encoder.selected(material);
            let types = session.types_with(
                &mut encoder.circuit,
                selected,
                &self.vehicles.rule_base.live,
            )?;
            Ok(PartChange {
                part: part.into(),
                is_added,
                material,
                types,
                is_induced,
            })
        };
        own.into_iter().map(change).collect()
    }

    fn differs_by_itself(&self, other: &Self, id: MaterialId) -> bool {
        let (ours, theirs) = (&self.vehicles.project, &other.vehicles.project);
        let decisive = |project: &Project| {
            let material = &project[id];
            let when = material.when.as_ref().map(|when| when.formula.clone());
            let assembly = project
                .list_of(id)
                .map(|list| project.lists()[list].part.clone());
            (
                material.part_number().map(String::from),
                when,
                material.scope.clone(),
                assembly,
            )
        };
        !theirs.materials.contains(id)
            || decisive(ours) != decisive(theirs)
            || ours.starts_or_ends(
                id.into(),
                [self.vehicles.settings.date, other.vehicles.settings.date],
            )
    }
}

impl PartsDelta {
    pub fn changes(&self) -> impl Iterator<Item = &PartChange> {
        self.added.iter().chain(&self.superfluous)
    }

    /// The side on which the part is needed, and the side on which it is not.
    pub fn sides(&self, change: &PartChange) -> [&(Project, Date); 2] {
        if change.is_added {
            [&self.after, &self.before]
        } else {
            [&self.before, &self.after]
        }
    }

    /// For each of these induced changes. `near` must be of a project that shares their ids.
    pub fn reasons(
        &self,
        changes: &[&PartChange],
        near: &ValidVehicles,
        control: &Control,
    ) -> SolveResult<Vec<Reason>> {
        let mut fleets = [None, None];
        let mut reasons = Vec::new();
        for change in changes {
            let [_, (project, date)] = self.sides(change);
            let vehicles = match &mut fleets[usize::from(change.is_added)] {
                Some(vehicles) => vehicles,
                empty => empty.insert(ValidVehicles::new(
                    project,
                    Settings {
                        date: *date,
                        ..near.settings
                    },
                    Some(near),
                    control,
                )?),
            };
            reasons.push(self.reason(change, vehicles, control)?);
        }
        Ok(reasons)
    }

    fn reason(
        &self,
        change: &PartChange,
        without: &ValidVehicles,
        control: &Control,
    ) -> SolveResult<Reason> {
        let Some(product_type) = without.project.types_in_order(&change.types).next() else {
            return Ok(Reason {
                triggers: Vec::new(),
                explanation: None,
            });
        };
        let finding = Finding {
            fault: Fault::Unconstructible(change.material),
            types: TypeSet::only(product_type),
        };
        let why = explain_impossibility(without, &finding, product_type, &control.stop)?;
        let mut rules = Vec::new();
        for validity_rule in &why.validity_rules {
            match validity_rule {
                ValidityRule::Group(_) => {}
                ValidityRule::Rule(id) => rules.push(*id),
                // The other side may have rules for the option that this one lacks.
                ValidityRule::Constructibility(option, own) => {
                    let [(with, _), _] = self.sides(change);
                    let others = ValidityRule::all(with)
                        .into_iter()
                        .filter(|validity_rule| matches!(validity_rule, ValidityRule::Constructibility(other, _) if other == option));
                    let others = others
                        .flat_map(|validity_rule| validity_rule.entries())
                        .filter_map(|id| id.try_into().ok());
                    rules.extend(
                        own.iter()
                            .copied()
                            .chain(others.filter(|id| !own.contains(id))),
                    );
                }
            }
        }
        let triggered = |id: EntryId| Some((id, self.trigger(id)?));
        let mut triggers: Vec<_> = rules
            .into_iter()
            .map(EntryId::from)
            .filter_map(triggered)
            .collect();
        let [(with, _), _] = self.sides(change);
        let assemblies = variants_bringing_list(with, change.material)
            .into_iter()
            .map(EntryId::from);
        triggers.extend(assemblies.filter_map(triggered).take(MAX_ASSEMBLY_TRIGGERS));
        let evidence = crate::advice::explain::Evidence::Impossible(why);
        Ok(Reason {
            triggers,
            explanation: Some(Explanation {
                product_type,
                evidence,
            }),
        })
    }

    fn trigger(&self, id: EntryId) -> Option<Trigger> {
        let ((before, from), (after, to)) = (&self.before, &self.after);
        let passes = |date: &Date| from < date && date <= to;
        match (before.contains(id), after.contains(id)) {
            (false, _) => Some(Trigger::Added),
            (_, false) => Some(Trigger::Removed),
            _ if !before.shares(after, id) => Some(Trigger::Changed),
            _ => {
                let entry = after.entry(id);
                let scope = entry.scope()?;
                scope
                    .valid_until
                    .filter(passes)
                    .map(Trigger::Ends)
                    .or(scope.valid_from.filter(passes).map(Trigger::Starts))
            }
        }
    }
}

/// The variants on which it turns whether a vehicle has the material's parts list, nearest first.
fn variants_bringing_list(project: &Project, id: MaterialId) -> Vec<MaterialId> {
    let mut lists: Vec<_> = project.list_of(id).into_iter().collect();
    let (mut variants, mut seen) = (Vec::new(), FxHashSet::default());
    let mut next = 0;
    while let Some(&list) = lists.get(next) {
        next += 1;
        for &user in &project.lists()[list].uses {
            let assemblies = project.structure().assemblies(project[user].node);
            let above = assemblies.flat_map(|node| project.variants_of(PositionId::Node(node)));
            variants.extend(
                std::iter::once(user)
                    .chain(above)
                    .filter(|&variant| seen.insert(variant)),
            );
            if let Some(owner) = project.list_of(user).filter(|owner| !lists.contains(owner)) {
                lists.push(owner);
            }
        }
    }
    variants
}
