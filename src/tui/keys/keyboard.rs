//! Tells pasted text from typed keys, and finds the characters that Windows reports in an unusual
//! way. The terminal's events pass through here before the UI handles them.
//!
//! If a paste were taken for keys, its first line break would apply half a formula, and the letters
//! after that would run as commands.

use ratatui::crossterm::event::{Event, KeyCode, KeyEventKind};

use super::chord::Chord;

/// Whether the terminal can be relied on to say that text was pasted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pastes {
    /// Nearly all terminals on Unix mark a paste. Keys that come in one go are then from a slow
    /// connection or a script.
    UsuallyMarked,
    /// On Windows, crossterm reports a paste as keys.
    Unmarked,
}

impl Pastes {
    pub const THIS_SYSTEM: Self = if cfg!(windows) {
        Self::Unmarked
    } else {
        Self::UsuallyMarked
    };
}

/// Returns the character that the event would put into a text.
pub fn typed_character(event: &Event) -> Option<char> {
    match event {
        Event::Key(key) => match Chord::of(*key)? {
            Chord::Char(c) => Some(c),
            Chord::ENTER => Some('\n'),
            Chord::TAB => Some('\t'),
            _ => None,
        },
        Event::Paste(text) if text.chars().count() == 1 => text.chars().next(),
        _ => None,
    }
}

/// Returns the text of events that have arrived in one go, if they are to be taken for a paste.
/// `is_in_editor` says that Enter would now apply typed text.
pub fn pasted_text(events: &[Event], pastes: Pastes, is_in_editor: bool) -> Option<String> {
    let text: String = events.iter().map(typed_character).collect::<Option<_>>()?;
    let first = text.chars().next()?;
    let is_paste = match pastes {
        // One repeated character is a held key. Those can pile up, as on a remote desktop.
        Pastes::Unmarked => text.chars().any(|c| c != first),
        // One more key after Enter is quick typing, and more than that is a second line.
        Pastes::UsuallyMarked => {
            is_in_editor
                && text
                    .split_once('\n')
                    .is_some_and(|(_, rest)| rest.trim().chars().count() > 1)
        }
    };
    is_paste.then_some(text)
}

/// The keys that are down. Only Windows reports that a key comes up again.
#[derive(Default)]
pub struct HeldKeys(Vec<KeyCode>);

impl HeldKeys {
    /// Passes the event on, unless it is the release of a key.
    ///
    /// A character that was typed as an Alt code arrives as a release while no key is down. It is
    /// passed on as a paste, so that a stray release can never run a command.
    pub fn filter(&mut self, event: Event) -> Option<Event> {
        let Event::Key(key) = event else {
            return Some(event);
        };
        let index = self.0.iter().position(|&code| code == key.code);
        if key.kind != KeyEventKind::Release {
            if index.is_none() {
                self.0.push(key.code);
            }
            return Some(event);
        }
        if !self.0.is_empty() {
            // A key comes up as another character if Shift or AltGr was let go first. It is then
            // taken for the key that has been down longest.
            self.0.remove(index.unwrap_or(0));
            return None;
        }
        match key.code {
            KeyCode::Char(c) => Some(Event::Paste(c.into())),
            _ => None,
        }
    }
}
