//! Searches through a project's entries, for reports, the workbench and the checks.
//!
//! Unlike the accessors in `project.rs`, most of these walk whole tables, and nothing is cached.

use std::collections::{BTreeMap, BTreeSet};

use jiff::civil::Date;
use rustc_hash::FxHashSet;

use crate::formula::{Atom, Formula};
use crate::model::edits::edit::{Edit, KeyChange};
use crate::model::entries::key::Key;
use crate::model::entries::records::{
    Label, MaterialId, NodeId, OptionId, Scope, TypeId, VirtualNode, formula_or_true,
};
use crate::model::entries::schema::{Entry, EntryId, EntryKind, PositionId};
use crate::model::entries::value::Value;
use crate::model::names::Namespace;
use crate::model::project::Project;
use crate::model::structure::parts_list::ListId;

impl Project {
    // What names what.

    /// Finds the entries that name `id`, each with the key under which it does. A variable counts
    /// as named wherever one of its values is.
    pub fn uses(&self, id: EntryId) -> Vec<(EntryId, Key)> {
        let named: Vec<_> = match id {
            EntryId::Variable(id) => self.values_of(id).map(EntryId::from).collect(),
            _ => vec![id],
        };
        let mut uses = Vec::new();
        for &kind in EntryKind::ALL {
            let can_name = |&key: &Key| named.iter().any(|id| kind.can_name(key, id.kind()));
            let keys: Vec<_> = kind.keys().iter().copied().filter(can_name).collect();
            if keys.is_empty() {
                continue;
            }
            for user in self.ids(kind) {
                for &key in &keys {
                    if let Some(field) = self.record(user).field(key)
                        && named.iter().any(|&id| field.names(id))
                    {
                        uses.push((user, key));
                    }
                }
            }
        }
        uses
    }

    /// Whether the entry's formula, start code or stop code names an option for which `is_wanted`
    /// holds.
    pub fn depends_on(&self, id: EntryId, is_wanted: &impl Fn(OptionId) -> bool) -> bool {
        let entry = self.entry(id);
        if let Some(scope) = entry.scope()
            && (scope.start_code.is_some_and(is_wanted) || scope.stop_code.is_some_and(is_wanted))
        {
            return true;
        }
        let is_wanted_atom = |atom| is_wanted(OptionId::of(atom));
        match &entry {
            Entry::Rule(rule) => rule.condition().mentions(&is_wanted_atom),
            _ => entry
                .constraint()
                .is_some_and(|constraint| constraint.formula.mentions(&is_wanted_atom)),
        }
    }

    /// Finds the materials whose usage constraints name an option of this rule or group.
    pub fn materials_affected_by(&self, id: EntryId) -> Vec<MaterialId> {
        let options: FxHashSet<_> = match id {
            EntryId::Group(id) => self[id].options.iter().map(|id| id.atom()).collect(),
            EntryId::Rule(id) => {
                let in_formula = self[id].condition().atoms();
                let subject = self[id].option.map(OptionId::atom);
                in_formula.into_iter().chain(subject).collect()
            }
            _ => return Vec::new(),
        };
        let mut affected = Vec::new();
        for (id, material) in self.materials.iter() {
            if formula_or_true(&material.when).mentions(&|atom| options.contains(&atom)) {
                affected.push(id);
            }
        }
        affected
    }

    /// Finds the materials with this part number, or else the one with this id.
    pub fn materials_named(&self, part: &str) -> Vec<MaterialId> {
        let mut found = Vec::new();
        for (id, material) in self.materials.iter() {
            if material.part_number() == Some(part) {
                found.push(id);
            }
        }
        if found.is_empty()
            && let Ok(id) = self.names.suggesting(0).resolve(part)
        {
            found.push(id);
        }
        found
    }

    /// Returns an id like `model` that no entry of this namespace has. That is `model` itself if it
    /// is free. Otherwise `503` gives `504`, and `door` gives `door-2`.
    pub fn free_id(&self, kind: EntryKind, model: &str) -> String {
        let namespace = kind.namespace();
        let stem = model.trim_end_matches(|c: char| c.is_ascii_digit());
        let digits = &model[stem.len()..];
        // In a formula, a name with a hyphen would need quotes.
        let separator = if namespace == Namespace::Options {
            '_'
        } else {
            '-'
        };
        let mut code = model.to_owned();
        let mut step = 0;
        while self.names.get(namespace, &code).is_some() {
            step += 1;
            code = match digits.parse::<u32>() {
                Ok(number) => {
                    let width = digits.len();
                    format!("{stem}{:0width$}", u64::from(number) + step)
                }
                Err(_) => format!("{model}{separator}{}", step + 1),
            };
        }
        code
    }

    // Vehicles and dates.

    /// Whether a vehicle, which `has` these options, meets the scope and the constraint of a
    /// material or step. Without a type, the `types` key is ignored. The parts list that a material
    /// stands in is always ignored.
    pub fn applies(
        &self,
        id: EntryId,
        date: Date,
        product_type: Option<TypeId>,
        has: &impl Fn(Atom) -> bool,
    ) -> bool {
        let entry = self.entry(id);
        let in_force = |scope: &Scope| {
            product_type.is_none_or(|id| scope.covers(id)) && scope.in_force(date).holds(has)
        };
        entry.scope().is_none_or(in_force)
            && entry
                .constraint()
                .is_none_or(|when| when.formula.holds(has))
    }

    /// Returns the formula with `false` for each option that the project lacks, since no vehicle
    /// has such an option.
    pub fn without_removed_options(&self, formula: &Formula) -> Formula {
        formula.assign(&|atom| (!self.options.contains(OptionId::of(atom))).then_some(false))
    }

