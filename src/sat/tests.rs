use fastrand::Rng;

use super::circuit::cnf;
use super::engines::engine;
use super::prover::propagator;
use super::*;
use crate::formula::tests::{random_formula, truth_table};
use crate::formula::{Atom, Bound};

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
                    let atoms: Vec<_> = (0..ATOMS).map(Atom).collect();
                    let flipped = atoms
                        .iter()
                        .map(|&own| question.holds(&|atom| has(atom) != (atom == own)));
                    assert!(
                        flipped.eq(solver.holds_if_flipped(&circuit, gate, &atoms)),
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
        question[chosen..]
            .iter_mut()
            .for_each(|gate| *gate = !*gate);
        question.push(circuit.count(Bound::AtLeast, limit, &gates));
        let answer = solver.possible(&circuit, &question, &Stop::default());
        assert_eq!(answer, Ok(chosen >= limit), "{chosen} of at least {limit}");
    }
}

/// What follows from the literals by looking at every clause again and again.
fn by_all_clauses(cnf: &cnf::Cnf, given: &[engine::Lit]) -> Option<Vec<engine::Lit>> {
    let mut known: std::collections::BTreeSet<_> = given.iter().copied().collect();
    loop {
        let before = known.len();
        for clause in cnf.clauses() {
            match clause
                .iter()
                .filter(|&&lit| !known.contains(&!lit))
                .collect::<Vec<_>>()[..]
            {
                [] => return None,
                [&only] => drop(known.insert(only)),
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
    use engine::{Clauses, VariableKind};
    for seed in crate::support::testing::seeds(60) {
        let (mut rng, mut cnf) = (Rng::with_seed(seed), cnf::Cnf::default());
        // Enough for clauses to span several words.
        let variables: Vec<_> = (0..100)
            .map(|_| cnf.variable(VariableKind::Input))
            .collect();
        let any = |rng: &mut Rng| variables[rng.usize(..variables.len())].with_value(rng.bool());
        for _ in 0..260 {
            cnf.add(
                &(0..rng.usize(2..7))
                    .map(|_| any(&mut rng))
                    .collect::<Vec<_>>(),
            );
        }
        let Some(mut propagator) = propagator::Propagator::new(&cnf) else {
            continue;
        };
        let (mut assumed, mut marks) = (Vec::new(), Vec::new());
        for _ in 0..300 {
            if rng.u8(..30) == 0 && !marks.is_empty() {
                let level = rng.usize(..marks.len());
                propagator.undo(marks[level]);
                marks.truncate(level);
                assumed.truncate(level);
            }
            let (lit, mark) = (any(&mut rng), propagator.mark());
            let expected = by_all_clauses(&cnf, &[&assumed[..], &[lit]].concat());
            assert_eq!(propagator.assume(lit), expected.is_some(), "seed {seed}");
            if let Some(expected) = expected {
                let mut known: Vec<_> = propagator.since(propagator::Mark::default()).collect();
                known.sort();
                assert_eq!(known, expected, "seed {seed}");
                assumed.push(lit);
                marks.push(mark);
            }
        }
    }
}
