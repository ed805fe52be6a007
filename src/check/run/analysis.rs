//! The check of a whole project, and its result.
//!
//! An [`Analysis`] never changes. The check of an edited project is made from an earlier one and
//! takes over all that the edit cannot have touched. So a preview, the trial of a repair and the
//! check after a real edit are the same call.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::invalidation::untouched_units;
use super::suspected_gap::{SuspectedGap, find_suspected_gap};
use super::unit::Unit;
use super::unit_checker::UnitChecker;
use crate::check::control::Control;
use crate::check::findings::definition::Search;
use crate::check::findings::finding::Finding;
use crate::check::kinds::{Fault, search_for};
use crate::check::rules::valid_vehicles::ValidVehicles;
use crate::check::settings::Settings;
use crate::model::{FindingKind, Project, TypeSet};
use crate::sat::SolveResult;

/// How many materials the units of one batch have together. A batch shares one circuit, since
/// neighbouring units share formulas. Small batches keep that circuit in the processor's cache.
const MATERIALS_PER_BATCH: usize = 100;

/// All that a check has found in one project on one date.
pub struct Analysis {
    pub vehicles: ValidVehicles,
    /// The findings of every kind and level, waived or not, sorted by fault.
    pub findings: Vec<Finding>,
    /// While the vehicles are narrowed: for each fault, the types in which it concerns those left.
    pub types_after_narrowing: Option<FxHashMap<Fault, TypeSet>>,
    /// The suspected gaps, sorted by position.
    pub suspected_gaps: Vec<SuspectedGap>,
    /// The results of the units in which something was found, for the next check to take over.
    by_unit: FxHashMap<Unit, Arc<UnitResult>>,
    /// The units whose results were not taken over from an earlier check.
    #[cfg(test)]
    pub examined: Vec<Unit>,
}

struct UnitResult {
    findings: Vec<Finding>,
    suspected_gap: Option<SuspectedGap>,
}

impl Analysis {
    /// Checks the project. `earlier` must be of a project that differs from it only by edits.
    pub fn run(
        project: &Project,
        settings: Settings,
        earlier: Option<&Self>,
        control: &Control,
    ) -> SolveResult<Self> {
        let earlier_vehicles = earlier.map(|earlier| &earlier.vehicles);
        let vehicles = ValidVehicles::new(project, settings, earlier_vehicles, control)?;

        let mut untouched = FxHashSet::default();
        let mut by_unit = FxHashMap::default();
        if let Some(earlier) = earlier {
            untouched = untouched_units(&earlier.vehicles, &vehicles, control)?;
            by_unit = earlier.by_unit.clone();
            by_unit.retain(|unit, _| untouched.contains(unit));
        }
        let mut touched = Unit::all(project);
        touched.retain(|unit| !untouched.contains(unit));
        by_unit.extend(check_units(&vehicles, &touched, control)?);

        let mut findings = Vec::new();
        let mut suspected_gaps = Vec::new();
        for kind in FindingKind::ALL {
            if let Search::WholeProject(find) = search_for(kind) {
                findings.extend(find(&vehicles));
            }
        }
        for result in by_unit.values() {
            findings.extend_from_slice(&result.findings);
            suspected_gaps.extend(result.suspected_gap.clone());
        }
        findings.sort_unstable_by_key(|finding| finding.fault);
        suspected_gaps.sort_unstable_by_key(|gap: &SuspectedGap| gap.position);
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

    pub fn project(&self) -> &Project {
        &self.vehicles.project
    }

    pub fn settings(&self) -> Settings {
        self.vehicles.settings
    }

    /// Returns the finding with this fault, if the check has found it.
    pub fn finding(&self, fault: Fault) -> Option<&Finding> {
        let index = self
            .findings
            .binary_search_by_key(&fault, |finding| finding.fault)
            .ok()?;
        Some(&self.findings[index])
    }

    /// Returns the finding with all the types in which it holds, also while the vehicles are
    /// narrowed. A waiver needs them all, since one for fewer types would not apply.
    pub fn in_all_types<'a>(&'a self, finding: &'a Finding) -> &'a Finding {
        self.finding(finding.fault).unwrap_or(finding)
    }
}

/// Checks the units on several threads, and returns those in which something was found.
fn check_units(
    vehicles: &ValidVehicles,
    units: &[Unit],
    control: &Control,
) -> SolveResult<Vec<(Unit, Arc<UnitResult>)>> {
    let results = control.spread(
        &batches(&vehicles.project, units),
        || vehicles.rule_base.prover(),
        |prover, batch| {
            let mut checker = UnitChecker::new(vehicles, prover.get(), &control.stop);
            let mut results = Vec::new();
            for &unit in *batch {
                let result = check_unit(&mut checker, unit)?;
                if !result.findings.is_empty() || result.suspected_gap.is_some() {
                    results.push((unit, Arc::new(result)));
                }
            }
            Ok(results)
        },
    )?;
    Ok(results.into_iter().flatten().collect())
}

/// Runs the search of every kind that reads such a unit.
fn check_unit(checker: &mut UnitChecker, unit: Unit) -> SolveResult<UnitResult> {
    let list = match unit {
        Unit::Position(id) => checker.project().list_of(id),
        Unit::Step(_) | Unit::Limit(_) => None,
    };
    for kind in FindingKind::ALL {
        checker.look_within(list);
        match (search_for(kind), unit) {
            (Search::EachPosition(find), Unit::Position(id)) => find(checker, id)?,
            (Search::EachStep(find), Unit::Step(id)) => find(checker, id)?,
            (Search::EachLimit(find), Unit::Limit(id)) => find(checker, id)?,
            (
                Search::EachPosition(_)
                | Search::EachStep(_)
                | Search::EachLimit(_)
                | Search::WholeProject(_)
                | Search::WithAnotherKind,
                _,
            ) => continue,
        }
        checker.mark_searched(kind);
    }
    checker.look_within(list);
    let suspected_gap = match unit {
        Unit::Position(id) => find_suspected_gap(checker, id)?,
        Unit::Step(_) | Unit::Limit(_) => None,
    };
    Ok(UnitResult {
        findings: checker.finish_unit(),
        suspected_gap,
    })
}

/// Cuts the units into batches of about the same work. A limit ends its batch, as it can take long.
fn batches<'a>(project: &Project, units: &'a [Unit]) -> Vec<&'a [Unit]> {
    let mut materials = 0;
    let ends_batch = |unit: &Unit| {
        materials += unit.materials(project).len().max(1);
        let is_full = materials >= MATERIALS_PER_BATCH;
        if is_full {
            materials = 0;
        }
        is_full || matches!(unit, Unit::Limit(_))
    };
    units.split_inclusive(ends_batch).collect()
}
