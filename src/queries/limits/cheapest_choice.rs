//! Gives each vehicle the cheapest of the choices of variants that fit it.
//!
//! What a choice costs can differ between vehicles: a variant counts only where its assemblies are built,
//! as often as they are, and with whatever its own parts list holds for that vehicle. So the vehicles are
//! split into regions until the order of the choices is the same throughout each.

use std::collections::BTreeMap;

use num_traits::{Signed, Zero};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::{BomEncoder, Exact, Reasoner};
use crate::formula::Formula;
use crate::model::{MaterialId, NodeId, PositionId};
use crate::sat::{Gate, SolveResult, Undecided};

const MAX_REGIONS: usize = 4000;

/// One variant for each node, and the vehicles that they fit.
type Fitting = (Vec<MaterialId>, Gate);

/// The sum of the weights whose gates hold.
type Cost = BTreeMap<Gate, Exact>;

/// From now on, every vehicle selects this variant at its node, and no other.
pub fn suppose_chosen(encoder: &mut BomEncoder, variant: MaterialId) {
    let project = encoder.project;
    for other in project.variants_of(PositionId::Node(project[variant].node)) {
        encoder.suppose(other.into(), Formula::Const(other == variant));
    }
}

/// For each variant the vehicles that take it, and the vehicles that take none. On a tie, the earlier of
/// the `fitting` choices wins.
pub fn cheapest_choices(
    reasoner: &mut Reasoner,
    nodes: &[NodeId],
    fitting: &[Fitting],
    property: Option<&str>,
) -> SolveResult<(FxHashMap<MaterialId, Vec<Gate>>, Gate)> {
    let costs = costs(&mut reasoner.encoder, nodes, fitting, property);
    let mut taken = FxHashMap::<_, Vec<_>>::default();
    let mut regions = vec![(Gate::TRUE, FxHashMap::from_iter([(Gate::TRUE, true)]))];
    let mut regions_seen = 0;
    while let Some((region, settled)) = regions.pop() {
        regions_seen += 1;
        if regions_seen > MAX_REGIONS {
            return Err(Undecided::TooHard(
                "which variants are cheapest turns on too many options; select for fewer nodes at once",
            ));
        }
        let order = match order(&costs, &settled) {
            Order::Known(order) => order,
            Order::TurnsOn(gate) => {
                for value in [false, true] {
                    let half = reasoner.circuit().all([region, gate.with_value(value)]);
                    if reasoner.possible(&[half])? {
                        let mut settled = settled.clone();
                        settled.insert(gate, value);
                        regions.push((half, settled));
                    }
                }
                continue;
            }
        };
        let mut unserved = vec![region];
        for (chosen, fits) in order.into_iter().map(|index| &fitting[index]) {
            let takers = reasoner
                .circuit()
                .all(unserved.iter().copied().chain([*fits]));
            if takers != Gate::FALSE && reasoner.possible(&[takers])? {
                chosen
                    .iter()
                    .for_each(|&id| taken.entry(id).or_default().push(takers));
                unserved.push(!*fits);
            }
        }
    }
    let served = reasoner.circuit().any(taken.values().flatten().copied());
    Ok((taken, !served))
}

/// What each choice adds to the sum, apart from what all of them add.
fn costs(
    encoder: &mut BomEncoder,
    nodes: &[NodeId],
    fitting: &[Fitting],
    property: Option<&str>,
) -> Vec<Cost> {
    let Some(property) = property else {
        return vec![Cost::new(); fitting.len()];
    };
    let project = encoder.project;

    let named: FxHashSet<_> = nodes.iter().copied().collect();
    let variants: Vec<_> = nodes
        .iter()
        .flat_map(|&node| project.variants_of(PositionId::Node(node)))
        .collect();
    let lists = project.lists().with_sublists(
        variants
            .iter()
            .filter_map(|&id| project.lists().carried_by(id)),
    );
    let contents = lists
        .iter()
        .flat_map(|&list| &project.lists()[list].nodes)
        .filter(|node| !named.contains(node));
    let at_issue: Vec<_> = variants
        .into_iter()
        .chain(contents.flat_map(|&node| project.variants_of(PositionId::Node(node))))
        .collect();
    let mut costs = Vec::new();
    for (chosen, _) in fitting {
        chosen
            .iter()
            .for_each(|&variant| suppose_chosen(encoder, variant));
        let mut cost = Cost::new();
        for addend in encoder.addends_of(at_issue.iter().copied(), property, None) {
            if addend.gate != Gate::FALSE {
                *cost.entry(addend.gate).or_default() += addend.value;
            }
        }
        costs.push(cost);
    }
    let mut common = costs.first().cloned().unwrap_or_default();
    common.retain(|gate, weight| costs.iter().all(|cost| cost.get(gate) == Some(weight)));
    costs
        .iter_mut()
        .for_each(|cost| cost.retain(|gate, _| !common.contains_key(gate)));
    costs
}

enum Order {
    /// The indices of the choices, cheapest first.
    Known(Vec<usize>),
    TurnsOn(Gate),
}

/// The order of the costs in the vehicles in which the `settled` gates have these values.
fn order(costs: &[Cost], settled: &FxHashMap<Gate, bool>) -> Order {
    let bounds = |cost: &Cost| {
        let [mut least, mut most] = [Exact::zero(), Exact::zero()];
        for (gate, weight) in cost {
            match settled.get(gate) {
                Some(true) => (least, most) = (least + weight, most + weight),
                Some(false) => {}
                None if weight.is_negative() => least += weight,
                None => most += weight,
            }
        }
        [least, most]
    };
    let bounds: Vec<_> = costs.iter().map(bounds).collect();
    let mut order: Vec<_> = (0..costs.len()).collect();
    order.sort_by_key(|&index| &bounds[index][0]);
    for pair in order.windows(2) {
        let ([_, most], [least, _]) = (&bounds[pair[0]], &bounds[pair[1]]);
        if (most, pair[0]) > (least, pair[1]) {
            let open = pair
                .iter()
                .flat_map(|&index| &costs[index])
                .filter(|(gate, _)| !settled.contains_key(gate));
            if let Some((&gate, _)) = open.max_by_key(|(_, weight)| weight.abs()) {
                return Order::TurnsOn(gate);
            }
        }
    }
    Order::Known(order)
}
