//! The rows of a table of parts, and what both readings of a tree need to know about them: which
//! rows are entries at all, and how deep each stands.

use crate::import::builder::{ImportBuilder, SourceLocation, Topic};
use crate::import::layout::{Layout, folded};
use crate::model::{Item, Key, MAX_TREE_DEPTH, Problem};

/// The words with which a total or a page number begins, in folded form.
const FOOTER_WORDS: [&str; 8] = [
    "total",
    "subtotal",
    "sum",
    "summe",
    "zwischensumme",
    "gesamt",
    "page",
    "seite",
];

/// The rows of one table of parts or nodes, as their cells have them.
pub struct PartTable<'a> {
    /// What messages call the table.
    pub label: &'a str,
    pub layout: &'a Layout,
    pub rows: Vec<PartRow>,
}

/// One row, which describes a material and the position that it stands at.
pub struct PartRow {
    pub location: SourceLocation,
    /// The keys that the row gives for its position. The id is the position's number in the source,
    /// which may be missing and need not be unique.
    pub node: Item,
    /// The keys that the row gives for its material. A row of a table of nodes has none, and nor
    /// has a folder, which is a row that only names a position.
    pub material: Option<Item>,
    /// The level in an indented BOM, as the source numbers it.
    pub level: Option<usize>,
    /// In an indented BOM that is read as positions, the index of the row that it stands below.
    pub row_above: Option<usize>,
    /// Whether the material's id may be its part number too.
    pub is_id_part_number: bool,
    /// Whether the node's id was made from a path or a part number, and so tells a person little.
    pub has_made_up_id: bool,
}

/// A problem with the row at an index.
pub struct RowError {
    pub row: usize,
    pub problem: Problem,
}

impl PartRow {
    /// Returns a row that only describes a node.
    pub fn without_part(location: SourceLocation, node: Item) -> Self {
        Self {
            location,
            node,
            material: None,
            level: None,
            row_above: None,
            is_id_part_number: false,
            has_made_up_id: false,
        }
    }

    /// Returns the number of the row's position, if it has one.
    pub fn position(&self) -> Option<&str> {
        self.node.text(Key::Id)
    }

    /// Returns the parent that the row names, which may be a position, a variant or a part number.
    pub fn parent(&self) -> Option<&str> {
        self.node.text(Key::Parent)
    }

    pub fn set_position(&mut self, position: &str) {
        self.node.set(Key::Id, Some(position.into()));
    }

    pub fn set_parent(&mut self, parent: &str) {
        self.node.set(Key::Parent, Some(parent.into()));
    }

    /// Returns the part number of the row's material.
    pub fn part(&self) -> Option<&str> {
        self.material.as_ref()?.text(Key::Part)
    }

    /// Returns the names by which another row may call this material its parent: its id and its
    /// part number.
    pub fn part_names(&self) -> impl Iterator<Item = &str> {
        self.material
            .iter()
            .flat_map(|material| [material.text(Key::Id), material.text(Key::Part)])
            .flatten()
    }

    /// Returns whether the row is kept, which a total or a remark is not. Notes what is left out or
    /// doubtful. In a table with positions, a row with no more than a name becomes a folder.
    pub fn accept(&mut self, layout: &Layout, builder: &mut ImportBuilder) -> bool {
        if self.is_footer(layout) {
            let text = "it names no part, and was taken for a total or a remark";
            let has_quantity = self
                .material
                .as_ref()
                .is_some_and(|material| material.get(Key::Quantity).is_some());
            builder.note(
                if has_quantity {
                    Topic::Doubt
                } else {
                    Topic::Ignored
                },
                format!("{}: {text}", self.location.describe()),
            );
            return false;
        }
        if self.is_continuation(layout) {
            let text = "it has only a constraint, and became a material of its own; does it continue the row above?";
            builder.note(
                Topic::Doubt,
                format!("{}: {text}", self.location.describe()),
            );
        }
        if layout.has_positions() {
            self.make_folder_if_only_named();
        }
        true
    }

    /// Drops a material that has no more than a name and a note, and gives those to the node.
    pub fn make_folder_if_only_named(&mut self) {
        const TEXT_KEYS: [Key; 2] = [Key::Name, Key::Note];
        let has_only_text = |material: &mut Item| {
            Item::keys(material.kind)
                .all(|key| TEXT_KEYS.contains(&key) || material.get(key).is_none())
        };
        if let Some(material) = self.material.take_if(has_only_text) {
            self.fill_node_from(&material, &TEXT_KEYS);
        }
    }

    /// Copies to the row's node those of the keys that it lacks.
    pub fn fill_node_from(&mut self, other: &Item, keys: &[Key]) {
        for &key in keys {
            if self.node.get(key).is_none() {
                self.node.set(key, other.get(key).cloned());
            }
        }
    }

    /// Tells whether the row has nothing but a usage constraint. Printed lists break a long
    /// constraint over several rows.
    fn is_continuation(&self, layout: &Layout) -> bool {
        let has_only_constraint = |material: &Item| {
            Item::keys(material.kind).all(|key| material.get(key).is_some() == (key == Key::When))
        };
        layout.names_parts()
            && self.position().is_none()
            && self.material.as_ref().is_some_and(has_only_constraint)
    }

    /// Tells whether the row is a total or a page number, which a printed list has between its
    /// parts.
    fn is_footer(&self, layout: &Layout) -> bool {
        let has = |key| {
            self.material
                .as_ref()
                .is_some_and(|material| material.get(key).is_some())
        };
        let is_part = [Key::Id, Key::Part, Key::When, Key::Placeholder]
            .into_iter()
            .any(has);
        let is_in_tree = self.level.is_some() || self.parent().is_some();
        if !layout.names_parts() || is_part || is_in_tree {
            return false;
        }
        let Some(position) = self.position() else {
            return true;
        };
        // A position may be called "Page", so there must be a number with the word.
        let first_word = folded(position.split(' ').next().unwrap_or_default());
        FOOTER_WORDS.contains(&first_word.as_str())
            && (has(Key::Quantity) || position.contains(' '))
    }
}

/// Returns the depth of each row, which is its level counted from 0 for the top. Fails at a row
/// that has no level, is too deep, or is more than one level below the row before it.
pub fn depths(rows: &[PartRow]) -> Result<Vec<usize>, RowError> {
    let top_level = rows.iter().filter_map(|row| row.level).min().unwrap_or(0);
    let mut depths: Vec<usize> = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        let error = |message: String| RowError {
            row: index,
            problem: Problem::new(message).at(Key::Level),
        };
        let Some(level) = row.level else {
            return Err(error("the row has no level".into()));
        };
        let depth = level - top_level;
        if depth >= MAX_TREE_DEPTH {
            return Err(error(format!(
                "the tree is more than {MAX_TREE_DEPTH} levels deep"
            )));
        }
        if depth > depths.last().map_or(0, |above| above + 1) {
            return Err(error(format!(
                "level {level} has no level {} above it; the rows must be in the order of the tree",
                level - 1
            )));
        }
        depths.push(depth);
    }
    Ok(depths)
}
