//! Draws a table as a spreadsheet does, with a cursor. The headers and what each column is read as
//! stay at the top while the rows scroll.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use crate::import::sheets::{SheetRow, column_letters};
use crate::import::{ColumnPreview, TablePreview};
use crate::report::prose::{Para, Role, cut};
use crate::report::text::import_preview::column_word;
use crate::tui::widgets::draw;
use crate::tui::widgets::scroll::{clamped_index, top_to_show};

/// The lines for the headers and the roles.
pub const HEAD_LINES: usize = 2;
const MAX_COLUMN_WIDTH: usize = 24;
/// The blanks between two columns.
const GAP: usize = 2;
/// So many rows are measured for the widths of the columns.
const MEASURED_ROWS: usize = 100;

#[derive(Default)]
pub struct Grid {
    /// The index of the cursor's column among those of the preview.
    pub column: usize,
    /// The index of the cursor's row among those of the preview.
    pub row: usize,
    /// The first column and row in sight.
    left: usize,
    top: usize,
    /// Where the grid and each column in sight were last drawn, for clicks.
    area: Rect,
    spans: Vec<(usize, Range<u16>)>,
}

fn header(column: &ColumnPreview) -> Para {
    if column.header.is_empty() {
        Para::of(Role::Dim, column_letters(column.index))
    } else {
        Para::of(Role::Strong, &column.header)
    }
}

fn role(column: &ColumnPreview) -> Para {
    match &column.role {
        _ if column.is_asked_about => Para::of(Role::Error, "? which"),
        Some(key) => Para::of(Role::Good, column_word(key)),
        None => Para::of(Role::Dim, "not read"),
    }
}

fn cell(row: &SheetRow, column: &ColumnPreview) -> Para {
    let text = row
        .cell(column.index)
        .map(ToString::to_string)
        .unwrap_or_default();
    Para::of(Role::Plain, text.replace('\n', " "))
}

impl Grid {
    /// Puts the cursor on the first entry, in the column that needs an answer if there is one.
    pub fn of(table: &TablePreview) -> Self {
        let row = table
            .rows
            .partition_point(|row| row.number <= table.header_number);
        let mut grid = Self {
            column: table
                .columns
                .iter()
                .position(|column| column.is_asked_about)
                .unwrap_or(0),
            row,
            top: row,
            ..Self::default()
        };
        grid.move_by(0, 0, table);
        grid
    }

    pub fn move_by(&mut self, columns: isize, rows: isize, table: &TablePreview) {
        self.column = clamped_index(self.column, columns, table.columns.len());
        self.row = clamped_index(self.row, rows, table.rows.len());
    }

    pub fn contains(&self, at: Position) -> bool {
        self.area.contains(at)
    }

    /// Moves the cursor to the clicked column. Returns true if that was in its header or role.
    pub fn click(&mut self, at: Position) -> bool {
        let found = self.spans.iter().find(|(_, span)| span.contains(&at.x));
        let Some(&(column, _)) = found.filter(|_| self.contains(at)) else {
            return false;
        };
        self.column = column;
        usize::from(at.y - self.area.y) < HEAD_LINES
    }

    /// Draws as much as fits, and returns how many columns are out of sight to the left and right.
    pub fn draw(
        &mut self,
        buffer: &mut Buffer,
        area: Rect,
        table: &TablePreview,
    ) -> (usize, usize) {
        let margin = table
            .rows
            .last()
            .map_or(1, |row| row.number.to_string().len())
            + 2
            + GAP;
        let entries = table
            .rows
            .iter()
            .filter(|row| row.number > table.header_number);
        let width_of = |column: &ColumnPreview| {
            // A title or a footer in one row is not worth a wide column.
            let rows = entries
                .clone()
                .take(MEASURED_ROWS)
                .filter(|row| row.cells.len() > 2 || table.columns.len() <= 3);
            let cells = rows.map(|row| cell(row, column).width());
            let widest = cells
                .chain([header(column).width(), role(column).width()])
                .max();
            widest.unwrap_or(0).min(MAX_COLUMN_WIDTH)
        };
        let available = usize::from(area.width).saturating_sub(margin);
        let shown = self.columns_in_sight(table, available, width_of);

        let line = |start: Para, text_of: &dyn Fn(&ColumnPreview) -> Para| {
            let cells = shown
                .iter()
                .map(|&(at, width)| cut(text_of(&table.columns[at]), width).padded(width + GAP));
            cells.fold(start.padded(margin), Para::then)
        };
        draw::line(buffer, area, 0, line(Para::new(), &header));
        draw::line(buffer, area, 1, line(Para::new(), &role));
        let height = usize::from(area.height).saturating_sub(HEAD_LINES);
        // The header has its own line, so the rows start below it until the cursor goes up.
        if self.row < self.top || self.row >= self.top + height {
            self.top = top_to_show(self.top, self.row, height, table.rows.len());
        }
        for (index, row) in table.rows.iter().enumerate().skip(self.top).take(height) {
            let pointer = Para::of(Role::Key, if index == self.row { "› " } else { "  " });
            let text_of = |column: &ColumnPreview| {
                let is_read = row.number > table.header_number && column.role.is_some();
                cell(row, column).with_role(if is_read { Role::Plain } else { Role::Dim })
            };
            draw::line(
                buffer,
                area,
                HEAD_LINES + index - self.top,
                line(pointer.dim(row.number.to_string()), &text_of),
            );
        }

        self.area = area;
        self.spans.clear();
        let mut x = area.x.saturating_add(margin as u16);
        for &(at, width) in &shown {
            if at == self.column {
                let head = Rect::new(
                    x.saturating_sub(1),
                    area.y,
                    width as u16 + 2,
                    HEAD_LINES as u16,
                );
                buffer.set_style(head.intersection(area), draw::SELECTED);
                let y = area.y + (HEAD_LINES + self.row.saturating_sub(self.top)) as u16;
                buffer.set_style(
                    Rect {
                        y,
                        height: 1,
                        ..head
                    }
                    .intersection(area),
                    draw::SELECTED,
                );
            }
            let end = x.saturating_add((width + GAP) as u16);
            self.spans.push((at, x..end));
            x = end;
        }
        (self.left, table.columns.len() - self.left - shown.len())
    }

    /// Scrolls the cursor's column into sight, and returns the columns that fit, with their widths.
    fn columns_in_sight(
        &mut self,
        table: &TablePreview,
        available: usize,
        width_of: impl Fn(&ColumnPreview) -> usize,
    ) -> Vec<(usize, usize)> {
        self.left = self
            .left
            .clamp(self.column.saturating_sub(available / GAP), self.column);
        loop {
            let mut used = 0;
            let widths = table
                .columns
                .iter()
                .map(&width_of)
                .enumerate()
                .skip(self.left);
            let fits = |&(at, width): &(usize, usize)| {
                used += width + GAP;
                at == self.left || used <= available + GAP
            };
            let shown: Vec<(usize, usize)> = widths.take_while(fits).collect();
            if self.left >= self.column || self.left + shown.len() > self.column {
                return shown;
            }
            self.left += 1;
        }
    }
}
