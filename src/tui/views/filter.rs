//! The user's settings for the Findings view: which findings it lists, and in which order.

use rustc_hash::FxHashSet;

use crate::check::{Fault, ListedFinding, SuspectedGap};
use crate::model::{FindingKind, Level, PositionId, Project};
use crate::report::prose::Para;
use crate::report::text::findings::finding;

/// How the Findings view orders the findings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrangement {
    /// Findings with a common cause come first, and the rest is grouped by kind.
    Cause,
    Kind,
    /// The findings that hit the most vehicles come first, without any groups.
    VehiclesHit,
    /// The same by the project's orders.
    OrdersHit,
}

/// The conditions that a finding must meet to be listed. The default lets all findings pass.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Filter {
    /// Each of these words must occur in the finding's kind, ids, names or part numbers.
    pub text: String,
    pub kind: Option<FindingKind>,
    pub level: Option<Level>,
    pub task: Option<TaskFindings>,
}

/// What a task of the release has found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TaskFindings {
    pub title: String,
    pub faults: FxHashSet<Fault>,
    pub suspected_gaps: FxHashSet<PositionId>,
}

impl TaskFindings {
    /// A suspected gap that has been confirmed must stay in sight as a finding.
    fn has(&self, fault: Fault) -> bool {
        self.faults.contains(&fault)
            || matches!(fault, Fault::Gap(id) if self.suspected_gaps.contains(&id))
    }
}

impl Filter {
    pub fn admits_finding(&self, project: &Project, listed: &ListedFinding) -> bool {
        let fault = listed.finding.fault;
        self.kind.is_none_or(|kind| kind == fault.kind())
            && self.level.is_none_or(|level| level == listed.level)
            && self.task.as_ref().is_none_or(|task| task.has(fault))
            && self.admits_text(|| searchable_text(project, fault))
    }

    /// Treats a suspected gap as a gap that has no level.
    pub fn admits_suspected_gap(&self, project: &Project, gap: &SuspectedGap) -> bool {
        self.kind.is_none_or(|kind| kind == FindingKind::Gap)
            && self.level.is_none()
            && self
                .task
                .as_ref()
                .is_none_or(|task| task.suspected_gaps.contains(&gap.position))
            && self.admits_text(|| {
                let position = Para::new().entry(project, gap.position).text();
                format!("suspected gap {position}")
            })
    }

    /// Returns whether the text has all the filter's words, in any case. The text is only made if
    /// there are words to look for.
    fn admits_text(&self, make_text: impl FnOnce() -> String) -> bool {
        if self.text.is_empty() {
            return true;
        }
        let text = make_text().to_lowercase();
        let words = self.text.to_lowercase();
        words.split_whitespace().all(|word| text.contains(word))
    }

    /// Returns the conditions as in "error, gap, mirror", or an empty string if there are none.
    pub fn describe(&self) -> String {
        let mut conditions = Vec::from_iter(self.task.as_ref().map(|task| task.title.as_str()));
        if let Some(level) = self.level {
            conditions.push(level.name());
        }
        if let Some(kind) = self.kind {
            conditions.push(kind.name());
        }
        if !self.text.is_empty() {
            conditions.push(&self.text);
        }
        conditions.join(", ")
    }
}

fn searchable_text(project: &Project, fault: Fault) -> String {
    let entries = fault.entries(project).into_iter();
    let part_numbers: Vec<_> = entries.filter_map(|id| project.part_number(id)).collect();
    format!(
        "{} {} {}",
        fault.kind().name(),
        finding::about(project, fault).text(),
        part_numbers.join(" ")
    )
}
