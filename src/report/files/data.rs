//! What a check report says, whatever its file format is. `check_report` renders it.

use crate::check::{Analysis, FilteredFindings, Finding, SuspectedGap};
use crate::model::{Level, Project};
use crate::queries::requests::ReportDetails;
use crate::report::prose::Para;
use crate::report::text::findings::{summary, unproved};

/// The contents of a check report. All that needs the solver has been worked out before.
pub struct ReportData<'a> {
    pub title: String,
    pub analysis: &'a Analysis,
    pub filtered: &'a FilteredFindings,
    pub details: &'a ReportDetails,
    /// The paragraphs with which `bomproof check` ends, followed by the caveats.
    pub summary: Vec<Para>,
}

/// Says whether a finding counts, or has been accepted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FindingStatus<'a> {
    Listed(Level),
    Waived { reason: &'a str },
}

impl<'a> FindingStatus<'a> {
    /// Returns the name of the level, or "waived".
    pub fn name(self) -> &'static str {
        match self {
            Self::Listed(level) => level.name(),
            Self::Waived { .. } => "waived",
        }
    }

    pub fn waiver_reason(self) -> Option<&'a str> {
        match self {
            Self::Listed(_) => None,
            Self::Waived { reason } => Some(reason),
        }
    }
}

/// A finding as a report shows it.
#[derive(Clone, Copy)]
pub struct ReportedFinding<'a> {
    pub finding: &'a Finding,
    pub status: FindingStatus<'a>,
}

impl<'a> ReportData<'a> {
    /// Puts a report together. `default_title` is used if the project has no name. `caveats` are
    /// what the reader must know beyond the check, such as the columns that an import ignored.
    pub fn new(
        default_title: &str,
        analysis: &'a Analysis,
        filtered: &'a FilteredFindings,
        details: &'a ReportDetails,
        caveats: Vec<Para>,
    ) -> Self {
        let name = analysis.project().name.as_deref();
        let mut summary = summary::append_summary(Vec::new(), analysis, filtered);
        summary.extend(caveats);
        Self {
            title: name.unwrap_or(default_title).into(),
            analysis,
            filtered,
            details,
            summary,
        }
    }

    pub fn project(&self) -> &'a Project {
        self.analysis.project()
    }

    /// Returns the errors, then the warnings, and then the waived findings.
    pub fn findings(&self) -> Vec<ReportedFinding<'a>> {
        let mut listed: Vec<_> = self.filtered.listed.iter().collect();
        listed.sort_by_key(|listed| listed.level);
        let listed = listed.into_iter().map(|listed| ReportedFinding {
            finding: &listed.finding,
            status: FindingStatus::Listed(listed.level),
        });
        let waived = self.filtered.waived.iter().map(|(finding, waiver)| {
            let reason = self.project()[*waiver]
                .reason
                .as_deref()
                .unwrap_or_default();
            ReportedFinding {
                finding,
                status: FindingStatus::Waived { reason },
            }
        });
        listed.chain(waived).collect()
    }

    /// Returns each suspected gap with the sentences that say which vehicles get nothing there.
    pub fn suspected_gaps(&self) -> impl Iterator<Item = (&SuspectedGap, Vec<Para>)> {
        let gaps = self.filtered.suspected_gaps.iter().enumerate();
        gaps.map(|(index, gap)| {
            let unserved = self.details.unserved.get(index).map(Vec::as_slice);
            (gap, unproved::statements(self.project(), gap, unserved))
        })
    }
}

/// Joins paragraphs into one line of plain text, for a cell or an XML attribute.
pub fn one_line(paras: &[Para]) -> String {
    paras.iter().map(Para::text).collect::<Vec<_>>().join(" ")
}
