//! An engine that is asked in gates instead of clauses.

use rustc_hash::FxHashMap;

use super::engine::{Engine, EngineKind, Lit, PhasePolicy};
use crate::formula::Atom;
use crate::model::TypeId;
use crate::sat::circuit::cnf::{Cnf, Encoder};
use crate::sat::circuit::gates::{Circuit, Gate};
use crate::sat::stop::{SolveResult, Stop};

/// All gates given to it must come from one circuit, until [`Self::forget_gates`].
pub struct Solver {
    engine: Box<dyn Engine>,
    encoder: Encoder,
    assumptions: Vec<Lit>,
    /// Helpers that were switched off. They still take room.
    pub retired: usize,
}

impl Solver {
    pub fn new(kind: EngineKind) -> Self {
        Self::loaded(
            kind,
            PhasePolicy::Plain,
            &Cnf::default(),
            Encoder::default(),
        )
    }

    /// Starts with clauses that `encoder` has made.
    pub fn loaded(
        kind: EngineKind,
        phase_policy: PhasePolicy,
        cnf: &Cnf,
        encoder: Encoder,
    ) -> Self {
        let mut engine = kind.start(phase_policy);
        cnf.copy_into(&mut *engine);
        Self {
            engine,
            encoder,
            assumptions: Vec::new(),
            retired: 0,
        }
    }

    /// From now on, only vehicles for which the gate holds count.
    #[cfg(test)]
    pub fn require(&mut self, circuit: &Circuit, gate: Gate) {
        self.encoder.require(circuit, gate, &mut *self.engine);
    }

    /// Whether all the gates can hold at once.
    pub fn possible(
        &mut self,
        circuit: &Circuit,
        gates: &[Gate],
        stop: &Stop,
    ) -> SolveResult<bool> {
        self.assumptions.clear();
        for &gate in gates {
            self.assumptions
                .push(self.encoder.literal(circuit, gate, &mut *self.engine));
        }
        self.engine.solve(&self.assumptions, stop)
    }

    /// Adds the gates' clauses ahead of a question, so that the baseline can time the rest.
    #[cfg(any(test, feature = "benchmark"))]
    pub fn encode(&mut self, circuit: &Circuit, gates: &[Gate]) {
        for &gate in gates {
            self.encoder.literal(circuit, gate, &mut *self.engine);
        }
    }

    /// After a "yes": which gates the vehicle that was found meets.
    pub fn values(&self, circuit: &Circuit) -> Values {
        let mut values = Values(Vec::with_capacity(circuit.nodes()));
        for node in 0..circuit.nodes() {
            values.0.push(match circuit.operands(Gate::at(node)) {
                [] => circuit
                    .inputs()
                    .fixed(node)
                    .or(self.input(node))
                    .unwrap_or(false),
                operands => operands.iter().all(|&operand| values.holds(operand)),
            });
        }
        values
    }

    /// As [`Self::values`], for just one small gate.
    #[cfg(any(test, feature = "benchmark"))]
    pub fn meets(&self, circuit: &Circuit, gate: Gate) -> bool {
        let holds = match circuit.operands(gate) {
            [] => gate.node() == 0 || self.input(gate.node()) == Some(true),
            operands => operands.iter().all(|&operand| self.meets(circuit, operand)),
        };
        holds != gate.is_negated()
    }

    /// After a "yes": for each option, whether the gate holds with just that one changed in the
    /// vehicle that was found. It does not say whether that is still a valid vehicle.
    pub fn holds_if_flipped(&self, circuit: &Circuit, gate: Gate, options: &[Atom]) -> Vec<bool> {
        let inputs = circuit.inputs();
        let some = |options: &[Atom]| {
            let mut words = FxHashMap::default();
            for (bit, &option) in options.iter().enumerate() {
                let node = inputs.option_node(option);
                if inputs.fixed(node).is_none() {
                    let usual = self.word(circuit, Gate::at(node), &mut words);
                    words.insert(node, usual ^ 1 << bit);
                }
            }
            let holds = self.word(circuit, gate, &mut words);
            let is_open = |&option: &Atom| inputs.fixed_option(option).is_none();
            options
                .iter()
                .enumerate()
                .map(|(bit, own)| is_open(own) && holds >> bit & 1 == 1)
                .collect::<Vec<_>>()
        };
        options.chunks(64).flat_map(some).collect()
    }

    /// The gate for 64 vehicles, which are the one that was found except where `words` says otherwise.
    fn word(&self, circuit: &Circuit, gate: Gate, words: &mut FxHashMap<usize, u64>) -> u64 {
        let node = gate.node();
        let word = match (words.get(&node), circuit.operands(gate)) {
            (Some(&known), _) => known,
            (None, []) if circuit.inputs().fixed(node).or(self.input(node)) == Some(true) => !0,
            (None, []) => 0,
            (None, operands) => operands
                .iter()
                .fold(!0, |all, &operand| all & self.word(circuit, operand, words)),
        };
        words.insert(node, word);
        word ^ gate.flip()
    }

    /// After a "no": false only if it stands without the question's gate at this index.
    pub fn needed(&self, index: usize) -> bool {
        self.engine.needed(self.assumptions[index])
    }

    /// After a "yes": whether the vehicle that was found has the option.
    pub fn has(&self, circuit: &Circuit, option: Atom) -> bool {
        let node = circuit.inputs().option_node(option);
        circuit
            .inputs()
            .fixed(node)
            .or(self.input(node))
            .unwrap_or(false)
    }

    /// After a "yes": whether the vehicle that was found is of the type.
    pub fn is_of_type(&self, circuit: &Circuit, id: TypeId) -> bool {
        self.input(circuit.inputs().type_node(id)) == Some(true)
    }

    /// After a "yes": the input's value, if anything has mentioned it.
    pub fn input(&self, node: usize) -> Option<bool> {
        self.encoder.input(node).map(|lit| self.engine.value(lit))
    }

    /// Switches off the gates that questions have brought in. Not for use after `require`.
    pub fn forget_gates(&mut self) {
        for helper in self.encoder.forget_gates() {
            self.engine.add(&[!helper]);
            self.retired += 1;
        }
    }
}

/// By node.
pub struct Values(Vec<bool>);

impl Values {
    pub fn holds(&self, gate: Gate) -> bool {
        self.0[gate.node()] != gate.is_negated()
    }
}
