//! Writes the text of a variant table, and changes single rows and names in one. All other bytes
//! then stay as they are, so that a diff of the file shows just those rows.

use std::ops::Range;

use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::syntax::{ANY, Line, NO, NONE, Piece, YES, lines, quoted, split_outside_quotes};
use super::value_table::{TableCell, ValueTable};
use super::variant_table::VariantTable;
use crate::model::entries::records::OptionId;
use crate::model::entries::schema::EntryId;
use crate::model::lookups::families::{Family, FamilyValue};
use crate::model::project::Project;

/// A longer cell juts out of its column, so that it does not widen every row.
const MAX_COLUMN_WIDTH: usize = 24;

/// One change of a table's rows. Rows are counted from 0.
#[derive(Clone, Debug)]
pub enum RowChange {
    Replace(usize, Vec<TableCell>),
    /// The new row gets this index.
    Insert(usize, Vec<TableCell>),
    Remove(usize),
}

/// Returns the text of a table, with its columns aligned. `comments` has those of the first rows.
pub fn table_text(project: &Project, table: &ValueTable, comments: &[Option<String>]) -> String {
    let columns = table.columns();
    let header = |family: &Family| quoted(project.code(family.entry)).into_owned();
    let headers: Vec<String> = columns.iter().map(header).collect();
    let mut widths: Vec<usize> = headers.iter().map(|header| header.width()).collect();
    let mut texts = vec![FxHashMap::default(); columns.len()];
    for row in 0..table.row_count() {
        for (column, &id) in table.row_ids(row).iter().enumerate() {
            texts[column].entry(id).or_insert_with(|| {
                let text = cell_text(project, &columns[column], table.cell_of(id));
                if text.width() <= MAX_COLUMN_WIDTH {
                    widths[column] = widths[column].max(text.width());
                }
                text
            });
        }
    }

    let mut text = line_text(headers.iter(), &widths, None);
    for row in 0..table.row_count() {
        let ids = table.row_ids(row).iter().zip(&texts);
        let comment = comments.get(row).and_then(Option::as_deref);
        text += &line_text(ids.map(|(id, texts)| &texts[id]), &widths, comment);
    }
    text
}

/// Returns a cell as a table's text has it, with its values in the order of the family.
pub fn cell_text(project: &Project, family: &Family, cell: &TableCell) -> String {
    if *cell == TableCell::Any {
        return ANY.into();
    }
    let values = family.values().filter(|&value| cell.admits(value));
    let words: Vec<_> = values.map(|value| word(project, family, value)).collect();
    words.join(", ")
}

fn word(project: &Project, family: &Family, value: FamilyValue) -> String {
    match (family.entry, value) {
        (EntryId::Option(_), Some(_)) => YES.into(),
        (EntryId::Option(_), None) => NO.into(),
        (_, None) => NONE.into(),
        (_, Some(option)) => quoted(&project.value_name(family, option)).into_owned(),
    }
}

fn line_text<'a>(
    cells: impl Iterator<Item = &'a String>,
    widths: &[usize],
    comment: Option<&str>,
) -> String {
    let mut line = String::new();
    for (index, (cell, width)) in cells.zip(widths).enumerate() {
        if index > 0 {
            line += " | ";
        }
        line += cell;
        line.extend(std::iter::repeat_n(' ', width.saturating_sub(cell.width())));
    }
    if let Some(comment) = comment {
        line += "  # ";
        line += &comment.replace(['\r', '\n'], " ");
    }
    line.truncate(line.trim_end().len());
    line + "\n"
}

impl VariantTable {
    /// Returns the comment behind each row.
    pub fn comments(&self) -> Vec<Option<&str>> {
        lines(self.text()).skip(1).map(|row| row.comment).collect()
    }

    /// Returns the table's text after a change. A new row is aligned with the header, and a
    /// replaced one keeps its comment.
    pub fn text_after(&self, project: &Project, change: &RowChange) -> String {
        let mut text = self.text().to_owned();
        if !text.ends_with('\n') {
            text.push('\n');
        }
        let lines: Vec<Line> = lines(&text).collect();
        let header = &lines[0];
        let indent = &text[header.span.start..header.cells.start];
        let header_cells = split_outside_quotes(header.cells.text, '|');
        let widths: Vec<usize> = header_cells
            .map(|cell| cell.trim_start().width().saturating_sub(1))
            .collect();
        let written = |cells: &[TableCell], comment| {
            let cells = cells.iter().zip(self.rows().columns());
            let texts: Vec<_> = cells
                .map(|(cell, family)| cell_text(project, family, cell))
                .collect();
            format!("{indent}{}", line_text(texts.iter(), &widths, comment))
        };
        let (span, new) = match change {
            RowChange::Replace(row, cells) => {
                let line = &lines[row + 1];
                (line.span.clone(), written(cells, line.comment))
            }
            RowChange::Insert(row, cells) => {
                let end = lines[*row].span.end;
                (end..end, written(cells, None))
            }
            RowChange::Remove(row) => (lines[row + 1].span.clone(), String::new()),
        };
        text.replace_range(span, &new);
        text
    }

    /// Returns the table's text with a new code for an option, a group or a variable. In `project`,
    /// the entry must still have its old code.
    pub(in crate::model) fn text_with_renamed(
        &self,
        project: &Project,
        renamed: EntryId,
        new_code: &str,
    ) -> String {
        let new_name = |id: EntryId| match id {
            _ if id == renamed => Some(new_code.to_owned()),
            EntryId::Option(option) => {
                let (variable, value) = project[option].value_of.as_ref()?;
                (renamed == (*variable).into()).then(|| format!("{new_code}={value}"))
            }
            _ => None,
        };
        let mut replacements: Vec<(Range<usize>, String)> = Vec::new();
        let mut rename = |word: Piece, id: EntryId| {
            replacements.extend(new_name(id).map(|name| (word.span(), name)));
        };
        let names = project.names().suggesting(0);
        for (index, line) in lines(self.text()).enumerate() {
            for (cell, family) in line.cells.split('|').zip(self.rows().columns()) {
                if index == 0 {
                    rename(cell, family.entry);
                } else if let EntryId::Group(_) = family.entry {
                    for word in cell
                        .split(',')
                        .filter(|word| ![ANY, NONE].contains(&word.text))
                    {
                        if let Ok(option) = names.resolve::<OptionId>(&word.name()) {
                            rename(word, option.into());
                        }
                    }
                }
            }
        }
        let (mut text, mut copied) = (String::new(), 0);
        for (span, name) in replacements {
            text += &self.text()[copied..span.start];
            text += &quoted(&name);
            copied = span.end;
        }
        text + &self.text()[copied..]
    }
}
