//! Routes the terminal's events. A key goes to the popup on top if there is one, and otherwise runs
//! the command that it is bound to. Pasted text only ever goes to a popup.

use ratatui::crossterm::event::Event;

use super::mouse::handle_mouse;
use crate::model::EntryId;
use crate::tui::app::App;
use crate::tui::commands::command::Command;
use crate::tui::commands::dispatch::{handle_reaction, run_command};
use crate::tui::commands::editing;
use crate::tui::keys::chord::Chord;
use crate::tui::keys::keyboard::{Pastes, pasted_text};
use crate::tui::popups::popup::Reaction;

/// Handles events that have arrived in one go. They may be a paste that the terminal has not
/// marked.
pub fn handle_burst(app: &mut App, events: Vec<Event>, pastes: Pastes) {
    let is_in_editor =
        app.typed_ahead.is_empty() && app.popups.last().is_some_and(|popup| popup.applies_text());
    if let Some(text) = pasted_text(&events, pastes, is_in_editor) {
        return handle_event(app, Event::Paste(text));
    }
    for event in events {
        handle_event(app, event);
    }
}

pub fn handle_event(app: &mut App, event: Event) {
    match event {
        Event::Key(key) => {
            let Some(chord) = Chord::of(key) else { return };
            // Cancelling must work at once, also while earlier keys still wait.
            if chord.cancels() {
                app.typed_ahead.clear();
            }
            app.typed_ahead.push_back(chord);
            handle_waiting_keys(app);
        }
        Event::Paste(text) => {
            if let Some(popup) = app.popups.last_mut() {
                popup.paste(&text, &app.state.workbench);
            }
        }
        Event::Mouse(mouse) => {
            handle_mouse(app, mouse);
            app.build_deferred_rows();
        }
        _ => {}
    }
}

/// Handles the typed keys in order, until a popup says that it is not ready for the next.
pub(super) fn handle_waiting_keys(app: &mut App) {
    while let Some(chord) = app.typed_ahead.pop_front() {
        if app.has_quit {
            return;
        }
        app.postponed = None;
        let reaction = match app.popups.last_mut() {
            Some(popup) if chord.cancels() => popup.cancel(),
            Some(popup) => popup.key(chord, &app.state.workbench),
            None => {
                handle_key_without_popup(app, chord);
                continue;
            }
        };
        if let Reaction::NotReady = reaction {
            app.typed_ahead.push_front(chord);
            return;
        }
        handle_reaction(app, reaction);
    }
}

fn handle_key_without_popup(app: &mut App, chord: Chord) {
    if let Some(rule) = rule_for_digit(app, chord) {
        editing::edit_formula(app, rule);
    } else if let Some(command) = Command::bound_to(chord) {
        run_command(app, command);
    }
}

/// Returns the rule that the details show with the key's number. Alt and a digit always select a
/// rule, and a plain digit does so while the details have the focus.
fn rule_for_digit(app: &App, chord: Chord) -> Option<EntryId> {
    let number = match chord {
        Chord::Alt(digit) => digit.to_digit(10)?,
        Chord::Char(digit) if app.detail.has_focus => digit.to_digit(10)?,
        _ => return None,
    };
    let rule = app.detail.numbered_rule(number as usize);
    rule.filter(|&id| app.state.project().contains(id))
}
