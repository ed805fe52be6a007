//! Puts into words what a change does to the orders, and which orders a finding hits.

use rust_decimal::Decimal;

use crate::queries::orders::{ChangedOrder, OrderChange, OrdersDelta, OrdersHit};
use crate::report::prose::tree::Line;
use crate::report::prose::{Para, Role};
use crate::util::text::{counted, listed, thousands};

/// The most orders that are listed for one kind of change. The JSON has all.
const MAX_ORDERS_LISTED: usize = 25;
/// The most orders or parts that are named in one line.
const MAX_NAMED: usize = 4;

fn words(change: OrderChange) -> (Role, &'static str) {
    match change {
        OrderChange::NoLongerBuildable => (Role::Error, "can no longer be built"),
        OrderChange::NoLongerValid => (Role::Warning, "would need more options"),
        OrderChange::OtherParts => (Role::Warning, "would get other parts"),
        OrderChange::NowBuildable => (Role::Good, "can now be built"),
        OrderChange::NowValid => (Role::Good, "would need no more options"),
    }
}

/// Returns words such as "3 orders", or "3 orders for 40 vehicles".
fn orders_and_vehicles(orders: usize, vehicles: Decimal) -> String {
    let text = counted(orders, "order");
    match usize::try_from(vehicles) {
        Ok(vehicles) if vehicles != orders => {
            format!("{text} for {}", counted(vehicles, "vehicle"))
        }
        _ => text,
    }
}

/// Returns each change that some order undergoes, as a phrase with those orders.
fn groups(delta: &OrdersDelta) -> impl Iterator<Item = (Para, Vec<&ChangedOrder>)> {
    OrderChange::ALL.into_iter().filter_map(|change| {
        let orders: Vec<_> = delta.with_change(change).collect();
        let vehicles = orders
            .iter()
            .map(|order| order.count)
            .reduce(Decimal::saturating_add)?;
        let (role, words) = words(change);
        Some((
            Para::of(
                role,
                format!("{} {words}", orders_and_vehicles(orders.len(), vehicles)),
            ),
            orders,
        ))
    })
}

/// Returns the section on the orders for `impact` and `diff`, or nothing if none were given.
pub fn section(delta: Option<&OrdersDelta>) -> Vec<Line> {
    let Some(delta) = delta else {
        return Vec::new();
    };
    let mut lines = Vec::new();
    for (title, orders) in groups(delta) {
        let mut shown: Vec<_> = orders
            .iter()
            .take(MAX_ORDERS_LISTED)
            .map(|order| order_line(order))
            .collect();
        if let more @ 1.. = orders.len() - shown.len() {
            shown.push(Line::new(Para::of(
                Role::Dim,
                format!("and {} more", thousands(more)),
            )));
        }
        lines.extend(Line::new(title).above(shown));
    }
    let tag = format!(
        "{} of {} affected",
        thousands(delta.changed.len()),
        thousands(delta.total)
    );
    Line::new(Para::of(Role::Strong, "Orders"))
        .tagged(Para::of(Role::Dim, tag))
        .above(lines)
}

fn order_line(order: &ChangedOrder) -> Line {
    let mut tag = Para::new();
    for (role, sign, parts) in [
        (Role::Error, "-", &order.lost),
        (Role::Good, "+", &order.gained),
    ] {
        if !parts.is_empty() {
            let gap = if tag.width() > 0 { "  " } else { "" };
            tag = tag.push(role, format!("{gap}{sign} {}", listed(parts, MAX_NAMED)));
        }
    }
    Line::new(Para::of(Role::Strong, &order.name)).tagged(tag)
}

/// Returns the lines on the orders for the preview of an edit.
pub fn preview(delta: &OrdersDelta) -> Vec<Para> {
    if delta.changed.is_empty() {
        return vec![Para::of(
            Role::Dim,
            format!("changes none of {}", counted(delta.total, "order")),
        )];
    }
    let line = |(title, orders): (Para, Vec<&ChangedOrder>)| {
        let names = listed(orders.iter().map(|order| &order.name), MAX_NAMED);
        Para {
            hang: 2,
            ..title.plain(format!(": {names}"))
        }
    };
    groups(delta).map(line).collect()
}

/// Returns a short count for a column, such as "12", or "12+3?" if 3 more orders may be hit.
pub fn hit_count(hit: &OrdersHit) -> String {
    match hit.possible.len() {
        0 => thousands(hit.sure.len()),
        more => format!("{}+{}?", thousands(hit.sure.len()), thousands(more)),
    }
}

/// Names the orders that a finding hits.
pub fn hits(hit: &OrdersHit) -> Vec<Para> {
    let mut paras = Vec::new();
    if !hit.sure.is_empty() {
        let count = orders_and_vehicles(hit.sure.len(), hit.vehicles);
        paras.push(Para::of(
            Role::Plain,
            format!("It hits {count}: {}.", listed(&hit.sure, MAX_NAMED)),
        ));
    }
    if !hit.possible.is_empty() {
        let count = counted(hit.possible.len(), "open order");
        paras.push(Para::of(
            Role::Plain,
            format!("It may hit {count}: {}.", listed(&hit.possible, MAX_NAMED)),
        ));
    }
    paras
}
