//! Adapts batsat, the default engine, to the [`Engine`] trait. batsat is incremental, so it keeps
//! what it learns from one question to the next.

use std::cell::Cell;

use batsat::{Callbacks, SolverInterface, SolverOpts, lbool};

use super::engine::{Engine, PhasePolicy};
use crate::sat::clauses::{ClauseSink, Lit, VariableKind};
use crate::sat::stop::{SolveResult, Stop, Undecided};

/// batsat asks at every decision whether to stop, which is too often to read the clock.
const CALLS_PER_STOP_CHECK: u32 = 1024;
/// This is batsat's default seed, to which ours is added because batsat needs a positive one.
const BASE_SEED: f64 = 91_648_253.0;

pub struct Batsat {
    solver: batsat::Solver<StopCallback>,
    phase_policy: PhasePolicy,
    /// batsat's variable for each of ours.
    variables: Vec<batsat::Var>,
    /// The clause or the assumptions that are being passed on. It is kept to save allocations.
    buffer: Vec<batsat::Lit>,
}

/// Tells batsat to give up once a [`Stop`] says so.
#[derive(Default)]
struct StopCallback {
    stop: Stop,
    calls: Cell<u32>,
    stopped: Cell<bool>,
}

impl Callbacks for StopCallback {
    fn stop(&self) -> bool {
        self.calls.set(self.calls.get().wrapping_add(1));
        if self.calls.get().is_multiple_of(CALLS_PER_STOP_CHECK) && self.stop.check().is_err() {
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
                random_seed: BASE_SEED + f64::from(seed % 1_000_000),
                ..SolverOpts::default()
            },
        };
        let solver = batsat::Solver::new(options, StopCallback::default());
        Self {
            solver,
            phase_policy,
            variables: Vec::new(),
            buffer: Vec::new(),
        }
    }

    fn to_batsat(&self, lit: Lit) -> batsat::Lit {
        batsat::Lit::new(self.variables[lit.variable()], lit.is_positive())
    }

    fn fill_buffer(&mut self, lits: &[Lit]) {
        self.buffer.clear();
        for &lit in lits {
            self.buffer.push(self.to_batsat(lit));
        }
    }
}

impl ClauseSink for Batsat {
    fn new_variable(&mut self, kind: VariableKind) -> Lit {
        // `UNDEF` leaves the first value to batsat, which then picks it at random.
        let phase = if kind == VariableKind::Helper || self.phase_policy == PhasePolicy::Plain {
            lbool::FALSE
        } else {
            lbool::UNDEF
        };
        self.variables.push(self.solver.new_var(phase, true));
        Lit::positive(self.variables.len() - 1)
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.fill_buffer(clause);
        self.solver.add_clause_reuse(&mut self.buffer);
    }
}

impl Engine for Batsat {
    fn solve(&mut self, assumptions: &[Lit], stop: &Stop) -> SolveResult<bool> {
        stop.check()?;
        *self.solver.cb_mut() = StopCallback {
            stop: stop.clone(),
            ..StopCallback::default()
        };
        self.fill_buffer(assumptions);
        let answer = self.solver.solve_limited(&self.buffer);
        if answer == lbool::TRUE {
            Ok(true)
        } else if answer == lbool::FALSE {
            Ok(false)
        } else {
            stop.check()?;
            Err(Undecided::EngineFailed("batsat gave up".into()))
        }
    }

    fn value(&self, lit: Lit) -> bool {
        self.solver.value_lit(self.to_batsat(lit)) == lbool::TRUE
    }

    fn is_in_core(&self, assumption: Lit) -> bool {
        // batsat gives the core as a clause, which has the negations of the assumptions.
        self.solver
            .unsat_core_contains_lit(!self.to_batsat(assumption))
    }
}
