//! The definitions of docs/findings.md, evaluated for one vehicle at a time: what is valid, what is
//! selected, and what shows a fault. The test oracle in `enumeration` is built on them, and many
//! tests use them directly.
//!
//! This code is naive on purpose, and must stay independent of the code that it tests. It uses no
//! solver, and nothing of `check` but the type [`Fault`].

use std::collections::BTreeSet;

use jiff::civil::Date;

use crate::check::Fault;
use crate::model::entries::records::Rule;
use crate::model::{
    Constraint, Family, Listing, MaterialId, NodeId, OptionId, PositionId, Project, RuleKind,
    Scope, Select, StepId, TypeId, VariableId, VariantTable,
};

/// A vehicle, given as the set of its options.
pub type Options = BTreeSet<OptionId>;

/// A project as it is for one type on one date.
#[derive(Clone, Copy)]
pub struct World<'a> {
    pub project: &'a Project,
    pub product_type: TypeId,
    pub date: Date,
}

fn meets(vehicle: &Options, constraint: &Option<Constraint>) -> bool {
    constraint.as_ref().is_none_or(|constraint| {
        constraint
            .formula
            .holds(&|atom| vehicle.contains(&OptionId::of(atom)))
    })
}

/// Goes through the rows as they are written.
fn obeys(vehicle: &Options, table: &VariantTable) -> bool {
    let rows = table.rows();
    let value = |family: &Family| {
        family
            .options
            .iter()
            .copied()
            .find(|id| vehicle.contains(id))
    };
    let values: Vec<_> = rows.columns().iter().map(value).collect();
    rows.rows_with(&values).next().is_some() == (table.listing() == Listing::Allowed)
}

impl<'a> World<'a> {
    pub(super) fn covers(self, scope: &Scope) -> bool {
        scope
            .types
            .iter()
            .all(|types| types.contains(&self.product_type))
    }

    /// Returns whether the date is within the scope's dates.
    pub(super) fn is_current(self, scope: &Scope) -> bool {
        (scope.valid_from.unwrap_or(Date::MIN)..scope.valid_until.unwrap_or(Date::MAX))
            .contains(&self.date)
    }

    /// Returns whether an entry with this scope holds for the vehicle. Its start code brings it in
    /// before its first day, and its stop code takes it out early.
    fn in_force(self, scope: &Scope, vehicle: &Options) -> bool {
        let has = |code: Option<OptionId>| code.is_some_and(|code| vehicle.contains(&code));
        self.covers(scope)
            && self.date < scope.valid_until.unwrap_or(Date::MAX)
            && !has(scope.stop_code)
            && (self.is_current(scope) || has(scope.start_code))
    }

    /// Returns every set of options that fits the type and has one value for each variable, whether
    /// or not it meets the groups and rules.
    pub fn candidates(self) -> Vec<Options> {
        let project = self.project;
        let product_type = &project[self.product_type];
        let all = project.options.ids();
        let subset = |bits: u32| {
            all.iter()
                .enumerate()
                .filter(|(n, _)| bits >> n & 1 == 1)
                .map(|(_, &id)| id)
                .collect()
        };
        let has_one_value = |vehicle: &Options, variable: VariableId| {
            let is_value = |&&option: &&OptionId| {
                let value_of = project[option].value_of.as_ref();
                value_of.is_some_and(|(owner, _)| *owner == variable)
            };
            vehicle.iter().filter(is_value).count() == 1
        };
        let fits = |vehicle: &Options| {
            let mut tdos = project.types.iter().flat_map(|(_, other)| &other.options);
            let mut variables = project.variables.ids().iter();
            tdos.all(|tdo| vehicle.contains(tdo) == product_type.options.contains(tdo))
                && variables.all(|&id| has_one_value(vehicle, id))
                && !product_type
                    .excludes
                    .iter()
                    .any(|option| vehicle.contains(option))
        };
        (0..1 << all.len()).map(subset).filter(fits).collect()
    }

