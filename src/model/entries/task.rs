//! A task of the project's own release process, as it stands in the file. `model/process.rs` puts
//! the tasks together.

use jiff::civil::Date;

use super::entry_table::Id;
use super::field::{Field, WriteResult};
use super::records::{Label, TypeId};
use super::schema::{EntryId, EntryKind, PositionId};
use super::shape::Shape;
use super::value::Value;
use crate::model::names::{Names, Namespace};
use crate::model::problem::{Problem, ValuePart};
use crate::model::project::Project;
use crate::util::text::did_you_mean;

pub type TaskId = Id<Task>;

/// Something that must have passed before a release.
#[derive(Clone, Debug, Default)]
pub struct Task {
    pub label: Label,
    /// Without a kind, the task has subtasks, of which all must pass.
    pub kind: Option<TaskKind>,
    /// Holds the task to this position and all that is below it.
    pub node: Option<PositionId>,
    /// `None` means all types.
    pub types: Option<Vec<TypeId>>,
    /// The first day that the task looks at.
    pub valid_from: Option<Date>,
    /// The first day that the task no longer looks at.
    pub valid_until: Option<Date>,
    pub subtasks: TaskNames,
    pub waits_for: TaskNames,
}

/// What makes a task pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TaskKind {
    NoErrors,
    NoDoubts,
    NoSuspectedGaps,
    HasVehicles,
    WaiversInUse,
    SourcesUnchanged,
    OrdersBuildable,
    NoNewErrors,
    NoUncheckedNodes,
    Proved,
    SignOff,
    /// One of the task's subtasks has passed.
    Alternatives,
}

impl TaskKind {
    /// What forms and JSON call the lack of a kind.
    pub const ALL_SUBTASKS: &str = "all";

    /// Each kind with its name in files and in JSON.
    pub const NAMED: [(&str, Option<Self>); 13] = [
        (Self::ALL_SUBTASKS, None),
        ("no-errors", Some(Self::NoErrors)),
        ("no-doubts", Some(Self::NoDoubts)),
        ("no-suspected-gaps", Some(Self::NoSuspectedGaps)),
        ("has-vehicles", Some(Self::HasVehicles)),
        ("waivers-in-use", Some(Self::WaiversInUse)),
        ("sources-unchanged", Some(Self::SourcesUnchanged)),
        ("orders-buildable", Some(Self::OrdersBuildable)),
        ("no-new-errors", Some(Self::NoNewErrors)),
        ("no-unchecked-nodes", Some(Self::NoUncheckedNodes)),
        ("proved", Some(Self::Proved)),
        ("sign-off", Some(Self::SignOff)),
        ("alternatives", Some(Self::Alternatives)),
    ];

    /// The tasks that every process has. The id of each is the name of its kind.
    pub const STANDARD: [Self; 7] = [
        Self::NoErrors,
        Self::NoDoubts,
        Self::NoSuspectedGaps,
        Self::HasVehicles,
        Self::WaiversInUse,
        Self::SourcesUnchanged,
        Self::OrdersBuildable,
    ];

    pub fn of_standard_task(id: &str) -> Option<Self> {
        Self::STANDARD.into_iter().find(|kind| kind.name() == id)
    }

    pub fn name(self) -> &'static str {
        let named = Self::NAMED.iter().find(|(_, kind)| *kind == Some(self));
        named.map_or("", |(name, _)| name)
    }
}

/// A list of tasks. A standard task can be named although it is no entry of the project.
#[derive(Clone, Debug, Default)]
pub struct TaskNames(Vec<TaskName>);

#[derive(Clone, Copy, Debug, PartialEq)]
enum TaskName {
    Own(TaskId),
    Standard(TaskKind),
}

impl TaskNames {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn codes<'a>(&self, project: &'a Project) -> impl Iterator<Item = &'a str> {
        self.0.iter().map(|name| match *name {
            TaskName::Own(id) => project.code(id),
            TaskName::Standard(kind) => kind.name(),
        })
    }
}

impl Field for TaskNames {
    fn shape(&self) -> Shape {
        Shape::References(&[EntryKind::Task])
    }

    fn read<'a>(&'a self, project: &'a Project) -> Option<Value<'a>> {
        (!self.is_empty()).then(|| Value::List(self.codes(project).map(Into::into).collect()))
    }

    fn write(&mut self, value: Option<Value>, names: &Names) -> WriteResult {
        let codes = match value {
            Some(Value::List(codes)) => codes,
            None => Vec::new(),
            Some(_) => return Err(self.shape().mismatch()),
        };
        self.0.clear();
        for (index, code) in codes.iter().enumerate() {
            let standard = TaskKind::of_standard_task(code);
            self.0
                .push(match (names.get(Namespace::Tasks, code), standard) {
                    (Some(EntryId::Task(id)), _) => TaskName::Own(id),
                    (_, Some(kind)) => TaskName::Standard(kind),
                    _ => {
                        let help = names.suggest(code, &[EntryKind::Task]);
                        let help =
                            help.or(did_you_mean(code, TaskKind::STANDARD.map(TaskKind::name)));
                        let problem = Problem::new(format!("unknown task `{code}`")).help(help);
                        return Err(vec![problem.in_part(ValuePart::Item(index))]);
                    }
                });
        }
        Ok(())
    }

    fn references(&self) -> Vec<EntryId> {
        let own = |name: &TaskName| match *name {
            TaskName::Own(id) => Some(id.into()),
            TaskName::Standard(_) => None,
        };
        self.0.iter().filter_map(own).collect()
    }

    fn release(&mut self, other: EntryId) -> bool {
        self.0
            .retain(|name| !matches!(*name, TaskName::Own(id) if other == id.into()));
        true
    }
}
