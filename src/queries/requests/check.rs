//! What a check with its options works out, once the analysis has found the faults.
//!
//! `bomproof check` turns its flags into a [`CheckRequest`], prints the [`CheckResult`], and takes
//! its exit status from the [`CheckOutcome`].

use rustc_hash::FxHashMap;

use super::stage::{Stage, StageRunner};
use crate::advice::causes::{Cause, group_by_cause};
use crate::check::{Analysis, Control, Fault, FilteredFindings, Finding, disputed_findings};
use crate::model::{Level, LimitId, MaterialId, Order, TypeSet};
use crate::proof::{Disagreement, disagreement};
use crate::queries::orders::{OrdersHit, orders_hit};
use crate::queries::vehicles::{Share, VehicleCounts};
use crate::sat::{EngineKind, SolveResult, Undecided};

/// Says which findings a check lists, and what else it works out about them.
pub struct CheckRequest {
    /// If this is set, only the findings that hold in one of these types are listed.
    pub types: Option<TypeSet>,
    /// Whether a second solver must confirm each listed or waived finding.
    pub verify: bool,
    /// Whether the findings and their absence must be proved. There must then be no narrowing.
    pub prove: bool,
    pub group_by_cause: bool,
    pub count_vehicles_hit: bool,
    /// If this is set, the orders that each finding hits are counted among these.
    pub orders: Option<Vec<Order>>,
}

/// The answer to a [`CheckRequest`]. Each optional field is set only if it was asked for.
pub struct CheckResult {
    pub filtered: FilteredFindings,
    pub verification: Option<Verification>,
    pub is_proved: bool,
    pub causes: Option<Vec<Cause>>,
    /// The share of the vehicles that each listed finding hits. A finding whose vehicles could not
    /// be counted is missing.
    pub vehicles_hit: Option<FxHashMap<Fault, Share>>,
    pub orders_hit: Option<FxHashMap<Fault, OrdersHit>>,
}

/// Records that a second solver has confirmed the findings. It has not looked for further ones.
#[derive(Clone, Copy)]
pub struct Verification {
    pub solver: EngineKind,
    /// The number of findings that it confirmed, listed and waived ones together.
    pub findings: usize,
}

/// Says why a check has no result. Neither case may be shown as "all clear".
pub enum NoCheckResult {
    Undecided(Undecided),
    /// The second solver denies these findings, each in the types that it names.
    Disputed(Vec<Finding>),
    Disproved(Disagreement),
}

impl From<Undecided> for NoCheckResult {
    fn from(why: Undecided) -> Self {
        Self::Undecided(why)
    }
}

/// Says whether the project has passed the check.
pub enum CheckOutcome {
    /// No error is listed. There may be warnings.
    Passed,
    FoundErrors,
    /// These limits cannot be judged, which counts as bad input and outweighs other errors. Each
    /// comes with the variant that lacks a property, or with `None` for a division by zero.
    UndefinedLimits(Vec<(LimitId, Option<MaterialId>)>),
}

impl CheckResult {
    /// Returns the outcome, to which only the findings listed as errors contribute.
    pub fn outcome(&self) -> CheckOutcome {
        let mut undefined_limits = Vec::new();
        for listed in &self.filtered.listed {
            if listed.level == Level::Error
                && let Fault::LimitUndefined(limit, lacking) = listed.finding.fault
            {
                undefined_limits.push((limit, lacking));
            }
        }
        if !undefined_limits.is_empty() {
            CheckOutcome::UndefinedLimits(undefined_limits)
        } else if self.filtered.count(Level::Error) > 0 {
            CheckOutcome::FoundErrors
        } else {
            CheckOutcome::Passed
        }
    }
}

/// Filters the findings of the analysis, and works out what the request asks about them.
pub fn run_check(
    analysis: &Analysis,
    request: &CheckRequest,
    stages: &impl StageRunner,
    control: &Control,
) -> Result<CheckResult, NoCheckResult> {
    let types = request.types.as_ref();
    let filtered = FilteredFindings::of(analysis, types);

    let mut verification = None;
    if request.verify {
        verification = Some(stages.run(Stage::Verifying, || verify(analysis, &filtered, control))?);
    }
    if request.prove
        && let Some(found) = stages.run(Stage::Proving, || disagreement(analysis, control))?
    {
        return Err(NoCheckResult::Disproved(found));
    }
    let mut causes = None;
    if request.group_by_cause {
        causes = Some(stages.run(Stage::FindingCauses, || {
            group_by_cause(analysis, &filtered.findings(), control)
        })?);
    }
    let mut vehicles_hit = None;
    if request.count_vehicles_hit {
        vehicles_hit = Some(stages.run(Stage::Counting, || {
            count_vehicles_hit(analysis, &filtered.findings(), types, control)
        })?);
    }
    let orders_hit = request.orders.as_ref().map(|orders| {
        stages.run(Stage::Counting, || {
            orders_hit(&analysis.vehicles, orders, &filtered.findings(), control)
        })
    });
    Ok(CheckResult {
        orders_hit: orders_hit.transpose()?,
        filtered,
        verification,
        is_proved: request.prove,
        causes,
        vehicles_hit,
    })
}

/// Has the solver that did not make the analysis confirm each listed and each waived finding.
fn verify(
    analysis: &Analysis,
    filtered: &FilteredFindings,
    control: &Control,
) -> Result<Verification, NoCheckResult> {
    let mut findings = filtered.findings();
    findings.extend(filtered.waived.iter().map(|(finding, _)| finding.clone()));
    let disputed = disputed_findings(analysis, &findings, control)?;
    if !disputed.is_empty() {
        return Err(NoCheckResult::Disputed(disputed));
    }
    Ok(Verification {
        solver: analysis.settings().engine.other(),
        findings: findings.len(),
    })
}

/// Counts the vehicles that each finding hits, among those of `types` or else of all live types.
fn count_vehicles_hit(
    analysis: &Analysis,
    findings: &[Finding],
    types: Option<&TypeSet>,
    control: &Control,
) -> SolveResult<FxHashMap<Fault, Share>> {
    let vehicles = &analysis.vehicles;
    let types = types.unwrap_or(vehicles.live_types());
    VehicleCounts::of(vehicles, types, control)?.vehicles_hit(vehicles, findings, types, control)
}

/// Returns the live types among `types` (by default, all live types) if the narrowing leaves no
/// vehicle in any of them.
///
/// Callers refuse such a narrowing, because its empty list of findings would look like "all clear".
pub fn types_emptied_by_narrowing(analysis: &Analysis, types: Option<&TypeSet>) -> Option<TypeSet> {
    let vehicles = &analysis.vehicles;
    let asked = match types {
        Some(types) => types & vehicles.live_types(),
        None => vehicles.live_types().clone(),
    };
    let is_emptied = !asked.is_empty() && (&asked & vehicles.narrowed_types()).is_empty();
    is_emptied.then_some(asked)
}
