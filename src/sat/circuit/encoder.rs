//! Translates gates into clauses, for the validity rules and for each question to an engine.
//!
//! A gate that cannot be written out in place gets a *helper* variable. By default the encoding is
//! that of Plaisted and Greenbaum: a helper only *implies* its gate, and a gate and its negation
//! get separate helpers. Setting a helper to false therefore switches its clauses off, which is how
//! a solver forgets a question and stays small.
//!
//! The exact encoding is Tseitin's, in which a helper *equals* its gate. The inputs then determine
//! all helpers, so the clauses have as many solutions as the gates.
//!
//! A required gate is written out without helpers as far as that keeps the clauses small. For
//! example, `a -> b & c` becomes just `!a | b` and `!a | c`.

use std::mem;

use smallvec::{SmallVec, smallvec};

use super::gate::Gate;
use super::graph::Circuit;
use crate::sat::clauses::{ClauseSink, Lit, VariableKind};

/// A condition with at least this many literals gets a helper, rather than being repeated in the
/// clauses of at least this many consequences.
const LONG_CONDITION: usize = 4;

/// Remembers which variable stands for which gate. All gates must come from one circuit until
/// [`Self::forget_gates`] is called, and all clauses must go to one sink or to copies of it.
#[derive(Clone, Debug, Default)]
pub struct CnfEncoder {
    /// The variable of each input, by node. An input gets its variable when it is first used.
    inputs: Vec<Option<Lit>>,
    /// How each gate has been encoded, by [`Gate::code`].
    encodings: Vec<GateEncoding>,
    /// The gates that have an entry in `encodings`, so that forgetting need not visit all others.
    encoded_gates: Vec<Gate>,
    /// Whether a helper equals its gate, instead of only implying it.
    is_exact: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum GateEncoding {
    #[default]
    Unseen,
    /// The gate has been written out in place once. A second use gets a helper, so that shared
    /// gates do not multiply the clauses.
    Inlined,
    Helper(Lit),
}

impl CnfEncoder {
    /// Returns an encoder whose helpers equal their gates.
    pub fn exact() -> Self {
        Self {
            is_exact: true,
            ..Self::default()
        }
    }

    /// Returns the variable of the input at this node, if anything has used the input.
    pub fn input_variable(&self, node: usize) -> Option<Lit> {
        self.inputs.get(node).copied().flatten()
    }

    /// Forgets all gates but the inputs, and returns the helpers that stood for them.
    pub fn forget_gates(&mut self) -> Vec<Lit> {
        let mut helpers = Vec::new();
        for gate in self.encoded_gates.drain(..) {
            if let GateEncoding::Helper(helper) = mem::take(&mut self.encodings[gate.code()]) {
                helpers.push(helper);
            }
        }
        helpers
    }

    /// Adds clauses that make the gate hold.
    pub fn require(
        &mut self,
        circuit: &Circuit,
        gate: Gate,
        sink: &mut (impl ClauseSink + ?Sized),
    ) {
        self.require_unless(circuit, gate, &mut Vec::new(), sink);
    }

    /// Returns a literal that can be true in exactly those vehicles for which the gate holds, and
    /// adds the clauses that define it.
    pub fn literal(
        &mut self,
        circuit: &Circuit,
        gate: Gate,
        sink: &mut (impl ClauseSink + ?Sized),
    ) -> Lit {
        let operands = circuit.operands(gate);
        if operands.is_empty() {
            return self.input_literal(gate, sink);
        }
        if self.is_exact && gate.is_negated() {
            // An exact helper serves for both a gate and its negation.
            return !self.literal(circuit, !gate, sink);
        }
        if let GateEncoding::Helper(helper) = self.encoding(gate) {
            return helper;
        }

        // A negated "and" is an "or" of the negated operands.
        let is_or = gate.is_negated();
        let mut lits: SmallVec<[Lit; 16]> = operands
            .iter()
            .map(|&operand| self.literal(circuit, operand.with_value(!is_or), sink))
            .collect();
        let helper = sink.new_variable(VariableKind::Helper);
        if is_or {
            // The helper implies one of the alternatives.
            lits.push(!helper);
            sink.add_clause(&lits);
        } else {
            // The helper implies each operand.
            for &lit in &lits {
                sink.add_clause(&[!helper, lit]);
            }
            if self.is_exact {
                // All operands together imply the helper.
                let converse: Vec<_> = lits.iter().map(|&lit| !lit).chain([helper]).collect();
                sink.add_clause(&converse);
            }
        }
        // The helpers of a gate and of its negation exclude each other. That follows from the other
        // clauses, but stating it spares the engine from finding it out by cases.
        if let GateEncoding::Helper(opposite) = self.encoding(!gate) {
            sink.add_clause(&[!helper, !opposite]);
        }
        self.set_encoding(gate, GateEncoding::Helper(helper));
        helper
    }

