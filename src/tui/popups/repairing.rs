//! Lists the repairs for one finding, and shows what the highlighted one would do.

use ratatui::Frame;
use ratatui::layout::Rect;

use super::{Action, FRAME_WIDTH, Popup, Reaction, docked};
use crate::analysis::{Fault, Finding, Repair};
use crate::report::{Para, Role, change, finding, wrap};
use crate::tui::chord::{Chord, stepped};
use crate::tui::theme;
use crate::workbench::{Task, Workbench};

pub struct Repairing {
    fault: Fault,
    task: Option<Task<Vec<Repair>>>,
    chosen: usize,
    /// What each repair would do, written once.
    outcomes: Vec<Vec<Para>>,
}

impl Repairing {
    /// The finding must be of the current check.
    pub fn new(bench: &Workbench, finding: &Finding) -> Self {
        let (fault, finding) = (finding.fault, finding.clone());
        let task = bench.ask(move |analysis, control| analysis.repairs(&finding, control));
        Self { fault, task, chosen: 0, outcomes: Vec::new() }
    }

    fn repairs(&self) -> &[Repair] {
        self.task.as_ref().and_then(Task::value).map_or(&[], Vec::as_slice)
    }
}

impl Popup for Repairing {
    fn key(&mut self, chord: Chord, _: &Workbench) -> Reaction {
        let taken = match chord {
            _ if self.task.as_ref().is_some_and(Task::is_running) => return Reaction::NotYet,
            _ if self.repairs().is_empty() => return Reaction::Close,
            Chord::ENTER => Some(self.chosen),
            Chord::Char(digit @ '1'..='9') => Some(digit as usize - '1' as usize),
            _ => None,
        };
        self.chosen = stepped(self.chosen, chord.vi_step().unwrap_or(0), self.repairs().len());
        let repair = taken.and_then(|index| self.repairs().get(index));
        repair.map_or(Reaction::Stay, |repair| Action::Apply(repair.edit.clone()).into())
    }

    fn poll(&mut self, bench: &Workbench) {
        if self.task.as_mut().is_some_and(Task::poll) {
            let outcome =
                |repair: &Repair| change::outcome(bench.project(), &repair.edit, &repair.effect);
            self.outcomes = self.repairs().iter().map(outcome).collect();
        }
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, bench: &Workbench) {
        let (project, width) =
            (bench.project(), usize::from(body.width.saturating_sub(FRAME_WIDTH)).max(8));
        let row = |(index, repair): (usize, &Repair)| {
            let start = Para::of(
                Role::Key,
                format!("{} {} ", if index == self.chosen { '›' } else { ' ' }, index + 1),
            );
            theme::spread(
                start.plain(&repair.title),
                finding::effect(project, project, &repair.effect, ["mends", "causes"], 0),
                width,
            )
        };
        let mut lines: Vec<_> = self.repairs().iter().enumerate().map(row).collect();
        let wrapped =
            |paras: &[Para]| paras.iter().flat_map(|para| wrap(para, width)).collect::<Vec<_>>();
        // As high as the longest needs, so that the list holds still.
        let height = lines.len()
            + 1
            + self.outcomes.iter().map(|outcome| wrapped(outcome).len()).max().unwrap_or(0);
        lines.extend(
            match (self.task.as_ref().and_then(Task::result), self.outcomes.get(self.chosen)) {
                (_, Some(outcome)) => {
                    std::iter::once(Para::new()).chain(wrapped(outcome)).collect()
                }
                (Some(Ok(_)), _) => wrapped(&[Para::of(Role::Plain, finding::NO_REPAIR)]),
                (Some(Err(why)), _) => wrapped(&[Para::of(Role::Error, why.to_string())]),
                (None, _) => vec![Para::of(Role::Dim, "Trying repairs…")],
            },
        );
        let title = Para::of(Role::Plain, "Repairs for ")
            .push(Role::Strong, finding::brief(project, self.fault));
        let inside =
            theme::pane(frame.buffer_mut(), docked(body, height), title, Para::new(), true);
        theme::put_all(frame.buffer_mut(), inside, lines);
        if let Some(row) = inside.rows().nth(self.chosen).filter(|_| !self.outcomes.is_empty()) {
            frame.buffer_mut().set_style(row, theme::SELECTED);
        }
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        &[("Enter or its number", "apply"), ("↑↓", "choose"), ("u", "undoes it afterwards")]
    }
}
