//! Gives materials ids that no other entry has, and keeps their part numbers. Gives names to nodes that
//! the sources do not name.

use rustc_hash::FxHashMap;

use super::rows::PartRow;
use crate::import::Topic;
use crate::import::builder::ImportBuilder;
use crate::import::update::numbering::Numbered;
use crate::model::{EntryKind, Item, Key};
use crate::util::text::{counted, listed};

/// A material with its node.
pub struct Placed<'a> {
    pub material: Item,
    pub row: &'a PartRow,
    /// Whether its position stands under several parents.
    pub is_copy: bool,
}

/// What counts the variants of one position, such as `01`, rather than naming a part.
fn is_running_number(id: &str) -> bool {
    id.chars().count() == 1 || id.len() <= 4 && id.bytes().all(|byte| byte.is_ascii_digit())
}

impl Placed<'_> {
    /// For one without a part number of its own, where the id that it gets would be a wrong one.
    fn shared_part(&self) -> Option<String> {
        let own = self
            .material
            .text(Key::Id)
            .filter(|_| self.material.get(Key::Placeholder).is_none())?;
        match is_running_number(own) {
            false if self.is_copy || self.row.is_id_part_number => Some(own.into()),
            true if self.is_copy => Some(format!("{}-{own}", self.row.node.id())),
            _ => None,
        }
    }
}

pub fn add_materials(materials: Vec<Placed>, nodes: &[&str], builder: &mut ImportBuilder) {
    // `None` for a number that more than one node has.
    let mut holders: FxHashMap<String, Option<String>> =
        nodes.iter().map(|&node| (node.into(), None)).collect();
    for Placed { material, .. } in materials
        .iter()
        .filter(|each| !each.material.id().is_empty())
    {
        let node = material.text(Key::Node).map(String::from);
        holders
            .entry(material.id().into())
            .and_modify(|known| *known = known.take().filter(|known| Some(known) == node.as_ref()))
            .or_insert(node);
    }
    let mut taken: FxHashMap<String, Option<Item>> = FxHashMap::default();
    let (mut renamed, mut repeats) = (Vec::new(), Vec::new());
    for placed in materials {
        let (shared_part, place, material) =
            (placed.shared_part(), &placed.row.place, placed.material);
        let (own, node) = (material.id(), material.text(Key::Node).unwrap_or_default());
        let stem = match material.text(Key::Id).or(material.text(Key::Part)) {
            _ if holders.get(own).is_some_and(Option::is_some) => own.into(),
            Some(name) => format!("{node}-{name}"),
            None => format!("{node}-1"),
        };
        if taken
            .get(&stem)
            .is_some_and(|first| first.as_ref() == Some(&material))
        {
            repeats.push(place.describe(None));
            continue;
        }
        let candidates = (1..).map(|repeat| {
            if repeat == 1 {
                stem.clone()
            } else {
                format!("{stem}-{repeat}")
            }
        });
        let id = { candidates }
            .find(|id| !taken.contains_key(id) && (id == own || !holders.contains_key(id)))
            .unwrap_or_default();
        let mut named = material.clone().with(Key::Id, id.as_str());
        // Another row of the same variant, as for other dates, is the same part.
        let part = material
            .text(Key::Part)
            .or(shared_part.as_deref())
            .or((!own.is_empty()).then_some(&stem));
        if part.is_some_and(|part| part != id) {
            named.set(Key::Part, part.map(Into::into));
        }
        renamed.extend((id != own).then(|| id.clone()));
        let part = part.map(String::from);
        builder.numbered.push(Numbered {
            kind: EntryKind::Material,
            id: id.clone(),
            stem,
            part,
        });
        taken.insert(id, Some(material));
        builder.add(named, place);
    }
    if !renamed.is_empty() {
        let count = counted(renamed.len(), "material");
        builder.note(Topic::Guessed, format!("variant numbers repeat or are missing, so ids were made from the position for {count}: {}", listed(renamed, 3)));
    }
    if !repeats.is_empty() {
        builder.note(
            Topic::Ignored,
            format!("the same as an earlier row: {}", listed(repeats, 5)),
        );
    }
}

/// Names a node after what its variants have in common: "Wheel" for "Wheel 26" and "Wheel 28".
pub fn name_after_parts(node: &mut Item, rows: &[&PartRow]) {
    let materials = rows.iter().filter_map(|row| row.material.as_ref());
    let mut seen = rustc_hash::FxHashSet::default();
    let names: Vec<_> = materials
        .filter_map(|own| {
            own.text(Key::Name)
                .or(own.text(Key::Part))
                .or(own.text(Key::Id))
        })
        .filter(|&name| seen.insert(name))
        .collect();
    let Some(first) = names.first().filter(|_| node.get(Key::Name).is_none()) else {
        return;
    };
    let is_separator = |c: char| c.is_whitespace() || ",;-_/(".contains(c);
    let is_shared = |start: &&str| {
        names.iter().all(|name| {
            name.strip_prefix(*start)
                .is_some_and(|rest| rest.chars().next().is_none_or(is_separator))
        })
    };
    let starts = first
        .match_indices(is_separator)
        .map(|(end, _)| &first[..end])
        .chain([*first]);
    let shared = starts
        .rev()
        .find(is_shared)
        .map(|start| start.trim_end_matches(is_separator));
    // What part numbers have in common, such as `100`, is no name.
    let name = match shared
        .filter(|start| names.len() == 1 || start.chars().filter(|c| c.is_alphabetic()).count() > 2)
    {
        Some(start) => start.to_owned(),
        None => listed(&names, 2),
    };
    node.set(Key::Name, Some(name.as_str().into()));
}
