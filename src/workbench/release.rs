//! Keeps the checklist of the open project's release up to date in the background, and carries out
//! the steps that take long or write files: proving, signing off and recording.

use std::sync::Arc;

use super::open_project::Workbench;
use super::task::Task;
use crate::check::{Analysis, Control};
use crate::document::Release;
use crate::model::Problem;
use crate::queries::release::{Checklist, Proving};
use crate::release::{Candidate, NotRecorded, sign_off};
use crate::report::prose::{Para, Role};
use crate::report::text::findings::summary;
use crate::report::text::release;
use crate::sat::{SolveResult, Undecided};

/// Where the release stands.
pub struct ReleaseStatus {
    pub checklist: Checklist,
    pub last: Result<Option<Release>, Problem>,
    /// Whether the last release is of the project just as it is now.
    pub is_released: bool,
    /// Whether a proof agrees with the check on the first day, or `None` if there is no proof of
    /// it.
    pub verdict: Option<bool>,
}

/// Something that the user has asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ReleaseStep {
    /// Proves the check on the first day of the release, and on the date that is shown.
    ProveCheck,
    /// Proves the checks on all dates that the tasks ask for.
    ProveTasks,
    SignOff {
        task: String,
        by: String,
        note: Option<String>,
    },
    /// Records the release under this name.
    Record(String),
}

/// The message for a step that has ended.
pub type StepResult = Result<Para, Problem>;

#[derive(Default)]
pub struct BackgroundRelease {
    /// The check that `verdict` and `update` are about.
    analysis: Option<Arc<Analysis>>,
    verdict: Option<bool>,
    /// The last result. It stays while the next is worked out, so that the cursor keeps its place.
    status: Option<Arc<ReleaseStatus>>,
    update: Option<Task<Arc<ReleaseStatus>>>,
    step: Option<(ReleaseStep, Task<StepResult>)>,
}

impl BackgroundRelease {
    /// Takes in what has finished, and works the checklist out again if it `is_shown` and may be
    /// out of date. Returns whether there is something new to show.
    pub fn poll(&mut self, workbench: &Workbench, is_shown: bool) -> bool {
        let current = workbench.current_analysis();
        let mut has_news = current.map(Arc::as_ptr) != self.analysis.as_ref().map(Arc::as_ptr);
        if has_news {
            self.analysis = current.cloned();
            self.start_over(workbench);
        }
        if !is_shown {
            // Sources, orders and sign-offs are not watched, so each visit reads them again.
            self.update = None;
        } else if self.update.is_none() {
            self.update = ask(workbench, status);
            has_news |= self.update.is_some();
        }
        if let Some(update) = &mut self.update
            && update.poll()
        {
            self.status = update.value().cloned();
            has_news = true;
        }
        has_news
    }

    /// Returns the message of a step that has just ended.
    pub fn poll_step(&mut self, workbench: &Workbench) -> Option<StepResult> {
        let (_, mut task) = self.step.take_if(|(_, task)| task.poll())?;
        self.start_over(workbench);
        Some(match task.take_result()? {
            Ok(result) => result,
            Err(Undecided::Cancelled) => Ok(Para::of(Role::Plain, "Stopped.")),
            Err(why) => Err(Problem::new(why.to_string())),
        })
    }

    /// Has the checklist worked out again, and looks up whether the current check is proved.
    pub fn start_over(&mut self, workbench: &Workbench) {
        self.update = None;
        let analysis = self.analysis.as_ref();
        self.verdict = analysis.and_then(|analysis| workbench.proofs().verdict(analysis));
    }

    /// Returns whether a proof agrees with the current check, or `None` if there is no proof of it.
    pub fn verdict(&self) -> Option<bool> {
        self.verdict
    }

    /// Returns the last status, which may be of an earlier state.
    pub fn status(&self) -> Option<&ReleaseStatus> {
        self.status.as_deref()
    }

