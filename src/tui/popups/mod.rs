//! Popups lie on a stack, and the top one takes the keys. A popup reads the workbench and asks
//! for changes by returning actions. Esc closes any of them.

mod editor;
mod forms;
mod help;
mod pickers;
mod proposing;
mod question;
mod ranging;
mod repairing;
mod settling;

pub use editor::Editor;
pub use forms::adding::{add, copy_list};
pub use forms::changes::{exchange, plan};
pub use forms::entries::{filter, keys, new_entry, rename, save_as, virtual_node, waiver};
pub use forms::export::send;
pub use forms::numbers::{narrow, range, select};
pub use help::Help;
pub use pickers::choices::{
    date, finding, go_to, level, palette, product_type, suggestions, where_used,
};
pub use pickers::moving::move_to;
pub use proposing::{Proposing, Queue};
pub use question::Question;
pub use repairing::Repairing;
pub use settling::{Answering, Harmless};

use std::path::PathBuf;

use jiff::civil::Date;
use ratatui::Frame;
use ratatui::layout::{Position, Rect};

use super::commands::command::Command;
use super::keys::chord::Chord;
use super::theme;
use super::views::Filter;
use crate::check::Narrowing;
use crate::document::OnConflict;
use crate::model::{Edit, EntryId, Problem, TypeId};
use crate::queries::change::Plan;
use crate::report::prose::Para;
use crate::workbench::Workbench;

pub trait Popup {
    fn key(&mut self, chord: Chord, bench: &Workbench) -> Reaction;
    fn draw(&mut self, frame: &mut Frame, body: Rect, bench: &Workbench);
    fn hints(&self) -> &'static [(&'static str, &'static str)];

    fn paste(&mut self, _text: &str, _bench: &Workbench) {}

    /// Whether Enter makes an edit of what has been typed.
    fn applies_text(&self) -> bool {
        false
    }

    fn click(&mut self, _at: Position, _bench: &Workbench) -> Reaction {
        Reaction::Stay
    }

    /// Starts background work, or takes in its result.
    fn poll(&mut self, _bench: &Workbench) {}

    /// Lets a popup that only waits for its result end without a key.
    fn finish(&mut self) -> Reaction {
        Reaction::Stay
    }

    /// Whether it is to be drawn again and again.
    fn shows_progress(&self) -> bool {
        false
    }
}

pub enum Reaction {
    Stay,
    /// The key needs a result that is still being worked out. It is offered again.
    NotYet,
    Close,
    /// Closes the popup, then acts.
    Finish(Vec<Action>),
}

pub enum Action {
    Run(Command),
    Open(Box<dyn Popup>),
    GoTo(EntryId),
    Apply(Edit),
    Refuse(Problem),
    /// Goes on with the review of these positions.
    Review(Queue),
    SetType(Option<TypeId>),
    SetDate(Date),
    SetPlan(Plan),
    Narrow(Narrowing),
    SetFilter(Filter),
    Save(SaveRequest),
    /// Takes back what an earlier start left unsaved, or without an edit discards it.
    Restore(Option<Edit>),
    Quit,
}

impl From<Action> for Reaction {
    fn from(action: Action) -> Self {
        Self::Finish(vec![action])
    }
}

impl From<Result<Edit, Problem>> for Action {
    fn from(edit: Result<Edit, Problem>) -> Self {
        edit.map_or_else(Self::Refuse, Self::Apply)
    }
}

#[derive(Clone, Debug, Default)]
pub struct SaveRequest {
    /// `None` is the project's own files.
    pub path: Option<PathBuf>,
    pub on_conflict: OnConflict,
    pub then_quit: bool,
}

/// The inside of a popup is this much narrower than its box.
const FRAME_WIDTH: u16 = 4;

/// A box for this many lines near the top of the body, where its top stays put as it grows.
/// Draws it and returns its inside.
fn floating(frame: &mut Frame, body: Rect, title: Para, width: u16, lines: usize) -> Rect {
    let width = width.min(body.width);
    let top = body.height.saturating_sub(20) / 4;
    let height = (lines + 2).min(usize::from(body.height - top)) as u16;
    let area = Rect::new(
        body.x + (body.width - width) / 2,
        body.y + top,
        width,
        height,
    );
    theme::dialog(frame.buffer_mut(), body, area, title)
}

/// A box across the bottom of the body, which leaves the list in sight.
fn docked(body: Rect, lines: usize) -> Rect {
    let height = (lines + 2)
        .max(usize::from(body.height / 2).min(10))
        .min(body.height.into()) as u16;
    Rect {
        y: body.bottom() - height,
        height,
        ..body
    }
}

fn place_cursor(frame: &mut Frame, row: Rect, column: u16) {
    if column < row.width {
        frame.set_cursor_position((row.x + column, row.y));
    }
}
