//! Lays out the import screen: a line of sheets, the table, how it is read, the answers as flags,
//! and the keys.

use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};

use super::ImportScreen;
use super::grid::HEAD_LINES;
use crate::report::prose::{Para, Role};
use crate::report::text::import_preview::{self, table_word};
use crate::tui::popups::layout::BORDER_ROWS;
use crate::tui::widgets::draw;

const MIN_LIST_HEIGHT: u16 = 9;

const KEYS: [(&str, &str); 8] = [
    ("Enter", "column"),
    ("h", "header"),
    ("s", "sheet"),
    ("w", "word"),
    ("n", "notation"),
    ("o", "other"),
    ("Ctrl+S", "import"),
    ("q", "quit"),
];

const KEYS_IN_LIST: [(&str, &str); 4] = [
    ("type", "to narrow"),
    ("↑↓", "choose"),
    ("Enter", "take"),
    ("Esc", "cancel"),
];

/// The key that does what each flag does, with its words in a message.
const KEYS_FOR_FLAGS: [(&str, &str, &str); 10] = [
    (
        "--word",
        "w",
        "says what the text in a cell means, or leaves its row out",
    ),
    ("--column", "Enter", "says what a column holds"),
    ("--header-row", "h", "chooses the header"),
    (
        "--sheet",
        "s",
        "says what the sheet holds, or leaves it out",
    ),
    ("--notation", "n", "chooses the notation"),
    ("--crosses", "o", "says what the crosses mean"),
    ("--tree", "o", "says how the tree is meant"),
    ("--dates", "o", "says how dates are written"),
    ("--decimal", "o", "says how numbers are written"),
    ("--valid-to", "o", "says what \"valid to\" means"),
];

/// Names the keys for the flags that an error's help asks for.
fn keys_for_help(help: &str) -> Option<Para> {
    let mut keys = KEYS_FOR_FLAGS
        .iter()
        .filter(|(flag, ..)| help.contains(flag))
        .peekable();
    keys.peek()?;
    Some(keys.fold(Para::new(), |para, (_, key, words)| {
        para.push(Role::Key, key).dim(format!(" {words}. "))
    }))
}

impl ImportScreen {
    pub fn draw(&mut self, frame: &mut Frame) {
        let [sheets, body, status, keys] =
            Layout::vertical([Length(1), Fill(1), Length(1), Length(1)]).areas(frame.area());
        let rows = self.shown().map_or(0, |table| {
            table
                .rows
                .iter()
                .filter(|row| row.number > table.header_number)
                .count()
        });
        let wanted = (rows.max(3) + HEAD_LINES + BORDER_ROWS).min(usize::from(body.height / 2));
        let [upper, lower] = Layout::vertical([Length(wanted as u16), Fill(1)]).areas(body);

        let buffer = frame.buffer_mut();
        let margin = Margin::new(1, 0);
        draw::line(
            buffer,
            sheets.inner(margin),
            0,
            self.sheets_line(sheets.width.saturating_sub(2).into()),
        );
        self.draw_table(buffer, upper);
        self.draw_reading(buffer, lower);
        draw::line(buffer, status.inner(margin), 0, self.status_line());
        let hints: &[_] = if self.choices.is_some() {
            &KEYS_IN_LIST
        } else {
            &KEYS
        };
        let hint = |line: Para, (key, meaning): &(&str, &str)| {
            line.push(Role::Key, key).plain(format!(" {meaning}  "))
        };
        draw::line(
            buffer,
            keys.inner(margin),
            0,
            hints.iter().fold(Para::new(), hint),
        );
        if let Some(choices) = &mut self.choices {
            // The cells that the list is about stay in sight if there is room.
            choices.draw(
                frame,
                if lower.height >= MIN_LIST_HEIGHT {
                    lower
                } else {
                    body
                },
            );
        }
        draw::use_plain_signs(frame.buffer_mut());
        if !self.uses_colour {
            draw::remove_colour(frame.buffer_mut());
        }
    }

    /// Names the sheets, from as early a one as leaves the present one in sight.
    fn sheets_line(&self, width: usize) -> Para {
        let tables = &self.draft.preview().tables;
        let tab = |index: usize| {
            let table = &tables[index];
            let name = if index == self.table {
                Para::of(Role::Key, "› ").push(Role::Strong, &table.name)
            } else {
                Para::of(Role::Plain, &table.name)
            };
            name.dim(format!(" ({})   ", table_word(table.role)))
        };
        let next = if tables.len() > 1 {
            Para::of(Role::Key, "Tab").plain(" next")
        } else {
            Para::new()
        };
        let title = Para::of(Role::Strong, "Import   ");
        let mut used = title.width() + next.width();
        let fitting = (0..tables.len().min(self.table + 1))
            .rev()
            .take_while(|&index| {
                used += tab(index).width();
                used <= width
            });
        let first = fitting.last().unwrap_or(self.table);
        draw::left_and_right(
            (first..tables.len()).map(tab).fold(title, Para::then),
            next,
            width,
        )
    }

    fn draw_table(&mut self, buffer: &mut Buffer, area: Rect) {
        let Some(table) = self.draft.preview().tables.get(self.table) else {
            return;
        };
        let mut title = Para::of(Role::Strong, &table.file);
        if table.name != table.file {
            title = title.push(Role::Strong, format!(" › {}", table.name));
        }
        title = match table.header_number {
            0 => title.plain(", no header"),
            number => title.plain(format!(", header in row {number}")),
        };
        // What is out of sight is known only once the columns have been laid out.
        let inside = draw::pane(buffer, area, Para::new(), Para::new(), true);
        let note = match self.grid.draw(buffer, inside, table) {
            (0, 0) => "←→ choose a column".into(),
            (0, right) => format!("{right} more →"),
            (left, 0) => format!("← {left} more"),
            (left, right) => format!("← {left}  {right} →"),
        };
        draw::titles(buffer, area, title, Para::of(Role::Dim, note));
    }

    fn draw_reading(&mut self, buffer: &mut Buffer, area: Rect) {
        let (title, paras) = match &self.draft.preview().result {
            Ok(imported) => (
                "Read as",
                import_preview::reading(imported, self.shown().and_then(|table| table.kind())),
            ),
            Err(errors) => (
                "To settle first",
                import_preview::errors(errors, keys_for_help),
            ),
        };
        let inside = draw::pane(buffer, area, Para::new(), Para::new(), false);
        let lines = draw::wrap_all(&paras, inside.width);
        let note = if !self.draft.is_current() {
            Para::of(Role::Warning, "reading…")
        } else {
            Para::of(
                Role::Dim,
                if lines.len() > inside.height.into() {
                    "PgUp PgDn"
                } else {
                    ""
                },
            )
        };
        draw::titles(buffer, area, Para::of(Role::Strong, title), note);
        draw::scrolled_lines(buffer, inside, &mut self.reading_top, lines);
    }

    fn status_line(&self) -> Para {
        let flags = self.draft.flags().command_line();
        match self.refusal.or(self.draft.failure.as_deref()) {
            Some(text) => Para::of(Role::Error, format!("✖ {text}")),
            None if flags.is_empty() => Para::of(
                Role::Dim,
                "Nothing is written yet, and the source is never changed.",
            ),
            None => Para::of(Role::Key, "u")
                .plain(" undo  ")
                .dim("As flags: ")
                .plain(flags),
        }
    }
}
