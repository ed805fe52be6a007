//! An engine that is asked in gates instead of clauses.

use super::cnf::{Cnf, Encoder};
use super::engine::{Engine, Lit, Taste};
use super::{Circuit, EngineKind, Gate, Stop, Verdict};
use crate::formula::Atom;
use crate::model::TypeId;

/// All gates given to it must come from one circuit, until [`Self::forget_gates`].
pub struct Solver {
    engine: Box<dyn Engine>,
    encoder: Encoder,
    assumptions: Vec<Lit>,
    /// Helpers that were switched off. They still take room.
    pub(super) retired: usize,
}

impl Solver {
    pub fn new(kind: EngineKind) -> Self {
        Self::loaded(kind, Taste::Plain, &Cnf::default(), Encoder::default())
    }

    /// Starts with clauses that `encoder` has made.
    pub(super) fn loaded(kind: EngineKind, taste: Taste, cnf: &Cnf, encoder: Encoder) -> Self {
        let mut engine = kind.start(taste);
        cnf.copy_into(&mut *engine);
        Self { engine, encoder, assumptions: Vec::new(), retired: 0 }
    }

    /// From now on, only vehicles for which the gate holds count.
    #[cfg(test)]
    pub fn require(&mut self, circuit: &Circuit, gate: Gate) {
        self.encoder.require(circuit, gate, &mut *self.engine);
    }

    /// Whether all the gates can hold at once.
    pub fn possible(&mut self, circuit: &Circuit, gates: &[Gate], stop: &Stop) -> Verdict<bool> {
        self.assumptions.clear();
        for &gate in gates {
            self.assumptions.push(self.encoder.literal(circuit, gate, &mut *self.engine));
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
                [] => circuit.inputs().fixed(node).or(self.input(node)).unwrap_or(false),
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

    /// After a "no": false only if it stands without the question's gate at this index.
    pub fn needed(&self, index: usize) -> bool {
        self.engine.needed(self.assumptions[index])
    }

    /// After a "yes": whether the vehicle that was found has the option.
    pub fn has(&self, circuit: &Circuit, option: Atom) -> bool {
        let node = circuit.inputs().option_node(option);
        circuit.inputs().fixed(node).or(self.input(node)).unwrap_or(false)
    }

    /// After a "yes": whether the vehicle that was found is of the type.
    pub fn is_of_type(&self, circuit: &Circuit, id: TypeId) -> bool {
        self.input(circuit.inputs().type_node(id)) == Some(true)
    }

    /// After a "yes": the input's value, if anything has mentioned it.
    pub(super) fn input(&self, node: usize) -> Option<bool> {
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
