//! Counts the orders that suffer from each finding.

use std::cmp::Reverse;

use rust_decimal::Decimal;
use rustc_hash::{FxHashMap, FxHashSet};

use super::verdict::{Exploders, OrderJudge};
use crate::check::{Control, Fault, FilteredFindings, Finding, ListedFinding, ValidVehicles};
use crate::model::{EntryId, Order};
use crate::sat::{Gate, SolveResult};

/// The orders that one finding hits.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct OrdersHit {
    /// The names of those that suffer from it however they are completed.
    pub sure: Vec<String>,
    /// The number of vehicles that they are for.
    pub vehicles: Decimal,
    /// The names of the open orders that suffer from it only in some completions.
    pub possible: Vec<String>,
}

/// Finds the orders that each finding hits. An option that no vehicle can have hits those that ask
/// for it, and a type without vehicles hits its own.
pub fn orders_hit(
    vehicles: &ValidVehicles,
    orders: &[Order],
    findings: &[Finding],
    control: &Control,
) -> SolveResult<FxHashMap<Fault, OrdersHit>> {
    let project = &vehicles.project;
    let exploders = Exploders::new(project, vehicles.settings.date, None);
    let prepare = || {
        let mut judge = OrderJudge::new(vehicles, &control.stop);
        let gate = |finding: &Finding| finding.vehicles_hit(&mut judge.encoder);
        let gates: Vec<Gate> = findings.iter().map(gate).collect();
        (judge, gates)
    };
    let found = control.spread(orders, prepare, |(judge, gates), order| {
        let values = match exploders.explode_if_valid(order) {
            Some(valid) => {
                let mut refused = project.options.ids().to_vec();
                let had: FxHashSet<_> = valid.options.iter().collect();
                refused.retain(|id| !had.contains(id));
                let whole = Order {
                    options: valid.options,
                    refused,
                    ..order.clone()
                };
                judge.settle(&whole, gates)?
            }
            None => judge.settle(order, gates)?,
        };
        let values = values.unwrap_or_else(|| {
            findings
                .iter()
                .map(|finding| Some(is_asked_for(finding, order)))
                .collect()
        });
        let hits = values
            .into_iter()
            .enumerate()
            .filter(|(_, value)| *value != Some(false));
        Ok(hits
            .map(|(index, value)| (index, value.is_some()))
            .collect::<Vec<_>>())
    })?;

    let mut hits = vec![OrdersHit::default(); findings.len()];
    for (order, found) in orders.iter().zip(found) {
        for (index, is_sure) in found {
            let hit = &mut hits[index];
            if is_sure {
                hit.sure.push(order.name.clone());
                hit.vehicles = hit.vehicles.saturating_add(order.count);
            } else {
                hit.possible.push(order.name.clone());
            }
        }
    }
    Ok(findings
        .iter()
        .map(|finding| finding.fault)
        .zip(hits)
        .collect())
}

/// Tells whether the order names the option or the type that the finding says no vehicle has.
fn is_asked_for(finding: &Finding, order: &Order) -> bool {
    let is_of_its_types = order
        .product_type
        .is_none_or(|id| finding.types.contains(id));
    match finding.fault.subject() {
        EntryId::Option(id) => is_of_its_types && order.options.contains(&id),
        EntryId::Type(id) => order.product_type == Some(id),
        _ => false,
    }
}

/// Returns the listed findings with those first that hit the most ordered vehicles.
pub fn sorted_by_orders_hit<'a>(
    filtered: &'a FilteredFindings,
    orders_hit: &FxHashMap<Fault, OrdersHit>,
) -> Vec<&'a ListedFinding> {
    let mut sorted: Vec<_> = filtered.listed.iter().collect();
    sorted.sort_by_key(|listed| {
        let hit = orders_hit.get(&listed.finding.fault);
        (
            hit.map(|hit| Reverse((hit.vehicles, hit.sure.len(), hit.possible.len()))),
            listed.level,
        )
    });
    sorted
}
