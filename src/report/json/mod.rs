//! The JSON of the commands. Fields may be added, but never renamed or removed. Every count is a
//! decimal string.

use serde_json::{Value, json};

use crate::advice::causes::{Cause, CauseOrigin};
use crate::advice::effect::Effect;
use crate::advice::explain::{Evidence, Example, Explanation};
use crate::advice::position_table::{PositionTable, RowState};
use crate::advice::propose::Proposals;
use crate::check::{
    Analysis, Fault, FilteredFindings, Finding, Literal, SuspectedGap, ValidityRule, WhyUnused,
};
use crate::formula::Formula;
use crate::model::{
    Edit, EntryId, FindingKind, Level, Project, TypeSet, WaiverId, materials_lacking,
    summed_properties,
};
use crate::report::text::findings::finding::statement;

pub fn finding(project: &Project, finding: &Finding) -> Value {
    let kind = finding.fault.kind();
    json!({
        "kind": kind.name(),
        "ids": finding.fault.codes(project),
        "types": types(project, &finding.types),
        "level": project.level(kind).name(),
        "message": statement(project, finding.fault).text(),
    })
}

pub fn types<'a>(project: &'a Project, types: &TypeSet) -> Vec<&'a str> {
    project
        .types_in_order(types)
        .map(|id| project.code(id))
        .collect()
}

pub fn waived(project: &Project, all: &[(Finding, WaiverId)]) -> Value {
    let one = |(waived, id): &(Finding, WaiverId)| {
        let mut value = finding(project, waived);
        value["waiver"] = project.code(*id).into();
        value["reason"] = project[*id].reason.clone().into();
        value
    };
    all.iter().map(one).collect()
}

pub fn check(analysis: &Analysis, filtered: &FilteredFindings) -> Value {
    let project = analysis.project();
    let idle = filtered.unused_waivers.iter().map(|&(id, idle)| {
        let why = match idle {
            WhyUnused::NoSuchFinding => "no-such-finding",
            WhyUnused::Expired => "expired",
            WhyUnused::Outgrown => "more-types",
        };
        json!({ "id": project.code(id), "why": why })
    });
    let mut report = json!({
        "date": analysis.settings().date.to_string(),
        "summary": {
            "errors": filtered.count(Level::Error).to_string(),
            "warnings": filtered.count(Level::Warning).to_string(),
            "waived": filtered.waived.len().to_string(),
            "turned_off": filtered.turned_off.to_string(),
            "nodes_not_checked_for_gaps": filtered.unchecked.to_string(),
            "has_vehicles": filtered.has_vehicles,
        },
    });
    report["findings"] = filtered
        .listed
        .iter()
        .map(|listed| finding(project, &listed.finding))
        .collect();
    report["waived"] = waived(project, &filtered.waived);
    report["suspected_gaps"] = filtered
        .suspected_gaps
        .iter()
        .map(|gap| suspected_gap(project, gap))
        .collect();
    let doubts = project
        .doubts
        .iter()
        .map(|(id, doubt)| json!({ "id": project.code(id), "text": doubt.text }));
    report["doubts"] = doubts.collect();
    report["unused_waivers"] = idle.collect();
    for property in summed_properties(project) {
        report["summary"]["counted_as_zero"][property] =
            materials_lacking(project, property)[0].to_string().into();
    }
    if let Some(applied_narrowing) = analysis.vehicles.applied_narrowing() {
        report["narrowed"] = super::text::vehicle::narrowing_json(project, applied_narrowing);
    }
    report
}

pub fn suspected_gap(project: &Project, gap: &SuspectedGap) -> Value {
    json!({ "node": project.code(gap.position), "types": types(project, &gap.types) })
}

pub fn proposals(project: &Project, proposals: &Proposals) -> Value {
    let list = proposals.list.iter().map(|proposal| {
        json!({
            "method": proposal.method.name(),
            "formula": project.print_standard(&proposal.formula),
        })
    });
    let necessary = proposals
        .necessary
        .iter()
        .map(|&each| literal(project, each));
    json!({
        "proposals": list.collect::<Value>(),
        "gap_types": types(project, &proposals.gap_types),
        "necessary": necessary.collect::<Value>(),
        "eliminated": proposals.eliminated.iter().map(|&id| project.code(id)).collect::<Value>(),
    })
}

