//! Moving about, by key and by mouse.

use ratatui::crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::command::Command;
use crate::model::{EntryId, Problem};
use crate::report::prose::{Para, Role};
use crate::report::text::findings::summary;
use crate::tui::app::App;
use crate::tui::keys::chord::Chord;
use crate::tui::views::{Filter, Tally, View};
use crate::tui::widgets::outline::RowKey;

const WHEEL_STEP: isize = 3;

impl App {
    pub fn show(&mut self, view: View) {
        (self.view, self.detail.focused) = (view, false);
    }

    pub fn step(&mut self, by: isize) {
        if self.detail.focused {
            self.detail.step(by)
        } else {
            self.outline_mut().step(by)
        }
    }

    pub fn fold(&mut self) {
        if !std::mem::take(&mut self.detail.focused) && !self.outline_mut().set_folded(true) {
            self.outline_mut().go_to_parent();
        }
    }

    pub fn unfold(&mut self) {
        if !self.outline_mut().set_folded(false) {
            self.step(1);
        }
    }

    pub fn open_row(&mut self) {
        let line = self
            .outline()
            .row()
            .filter(|_| !self.detail.focused)
            .and_then(|row| row.line.clone());
        if let Some((date, line)) = line
            .and_then(|line| Some((line.date?, line)))
            .filter(|(_, line)| line.depth == 1 || line.label.link.is_some())
        {
            self.act(crate::tui::popups::Action::SetDate(date));
            if line.label.link.is_none() {
                self.trail
                    .extend(self.outline().selected().map(|key| (self.view, key)));
                return self.show(View::Structure);
            }
        }
        match (self.detail.link(), self.outline().selected()) {
            (Some(id), _) => self.jump(id),
            _ if self.detail.focused => {}
            (_, Some(RowKey::Finding(fault))) => self.jump(fault.subject()),
            (_, Some(RowKey::Member(_, id))) => self.jump(id.into()),
            (_, Some(RowKey::SuspectedGap(id))) => self.jump(id.into()),
            (_, Some(RowKey::Line(_, Some(EntryId::Option(_))))) if self.view == View::Vehicle => {
                self.run(Command::Mark)
            }
            (_, Some(RowKey::Line(_, Some(id)))) => self.jump(id),
            _ if self.outline_mut().toggle() => {}
            (_, Some(RowKey::Line(..) | RowKey::SuspectedGaps)) => {}
            _ => self.run(Command::EditKeys),
        }
    }

    /// Goes to the entry in its own view, and remembers the way back.
    pub fn jump(&mut self, id: EntryId) {
        let from = self.outline().selected().map(|key| (self.view, key));
        if self.reveal(id) {
            self.trail.extend(from);
        } else {
            self.refuse(&Problem::new(format!(
                "that {} is not in the project now",
                id.kind().noun()
            )));
        }
    }

    pub fn reveal(&mut self, id: EntryId) -> bool {
        let project = self.state.bench.project();
        let id = if project.contains(id) {
            project.written_as(id)
        } else {
            id
        };
        let view = View::home_of(id.kind());
        if let EntryId::Node(node) = id
            && !project.lists().is_empty()
        {
            self.state.wanted_node = Some(node);
            self.refill(view);
        }
        let found = self.outlines[view as usize].select_entry(id);
        if found {
            self.show(view);
        }
        found
    }

    pub fn go_back(&mut self) {
        if let Some((view, key)) = self.trail.pop() {
            self.show(view);
            self.outline_mut().select(key);
        }
    }

    pub fn postpone(&mut self, command: Command) {
        self.postponed = Some(command);
        self.status = Para::of(Role::Dim, "Waiting for the check…");
    }

    /// Stays in the view while that has findings. Without any findings, it goes to the suspected gaps.
    pub fn go_to_finding(&mut self, command: Command) {
        let Some(results) = &self.state.results else {
            return self.postpone(command);
        };
        self.status = if self.state.scene().is_out_of_date() {
            Para::of(
                Role::Warning,
                "The last check had no findings, but it is out of date.",
            )
        } else if !results.filtered.has_vehicles {
            Para::of(
                Role::Warning,
                "There are no such vehicles, so nothing was checked.",
            )
        } else {
            Para::of(Role::Plain, "No findings. ").plain(summary::gaps(results.project()))
        };
        let has_findings = !results.filtered.listed.is_empty();
        let counts = if has_findings {
            Tally::has_findings
        } else {
            |tally: Tally| tally.suspected_gaps > 0
        };
        for view in std::iter::once(self.view).chain(View::ALL) {
            if let Some((number, all)) =
                self.outlines[view as usize].go_to_finding(command == Command::NextFinding, counts)
            {
                let what = match view {
                    _ if !has_findings => "suspected gaps; there are no findings",
                    View::Findings => "findings",
                    _ => "entries with findings here",
                };
                self.status = Para::of(Role::Dim, format!("{number} of {all} {what}"));
                return self.show(view);
            }
        }
    }

    pub fn set_filter(&mut self, filter: Filter) {
        let narrows = filter != Filter::default();
        self.state.filter = filter;
        self.refresh();
        self.show(View::Findings);
        if narrows {
            self.outline_mut().set_all_folded(false);
            self.outline_mut().move_to(1);
        }
    }

    pub fn dismiss(&mut self) {
        if self.detail.focused {
            self.detail.focused = false;
        } else if self.view == View::Vehicle {
            self.state.configurator.clear();
            self.refill(View::Vehicle);
        } else if self.view == View::Findings {
            self.set_filter(Filter::default());
        } else {
            self.state.marked.clear();
        }
    }

    pub fn mouse(&mut self, mouse: MouseEvent) {
        let at = Position::new(mouse.column, mouse.row);
        let wheel = match mouse.kind {
            MouseEventKind::ScrollUp => Some(-WHEEL_STEP),
            MouseEventKind::ScrollDown => Some(WHEEL_STEP),
            MouseEventKind::Down(MouseButton::Left) => None,
            _ => return,
        };
        if let Some(popup) = self.popups.last_mut() {
            let reaction = match wheel {
                Some(by) => popup.key(
                    if by < 0 { Chord::UP } else { Chord::DOWN },
                    &self.state.bench,
                ),
                None => popup.click(at, &self.state.bench),
            };
            return self.react(reaction);
        }
        match wheel {
            Some(by) if self.areas.detail.contains(at) => self.detail.scroll(by),
            Some(by) => self.outline_mut().step(by),
            None => self.click(at),
        }
    }

    fn click(&mut self, at: Position) {
        let (list, detail) = (self.areas.list, self.areas.detail);
        if let Some(&(_, command)) = self
            .areas
            .buttons
            .iter()
            .find(|(area, _)| area.contains(at))
        {
            self.run(command);
        } else if list.contains(at) {
            let position = self.outline().top + usize::from(at.y - list.y);
            let again =
                !std::mem::take(&mut self.detail.focused) && position == self.outline().cursor();
            self.outline_mut().move_to(position);
            let on_arrow = self
                .outline()
                .row()
                .is_some_and(|row| usize::from(at.x - list.x) / 2 == row.depth + 1);
            if again {
                self.open_row();
            } else if on_arrow {
                self.outline_mut().toggle();
            }
        } else if detail.contains(at) {
            match self.detail.link_on_row(usize::from(at.y - detail.y)) {
                Some(id) => self.jump(id),
                None => self.detail.focus(),
            }
        }
    }
}