    /// Returns the ids of the groups and rules that the vehicle breaks.
    pub fn broken(self, vehicle: &Options) -> Vec<&'a str> {
        let project = self.project;
        let fires = |rule: &Rule| {
            self.in_force(&rule.scope, vehicle)
                && meets(vehicle, &rule.formula)
                && rule.table().is_none_or(|table| obeys(vehicle, table))
        };
        let groups = project.groups.iter().filter(|(_, group)| {
            let chosen = group
                .options
                .iter()
                .filter(|option| vehicle.contains(option))
                .count();
            chosen > 1 || chosen == 0 && group.select == Select::One
        });
        let rules = project.rules.iter().filter(|(_, rule)| {
            let has_option = rule.option.is_some_and(|option| vehicle.contains(&option));
            let permits = |other: &Rule| {
                other.kind == rule.kind && other.option == rule.option && fires(other)
            };
            match rule.kind {
                RuleKind::Constraint => self.in_force(&rule.scope, vehicle) && !fires(rule),
                RuleKind::Supplementing => fires(rule) && !has_option,
                RuleKind::Constructibility => {
                    has_option && !project.rules.iter().any(|(_, other)| permits(other))
                }
            }
        });
        groups
            .map(|(id, _)| project.code(id))
            .chain(rules.map(|(id, _)| project.code(id)))
            .collect()
    }

    /// Returns all valid vehicles.
    pub fn vehicles(self) -> Vec<Options> {
        self.candidates()
            .into_iter()
            .filter(|vehicle| self.broken(vehicle).is_empty())
            .collect()
    }

    /// Returns the part number in whose parts list the node stands.
    pub fn list_of(self, node: NodeId) -> Option<&'a str> {
        let top = std::iter::successors(Some(node), |&id| self.project[id].parent).last()?;
        self.project[top].part_of.as_deref()
    }

    /// Returns the variants with this part number that are built into the vehicle.
    pub fn uses(self, vehicle: &Options, part: &str) -> Vec<MaterialId> {
        let all = self.project.materials.ids().iter().copied();
        all.filter(|&id| self.part(id) == Some(part) && self.builds_in(vehicle, id, usize::MAX))
            .collect()
    }

    /// Returns whether the vehicle has the assembly in whose parts list the node stands. It is true
    /// for a node that is in no list.
    pub fn has_list_of(self, vehicle: &Options, node: NodeId) -> bool {
        self.list_of(node)
            .is_none_or(|part| !self.uses(vehicle, part).is_empty())
    }

    /// Returns whether the vehicle would select the material if it had the material's parts list.
    pub fn selects_but_for_its_list(self, vehicle: &Options, id: MaterialId) -> bool {
        self.in_force(&self.project[id].scope, vehicle) && meets(vehicle, &self.project[id].when)
    }

    pub fn selects(self, vehicle: &Options, id: MaterialId) -> bool {
        self.selects_but_for_its_list(vehicle, id)
            && self.has_list_of(vehicle, self.project[id].node)
    }

    pub fn performs(self, vehicle: &Options, id: StepId) -> bool {
        self.in_force(&self.project[id].scope, vehicle) && meets(vehicle, &self.project[id].when)
    }

    pub fn materials(self, position: PositionId) -> Vec<MaterialId> {
        match position {
            PositionId::Node(node) => self
                .project
                .materials
                .iter()
                .filter(|(_, m)| m.node == node)
                .map(|(id, _)| id)
                .collect(),
            PositionId::Virtual(id) => self.project[id].materials.clone(),
        }
    }

    /// Returns whether the vehicle needs a material at the position, or `None` if the position has
    /// no completeness constraint.
    pub fn needs(self, vehicle: &Options, position: PositionId) -> Option<bool> {
        let constraint = match position {
            PositionId::Node(id) => &self.project[id].complete_when,
            PositionId::Virtual(id) => &self.project[id].complete_when,
        };
        let has_list = || match position {
            PositionId::Node(node) => self.has_list_of(vehicle, node),
            PositionId::Virtual(_) => true,
        };
        constraint
            .is_some()
            .then(|| meets(vehicle, constraint) && has_list())
    }

    /// Returns the material's part number, or `None` for a placeholder.
    pub(super) fn part(self, id: MaterialId) -> Option<&'a str> {
        let material = &self.project[id];
        if material.placeholder {
            None
        } else {
            Some(material.part.as_deref().unwrap_or(&material.label.id))
        }
    }

    fn selected_parts(self, vehicle: &Options, position: PositionId) -> BTreeSet<Option<&'a str>> {
        self.materials(position)
            .into_iter()
            .filter(|&id| self.selects(vehicle, id))
            .map(|id| self.part(id))
            .collect()
    }

    /// Returns the parts that the vehicle has at a child node. Being rightly empty counts as the
    /// part `None`, as a placeholder does.
    pub fn contents(self, vehicle: &Options, child: NodeId) -> BTreeSet<Option<&'a str>> {
        let parts = self.selected_parts(vehicle, PositionId::Node(child));
        if parts.is_empty() && self.needs(vehicle, PositionId::Node(child)) == Some(false) {
            [None].into()
        } else {
            parts
        }
    }

    fn has_variant(self, vehicle: &Options, position: PositionId) -> bool {
        self.selected_parts(vehicle, position)
            .iter()
            .any(Option::is_some)
    }

    /// Returns the node's ancestors that have materials, nearest first.
    pub(super) fn assemblies(self, node: NodeId) -> Vec<NodeId> {
        let ancestors =
            std::iter::successors(self.project[node].parent, |&id| self.project[id].parent);
        ancestors
            .filter(|&id| !self.materials(PositionId::Node(id)).is_empty())
            .collect()
    }

    /// Returns whether the vehicle selects the material, and a variant in each of the nearest
    /// `levels` assemblies above it.
    pub fn builds_in(self, vehicle: &Options, id: MaterialId, levels: usize) -> bool {
        let mut above = self
            .assemblies(self.project[id].node)
            .into_iter()
            .take(levels);
        self.selects(vehicle, id)
            && above.all(|node| self.has_variant(vehicle, PositionId::Node(node)))
    }

    /// Does what [`Self::builds_in`] does, for a vehicle that is taken to have the assembly of the
    /// material's parts list.
    pub fn builds_in_but_for_its_list(
        self,
        vehicle: &Options,
        id: MaterialId,
        levels: usize,
    ) -> bool {
        let is_selected_variant = |&id: &MaterialId| {
            self.part(id).is_some() && self.selects_but_for_its_list(vehicle, id)
        };
        let mut above = self
            .assemblies(self.project[id].node)
            .into_iter()
            .take(levels);
        self.selects_but_for_its_list(vehicle, id)
            && above.all(|node| {
                self.materials(PositionId::Node(node))
                    .iter()
                    .any(is_selected_variant)
            })
    }

    /// For a fault that one vehicle can show, returns whether this vehicle does. For a fault that
    /// says that something is impossible, returns whether this vehicle does that very thing.
    pub fn witnesses(self, vehicle: &Options, fault: Fault) -> bool {
        let project = self.project;
        match fault {
            Fault::VoidType(_) => true,
            Fault::UnusedList(node) => self.has_list_of(vehicle, node),
            Fault::Limit(id) => self.judges(vehicle, id) == Some(Some(false)),
            Fault::LimitUndefined(id, _) => self.judges(vehicle, id) == Some(None),
            Fault::Unconstructible(id) => self.selects(vehicle, id),
            Fault::Orphan(id) => self.builds_in(vehicle, id, 1),
            Fault::Unreachable(id) => self.builds_in(vehicle, id, usize::MAX),
            Fault::Overlap(_, pair) => pair.iter().all(|&id| self.selects(vehicle, id)),
            Fault::Gap(id) => {
                self.needs(vehicle, id) == Some(true) && self.selected_parts(vehicle, id).is_empty()
            }
            Fault::Ambiguous { variant, child } => {
                self.selects(vehicle, variant) && self.contents(vehicle, child).len() != 1
            }
            Fault::DeadOption(id) => vehicle.contains(&id),
            Fault::DeadNode(id) => self.needs(vehicle, id) != Some(false),
            Fault::DeadStep(id) => self.performs(vehicle, id),
            Fault::StepCoverage(id) => {
                let steps: Vec<_> = project
                    .steps
                    .iter()
                    .filter(|(_, step)| step.node == Some(id))
                    .collect();
                let needed = self
                    .needs(vehicle, id)
                    .unwrap_or(self.has_variant(vehicle, id));
                !steps.is_empty()
                    && needed != steps.iter().any(|&(step, _)| self.performs(vehicle, step))
            }
            Fault::StepParts(id) => {
                self.performs(vehicle, id)
                    != project[id]
                        .materials
                        .iter()
                        .any(|&m| self.selects(vehicle, m))
            }
        }
    }
}
