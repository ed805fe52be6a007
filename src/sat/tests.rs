//! Tests the engines, the cardinality gates and the propagator against naive methods.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::clauses::{ClauseSink, Cnf, Lit, VariableKind};
use super::propagator::{Checkpoint, Propagator};
use super::*;
use crate::formula::tests::{random_formula, truth_table};
use crate::formula::{Atom, Bound};
use crate::support::testing::seeds;

const ATOMS: u32 = 6;

#[test]
fn both_engines_agree_with_truth_tables() {
    for engine in [EngineKind::Batsat, EngineKind::Splr] {
        for seed in 0..400 {
            let mut rng = Rng::with_seed(seed);
            let mut circuit = Circuit::new(Inputs::new(ATOMS as usize, 0));
            let mut solver = Solver::new(engine);
            let constraint = random_formula(&mut rng, ATOMS, 4);
            let gate = circuit.formula(&constraint);
            solver.require(&circuit, gate);
            for _ in 0..4 {
                let question = random_formula(&mut rng, ATOMS, 3);
                let gate = circuit.formula(&question);
                let rows = truth_table(&constraint, ATOMS)
                    .into_iter()
                    .zip(truth_table(&question, ATOMS));
                let expected = rows.into_iter().any(|(a, b)| a && b);
                let answer = solver.possible(&circuit, &[gate], &Stop::default());
                assert_eq!(answer, Ok(expected), "{engine:?}, seed {seed}");
                let has = |atom| solver.has(&circuit, atom);
                assert!(
                    !expected || constraint.holds(&has) && question.holds(&has),
                    "seed {seed}"
                );
                if expected {
                    let mut finder = VehicleFinder::without_rules(circuit.inputs(), engine);
                    let answer = finder.possible(&circuit, Gate::TRUE, &[gate], &Stop::default());
                    assert_eq!(answer, Ok(true), "{engine:?}, seed {seed}");
                    let has = |atom| finder.has(&circuit, atom);
                    let atoms: Vec<_> = (0..ATOMS).map(Atom).collect();
                    let flipped = atoms
                        .iter()
                        .map(|&changed| question.holds(&|atom| has(atom) != (atom == changed)));
                    assert!(
                        flipped.eq(finder.holds_if_flipped(&circuit, gate, &atoms)),
                        "seed {seed}"
                    );
                }
            }
        }
    }
}

#[test]
fn large_counts_are_exact() {
    let total = 45;
    let mut circuit = Circuit::new(Inputs::new(total, 0));
    let gates: Vec<_> = (0..total as u32)
        .map(|n| circuit.inputs().option(Atom(n)))
        .collect();
    let mut solver = Solver::new(EngineKind::Batsat);
    let mut rng = Rng::with_seed(1);
    for (limit, chosen) in (0..=total + 1).flat_map(|limit| (0..=total).map(move |n| (limit, n))) {
        let mut question = gates.clone();
        rng.shuffle(&mut question);
        for gate in &mut question[chosen..] {
            *gate = !*gate;
        }
        question.push(circuit.count(Bound::AtLeast, limit, &gates));
        let answer = solver.possible(&circuit, &question, &Stop::default());
        assert_eq!(answer, Ok(chosen >= limit), "{chosen} of at least {limit}");
    }
}

/// Propagates naively, by looking at every clause again and again. Returns the true literals in
/// order, or `None` on a conflict.
fn propagate_naively(cnf: &Cnf, given: &[Lit]) -> Option<Vec<Lit>> {
    let mut known: BTreeSet<_> = given.iter().copied().collect();
    loop {
        let before = known.len();
        for clause in cnf.clauses() {
            let not_false: Vec<_> = clause
                .iter()
                .filter(|&&lit| !known.contains(&!lit))
                .collect();
            match not_false[..] {
                [] => return None,
                [&only] => {
                    known.insert(only);
                }
                _ => {}
            }
        }
        if known.len() == before {
            let is_consistent = known.iter().all(|&lit| !known.contains(&!lit));
            return is_consistent.then(|| known.into_iter().collect());
        }
    }
}

#[test]
fn propagation_finds_all_that_follows_and_no_more() {
    for seed in seeds(60) {
        let mut rng = Rng::with_seed(seed);
        let mut cnf = Cnf::default();
        // This many variables are enough for clauses to span several words.
        let variables: Vec<_> = (0..100)
            .map(|_| cnf.new_variable(VariableKind::Input))
            .collect();
        let random_literal =
            |rng: &mut Rng| variables[rng.usize(..variables.len())].with_value(rng.bool());
        for _ in 0..260 {
            let clause: Vec<_> = (0..rng.usize(2..7))
                .map(|_| random_literal(&mut rng))
                .collect();
            cnf.add_clause(&clause);
        }
        let Some(mut propagator) = Propagator::new(&cnf) else {
            continue;
        };
        let mut assumed = Vec::new();
        let mut checkpoints = Vec::new();
        for _ in 0..300 {
            if rng.u8(..30) == 0 && !checkpoints.is_empty() {
                let level = rng.usize(..checkpoints.len());
                propagator.undo(checkpoints[level]);
                checkpoints.truncate(level);
                assumed.truncate(level);
            }
            let lit = random_literal(&mut rng);
            let checkpoint = propagator.checkpoint();
            let expected = propagate_naively(&cnf, &[&assumed[..], &[lit]].concat());
            assert_eq!(propagator.assume(lit), expected.is_some(), "seed {seed}");
            if let Some(expected) = expected {
                let mut known: Vec<_> = propagator.true_since(Checkpoint::default()).collect();
                known.sort();
                assert_eq!(known, expected, "seed {seed}");
                assumed.push(lit);
                checkpoints.push(checkpoint);
            }
        }
    }
}
