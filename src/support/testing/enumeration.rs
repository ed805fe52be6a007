//! The findings by looking at every vehicle, straight from docs/findings.md. It uses no solver
//! and nothing of `analysis` but the type of its result.

use std::collections::{BTreeMap, BTreeSet};

use jiff::civil::Date;

use crate::check::{Fault, Finding};
use crate::model::entries::records::Rule;
use crate::model::{
    Constraint, LimitId, MaterialId, NodeId, OptionId, PositionId, Project, RuleKind, Scope,
    Select, StepId, TypeId, TypeSet,
};

pub type Options = BTreeSet<OptionId>;

/// One type on one date.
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

impl<'a> World<'a> {
    fn covers(self, scope: &Scope) -> bool {
        scope
            .types
            .iter()
            .all(|types| types.contains(&self.product_type))
    }

    fn is_current(self, scope: &Scope) -> bool {
        (scope.valid_from.unwrap_or(Date::MIN)..scope.valid_until.unwrap_or(Date::MAX))
            .contains(&self.date)
    }

    fn in_force(self, scope: &Scope, vehicle: &Options) -> bool {
        let has = |code: Option<OptionId>| code.is_some_and(|code| vehicle.contains(&code));
        self.covers(scope)
            && self.date < scope.valid_until.unwrap_or(Date::MAX)
            && !has(scope.stop_code)
            && (self.is_current(scope) || has(scope.start_code))
    }

    /// Every set of options that has the type's own, valid or not.
    pub fn candidates(self) -> Vec<Options> {
        let (project, own) = (self.project, &self.project[self.product_type]);
        let all = project.options.ids();
        let subset = |bits: u32| {
            all.iter()
                .enumerate()
                .filter(|(n, _)| bits >> n & 1 == 1)
                .map(|(_, &id)| id)
                .collect()
        };
        let fits = |vehicle: &Options| {
            let mut tdos = project.types.iter().flat_map(|(_, other)| &other.options);
            tdos.all(|tdo| vehicle.contains(tdo) == own.options.contains(tdo))
                && project.variables.ids().iter().all(|&id| {
                    vehicle
                        .iter()
                        .filter(|&&option| {
                            project[option]
                                .value_of
                                .as_ref()
                                .is_some_and(|(own, _)| *own == id)
                        })
                        .count()
                        == 1
                })
                && !own.excludes.iter().any(|option| vehicle.contains(option))
        };
        (0..1 << all.len()).map(subset).filter(fits).collect()
    }

    /// The ids of the groups and rules that the vehicle breaks.
    pub fn broken(self, vehicle: &Options) -> Vec<&'a str> {
        let project = self.project;
        let fires =
            |rule: &Rule| self.in_force(&rule.scope, vehicle) && meets(vehicle, &rule.formula);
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

    pub fn vehicles(self) -> Vec<Options> {
        self.candidates()
            .into_iter()
            .filter(|vehicle| self.broken(vehicle).is_empty())
            .collect()
    }

