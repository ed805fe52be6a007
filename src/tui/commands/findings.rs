//! The commands about findings: arranging and filtering their list, repairing and waiving them,
//! answering suspected gaps, and giving completeness constraints to nodes that have none.

use super::command::Command;
use super::{editing, navigation};
use crate::advice::suspected_gaps::Answer;
use crate::check::SuspectedGap;
use crate::model::{EntryId, PositionId, Problem, edits};
use crate::report::prose::{Para, Role};
use crate::report::text::findings::summary;
use crate::tui::app::App;
use crate::tui::popups::offers::OfferList;
use crate::tui::popups::pickers::findings::PopupForFinding;
use crate::tui::popups::popup::ReviewQueue;
use crate::tui::popups::review::accept_filled::AcceptFilledNodes;
use crate::tui::popups::review::gap_answer::GapAnswer;
use crate::tui::popups::review::proposals::ProposalList;
use crate::tui::popups::{forms, pickers};
use crate::tui::views::filter::{Arrangement, Filter};
use crate::tui::views::view::View;
use crate::tui::widgets::row::RowKey;

pub fn check_again(app: &mut App) {
    app.state.workbench.start_check();
    app.rebuild_all_views();
}

/// Arranges the Findings view in this way, or by kind if it already is arranged so.
pub fn toggle_arrangement(app: &mut App, arrangement: Arrangement) {
    app.state.arrangement = if app.state.arrangement == arrangement {
        Arrangement::Kind
    } else {
        arrangement
    };
    app.rebuild_all_views();
    app.show_view(View::Findings);
}

/// Sorts the findings by the orders that they hit if the project names any, and the next time by
/// their share of all vehicles.
pub fn sort_by_reach(app: &mut App) {
    let is_sorted = matches!(
        app.state.arrangement,
        Arrangement::OrdersHit | Arrangement::VehiclesHit
    );
    if !is_sorted && app.state.workbench.orders().are_named() {
        toggle_arrangement(app, Arrangement::OrdersHit);
    } else {
        toggle_arrangement(app, Arrangement::VehiclesHit);
    }
}

pub fn ask_for_filter(app: &mut App) {
    app.open_popup(forms::findings::filter(&app.state.filter));
}

/// Shows the findings that pass the filter, unfolded and with the cursor on the first of them.
pub fn set_filter(app: &mut App, filter: Filter) {
    let is_active = filter != Filter::default();
    app.state.filter = filter;
    app.rebuild_all_views();
    app.show_view(View::Findings);
    if is_active {
        app.outline_mut().set_all_folded(false);
        app.outline_mut().set_cursor(1);
    }
}

pub fn clear_filter(app: &mut App) {
    set_filter(app, Filter::default());
}

/// Asks for a kind of finding and its new level, starting at the kind of the selected finding.
pub fn pick_level(app: &mut App) {
    let findings = app.selected_findings();
    let kind = findings.first().map(|finding| finding.fault.kind());
    app.open_popup(pickers::findings::level(app.state.project(), kind));
}

/// Offers the repairs of the selected finding, or else the answers to the suspected gap there.
pub fn repair(app: &mut App) -> Result<(), Problem> {
    if app.state.is_out_of_date() {
        app.postpone(Command::Repair);
    } else if let Some(gap) = suspected_gap_without_finding(app) {
        app.open_popup(OfferList::for_suspected_gap(app.state.project(), gap));
    } else {
        open_for_selected_finding(app, |workbench, finding| {
            Box::new(OfferList::for_finding(workbench, finding))
        })?;
    }
    Ok(())
}

/// Says that all is well at the selected row. That settles a doubt, waives a finding, or records
/// that the vehicles of a suspected gap need no part.
pub fn waive(app: &mut App) -> Result<(), Problem> {
    if let Ok(id @ EntryId::Doubt(_)) = app.selected_entry() {
        editing::apply(app, edits::settle_doubt(app.state.project(), id)?);
    } else if app.state.is_out_of_date() {
        app.postpone(Command::Waive);
    } else if let Some(gap) = suspected_gap_without_finding(app) {
        app.open_popup(GapAnswer::new(gap, Answer::NothingIsNeeded, None));
    } else {
        open_for_selected_finding(app, |workbench, finding| {
            Box::new(forms::findings::waiver(workbench, finding))
        })?;
    }
    Ok(())
}

