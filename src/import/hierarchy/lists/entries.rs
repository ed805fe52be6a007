//! Makes the nodes and materials of parts lists.
//!
//! An id is made from the assembly, the position and the part number, and never from the order of rows or
//! from other lists. So it is the same in next week's export.

use rustc_hash::{FxHashMap, FxHashSet};

use super::versions::{Lists, version_name};
use super::{Bom, Row};
use crate::import::builder::{ImportBuilder, SourceLocation};
use crate::import::hierarchy::naming;
use crate::import::hierarchy::rows::{PartRow, node_of_rows};
use crate::import::update::numbering::Numbered;
use crate::model::{EntryKind, Item, Key, Value};

/// The keys that describe a part, as opposed to one use of it.
const OF_THE_PART: [Key; 5] = [
    Key::Name,
    Key::Unit,
    Key::Category,
    Key::Properties,
    Key::Phantom,
];

struct Writer<'a, 'h> {
    bom: &'a Bom,
    lists: &'a Lists<'a>,
    builder: &'a mut ImportBuilder<'h>,
    /// The ids that nodes, materials and steps have.
    taken: FxHashSet<String>,
}

pub(super) fn add(bom: &Bom, lists: &Lists, builder: &mut ImportBuilder) {
    let is_in_structure = |item: &&Item| item.kind.namespace() == EntryKind::Node.namespace();
    let taken = builder
        .items
        .iter()
        .filter(is_in_structure)
        .map(|item| item.id().into())
        .collect();
    let mut writer = Writer {
        bom,
        lists,
        builder,
        taken,
    };
    writer.list(None, &bom.top);
    let mut first_uses = FxHashMap::default();
    for (index, row) in bom.rows.iter().enumerate() {
        first_uses
            .entry((row.part(), lists.version_at(index)))
            .or_insert(row);
    }
    let mut written = FxHashSet::default();
    for part in bom
        .spellings
        .iter()
        .map(|spelling| spelling.part.as_str())
        .filter(|&part| written.insert(part))
    {
        match lists.versions[part].as_slice() {
            [only] => writer.list(Some(part), only),
            several => {
                for (version, rows) in several.iter().enumerate() {
                    let phantom = version_name(part, version);
                    let user = first_uses.get(&(Some(part), version)).copied();
                    writer.assembly_itself(
                        &phantom,
                        part,
                        user.unwrap_or(&bom.rows[rows[0]]),
                        user.is_some(),
                    );
                    writer.list(Some(&phantom), rows);
                }
            }
        }
    }
}

