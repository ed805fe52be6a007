//! Finds the position and the parent of each row of a parts list.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::import::Topic;
use crate::import::builder::{ImportBuilder, SourceLocation};
use crate::import::layout::columns::{ColumnRole, Layout};
use crate::import::layout::headers::folded;
use crate::model::{EntryKind, Item, Key, MAX_TREE_DEPTH, Problem};
use crate::util::text::listed;

pub struct PartRow {
    pub place: SourceLocation,
    /// It has the keys that the row gives; after [`placed`], at least an id.
    pub node: Item,
    pub material: Option<Item>,
    pub level: Option<usize>,
    /// Whether a material's id may be its part number too.
    pub is_id_part_number: bool,
    /// Whether its node's id was made from a path or a part number, and so tells a person little.
    pub has_made_up_id: bool,
}

/// The position of the row before.
struct Above {
    node: Item,
    level: Option<usize>,
}

/// Gives each row of one table its node, and from levels its parent.
pub fn placed(
    mut rows: Vec<PartRow>,
    layout: &Layout,
    builder: &mut ImportBuilder,
) -> Vec<PartRow> {
    fill_parents_down(&mut rows, builder);
    let mut above = None;
    rows.retain_mut(|row| {
        let is_kept = row.place_below(above.as_ref(), layout, builder);
        if is_kept {
            above = Some(Above {
                node: row.node.clone(),
                level: row.level,
            });
        }
        is_kept
    });
    if layout.has(&ColumnRole::Level) && !layout.has(&ColumnRole::OfNode(Key::Parent)) {
        follow_levels(&mut rows, builder);
    }
    rows
}

/// Where each parent is named once, from the first row on, it heads the rows below it.
fn fill_parents_down(rows: &mut [PartRow], builder: &mut ImportBuilder) {
    let parent = |row: &PartRow| row.node.text(Key::Parent).map(String::from);
    let own: FxHashSet<_> = rows
        .iter()
        .flat_map(|row| row.part_names().chain([row.node.id()]))
        .collect();
    let mut named = FxHashSet::default();
    // A parent that has a row of its own shows that rows without one are at the top.
    let are_headings = rows
        .iter()
        .filter_map(parent)
        .all(|name| !own.contains(name.as_str()) && named.insert(name));
    let Some(mut above) = rows.first().and_then(parent).filter(|_| are_headings) else {
        return;
    };
    for row in rows.iter_mut().filter(|row| row.material.is_some()) {
        match parent(row) {
            Some(own) => above = own,
            None if row.part_names().next().is_none() => {}
            None => {
                row.node.set(Key::Parent, Some(above.as_str().into()));
                let text =
                    "each parent is named once, so a row without one has that of the row above";
                builder.note(Topic::Doubt, format!("{}: {text}", row.place.origin.label));
            }
        }
    }
}

/// For each row, how many rows it stands below. It fails with the index of a row whose level is wrong.
pub fn depths(rows: &[PartRow]) -> Result<Vec<usize>, (usize, Problem)> {
    let top = rows.iter().filter_map(|row| row.level).min().unwrap_or(0);
    let mut depths: Vec<usize> = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        let deepest = depths.last().map_or(0, |above| above + 1);
        let depth = match row.level.map(|level| level - top) {
            Some(depth) if depth >= MAX_TREE_DEPTH => Err(format!(
                "the tree is more than {MAX_TREE_DEPTH} levels deep"
            )),
            Some(depth) if depth <= deepest => Ok(depth),
            Some(depth) => Err(format!(
                "level {} has no level {} above it; the rows must be in the order of the tree",
                depth + top,
                depth + top - 1
            )),
            None => Err("the row has no level".into()),
        };
        depths.push(depth.map_err(|message| (index, Problem::new(message).at(Key::Level)))?);
    }
    Ok(depths)
}

/// The node with the keys that its rows give, and the place to name if one of those is wrong.
pub fn node_of_rows(
    id: &str,
    rows: &[&PartRow],
    first: &SourceLocation,
    builder: &mut ImportBuilder,
) -> (Item, SourceLocation) {
    let (mut node, mut place) = (Item::new(EntryKind::Node, id), first);
    for (row, key) in rows.iter().flat_map(|row| {
        [Key::Name, Key::Note, Key::Exclusive, Key::CompleteWhen].map(|key| (row, key))
    }) {
        match (node.get(key), row.node.get(key)) {
            (None, Some(value)) => {
                place = if key == Key::CompleteWhen {
                    &row.place
                } else {
                    place
                };
                node.set(key, Some(value.clone()));
            }
            (Some(first), Some(other)) if first != other && key == Key::CompleteWhen => {
                builder.fail(
                    &row.place,
                    Problem::new(format!(
                        "an earlier row of this position has `{first}` here"
                    ))
                    .at(key),
                );
            }
            _ => {}
        }
    }
    (node, place.clone())
}

