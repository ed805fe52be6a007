//! Lays out the screen, and draws the lines above and below the panes.

use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Rect};

use super::app::App;
use super::commands::command::Command;
use super::theme;
use super::views::{Tally, View, draw_list};
use super::widgets::outline::RowKey;
use crate::model::{EntryId, Level, PositionId};
use crate::report::prose::{Para, Role, cut, wrap};
use crate::report::text::findings::unproved;
use crate::report::text::vehicle;
use crate::sat::Undecided;
use crate::util::text::{counted, thousands};
use crate::workbench::Freshness;

/// From this width on, the details stand beside the list instead of below it.
const SIDE_BY_SIDE: u16 = 120;

/// Where things were last drawn, for the mouse.
#[derive(Default)]
pub struct Areas {
    pub list: Rect,
    pub detail: Rect,
    pub buttons: Vec<(Rect, Command)>,
}

impl App {
    pub fn draw(&mut self, frame: &mut Frame) {
        let screen = frame.area();
        let status_lines = wrap(
            &self.status,
            usize::from(screen.width).saturating_sub(22).max(20),
        );
        let heights = [2, 0, status_lines.len().min(3) as u16, 1];
        let heights = heights.map(|height| {
            if height == 0 {
                Constraint::Fill(1)
            } else {
                Constraint::Length(height)
            }
        });
        let [header, body, status, hints] = Layout::vertical(heights).areas(screen);
        let [header, status, hints] =
            [header, status, hints].map(|area| area.inner(Margin::new(1, 0)));

        self.areas.buttons.clear();
        let buffer = frame.buffer_mut();
        self.draw_header(buffer, header);
        self.draw_panes(buffer, body);
        let mut status_lines = status_lines.into_iter();
        let first = theme::spread(
            status_lines.next().unwrap_or_default(),
            self.check_state(),
            status.width.into(),
        );
        theme::put_all(buffer, status, std::iter::once(first).chain(status_lines));
        self.draw_hints(buffer, hints);
        for popup in &mut self.popups {
            popup.draw(frame, body, &self.state.bench);
        }
        theme::use_plain_signs(frame.buffer_mut());
        if !self.colour {
            theme::remove_colour(frame.buffer_mut());
        }
    }

    fn draw_panes(&mut self, buffer: &mut Buffer, body: Rect) {
        let [list, detail] = match self.detail.focused {
            _ if body.width >= SIDE_BY_SIDE => {
                Layout::horizontal([Constraint::Fill(11), Constraint::Fill(9)])
            }
            true => Layout::vertical([Constraint::Length(3), Constraint::Fill(1)]),
            false => Layout::vertical([Constraint::Fill(1), Constraint::Fill(1)]),
        }
        .areas(body);
        let outline = &mut self.outlines[self.view as usize];
        let focused = !self.detail.focused && self.popups.is_empty();
        self.areas.list = draw_list(
            buffer,
            list,
            self.view,
            outline,
            self.state.scene(),
            focused,
        );
        self.areas.detail = self.detail.draw(buffer, detail);
    }

