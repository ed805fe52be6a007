//! Has a search answer questions, and accepts each answer only on its evidence: a vehicle for which
//! the question is evaluated, or a proof that the checker replays.
//!
//! A search that is wrong in any way can end the work with an error, but cannot change a result.

use super::checker::Checker;
use super::encoding::{Clause, Encoding, Literal};
use super::statement::{Condition, Meaning, Statement};
use super::vehicle::{Evaluation, ValidVehicle};
use crate::formula::{Atom, Formula};
use crate::model::{OptionId, TypeId, TypeSet};
use crate::sat::{SolveResult, Stop, Undecided};

/// Whatever finds vehicles and proofs. None of it is trusted.
pub trait Search {
    /// Suggests a known vehicle of the type that meets the question.
    fn recall(&mut self, question: &Formula, product_type: TypeId) -> Option<ValidVehicle>;
    fn remember(&mut self, vehicle: &ValidVehicle);
    fn add_clause(&mut self, clause: &[Literal]);
    /// Looks for an assignment of the clauses in which the assumptions are true.
    fn solve(&mut self, assumptions: &[Literal]) -> SolveResult<Answer>;
    /// Hands over the steps of the proof since the last call.
    fn take_steps(&mut self) -> Vec<Step>;
    /// Returns the literal's value in the assignment that was just found.
    fn is_true(&self, literal: Literal) -> bool;
    /// Suggests some facts about the vehicle which suffice to decide the comparison with this atom.
    fn deciding_facts(&self, atom: Atom, vehicle: &ValidVehicle) -> SolveResult<Vec<Condition>>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Satisfiable,
    Unsatisfiable,
    /// The search has paused to have its steps taken, and goes on when it is asked again.
    Paused,
}

#[derive(Clone, Debug)]
pub enum Step {
    Add(Clause),
    Delete(Clause),
}

/// What one verifier has established, as the start for others.
pub struct Established<'a> {
    encoding: Encoding<'a>,
    clauses: Vec<Clause>,
}

pub struct Verifier<'a, S> {
    pub statement: &'a Statement<'a>,
    encoding: Encoding<'a>,
    checker: Checker,
    pub search: S,
    stop: &'a Stop,
}

impl<'a> Established<'a> {
    /// Starts from the rules alone.
    pub fn rules(statement: &'a Statement) -> Self {
        let mut encoding = Encoding::of_rules(statement);
        let clauses = std::mem::take(&mut encoding.new_clauses);
        Self { encoding, clauses }
    }

    #[cfg(test)]
    pub fn clauses(&self) -> &[Clause] {
        &self.clauses
    }
}

impl<'a, S: Search> Verifier<'a, S> {
    /// Makes a verifier. `start` must stem from the same statement, and the search must be new.
    pub fn new(
        statement: &'a Statement,
        start: &Established<'a>,
        search: S,
        stop: &'a Stop,
    ) -> Self {
        let mut verifier = Self {
            statement,
            encoding: start.encoding.clone(),
            checker: Checker::default(),
            search,
            stop,
        };
        for clause in &start.clauses {
            verifier.add_axiom(clause);
        }
        verifier
    }

