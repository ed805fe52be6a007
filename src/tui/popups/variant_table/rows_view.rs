//! Draws the part of a variant table that is in sight, with a cursor on one cell.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use crate::model::{Project, ValueTable};
use crate::report::prose::{Para, Role, cut};
use crate::report::text::value_table;
use crate::tui::widgets::draw;
use crate::tui::widgets::scroll::{clamped_index, top_to_show};

/// A longer cell is cut. The editor shows the selected one in full.
const MAX_CELL_WIDTH: usize = 26;
const GAP: usize = 2;

#[derive(Default)]
pub struct RowsView {
    /// The indices of the selected cell.
    pub row: usize,
    pub column: usize,
    /// The first row and the first column that are in sight.
    top: usize,
    first_column: usize,
    /// Where the rows were last drawn, and which part of that each column in sight took.
    area: Rect,
    spans: Vec<Range<usize>>,
}

impl RowsView {
    pub fn move_by(&mut self, rows: isize, columns: isize, table: &ValueTable) {
        self.row = clamped_index(self.row, rows, table.row_count());
        self.column = clamped_index(self.column, columns, table.columns().len());
    }

    /// Selects the cell that is drawn there. Returns whether it was selected already.
    pub fn click(&mut self, at: Position, table: &ValueTable) -> bool {
        if !self.area.contains(at) {
            return false;
        }
        let row = self.top + usize::from(at.y - self.area.y);
        let x = usize::from(at.x - self.area.x);
        let column = self.spans.iter().position(|span| span.contains(&x));
        let column = column.map_or(self.column, |index| self.first_column + index);
        let was_selected = (row, column) == (self.row, self.column);
        (self.row, self.column) = (row, column);
        self.move_by(0, 0, table);
        was_selected
    }

    /// Draws the header and the rows. Those in `dead`, which is sorted, get a sign.
    pub fn draw(
        &mut self,
        buffer: &mut Buffer,
        area: Rect,
        project: &Project,
        table: &ValueTable,
        dead: &[usize],
    ) {
        let height = usize::from(area.height).saturating_sub(1);
        self.top = top_to_show(self.top, self.row, height, table.row_count());
        let rows = self.top..table.row_count().min(self.top + height);
        self.area = Rect {
            y: area.y + 1,
            height: rows.len() as u16,
            ..area
        }
        .intersection(area);

        // Each column has its header and then its cells in sight.
        let column_cells = |(index, family)| -> Vec<Para> {
            let cells = rows
                .clone()
                .map(|row| value_table::cell(project, family, table.cell(row, index)));
            let all = std::iter::once(value_table::header(project, family)).chain(cells);
            all.map(|cell| cut(cell, MAX_CELL_WIDTH)).collect()
        };
        let columns: Vec<Vec<Para>> = table
            .columns()
            .iter()
            .enumerate()
            .map(column_cells)
            .collect();
        let widths: Vec<usize> = columns
            .iter()
            .map(|cells| cells.iter().map(Para::width).max().unwrap_or(0))
            .collect();
        let digits = table.row_count().to_string().len();
        self.fit_columns(&widths, digits + 3 + GAP, area.width.into());

        for line in 0..=rows.len() {
            let row = line.checked_sub(1).map(|offset| self.top + offset);
            let is_dead = row.is_some_and(|row| dead.binary_search(&row).is_ok());
            let mut text = match row {
                Some(row) => Para::of(Role::Key, if row == self.row { "›" } else { " " })
                    .dim(format!("{:>digits$} ", row + 1))
                    .push(Role::Warning, if is_dead { "▲" } else { " " }),
                None => Para::of(Role::Key, if self.first_column > 0 { "←" } else { "" }),
            };
            for (cells, span) in columns[self.first_column..].iter().zip(&self.spans) {
                let cell = cells[line].clone();
                text = text.padded(span.start).then(if is_dead {
                    cell.with_role(Role::Dim)
                } else {
                    cell
                });
            }
            if row.is_none() && self.first_column + self.spans.len() < columns.len() {
                text = text.push(Role::Key, " →");
            }
            let drawn = draw::line(buffer, area, line, text);
            if row == Some(self.row)
                && let Some(span) = self.spans.get(self.column - self.first_column)
            {
                let cell = Rect {
                    x: drawn.x.saturating_add(span.start as u16 - 1),
                    width: span.len() as u16 + 2,
                    ..drawn
                };
                buffer.set_style(cell.intersection(drawn), draw::SELECTED);
            }
        }
        draw::scrollbar(buffer, self.area, self.top, table.row_count());
    }

    /// Chooses the columns in sight so that the selected one is among them.
    fn fit_columns(&mut self, widths: &[usize], margin: usize, room: usize) {
        self.first_column = self.first_column.min(self.column);
        loop {
            self.spans.clear();
            let mut start = margin;
            for width in &widths[self.first_column..] {
                if start + width + GAP > room && !self.spans.is_empty() {
                    break;
                }
                self.spans.push(start..start + width);
                start += width + GAP;
            }
            if self.column < self.first_column + self.spans.len() {
                return;
            }
            self.first_column += 1;
        }
    }
}
