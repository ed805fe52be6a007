//! Tells pasted text from typed keys, and finds the characters that Windows reports in an unusual way.
//!
//! If a paste were taken for keys, its first line break would apply half a formula, and the letters after
//! that would run as commands.

use ratatui::crossterm::event::{Event, KeyCode, KeyEventKind};

use super::chord::Chord;

/// Whether the terminal can be relied on to say that text was pasted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pastes {
    /// Nearly all terminals on Unix do. Keys that come in one go are then from a slow connection or a script.
    UsuallyMarked,
    /// On Windows, crossterm reports a paste as keys.
    Unmarked,
}

impl Pastes {
    pub const HERE: Self = if cfg!(windows) {
        Self::Unmarked
    } else {
        Self::UsuallyMarked
    };
}

/// The character that the event would put into a text.
pub fn character(event: &Event) -> Option<char> {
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

/// The text of events that have arrived in one go, if they are to be taken for a paste.
pub fn pasted_text(events: &[Event], pastes: Pastes, is_in_editor: bool) -> Option<String> {
    let text: String = events.iter().map(character).collect::<Option<_>>()?;
    let first = text.chars().next()?;
    let is_paste = match pastes {
        // A key that is held down can pile up, as it does on a remote desktop.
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
    /// Drops the release of a key. A character that was typed as an Alt code arrives as a release while no key
    /// is down. It becomes a paste, so that a stray release can never run a command.
    pub fn filter(&mut self, event: Event) -> Option<Event> {
        let Event::Key(key) = event else {
            return Some(event);
        };
        let held = self.0.iter().position(|&code| code == key.code);
        if key.kind != KeyEventKind::Release {
            self.0.extend(held.is_none().then_some(key.code));
            return Some(event);
        }
        match key.code {
            KeyCode::Char(c) if self.0.is_empty() => Some(Event::Paste(c.into())),
            _ if self.0.is_empty() => None,
            // A key comes up as another character if Shift or AltGr was let go first.
            _ => {
                self.0.remove(held.unwrap_or(0));
                None
            }
        }
    }
}
