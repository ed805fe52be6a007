//! Finds the position and the parent of each row of a parts list.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Topic;
use super::columns::{Layout, Role, folded};
use super::harvest::{Harvest, Place};
use crate::model::{Item, Key, MAX_TREE_DEPTH, Problem};
use crate::text::listed;

pub struct PartRow {
    pub place: Place,
    /// It has the keys that the row gives; after [`placed`], at least an id.
    pub node: Item,
    pub material: Option<Item>,
    pub level: Option<usize>,
}

/// Gives each row of one table its node, and from levels its parent.
pub fn placed(mut rows: Vec<PartRow>, layout: &Layout, harvest: &mut Harvest) -> Vec<PartRow> {
    let has_positions = layout.has(&Role::OfNode(Key::Id));
    let mut above: Option<(Item, Option<usize>)> = None;
    rows.retain_mut(|row| {
        if row.is_footer(layout) {
            harvest.note(Topic::Ignored, format!("{}: it names no part, and was taken for a total or a remark", row.place.describe(None)));
            return false;
        }
        if row.is_continuation(layout) {
 let text = format!("{}: it has only a constraint, and became a material of its own; does it continue the row above?", row.place.describe(None));
 harvest.note(Topic::Doubt, text);
}
let label = &row.place.origin.label;
        // A row with no more than a name says what its node is called.
        if let Some(material) = row.material.take_if(|material| has_positions && Item::keys(material.kind).all(|key| matches!(key, Key::Name | Key::Note) || material.get(key).is_none())) {
            [Key::Name, Key::Note].into_iter().for_each(|key| row.node.set(key, row.node.get(key).or(material.get(key)).cloned()));
        }
        let own = row.material.as_ref().and_then(|material| material.text(Key::Id).or(material.text(Key::Part)));
        match (row.node.get(Key::Id), own, &above) {
            (Some(_), ..) => {}
            (None, Some(own), _) if !has_positions => {
                row.node.set(Key::Id, Some(format!("at-{own}").as_str().into()));
                harvest.note(Topic::Doubt, format!("{label} has no column of positions, so each part is a node of its own, with no alternatives"));
            }
            (None, _, Some((node, level))) if row.material.is_some() && has_positions && row.level.is_none_or(|own| Some(own) == *level) => {
                [Key::Id, Key::Parent].into_iter().for_each(|key| row.node.set(key, row.node.get(key).or(node.get(key)).cloned()));
                harvest.note(Topic::Guessed, format!("{label}: a row without a position belongs to the position above it"));
            }
            _ if row.material.is_none() && row.level.is_none() && row.node.get(Key::Parent).is_none() => {
                harvest.note(Topic::Ignored, format!("{}: it has no position and no part", row.place.describe(None)));
                return false;
            }
            _ => {
                harvest.fail(&row.place, Problem::new("the row has no position").at(Key::Node));
                return false;
            }
        }
        if let Some((_, level)) = above.as_ref().filter(|(node, _)| node.id() == row.node.id()) {
            row.level = row.level.or(*level);
        }
        above = Some((row.node.clone(), row.level));
        true
    });
    if layout.has(&Role::Level) && !layout.has(&Role::OfNode(Key::Parent)) {
        follow_levels(&mut rows, harvest);
    }
    rows
}

fn follow_levels(rows: &mut [PartRow], harvest: &mut Harvest) {
    let top = rows.iter().filter_map(|row| row.level).min().unwrap_or(0);
    let mut path: Vec<String> = Vec::new();
    let mut paths = Vec::new();
    for row in rows.iter() {
        let depth = match row.level.map(|level| level - top) {
            Some(depth) if depth >= MAX_TREE_DEPTH => {
                Err(format!("the tree is more than {MAX_TREE_DEPTH} levels deep"))
            }
            Some(depth) if depth <= path.len() => Ok(depth),
            Some(depth) => Err(format!(
                "level {} has no level {} above it; the rows must be in the order of the tree",
                depth + top,
                depth + top - 1
            )),
            None => Err("the row has no level".into()),
        };
        match depth {
            Ok(depth) => path.truncate(depth),
            Err(message) => return harvest.fail(&row.place, Problem::new(message).at(Key::Level)),
        }
        path.push(row.node.id().into());
        paths.push(path.clone());
    }
    let mut with_children = FxHashSet::default();
    let opened = paths.windows(2).filter(|pair| pair[1].len() > pair[0].len()).map(|pair| &pair[0]);
    note_shared_children(
        opened
            .filter(|&path| !with_children.insert(path))
            .filter_map(|path| path.last().map(String::as_str))
            .collect(),
        harvest,
    );
    let mut first_path: FxHashMap<&str, Option<&[String]>> = FxHashMap::default();
    for path in &paths {
        let known = first_path.entry(&path[path.len() - 1]).or_insert(Some(path));
        *known = known.filter(|known| known == path);
    }
    let id = |path: &[String]| {
        path.last().map(|own| {
            if first_path[own.as_str()].is_some() { own.clone() } else { path.join("/") }
        })
    };
    for (row, path) in rows.iter_mut().zip(&paths) {
        row.node.set(Key::Id, id(path).as_deref().map(Into::into));
        row.node.set(Key::Parent, id(&path[..path.len() - 1]).as_deref().map(Into::into));
    }
    let mut repeated: Vec<_> =
        first_path.iter().filter(|(_, path)| path.is_none()).map(|(code, _)| *code).collect();
    repeated.sort_unstable();
    note_paths(&repeated, harvest);
}

