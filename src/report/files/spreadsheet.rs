//! Lays out a check report as a CSV file or as an Excel workbook, with a row for each finding.

use rustc_hash::FxHashMap;

use super::data::{ReportData, ReportedFinding, one_line};
use crate::import::sheets::{self, Cell, OutputTable};
use crate::model::Problem;
use crate::report::codes::type_codes;
use crate::report::text::findings::{cause, finding, unproved};

/// The most characters in the cell that lists the entries behind a cause.
const MAX_ENTRIES_CHARS: usize = 2000;

/// One row in the table of findings, or in the table of what is not proved.
#[derive(Default)]
struct FindingRow<'a> {
    level: &'a str,
    kind: &'a str,
    /// The first of the finding's ids.
    id: &'a str,
    name: &'a str,
    part: &'a str,
    node: &'a str,
    /// The finding's other ids.
    with: &'a str,
    types: &'a str,
    message: &'a str,
    cause: &'a str,
    waived_because: &'a str,
}

impl<'a> FindingRow<'a> {
    const HEADER: [&'static str; 11] = [
        "level",
        "kind",
        "id",
        "name",
        "part",
        "node",
        "with",
        "types",
        "message",
        "cause",
        "waived because",
    ];

    fn cells(&self) -> [&'a str; 11] {
        [
            self.level,
            self.kind,
            self.id,
            self.name,
            self.part,
            self.node,
            self.with,
            self.types,
            self.message,
            self.cause,
            self.waived_because,
        ]
    }
}

/// Returns one table that has the findings and, below them, what is not proved.
pub fn csv(report: &ReportData) -> Result<Vec<u8>, Problem> {
    let mut table = findings_table(report);
    table.rows.extend(unproved_table(report).rows);
    sheets::csv(&table)
}

/// Returns a workbook with sheets for the findings, their causes and the summary. A fourth sheet
/// has what is not proved, if there is any.
pub fn xlsx(report: &ReportData) -> Result<Vec<u8>, Problem> {
    let mut tables = vec![
        findings_table(report),
        causes_table(report),
        summary_table(report),
    ];
    let unproved = unproved_table(report);
    if !unproved.rows.is_empty() {
        tables.push(unproved);
    }
    sheets::xlsx(&tables)
}

fn findings_table(report: &ReportData) -> OutputTable {
    let project = report.project();
    let mut cause_titles = FxHashMap::default();
    for cause in &report.details.causes {
        let title = cause::title(project, cause).text();
        for &fault in &cause.effects {
            cause_titles.insert(fault, title.clone());
        }
    }
    let mut table = OutputTable::new("Findings", FindingRow::HEADER);
    for ReportedFinding { finding, status } in report.findings() {
        let fault = finding.fault;
        let subject = fault.subject();
        let ids = fault.codes(project);
        let position = project.position_of(subject);
        let row = FindingRow {
            level: status.name(),
            kind: fault.kind().name(),
            id: ids[0],
            name: project.label(subject).name.as_deref().unwrap_or_default(),
            part: project.part_number(subject).unwrap_or_default(),
            node: position.map_or("", |position| project.code(position)),
            with: &ids[1..].join(", "),
            types: &type_codes(project, &finding.types).join(", "),
            message: &finding::statement(project, fault).text(),
            cause: cause_titles.get(&fault).map_or("", String::as_str),
            waived_because: status.waiver_reason().unwrap_or_default(),
        };
        table.push_texts(row.cells());
    }
    table
}

/// Lists what the check has not proved. The table has the columns of the findings, with the levels
/// `not-checked`, `suspected` and `doubt`.
fn unproved_table(report: &ReportData) -> OutputTable {
    let project = report.project();
    let mut table = OutputTable::new("Not proved", FindingRow::HEADER);
    if !report.filtered.has_vehicles {
        let row = FindingRow {
            level: "not-checked",
            kind: "no-vehicles",
            message: unproved::NO_VEHICLES,
            ..FindingRow::default()
        };
        table.push_texts(row.cells());
    }
    for (gap, statements) in report.suspected_gaps() {
        let row = FindingRow {
            level: "suspected",
            kind: "suspected-gap",
            id: project.code(gap.position),
            name: project
                .label(gap.position)
                .name
                .as_deref()
                .unwrap_or_default(),
            node: project.code(gap.position),
            types: &type_codes(project, &gap.types).join(", "),
            message: &one_line(&statements),
            ..FindingRow::default()
        };
        table.push_texts(row.cells());
    }
    for (id, doubt) in project.doubts.iter() {
        let row = FindingRow {
            level: "doubt",
            kind: "doubt",
            id: project.code(id),
            message: doubt.text.as_deref().unwrap_or_default(),
            ..FindingRow::default()
        };
        table.push_texts(row.cells());
    }
    table
}

fn causes_table(report: &ReportData) -> OutputTable {
    let project = report.project();
    let mut table = OutputTable::new("Causes", ["findings", "cause", "entries"]);
    for cause in &report.details.causes {
        let entries: Vec<_> = cause::entries(project, cause)
            .iter()
            .map(|para| para.text().trim().to_owned())
            .collect();
        table.rows.push(vec![
            Cell::Number(cause.effects.len().into()),
            cause::title(project, cause).text().as_str().into(),
            Cell::Text(entries.join("\n").chars().take(MAX_ENTRIES_CHARS).collect()),
        ]);
    }
    table
}

fn summary_table(report: &ReportData) -> OutputTable {
    let mut table = OutputTable::new("Summary", [&report.title]);
    for para in &report.summary {
        table.push_texts([para.text()]);
    }
    table
}
