//! Answers the question of one task.

use std::collections::BTreeMap;

use jiff::civil::Date;

use super::checklist::{ChecklistRequest, TaskState};
use super::dates::DateChecks;
use super::inputs::{self, InputChange};
use super::proofs::Proving;
use super::scope::{self, TaskScope};
use crate::check::{Analysis, Control, Finding, ListedFinding, Settings, WhyUnused};
use crate::document::{SignOff, SourceState, Sources};
use crate::model::{
    EntryId, Level, Order, PositionId, Problem, ProcessTask, Project, Task, TaskId, TaskKind,
    TypeSet, WaiverId,
};
use crate::queries::change::FindingsDelta;
use crate::queries::orders::judge_all;
use crate::sat::SolveResult;

/// What has been found on some dates, each thing with the first date on which it is there.
#[derive(Clone, Debug)]
pub struct Dated<T> {
    /// The dates that were looked at, in order.
    pub dates: Vec<Date>,
    /// This is sorted by date.
    pub found: Vec<(Date, T)>,
}

/// What a task has found. A list in here has what stands in its way, and so is empty if it passes.
#[derive(Clone, Debug)]
pub enum Outcome {
    /// The task has only subtasks.
    Subtasks,
    /// The task cannot be answered for this reason.
    Refused(Problem),
    Errors(Dated<Finding>),
    /// The name is that of the last release, if there is any.
    NewErrors(Option<String>, Dated<Finding>),
    SuspectedGaps(Dated<PositionId>),
    WithoutVehicles(Dated<TypeSet>),
    Doubts(Vec<EntryId>),
    Waivers(Vec<(WaiverId, WhyUnused)>),
    UncheckedNodes(Vec<PositionId>),
    Sources(Sources),
    /// The number of orders, and the names of those that cannot be built.
    Orders(usize, Vec<String>),
    Proved(Vec<Date>),
    /// The list has what has changed since an earlier proof.
    NotProved(Vec<InputChange>),
    NotSigned,
    /// The list has what has changed since the sign-off.
    Signed(SignOff, Vec<InputChange>),
}

impl Outcome {
    /// Returns the state of a task that has this outcome, and waits for nothing.
    pub fn state(&self) -> TaskState {
        let has_passed = match self {
            Self::NotProved(changes) | Self::Signed(_, changes) if !changes.is_empty() => {
                return TaskState::Stale;
            }
            Self::Subtasks
            | Self::NotProved(_)
            | Self::NotSigned
            | Self::Sources(Sources::Unknown) => {
                return TaskState::Open;
            }
            Self::Proved(_) | Self::Signed(..) => true,
            Self::Refused(_) | Self::Sources(Sources::None) => false,
            Self::Errors(errors) | Self::NewErrors(_, errors) => errors.found.is_empty(),
            Self::SuspectedGaps(gaps) => gaps.found.is_empty(),
            Self::WithoutVehicles(types) => types.found.is_empty(),
            Self::Doubts(doubts) => doubts.is_empty(),
            Self::Waivers(waivers) => waivers.is_empty(),
            Self::UncheckedNodes(nodes) => nodes.is_empty(),
            Self::Orders(_, unbuildable) => unbuildable.is_empty(),
            Self::Sources(Sources::Known(_, sources)) => sources
                .iter()
                .all(|(_, state)| *state == SourceState::Unchanged),
        };
        if has_passed {
            TaskState::Passed
        } else {
            TaskState::Failed
        }
    }
}

pub struct Questions<'a> {
    project: &'a Project,
    settings: Settings,
    request: &'a ChecklistRequest<'a>,
    dates_of_change: Vec<Date>,
    checks: DateChecks<'a>,
    control: &'a Control,
}

impl<'a> Questions<'a> {
    pub fn new(known: &'a Analysis, request: &'a ChecklistRequest, control: &'a Control) -> Self {
        let (project, settings) = (known.project(), known.settings());
        Self {
            project,
            settings,
            request,
            dates_of_change: project.dates_of_change().into_keys().collect(),
            checks: DateChecks::new(project, settings, Some(known)),
            control,
        }
    }

