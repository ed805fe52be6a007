//! The result of a check as a file for someone else: a web page, a spreadsheet or a CI report.

use super::{Para, cause, diff, finding, html, summary};
use crate::analysis::{
    Analysis, Cause, Comparison, Control, Explanation, Fault, Finding, Standing,
};
use crate::model::{Kind, Level, Problem, Project, TypeId};
use crate::sat::Verdict;
use crate::store::tables::{self, Table};
use crate::text::printable;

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
    pub const BY_EXTENSION: [(&str, Self); 4] =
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
            FileFormat::Junit => Ok(self.junit().into_bytes()),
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

    /// A suite for each kind. Errors fail, waived findings are skipped, and warnings pass with a note.
    fn junit(&self) -> String {
        let (project, findings) = (&self.analysis.project, self.all_findings());
        let mut suites = String::new();
        for kind in Kind::ALL {
            let case = |name: &str, body: &str| {
                format!(
                    "    <testcase classname=\"{}\" name=\"{}\">{body}</testcase>\n",
                    kind.name(),
                    escaped(name)
                )
            };
            let own: Vec<_> =
                findings.iter().filter(|(found, _)| found.fault.kind() == kind).collect();
            let cases = own.iter().map(|(found, level)| {
                let message = escaped(
                    &finding::headline(project, found)
                        .plain(": ")
                        .then(finding::statement(project, found.fault))
                        .text(),
                );
                case(
                    &finding::brief(project, found.fault),
                    &match level {
                        Ok(Level::Error) => {
                            format!("<failure type=\"{}\" message=\"{message}\"/>", kind.name())
                        }
                        Ok(_) => format!("<system-out>{message}</system-out>"),
                        Err(reason) => format!("<skipped message=\"{}\"/>", escaped(reason)),
                    },
                )
            });
            let is_off = project.level(kind) == Level::Off;
            let cases = if own.is_empty() {
                case("no findings", if is_off { "<skipped message=\"turned off\"/>" } else { "" })
            } else {
                cases.collect()
            };
            let failures = own.iter().filter(|(_, level)| *level == Ok(Level::Error)).count();
            let skipped =
                own.iter().filter(|(_, level)| level.is_err()).count() + usize::from(is_off);
            let note = if kind == Kind::Gap {
                format!(
                    "    <system-out>{}</system-out>\n",
                    escaped(&self.summary.iter().map(Para::text).collect::<Vec<_>>().join(" "))
                )
            } else {
                String::new()
            };
            suites += &format!(
                "  <testsuite name=\"{}\" tests=\"{}\" failures=\"{failures}\" errors=\"0\" skipped=\"{skipped}\">\n{cases}{note}  </testsuite>\n",
                kind.name(),
                own.len().max(1)
            );
        }
        format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"{}\">\n{suites}</testsuites>\n",
            escaped(&self.title)
        )
    }
}

/// For the text and the attributes of XML and HTML.
pub(super) fn escaped(text: &str) -> String {
    let plain = printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    plain.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// One row for each value that differs, to carry edits back to the system that they came from.
pub fn changes(comparison: &Comparison) -> Table {
    let (old, new) = (&comparison.parts.before.0, &comparison.parts.after.0);
    let mut table = Table::new(
        "Changes",
        ["table", "id", "node", "part", "change", "key", "old", "new", "formula is"],
    );
    for change in &comparison.entries {
        let (id, project) = (change.id, if new.contains(change.id) { new } else { old });
        let node = project.container(id).map_or("", |node| project.code(node));
        for (key, [before, now]) in diff::values(old, new, id, &change.fate) {
            let relation = change
                .rewrite
                .as_ref()
                .filter(|_| Some(key) == id.kind().formula_key())
                .map_or("", |rewrite| rewrite.relation().name());
            let part = project.part_number(id).unwrap_or_default();
            table.push_texts([
                id.kind().table(),
                project.code(id),
                node,
                part,
                change.fate.name(),
                key.name(),
                &before.unwrap_or_default(),
                &now.unwrap_or_default(),
                relation,
            ]);
        }
    }
    table
}

/// The rules of one type. Options are named in `c` lines; other variables are helpers that the options decide.
pub fn dimacs(project: &Project, product_type: TypeId, date: jiff::civil::Date) -> String {
    let (options, cnf) = crate::analysis::clauses(project, product_type, date);
    let names = (1..).zip(options).map(|(variable, id): (usize, _)| {
        format!("c {variable} {}\n", printable(project.code(id)))
    });
    let clauses = cnf
        .clauses()
        .map(|clause| clause.map(|literal| format!("{literal} ")).collect::<String>() + "0\n");
    names
        .chain([format!("p cnf {} {}\n", cnf.variables(), cnf.clauses().count())])
        .chain(clauses)
        .collect()
}
