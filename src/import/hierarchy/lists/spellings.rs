//! Finds the assembly and the position of each row, from levels or from a column of parents.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Bom, Row, Spelling};
use crate::import::Topic;
use crate::import::builder::ImportBuilder;
use crate::import::hierarchy::rows::{PartRow, depths};
use crate::import::hierarchy::tree_reading::PartTable;
use crate::import::layout::columns::ColumnRole;
use crate::model::{EntryKind, Item, Key, Problem};
use crate::util::text::listed;

impl Bom {
    pub(super) fn read(&mut self, table: usize, source: PartTable, builder: &mut ImportBuilder) {
        let PartTable {
            label,
            layout,
            mut rows,
        } = source;
        rows.retain_mut(|row| row.is_entry(layout, builder));
        for row in &mut rows {
            row.give_lone_name_to_node();
            row.take_id_as_part(layout.has_only_material_numbers());
            if let Some(assembly) = row.node.text(Key::PartOf).map(String::from) {
                row.node.set(Key::Parent, Some(assembly.as_str().into()));
            }
        }
        // A row with the position of the row above and no level is another variant there.
        for index in 1..rows.len() {
            let continues = rows[index]
                .node
                .text(Key::Id)
                .is_none_or(|id| id == rows[index - 1].node.id());
            if rows[index].level.is_none() && continues {
                rows[index].level = rows[index - 1].level;
            }
        }
        // An export often has the product itself in its first row, above all levels.
        if let [first, second, ..] = rows.as_mut_slice()
            && first.level.is_none()
        {
            first.level = second.level.and_then(|level| level.checked_sub(1));
        }
        let start = self.rows.len();
        let has_parents = rows.iter().any(|row| row.node.get(Key::Parent).is_some());
        let depths = match depths(&rows) {
            Ok(depths) if layout.has(&ColumnRole::Level) => Some(depths),
            Err((row, problem)) if layout.has(&ColumnRole::Level) && !has_parents => {
                return builder.fail(&rows[row].place, problem);
            }
            _ => None,
        };
        let depths =
            depths.filter(|depths| !has_parents || levels_agree_with_parents(&rows, depths));
        self.rows.extend(rows.into_iter().map(|source| Row {
            source,
            table,
            folder: None,
            spelling: None,
        }));
        match depths {
            Some(depths) => self.follow_levels(start, &depths, builder),
            None => self.follow_parents(start, builder),
        }
        self.fill_positions_down(table, label, builder);
        if !layout.has(&ColumnRole::OfNode(Key::Id)) {
            // Without constraints, no part could be an alternative to another.
            let topic = if layout.has(&ColumnRole::Key(Key::When)) {
                Topic::Doubt
            } else {
                Topic::Guessed
            };
            let text = "has no column of positions, so each part is a node of its own, with no alternatives";
            builder.note(topic, format!("{label} {text}"));
        }
        if self
            .spellings
            .iter()
            .any(|spelling| spelling.table == table)
        {
            let text = "each assembly has its own parts list (else: --tree positions)";
            builder.note(Topic::Read, format!("{label}: {text}"));
        }
    }

    fn follow_levels(&mut self, start: usize, depths: &[usize], builder: &mut ImportBuilder) {
        let mut path: Vec<usize> = Vec::new();
        // The list of each row on the path, and of the parents that the top rows name.
        let mut homes: Vec<Option<usize>> = Vec::new();
        let mut named = FxHashMap::default();
        for (row, &depth) in (start..).zip(depths) {
            path.truncate(depth);
            homes.truncate(depth);
            let home = match path.last() {
                None => self.spelling_of_parent(row, &mut named),
                Some(&above) => match self.rows[above].part().map(String::from) {
                    Some(part) => {
                        let spelling = self.rows[above]
                            .spelling
                            .unwrap_or_else(|| self.new_spelling(part, row));
                        self.rows[above].spelling = Some(spelling);
                        Some(spelling)
                    }
                    None if self.rows[above].source.material.is_some() => {
                        let problem =
                            Problem::new("the row has rows below it, and so needs a part number");
                        return builder.fail(&self.rows[above].source.place, problem.at(Key::Part));
                    }
                    None => {
                        self.rows[row].folder = Some(above);
                        homes[depth - 1]
                    }
                },
            };
            self.members(home).push(row);
            path.push(row);
            homes.push(home);
        }
    }

    fn follow_parents(&mut self, start: usize, builder: &mut ImportBuilder) {
        self.fill_parents_down(start, builder);
        let mut named = FxHashMap::default();
        for row in start..self.rows.len() {
            let home = self.spelling_of_parent(row, &mut named);
            self.members(home).push(row);
        }
    }

    /// An empty parent means "at the top", unless the table writes a parent only in the first row of its
    /// block, or the row is another variant at the position above.
    fn fill_parents_down(&mut self, start: usize, builder: &mut ImportBuilder) {
        let rows = &mut self.rows[start..];
        let parent = |row: &Row| row.source.node.text(Key::Parent).map(String::from);
        let mut parents = FxHashSet::default();
        let mut is_each_named_once = true;
        for name in rows.iter().filter_map(parent) {
            is_each_named_once &= parents.insert(name);
        }
        let starts_with_product = rows
            .first()
            .and_then(parent)
            .is_some_and(|first| rows.iter().all(|row| row.part() != Some(&first)));
        let are_headings = is_each_named_once && starts_with_product;
        for index in 1..rows.len() {
            let (above, own) = (&rows[index - 1], &rows[index]);
            let is_assembly = own.part().is_some_and(|part| parents.contains(part));
            let position = own.source.node.text(Key::Id);
            let is_variant = above
                .source
                .node
                .text(Key::Id)
                .is_some_and(|id| position.is_none_or(|own| own == id));
            if let Some(name) = parent(above)
                .filter(|_| parent(own).is_none() && (are_headings || is_variant && !is_assembly))
            {
                rows[index]
                    .source
                    .node
                    .set(Key::Parent, Some(name.as_str().into()));
                if are_headings {
                    let text =
                        "each parent is named once, so a row without one has that of the row above";
                    builder.note(
                        Topic::Doubt,
                        format!("{}: {text}", rows[index].source.place.origin.label),
                    );
                }
            }
        }
    }

