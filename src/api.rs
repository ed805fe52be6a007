//! What programs can use. All that is public here keeps working in later releases, so it holds
//! nothing but text and types of its own.

use std::path::Path;
use std::time::Duration;

use crate::check::{Analysis, Control, FilteredFindings, Settings};
use crate::document::Document;
use crate::model;
use crate::report::json;
use crate::report::text::findings::{finding, unproved};
use crate::util::threads;

/// A project that has been read and found well-formed.
pub struct Project(model::Project);

/// The result of a check. It exists only if every question had an answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// Without those that are waived or turned off.
    pub findings: Vec<Finding>,
    /// Nodes without a completeness constraint, at which a gap would not be found.
    pub nodes_not_checked_for_gaps: usize,
    /// The ids of those of them that look as if a material were missing. That is a guess, and no finding.
    pub suspected_gaps: Vec<String>,
    /// What an import was unsure of and nobody has settled. Each can hide a finding.
    pub doubts: Vec<String>,
    /// False if the rules leave no vehicle. An empty list of findings then proves nothing.
    pub has_vehicles: bool,
}

/// One slip, with every type in which it holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// Such as `orphan` or `gap`. Later releases may add kinds.
    pub kind: String,
    /// The entries that it is about, as `bomproof check` lists them.
    pub ids: Vec<String>,
    /// In the order of the file.
    pub types: Vec<String>,
    /// Otherwise it is a warning.
    pub is_error: bool,
    /// One sentence for people. Its wording may change.
    pub message: String,
}

/// Why there is no project or no report. The text names place and cause.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or a date is wrong.
    #[error("{0}")]
    BadInput(String),
    /// The time ran out, or the rules are too hard. It never means "all clear".
    #[error("{0}")]
    Undecided(String),
}

fn bad_input(error: impl ToString) -> Error {
    Error::BadInput(error.to_string())
}

impl Project {
    /// Reads a project file and the files that it includes.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        threads::with_large_stack(|| Document::open(path))
            .map(|document| Self(document.project().clone()))
            .map_err(bad_input)
    }

    /// Reads the text of a project file that includes no others.
    pub fn parse(text: &str) -> Result<Self, Error> {
        threads::with_large_stack(|| Document::from_text("project.toml", text))
            .map(|document| Self(document.project().clone()))
            .map_err(bad_input)
    }

    /// Checks it on all cores, for a date written as `2027-01-31`.
    pub fn check(&self, date: &str, time_limit: Option<Duration>) -> Result<Report, Error> {
        let (project, settings) = (
            &self.0,
            Settings {
                date: model::parse_date(date).map_err(bad_input)?,
                engine: Default::default(),
            },
        );
        let control =
            time_limit.map_or_else(Control::default, |limit| Control::default().at_most(limit));
        let analysis =
            threads::with_large_stack(|| Analysis::run(project, settings, None, &control));
        let filtered = FilteredFindings::of(
            &analysis.map_err(|why| Error::Undecided(why.to_string()))?,
            None,
        );
        let findings = filtered.listed.iter().map(|listed| Finding {
            kind: listed.finding.fault.kind().name().into(),
            ids: listed
                .finding
                .fault
                .codes(project)
                .into_iter()
                .map(String::from)
                .collect(),
            types: json::types(project, &listed.finding.types)
                .into_iter()
                .map(String::from)
                .collect(),
            is_error: listed.level == model::Level::Error,
            message: finding::statement(project, listed.finding.fault).text(),
        });
        Ok(Report {
            findings: findings.collect(),
            nodes_not_checked_for_gaps: filtered.unchecked,
            suspected_gaps: filtered
                .suspected_gaps
                .iter()
                .map(|gap| project.code(gap.position).into())
                .collect(),
            doubts: unproved::doubts(project).map(String::from).collect(),
            has_vehicles: filtered.has_vehicles,
        })
    }
}
