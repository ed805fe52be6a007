//! Goes through the tasks of a release process, and gives each its state.

use jiff::civil::Date;

use super::proofs::{ProofLog, Proving};
use super::questions::{Outcome, Questions};
use crate::check::{Analysis, Control};
use crate::document::{Release, SignOff, Sources};
use crate::model::{Order, Problem, Process, ProcessTask, Project, Task, TaskId, TaskKind};
use crate::sat::{SolveResult, Undecided};

/// All that the tasks read besides the project. A file that cannot be read fails only the tasks
/// that need it.
pub struct ChecklistRequest<'a> {
    /// The first day that is looked at.
    pub date: Date,
    pub sources: Sources,
    /// This is `None` if the project names no orders.
    pub orders: Option<Result<Vec<Order>, Problem>>,
    /// Returns the sign-off of the task with this id.
    pub sign_off: &'a dyn Fn(&str) -> Result<Option<SignOff>, Problem>,
    /// Returns the last release with its project, which must have the typed ids of the present one.
    pub last_release: &'a dyn Fn() -> Result<Option<(Release, Project)>, Problem>,
    pub proofs: &'a ProofLog,
    pub proving: Proving,
}

/// The states are in the order in which they weigh on a task of which all subtasks must pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TaskState {
    Passed,
    /// It has not been done, or waits for another.
    Open,
    /// It had passed, but what it read has changed since.
    Stale,
    Failed,
}

impl TaskState {
    pub fn name(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Open => "open",
            Self::Stale => "stale",
            Self::Failed => "failed",
        }
    }
}

#[derive(Clone, Debug)]
pub struct TaskResult {
    /// This is `None` for a standard task.
    pub entry: Option<TaskId>,
    pub task: Task,
    pub state: TaskState,
    pub outcome: Outcome,
    /// The ids of the tasks that it waits for, as far as those have not passed.
    pub waiting_for: Vec<String>,
    pub subtasks: Vec<TaskResult>,
}

/// Where the release of one state of a project stands.
pub struct Checklist {
    pub project: Project,
    pub date: Date,
    /// The tasks that are no subtasks.
    pub tasks: Vec<TaskResult>,
}

impl Checklist {
    pub fn has_passed(&self) -> bool {
        self.tasks.iter().all(|it| it.state == TaskState::Passed)
    }

    /// Finds the task or subtask with this id.
    pub fn task(&self, id: &str) -> Option<&TaskResult> {
        let mut all = self.preorder().into_iter().map(|(_, result)| result);
        all.find(|result| &*result.task.label.id == id)
    }

    /// Returns all tasks, each with its depth and before its subtasks.
    pub fn preorder(&self) -> Vec<(usize, &TaskResult)> {
        let mut waiting: Vec<_> = self.tasks.iter().rev().map(|task| (0, task)).collect();
        let mut all = Vec::new();
        while let Some((depth, task)) = waiting.pop() {
            all.push((depth, task));
            waiting.extend(task.subtasks.iter().rev().map(|it| (depth + 1, it)));
        }
        all
    }
}

/// Works out the state of each task of the project that `known` has checked, on whichever date.
pub fn work_through(
    known: &Analysis,
    request: &ChecklistRequest,
    control: &Control,
) -> SolveResult<Checklist> {
    let project = known.project();
    // A project with such a fault can neither be built nor be made by an edit.
    let process =
        Process::of(project).map_err(|(_, problem)| Undecided::EngineFailed(problem.message))?;
    let mut questions = Questions::new(known, request, control);
    let mut states = vec![TaskState::Open; process.tasks.len()];
    let mut results = vec![None; process.tasks.len()];
    for &index in &process.order {
        let task = &process.tasks[index];
        if !applies(task, request) && !process.is_named(index) {
            continue;
        }
        let waiting = task
            .waits_for
            .iter()
            .filter(|&&it| states[it] != TaskState::Passed);
        let waiting_for: Vec<_> = waiting
            .map(|&it| process.tasks[it].task.label.id.to_string())
            .collect();
        let subtasks = task.subtasks.iter().filter_map(|&it| results[it].take());
        let subtasks: Vec<TaskResult> = subtasks.collect();
        let outcome = questions.answer(task, waiting_for.is_empty())?;
        let of_subtasks = subtasks.iter().map(|subtask| subtask.state);
        let state = match task.task.kind {
            None => of_subtasks.max().unwrap_or(TaskState::Open),
            Some(TaskKind::Alternatives) => best_alternative(of_subtasks),
            Some(_) => outcome.state(),
        };
        states[index] = match state {
            TaskState::Passed if !waiting_for.is_empty() => TaskState::Open,
            state => state,
        };
        results[index] = Some(TaskResult {
            entry: task.entry,
            task: task.task.clone(),
            state: states[index],
            outcome,
            waiting_for,
            subtasks,
        });
    }
    Ok(Checklist {
        project: project.clone(),
        date: request.date,
        tasks: results.into_iter().flatten().collect(),
    })
}

/// Two standard tasks are left out where the project has nothing for them to look at.
fn applies(task: &ProcessTask, request: &ChecklistRequest) -> bool {
    match (task.entry, task.task.kind) {
        (None, Some(TaskKind::SourcesUnchanged)) => request.sources != Sources::None,
        (None, Some(TaskKind::OrdersBuildable)) => request.orders.is_some(),
        _ => true,
    }
}

/// An alternative that has gone stale was the way that the team chose, so it outweighs an open one.
fn best_alternative(states: impl Iterator<Item = TaskState> + Clone) -> TaskState {
    let preferred = [TaskState::Passed, TaskState::Stale, TaskState::Open].into_iter();
    let mut present = preferred.filter(|state| states.clone().any(|other| other == *state));
    present.next().unwrap_or(TaskState::Failed)
}
