//! The release process: the standard tasks and the project's own, with what each one depends on.
//!
//! A task depends on its subtasks, on those that it waits for, and on those that the tasks above it
//! wait for. Building and editing a project refuse a process in which that goes round in a circle.

use rustc_hash::FxHashMap;

use super::entries::key::Key;
use super::entries::task::{Task, TaskId, TaskKind, TaskNames};
use super::problem::Problem;
use super::project::Project;

/// Subtasks are walked by recursion, so their number needs a limit.
const MAX_TASKS: usize = 1000;

/// The tasks of a project. They name each other by their index in `tasks`.
pub struct Process {
    /// The standard tasks, and then the project's own in file order. One of those with the id of a
    /// standard task stands in its place.
    pub tasks: Vec<ProcessTask>,
    /// All tasks, each after those that it depends on.
    pub order: Vec<usize>,
}

pub struct ProcessTask {
    /// This is `None` for a standard task.
    pub entry: Option<TaskId>,
    pub task: Task,
    pub parent: Option<usize>,
    pub subtasks: Vec<usize>,
    /// This includes what the tasks above it wait for.
    pub waits_for: Vec<usize>,
}

impl Process {
    /// Fails with the task at fault if the process can never be finished.
    pub fn of(project: &Project) -> Result<Self, (TaskId, Problem)> {
        if let Some(&id) = project.tasks.ids().get(MAX_TASKS) {
            let message = format!("a process has at most {MAX_TASKS} tasks");
            return Err((id, Problem::new(message)));
        }
        let mut tasks = all_tasks(project);
        let codes: Vec<_> = tasks.iter().map(|it| it.task.label.id.clone()).collect();
        let indices: FxHashMap<&str, usize> = codes.iter().map(|it| &**it).zip(0..).collect();
        let resolve = |names: &TaskNames| -> Vec<usize> {
            let codes = names.codes(project);
            codes
                .filter_map(|code| indices.get(code).copied())
                .collect()
        };
        for (id, task) in project.tasks.iter() {
            let Some(&index) = indices.get(&*task.label.id) else {
                continue;
            };
            let subtasks = resolve(&task.subtasks);
            tasks[index].waits_for = resolve(&task.waits_for);
            for &subtask in &subtasks {
                if let Some(other) = tasks[subtask].parent.replace(index) {
                    let (subtask, other) = (&codes[subtask], &codes[other]);
                    let message = format!("`{subtask}` is a subtask of `{other}` already");
                    let help = "`waits_for` can name it any number of times".to_owned();
                    return Err((id, Problem::new(message).help(help).at(Key::Subtasks)));
                }
            }
            tasks[index].subtasks = subtasks;
        }
        // Parents go first, so that what a task waits for is passed down through all levels.
        let top_down = sorted(&tasks)?.into_iter().rev();
        for index in top_down {
            if let Some(parent) = tasks[index].parent {
                let inherited = tasks[parent].waits_for.clone();
                let waits_for = &mut tasks[index].waits_for;
                waits_for.extend(inherited);
                waits_for.sort_unstable();
                waits_for.dedup();
            }
        }
        let order = sorted(&tasks)?;
        Ok(Self { tasks, order })
    }

    /// Whether another task has this one as a subtask or waits for it.
    pub fn is_named(&self, index: usize) -> bool {
        self.tasks[index].parent.is_some()
            || self
                .tasks
                .iter()
                .any(|other| other.waits_for.contains(&index))
    }
}

fn all_tasks(project: &Project) -> Vec<ProcessTask> {
    let unlinked = |entry, task| ProcessTask {
        entry,
        task,
        parent: None,
        subtasks: Vec::new(),
        waits_for: Vec::new(),
    };
    let mut tasks = Vec::new();
    for kind in TaskKind::STANDARD {
        let mut task = Task::default();
        (task.label.id, task.kind) = (kind.name().into(), Some(kind));
        tasks.push(unlinked(None, task));
    }
    for (id, task) in project.tasks.iter() {
        let own = unlinked(Some(id), task.clone());
        match (TaskKind::STANDARD.iter()).position(|kind| kind.name() == &*task.label.id) {
            Some(index) => tasks[index] = own,
            None => tasks.push(own),
        }
    }
    tasks
}

/// Sorts the tasks by a depth-first search, so that each comes after all that it depends on.
fn sorted(tasks: &[ProcessTask]) -> Result<Vec<usize>, (TaskId, Problem)> {
    let dependencies = |index: usize| tasks[index].subtasks.iter().chain(&tasks[index].waits_for);
    let (mut order, mut is_done) = (Vec::new(), vec![false; tasks.len()]);
    for start in 0..tasks.len() {
        let mut path = Vec::from_iter((!is_done[start]).then_some(start));
        while let Some(&last) = path.last() {
            match dependencies(last).copied().find(|&next| !is_done[next]) {
                Some(next) if let Some(at) = path.iter().position(|&on_path| on_path == next) => {
                    return Err(circle_problem(tasks, &path[at..]));
                }
                Some(next) => path.push(next),
                None => {
                    is_done[last] = true;
                    order.extend(path.pop());
                }
            }
        }
    }
    Ok(order)
}

/// Describes a circle, in which each task depends on the next and the last on the first.
fn circle_problem(tasks: &[ProcessTask], circle: &[usize]) -> (TaskId, Problem) {
    let code = |index: usize| &tasks[index].task.label.id;
    let mut message = format!("this process can never be finished: `{}`", code(circle[0]));
    let mut at_fault = (circle[0], Key::Subtasks);
    for (step, &from) in circle.iter().enumerate() {
        let to = circle[(step + 1) % circle.len()];
        let is_subtask = tasks[from].subtasks.contains(&to);
        let verb = if is_subtask {
            "needs its subtask"
        } else {
            "waits for"
        };
        let link = if step == 0 { "" } else { ", which" };
        message += &format!("{link} {verb} `{}`", code(to));
        if !is_subtask && !tasks[from].task.waits_for.is_empty() {
            at_fault = (from, Key::WaitsFor);
        }
    }
    // A standard task depends on nothing by itself, so some task of a circle is the project's own.
    let own = [at_fault.0].into_iter().chain(circle.iter().copied());
    let id = own.filter_map(|index| tasks[index].entry).next();
    (
        id.unwrap_or(TaskId::at(0)),
        Problem::new(message).at(at_fault.1),
    )
}