    /// Adds clauses for "one of the literals in `unless` holds, or else the gate does". Each clause
    /// begins with those literals. On return, `unless` is as it was.
    fn require_unless(
        &mut self,
        circuit: &Circuit,
        gate: Gate,
        unless: &mut Vec<Lit>,
        sink: &mut (impl ClauseSink + ?Sized),
    ) {
        if gate.is_constant() {
            if gate == Gate::FALSE {
                sink.add_clause(unless);
            }
            return;
        }
        let original_length = unless.len();
        let operands = circuit.operands(gate);
        let repeats_long_condition =
            !gate.is_negated() && unless.len().min(operands.len()) >= LONG_CONDITION;
        let needs_literal = operands.is_empty()
            || self.encoding(gate) != GateEncoding::Unseen
            || (repeats_long_condition && self.is_exact);

        if needs_literal {
            // The gate's literal completes the clause.
            unless.push(self.literal(circuit, gate, sink));
            sink.add_clause(unless);
        } else if repeats_long_condition {
            // State the condition once, and let a helper stand for it. The inputs do not determine
            // such a helper, which is why the exact encoding takes the branch above.
            let helper = sink.new_variable(VariableKind::Helper);
            unless.push(helper);
            sink.add_clause(unless);
            self.require_unless(circuit, gate, &mut vec![!helper], sink);
        } else if gate.is_negated() {
            // An "or" makes the clause longer.
            let remaining = self.push_alternatives(circuit, gate, unless, sink);
            self.require_unless(circuit, remaining, unless, sink);
        } else {
            // An "and" gives clauses for each of its operands.
            self.set_encoding(gate, GateEncoding::Inlined);
            for &operand in operands {
                self.require_unless(circuit, operand, unless, sink);
            }
        }
        unless.truncate(original_length);
    }

    /// Adds a literal to `clause` for each alternative of an "or", except for one alternative that
    /// is an "and". Returns that one for the caller to write out, or `FALSE` if there is none.
    /// Writing out more than one would multiply their clauses.
    fn push_alternatives(
        &mut self,
        circuit: &Circuit,
        or: Gate,
        clause: &mut Vec<Lit>,
        sink: &mut (impl ClauseSink + ?Sized),
    ) -> Gate {
        let mut remaining = Gate::FALSE;
        let mut waiting: SmallVec<[Gate; 16]> = smallvec![or];
        while let Some(gate) = waiting.pop() {
            let operands = circuit.operands(gate);
            let is_or = !operands.is_empty() && gate.is_negated();
            let is_and = !operands.is_empty() && !gate.is_negated();
            if is_or && self.encoding(gate) == GateEncoding::Unseen {
                // Nested "or"s are flattened into the same clause.
                self.set_encoding(gate, GateEncoding::Inlined);
                waiting.extend(operands.iter().map(|&operand| !operand));
            } else if is_and && remaining == Gate::FALSE {
                remaining = gate;
            } else {
                clause.push(self.literal(circuit, gate, sink));
            }
        }
        remaining
    }

    /// Returns the literal of an input or a constant, and makes its variable on first use.
    fn input_literal(&mut self, gate: Gate, sink: &mut (impl ClauseSink + ?Sized)) -> Lit {
        if self.inputs.len() <= gate.node() {
            self.inputs.resize(gate.node() + 1, None);
        }
        let variable = self.inputs[gate.node()].get_or_insert_with(|| {
            let variable = sink.new_variable(VariableKind::Input);
            if gate.is_constant() {
                // The constant "true" is a variable that a clause forces to be true.
                sink.add_clause(&[variable]);
            }
            variable
        });
        variable.with_value(!gate.is_negated())
    }

    fn encoding(&self, gate: Gate) -> GateEncoding {
        self.encodings.get(gate.code()).copied().unwrap_or_default()
    }

    fn set_encoding(&mut self, gate: Gate, encoding: GateEncoding) {
        // A helper that was overwritten could never be switched off.
        debug_assert!(!matches!(self.encoding(gate), GateEncoding::Helper(_)));
        if self.encodings.len() <= gate.code() {
            self.encodings.resize(gate.code() + 1, GateEncoding::Unseen);
        }
        self.encodings[gate.code()] = encoding;
        self.encoded_gates.push(gate);
    }
}