pub fn kinds(level: impl Fn(FindingKind) -> Level) -> Value {
    let kind = |kind: FindingKind| {
        json!({
            "kind": kind.name(),
            "level": level(kind).name(),
            "description": kind.description(),
        })
    };
    json!({ "kinds": FindingKind::ALL.map(kind) })
}

fn literal(project: &Project, (atom, has): Literal) -> String {
    project.print_standard(&Formula::literal(atom, has))
}

pub fn codes(project: &Project, ids: impl IntoIterator<Item = impl Into<EntryId>>) -> Value {
    ids.into_iter().map(|id| project.code(id)).collect()
}

pub fn sorted_codes<'a>(project: &'a Project, ids: &[impl Copy + Into<EntryId>]) -> Vec<&'a str> {
    let mut codes: Vec<_> = ids.iter().map(|&id| project.code(id)).collect();
    codes.sort_unstable();
    codes
}

fn fault(project: &Project, fault: Fault) -> Value {
    json!({ "kind": fault.kind().name(), "ids": fault.codes(project) })
}

pub fn evidence(project: &Project, fault: Fault, explanation: &Explanation) -> Value {
    let mut evidence = json!({ "type": project.code(explanation.product_type) });
    match &explanation.evidence {
        Evidence::Impossible(why) => {
            evidence["rules"] = codes(
                project,
                why.validity_rules.iter().flat_map(ValidityRule::entries),
            )
        }
        Evidence::Vehicles(examples) => {
            let sorted = |example: &Example| sorted_codes(project, &example.options);
            let deciding_options = |example: &Example| {
                example
                    .deciding_options
                    .iter()
                    .map(|&each| literal(project, each))
                    .collect::<Value>()
            };
            evidence["vehicles"] = examples.iter().map(sorted).collect();
            evidence["options_that_matter"] = examples.iter().map(deciding_options).collect();
            let hit =
                |example: &Example| example.hit.as_ref().map(|hit| project.print_standard(hit));
            // `hit` is exact for all vehicles, so a formula that takes an assembly for granted has its own field.
            evidence["hit"] = examples
                .iter()
                .map(|each| hit(each).filter(|_| each.hit_among.is_none()))
                .collect();
            if examples.iter().any(|each| each.hit_among.is_some()) {
                evidence["hit_in_list"] = examples.iter().map(hit).collect();
            }
        }
    }
    let text = crate::report::text::findings::explanation::explanation(
        project,
        fault,
        explanation,
        &mut Vec::new(),
    );
    evidence["text"] = text
        .iter()
        .map(|para| para.text().trim().to_owned())
        .collect();
    evidence
}

pub fn table(project: &Project, table: &PositionTable) -> Value {
    let rows = table.rows.iter().map(|row| {
        let state = match row.state {
            RowState::Gap => "gap",
            RowState::Overlap => "overlap",
            RowState::Filled => "filled",
            RowState::Empty => "empty",
        };
        let when = row.when.as_ref().map(|when| project.print_standard(when));
        json!({
            "when": when,
            "materials": codes(project, row.gets.iter().copied()),
            "state": state,
        })
    });
    json!({
        "type": table.product_type.map(|id| project.code(id)),
        "complete": table.is_complete,
        "rows": rows.collect::<Value>(),
    })
}

pub fn causes(project: &Project, causes: &[Cause]) -> Value {
    let cause = |cause: &Cause| {
        let effects: Value = cause
            .effects
            .iter()
            .map(|&effect| fault(project, effect))
            .collect();
        match &cause.origin {
            CauseOrigin::Rules(validity_rules) => {
                json!({
                    "rules": codes(project, validity_rules.iter().flat_map(ValidityRule::entries)),
                    "effects": effects,
                })
            }
            CauseOrigin::Entry(id) => json!({ "entry": project.code(*id), "effects": effects }),
        }
    };
    causes.iter().map(cause).collect()
}

/// What an edit changes, and what that does to the findings.
pub fn outcome(before: &Project, edit: &Edit, effect: &Effect) -> Value {
    let after = before.after(edit);
    let changes = before.changes(&after, edit).into_iter().map(|change| {
        let [old, new] = [change.old, change.new].map(|value| value.map(|value| value.to_string()));
        json!({ "id": after.code(change.id), "key": change.key.name(), "old": old, "new": new })
    });
    let findings = |project, all: &[Finding]| {
        all.iter()
            .map(|each| finding(project, each))
            .collect::<Value>()
    };
    json!({
        "changes": changes.collect::<Value>(),
        "mends": findings(before, &effect.mended),
        "causes": findings(&after, &effect.caused),
    })
}
