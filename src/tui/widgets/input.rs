//! [`TextInput`]: one line of text that is being typed, with a cursor and the usual editing keys.
//! Pickers use it directly, and `field.rs` builds on it.

use std::ops::Range;

use ratatui::crossterm::event::KeyCode;
use unicode_segmentation::UnicodeSegmentation;

use crate::formula::is_name_char;
use crate::report::prose::rows::{TextRow, text_rows};
use crate::report::prose::{Para, Role};
use crate::tui::keys::chord::Chord;
use crate::util::text::printable;

#[derive(Clone, Debug, Default)]
pub struct TextInput {
    text: String,
    /// The cursor's byte offset in the text.
    cursor: usize,
}

/// An input that is cut into rows of one width, with the place of its cursor.
#[derive(Default)]
pub struct WrappedInput {
    /// There is at least one row.
    pub rows: Vec<Para>,
    pub cursor_row: usize,
    pub cursor_column: u16,
    /// See [`TextRow::stops`].
    stops: Vec<Vec<(usize, usize)>>,
}

impl TextInput {
    /// Returns an input with the cursor at the end of the text.
    pub fn new(text: String) -> Self {
        Self {
            cursor: text.len(),
            text,
        }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn cursor(&self) -> usize {
        self.cursor
    }

    /// Replaces a range of bytes, and puts the cursor after the new text.
    pub fn replace(&mut self, range: Range<usize>, text: &str) {
        self.cursor = range.start + text.len();
        self.text.replace_range(range, text);
    }

    /// Inserts text at the cursor. Line breaks become blanks, but those at the end are dropped,
    /// since a cell that is copied from a spreadsheet ends with one.
    pub fn paste(&mut self, text: &str) {
        let text = text.trim_end_matches(['\r', '\n']).replace("\r\n", " ");
        self.replace(self.cursor..self.cursor, &printable(&text));
    }

    /// Handles a key. Returns false if it is not one that edits the text or moves in it.
    pub fn key(&mut self, chord: Chord) -> bool {
        let at = self.cursor;
        let end = self.text.len();
        let (before, after) = self.text.split_at(at);
        let previous = at - before.graphemes(true).next_back().map_or(0, str::len);
        let next = at + after.graphemes(true).next().map_or(0, str::len);
        let word_start = before
            .trim_end_matches(|c| !is_name_char(c))
            .trim_end_matches(is_name_char)
            .len();
        let word_end = end
            - after
                .trim_start_matches(|c| !is_name_char(c))
                .trim_start_matches(is_name_char)
                .len();
        match chord {
            Chord::Char(c) => self.paste(&c.to_string()),
            Chord::Key(KeyCode::Backspace) => self.replace(previous..at, ""),
            Chord::Key(KeyCode::Delete) => self.replace(at..next, ""),
            Chord::Ctrl('u') => self.replace(0..end, ""),
            Chord::Ctrl('k') => self.replace(at..end, ""),
            Chord::Ctrl('w') | Chord::CtrlKey(KeyCode::Backspace) => {
                self.replace(word_start..at, "")
            }
            Chord::LEFT => self.cursor = previous,
            Chord::RIGHT => self.cursor = next,
            Chord::CtrlKey(KeyCode::Left) | Chord::Alt('b') => self.cursor = word_start,
            Chord::CtrlKey(KeyCode::Right) | Chord::Alt('f') => self.cursor = word_end,
            Chord::Key(KeyCode::Home) | Chord::Ctrl('a') => self.cursor = 0,
            Chord::Key(KeyCode::End) | Chord::Ctrl('e') => self.cursor = end,
            _ => return false,
        }
        true
    }

    /// Moves the cursor to the nearest character of the row above or below.
    pub fn move_by_row(&mut self, step: isize, wrapped: &WrappedInput) {
        let row = wrapped.cursor_row.checked_add_signed(step);
        let stops = row
            .and_then(|row| wrapped.stops.get(row))
            .into_iter()
            .flatten();
        let nearest = stops.min_by_key(|(column, _)| column.abs_diff(wrapped.cursor_column.into()));
        if let Some(&(_, offset)) = nearest {
            self.cursor = offset;
        }
    }

    /// Cuts the text into rows of this width. `role_at` gives the style at a byte offset. It is
    /// called with ascending offsets, and last for the end of the text, where the cursor can be.
    pub fn wrapped(&self, width: u16, role_at: impl FnMut(usize) -> Role) -> WrappedInput {
        self.with_cursor(text_rows(
            &self.text,
            width.into(),
            &[],
            |_| Para::new(),
            role_at,
        ))
    }

    /// Finds the cursor in rows that were made of the text.
    pub fn with_cursor(&self, rows: Vec<TextRow>) -> WrappedInput {
        let mut wrapped = WrappedInput::default();
        for (index, row) in rows.into_iter().enumerate() {
            if let Some(&(column, _)) = row
                .stops
                .iter()
                .rfind(|&&(_, offset)| offset <= self.cursor)
            {
                (wrapped.cursor_row, wrapped.cursor_column) = (index, column as u16);
            }
            wrapped.rows.push(row.para);
            wrapped.stops.push(row.stops);
        }
        wrapped
    }
}