    fn spelling_of_parent(
        &mut self,
        row: usize,
        named: &mut FxHashMap<String, usize>,
    ) -> Option<usize> {
        let part = self.rows[row].source.node.text(Key::Parent)?.to_owned();
        Some(
            *named
                .entry(part.clone())
                .or_insert_with(|| self.new_spelling(part, row)),
        )
    }

    fn new_spelling(&mut self, part: String, first_row: usize) -> usize {
        self.spellings.push(Spelling {
            part,
            table: self.rows[first_row].table,
            rows: Vec::new(),
        });
        self.spellings.len() - 1
    }

    fn members(&mut self, spelling: Option<usize>) -> &mut Vec<usize> {
        spelling.map_or(&mut self.top, |index| &mut self.spellings[index].rows)
    }

    /// A row without a position is a variant at the position before it in the same list.
    fn fill_positions_down(&mut self, table: usize, label: &str, builder: &mut ImportBuilder) {
        let own = self
            .spellings
            .iter()
            .filter(|spelling| spelling.table == table);
        let mut shared_children = Vec::new();
        for members in own.map(|spelling| &spelling.rows).chain([&self.top]) {
            for pair in members.windows(2) {
                let (above, own) = (&self.rows[pair[0]], &self.rows[pair[1]]);
                let is_beside = (above.table, above.folder) == (table, own.folder)
                    && own.source.material.is_some();
                let Some(position) = above
                    .source
                    .node
                    .text(Key::Id)
                    .filter(|_| is_beside)
                    .map(String::from)
                else {
                    continue;
                };
                let takes_position = own.source.node.get(Key::Id).is_none();
                let is_alternative = takes_position || own.source.node.id() == position;
                if is_alternative && above.spelling.is_none() && own.spelling.is_some() {
                    shared_children.extend(above.part().map(|part| (part.to_owned(), pair[1])));
                }
                if takes_position {
                    self.rows[pair[1]]
                        .source
                        .node
                        .set(Key::Id, Some(position.as_str().into()));
                    let text = "a row without a position belongs to the position above it";
                    builder.note(Topic::Guessed, format!("{label}: {text}"));
                }
            }
        }
        // Tables of the other kind list all variants of a position, and then the children of them all.
        let assemblies: FxHashSet<_> = self
            .spellings
            .iter()
            .map(|spelling| spelling.part.as_str())
            .collect();
        shared_children.retain(|(part, _)| !assemblies.contains(part.as_str()));
        if builder.hints.tree == Default::default() && !shared_children.is_empty() {
            let last = listed(
                shared_children
                    .iter()
                    .filter_map(|&(_, row)| self.rows[row].part()),
                3,
            );
            let text = format!(
                "{label}: the rows below {last} became its parts list, and the variant above it at the same position has none. \
                 If they are meant for all variants of the position, say --tree positions"
            );
            builder.note(Topic::Doubt, text);
        }
    }

    /// An assembly that no row places is a product of its own.
    pub(super) fn add_top_products(
        &mut self,
        parts_elsewhere: &[String],
        builder: &mut ImportBuilder,
    ) {
        let mut placed: FxHashSet<_> = self
            .rows
            .iter()
            .filter_map(Row::part)
            .chain(parts_elsewhere.iter().map(String::as_str))
            .collect();
        let products: Vec<_> = self
            .spellings
            .iter()
            .filter(|spelling| placed.insert(&spelling.part))
            .collect();
        if !products.is_empty() {
            let names = listed(products.iter().map(|spelling| &spelling.part), 8);
            // One is the product. One more may be a slip in the number of a sub-assembly.
            let topic = if products.len() == 1 && self.top.is_empty() {
                Topic::Guessed
            } else {
                Topic::Doubt
            };
            builder.note(
                topic,
                format!("parent {names} has no row of its own, and became a top product"),
            );
        }
        let product = |spelling: &Spelling| Row {
            source: PartRow {
                material: Some(
                    Item::blank(EntryKind::Material).with(Key::Part, spelling.part.as_str()),
                ),
                ..PartRow::without_part(
                    self.rows[spelling.rows[0]].source.place.clone(),
                    Item::blank(EntryKind::Node),
                )
            },
            table: spelling.table,
            folder: None,
            spelling: None,
        };
        let rows: Vec<_> = products.into_iter().map(product).collect();
        self.top
            .extend(self.rows.len()..self.rows.len() + rows.len());
        self.rows.extend(rows);
    }
}

/// Whether the rows are in the order of the tree, each below the row of its parent.
fn levels_agree_with_parents(rows: &[PartRow], depths: &[usize]) -> bool {
    let mut path: Vec<&PartRow> = Vec::new();
    rows.iter().zip(depths).all(|(row, &depth)| {
        path.truncate(depth);
        let above = path
            .last()
            .and_then(|above| above.material.as_ref()?.text(Key::Part));
        path.push(row);
        depth == 0
            || row
                .node
                .text(Key::Parent)
                .is_none_or(|parent| Some(parent) == above)
    })
}
