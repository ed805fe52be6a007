//! The JSON of the commands that compare two states of a project: `impact`, `timeline` and `diff`.
//!
//! A change of parts is induced if the part's own dates and keys do not account for it.

use std::sync::Arc;

use serde::Serialize;

use super::orders::OrdersDeltaJson;
use super::shared::{FindingJson, QuotedCount, trimmed_texts};
use crate::check::ListedFinding;
use crate::model::{EntryId, Project};
use crate::queries::change::{
    ChangeKind, Comparison, EntryChange, Impact, Milestone, PartChange, PartsDelta, Sample,
};
use crate::queries::requests::InducedChange;
use crate::report::codes::{codes, sorted_codes};
use crate::report::text::diff;
use crate::report::text::impact::{self, ShownChanges};

/// The output of `bomproof impact`.
#[derive(Serialize)]
pub struct ImpactJson {
    from: String,
    to: String,
    /// What the project itself changes between the two dates.
    documented: PartsDeltaJson,
    /// What the plan alone changes on the later date.
    planned: PartsDeltaJson,
    overall: PartsDeltaJson,
    #[serde(skip_serializing_if = "Option::is_none")]
    orders: Option<OrdersDeltaJson>,
}

impl ImpactJson {
    /// Builds the output. It has the fields `reasons` only if `explained` is given.
    pub fn new(impact: &Impact, shown: ShownChanges, explained: Option<&[InducedChange]>) -> Self {
        Self {
            from: impact.plan.from.to_string(),
            to: impact.plan.to.to_string(),
            documented: PartsDeltaJson::new(&impact.documented, shown, explained),
            planned: PartsDeltaJson::new(&impact.planned, shown, explained),
            overall: PartsDeltaJson::new(&impact.overall, shown, explained),
            orders: impact.orders.as_ref().map(OrdersDeltaJson::new),
        }
    }
}

/// Lists the numbers of the parts that come and go.
#[derive(Serialize)]
struct PartsDeltaJson {
    added: Vec<String>,
    superfluous: Vec<String>,
    induced: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reasons: Option<Vec<ReasonJson>>,
}

impl PartsDeltaJson {
    /// Takes from `explained` only the changes that belong to `delta`.
    fn new(
        delta: &Arc<PartsDelta>,
        shown: ShownChanges,
        explained: Option<&[InducedChange]>,
    ) -> Self {
        let part_number = |change: &PartChange| change.part.clone();
        let shown_parts = |changes: &[PartChange]| {
            let changes = changes.iter().filter(|change| shown.admits(change));
            changes.map(part_number).collect()
        };
        let induced = delta.changes().filter(|change| change.is_induced);
        let mut induced: Vec<_> = induced.map(part_number).collect();
        induced.sort_unstable();
        let reasons = explained.map(|all| {
            let of_delta = all.iter().filter(|each| Arc::ptr_eq(&each.delta, delta));
            of_delta.map(ReasonJson::new).collect()
        });
        Self {
            added: shown_parts(&delta.added),
            superfluous: shown_parts(&delta.superfluous),
            induced,
            reasons,
        }
    }
}

/// Says why a change was induced.
#[derive(Serialize)]
struct ReasonJson {
    part: String,
    material: String,
    /// The rules whose start, end or edit accounts for the change.
    rules: Vec<String>,
    /// The paragraphs of the explanation that the text output gives.
    text: Vec<String>,
}

impl ReasonJson {
    fn new(
        InducedChange {
            delta,
            change,
            reason,
        }: &InducedChange,
    ) -> Self {
        let [(with_part, _), (without_part, _)] = delta.sides(change);
        let mut rules = Vec::new();
        for &(id, _) in &reason.triggers {
            if matches!(id, EntryId::Rule(_)) {
                let project = if without_part.contains(id) {
                    without_part
                } else {
                    with_part
                };
                rules.push(project.code(id).into());
            }
        }
        Self {
            part: change.part.clone(),
            material: with_part.code(change.material).into(),
            rules,
            text: trimmed_texts(&impact::reason(delta, change, reason, &mut Vec::new())),
        }
    }
}

/// The output of `bomproof timeline`.
#[derive(Serialize)]
pub struct TimelineJson {
    dates: Vec<MilestoneJson>,
}

#[derive(Serialize)]
struct MilestoneJson {
    date: String,
    starting: Vec<String>,
    ending: Vec<String>,
    parts: PartsDeltaJson,
    findings: MilestoneFindingsJson,
}

#[derive(Serialize)]
struct MilestoneFindingsJson {
    new: Vec<FindingJson>,
    gone: Vec<FindingJson>,
}

