//! States a project on one date in formulas, by the definitions in docs/findings.md.
//!
//! The formulas are those of the parser, unsimplified. Besides options, their atoms can stand for a
//! product type or for another formula, so that what many questions share is stated once.

use std::collections::BTreeMap;
use std::ops::Not;

use jiff::civil::Date;
use rustc_hash::FxHashMap;

use super::limits::Comparison;
use crate::formula::{Atom, Bound, Formula};
use crate::model::{
    Constraint, FamilyValue, LimitId, ListId, Listing, MaterialId, NodeId, OptionId, PositionId,
    Project, RuleKind, Scope, Select, StepId, TableCell, TypeId, VariantTable,
};

/// What an atom stands for.
pub enum Meaning<'a> {
    Option(OptionId),
    Type(TypeId),
    Formula(Formula),
    Comparison(Comparison<'a>),
}

/// A vehicle meets the condition if the atom has this value for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Condition {
    pub atom: Atom,
    pub value: bool,
}

impl Not for Condition {
    type Output = Self;

    fn not(self) -> Self {
        let value = !self.value;
        Self { value, ..self }
    }
}

impl From<Condition> for Formula {
    fn from(condition: Condition) -> Self {
        Self::literal(condition.atom, condition.value)
    }
}

pub struct MaterialConditions {
    /// The vehicle would select the material if it had the assembly of its parts list.
    pub but_for_list: Condition,
    pub selected: Condition,
}

pub struct PositionConditions {
    /// The vehicle meets the completeness constraint, if there is one.
    pub needed: Option<Condition>,
    pub any_material: Condition,
    pub any_variant: Condition,
    pub several_variants: Condition,
    /// For each part, that the vehicle gets it here. Being rightly empty is the part "nothing".
    pub parts: Vec<Condition>,
    pub several_parts: Condition,
    /// The vehicle selects a variant of every assembly above.
    pub assemblies: Condition,
}

pub struct Statement<'a> {
    pub project: &'a Project,
    pub date: Date,
    /// The meaning of each atom. A formula in here has only atoms that come before its own.
    pub meanings: Vec<Meaning<'a>>,
    /// A vehicle is valid if all these hold.
    pub rules: Vec<Formula>,
    pub materials: FxHashMap<MaterialId, MaterialConditions>,
    pub positions: FxHashMap<PositionId, PositionConditions>,
    pub steps: FxHashMap<StepId, Condition>,
    /// For each parts list, that the vehicle has its assembly.
    pub lists: FxHashMap<ListId, Condition>,
    /// For each limit, that the vehicle breaks it, and that it is undefined for the vehicle.
    pub limits: FxHashMap<LimitId, [Condition; 2]>,
}

impl<'a> Statement<'a> {
    pub fn of(project: &'a Project, date: Date) -> Self {
        let options = (0..project.options.slots()).map(|slot| Meaning::Option(OptionId::at(slot)));
        let types = (0..project.types.slots()).map(|slot| Meaning::Type(TypeId::at(slot)));
        let mut statement = Self {
            project,
            date,
            meanings: options.chain(types).collect(),
            rules: Vec::new(),
            materials: FxHashMap::default(),
            positions: FxHashMap::default(),
            steps: FxHashMap::default(),
            lists: FxHashMap::default(),
            limits: FxHashMap::default(),
        };
        statement.state_types_and_families();
        statement.state_rules();
        // A node comes after those above it, and after every use of its parts list.
        for position in project.positions() {
            statement.state_position(position);
        }
        for (id, step) in project.steps.iter() {
            let selected = statement.selected(&step.scope, &step.when);
            statement.steps.insert(id, selected);
        }
        for &id in project.limits.ids() {
            statement.state_limit(id);
        }
        statement
    }

    pub fn has(&self, option: OptionId) -> Condition {
        let atom = option.atom();
        Condition { atom, value: true }
    }

    pub fn is_of_type(&self, id: TypeId) -> Condition {
        let atom = Atom((self.project.options.slots() + id.slot()) as u32);
        Condition { atom, value: true }
    }

