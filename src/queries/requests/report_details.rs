//! Gathers what a report file says beyond the findings: their causes, their explanations, and the
//! vehicles that get nothing at a suspected gap.
//!
//! All three need the solver. `bomproof check` and the workbench gather them here, and hand them to
//! `report::files`, which only words them.

use rustc_hash::FxHashMap;

use crate::advice::causes::{Cause, group_by_cause};
use crate::advice::explain::{Explanation, explain_findings};
use crate::advice::suspected_gaps::{UnservedVehicles, unserved_vehicles_of_first};
use crate::check::{Analysis, Control, Fault, FilteredFindings, Finding};
use crate::sat::SolveResult;

/// The most findings that a report explains. The others have only their cause.
const MAX_EXPLAINED_FINDINGS: usize = 1000;
/// The most suspected gaps for which a report says which vehicles get nothing.
const MAX_DESCRIBED_GAPS: usize = 100;

/// Says which details a report shows, so that no time is spent on the others.
#[derive(Clone, Copy)]
pub struct ReportDetailsRequest {
    pub causes: bool,
    pub explanations: bool,
}

/// The answer to a [`ReportDetailsRequest`]. What was not asked for is empty.
pub struct ReportDetails {
    pub causes: Vec<Cause>,
    /// The explanations of the first listed findings, where errors come before warnings.
    pub explanations: FxHashMap<Fault, Explanation>,
    /// The vehicles that get nothing, for each of the first suspected gaps in their order.
    pub unserved: Vec<Vec<UnservedVehicles>>,
}

/// Works out the requested details of the findings and suspected gaps that `filtered` lists.
pub fn gather_report_details(
    analysis: &Analysis,
    filtered: &FilteredFindings,
    request: ReportDetailsRequest,
    control: &Control,
) -> SolveResult<ReportDetails> {
    let vehicles = &analysis.vehicles;
    let gaps = &filtered.suspected_gaps;
    let unserved = unserved_vehicles_of_first(vehicles, gaps, MAX_DESCRIBED_GAPS, control)?;
    let causes = if request.causes {
        group_by_cause(analysis, &filtered.findings(), control)?
    } else {
        Vec::new()
    };
    let findings = if request.explanations {
        findings_to_explain(filtered)
    } else {
        Vec::new()
    };
    let explanations = explain_findings(vehicles, &findings, control)?;
    let faults = findings.iter().map(|finding| finding.fault);
    Ok(ReportDetails {
        causes,
        explanations: faults.zip(explanations).collect(),
        unserved,
    })
}

/// Returns the listed findings, errors first, up to the most that a report explains.
fn findings_to_explain(filtered: &FilteredFindings) -> Vec<Finding> {
    let mut listed: Vec<_> = filtered.listed.iter().collect();
    listed.sort_by_key(|listed| listed.level);
    listed.truncate(MAX_EXPLAINED_FINDINGS);
    listed.iter().map(|listed| listed.finding.clone()).collect()
}
