//! Runs batsat, and logs the clauses that it learns and deletes as the steps of a proof.

use std::cell::Cell;
use std::mem;

use batsat::{Callbacks, ClauseKind, SolverInterface, SolverOpts, lbool};

use crate::proof::trusted::encoding::{Clause, Literal};
use crate::proof::trusted::verifier::{Answer, Step};
use crate::sat::{SolveResult, Stop};

/// The solver pauses once it has logged this many steps, which bounds the memory of a hard proof.
const MAX_LOGGED_STEPS: usize = 200_000;
/// batsat asks at every decision whether to stop, which is too often to read the clock.
const CALLS_PER_STOP_CHECK: u32 = 1024;

pub struct LoggingSolver {
    solver: batsat::Solver<Log>,
    /// batsat's variable for each of ours, once a clause has needed it.
    variables: Vec<Option<batsat::Var>>,
}

#[derive(Default)]
struct Log {
    steps: Vec<Step>,
    /// Our positive literal for each of batsat's variables.
    literals: Vec<Literal>,
    stop: Stop,
    calls: Cell<u32>,
    is_stopped: Cell<bool>,
}

impl Log {
    fn clause(&self, lits: &[batsat::Lit]) -> Clause {
        let literal = |lit: &batsat::Lit| {
            let positive = self.literals[lit.var().idx() as usize];
            if lit.sign() { positive } else { !positive }
        };
        lits.iter().map(literal).collect()
    }
}

impl Callbacks for Log {
    fn on_new_clause(&mut self, lits: &[batsat::Lit], _: ClauseKind) {
        self.steps.push(Step::Add(self.clause(lits)));
    }

    fn on_delete_clause(&mut self, lits: &[batsat::Lit]) {
        self.steps.push(Step::Delete(self.clause(lits)));
    }

    fn stop(&self) -> bool {
        self.calls.set(self.calls.get().wrapping_add(1));
        if self.calls.get().is_multiple_of(CALLS_PER_STOP_CHECK) && self.stop.check().is_err() {
            self.is_stopped.set(true);
        }
        self.is_stopped.get() || self.steps.len() >= MAX_LOGGED_STEPS
    }
}

impl LoggingSolver {
    pub fn new(stop: &Stop) -> Self {
        let log = Log {
            stop: stop.clone(),
            ..Log::default()
        };
        Self {
            solver: batsat::Solver::new(SolverOpts::default(), log),
            variables: Vec::new(),
        }
    }

    pub fn add_clause(&mut self, clause: &[Literal]) {
        let mut lits = self.lits(clause);
        self.solver.add_clause_reuse(&mut lits);
    }

    pub fn solve(&mut self, assumptions: &[Literal]) -> SolveResult<Answer> {
        self.solver.cb().stop.check()?;
        let assumptions = self.lits(assumptions);
        let answer = self.solver.solve_limited(&assumptions);
        Ok(if answer == lbool::TRUE {
            Answer::Satisfiable
        } else if answer == lbool::FALSE {
            Answer::Unsatisfiable
        } else {
            Answer::Paused
        })
    }

    pub fn take_steps(&mut self) -> Vec<Step> {
        mem::take(&mut self.solver.cb_mut().steps)
    }

    /// Returns the literal's value in the last assignment. A variable in no clause is false.
    pub fn is_true(&self, literal: Literal) -> bool {
        let variable = self.variables.get(literal.variable()).copied().flatten();
        variable.is_some_and(|it| self.solver.value_var(it) == lbool::TRUE) != literal.is_negated()
    }

    fn lits(&mut self, literals: &[Literal]) -> Vec<batsat::Lit> {
        literals.iter().map(|&literal| self.lit(literal)).collect()
    }

    fn lit(&mut self, literal: Literal) -> batsat::Lit {
        if self.variables.len() <= literal.variable() {
            self.variables.resize(literal.variable() + 1, None);
        }
        let variable = *self.variables[literal.variable()].get_or_insert_with(|| {
            let positive = if literal.is_negated() {
                !literal
            } else {
                literal
            };
            self.solver.cb_mut().literals.push(positive);
            self.solver.new_var_default()
        });
        batsat::Lit::new(variable, !literal.is_negated())
    }
}
