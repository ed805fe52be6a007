//! Lays out a check report as one web page that needs no other file.
//!
//! The page holds its data as JSON and draws only what is unfolded. Its script sets text and never
//! markup, so nothing that a user wrote can become part of the page's code.

use rustc_hash::{FxHashMap, FxHashSet};

use super::data::{ReportData, ReportedFinding};
use crate::model::{EntryId, EntryKind, FindingKind, MaterialId, Problem, Project};
use crate::report::codes::{codes, type_codes};
use crate::report::json::page::{PageCauseJson, PageFindingJson, PageJson, ParaJson, TreeRowJson};
use crate::report::prose::Para;
use crate::report::text::findings::{cause, explanation, finding, unproved};
use crate::report::text::{entry, parts_list};
use crate::util::text::markup_escaped;
use crate::util::threads;

const TEMPLATE: &str = include_str!("../../../assets/report.html");

/// Maps each entry of the page's tree to the index of its row.
type RowIndices = FxHashMap<EntryId, usize>;

/// Returns the template with the report's title and data filled in.
pub fn page(report: &ReportData) -> Result<String, Problem> {
    let data = serde_json::to_string(&page_data(report))
        .map_err(|error| Problem::new(error.to_string()))?;
    // `</script>` in a name must not end the data.
    let data = data.replace('<', "\\u003c");
    // Splitting first keeps a placeholder in the user's own text from being replaced.
    let (head, tail) = TEMPLATE.split_once("{{data}}").unwrap_or((TEMPLATE, ""));
    let head = head.replace("{{title}}", &markup_escaped(&report.title));
    Ok(head + &data + tail)
}

fn page_data<'a>(report: &ReportData<'a>) -> PageJson<'a> {
    let project = report.project();
    let findings = report.findings();
    let tree = entries_in_tree_order(project);
    let rows: RowIndices = tree
        .iter()
        .enumerate()
        .map(|(row, &(id, _))| (id, row))
        .collect();
    let kinds = FindingKind::ALL.map(|kind| (kind.name(), kind.description()));
    PageJson {
        summary: ParaJson::list(&report.summary),
        types: codes(project, project.types.ids().iter().copied()),
        kinds: kinds.into(),
        findings: threads::map(findings.iter(), |&each| finding_data(report, each, &rows)),
        causes: causes(report, &findings),
        suspected: suspected_gaps(report, &rows),
        about_suspected: unproved::ABOUT_SUSPECTED_GAPS,
        doubts: unproved::doubts(project).collect(),
        tree: tree
            .iter()
            .map(|&(id, depth)| tree_row(report, id, depth, &rows))
            .collect(),
    }
}

/// Returns each node and material with its depth, and then the virtual nodes and the steps. A parts
/// list stands only below its first use.
fn entries_in_tree_order(project: &Project) -> Vec<(EntryId, usize)> {
    let mut entries = Vec::new();
    let mut seen_lists = FxHashSet::default();
    let tops = project.tops_with_unused_lists();
    project.structure().walk(&tops, 0, |id, depth| {
        entries.push((id, depth));
        let material = MaterialId::try_from(id).ok();
        let list = material.and_then(|material| project.lists().carried_by(material));
        let is_repeat = list.is_some_and(|list| !seen_lists.insert(list));
        if is_repeat { None } else { Some(depth + 1) }
    });
    for kind in [EntryKind::VirtualNode, EntryKind::Step] {
        entries.extend(project.ids(kind).into_iter().map(|id| (id, 0)));
    }
    entries
}

fn finding_data<'a>(
    report: &ReportData<'a>,
    ReportedFinding { finding, status }: ReportedFinding,
    rows: &RowIndices,
) -> PageFindingJson<'a> {
    let project = report.project();
    let fault = finding.fault;
    let why = report.details.explanations.get(&fault);
    let mut text = vec![finding::statement(project, fault)];
    text.extend(entry::formula(project, fault.subject(), why));
    if let Some(reason) = status.waiver_reason() {
        text.push(Para::new().dim("Waived: ").plain(reason));
    }
    text.extend(match why {
        Some(why) => explanation::explanation(project, fault, why, &mut Vec::new()),
        None => finding::formulas(project, fault),
    });
    PageFindingJson {
        level: status.name(),
        kind: fault.kind().name(),
        about: ParaJson::new(&finding::about(project, fault)),
        part: project.part_number(fault.subject()),
        types: type_codes(project, &finding.types),
        row: rows.get(&fault.subject()).copied(),
        text: ParaJson::list(&text),
        explained: why.is_some() || status.waiver_reason().is_some(),
    }
}

/// Returns the causes, each of which points to its effects by their indices in `findings`.
fn causes(report: &ReportData, findings: &[ReportedFinding]) -> Vec<PageCauseJson> {
    let project = report.project();
    let faults = findings.iter().map(|each| each.finding.fault);
    let indices: FxHashMap<_, usize> = faults.zip(0..).collect();
    let causes = report.details.causes.iter().map(|cause| {
        let effects = cause.effects.iter();
        PageCauseJson {
            title: ParaJson::new(&cause::title(project, cause)),
            text: ParaJson::list(&cause::entries(project, cause)),
            findings: effects
                .filter_map(|fault| indices.get(fault).copied())
                .collect(),
        }
    });
    causes.collect()
}

fn suspected_gaps<'a>(report: &ReportData<'a>, rows: &RowIndices) -> Vec<PageFindingJson<'a>> {
    let project = report.project();
    let gaps = report
        .suspected_gaps()
        .map(|(gap, statements)| PageFindingJson {
            level: "suspected",
            kind: "suspected gap",
            about: ParaJson::new(&Para::new().entry(project, gap.position)),
            part: None,
            types: type_codes(project, &gap.types),
            row: rows.get(&gap.position.into()).copied(),
            text: ParaJson::list(&statements),
            explained: true,
        });
    gaps.collect()
}

fn tree_row<'a>(
    report: &ReportData<'a>,
    id: EntryId,
    depth: usize,
    rows: &RowIndices,
) -> TreeRowJson<'a> {
    let project = report.project();
    let material = MaterialId::try_from(id).ok();
    let list = material.and_then(|material| project.lists().carried_by(material));
    TreeRowJson {
        depth,
        id: project.code(id),
        name: project.label(id).name.as_deref(),
        part: project.part_number(id),
        summary: entry::one_line(project, id).text(),
        absence: entry::absence(project, id, report.analysis.settings().date, None),
        noun: id.kind().noun(),
        quantity: material.and_then(|material| parts_list::quantity(project, material)),
        list_row: list.map(|list| rows[&project.lists()[list].tops[0].into()]),
        also_in: material.and_then(|material| parts_list::also_in(project, material)),
    }
}
