//! [`App`], the whole state of the UI, with the few operations on it that most commands need.
//!
//! The commands, the event handlers and the drawing code are functions in their own modules that
//! take an `App`.

use std::collections::VecDeque;

use ratatui::layout::Rect;

use super::commands::command::Command;
use super::detail::DetailPane;
use super::keys::chord::Chord;
use super::popups::popup::{Popup, SaveRequest};
use super::views::results::CheckResults;
use super::views::rows::build_rows;
use super::views::state::ViewState;
use super::views::view::View;
use super::widgets::draw::error_line;
use super::widgets::outline::Outline;
use super::widgets::row::RowKey;
use crate::check::{Finding, SuspectedGap};
use crate::model::{EntryId, Problem};
use crate::project_file::SaveError;
use crate::report::prose::{Para, Role};
use crate::workbench::{CheckStatus, Workbench};

/// The state of the UI.
pub struct App {
    /// The open project, and all else that the rows and the details are made from.
    pub(super) state: ViewState,
    /// The view that is shown.
    pub(super) view: View,
    /// The rows, folds and cursor of each view, indexed by `View as usize`.
    pub(super) outlines: [Outline; View::ALL.len()],
    pub(super) detail: DetailPane,
    /// The open popups. The last is on top and takes the keys.
    pub(super) popups: Vec<Box<dyn Popup>>,
    /// Where the cursor was before each jump, the latest last.
    pub(super) jump_history: Vec<(View, RowKey)>,
    /// The message in the status line.
    pub(super) status: Para,
    /// Describes what was done since the last check. When the next check finishes, the status line
    /// shows this together with the findings that it mended and broke.
    pub(super) unreported_change: Option<String>,
    /// A command that waits for the check's result. Any other key drops it.
    pub(super) postponed: Option<Command>,
    /// Keys that wait because the popup on top has no result yet.
    pub(super) typed_ahead: VecDeque<Chord>,
    /// The row that the cursor goes to once the work that makes it has finished.
    pub(super) wanted_row: Option<(View, RowKey)>,
    /// The name that the next sign-off starts with.
    pub(super) last_signer: String,
    pub(super) saves: SaveQueue,
    pub(super) areas: ClickAreas,
    pub(super) uses_colour: bool,
    pub(super) has_quit: bool,
}

/// The saves that are under way. Only one runs at a time.
#[derive(Default)]
pub struct SaveQueue {
    pub running: Option<SaveRequest>,
    /// A save that was asked for while another was running.
    pub next: Option<SaveRequest>,
    /// A failure that has not been shown yet. It waits until no popup is open, because keys that
    /// were meant for that popup must not answer the question about the failure.
    pub failed: Option<(SaveRequest, SaveError)>,
}

/// Where things were last drawn, so that a click can be matched to them.
#[derive(Default)]
pub struct ClickAreas {
    pub list: Rect,
    pub detail: Rect,
    pub buttons: Vec<(Rect, Command)>,
}

impl App {
    /// Returns a UI that shows the Structure view, and any warning from loading in its status line.
    pub(super) fn new(workbench: Workbench, uses_colour: bool) -> Self {
        let status = match workbench.document().warnings.as_slice() {
            [] => Para::new(),
            [only] => Para::of(Role::Warning, format!("▲ {only}")),
            [first, ..] => Para::of(
                Role::Warning,
                format!("▲ {first} (`bomproof check` lists more)"),
            ),
        };
        let mut app = Self {
            state: ViewState::new(workbench),
            view: View::Structure,
            outlines: Default::default(),
            detail: DetailPane::default(),
            popups: Vec::new(),
            jump_history: Vec::new(),
            status,
            unreported_change: None,
            postponed: None,
            typed_ahead: VecDeque::new(),
            wanted_row: None,
            last_signer: String::new(),
            saves: SaveQueue::default(),
            areas: ClickAreas::default(),
            uses_colour,
            has_quit: false,
        };
        app.rebuild_all_views();
        app
    }

    /// Returns whether the screen shows progress, and so must be redrawn even without an event.
    pub fn shows_progress(&self) -> bool {
        let status = self.state.workbench.check_status();
        matches!(status, CheckStatus::Checking { .. })
            || self.state.release.running_step().is_some()
            || self.state.tidying.is_working()
            || self.state.test_vehicles.is_working()
            || self.popups.iter().any(|popup| popup.shows_progress())
    }

