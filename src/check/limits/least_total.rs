//! Finds the vehicle for which a sum over its materials is least. The check of limits and the range
//! of a sum call it; for the greatest sum, they negate the addends.
//!
//! The search itself is [`cheapest_vehicle`]. This file prepares its costs: it recasts the
//! alternatives at a node into a form that is easier to search, and scales all to whole numbers.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::Zero;

use super::algebra::{Exact, common_denominator};
use super::amounts::Addend;
use crate::check::reasoner::{CostBounds, PricedVehicle, Reasoner, cheapest_vehicle};
#[cfg(test)]
use crate::sat::sabotage::{Shortcut, is_broken};
use crate::sat::{Circuit, Gate, SolveResult};

/// A value that counts for the vehicles that meet the gate.
type GatedValue = (Exact, Gate);

/// Finds the vehicle in the reasoner's care set for which the addends have the least total, or
/// returns `None` if that set is empty. `should_continue` is called before each step. If it returns
/// false, the search ends early with the best vehicle so far.
pub fn least_total(
    reasoner: &mut Reasoner,
    addends: Vec<Addend>,
    should_continue: &mut dyn FnMut(CostBounds<Exact>) -> bool,
) -> SolveResult<Option<PricedVehicle<Exact>>> {
    #[cfg(test)]
    if is_broken(Shortcut::LeastTotal) {
        return Ok(None);
    }
    let mut costs = Vec::new();
    for values in group_by_node(addends) {
        let gates: Vec<_> = values.iter().map(|&(_, gate)| gate).collect();
        let two_at_once = reasoner.circuit().at_least(2, &gates);
        if reasoner.possible(&[two_at_once])? {
            costs.extend(values);
        } else {
            costs.extend(as_increments(reasoner.circuit(), values));
        }
    }
    reasoner.forget_questions();

    let scale = common_denominator(costs.iter().map(|(value, _)| value));
    let whole_costs = costs
        .iter()
        .filter(|(value, _)| !value.is_zero())
        .map(|(value, gate)| (*gate, (value * &scale).to_integer()))
        .collect();
    let unscaled = |whole: &BigInt| Exact::new(whole.clone(), scale.clone());
    let best = cheapest_vehicle(reasoner, whole_costs, &mut |bounds| {
        should_continue(CostBounds {
            proven: &unscaled(bounds.proven),
            reached: &unscaled(bounds.reached),
            vehicle: bounds.vehicle,
        })
    })?;
    Ok(best.map(|best| PricedVehicle {
        cost: unscaled(&best.cost),
        vehicle: best.vehicle,
    }))
}

/// Groups the addends by [`Addend::key`], with one value for each material in a group.
fn group_by_node(addends: Vec<Addend>) -> impl Iterator<Item = Vec<GatedValue>> {
    let mut groups = BTreeMap::<_, BTreeMap<_, GatedValue>>::new();
    for addend in addends {
        let by_material = groups.entry(addend.key).or_default();
        let (value, _) = by_material
            .entry(addend.material)
            .or_insert((Exact::zero(), addend.gate));
        *value += addend.value;
    }
    groups
        .into_values()
        .map(|by_material| by_material.into_values().collect())
}

/// Recasts values of which at most one counts as increments, each for "at least this much". The
/// values 3, 5 and 9 become +3 for any of them, +2 for 5 or 9, and +4 for 9. That spares the search
/// from finding out, core by core, that they are alternatives.
fn as_increments(circuit: &mut Circuit, mut alternatives: Vec<GatedValue>) -> Vec<GatedValue> {
    // With "none of them" as one more alternative, exactly one holds for every vehicle.
    let none = !circuit.any(alternatives.iter().map(|&(_, gate)| gate));
    alternatives.push((Exact::zero(), none));
    alternatives.sort();
    let mut increments = Vec::new();
    let mut previous = &Exact::zero();
    for (index, (value, _)) in alternatives.iter().enumerate() {
        let is_lower = circuit.any(alternatives[..index].iter().map(|&(_, gate)| gate));
        increments.push((value - previous, !is_lower));
        previous = value;
    }
    increments
}
