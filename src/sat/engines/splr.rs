//! The second engine, which shares no code with the first. splr takes no assumptions, so it
//! starts afresh for each question.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use splr::{Certificate, Config, SolveIF, SolverError};

use super::engine::{Clauses, Engine, Lit, VariableKind};
use crate::sat::stop::{SolveResult, Stop, Undecided};

/// How often the waiting thread looks whether it is to stop.
const STOP_INTERVAL: Duration = Duration::from_millis(20);

#[derive(Default)]
pub struct Splr {
    clauses: Vec<Vec<Lit>>,
    solution: Vec<bool>,
}

impl Clauses for Splr {
    fn variable(&mut self, _: VariableKind) -> Lit {
        self.solution.push(false);
        Lit::positive(self.solution.len() - 1)
    }

    fn add(&mut self, clause: &[Lit]) {
        self.clauses.push(clause.to_vec());
    }
}

impl Splr {
    /// The clauses that single literals leave open, over variables numbered without gaps, and
    /// our variable for each number. splr's start-up cost grows with all that it is given, and
    /// it refuses an empty clause. `None` if there is one.
    fn remainder(&mut self, assumptions: &[Lit]) -> Option<(Vec<Vec<i32>>, Vec<usize>)> {
        let mut given = vec![None; self.solution.len()];
        let units = self
            .clauses
            .iter()
            .filter(|clause| clause.len() == 1)
            .flatten();
        for lit in units.chain(assumptions) {
            if *given[lit.variable()].get_or_insert(lit.is_positive()) != lit.is_positive() {
                return None;
            }
        }
        let mut numbers = vec![0; given.len()];
        let mut variables = Vec::new();
        let mut open = Vec::new();
        for clause in &self.clauses {
            if clause
                .iter()
                .any(|lit| given[lit.variable()] == Some(lit.is_positive()))
            {
                continue;
            }
            let numbered = clause
                .iter()
                .filter(|lit| given[lit.variable()].is_none())
                .map(|lit| {
                    let number = &mut numbers[lit.variable()];
                    if *number == 0 {
                        variables.push(lit.variable());
                        *number = variables.len() as i32;
                    }
                    if lit.is_positive() { *number } else { -*number }
                });
            open.push(Some(numbered.collect::<Vec<_>>()).filter(|clause| !clause.is_empty())?);
        }
        self.solution = given.into_iter().map(|value| value == Some(true)).collect();
        Some((open, variables))
    }
}

impl Engine for Splr {
    fn solve(&mut self, assumptions: &[Lit], stop: &Stop) -> SolveResult<bool> {
        stop.check()?;
        let Some((clauses, variables)) = self.remainder(assumptions) else {
            return Ok(false);
        };
        if clauses.is_empty() {
            return Ok(true);
        }
        let Some(values) = solve_on_own_thread(clauses, stop)? else {
            return Ok(false);
        };
        for (&variable, value) in variables.iter().zip(values) {
            self.solution[variable] = value > 0;
        }
        Ok(true)
    }

    fn value(&self, lit: Lit) -> bool {
        self.solution[lit.variable()] == lit.is_positive()
    }

    fn needed(&self, _: Lit) -> bool {
        true
    }
}

/// splr cannot be interrupted, and looks at its own time limit only now and then. So the caller waits for it
/// here, and leaves it behind when the time is up.
fn solve_on_own_thread(clauses: Vec<Vec<i32>>, stop: &Stop) -> SolveResult<Option<Vec<i32>>> {
    let failed = |why: &dyn std::fmt::Display| Undecided::EngineFailed(format!("splr: {why}"));
    let (sender, answers) = channel();
    let own_stop = stop.clone();
    crate::util::threads::builder()
        .spawn(move || drop(sender.send(solve_in_rounds(&clauses, &own_stop))))
        .map_err(|error| failed(&error))?;
    loop {
        match answers.recv_timeout(STOP_INTERVAL) {
            Ok(answer) => return answer,
            Err(RecvTimeoutError::Timeout) => stop.check()?,
            Err(RecvTimeoutError::Disconnected) => return Err(failed(&"it panicked")),
        }
    }
}

/// Each round may take twice as long as the last, so that a thread that was left behind ends in time.
fn solve_in_rounds(clauses: &[Vec<i32>], stop: &Stop) -> SolveResult<Option<Vec<i32>>> {
    let mut seconds = 1.0;
    loop {
        let config = Config {
            c_timeout: seconds,
            ..Config::default()
        };
        let answer = splr::Solver::try_from((config, clauses))
            .map_or_else(|decided| decided, |mut solver| solver.solve());
        match answer {
            Ok(Certificate::SAT(values)) => return Ok(Some(values)),
            Ok(Certificate::UNSAT) | Err(SolverError::EmptyClause) => return Ok(None),
            Err(SolverError::TimeOut) => stop.check()?,
            Err(error) => return Err(Undecided::EngineFailed(format!("splr: {error}"))),
        }
        seconds *= 2.0;
    }
}
