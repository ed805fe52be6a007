//! Adds up the demand of valid orders, and finds the fewest changes that make an invalid order valid.

use num_bigint::BigInt;
use num_traits::{One, Zero};
use rustc_hash::FxHashSet;

use super::verdict::Verdict;
use crate::check::{
    Control, Exact, Explosion, Literal, Reasoner, Totals, ValidVehicles, Violation,
    cheapest_vehicle, exact, totals,
};
use crate::formula::Formula;
use crate::model::{MaterialId, OptionId, Order, Project};
use crate::sat::SolveResult;

/// Adds up what the valid orders need of each part. `verdicts` has the one for each order.
pub fn demand<'a>(project: &'a Project, orders: &[Order], verdicts: &[Verdict]) -> Totals<'a> {
    // Exact fractions are slow. A material outside the parts lists has the same amount in every
    // vehicle, so it is enough to count its vehicles. Both tables are by the material's slot.
    let mut vehicle_counts = vec![0i128; project.materials.slots()];
    let mut amounts_in_lists = vec![Exact::zero(); project.materials.slots()];
    for (order, verdict) in orders.iter().zip(verdicts) {
        let Some(explosion) = verdict.valid() else {
            continue;
        };
        // An order's count is a whole number.
        let count = order.count.normalize().mantissa();
        for &id in &explosion.parts.materials {
            vehicle_counts[id.slot()] += count;
            if project.list_of(id).is_some() {
                let amount = explosion.parts.amount(project, id);
                amounts_in_lists[id.slot()] += amount * BigInt::from(count);
            }
        }
    }
    let amount = |id: MaterialId| match project.list_of(id) {
        Some(_) => amounts_in_lists[id.slot()].clone(),
        None => exact(project[id].quantity) * BigInt::from(vehicle_counts[id.slot()]),
    };
    let materials = project.materials.ids().iter();
    let needed = materials.filter(|id| vehicle_counts[id.slot()] > 0);
    totals(project, needed.map(|&id| (id, amount(id))))
}

/// Finds the fewest options to add to the completed order or to drop from it, so that it becomes a
/// valid vehicle of its type. Another value for a variable is one change. Returns `None` if the
/// type has no valid vehicle.
pub fn fewest_changes(
    vehicles: &ValidVehicles,
    order: &Explosion,
    control: &Control,
) -> SolveResult<Option<Vec<Literal>>> {
    let project = &vehicles.project;
    let ordered: FxHashSet<_> = order.options.iter().collect();
    let mut reasoner = Reasoner::with_rules(vehicles, &control.stop);
    reasoner.care = reasoner.circuit().inputs().of_type(order.product_type);

    // Dropping a variable's only value is free, since adding the new one counts as the change.
    let is_only_value = |id: OptionId| {
        project[id].value_of.as_ref().is_some_and(|&(variable, _)| {
            ordered.contains(&id) && !order.violations.contains(&Violation::Variable(variable))
        })
    };
    let mut changes = Vec::new();
    let mut costs = Vec::new();
    for &id in project.options.ids() {
        if !is_only_value(id) {
            let has = !ordered.contains(&id);
            let is_changed = reasoner
                .circuit()
                .formula(&Formula::literal(id.atom(), has));
            changes.push((id.atom(), has));
            costs.push((is_changed, BigInt::one()));
        }
    }
    let Some(nearest) = cheapest_vehicle(&mut reasoner, costs, &mut |_| true)? else {
        return Ok(None);
    };
    changes.retain(|&(atom, has)| nearest.vehicle.options.contains(&OptionId::of(atom)) == has);
    Ok(Some(changes))
}
