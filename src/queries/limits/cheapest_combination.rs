//! Gives each vehicle the cheapest of the combinations of variants that fit it. This is the second
//! step of `select_variants`. A combination has one variant for each of the chosen nodes.
//!
//! What a combination costs can differ between vehicles: a variant counts only where its assemblies
//! are built, as often as they are, and with whatever its own parts list holds for that vehicle. So
//! there may be no single ranking, and the vehicles are split into *regions* that each have one:
//!
//! 1. Write the cost of each combination as weights that count where their gates hold.
//! 2. Start with one region of all vehicles. In a region, some of those gates have a known value,
//!    which gives each cost a lower and an upper bound.
//! 3. If the bounds leave the ranking open, split the region by one more gate.
//! 4. Otherwise go through the combinations, cheapest first. Each takes the vehicles of the region
//!    that it fits and that no cheaper one has taken.

use std::collections::BTreeMap;

use num_traits::{Signed, Zero};
use rustc_hash::{FxHashMap, FxHashSet};

use super::fitting::{Combination, suppose_chosen};
use crate::check::{BomEncoder, Exact, Reasoner, addends_of};
use crate::model::{MaterialId, NodeId, PositionId, Project};
use crate::sat::{Gate, SolveResult, Undecided};

/// The most regions that are looked at, counting those that are split further.
const MAX_REGIONS: usize = 4000;

/// What a combination costs: the sum of the weights whose gates hold.
type CombinationCost = BTreeMap<Gate, Exact>;

/// Which vehicles get which variants.
pub struct Allocation {
    /// A vehicle gets a variant if it meets any of the variant's gates.
    pub takers: FxHashMap<MaterialId, Vec<Gate>>,
    /// These are the vehicles that no combination fits.
    pub infeasible: Gate,
}

/// The vehicles for which some gates of the costs have given values.
struct CostRegion {
    vehicles: Gate,
    known_gates: FxHashMap<Gate, bool>,
}

/// Allocates to each vehicle the fitting combination with the least sum of `property`. On a tie,
/// and without a property, the earlier combination wins.
pub fn allocate_cheapest(
    reasoner: &mut Reasoner,
    nodes: &[NodeId],
    combinations: &[Combination],
    property: Option<&str>,
) -> SolveResult<Allocation> {
    let costs = match property {
        Some(property) => combination_costs(&mut reasoner.encoder, nodes, combinations, property),
        None => vec![CombinationCost::new(); combinations.len()],
    };
    let mut takers = FxHashMap::<MaterialId, Vec<Gate>>::default();
    let mut regions = vec![CostRegion {
        vehicles: Gate::TRUE,
        known_gates: FxHashMap::from_iter([(Gate::TRUE, true)]),
    }];
    let mut regions_seen = 0;
    while let Some(region) = regions.pop() {
        regions_seen += 1;
        if regions_seen > MAX_REGIONS {
            return Err(Undecided::TooHard(
                "which variants are cheapest turns on too many options; select for fewer nodes at once",
            ));
        }
        match rank(&costs, &region.known_gates) {
            Ranking::DependsOn(gate) => regions.extend(split(reasoner, &region, gate)?),
            Ranking::Known(indices) => {
                let cheapest_first = indices.into_iter().map(|index| &combinations[index]);
                allocate_in_order(reasoner, region.vehicles, cheapest_first, &mut takers)?;
            }
        }
    }
    let served = reasoner.circuit().any(takers.values().flatten().copied());
    Ok(Allocation {
        takers,
        infeasible: !served,
    })
}

/// Splits the region by the gate, and returns the halves that have vehicles.
fn split(reasoner: &mut Reasoner, region: &CostRegion, gate: Gate) -> SolveResult<Vec<CostRegion>> {
    let mut halves = Vec::new();
    for value in [false, true] {
        let vehicles = reasoner
            .circuit()
            .all([region.vehicles, gate.with_value(value)]);
        if reasoner.possible(&[vehicles])? {
            let mut known_gates = region.known_gates.clone();
            known_gates.insert(gate, value);
            halves.push(CostRegion {
                vehicles,
                known_gates,
            });
        }
    }
    Ok(halves)
}