    /// Returns each date on which something changes, with the entries that start and the entries
    /// that end on it.
    pub fn dates_of_change(&self) -> BTreeMap<Date, [Vec<EntryId>; 2]> {
        let mut dates: BTreeMap<_, [Vec<_>; 2]> = BTreeMap::new();
        // The dates of a task say which days it looks at, and change nothing.
        for id in self.all_ids().filter(|id| id.kind() != EntryKind::Task) {
            for (side, key) in [Key::ValidFrom, Key::ValidUntil].into_iter().enumerate() {
                if let Some(Value::Date(date)) = self.record(id).get(key, self) {
                    dates.entry(date).or_default()[side].push(id);
                }
            }
        }
        dates
    }

    /// Whether the entry starts or ends between these two days, by its own dates.
    pub fn starts_or_ends(&self, id: EntryId, dates: [Date; 2]) -> bool {
        let phase = |scope: &Scope, date| (scope.is_current(date), scope.is_expired(date));
        dates[0] != dates[1]
            && self
                .entry(id)
                .scope()
                .is_some_and(|scope| phase(scope, dates[0]) != phase(scope, dates[1]))
    }

    // Positions and parts lists.

    /// Returns the roots, and then the top nodes of the lists that nothing uses. Every node can be
    /// reached from one of these.
    pub fn tops_with_unused_lists(&self) -> Vec<NodeId> {
        let lists = self.lists();
        let mut tops = self.structure().roots().to_vec();
        for &id in lists.top_down() {
            if lists[id].uses.is_empty() {
                tops.extend(&lists[id].tops);
            }
        }
        tops
    }

    /// Returns the name of the first variant that uses the list and has a name.
    pub fn list_name(&self, list: ListId) -> Option<&str> {
        self.lists()[list]
            .uses
            .iter()
            .find_map(|&id| self[id].label.name.as_deref())
    }

    /// Returns the variants that carry a parts list and belong to no assembly, in file order.
    pub fn top_products(&self) -> impl Iterator<Item = MaterialId> {
        let is_top = |&id: &MaterialId| {
            self.lists().carried_by(id).is_some()
                && self.list_of(id).is_none()
                && self.structure().assembly(self[id].node).is_none()
        };
        self.materials.ids().iter().copied().filter(is_top)
    }

    /// Returns the positions that have materials but no completeness constraint, and so cannot be
    /// checked for gaps.
    pub fn unchecked_positions(&self) -> impl Iterator<Item = PositionId> {
        self.positions()
            .filter(|&id| self.complete_when(id).is_none() && !self.materials_of(id).is_empty())
    }

    /// Suggests a virtual node for each category of two or more materials, unless an exclusive
    /// position has just these materials already.
    pub fn suggested_virtual_nodes(&self) -> Vec<VirtualNode> {
        let mut categories: BTreeMap<&str, Vec<MaterialId>> = BTreeMap::new();
        for (id, material) in self.materials.iter() {
            if let Some(category) = material.category.as_deref() {
                categories.entry(category).or_default().push(id);
            }
        }
        let as_set = |ids: &[MaterialId]| ids.iter().copied().collect::<BTreeSet<_>>();
        let exclusive = self.positions().filter(|&id| self.is_exclusive(id));
        let known: BTreeSet<_> = exclusive.map(|id| as_set(self.materials_of(id))).collect();

        let mut suggested = Vec::new();
        for (category, materials) in categories {
            if materials.len() < 2 || known.contains(&as_set(&materials)) {
                continue;
            }
            let code = category.replace(char::is_whitespace, "-");
            let label = Label {
                id: self.free_id(EntryKind::VirtualNode, &code).into(),
                name: Some(category.into()),
                ..Label::default()
            };
            suggested.push(VirtualNode {
                label,
                materials,
                complete_when: None,
            });
        }
        suggested
    }

    // Differences between two projects.

    /// Returns the keys that were changed by the edit that led from this project to `after`.
    pub fn changes<'a>(&'a self, after: &'a Self, edit: &Edit) -> Vec<KeyChange<'a>> {
        let mut changes = Vec::new();
        for id in edit.touched() {
            for &key in id.kind().keys() {
                let [old, new] = [self, after].map(|project| {
                    if project.contains(id) {
                        project.record(id).get(key, project)
                    } else {
                        None
                    }
                });
                // An added or removed entry has defaults on one side and no values on the other.
                let is_default = |value: &Option<Value>| {
                    value.is_none() || *value == id.kind().default_value(key)
                };
                if old != new && !(is_default(&old) && is_default(&new)) {
                    changes.push(KeyChange { id, key, old, new });
                }
            }
        }
        changes
    }

    /// Names the first entry in which two projects differ, if any. It compares values, so the
    /// projects may have been read separately.
    pub fn first_difference(&self, other: &Self) -> Option<String> {
        for kind in EntryKind::top_level() {
            let our_ids = self.file_order(kind);
            let their_ids = other.file_order(kind);
            for (&id, &their_id) in our_ids.iter().zip(&their_ids) {
                let ours = self.record(id);
                let theirs = other.record(their_id);
                let differs = |&key: &Key| ours.get(key, self) != theirs.get(key, other);
                if ours.kind() != theirs.kind() || ours.kind().keys().iter().any(differs) {
                    return Some(format!("{} {}", id.kind().noun(), self.code(id)));
                }
            }
            if our_ids.len() != their_ids.len() {
                return Some(format!("the last {}", kind.noun()));
            }
        }
        None
    }
}
