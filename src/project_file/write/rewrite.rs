//! Works out the fewest changes that make a file's text say what the project now says.

use std::ops::Range;

use rustc_hash::FxHashMap;
use toml::de::{DeTable, DeValue};

use super::spelling::{Spelling, written};
use super::splice::{Slot, Splice, Turn, apply, comma_list, staying};
use crate::model::{EntryId, EntryKind, FileId, Key, NodeId, Project, Shape, Value};
use crate::project_file::encoding::TextEncoding;
use crate::project_file::read::layout::{
    self, Block, TomlItem, indentation, is_inline, line_end, line_start,
};
use crate::project_file::read::values::plain;

/// `old` must be what `source` was loaded as.
pub fn rewrite(
    source: &str,
    encoding: TextEncoding,
    file: FileId,
    old: &Project,
    new: &Project,
) -> String {
    let spelling = Spelling::of(source, encoding);
    // With every line ended, the last one needs no special care.
    let unended = !source.is_empty() && !source.ends_with('\n');
    let text = if unended {
        &format!("{}{}", source, spelling.eol)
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
        items: FxHashMap::default(),
    };
    rewriter.find_items(&top);
    let splices = EntryKind::top_level()
        .flat_map(|kind| rewriter.list(&top, kind))
        .collect();
    let mut out = apply(text, 0..text.len(), splices);
    if unended && out.ends_with(spelling.eol) {
        out.truncate(out.len() - spelling.eol.len());
    }
    out
}

struct Rewriter<'t, 'a> {
    text: &'a str,
    spelling: Spelling,
    file: FileId,
    old: &'t Project,
    new: &'t Project,
    items: FxHashMap<EntryId, &'t TomlItem<'a>>,
}

impl<'t, 'a> Rewriter<'t, 'a> {
    fn find_items(&mut self, top: &'t DeTable<'a>) {
        for kind in EntryKind::top_level() {
            let ids = self.in_file(self.old, self.old.ids(kind));
            for (id, item) in ids.into_iter().zip(layout::entries(top, kind)) {
                self.items.insert(id, item);
                if let (Ok(node), Some(table)) = (NodeId::try_from(id), item.get_ref().as_table()) {
                    let materials = materials(self.old, node).into_iter();
                    self.items
                        .extend(materials.zip(layout::entries(table, EntryKind::Material)));
                }
            }
        }
    }

    fn in_file(&self, project: &Project, mut ids: Vec<EntryId>) -> Vec<EntryId> {
        ids.retain(|&id| project.label(id).file == self.file);
        ids
    }

    fn list(&self, top: &DeTable, kind: EntryKind) -> Vec<Splice> {
        if let Some(list) = top
            .get(kind.table())
            .filter(|list| is_inline(self.text, list))
        {
            let [old, new] =
                [self.old, self.new].map(|project| self.in_file(project, project.ids(kind)));
            return self.inline_list(list, &old, &new);
        }
        // A material's block belongs to the nearest node above it, so the two form one sequence.
        let [old, new] = [self.old, self.new].map(|project| {
            let mut ids = self.in_file(project, project.file_order(kind));
            ids.retain(|&id| match id {
                EntryId::Material(id) => self.inline_materials(project[id].node.into()).is_none(),
                _ => true,
            });
            ids
        });
        self.block_list(&old, &new)
    }

    fn inline_materials(&self, node: EntryId) -> Option<&'t TomlItem<'a>> {
        let list = self
            .items
            .get(&node)?
            .get_ref()
            .get(EntryKind::Material.table())?;
        is_inline(self.text, list).then_some(list)
    }

    fn inline_list(&self, list: &TomlItem, old: &[EntryId], new: &[EntryId]) -> Vec<Splice> {
        let mut splices = Vec::new();
        let slots = new
            .iter()
            .zip(staying(&old_indices(old, new)))
            .map(|(&id, stays)| {
                match (
                    stays,
                    self.items
                        .get(&id)
                        .filter(|item| is_inline(self.text, item)),
                ) {
                    (Some(index), _) => {
                        splices.extend(self.keys(id));
                        Slot::Kept(index)
                    }
                    (None, Some(item)) => {
                        Slot::Written(apply(self.text, item.span(), self.keys(id)))
                    }
                    (None, None) => Slot::Written(self.spelling.inline(self.new, id)),
                }
            });
        let slots = slots.collect();
        let spans: Vec<_> = old.iter().map(|id| self.items[id].span()).collect();
        // An entry written before a kept one goes ahead of that one's own changes.
        let mut all = comma_list(self.text, list.span(), &spans, slots, self.spelling.eol);
        all.extend(splices);
        all
    }

