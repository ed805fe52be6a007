//! Writes each version of each parts list once, as nodes and materials. This is the last step of
//! reading tables as parts lists.
//!
//! An id is made from the assembly, the position and the part number, as `WHEEL/20-SPOKE`, and
//! never from the order of rows or from other lists. So it is the same in next week's export.
//!
//! A project has only one list for a part number. If an assembly has several versions, each goes to
//! a phantom with a part number of its own, such as `HUB (list 2)`, which the uses then name.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bom::{BomRow, SourceBom};
use super::versions::{ListVersions, phantom_part};
use crate::import::builder::{IdCounter, ImportBuilder, NumberedId, SourceLocation};
use crate::import::hierarchy::nodes::{name_after_parts, node_of_rows};
use crate::import::hierarchy::part_row::PartRow;
use crate::model::{EntryKind, Item, Key, Value};

/// The keys that describe a part, as opposed to one use of it. The name is one too, but a phantom
/// keeps that.
const PART_KEYS: [Key; 4] = [Key::Unit, Key::Category, Key::Properties, Key::Phantom];

/// What tells a position from the others in its list or folder.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum PositionKey<'a> {
    /// The table gives the position this number.
    Numbered(&'a str),
    /// The table gives none, so the part or folder with this name has a position to itself.
    Unnumbered(&'a str),
}

/// The rows of one list that stand at the same position, and become one node.
struct ListPosition<'a> {
    key: PositionKey<'a>,
    /// The index of the earlier position in the same list that is its folder.
    folder: Option<usize>,
    rows: Vec<usize>,
}

struct ListWriter<'a, 'h> {
    bom: &'a SourceBom,
    versions: &'a ListVersions<'a>,
    builder: &'a mut ImportBuilder<'h>,
    /// The ids that nodes, materials and steps have so far. They share one namespace.
    taken_ids: FxHashSet<String>,
    ids: IdCounter,
}

/// Adds the nodes and materials of the top rows, and then those of each assembly's list.
pub fn add_entries(bom: &SourceBom, versions: &ListVersions, builder: &mut ImportBuilder) {
    let taken_ids = builder
        .items
        .iter()
        .filter(|item| item.kind.namespace() == EntryKind::Node.namespace())
        .map(|item| item.id().into())
        .collect();
    let mut writer = ListWriter {
        bom,
        versions,
        builder,
        taken_ids,
        ids: IdCounter::default(),
    };
    writer.add_list(None, &bom.top_rows);

    let mut first_uses = FxHashMap::default();
    for (index, row) in bom.rows.iter().enumerate() {
        first_uses
            .entry((row.part(), versions.version_at(index)))
            .or_insert(row);
    }
    let mut written = FxHashSet::default();
    for part in bom.assemblies() {
        if !written.insert(part) {
            continue;
        }
        let lists = &versions.by_part[part];
        if let [only] = lists.as_slice() {
            writer.add_list(Some(part), only);
            continue;
        }
        for (version, rows) in lists.iter().enumerate() {
            let phantom = phantom_part(part, version);
            let first_use = first_uses.get(&(Some(part), version)).copied();
            writer.add_assembly_itself(&phantom, part, first_use, &bom.rows[rows[0]]);
            writer.add_list(Some(&phantom), rows);
        }
    }
}

