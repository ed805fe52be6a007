//! Finds parts lists that stand in blocks or on sheets of their own, with the assembly named only in
//! a heading such as "Bill of Material: TR-510", or in the name of the sheet.

use rustc_hash::FxHashSet;

use crate::import::builder::{Note, Topic};
use crate::import::layout::columns::{Block, BlockContents, ColumnRole, TableKind};
use crate::import::layout::headers::HeaderWords;
use crate::import::layout::recognised_table::RecognisedTable;
use crate::import::sheets::{Cell, SheetRow};
use crate::model::Key;
use crate::util::text::listed;

/// A shorter part number could be any word of a heading.
const MIN_PART_NUMBER_LENGTH: usize = 3;

/// Gives blocks to each flat table of parts in which a heading names a part of any table.
pub fn find_blocks(tables: &mut [RecognisedTable]) {
    let is_part = |role: &ColumnRole| matches!(role, ColumnRole::Key(Key::Part | Key::Id));
    let of_parts = tables
        .iter()
        .filter(|table| table.layout.kind == TableKind::PARTS);
    let parts: FxHashSet<String> = of_parts
        .flat_map(|table| {
            table
                .entry_rows()
                .filter(|row| row.cells.len() > 1)
                .flat_map(|row| &row.cells)
                .filter(|(index, _)| table.layout.role(*index).is_some_and(is_part))
        })
        .map(|(_, cell)| cell.to_string())
        .filter(|part| part.len() >= MIN_PART_NUMBER_LENGTH)
        .collect();
    for table in tables
        .iter_mut()
        .filter(|table| table.layout.kind == TableKind::PARTS && !table.layout.has_tree())
    {
        let blocks = blocks_of(table, &parts);
        let assemblies = blocks.iter().filter_map(|block| match &block.contents {
            BlockContents::ListOf(part) => Some(part),
            _ => None,
        });
        let assemblies = listed(assemblies, 5);
        if !assemblies.is_empty() {
            let text = format!(
                "the rows below a heading or on a sheet that names {assemblies} are its parts list (else: --tree flat)"
            );
            table.layout.notes.push(Note {
                topic: Topic::Guessed,
                text,
            });
            table.layout.blocks = blocks;
        }
    }
}

fn blocks_of(table: &RecognisedTable, parts: &FxHashSet<String>) -> Vec<Block> {
    let has_row_for =
        |part: &str, row: &SheetRow| row.cells.len() > 1 && row.texts().any(|text| text == part);
    let contents = |text: &str, rows_below: &[SheetRow]| {
        let mut words = text.split([' ', ':', ',', '(', ')']).chain([text]);
        // A heading that names a part of its own block is about that part.
        let in_block = || rows_below.iter().take_while(|row| row.cells.len() > 1);
        match words
            .find(|word| parts.contains(*word) && !in_block().any(|row| has_row_for(word, row)))
        {
            _ if HeaderWords::of(text).has("recapitul summary zusammenfassung") => {
                BlockContents::Summary
            }
            Some(part) => BlockContents::ListOf(part.to_owned()),
            None => BlockContents::Top,
        }
    };
    let titles = table.title_rows().iter().flat_map(SheetRow::texts);
    let mut of_whole_table = table
        .sheet
        .name
        .iter()
        .cloned()
        .chain(titles)
        .map(|text| contents(&text, table.body()));
    let first = of_whole_table.find(|contents| matches!(contents, BlockContents::ListOf(_)));
    let mut blocks = vec![Block {
        heading: 0,
        contents: first.unwrap_or(BlockContents::Top),
    }];
    for (index, row) in table.body().iter().enumerate() {
        let [(_, Cell::Text(text))] = &row.cells[..] else {
            continue;
        };
        let contents = contents(text, &table.body()[index + 1..]);
        // A remark within a block does not end it.
        if contents != BlockContents::Top || table.sheet.follows_gap(table.header_rows.end + index)
        {
            blocks.push(Block {
                heading: row.number,
                contents,
            });
        }
    }
    blocks
}
