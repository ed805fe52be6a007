//! The commands that move the cursor: through the rows, into and out of folds, to an entry in
//! another view and back, and from finding to finding.

use jiff::civil::Date;

use super::command::Command;
use crate::model::{EntryId, Problem};
use crate::report::prose::{Para, Role};
use crate::report::text::findings::summary;
use crate::tui::app::App;
use crate::tui::popups::pickers;
use crate::tui::views::results::CheckResults;
use crate::tui::views::view::View;
use crate::tui::widgets::outline::SearchDirection;
use crate::tui::widgets::row::RowKey;
use crate::tui::widgets::tally::Tally;

/// Moves the cursor down by this many rows, in the pane that has the focus.
pub fn move_cursor(app: &mut App, rows: isize) {
    if app.detail.has_focus {
        app.detail.move_cursor(rows);
    } else {
        app.outline_mut().move_cursor(rows);
    }
}

pub fn move_by_pages(app: &mut App, pages: isize) {
    let height = app.areas.list.height.max(app.areas.detail.height);
    let rows_per_page = (height as isize - 1).max(1);
    move_cursor(app, pages * rows_per_page);
}

pub fn switch_pane(app: &mut App) {
    if app.detail.has_focus {
        app.detail.has_focus = false;
    } else {
        app.detail.focus();
    }
}

/// Leaves the details, or else folds the selected row, or else goes to its parent.
pub fn fold(app: &mut App) {
    if app.detail.has_focus {
        app.detail.has_focus = false;
    } else if !app.outline_mut().set_folded(true) {
        app.outline_mut().go_to_parent();
    }
}

/// Unfolds the selected row, or moves down if there is nothing to unfold.
pub fn unfold(app: &mut App) {
    if !app.outline_mut().set_folded(false) {
        move_cursor(app, 1);
    }
}

/// Returns the date to switch to when the selected row is opened. Only lines of a report have one:
/// a date of the timeline, or an entry that is listed for another date.
pub fn date_of_selected_row(app: &App) -> Option<Date> {
    let line = app.outline().selected_row()?.line.as_ref()?;
    if !app.detail.has_focus && (line.depth == 1 || line.label.link.is_some()) {
        line.date
    } else {
        None
    }
}

/// Returns whether the selected row is a line of a report that links to no entry.
pub fn is_on_line_without_entry(app: &App) -> bool {
    matches!(app.outline().selected_key(), Some(RowKey::Line(_, None)))
}

/// Jumps to the entry that the selection refers to, or else folds or unfolds the selected row.
/// Where opening the row means another command, it returns that for the caller to run.
pub fn follow_or_fold(app: &mut App) -> Option<Command> {
    if app.detail.has_focus {
        if let Some(id) = app.detail.selected_link() {
            jump_to(app, id);
        }
        return None;
    }
    match app.outline().selected_key() {
        Some(RowKey::Finding(fault)) => jump_to(app, fault.subject()),
        Some(RowKey::Member(_, id)) => jump_to(app, id.into()),
        Some(RowKey::SuspectedGap(id)) => jump_to(app, id.into()),
        Some(RowKey::Line(_, Some(EntryId::Option(_)))) if app.view == View::Vehicle => {
            return Some(Command::Mark);
        }
        Some(RowKey::Line(_, Some(id))) => jump_to(app, id),
        Some(RowKey::Line(_, None) | RowKey::SuspectedGaps) => {
            app.outline_mut().toggle_fold();
        }
        _ => {
            if !app.outline_mut().toggle_fold() {
                // For an entry without a formula both open its form, but this one not in the id.
                let kind = app.selected_entry().map(EntryId::kind);
                let has_no_formula = kind.is_ok_and(|kind| kind.formula_key().is_none());
                return Some(if has_no_formula {
                    Command::EditFormula
                } else {
                    Command::EditKeys
                });
            }
        }
    }
    None
}

/// Lists the entries that use the selected one, to jump to.
pub fn where_used(app: &mut App) -> Result<(), Problem> {
    let picker = pickers::navigation::where_used(app.state.project(), app.selected_entry()?)?;
    app.open_popup(picker);
    Ok(())
}

/// Goes to the entry in the view that lists it, and remembers the way back.
pub fn jump_to(app: &mut App, id: EntryId) {
    let origin = present_place(app);
    if reveal(app, id) {
        app.jump_history.extend(origin);
    } else {
        let noun = id.kind().noun();
        app.show_problem(&Problem::new(format!(
            "that {noun} is not in the project now"
        )));
    }
}

/// Remembers the selected row as the place that [`jump_back`] returns to.
pub fn remember_place(app: &mut App) {
    if let Some(place) = present_place(app) {
        app.jump_history.push(place);
    }
}

fn present_place(app: &App) -> Option<(View, RowKey)> {
    Some((app.view, app.outline().selected_key()?))
}

pub fn jump_back(app: &mut App) {
    if let Some((view, key)) = app.jump_history.pop() {
        app.show_view(view);
        app.outline_mut().select(key);
    }
}

/// Selects the entry in the view that lists it, and shows that view. Returns whether it has a row.
pub fn reveal(app: &mut App, mut id: EntryId) -> bool {
    let project = app.state.project();
    if project.contains(id) {
        id = project.written_as(id);
    }
    let view = View::home_of(id.kind());
    // A task gets its row only once the checklist has been worked out.
    if view == View::Release && project.contains(id) {
        app.wanted_row = Some((view, RowKey::Entry(id)));
        app.show_view(view);
        return true;
    }
    // With parts lists, a node that shares a row with its only material needs its own row first.
    if let EntryId::Node(node) = id
        && !project.lists().is_empty()
    {
        app.state.revealed_node = Some(node);
        app.rebuild_view(view);
    }
    let has_row = app.outlines[view as usize].select_entry(id);
    if has_row {
        app.show_view(view);
    }
    has_row
}

/// Goes to the next row with a finding. It stays in the present view if that has such rows. If
/// there are no findings at all, it goes through the suspected gaps instead.
pub fn go_to_finding(app: &mut App, direction: SearchDirection) {
    let Some(results) = &app.state.results else {
        return app.postpone(match direction {
            SearchDirection::Forward => Command::NextFinding,
            SearchDirection::Backward => Command::PreviousFinding,
        });
    };
    let has_findings = !results.filtered.listed.is_empty();
    let is_match = if has_findings {
        Tally::has_findings
    } else {
        Tally::has_suspected_gaps
    };
    for view in std::iter::once(app.view).chain(View::ALL) {
        let outline = &mut app.outlines[view as usize];
        if let Some(found) = outline.go_to_next_match(direction, is_match) {
            let what = if !has_findings {
                "suspected gaps; there are no findings"
            } else if view == View::Findings {
                "findings"
            } else {
                "entries with findings here"
            };
            let text = format!("{} of {} {what}", found.number, found.total);
            app.status = Para::of(Role::Dim, text);
            return app.show_view(view);
        }
    }
    app.status = no_findings_message(results, app.state.is_out_of_date());
}

fn no_findings_message(results: &CheckResults, is_out_of_date: bool) -> Para {
    if is_out_of_date {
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
    }
}
