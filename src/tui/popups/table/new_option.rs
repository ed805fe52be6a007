//! The popup that follows when an option has joined a family. It looks for the positions that have no
//! part for the option, and offers to go through their tables. If there are none, it closes by itself.

use ratatui::Frame;
use ratatui::layout::Rect;

use super::editor::{Round, TableEditor};
use crate::advice::position_table::{NewMember, positions_without_part};
use crate::model::PositionId;
use crate::report::prose::{Para, Role};
use crate::tui::keys::chord::Chord;
use crate::tui::popups::layout::{docked_box, inner_width};
use crate::tui::popups::popup::{Action, KeyHints, Popup, Reaction};
use crate::tui::widgets::draw;
use crate::util::text::counted;
use crate::workbench::{Task, Workbench};

pub struct NewOption {
    member: NewMember,
    /// This is `None` until the check after the edit has ended.
    task: Option<Task<Vec<PositionId>>>,
}

impl NewOption {
    pub fn new(member: NewMember) -> Self {
        Self { member, task: None }
    }

    fn positions(&self) -> Option<&[PositionId]> {
        self.task.as_ref()?.value().map(Vec::as_slice)
    }
}

impl Popup for NewOption {
    fn key(&mut self, chord: Chord, _: &Workbench) -> Reaction {
        if self.task.as_ref().is_none_or(Task::is_running) {
            return Reaction::NotReady;
        }
        match (chord, self.positions()) {
            (Chord::ENTER, Some(positions)) => {
                let round = Round::new(self.member.clone(), positions);
                Reaction::Finish(Vec::from_iter(
                    TableEditor::next_of(round).map(Action::open),
                ))
            }
            _ => Reaction::Stay,
        }
    }

    fn poll(&mut self, workbench: &Workbench) {
        if self.task.is_none() {
            let member = self.member.clone();
            self.task = workbench
                .ask(move |analysis, control| positions_without_part(analysis, &member, control));
        }
        if let Some(task) = &mut self.task {
            task.poll();
        }
    }

    fn finish(&mut self) -> Reaction {
        match self.positions() {
            Some([]) => Reaction::Close,
            _ => Reaction::Stay,
        }
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, workbench: &Workbench) {
        let project = workbench.project();
        let paras = match self.task.as_ref().and_then(Task::result) {
            None => vec![Para::of(
                Role::Dim,
                "Looking for positions that have no part for it…",
            )],
            Some(Err(why)) => vec![Para::of(Role::Error, why.to_string())],
            Some(Ok(positions)) => {
                let count = counted(positions.len(), "position");
                let first = Para::of(
                    Role::Plain,
                    format!("Vehicles with it get no part at {count}:"),
                );
                let each = positions
                    .iter()
                    .map(|&id| Para::new().entry(project, id).in_list(project, id));
                vec![first, Para::new().series(each, "and")]
            }
        };
        let lines = draw::wrap_all(&paras, inner_width(body.width));
        let title = Para::of(Role::Plain, "New option ").entry(project, self.member.option);
        let inside = docked_box(frame, body, title, Para::new(), lines.len());
        draw::lines(frame.buffer_mut(), inside, lines);
    }

    fn hints(&self) -> KeyHints {
        &[("Enter", "go through them")]
    }
}