    /// Whether the status is that of the project as it is now.
    pub fn is_current(&self) -> bool {
        self.update.as_ref().is_some_and(|it| it.value().is_some())
    }

    /// Returns why the checklist could not be worked out.
    pub fn failure(&self) -> Option<&Undecided> {
        self.update.as_ref()?.result()?.as_ref().err()
    }

    /// Returns the step that is running, with how many percent of its present stage are done.
    pub fn running_step(&self) -> Option<(&ReleaseStep, usize)> {
        let (step, task) = self.step.as_ref()?;
        let (done, total) = task.progress();
        Some((step, done * 100 / total.max(1)))
    }

    pub fn stop_step(&self) {
        if let Some((_, task)) = &self.step {
            task.cancel();
        }
    }

    /// Starts a step on the project as it is now.
    pub fn start(&mut self, workbench: &Workbench, step: ReleaseStep) -> Result<(), Problem> {
        if self.step.is_some() {
            return Err(Problem::new("another step of the release is still running"));
        }
        if matches!(step, ReleaseStep::Record(_)) && workbench.has_unsaved_edits() {
            return Err(Problem::new("only what is saved can be released"));
        }
        let asked = step.clone();
        let task = ask(workbench, move |candidate, control| {
            carry_out(&asked, candidate, control)
        });
        let task = task.ok_or_else(|| Problem::new("the check has not finished yet"))?;
        self.step = Some((step, task));
        Ok(())
    }
}

fn ask<T: Send + 'static>(
    workbench: &Workbench,
    query: impl FnOnce(&Candidate, &Control) -> SolveResult<T> + Send + 'static,
) -> Option<Task<T>> {
    workbench.current_analysis()?;
    let (document, proofs) = (workbench.document().clone(), workbench.proofs().clone());
    let date = workbench.opening_date();
    workbench.ask(move |analysis, control| {
        let candidate = Candidate {
            document: &document,
            analysis,
            date,
            proofs: &proofs,
        };
        query(&candidate, control)
    })
}

fn status(candidate: &Candidate, control: &Control) -> SolveResult<Arc<ReleaseStatus>> {
    let checklist = candidate.checklist(Proving::NotNow, control)?;
    let last = candidate.last_release();
    Ok(Arc::new(ReleaseStatus {
        is_released: matches!(&last, Ok(Some(last)) if last.is_of(&checklist.project)),
        verdict: (candidate.proofs).verdict(&candidate.check_on_first_day(control)?),
        checklist,
        last,
    }))
}

fn carry_out(
    step: &ReleaseStep,
    candidate: &Candidate,
    control: &Control,
) -> SolveResult<StepResult> {
    Ok(match step {
        ReleaseStep::ProveCheck => {
            candidate
                .proofs
                .prove(&candidate.check_on_first_day(control)?, control)?;
            candidate.proofs.prove(candidate.analysis, control)?;
            Ok(summary::proved())
        }
        ReleaseStep::ProveTasks => {
            let checklist = candidate.checklist(Proving::Now, control)?;
            Ok(Para::of(
                Role::Plain,
                format!("{}.", release::progress(&checklist)),
            ))
        }
        ReleaseStep::SignOff { task, by, note } => {
            let checklist = candidate.checklist(Proving::NotNow, control)?;
            sign_off(candidate.document, &checklist, task, by, note.as_deref())
                .map(|()| Para::of(Role::Good, format!("Signed off {task}.")))
        }
        ReleaseStep::Record(name) => match candidate.record(Some(name), control) {
            Ok((_, recorded)) => Ok(release::recorded(&recorded)),
            Err(NotRecorded::Unfinished(checklist)) => {
                let progress = release::progress(&checklist);
                Err(Problem::new(format!("nothing was recorded: {progress}")))
            }
            Err(NotRecorded::Refused(problem)) => Err(problem),
            Err(NotRecorded::Undecided(why)) => return Err(why),
        },
    })
}
