//! Text in the header and in the hint line that runs a command when it is clicked.

use ratatui::layout::Rect;

use crate::report::prose::{Para, Role};
use crate::tui::app::ClickAreas;
use crate::tui::commands::command::Command;

/// The text between two buttons.
const SEPARATOR: &str = "  ";

pub struct Button {
    pub label: Para,
    pub command: Command,
}

impl Button {
    /// Returns a button that shows the command's first key before the text, as in "e edit".
    pub fn with_key(command: Command, text: &str) -> Self {
        let key = command.keys().first().map(ToString::to_string);
        let label = Para::of(Role::Key, key.unwrap_or_default())
            .plain(" ")
            .plain(text);
        Self { label, command }
    }

    /// Returns the columns that the button takes, with the separator beside it.
    pub fn width(&self) -> usize {
        self.label.width() + SEPARATOR.len()
    }
}

/// Appends the buttons to `line`, and notes where they will be once the caller has drawn that line
/// as row number `row` of `area`.
pub fn append_buttons(
    click_areas: &mut ClickAreas,
    area: Rect,
    row: u16,
    mut line: Para,
    buttons: impl IntoIterator<Item = Button>,
) -> Para {
    for (index, Button { label, command }) in buttons.into_iter().enumerate() {
        if index > 0 {
            line = line.plain(SEPARATOR);
        }
        let x = area.x.saturating_add(line.width() as u16);
        let place = Rect::new(x, area.y + row, label.width() as u16, 1);
        click_areas
            .buttons
            .push((place.intersection(area), command));
        line = line.then(label);
    }
    line
}
