//! Gives the rows of a table of parts their levels, where no column of levels does.
//!
//! Each way of writing a tree is first turned into the index of each row's parent. The rows are then
//! put in the order of the tree, so that `hierarchy` sees an ordinary indented BOM.

use rustc_hash::FxHashMap;

use crate::import::builder::ImportBuilder;
use crate::import::items::rows::ParsedRow;
use crate::import::layout::cell_words::{Mark, indent, leading_chapter, without_tree_signs};
use crate::import::layout::{DerivedRole, Outline, RecognisedTable, TableColumn};
use crate::import::sheets::{Cell, SheetRow};
use crate::model::{EntryKind, Item, Key, Problem};

/// For each row, the index of the row that it stands below.
type Parents = Vec<Option<usize>>;

pub fn arrange(
    mut rows: Vec<ParsedRow>,
    table: &RecognisedTable,
    builder: &mut ImportBuilder,
) -> Vec<ParsedRow> {
    let layout = &table.layout;
    let first = |role: DerivedRole| layout.columns_with(role.into()).next();
    let parents = if let Some(column) = first(DerivedRole::Chapter) {
        by_chapters(&mut rows, table, column, builder)
    } else if layout.derives(&[DerivedRole::AtLevel]) {
        by_level_columns(&mut rows, table)
    } else if let Some(parent) = first(DerivedRole::ParentRow) {
        by_row_ids(&rows, table, parent, builder)
    } else if let Some(outline) = layout.outline {
        by_outline(&mut rows, table, outline)
    } else if let Some(parents) = by_blocks(&mut rows, table) {
        parents
    } else {
        return rows;
    };
    in_tree_order(rows, &parents, builder)
}

/// Returns the rows with their levels, each followed by those below it.
fn in_tree_order(
    rows: Vec<ParsedRow>,
    parents: &Parents,
    builder: &mut ImportBuilder,
) -> Vec<ParsedRow> {
    let mut children = vec![Vec::new(); rows.len()];
    let mut pending = Vec::new();
    for (row, parent) in parents.iter().enumerate().rev() {
        match parent {
            Some(parent) => children[*parent].push(row),
            None => pending.push((row, 1)),
        }
    }
    let mut rows: Vec<Option<ParsedRow>> = rows.into_iter().map(Some).collect();
    let mut ordered = Vec::new();
    while let Some((index, level)) = pending.pop() {
        ordered.extend(rows[index].take().map(|row| ParsedRow {
            level: Some(level),
            ..row
        }));
        pending.extend(children[index].iter().map(|&child| (child, level + 1)));
    }
    if let Some(row) = rows.into_iter().flatten().next() {
        builder.fail(
            &row.location,
            Problem::new("the parents of this row form a cycle"),
        );
    }
    ordered
}

