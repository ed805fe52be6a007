//! [`Chord`]: a key press with its modifiers, without the differences between terminals and
//! keyboard layouts. Commands and popups match on chords, never on the terminal's own key events.

use std::fmt;

use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

/// A key press. It displays as the name that the help and the manual use for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chord {
    Char(char),
    Ctrl(char),
    Alt(char),
    /// A key that types no character, such as an arrow.
    Key(KeyCode),
    /// Such a key together with Ctrl.
    CtrlKey(KeyCode),
}

impl Chord {
    pub const ENTER: Self = Self::Key(KeyCode::Enter);
    pub const ESC: Self = Self::Key(KeyCode::Esc);
    pub const TAB: Self = Self::Key(KeyCode::Tab);
    pub const UP: Self = Self::Key(KeyCode::Up);
    pub const DOWN: Self = Self::Key(KeyCode::Down);
    pub const LEFT: Self = Self::Key(KeyCode::Left);
    pub const RIGHT: Self = Self::Key(KeyCode::Right);
    pub const PAGE_UP: Self = Self::Key(KeyCode::PageUp);
    pub const PAGE_DOWN: Self = Self::Key(KeyCode::PageDown);

    /// Converts the terminal's event. Returns `None` for a key's release, which Windows reports
    /// too.
    pub fn of(event: KeyEvent) -> Option<Self> {
        if event.kind == KeyEventKind::Release {
            return None;
        }
        let ctrl = event.modifiers.contains(KeyModifiers::CONTROL);
        let alt = event.modifiers.contains(KeyModifiers::ALT);
        Some(match event.code {
            // AltGr arrives as Ctrl+Alt, and German keyboards type `|` with it.
            KeyCode::Char(c) if ctrl == alt => Self::Char(c),
            // Some terminals send Ctrl+H for Backspace, and some send Ctrl+J for Enter.
            KeyCode::Char('h') if ctrl => Self::Key(KeyCode::Backspace),
            KeyCode::Char('j') if ctrl => Self::ENTER,
            KeyCode::Char(c) if ctrl => Self::Ctrl(c.to_ascii_lowercase()),
            KeyCode::Char(c) => Self::Alt(c),
            code if ctrl => Self::CtrlKey(code),
            code => Self::Key(code),
        })
    }

    /// Returns whether this key closes any popup.
    pub fn cancels(self) -> bool {
        matches!(self, Self::ESC | Self::Ctrl('c'))
    }

    /// Returns how many rows the key moves down a list, in a popup where letters are for typing.
    pub fn step(self) -> Option<isize> {
        Some(match self {
            Self::UP | Self::Ctrl('p') => -1,
            Self::DOWN | Self::Ctrl('n') => 1,
            Self::PAGE_UP => -10,
            Self::PAGE_DOWN => 10,
            _ => return None,
        })
    }

    /// Like [`Self::step`], but `j` and `k` move too. It is for popups in which nothing is typed.
    pub fn vi_step(self) -> Option<isize> {
        match self {
            Self::Char('k') => Some(-1),
            Self::Char('j') => Some(1),
            _ => self.step(),
        }
    }
}

impl fmt::Display for Chord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Char(' ') => f.write_str("Space"),
            Self::Char(c) => write!(f, "{c}"),
            Self::Ctrl(c) => write!(f, "Ctrl+{}", c.to_ascii_uppercase()),
            Self::Alt(c) => write!(f, "Alt+{c}"),
            Self::CtrlKey(code) => write!(f, "Ctrl+{}", Self::Key(code)),
            Self::Key(code) => match code {
                KeyCode::Up => f.write_str("↑"),
                KeyCode::Down => f.write_str("↓"),
                KeyCode::Left => f.write_str("←"),
                KeyCode::Right => f.write_str("→"),
                KeyCode::PageUp => f.write_str("PgUp"),
                KeyCode::PageDown => f.write_str("PgDn"),
                other => write!(f, "{other:?}"),
            },
        }
    }
}
