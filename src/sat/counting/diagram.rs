//! Compiles constraints into a [`Diagram`] of their solutions, and counts those that meet a gate.
//!
//! Counting the solutions in which some literals are true takes one walk over the diagram, which
//! the literature calls conditioning. Any other gate is reduced to sums and differences of such
//! counts, by inclusion and exclusion.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::compile::compile;
use super::components::{Branch, ComponentId, Components};
use super::order::decision_order;
use super::simplify::simplify;
use super::substitution::Substitute;
use crate::sat::circuit::exact_cnf::ExactCnf;
use crate::sat::circuit::gate::Gate;
use crate::sat::circuit::graph::Circuit;
use crate::sat::clauses::Lit;
use crate::sat::stop::{SolveResult, Stop};

/// All choices of some inputs that meet some constraints, in a form that is quick to count.
pub struct Diagram {
    components: Components,
    /// This is `None` if there is no solution.
    root: Option<Branch>,
    /// What each input of the circuit has become in the diagram, by node.
    inputs: Vec<Substitute>,
}

/// One term of a sum by inclusion and exclusion: the number of solutions that meet all the gates.
struct SignedCount {
    is_added: bool,
    gates: Vec<Gate>,
}

impl Diagram {
    /// Compiles the choices of `inputs` that meet all constraints. Constants among `inputs` are
    /// ignored. An input that is neither listed nor fixed counts as false, and must not occur in
    /// the constraints. It gives up if the diagram would take more than about `max_bytes`.
    pub fn compile(
        circuit: &Circuit,
        inputs: &[Gate],
        constraints: &[Gate],
        max_bytes: usize,
        stop: &Stop,
    ) -> SolveResult<Self> {
        let open_inputs: Vec<_> = inputs
            .iter()
            .copied()
            .filter(|&gate| circuit.is_input(gate))
            .collect();
        let mut substitutes: Vec<_> = (0..circuit.inputs().len())
            .map(|node| Substitute::Constant(circuit.inputs().fixed(node) == Some(true)))
            .collect();

        let Some(simplified) = simplify(&ExactCnf::of(circuit, &open_inputs, constraints).0, stop)?
        else {
            return Ok(Self {
                components: Components::default(),
                root: None,
                inputs: substitutes,
            });
        };
        let order = decision_order(&simplified.cnf, stop)?;
        let ordered = simplified.substitute(&order.substitutes);
        let (components, root) = compile(&ordered.cnf, &order.depths, max_bytes, stop)?;

        // The open inputs were the first variables of the original clauses.
        for (input, substitute) in open_inputs.iter().zip(ordered.substitutes) {
            substitutes[input.node()] = substitute;
        }
        Ok(Self {
            components,
            root,
            inputs: substitutes,
        })
    }

    /// Estimates the memory that the diagram takes, in bytes.
    pub fn size(&self) -> usize {
        self.components.size_in_bytes()
    }

    /// Returns the number of all solutions.
    pub fn solutions(&self) -> BigUint {
        match self.root {
            Some(root) => self.components.solutions(root),
            None => BigUint::ZERO,
        }
    }

    /// Counts the solutions that meet the gate, which may be of another circuit with as many
    /// inputs.
    ///
    /// The number of terms can grow exponentially. Each term after the first uses up one of
    /// `terms_left`, and the result is `None` if they run out. `is_possible` is asked in order to
    /// skip the terms that are zero. It must not return false for a gate that some solution meets.
    pub fn count(
        &self,
        circuit: &mut Circuit,
        gate: Gate,
        terms_left: &mut usize,
        is_possible: &mut impl FnMut(&mut Circuit, Gate) -> SolveResult<bool>,
    ) -> SolveResult<Option<BigUint>> {
        let mut added = BigUint::ZERO;
        let mut subtracted = BigUint::ZERO;
        let mut terms = vec![SignedCount {
            is_added: true,
            gates: vec![gate],
        }];
        while let Some(term) = terms.pop() {
            let Conjuncts { literals, mut ors } = Conjuncts::of(circuit, term.gates);

            // Remove the "or"s one by one, by count(rest & or) = count(rest) - count(rest & !or).
            // The second count is a new term, in which `!or` is an "and" that can be taken apart.
            while let Some(or) = ors.pop() {
                if *terms_left == 0 {
                    return Ok(None);
                }
                *terms_left -= 1;
                let gates: Vec<_> = literals.iter().chain(&ors).copied().chain([!or]).collect();
                let all = circuit.all(gates.iter().copied());
                if all != Gate::FALSE && is_possible(circuit, all)? {
                    terms.push(SignedCount {
                        is_added: !term.is_added,
                        gates,
                    });
                }
            }

            // Only literals are left, and the diagram can count those.
            let count = self.count_with_literals(&literals);
            if term.is_added {
                added += count;
            } else {
                subtracted += count;
            }
        }
        Ok(Some(added - subtracted))
    }