/// Reads numbers such as 1.2: the row stands below 1, at position 2. A row without a number is
/// another variant of the row above.
fn by_chapters(
    rows: &mut [ParsedRow],
    table: &RecognisedTable,
    column: &TableColumn,
    builder: &mut ImportBuilder,
) -> Parents {
    let mut numbers: Vec<Option<Vec<u32>>> = Vec::new();
    let mut last_children: FxHashMap<Vec<u32>, u32> = FxHashMap::default();
    for row in rows.iter() {
        let cell = table
            .row(row.location.row)
            .and_then(|row| row.cell(column.index));
        let text = cell.map(Cell::to_string);
        let mut number = text.as_deref().and_then(leading_chapter);
        if let Some((last, parent)) = number.as_mut().and_then(|number| number.split_last_mut()) {
            // Excel makes the number 1.1 of 1.10, and only 1.9 before it tells the two apart.
            let before = last_children.get(&*parent).copied();
            let tenfold = last.saturating_mul(10);
            if parent.len() == 1
                && before.is_some_and(|before| before + 1 == tenfold || before == tenfold)
            {
                *last = tenfold;
            }
            last_children.insert(parent.to_vec(), *last);
        } else if let Some(text) = text {
            let help = format!("if the row is no part, say --word '{text}=skip-row'");
            let mut problem = Problem::new(format!("`{text}` is no number like 1.2")).help(help);
            if matches!(cell, Some(Cell::Date(_))) {
                problem = problem
                    .help("Excel has made a date of it; format the column as text".to_owned());
            }
            builder.fail_in_cell(&row.location, column.index, &column.header, problem);
        }
        if let Some(number) = &number {
            last_children.remove(number);
        }
        numbers.push(number);
    }

    // A parent is the nearest row above with its number, or else the first below.
    let numbered = numbers
        .iter()
        .enumerate()
        .filter_map(|(index, number)| Some((number.as_deref()?, index)));
    let mut by_number: FxHashMap<&[u32], usize> = numbered.rev().collect();
    let mut parents: Parents = Vec::new();
    for (index, (row, number)) in rows.iter_mut().zip(&numbers).enumerate() {
        let Some((number, (last, above))) = number
            .as_deref()
            .and_then(|number| Some((number, number.split_last()?)))
        else {
            parents.push(parents.last().copied().flatten());
            continue;
        };
        let parent = by_number.get(above).copied();
        if parent.is_none() && !above.is_empty() {
            let above: Vec<String> = above.iter().map(u32::to_string).collect();
            let problem = Problem::new(format!(
                "there is no row {} for this one to stand below",
                above.join(".")
            ));
            let help = "if these numbers are no tree, say --tree flat".to_owned();
            builder.fail_in_cell(
                &row.location,
                column.index,
                &column.header,
                problem.help(help),
            );
        }
        let text = table
            .text_at(row.location.row, column.index)
            .unwrap_or_default();
        if let Some((_, title)) = text
            .split_once(' ')
            .filter(|_| row.item.get(Key::Name).is_none())
        {
            row.item.set(Key::Name, Some(title.trim().into()));
        }
        if row.node.get(Key::Id).is_none() {
            row.node
                .set(Key::Id, Some(last.to_string().as_str().into()));
        }
        parents.push(parent);
        by_number.insert(number, index);
    }
    parents
}

/// Reads a list that goes level by level, as SAP's does: a row that only names an assembly of the
/// level before heads the block of its parts. Returns `None` for any other list.
fn by_blocks(rows: &mut Vec<ParsedRow>, table: &RecognisedTable) -> Option<Parents> {
    let quantity = table.layout.index_of(Key::Quantity)?;
    let mut last_uses: FxHashMap<&str, (usize, usize)> = FxHashMap::default();
    let mut is_head = Vec::new();
    let mut parents = Parents::new();
    let mut block = None;
    for row in rows.iter() {
        let part = row.item.text(Key::Part).or(row.item.text(Key::Id));
        is_head.push(row.level.is_none());
        match row.level {
            None if table.text_at(row.location.row, quantity).is_some() => return None,
            None => block = Some(*last_uses.get(part?)?),
            Some(level) => {
                if level != block.map_or(rows[0].level?, |(_, above)| above + 1) {
                    return None;
                }
                last_uses.extend(part.map(|part| (part, (parents.len(), level))));
                parents.push(block.map(|(index, _)| index));
            }
        }
    }
    block?;
    let mut is_head = is_head.into_iter();
    rows.retain(|_| is_head.next() == Some(false));
    Some(parents)
}

fn by_row_ids(
    rows: &[ParsedRow],
    table: &RecognisedTable,
    parent: &TableColumn,
    builder: &mut ImportBuilder,
) -> Parents {
    let id_column = table.layout.index_of(DerivedRole::RowId);
    let id_of = |(index, row): (usize, &ParsedRow)| {
        Some((table.text_at(row.location.row, id_column?)?, index))
    };
    let by_id: FxHashMap<String, usize> = rows.iter().enumerate().filter_map(id_of).collect();
    let parent_of = |row: &ParsedRow| {
        let id = table.text_at(row.location.row, parent.index)?;
        if !by_id.contains_key(&id) && id != "0" {
            let problem = Problem::new(format!("no row has the id `{id}`"));
            builder.fail_in_cell(&row.location, parent.index, &parent.header, problem);
        }
        by_id.get(&id).copied()
    };
    rows.iter().map(parent_of).collect()
}

