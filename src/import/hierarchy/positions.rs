//! Makes nodes and materials of the rows of parts lists.
//!
//! Sources reuse numbers where a project cannot: variant 01 at every position, and one sub-assembly
//! under several parents. Those get ids made from their position or path, which do not depend on
//! the order of rows.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::naming::{self, Placed};
use super::rows::{self, PartRow, note_paths};
use super::tree_reading::TreeReading;
use crate::import::Topic;
use crate::import::builder::ImportBuilder;
use crate::model::{EntryKind, Item, Key, Problem};
use crate::util::text::{listed, thousands};

/// Copies of sub-assemblies multiply from level to level.
const MOST_ENTRIES: usize = 1_000_000;

/// A position as the rows have it, which may stand under several parents.
#[derive(Default)]
struct Position {
    rows: Vec<usize>,
    parents: Vec<usize>,
    children: Vec<usize>,
}

struct Tree {
    rows: Vec<PartRow>,
    positions: Vec<Position>,
    /// By row: the positions that its parent cell stands for.
    named_parents: Vec<Vec<usize>>,
}

/// One node of the project.
struct Copy {
    position: usize,
    /// The position above it, and the id of that one's copy.
    parent: Option<(usize, String)>,
    id: String,
}

pub fn build(mut rows: Vec<PartRow>, builder: &mut ImportBuilder) {
    rows::part_positions_by_assembly(&mut rows, builder);
    let tree = Tree::of(rows, builder);
    let copies = match tree.copies(builder) {
        Ok(copies) => copies,
        Err((position, problem)) => {
            return builder.fail(&tree.first_row(position).place, problem.at(Key::Parent));
        }
    };
    let (mut materials, mut scattered, blocks) = (Vec::new(), Vec::new(), blocks(&tree.rows));
    for copy in &copies {
        let is_here = |&row: &usize| {
            tree.named_parents[row].is_empty()
                || copy
                    .parent
                    .as_ref()
                    .is_some_and(|(above, _)| tree.named_parents[row].contains(above))
        };
        let here: Vec<_> = tree.positions[copy.position]
            .rows
            .iter()
            .copied()
            .filter(is_here)
            .collect();
        let mut own_blocks = here
            .iter()
            .filter(|&&row| tree.rows[row].material.is_some())
            .map(|&row| blocks[row]);
        if own_blocks
            .next()
            .is_some_and(|first| own_blocks.any(|block| block != first))
        {
            scattered.push(copy.id.as_str());
        }
        let rows: Vec<_> = here.iter().map(|&row| &tree.rows[row]).collect();
        let first = tree.first_row(copy.position);
        let (mut node, place) = rows::node_of_rows(&copy.id, &rows, &first.place, builder);
        node.set(
            Key::Parent,
            copy.parent.as_ref().map(|(_, id)| id.as_str().into()),
        );
        let mut of_nodes = rows.iter().filter(|row| row.material.is_none());
        node.set(
            Key::PartOf,
            of_nodes.find_map(|row| row.node.get(Key::PartOf)).cloned(),
        );
        let is_copy = copy.id != first.node.id();
        if (is_copy || first.has_made_up_id) && builder.hints.tree != TreeReading::AsFirstImported {
            naming::name_after_parts(&mut node, &rows);
        }
        builder.add(node, &place);
        materials.extend(rows.iter().filter_map(|&row| {
            Some(Placed {
                material: row.material.clone()?.with(Key::Node, copy.id.as_str()),
                row,
                is_copy,
            })
        }));
    }
    if !scattered.is_empty() {
        let text = "has rows in several tables or blocks; they became alternatives in one node";
        builder.note(
            Topic::Doubt,
            format!("position {} {text}", listed(scattered, 5)),
        );
    }
    let nodes: Vec<_> = copies.iter().map(|copy| copy.id.as_str()).collect();
    naming::add_materials(materials, &nodes, builder);
}

/// For each row, the number of its run of rows without an empty one or a title between them.
fn blocks(rows: &[PartRow]) -> Vec<usize> {
    let is_break = |pair: &[PartRow]| {
        let [a, b] = [&pair[0].place, &pair[1].place];
        !Arc::ptr_eq(&a.origin, &b.origin) || a.row + 1 != b.row
    };
    let later = rows.windows(2).scan(0, |block, pair| {
        *block += usize::from(is_break(pair));
        Some(*block)
    });
    std::iter::once(0).chain(later).collect()
}

