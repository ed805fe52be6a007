//! Turns gates into clauses.
//!
//! A helper variable only *implies* its gate, and a gate and its negation get separate helpers.
//! Setting a helper to false therefore switches its clauses off, which is how a solver forgets
//! a question and stays small.

use rustc_hash::FxHashSet;

use super::gates::{Circuit, Gate};
use crate::sat::engines::engine::{Clauses, Lit, VariableKind};

/// Clauses kept for starting any number of engines.
#[derive(Clone, Debug, Default)]
pub struct Cnf {
    roles: Vec<VariableKind>,
    lits: Vec<Lit>,
    ends: Vec<u32>,
    /// Rules for different types repeat the same exclusions many times over.
    pairs: FxHashSet<[Lit; 2]>,
}

impl Clauses for Cnf {
    fn variable(&mut self, role: VariableKind) -> Lit {
        self.roles.push(role);
        Lit::positive(self.roles.len() - 1)
    }

    fn add(&mut self, clause: &[Lit]) {
        // Propagation relies on each variable being in a clause just once.
        let mut lits = smallvec::SmallVec::<[Lit; 16]>::from_slice(clause);
        lits.sort_unstable();
        lits.dedup();
        let is_repeat = matches!(*lits, [a, b] if !self.pairs.insert([a, b]));
        if !is_repeat && lits.windows(2).all(|pair| pair[0] != !pair[1]) {
            self.lits.extend_from_slice(&lits);
            self.ends.push(self.lits.len() as u32);
        }
    }
}

impl Cnf {
    pub fn variables(&self) -> usize {
        self.roles.len()
    }

    pub fn clauses(&self) -> impl Iterator<Item = &[Lit]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts
            .zip(&self.ends)
            .map(|(&start, &end)| &self.lits[start as usize..end as usize])
    }

    pub fn copy_into(&self, out: &mut (impl Clauses + ?Sized)) {
        for &role in &self.roles {
            out.variable(role);
        }
        self.clauses().for_each(|clause| out.add(clause));
    }
}

/// Clauses with exactly one solution for each choice of the inputs that meets the laws.
pub struct ExactCnf(pub Cnf);

impl ExactCnf {
    /// `first` are the inputs, which get the first variables.
    pub fn of(circuit: &Circuit, first: &[Gate], constraints: &[Gate]) -> Self {
        let (mut cnf, mut encoder) = (
            Cnf::default(),
            Encoder {
                is_exact: true,
                ..Encoder::default()
            },
        );
        for &input in first {
            encoder.literal(circuit, input, &mut cnf);
        }
        constraints
            .iter()
            .for_each(|&constraint| encoder.require(circuit, constraint, &mut cnf));
        Self(cnf)
    }

    pub fn variables(&self) -> usize {
        self.0.variables()
    }

    /// Numbered from 1, and negative for a negation.
    pub fn clauses(&self) -> impl Iterator<Item = impl Iterator<Item = i64>> {
        self.0.clauses().map(|clause| {
            clause
                .iter()
                .map(|lit| (lit.variable() as i64 + 1) * if lit.is_positive() { 1 } else { -1 })
        })
    }
}

/// A condition this long is given a helper before it is repeated for many consequences.
const LONG_CONDITION: usize = 4;

#[derive(Clone, Debug, Default)]
pub struct Encoder {
    /// By node. An input gets its variable when it is first used.
    inputs: Vec<Option<Lit>>,
    /// By gate code.
    gates: Vec<State>,
    touched: Vec<Gate>,
    /// Whether a helper equals its gate, instead of only implying it.
    is_exact: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum State {
    #[default]
    Unseen,
    /// Written out in place once. A second use gets a helper, so the clauses stay linear.
    Inlined,
    Named(Lit),
}

impl Encoder {
    pub fn input(&self, node: usize) -> Option<Lit> {
        self.inputs.get(node).copied().flatten()
    }

    /// Forgets the circuit, and returns the helpers that stood for its gates.
    pub fn forget_gates(&mut self) -> Vec<Lit> {
        let states = self
            .touched
            .drain(..)
            .map(|gate| std::mem::take(&mut self.gates[gate.code()]));
        states
            .filter_map(|state| {
                if let State::Named(lit) = state {
                    Some(lit)
                } else {
                    None
                }
            })
            .collect()
    }

    /// Adds clauses that make the gate hold.
    pub fn require(&mut self, circuit: &Circuit, gate: Gate, out: &mut (impl Clauses + ?Sized)) {
        self.inline(circuit, gate, &mut Vec::new(), out);
    }

