//! The default engine: incremental, so it keeps what it learns between questions.

use std::cell::Cell;

use batsat::{Callbacks, SolverInterface, SolverOpts, lbool};

use super::engine::{Clauses, Engine, Lit, PhasePolicy, VariableKind};
use crate::sat::stop::{SolveResult, Stop, Undecided};

pub struct Batsat {
    solver: batsat::Solver<Watch>,
    phase_policy: PhasePolicy,
    variables: Vec<batsat::Var>,
    buffer: Vec<batsat::Lit>,
}

#[derive(Default)]
struct Watch {
    stop: Stop,
    calls: Cell<u32>,
    stopped: Cell<bool>,
}

impl Callbacks for Watch {
    /// Called at every decision, which is too often to read the clock.
    fn stop(&self) -> bool {
        self.calls.set(self.calls.get().wrapping_add(1));
        if self.calls.get().is_multiple_of(1024) && self.stop.check().is_err() {
            self.stopped.set(true);
        }
        self.stopped.get()
    }
}

impl Batsat {
    pub fn new(phase_policy: PhasePolicy) -> Self {
        let options = match phase_policy {
            PhasePolicy::Plain => SolverOpts::default(),
            PhasePolicy::Varied(seed) => SolverOpts {
                rnd_pol: true,
                rnd_init_act: true,
                random_seed: 91_648_253.0 + f64::from(seed % 1_000_000),
                ..SolverOpts::default()
            },
        };
        let solver = batsat::Solver::new(options, Watch::default());
        Self {
            solver,
            phase_policy,
            variables: Vec::new(),
            buffer: Vec::new(),
        }
    }

    fn theirs(&self, lit: Lit) -> batsat::Lit {
        batsat::Lit::new(self.variables[lit.variable()], lit.is_positive())
    }

    fn fill_buffer(&mut self, lits: &[Lit]) {
        self.buffer.clear();
        for &lit in lits {
            self.buffer.push(self.theirs(lit));
        }
    }
}

impl Clauses for Batsat {
    fn variable(&mut self, role: VariableKind) -> Lit {
        let phase = if role == VariableKind::Helper || self.phase_policy == PhasePolicy::Plain {
            lbool::FALSE
        } else {
            lbool::UNDEF
        };
        self.variables.push(self.solver.new_var(phase, true));
        Lit::positive(self.variables.len() - 1)
    }

    fn add(&mut self, clause: &[Lit]) {
        self.fill_buffer(clause);
        self.solver.add_clause_reuse(&mut self.buffer);
    }
}

impl Engine for Batsat {
    fn solve(&mut self, assumptions: &[Lit], stop: &Stop) -> SolveResult<bool> {
        stop.check()?;
        *self.solver.cb_mut() = Watch {
            stop: stop.clone(),
            ..Watch::default()
        };
        self.fill_buffer(assumptions);
        match self.solver.solve_limited(&self.buffer) {
            answer if answer == lbool::TRUE => Ok(true),
            answer if answer == lbool::FALSE => Ok(false),
            _ => stop
                .check()
                .and(Err(Undecided::EngineFailed("batsat gave up".into()))),
        }
    }

    fn value(&self, lit: Lit) -> bool {
        self.solver.value_lit(self.theirs(lit)) == lbool::TRUE
    }

    fn needed(&self, assumption: Lit) -> bool {
        self.solver
            .unsat_core_contains_lit(!self.theirs(assumption))
    }
}
