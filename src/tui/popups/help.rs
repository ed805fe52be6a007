//! The keys, the signs and the kinds of finding.

use ratatui::Frame;
use ratatui::layout::Rect;

use super::{Popup, Reaction};
use crate::report::prose::{Para, Role, cut, wrap};
use crate::report::text::findings::summary;
use crate::tui::commands::command::Command;
use crate::tui::keys::chord::Chord;
use crate::tui::theme;
use crate::workbench::Workbench;

const COLUMN: usize = 38;

#[derive(Default)]
pub struct Help {
    top: usize,
}

impl Popup for Help {
    fn key(&mut self, chord: Chord, _: &Workbench) -> Reaction {
        match chord {
            Chord::Char('?' | 'q') | Chord::ENTER => return Reaction::Close,
            _ => self.top = self.top.saturating_add_signed(chord.vi_step().unwrap_or(0)),
        }
        Reaction::Stay
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, bench: &Workbench) {
        let inside = theme::pane(
            frame.buffer_mut(),
            body,
            Para::of(Role::Strong, "Help"),
            Para::new(),
            true,
        );
        let width = usize::from(inside.width).max(8);
        let mut lines = keys(width);
        let signs = Para::of(Role::Error, "✖")
            .plain(" error   ")
            .push(Role::Error, "⊘")
            .plain(" unconstructible   ")
            .push(Role::Warning, "▲")
            .plain(" warning   ")
            .push(Role::Good, "●")
            .plain(" marked   ")
            .dim("grey: not in use");
        let formulas = Para::new()
            .formula_text("!A   A & B   A | B   A -> B   A <-> B   atmost(1, A, B)   \"odd code\"   Disp >= 2000   Ign in (a, b)", Default::default());
        let rest = [
            Para::of(Role::Strong, "Signs"),
            signs,
            Para::new(),
            Para::of(Role::Strong, "Formulas"),
            formulas,
            Para::new(),
            Para::of(Role::Strong, "Findings"),
        ];
        let rest = rest
            .into_iter()
            .chain(summary::kinds(|kind| bench.project().level(kind)));
        lines.extend(rest.flat_map(|para| wrap(&para, width)));
        theme::put_scrolled(frame.buffer_mut(), inside, &mut self.top, lines);
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        &[("↑↓ PgUp PgDn", "scroll")]
    }
}

/// Each group of commands, in as many columns as fit.
fn keys(width: usize) -> Vec<Para> {
    let columns = (width / COLUMN).clamp(1, 3);
    let column = width / columns;
    let mut lines = Vec::new();
    for (group, commands) in Command::GROUPS {
        lines.push(Para::of(Role::Strong, group));
        let bound: Vec<_> = commands
            .iter()
            .filter(|command| !command.keys().is_empty())
            .collect();
        let height = bound.len().div_ceil(columns);
        let cell = |command: &&Command| {
            let keys = Para::of(Role::Key, command.keys()[0].to_string()).padded(10);
            let others = command.keys()[1..].iter().map(|key| format!("  {key}"));
            cut(
                keys.plain(command.title())
                    .push(Role::Key, others.collect::<String>()),
                column - 1,
            )
            .padded(column)
        };
        lines.extend((0..height).map(|row| {
            bound
                .iter()
                .skip(row)
                .step_by(height)
                .map(cell)
                .fold(Para::new(), Para::then)
        }));
        lines.push(Para::new());
    }
    lines
}
