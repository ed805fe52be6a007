//! Remembers which states of an open project have been proved, so that a proof lasts until an edit
//! touches what it read, and holds again after an undo.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use jiff::civil::Date;

use super::inputs::InputChange;
use crate::check::{Analysis, Control, Finding};
use crate::model::{EntryId, Key, Project};
use crate::proof::disagreement;
use crate::queries::change::ChangeKind;
use crate::sat::{SolveResult, Undecided};

/// Whether a state that has not been proved yet is to be proved now, which takes long.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proving {
    Now,
    NotNow,
}

/// Clones share what has been proved. All projects must stem from each other by edits.
#[derive(Clone, Default)]
pub struct ProofLog(Arc<Mutex<Vec<Attempt>>>);

/// A proof that has run to its end.
struct Attempt {
    project: Project,
    date: Date,
    /// The findings of the check that it was held against.
    findings: Vec<Finding>,
    has_agreed: bool,
}

impl ProofLog {
    /// Returns whether a proof agrees with the analysis, or `None` if none has been tried.
    pub fn verdict(&self, analysis: &Analysis) -> Option<bool> {
        let is_about_it = |attempt: &&Attempt| {
            attempt.date == analysis.settings().date
                && attempt.findings == analysis.findings
                && changes(&attempt.project, analysis.project()).is_empty()
        };
        Some(self.attempts().iter().rfind(is_about_it)?.has_agreed)
    }

    /// Proves the analysis unless that has been done. A proof that disagrees leaves no verdict.
    pub fn prove(&self, analysis: &Analysis, control: &Control) -> SolveResult<()> {
        if self.verdict(analysis).is_none() {
            let has_agreed = disagreement(analysis, control)?.is_none();
            self.attempts().push(Attempt {
                project: analysis.project().clone(),
                date: analysis.settings().date,
                findings: analysis.findings.clone(),
                has_agreed,
            });
        }
        if self.verdict(analysis) == Some(true) {
            return Ok(());
        }
        let date = analysis.settings().date;
        Err(Undecided::EngineFailed(format!(
            "the proof contradicts the check; `bomproof check --prove --date {date}` says where"
        )))
    }

    /// Returns what has changed since the latest proof, among all that it read.
    pub fn changes_since_last(&self, project: &Project) -> Vec<InputChange> {
        let attempts = self.attempts();
        attempts
            .last()
            .map_or(Vec::new(), |last| changes(&last.project, project))
    }

    fn attempts(&self) -> MutexGuard<'_, Vec<Attempt>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Returns the differences between two states that can change a finding.
fn changes(old: &Project, new: &Project) -> Vec<InputChange> {
    use EntryId::{CheckLevel, Doubt, Selection, Task, Waiver};

    let mut changes = ChangeKind::of_all(old, new);
    changes.retain(|(id, kind)| match (id, kind) {
        (CheckLevel(_) | Doubt(_) | Selection(_) | Task(_) | Waiver(_), _) => false,
        (_, ChangeKind::Changed(keys)) => {
            keys.iter().any(|it| !matches!(it, Key::Name | Key::Note))
        }
        _ => true,
    });
    let describe = |(id, kind): (EntryId, ChangeKind)| InputChange {
        of_kind: id.kind(),
        code: if new.contains(id) { new } else { old }.code(id).into(),
        entry: new.contains(id).then_some(id),
        kind,
    };
    changes.into_iter().map(describe).collect()
}
