//! Builds a valid vehicle that meets a gate as a customer would: first what is wanted, then the
//! rest at random, always following the rules' consequences. If every way to meet the gate runs
//! into a contradiction at once, there is no such vehicle. Getting stuck later proves nothing.
//!
//! Helpers need no choice. Once all inputs are set, a false subformula has made its helper
//! false, so a broken rule has shown as a contradiction.

use fastrand::Rng;

use super::consequences::Consequences;
use super::propagator::{Mark, Propagator};
use super::search::{Assignment, Outcome, Search, Sketch};
use crate::sat::circuit::gates::{Circuit, Gate};
use crate::sat::engines::engine::Lit;
use crate::sat::space::Variables;

/// Each makes other choices; one vehicle from an engine costs about ten of them.
const ATTEMPTS: usize = 4;
/// How many inputs are remembered as best chosen early.
const MOST_URGENT: usize = 24;

/// For the vehicles of one type.
pub struct Builder {
    propagator: Propagator,
    variables: Variables,
    /// With nothing chosen.
    root: Mark,
    /// The inputs that the type leaves open.
    order: Vec<Lit>,
    /// Inputs that were once left with no value that works.
    urgent: Vec<Lit>,
    sketch: Sketch,
    rng: Rng,
}

impl Builder {
    pub fn new(propagator: Propagator, variables: Variables, rng: Rng) -> Self {
        let order = variables
            .iter()
            .flatten()
            .copied()
            .filter(|&lit| propagator.is_open(lit))
            .collect();
        let sketch = Sketch::new(Consequences::new(
            propagator.clone(),
            variables.iter().flatten().copied(),
        ));
        Self {
            root: propagator.mark(),
            propagator,
            variables,
            order,
            urgent: Vec::new(),
            sketch,
            rng,
        }
    }

    pub fn size(&self) -> usize {
        self.propagator.size() + self.sketch.size()
    }

    /// After building: whether the vehicle has this input, which must not be a fixed one.
    pub fn has(&self, node: usize) -> bool {
        self.variables[node].is_some_and(|lit| self.propagator.is_true(lit))
    }

    /// `wishes` are granted where they fit.
    pub fn build(&mut self, circuit: &Circuit, wanted: &[Gate], wishes: &[Gate]) -> Outcome {
        for _ in 0..ATTEMPTS {
            self.propagator.undo(self.root);
            match self.meet_wanted(circuit, wanted) {
                Outcome::Met => {}
                failure => return failure,
            }
            for &wish in wishes {
                self.meet(circuit, &[wish]);
            }
            if self.complete() {
                return Outcome::Met;
            }
        }
        Outcome::Unknown
    }

    fn complete(&mut self) -> bool {
        (0..self.urgent.len()).all(|index| self.choose(self.urgent[index]))
            && (0..self.order.len()).all(|index| {
                let pick = self.rng.usize(index..self.order.len());
                self.order.swap(index, pick);
                self.choose(self.order[index])
            })
    }

    fn choose(&mut self, variable: Lit) -> bool {
        if !self.propagator.is_open(variable) {
            return true;
        }
        let lit = variable.with_value(self.rng.bool());
        let works = self.propagator.assume(lit) || self.propagator.assume(!lit);
        if !works {
            self.urgent.retain(|&other| other != variable);
            self.urgent.insert(0, variable);
            self.urgent.truncate(MOST_URGENT);
        }
        works
    }

    /// A sketch rules out most of what is impossible, and otherwise shows a way that is likely to work.
    fn meet_wanted(&mut self, circuit: &Circuit, wanted: &[Gate]) -> Outcome {
        self.sketch.undo(0);
        match Search::new(&mut self.sketch, circuit, &self.variables, &mut self.rng).meet(wanted) {
            Outcome::Impossible => return Outcome::Impossible,
            Outcome::Met
                if self
                    .sketch
                    .assumed()
                    .iter()
                    .all(|&lit| self.propagator.assume(lit)) =>
            {
                return Outcome::Met;
            }
            _ => self.propagator.undo(self.root),
        }
        self.meet(circuit, wanted)
    }

    fn meet(&mut self, circuit: &Circuit, gates: &[Gate]) -> Outcome {
        Search::new(
            &mut self.propagator,
            circuit,
            &self.variables,
            &mut self.rng,
        )
        .meet(gates)
    }
}
