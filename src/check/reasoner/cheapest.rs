//! Finds the vehicle with the least cost, where each of some gates costs something if it holds.
//!
//! It asks for a vehicle that avoids all costs. Each "no" names a few that cannot all be avoided,
//! which raises the lower bound; from then on one of them is free, and only a second one costs.
//! This is the OLL method of MaxSAT solvers, with the large costs first.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::Reasoner;
use crate::model::{OptionId, TypeId};
use crate::sat::{Gate, SolveResult};

/// Each try to shorten a reason costs a question.
const TRIMS: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Vehicle {
    pub product_type: TypeId,
    /// In file order.
    pub options: Vec<OptionId>,
}

/// No vehicle costs less than `proven`, and `vehicle` costs `reached`.
#[derive(Clone, Debug)]
pub struct Bounds<'a> {
    pub proven: &'a BigInt,
    pub reached: &'a BigInt,
    pub vehicle: &'a Vehicle,
}

struct Cost {
    gate: Gate,
    weight: BigInt,
    /// Set if the gate is such a count, and there is no cost for one more yet.
    counted: Option<Count>,
}

/// At least `so_far` of the gates hold, and each further one costs `weight`.
struct Count {
    so_far: usize,
    gates: Vec<Gate>,
    weight: BigInt,
}

impl Reasoner<'_> {
    /// The best vehicle that matters and its cost; `None` if there is no vehicle. `goes_on` hears of
    /// each step, and may end the search with the best so far.
    pub fn cheapest(
        &mut self,
        costs: Vec<(Gate, BigInt)>,
        goes_on: &mut dyn FnMut(Bounds) -> bool,
    ) -> SolveResult<Option<(BigInt, Vehicle)>> {
        if !self.possible(&[])? {
            return Ok(None);
        }
        let mut best = self.priced(&costs);
        // A gain is a cost of the opposite, less a constant.
        let mut proven: BigInt = costs
            .iter()
            .filter(|(gate, weight)| {
                weight.is_negative() && *gate != Gate::FALSE || *gate == Gate::TRUE
            })
            .map(|(_, weight)| weight)
            .sum();
        let open = costs
            .iter()
            .filter(|&&(gate, _)| gate != Gate::TRUE && gate != Gate::FALSE);
        let mut open: Vec<_> = open
            .map(|(gate, weight)| Cost {
                gate: gate.with_value(weight.is_positive()),
                weight: weight.abs(),
                counted: None,
            })
            .collect();
        let mut least: BigInt = open
            .iter()
            .map(|cost| cost.weight.clone())
            .max()
            .unwrap_or_default()
            / 2;
        let mut later = Vec::new();
        while goes_on(Bounds {
            proven: &proven,
            reached: &best.0,
            vehicle: &best.1,
        }) && proven < best.0
        {
            open.retain(|cost| !cost.weight.is_zero());
            let large = (0..open.len())
                .filter(|&index| open[index].weight > least)
                .collect();
            match self.unavoidable(&open, large)? {
                Some(reason) => proven += self.relax(&mut open, &reason, &mut later),
                None => {
                    best = std::cmp::min_by(best, self.priced(&costs), |a, b| a.0.cmp(&b.0));
                    // Reasons without a common gate come first, since they are the simplest.
                    least = if later.is_empty() { least / 2 } else { least };
                    open.append(&mut later);
                }
            }
        }
        Ok(Some(best))
    }

    /// A few of the costs at these indices of which every vehicle has one. `None` is a "yes": some
    /// vehicle avoids them all.
    fn unavoidable(
        &mut self,
        open: &[Cost],
        mut reason: Vec<usize>,
    ) -> SolveResult<Option<Vec<usize>>> {
        for _ in 0..TRIMS {
            let avoided: Vec<_> = reason.iter().map(|&index| !open[index].gate).collect();
            if self.possible(&avoided)? {
                return Ok(None);
            }
            let mut needed = (0..).map(|place| self.solver.needed(place));
            reason.retain(|_| needed.next() == Some(true));
            if reason.len() == avoided.len() || reason.len() == 1 {
                break;
            }
            reason.reverse();
        }
        Ok(Some(reason))
    }

    /// Takes the least weight of the reason off all its costs, and returns it. From then on a second
    /// one of them costs that much; such costs go to `later`.
    fn relax(&mut self, open: &mut [Cost], reason: &[usize], later: &mut Vec<Cost>) -> BigInt {
        let least = reason
            .iter()
            .map(|&index| &open[index].weight)
            .min()
            .cloned()
            .unwrap_or_default();
        let gates = reason.iter().map(|&index| open[index].gate).collect();
        let mut counts = vec![Count {
            so_far: 1,
            gates,
            weight: least.clone(),
        }];
        for &index in reason {
            open[index].weight -= &least;
            counts.extend(open[index].counted.take());
        }
        for count in counts
            .into_iter()
            .filter(|count| count.so_far < count.gates.len())
        {
            let next = Count {
                so_far: count.so_far + 1,
                ..count
            };
            let gate = self.circuit().at_least(next.so_far, &next.gates);
            later.push(Cost {
                gate,
                weight: next.weight.clone(),
                counted: Some(next),
            });
        }
        least
    }

    /// After a "yes": that vehicle and its cost.
    fn priced(&self, costs: &[(Gate, BigInt)]) -> (BigInt, Vehicle) {
        let values = self.solver.values(&self.encoder.circuit);

        (
            costs
                .iter()
                .filter(|(gate, _)| values.holds(*gate))
                .map(|(_, weight)| weight)
                .sum(),
            self.vehicle(),
        )
    }
}
