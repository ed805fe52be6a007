//! Finds the vehicle with the least cost, where each of some gates adds a weight if it holds.
//! The range of a sum, the check of a limit and the fewest changes to an order all rest on this.
//!
//! This is weighted MaxSAT, solved by the OLL method. A *penalty* is a gate with a positive weight.
//! A *core* is a set of penalties of which every vehicle incurs at least one.
//!
//! 1. Ask for a vehicle that avoids all penalties.
//! 2. If there is none, the solver names a core. Every vehicle pays at least the core's smallest
//!    weight, so that weight is added to the lower bound and taken off each penalty in the core.
//! 3. One penalty of the core is now paid for, but a second is not. So a new penalty with that
//!    weight says "at least two of these". When it turns up in a core itself, "at least three of
//!    these" follows, and so on.
//! 4. Repeat until the best vehicle found costs no more than the lower bound.
//!
//! Two refinements make it faster. Only penalties above a threshold are asked about, and the
//! threshold is halved whenever a vehicle avoids them all (stratification). And the new penalties
//! of step 3 are held back until the present ones give no further core.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::Reasoner;
use super::vehicle::Vehicle;
use crate::sat::{Gate, SolveResult};

/// The most questions that are spent on finding one core and making it smaller.
const MAX_QUESTIONS_PER_CORE: usize = 3;

/// What a search for the least cost knows so far. The least cost lies between the two numbers.
#[derive(Clone, Debug)]
pub struct CostBounds<'a, Amount> {
    /// No vehicle costs less than this.
    pub proven: &'a Amount,
    /// This is what `vehicle` costs.
    pub reached: &'a Amount,
    /// This is the cheapest vehicle found so far.
    pub vehicle: &'a Vehicle,
}

/// A vehicle that was found, with its cost.
pub struct PricedVehicle<Amount> {
    pub cost: Amount,
    pub vehicle: Vehicle,
}

/// A weight that a vehicle pays, on top of the lower bound, if it meets the gate.
struct Penalty {
    gate: Gate,
    weight: BigInt,
    /// This is set if the gate says "at least k of a core" and the penalty for k + 1 has not been
    /// made yet.
    counter: Option<CoreCounter>,
}

/// The statement that at least `at_least` gates of a core hold. Each further one costs `weight`.
struct CoreCounter {
    at_least: usize,
    gates: Vec<Gate>,
    weight: BigInt,
}

/// Finds the cheapest vehicle in the reasoner's care set, or returns `None` if that set is empty.
///
/// A vehicle costs the sum of the weights whose gates it meets, and weights may be negative.
/// `should_continue` is called before each step. If it returns false, the search ends early with
/// the best vehicle so far.
pub fn cheapest_vehicle(
    reasoner: &mut Reasoner,
    costs: Vec<(Gate, BigInt)>,
    should_continue: &mut dyn FnMut(CostBounds<BigInt>) -> bool,
) -> SolveResult<Option<PricedVehicle<BigInt>>> {
    if !reasoner.possible(&[])? {
        return Ok(None);
    }
    let mut best = price_found_vehicle(reasoner, &costs);
    let (mut lower_bound, mut penalties) = split_into_constant_and_penalties(&costs);
    let largest_weight = penalties.iter().map(|penalty| &penalty.weight).max();
    let mut threshold: BigInt = largest_weight.cloned().unwrap_or_default() / 2;
    let mut held_back = Vec::new();
    loop {
        let bounds = CostBounds {
            proven: &lower_bound,
            reached: &best.cost,
            vehicle: &best.vehicle,
        };
        if !should_continue(bounds) || lower_bound >= best.cost {
            return Ok(Some(best));
        }
        penalties.retain(|penalty| !penalty.weight.is_zero());
        let above_threshold = (0..penalties.len())
            .filter(|&index| penalties[index].weight > threshold)
            .collect();
        if let Some(core) = find_core(reasoner, &penalties, above_threshold)? {
            lower_bound += relax_core(reasoner, &mut penalties, &core, &mut held_back);
            continue;
        }
        let found = price_found_vehicle(reasoner, &costs);
        if found.cost < best.cost {
            best = found;
        }
        // Cores without a common gate are the simplest, so they were all taken first. Now the
        // penalties that they gave rise to join in, or else the next smaller weights do.
        if held_back.is_empty() {
            threshold /= 2;
        }
        penalties.append(&mut held_back);
    }
}

/// Rewrites the costs as a constant that every vehicle pays, plus penalties.
fn split_into_constant_and_penalties(costs: &[(Gate, BigInt)]) -> (BigInt, Vec<Penalty>) {
    let mut constant = BigInt::zero();
    let mut penalties = Vec::new();
    for (gate, weight) in costs {
        if *gate == Gate::TRUE {
            constant += weight;
        } else if *gate != Gate::FALSE {
            // A gain is granted to every vehicle, and taken back from those that miss the gate.
            if weight.is_negative() {
                constant += weight;
            }
            penalties.push(Penalty {
                gate: gate.with_value(weight.is_positive()),
                weight: weight.abs(),
                counter: None,
            });
        }
    }
    (constant, penalties)
}

/// Finds a small core among the candidates. Both are indices into `penalties`. Returns `None` if
/// some vehicle avoids all candidates, and the solver then holds that vehicle.
fn find_core(
    reasoner: &mut Reasoner,
    penalties: &[Penalty],
    candidates: Vec<usize>,
) -> SolveResult<Option<Vec<usize>>> {
    let mut core = candidates;
    for _ in 0..MAX_QUESTIONS_PER_CORE {
        let avoided: Vec<_> = core.iter().map(|&index| !penalties[index].gate).collect();
        if reasoner.possible(&avoided)? {
            return Ok(None);
        }
        reasoner.retain_needed(&mut core, 0);
        if core.len() == avoided.len() || core.len() == 1 {
            break;
        }
        // Asked in another order, the solver often finds a proof that needs fewer of them.
        core.reverse();
    }
    Ok(Some(core))
}

/// Takes the core's smallest weight off all its penalties, and returns that weight. The penalties
/// for incurring more of them than is now paid for are added to `held_back`.
fn relax_core(
    reasoner: &mut Reasoner,
    penalties: &mut [Penalty],
    core: &[usize],
    held_back: &mut Vec<Penalty>,
) -> BigInt {
    let weights = core.iter().map(|&index| &penalties[index].weight);
    let smallest_weight = weights.min().cloned().unwrap_or_default();
    let mut counters = vec![CoreCounter {
        at_least: 1,
        gates: core.iter().map(|&index| penalties[index].gate).collect(),
        weight: smallest_weight.clone(),
    }];
    for &index in core {
        penalties[index].weight -= &smallest_weight;
        if let Some(counter) = penalties[index].counter.take() {
            counters.push(counter);
        }
    }
    for mut counter in counters {
        if counter.at_least < counter.gates.len() {
            counter.at_least += 1;
            held_back.push(Penalty {
                gate: reasoner
                    .circuit()
                    .at_least(counter.at_least, &counter.gates),
                weight: counter.weight.clone(),
                counter: Some(counter),
            });
        }
    }
    smallest_weight
}

/// Returns the vehicle that the last question found, with what it costs.
fn price_found_vehicle(reasoner: &Reasoner, costs: &[(Gate, BigInt)]) -> PricedVehicle<BigInt> {
    let mut holds = reasoner.finder.evaluator(&reasoner.encoder.circuit);
    let incurred = costs.iter().filter(|(gate, _)| holds(*gate));
    PricedVehicle {
        cost: incurred.map(|(_, weight)| weight).sum(),
        vehicle: reasoner.vehicle(),
    }
}