    fn draw_header(&mut self, buffer: &mut Buffer, area: Rect) {
        let (bench, project) = (&self.state.bench, self.state.bench.project());

        let types = match (self.state.product_type, project.product_types()) {
            (Some(id), _) | (None, &[id]) => format!("type {}", project.code(id)),
            (None, all) => format!("all {} types", all.len()),
        };
        let narrowed = if self.state.product_type.is_some() {
            Role::Key
        } else {
            Role::Plain
        };
        let mut scope = vec![
            (Para::of(narrowed, types), Command::PickType),
            (
                Para::of(Role::Plain, bench.settings().date.to_string()),
                Command::PickDate,
            ),
        ];
        let only =
            Some(vehicle::narrowing(project, bench.narrowing())).filter(|only| only.width() > 0);
        scope.extend(only.map(|only| {
            (
                cut(
                    Para::of(Role::Warning, "only ").then(only),
                    usize::from(area.width) / 5,
                ),
                Command::Narrow,
            )
        }));
        let unsaved = match bench.recovery_failure() {
            _ if self.saves.is_running() => "  saving…",
            Some(_) => "  unsaved, no backup",
            None if bench.has_unsaved_edits() => "  unsaved",
            None => "",
        };
        let counts = self.counts().push(Role::Warning, unsaved);
        let room = usize::from(area.width).saturating_sub(
            counts.width()
                + scope
                    .iter()
                    .map(|(para, _)| para.width() + 2)
                    .sum::<usize>()
                + 1,
        );
        let name = cut(Para::of(Role::Strong, bench.document().title()), room);
        let unchecked = self.state.results.as_ref().map_or_else(
            || project.unchecked_positions().count(),
            |results| results.filtered.unchecked,
        );

        let first = self.buttons(area, 0, name.plain("  "), scope);
        theme::put(
            buffer,
            area,
            0,
            theme::spread(first, counts, area.width.into()),
        );
        let tabs = View::ALL.map(|view| (hint(view.command(), view.title()), view.command()));
        let second = self.buttons(area, 1, Para::new(), tabs);
        let wordings = [
            format!("{} unchecked for gaps", counted(unchecked, "node")),
            format!("{} unchecked", thousands(unchecked)),
        ];
        let fitting = wordings
            .into_iter()
            .find(|words| second.width() + words.len() < area.width.into());
        theme::put(
            buffer,
            area,
            1,
            theme::spread(
                second,
                Para::of(Role::Dim, fitting.unwrap_or_default()),
                area.width.into(),
            ),
        );
        if let Some(&(tab, _)) = self
            .areas
            .buttons
            .iter()
            .find(|(_, command)| *command == self.view.command())
        {
            buffer.set_style(tab, theme::SELECTED);
        }
    }

    /// The buttons after `start`, two blanks apart. Notes where they will be on that row.
    fn buttons(
        &mut self,
        area: Rect,
        row: u16,
        start: Para,
        buttons: impl IntoIterator<Item = (Para, Command)>,
    ) -> Para {
        buttons
            .into_iter()
            .enumerate()
            .fold(start, |line, (index, (button, command))| {
                let line = line.plain(if index == 0 { "" } else { "  " });
                let place = Rect::new(
                    area.x.saturating_add(line.width() as u16),
                    area.y + row,
                    button.width() as u16,
                    1,
                );
                self.areas.buttons.push((place.intersection(area), command));
                line.then(button)
            })
    }

    fn counts(&self) -> Para {
        let Some(results) = &self.state.results else {
            return Para::of(Role::Dim, "no result yet");
        };
        let [errors, warnings] =
            [Level::Error, Level::Warning].map(|level| results.filtered.count(level));
        let unproved = unproved::counts(self.state.bench.project(), &results.filtered);
        let suspected = Tally {
            suspected_gaps: results.filtered.suspected_gaps.len(),
            ..Tally::default()
        };
        let counts = match (errors, warnings) {
            (0, 0) if !results.filtered.has_vehicles => Para::of(Role::Error, "no vehicles"),
            (0, 0) if let Some(unproved) = unproved => {
                Para::of(Role::Warning, format!("no findings, {unproved}"))
            }
            (0, 0) => Para::of(Role::Good, "✓ no findings"),
            _ => Para::of(
                if errors > 0 { Role::Error } else { Role::Plain },
                format!("✖ {}", counted(errors, "error")),
            )
            .push(
                if warnings > 0 {
                    Role::Warning
                } else {
                    Role::Plain
                },
                format!("  ▲ {}", counted(warnings, "warning")),
            )
            .plain(if suspected.suspected_gaps > 0 {
                "  "
            } else {
                ""
            })
            .then(suspected.badge()),
        };
        match self.state.scene().is_out_of_date() {
            true => Para::of(
                Role::Dim,
                format!(
                    "out of date: ✖ {} ▲ {}",
                    thousands(errors),
                    thousands(warnings)
                ),
            ),
            false => counts,
        }
    }

    fn check_state(&self) -> Para {
        match (self.state.bench.freshness(), self.state.bench.checked()) {
            (Freshness::Checking { total: 0, .. }, _) => {
                Para::of(Role::Warning, "checking the rules…")
            }
            (Freshness::Checking { done, total }, _) => {
                Para::of(Role::Warning, format!("checking… {}%", done * 100 / total))
            }
            (Freshness::Undecided(Undecided::Cancelled), _) => {
                Para::of(Role::Error, "undecided: stopped")
            }
            (Freshness::Undecided(why), _) => Para::of(Role::Error, why.to_string()),
            (Freshness::Current, checked) => {
                let took = checked.map_or(0, |checked| checked.took.as_millis() as usize);
                Para::of(Role::Dim, format!("checked, {} ms", thousands(took.max(1))))
            }
        }
    }

