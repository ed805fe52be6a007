//! A line of text being typed, with styled ranges.

use std::ops::Range;

use ratatui::crossterm::event::KeyCode;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use crate::formula::is_name_char;
use crate::report::prose::{Para, Role};
use crate::tui::keys::chord::Chord;
use crate::util::text::printable;

#[derive(Clone, Debug, Default)]
pub struct Input {
    text: String,
    cursor: usize,
}

/// An input cut into rows of one width.
pub struct Rows {
    pub rows: Vec<Para>,
    pub cursor_row: usize,
    pub cursor_column: u16,
}

impl Input {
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

    pub fn replace(&mut self, range: Range<usize>, text: &str) {
        self.cursor = range.start + text.len();
        self.text.replace_range(range, text);
    }

    /// A spreadsheet's cell arrives with a line break at its end.
    pub fn paste(&mut self, text: &str) {
        self.replace(
            self.cursor..self.cursor,
            &printable(&text.trim_end_matches(['\r', '\n']).replace("\r\n", " ")),
        );
    }

    /// Says whether the key is one that edits text or moves in it.
    pub fn key(&mut self, chord: Chord) -> bool {
        let (at, end) = (self.cursor, self.text.len());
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

    /// `role` is asked for each byte offset in turn, and once for the end, where the cursor can be.
    pub fn rows(&self, width: u16, mut role: impl FnMut(usize) -> Role) -> Rows {
        let mut shown = Rows {
            rows: Vec::new(),
            cursor_row: 0,
            cursor_column: 0,
        };
        let (mut row, mut used) = (Para::new(), 0);
        for (offset, cell) in self
            .text
            .grapheme_indices(true)
            .chain([(self.text.len(), " ")])
        {
            let cell = printable(cell);
            if used > 0 && used + cell.width() > width.into() {
                shown.rows.push(std::mem::take(&mut row));
                used = 0;
            }
            if offset <= self.cursor {
                (shown.cursor_row, shown.cursor_column) = (shown.rows.len(), used as u16);
            }
            used += cell.width();
            row = row.push(role(offset), cell);
        }
        shown.rows.push(row);
        shown
    }
}
