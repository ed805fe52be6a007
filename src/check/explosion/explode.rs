//! From an order to its parts list: completion, the constructibility check and the explosion. All
//! that is plain evaluation; only mending an invalid order takes a solver.

use jiff::civil::Date;

use super::parts::Parts;
use crate::check::findings::finding::Fault;
use crate::check::rules::validity_rule::{ValidityRule, type_options};
use crate::formula::Atom;
use crate::model::{
    Constraint, EntryId, MaterialId, NodeId, OptionId, Project, RuleId, RuleKind, Scope, Select,
    TypeId, VariableId, formula_or_true,
};

/// For the orders of one type on one date.
pub struct Exploder<'a> {
    project: &'a Project,
    product_type: TypeId,
    date: Date,
    own: Vec<(OptionId, bool)>,
    validity_rules: Vec<ValidityRule>,
    supplements: Vec<(RuleId, OptionId)>,
    /// In preorder: each node's assembly, and its variants that can be in force.
    nodes: Vec<(NodeId, Option<NodeId>, Vec<MaterialId>)>,
    /// Set if only the top product with this part number is built.
    product: Option<&'a str>,
}

#[derive(Clone, Debug)]
pub struct Explosion {
    pub product_type: TypeId,
    /// Of the completed order, in file order.
    pub options: Vec<OptionId>,
    /// What supplementing rules have added.
    pub added: Vec<(RuleId, OptionId)>,
    /// None, if the order is valid.
    pub violations: Vec<Violation>,
    pub parts: Parts,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Violation {
    /// The type does not offer the option.
    Type(OptionId),
    /// The order has none of its values, or several.
    Variable(VariableId),
    ValidityRule(ValidityRule),
}

impl<'a> Exploder<'a> {
    pub fn new(project: &'a Project, product_type: TypeId, date: Date) -> Self {
        let may_apply = |scope: &Scope| scope.covers(product_type) && !scope.is_expired(date);
        let supplementing = project
            .rules
            .iter()
            .filter(|(_, rule)| rule.kind == RuleKind::Supplementing);
        let node = |&id: &NodeId| {
            let variants = project
                .variants_of(crate::model::PositionId::Node(id))
                .filter(|&id| may_apply(&project[id].scope));
            (id, project.structure().assembly(id), variants.collect())
        };
        Self {
            project,
            product_type,
            date,
            own: type_options(project, &project.tdos(), product_type),
            validity_rules: ValidityRule::all(project),
            supplements: supplementing
                .filter_map(|(id, rule)| Some((id, rule.option?)))
                .collect(),
            nodes: project.structure().preorder().iter().map(node).collect(),
            product: None,
        }
    }

    /// Builds only one of the project's top products, if a part number is given.
    pub fn for_product(self, product: Option<&'a str>) -> Self {
        Self { product, ..self }
    }

    /// Whether the material belongs to what is built. One in a list or below an assembly does if they do.
    fn is_wanted(&self, id: MaterialId) -> bool {
        let project = self.project;
        self.product.is_none_or(|product| {
            project[id].part_number() == Some(product)
                || project.list_of(id).is_some()
                || project.structure().assembly(project[id].node).is_some()
        })
    }

    fn in_force(&self, scope: &Scope, has: &[bool]) -> bool {
        scope.covers(self.product_type)
            && scope.in_force(self.date).holds(&|atom| has[atom.index()])
    }

    fn applies(&self, scope: &Scope, when: &Option<Constraint>, has: &[bool]) -> bool {
        formula_or_true(when).holds(&|atom: Atom| has[atom.index()]) && self.in_force(scope, has)
    }

    fn fires(&self, id: RuleId, has: &[bool]) -> bool {
        self.applies(&self.project[id].scope, &self.project[id].formula, has)
    }

    pub fn explode(&self, ordered: &[OptionId]) -> Explosion {
        let project = self.project;
        let mut has = vec![false; project.options.slots()];
        ordered
            .iter()
            .chain(&project[self.product_type].options)
            .for_each(|option| has[option.slot()] = true);
        let added = self.supplement(&mut has);
        let options = project
            .options
            .ids()
            .iter()
            .copied()
            .filter(|option| has[option.slot()])
            .collect();
        Explosion {
            product_type: self.product_type,
            options,
            added,
            violations: self.violations(&has),
            parts: self.parts(&has),
        }
    }

