//! The JSON of `bomproof check` and of `bomproof check --kinds`.

use serde::Serialize;

use super::import::ImportJson;
use super::orders::OrdersHitJson;
use super::shared::{
    FindingJson, NarrowingJson, OrderedObject, QuotedCount, SuspectedGapJson, WaivedFindingJson,
};
use crate::advice::causes::{Cause, CauseOrigin};
use crate::check::{Analysis, Fault, FilteredFindings, Finding, ValidityRule, WhyUnused};
use crate::import::Note;
use crate::model::{FindingKind, Level, Project, WaiverId, materials_lacking, summed_properties};
use crate::queries::requests::{CheckResult, Verification};
use crate::report::codes::codes;

/// The output of `bomproof check`.
#[derive(Serialize)]
pub struct CheckJson {
    date: String,
    summary: SummaryJson,
    /// This is left out unless it is true.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    proved: bool,
    findings: Vec<ListedFindingJson>,
    waived: Vec<WaivedFindingJson>,
    suspected_gaps: Vec<SuspectedGapJson>,
    doubts: Vec<DoubtJson>,
    unused_waivers: Vec<UnusedWaiverJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    narrowed: Option<NarrowingJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    causes: Option<Vec<CauseJson>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    import: Option<ImportJson>,
    /// Without `--verify`, this adds no fields.
    #[serde(flatten)]
    verification: Option<VerificationJson>,
}

impl CheckJson {
    /// Builds the output. There are `import_notes` if sources were checked in place of a project.
    pub fn new(analysis: &Analysis, result: &CheckResult, import_notes: Option<&[Note]>) -> Self {
        let project = analysis.project();
        let filtered = &result.filtered;
        let findings = filtered.listed.iter();
        let findings = findings.map(|each| ListedFindingJson::new(project, &each.finding, result));
        let gaps = filtered.suspected_gaps.iter();
        let doubts = project.doubts.iter().map(|(id, doubt)| DoubtJson {
            id: project.code(id).into(),
            text: doubt.text.clone(),
        });
        let unused_waivers = filtered.unused_waivers.iter();
        let unused_waivers =
            unused_waivers.map(|&(id, why)| UnusedWaiverJson::new(project, id, why));
        let narrowing = analysis.vehicles.applied_narrowing();
        let causes = result.causes.as_deref();
        Self {
            date: analysis.settings().date.to_string(),
            summary: SummaryJson::new(project, filtered),
            proved: result.is_proved,
            findings: findings.collect(),
            waived: WaivedFindingJson::list(project, &filtered.waived),
            suspected_gaps: gaps
                .map(|gap| SuspectedGapJson::new(project, gap))
                .collect(),
            doubts: doubts.collect(),
            unused_waivers: unused_waivers.collect(),
            narrowed: narrowing.map(|applied| NarrowingJson::new(project, applied)),
            causes: causes.map(|causes| CauseJson::list(project, causes)),
            import: import_notes.map(|notes| ImportJson::new(project, notes)),
            verification: result.verification.map(VerificationJson::new),
        }
    }
}

#[derive(Serialize)]
struct SummaryJson {
    errors: QuotedCount,
    warnings: QuotedCount,
    waived: QuotedCount,
    turned_off: QuotedCount,
    nodes_not_checked_for_gaps: QuotedCount,
    has_vehicles: bool,
    /// Says, for each property that a limit sums, how many variants lack it.
    #[serde(skip_serializing_if = "OrderedObject::is_empty")]
    counted_as_zero: OrderedObject<QuotedCount>,
}

impl SummaryJson {
    fn new(project: &Project, filtered: &FilteredFindings) -> Self {
        let counted_as_zero = summed_properties(project).into_iter().map(|property| {
            let [lacking, _] = materials_lacking(project, property);
            (property, QuotedCount(lacking))
        });
        Self {
            errors: QuotedCount(filtered.count(Level::Error)),
            warnings: QuotedCount(filtered.count(Level::Warning)),
            waived: QuotedCount(filtered.waived.len()),
            turned_off: QuotedCount(filtered.turned_off),
            nodes_not_checked_for_gaps: QuotedCount(filtered.unchecked),
            has_vehicles: filtered.has_vehicles,
            counted_as_zero: counted_as_zero.collect(),
        }
    }
}