    pub fn established(&self) -> Established<'a> {
        Established {
            encoding: self.encoding.clone(),
            clauses: self.checker.established(),
        }
    }

    /// Returns those types of `among` in which some valid vehicle meets the question.
    pub fn types_with(&mut self, question: &Formula, among: &TypeSet) -> SolveResult<TypeSet> {
        let mut found = TypeSet::default();
        for product_type in among.iter() {
            if self.recall(question, product_type).is_some() {
                found.insert(product_type);
            }
        }
        while let Some(vehicle) = self.solve(question, &(among - &found))? {
            found.insert(vehicle.product_type());
        }
        Ok(found)
    }

    /// Returns a valid vehicle of one of the types that meets the question, if there is any.
    pub fn find(
        &mut self,
        question: &Formula,
        among: &TypeSet,
    ) -> SolveResult<Option<ValidVehicle>> {
        match among.iter().find_map(|id| self.recall(question, id)) {
            Some(vehicle) => Ok(Some(vehicle)),
            None => self.solve(question, among),
        }
    }

    fn recall(&mut self, question: &Formula, product_type: TypeId) -> Option<ValidVehicle> {
        let vehicle = self.search.recall(question, product_type)?;
        (vehicle.product_type() == product_type && self.meets(&vehicle, question))
            .then_some(vehicle)
    }

    fn meets(&self, vehicle: &ValidVehicle, question: &Formula) -> bool {
        let evaluation = Evaluation::new(self.statement, vehicle);
        question.holds(&|atom| evaluation.meets(Condition { atom, value: true }))
    }

    fn solve(&mut self, question: &Formula, among: &TypeSet) -> SolveResult<Option<ValidVehicle>> {
        if among.is_empty() {
            return Ok(None);
        }
        let mut assumptions = vec![self.encoding.formula(question)];
        for &other in self.statement.project.product_types() {
            if !among.contains(other) {
                assumptions.push(self.encoding.condition(!self.statement.is_of_type(other)));
            }
        }
        let denial: Clause = assumptions.iter().map(|&literal| !literal).collect();
        loop {
            for clause in std::mem::take(&mut self.encoding.new_clauses) {
                self.add_axiom(&clause);
            }
            let answer = self.search.solve(&assumptions)?;
            self.replay_steps()?;
            match answer {
                Answer::Paused => {}
                Answer::Unsatisfiable if self.checker.add_lemma(&denial) => return Ok(None),
                Answer::Unsatisfiable => return Err(rejected("its proof ends too early")),
                Answer::Satisfiable => {
                    let vehicle = self.vehicle_found(among)?;
                    if self.meets(&vehicle, question) {
                        self.search.remember(&vehicle);
                        return Ok(Some(vehicle));
                    }
                    self.correct_comparisons(&vehicle)?;
                }
            }
        }
    }

    fn add_axiom(&mut self, clause: &[Literal]) {
        self.checker.add_axiom(clause);
        self.search.add_clause(clause);
    }

    fn replay_steps(&mut self) -> SolveResult<()> {
        for step in self.search.take_steps() {
            self.stop.check()?;
            match step {
                Step::Add(lemma) if self.checker.add_lemma(&lemma) => {}
                Step::Add(_) => return Err(rejected("a step of its proof does not follow")),
                Step::Delete(lemma) => self.checker.delete_lemma(&lemma),
            }
        }
        Ok(())
    }

    /// Reads the vehicle from the assignment that the search has found.
    fn vehicle_found(&self, among: &TypeSet) -> SolveResult<ValidVehicle> {
        let statement = self.statement;
        let is_true = |condition: Condition| {
            let literal = self.encoding.atoms.get(&condition.atom);
            literal.is_some_and(|&literal| self.search.is_true(literal))
        };
        let slots = 0..statement.project.options.slots();
        let options = slots.map(|slot| is_true(statement.has(OptionId::at(slot))));
        let product_type = among.iter().find(|&id| is_true(statement.is_of_type(id)));
        product_type
            .and_then(|id| ValidVehicle::new(statement, id, options.collect()))
            .ok_or_else(|| rejected("its vehicle is not valid"))
    }

    /// The search knows no arithmetic, so it guesses how comparisons come out. For each wrong
    /// guess, this adds the clause "with these facts, it comes out the other way".
    fn correct_comparisons(&mut self, vehicle: &ValidVehicle) -> SolveResult<()> {
        let statement = self.statement;
        let evaluation = Evaluation::new(statement, vehicle);
        let mut corrections = Vec::new();
        for (&atom, &literal) in &self.encoding.atoms {
            let value = self.search.is_true(literal);
            if let Meaning::Comparison(comparison) = &statement.meanings[atom.index()]
                && !evaluation.meets(Condition { atom, value })
            {
                let facts = self.search.deciding_facts(atom, vehicle)?;
                if comparison.decide_by(statement, &facts) != Some(!value) {
                    return Err(rejected("its facts do not decide a comparison"));
                }
                corrections.push((facts, !Condition { atom, value }));
            }
        }
        if corrections.is_empty() {
            return Err(rejected("its vehicle does not answer the question"));
        }
        for (facts, outcome) in corrections {
            let conditions = facts.into_iter().map(|fact| !fact).chain([outcome]);
            let clause = conditions.map(|it| self.encoding.condition(it)).collect();
            self.encoding.new_clauses.push(clause);
        }
        Ok(())
    }
}

fn rejected(why: &str) -> Undecided {
    Undecided::EngineFailed(why.into())
}
