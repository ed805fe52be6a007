//! The JSON of the commands. Fields may be added, but never renamed or removed. Every count is a
//! decimal string.

use serde_json::{Value, json};

use super::finding::statement;
use crate::analysis::{Analysis, Finding, Idle, Proposals, Standing};
use crate::formula::Formula;
use crate::model::{Kind, Level, Project, TypeSet};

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

fn types<'a>(project: &'a Project, types: &TypeSet) -> Vec<&'a str> {
    project.types_in_order(types).map(|id| project.code(id)).collect()
}

pub fn check(analysis: &Analysis, standing: &Standing) -> Value {
    let project = &analysis.project;
    let waived = standing.waived.iter().map(|(waived, id)| {
        let mut value = finding(project, waived);
        value["waiver"] = project.code(*id).into();
        value["reason"] = project[*id].reason.clone().into();
        value
    });
    let idle = standing.idle_waivers.iter().map(|&(id, idle)| {
        let why = match idle {
            Idle::NoSuchFinding => "no-such-finding",
            Idle::Expired => "expired",
            Idle::Outgrown => "more-types",
        };
        json!({ "id": project.code(id), "why": why })
    });
    let mut report = json!({
        "date": analysis.settings.date.to_string(),
        "summary": {
            "errors": standing.count(Level::Error).to_string(),
            "warnings": standing.count(Level::Warning).to_string(),
            "waived": standing.waived.len().to_string(),
            "turned_off": standing.turned_off.to_string(),
            "nodes_not_checked_for_gaps": standing.unchecked.to_string(),
        },
    });
    report["findings"] =
        standing.listed.iter().map(|listed| finding(project, &listed.finding)).collect();
    report["waived"] = waived.collect();
    report["unused_waivers"] = idle.collect();
    report
}

pub fn proposals(project: &Project, proposals: &Proposals) -> Value {
    let list = proposals.list.iter().map(|proposal| {
        json!({ "method": proposal.method.name(), "formula": project.print(&proposal.formula) })
    });
    let necessary = proposals
        .necessary
        .iter()
        .map(|&(id, has)| project.print(&Formula::literal(id.atom(), has)));
    json!({
        "proposals": list.collect::<Value>(),
        "necessary": necessary.collect::<Value>(),
        "eliminated": proposals.eliminated.iter().map(|&id| project.code(id)).collect::<Value>(),
    })
}

pub fn kinds(level: impl Fn(Kind) -> Level) -> Value {
    let kind = |kind: Kind| json!({ "kind": kind.name(), "level": level(kind).name(), "description": kind.description() });
    json!({ "kinds": Kind::ALL.map(kind) })
}