    pub(super) fn new_atom(&mut self, meaning: Meaning<'a>) -> Condition {
        let atom = Atom(self.meanings.len() as u32);
        self.meanings.push(meaning);
        Condition { atom, value: true }
    }

    pub(super) fn define(&mut self, formula: Formula) -> Condition {
        self.new_atom(Meaning::Formula(formula))
    }

    pub(super) fn all(&mut self, conditions: &[Condition]) -> Condition {
        self.define(Formula::And(formulas(conditions)))
    }

    pub(super) fn any(&mut self, conditions: &[Condition]) -> Condition {
        self.define(Formula::Or(formulas(conditions)))
    }

    fn state_types_and_families(&mut self) {
        let project = self.project;
        let types = project.product_types();
        let selectors = types.iter().map(|&id| self.is_of_type(id).into()).collect();
        let mut rules = vec![Formula::Count(Bound::Exactly, 1, selectors)];
        let tdos = project.tdos();
        for &id in types {
            let (own, excluded) = (&project[id].options, &project[id].excludes);
            let has_tdo = |tdo: &OptionId| Formula::literal(tdo.atom(), own.contains(tdo));
            let lacks = excluded.iter().map(|&option| (!self.has(option)).into());
            let options = Formula::And(tdos.iter().map(has_tdo).chain(lacks).collect());
            rules.push(Formula::Or(vec![(!self.is_of_type(id)).into(), options]));
        }
        for &id in project.variables.ids() {
            let values = project.values_of(id).map(|value| self.has(value).into());
            rules.push(Formula::Count(Bound::Exactly, 1, values.collect()));
        }
        for (_, group) in project.groups.iter() {
            let bound = match group.select {
                Select::One => Bound::Exactly,
                Select::AtMostOne => Bound::AtMost,
            };
            let options = group.options.iter().map(|&id| self.has(id).into());
            rules.push(Formula::Count(bound, 1, options.collect()));
        }
        self.rules.extend(rules);
    }

    fn state_rules(&mut self) {
        let mut permissions = BTreeMap::<OptionId, Vec<Formula>>::new();
        for (_, rule) in self.project.rules.iter() {
            let in_force = self.in_force(&rule.scope);
            let formula = match rule.table() {
                Some(table) => self.table(table),
                None => formula_of(&rule.formula),
            };
            match (rule.kind, rule.option) {
                (RuleKind::Constructibility, Some(option)) => {
                    let permits = Formula::And(vec![in_force, formula]);
                    permissions.entry(option).or_default().push(permits);
                }
                (RuleKind::Supplementing, Some(option)) => {
                    let has = self.has(option).into();
                    self.rules.push(Formula::Or(vec![!in_force, !formula, has]));
                }
                _ => self.rules.push(Formula::Or(vec![!in_force, formula])),
            }
        }
        for (option, mut ways) in permissions {
            ways.push((!self.has(option)).into());
            self.rules.push(Formula::Or(ways));
        }
    }

    /// States a variant table by its rows as they are written.
    fn table(&self, table: &VariantTable) -> Formula {
        let rows = table.rows();
        let has_value = |value: FamilyValue, options: &[OptionId]| match value {
            Some(option) => self.has(option).into(),
            None => Formula::And(options.iter().map(|&id| (!self.has(id)).into()).collect()),
        };
        let matches_row = |row| {
            let cells = rows.row(row).zip(rows.columns());
            let cells = cells.map(|(cell, column)| match cell {
                TableCell::Any => Formula::TRUE,
                TableCell::OneOf(values) => {
                    let values = values.iter();
                    Formula::Or(values.map(|&it| has_value(it, &column.options)).collect())
                }
            });
            Formula::And(cells.collect())
        };
        let matches = Formula::Or((0..rows.row_count()).map(matches_row).collect());
        match table.listing() {
            Listing::Allowed => matches,
            Listing::Forbidden => !matches,
        }
    }

