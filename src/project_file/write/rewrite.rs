//! Works out the fewest changes that make a file's text say what the project now says.
//!
//! This file adds, removes and moves whole entries, and leaves their keys to `keys.rs`. A file can
//! hold the entries of one kind in two ways: as *blocks*, each under its own `[[header]]`, or as an
//! *inline* list such as `option = [{ id = "A" }]`. Each list keeps the form that it has.

use std::ops::Range;

use rustc_hash::FxHashMap;
use toml::de::DeTable;

use super::comma_list::{ListItem, indices_kept_in_place, old_indices, rewrite_comma_list};
use super::keys::KeyEditor;
use super::spelling::TomlStyle;
use super::splice::{InsertOrder, Splice, apply};
use crate::model::{EntryId, EntryKind, FileId, NodeId, Project};
use crate::project_file::encoding::TextEncoding;
use crate::project_file::read::layout::{self, Block, TomlItem, is_inline, line_start};

/// Returns the new text of one file. `source` is its text in the project `old`, and `new` must come
/// from that project by edits.
pub fn rewrite(
    source: &str,
    encoding: TextEncoding,
    file: FileId,
    old: &Project,
    new: &Project,
) -> String {
    let spelling = TomlStyle::of(source, encoding);
    // With every line ended, the last one needs no special care.
    let lacks_last_eol = !source.is_empty() && !source.ends_with('\n');
    let text = if lacks_last_eol {
        &format!("{source}{}", spelling.eol)
    } else {
        source
    };
    let top = DeTable::parse_recoverable(text).0.into_inner();

    let mut rewriter = Rewriter {
        text,
        spelling,
        file,
        old,
        new,
        tables: FxHashMap::default(),
    };
    rewriter.find_tables(&top);
    let splices = EntryKind::top_level()
        .flat_map(|kind| rewriter.rewrite_kind(&top, kind))
        .collect();
    let mut out = apply(text, 0..text.len(), splices);
    if lacks_last_eol && out.ends_with(spelling.eol) {
        out.truncate(out.len() - spelling.eol.len());
    }
    out
}

struct Rewriter<'t> {
    text: &'t str,
    spelling: TomlStyle,
    file: FileId,
    old: &'t Project,
    new: &'t Project,
    /// The TOML table of each entry that the text has.
    tables: FxHashMap<EntryId, &'t TomlItem<'t>>,
}

impl<'t> Rewriter<'t> {
    /// Fills in `tables`. The old project has its entries in the order of the text, so the two can
    /// be paired off.
    fn find_tables(&mut self, top: &'t DeTable<'t>) {
        for kind in EntryKind::top_level() {
            let ids = self.in_this_file(self.old, self.old.ids(kind));
            for (id, item) in ids.into_iter().zip(layout::entries(top, kind)) {
                self.tables.insert(id, item);
                if let EntryId::Node(node) = id
                    && let Some(table) = item.get_ref().as_table()
                {
                    let items = layout::entries(table, EntryKind::Material);
                    self.tables
                        .extend(materials(self.old, node).into_iter().zip(items));
                }
            }
        }
    }

    fn in_this_file(&self, project: &Project, mut ids: Vec<EntryId>) -> Vec<EntryId> {
        ids.retain(|&id| project.label(id).file == self.file);
        ids
    }

    /// Returns the splices for all entries of one kind. Those for nodes cover their materials.
    fn rewrite_kind(&self, top: &DeTable, kind: EntryKind) -> Vec<Splice> {
        if let Some(list) = top.get(kind.table())
            && is_inline(self.text, list)
        {
            let old = self.in_this_file(self.old, self.old.ids(kind));
            let new = self.in_this_file(self.new, self.new.ids(kind));
            return self.rewrite_inline_list(list, &old, &new);
        }
        self.rewrite_blocks(&self.blocks(self.old, kind), &self.blocks(self.new, kind))
    }

    /// Returns the entries of one kind that have a block in this file. A material's block belongs
    /// to the nearest node above it, so nodes and materials form one sequence.
    fn blocks(&self, project: &Project, kind: EntryKind) -> Vec<EntryId> {
        let mut ids = self.in_this_file(project, project.file_order(kind));
        ids.retain(|&id| match id {
            EntryId::Material(id) => self.inline_materials(project[id].node).is_none(),
            _ => true,
        });
        ids
    }

    /// Returns the node's list of materials, if the text has the node with an inline list.
    fn inline_materials(&self, node: NodeId) -> Option<&'t TomlItem<'t>> {
        let table = self.tables.get(&node.into())?.get_ref();
        let list = table.get(EntryKind::Material.table())?;
        is_inline(self.text, list).then_some(list)
    }

