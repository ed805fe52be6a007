//! Draws the list pane: its box, and those rows of a view's outline that are in sight.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::filter::Arrangement;
use super::row_text::{RowText, row_text};
use super::state::ViewState;
use super::view::View;
use crate::report::prose::{Para, Role, cut, number};
use crate::report::text::impact::ShownChanges;
use crate::tui::widgets::draw;
use crate::tui::widgets::outline::Outline;
use crate::tui::widgets::scroll::top_to_show;

/// The labels' column grows in steps of this many cells, so that it does not jitter on scrolling.
const LABEL_WIDTH_STEP: usize = 6;

/// Draws the pane, scrolled so that the cursor is in sight. Returns the area of the rows.
pub fn draw_list(
    buffer: &mut Buffer,
    area: Rect,
    view: View,
    outline: &mut Outline,
    state: &ViewState,
    usual_note: Para,
    has_focus: bool,
) -> Rect {
    let mut title = Para::of(Role::Strong, view.title());
    if view == View::Release {
        title = title.plain(format!(" from {} on", state.workbench.opening_date()));
    }
    let note = Some(border_note(view, state)).filter(|note| note.width() > 0);
    let inside = draw::pane(buffer, area, title, note.unwrap_or(usual_note), has_focus);
    let width = usize::from(inside.width);
    let height = usize::from(inside.height);
    let total = outline.visible_rows().len();
    if total == 0 {
        let text = Para::of(Role::Dim, empty_list_text(view, state));
        draw::line(buffer, inside, 0, text);
    }

    outline.top = top_to_show(outline.top, outline.cursor(), height, total);
    let in_sight = outline.visible_rows().enumerate().skip(outline.top);
    let texts: Vec<_> = in_sight
        .take(height)
        .map(|(position, row)| row_text(row, outline, position, state))
        .collect();
    let label_width = label_column_width(&texts, width);
    for (index, text) in texts.into_iter().enumerate() {
        let mut left = text.label;
        if text.summary.width() > 0 {
            left = cut(left, label_width.saturating_sub(1))
                .padded(label_width)
                .then(text.summary);
        }
        let mut tag = text.tag;
        if state.is_out_of_date() {
            tag = tag.with_role(Role::Dim);
        }
        let row = draw::line(
            buffer,
            inside,
            index,
            draw::left_and_right(left, tag, width),
        );
        if has_focus && outline.top + index == outline.cursor() {
            buffer.set_style(row, draw::SELECTED);
        }
    }
    draw::scrollbar(buffer, inside, outline.top, total);
    inside
}

/// Returns the column at which the summaries start. Labels without a summary may run past it.
fn label_column_width(texts: &[RowText], pane_width: usize) -> usize {
    let with_summary = texts.iter().filter(|text| text.summary.width() > 0);
    let widest = with_summary.map(|text| text.label.width()).max();
    (widest.unwrap_or(0) + 2)
        .next_multiple_of(LABEL_WIDTH_STEP)
        .min(pane_width * 3 / 5)
}

/// Returns the text at the right of the pane's top border, which says what state the view is in.
fn border_note(view: View, state: &ViewState) -> Para {
    let working = || Para::of(Role::Warning, "working…");
    let configurator = &state.configurator;
    match view {
        View::Findings => findings_note(state),
        View::Structure if configurator.has_choices() => {
            Para::of(Role::Key, "for the choices in view 5")
        }
        View::Vehicle if configurator.is_working() => working(),
        // The first row has this count too, but it scrolls away.
        View::Vehicle if configurator.has_choices() => match state.counts.remaining() {
            Some(Ok(share)) => {
                Para::of(Role::Plain, format!("{} left", number::count(&share.some)))
            }
            _ => Para::new(),
        },
        View::Release if let Some(why) = state.release.failure() => {
            Para::of(Role::Error, why.to_string())
        }
        View::Release if !state.release.is_current() => working(),
        View::Changes if state.changes.is_working() => working(),
        View::Changes if state.changes.shown == ShownChanges::Induced => {
            Para::of(Role::Warning, "obvious changes hidden")
        }
        _ => Para::new(),
    }
}

fn findings_note(state: &ViewState) -> Para {
    let filter = state.filter.describe();
    if !filter.is_empty() {
        return Para::of(Role::Warning, format!("filter: {filter}"));
    }
    match state.arrangement {
        Arrangement::Kind => Para::new(),
        Arrangement::Cause if state.causes.are_ready() => {
            Para::of(Role::Dim, "common causes first")
        }
        Arrangement::Cause => Para::of(Role::Dim, "looking for causes…"),
        Arrangement::OrdersHit => match (state.orders_hit.hits(), state.orders_hit.failure()) {
            (Some(_), _) => Para::of(Role::Dim, "orders hit"),
            (None, Some(why)) => Para::of(Role::Error, why),
            (None, None) => Para::of(Role::Warning, "trying the orders…"),
        },
        Arrangement::VehiclesHit => {
            if state.counts.vehicles_hit().is_some() {
                Para::of(Role::Dim, "of buildable vehicles, not of sales")
            } else if state.counts.failure().is_some() {
                Para::of(Role::Warning, "too entangled to count")
            } else {
                Para::of(Role::Warning, "counting…")
            }
        }
    }
}

/// Says why a view has no rows. It says "No findings." only if a current check has shown that.
fn empty_list_text(view: View, state: &ViewState) -> &'static str {
    match (view, &state.results) {
        (View::Findings, _) if !state.filter.describe().is_empty() => {
            "No finding passes the filter. Esc drops it."
        }
        (View::Findings, Some(results)) if !results.filtered.has_vehicles => {
            "There are no such vehicles, so nothing was checked."
        }
        (View::Findings, Some(_)) if !state.is_out_of_date() => "No findings.",
        (View::Findings | View::Vehicle | View::Release, _) => "No result yet.",
        _ => "Nothing here yet. Press a to add an entry.",
    }
}
