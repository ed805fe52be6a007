//! Turns an order, which is a type and some options, into its parts. The `explode` command and the
//! workbench's view of one vehicle use it. No solver is needed for any of the three steps:
//!
//! 1. Complete the order with the options of its type and those that supplementing rules add.
//! 2. Check the completed order against the validity rules.
//! 3. Walk down the assembly tree, and collect the variants that are built in.

use jiff::civil::Date;

use super::parts::Parts;
use crate::check::kinds::Fault;
use crate::check::rules::validity_rule::{ValidityRule, type_options};
use crate::formula::Formula;
use crate::model::{
    EntryId, MaterialId, NodeId, OptionId, Order, PositionId, Project, RuleId, RuleKind, Scope,
    Select, TypeId, VariableId, formula_or_true,
};

/// Explodes orders of one type on one date. It prepares once what all those orders share.
pub struct Exploder<'a> {
    project: &'a Project,
    product_type: TypeId,
    date: Date,
    /// These are the options that the type settles, each with whether its vehicles have it.
    type_options: Vec<(OptionId, bool)>,
    validity_rules: Vec<ValidityRule>,
    /// These are the supplementing rules in file order, each with the option that it adds.
    supplements: Vec<(RuleId, OptionId)>,
    /// A node comes after its assembly, and a parts list after all its uses.
    nodes: Vec<PreparedNode>,
    /// This is set if only the top product with this part number is built.
    product: Option<&'a str>,
}

struct PreparedNode {
    id: NodeId,
    /// This is the nearest ancestor that has materials.
    assembly: Option<NodeId>,
    /// These are the variants that can be in force for the type on the date.
    variants: Vec<MaterialId>,
}

/// The result for one order. It has parts even if the order is not valid.
#[derive(Clone, Debug)]
pub struct Explosion {
    pub product_type: TypeId,
    /// These are the options of the completed order, in file order.
    pub options: Vec<OptionId>,
    /// These are the options that supplementing rules have added, each with its rule.
    pub added: Vec<(RuleId, OptionId)>,
    /// This is empty if the order is valid.
    pub violations: Vec<Violation>,
    pub parts: Parts,
}

impl Explosion {
    pub fn is_valid(&self) -> bool {
        self.violations.is_empty()
    }
}

/// A reason why an order is not a valid vehicle.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Violation {
    /// The type does not offer the option.
    Type(OptionId),
    /// The order refuses the option, and gets it all the same.
    Refused(OptionId),
    /// The order has none of the variable's values, or several.
    Variable(VariableId),
    ValidityRule(ValidityRule),
}

/// The options of one order, as a flag for each option's slot.
struct OptionFlags(Vec<bool>);

impl OptionFlags {
    fn new(project: &Project) -> Self {
        Self(vec![false; project.options.slots()])
    }

    fn add_all(&mut self, options: &[OptionId]) {
        for option in options {
            self.0[option.slot()] = true;
        }
    }

    fn has(&self, option: OptionId) -> bool {
        self.0[option.slot()]
    }

    fn count_among(&self, options: impl Iterator<Item = OptionId>) -> usize {
        options.filter(|&option| self.has(option)).count()
    }

    fn meets(&self, formula: &Formula) -> bool {
        formula.holds(&|atom| self.0[atom.index()])
    }
}

impl<'a> Exploder<'a> {
    pub fn new(project: &'a Project, product_type: TypeId, date: Date) -> Self {
        let may_apply = |scope: &Scope| scope.covers(product_type) && !scope.is_expired(date);
        let prepare = |&id: &NodeId| PreparedNode {
            id,
            assembly: project.structure().assembly(id),
            variants: project
                .variants_of(PositionId::Node(id))
                .filter(|&variant| may_apply(&project[variant].scope))
                .collect(),
        };
        let supplements = project
            .rules
            .iter()
            .filter(|(_, rule)| rule.kind == RuleKind::Supplementing)
            .filter_map(|(id, rule)| Some((id, rule.option?)));
        Self {
            project,
            product_type,
            date,
            type_options: type_options(project, &project.tdos(), product_type),
            validity_rules: ValidityRule::all(project),
            supplements: supplements.collect(),
            nodes: project.structure().preorder().iter().map(prepare).collect(),
            product: None,
        }
    }

    /// Builds only one of the project's top products, if a part number is given.
    pub fn for_product(self, product: Option<&'a str>) -> Self {
        Self { product, ..self }
    }

    /// Completes, checks and explodes the order that has these options.
    pub fn explode(&self, ordered: &[OptionId]) -> Explosion {
        let project = self.project;
        let mut order = OptionFlags::new(project);
        order.add_all(ordered);
        order.add_all(&project[self.product_type].options);
        let added = self.supplement(&mut order);
        let options = project.options.ids().iter().copied();
        Explosion {
            product_type: self.product_type,
            options: options.filter(|&option| order.has(option)).collect(),
            added,
            violations: self.violations(&order),
            parts: self.parts(&order),
        }
    }

    /// Explodes an order, which is not valid either if it ends up with an option that it refuses.
    pub fn explode_order(&self, order: &Order) -> Explosion {
        let mut explosion = self.explode(&order.options);
        let refused = order
            .refused
            .iter()
            .filter(|id| explosion.options.contains(id));
        explosion
            .violations
            .extend(refused.map(|&id| Violation::Refused(id)));
        explosion
    }

