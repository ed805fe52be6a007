//! Adds the materials of tables that are read as positions, with ids that no other entry has.
//!
//! A material keeps the id from its source if only one node uses that. Otherwise it gets
//! `NODE-VARIANT` or `NODE-PART`, and a running number if that is not enough. A project takes the
//! id for the part number unless one is given, so a changed id may need the part number written
//! out.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::import::builder::{IdCounter, ImportBuilder, NumberedId, RepeatedRow, Topic};
use crate::import::hierarchy::part_row::PartRow;
use crate::model::{EntryKind, Item, Key};
use crate::util::text::{counted, listed};

/// A material that has its node, but not yet its final id.
pub struct MaterialAtNode<'a> {
    pub material: Item,
    pub row: &'a PartRow,
    /// Whether its position stands under several parents, and was copied under each.
    pub is_copy: bool,
}

/// Who uses an id in the sources.
#[derive(PartialEq)]
enum IdUse {
    /// Only materials of the node with this id use it, so they can keep it.
    AtOneNode(String),
    /// It is the id of a node, or materials of several nodes use it.
    Ambiguous,
}

impl MaterialAtNode<'_> {
    /// Returns the part number that this material shares with others that get different ids. It is
    /// needed only if the source gives none.
    fn shared_part(&self) -> Option<String> {
        if self.material.get(Key::Placeholder).is_some() {
            return None;
        }
        let id = self.material.text(Key::Id)?;
        if is_running_number(id) {
            // Variant 01 is the same part only in the copies of one position.
            self.is_copy.then(|| format!("{}-{id}", self.row.node.id()))
        } else {
            (self.is_copy || self.row.is_id_part_number).then(|| id.to_owned())
        }
    }
}

/// Tells whether the id only counts the variants of one position, as `01` does, and names no part.
fn is_running_number(id: &str) -> bool {
    id.chars().count() == 1 || (id.len() <= 4 && id.bytes().all(|byte| byte.is_ascii_digit()))
}

/// Adds the materials, with ids that differ from each other and from `node_ids`. A row that only
/// repeats the first with its id is left out.
pub fn add_materials(
    materials: Vec<MaterialAtNode>,
    node_ids: &[&str],
    builder: &mut ImportBuilder,
) {
    let id_uses = id_uses(&materials, node_ids);
    // Each material as its source has it, by the id that it was given.
    let mut added: FxHashMap<String, (Item, &PartRow)> = FxHashMap::default();
    let mut ids = IdCounter::default();
    let mut made_up_ids = Vec::new();
    let mut repeated_rows = Vec::new();
    let mut added_rows = Vec::new();
    for each in materials {
        let shared_part = each.shared_part();
        let MaterialAtNode { material, row, .. } = each;
        let source_id = material.id();
        let stem = id_stem(&material, &id_uses);
        if let Some((first, first_row)) = added.get(&stem)
            && *first == material
        {
            if is_repeat(row, first_row) {
                let repeat = RepeatedRow::new(&first_row.location, &row.location);
                builder.repeats.push(repeat);
                repeated_rows.push(row.location.describe());
                continue;
            }
            added_rows.push(row.location.describe());
        }
        let id = ids.next(&stem, |id| {
            !added.contains_key(id) && (id == source_id || !id_uses.contains_key(id))
        });
        if id != source_id {
            made_up_ids.push(id.clone());
        }

        let mut part = material.text(Key::Part).map(String::from).or(shared_part);
        if part.is_none() && !source_id.is_empty() {
            // Another row of the same variant, as for other dates, is the same part.
            part = Some(stem.clone());
        }
        let mut item = material.clone().with(Key::Id, id.as_str());
        if let Some(part) = &part
            && *part != id
        {
            item.set(Key::Part, Some(part.as_str().into()));
        }
        builder.numbered.push(NumberedId {
            kind: EntryKind::Material,
            id: id.clone(),
            stem,
            part,
        });
        builder.add(item, &row.location);
        added.insert(id, (material, row));
    }
    if !made_up_ids.is_empty() {
        let text = format!(
            "variant numbers repeat or are missing, so ids were made from the position for {}: {}",
            counted(made_up_ids.len(), "material"),
            listed(made_up_ids, 3)
        );
        builder.note(Topic::Guessed, text);
    }
    if !added_rows.is_empty() {
        let text = format!(
            "the same part stands at its position again, and the quantities were added: {}",
            listed(added_rows, 5)
        );
        builder.note(Topic::Doubt, text);
    }
    if !repeated_rows.is_empty() {
        let text = format!("the same as an earlier row: {}", listed(repeated_rows, 5));
        builder.note(Topic::Ignored, text);
    }
}

/// Tells whether a row that says the same as `first` is proved to be the same material, and not one
/// more of the part. It is if it has the variant's own id, or if it stands below another variant of
/// its parent, since children serve all variants.
fn is_repeat(row: &PartRow, first: &PartRow) -> bool {
    let has_own_id = !row.is_id_part_number
        && row
            .material
            .as_ref()
            .is_some_and(|material| material.get(Key::Id).is_some());
    has_own_id || row.parent() != first.parent() || row.row_above != first.row_above
}

/// Returns who uses each id that the nodes have or the sources give to a material.
fn id_uses(materials: &[MaterialAtNode], node_ids: &[&str]) -> FxHashMap<String, IdUse> {
    let mut uses: FxHashMap<String, IdUse> = node_ids
        .iter()
        .map(|&id| (id.into(), IdUse::Ambiguous))
        .collect();
    for MaterialAtNode { material, .. } in materials {
        if material.id().is_empty() {
            continue;
        }
        let here = IdUse::AtOneNode(material.text(Key::Node).unwrap_or_default().into());
        match uses.entry(material.id().into()) {
            Entry::Vacant(new) => {
                new.insert(here);
            }
            Entry::Occupied(mut known) => {
                if *known.get() != here {
                    known.insert(IdUse::Ambiguous);
                }
            }
        }
    }
    uses
}

/// Returns the id that the material gets unless an earlier one has it.
fn id_stem(material: &Item, id_uses: &FxHashMap<String, IdUse>) -> String {
    if let Some(IdUse::AtOneNode(_)) = id_uses.get(material.id()) {
        return material.id().to_owned();
    }
    let node = material.text(Key::Node).unwrap_or_default();
    let name = material
        .text(Key::Id)
        .or(material.text(Key::Part))
        .unwrap_or("1");
    format!("{node}-{name}")
}
