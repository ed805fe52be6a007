//! Finds the vehicle for which a sum over its materials is least.

use std::collections::BTreeMap;

use num_traits::Zero;

use super::algebra::{Exact, common_denominator};
use super::amounts::Addend;
use crate::check::reasoner::{Reasoner, Vehicle};
use crate::sat::{Gate, SolveResult};

/// [`cheapest`] for what the materials add when they are built in.
pub fn least_total(
    reasoner: &mut Reasoner,
    addends: Vec<Addend>,
    goes_on: &mut dyn FnMut(&Exact, &Exact, &Vehicle) -> bool,
) -> SolveResult<Option<(Exact, Vehicle)>> {
    let mut by_node = BTreeMap::<_, BTreeMap<_, (Exact, Gate)>>::new();
    for Addend {
        material,
        gate,
        value,
        key,
    } in addends
    {
        by_node
            .entry(key)
            .or_default()
            .entry(material)
            .or_insert((Exact::zero(), gate))
            .0 += value;
    }
    let mut costs = Vec::new();
    for own in by_node.into_values() {
        let mut own: Vec<_> = own.into_values().collect();
        let gates: Vec<_> = own.iter().map(|&(_, gate)| gate).collect();
        let two = reasoner.circuit().at_least(2, &gates);
        if reasoner.possible(&[two])? {
            costs.extend(own);
            continue;
        }
        // Alternatives become steps, "at least this much", which spares finding out that they are alternatives.
        own.push((Exact::zero(), !reasoner.circuit().any(gates)));
        own.sort();
        let mut below = Exact::zero();
        for (step, (addend, _)) in own.iter().enumerate() {
            let at_least = !reasoner
                .circuit()
                .any(own[..step].iter().map(|&(_, gate)| gate));
            costs.push((
                addend - std::mem::replace(&mut below, addend.clone()),
                at_least,
            ));
        }
    }
    reasoner.forget_questions();
    let scale = common_denominator(costs.iter().map(|(cost, _)| cost));
    let whole = costs
        .iter()
        .filter(|(cost, _)| !cost.is_zero())
        .map(|(cost, gate)| (*gate, (cost * &scale).to_integer()));
    let unscaled = |whole: &num_bigint::BigInt| Exact::new(whole.clone(), scale.clone());
    let best = reasoner.cheapest(whole.collect(), &mut |bounds| {
        goes_on(
            &unscaled(bounds.proven),
            &unscaled(bounds.reached),
            bounds.vehicle,
        )
    })?;
    Ok(best.map(|(total, vehicle)| (unscaled(&total), vehicle)))
}
