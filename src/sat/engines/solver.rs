//! Wraps an engine so that it can be asked in gates instead of clauses.
//!
//! Each gate of a question is encoded as a literal, and the engine solves under the assumption that
//! those literals are true. One engine can thus answer many questions and keep what it learns.
//! After a "yes", the vehicle that was found can be read. After a "no", [`Solver::needed`] says
//! which gates the proof used.

use super::engine::{Engine, PhasePolicy};
use super::kind::EngineKind;
use crate::formula::Atom;
use crate::model::TypeId;
use crate::sat::circuit::encoder::CnfEncoder;
use crate::sat::circuit::gate::Gate;
use crate::sat::circuit::graph::Circuit;
use crate::sat::clauses::{Cnf, Lit};
use crate::sat::stop::{SolveResult, Stop};

/// An engine together with the encoder of its questions. All gates given to it must come from one
/// circuit, until [`Self::forget_gates`] is called.
pub struct Solver {
    engine: Box<dyn Engine>,
    encoder: CnfEncoder,
    /// The literal for each gate of the last question.
    assumptions: Vec<Lit>,
    retired_helpers: usize,
}

impl Solver {
    /// Starts a solver without any clauses.
    pub fn new(kind: EngineKind) -> Self {
        Self::with_clauses(
            kind,
            PhasePolicy::Plain,
            &Cnf::default(),
            CnfEncoder::default(),
        )
    }

    /// Starts a solver with clauses that `encoder` has made.
    pub fn with_clauses(
        kind: EngineKind,
        phase_policy: PhasePolicy,
        cnf: &Cnf,
        encoder: CnfEncoder,
    ) -> Self {
        let mut engine = kind.start(phase_policy);
        cnf.copy_into(&mut *engine);
        Self {
            engine,
            encoder,
            assumptions: Vec::new(),
            retired_helpers: 0,
        }
    }

    /// Restricts all later questions to the vehicles for which the gate holds.
    #[cfg(test)]
    pub fn require(&mut self, circuit: &Circuit, gate: Gate) {
        self.encoder.require(circuit, gate, &mut *self.engine);
    }

    /// Returns whether some vehicle meets all the gates at once.
    pub fn possible(
        &mut self,
        circuit: &Circuit,
        gates: &[Gate],
        stop: &Stop,
    ) -> SolveResult<bool> {
        self.assumptions.clear();
        for &gate in gates {
            let lit = self.encoder.literal(circuit, gate, &mut *self.engine);
            self.assumptions.push(lit);
        }
        self.engine.solve(&self.assumptions, stop)
    }

    /// Adds the gates' clauses ahead of a question, so that the benchmark's baseline can time the
    /// solving alone.
    #[cfg(any(test, feature = "benchmark"))]
    pub fn encode(&mut self, circuit: &Circuit, gates: &[Gate]) {
        for &gate in gates {
            self.encoder.literal(circuit, gate, &mut *self.engine);
        }
    }

    /// Returns whether the vehicle that was just found meets the gate. Nothing is cached, so the
    /// gate should be small.
    #[cfg(any(test, feature = "benchmark"))]
    pub fn meets(&self, circuit: &Circuit, gate: Gate) -> bool {
        let node_value = match circuit.operands(gate) {
            [] => gate.is_constant() || self.input_value(gate.node()) == Some(true),
            operands => operands.iter().all(|&operand| self.meets(circuit, operand)),
        };
        node_value != gate.is_negated()
    }

    /// Returns whether the last "no" may depend on the gate at this index of the question. If it
    /// returns false, the answer is "no" without that gate too.
    pub fn needed(&self, index: usize) -> bool {
        self.engine.is_in_core(self.assumptions[index])
    }

    /// Returns whether the vehicle that was just found has the option.
    pub fn has(&self, circuit: &Circuit, option: Atom) -> bool {
        self.has_input(circuit, circuit.inputs().option_node(option))
    }

    /// Returns whether the vehicle that was just found is of the type.
    pub fn is_of_type(&self, circuit: &Circuit, id: TypeId) -> bool {
        self.input_value(circuit.inputs().type_node(id)) == Some(true)
    }

    /// Returns the value of an input in the vehicle that was just found. An input that is neither
    /// fixed nor known to the engine counts as false.
    pub(in crate::sat) fn has_input(&self, circuit: &Circuit, node: usize) -> bool {
        let fixed = circuit.inputs().fixed(node);
        fixed.or(self.input_value(node)).unwrap_or(false)
    }

    /// Returns the value that the engine has just given the input at this node, or `None` if no
    /// rule or question has mentioned the input.
    pub fn input_value(&self, node: usize) -> Option<bool> {
        let variable = self.encoder.input_variable(node)?;
        Some(self.engine.value(variable))
    }

    /// Returns whether the engine has just made the literal true.
    pub(in crate::sat) fn is_true(&self, lit: Lit) -> bool {
        self.engine.value(lit)
    }

    /// Switches off the clauses that questions have brought in, so that the next question may come
    /// from another circuit. It must not be used after `require`, whose helpers it would switch off
    /// as well.
    pub fn forget_gates(&mut self) {
        for helper in self.encoder.forget_gates() {
            self.engine.add_clause(&[!helper]);
            self.retired_helpers += 1;
        }
    }

    /// Returns how many helper variables have been switched off. They still take up memory.
    pub fn retired_helpers(&self) -> usize {
        self.retired_helpers
    }
}
