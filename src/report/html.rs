//! A check as one web page that needs no other file.
//!
//! The page holds its data as JSON and draws only what is unfolded. Its script sets text and never
//! markup, so nothing that a user wrote can become part of the page's code.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::files::Dossier;
use super::{Para, cause, entry, explanation, finding};
use crate::model::{EntryId, EntryKind, Kind, Level, Project};
use crate::text::markup_escaped;

const TEMPLATE: &str = include_str!("../../assets/report.html");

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

/// Each entry with its depth, in the order of the tree.
fn tree(project: &Project) -> Vec<(EntryId, usize)> {
    let mut rows = Vec::new();
    for &node in project.structure().preorder() {
        let depth = project.structure().depth(node);
        rows.extend(
            project
                .with_materials(node)
                .enumerate()
                .map(|(index, id)| (id, depth + usize::from(index > 0))),
        );
    }
    rows.extend(
        [EntryKind::VirtualNode, EntryKind::Step]
            .into_iter()
            .flat_map(|kind| project.ids(kind))
            .map(|id| (id, 0)),
    );
    rows
}

pub fn page(dossier: &Dossier) -> String {
    let (project, all) = (&dossier.analysis.project, dossier.all_findings());
    let numbers: FxHashMap<_, _> =
        all.iter().enumerate().map(|(number, (found, _))| (found.fault, number)).collect();
    let tree = tree(project);
    let rows: FxHashMap<_, _> = tree.iter().enumerate().map(|(row, &(id, _))| (id, row)).collect();
    let findings = all.iter().map(|&(found, level)| {
        let (fault, why) = (found.fault, dossier.explanations.get(&found.fault));
        let mut text = vec![finding::statement(project, fault)];
        text.extend(entry::formula(project, fault.subject(), why));
        text.extend(level.err().map(|reason| Para::new().dim("Waived: ").plain(reason)));
        text.extend(why.map_or_else(
            || finding::formulas(project, fault),
            |why| explanation::explanation(project, fault, why, &mut Vec::new()),
        ));
        json!({
            "level": level.map_or("waived", Level::name),
            "kind": fault.kind().name(),
            "about": para(&finding::about(project, fault)),
            "part": project.part_number(fault.subject()),
            "types": super::json::types(project, &found.types),
            "row": rows.get(&fault.subject()),
            "text": paras(&text),
            "explained": why.is_some() || level.is_err(),
        })
    });
    let causes = dossier.causes.iter().map(|each| {
        let effects: Vec<_> = each.effects.iter().filter_map(|fault| numbers.get(fault)).collect();
        json!({
            "title": para(&cause::title(project, each)),
            "text": paras(&cause::entries(project, each)),
            "findings": effects,
        })
    });
    // Plain text, since a large line has tens of thousands.
    let row = |&(id, depth): &(EntryId, usize)| {
        let absence = entry::absence(project, id, dossier.analysis.settings.date, None);
        json!([
            depth,
            project.code(id),
            project.label(id).name,
            project.part_number(id),
            entry::gist(project, id).text(),
            absence,
            id.kind().noun()
        ])
    };
    let data = json!({
        "summary": paras(&dossier.summary),
        "types": super::json::codes(project, project.types.ids().iter().copied()),
        "kinds": Kind::ALL.map(|kind| [kind.name(), kind.description()]),
        "findings": findings.collect::<Value>(),
        "causes": causes.collect::<Value>(),
        "tree": tree.iter().map(row).collect::<Value>(),
    });
    // `</script>` in a name must not end the data.
    let data = data.to_string().replace('<', "\\u003c");
    let (head, rest) = TEMPLATE.split_once("{{data}}").unwrap_or((TEMPLATE, ""));
    [head.replace("{{title}}", &markup_escaped(&dossier.title)), data, rest.into()].concat()
}