impl<'a> ListWriter<'a, '_> {
    /// Adds the rows as the list of the assembly with this part number, or without one at the top.
    fn add_list(&mut self, assembly: Option<&str>, rows: &[usize]) {
        let bom = self.bom;
        let mut node_ids: Vec<String> = Vec::new();
        for position in self.positions(assembly, rows) {
            let folder = position.folder.map(|folder| node_ids[folder].as_str());
            let prefix = match folder.or(assembly) {
                Some(owner) => format!("{owner}/"),
                None => String::new(),
            };
            let id = self.take_id(&match position.key {
                PositionKey::Numbered(number) => format!("{prefix}{number}"),
                PositionKey::Unnumbered(name) => format!("{prefix}at-{name}"),
            });

            let sources: Vec<&PartRow> = position
                .rows
                .iter()
                .map(|&row| &bom.rows[row].source)
                .collect();
            let (mut node, location) =
                node_of_rows(&id, &sources, &sources[0].location, self.builder);
            name_after_parts(&mut node, &sources);
            match folder {
                Some(folder) => node.set(Key::Parent, Some(folder.into())),
                None => node.set(Key::PartOf, assembly.map(Into::into)),
            }
            self.builder.add(node, &location);

            let material_prefix = match position.key {
                PositionKey::Numbered(_) => format!("{id}-"),
                PositionKey::Unnumbered(_) => prefix,
            };
            for &row in &position.rows {
                self.add_material_of_row(row, &id, &material_prefix);
            }
            node_ids.push(id);
        }
    }

    /// Groups the rows of one list by position, in the order of each position's first row.
    fn positions(&self, assembly: Option<&str>, rows: &[usize]) -> Vec<ListPosition<'a>> {
        let mut positions: Vec<ListPosition> = Vec::new();
        let mut index_by_key = FxHashMap::default();
        let mut index_by_row = FxHashMap::default();
        for &row in rows {
            let folder = self.bom.rows[row]
                .folder
                .and_then(|folder| index_by_row.get(&folder).copied());
            let key = self.position_key(row, assembly);
            let index = *index_by_key.entry((folder, key)).or_insert(positions.len());
            if index == positions.len() {
                positions.push(ListPosition {
                    key,
                    folder,
                    rows: Vec::new(),
                });
            }
            positions[index].rows.push(row);
            index_by_row.insert(row, index);
        }
        positions
    }

    fn position_key(&self, row: usize, assembly: Option<&str>) -> PositionKey<'a> {
        let row = &self.bom.rows[row].source;
        // An export of several products gives them all the same position, though none is an
        // alternative to another.
        let is_product = assembly.is_none() && self.is_like_product(row);
        match row.position() {
            Some(number) if !is_product => PositionKey::Numbered(number),
            _ => PositionKey::Unnumbered(row.part().or(row.node.text(Key::Name)).unwrap_or("1")),
        }
    }

    /// Tells whether the row is an assembly that has level 0 or none, and that every vehicle gets.
    fn is_like_product(&self, row: &PartRow) -> bool {
        let is_unconditional = |material: &Item| {
            [Key::When, Key::Types, Key::ValidFrom, Key::ValidUntil]
                .iter()
                .all(|&key| material.get(key).is_none())
        };
        row.level.is_none_or(|level| level == 0)
            && row
                .part()
                .is_some_and(|part| self.versions.by_part.contains_key(part))
            && row.material.as_ref().is_some_and(is_unconditional)
    }

    /// Adds the row's material to the node, unless the row is a folder. Its id is `prefix` and then
    /// its variant or part number. A use of an assembly with several versions becomes a phantom.
    fn add_material_of_row(&mut self, index: usize, node: &str, prefix: &str) {
        let row = &self.bom.rows[index];
        let Some(mut material) = row.source.material.clone() else {
            return;
        };
        let name = material.text(Key::Id).or(row.part()).unwrap_or("1");
        let stem = format!("{prefix}{name}");
        if let Some(part) = row.part()
            && let Some(lists) = self.versions.by_part.get(part)
            && lists.len() > 1
        {
            for key in PART_KEYS {
                material.set(key, None);
            }
            let phantom = phantom_part(part, self.versions.version_at(index));
            material.set(Key::Part, Some(phantom.as_str().into()));
            material.set(Key::Phantom, Some(Value::Flag(true)));
        }
        self.add_material(material, node, stem, &row.source.location);
    }

    /// Adds the assembly's own part number as the first entry in the list of a phantom that stands
    /// in for it, so that it is still counted. The part is described as in `first_use`. Without a
    /// use, `first_row` of the list gives the location.
    fn add_assembly_itself(
        &mut self,
        phantom: &str,
        part: &str,
        first_use: Option<&BomRow>,
        first_row: &BomRow,
    ) {
        let mut material = Item::blank(EntryKind::Material).with(Key::Part, part);
        if let Some(original) = first_use.and_then(|row| row.source.material.as_ref()) {
            for key in [Key::Name].into_iter().chain(PART_KEYS) {
                material.set(key, original.get(key).cloned());
            }
        }
        let location = &first_use.unwrap_or(first_row).source.location;
        let id = self.take_id(&format!("{phantom}/itself"));
        let node = Item::new(EntryKind::Node, &id)
            .with(Key::PartOf, phantom)
            .with(Key::Name, material.text(Key::Name).unwrap_or(part));
        self.builder.add(node, location);
        self.add_material(material, &id, format!("{phantom}/{part}"), location);
    }

    /// Adds the material to the node, with a free id made from `stem`.
    fn add_material(
        &mut self,
        material: Item,
        node: &str,
        stem: String,
        location: &SourceLocation,
    ) {
        let id = self.take_id(&stem);
        let part = material.text(Key::Part).map(String::from);
        let mut material = material.with(Key::Id, id.as_str()).with(Key::Node, node);
        // Without a key of its own, the part number is the id.
        if part.as_ref() == Some(&id) {
            material.set(Key::Part, None);
        }
        self.builder.numbered.push(NumberedId {
            kind: EntryKind::Material,
            id,
            stem,
            part,
        });
        self.builder.add(material, location);
    }

    /// Returns a free id made from `stem`, and marks it as taken.
    fn take_id(&mut self, stem: &str) -> String {
        let id = self.ids.next(stem, |id| !self.taken_ids.contains(id));
        self.taken_ids.insert(id.clone());
        id
    }
}
