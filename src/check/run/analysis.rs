//! A check of a whole project.
//!
//! An [`Analysis`] never changes. The check of an edited project is made from an earlier one and
//! takes over all that the edit cannot have touched, so a preview, a repair's trial and the check
//! after a real edit are the same call.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::invalidation::rules::affected_options;
use super::invalidation::structure::Unchanged;
use super::suspected_gap::SuspectedGap;
use super::unit_checker::{Unit, UnitChecker, UnitResult};
use crate::check::control::Control;
use crate::check::findings::finding::{Fault, Finding};
use crate::check::kinds::{rule_findings, unused_lists};
use crate::check::rules::valid_vehicles::ValidVehicles;
use crate::check::settings::Settings;
use crate::model::{EntryId, MaterialId, OptionId, PositionId, Project, TypeSet, nodes_read_by};
use crate::sat::SolveResult;

/// Neighbouring units share formulas, so they share a circuit; small batches keep it in the cache.
const MATERIALS_PER_BATCH: usize = 100;

pub struct Analysis {
    pub vehicles: ValidVehicles,
    /// Of every kind and level, waived or not, sorted by fault.
    pub findings: Vec<Finding>,

    /// Set while the fleet is narrowed: the types in which each finding concerns what is left.
    pub types_after_narrowing: Option<FxHashMap<Fault, TypeSet>>,
    /// Sorted by position.
    pub suspected_gaps: Vec<SuspectedGap>,
    /// Only the units for which something was found.
    pub by_unit: FxHashMap<Unit, Arc<UnitResult>>,
    /// The units whose results were not taken over from an earlier check.
    #[cfg(test)]
    pub examined: Vec<Unit>,
}

impl Analysis {
    /// `earlier` must be of a project that differs from this one only by edits.
    pub fn run(
        project: &Project,
        settings: Settings,
        earlier: Option<&Self>,
        control: &Control,
    ) -> SolveResult<Self> {
        let vehicles = ValidVehicles::new(
            project,
            settings,
            earlier.map(|earlier| &earlier.vehicles),
            control,
        )?;
        let rule_base = &vehicles.rule_base;
        let affected = match earlier.filter(|earlier| earlier.settings().engine == settings.engine)
        {
            Some(earlier) if earlier.vehicles.shares_rules(&vehicles) => Some(FxHashSet::default()),
            Some(earlier) => affected_options(&earlier.vehicles, &vehicles, control)?,
            None => None,
        };
        let untouched = earlier
            .zip(affected)
            .map(|(earlier, affected)| untouched(&earlier.vehicles, &vehicles, &affected))
            .unwrap_or_default();
        let kept = earlier.iter().flat_map(|earlier| &earlier.by_unit);
        let kept = kept.filter(|(unit, _)| untouched.contains(unit));
        let mut by_unit: FxHashMap<_, _> =
            kept.map(|(&unit, found)| (unit, found.clone())).collect();

        let touched: Vec<_> = units(project)
            .filter(|unit| !untouched.contains(unit))
            .collect();
        let examined = control.spread(
            &batches(project, &touched),
            || rule_base.prover(),
            |prover, batch| {
                let mut checker = UnitChecker::new(&vehicles, prover.get(), &control.stop);
                batch
                    .iter()
                    .map(|&unit| Ok((unit, checker.examine(unit)?)))
                    .collect::<SolveResult<Vec<_>>>()
            },
        )?;
        let faulty = examined
            .into_iter()
            .flatten()
            .filter(|(_, found)| !found.is_empty());
        by_unit.extend(faulty.map(|(unit, found)| (unit, found.into())));

        let mut findings = rule_findings(project, rule_base);
        findings.extend(unused_lists(project, &rule_base.live));
        findings.extend(
            by_unit
                .values()
                .flat_map(|found| found.findings.iter().cloned()),
        );
        let mut suspected_gaps: Vec<_> = by_unit
            .values()
            .filter_map(|found| found.suspected_gap.clone())
            .collect();
        suspected_gaps.sort_unstable_by_key(|gap| gap.position);
        findings.sort_unstable_by_key(|finding| finding.fault);
        Ok(Self {
            vehicles,
            findings,
            types_after_narrowing: None,
            suspected_gaps,
            by_unit,
            #[cfg(test)]
            examined: touched,
        })
    }