    /// Every use of a parts list comes before that list, so the number of its assembly is known in time.
    fn parts(&self, has: &[bool]) -> Parts {
        let (project, lists) = (self.project, self.project.lists());
        let mut parts = Parts {
            materials: Vec::new(),
            assemblies: vec![None; lists.len()],
        };
        let mut is_there = vec![false; project.nodes.slots()];
        for (node, assembly, variants) in &self.nodes {
            let is_assembled = match assembly {
                Some(assembly) => is_there[assembly.slot()],
                None => lists
                    .owner(*node)
                    .is_none_or(|list| parts.has_assembly(list)),
            };
            if !is_assembled {
                continue;
            }
            for &id in variants {
                if !self.applies(&project[id].scope, &project[id].when, has) || !self.is_wanted(id)
                {
                    continue;
                }
                parts.materials.push(id);
                is_there[node.slot()] = true;
                if let Some(list) = lists.carried_by(id) {
                    let amount = parts.amount(project, id);
                    *parts.assemblies[list.index()].get_or_insert_default() += amount;
                }
            }
        }
        parts
    }

    /// Applies the supplementing rules in file order until nothing changes.
    fn supplement(&self, has: &mut [bool]) -> Vec<(RuleId, OptionId)> {
        let mut added = Vec::new();
        loop {
            let before = added.len();
            for &(rule, option) in &self.supplements {
                if !has[option.slot()] && self.fires(rule, has) {
                    has[option.slot()] = true;
                    added.push((rule, option));
                }
            }
            if added.len() == before {
                return added;
            }
        }
    }

    /// The gaps of this one vehicle, and an overlap for each position in which it has any.
    pub fn faults(&self, order: &Explosion) -> Vec<Fault> {
        let project = self.project;
        let mut has = vec![false; project.options.slots()];
        order
            .options
            .iter()
            .for_each(|option| has[option.slot()] = true);
        let holds_for = |id: EntryId| {
            project
                .list_of(id)
                .is_none_or(|list| order.parts.has_assembly(list))
        };
        let fault = |position| {
            let is_selected = |&id: &MaterialId| {
                holds_for(id.into()) && self.applies(&project[id].scope, &project[id].when, &has)
            };
            let mut selected = project
                .materials_of(position)
                .iter()
                .copied()
                .filter(is_selected);
            let Some(first) = selected.next() else {
                let is_needed = project
                    .complete_when(position)?
                    .formula
                    .holds(&|atom| has[atom.index()]);
                return (is_needed && holds_for(position.into())).then_some(Fault::Gap(position));
            };
            let other =
                selected.find(|&id| project[id].part_number() != project[first].part_number())?;
            project.is_exclusive(position).then_some(Fault::Overlap(
                position,
                [first.min(other), first.max(other)],
            ))
        };
        project.positions().filter_map(fault).collect()
    }

    fn violations(&self, has: &[bool]) -> Vec<Violation> {
        let project = self.project;
        let count = |options: &mut dyn Iterator<Item = OptionId>| {
            options.filter(|option| has[option.slot()]).count()
        };
        let holds = |validity_rule: &ValidityRule| match validity_rule {
            ValidityRule::Group(id) => matches!(
                (
                    count(&mut project[*id].options.iter().copied()),
                    project[*id].select
                ),
                (1, _) | (0, Select::AtMostOne)
            ),
            ValidityRule::Rule(id) => match project[*id].option {
                Some(option) => has[option.slot()] || !self.fires(*id, has),
                None => self.fires(*id, has) || !self.in_force(&project[*id].scope, has),
            },
            ValidityRule::Constructibility(option, rules) => {
                !has[option.slot()] || rules.iter().any(|&id| self.fires(id, has))
            }
        };
        let foreign = self
            .own
            .iter()
            .filter(|&&(option, wanted)| has[option.slot()] != wanted)
            .map(|&(option, _)| Violation::Type(option));
        let unclear = project
            .variables
            .ids()
            .iter()
            .filter(|&&id| count(&mut project.values_of(id)) != 1)
            .map(|&id| Violation::Variable(id));
        foreign
            .chain(unclear)
            .chain(
                self.validity_rules
                    .iter()
                    .filter(|validity_rule| !holds(validity_rule))
                    .cloned()
                    .map(Violation::ValidityRule),
            )
            .collect()
    }
}