    fn in_force(&self, scope: &Scope) -> Formula {
        let has = |code: Option<OptionId>| code.map_or(Formula::FALSE, |id| self.has(id).into());
        let covers = scope.types.as_ref().map_or(Formula::TRUE, |types| {
            Formula::Or(types.iter().map(|&id| self.is_of_type(id).into()).collect())
        });
        let has_started = Formula::Const(scope.valid_from.is_none_or(|day| day <= self.date));
        let has_ended = Formula::Const(scope.valid_until.is_some_and(|day| day <= self.date));
        let started = Formula::Or(vec![has_started, has(scope.start_code)]);
        Formula::And(vec![covers, !has_ended, !has(scope.stop_code), started])
    }

    /// Whether the date is within the dates of the scope.
    pub(super) fn is_current(&self, scope: &Scope) -> bool {
        scope.valid_from.is_none_or(|day| day <= self.date)
            && scope.valid_until.is_none_or(|day| self.date < day)
    }

    fn selected(&mut self, scope: &Scope, when: &Option<Constraint>) -> Condition {
        self.define(Formula::And(vec![self.in_force(scope), formula_of(when)]))
    }

    /// Returns the condition that the vehicle has the assembly in whose parts list the position is.
    fn has_list_of(&mut self, position: PositionId) -> Condition {
        let project = self.project;
        let Some(list) = project.list_of(position) else {
            return self.all(&[]);
        };
        if !self.lists.contains_key(&list) {
            let mut built_in = Vec::new();
            for &id in &project.lists()[list].uses {
                let assemblies = self.node(project[id].node).assemblies;
                built_in.push(self.all(&[self.materials[&id].selected, assemblies]));
            }
            let has_list = self.any(&built_in);
            self.lists.insert(list, has_list);
        }
        self.lists[&list]
    }

    pub(super) fn node(&self, id: NodeId) -> &PositionConditions {
        &self.positions[&PositionId::Node(id)]
    }

    fn state_position(&mut self, position: PositionId) {
        let project = self.project;
        let has_list = self.has_list_of(position);
        let mut assemblies = Vec::new();
        if let PositionId::Node(node) = position {
            for &id in project.materials_of(position) {
                let but_for_list = self.selected(&project[id].scope, &project[id].when);
                let selected = self.all(&[but_for_list, has_list]);
                let conditions = MaterialConditions {
                    but_for_list,
                    selected,
                };
                self.materials.insert(id, conditions);
            }
            if let Some(above) = project.structure().assembly(node) {
                assemblies = vec![self.node(above).any_variant, self.node(above).assemblies];
            }
        }

        let (mut materials, mut variants) = (Vec::new(), Vec::new());
        let mut by_part = BTreeMap::<Option<&str>, Vec<Condition>>::new();
        for id in project.materials_of(position) {
            let (selected, part) = (self.materials[id].selected, project[*id].part_number());
            materials.push(selected);
            variants.extend(part.map(|_| selected));
            by_part.entry(part).or_default().push(selected);
        }
        let any_material = self.any(&materials);
        let needed = project.complete_when(position).map(|constraint| {
            self.define(Formula::And(vec![
                constraint.formula.clone(),
                has_list.into(),
            ]))
        });
        if let Some(needed) = needed {
            let is_rightly_empty = self.all(&[!needed, !any_material]);
            by_part.entry(None).or_default().push(is_rightly_empty);
        }
        let parts: Vec<_> = by_part.values().map(|ways| self.any(ways)).collect();
        let conditions = PositionConditions {
            needed,
            any_material,
            any_variant: self.any(&variants),
            several_variants: self.define(Formula::Count(Bound::AtLeast, 2, formulas(&variants))),
            several_parts: self.define(Formula::Count(Bound::AtLeast, 2, formulas(&parts))),
            parts,
            assemblies: self.all(&assemblies),
        };
        self.positions.insert(position, conditions);
    }
}

pub fn formulas(conditions: &[Condition]) -> Vec<Formula> {
    conditions.iter().map(|&each| each.into()).collect()
}

fn formula_of(constraint: &Option<Constraint>) -> Formula {
    constraint
        .as_ref()
        .map_or(Formula::TRUE, |constraint| constraint.formula.clone())
}
