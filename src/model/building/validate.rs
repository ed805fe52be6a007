//! Checks what must hold between the keys of one entry, beyond each key being well-formed.
//!
//! Every entry passes through here when a project is built and when it is edited.

use rust_decimal::Decimal;
use rustc_hash::FxHashSet;

use crate::formula::Scalar;
use crate::model::entries::key::Key;
use crate::model::entries::records::{CheckLevel, Group, Node, Rule, RuleKind, Variable, Waiver};
use crate::model::entries::schema::{Entry, EntryKind};
use crate::model::entries::task::{Task, TaskKind};
use crate::model::finding_kind::FindingKind;
use crate::model::names::Namespace;
use crate::model::problem::{Problem, ValuePart};
use crate::util::text::{counted, did_you_mean};

impl Entry {
    /// Fails with the first reason why the entry cannot stand in a project.
    pub fn validate(&self) -> Result<(), Problem> {
        let missing = |key| Problem::missing(self.kind(), key);
        let id = &self.label().id;
        if id.trim().is_empty() {
            return Err(missing(Key::Id));
        }
        if self.kind().namespace() == Namespace::Options && id.contains('"') {
            let message = "such an id cannot hold a double quote: no formula could name it";
            return Err(Problem::new(message).at(Key::Id));
        }
        match self {
            Self::Rule(rule) => validate_rule(rule),
            Self::Variable(variable) => validate_variable(variable),
            Self::Group(group) => validate_group(group),
            Self::Node(node) => validate_node(node),
            Self::Waiver(waiver) => validate_waiver(waiver),
            Self::CheckLevel(check) => validate_check_level(check),
            Self::Task(task) => validate_task(task),
            Self::Limit(limit) if limit.formula.0.is_none() => Err(missing(Key::Formula)),
            Self::Doubt(doubt) if doubt.text.is_none() => Err(missing(Key::Text)),
            Self::Material(material) if material.quantity < Decimal::ZERO => {
                Err(Problem::new("a quantity cannot be negative").at(Key::Quantity))
            }
            _ => Ok(()),
        }
    }

    /// Returns a warning if the entry's scope is empty. That is valid, but it is hardly ever meant,
    /// and it hides the entry from the checks.
    pub fn scope_warning(&self) -> Option<Problem> {
        let scope = self.scope()?;
        if let (Some(from), Some(until)) = (scope.valid_from, scope.valid_until)
            && from >= until
        {
            let message = "`valid_until` is not after `valid_from`, so the entry is never current";
            return Some(Problem::new(message).at(Key::ValidUntil));
        }
        if scope.types.as_ref().is_some_and(Vec::is_empty) {
            let problem = Problem::new("`types` is empty, so the entry applies to no vehicle")
                .help("leave the key out for all types".to_owned());
            return Some(problem.at(Key::Types));
        }
        None
    }
}

fn validate_rule(rule: &Rule) -> Result<(), Problem> {
    match (&rule.formula, &rule.allowed.0, &rule.forbidden.0) {
        (None, None, None) => return Err(Problem::missing(EntryKind::Rule, Key::Formula)),
        (Some(_), None, None) | (None, Some(_), None) | (None, None, Some(_)) => {}
        _ => {
            let message = "a rule has only one of `formula`, `allowed` and `forbidden`";
            return Err(Problem::new(message).at(Key::Formula));
        }
    }
    match (rule.kind, rule.option) {
        (RuleKind::Constraint, Some(_)) => {
            let help = "set `kind` to \"constructibility\" or \"supplementing\"";
            Err(Problem::new("a constraint has no `option`")
                .help(help.to_owned())
                .at(Key::Option))
        }
        (RuleKind::Constructibility | RuleKind::Supplementing, None) => {
            Err(Problem::new("a rule of this kind needs `option`").at(Key::Option))
        }
        _ => Ok(()),
    }
}

fn validate_variable(variable: &Variable) -> Result<(), Problem> {
    if variable.values.is_empty() {
        return Err(Problem::new("a variable needs at least one value").at(Key::Values));
    }
    let mut seen = FxHashSet::default();
    for (index, value) in variable.values.iter().enumerate() {
        let refuse = |message| {
            Err(Problem::new(message)
                .at(Key::Values)
                .in_part(ValuePart::Item(index)))
        };
        if let Scalar::Text(text) = value
            && (text.contains('"') || text.trim().is_empty())
        {
            return refuse("a value cannot be empty or hold a double quote");
        }
        if !seen.insert(value) {
            return refuse("the variable has this value twice");
        }
    }
    Ok(())
}