/// Reads a column for each level. The last cell of a row is its own: a mark, a name or its part
/// number. Those before it name the assemblies above it, which get a row if they have none.
fn by_level_columns(rows: &mut Vec<ParsedRow>, table: &RecognisedTable) -> Parents {
    let columns: Vec<&TableColumn> = table
        .layout
        .columns_with(DerivedRole::AtLevel.into())
        .collect();
    let path_of = |row: &ParsedRow| -> Vec<(usize, String)> {
        let cells = columns.iter().enumerate();
        cells
            .filter_map(|(depth, column)| {
                Some((depth, table.text_at(row.location.row, column.index)?))
            })
            .collect()
    };
    let paths: Vec<Vec<(usize, String)>> = rows.iter().map(path_of).collect();
    let has_part_column = table.layout.has(&Key::Part.into());
    // Where several parts have one path, it leads only to their assembly.
    let is_to_assembly = has_part_column
        && paths.iter().any(|path| path.len() > 1)
        && paths.windows(2).any(|pair| pair[0] == pair[1]);

    let mut parents: Parents = vec![None; rows.len()];
    let mut by_name: FxHashMap<(Option<usize>, String), usize> = FxHashMap::default();
    let mut open: Vec<usize> = Vec::new();
    for (index, mut path) in paths.into_iter().enumerate() {
        let own = if is_to_assembly { None } else { path.pop() };
        for (depth, name) in path {
            open.truncate(depth);
            let above = open.last().copied();
            open.push(
                *by_name
                    .entry((above, name))
                    .or_insert_with_key(|(_, name)| {
                        let assembly =
                            Item::blank(EntryKind::Material).with(Key::Part, name.as_str());
                        rows.push(ParsedRow::of(assembly, rows[index].location.clone()));
                        parents.push(above);
                        rows.len() - 1
                    }),
            );
        }
        let item = &mut rows[index].item;
        let Some((depth, name)) = own else {
            parents[index] = if is_to_assembly {
                open.last().copied()
            } else {
                open.iter().rev().nth(1).copied()
            };
            let names = [Key::Part, Key::Name]
                .into_iter()
                .filter_map(|key| item.text(key));
            by_name.extend(names.map(|name| ((parents[index], name.to_owned()), index)));
            continue;
        };
        let is_mark = Mark::of(&name).is_some() || (has_part_column && name.len() < 3);
        let key = if has_part_column || table.layout.has(&Key::Id.into()) {
            Key::Name
        } else {
            Key::Part
        };
        if !is_mark && item.get(key).is_none() {
            item.set(key, Some(name.as_str().into()));
        }
        open.truncate(depth);
        parents[index] = open.last().copied();
        by_name.insert((parents[index], name), index);
        open.push(index);
    }
    parents
}

fn by_outline(rows: &mut [ParsedRow], table: &RecognisedTable, outline: Outline) -> Parents {
    let depth_of = |row: &SheetRow| match outline {
        Outline::RowGroups => row.group_depth,
        Outline::Indents(column) => indent(row, column),
        Outline::Headings => usize::from(row.cells.len() > 1),
    };
    let depths: Vec<usize> = rows
        .iter()
        .map(|row| table.row(row.location.row).map_or(0, depth_of))
        .collect();
    for (row, &depth) in rows.iter_mut().zip(&depths) {
        match outline {
            Outline::Indents(_) => remove_tree_signs(&mut row.item),
            Outline::Headings if depth == 0 => make_heading(row, table),
            _ => {}
        }
    }
    // Excel puts the row that sums up a group below it, unless it is told otherwise.
    let mut order: Vec<usize> = (0..rows.len()).collect();
    if outline == Outline::RowGroups
        && table.sheet.has_group_heads_below
        && depths.first() > depths.last()
    {
        order.reverse();
    }
    let mut parents: Parents = vec![None; rows.len()];
    let mut open: Vec<usize> = Vec::new();
    for index in order {
        open.truncate(open.partition_point(|&above| depths[above] < depths[index]));
        parents[index] = open.last().copied();
        open.push(index);
    }
    parents
}

fn remove_tree_signs(material: &mut Item) {
    for key in [Key::Id, Key::Part, Key::Name] {
        if let Some(text) = material
            .text(key)
            .map(|text| without_tree_signs(text).1.to_owned())
        {
            material.set(key, Some(text.as_str().into()));
        }
    }
}

/// Makes the row a folder that is named by its only cell, whichever column that stands in.
fn make_heading(row: &mut ParsedRow, table: &RecognisedTable) {
    let text = table
        .row(row.location.row)
        .and_then(|row| row.texts().next());
    row.node = Item::blank(EntryKind::Node);
    row.item = Item::blank(EntryKind::Material).with(Key::Name, text.unwrap_or_default().as_str());
}
