//! Compiles clauses into a decision diagram, for `Diagram::compile`.
//!
//! The method is exhaustive DPLL search with component caching, as in the model counters sharpSAT
//! and d4. Two functions call each other:
//!
//! - `compile_branch` splits the unassigned variables into independent subproblems, and compiles
//!   each of them into a component.
//! - `compile_component` tries both values of a subproblem's highest variable, propagates, and
//!   compiles a branch for each value. A subproblem that has come up before is taken from a cache,
//!   which is what turns the search tree into a much smaller graph.

use rustc_hash::FxHashMap;

use super::components::{Branch, BranchContents, ComponentId, Components};
use super::split::{Decomposition, Splitter, Subproblem};
use crate::sat::clauses::{Cnf, Lit};
use crate::sat::propagator::{Checkpoint, Propagator};
use crate::sat::stop::{SolveResult, Stop, Undecided};

/// The most decisions on one path. Compiling and counting both recurse once for each decision, so
/// this protects the stack.
const MAX_DEPTH: usize = 5000;
/// Reading the clock for every component would be too slow.
const COMPONENTS_PER_STOP_CHECK: usize = 256;

const TOO_LARGE: Undecided = Undecided::TooHard(
    "these rules are too entangled to count their vehicles in the memory allowed",
);

/// Compiles the clauses, deciding higher variables first. Returns the components and the branch at
/// the root, which is `None` if there is no solution. It gives up beyond about `max_bytes`.
pub fn compile(
    cnf: &Cnf,
    max_bytes: usize,
    stop: &Stop,
) -> SolveResult<(Components, Option<Branch>)> {
    let Some(propagator) = Propagator::new(cnf) else {
        return Ok((Components::default(), None));
    };
    let mut compiler = DiagramCompiler {
        propagator,
        splitter: Splitter::new(cnf),
        cache: FxHashMap::default(),
        components: Components::default(),
        bytes_left: max_bytes,
        stop,
    };
    let variables: Vec<_> = (0..cnf.variable_count() as u32).rev().collect();
    // From the default checkpoint on, the root's literals are those that unit clauses force.
    let root = compiler.compile_branch(&variables, Checkpoint::default(), 0)?;
    compiler.components.shrink_to_fit();
    Ok((compiler.components, root))
}

struct DiagramCompiler<'a> {
    /// This holds the decisions on the current path, and all that follows from them.
    propagator: Propagator,
    splitter: Splitter<'a>,
    /// The component of each subproblem that has been compiled, or `None` if it has no solution.
    cache: FxHashMap<Subproblem, Option<ComponentId>>,
    components: Components,
    bytes_left: usize,
    stop: &'a Stop,
}

impl DiagramCompiler<'_> {
    /// Compiles what is left of these variables after a decision. The decision and its consequences
    /// are what has become true since `before_decision`. Returns `None` if there is no solution.
    fn compile_branch(
        &mut self,
        variables: &[u32],
        before_decision: Checkpoint,
        depth: usize,
    ) -> SolveResult<Option<Branch>> {
        let Decomposition {
            free_variables,
            mut subproblems,
        } = self.splitter.split(&self.propagator, variables);

        // Every subproblem needs a solution. Small ones go first, because one that has none spares
        // the work on the large ones.
        subproblems.sort_by_key(|subproblem| subproblem.variables().len());
        let mut components = Vec::with_capacity(subproblems.len());
        for subproblem in subproblems {
            let Some(component) = self.compile_component(subproblem, depth)? else {
                return Ok(None);
            };
            components.push(component);
        }

        // Keep the literals too, so that a count under conditions can tell if they fit.
        let literals: Vec<_> = self
            .propagator
            .true_since(before_decision)
            .map(|lit| lit.code() as u32)
            .collect();
        let branch = self.components.add_branch(BranchContents {
            literals: &literals,
            free_variables: &free_variables,
            components: &components,
        });
        self.charge(6 * (literals.len() + free_variables.len() + components.len()))?;
        Ok(Some(branch))
    }

    /// Compiles a subproblem, or finds it in the cache. Returns `None` if it has no solution.
    fn compile_component(
        &mut self,
        subproblem: Subproblem,
        depth: usize,
    ) -> SolveResult<Option<ComponentId>> {
        if let Some(&cached) = self.cache.get(&subproblem) {
            return Ok(cached);
        }
        if depth > MAX_DEPTH {
            return Err(TOO_LARGE);
        }
        self.charge(subproblem.size_in_bytes())?;
        if self.cache.len().is_multiple_of(COMPONENTS_PER_STOP_CHECK) {
            self.stop.check()?;
        }

        // The variables have been numbered so that the highest is the best one to decide.
        let variables = subproblem.variables();
        debug_assert!(variables.is_sorted_by(|a, b| a > b));
        let highest = variables[0];
        let lowest = variables[variables.len() - 1];
        let decision = Lit::positive(highest as usize);
        debug_assert!(self.propagator.is_unassigned(decision));

        // Try both values. One that gives a conflict gets no branch.
        let before_decision = self.propagator.checkpoint();
        let mut branches = [None; 2];
        for (branch, lit) in branches.iter_mut().zip([decision, !decision]) {
            if self.propagator.assume(lit) {
                *branch = self.compile_branch(variables, before_decision, depth + 1)?;
                self.propagator.undo(before_decision);
            }
        }

        // A subproblem without solutions is cached too, so that it is refuted only once.
        let component = if branches.iter().any(Option::is_some) {
            Some(self.components.add_component(branches, lowest..highest + 1))
        } else {
            None
        };
        self.cache.insert(subproblem, component);
        Ok(component)
    }

    /// Takes some bytes from the memory budget, and fails if it is used up.
    fn charge(&mut self, bytes: usize) -> SolveResult<()> {
        self.bytes_left = self.bytes_left.checked_sub(bytes).ok_or(TOO_LARGE)?;
        Ok(())
    }
}
