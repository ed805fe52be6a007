//! Chooses the columns of a position's grid: one for each family that its formulas speak of.
//!
//! Many rule sets declare no families, and only say pair by pair what does not go together. Options
//! that no vehicle combines therefore share a column too.

use crate::check::{Reasoner, ValidVehicles, has};
use crate::formula::Atom;
use crate::model::{EntryId, Family, OptionId, TypeId};
use crate::sat::{Circuit, Gate, SolveResult};

/// In a project that declares families, two options that exclude each other mostly do so by chance.
const MIN_OPTIONS_OF_UNDECLARED_FAMILY: usize = 3;

/// Something of which each vehicle has exactly one value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column {
    pub heading: Heading,
    pub values: Vec<ColumnValue>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heading {
    Types,
    /// The group, variable or rule that declares the family.
    Family(EntryId),
    /// One option, or several that exclude each other.
    Options,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnValue {
    Type(TypeId),
    Option(OptionId),
    /// The vehicle has none of the column's options.
    NoOption,
}

impl Column {
    pub fn of_types(vehicles: &ValidVehicles) -> Self {
        let types = vehicles.project.types_in_order(vehicles.live_types());
        Self {
            heading: Heading::Types,
            values: types.map(ColumnValue::Type).collect(),
        }
    }

    pub fn of_family(vehicles: &ValidVehicles, family: &Family) -> Self {
        let options = family.options.iter().filter(|&&id| !vehicles.is_dead(id));
        let values = options.map(|&id| ColumnValue::Option(id));
        let none = (!family.is_mandatory).then_some(ColumnValue::NoOption);
        Self {
            heading: Heading::Family(family.entry),
            values: values.chain(none).collect(),
        }
    }

    /// No vehicle may have two of the options.
    pub fn of_options(options: &[OptionId]) -> Self {
        let values = options.iter().map(|&id| ColumnValue::Option(id));
        Self {
            heading: Heading::Options,
            values: values.chain([ColumnValue::NoOption]).collect(),
        }
    }

    pub fn options(&self) -> impl Iterator<Item = OptionId> {
        self.values.iter().filter_map(|value| match *value {
            ColumnValue::Option(id) => Some(id),
            _ => None,
        })
    }

    pub fn has_option(&self, atom: Atom) -> bool {
        self.values
            .contains(&ColumnValue::Option(OptionId::of(atom)))
    }

    /// Returns the gate for the vehicles that have one of these values.
    pub(super) fn gate(&self, values: &[ColumnValue], circuit: &mut Circuit) -> Gate {
        let gate_of = |value: &ColumnValue| match *value {
            ColumnValue::Type(id) => circuit.inputs().of_type(id),
            ColumnValue::Option(id) => has(id, circuit),
            ColumnValue::NoOption => {
                let options: Vec<_> = self.options().map(|id| has(id, circuit)).collect();
                !circuit.any(options)
            }
        };
        let gates: Vec<_> = values.iter().map(gate_of).collect();
        circuit.any(gates)
    }
}

/// Returns columns that between them have all these options.
pub(super) fn columns_for(
    vehicles: &ValidVehicles,
    reasoner: &mut Reasoner,
    atoms: &[Atom],
) -> SolveResult<Vec<Column>> {
    let families = vehicles.project.families();
    let mut left: Vec<OptionId> = atoms.iter().copied().map(OptionId::of).collect();
    let mut columns = Vec::new();
    loop {
        let share = |family: &&Family| left.iter().filter(|id| family.options.contains(id)).count();
        // Of equals, `max_by_key` takes the last, and groups stand first.
        let best = families.iter().rev().max_by_key(share);
        let Some(family) = best.filter(|family| share(family) > 0) else {
            break;
        };
        left.retain(|id| !family.options.contains(id));
        columns.push(Column::of_family(vehicles, family));
    }
    for options in exclusive_sets(reasoner, &left)? {
        if families.is_empty() || options.len() >= MIN_OPTIONS_OF_UNDECLARED_FAMILY {
            columns.push(Column::of_options(&options));
        } else {
            columns.extend(options.chunks(1).map(Column::of_options));
        }
    }
    Ok(columns)
}

/// Puts each option into the first set with none of whose options it goes together.
fn exclusive_sets(
    reasoner: &mut Reasoner,
    options: &[OptionId],
) -> SolveResult<Vec<Vec<OptionId>>> {
    let mut sets: Vec<(Vec<OptionId>, Gate)> = Vec::new();
    'options: for &option in options {
        let has_option = has(option, reasoner.circuit());
        for (members, has_member) in &mut sets {
            if !reasoner.possible(&[has_option, *has_member])? {
                members.push(option);
                *has_member = reasoner.circuit().any([has_option, *has_member]);
                continue 'options;
            }
        }
        sets.push((vec![option], has_option));
    }
    Ok(sets.into_iter().map(|(members, _)| members).collect())
}
