//! Compiles clauses into a decision diagram, for `Diagram::compile`.
//!
//! The method is exhaustive DPLL search with component caching, as in the model counters sharpSAT
//! and d4. Two functions call each other:
//!
//! - `compile_branch` splits the unassigned variables into independent subproblems, and compiles
//!   each of them into a component.
//! - `compile_component` tries both values of one of a subproblem's variables, propagates, and
//!   compiles a branch for each value. A subproblem that has come up before is taken from a cache,
//!   which is what turns the search tree into a much smaller graph.

use rustc_hash::FxHashMap;

use super::components::{Branch, BranchContents, ComponentId, Components};
use super::split::{Decomposition, Key, Splitter, Subproblem};
use crate::sat::clauses::{Cnf, Lit};
use crate::sat::propagator::{Checkpoint, Propagator};
use crate::sat::stop::{SolveResult, Stop, Undecided};

/// The most decisions on one path. Compiling and counting both recurse once for each decision, so
/// this protects the stack.
const MAX_DEPTH: usize = 5000;
/// Reading the clock for every component would be too slow.
const COMPONENTS_PER_STOP_CHECK: usize = 256;

/// In the score of a variable, a long clause and a level of the tree decomposition count as much as
/// this many binary clauses. The weights were tuned on product lines and feature models.
const LONG_CLAUSE_WEIGHT: i64 = 2;
const DEPTH_WEIGHT: i64 = 10;

/// What a component and its entry in the cache take, apart from its key and its count.
const BYTES_PER_COMPONENT: usize = 200;

const TOO_LARGE: Undecided = Undecided::TooHard(
    "these rules are too entangled to count their vehicles in the memory allowed",
);

/// Compiles the clauses, given each variable's depth in a tree decomposition. Returns the components
/// and the branch at the root, which is `None` if there is no solution. It gives up beyond about
/// `max_bytes`.
pub fn compile(
    cnf: &Cnf,
    depths: &[u32],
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
        depths,
        stop,
    };
    let whole = compiler.splitter.whole();
    // From the default checkpoint on, the root's literals are those that unit clauses force.
    let root = compiler.compile_branch(&whole, Checkpoint::default(), 0)?;
    compiler.components.shrink_to_fit();
    Ok((compiler.components, root))
}

struct DiagramCompiler<'a> {
    /// This holds the decisions on the current path, and all that follows from them.
    propagator: Propagator,
    splitter: Splitter,
    /// The component of each subproblem that has been compiled, or `None` if it has no solution.
    cache: FxHashMap<Key, Option<ComponentId>>,
    components: Components,
    bytes_left: usize,
    depths: &'a [u32],
    stop: &'a Stop,
}

impl DiagramCompiler<'_> {
    /// Compiles what is left of a problem after a decision. The decision and its consequences
    /// are what has become true since `before_decision`. Returns `None` if there is no solution.
    fn compile_branch(
        &mut self,
        problem: &Subproblem,
        before_decision: Checkpoint,
        depth: usize,
    ) -> SolveResult<Option<Branch>> {
        let Decomposition {
            free_variables,
            mut subproblems,
        } = self.splitter.split(&self.propagator, problem);

        // Every subproblem needs a solution. Small ones go first, because one that has none spares
        // the work on the large ones.
        subproblems.sort_by_key(|subproblem| subproblem.variable_count);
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
        let key = self.splitter.key(&self.propagator, &subproblem);
        if let Some(&cached) = self.cache.get(&key) {
            return Ok(cached);
        }
        if depth > MAX_DEPTH {
            return Err(TOO_LARGE);
        }
        self.charge(4 * key.len() + subproblem.variable_count / 8 + BYTES_PER_COMPONENT)?;
        if self.cache.len().is_multiple_of(COMPONENTS_PER_STOP_CHECK) {
            self.stop.check()?;
        }

        let decision = Lit::positive(self.best_variable(&subproblem));
        debug_assert!(self.propagator.is_unassigned(decision));

        // Try both values. One that gives a conflict gets no branch.
        let before_decision = self.propagator.checkpoint();
        let mut branches = [None; 2];
        for (branch, lit) in branches.iter_mut().zip([decision, !decision]) {
            if self.propagator.assume(lit) {
                *branch = self.compile_branch(&subproblem, before_decision, depth + 1)?;
                self.propagator.undo(before_decision);
            }
        }

        // A subproblem without solutions is cached too, so that it is refuted only once.
        let component = if branches.iter().any(Option::is_some) {
            Some(self.components.add_component(branches, subproblem.range()))
        } else {
            None
        };
        self.cache.insert(key, component);
        Ok(component)
    }

    /// Picks the variable to decide, as sharpSAT-TD does: one that is high up in the tree
    /// decomposition, and in many of the clauses that are left.
    fn best_variable(&self, subproblem: &Subproblem) -> usize {
        let score = |&variable: &usize| {
            let clauses = self.splitter.clauses_left(&self.propagator, variable);
            i64::from(clauses.binary) + LONG_CLAUSE_WEIGHT * i64::from(clauses.long)
                - DEPTH_WEIGHT * i64::from(self.depths[variable])
        };
        subproblem.variables().max_by_key(score).unwrap_or(0)
    }

    /// Takes some bytes from the memory budget, and fails if it is used up.
    fn charge(&mut self, bytes: usize) -> SolveResult<()> {
        self.bytes_left = self.bytes_left.checked_sub(bytes).ok_or(TOO_LARGE)?;
        Ok(())
    }
}
