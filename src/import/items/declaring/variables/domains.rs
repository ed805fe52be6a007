//! Works out the values of the variables that no source declares.
//!
//! Variables that are compared with each other, as in `COLOR = ROOF`, are *linked*. They need the
//! same values, so that they can be equal. They also need one unnamed value each, so that they can
//! differ while none has a named one.

use std::collections::BTreeSet;

use rust_decimal::Decimal;
use rustc_hash::{FxHashMap, FxHashSet};

use super::regions::representatives;
use super::spelling::{name_key, value_key};
use crate::formula::{Notation, Quoting, Scalar, WrittenValue, parse_number, values_with_ranges};
use crate::import::builder::{ImportBuilder, free_id};
use crate::import::items::declaring::used_name::UsedName;
use crate::model::{EntryKind, Key, Value};

/// The value that stands for all the values that no formula names. Without it, a gap for those
/// would go unseen.
pub const OTHER_VALUE: &str = "other";

/// The most variables that may be linked. Each further one adds values to all the others.
const MAX_LINKED: usize = 20;

/// What is known of all variables. Each is named as [`name_key`] spells it.
pub struct Domains<'a> {
    notation: Notation,
    uses: FxHashMap<&'a str, &'a UsedName>,
    declared: FxHashMap<String, Vec<Scalar>>,
    /// The variables that each one is compared with, in either direction.
    links: FxHashMap<String, BTreeSet<String>>,
}

impl<'a> Domains<'a> {
    pub fn new(
        undeclared: &[&'a UsedName],
        declared: &'a [UsedName],
        builder: &ImportBuilder,
    ) -> Self {
        let notation = builder.notation;
        let all = || undeclared.iter().copied().chain(declared);
        let mut domains = Self {
            notation,
            uses: all().map(|each| (each.name.as_str(), each)).collect(),
            declared: FxHashMap::default(),
            links: FxHashMap::default(),
        };
        for item in builder.items_of(EntryKind::Variable) {
            if let Some(Value::Scalars(values)) = item.get(Key::Values) {
                domains
                    .declared
                    .insert(name_key(item.id(), notation), values.clone());
            }
        }
        for variable in all() {
            for value in variable.values() {
                if domains.is_read_as_variable(value) {
                    let (name, other) = (variable.name.clone(), name_key(&value.text, notation));
                    domains
                        .links
                        .entry(name.clone())
                        .or_default()
                        .insert(other.clone());
                    domains.links.entry(other).or_default().insert(name);
                }
            }
        }
        domains
    }

    /// Tells whether the other side of a comparison has the name of a variable, and no quotes that
    /// make it a value.
    pub fn is_named_like_variable(&self, value: &WrittenValue) -> bool {
        let name = name_key(&value.text, self.notation);
        value.quoting != Quoting::Single
            && (self.uses.contains_key(name.as_str()) || self.declared.contains_key(&name))
    }

    fn is_read_as_variable(&self, value: &WrittenValue) -> bool {
        self.notation.compares_variables() && self.is_named_like_variable(value)
    }

    pub fn is_linked(&self, variable: &UsedName) -> bool {
        self.links.contains_key(&variable.name)
    }

    /// Returns the variable and all that are linked to it, however indirectly, in sorted order. The
    /// search stops soon after it has found more than [`MAX_LINKED`].
    fn linked<'s>(&'s self, variable: &'s UsedName) -> BTreeSet<&'s str> {
        let mut found = BTreeSet::from([variable.name.as_str()]);
        let mut open = vec![variable.name.as_str()];
        while let Some(name) = open.pop().filter(|_| found.len() <= MAX_LINKED) {
            let others = self
                .links
                .get(name)
                .into_iter()
                .flatten()
                .take(MAX_LINKED + 1);
            open.extend(
                others
                    .map(String::as_str)
                    .filter(|other| found.insert(other)),
            );
        }
        found
    }

    /// Tells whether the variable, or one that is linked to it, is compared by size.
    pub fn is_compared_by_size(&self, variable: &UsedName) -> bool {
        let linked = self.linked(variable);
        linked
            .iter()
            .filter_map(|name| self.uses.get(name))
            .any(|each| each.is_compared_by_size())
    }

    /// Returns the values for an undeclared variable. It returns `None` if too many variables are
    /// linked, or if a text is compared by size.
    pub fn values(&self, variable: &UsedName) -> Option<Vec<Scalar>> {
        let linked = self.linked(variable);
        if linked.len() > MAX_LINKED {
            return None;
        }
        let named = self.named_values(&linked);
        let mut values: Vec<Scalar> = if self.is_compared_by_size(variable) {
            let numbers: BTreeSet<_> = named
                .iter()
                .map(|text| parse_number(text))
                .collect::<Option<_>>()?;
            if self.is_linked(variable) {
                representatives(&numbers, linked.len())?
                    .into_iter()
                    .map(Scalar::Number)
                    .collect()
            } else if numbers.is_empty() {
                return None;
            } else {
                values_with_ranges(&numbers.iter().map(Decimal::normalize).collect::<Vec<_>>())
            }
        } else {
            self.with_other_values(named, linked.len())
                .into_iter()
                .map(Scalar::Text)
                .collect()
        };
        if variable.can_be_unspecified() {
            values.push(Scalar::Text(Scalar::UNSPECIFIED.into()));
        }
        Some(values)
    }

    /// Returns each value once that a formula or a table names for one of these variables.
    fn named_values(&self, variables: &BTreeSet<&str>) -> Vec<String> {
        let mut named = Vec::new();
        for &name in variables {
            let declared = self
                .declared
                .get(name)
                .into_iter()
                .flatten()
                .filter(|value| !value.is_unspecified());
            named.extend(declared.map(|value| name_key(&value.to_string(), self.notation)));
            let written = self
                .uses
                .get(name)
                .into_iter()
                .flat_map(|each| each.values());
            let values = written.filter(|value| !self.is_read_as_variable(value));
            named.extend(values.map(|value| value_key(value, self.notation)));
        }
        let mut seen = FxHashSet::default();
        named.retain(|value| seen.insert(value.clone()));
        named
    }

    /// Adds `count` values that stand for those which no formula names.
    fn with_other_values(&self, mut values: Vec<String>, count: usize) -> Vec<String> {
        // Formulas that name `other` or `true` themselves have said what else there can be.
        let is_switch = self.notation == Notation::Teamcenter
            && !values.is_empty()
            && values
                .iter()
                .all(|value| value == "true" || value == "false");
        if is_switch {
            return vec!["true".into(), "false".into()];
        }
        let has_other = values.iter().any(|value| value == OTHER_VALUE);
        for _ in usize::from(has_other)..count {
            let is_free = |id: &str| {
                !values.contains(&name_key(id, self.notation))
                    && !values.iter().any(|value| value == id)
            };
            values.push(free_id(OTHER_VALUE, is_free));
        }
        values
    }
}
