//! Finds the families of options, however they are declared, and words formulas in their terms.

use crate::formula::{Bound, Formula, Junction};
use crate::model::entries::records::{Group, GroupId, OptionId, RuleKind, Scope, Select};
use crate::model::entries::schema::{EntryId, EntryKind};
use crate::model::problem::Problem;
use crate::model::project::Project;

/// What a vehicle has of a family: one of its options, or none.
pub type FamilyValue = Option<OptionId>;

/// Options of which no vehicle has two, in any type and on any date.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Family {
    /// The group, variable or rule that says so. A single option can also stand for a family.
    pub entry: EntryId,
    pub options: Vec<OptionId>,
    /// Whether every vehicle has one of them.
    pub is_mandatory: bool,
}

impl Family {
    pub fn of_option(id: OptionId) -> Self {
        Self {
            entry: id.into(),
            options: vec![id],
            is_mandatory: false,
        }
    }

    pub(in crate::model) fn of_group(id: GroupId, group: &Group) -> Self {
        Self {
            entry: id.into(),
            options: group.options.clone(),
            is_mandatory: group.select == Select::One,
        }
    }

    /// Returns its options, and then "none" if a vehicle may have none.
    pub fn values(&self) -> impl Iterator<Item = FamilyValue> + Clone {
        let none = (!self.is_mandatory).then_some(None);
        self.options.iter().copied().map(Some).chain(none)
    }

    pub fn value_count(&self) -> usize {
        self.options.len() + usize::from(!self.is_mandatory)
    }

    /// Returns the formula for "the vehicle has this value".
    pub fn has(&self, value: FamilyValue) -> Formula {
        match value {
            Some(option) => Formula::Atom(option.atom()),
            None => !Formula::any(self.options.iter().map(|id| Formula::Atom(id.atom()))),
        }
    }
}

impl Project {
    /// Returns what an option is called within its family: `1835` for `Disp=1835` in `Disp`, and
    /// otherwise its code.
    pub fn value_name(&self, family: &Family, option: OptionId) -> String {
        match (family.entry, &self[option].value_of) {
            (EntryId::Variable(_), Some((_, value))) => value.to_string(),
            _ => self.code(option).to_owned(),
        }
    }

    /// Finds the variable, group or option with this code, or else the rule that makes a family.
    pub fn family_named(&self, code: &str) -> Result<Family, Problem> {
        let of_rule = || self.family_of(self.entry_named(EntryKind::Rule, code)?);
        self.names
            .family(code)
            .or_else(|problem| of_rule().ok_or(problem))
    }

    /// Returns the family that the entry makes. A single option makes one of its own.
    pub fn family_of(&self, id: EntryId) -> Option<Family> {
        match id {
            EntryId::Option(id) => Some(Family::of_option(id)),
            _ => self
                .families()
                .into_iter()
                .find(|family| family.entry == id),
        }
    }

    /// Lists the groups, the variables, and the rules such as `exactly(1, A, B, C)`.
    pub fn families(&self) -> Vec<Family> {
        let groups = self
            .groups
            .iter()
            .map(|(id, group)| Family::of_group(id, group));
        let variables = self.variables.ids().iter();
        let variables = variables.map(|&id| self.names.family_of_variable(id));
        let rules = self.rules.iter().filter_map(|(id, rule)| {
            let Formula::Count(bound, 1, operands) = &rule.formula.as_ref()?.formula else {
                return None;
            };
            let is_general = rule.kind == RuleKind::Constraint && rule.scope == Scope::default();
            (is_general && *bound != Bound::AtLeast).then_some(Family {
                entry: id.into(),
                options: options_of(operands)?,
                is_mandatory: *bound == Bound::Exactly,
            })
        });
        groups.chain(variables).chain(rules).collect()
    }
}

fn options_of(formulas: &[Formula]) -> Option<Vec<OptionId>> {
    let option = |formula: &Formula| match *formula {
        Formula::Atom(atom) => Some(OptionId::of(atom)),
        _ => None,
    };
    formulas.iter().map(option).collect()
}

/// Returns a formula that means the same for vehicles that obey the families, and names what they
/// have where that is shorter than what they lack: `B900` for `!B400 & !B500 & !B750`.
pub fn in_family_terms(families: &[Family], formula: &Formula) -> Formula {
    if families.is_empty() {
        return formula.clone();
    }
    let conditions = Junction::And.split(formula).iter();
    let mut conditions: Vec<Formula> = conditions
        .map(|condition| match lacked(condition) {
            Some(_) => condition.clone(),
            None => condition.rebuild(|operand| in_family_terms(families, operand)),
        })
        .collect();
    for family in families {
        let all_lacked = conditions.iter().filter_map(lacked).flatten();
        let lacked_here: Vec<_> = all_lacked
            .filter(|id| family.options.contains(id))
            .collect();
        if lacked_here.is_empty() {
            continue;
        }
        let others = family.options.iter().filter(|id| !lacked_here.contains(id));
        let others: Vec<_> = others.map(|id| Formula::Atom(id.atom())).collect();
        let mut replacement = if others.iter().any(|other| conditions.contains(other)) {
            None
        } else if family.is_mandatory && (1..lacked_here.len()).contains(&others.len()) {
            Some(Formula::any(others))
        } else {
            continue;
        };
        for condition in &mut conditions {
            if let Some(mut options) = lacked(condition)
                && options.iter().any(|id| lacked_here.contains(id))
            {
                options.retain(|id| !lacked_here.contains(id));
                let rest = !Formula::any(options.iter().map(|id| Formula::Atom(id.atom())));
                *condition = Formula::all(replacement.take().into_iter().chain([rest]));
            }
        }
        conditions = Junction::And.split(&Formula::all(conditions)).to_vec();
    }
    Formula::all(conditions)
}

/// Returns the options that a formula such as `!A` or `!(A | B)` denies.
fn lacked(formula: &Formula) -> Option<Vec<OptionId>> {
    match formula {
        Formula::Not(inner) => options_of(Junction::Or.split(inner)),
        _ => None,
    }
}
