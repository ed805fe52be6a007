//! The result of a check as a file for someone else: a web page, a spreadsheet or a CI report.

use super::{Para, cause, finding, html, junit, summary};
use crate::analysis::{Analysis, Cause, Control, Explanation, Fault, Finding, Standing};
use crate::model::{Level, Problem};
use crate::sat::Verdict;
use crate::store::tables::{self, Table};

/// Beyond these, errors first, a finding has its cause but no explanation.
const MOST_EXPLAINED: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileFormat {
    Html,
    Xlsx,
    Csv,
    Junit,
}

impl FileFormat {
    const BY_EXTENSION: [(&str, Self); 4] =
        [("html", Self::Html), ("xlsx", Self::Xlsx), ("csv", Self::Csv), ("xml", Self::Junit)];

    pub fn of_path(path: &std::path::Path) -> Option<Self> {
        Self::BY_EXTENSION
            .into_iter()
            .find(|(own, _)| {
                path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(own))
            })
            .map(|(_, format)| format)
    }
}

/// All that a report says.
pub struct Dossier<'a> {
    pub title: String,
    pub analysis: &'a Analysis,
    pub standing: &'a Standing,
    pub summary: Vec<Para>,
    pub causes: Vec<Cause>,
    pub explanations: rustc_hash::FxHashMap<Fault, Explanation>,
}

impl<'a> Dossier<'a> {
    pub fn gather(
        title: &str,
        analysis: &'a Analysis,
        standing: &'a Standing,
        format: FileFormat,
        control: &Control,
    ) -> Verdict<Self> {
        let mut listed: Vec<_> =
            standing.listed.iter().filter(|_| format == FileFormat::Html).collect();
        listed.sort_by_key(|listed| listed.level);
        let explained: Vec<_> =
            listed.into_iter().take(MOST_EXPLAINED).map(|listed| listed.finding.clone()).collect();
        Ok(Self {
            title: analysis.project.name.as_deref().unwrap_or(title).into(),
            analysis,
            standing,
            summary: summary::check(Vec::new(), analysis, standing),
            causes: if format == FileFormat::Junit {
                Vec::new()
            } else {
                analysis.causes(&standing.findings(), control)?
            },
            explanations: explained
                .iter()
                .map(|found| found.fault)
                .zip(analysis.explain_all(&explained, control)?)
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
            FileFormat::Csv => tables::csv(&self.findings()),
            FileFormat::Xlsx => {
                let (mut summary, mut causes) = (
                    Table::new("Summary", [&self.title]),
                    Table::new("Causes", ["findings", "cause", "entries"]),
                );
                self.summary.iter().for_each(|para| summary.push_texts([para.text()]));
                let project = &self.analysis.project;
                causes.rows.extend(self.causes.iter().map(|each| {
                    let entries: Vec<_> = cause::entries(project, each)
                        .iter()
                        .map(|para| para.text().trim().to_owned())
                        .collect();
                    let entries = entries.join("\n").chars().take(2000).collect();
                    vec![
                        tables::Cell::Number(each.effects.len().into()),
                        cause::title(project, each).text().as_str().into(),
                        tables::Cell::Text(entries),
                    ]
                }));
                tables::xlsx(&[self.findings(), causes, summary])
            }
        }
    }

    /// The listed findings with errors first, then the waived ones with their reasons.
    pub fn all_findings(&self) -> Vec<(&Finding, Result<Level, &str>)> {
        let project = &self.analysis.project;
        let mut listed: Vec<_> =
            self.standing.listed.iter().map(|listed| (&listed.finding, Ok(listed.level))).collect();
        listed.sort_by_key(|&(_, level)| level);
        listed.extend(
            self.standing.waived.iter().map(|(found, id)| {
                (found, Err(project[*id].reason.as_deref().unwrap_or_default()))
            }),
        );
        listed
    }

    fn findings(&self) -> Table {
        let project = &self.analysis.project;
        let titles = self.causes.iter().flat_map(|each| {
            std::iter::repeat(cause::title(project, each).text()).zip(&each.effects)
        });
        let causes: rustc_hash::FxHashMap<_, _> =
            titles.map(|(title, fault)| (*fault, title)).collect();
        let mut table = Table::new(
            "Findings",
            [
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
            ],
        );
        for (found, level) in self.all_findings() {
            let (fault, subject) = (found.fault, found.fault.subject());
            table.push_texts([
                level.map_or("waived", Level::name),
                fault.kind().name(),
                project.code(subject),
                project.label(subject).name.as_deref().unwrap_or_default(),
                project.part_number(subject).unwrap_or_default(),
                project.position_of(subject).map_or("", |position| project.code(position)),
                &fault.codes(project)[1..].join(", "),
                &super::json::types(project, &found.types).join(", "),
                &finding::statement(project, fault).text(),
                causes.get(&fault).map_or("", String::as_str),
                level.err().unwrap_or_default(),
            ]);
        }
        table
    }
}