pub fn note_paths(codes: &[&str], harvest: &mut Harvest) {
    if !codes.is_empty() {
        let text = format!(
            "position {} stands in several places; each is a node of its own, with its path as id",
            listed(codes, 5)
        );
        harvest.note(Topic::Guessed, text);
    }
}

impl PartRow {
    /// What a parent column may call its material.
    pub fn part_names(&self) -> impl Iterator<Item = &str> {
        self.material
            .iter()
            .flat_map(|material| [Key::Id, Key::Part].map(|key| material.text(key)))
            .flatten()
    }

    /// Printed lists break a long constraint over several rows.
    fn is_continuation(&self, layout: &Layout) -> bool {
        let has_only_constraint = |own: &Item| {
            Item::keys(own.kind).all(|key| own.get(key).is_some() == (key == Key::When))
        };
        names_parts(layout)
            && self.node.get(Key::Id).is_none()
            && self.material.as_ref().is_some_and(has_only_constraint)
    }

    /// A total or a page number, which a printed list has between its parts.
    fn is_footer(&self, layout: &Layout) -> bool {
        let has = |key| self.material.as_ref().is_some_and(|own| own.get(key).is_some());
        let is_word = |text: &str| {
            let word = folded(text.split(' ').next().unwrap_or_default());
            ["total", "subtotal", "sum", "summe", "zwischensumme", "gesamt", "page", "seite"]
                .contains(&word.as_str())
        };
        names_parts(layout)
            && ![Key::Id, Key::Part, Key::When, Key::Placeholder].into_iter().any(has)
            && self.level.is_none()
            && self.node.get(Key::Parent).is_none()
            && self
                .node
                .text(Key::Id)
                .is_none_or(|id| is_word(id) && (has(Key::Quantity) || id.contains(' ')))
    }
}

fn names_parts(layout: &Layout) -> bool {
    [Key::Id, Key::Part].into_iter().any(|key| layout.has(&Role::Key(key)))
}

/// Where parents are part numbers, each assembly counts its positions anew: 10 of one is not 10 of another.
pub fn part_positions_by_assembly(rows: &mut [PartRow], harvest: &mut Harvest) {
    let codes: FxHashSet<_> = rows.iter().map(|row| row.node.id()).collect();
    let mut holders = FxHashMap::default();
    for row in rows.iter() {
        for name in row.part_names().filter(|name| !codes.contains(name)) {
            holders.entry(name).or_insert((row.node.text(Key::Parent), row.node.id()));
        }
    }
    let holder = |row: &PartRow| holders.get(row.node.text(Key::Parent)?).copied();
    let mut places = FxHashMap::<_, FxHashMap<_, _>>::default();
    for row in rows.iter() {
        places
            .entry(row.node.id())
            .or_default()
            .entry(holder(row))
            .or_insert(row.node.text(Key::Parent));
    }
    let mut repeated: Vec<_> =
        places.iter().filter(|(_, own)| own.len() > 1).map(|(&code, _)| code).collect();
    repeated.sort_unstable();
    note_paths(&repeated, harvest);
    let id = |row: &PartRow| {
        let own = places.get(row.node.id()).filter(|own| own.len() > 1)?;
        Some(format!("{}/{}", (*own.get(&Some(holder(row)?))?)?, row.node.id()))
    };
    let ids: Vec<_> = rows.iter().map(id).collect();
    for (row, id) in rows.iter_mut().zip(ids).filter(|(_, id)| id.is_some()) {
        row.node.set(Key::Id, id.as_deref().map(Into::into));
    }
}

/// `codes` are positions whose variants each list parts of their own.
pub fn note_shared_children(mut codes: Vec<&str>, harvest: &mut Harvest) {
    codes.sort_unstable();
    codes.dedup();
    if !codes.is_empty() {
        let text = format!(
            "parts stand under single variants of position {}. A project has them under the position, so only their own constraints say which variant takes them",
            listed(codes, 5)
        );
        harvest.note(Topic::Doubt, text);
    }
}
