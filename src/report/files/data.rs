//! The result of a check as a file for someone else: a web page, a spreadsheet or a CI report.

use super::{html, junit};
use crate::advice::causes::{Cause, group_by_cause};
use crate::advice::explain::{Explanation, explain_findings};
use crate::advice::suspected_gaps::{UnservedVehicles, unserved_vehicles_of_first};
use crate::check::{Analysis, Control, Fault, FilteredFindings, Finding, SuspectedGap};
use crate::import::sheets::{self, OutputTable};
use crate::model::{Level, Problem};
use crate::report::prose::Para;
use crate::report::text::findings::{cause, finding, summary, unproved};
use crate::sat::SolveResult;

/// Beyond these, errors first, a finding has its cause but no explanation.
const MOST_EXPLAINED: usize = 1000;
/// Beyond these, a suspected gap does not say which vehicles get nothing.
const MOST_DESCRIBED: usize = 100;

const COLUMNS: [&str; 11] = [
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileFormat {
    Html,
    Xlsx,
    Csv,
    Junit,
}

impl FileFormat {
    const BY_EXTENSION: [(&str, Self); 4] = [
        ("html", Self::Html),
        ("xlsx", Self::Xlsx),
        ("csv", Self::Csv),
        ("xml", Self::Junit),
    ];

    pub fn of_path(path: &std::path::Path) -> Option<Self> {
        Self::BY_EXTENSION
            .into_iter()
            .find(|(own, _)| {
                path.extension()
                    .is_some_and(|extension| extension.eq_ignore_ascii_case(own))
            })
            .map(|(_, format)| format)
    }
}

/// All that a report says.
pub struct ReportData<'a> {
    pub title: String,
    pub analysis: &'a Analysis,
    pub filtered: &'a FilteredFindings,
    pub summary: Vec<Para>,
    pub causes: Vec<Cause>,
    pub explanations: rustc_hash::FxHashMap<Fault, Explanation>,
    /// For the first suspected gaps.
    holes: Vec<Vec<UnservedVehicles>>,
}

impl<'a> ReportData<'a> {
    pub fn gather(
        title: &str,
        analysis: &'a Analysis,
        filtered: &'a FilteredFindings,
        format: FileFormat,
        control: &Control,
    ) -> SolveResult<Self> {
        let mut listed: Vec<_> = filtered
            .listed
            .iter()
            .filter(|_| format == FileFormat::Html)
            .collect();
        listed.sort_by_key(|listed| listed.level);
        let explained: Vec<_> = listed
            .into_iter()
            .take(MOST_EXPLAINED)
            .map(|listed| listed.finding.clone())
            .collect();
        Ok(Self {
            title: analysis.project().name.as_deref().unwrap_or(title).into(),
            analysis,
            filtered,
            summary: summary::check(Vec::new(), analysis, filtered),
            holes: unserved_vehicles_of_first(
                &analysis.vehicles,
                &filtered.suspected_gaps,
                MOST_DESCRIBED,
                control,
            )?,
            causes: if format == FileFormat::Junit {
                Vec::new()
            } else {
                group_by_cause(analysis, &filtered.findings(), control)?
            },
            explanations: explained
                .iter()
                .map(|found| found.fault)
                .zip(explain_findings(&analysis.vehicles, &explained, control)?)
                .collect(),
        })
    }

    pub fn with_caveats(mut self, caveats: Vec<Para>) -> Self {
        self.summary.extend(caveats);
        self
    }

    pub fn render(&self, format: FileFormat) -> Result<Vec<u8>, Problem> {
        match format {
            FileFormat::Html => Ok(html::page(self).into_bytes()),
            FileFormat::Junit => Ok(junit::page(self).into_bytes()),
            FileFormat::Csv => {
                let mut table = self.findings();
                table.rows.extend(self.unproved().rows);
                sheets::csv(&table)
            }
            FileFormat::Xlsx => {
                let (mut summary, mut causes) = (
                    OutputTable::new("Summary", [&self.title]),
                    OutputTable::new("Causes", ["findings", "cause", "entries"]),
                );
                self.summary
                    .iter()
                    .for_each(|para| summary.push_texts([para.text()]));
                let project = self.analysis.project();
                causes.rows.extend(self.causes.iter().map(|each| {
                    let entries: Vec<_> = cause::entries(project, each)
                        .iter()
                        .map(|para| para.text().trim().to_owned())
                        .collect();
                    let entries = entries.join("\n").chars().take(2000).collect();
                    vec![
                        sheets::Cell::Number(each.effects.len().into()),
                        cause::title(project, each).text().as_str().into(),
                        sheets::Cell::Text(entries),
                    ]
                }));
                let mut sheets = vec![self.findings(), causes, summary];
                sheets.extend(Some(self.unproved()).filter(|table| !table.rows.is_empty()));
                sheets::xlsx(&sheets)
            }
        }
    }

