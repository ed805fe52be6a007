//! Encodes what makes a vehicle valid as gates: the groups, the rules, and the options of its type.
//!
//! A type-determining option (TDO) is one that some product type lists. A vehicle has exactly the
//! TDOs of its own type.

use jiff::civil::Date;
use rustc_hash::FxHashMap;

use crate::formula::{Bound, Formula};
use crate::model::{
    EntryId, GroupId, OptionId, Project, RuleId, RuleKind, Scope, Select, TypeId, TypeSet,
};
use crate::sat::{Circuit, Gate, Inputs};

/// One condition that every valid vehicle meets. It is the unit that an explanation blames.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ValidityRule {
    /// A vehicle has exactly one of the group's options, or at most one.
    Group(GroupId),
    /// A constraint, which must hold, or a supplementing rule, which demands its option wherever
    /// its formula holds.
    Rule(RuleId),
    /// All constructibility rules of one option. A vehicle may have the option only if one of them
    /// holds, so they make one condition together.
    Constructibility(OptionId, Vec<RuleId>),
}

impl ValidityRule {
    /// Lists the project's groups and then its rules, in file order.
    pub fn all(project: &Project) -> Vec<Self> {
        let mut validity_rules: Vec<_> = project
            .groups
            .ids()
            .iter()
            .map(|&id| Self::Group(id))
            .collect();
        let mut index_of_option = FxHashMap::default();
        for (id, rule) in project.rules.iter() {
            let (RuleKind::Constructibility, Some(option)) = (rule.kind, rule.option) else {
                validity_rules.push(Self::Rule(id));
                continue;
            };
            let index = *index_of_option
                .entry(option)
                .or_insert(validity_rules.len());
            match validity_rules.get_mut(index) {
                Some(Self::Constructibility(_, rules)) => rules.push(id),
                _ => validity_rules.push(Self::Constructibility(option, vec![id])),
            }
        }
        validity_rules
    }

    /// Returns the group or the rules that it comes from.
    pub fn entries(&self) -> Vec<EntryId> {
        match self {
            Self::Group(id) => vec![(*id).into()],
            Self::Rule(id) => vec![(*id).into()],
            Self::Constructibility(_, rules) => rules.iter().map(|&id| id.into()).collect(),
        }
    }

    /// Returns whether it names an option for which `is_wanted` holds.
    pub fn names(&self, project: &Project, is_wanted: &impl Fn(OptionId) -> bool) -> bool {
        let rule = |&id: &RuleId| {
            project[id].option.is_some_and(is_wanted) || project.depends_on(id.into(), is_wanted)
        };
        match self {
            Self::Group(id) => project[*id].options.iter().copied().any(is_wanted),
            Self::Rule(id) => rule(id),
            Self::Constructibility(_, rules) => rules.iter().any(rule),
        }
    }

    /// Returns the gate for "the vehicle obeys it on this date".
    pub fn gate(&self, project: &Project, date: Date, circuit: &mut Circuit) -> Gate {
        self.gate_with(project, date, &FxHashMap::default(), circuit)
    }

    /// Like [`Self::gate`], but with the `supposed` formulas in place of those rules' own.
    pub fn gate_with(
        &self,
        project: &Project,
        date: Date,
        supposed: &FxHashMap<EntryId, Formula>,
        circuit: &mut Circuit,
    ) -> Gate {
        let in_force_and_formula = |circuit: &mut Circuit, id: RuleId| {
            let rule = &project[id];
            let formula = supposed.get(&id.into()).unwrap_or(rule.condition());
            [
                in_force(&rule.scope, date, circuit),
                circuit.formula(formula),
            ]
        };
        match self {
            Self::Group(id) => {
                let group = &project[*id];
                let bound = if group.select == Select::One {
                    Bound::Exactly
                } else {
                    Bound::AtMost
                };
                let options: Vec<_> = group.options.iter().map(|&id| has(id, circuit)).collect();
                circuit.count(bound, 1, &options)
            }
            Self::Rule(id) => match (in_force_and_formula(circuit, *id), project[*id].option) {
                ([in_force, formula], None) => circuit.implies(in_force, formula),
                ([in_force, formula], Some(added)) => {
                    circuit.any([!in_force, !formula, has(added, circuit)])
                }
            },
            Self::Constructibility(option, rules) => {
                let mut ways = vec![!has(*option, circuit)];
                for &id in rules {
                    let both = in_force_and_formula(circuit, id);
                    ways.push(circuit.all(both));
                }
                circuit.any(ways)
            }
        }
    }
}

/// Returns the gate for "the vehicle has the option".
pub fn has(option: OptionId, circuit: &Circuit) -> Gate {
    circuit.inputs().option(option.atom())
}

/// Returns the gate for "an entry with this scope applies to the vehicle on this date", by its
/// types, its dates and its control codes.
pub fn in_force(scope: &Scope, date: Date, circuit: &mut Circuit) -> Gate {
    let covered = match &scope.types {
        Some(types) => circuit.of_types(&types.iter().copied().collect()),
        None => Gate::TRUE,
    };
    let on_time = circuit.formula(&scope.in_force(date));
    circuit.all([covered, on_time])
}

/// Returns the options that a type settles by itself, each with whether its vehicles have it. They
/// have exactly the type's TDOs, and none of the options that it excludes.
pub fn type_options(project: &Project, tdos: &[OptionId], id: TypeId) -> Vec<(OptionId, bool)> {
    let product_type = &project[id];
    let determined = tdos
        .iter()
        .map(|&tdo| (tdo, product_type.options.contains(&tdo)));
    determined
        .chain(product_type.excludes.iter().map(|&option| (option, false)))
        .collect()
}

/// Returns inputs in which the type, and the options that it settles by itself, read as constants.
pub fn inputs_of_type(project: &Project, id: TypeId) -> Inputs {
    let (plain, mut inputs) = (Inputs::of(project), Inputs::of(project));
    for &other in project.product_types() {
        inputs.fix(plain.of_type(other).with_value(other == id));
    }
    for (option, has) in type_options(project, &project.tdos(), id) {
        inputs.fix(plain.option(option.atom()).with_value(has));
    }
    inputs
}

/// Returns the gate for "the vehicle has exactly one value of each variable". Explanations take
/// this for granted, as they do the options of a type.
pub fn one_value_each(project: &Project, circuit: &mut Circuit) -> Gate {
    let exactly_one = |&id| {
        let values: Vec<_> = project
            .values_of(id)
            .map(|value| has(value, circuit))
            .collect();
        circuit.count(Bound::Exactly, 1, &values)
    };
    let all: Vec<_> = project.variables.ids().iter().map(exactly_one).collect();
    circuit.all(all)
}

/// Returns the gates that hold without any rule: a vehicle is of exactly one of the types, has that
/// type's options, and has one value of each variable.
pub fn type_rules(project: &Project, types: &TypeSet, circuit: &mut Circuit) -> Vec<Gate> {
    let tdos = project.tdos();
    let selectors: Vec<_> = types
        .iter()
        .map(|id| circuit.inputs().of_type(id))
        .collect();
    let mut validity_rules = vec![
        circuit.count(Bound::Exactly, 1, &selectors),
        one_value_each(project, circuit),
    ];
    for (id, selector) in types.iter().zip(selectors) {
        let options = type_options(project, &tdos, id).into_iter();
        let options: Vec<_> = options
            .map(|(option, value)| has(option, circuit).with_value(value))
            .collect();
        let options = circuit.all(options);
        validity_rules.push(circuit.implies(selector, options));
    }
    validity_rules
}
