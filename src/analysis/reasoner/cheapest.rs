//! Finds the vehicle with the least cost, where each of some gates costs something if it holds.
//!
//! It asks for a vehicle that avoids all costs. Each "no" names a few that cannot all be avoided,
//! which raises the lower bound; from then on one of them is free, and only a second one costs.
//! This is the OLL method of MaxSAT solvers, with the large costs first.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::Reasoner;
use crate::model::{OptionId, TypeId};
use crate::sat::{Gate, Verdict};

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
    /// Set if the gate is "at least so many of these", and there is no cost for one more yet.
    counted: Option<(usize, Vec<Gate>, BigInt)>,
}

impl Reasoner<'_> {
    /// The best vehicle that matters and its cost; `None` if there is no vehicle. `goes_on` hears of
    /// each step, and may end the search with the best so far.
    pub fn cheapest(
        &mut self,
        costs: Vec<(Gate, BigInt)>,
        goes_on: &mut dyn FnMut(Bounds) -> bool,
    ) -> Verdict<Option<(BigInt, Vehicle)>> {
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
        let open = costs.iter().filter(|&&(gate, _)| gate != Gate::TRUE && gate != Gate::FALSE);
        let mut open: Vec<_> = open
            .map(|(gate, weight)| Cost {
                gate: gate.with_value(weight.is_positive()),
                weight: weight.abs(),
                counted: None,
            })
            .collect();
        let mut least: BigInt =
            open.iter().map(|cost| cost.weight.clone()).max().unwrap_or_default() / 2;
        let mut later = Vec::new();
        while goes_on(Bounds { proven: &proven, reached: &best.0, vehicle: &best.1 })
            && proven < best.0
        {
            open.retain(|cost| !cost.weight.is_zero());
            let mut reason: Vec<_> =
                (0..open.len()).filter(|&index| open[index].weight > least).collect();
            let mut is_possible = false;
            for _ in 0..TRIMS {
                is_possible = self
                    .possible(&reason.iter().map(|&index| !open[index].gate).collect::<Vec<_>>())?;
                let (before, mut needed) =
                    (reason.len(), (0..).map(|place| is_possible || self.solver.needed(place)));
                reason.retain(|_| needed.next() == Some(true));
                if reason.len() == before || reason.len() == 1 {
                    break;
                }
                reason.reverse();
            }
            if is_possible {
                best = std::cmp::min_by(best, self.priced(&costs), |a, b| a.0.cmp(&b.0));
                // Reasons without a common gate come first, since they are the simplest.
                least = if later.is_empty() { least / 2 } else { least };
                open.append(&mut later);
                continue;
            }
            let weight =
                reason.iter().map(|&index| open[index].weight.clone()).min().unwrap_or_default();
            proven += &weight;
            let mut counts =
                vec![(1, reason.iter().map(|&index| open[index].gate).collect(), weight.clone())];
            for &index in &reason {
                open[index].weight -= &weight;
                counts.extend(open[index].counted.take());
            }
            for (so_far, gates, weight) in counts
                .into_iter()
                .filter(|(so_far, gates, _): &(_, Vec<_>, _)| *so_far < gates.len())
            {
                later.push(Cost {
                    gate: self.circuit().at_least(so_far + 1, &gates),
                    weight: weight.clone(),
                    counted: Some((so_far + 1, gates, weight)),
                });
            }
        }
        Ok(Some(best))
    }

    /// After a "yes": that vehicle and its cost.
    fn priced(&self, costs: &[(Gate, BigInt)]) -> (BigInt, Vehicle) {
        let values = self.solver.values(&self.meaning.circuit);

        (
            costs.iter().filter(|(gate, _)| values.holds(*gate)).map(|(_, weight)| weight).sum(),
            self.vehicle(),
        )
    }
}