    /// Returns the outline of the view that is shown.
    pub(super) fn outline(&self) -> &Outline {
        &self.outlines[self.view as usize]
    }

    pub(super) fn outline_mut(&mut self) -> &mut Outline {
        &mut self.outlines[self.view as usize]
    }

    /// Returns the entry under the cursor, in whichever pane has the focus. Commands act on it.
    pub(super) fn selected_entry(&self) -> Result<EntryId, Problem> {
        let project = self.state.project();
        let id = self
            .detail
            .selected_link()
            .or_else(|| self.outline().selected_key()?.entry())
            .filter(|&id| project.contains(id))
            .ok_or_else(|| Problem::new("select an entry first"))?;
        // The Vehicle view chooses single values. Elsewhere, a value is edited in its variable.
        if self.view == View::Vehicle {
            Ok(id)
        } else {
            Ok(project.written_as(id))
        }
    }

    /// Returns the entry under the cursor if it is of the kind that `T` identifies.
    pub(super) fn selected_as<T: TryFrom<EntryId>>(&self) -> Option<T> {
        self.selected_entry().ok()?.try_into().ok()
    }

    /// Returns the findings that the selected row stands for.
    pub(super) fn selected_findings(&self) -> Vec<&Finding> {
        match (&self.state.results, self.outline().selected_key()) {
            (Some(results), Some(key)) => results.findings_of_row(key),
            _ => Vec::new(),
        }
    }

    /// Returns the suspected gap at the selected row. In the Structure view, a material's row also
    /// stands for the gap at its position.
    pub(super) fn selected_suspected_gap(&self) -> Option<&SuspectedGap> {
        let id = self.outline().selected_key()?.entry()?;
        let results = self.state.results.as_ref()?;
        let gap = results.suspected_gap(id);
        if gap.is_some() || self.view != View::Structure {
            return gap;
        }
        results.suspected_gap(results.project().position_of(id)?.into())
    }

    /// Switches to the view, with the focus on its list.
    pub(super) fn show_view(&mut self, view: View) {
        self.view = view;
        self.detail.has_focus = false;
    }

    pub(super) fn open_popup(&mut self, popup: impl Popup + 'static) {
        self.popups.push(Box::new(popup));
    }

    /// Shows in the status line why something could not be done.
    pub(super) fn show_problem(&mut self, problem: &Problem) {
        self.status = error_line(problem);
    }

    /// Shows a change that was just made in the views and in the status line. The next check that
    /// finishes adds what came of it.
    pub(super) fn announce_change(&mut self, description: String) {
        self.status = Para::of(Role::Plain, &description);
        // A check is compared with the last one that finished, so it speaks for all changes since.
        self.unreported_change = Some(if self.unreported_change.is_some() {
            format!("{description}, with the change before")
        } else {
            description
        });
        self.rebuild_all_views();
    }

    /// Runs the command again once the check has finished.
    pub(super) fn postpone(&mut self, command: Command) {
        self.postponed = Some(command);
        self.status = Para::of(Role::Dim, "Waiting for the check…");
    }

    /// Filters the findings of the last check for the chosen type, and rebuilds the views.
    pub(super) fn rebuild_results(&mut self) {
        let state = &mut self.state;
        state.causes.invalidate();
        let check = state.workbench.last_check();
        state.results =
            check.map(|check| CheckResults::new(check.analysis.clone(), state.product_type));
        self.rebuild_all_views();
    }

    /// Rebuilds the rows of all views, after something that they are made from has changed. Marks
    /// and a chosen type whose entries have been removed are dropped first.
    pub(super) fn rebuild_all_views(&mut self) {
        let project = self.state.workbench.project();
        let marked = &mut self.state.marked;
        marked.retain(|&id| project.materials.contains(id));
        self.state
            .marked_families
            .retain(|&id| project.contains(id));
        if let Some(id) = self.state.product_type
            && !project.types.contains(id)
        {
            self.state.product_type = None;
            return self.rebuild_results();
        }
        for view in View::ALL {
            self.rebuild_view(view);
        }
    }

    pub(super) fn rebuild_view(&mut self, view: View) {
        let outline = &mut self.outlines[view as usize];
        outline.set_rows(build_rows(view, &self.state, outline));
        self.detail.invalidate();
    }

    /// Builds the rows below a row that has just been unfolded, if they were left out so far.
    pub(super) fn build_deferred_rows(&mut self) {
        if self.outline().needs_deferred_rows() {
            self.rebuild_view(self.view);
        }
    }
}
