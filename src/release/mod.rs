//! The steps of a release that read or write files: getting its checklist, signing a task off, and
//! recording it. The command and the workbench both call these.
//!
//! `queries::release` works out the states, `document::releases` keeps the files, and `report` has
//! the words. Recording goes through the checklist again by itself, so no caller can skip it.

use jiff::ZonedDateTime;
use jiff::civil::Date;

use crate::check::{Analysis, Control, FilteredFindings, Settings, ValidVehicles};
use crate::document::{Document, NewRelease, Release, SignOff};
use crate::import::orders::OrderFiles;
use crate::model::{EntryKind, Problem, Project, TaskKind, align};
use crate::queries::change::{ImpactError, Plan, find_impact_since};
use crate::queries::release::{
    Checklist, ChecklistRequest, ProofLog, Proving, fingerprints, work_through,
};
use crate::report::files::release_report::{self, ReleaseReport};
use crate::report::json::release::TaskJson;
use crate::sat::{SolveResult, Undecided};
use crate::util::text::listed;

#[cfg(test)]
mod tests;

/// One state of a project on its way to a release.
pub struct Candidate<'a> {
    pub document: &'a Document,
    /// A check of that state on any date. Its project must come from the document's by edits.
    pub analysis: &'a Analysis,
    /// The first day that the tasks look at.
    pub date: Date,
    pub proofs: &'a ProofLog,
}

/// Why a release was not recorded.
pub enum NotRecorded {
    /// Some task of this checklist has not passed.
    Unfinished(Box<Checklist>),
    Refused(Problem),
    Undecided(Undecided),
}

impl From<Problem> for NotRecorded {
    fn from(problem: Problem) -> Self {
        Self::Refused(problem)
    }
}

impl From<Undecided> for NotRecorded {
    fn from(why: Undecided) -> Self {
        Self::Undecided(why)
    }
}

impl Candidate<'_> {
    pub fn checklist(&self, proving: Proving, control: &Control) -> SolveResult<Checklist> {
        let project = self.analysis.project();
        let folder = self.document.release_folder().ok();
        let paths = self.document.order_paths();
        let orders = (!paths.is_empty()).then(|| match OrderFiles::read(&paths, project) {
            Ok(files) => Ok(files.orders(project, None)),
            Err(error) => Err(Problem::new(error.first())),
        });
        let request = ChecklistRequest {
            date: self.date,
            sources: self.document.sources(),
            orders,
            sign_off: &|task| folder.as_ref().map_or(Ok(None), |it| it.sign_off(task)),
            last_release: &|| {
                let Some(last) = self.last_release()? else {
                    return Ok(None);
                };
                let old = align(project, &last.project()?)?;
                Ok(Some((last, old)))
            },
            proofs: self.proofs,
            proving,
        };
        work_through(self.analysis, &request, control)
    }

    /// Returns the check on the first day, without any narrowing.
    pub fn check_on_first_day(&self, control: &Control) -> SolveResult<Analysis> {
        let settings = Settings {
            date: self.date,
            ..self.analysis.settings()
        };
        Analysis::run(
            self.analysis.project(),
            settings,
            Some(self.analysis),
            control,
        )
    }

    pub fn last_release(&self) -> Result<Option<Release>, Problem> {
        match self.document.release_folder() {
            Ok(folder) => Ok(folder.releases()?.pop()),
            Err(_) => Ok(None),
        }
    }

    /// Goes through the checklist, and records the release if all tasks have passed. Without a
    /// name, it gets a number.
    pub fn record(
        &self,
        name: Option<&str>,
        control: &Control,
    ) -> Result<(Checklist, Release), NotRecorded> {
        let folder = self.document.release_folder()?;
        let name = &folder.new_name(name)?;
        let checklist = self.checklist(Proving::Now, control)?;
        if !checklist.has_passed() {
            return Err(NotRecorded::Unfinished(checklist.into()));
        }
        let (project, date) = (&checklist.project, self.date);
        let analysis = self.check_on_first_day(control)?;
        let since_last = match self.last_release()? {
            Some(last) => {
                let old = last.project()?;
                let new = aligned_with_release(&old, project)?;
                let vehicles = ValidVehicles::new(&new, analysis.settings(), None, control)?;
                let plan = Plan::without_changes(last.date, date);
                match find_impact_since(&old, &vehicles, &plan, None, control) {
                    Ok(impact) => Some((last, impact.documented)),
                    Err(ImpactError::BadPlan(problem)) => return Err(problem.into()),
                    Err(ImpactError::Undecided(why)) => return Err(why.into()),
                }
            }
            None => None,
        };
        let report = release_report::page(&ReleaseReport {
            title: &self.document.title(),
            name,
            recorded_on: today(),
            checklist: &checklist,
            analysis: &analysis,
            filtered: &FilteredFindings::of(&analysis, None),
            is_proved: self.proofs.verdict(&analysis) == Some(true),
            since_last,
        });
        let tasks = serde_json::to_value(TaskJson::list(project, &checklist.tasks));
        let release = folder.record(NewRelease {
            name,
            date,
            project,
            tasks: tasks.map_err(|error| Problem::new(error.to_string()))?,
            report,
        })?;
        Ok((checklist, release))
    }
}

/// Notes that someone has looked at what a task covers, in the state that the checklist is of.
pub fn sign_off(
    document: &Document,
    checklist: &Checklist,
    task: &str,
    by: &str,
    note: Option<&str>,
) -> Result<(), Problem> {
    let project = &checklist.project;
    let Some(result) = checklist.task(task) else {
        let problem = Problem::new(format!("there is no task `{task}`"));
        return Err(problem.help(project.names().suggest(task, &[EntryKind::Task])));
    };
    let (Some(TaskKind::SignOff), Some(id)) = (result.task.kind, result.entry) else {
        let message = format!("`{task}` is no sign-off, so it cannot be signed");
        return Err(Problem::new(message));
    };
    if !result.waiting_for.is_empty() {
        let others = listed(result.waiting_for.iter().map(|id| format!("`{id}`")), 8);
        return Err(Problem::new(format!("`{task}` waits for {others}")));
    }
    if by.trim().is_empty() {
        return Err(Problem::new("a sign-off needs a name"));
    }
    document.release_folder()?.keep_sign_off(&SignOff {
        task: task.into(),
        by: by.trim().into(),
        note: note
            .map(str::trim)
            .filter(|it| !it.is_empty())
            .map(String::from),
        on: today().to_string(),
        read: fingerprints(project, id),
    })
}

/// Returns the release of this name, its project, and the document's project. An entry that is in
/// both has the same typed id in each, so that the two can be compared.
pub fn versions_since(document: &Document, name: &str) -> Result<(Release, [Project; 2]), Problem> {
    let release = document.release_folder()?.named(name)?;
    let old = release.project()?;
    let new = document.project_with_plain_line_ends();
    let new = aligned_with_release(&old, &new.map_err(|error| Problem::new(error.first()))?)?;
    Ok((release, [old, new]))
}

/// A release is kept as one file, so a formula in the notation of another file is spelled as it is
/// there. Otherwise it would count as changed.
fn aligned_with_release(released: &Project, project: &Project) -> Result<Project, Problem> {
    align(
        released,
        project.in_main_notation().as_ref().unwrap_or(project),
    )
}

/// Returns the current date in the system's time zone.
pub fn today() -> Date {
    ZonedDateTime::now().date()
}
