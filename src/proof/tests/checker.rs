//! Tests the checker on real and damaged proofs: against all assignments, against a naive replay,
//! and against the outside checker `rate`.

use std::fs;
use std::process::Command;

use fastrand::Rng;

use crate::proof::search::LoggingSolver;
use crate::proof::trusted::checker::Checker;
use crate::proof::trusted::encoding::{Clause, Literal};
use crate::proof::trusted::statement::Statement;
use crate::proof::trusted::verifier::{Answer, Established, Step};
use crate::sat::Stop;
use crate::support::testing::{self, DATE, seeds};

#[derive(Clone)]
struct Refutation {
    axioms: Vec<Clause>,
    /// The last step adds the empty clause.
    steps: Vec<Step>,
}

fn random_clauses(rng: &mut Rng, variables: u32, count: usize) -> Vec<Clause> {
    let mut clause = || {
        let length = if rng.u8(..40) == 0 {
            rng.usize(1..3)
        } else {
            3
        };
        (0..length)
            .map(|_| Literal(rng.u32(..2 * variables)))
            .collect()
    };
    (0..count).map(|_| clause()).collect()
}

impl Refutation {
    fn of(axioms: Vec<Clause>) -> Option<Self> {
        let mut solver = LoggingSolver::new(&Stop::default());
        for clause in &axioms {
            solver.add_clause(clause);
        }
        let answer = solver.solve(&[]).unwrap();
        let steps = [solver.take_steps(), vec![Step::Add(Vec::new())]].concat();
        (answer == Answer::Unsatisfiable).then_some(Self { axioms, steps })
    }

    fn random(rng: &mut Rng, variables: u32) -> Option<Self> {
        Self::of(random_clauses(rng, variables, variables as usize * 9 / 2))
    }

    /// Returns the proof that the rules of a project leave no vehicle, which has deletions.
    fn of_pigeonhole() -> Self {
        let project = testing::project(&testing::pigeonhole(8));
        let statement = Statement::of(&project, DATE);
        Self::of(Established::rules(&statement).clauses().to_vec()).unwrap()
    }

    fn damaged(&self, rng: &mut Rng) -> Self {
        let mut copy = self.clone();
        let (axiom, step) = (
            rng.usize(..self.axioms.len()),
            rng.usize(..self.steps.len()),
        );
        let last = self.steps.len() - 1;
        match (rng.u8(..5), &mut copy.steps[step]) {
            (0, Step::Add(lemma)) if !lemma.is_empty() => lemma[0] = !lemma[0],
            (1, Step::Add(lemma)) => drop(lemma.pop()),
            (2, _) => drop(copy.steps.drain(step..last)),
            (3, _) if step < last => drop(copy.steps.remove(step)),
            _ => drop(copy.axioms.remove(axiom)),
        }
        copy
    }

    fn is_accepted(&self) -> bool {
        let mut checker = Checker::default();
        for clause in &self.axioms {
            checker.add_axiom(clause);
        }
        self.steps.iter().all(|step| match step {
            Step::Add(lemma) => checker.add_lemma(lemma),
            Step::Delete(lemma) => {
                checker.delete_lemma(lemma);
                true
            }
        })
    }

    /// Replays the proof without watches, by going through all clauses until nothing changes.
    fn is_accepted_naively(&self) -> bool {
        let mut clauses = self.axioms.clone();
        let mut lemmas = self.steps.iter().filter_map(|step| match step {
            Step::Add(lemma) => Some(lemma),
            Step::Delete(_) => None,
        });
        lemmas.all(|lemma| {
            let mut falsified = lemma.clone();
            let follows = loop {
                let open = |clause: &Clause| -> Clause {
                    let open = clause.iter().filter(|it| !falsified.contains(it));
                    open.copied().collect()
                };
                let is_new_unit = |open: &Clause| {
                    open.iter()
                        .all(|&it| it == open[0] && !falsified.contains(&!it))
                };
                match clauses.iter().map(open).find(is_new_unit).as_deref() {
                    _ if falsified.iter().any(|&it| falsified.contains(&!it)) => break true,
                    Some([]) => break true,
                    Some([unit, ..]) => falsified.push(!*unit),
                    None => break false,
                }
            };
            clauses.push(lemma.clone());
            follows
        })
    }

