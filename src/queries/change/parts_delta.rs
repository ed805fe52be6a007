//! The parts that come and go between two states of a project, and the reasons for that. The module
//! `needed_parts` makes a [`PartsDelta`]; reports ask for the reasons only of what they show.
//!
//! A change is *induced* if the material's own dates and keys do not account for it. To explain it,
//! take the state in which no vehicle selects the material, and find the rules that forbid it
//! there. Those of them that differ between the two states are its *triggers*. So are the
//! assemblies above the material's parts list that differ.

use jiff::civil::Date;
use rustc_hash::FxHashSet;

use crate::advice::explain::{Evidence, Explanation, explain_impossibility};
use crate::check::{Control, Fault, Finding, Settings, ValidVehicles, ValidityRule};
use crate::model::{EntryId, MaterialId, OptionId, PositionId, Project, RuleId, TypeSet};
use crate::sat::SolveResult;

/// A widely shared parts list has many assemblies above it, of which the nearest tell most.
const MAX_ASSEMBLY_TRIGGERS: usize = 4;

/// The parts that come and go between two states, each of which is a project on a date.
#[derive(Clone, Debug)]
pub struct PartsDelta {
    pub before: (Project, Date),
    pub after: (Project, Date),
    /// These parts are needed only afterwards. They are sorted by part number.
    pub added: Vec<PartChange>,
    /// These parts were needed only before. They are sorted by part number.
    pub superfluous: Vec<PartChange>,
}

/// A part that only one of two states needs.
#[derive(Clone, Debug)]
pub struct PartChange {
    pub part: String,
    pub is_added: bool,
    /// This is one material with that part number, which vehicles select in that state.
    pub material: MaterialId,
    /// These are the types whose vehicles select the material.
    pub types: TypeSet,
    /// This is true if the material's own dates and keys do not account for the change.
    pub is_induced: bool,
}

/// Why a change was induced.
#[derive(Clone, Debug)]
pub struct Reason {
    /// These are the rules that account for the change, and then the assemblies above the
    /// material's parts list that do.
    pub triggers: Vec<(EntryId, Trigger)>,
    /// This says why no vehicle selects the material, in the state where none does. It is `None` if
    /// that state has none of the change's types.
    pub explanation: Option<Explanation>,
}

/// What has happened to an entry, from the earlier state to the later one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trigger {
    Starts(Date),
    Ends(Date),
    Added,
    Removed,
    Changed,
}

impl PartsDelta {
    /// Returns the added parts, and then the superfluous ones.
    pub fn changes(&self) -> impl Iterator<Item = &PartChange> {
        self.added.iter().chain(&self.superfluous)
    }

    /// Returns the state in which the part is needed, and then the state in which it is not.
    pub fn sides(&self, change: &PartChange) -> [&(Project, Date); 2] {
        if change.is_added {
            [&self.after, &self.before]
        } else {
            [&self.before, &self.after]
        }
    }

    /// Finds the reason for each of these induced changes. `similar` gives the settings and spares
    /// preparing unchanged rules again. Its project must use the same ids as the two states.
    pub fn reasons(
        &self,
        changes: &[&PartChange],
        similar: &ValidVehicles,
        control: &Control,
    ) -> SolveResult<Vec<Reason>> {
        // The valid vehicles of each state are prepared when a change first needs them.
        let mut vehicles_before = None;
        let mut vehicles_after = None;
        let mut reasons = Vec::new();
        for change in changes {
            let ((project, date), prepared) = if change.is_added {
                (&self.before, &mut vehicles_before)
            } else {
                (&self.after, &mut vehicles_after)
            };
            let without_part = match prepared {
                Some(vehicles) => vehicles,
                None => {
                    let settings = Settings {
                        date: *date,
                        ..similar.settings
                    };
                    prepared.insert(ValidVehicles::new(
                        project,
                        settings,
                        Some(similar),
                        control,
                    )?)
                }
            };
            reasons.push(self.reason(change, without_part, control)?);
        }
        Ok(reasons)
    }