fn follow_levels(rows: &mut [PartRow], builder: &mut ImportBuilder) {
    let depths = match depths(rows) {
        Ok(depths) => depths,
        Err((row, problem)) => return builder.fail(&rows[row].place, problem),
    };
    let mut path: Vec<String> = Vec::new();
    let mut paths = Vec::new();
    for (row, depth) in rows.iter().zip(depths) {
        path.truncate(depth);
        path.push(row.node.id().into());
        paths.push(path.clone());
    }
    let mut with_children = FxHashSet::default();
    let opened = paths
        .windows(2)
        .filter(|pair| pair[1].len() > pair[0].len())
        .map(|pair| &pair[0]);
    note_shared_children(
        opened
            .filter(|&path| !with_children.insert(path))
            .filter_map(|path| path.last().map(String::as_str))
            .collect(),
        builder,
    );
    let mut first_path: FxHashMap<&str, Option<&[String]>> = FxHashMap::default();
    for path in &paths {
        let known = first_path
            .entry(&path[path.len() - 1])
            .or_insert(Some(path));
        *known = known.filter(|known| known == path);
    }
    let id = |path: &[String]| {
        path.last().map(|own| {
            if first_path[own.as_str()].is_some() {
                own.clone()
            } else {
                path.join("/")
            }
        })
    };
    for (row, path) in rows.iter_mut().zip(&paths) {
        row.has_made_up_id |= id(path).as_ref() != path.last();
        row.node.set(Key::Id, id(path).as_deref().map(Into::into));
        row.node.set(
            Key::Parent,
            id(&path[..path.len() - 1]).as_deref().map(Into::into),
        );
    }
    let mut repeated: Vec<_> = first_path
        .iter()
        .filter(|(_, path)| path.is_none())
        .map(|(code, _)| *code)
        .collect();
    repeated.sort_unstable();
    note_paths(&repeated, builder);
}

pub fn note_paths(codes: &[&str], builder: &mut ImportBuilder) {
    if !codes.is_empty() {
        let text = format!(
            "position {} stands in several places; each is a node of its own, with its path as id",
            listed(codes, 5)
        );
        builder.note(Topic::Guessed, text);
    }
}

impl PartRow {
    pub fn without_part(place: SourceLocation, node: Item) -> Self {
        Self {
            place,
            node,
            material: None,
            level: None,
            is_id_part_number: false,
            has_made_up_id: false,
        }
    }

    /// Says no for a total or a remark. A row with no more than a name becomes a folder.
    pub fn is_entry(&mut self, layout: &Layout, builder: &mut ImportBuilder) -> bool {
        let place = self.place.describe(None);
        if self.is_footer(layout) {
            builder.note(
                Topic::Ignored,
                format!("{place}: it names no part, and was taken for a total or a remark"),
            );
            return false;
        }
        if self.is_continuation(layout) {
            let text = "it has only a constraint, and became a material of its own; does it continue the row above?";
            builder.note(Topic::Doubt, format!("{place}: {text}"));
        }
        if layout.has(&ColumnRole::OfNode(Key::Id)) {
            self.give_lone_name_to_node();
        }
        true
    }

    /// A parts list belongs to a part number, so a variant without one is its own. With `is_no_id`, the
    /// column of ids holds nothing but part numbers.
    pub fn take_id_as_part(&mut self, is_no_id: bool) {
        let Some(material) = self
            .material
            .as_mut()
            .filter(|own| own.get(Key::Part).is_none())
        else {
            return;
        };
        material.set(Key::Part, material.get(Key::Id).cloned());
        if is_no_id {
            material.set(Key::Id, None);
        }
    }