    /// `is_ready` is false while the task waits for another. Such a task starts no proof.
    pub fn answer(&mut self, task: &ProcessTask, is_ready: bool) -> SolveResult<Outcome> {
        let (project, entry, task) = (self.project, task.entry, &task.task);
        let scope = &TaskScope::of(project, task);
        let dates = scope::dates(task, self.request.date, &self.dates_of_change);
        if dates.is_empty() {
            let message = format!("its dates are over by {}", self.request.date);
            let help = "change its `valid_until`, or remove the task".to_owned();
            return Ok(Outcome::Refused(Problem::new(message).help(help)));
        }
        Ok(match task.kind {
            None | Some(TaskKind::Alternatives) => Outcome::Subtasks,
            Some(TaskKind::NoErrors) => Outcome::Errors(self.errors(scope, dates, None)?),
            Some(TaskKind::NoNewErrors) => self.new_errors(task, scope)?,
            Some(TaskKind::NoSuspectedGaps) => self.suspected_gaps(scope, dates)?,
            Some(TaskKind::HasVehicles) => self.without_vehicles(task, scope, dates)?,
            Some(TaskKind::WaiversInUse) => self.unused_waivers(&dates)?,
            Some(TaskKind::NoDoubts) => {
                Outcome::Doubts(project.doubts.ids().iter().map(|&id| id.into()).collect())
            }
            Some(TaskKind::NoUncheckedNodes) => {
                let unchecked = project.unchecked_positions();
                Outcome::UncheckedNodes(unchecked.filter(|&id| scope.has(id)).collect())
            }
            Some(TaskKind::SourcesUnchanged) => Outcome::Sources(self.request.sources.clone()),
            Some(TaskKind::OrdersBuildable) => match &self.request.orders {
                None => {
                    let help = "name their files under `orders` at its top".to_owned();
                    Outcome::Refused(Problem::new("the project names no orders").help(help))
                }
                Some(Err(problem)) => Outcome::Refused(problem.clone()),
                Some(Ok(orders)) => {
                    // Orders that are taken now need not be buildable for all time.
                    let count = if task.valid_until.is_some() {
                        dates.len()
                    } else {
                        1
                    };
                    self.unbuildable_orders(orders, scope, &dates[..count])?
                }
            },
            Some(TaskKind::Proved) if is_ready => self.proof(dates, self.request.proving)?,
            Some(TaskKind::Proved) => self.proof(dates, Proving::NotNow)?,
            Some(TaskKind::SignOff) => entry.map_or(Outcome::NotSigned, |id| self.sign_off(id)),
        })
    }

    /// Finds the listed errors, without those that `old` has on the same date and in the same
    /// types.
    fn errors(
        &mut self,
        scope: &TaskScope,
        dates: Vec<Date>,
        mut old: Option<DateChecks>,
    ) -> SolveResult<Dated<Finding>> {
        let mut first_seen = BTreeMap::new();
        for &date in &dates {
            let now = self.checks.result(date, self.control)?;
            let listed = match &mut old {
                Some(old) => {
                    let before = old.result(date, self.control)?;
                    FindingsDelta::between(&before.filtered, &now.filtered).new
                }
                None => now.filtered.listed.clone(),
            };
            for ListedFinding { mut finding, level } in listed {
                finding.types = &finding.types & &scope.types;
                if level == Level::Error
                    && !finding.types.is_empty()
                    && scope.has_fault(self.project, finding.fault)
                {
                    first_seen.entry(finding.fault).or_insert((date, finding));
                }
            }
        }
        Ok(Dated::new(dates, first_seen.into_values()))
    }

    fn new_errors(&mut self, task: &Task, scope: &TaskScope) -> SolveResult<Outcome> {
        let last = match (self.request.last_release)() {
            Ok(last) => last,
            Err(problem) => return Ok(Outcome::Refused(problem)),
        };
        // An error that used to end on some date is new from then on if it no longer does.
        let mut changes = self.dates_of_change.clone();
        changes.extend(
            last.iter()
                .flat_map(|(_, old)| old.dates_of_change().into_keys()),
        );
        changes.sort_unstable();
        changes.dedup();
        let dates = scope::dates(task, self.request.date, &changes);
        let old = last
            .as_ref()
            .map(|(_, old)| DateChecks::new(old, self.settings, None));
        let errors = self.errors(scope, dates, old)?;
        Ok(Outcome::NewErrors(
            last.map(|(release, _)| release.name),
            errors,
        ))
    }

