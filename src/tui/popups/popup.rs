//! The [`Popup`] trait, and the values by which a popup talks to the rest of the UI.
//!
//! Popups lie on a stack, and the top one takes the keys. A popup can only read the workbench. To
//! change anything, it finishes with a list of [`Action`]s, which `commands/dispatch.rs` carries
//! out. Esc and Ctrl+C are no keys to a popup, and go to [`Popup::cancel`].

use std::path::PathBuf;

use jiff::civil::Date;
use ratatui::Frame;
use ratatui::layout::{Position, Rect};

use crate::check::Narrowing;
use crate::document::OnConflict;
use crate::model::{Edit, EntryId, OptionId, PositionId, Problem, TypeId};
use crate::queries::change::Plan;
use crate::tui::commands::command::Command;
use crate::tui::keys::chord::Chord;
use crate::tui::views::filter::Filter;
use crate::workbench::{ReleaseStep, Workbench};

/// Pairs of a key and what it does, for the last line of the screen.
pub type KeyHints = &'static [(&'static str, &'static str)];

pub trait Popup {
    fn key(&mut self, chord: Chord, workbench: &Workbench) -> Reaction;

    /// Draws the popup somewhere in `body`, the part of the screen that has the two panes.
    fn draw(&mut self, frame: &mut Frame, body: Rect, workbench: &Workbench);

    /// Returns the popup's keys, apart from Esc.
    fn hints(&self) -> KeyHints;

    /// Answers Esc and Ctrl+C. A popup that has a list open only closes that.
    fn cancel(&mut self) -> Reaction {
        Reaction::Close
    }

    fn paste(&mut self, _text: &str, _workbench: &Workbench) {}

    /// Returns whether Enter makes an edit of typed text. A line break in an unmarked paste must
    /// then not be taken for Enter.
    fn applies_text(&self) -> bool {
        false
    }

    fn click(&mut self, _at: Position, _workbench: &Workbench) -> Reaction {
        Reaction::Stay
    }

    /// Starts background work, or takes in its result. It is called before every frame.
    fn poll(&mut self, _workbench: &Workbench) {}

    /// Lets a popup that only waits for a result close without a key. It is called on the top
    /// popup after [`Self::poll`].
    fn finish(&mut self) -> Reaction {
        Reaction::Stay
    }

    /// Returns whether the popup shows progress, and so must be redrawn even without an event.
    fn shows_progress(&self) -> bool {
        false
    }
}

/// A popup's answer to an event.
pub enum Reaction {
    /// The popup stays open.
    Stay,
    /// The key needs a result that is still being worked out. It is offered again later.
    NotReady,
    Close,
    /// The popup closes, and then the actions are carried out in order.
    Finish(Vec<Action>),
}

/// A change that a popup asks for.
pub enum Action {
    Run(Command),
    Open(Box<dyn Popup>),
    GoTo(EntryId),
    /// Goes to the option in the Vehicle view, and chooses it if it is open.
    ChooseOption(OptionId),
    Apply(Edit),
    /// Says in the status line why nothing was done.
    ShowProblem(Problem),
    /// Goes on with the next position of a review.
    Review(ReviewQueue),
    /// Shows the findings of one type, or of all.
    SetType(Option<TypeId>),
    SetDate(Date),
    SetPlan(Plan),
    Narrow(Narrowing),
    SetFilter(Filter),
    Release(ReleaseStep),
    Save(SaveRequest),
    /// Applies the edit that brings back what an earlier run left unsaved.
    RestoreAbandonedEdits(Edit),
    DiscardAbandonedEdits,
    QuitWithoutSaving,
}

impl Action {
    pub fn open(popup: impl Popup + 'static) -> Self {
        Self::Open(Box::new(popup))
    }

    /// Applies the edit if it could be made, and otherwise shows why not.
    pub fn apply_or_show_problem(edit: Result<Edit, Problem>) -> Self {
        edit.map_or_else(Self::ShowProblem, Self::Apply)
    }
}

impl From<Action> for Reaction {
    fn from(action: Action) -> Self {
        Self::Finish(vec![action])
    }
}

/// How to save the project. The default saves it to its own files and goes on.
#[derive(Clone, Debug, Default)]
pub struct SaveRequest {
    /// A new file to save to, or `None` for the files that the project came from.
    pub path: Option<PathBuf>,
    pub on_conflict: OnConflict,
    pub then_quit: bool,
}

/// The state of a review, which steps through the positions without a completeness constraint.
#[derive(Clone, Debug)]
pub struct ReviewQueue {
    /// The positions that are still to be shown, in reverse order: the next is at the end.
    pub remaining: Vec<PositionId>,
    /// The number of positions that the review started with.
    pub total: usize,
}

impl ReviewQueue {
    pub fn new(remaining: Vec<PositionId>) -> Self {
        Self {
            total: remaining.len(),
            remaining,
        }
    }
}
