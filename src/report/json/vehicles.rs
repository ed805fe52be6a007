//! The JSON of the commands about vehicles and their numbers: `explode`, `count`, `range` and
//! `select`.

use std::collections::BTreeMap;

use serde::Serialize;

use super::shared::{NarrowingJson, OrderedObject, QuotedCount, literal};
use crate::check::{Exact, Explosion, Literal, Total, Totals, ValidVehicles};
use crate::formula::Formula;
use crate::model::{OptionId, Order, Project, TypeSet, materials_lacking};
use crate::queries::limits::{End, Range, VariantSelection};
use crate::queries::requests::{ChangesToValid, CheckedOrder};
use crate::queries::vehicles::{Share, VehicleCounts};
use crate::report::codes::{codes, sorted_codes};
use crate::report::prose::number;
use crate::report::text::order::broken_entries;

/// The output of `bomproof explode` for one order.
#[derive(Serialize)]
pub struct ExplosionJson {
    valid: bool,
    #[serde(rename = "type")]
    product_type: String,
    options: Vec<String>,
    materials: Vec<String>,
    /// The amount of each part, by its number.
    totals: OrderedObject<String>,
    /// The entries that an invalid order violates.
    broken: Vec<String>,
    /// The fewest changes that make the order valid. This is `null` if none were found, and in a
    /// table of orders, where they are not looked for.
    changes: Option<Vec<String>>,
    sums: OrderedObject<PropertySumJson>,
}

#[derive(Serialize)]
struct PropertySumJson {
    sum: String,
    /// The number of the vehicle's materials that lack the property.
    counted_as_zero: QuotedCount,
}

impl ExplosionJson {
    pub fn new(project: &Project, order: &CheckedOrder) -> Self {
        let changes = match &order.changes {
            ChangesToValid::Fewest(changes) => Some(
                changes
                    .iter()
                    .map(|&each| option_change(project, each))
                    .collect(),
            ),
            ChangesToValid::NoValidVehicle | ChangesToValid::Undecided(_) => None,
        };
        Self {
            changes,
            ..Self::without_changes(project, &order.explosion)
        }
    }

    fn without_changes(project: &Project, explosion: &Explosion) -> Self {
        let sums = Total::all(project, &explosion.parts).into_iter();
        let sums = sums.map(|(property, total)| {
            let sum = PropertySumJson {
                sum: number::decimal(&total.sum),
                counted_as_zero: QuotedCount(total.lacking),
            };
            (property, sum)
        });
        Self {
            valid: explosion.violations.is_empty(),
            product_type: project.code(explosion.product_type).into(),
            options: sorted_codes(project, &explosion.options),
            materials: sorted_codes(project, &explosion.parts.materials),
            totals: amounts_by_part(&explosion.parts.totals(project)),
            broken: codes(project, broken_entries(explosion)),
            changes: None,
            sums: sums.collect(),
        }
    }
}

/// Prints an option to add as `SEAT`, and one to drop as `!SEAT`.
fn option_change(project: &Project, (atom, has): Literal) -> String {
    let option = OptionId::of(atom);
    match project[option].value_of {
        // As a formula, the only value of a variable would read "true".
        Some((variable, _)) if project[variable].values.len() == 1 => project.code(option).into(),
        _ => literal(project, (atom, has)),
    }
}

/// Adds up the amounts of each part, even if they have different units.
fn amounts_by_part(totals: &Totals) -> OrderedObject<String> {
    let mut amounts = BTreeMap::<&str, Exact>::new();
    for (&(part, _unit), total) in totals {
        amounts
            .entry(part)
            .and_modify(|amount| *amount += &total.amount)
            .or_insert_with(|| total.amount.clone());
    }
    let amounts = amounts.into_iter();
    amounts
        .map(|(part, amount)| (part, number::decimal(&amount)))
        .collect()
}

/// The output of `bomproof explode --orders`.
#[derive(Serialize)]
pub struct OrdersJson {
    orders: Vec<OrderJson>,
    /// What the valid orders need in all.
    demand: Vec<DemandJson>,
}

#[derive(Serialize)]
struct OrderJson {
    #[serde(flatten)]
    explosion: ExplosionJson,
    /// The order's name.
    order: String,
}