impl TimelineJson {
    /// Builds the output. It has the fields `reasons` only if `explained` is given.
    pub fn new(
        milestones: &[Milestone],
        shown: ShownChanges,
        explained: Option<&[InducedChange]>,
    ) -> Self {
        let dates = milestones.iter().map(|milestone| {
            let (before, _) = &milestone.parts.before;
            let (after, _) = &milestone.parts.after;
            MilestoneJson {
                date: milestone.date.to_string(),
                starting: codes(after, milestone.starting.iter().copied()),
                ending: codes(after, milestone.ending.iter().copied()),
                parts: PartsDeltaJson::new(&milestone.parts, shown, explained),
                findings: MilestoneFindingsJson {
                    new: findings(after, &milestone.findings.new),
                    gone: findings(before, &milestone.findings.gone),
                },
            }
        });
        Self {
            dates: dates.collect(),
        }
    }
}

fn findings(project: &Project, listed: &[ListedFinding]) -> Vec<FindingJson> {
    FindingJson::list(project, listed.iter().map(|listed| &listed.finding))
}

/// The output of `bomproof diff`.
#[derive(Serialize)]
pub struct DiffJson {
    entries: Vec<EntryChangeJson>,
    parts: PartsDeltaJson,
    findings: DiffFindingsJson,
    new_errors: QuotedCount,
    /// Whether the new version has vehicles. Without any, the lack of new errors proves nothing.
    has_vehicles: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    orders: Option<OrdersDeltaJson>,
}

#[derive(Serialize)]
struct DiffFindingsJson {
    new: Vec<FindingJson>,
    mended: Vec<FindingJson>,
}

impl DiffJson {
    /// Builds the output. It has the field `reasons` only if `explained` is given.
    pub fn new(comparison: &Comparison, explained: Option<&[InducedChange]>) -> Self {
        let (old, _) = &comparison.parts.before;
        let (new, _) = &comparison.parts.after;
        let entries = comparison.entries.iter();
        let entries = entries.map(|change| EntryChangeJson::with_formula(old, new, change));
        Self {
            entries: entries.collect(),
            parts: PartsDeltaJson::new(&comparison.parts, ShownChanges::All, explained),
            findings: DiffFindingsJson {
                new: findings(new, &comparison.findings.new),
                mended: findings(old, &comparison.findings.gone),
            },
            new_errors: QuotedCount(comparison.findings.new_errors()),
            has_vehicles: comparison.has_vehicles,
            orders: comparison.orders.as_ref().map(OrdersDeltaJson::new),
        }
    }
}

/// An entry that was added, removed or changed.
#[derive(Serialize)]
pub(super) struct EntryChangeJson {
    table: &'static str,
    id: String,
    change: &'static str,
    keys: Vec<KeyChangeJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    formula: Option<RewriteJson>,
}

#[derive(Serialize)]
struct KeyChangeJson {
    key: &'static str,
    old: Option<String>,
    new: Option<String>,
}

/// Says how an entry's new formula relates to its old one.
#[derive(Serialize)]
struct RewriteJson {
    relation: &'static str,
    /// A vehicle that meets only the new formula, if there is one.
    gained: Option<VehicleJson>,
    /// A vehicle that meets only the old formula, if there is one.
    lost: Option<VehicleJson>,
}

#[derive(Serialize)]
struct VehicleJson {
    #[serde(rename = "type")]
    product_type: String,
    options: Vec<String>,
}

impl EntryChangeJson {
    /// Lists the values that differ, without comparing what the formulas mean.
    pub fn new(old: &Project, new: &Project, id: EntryId, kind: &ChangeKind) -> Self {
        let values = diff::changed_values(old, new, id, kind).into_iter();
        let keys = values.map(|value| KeyChangeJson {
            key: value.key.name(),
            old: value.old,
            new: value.new,
        });
        let project = if new.contains(id) { new } else { old };
        Self {
            table: id.kind().table(),
            id: project.code(id).into(),
            change: diff::change_name(kind),
            keys: keys.collect(),
            formula: None,
        }
    }

    /// Lists the values that differ and, if the formula was rewritten, how its meaning differs.
    fn with_formula(old: &Project, new: &Project, change: &EntryChange) -> Self {
        let vehicle = |project: &Project, sample: &Sample| VehicleJson {
            product_type: project.code(sample.vehicle.product_type).into(),
            options: sorted_codes(project, &sample.vehicle.options),
        };
        let formula = change.rewrite.as_ref().map(|rewrite| RewriteJson {
            relation: rewrite.relation().name(),
            gained: rewrite.gained.as_ref().map(|sample| vehicle(new, sample)),
            lost: rewrite.lost.as_ref().map(|sample| vehicle(old, sample)),
        });
        Self {
            formula,
            ..Self::new(old, new, change.id, &change.kind)
        }
    }
}
