//! A key press, without the differences between terminals and keyboards.

use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chord {
    Char(char),
    Ctrl(char),
    Alt(char),
    /// A key that types nothing.
    Key(KeyCode),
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

    /// `None` for a key's release, which Windows reports too.
    pub fn of(event: KeyEvent) -> Option<Self> {
        let [ctrl, alt] =
            [KeyModifiers::CONTROL, KeyModifiers::ALT].map(|key| event.modifiers.contains(key));
        Some(match event.code {
            _ if event.kind == KeyEventKind::Release => return None,
            // AltGr arrives as Ctrl+Alt, and German keyboards type `|` with it.
            KeyCode::Char(c) if ctrl == alt => Self::Char(c),
            // What some terminals send for Backspace, and others for Enter.
            KeyCode::Char('h') if ctrl => Self::Key(KeyCode::Backspace),
            KeyCode::Char('j') if ctrl => Self::ENTER,
            KeyCode::Char(c) if ctrl => Self::Ctrl(c.to_ascii_lowercase()),
            KeyCode::Char(c) => Self::Alt(c),
            code if ctrl => Self::CtrlKey(code),
            code => Self::Key(code),
        })
    }

    /// How far a key moves through a list, where letters are for typing.
    pub fn step(self) -> Option<isize> {
        Some(match self {
            Self::UP | Self::Ctrl('p') => -1,
            Self::DOWN | Self::Ctrl('n') => 1,
            Self::PAGE_UP => -10,
            Self::PAGE_DOWN => 10,
            _ => return None,
        })
    }

    /// As [`Self::step`], where letters are free.
    pub fn vi_step(self) -> Option<isize> {
        match self {
            Self::Char('k') => Some(-1),
            Self::Char('j') => Some(1),
            _ => self.step(),
        }
    }
}

/// The index `by` further on, within a list of this length.
pub fn stepped(index: usize, by: isize, length: usize) -> usize {
    index
        .saturating_add_signed(by)
        .min(length.saturating_sub(1))
}

impl std::fmt::Display for Chord {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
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