impl<'a> Writer<'a, '_> {
    /// Without an assembly, the rows are those at the top.
    fn list(&mut self, assembly: Option<&str>, rows: &[usize]) {
        let bom = self.bom;
        let prefix = assembly.map(|part| format!("{part}/")).unwrap_or_default();
        // The rows of each position, in the order of its first row.
        let (mut positions, mut indices) = (Vec::<Vec<usize>>::new(), FxHashMap::default());
        let mut position_of_row = FxHashMap::default();
        for &row in rows {
            let folder = bom.rows[row]
                .folder
                .and_then(|folder| position_of_row.get(&folder).copied());
            let index = *indices
                .entry((folder, self.position(row, assembly)))
                .or_insert(positions.len());
            positions.resize_with(positions.len().max(index + 1), Vec::new);
            positions[index].push(row);
            position_of_row.insert(row, index);
        }
        let mut ids: Vec<String> = Vec::new();
        for own in &positions {
            let first = &bom.rows[own[0]];
            let folder = first
                .folder
                .and_then(|folder| position_of_row.get(&folder))
                .map(|&index| ids[index].clone());
            let start = folder
                .as_ref()
                .map_or(prefix.clone(), |folder| format!("{folder}/"));
            let position = self.position(own[0], assembly);
            let id = self.free_id(&format!("{start}{}", position.code()));
            let sources: Vec<&PartRow> = own.iter().map(|&row| &bom.rows[row].source).collect();
            let (mut node, place) = node_of_rows(&id, &sources, &first.source.place, self.builder);
            naming::name_after_parts(&mut node, &sources);
            match &folder {
                Some(folder) => node.set(Key::Parent, Some(folder.as_str().into())),
                None => node.set(Key::PartOf, assembly.map(Into::into)),
            }
            self.builder.add(node, &place);
            for &row in own {
                let stem = |name: &str| match position {
                    Position::Numbered(_) => format!("{id}-{name}"),
                    Position::Unnumbered(_) => format!("{start}{name}"),
                };
                self.material(row, &id, stem);
            }
            ids.push(id);
        }
    }

    fn position(&self, index: usize, assembly: Option<&str>) -> Position<'a> {
        let row = &self.bom.rows[index];
        let material = row.source.material.as_ref();
        // Exports of several products give each the same position, though none is an alternative to another.
        let is_product = assembly.is_none()
            && row.source.level.is_none_or(|level| level == 0)
            && row
                .part()
                .is_some_and(|part| self.lists.versions.contains_key(part))
            && material.is_some_and(|own| {
                [Key::When, Key::Types, Key::ValidFrom, Key::ValidUntil]
                    .iter()
                    .all(|&key| own.get(key).is_none())
            });
        match row.source.node.text(Key::Id).filter(|_| !is_product) {
            Some(number) => Position::Numbered(number),
            None => Position::Unnumbered(
                row.part()
                    .or(row.source.node.text(Key::Name))
                    .unwrap_or("1"),
            ),
        }
    }

    fn material(&mut self, index: usize, node: &str, stem: impl Fn(&str) -> String) {
        let row = &self.bom.rows[index];
        let Some(mut material) = row.source.material.clone() else {
            return;
        };
        let stem = stem(material.text(Key::Id).or(row.part()).unwrap_or("1"));
        if let Some(part) = row.part().filter(|part| {
            self.lists
                .versions
                .get(part)
                .is_some_and(|all| all.len() > 1)
        }) {
            OF_THE_PART[1..]
                .iter()
                .for_each(|&key| material.set(key, None));
            material.set(
                Key::Part,
                Some(
                    version_name(part, self.lists.version_at(index))
                        .as_str()
                        .into(),
                ),
            );
            material.set(Key::Phantom, Some(Value::Flag(true)));
        }
        self.add_material(material, node, stem, &row.source.place);
    }

    /// Where a phantom stands in for an assembly, the assembly's own number is the first part of its list.
    fn assembly_itself(&mut self, phantom: &str, part: &str, row: &Row, is_use: bool) {
        let mut material = Item::blank(EntryKind::Material).with(Key::Part, part);
        if let Some(original) = row.source.material.as_ref().filter(|_| is_use) {
            OF_THE_PART
                .iter()
                .for_each(|&key| material.set(key, original.get(key).cloned()));
        }
        let id = self.free_id(&format!("{phantom}/itself"));
        let name = material.text(Key::Name).unwrap_or(part);
        self.builder.add(
            Item::new(EntryKind::Node, &id)
                .with(Key::PartOf, phantom)
                .with(Key::Name, name),
            &row.source.place,
        );
        self.add_material(
            material,
            &id,
            format!("{phantom}/{part}"),
            &row.source.place,
        );
    }

    fn add_material(&mut self, material: Item, node: &str, stem: String, place: &SourceLocation) {
        let id = self.free_id(&stem);
        let part = material.text(Key::Part).map(String::from);
        let mut material = material.with(Key::Id, id.as_str()).with(Key::Node, node);
        if part.as_ref() == Some(&id) {
            material.set(Key::Part, None);
        }
        self.builder.numbered.push(Numbered {
            kind: EntryKind::Material,
            id,
            stem,
            part,
        });
        self.builder.add(material, place);
    }

    fn free_id(&mut self, stem: &str) -> String {
        let mut id = stem.to_owned();
        for repeat in 2.. {
            if self.taken.insert(id.clone()) {
                break;
            }
            id = format!("{stem}-{repeat}");
        }
        id
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Position<'a> {
    /// The table gives it this number.
    Numbered(&'a str),
    /// The table gives none, so this part or folder has a position to itself.
    Unnumbered(&'a str),
}

impl Position<'_> {
    fn code(self) -> String {
        match self {
            Self::Numbered(number) => number.into(),
            Self::Unnumbered(part) => format!("at-{part}"),
        }
    }
}
