//! Says how text looks on a terminal: the colour of each [`Role`], and ASCII in place of our
//! symbols for fonts that lack them. The commands' output and the terminal UI's theme both use it.

use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, Ordering};

use ratatui::backend::IntoCrossterm;
use ratatui::crossterm::style::ContentStyle;
use ratatui::style::{Color, Style};

use super::para::{Para, Piece, Role};

// Mid tones of the 256-colour palette, which can be read on light and dark backgrounds alike.
// The basic blue and yellow each vanish on one of them.
pub const BLUE: Color = Color::Indexed(33);
const RED: Color = Color::Indexed(167);
const AMBER: Color = Color::Indexed(172);
const GREEN: Color = Color::Indexed(35);
const TEAL: Color = Color::Indexed(37);
const VIOLET: Color = Color::Indexed(134);
const GREY: Color = Color::Indexed(244);

/// Returns false if the variable `NO_COLOR` is set and not empty; see <https://no-color.org>.
pub fn wants_colour() -> bool {
    std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// The symbols that we print, in groups that share one ASCII replacement.
const ASCII_REPLACEMENTS: [(&str, char); 14] = [
    ("✖×", 'x'),
    ("⊘○", 'o'),
    ("▲", '!'),
    ("●", '*'),
    ("✓╭╮╰╯╔╗╚╝▸", '+'),
    ("›→", '>'),
    ("‹←", '<'),
    ("▾─╌", '-'),
    ("↑", '^'),
    ("↓", 'v'),
    ("│║", '|'),
    ("═", '='),
    ("┃━", '#'),
    ("·…", '.'),
];

static WANTS_ASCII: AtomicBool = AtomicBool::new(false);

/// Turns the replacement of symbols by ASCII on or off. Like `NO_COLOR`, it holds for the whole
/// process.
pub fn set_ascii(is_wanted: bool) {
    WANTS_ASCII.store(is_wanted, Ordering::Relaxed);
}

/// Replaces each of our symbols by one ASCII character, if [`set_ascii`] has asked for that. Other
/// characters, such as accented letters, stay.
pub fn with_ascii_symbols(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || !WANTS_ASCII.load(Ordering::Relaxed) {
        return text.into();
    }
    let replace = |character: char| {
        ASCII_REPLACEMENTS
            .iter()
            .find(|(symbols, _)| symbols.contains(character))
            .map_or(character, |&(_, ascii)| ascii)
    };
    text.chars().map(replace).collect::<String>().into()
}

/// Returns the colour and emphasis of a role.
pub fn style(role: Role) -> Style {
    let plain = Style::new();
    match role {
        Role::Plain => plain,
        Role::Strong => plain.bold(),
        Role::Dim => plain.fg(GREY),
        Role::Option => plain.fg(TEAL),
        Role::Operator => plain.fg(VIOLET),
        Role::Blamed => plain.fg(RED).bold().underlined(),
        Role::Marked => plain.fg(GREEN).bold().underlined(),
        Role::Key => plain.fg(BLUE).bold(),
        Role::Error => plain.fg(RED).bold(),
        Role::Warning => plain.fg(AMBER).bold(),
        Role::Good => plain.fg(GREEN),
    }
}

/// Returns the paragraph with ANSI escape codes for its colours, for printing outside the UI.
pub fn with_escapes(para: &Para) -> String {
    let styled = |piece: &Piece| {
        IntoCrossterm::<ContentStyle>::into_crossterm(style(piece.role))
            .apply(&piece.text)
            .to_string()
    };
    para.pieces.iter().map(styled).collect()
}
