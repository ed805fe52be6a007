//! The JSON of `bomproof release`.

use serde::Serialize;

use super::shared::FindingJson;
use crate::document::Release;
use crate::model::{Project, TaskKind};
use crate::queries::release::{Checklist, Outcome, TaskResult};
use crate::report::text::diff::change_name;
use crate::report::text::release;

#[derive(Serialize)]
pub struct ReleaseJson {
    date: String,
    /// These are only the tasks that are no subtasks, so a release is ready if all have passed.
    tasks: Vec<TaskJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    recorded: Option<RecordedJson>,
}

#[derive(Serialize)]
struct RecordedJson {
    name: String,
    report: String,
}

impl ReleaseJson {
    pub fn new(checklist: &Checklist, recorded: Option<&Release>) -> Self {
        Self {
            date: checklist.date.to_string(),
            tasks: TaskJson::list(&checklist.project, &checklist.tasks),
            recorded: recorded.map(|release| RecordedJson {
                name: release.name.clone(),
                report: release.report_path().display().to_string(),
            }),
        }
    }
}

#[derive(Serialize)]
pub struct TaskJson {
    id: String,
    state: &'static str,
    kind: &'static str,
    text: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    waits_for: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    findings: Vec<DatedFindingJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    signed: Option<SignedJson>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    changes: Vec<ChangeJson>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    subtasks: Vec<TaskJson>,
}

#[derive(Serialize)]
struct DatedFindingJson {
    #[serde(flatten)]
    finding: FindingJson,
    from: String,
}

#[derive(Serialize)]
struct SignedJson {
    by: String,
    on: String,
    note: Option<String>,
}

#[derive(Serialize)]
struct ChangeJson {
    table: &'static str,
    id: String,
    change: &'static str,
}

impl TaskJson {
    pub fn list(project: &Project, results: &[TaskResult]) -> Vec<Self> {
        results.iter().map(|it| Self::new(project, it)).collect()
    }

    fn new(project: &Project, result: &TaskResult) -> Self {
        let (errors, signed, changes): (&[_], _, &[_]) = match &result.outcome {
            Outcome::Errors(errors) | Outcome::NewErrors(_, errors) => (&errors.found, None, &[]),
            Outcome::Signed(sign_off, changes) => (&[], Some(sign_off), changes),
            _ => (&[], None, &[]),
        };
        let findings = errors.iter().map(|(date, finding)| DatedFindingJson {
            finding: FindingJson::new(project, finding),
            from: date.to_string(),
        });
        let changes = changes.iter().map(|change| ChangeJson {
            table: change.of_kind.table(),
            id: change.code.clone(),
            change: change_name(&change.kind),
        });
        Self {
            id: result.task.label.id.to_string(),
            state: result.state.name(),
            kind: (result.task.kind).map_or(TaskKind::ALL_SUBTASKS, TaskKind::name),
            text: release::gist(result).text(),
            waits_for: result.waiting_for.clone(),
            findings: findings.collect(),
            signed: signed.map(|sign_off| SignedJson {
                by: sign_off.by.clone(),
                on: sign_off.on.clone(),
                note: sign_off.note.clone(),
            }),
            changes: changes.collect(),
            subtasks: Self::list(project, &result.subtasks),
        }
    }
}
