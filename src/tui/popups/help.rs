//! The help that `?` opens. It lists the keys from the table of commands, the signs, the syntax of
//! formulas, and the kinds of finding.

use ratatui::Frame;
use ratatui::layout::Rect;

use super::popup::{KeyHints, Popup, Reaction};
use crate::formula::Notation;
use crate::model::Project;
use crate::report::prose::{Para, Role, cut};
use crate::report::text::findings::summary;
use crate::tui::commands::command::Command;
use crate::tui::keys::chord::Chord;
use crate::tui::widgets::draw;
use crate::workbench::Workbench;

const MIN_COLUMN_WIDTH: usize = 38;
const MAX_COLUMNS: usize = 3;
const FORMULA_EXAMPLES: &str = "!A   A & B   A | B   A -> B   A <-> B   atmost(1, A, B)   \
                                \"odd code\"   Disp >= 2000   Ign in (a, b)";

#[derive(Default)]
pub struct Help {
    /// The index of the first line in sight.
    top: usize,
}

impl Popup for Help {
    fn key(&mut self, chord: Chord, _: &Workbench) -> Reaction {
        if matches!(chord, Chord::Char('?' | 'q') | Chord::ENTER) {
            return Reaction::Close;
        }
        self.top = self.top.saturating_add_signed(chord.vi_step().unwrap_or(0));
        Reaction::Stay
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, workbench: &Workbench) {
        let buffer = frame.buffer_mut();
        let title = Para::of(Role::Strong, "Help");
        let inside = draw::pane(buffer, body, title, Para::new(), true);
        let mut lines = command_lines(inside.width.max(draw::MIN_TEXT_WIDTH).into());
        lines.extend(draw::wrap_all(&legend(workbench.project()), inside.width));
        draw::scrolled_lines(buffer, inside, &mut self.top, lines);
    }

    fn hints(&self) -> KeyHints {
        &[("↑↓ PgUp PgDn", "scroll")]
    }
}

/// Lists the commands that have keys, each group in as many columns as fit.
fn command_lines(width: usize) -> Vec<Para> {
    let columns = (width / MIN_COLUMN_WIDTH).clamp(1, MAX_COLUMNS);
    let column_width = width / columns;
    let mut lines = Vec::new();
    for (title, commands) in Command::GROUPS {
        lines.push(Para::of(Role::Strong, title));
        let mut commands = commands.to_vec();
        commands.retain(|command| !command.keys().is_empty());
        // The commands run down the first column, and then down the next.
        let rows = commands.len().div_ceil(columns);
        for row in 0..rows {
            let mut line = Para::new();
            for &command in commands.iter().skip(row).step_by(rows) {
                line = line.then(command_cell(command, column_width));
            }
            lines.push(line);
        }
        lines.push(Para::new());
    }
    lines
}

/// Returns the command's first key, its title and its other keys, in exactly this width.
fn command_cell(command: Command, width: usize) -> Para {
    let keys = command.keys();
    let mut cell = Para::of(Role::Key, keys[0].to_string())
        .padded(10)
        .plain(command.title());
    for key in &keys[1..] {
        cell = cell.push(Role::Key, format!("  {key}"));
    }
    cut(cell, width - 1).padded(width)
}

/// Explains the signs, the formulas, and the kinds of finding with their levels in this project.
fn legend(project: &Project) -> Vec<Para> {
    let signs = Para::of(Role::Error, "✖")
        .plain(" error   ")
        .push(Role::Error, "⊘")
        .plain(" unconstructible   ")
        .push(Role::Warning, "▲")
        .plain(" warning   ")
        .push(Role::Good, "●")
        .plain(" marked   ")
        .dim("grey: not in use");
    let mut paras = vec![
        Para::of(Role::Strong, "Signs"),
        signs,
        Para::new(),
        Para::of(Role::Strong, "Formulas"),
        Para::new().formula_text(FORMULA_EXAMPLES, Notation::default()),
        Para::new(),
        Para::of(Role::Strong, "Findings"),
    ];
    paras.extend(summary::kinds(|kind| project.level(kind)));
    paras
}