    /// Explains one change, given the valid vehicles of the state that does not need the part.
    fn reason(
        &self,
        change: &PartChange,
        without_part: &ValidVehicles,
        control: &Control,
    ) -> SolveResult<Reason> {
        let Some(product_type) = without_part.project.types_in_order(&change.types).next() else {
            return Ok(Reason {
                triggers: Vec::new(),
                explanation: None,
            });
        };
        let finding = Finding {
            fault: Fault::Unconstructible(change.material),
            types: TypeSet::only(product_type),
        };
        let why = explain_impossibility(without_part, &finding, product_type, &control.stop)?;

        let [(with_part, _), _] = self.sides(change);
        let with_trigger = |id: EntryId| Some((id, self.trigger(id)?));
        let rules = rules_involved(&why.validity_rules, with_part)
            .into_iter()
            .filter_map(|id| with_trigger(id.into()));
        let assemblies = variants_bringing_list(with_part, change.material)
            .into_iter()
            .filter_map(|id| with_trigger(id.into()))
            .take(MAX_ASSEMBLY_TRIGGERS);
        Ok(Reason {
            triggers: rules.chain(assemblies).collect(),
            explanation: Some(Explanation {
                product_type,
                evidence: Evidence::Impossible(why),
            }),
        })
    }

    /// Returns what has happened to the entry between the two states, if anything has.
    fn trigger(&self, id: EntryId) -> Option<Trigger> {
        let (before, from) = &self.before;
        let (after, to) = &self.after;
        if !before.contains(id) {
            return Some(Trigger::Added);
        }
        if !after.contains(id) {
            return Some(Trigger::Removed);
        }
        if !before.shares(after, id) {
            return Some(Trigger::Changed);
        }
        let entry = after.entry(id);
        let scope = entry.scope()?;
        let is_between = |date: &Date| from < date && date <= to;
        let ends = scope.valid_until.filter(is_between).map(Trigger::Ends);
        let starts = scope.valid_from.filter(is_between).map(Trigger::Starts);
        ends.or(starts)
    }
}

/// Returns the rule entries behind the validity rules. For an option's constructibility, that
/// includes its rules in `other_state`, since the lack of one can be what forbids the option.
fn rules_involved(validity_rules: &[ValidityRule], other_state: &Project) -> Vec<RuleId> {
    let mut rules = Vec::new();
    for validity_rule in validity_rules {
        match validity_rule {
            ValidityRule::Group(_) => {}
            ValidityRule::Rule(id) => rules.push(*id),
            ValidityRule::Constructibility(option, ids) => {
                rules.extend(ids.iter().copied());
                let mut only_in_other = constructibility_rules(other_state, *option);
                only_in_other.retain(|id| !ids.contains(id));
                rules.extend(only_in_other);
            }
        }
    }
    rules
}

fn constructibility_rules(project: &Project, option: OptionId) -> Vec<RuleId> {
    let mut rules = Vec::new();
    for validity_rule in ValidityRule::all(project) {
        if let ValidityRule::Constructibility(other, ids) = validity_rule
            && other == option
        {
            rules.extend(ids.iter().copied());
        }
    }
    rules
}

/// Returns the variants on which it depends whether a vehicle has the material's parts list,
/// nearest first. Those are the uses of the list and the assemblies above them, on all levels.
fn variants_bringing_list(project: &Project, id: MaterialId) -> Vec<MaterialId> {
    let mut variants = Vec::new();
    let mut seen = FxHashSet::default();
    // This is the queue of a breadth-first search, which keeps the lists that are done.
    let mut lists = Vec::from_iter(project.list_of(id));
    let mut next = 0;
    while let Some(&list) = lists.get(next) {
        next += 1;
        for &user in &project.lists()[list].uses {
            let assemblies = project.structure().assemblies(project[user].node);
            let above = assemblies.flat_map(|node| project.variants_of(PositionId::Node(node)));
            for variant in [user].into_iter().chain(above) {
                if seen.insert(variant) {
                    variants.push(variant);
                }
            }
            if let Some(outer_list) = project.list_of(user)
                && !lists.contains(&outer_list)
            {
                lists.push(outer_list);
            }
        }
    }
    variants
}
