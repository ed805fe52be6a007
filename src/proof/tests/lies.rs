//! Gives the verifier a search that lies. It must then fail, or still find what enumeration finds.

use std::cell::RefCell;
use std::collections::BTreeSet;

use fastrand::Rng;

use super::{enumerated, random_project};
use crate::formula::{Atom, Formula};
use crate::model::TypeId;
use crate::proof::search::{Bank, EvidenceSearch};
use crate::proof::trusted::encoding::Literal;
use crate::proof::trusted::findings::{Examination, Findings, entries_to_examine};
use crate::proof::trusted::statement::{Condition, Statement};
use crate::proof::trusted::vehicle::ValidVehicle;
use crate::proof::trusted::verifier::{Answer, Established, Search, Step, Verifier};
use crate::sat::{SolveResult, Stop};
use crate::support::testing::{DATE, seeds};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Lie {
    RecallsAnyVehicle,
    DeniesWithoutProof,
    DeniesWithFalseLemma,
    ForgetsClauses,
    FlipsValues,
    LeavesOutFacts,
}

struct Liar<'a> {
    honest: EvidenceSearch<'a>,
    lie: Lie,
    rng: RefCell<Rng>,
    false_steps: Vec<Step>,
    last_vehicle: Option<ValidVehicle>,
}

impl Liar<'_> {
    fn tells(&self, lie: Lie) -> bool {
        self.lie == lie && self.rng.borrow_mut().u8(..12) == 0
    }
}

impl Search for Liar<'_> {
    fn recall(&mut self, question: &Formula, product_type: TypeId) -> Option<ValidVehicle> {
        match self.lie {
            Lie::RecallsAnyVehicle => self.last_vehicle.clone(),
            _ => self.honest.recall(question, product_type),
        }
    }

    fn remember(&mut self, vehicle: &ValidVehicle) {
        self.last_vehicle = Some(vehicle.clone());
        self.honest.remember(vehicle);
    }

    fn add_clause(&mut self, clause: &[Literal]) {
        if !self.tells(Lie::ForgetsClauses) {
            self.honest.add_clause(clause);
        }
    }

    fn solve(&mut self, assumptions: &[Literal]) -> SolveResult<Answer> {
        if self.tells(Lie::DeniesWithFalseLemma) {
            self.false_steps.push(Step::Add(vec![!assumptions[0]]));
        } else if !self.tells(Lie::DeniesWithoutProof) {
            return self.honest.solve(assumptions);
        }
        Ok(Answer::Unsatisfiable)
    }

    fn take_steps(&mut self) -> Vec<Step> {
        let mut steps = self.honest.take_steps();
        steps.append(&mut self.false_steps);
        steps
    }

    fn is_true(&self, literal: Literal) -> bool {
        self.honest.is_true(literal) != self.tells(Lie::FlipsValues)
    }

    fn deciding_facts(&self, atom: Atom, vehicle: &ValidVehicle) -> SolveResult<Vec<Condition>> {
        let mut facts = self.honest.deciding_facts(atom, vehicle)?;
        if self.lie == Lie::LeavesOutFacts {
            facts.pop();
        }
        Ok(facts)
    }
}

fn findings_with(lie: Lie, statement: &Statement, seed: u64) -> SolveResult<Findings> {
    let stop = Stop::default();
    let liar = Liar {
        honest: EvidenceSearch::new(statement, Bank::default(), &stop),
        lie,
        rng: Rng::with_seed(seed).into(),
        false_steps: Vec::new(),
        last_vehicle: None,
    };
    let verifier = Verifier::new(statement, &Established::rules(statement), liar, &stop);
    let mut examination = Examination::of_rules(verifier)?;
    for entry in entries_to_examine(statement.project) {
        examination.examine(entry)?;
    }
    Ok(examination.findings)
}

#[test]
fn no_lie_of_the_search_changes_a_result() {
    let mut rejections = BTreeSet::new();
    for seed in seeds(150) {
        let project = random_project(seed);
        let (statement, truth) = (Statement::of(&project, DATE), enumerated(&project));
        for lie in [
            Lie::RecallsAnyVehicle,
            Lie::DeniesWithoutProof,
            Lie::DeniesWithFalseLemma,
            Lie::ForgetsClauses,
            Lie::FlipsValues,
            Lie::LeavesOutFacts,
        ] {
            match findings_with(lie, &statement, seed) {
                Ok(findings) => assert_eq!(findings, truth, "{lie:?}, seed {seed}"),
                Err(why) => drop(rejections.insert(why.to_string())),
            }
        }
    }
    assert_eq!(rejections.len(), 5, "each guard must act: {rejections:?}");
}