    /// A literal that can be true exactly in the vehicles for which the gate holds.
    pub fn literal(
        &mut self,
        circuit: &Circuit,
        gate: Gate,
        out: &mut (impl Clauses + ?Sized),
    ) -> Lit {
        let operands = circuit.operands(gate);
        if operands.is_empty() {
            return self.input_literal(gate, out);
        }
        if self.is_exact && gate.is_negated() {
            return !self.literal(circuit, !gate, out);
        }
        if let State::Named(lit) = self.state(gate) {
            return lit;
        }
        let lits = operands
            .iter()
            .map(|&operand| self.literal(circuit, operand.with_value(!gate.is_negated()), out));
        let mut lits: smallvec::SmallVec<[Lit; 16]> = lits.collect();
        let helper = out.variable(VariableKind::Helper);
        if gate.is_negated() {
            lits.push(!helper);
            out.add(&lits);
        } else {
            lits.iter().for_each(|&lit| out.add(&[!helper, lit]));
            if self.is_exact {
                out.add(
                    &lits
                        .iter()
                        .map(|&lit| !lit)
                        .chain([helper])
                        .collect::<Vec<_>>(),
                );
            }
        }
        // Implied, but it spares the engine from finding out by cases.
        if let State::Named(opposite) = self.state(!gate) {
            out.add(&[!helper, !opposite]);
        }
        self.set_state(gate, State::Named(helper));
        helper
    }

    /// Adds clauses for "one of `unless` holds, or else the gate".
    fn inline(
        &mut self,
        circuit: &Circuit,
        gate: Gate,
        unless: &mut Vec<Lit>,
        out: &mut (impl Clauses + ?Sized),
    ) {
        let (kept, operands) = (unless.len(), circuit.operands(gate));
        let repeats_much = !gate.is_negated() && kept.min(operands.len()) >= LONG_CONDITION;
        if gate.node() == 0 {
            if gate == Gate::FALSE {
                out.add(unless);
            }
        } else if operands.is_empty()
            || self.state(gate) != State::Unseen
            || repeats_much && self.is_exact
        {
            unless.push(self.literal(circuit, gate, out));
            out.add(unless);
        } else if repeats_much {
            let helper = out.variable(VariableKind::Helper);
            unless.push(helper);
            out.add(unless);
            self.inline(circuit, gate, &mut vec![!helper], out);
        } else if gate.is_negated() {
            let rest = self.alternatives(circuit, gate, unless, out);
            self.inline(circuit, rest, unless, out);
        } else {
            self.set_state(gate, State::Inlined);
            operands
                .iter()
                .for_each(|&operand| self.inline(circuit, operand, unless, out));
        }
        unless.truncate(kept);
    }

    /// Adds the alternatives of an "or" to `unless`, but for one "and", which is returned.
    fn alternatives(
        &mut self,
        circuit: &Circuit,
        or: Gate,
        unless: &mut Vec<Lit>,
        out: &mut (impl Clauses + ?Sized),
    ) -> Gate {
        let mut rest = Gate::FALSE;
        let mut waiting: smallvec::SmallVec<[Gate; 16]> = smallvec::smallvec![or];
        while let Some(gate) = waiting.pop() {
            let operands = circuit.operands(gate);
            if gate.is_negated() && !operands.is_empty() && self.state(gate) == State::Unseen {
                self.set_state(gate, State::Inlined);
                waiting.extend(operands.iter().map(|&operand| !operand));
            } else if !gate.is_negated() && !operands.is_empty() && rest == Gate::FALSE {
                rest = gate;
            } else {
                unless.push(self.literal(circuit, gate, out));
            }
        }
        rest
    }

    fn input_literal(&mut self, gate: Gate, out: &mut (impl Clauses + ?Sized)) -> Lit {
        if self.inputs.len() <= gate.node() {
            self.inputs.resize(gate.node() + 1, None);
        }
        let lit = self.inputs[gate.node()].get_or_insert_with(|| {
            let lit = out.variable(VariableKind::Input);
            if gate.node() == 0 {
                out.add(&[lit]);
            }
            lit
        });
        lit.with_value(!gate.is_negated())
    }

    fn state(&self, gate: Gate) -> State {
        self.gates.get(gate.code()).copied().unwrap_or_default()
    }

    fn set_state(&mut self, gate: Gate, state: State) {
        if self.gates.len() <= gate.code() {
            self.gates.resize(gate.code() + 1, State::Unseen);
        }
        self.gates[gate.code()] = state;
        self.touched.push(gate);
    }
}
