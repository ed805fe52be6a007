//! A check as one web page that needs no other file.
//!
//! The page holds its data as JSON and draws only what is unfolded. Its script sets text and never
//! markup, so nothing that a user wrote can become part of the page's code.

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};

use super::data::ReportData;
use crate::model::{EntryId, EntryKind, FindingKind, Level, Project};
use crate::report::prose::Para;
use crate::report::text::findings::{cause, explanation, finding, unproved};
use crate::report::text::{entry, parts_list};
use crate::util::text::markup_escaped;

const TEMPLATE: &str = include_str!("../../../assets/report.html");

/// A paragraph is a list of `[role, text]`.
fn para(para: &Para) -> Value {
    para.pieces
        .iter()
        .map(|piece| json!([format!("{:?}", piece.role).to_lowercase(), piece.text]))
        .collect()
}

fn paras(all: &[Para]) -> Value {
    all.iter().map(para).collect()
}

/// Each entry with its depth, in the order of the tree. A parts list stands below its first use.
fn tree(project: &Project) -> Vec<(EntryId, usize)> {
    let (lists, mut rows, mut seen) = (project.lists(), Vec::new(), FxHashSet::default());
    project
        .structure()
        .walk(&project.tops_with_unused_lists(), 0, |id, depth| {
            rows.push((id, depth));
            let list = id.try_into().ok().and_then(|id| lists.carried_by(id));
            list.is_none_or(|list| seen.insert(list))
                .then_some(depth + 1)
        });
    rows.extend(
        [EntryKind::VirtualNode, EntryKind::Step]
            .into_iter()
            .flat_map(|kind| project.ids(kind))
            .map(|id| (id, 0)),
    );
    rows
}

pub fn page(report: &ReportData) -> String {
    let (project, all) = (report.analysis.project(), report.all_findings());
    let numbers: FxHashMap<_, _> = all
        .iter()
        .enumerate()
        .map(|(number, (found, _))| (found.fault, number))
        .collect();
    let tree = tree(project);
    let rows: FxHashMap<_, _> = tree
        .iter()
        .enumerate()
        .map(|(row, &(id, _))| (id, row))
        .collect();
    let findings = all.iter().map(|&(found, level)| {
        let (fault, why) = (found.fault, report.explanations.get(&found.fault));
        let mut text = vec![finding::statement(project, fault)];
        text.extend(entry::formula(project, fault.subject(), why));
        text.extend(
            level
                .err()
                .map(|reason| Para::new().dim("Waived: ").plain(reason)),
        );
        text.extend(why.map_or_else(
            || finding::formulas(project, fault),
            |why| explanation::explanation(project, fault, why, &mut Vec::new()),
        ));
        json!({
            "level": level.map_or("waived", Level::name),
            "kind": fault.kind().name(),
            "about": para(&finding::about(project, fault)),
            "part": project.part_number(fault.subject()),
            "types": crate::report::json::types(project, &found.types),
            "row": rows.get(&fault.subject()),
            "text": paras(&text),
            "explained": why.is_some() || level.is_err(),
        })
    });
    let causes = report.causes.iter().map(|each| {
        let effects: Vec<_> = each
            .effects
            .iter()
            .filter_map(|fault| numbers.get(fault))
            .collect();
        json!({
            "title": para(&cause::title(project, each)),
            "text": paras(&cause::entries(project, each)),
            "findings": effects,
        })
    });
    // Plain text, since a large line has tens of thousands.
    let row = |&(id, depth): &(EntryId, usize)| {
        let absence = entry::absence(project, id, report.analysis.settings().date, None);
        let material = id.try_into().ok();
        let list = material.and_then(|id| project.lists().carried_by(id));
        json!([
            depth,
            project.code(id),
            project.label(id).name,
            project.part_number(id),
            entry::gist(project, id).text(),
            absence,
            id.kind().noun(),
            material.and_then(|id| parts_list::quantity(project, id)),
            list.map(|list| rows[&project.lists()[list].tops[0].into()]),
            material.and_then(|id| parts_list::also_in(project, id)),
        ])
    };
    let suspected = report.suspected_gaps().map(|(gap, statements)| {
        json!({
            "level": "suspected",
            "kind": "suspected gap",
            "about": para(&Para::new().entry(project, gap.position)),
            "part": null,
            "types": crate::report::json::types(project, &gap.types),
            "row": rows.get(&gap.position.into()),
            "text": paras(&statements),
            "explained": true,
        })
    });
    let data = json!({
        "summary": paras(&report.summary),
        "types": crate::report::json::codes(project, project.types.ids().iter().copied()),
        "kinds": FindingKind::ALL.map(|kind| [kind.name(), kind.description()]),
        "findings": findings.collect::<Value>(),
        "causes": causes.collect::<Value>(),
        "suspected": suspected.collect::<Value>(),
        "about_suspected": unproved::ABOUT_SUSPECTED_GAPS,
        "doubts": unproved::doubts(project).collect::<Value>(),
        "tree": tree.iter().map(row).collect::<Value>(),
    });
    // `</script>` in a name must not end the data.
    let data = data.to_string().replace('<', "\\u003c");
    let (head, rest) = TEMPLATE.split_once("{{data}}").unwrap_or((TEMPLATE, ""));
    [
        head.replace("{{title}}", &markup_escaped(&report.title)),
        data,
        rest.into(),
    ]
    .concat()
}