#[derive(Serialize)]
struct ListedFindingJson {
    #[serde(flatten)]
    finding: FindingJson,
    /// This is left out without `--by-reach`, and is `null` if the vehicles could not be counted.
    #[serde(skip_serializing_if = "Option::is_none")]
    vehicles_hit: Option<Option<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    orders_hit: Option<OrdersHitJson>,
}

impl ListedFindingJson {
    fn new(project: &Project, finding: &Finding, result: &CheckResult) -> Self {
        let vehicles_hit = result.vehicles_hit.as_ref().map(|shares| {
            let share = shares.get(&finding.fault)?;
            Some(share.some.to_string())
        });
        Self {
            finding: FindingJson::new(project, finding),
            vehicles_hit,
            orders_hit: result
                .orders_hit
                .as_ref()
                .and_then(|hits| hits.get(&finding.fault))
                .map(OrdersHitJson::new),
        }
    }
}

#[derive(Serialize)]
struct DoubtJson {
    id: String,
    text: Option<String>,
}

#[derive(Serialize)]
struct UnusedWaiverJson {
    id: String,
    why: &'static str,
}

impl UnusedWaiverJson {
    fn new(project: &Project, id: WaiverId, why: WhyUnused) -> Self {
        Self {
            id: project.code(id).into(),
            why: match why {
                WhyUnused::NoSuchFinding => "no-such-finding",
                WhyUnused::Expired => "expired",
                WhyUnused::Outgrown => "more-types",
            },
        }
    }
}

/// A common cause, with the faults that it leads to.
#[derive(Serialize)]
struct CauseJson {
    #[serde(flatten)]
    origin: CauseOriginJson,
    effects: Vec<FaultJson>,
}

/// Adds either the field `rules` or the field `entry`.
#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
enum CauseOriginJson {
    Rules(Vec<String>),
    Entry(String),
}

impl CauseJson {
    fn list(project: &Project, causes: &[Cause]) -> Vec<Self> {
        causes
            .iter()
            .map(|cause| Self::new(project, cause))
            .collect()
    }

    fn new(project: &Project, cause: &Cause) -> Self {
        let origin = match &cause.origin {
            CauseOrigin::Rules(rules) => {
                CauseOriginJson::Rules(codes(project, rules.iter().flat_map(ValidityRule::entries)))
            }
            CauseOrigin::Entry(id) => CauseOriginJson::Entry(project.code(*id).into()),
        };
        let effects = cause.effects.iter();
        Self {
            origin,
            effects: effects
                .map(|&fault| FaultJson::new(project, fault))
                .collect(),
        }
    }
}

#[derive(Serialize)]
struct FaultJson {
    kind: &'static str,
    ids: Vec<String>,
}

impl FaultJson {
    fn new(project: &Project, fault: Fault) -> Self {
        Self {
            kind: fault.kind().name(),
            ids: fault.codes(project).into_iter().map(String::from).collect(),
        }
    }
}

#[derive(Serialize)]
struct VerificationJson {
    /// The name of the second solver.
    verified_by: &'static str,
    verified: VerifiedJson,
}

#[derive(Serialize)]
struct VerifiedJson {
    /// Unlike the other counts, this one is a JSON number, and must stay one.
    findings: usize,
    /// This is always false, since the second solver does not look for further findings.
    absence_of_others: bool,
}

impl VerificationJson {
    fn new(verification: Verification) -> Self {
        Self {
            verified_by: verification.solver.name(),
            verified: VerifiedJson {
                findings: verification.findings,
                absence_of_others: false,
            },
        }
    }
}

/// The output of `bomproof check --kinds`.
#[derive(Serialize)]
pub struct KindsJson {
    kinds: Vec<KindJson>,
}

#[derive(Serialize)]
struct KindJson {
    kind: &'static str,
    level: &'static str,
    description: &'static str,
}

impl KindsJson {
    /// Lists every kind of finding with the level that `level_of` gives it.
    pub fn new(level_of: impl Fn(FindingKind) -> Level) -> Self {
        let kinds = FindingKind::ALL.map(|kind| KindJson {
            kind: kind.name(),
            level: level_of(kind).name(),
            description: kind.description(),
        });
        Self {
            kinds: kinds.into(),
        }
    }
}
