//! The public interface of the library: read a project, check it, and get its findings.
//!
//! Everything public here must keep working in later releases. So it exposes only text, numbers and
//! its own types, and copies the results out of the crate's internal ones.

use std::path::Path;
use std::time::Duration;

use crate::check::{Analysis, Control, FilteredFindings, ListedFinding, Settings};
use crate::document::Document;
use crate::model;
use crate::report::codes::type_codes;
use crate::report::text::findings::{finding, unproved};
use crate::sat::EngineKind;
use crate::util::threads;

/// A project that has been read and found well-formed.
pub struct Project(model::Project);

/// The result of a check. It exists only if every question had an answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The findings, except those that the project waives or turns off.
    pub findings: Vec<Finding>,
    /// The number of nodes without a completeness constraint, at which a gap would not be found.
    pub nodes_not_checked_for_gaps: usize,
    /// The ids of those unchecked nodes that look as if a material were missing. That is a guess,
    /// and not a finding.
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
    /// The name of its kind, such as `orphan` or `gap`. Later releases may add kinds.
    pub kind: String,
    /// The ids of the entries that it is about, as `bomproof check` lists them.
    pub ids: Vec<String>,
    /// The ids of the product types in which it holds, in the order of the project file.
    pub types: Vec<String>,
    /// True for an error, and false for a warning.
    pub is_error: bool,
    /// One sentence that tells a person what is wrong. Its wording may change.
    pub message: String,
}

/// Says why there is no project or no report. The text names the place and the cause.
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

    /// Checks the project on all cores, as it stands on a date written as `2027-01-31`.
    ///
    /// If the check is not done within `time_limit`, it returns [`Error::Undecided`].
    pub fn check(&self, date: &str, time_limit: Option<Duration>) -> Result<Report, Error> {
        let project = &self.0;
        let settings = Settings {
            date: model::parse_date(date).map_err(bad_input)?,
            engine: EngineKind::default(),
        };
        let control = match time_limit {
            Some(limit) => Control::default().with_default_time_limit(limit),
            None => Control::default(),
        };
        let analysis =
            threads::with_large_stack(|| Analysis::run(project, settings, None, &control))
                .map_err(|why| Error::Undecided(why.to_string()))?;
        Ok(Report::new(project, &FilteredFindings::of(&analysis, None)))
    }
}

impl Report {
    fn new(project: &model::Project, filtered: &FilteredFindings) -> Self {
        let findings = filtered.listed.iter();
        let gaps = filtered.suspected_gaps.iter();
        Self {
            findings: findings
                .map(|listed| Finding::new(project, listed))
                .collect(),
            nodes_not_checked_for_gaps: filtered.unchecked,
            suspected_gaps: gaps.map(|gap| project.code(gap.position).into()).collect(),
            doubts: unproved::doubts(project).map(String::from).collect(),
            has_vehicles: filtered.has_vehicles,
        }
    }
}

impl Finding {
    fn new(project: &model::Project, listed: &ListedFinding) -> Self {
        let fault = listed.finding.fault;
        Self {
            kind: fault.kind().name().into(),
            ids: fault.codes(project).into_iter().map(String::from).collect(),
            types: type_codes(project, &listed.finding.types),
            is_error: listed.level == model::Level::Error,
            message: finding::statement(project, fault).text(),
        }
    }
}