    /// The part number in whose list the node stands.
    pub fn list_of(self, node: NodeId) -> Option<&'a str> {
        let top = std::iter::successors(Some(node), |&id| self.project[id].parent).last()?;
        self.project[top].part_of.as_deref()
    }

    /// The variants with this part number that are built into the vehicle.
    pub fn uses(self, vehicle: &Options, part: &str) -> Vec<MaterialId> {
        let all = self.project.materials.ids().iter().copied();
        all.filter(|&id| self.part(id) == Some(part) && self.builds_in(vehicle, id, usize::MAX))
            .collect()
    }

    /// Whether the vehicle has the assembly in whose list the node stands, if it stands in one.
    pub fn has_list_of(self, vehicle: &Options, node: NodeId) -> bool {
        self.list_of(node)
            .is_none_or(|part| !self.uses(vehicle, part).is_empty())
    }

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

    fn part(self, id: MaterialId) -> Option<&'a str> {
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

    /// The parts that the vehicle has in a child, where being rightly empty is the part `None`.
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

    fn assemblies(self, node: NodeId) -> Vec<NodeId> {
        let ancestors =
            std::iter::successors(self.project[node].parent, |&id| self.project[id].parent);
        ancestors
            .filter(|&id| !self.materials(PositionId::Node(id)).is_empty())
            .collect()
    }

    pub fn builds_in(self, vehicle: &Options, id: MaterialId, levels: usize) -> bool {
        let mut above = self
            .assemblies(self.project[id].node)
            .into_iter()
            .take(levels);
        self.selects(vehicle, id)
            && above.all(|node| self.has_variant(vehicle, PositionId::Node(node)))
    }

    /// [`Self::builds_in`] for a vehicle that is taken to have the assembly of the material's list.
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

    /// For a fault that one vehicle can show: whether this one does. For a fault that says that
    /// something is impossible: whether this vehicle does that very thing.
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

    fn faults(self, vehicles: &[Options]) -> Vec<Fault> {
        let project = self.project;
        let some = |fault| {
            vehicles
                .iter()
                .any(|vehicle| self.witnesses(vehicle, fault))
        };
        let shown = |fault| some(fault).then_some(fault);
        let never = |fault| (!some(fault)).then_some(fault);
        let applies = |scope| self.covers(scope) && self.is_current(scope);
        let mut faults: Vec<_> = project
            .options
            .ids()
            .iter()
            .filter_map(|&id| never(Fault::DeadOption(id)))
            .collect();
        faults.extend(
            project
                .limits
                .ids()
                .iter()
                .flat_map(|&id| {
                    [
                        shown(Fault::Limit(id)),
                        shown(Fault::LimitUndefined(id, None)),
                    ]
                })
                .flatten(),
        );
        let nodes = project.nodes.ids().iter().map(|&id| PositionId::Node(id));
        for position in nodes.chain(
            project
                .virtual_nodes
                .ids()
                .iter()
                .map(|&id| PositionId::Virtual(id)),
        ) {
            faults.extend(
                [
                    shown(Fault::Gap(position)),
                    never(Fault::DeadNode(position)),
                    shown(Fault::StepCoverage(position)),
                ]
                .into_iter()
                .flatten(),
            );
            let materials = if project.is_exclusive(position) {
                self.materials(position)
            } else {
                Vec::new()
            };
            let pairs = materials
                .iter()
                .flat_map(|&a| materials.iter().map(move |&b| [a, b]));
            let pairs = pairs.filter(|&[a, b]| a < b && self.part(a) != self.part(b));
            faults.extend(pairs.filter_map(|pair| shown(Fault::Overlap(position, pair))));
        }
        for (id, material) in project.materials.iter() {
            if !some(Fault::Unconstructible(id)) {
                faults.extend(applies(&material.scope).then_some(Fault::Unconstructible(id)));
            } else if !material.placeholder {
                faults.extend(never(Fault::Orphan(id)).or(never(Fault::Unreachable(id))));
                for (child, node) in project.nodes.iter() {
                    let is_child = self.assemblies(child).first() == Some(&material.node)
                        && !self.materials(PositionId::Node(child)).is_empty();
                    let with_variant = vehicles
                        .iter()
                        .filter(|vehicle| is_child && node.exclusive && self.selects(vehicle, id));
                    let contents: BTreeSet<_> = with_variant
                        .map(|vehicle| self.contents(vehicle, child))
                        .collect();
                    let ambiguous =
                        contents.len() > 1 || contents.iter().any(|parts| parts.len() != 1);
                    faults.extend(ambiguous.then_some(Fault::Ambiguous { variant: id, child }));
                }
            }
        }
        for (id, step) in project
            .steps
            .iter()
            .filter(|(_, step)| applies(&step.scope))
        {
            faults.extend(never(Fault::DeadStep(id)));
            faults.extend(shown(Fault::StepParts(id)).filter(|_| !step.materials.is_empty()));
        }
        faults
    }
}