    fn suspected_gaps(&mut self, scope: &TaskScope, dates: Vec<Date>) -> SolveResult<Outcome> {
        let mut first_seen = BTreeMap::new();
        for &date in &dates {
            for gap in &self
                .checks
                .result(date, self.control)?
                .filtered
                .suspected_gaps
            {
                if scope.has(gap.position) && !(&gap.types & &scope.types).is_empty() {
                    first_seen
                        .entry(gap.position)
                        .or_insert((date, gap.position));
                }
            }
        }
        Ok(Outcome::SuspectedGaps(Dated::new(
            dates,
            first_seen.into_values(),
        )))
    }

    /// Each type that the task names must have vehicles. If it names none, some type must.
    fn without_vehicles(
        &mut self,
        task: &Task,
        scope: &TaskScope,
        dates: Vec<Date>,
    ) -> SolveResult<Outcome> {
        let mut first = None;
        for &date in &dates {
            let live = &self.checks.result(date, self.control)?.live;
            let void = &scope.types - live;
            if !void.is_empty() && (task.types.is_some() || live.is_empty()) {
                first = Some((date, void));
                break;
            }
        }
        Ok(Outcome::WithoutVehicles(Dated::new(dates, first)))
    }

    /// A waiver for a finding that only comes on a later date is in use too.
    fn unused_waivers(&mut self, dates: &[Date]) -> SolveResult<Outcome> {
        let mut unused: Option<Vec<(WaiverId, WhyUnused)>> = None;
        for &date in dates {
            let on_date = &self
                .checks
                .result(date, self.control)?
                .filtered
                .unused_waivers;
            let ids: BTreeMap<_, _> = on_date.iter().copied().collect();
            let unused = unused.get_or_insert_with(|| on_date.clone());
            unused.retain(|(id, _)| ids.contains_key(id));
        }
        Ok(Outcome::Waivers(unused.unwrap_or_default()))
    }

    /// An order that names no type must be buildable in one of the task's types.
    fn unbuildable_orders(
        &self,
        all: &[Order],
        scope: &TaskScope,
        dates: &[Date],
    ) -> SolveResult<Outcome> {
        let mut orders = all.to_vec();
        orders.retain(|order| order.product_type.is_none_or(|id| scope.types.contains(id)));
        let mut is_buildable = vec![true; orders.len()];
        for &date in dates {
            let settings = Settings {
                date,
                ..self.settings
            };
            let verdicts = judge_all(self.project, &orders, None, settings, self.control)?;
            for (is_buildable, verdict) in is_buildable.iter_mut().zip(verdicts) {
                let open_types = verdict.open.as_ref().map(|open| &open.types & &scope.types);
                *is_buildable &=
                    verdict.valid().is_some() || open_types.is_some_and(|types| !types.is_empty());
            }
        }
        let unbuildable = orders.iter().zip(is_buildable).filter(|&(_, is)| !is);
        let names = unbuildable.map(|(order, _)| order.name.clone());
        Ok(Outcome::Orders(orders.len(), names.collect()))
    }

    fn proof(&mut self, dates: Vec<Date>, proving: Proving) -> SolveResult<Outcome> {
        let proofs = self.request.proofs;
        for &date in &dates {
            let analysis = self.checks.analysis(date, self.control)?;
            if proving == Proving::NotNow && proofs.verdict(analysis).is_none() {
                return Ok(Outcome::NotProved(proofs.changes_since_last(self.project)));
            }
            proofs.prove(analysis, self.control)?;
        }
        Ok(Outcome::Proved(dates))
    }

    fn sign_off(&self, id: TaskId) -> Outcome {
        match (self.request.sign_off)(self.project.code(id)) {
            Ok(Some(sign_off)) => {
                let now = inputs::fingerprints(self.project, id);
                let changes = inputs::changes(self.project, &sign_off.read, &now);
                Outcome::Signed(sign_off, changes)
            }
            Ok(None) => Outcome::NotSigned,
            Err(problem) => Outcome::Refused(problem),
        }
    }
}

impl<T> Dated<T> {
    fn new(dates: Vec<Date>, found: impl IntoIterator<Item = (Date, T)>) -> Self {
        let mut found: Vec<_> = found.into_iter().collect();
        found.sort_by_key(|&(date, _)| date);
        Self { dates, found }
    }
}
