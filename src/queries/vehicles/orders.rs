//! Explodes many orders, adds up their demand, and finds the fewest changes that make an order valid.

use jiff::civil::Date;
use num_bigint::BigInt;
use num_traits::Zero;

use crate::check::{
    Control, Exact, Exploder, Explosion, Literal, Reasoner, Totals, ValidVehicles, Violation,
    exact, totals,
};
use crate::formula::Formula;
use crate::model::{MaterialId, OptionId, Order, Project};
use crate::sat::SolveResult;

pub fn explode_all(
    project: &Project,
    orders: &[Order],
    product: Option<&str>,
    date: Date,
    control: &Control,
) -> SolveResult<Vec<Explosion>> {
    let exploders: rustc_hash::FxHashMap<_, _> = project
        .product_types()
        .iter()
        .map(|&id| (id, Exploder::new(project, id, date).for_product(product)))
        .collect();
    control.spread(
        orders,
        || (),
        |(), order| Ok(exploders[&order.product_type].explode(&order.options)),
    )
}

/// What the valid orders need in all. There is one result for each order.
pub fn demand<'a>(project: &'a Project, orders: &[Order], results: &[Explosion]) -> Totals<'a> {
    // Exact fractions are slow, so a material outside the parts lists only has its vehicles counted.
    let mut vehicles = vec![0i128; project.materials.slots()];
    let mut in_lists = vec![Exact::zero(); project.materials.slots()];
    for (order, result) in orders
        .iter()
        .zip(results)
        .filter(|(_, result)| result.violations.is_empty())
    {
        let count = order.count.normalize().mantissa();
        for &id in &result.parts.materials {
            vehicles[id.slot()] += count;
            if project.list_of(id).is_some() {
                in_lists[id.slot()] += result.parts.amount(project, id) * BigInt::from(count);
            }
        }
    }
    let amount = |id: MaterialId| match project.list_of(id) {
        Some(_) => in_lists[id.slot()].clone(),
        None => exact(project[id].quantity) * BigInt::from(vehicles[id.slot()]),
    };
    let needed = project
        .materials
        .ids()
        .iter()
        .filter(|id| vehicles[id.slot()] > 0);
    totals(project, needed.map(|&id| (id, amount(id))))
}

/// The fewest options to add to the completed order or to drop from it, for a valid vehicle of its
/// type. Another value for a variable is one change. `None` if the type has no vehicle.
pub fn fewest_changes(
    vehicles: &ValidVehicles,
    order: &Explosion,
    control: &Control,
) -> SolveResult<Option<Vec<Literal>>> {
    let project = &vehicles.project;
    let ordered: rustc_hash::FxHashSet<_> = order.options.iter().collect();
    let mut reasoner = Reasoner::with_rules(vehicles, &control.stop);
    reasoner.care = reasoner.circuit().inputs().of_type(order.product_type);
    let is_replaced = |id: OptionId| {
        project[id].value_of.as_ref().is_some_and(|&(variable, _)| {
            ordered.contains(&id) && !order.violations.contains(&Violation::Variable(variable))
        })
    };
    let changes = project
        .options
        .ids()
        .iter()
        .filter(|&&id| !is_replaced(id))
        .map(|id| (id.atom(), !ordered.contains(id)));
    let changes: Vec<_> = changes.collect();
    let costs = changes
        .iter()
        .map(|&(atom, has)| {
            (
                reasoner.circuit().formula(&Formula::literal(atom, has)),
                1.into(),
            )
        })
        .collect();
    let Some((_, best)) = reasoner.cheapest(costs, &mut |_| true)? else {
        return Ok(None);
    };
    Ok(Some(
        changes
            .into_iter()
            .filter(|&(atom, has)| best.options.contains(&OptionId::of(atom)) == has)
            .collect(),
    ))
}