    /// Counts the solutions that meet all the gates, each of which is an input, a negated input or
    /// a constant.
    fn count_with_literals(&self, literals: &[Gate]) -> BigUint {
        let Some(root) = self.root else {
            return BigUint::ZERO;
        };
        // Translate the gates into values for the diagram's variables.
        let mut conditions = BTreeMap::new();
        for gate in literals {
            // `self.inputs` is indexed by node, so here the node plays the part of the variable.
            let input = Lit::positive(gate.node()).with_value(!gate.is_negated());
            let is_consistent = match Substitute::of(&self.inputs, input) {
                Substitute::Constant(value) => value,
                Substitute::Literal(lit) => {
                    let entry = conditions.entry(lit.variable() as u32);
                    *entry.or_insert(lit.is_positive()) == lit.is_positive()
                }
            };
            if !is_consistent {
                return BigUint::ZERO;
            }
        }
        ConditionedCounter::new(&self.components, conditions).count_branch(root)
    }
}

/// An "and" of gates, taken apart until no operand is an "and" itself.
struct Conjuncts {
    /// The inputs, negated inputs and constants.
    literals: Vec<Gate>,
    /// The "or"s, sorted and without repeats.
    ors: Vec<Gate>,
}

impl Conjuncts {
    fn of(circuit: &Circuit, mut gates: Vec<Gate>) -> Self {
        let mut literals = Vec::new();
        let mut ors = Vec::new();
        while let Some(gate) = gates.pop() {
            let operands = circuit.operands(gate);
            if operands.is_empty() {
                literals.push(gate);
            } else if gate.is_negated() {
                ors.push(gate);
            } else {
                gates.extend(operands);
            }
        }
        ors.sort_unstable();
        ors.dedup();
        Self { literals, ors }
    }
}

/// One walk over a diagram, which counts the solutions in which some variables have given values.
struct ConditionedCounter<'a> {
    components: &'a Components,
    /// The given value of each such variable. The map finds out quickly if a range has any.
    conditions: BTreeMap<u32, bool>,
    /// The same values as a table by variable, for looking up single ones.
    values: Vec<Option<bool>>,
    /// The counts of the components that have been walked, since many branches share them.
    counts: FxHashMap<ComponentId, BigUint>,
}

impl<'a> ConditionedCounter<'a> {
    fn new(components: &'a Components, conditions: BTreeMap<u32, bool>) -> Self {
        let highest = conditions.keys().next_back();
        let mut values = vec![None; highest.map_or(0, |&variable| variable as usize + 1)];
        for (&variable, &value) in &conditions {
            values[variable as usize] = Some(value);
        }
        Self {
            components,
            conditions,
            values,
            counts: FxHashMap::default(),
        }
    }

    fn given_value(&self, variable: usize) -> Option<bool> {
        self.values.get(variable).copied().flatten()
    }

    fn count_branch(&mut self, branch: Branch) -> BigUint {
        let contents = self.components.contents(branch);

        // A branch with a literal that contradicts a condition has no solution.
        for &code in contents.literals {
            let lit = Lit::from_code(code);
            if self.given_value(lit.variable()) == Some(!lit.is_positive()) {
                return BigUint::ZERO;
            }
        }

        // Each free variable doubles the count, unless a condition gives it a value.
        let free_variables = contents.free_variables.iter();
        let still_free = free_variables
            .filter(|&&variable| self.given_value(variable as usize).is_none())
            .count();
        let mut product = BigUint::from(1u8) << still_free;

        // The components are independent, so their counts multiply.
        for &id in contents.components {
            let component = self.components.get(id);
            // If no condition touches the component, its stored count stands. The variables are
            // numbered so that the range is narrow, which spares most of the walk.
            let mut conditions = self.conditions.range(component.variables.clone());
            if conditions.next().is_none() {
                product *= &component.solutions;
                continue;
            }
            // Otherwise the counts of its branches are added up, once for each walk.
            if !self.counts.contains_key(&id) {
                let branches = component.branches.iter().flatten();
                let count: BigUint = branches.map(|&branch| self.count_branch(branch)).sum();
                debug_assert!(count <= component.solutions);
                self.counts.insert(id, count);
            }
            product *= &self.counts[&id];
        }
        product
    }
}
