//! The usual wordings for a project's entries, options and types, as methods that append them to a
//! [`Para`]. All reports use these, so that one thing is always named in one way.

use super::para::{Para, Role};
use crate::check::Literal;
use crate::model::{EntryId, ListId, MaterialId, OptionId, Project, TypeSet};
use crate::util::text::listed;

/// The most types that are named one by one.
const MAX_TYPES_NAMED: usize = 8;

impl Para {
    /// Appends an entry's id, and its name if it has one: "503 Memory switch".
    pub fn entry(self, project: &Project, id: impl Into<EntryId>) -> Self {
        let label = project.label(id);
        let name = label.name.as_ref().map(|name| format!(" {name}"));
        self.push(Role::Strong, &*label.id)
            .plain(name.unwrap_or_default())
    }

    /// Appends an entry as it is named within a sentence: "503 (Memory switch)".
    pub fn mention(self, project: &Project, id: impl Into<EntryId>) -> Self {
        let label = project.label(id);
        let name = label.name.as_ref().map(|name| format!(" ({name})"));
        self.push(Role::Strong, &*label.id)
            .plain(name.unwrap_or_default())
    }

    /// Appends a material as a parts list names it: by its name, with the part number behind.
    pub fn part(self, project: &Project, id: MaterialId) -> Self {
        let number = project[id].part_number().unwrap_or(project.code(id));
        match project[id].label.name.as_deref() {
            Some(name) if name != number => {
                self.push(Role::Strong, name).dim(format!("  {number}"))
            }
            _ => self.push(Role::Strong, number),
        }
    }

    /// Appends the assembly that owns this parts list, within a sentence: "Chain drive (200-200)".
    pub fn assembly(self, project: &Project, list: ListId) -> Self {
        let number = &project.lists()[list].part;
        match project.list_name(list).filter(|name| name != number) {
            Some(name) => self.push(Role::Strong, name).plain(format!(" ({number})")),
            None => self.push(Role::Strong, number),
        }
    }

    /// Appends " in Brake (500-100)" for an entry of a parts list, and otherwise nothing.
    pub fn in_list(self, project: &Project, id: impl Into<EntryId>) -> Self {
        match project.list_of(id) {
            Some(list) => self.plain(" in ").assembly(project, list),
            None => self,
        }
    }

    /// Appends "MEM (memory package)" or "no MEM (memory package)". A variable's value is negated
    /// with "not".
    pub fn literal(self, project: &Project, (atom, has): Literal) -> Self {
        let option = OptionId::of(atom);
        let negation = if has {
            ""
        } else if project[option].value_of.is_some() {
            "not "
        } else {
            "no "
        };
        let label = project.label(option);
        let name = label.name.as_ref().map(|name| format!(" ({name})"));
        self.plain(negation)
            .push(Role::Option, &*label.id)
            .dim(name.unwrap_or_default())
    }

    /// Appends the literals as a series: "A, no B and C".
    pub fn literals(self, project: &Project, literals: &[Literal]) -> Self {
        let items = literals
            .iter()
            .map(|&literal| Self::new().literal(project, literal));
        self.series(items, "and")
    }

    /// Appends "all 4 types" if the set has them all, and otherwise their ids.
    pub fn types(self, project: &Project, types: &TypeSet) -> Self {
        let all = project.product_types().len();
        if all > 1 && types.len() == all {
            return self.plain(format!("all {all} types"));
        }
        let codes = project.types_in_order(types).map(|id| project.code(id));
        self.plain(listed(codes, MAX_TYPES_NAMED))
    }

    /// Appends " in EU-LH", or nothing in a project that declares no types.
    pub fn in_types(self, project: &Project, types: &TypeSet) -> Self {
        if project.types.is_empty() {
            self
        } else {
            self.plain(" in ").types(project, types)
        }
    }
}