    /// The listed findings with errors first, then the waived ones with their reasons.
    pub fn all_findings(&self) -> Vec<(&Finding, Result<Level, &str>)> {
        let project = self.analysis.project();
        let mut listed: Vec<_> = self
            .filtered
            .listed
            .iter()
            .map(|listed| (&listed.finding, Ok(listed.level)))
            .collect();
        listed.sort_by_key(|&(_, level)| level);
        listed.extend(self.filtered.waived.iter().map(|(found, id)| {
            (
                found,
                Err(project[*id].reason.as_deref().unwrap_or_default()),
            )
        }));
        listed
    }

    /// Each suspected gap with its sentences.
    pub fn suspected_gaps(&self) -> impl Iterator<Item = (&SuspectedGap, Vec<Para>)> {
        self.filtered
            .suspected_gaps
            .iter()
            .enumerate()
            .map(|(index, gap)| {
                let holes = self.holes.get(index).map(Vec::as_slice);
                (
                    gap,
                    unproved::statements(self.analysis.project(), gap, holes),
                )
            })
    }

    /// It has the columns of the findings, with the levels `not-checked`, `suspected` and `doubt`.
    fn unproved(&self) -> OutputTable {
        let project = self.analysis.project();
        let mut table = OutputTable::new("Not proved", COLUMNS);
        if !self.filtered.has_vehicles {
            table.push_texts([
                "not-checked",
                "no-vehicles",
                "",
                "",
                "",
                "",
                "",
                "",
                unproved::NO_VEHICLES,
                "",
                "",
            ]);
        }
        for (gap, statements) in self.suspected_gaps() {
            let (id, name) = (
                project.code(gap.position),
                project.label(gap.position).name.as_deref(),
            );
            let types = crate::report::json::types(project, &gap.types).join(", ");
            let message = statements
                .iter()
                .map(Para::text)
                .collect::<Vec<_>>()
                .join(" ");
            table.push_texts([
                "suspected",
                "suspected-gap",
                id,
                name.unwrap_or_default(),
                "",
                id,
                "",
                &types,
                &message,
                "",
                "",
            ]);
        }
        for (id, doubt) in project.doubts.iter() {
            let text = doubt.text.as_deref().unwrap_or_default();
            table.push_texts([
                "doubt",
                "doubt",
                project.code(id),
                "",
                "",
                "",
                "",
                "",
                text,
                "",
                "",
            ]);
        }
        table
    }

    fn findings(&self) -> OutputTable {
        let project = self.analysis.project();
        let titles = self.causes.iter().flat_map(|each| {
            std::iter::repeat(cause::title(project, each).text()).zip(&each.effects)
        });
        let causes: rustc_hash::FxHashMap<_, _> =
            titles.map(|(title, fault)| (*fault, title)).collect();
        let mut table = OutputTable::new("Findings", COLUMNS);
        for (found, level) in self.all_findings() {
            let (fault, subject) = (found.fault, found.fault.subject());
            table.push_texts([
                level.map_or("waived", Level::name),
                fault.kind().name(),
                fault.codes(project)[0],
                project.label(subject).name.as_deref().unwrap_or_default(),
                project.part_number(subject).unwrap_or_default(),
                project
                    .position_of(subject)
                    .map_or("", |position| project.code(position)),
                &fault.codes(project)[1..].join(", "),
                &crate::report::json::types(project, &found.types).join(", "),
                &finding::statement(project, fault).text(),
                causes.get(&fault).map_or("", String::as_str),
                level.err().unwrap_or_default(),
            ]);
        }
        table
    }
}