    pub fn finding(&self, fault: Fault) -> Option<&Finding> {
        self.findings
            .binary_search_by_key(&fault, |finding| finding.fault)
            .ok()
            .map(|index| &self.findings[index])
    }

    /// The finding with all the types in which it holds, also while the vehicles are narrowed. A waiver for
    /// fewer would be outgrown at once.
    pub fn in_all_types<'a>(&'a self, finding: &'a Finding) -> &'a Finding {
        self.finding(finding.fault).unwrap_or(finding)
    }

    pub fn project(&self) -> &Project {
        &self.vehicles.project
    }

    pub fn settings(&self) -> Settings {
        self.vehicles.settings
    }
}

fn units(project: &Project) -> impl Iterator<Item = Unit> {
    let with_steps = |position| {
        let steps = project
            .structure()
            .steps(position)
            .iter()
            .map(|&id| Unit::Step(id));
        std::iter::once(Unit::Position(position)).chain(steps)
    };
    let loose = project.steps.iter().filter(|(_, step)| step.node.is_none());
    project
        .limits
        .ids()
        .iter()
        .map(|&id| Unit::Limit(id))
        .chain(project.positions().flat_map(with_steps))
        .chain(loose.map(|(id, _)| Unit::Step(id)))
}

fn materials(project: &Project, unit: Unit) -> &[MaterialId] {
    match unit {
        Unit::Position(id) => project.materials_of(id),
        Unit::Step(id) => &project[id].materials,
        Unit::Limit(_) => &[],
    }
}

fn batches<'a>(project: &Project, units: &'a [Unit]) -> Vec<&'a [Unit]> {
    let mut used = 0;
    let ends_batch = |&unit: &Unit| {
        used = if used >= MATERIALS_PER_BATCH { 0 } else { used }
            + materials(project, unit).len().max(1);
        used >= MATERIALS_PER_BATCH || matches!(unit, Unit::Limit(_))
    };
    units.split_inclusive(ends_batch).collect()
}

/// The units whose checks read only entries that are the same on both sides, and that name no option
/// that a change of the rules has `affected`.
fn untouched(
    before: &ValidVehicles,
    after: &ValidVehicles,
    affected: &FxHashSet<OptionId>,
) -> FxHashSet<Unit> {
    let (old, new) = (&before.project, &after.project);
    let unchanged = Unchanged::between(before, after, affected);
    let same_materials = |unit: Unit, id: EntryId| {
        unchanged.entry(id)
            && materials(old, unit) == materials(new, unit)
            && materials(new, unit)
                .iter()
                .all(|&id| unchanged.selection(id))
    };
    let same_steps = |position| {
        let steps = new.structure().steps(position);
        steps == old.structure().steps(position)
            && steps.iter().all(|&id| unchanged.entry(id.into()))
    };
    let is_same = |&unit: &Unit| match unit {
        Unit::Position(position @ PositionId::Node(id)) => {
            unchanged.node(id) && same_steps(position)
        }
        Unit::Position(position) => same_materials(unit, position.into()) && same_steps(position),
        Unit::Step(id) => same_materials(unit, id.into()),
        Unit::Limit(id) => {
            let reads_the_same = |project: &Project| {
                nodes_read_by(project, id)
                    .into_iter()
                    .all(|node| unchanged.node(node))
            };
            affected.is_empty()
                && old.shares(new, id.into())
                && reads_the_same(old)
                && reads_the_same(new)
        }
    };
    units(new).filter(is_same).collect()
}