#[derive(Serialize)]
struct DemandJson {
    part: String,
    quantity: String,
    unit: Option<String>,
}

impl OrdersJson {
    /// Builds the output. There must be one explosion for each order.
    pub fn new(
        project: &Project,
        orders: &[Order],
        explosions: &[Explosion],
        demand: &Totals,
    ) -> Self {
        let orders = orders
            .iter()
            .zip(explosions)
            .map(|(order, explosion)| OrderJson {
                explosion: ExplosionJson::without_changes(project, explosion),
                order: order.name.clone(),
            });
        let demand = demand.iter().map(|(&(part, unit), total)| DemandJson {
            part: part.into(),
            quantity: number::decimal(&total.amount),
            unit: unit.map(String::from),
        });
        Self {
            orders: orders.collect(),
            demand: demand.collect(),
        }
    }
}

/// The output of `bomproof count`.
#[derive(Serialize)]
pub struct CountsJson {
    /// The number of valid vehicles of each type.
    counts: OrderedObject<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    narrowed: Option<NarrowingJson>,
}

impl CountsJson {
    pub fn new(vehicles: &ValidVehicles, types: &TypeSet, counts: &VehicleCounts) -> Self {
        let project = &vehicles.project;
        let types = project.types_in_order(types);
        let counts = types.map(|id| (project.code(id), counts.count(id).to_string()));
        let narrowing = vehicles.applied_narrowing();
        Self {
            counts: counts.collect(),
            narrowed: narrowing.map(|applied| NarrowingJson::new(project, applied)),
        }
    }
}

/// The output of `bomproof range`.
#[derive(Serialize)]
pub struct RangesJson {
    /// The range of the property's sum in each type.
    ranges: OrderedObject<RangeJson>,
    /// The number of variants that lack the property.
    counted_as_zero: QuotedCount,
}

/// An end is `null` if the time ran out before a first vehicle was found.
#[derive(Serialize)]
struct RangeJson {
    min: Option<RangeEndJson>,
    max: Option<RangeEndJson>,
}

#[derive(Serialize)]
struct RangeEndJson {
    /// The sum in the vehicle that has `options`.
    value: String,
    proven: bool,
    /// No vehicle's sum lies beyond this.
    bound: String,
    options: Vec<String>,
}

impl RangesJson {
    pub fn new(project: &Project, property: &str, ranges: &[Range]) -> Self {
        let end_json = |end: &End| RangeEndJson {
            value: number::decimal(&end.reached),
            proven: end.is_proven(),
            bound: number::decimal(&end.bound),
            options: sorted_codes(project, &end.vehicle.options),
        };
        let ranges = ranges.iter().map(|range| {
            let [min, max] = range.ends.each_ref().map(|end| end.as_ref().map(end_json));
            (project.code(range.product_type), RangeJson { min, max })
        });
        let [lacking, _] = materials_lacking(project, property);
        Self {
            ranges: ranges.collect(),
            counted_as_zero: QuotedCount(lacking),
        }
    }
}

/// The output of `bomproof select`.
#[derive(Serialize)]
pub struct VariantSelectionJson {
    /// The vehicles that get each candidate, by the id of its material.
    choices: OrderedObject<VehicleSetJson>,
    /// The vehicles that no candidates fit.
    infeasible: Option<VehicleSetJson>,
}

#[derive(Serialize)]
struct VehicleSetJson {
    when: String,
    /// This is `null` if the vehicles could not be counted.
    count: Option<String>,
}

impl VariantSelectionJson {
    /// Builds the output. `counts` has one element for each choice, and a last one for the vehicles
    /// that nothing fits.
    pub fn new(project: &Project, selection: &VariantSelection, counts: &[Option<Share>]) -> Self {
        let vehicle_set = |when: &Formula, count: &Option<Share>| VehicleSetJson {
            when: project.print_standard(when),
            count: count.as_ref().map(|share| share.some.to_string()),
        };
        let choices = selection.choices.iter().zip(counts).map(|(choice, count)| {
            (
                project.code(choice.material),
                vehicle_set(&choice.when, count),
            )
        });
        Self {
            choices: choices.collect(),
            infeasible: counts
                .last()
                .map(|count| vehicle_set(&selection.infeasible, count)),
        }
    }
}