    /// Gives it a position, or says that it is left out.
    fn place_below(
        &mut self,
        above: Option<&Above>,
        layout: &Layout,
        builder: &mut ImportBuilder,
    ) -> bool {
        if !self.is_entry(layout, builder) {
            return false;
        }
        let place = self.place.clone();
        let has_positions = layout.has(&ColumnRole::OfNode(Key::Id));
        let (label, own) = (
            &place.origin.label,
            self.part_names().next().map(String::from),
        );
        let has_alternative = |above: &&Above| {
            has_positions
                && self.material.is_some()
                && self.level.is_none_or(|own| Some(own) == above.level)
        };
        let is_empty =
            self.material.is_none() && self.level.is_none() && self.node.get(Key::Parent).is_none();
        match (self.node.get(Key::Id), own, above.filter(has_alternative)) {
            (Some(_), ..) => {}
            (None, Some(own), _) if !has_positions => {
                self.node
                    .set(Key::Id, Some(format!("at-{own}").as_str().into()));
                self.has_made_up_id = true;
                let text = "has no column of positions, so each part is a node of its own, with no alternatives";
                builder.note(Topic::Doubt, format!("{label} {text}"));
            }
            (None, _, Some(above)) => {
                fill_in(&mut self.node, [Key::Id, Key::Parent], &above.node);
                let text = "a row without a position belongs to the position above it";
                builder.note(Topic::Guessed, format!("{label}: {text}"));
            }
            _ if is_empty => {
                let text = "it has no position and no part";
                builder.note(Topic::Ignored, format!("{}: {text}", place.describe(None)));
                return false;
            }
            _ => {
                builder.fail(
                    &place,
                    Problem::new("the row has no position").at(Key::Node),
                );
                return false;
            }
        }
        if let Some(above) = above.filter(|above| above.node.id() == self.node.id()) {
            self.level = self.level.or(above.level);
            fill_in(&mut self.node, [Key::Id, Key::Parent], &above.node);
        }
        true
    }

    /// A row with no more than a name says what its node is called.
    pub fn give_lone_name_to_node(&mut self) {
        const WORDS: [Key; 2] = [Key::Name, Key::Note];
        let has_only_words = |own: &mut Item| {
            Item::keys(own.kind).all(|key| WORDS.contains(&key) || own.get(key).is_none())
        };
        if let Some(material) = self.material.take_if(has_only_words) {
            fill_in(&mut self.node, WORDS, &material);
        }
    }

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
        let has = |key| {
            self.material
                .as_ref()
                .is_some_and(|own| own.get(key).is_some())
        };
        let is_word = |text: &str| {
            let word = folded(text.split(' ').next().unwrap_or_default());
            [
                "total",
                "subtotal",
                "sum",
                "summe",
                "zwischensumme",
                "gesamt",
                "page",
                "seite",
            ]
            .contains(&word.as_str())
        };
        names_parts(layout)
            && ![Key::Id, Key::Part, Key::When, Key::Placeholder]
                .into_iter()
                .any(has)
            && self.level.is_none()
            && self.node.get(Key::Parent).is_none()
            && self
                .node
                .text(Key::Id)
                .is_none_or(|id| is_word(id) && (has(Key::Quantity) || id.contains(' ')))
    }
}

/// Takes over those of the keys that the node lacks.
fn fill_in(node: &mut Item, keys: [Key; 2], other: &Item) {
    keys.into_iter()
        .for_each(|key| node.set(key, node.get(key).or(other.get(key)).cloned()));
}

fn names_parts(layout: &Layout) -> bool {
    [Key::Id, Key::Part]
        .into_iter()
        .any(|key| layout.has(&ColumnRole::Key(key)))
}

/// Where parents are part numbers, each assembly counts its positions anew: 10 of one is not 10 of another.
pub fn part_positions_by_assembly(rows: &mut [PartRow], builder: &mut ImportBuilder) {
    let codes: FxHashSet<_> = rows.iter().map(|row| row.node.id()).collect();
    let mut holders = FxHashMap::default();
    for row in rows.iter() {
        for name in row.part_names().filter(|name| !codes.contains(name)) {
            holders
                .entry(name)
                .or_insert((row.node.text(Key::Parent), row.node.id()));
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
    let mut repeated: Vec<_> = places
        .iter()
        .filter(|(_, own)| own.len() > 1)
        .map(|(&code, _)| code)
        .collect();
    repeated.sort_unstable();
    note_paths(&repeated, builder);
    let id = |row: &PartRow| {
        let own = places.get(row.node.id()).filter(|own| own.len() > 1)?;
        Some(format!(
            "{}/{}",
            (*own.get(&Some(holder(row)?))?)?,
            row.node.id()
        ))
    };
    let ids: Vec<_> = rows.iter().map(id).collect();
    for (row, id) in rows.iter_mut().zip(ids).filter(|(_, id)| id.is_some()) {
        row.node.set(Key::Id, id.as_deref().map(Into::into));
        row.has_made_up_id = true;
    }
}

/// `codes` are positions whose variants each list parts of their own.
pub fn note_shared_children(mut codes: Vec<&str>, builder: &mut ImportBuilder) {
    codes.sort_unstable();
    codes.dedup();
    if !codes.is_empty() {
        let text = format!(
            "parts stand under single variants of position {}. A project has them under the position, so only their own constraints say which variant takes them. To give each variant its own parts list, import with --tree lists",
            listed(codes, 5)
        );
        builder.note(Topic::Doubt, text);
    }
}