    fn block_list(&self, old: &[EntryId], new: &[EntryId]) -> Vec<Splice> {
        let eol = self.spelling.eol;
        let block = |id: EntryId| Block::of(self.text, self.items[&id]);
        let indices = old_indices(old, new);
        let mut splices = Vec::new();
        let mut remains = vec![false; old.len()];
        let mut after = None;
        for ((&id, stays), index) in new.iter().zip(staying(&indices)).zip(indices) {
            if let Some(index) = index {
                remains[index] = true;
            }
            if stays.is_some() {
                splices.extend(self.keys(id));
                after = Some(id);
                continue;
            }
            let text = match index.map(|_| block(id)) {
                Some(Block { lead, lines }) => {
                    splices.push(Splice::delete(self.with_blank_line(lead..lines.end)));
                    apply(self.text, lead..lines.end, self.keys(id))
                }
                None => self.spelling.block(self.new, id),
            };
            let (at, text, turn) = match (after, old.first()) {
                (Some(kept), _) => (block(kept).lines.end, format!("{eol}{text}"), Turn::Entry),
                (None, Some(&first)) => (block(first).lead, format!("{text}{eol}"), Turn::Entry),
                (None, None) => (self.text.len(), format!("{eol}{text}"), Turn::NewList),
            };
            splices.push(Splice {
                turn,
                ..Splice::insert(at, text)
            });
        }
        // Comments above a removed entry stay: they may head a whole section.
        for (&id, _) in old.iter().zip(remains).filter(|(_, remains)| !remains) {
            splices.push(Splice::delete(self.with_blank_line(block(id).lines)));
        }
        splices
    }

    fn with_blank_line(&self, lines: Range<usize>) -> Range<usize> {
        let above = line_start(self.text, lines.start.saturating_sub(1));
        if self.text[above..lines.start].trim().is_empty() {
            above..lines.end
        } else {
            lines
        }
    }

    /// The changes within one entry that this file has.
    fn keys(&self, id: EntryId) -> Vec<Splice> {
        let item = self.items[&id];
        let Some(table) = item.get_ref().as_table() else {
            return Vec::new();
        };
        let mut changes = KeyChanges::default();
        let mut previous = Key::Id;
        for &key in id.kind().keys() {
            let [old, new] = [self.old, self.new].map(|project| written(project, id, key));
            match (table.get(key.name()), new) {
                (None, new) => {
                    let pair = new.filter(|new| Some(new) != old.as_ref());
                    changes
                        .added
                        .extend(pair.map(|new| (previous, self.spelling.pair(key, &new))));
                }
                (Some(own), new)
                    if let Some(pairs) = own
                        .get_ref()
                        .as_table()
                        .filter(|_| !self.text[own.span()].starts_with('{')) =>
                {
                    changes.values.extend(
                        self.loose_properties(own, pairs, new.as_ref())
                            .into_iter()
                            .filter(|_| new != old),
                    );
                }
                (Some(_), new) if new == old => previous = key,
                (Some(item), Some(new)) => {
                    changes.values.extend(self.value(item, &new));
                    previous = key;
                }
                (Some(_), None) => changes.removed.push(key.name()),
            }
        }
        match (self.inline_materials(id), NodeId::try_from(id)) {
            (Some(list), Ok(node)) => {
                let [old, new] = [self.old, self.new].map(|project| materials(project, node));
                changes.values.extend(self.inline_list(list, &old, &new));
            }
            _ if is_inline(self.text, item) => {
                let list = self.spelling.inline_materials(self.new, id);
                changes.added.extend(list.map(|list| (previous, list)));
            }
            _ => {}
        }
        let mut splices = std::mem::take(&mut changes.values);
        if is_inline(self.text, item) {
            splices.extend(self.inline_keys(item, table, changes));
        } else {
            splices.extend(self.block_keys(table, changes));
        }
        splices
    }

    /// For properties that have a line each, under a header of their own or as dotted keys.
    fn loose_properties(&self, item: &TomlItem, old: &DeTable, new: Option<&Value>) -> Vec<Splice> {
        let new = if let Some(Value::Properties(all)) = new {
            all.as_slice()
        } else {
            &[]
        };
        let (mut splices, mut end) = (Vec::new(), item.span().end);
        for (name, value) in old {
            end = end.max(value.span().end);
            splices.extend(match new.iter().find(|(own, _)| own == name.get_ref()) {
                Some((_, number))
                    if plain(value.get_ref(), || Shape::Number) == Some(Value::Number(*number)) =>
                {
                    None
                }
                Some((_, number)) => Some(Splice::replace(value.span(), number.to_string())),
                None => Some(Splice::delete(
                    line_start(self.text, name.span().start)..line_end(self.text, value.span().end),
                )),
            });
        }
        let start = if self.text[item.span()].starts_with('[') {
            ""
        } else {
            "properties."
        };
        let added = new
            .iter()
            .filter(|(name, _)| !old.contains_key(name.as_str()));
        let lines = added.map(|property| {
            format!(
                "{start}{}{}",
                self.spelling.property(property),
                self.spelling.eol
            )
        });
        splices.push(Splice::insert(line_end(self.text, end), lines.collect()));
        splices
    }