    fn draw_hints(&mut self, buffer: &mut Buffer, area: Rect) {
        if let Some(popup) = self.popups.last() {
            let hints = popup.hints().iter().chain(&[("Esc", "cancel")]);
            let line = hints.fold(Para::new(), |line, (key, what)| {
                line.push(Role::Key, key).plain(format!(" {what}  "))
            });
            theme::put(buffer, area, 0, line);
            return;
        }
        let always = [(Command::Palette, "commands"), (Command::Help, "help")];
        let mut room = usize::from(area.width).saturating_sub(
            always
                .iter()
                .map(|&(command, what)| hint(command, what).width() + 2)
                .sum(),
        );
        let mut hints = self.hints();
        hints.retain(|&(command, what)| {
            room.checked_sub(hint(command, what).width() + 2)
                .map(|left| room = left)
                .is_some()
        });
        let buttons = hints
            .into_iter()
            .chain(always)
            .map(|(command, what)| (hint(command, what), command));
        let line = self.buttons(area, 0, Para::new(), buttons);
        theme::put(buffer, area, 0, line);
    }

    /// The commands that are likeliest here, the likeliest first.
    fn hints(&self) -> Vec<(Command, &'static str)> {
        let selected = self.outline().selected();
        let is_position = match selected {
            Some(RowKey::Entry(id) | RowKey::Repeat(_, id)) => PositionId::try_from(id).is_ok(),
            _ => false,
        };
        let is_suspected = self.suspected_gap_here().is_some();
        let is_doubt = matches!(self.target(), Ok(EntryId::Doubt(_)));
        let has_marks = !self.state.marked.is_empty();
        let hints = [
            (self.detail.focused, Command::SwitchPane, "list"),
            (
                self.detail.link().is_some() || matches!(selected, Some(RowKey::Finding(_))),
                Command::Open,
                "go there",
            ),
            (has_marks, Command::MakeVirtual, "virtual node"),
            (has_marks, Command::MoveTo, "move"),
            (has_marks, Command::Remove, "remove"),
            (self.state.bench.has_unsaved_edits(), Command::Save, "save"),
            (self.view == View::Vehicle, Command::Mark, "choose"),
            (
                self.view == View::Vehicle,
                Command::CompleteVehicle,
                "complete",
            ),
            (self.view == View::Vehicle, Command::Dismiss, "start over"),
            (self.view == View::Vehicle, Command::PickType, "type"),
            (self.view == View::Vehicle, Command::KeepChoices, "keep"),
            (self.view == View::Vehicle, Command::Send, "write"),
            (self.view == View::Changes, Command::Plan, "impact"),
            (self.view == View::Changes, Command::Unfold, "unfold"),
            (self.view == View::Changes, Command::Open, "go there"),
            (self.view == View::Changes, Command::HideObvious, "obvious"),
            (self.view == View::Changes, Command::NextDate, "next date"),
            (is_suspected, Command::ConfirmGap, "confirm gap"),
            (
                is_suspected && self.findings_here().is_empty(),
                Command::Waive,
                "needs nothing",
            ),
            (is_doubt, Command::Waive, "settle"),
            (true, Command::NextFinding, "next finding"),
            (self.target().is_ok(), Command::EditFormula, "edit"),
            (!self.findings_here().is_empty(), Command::Repair, "repair"),
            (is_position, Command::Propose, "propose"),
            (self.view == View::Findings, Command::Filter, "filter"),
            (
                matches!(self.view, View::Rules | View::Options),
                Command::WhereUsed,
                "where used",
            ),
            (!self.detail.focused, Command::SwitchPane, "details"),
            (true, Command::GoTo, "go to"),
            (true, Command::Add, "add"),
            (self.target().is_ok(), Command::EditKeys, "all keys"),
            (true, Command::Undo, "undo"),
            (self.view != View::Vehicle, Command::PickType, "type"),
            (true, Command::PickDate, "date"),
            (true, Command::Quit, "quit"),
        ];
        hints
            .into_iter()
            .filter(|&(applies, ..)| applies)
            .map(|(_, command, what)| (command, what))
            .collect()
    }
}

fn hint(command: Command, what: &str) -> Para {
    let key = command
        .keys()
        .first()
        .map(ToString::to_string)
        .unwrap_or_default();
    Para::of(Role::Key, key).plain(" ").plain(what)
}
