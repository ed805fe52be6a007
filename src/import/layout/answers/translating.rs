//! Applies the user's `--word` answers to the rows of a table.

use crate::import::layout::answers::translations::{SKIP_ROW, Translation};
use crate::import::layout::cell_words::{indent, leading_chapter};
use crate::import::layout::columns::{ColumnRole, DerivedRole, Layout, Outline};
use crate::import::layout::recognised_table::RecognisedTable;
use crate::import::sheets::{Cell, SheetRow, cells};
use crate::model::Key;

/// Replaces each text by its meaning. Ids, part numbers, names and notes stay as they are.
pub fn translate(table: &mut RecognisedTable, translations: &[Translation]) {
    let keys = [Key::Id, Key::Part, Key::Name, Key::Note];
    let kept = keys.map(|key| table.layout.index_of(key));
    let body = &mut table.sheet.rows[table.header_rows.end..];
    let cells = body.iter_mut().flat_map(|row| &mut row.cells);
    for (_, cell) in cells.filter(|(index, _)| !kept.contains(&Some(*index))) {
        let Cell::Text(text) = cell else { continue };
        for translation in translations.iter().filter(|each| each.meaning != SKIP_ROW) {
            if translation.is_connective() {
                let words = text.split(' ').map(|word| {
                    if translation.is_for(word) {
                        translation.meaning
                    } else {
                        word
                    }
                });
                *text = words.collect::<Vec<_>>().join(" ");
            } else if translation.is_for(text) {
                *text = translation.meaning.into();
            }
        }
    }
}

/// Removes the rows that have a text which is to be skipped, and those below them in the tree, which
/// would otherwise pass for parts of the assembly before.
pub fn skip_rows(table: &mut RecognisedTable, translations: &[Translation]) {
    let is_marked = |row: &SheetRow| {
        let mut marks = translations.iter().filter(|each| each.meaning == SKIP_ROW);
        marks.any(|mark| row.texts().any(|text| mark.is_for(&text)))
    };
    let mut skipped_depth = None;
    for row in table.sheet.rows.split_off(table.header_rows.end) {
        let depth = depth_of(&row, &table.layout);
        let is_below = skipped_depth.is_some() && depth > skipped_depth;
        if !is_below {
            skipped_depth = depth.filter(|_| is_marked(&row));
        }
        if is_below || is_marked(&row) {
            table.skipped_rows.push(row.number);
        } else {
            table.sheet.rows.push(row);
        }
    }
}

/// Returns a number that is greater for a row that is deeper in an indented BOM.
fn depth_of(row: &SheetRow, layout: &Layout) -> Option<usize> {
    if let Some(column) = layout
        .index_of(ColumnRole::Level)
        .or(layout.index_of(DerivedRole::Chapter))
    {
        let cell = row.cell(column)?;
        let is_chapter = layout.derives(&[DerivedRole::Chapter]) || cells::is_outline_number(cell);
        return if is_chapter {
            Some(leading_chapter(&cell.to_string())?.len())
        } else {
            cells::level(cell).ok()
        };
    }
    match layout.outline {
        Some(Outline::RowGroups) => Some(row.group_depth),
        Some(Outline::Indents(column)) => Some(indent(row, column)),
        Some(Outline::Headings) => Some(usize::from(row.cells.len() > 1)),
        None => {
            let columns = layout.columns_with(DerivedRole::AtLevel.into());
            columns
                .map(|column| column.index)
                .filter(|&index| row.cell(index).is_some())
                .last()
        }
    }
}