/// Changes the findings where docs/findings.md makes an exception for parts lists.
fn apply_list_exceptions(
    project: &Project,
    date: Date,
    live: &TypeSet,
    found: &mut BTreeMap<Fault, TypeSet>,
) {
    let types_with = |holds: &dyn Fn(World, &Options) -> bool| -> TypeSet {
        let has_one = |&product_type: &TypeId| {
            let world = World {
                project,
                product_type,
                date,
            };
            world.vehicles().iter().any(|vehicle| holds(world, vehicle))
        };
        live.iter().filter(has_one).collect()
    };
    let any_world = World {
        project,
        product_type: project.product_types()[0],
        date,
    };
    let mut seen_lists = BTreeSet::new();
    for &node in project.nodes.ids() {
        let Some(part) = any_world.list_of(node) else {
            continue;
        };
        let is_used = project
            .materials
            .ids()
            .iter()
            .any(|&id| any_world.part(id) == Some(part));
        if project[node].parent.is_none() && seen_lists.insert(part) && !is_used && !live.is_empty()
        {
            found.insert(Fault::UnusedList(node), live.clone());
        }

        let with_list = types_with(&|world, vehicle| world.has_list_of(vehicle, node));
        let position = PositionId::Node(node);
        if found.remove(&Fault::DeadNode(position)).is_some() && !with_list.is_empty() {
            found.insert(Fault::DeadNode(position), with_list.clone());
        }

        for id in any_world.materials(position) {
            found.remove(&Fault::Unconstructible(id));
            let scope = &project[id].scope;
            if with_list.is_empty() || !any_world.is_current(scope) {
                continue;
            }
            let selected = types_with(&|world, vehicle| world.selects(vehicle, id));
            let types = match &scope.types {
                None if selected.is_empty() => with_list.clone(),
                None => continue,
                Some(own) => {
                    let own: TypeSet = own
                        .iter()
                        .copied()
                        .filter(|&id| live.contains(id))
                        .collect();
                    let shared = &own & &with_list;
                    if shared.is_empty() {
                        own
                    } else {
                        &shared - &selected
                    }
                }
            };
            let but_for_list =
                types_with(&|world, vehicle| world.selects_but_for_its_list(vehicle, id));
            let fault = if (&but_for_list & &types).is_empty() {
                Fault::Unconstructible(id)
            } else {
                Fault::Orphan(id)
            };
            for product_type in types.iter() {
                found.entry(fault).or_default().insert(product_type);
            }
        }
    }
}

pub fn findings(project: &Project, date: Date) -> Vec<Finding> {
    let mut found: BTreeMap<Fault, TypeSet> = BTreeMap::new();
    let mut live = TypeSet::default();
    for &product_type in project.product_types() {
        let world = World {
            project,
            product_type,
            date,
        };
        let faults = match world.vehicles().as_slice() {
            [] => vec![Fault::VoidType(product_type)],
            vehicles => {
                live.insert(product_type);
                world.faults(vehicles)
            }
        };
        faults
            .into_iter()
            .for_each(|fault| found.entry(fault).or_default().insert(product_type));
    }
    found.retain(|fault, types| match *fault {
        Fault::Unconstructible(id) => project[id].scope.types.is_some() || *types == live,
        Fault::DeadStep(id) => project[id].scope.types.is_some() || *types == live,
        Fault::DeadOption(_) | Fault::DeadNode(_) => *types == live,
        _ => true,
    });
    apply_list_exceptions(project, date, &live, &mut found);
    // Such a finding names the first variant that lacks a property where the limit is undefined.
    let lacking = |id: LimitId| {
        let worlds = project.product_types().iter().map(|&product_type| World {
            project,
            product_type,
            date,
        });
        let open: Vec<_> = worlds
            .flat_map(|world| {
                world
                    .vehicles()
                    .into_iter()
                    .map(move |vehicle| (world, vehicle))
            })
            .filter(|(world, vehicle)| world.judges(vehicle, id) == Some(None))
            .collect();
        let mut variants = project[id].values().flat_map(|(node, property)| {
            project
                .variants_of(PositionId::Node(node))
                .filter(move |&variant| project[variant].property(property).is_none())
        });
        variants.find(|&variant| {
            open.iter()
                .any(|(world, vehicle)| world.selects(vehicle, variant))
        })
    };
    let named = |fault| {
        if let Fault::LimitUndefined(id, _) = fault {
            Fault::LimitUndefined(id, lacking(id))
        } else {
            fault
        }
    };
    found
        .into_iter()
        .map(|(fault, types)| Finding {
            fault: named(fault),
            types,
        })
        .collect()
}
