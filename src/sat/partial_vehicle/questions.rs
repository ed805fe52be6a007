//! Answers questions about all completions of a partial vehicle, which is left as it was.

use super::PartialVehicle;
use crate::sat::circuit::gate::Gate;
use crate::sat::circuit::graph::Circuit;
use crate::sat::stop::{SolveResult, Stop};

/// Trying more gates than this in one vehicle costs more than the vehicles that it saves.
const MAX_GATES_TRIED: usize = 400;

impl PartialVehicle {
    /// Returns for each gate whether all vehicles that meet the requirements meet it, or none, or
    /// `None` if they differ. The result is `None` if there is no such vehicle.
    pub fn settle(
        &mut self,
        circuit: &Circuit,
        gates: &[Gate],
        stop: &Stop,
    ) -> SolveResult<Option<Vec<Option<bool>>>> {
        let start = self.savepoint();
        let unsettled: Vec<usize> = (0..gates.len())
            .filter(|&index| self.value(circuit, gates[index]).is_none())
            .collect();
        if !self.complete(circuit, stop)? {
            return Ok(None);
        }
        let mut values: Vec<_> = gates
            .iter()
            .map(|&gate| self.value(circuit, gate))
            .collect();
        self.restore(start);

        // Each of these gates holds in no vehicle so far. It is either found in one, or refuted.
        let opposite = |index: usize| (index, gates[index].with_value(values[index] != Some(true)));
        let mut wanted: Vec<(usize, Gate)> = unsettled.into_iter().map(opposite).collect();
        while let Some((index, gate)) = wanted.pop() {
            if self.require(circuit, gate) && self.complete_with_more(circuit, &wanted, stop)? {
                values[index] = None;
                wanted.retain(|&(index, gate)| {
                    let is_met = self.value(circuit, gate) == Some(true);
                    if is_met {
                        values[index] = None;
                    }
                    !is_met
                });
            }
            self.restore(start);
        }
        Ok(Some(values))
    }

    /// Given gates that no vehicle meets together with the requirements, returns the sorted indices
    /// of a few for which that is still so.
    ///
    /// The first gate that cannot be added belongs to them. It then goes first, and the search is
    /// repeated among those that were before it.
    pub fn clash(
        &mut self,
        circuit: &Circuit,
        gates: &[Gate],
        stop: &Stop,
    ) -> SolveResult<Vec<usize>> {
        let start = self.savepoint();
        let (mut clash, mut end) = (Vec::new(), gates.len());
        while self.can_meet(circuit, Gate::TRUE, stop)? {
            let with_clash = self.savepoint();
            let mut culprit = (0..end).find(|&index| !self.require(circuit, gates[index]));
            self.restore(with_clash);
            // If propagation sees nothing wrong, each step is put to the proof.
            for (index, &gate) in gates[..end].iter().enumerate() {
                if culprit.is_some() {
                    break;
                }
                self.require(circuit, gate);
                culprit = (!self.can_meet(circuit, Gate::TRUE, stop)?).then_some(index);
            }
            self.restore(with_clash);
            let Some(culprit) = culprit else { break };
            clash.insert(0, culprit);
            end = culprit;
            if !self.require(circuit, gates[culprit]) {
                break;
            }
        }
        self.restore(start);
        Ok(clash)
    }

    /// Tells whether some valid vehicle meets the gate and the requirements, and changes nothing.
    /// If there are none of those, the gate may be of another circuit than earlier ones.
    pub fn can_meet(&mut self, circuit: &Circuit, gate: Gate, stop: &Stop) -> SolveResult<bool> {
        let before = self.savepoint();
        self.epoch += 1;
        let is_possible = self.require(circuit, gate) && self.complete(circuit, stop)?;
        self.restore(before);
        Ok(is_possible)
    }

    /// Like [`Self::complete`], but it tries to meet some of the gates in `more`
    /// too, which saves finding a vehicle for each.
    fn complete_with_more(
        &mut self,
        circuit: &Circuit,
        more: &[(usize, Gate)],
        stop: &Stop,
    ) -> SolveResult<bool> {
        let needed = self.savepoint();
        for &(_, gate) in more.iter().rev().step_by(more.len() / MAX_GATES_TRIED + 1) {
            self.require(circuit, gate);
        }
        self.complete_with_most(circuit, needed, stop)
    }
}