fn validate_group(group: &Group) -> Result<(), Problem> {
    let mut seen = FxHashSet::default();
    for (index, option) in group.options.iter().enumerate() {
        if !seen.insert(option) {
            let problem = Problem::new("the group lists this option twice");
            return Err(problem.at(Key::Options).in_part(ValuePart::Item(index)));
        }
    }
    Ok(())
}

fn validate_node(node: &Node) -> Result<(), Problem> {
    let Some(part) = &node.part_of else {
        return Ok(());
    };
    if node.parent.is_some() {
        let problem = Problem::new("a node cannot have both `parent` and `part_of`");
        let help = "a node below another is in that one's list already; leave one of the keys out";
        return Err(problem.help(help.to_owned()).at(Key::PartOf));
    }
    if part.trim().is_empty() {
        return Err(Problem::new("`part_of` needs a part number").at(Key::PartOf));
    }
    Ok(())
}

fn validate_waiver(waiver: &Waiver) -> Result<(), Problem> {
    let Some(kind) = waiver.kind else {
        return Err(Problem::missing(EntryKind::Waiver, Key::Kind));
    };
    if waiver.ids.len() != kind.id_count() {
        let ids = counted(kind.id_count(), "id");
        let message = format!("a finding of kind `{}` has {ids}", kind.name());
        return Err(Problem::new(message).at(Key::Ids));
    }
    if waiver
        .reason
        .as_ref()
        .is_none_or(|reason| reason.trim().is_empty())
    {
        return Err(Problem::missing(EntryKind::Waiver, Key::Reason));
    }
    Ok(())
}

fn validate_check_level(check: &CheckLevel) -> Result<(), Problem> {
    let id = &check.label.id;
    if FindingKind::named(id).is_none() {
        return Err(Problem::new(format!("unknown kind of finding `{id}`"))
            .help(did_you_mean(id, FindingKind::ALL.map(FindingKind::name)))
            .at(Key::Id));
    }
    if check.level.is_none() {
        return Err(Problem::missing(EntryKind::CheckLevel, Key::Level));
    }
    Ok(())
}

fn validate_task(task: &Task) -> Result<(), Problem> {
    use TaskKind::*;

    let refuse = |key, message: &str| Err(Problem::new(message).at(key));
    match (task.kind, task.subtasks.is_empty()) {
        (None, true) => {
            return refuse(
                Key::Kind,
                "a task needs `subtasks`, or another `kind` than `all`",
            );
        }
        (Some(Alternatives), true) => {
            return refuse(
                Key::Subtasks,
                "without `subtasks`, no alternative can ever pass",
            );
        }
        (Some(kind), false) if kind != Alternatives => {
            let message = "a task with `subtasks` is of the kind `all` or `alternatives`";
            return refuse(Key::Kind, message);
        }
        _ => {}
    }
    let standard = TaskKind::of_standard_task(&task.label.id);
    if standard.is_some() && task.kind != standard {
        let id = &task.label.id;
        let message = format!("`{id}` is a standard task, so its kind must be `{id}` too");
        return refuse(Key::Kind, &message);
    }
    let (by_node, by_types, by_dates) = match task.kind {
        Some(NoErrors | NoNewErrors | NoSuspectedGaps | SignOff) => (true, true, true),
        Some(HasVehicles | OrdersBuildable) => (false, true, true),
        Some(Proved) => (false, false, true),
        Some(NoUncheckedNodes) => (true, false, false),
        Some(NoDoubts | WaiversInUse | SourcesUnchanged | Alternatives) | None => {
            (false, false, false)
        }
    };
    for (key, is_set, is_allowed) in [
        (Key::Node, task.node.is_some(), by_node),
        (Key::Types, task.types.is_some(), by_types),
        (Key::ValidFrom, task.valid_from.is_some(), by_dates),
        (Key::ValidUntil, task.valid_until.is_some(), by_dates),
    ] {
        if is_set && !is_allowed {
            let what = match task.kind {
                None | Some(Alternatives) => "with `subtasks`".into(),
                Some(kind) => format!("of kind `{}`", kind.name()),
            };
            return refuse(key, &format!("a task {what} has no `{}`", key.name()));
        }
    }
    if task.types.as_ref().is_some_and(Vec::is_empty) {
        return refuse(
            Key::Types,
            "`types` is empty, so the task would look at no vehicle",
        );
    }
    if (task.valid_from.zip(task.valid_until)).is_some_and(|(from, until)| from >= until) {
        let message = "`valid_until` is not after `valid_from`, so the task would look at no day";
        return refuse(Key::ValidUntil, message);
    }
    Ok(())
}
