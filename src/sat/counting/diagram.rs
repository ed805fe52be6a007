//! The compiled solutions, and counting those that meet a gate.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::compile::{Parts, Way, compile};
use super::order::renumbering;
use super::simplify::{Fate, Simplified};
use crate::sat::circuit::cnf::ExactCnf;
use crate::sat::circuit::gates::{Circuit, Gate};
use crate::sat::engines::engine::Lit;
use crate::sat::stop::{SolveResult, Stop};

pub struct Diagram {
    parts: Parts,
    /// `None` if there is no solution.
    top: Option<Way>,
    /// By the node of an input.
    inputs: Vec<Fate>,
}

/// By variable.
type Given = BTreeMap<u32, bool>;

impl Diagram {
    /// Of the choices of inputs that meet the laws. It gives up past `room` bytes.
    pub fn compile(
        circuit: &Circuit,
        inputs: &[Gate],
        constraints: &[Gate],
        room: usize,
        stop: &Stop,
    ) -> SolveResult<Self> {
        let open: Vec<_> = inputs
            .iter()
            .copied()
            .filter(|&gate| circuit.is_input(gate))
            .collect();
        let mut fates: Vec<_> = (0..circuit.inputs().len())
            .map(|node| Fate::Fixed(circuit.inputs().fixed(node) == Some(true)))
            .collect();
        let Some(simplified) = Simplified::of(&ExactCnf::of(circuit, &open, constraints).0, stop)?
        else {
            return Ok(Self {
                parts: Parts::default(),
                top: None,
                inputs: fates,
            });
        };
        let ordered = simplified.rewritten(&renumbering(&simplified.cnf, stop)?);
        let (parts, top) = compile(&ordered.cnf, room, stop)?;
        open.iter()
            .zip(ordered.fates)
            .for_each(|(gate, fate)| fates[gate.node()] = fate);
        Ok(Self {
            parts,
            top,
            inputs: fates,
        })
    }

    /// Roughly, in bytes.
    pub fn size(&self) -> usize {
        self.parts.size()
    }

    pub fn solutions(&self) -> BigUint {
        self.top
            .map(|top| self.parts.solutions(top))
            .unwrap_or_default()
    }

    /// The solutions that meet the gate, which may be of another circuit with as many inputs.
    /// `is_possible` must not deny what some solution meets. `None` past this many questions to it.
    pub fn count(
        &self,
        circuit: &mut Circuit,
        gate: Gate,
        effort: &mut usize,
        is_possible: &mut impl FnMut(&mut Circuit, Gate) -> SolveResult<bool>,
    ) -> SolveResult<Option<BigUint>> {
        // With "or" as "not all of the negations": those with the rest, less those with the rest and all.
        let mut terms = vec![(true, vec![gate])];
        let mut totals = [BigUint::ZERO, BigUint::ZERO];
        while let Some((is_added, mut gates)) = terms.pop() {
            let (mut literals, mut ors) = (Vec::new(), Vec::new());
            while let Some(gate) = gates.pop() {
                match circuit.operands(gate) {
                    [] => literals.push(gate),
                    _ if gate.is_negated() => ors.push(gate),
                    operands => gates.extend(operands),
                }
            }
            ors.sort_unstable();
            ors.dedup();
            while let Some(or) = ors.pop() {
                let Some(left) = effort.checked_sub(1) else {
                    return Ok(None);
                };
                *effort = left;
                let excess: Vec<_> = literals.iter().chain(&ors).copied().chain([!or]).collect();
                let all = circuit.all(excess.iter().copied());
                if all != Gate::FALSE && is_possible(circuit, all)? {
                    terms.push((!is_added, excess));
                }
            }
            totals[usize::from(is_added)] += self.with_literals(&literals);
        }
        let [taken, added] = totals;
        Ok(Some(added - taken))
    }

    fn with_literals(&self, literals: &[Gate]) -> BigUint {
        let mut given = Given::new();
        let fits = literals.iter().all(|gate| {
            match Fate::of(
                &self.inputs,
                Lit::positive(gate.node()).with_value(!gate.is_negated()),
            ) {
                Fate::Fixed(holds) => holds,
                Fate::Equals(lit) => {
                    *given
                        .entry(lit.variable() as u32)
                        .or_insert(lit.is_positive())
                        == lit.is_positive()
                }
            }
        });
        let mut values = vec![
            None;
            given
                .last_key_value()
                .map_or(0, |(&last, _)| last as usize + 1)
        ];
        given
            .iter()
            .for_each(|(&variable, &value)| values[variable as usize] = Some(value));
        let mut walk = Walk {
            parts: &self.parts,
            given,
            values,
            known: FxHashMap::default(),
        };
        self.top
            .filter(|_| fits)
            .map(|top| walk.way(top))
            .unwrap_or_default()
    }
}

struct Walk<'a> {
    parts: &'a Parts,
    given: Given,
    values: Vec<Option<bool>>,
    known: FxHashMap<u32, BigUint>,
}

impl Walk<'_> {
    fn way(&mut self, way: Way) -> BigUint {
        let [lits, free, parts] = self.parts.contents(way);
        let value = |variable: usize| self.values.get(variable).copied().flatten();
        if lits
            .iter()
            .map(|&code| Lit::coded(code))
            .any(|lit| value(lit.variable()) == Some(!lit.is_positive()))
        {
            return BigUint::ZERO;
        }
        let mut product = BigUint::from(1u8)
            << free
                .iter()
                .filter(|&&variable| value(variable as usize).is_none())
                .count();
        for &id in parts {
            let part = &self.parts.all[id as usize];
            if self.given.range(part.variables.clone()).next().is_none() {
                product *= &part.solutions;
                continue;
            }
            if !self.known.contains_key(&id) {
                let solutions = part.ways.iter().flatten().map(|&way| self.way(way)).sum();
                self.known.insert(id, solutions);
            }
            product *= &self.known[&id];
        }
        product
    }
}