    /// Applies the supplementing rules in file order until nothing changes, and returns what they
    /// have added.
    fn supplement(&self, order: &mut OptionFlags) -> Vec<(RuleId, OptionId)> {
        let mut added = Vec::new();
        loop {
            let count_before = added.len();
            for &(rule, option) in &self.supplements {
                if !order.has(option) && self.rule_applies(rule, order) {
                    order.add_all(&[option]);
                    added.push((rule, option));
                }
            }
            if added.len() == count_before {
                return added;
            }
        }
    }

    fn violations(&self, order: &OptionFlags) -> Vec<Violation> {
        let mut violations = Vec::new();
        for &(option, wanted) in &self.type_options {
            if order.has(option) != wanted {
                violations.push(Violation::Type(option));
            }
        }
        for &id in self.project.variables.ids() {
            if order.count_among(self.project.values_of(id)) != 1 {
                violations.push(Violation::Variable(id));
            }
        }
        for validity_rule in &self.validity_rules {
            if !self.is_obeyed(validity_rule, order) {
                violations.push(Violation::ValidityRule(validity_rule.clone()));
            }
        }
        violations
    }

    fn is_obeyed(&self, validity_rule: &ValidityRule, order: &OptionFlags) -> bool {
        match validity_rule {
            ValidityRule::Group(id) => {
                let group = &self.project[*id];
                let count = order.count_among(group.options.iter().copied());
                count == 1 || (count == 0 && group.select == Select::AtMostOne)
            }
            ValidityRule::Rule(id) => {
                let rule = &self.project[*id];
                match rule.option {
                    // A supplementing rule demands its option wherever it applies.
                    Some(option) => order.has(option) || !self.rule_applies(*id, order),
                    None => self.rule_applies(*id, order) || !self.in_force(&rule.scope, order),
                }
            }
            ValidityRule::Constructibility(option, rules) => {
                !order.has(*option) || rules.iter().any(|&id| self.rule_applies(id, order))
            }
        }
    }

    /// Collects the variants that are built in. Every use of a parts list comes before that list,
    /// so the number of its assemblies is known by the time that its contents are reached.
    fn parts(&self, order: &OptionFlags) -> Parts {
        let project = self.project;
        let lists = project.lists();
        let mut parts = Parts {
            materials: Vec::new(),
            assemblies: vec![None; lists.len()],
        };
        let mut has_variant = vec![false; project.nodes.slots()];
        for node in &self.nodes {
            let has_assembly = match node.assembly {
                Some(assembly) => has_variant[assembly.slot()],
                None => lists
                    .owner(node.id)
                    .is_none_or(|list| parts.has_assembly(list)),
            };
            if !has_assembly {
                continue;
            }
            for &id in &node.variants {
                if !self.material_applies(id, order) || !self.belongs_to_product(id) {
                    continue;
                }
                parts.materials.push(id);
                has_variant[node.id.slot()] = true;
                if let Some(list) = lists.carried_by(id) {
                    let amount = parts.amount(project, id);
                    *parts.assemblies[list.index()].get_or_insert_default() += amount;
                }
            }
        }
        parts
    }

    /// Returns false for a top product other than the one that is built. A material in a parts list
    /// or below an assembly passes, since it is only reached if what is above it is built in.
    fn belongs_to_product(&self, id: MaterialId) -> bool {
        let project = self.project;
        self.product.is_none_or(|product| {
            project[id].part_number() == Some(product)
                || project.list_of(id).is_some()
                || project.structure().assembly(project[id].node).is_some()
        })
    }

    /// Returns the gaps of this one vehicle, and one overlap for each position at which it has any.
    pub fn faults(&self, explosion: &Explosion) -> Vec<Fault> {
        let mut order = OptionFlags::new(self.project);
        order.add_all(&explosion.options);
        self.project
            .positions()
            .filter_map(|position| self.fault_at(position, &order, &explosion.parts))
            .collect()
    }

    fn fault_at(&self, position: PositionId, order: &OptionFlags, parts: &Parts) -> Option<Fault> {
        let project = self.project;
        let has_list_of = |id: EntryId| {
            project
                .list_of(id)
                .is_none_or(|list| parts.has_assembly(list))
        };
        let materials = project.materials_of(position).iter().copied();
        let mut selected =
            materials.filter(|&id| has_list_of(id.into()) && self.material_applies(id, order));
        let Some(first) = selected.next() else {
            let is_needed = order.meets(&project.complete_when(position)?.formula);
            return (is_needed && has_list_of(position.into())).then_some(Fault::Gap(position));
        };
        let other =
            selected.find(|&id| project[id].part_number() != project[first].part_number())?;
        let overlap = Fault::Overlap(position, [first.min(other), first.max(other)]);
        project.is_exclusive(position).then_some(overlap)
    }

    fn material_applies(&self, id: MaterialId, order: &OptionFlags) -> bool {
        let material = &self.project[id];
        self.applies(&material.scope, formula_or_true(&material.when), order)
    }

    fn rule_applies(&self, id: RuleId, order: &OptionFlags) -> bool {
        self.applies(&self.project[id].scope, self.project[id].condition(), order)
    }

    /// Returns whether an entry is in force for the order, and the order meets its formula.
    fn applies(&self, scope: &Scope, when: &Formula, order: &OptionFlags) -> bool {
        order.meets(when) && self.in_force(scope, order)
    }

    fn in_force(&self, scope: &Scope, order: &OptionFlags) -> bool {
        scope.covers(self.product_type) && order.meets(&scope.in_force(self.date))
    }
}