    /// Returns the splices that turn an inline list of the entries `old` into one of `new`.
    fn rewrite_inline_list(
        &self,
        list: &TomlItem,
        old: &[EntryId],
        new: &[EntryId],
    ) -> Vec<Splice> {
        let mut items = Vec::new();
        let mut within_kept = Vec::new();
        for (&id, kept) in new
            .iter()
            .zip(indices_kept_in_place(&old_indices(old, new)))
        {
            if let Some(index) = kept {
                within_kept.extend(self.rewrite_entry(id));
                items.push(ListItem::Kept(index));
            } else if let Some(table) = self.tables.get(&id)
                && is_inline(self.text, table)
            {
                // An entry that has moved takes its text along.
                let text = apply(self.text, table.span(), self.rewrite_entry(id));
                items.push(ListItem::Written(text));
            } else {
                items.push(ListItem::Written(self.spelling.inline(self.new, id)));
            }
        }
        let spans: Vec<_> = old.iter().map(|id| self.tables[id].span()).collect();
        // An entry written before a kept one goes ahead of that one's own changes.
        let mut splices =
            rewrite_comma_list(self.text, list.span(), &spans, items, self.spelling.eol);
        splices.extend(within_kept);
        splices
    }

    /// Returns the splices that turn the blocks of the entries `old` into blocks of `new`.
    fn rewrite_blocks(&self, old: &[EntryId], new: &[EntryId]) -> Vec<Splice> {
        let indices = old_indices(old, new);
        let kept_in_place = indices_kept_in_place(&indices);
        let mut splices = Vec::new();
        let mut is_removed = vec![true; old.len()];
        let mut last_kept = None;
        for ((&id, old_index), kept) in new.iter().zip(indices).zip(kept_in_place) {
            if let Some(index) = old_index {
                is_removed[index] = false;
            }
            if kept.is_some() {
                splices.extend(self.rewrite_entry(id));
                last_kept = Some(id);
                continue;
            }
            let text = if old_index.is_some() {
                // An entry that has moved takes its text and the comments above it along.
                let block = self.block(id);
                let lines = block.comments_start..block.lines.end;
                splices.push(Splice::delete(self.with_blank_line_above(lines.clone())));
                apply(self.text, lines, self.rewrite_entry(id))
            } else {
                self.spelling.block(self.new, id)
            };
            splices.push(self.insert_block(&text, last_kept, old));
        }
        // Comments above a removed entry stay: they may head a whole section.
        for (&id, is_removed) in old.iter().zip(is_removed) {
            if is_removed {
                splices.push(Splice::delete(
                    self.with_blank_line_above(self.block(id).lines),
                ));
            }
        }
        splices
    }

    /// Inserts a block behind the entry `after`, or else before the first of the `old` entries, or
    /// else at the end of the file.
    fn insert_block(&self, block: &str, after: Option<EntryId>, old: &[EntryId]) -> Splice {
        let eol = self.spelling.eol;
        let mut splice = match (after, old.first()) {
            (Some(after), _) => {
                Splice::insert(self.block(after).lines.end, format!("{eol}{block}"))
            }
            (None, Some(&first)) => {
                Splice::insert(self.block(first).comments_start, format!("{block}{eol}"))
            }
            (None, None) => Splice::insert(self.text.len(), format!("{eol}{block}")),
        };
        splice.precedence = if old.is_empty() {
            InsertOrder::NewList
        } else {
            InsertOrder::Entry
        };
        splice
    }

    fn block(&self, id: EntryId) -> Block {
        Block::of(self.text, self.tables[&id])
    }

    /// Extends a range of lines over the line above it, if that is blank.
    fn with_blank_line_above(&self, lines: Range<usize>) -> Range<usize> {
        let above = line_start(self.text, lines.start.saturating_sub(1));
        if self.text[above..lines.start].trim().is_empty() {
            above..lines.end
        } else {
            lines
        }
    }

    /// Returns the splices within one entry that the text has, including its inline materials.
    fn rewrite_entry(&self, id: EntryId) -> Vec<Splice> {
        let table = self.tables[&id];
        let Some(mut editor) = KeyEditor::new(self.text, self.spelling, table) else {
            return Vec::new();
        };
        editor.compare(id, self.old, self.new);
        if let EntryId::Node(node) = id {
            if let Some(list) = self.inline_materials(node) {
                let old = materials(self.old, node);
                let new = materials(self.new, node);
                editor.add_splices(self.rewrite_inline_list(list, &old, &new));
            } else if is_inline(self.text, table)
                && let Some(pair) = self.spelling.inline_materials(self.new, id)
            {
                // An inline node has got its first materials, and cannot have blocks below it.
                editor.add_pair(pair);
            }
        }
        editor.into_splices()
    }
}

fn materials(project: &Project, node: NodeId) -> Vec<EntryId> {
    let materials = project.structure().materials(node);
    materials.iter().map(|&id| id.into()).collect()
}
