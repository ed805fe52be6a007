use fastrand::Rng;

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
            let law = random_formula(&mut rng, ATOMS, 4);
            let gate = circuit.formula(&law);
            solver.require(&circuit, gate);
            for _ in 0..4 {
                let question = random_formula(&mut rng, ATOMS, 3);
                let gate = circuit.formula(&question);
                let rows = truth_table(&law, ATOMS).into_iter().zip(truth_table(&question, ATOMS));
                let expected = rows.into_iter().any(|(a, b)| a && b);
                let answer = solver.possible(&circuit, &[gate], &Stop::default());
                assert_eq!(answer, Ok(expected), "{engine:?}, seed {seed}");
                let has = |atom| solver.has(&circuit, atom);
                assert!(!expected || law.holds(&has) && question.holds(&has), "seed {seed}");
            }
        }
    }
}

#[test]
fn large_counts_are_exact() {
    let total = 45;
    let mut circuit = Circuit::new(Inputs::new(total, 0));
    let gates: Vec<_> = (0..total as u32).map(|n| circuit.inputs().option(Atom(n))).collect();
    let mut solver = Solver::new(EngineKind::Batsat);
    let mut rng = Rng::with_seed(1);
    for (limit, chosen) in (0..=total + 1).flat_map(|limit| (0..=total).map(move |n| (limit, n))) {
        let mut question = gates.clone();
        rng.shuffle(&mut question);
        question[chosen..].iter_mut().for_each(|gate| *gate = !*gate);
        question.push(circuit.count(Bound::AtLeast, limit, &gates));
        let answer = solver.possible(&circuit, &question, &Stop::default());
        assert_eq!(answer, Ok(chosen >= limit), "{chosen} of at least {limit}");
    }
}
