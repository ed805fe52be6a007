//! Works out what `bomproof explain` and `bomproof repair` say about the entry with a given id.
//!
//! A finding is listed under the first of its ids. An id may stand for several entries, since an
//! option and a node, say, may have the same one.

use std::time::Duration;

use super::stage::{Stage, StageRunner};
use crate::advice::effect::Repair;
use crate::advice::explain::{Explanation, explain_finding};
use crate::advice::position_table::{PositionTable, tabulate_position};
use crate::advice::repair::find_repairs;
use crate::advice::suspected_gaps::{UnservedVehicles, offer_answers, unserved_vehicles};
use crate::check::{Analysis, Control, FilteredFindings, Finding, SuspectedGap};
use crate::model::{
    EntryId, EntryKind, LimitId, PositionId, Problem, Project, TypeId, TypeSet, WaiverId,
};
use crate::queries::vehicles::{Share, VehicleCounts};
use crate::sat::SolveResult;
use crate::util::text::listed;

/// How long the vehicles that pass a limit are counted, unless the caller has set a time limit.
const MAX_COUNTING_TIME: Duration = Duration::from_secs(5);

/// Finds the entries that have the id `code`, or says what may have been meant.
///
/// The result is empty for the part number of an unused parts list, which has a finding but is no
/// entry.
pub fn find_entries(project: &Project, code: &str) -> Result<Vec<EntryId>, Problem> {
    let ids: Vec<_> = project.find(code).collect();
    let lists = project.lists();
    let is_unused = |list| lists[list].uses.is_empty();
    if !ids.is_empty() || lists.of_part(code).is_some_and(is_unused) {
        return Ok(ids);
    }
    let materials = project.materials.iter();
    let with_part = materials.filter(|(_, material)| material.part_number() == Some(code));
    let with_part = listed(with_part.map(|(id, _)| project.code(id)), 8);
    let help = if with_part.is_empty() {
        project.names().suggest(code, EntryKind::ALL)
    } else {
        Some(format!("it is the part number of {with_part}"))
    };
    Err(Problem::new(format!("no entry has the id `{code}`")).help(help))
}

/// What a check lists under one id.
pub struct EntryFindings {
    /// The entries that have this id, as [`find_entries`] returns them.
    pub ids: Vec<EntryId>,
    pub listed: Vec<Finding>,
    pub waived: Vec<(Finding, WaiverId)>,
    pub suspected_gap: Option<SuspectedGap>,
}

impl EntryFindings {
    /// Picks the findings whose first id is `code`, and the suspected gap at one of `ids`.
    pub fn of(analysis: &Analysis, code: &str, ids: Vec<EntryId>) -> Self {
        let filtered = FilteredFindings::of(analysis, None);
        let has_code = |finding: &Finding| finding.fault.codes(analysis.project())[0] == code;
        let listed = filtered.listed.into_iter().map(|listed| listed.finding);
        let waived = filtered.waived.into_iter();
        let mut gaps = filtered.suspected_gaps.into_iter();
        Self {
            listed: listed.filter(has_code).collect(),
            waived: waived.filter(|(finding, _)| has_code(finding)).collect(),
            suspected_gap: gaps.find(|gap| ids.contains(&gap.position.into())),
            ids,
        }
    }

    /// Finds the vehicles that get nothing at the suspected gap. Without such a gap, there are
    /// none.
    pub fn unserved_vehicles(
        &self,
        analysis: &Analysis,
        control: &Control,
    ) -> SolveResult<Vec<UnservedVehicles>> {
        match &self.suspected_gap {
            Some(gap) => unserved_vehicles(&analysis.vehicles, gap, control),
            None => Ok(Vec::new()),
        }
    }
}

/// Says why an entry has its findings.
pub struct EntryExplanation<'a> {
    /// Each listed finding of the entry comes with its explanation.
    pub findings: Vec<(&'a Finding, Explanation)>,
    /// Says which vehicles get what, if the entry is a position whose materials are alternatives.
    pub table: Option<PositionTable>,
    /// This is set if the entry is a limit.
    pub limit_count: Option<LimitCount>,
}

/// Says how many vehicles pass a limit.
pub enum LimitCount {
    /// The first share is of the vehicles that pass, and the second of those that fail.
    Counted([Share; 2]),
    Undecided,
}

/// Explains each listed finding of the entry, in the `preferred` type if it holds there.
pub fn explain_entry<'a>(
    analysis: &Analysis,
    entry: &'a EntryFindings,
    preferred: Option<TypeId>,
    control: &Control,
) -> SolveResult<EntryExplanation<'a>> {
    let mut findings = Vec::new();
    for finding in &entry.listed {
        let explanation = explain_finding(&analysis.vehicles, finding, preferred, control)?;
        findings.push((finding, explanation));
    }
    let ids = || entry.ids.iter().copied();
    let table = match ids().find_map(|id| PositionId::try_from(id).ok()) {
        Some(position) => tabulate_position(analysis, position, preferred, control)?,
        None => None,
    };
    let limit = ids().find_map(|id| LimitId::try_from(id).ok());
    Ok(EntryExplanation {
        findings,
        table,
        limit_count: limit.map(|limit| count_passing(analysis, limit, preferred, control)),
    })
}

/// Counts the vehicles that pass and fail the limit, in one type or else in all live types.
fn count_passing(
    analysis: &Analysis,
    limit: LimitId,
    product_type: Option<TypeId>,
    control: &Control,
) -> LimitCount {
    let control = control.with_default_time_limit(MAX_COUNTING_TIME);
    let vehicles = &analysis.vehicles;
    let types = product_type.map_or(vehicles.live_types().clone(), TypeSet::only);
    VehicleCounts::of(vehicles, &types, &control)
        .and_then(|counts| counts.judged_by(vehicles, limit, &types, &control))
        .map_or(LimitCount::Undecided, LimitCount::Counted)
}

/// The repairs on offer for one finding or suspected gap. There may be none.
pub struct RepairGroup<'a> {
    pub subject: RepairSubject<'a>,
    pub repairs: Vec<Repair>,
}

/// What a group of repairs is meant to mend.
pub enum RepairSubject<'a> {
    Finding(&'a Finding),
    /// The gap comes with the vehicles that get nothing there.
    SuspectedGap(&'a SuspectedGap, Vec<UnservedVehicles>),
}

/// Finds the repairs for each listed finding of the entry, or else the answers to its suspected gap.
/// Findings come first, since the slip behind one often makes the gap too.
pub fn repairs_for_entry<'a>(
    analysis: &Analysis,
    entry: &'a EntryFindings,
    stages: &impl StageRunner,
    control: &Control,
) -> SolveResult<Vec<RepairGroup<'a>>> {
    let mut groups = Vec::new();
    for finding in &entry.listed {
        let repairs = stages.run(Stage::TryingRepairs, || {
            find_repairs(analysis, finding, &[], control)
        })?;
        groups.push(RepairGroup {
            subject: RepairSubject::Finding(finding),
            repairs,
        });
    }
    if let (Some(gap), []) = (&entry.suspected_gap, entry.listed.as_slice()) {
        let unserved = unserved_vehicles(&analysis.vehicles, gap, control)?;
        groups.push(RepairGroup {
            subject: RepairSubject::SuspectedGap(gap, unserved),
            repairs: offer_answers(analysis, gap, control)?,
        });
    }
    Ok(groups)
}
