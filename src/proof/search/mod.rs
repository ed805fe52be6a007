//! Finds the vehicles and the proofs that a verifier asks for. Nothing here is trusted: a mistake
//! makes a proof fail or take longer, but cannot make a wrong one pass.
//!
//! `bank` looks among known vehicles, `solver` has batsat do the rest and log its steps, and
//! `facts` keeps the clauses about arithmetic short.

mod bank;
mod facts;
mod solver;

pub use bank::Bank;
pub use solver::LoggingSolver;

use super::trusted::encoding::Literal;
use super::trusted::statement::{Condition, Statement};
use super::trusted::vehicle::ValidVehicle;
use super::trusted::verifier::{Answer, Search, Step};
use crate::formula::{Atom, Formula};
use crate::model::TypeId;
use crate::sat::{SolveResult, Stop};

pub struct EvidenceSearch<'a> {
    statement: &'a Statement<'a>,
    pub bank: Bank,
    solver: LoggingSolver,
    stop: &'a Stop,
}

impl<'a> EvidenceSearch<'a> {
    pub fn new(statement: &'a Statement, mut bank: Bank, stop: &'a Stop) -> Self {
        bank.forget_values();
        Self {
            statement,
            bank,
            solver: LoggingSolver::new(stop),
            stop,
        }
    }
}

impl Search for EvidenceSearch<'_> {
    fn recall(&mut self, question: &Formula, product_type: TypeId) -> Option<ValidVehicle> {
        self.bank.find(self.statement, question, product_type)
    }

    fn remember(&mut self, vehicle: &ValidVehicle) {
        self.bank.add(self.statement, vehicle.clone());
    }

    fn add_clause(&mut self, clause: &[Literal]) {
        self.solver.add_clause(clause);
    }

    fn solve(&mut self, assumptions: &[Literal]) -> SolveResult<Answer> {
        self.solver.solve(assumptions)
    }

    fn take_steps(&mut self) -> Vec<Step> {
        self.solver.take_steps()
    }

    fn is_true(&self, literal: Literal) -> bool {
        self.solver.is_true(literal)
    }

    fn deciding_facts(&self, atom: Atom, vehicle: &ValidVehicle) -> SolveResult<Vec<Condition>> {
        facts::deciding_facts(self.statement, atom, vehicle, self.stop)
    }
}