/// Gives each of the vehicles the first combination that fits it, and notes that in `takers`.
fn allocate_in_order<'a>(
    reasoner: &mut Reasoner,
    vehicles: Gate,
    combinations: impl Iterator<Item = &'a Combination>,
    takers: &mut FxHashMap<MaterialId, Vec<Gate>>,
) -> SolveResult<()> {
    // The vehicles that meet all these gates have no combination yet.
    let mut unserved = vec![vehicles];
    for combination in combinations {
        let conditions = unserved.iter().copied().chain([combination.fits]);
        let newly_served = reasoner.circuit().all(conditions);
        if newly_served != Gate::FALSE && reasoner.possible(&[newly_served])? {
            for &variant in &combination.variants {
                takers.entry(variant).or_default().push(newly_served);
            }
            unserved.push(!combination.fits);
        }
    }
    Ok(())
}

/// Returns what each combination adds to the sum of the property, apart from what all of them add.
fn combination_costs(
    encoder: &mut BomEncoder,
    nodes: &[NodeId],
    combinations: &[Combination],
    property: &str,
) -> Vec<CombinationCost> {
    let materials = variants_and_their_contents(encoder.project, nodes);
    let mut costs = Vec::new();
    for combination in combinations {
        for &variant in &combination.variants {
            suppose_chosen(encoder, variant);
        }
        let mut cost = CombinationCost::new();
        for addend in addends_of(encoder, &materials, property, None) {
            if addend.gate != Gate::FALSE {
                *cost.entry(addend.gate).or_default() += addend.value;
            }
        }
        costs.push(cost);
    }
    // A weight that all costs share cannot change the ranking, and would only cause needless
    // splits.
    let mut common = costs.first().cloned().unwrap_or_default();
    common.retain(|gate, weight| costs.iter().all(|cost| cost.get(gate) == Some(weight)));
    for cost in &mut costs {
        cost.retain(|gate, _| !common.contains_key(gate));
    }
    costs
}

/// Returns the variants of the nodes, and then those in their parts lists on all levels. These are
/// the materials whose amount can depend on the combination.
fn variants_and_their_contents(project: &Project, nodes: &[NodeId]) -> Vec<MaterialId> {
    let variants_at = |&node: &NodeId| project.variants_of(PositionId::Node(node));
    let mut materials: Vec<_> = nodes.iter().flat_map(variants_at).collect();
    let lists = project.lists();
    let carried = lists.with_sublists(materials.iter().filter_map(|&id| lists.carried_by(id)));
    let chosen_nodes: FxHashSet<_> = nodes.iter().collect();
    for &list in &carried {
        for node in &lists[list].nodes {
            if !chosen_nodes.contains(node) {
                materials.extend(variants_at(node));
            }
        }
    }
    materials
}

enum Ranking {
    /// These are the indices of the combinations, cheapest first.
    Known(Vec<usize>),
    /// The ranking is open, and this gate is the one to split by.
    DependsOn(Gate),
}

/// The least and the most that a combination can cost in a region.
struct CostInterval {
    least: Exact,
    most: Exact,
}

/// Ranks the costs for the vehicles in which the known gates have these values.
fn rank(costs: &[CombinationCost], known_gates: &FxHashMap<Gate, bool>) -> Ranking {
    let intervals: Vec<_> = costs
        .iter()
        .map(|cost| cost_interval(cost, known_gates))
        .collect();
    let mut indices: Vec<_> = (0..costs.len()).collect();
    indices.sort_by_key(|&index| &intervals[index].least);
    for pair in indices.windows(2) {
        let (first, second) = (pair[0], pair[1]);
        // The index takes part in the comparison, since it breaks a tie.
        let may_swap = (&intervals[first].most, first) > (&intervals[second].least, second);
        if may_swap {
            let unknown = costs[first]
                .iter()
                .chain(&costs[second])
                .filter(|(gate, _)| !known_gates.contains_key(gate));
            // The heaviest gate narrows the intervals most.
            if let Some((&gate, _)) = unknown.max_by_key(|(_, weight)| weight.abs()) {
                return Ranking::DependsOn(gate);
            }
        }
    }
    Ranking::Known(indices)
}

fn cost_interval(cost: &CombinationCost, known_gates: &FxHashMap<Gate, bool>) -> CostInterval {
    let mut least = Exact::zero();
    let mut most = Exact::zero();
    for (gate, weight) in cost {
        match known_gates.get(gate) {
            Some(true) => {
                least += weight;
                most += weight;
            }
            Some(false) => {}
            None if weight.is_negative() => least += weight,
            None => most += weight,
        }
    }
    CostInterval { least, most }
}