impl Tree {
    fn of(mut rows: Vec<PartRow>, builder: &mut ImportBuilder) -> Self {
        let mut by_code: FxHashMap<String, usize> = FxHashMap::default();
        let mut by_part: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        let (mut positions, mut named_parents, mut folders) =
            (Vec::<Position>::new(), Vec::new(), Vec::new());
        for (index, row) in rows.iter().enumerate() {
            let position = *by_code
                .entry(row.node.id().into())
                .or_insert(positions.len());
            positions.resize_with(positions.len().max(position + 1), Position::default);
            positions[position].rows.push(index);
            for name in row.part_names() {
                let holders = by_part.entry(name.into()).or_default();
                holders.extend((holders.last() != Some(&position)).then_some(position));
            }
        }
        let by_name = rows
            .iter()
            .filter_map(|row| row.node.text(Key::Parent))
            .filter(|&name| !by_code.contains_key(name));
        let has_other_part = |name: &str, position: usize| {
            positions[position].rows.iter().any(|&row| {
                rows[row].material.is_some() && rows[row].part_names().all(|own| own != name)
            })
        };
        let shared = by_name
            .collect::<FxHashSet<_>>()
            .into_iter()
            .filter_map(|name| {
                let &position = by_part
                    .get(name)?
                    .iter()
                    .find(|&&own| has_other_part(name, own))?;
                Some(rows[positions[position].rows[0]].node.id())
            });
        rows::note_shared_children(shared.collect(), builder);
        // An ERP system names the assembly's part number instead of its position.
        for index in 0..rows.len() {
            let parent = rows[index].node.text(Key::Parent).map(String::from);
            named_parents.push(
                match parent.map(|code| {
                    (
                        by_code
                            .get(&code)
                            .map(|&own| vec![own])
                            .or(by_part.get(&code).cloned()),
                        code,
                    )
                }) {
                    Some((Some(known), _)) => known,
                    Some((None, code)) => {
                        rows.push(PartRow::without_part(
                            rows[index].place.clone(),
                            Item::new(EntryKind::Node, &code),
                        ));
                        by_code.insert(code.clone(), positions.len());
                        positions.push(Position {
                            rows: vec![rows.len() - 1],
                            ..Position::default()
                        });
                        folders.push(code);
                        vec![positions.len() - 1]
                    }
                    None => Vec::new(),
                },
            );
        }
        named_parents.resize(rows.len(), Vec::new());
        if !folders.is_empty() {
            builder.note(
                Topic::Doubt,
                format!(
                    "parent {} has no row of its own, and became an empty folder",
                    listed(folders, 8)
                ),
            );
        }
        for position in 0..positions.len() {
            let mut seen = FxHashSet::default();
            let parents = positions[position]
                .rows
                .iter()
                .flat_map(|&row| &named_parents[row])
                .copied()
                .filter(|&parent| seen.insert(parent));
            for parent in parents.collect::<Vec<_>>() {
                positions[position].parents.push(parent);
                positions[parent].children.push(position);
            }
        }
        Self {
            rows,
            positions,
            named_parents,
        }
    }

    fn first_row(&self, position: usize) -> &PartRow {
        &self.rows[self.positions[position].rows[0]]
    }

    /// In the order of the positions' first rows.
    fn copies(&self, builder: &mut ImportBuilder) -> Result<Vec<Copy>, (usize, Problem)> {
        let code = |position: usize| self.first_row(position).node.id();
        let mut waiting_for: Vec<_> = self
            .positions
            .iter()
            .map(|position| position.parents.len())
            .collect();
        let mut ready: Vec<_> = (0..self.positions.len())
            .filter(|&position| waiting_for[position] == 0)
            .collect();
        let mut copies: Vec<Vec<Copy>> = self.positions.iter().map(|_| Vec::new()).collect();
        let mut entries = 0;
        while let Some(position) = ready.pop() {
            let own = &self.positions[position];
            let above: Vec<_> = own
                .parents
                .iter()
                .flat_map(|&parent| {
                    copies[parent]
                        .iter()
                        .map(move |copy| (parent, copy.id.clone()))
                })
                .collect();
            entries += above
                .iter()
                .map(|(_, id)| 1 + id.len() / 64 + own.rows.len() / own.parents.len())
                .sum::<usize>();
            if entries > MOST_ENTRIES {
                return Err((
                    position,
                    Problem::new(format!(
                        "with a copy of each sub-assembly under each parent, there would be more than {} entries",
                        thousands(MOST_ENTRIES)
                    )),
                ));
            }
            copies[position] = match above.len() {
                0 | 1 => vec![Copy {
                    position,
                    parent: above.into_iter().next(),
                    id: code(position).into(),
                }],
                _ => above
                    .into_iter()
                    .map(|parent| Copy {
                        position,
                        id: format!("{}/{}", parent.1, code(position)),
                        parent: Some(parent),
                    })
                    .collect(),
            };
            for &child in &own.children {
                waiting_for[child] -= 1;
                ready.extend((waiting_for[child] == 0).then_some(child));
            }
        }
        // Going up from any position that is left ends in a cycle.
        let upwards = |&position: &usize| {
            self.positions[position]
                .parents
                .iter()
                .copied()
                .find(|&parent| waiting_for[parent] > 0)
        };
        if let Some(position) =
            std::iter::successors(waiting_for.iter().position(|&count| count > 0), upwards)
                .nth(self.positions.len())
        {
            return Err((
                position,
                Problem::new(format!(
                    "a cycle of parents: position {} would stand below itself",
                    code(position)
                )),
            ));
        }
        note_paths(
            &(0..copies.len())
                .filter(|&position| copies[position].len() > 1)
                .map(code)
                .collect::<Vec<_>>(),
            builder,
        );
        Ok(copies.into_iter().flatten().collect())
    }
}
