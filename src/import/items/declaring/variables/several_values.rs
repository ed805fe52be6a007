//! Finds the variables of which a formula asks two different values at once, as
//! `EXTRA = 'ABS' AND EXTRA = 'ESP'` does. That is either a slip, or a characteristic that can have
//! several values.

use rustc_hash::{FxHashMap, FxHashSet};

use super::spelling::{name_key, value_key};
use crate::formula::{Formula, Notation, Outline, Quoting, Usage, WrittenValue, parse_number};

/// For each variable, the values of which it must have one.
type Demands = FxHashMap<String, FxHashSet<String>>;

/// Returns the names of those variables, as [`name_key`] spells them.
pub fn needed_by(outline: &Outline, notation: Notation) -> FxHashSet<String> {
    let mut search = Search {
        outline,
        notation,
        found: FxHashSet::default(),
    };
    let tests = outline
        .leaves
        .iter()
        .filter(|leaf| matches!(leaf.usage, Usage::Equal(_)));
    if tests.count() > 1
        && let Some(shape) = &outline.shape
    {
        search.demands(shape);
    }
    search.found
}

struct Search<'a> {
    outline: &'a Outline,
    notation: Notation,
    found: FxHashSet<String>,
}

impl Search<'_> {
    /// Returns what the formula demands, and records each "and" in it that no single value meets.
    fn demands(&mut self, formula: &Formula) -> Demands {
        let mut operands = Vec::new();
        for operand in formula.operands() {
            operands.push(self.demands(operand));
        }
        let mut operands = operands.into_iter();
        let mut all = operands.next().unwrap_or_default();
        match formula {
            Formula::Atom(atom) => all.extend(self.demand_of_leaf(atom.index())),
            Formula::And(_) => {
                for (name, values) in operands.flatten() {
                    let common = all.entry(name.clone()).or_insert_with(|| values.clone());
                    common.retain(|value| values.contains(value));
                    if common.is_empty() {
                        self.found.insert(name);
                    }
                }
            }
            Formula::Or(_) => {
                for mut other in operands {
                    all.retain(|name, values| {
                        other.remove(name).map(|more| values.extend(more)).is_some()
                    });
                }
            }
            _ => all.clear(),
        }
        all
    }

    fn demand_of_leaf(&self, index: usize) -> Option<(String, FxHashSet<String>)> {
        let leaf = self.outline.leaves.get(index)?;
        let Usage::Equal(values) = &leaf.usage else {
            return None;
        };
        let may_be_variable = |value: &WrittenValue| {
            self.notation.compares_variables()
                && value.quoting != Quoting::Single
                && parse_number(&value.text).is_none()
        };
        if values.iter().any(may_be_variable) {
            return None;
        }
        let values = values.iter().map(|value| value_key(value, self.notation));
        Some((name_key(&leaf.name, self.notation), values.collect()))
    }
}