    fn has_assignment(&self, variables: u32) -> bool {
        (0..1u32 << variables).any(|bits| {
            let is_true = |it: &Literal| (bits >> it.variable() & 1 == 1) != it.is_negated();
            self.axioms.iter().all(|clause| clause.iter().any(is_true))
        })
    }

    fn is_accepted_by_rate(&self) -> bool {
        let line = |clause: &Clause| {
            let sign = |it: &Literal| if it.is_negated() { "-" } else { "" };
            let words = clause
                .iter()
                .map(|it| format!("{}{} ", sign(it), it.variable() + 1));
            words.collect::<String>() + "0\n"
        };
        let variables = self.axioms.iter().flatten().map(|it| it.variable() + 1);
        let header = format!("p cnf {} {}\n", variables.max().unwrap(), self.axioms.len());
        let steps = self.steps.iter().map(|step| match step {
            Step::Add(lemma) => line(lemma),
            Step::Delete(lemma) => format!("d {}", line(lemma)),
        });
        let folder = tempfile::tempdir().unwrap();
        let paths = ["input.cnf", "proof.drat"].map(|name| folder.path().join(name));
        let axioms: String = self.axioms.iter().map(line).collect();
        fs::write(&paths[0], header + &axioms).unwrap();
        fs::write(&paths[1], steps.collect::<String>()).unwrap();
        let flags = ["--forward", "--skip-unit-deletions"];
        let output = Command::new("rate").args(flags).args(&paths).output();
        let text = String::from_utf8(output.expect("cargo install rate").stdout).unwrap();
        assert!(text.contains("VERIFIED"), "{text}");
        text.lines().any(|line| line == "s VERIFIED")
    }
}

#[test]
fn the_checker_accepts_real_proofs_and_just_those_damaged_ones_that_still_hold() {
    const VARIABLES: u32 = 12;
    let (mut rejected, mut satisfiable) = (0, 0);
    for seed in seeds(400) {
        let mut rng = Rng::with_seed(seed);
        let Some(proof) = Refutation::random(&mut rng, VARIABLES) else {
            continue;
        };
        assert!(proof.is_accepted(), "seed {seed}");
        for _ in 0..10 {
            let damaged = proof.damaged(&mut rng);
            let is_accepted = damaged.is_accepted();
            assert_eq!(is_accepted, damaged.is_accepted_naively(), "seed {seed}");
            rejected += usize::from(!is_accepted);
            if damaged.has_assignment(VARIABLES) {
                satisfiable += 1;
                assert!(!is_accepted, "seed {seed}");
            }
        }
    }
    assert!(
        rejected > 200 && satisfiable > 20,
        "{rejected} {satisfiable}"
    );
}

#[test]
fn a_long_proof_with_deletions_is_accepted_and_its_first_half_is_not() {
    let mut proof = Refutation::of_pigeonhole();
    assert!(proof.steps.iter().any(|it| matches!(it, Step::Delete(_))));
    assert!(proof.is_accepted());
    proof
        .steps
        .drain(proof.steps.len() / 2..proof.steps.len() - 1);
    assert!(!proof.is_accepted());
}

/// DRAT also allows lemmas that do not follow but keep a solution, so `rate` accepts a few more.
#[test]
#[ignore = "needs the program rate: cargo install rate"]
fn the_checker_accepts_no_proof_that_an_outside_checker_rejects() {
    let mut rng = Rng::with_seed(1);
    let mut proofs: Vec<_> = (0..80)
        .filter_map(|_| Refutation::random(&mut rng, 60))
        .collect();
    proofs.push(Refutation::of_pigeonhole());
    let (mut rejected_by_both, mut accepted_by_both) = (0, 0);
    for (index, proof) in proofs.iter().enumerate() {
        assert!(
            proof.is_accepted() && proof.is_accepted_by_rate(),
            "{index}"
        );
        for _ in 0..10 {
            let damaged = proof.damaged(&mut rng);
            match (damaged.is_accepted(), damaged.is_accepted_by_rate()) {
                (true, true) => accepted_by_both += 1,
                (false, false) => rejected_by_both += 1,
                (true, false) => panic!("rate rejects a copy of proof {index}"),
                (false, true) => {}
            }
        }
    }
    assert!(rejected_by_both > 100 && accepted_by_both > 20);
}
