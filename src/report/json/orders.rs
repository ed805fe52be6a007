//! The JSON about orders: that of `explode`, and what other commands say about them.

use std::collections::BTreeMap;

use serde::Serialize;

use super::shared::{FindingJson, OrderedObject, QuotedCount, literal};
use crate::check::{Exact, Explosion, Finding, Literal, Total, Totals};
use crate::model::{OptionId, Order, Project};
use crate::queries::orders::{OpenOrder, OrderChange, OrdersDelta, OrdersHit, Verdict};
use crate::queries::requests::{ChangesToValid, CheckedOrder};
use crate::report::codes::{codes, sorted_codes};
use crate::report::prose::number;
use crate::report::text::order::broken_entries;

/// The output of `bomproof explode` for one order.
#[derive(Default, Serialize)]
pub struct ExplosionJson {
    valid: bool,
    /// Whether some valid vehicle has all that the order states.
    buildable: bool,
    /// This is `null` for an order with an unknown code, or whose type is not known.
    #[serde(rename = "type")]
    product_type: Option<String>,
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
    /// This is `null` unless the order is buildable and not valid.
    open: Option<OpenJson>,
}

/// What the valid vehicles that fit an order have in common, and in what they differ.
#[derive(Serialize)]
struct OpenJson {
    types: Vec<String>,
    forced: Vec<String>,
    options: Vec<String>,
    sure_materials: Vec<String>,
    materials: Vec<String>,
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
        .with_open(project, order.open.as_ref())
    }

    fn with_open(mut self, project: &Project, open: Option<&OpenOrder>) -> Self {
        self.buildable = self.valid || open.is_some();
        self.open = open.map(|open| OpenJson {
            types: codes(project, project.types_in_order(&open.types)),
            forced: sorted_codes(project, &open.forced),
            options: sorted_codes(project, &open.open_options),
            sure_materials: sorted_codes(project, &open.sure_materials),
            materials: sorted_codes(project, &open.open_materials),
        });
        self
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
            valid: explosion.is_valid(),
            product_type: Some(project.code(explosion.product_type).into()),
            options: sorted_codes(project, &explosion.options),
            materials: sorted_codes(project, &explosion.parts.materials),
            totals: amounts_by_part(&explosion.parts.totals(project)),
            broken: codes(project, broken_entries(explosion)),
            sums: sums.collect(),
            ..Self::default()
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
    /// A message for each of its codes that the project does not know.
    unknown: Vec<String>,
    /// If it is not buildable: some of what it states, which no vehicle of its type has together.
    clash: Vec<String>,
    /// If it is valid: the gaps and overlaps in its parts.
    faults: Vec<FindingJson>,
}

#[derive(Serialize)]
struct DemandJson {
    part: String,
    quantity: String,
    unit: Option<String>,
}

impl OrdersJson {
    /// Builds the output. There must be one verdict for each order.
    pub fn new(project: &Project, orders: &[Order], verdicts: &[Verdict], demand: &Totals) -> Self {
        let orders = orders.iter().zip(verdicts).map(|(order, verdict)| {
            let explosion = match &verdict.explosion {
                Some(explosion) => ExplosionJson::without_changes(project, explosion),
                None => ExplosionJson {
                    options: sorted_codes(project, &order.options),
                    ..ExplosionJson::default()
                },
            };
            OrderJson {
                explosion: explosion.with_open(project, verdict.open.as_ref()),
                order: order.name.clone(),
                faults: verdict
                    .faults
                    .iter()
                    .map(|&fault| {
                        let types = order.product_type.into_iter().collect();
                        FindingJson::new(project, &Finding { fault, types })
                    })
                    .collect(),
                clash: verdict
                    .clash
                    .iter()
                    .map(|&each| option_change(project, each))
                    .collect(),
                unknown: order
                    .unknown
                    .iter()
                    .map(|problem| problem.message.clone())
                    .collect(),
            }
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

/// The names of the orders that a change affects.
#[derive(Serialize)]
pub struct OrdersDeltaJson {
    total: QuotedCount,
    no_longer_buildable: Vec<String>,
    no_longer_valid: Vec<String>,
    other_parts: Vec<OtherPartsJson>,
    now_buildable: Vec<String>,
    now_valid: Vec<String>,
}

#[derive(Serialize)]
struct OtherPartsJson {
    order: String,
    gained: Vec<String>,
    lost: Vec<String>,
}

impl OrdersDeltaJson {
    pub fn new(delta: &OrdersDelta) -> Self {
        let names = |change| {
            delta
                .with_change(change)
                .map(|order| order.name.clone())
                .collect()
        };
        let other_parts = delta
            .with_change(OrderChange::OtherParts)
            .map(|order| OtherPartsJson {
                order: order.name.clone(),
                gained: order.gained.clone(),
                lost: order.lost.clone(),
            });
        Self {
            total: QuotedCount(delta.total),
            no_longer_buildable: names(OrderChange::NoLongerBuildable),
            no_longer_valid: names(OrderChange::NoLongerValid),
            other_parts: other_parts.collect(),
            now_buildable: names(OrderChange::NowBuildable),
            now_valid: names(OrderChange::NowValid),
        }
    }
}

/// The names of the orders that a finding hits.
#[derive(Serialize)]
pub(super) struct OrdersHitJson {
    sure: Vec<String>,
    possible: Vec<String>,
}

impl OrdersHitJson {
    pub fn new(hit: &OrdersHit) -> Self {
        Self {
            sure: hit.sure.clone(),
            possible: hit.possible.clone(),
        }
    }
}