    fn block_keys(&self, table: &DeTable, changes: KeyChanges) -> Vec<Splice> {
        let span = |name: &str| {
            table
                .get_key_value(name)
                .map(|(key, item)| key.span().start..item.span().end)
        };
        let mut splices = Vec::new();
        for (after, pair) in changes.added {
            let Some(after) = span(after.name()) else {
                continue;
            };
            let blanks = indentation(self.text, after.start).unwrap_or_default();
            let line = format!("{blanks}{pair}{}", self.spelling.eol);
            splices.push(Splice::insert(line_end(self.text, after.end), line));
        }
        for pair in changes.removed.into_iter().filter_map(span) {
            let end = line_end(self.text, pair.end);
            splices.push(Splice::delete(match self.text[pair.end..end].find('#') {
                Some(comment) => pair.start..pair.end + comment,
                None => line_start(self.text, pair.start)..end,
            }));
        }
        splices
    }

    fn inline_keys(&self, item: &TomlItem, table: &DeTable, changes: KeyChanges) -> Vec<Splice> {
        let mut pairs: Vec<_> = table.iter().collect();
        pairs.sort_by_key(|(key, _)| key.span().start);
        let mut slots = Vec::new();
        for (index, (name, _)) in pairs.iter().enumerate() {
            let name: &str = name.get_ref();
            slots.extend((!changes.removed.contains(&name)).then_some(Slot::Kept(index)));
            let added = changes
                .added
                .iter()
                .filter(|(after, _)| after.name() == name);
            slots.extend(added.map(|(_, pair)| Slot::Written(pair.clone())));
        }
        let spans: Vec<_> = pairs
            .iter()
            .map(|(key, item)| key.span().start..item.span().end)
            .collect();
        comma_list(self.text, item.span(), &spans, slots, self.spelling.eol)
    }

    fn value(&self, item: &TomlItem, new: &Value) -> Vec<Splice> {
        let respelled = |item: &TomlItem, new: &str| {
            Splice::replace(
                item.span(),
                self.spelling.string_like(&self.text[item.span()], new),
            )
        };
        match (item.get_ref(), new) {
            (DeValue::String(_), Value::Text(new)) => vec![respelled(item, new)],
            (DeValue::Array(old), Value::List(new)) if old.len() == new.len() => {
                let changed = old
                    .iter()
                    .zip(new)
                    .filter(|(old, new)| old.get_ref().as_str() != Some(new));
                changed.map(|(old, new)| respelled(old, new)).collect()
            }
            (DeValue::Array(items), Value::List(new)) => {
                let old: Vec<_> = items
                    .iter()
                    .filter_map(|item| item.get_ref().as_str())
                    .collect();
                let new: Vec<&str> = new.iter().map(|code| &**code).collect();
                let slots =
                    new.iter()
                        .zip(staying(&old_indices(&old, &new)))
                        .map(|(code, stays)| {
                            stays.map_or_else(
                                || Slot::Written(self.spelling.string(code)),
                                Slot::Kept,
                            )
                        });
                let spans: Vec<_> = items.iter().map(TomlItem::span).collect();
                comma_list(
                    self.text,
                    item.span(),
                    &spans,
                    slots.collect(),
                    self.spelling.eol,
                )
            }
            _ => vec![Splice::replace(item.span(), self.spelling.value(new))],
        }
    }
}

#[derive(Default)]
struct KeyChanges {
    values: Vec<Splice>,
    /// Each `key = value` with the key that it follows.
    added: Vec<(Key, String)>,
    removed: Vec<&'static str>,
}

fn materials(project: &Project, node: NodeId) -> Vec<EntryId> {
    project.with_materials(node).skip(1).collect()
}

fn old_indices<T: Eq + std::hash::Hash>(old: &[T], new: &[T]) -> Vec<Option<usize>> {
    let index: FxHashMap<&T, usize> = old.iter().zip(0..).collect();
    new.iter().map(|item| index.get(item).copied()).collect()
}
