//! Adapts splr, the second engine, to the [`Engine`] trait. It shares no code with batsat, so it
//! can confirm batsat's answers.
//!
//! splr takes no assumptions. This adapter therefore collects the clauses, applies the assumptions
//! to them itself, and starts splr afresh for each question.

use std::fmt::Display;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use splr::{Certificate, Config, SolveIF, SolverError};

use super::engine::Engine;
use crate::sat::clauses::{ClauseSink, Lit, VariableKind};
use crate::sat::stop::{SolveResult, Stop, Undecided};
use crate::util::threads;

/// How often the thread that waits for splr checks whether it should stop.
const STOP_CHECK_INTERVAL: Duration = Duration::from_millis(20);

#[derive(Default)]
pub struct Splr {
    clauses: Vec<Vec<Lit>>,
    /// The value of each variable in the last solution.
    solution: Vec<bool>,
}

/// What is left for splr to solve once the assumptions and the unit clauses have been applied.
struct ReducedProblem {
    /// The clauses, over variables that are numbered from 1 without gaps. A negative number is a
    /// negation.
    clauses: Vec<Vec<i32>>,
    /// Our variable for each of those numbers.
    variables: Vec<usize>,
}

impl ClauseSink for Splr {
    fn new_variable(&mut self, _: VariableKind) -> Lit {
        self.solution.push(false);
        Lit::positive(self.solution.len() - 1)
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.clauses.push(clause.to_vec());
    }
}

impl Splr {
    /// Returns the value that the unit clauses and the assumptions give each variable, or `None` if
    /// they contradict each other.
    fn given_values(&self, assumptions: &[Lit]) -> Option<Vec<Option<bool>>> {
        let mut values = vec![None; self.solution.len()];
        let units = self.clauses.iter().filter(|clause| clause.len() == 1);
        for lit in units.flatten().chain(assumptions) {
            let value = *values[lit.variable()].get_or_insert(lit.is_positive());
            if value != lit.is_positive() {
                return None;
            }
        }
        Some(values)
    }

    /// Returns the clauses that the given values leave open, since splr's start-up cost grows with
    /// all that it is handed. Returns `None` if a clause is left empty, which splr would refuse.
    fn reduce(&self, given: &[Option<bool>]) -> Option<ReducedProblem> {
        // This is splr's number for each of our variables, or 0 while it has none.
        let mut numbers = vec![0; given.len()];
        let mut variables = Vec::new();
        let mut clauses = Vec::new();
        for clause in &self.clauses {
            let is_true = |lit: &Lit| given[lit.variable()] == Some(lit.is_positive());
            if clause.iter().any(is_true) {
                continue;
            }
            let mut reduced = Vec::new();
            for lit in clause.iter().filter(|lit| given[lit.variable()].is_none()) {
                let number = &mut numbers[lit.variable()];
                if *number == 0 {
                    variables.push(lit.variable());
                    *number = variables.len() as i32;
                }
                reduced.push(if lit.is_positive() { *number } else { -*number });
            }
            if reduced.is_empty() {
                return None;
            }
            clauses.push(reduced);
        }
        Some(ReducedProblem { clauses, variables })
    }
}

impl Engine for Splr {
    fn solve(&mut self, assumptions: &[Lit], stop: &Stop) -> SolveResult<bool> {
        stop.check()?;
        let Some(given) = self.given_values(assumptions) else {
            return Ok(false);
        };
        let Some(problem) = self.reduce(&given) else {
            return Ok(false);
        };
        // A variable that is neither given nor in an open clause stays false.
        self.solution = given.into_iter().map(|value| value == Some(true)).collect();
        if problem.clauses.is_empty() {
            return Ok(true);
        }
        let Some(values) = solve_on_new_thread(problem.clauses, stop)? else {
            return Ok(false);
        };
        for (&variable, value) in problem.variables.iter().zip(values) {
            self.solution[variable] = value > 0;
        }
        Ok(true)
    }

    fn value(&self, lit: Lit) -> bool {
        self.solution[lit.variable()] == lit.is_positive()
    }

    /// splr never sees the assumptions, so it cannot rule any of them out.
    fn is_in_core(&self, _: Lit) -> bool {
        true
    }
}

/// Returns a solution of the clauses, or `None` if they have none.
///
/// splr cannot be interrupted, and looks at its own time limit only now and then. So it runs on
/// another thread, which this one waits for and leaves behind when it has to stop.
fn solve_on_new_thread(clauses: Vec<Vec<i32>>, stop: &Stop) -> SolveResult<Option<Vec<i32>>> {
    let (sender, receiver) = channel();
    let thread_stop = stop.clone();
    threads::builder()
        .spawn(move || {
            // Sending fails only if nobody waits for the answer any more.
            let _ = sender.send(solve_in_rounds(&clauses, &thread_stop));
        })
        .map_err(failure)?;
    loop {
        match receiver.recv_timeout(STOP_CHECK_INTERVAL) {
            Ok(answer) => return answer,
            Err(RecvTimeoutError::Timeout) => stop.check()?,
            Err(RecvTimeoutError::Disconnected) => return Err(failure("it panicked")),
        }
    }
}

/// Runs splr again and again, each time with twice the time limit. `stop` is checked between the
/// rounds, so that a thread that was left behind comes to an end.
fn solve_in_rounds(clauses: &[Vec<i32>], stop: &Stop) -> SolveResult<Option<Vec<i32>>> {
    let mut seconds = 1.0;
    loop {
        let config = Config {
            c_timeout: seconds,
            ..Config::default()
        };
        let answer = match splr::Solver::try_from((config, clauses)) {
            Ok(mut solver) => solver.solve(),
            // Loading the clauses can already decide the question.
            Err(early_answer) => early_answer,
        };
        match answer {
            Ok(Certificate::SAT(values)) => return Ok(Some(values)),
            Ok(Certificate::UNSAT) | Err(SolverError::EmptyClause) => return Ok(None),
            Err(SolverError::TimeOut) => stop.check()?,
            Err(error) => return Err(failure(error)),
        }
        seconds *= 2.0;
    }
}

fn failure(reason: impl Display) -> Undecided {
    Undecided::EngineFailed(format!("splr: {reason}"))
}
