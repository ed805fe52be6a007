//! Lists edits that are on offer, such as the repairs for a finding, and shows what the highlighted one would do.

use std::sync::Arc;

use ratatui::Frame;
use ratatui::layout::Rect;

use super::{Action, FRAME_WIDTH, Popup, Reaction, docked};
use crate::advice::repair::{Repair, find_repairs};
use crate::advice::suspected_gaps::offer_answers;
use crate::check::{Analysis, Control, Finding, SuspectedGap};
use crate::model::{Problem, Project};
use crate::queries::limits::{VariantSelectionRequest, selection_edits};
use crate::report::prose::{Para, Role, wrap};
use crate::report::text::findings::{change, finding};
use crate::sat::SolveResult;
use crate::tui::keys::chord::{Chord, stepped};
use crate::tui::theme;
use crate::tui::widgets::field::complaint;
use crate::workbench::{Task, Workbench};

type Offers = Result<Vec<Repair>, Problem>;
type Work = dyn Fn(&Analysis, &Control) -> SolveResult<Offers> + Send + Sync;

pub struct Repairing {
    title: Para,
    work: Arc<Work>,
    task: Option<Task<Offers>>,
    /// The first line of the outcome that is in sight.
    top: usize,
    chosen: usize,
    /// What each repair would do, written once.
    outcomes: Vec<Vec<Para>>,
}

impl Repairing {
    /// The finding must be of the current check.
    pub fn new(bench: &Workbench, finding: &Finding) -> Self {
        let (title, finding) = (
            Para::of(Role::Plain, "Repairs for ")
                .push(Role::Strong, finding::brief(bench.project(), finding.fault)),
            finding.clone(),
        );
        Self::offering(
            title,
            Arc::new(move |analysis, control| find_repairs(analysis, &finding, control).map(Ok)),
        )
    }

    pub fn of_suspected_gap(project: &Project, gap: SuspectedGap) -> Self {
        Self::offering(
            Para::of(Role::Plain, "Is a part missing at ")
                .entry(project, gap.position)
                .plain("?"),
            Arc::new(move |analysis, control| offer_answers(analysis, &gap, control).map(Ok)),
        )
    }

    pub fn of_selection(selecting: VariantSelectionRequest) -> Self {
        Self::offering(
            Para::of(Role::Strong, "Components selected by the limits"),
            Arc::new(move |analysis, control| selection_edits(analysis, &selecting, control)),
        )
    }

    fn offering(title: Para, work: Arc<Work>) -> Self {
        Self {
            title,
            work,
            task: None,
            top: 0,
            chosen: 0,
            outcomes: Vec::new(),
        }
    }

    fn repairs(&self) -> &[Repair] {
        self.task
            .as_ref()
            .and_then(|task| task.value()?.as_deref().ok())
            .unwrap_or_default()
    }
}

impl Popup for Repairing {
    fn key(&mut self, chord: Chord, _: &Workbench) -> Reaction {
        let taken = match chord {
            _ if self.task.as_ref().is_none_or(Task::is_running) => return Reaction::NotYet,
            _ if self.repairs().is_empty() => return Reaction::Close,
            Chord::PAGE_UP | Chord::PAGE_DOWN => {
                self.top = self.top.saturating_add_signed(chord.step().unwrap_or(0));
                return Reaction::Stay;
            }
            Chord::ENTER => Some(self.chosen),
            Chord::Char(digit @ '1'..='9') => Some(digit as usize - '1' as usize),
            _ => None,
        };
        self.chosen = stepped(
            self.chosen,
            chord.vi_step().unwrap_or(0),
            self.repairs().len(),
        );
        let repair = taken.and_then(|index| self.repairs().get(index));
        repair.map_or(Reaction::Stay, |repair| {
            Action::Apply(repair.edit.clone()).into()
        })
    }

    fn poll(&mut self, bench: &Workbench) {
        let work = self.work.clone();
        self.task = self
            .task
            .take()
            .or_else(|| bench.ask(move |analysis, control| work(analysis, control)));
        if self.task.as_mut().is_some_and(Task::poll) {
            let outcome =
                |repair: &Repair| change::outcome(bench.project(), &repair.edit, &repair.effect);
            self.outcomes = self.repairs().iter().map(outcome).collect();
        }
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, bench: &Workbench) {
        let (project, width) = (
            bench.project(),
            usize::from(body.width.saturating_sub(FRAME_WIDTH)).max(8),
        );
        let row = |(index, repair): (usize, &Repair)| {
            let start = Para::of(
                Role::Key,
                format!(
                    "{} {} ",
                    if index == self.chosen { '›' } else { ' ' },
                    index + 1
                ),
            );
            theme::spread(
                start.plain(&repair.title),
                finding::effect(project, project, &repair.effect, ["mends", "causes"], 0),
                width,
            )
        };
        let mut lines: Vec<_> = self.repairs().iter().enumerate().map(row).collect();
        let wrapped = |paras: &[Para]| {
            paras
                .iter()
                .flat_map(|para| wrap(para, width))
                .collect::<Vec<_>>()
        };
        // As high as the longest needs, so that the list holds still.
        let height = lines.len()
            + 1
            + self
                .outcomes
                .iter()
                .map(|outcome| wrapped(outcome).len())
                .max()
                .unwrap_or(0);
        lines.extend(
            match (
                self.task.as_ref().and_then(Task::result),
                self.outcomes.get(self.chosen),
            ) {
                (_, Some(outcome)) => {
                    let outcome = wrapped(outcome);
                    self.top = self
                        .top
                        .min((lines.len() + 3 + outcome.len()).saturating_sub(body.height.into()));
                    std::iter::once(Para::new())
                        .chain(outcome.into_iter().skip(self.top))
                        .collect()
                }
                (Some(Ok(Err(problem))), _) => wrapped(&[complaint(problem)]),
                (Some(Ok(_)), _) => wrapped(&[Para::of(Role::Plain, finding::NO_REPAIR)]),
                (Some(Err(why)), _) => wrapped(&[Para::of(Role::Error, why.to_string())]),
                (None, _) => vec![Para::of(Role::Dim, "Working it out…")],
            },
        );
        let aside = Para::of(
            Role::Dim,
            if height + 2 > body.height.into() {
                "PgDn shows more"
            } else {
                ""
            },
        );
        let inside = theme::pane(
            frame.buffer_mut(),
            docked(body, height),
            self.title.clone(),
            aside,
            true,
        );
        theme::put_all(frame.buffer_mut(), inside, lines);
        if let Some(row) = inside
            .rows()
            .nth(self.chosen)
            .filter(|_| !self.outcomes.is_empty())
        {
            frame.buffer_mut().set_style(row, theme::SELECTED);
        }
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        &[
            ("Enter or its number", "apply"),
            ("↑↓", "choose"),
            ("u", "undoes it afterwards"),
        ]
    }
}