/// Records that a part is missing at the selected suspected gap, which makes it a finding.
pub fn confirm_gap(app: &mut App) -> Result<(), Problem> {
    if app.state.is_out_of_date() {
        app.postpone(Command::ConfirmGap);
        return Ok(());
    }
    let Some(gap) = app.selected_suspected_gap().cloned() else {
        return Err(Problem::new(
            "no gap is suspected here; the Findings view lists those that are",
        ));
    };
    app.open_popup(GapAnswer::new(gap, Answer::PartIsMissing, None));
    Ok(())
}

/// Returns the suspected gap at the selected row, unless the row has a finding, which comes first.
fn suspected_gap_without_finding(app: &App) -> Option<SuspectedGap> {
    if app.selected_findings().is_empty() {
        app.selected_suspected_gap().cloned()
    } else {
        None
    }
}

/// Opens a popup for the selected finding, after asking which one if the row has several.
fn open_for_selected_finding(app: &mut App, make_popup: PopupForFinding) -> Result<(), Problem> {
    let popup = match app.selected_findings().as_slice() {
        [] => return Err(no_finding_selected()),
        [only] => make_popup(&app.state.workbench, only),
        several => Box::new(pickers::findings::which_finding(
            app.state.project(),
            several,
            make_popup,
        )),
    };
    app.popups.push(popup);
    Ok(())
}

pub(super) fn no_finding_selected() -> Problem {
    Problem::new("no finding is listed here; n goes to the next one")
}

pub fn suggest_virtual_nodes(app: &mut App) -> Result<(), Problem> {
    app.open_popup(pickers::adding::suggested_virtual_nodes(
        app.state.project(),
    )?);
    Ok(())
}

/// Proposes completeness constraints for the selected position. On a material, that is the node or
/// virtual node under which it is listed.
pub fn propose(app: &mut App) -> Result<(), Problem> {
    let project = app.state.project();
    let id = match (app.outline().selected_key(), app.selected_entry()?) {
        (Some(RowKey::Member(virtual_node, _)), _) => virtual_node.into(),
        (_, EntryId::Material(id)) => project[id].node.into(),
        (_, id) => id,
    };
    let position = PositionId::try_from(id)
        .map_err(|()| Problem::new("select a node or a virtual node for proposals"))?;
    if project.materials_of(position).is_empty() {
        let code = project.code(id);
        return Err(Problem::new(format!(
            "`{code}` has no materials to propose from"
        )));
    }
    app.open_popup(ProposalList::new(&app.state.workbench, position, None));
    Ok(())
}

/// Starts to step through all positions without a completeness constraint. It begins at the
/// selected one, so that a review that was broken off goes on from there.
pub fn start_review(app: &mut App) -> Result<(), Problem> {
    let mut positions: Vec<PositionId> = app.state.project().unchecked_positions().collect();
    if positions.is_empty() {
        return Err(Problem::new(
            "nothing to review: every node has a completeness constraint",
        ));
    }
    let selected = app.selected_as();
    if let Some(start) = positions.iter().position(|&id| Some(id) == selected) {
        positions.rotate_left(start);
    }
    positions.reverse();
    app.open_popup(AcceptFilledNodes::new(ReviewQueue::new(positions)));
    Ok(())
}

/// Shows the proposals for the next position of a review, or says that the review is over.
pub fn continue_review(app: &mut App, mut queue: ReviewQueue) {
    let Some(position) = queue.remaining.pop() else {
        let gaps = summary::gaps(app.state.project());
        app.status = Para::of(Role::Plain, format!("That was the last. {gaps}"));
        return;
    };
    navigation::reveal(app, position.into());
    let outline = app.outline_mut();
    outline.set_folded(false);
    // The position scrolls to the top, so that its materials show above the proposals.
    outline.top = outline.cursor();
    app.open_popup(ProposalList::new(
        &app.state.workbench,
        position,
        Some(queue),
    ));
}
