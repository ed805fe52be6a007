//! Draws the last line of the screen, which names the keys that are most useful at the moment.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::buttons::{Button, append_buttons};
use crate::model::{EntryId, PositionId};
use crate::report::prose::{Para, Role};
use crate::tui::app::App;
use crate::tui::commands::command::Command;
use crate::tui::commands::release;
use crate::tui::popups::popup::Popup;
use crate::tui::views::view::View;
use crate::tui::widgets::draw;
use crate::tui::widgets::row::RowKey;

/// Draws the keys of the popup on top, or else as many likely commands as fit.
pub fn draw_hints(app: &mut App, buffer: &mut Buffer, area: Rect) {
    let line = if let Some(popup) = app.popups.last() {
        popup_hints(popup.as_ref())
    } else {
        let buttons = fitting_buttons(app, area.width.into());
        append_buttons(&mut app.areas, area, 0, Para::new(), buttons)
    };
    draw::line(buffer, area, 0, line);
}

fn popup_hints(popup: &dyn Popup) -> Para {
    let mut line = Para::new();
    for (key, meaning) in popup.hints().iter().chain(&[("Esc", "cancel")]) {
        line = line.push(Role::Key, key).plain(format!(" {meaning}  "));
    }
    line
}

/// Returns the likely commands that fit into the width, and then always the palette and the help.
fn fitting_buttons(app: &App, width: usize) -> Vec<Button> {
    let always = [
        Button::with_key(Command::Palette, "commands"),
        Button::with_key(Command::Help, "help"),
    ];
    let mut columns_left = width.saturating_sub(always.iter().map(Button::width).sum());
    let mut buttons = Vec::new();
    for button in likely_commands(app) {
        if button.width() <= columns_left {
            columns_left -= button.width();
            buttons.push(button);
        }
    }
    buttons.extend(always);
    buttons
}

/// Returns the commands that suit the view and the selected row, the likeliest first.
fn likely_commands(app: &App) -> Vec<Button> {
    let selected = app.outline().selected_key();
    let entry = app.selected_entry().ok();
    let has_findings = !app.selected_findings().is_empty();
    let mut buttons = Vec::new();
    let mut offer = |command, text| buttons.push(Button::with_key(command, text));

    if app.detail.has_focus {
        offer(Command::SwitchPane, "list");
    }
    if app.detail.selected_link().is_some() || matches!(selected, Some(RowKey::Finding(_))) {
        offer(Command::Open, "go there");
    }
    if let Some(text) = release::selected_action(app).and_then(|action| action.hint()) {
        offer(Command::Open, text);
    }
    if !app.state.marked.is_empty() {
        offer(Command::MakeVirtual, "virtual node");
        offer(Command::MoveTo, "move");
        offer(Command::Remove, "remove");
    }
    if !app.state.marked_families.is_empty() && matches!(app.view, View::Rules | View::Options) {
        offer(Command::EditTable, "combinations");
    }
    if app.state.workbench.has_unsaved_edits() {
        offer(Command::Save, "save");
    }
    if app.view == View::Vehicle {
        offer(Command::Mark, "choose");
        offer(Command::GoTo, "by name");
        offer(Command::CompleteVehicle, "complete");
        offer(Command::Dismiss, "start over");
        offer(Command::PickType, "type");
        offer(Command::KeepChoices, "keep");
        offer(Command::Export, "write");
    }
    if app.view == View::Changes {
        offer(Command::Plan, "impact");
        offer(Command::Unfold, "unfold");
        offer(Command::Open, "go there");
        offer(Command::HideObvious, "obvious");
        offer(Command::NextDate, "next date");
    }
    if app.selected_suspected_gap().is_some() {
        offer(Command::ConfirmGap, "confirm gap");
        if !has_findings {
            offer(Command::Waive, "needs nothing");
        }
    }
    if let Some(EntryId::Doubt(_)) = entry {
        offer(Command::Waive, "settle");
    }
    if app.view == View::Release {
        offer(Command::Add, "add a task");
    }
    offer(Command::NextFinding, "next finding");
    if entry.is_some() {
        offer(Command::EditFormula, "edit");
    }
    if has_findings {
        offer(Command::Repair, "repair");
    }
    if let Some(RowKey::Entry(id) | RowKey::Repeat(_, id)) = selected
        && PositionId::try_from(id).is_ok()
    {
        offer(Command::EditTable, "table");
        offer(Command::Propose, "propose");
    }
    match app.view {
        View::Findings => offer(Command::Filter, "filter"),
        View::Rules | View::Options => {
            offer(Command::WhereUsed, "where used");
            if let Some(EntryId::Option(_) | EntryId::Group(_) | EntryId::Variable(_)) = entry {
                offer(Command::Mark, "mark to combine");
            }
        }
        View::Structure | View::Vehicle | View::Changes | View::Release => {}
    }
    if !app.detail.has_focus {
        offer(Command::SwitchPane, "details");
    }
    if app.view != View::Vehicle {
        offer(Command::GoTo, "go to");
    }
    if app.view != View::Release {
        offer(Command::Add, "add");
    }
    if entry.is_some() {
        offer(Command::EditKeys, "all keys");
    }
    offer(Command::Undo, "undo");
    if app.view != View::Vehicle {
        offer(Command::PickType, "type");
    }
    offer(Command::PickDate, "date");
    offer(Command::Quit, "quit");
    buttons
}
