//! How prose looks on a terminal: its colours, and plain signs for fonts that lack ours.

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

/// See <https://no-color.org>.
pub fn wants_colour() -> bool {
    std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

static ASCII: AtomicBool = AtomicBool::new(false);

/// For the whole process, like `NO_COLOR`.
pub fn set_ascii(is_wanted: bool) {
    ASCII.store(is_wanted, Ordering::Relaxed);
}

/// With ASCII in place of our signs, one for one, if that is wanted. Letters stay.
pub fn plain_signs(text: &str) -> Cow<'_, str> {
    const PLAIN: [(&str, char); 14] = [
        ("✖×", 'x'),
        ("⊘", 'o'),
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
    let plain = |c: char| {
        PLAIN
            .iter()
            .find(|(signs, _)| signs.contains(c))
            .map_or(c, |&(_, plain)| plain)
    };
    if text.is_ascii() || !ASCII.load(Ordering::Relaxed) {
        text.into()
    } else {
        text.chars().map(plain).collect::<String>().into()
    }
}

pub fn style(role: Role) -> Style {
    let plain = Style::new();
    match role {
        Role::Plain => plain,
        Role::Strong => plain.bold(),
        Role::Dim => plain.fg(GREY),
        Role::Option => plain.fg(TEAL),
        Role::Operator => plain.fg(VIOLET),
        Role::Guilty => plain.fg(RED).bold().underlined(),
        Role::Key => plain.fg(BLUE).bold(),
        Role::Error => plain.fg(RED).bold(),
        Role::Warning => plain.fg(AMBER).bold(),
        Role::Good => plain.fg(GREEN),
    }
}

/// For printing outside the UI.
pub fn with_escapes(para: &Para) -> String {
    let styled = |piece: &Piece| {
        IntoCrossterm::<ContentStyle>::into_crossterm(style(piece.role))
            .apply(&piece.text)
            .to_string()
    };
    para.pieces.iter().map(styled).collect()
}
