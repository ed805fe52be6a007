//! Splits what is left of the clauses into independent subproblems, which the literature calls
//! component analysis. `compile` does this after every decision.
//!
//! Two unassigned variables are connected if they share a clause that is not yet satisfied. A
//! breadth-first search finds the connected sets. Each of them can be solved without the others.

use crate::sat::clauses::{Cnf, Lit};
use crate::sat::propagator::Propagator;

/// A connected set of unassigned variables, with what is left of their clauses. Equal subproblems
/// have the same solutions, so this is the key under which compiled components are cached.
///
/// It lists only the long clauses that have lost a literal and are still unsatisfied. Every other
/// unsatisfied clause lies wholly within the variables, so the variables already determine it.
#[derive(PartialEq, Eq, Hash)]
pub struct Subproblem {
    variable_count: usize,
    /// The variables in descending order, and then the indices of those clauses in ascending order.
    key: Box<[u32]>,
}

impl Subproblem {
    /// Returns the variables, highest first. There are at least two.
    pub fn variables(&self) -> &[u32] {
        &self.key[..self.variable_count]
    }

    /// Estimates the memory that the cache entry and the compiled component take.
    pub fn size_in_bytes(&self) -> usize {
        4 * self.key.len() + self.variable_count / 8 + 200
    }
}

/// The unassigned variables, divided up.
#[derive(Default)]
pub struct Decomposition {
    /// The variables that are in no unsatisfied clause.
    pub free_variables: Vec<u32>,
    pub subproblems: Vec<Subproblem>,
}

/// An index from variables to their clauses, with the state of the search through it.
pub struct Splitter<'a> {
    /// For each variable, the other variable of each of its binary clauses.
    binary_neighbours: Vec<Vec<u32>>,
    /// For each variable, the indices of its clauses in `long_clauses`.
    long_clauses_of: Vec<Vec<u32>>,
    /// The clauses with more than two literals.
    long_clauses: Vec<&'a [Lit]>,
    /// Counts the calls of `split`. Marking with this number saves clearing the marks each time.
    round: u64,
    /// The last round that visited each variable.
    variable_visited: Vec<u64>,
    /// The last round that visited each long clause.
    clause_visited: Vec<u64>,
}

impl<'a> Splitter<'a> {
    pub fn new(cnf: &'a Cnf) -> Self {
        let mut binary_neighbours = vec![Vec::new(); cnf.variable_count()];
        let mut long_clauses_of = vec![Vec::new(); cnf.variable_count()];
        let mut long_clauses = Vec::new();
        for clause in cnf.clauses() {
            if let [a, b] = clause {
                binary_neighbours[a.variable()].push(b.variable() as u32);
                binary_neighbours[b.variable()].push(a.variable() as u32);
            } else if clause.len() > 2 {
                for lit in clause {
                    long_clauses_of[lit.variable()].push(long_clauses.len() as u32);
                }
                long_clauses.push(clause);
            }
        }
        Self {
            binary_neighbours,
            long_clauses_of,
            round: 0,
            variable_visited: vec![0; cnf.variable_count()],
            clause_visited: vec![0; long_clauses.len()],
            long_clauses,
        }
    }

    /// Divides up those of the variables that the propagator leaves unassigned.
    pub fn split(&mut self, propagator: &Propagator, variables: &[u32]) -> Decomposition {
        self.round += 1;
        let mut decomposition = Decomposition::default();
        let mut connected = Vec::new();
        let mut shortened_clauses = Vec::new();
        for &start in variables {
            self.find_connected(propagator, start, &mut connected, &mut shortened_clauses);
            if connected.len() > 1 {
                // Sorting makes the key independent of the order of the search.
                connected.sort_unstable_by(|a, b| b.cmp(a));
                shortened_clauses.sort_unstable();
                let variable_count = connected.len();
                let key = connected.drain(..).chain(shortened_clauses.drain(..));
                decomposition.subproblems.push(Subproblem {
                    variable_count,
                    key: key.collect(),
                });
            } else {
                // After propagation, an unsatisfied clause has at least two unassigned variables.
                // So a variable that is connected to no other is in no such clause.
                debug_assert!(shortened_clauses.is_empty());
                decomposition.free_variables.append(&mut connected);
            }
        }
        decomposition
    }

    /// Fills `connected` with `start` and all variables that are connected to it, and
    /// `shortened_clauses` with their unsatisfied long clauses that have a false literal. Both stay
    /// empty if `start` is assigned, or has been visited in this round.
    fn find_connected(
        &mut self,
        propagator: &Propagator,
        start: u32,
        connected: &mut Vec<u32>,
        shortened_clauses: &mut Vec<u32>,
    ) {
        debug_assert!(connected.is_empty() && shortened_clauses.is_empty());
        let round = self.round;
        let mut visit = |variable: u32, connected: &mut Vec<u32>| {
            let visited = &mut self.variable_visited[variable as usize];
            if *visited != round && propagator.is_unassigned(Lit::positive(variable as usize)) {
                *visited = round;
                connected.push(variable);
            }
        };
        visit(start, connected);

        // `connected` is also the queue of the search.
        let mut next = 0;
        while let Some(&variable) = connected.get(next) {
            next += 1;
            // A binary clause is unsatisfied exactly if its other variable is unassigned too.
            for &neighbour in &self.binary_neighbours[variable as usize] {
                visit(neighbour, connected);
            }
            for &index in &self.long_clauses_of[variable as usize] {
                // Read each long clause only once in a round.
                if self.clause_visited[index as usize] == round {
                    continue;
                }
                self.clause_visited[index as usize] = round;

                // A satisfied clause connects nothing.
                let clause = self.long_clauses[index as usize];
                if clause.iter().any(|&lit| propagator.is_true(lit)) {
                    continue;
                }
                for lit in clause {
                    visit(lit.variable() as u32, connected);
                }
                if clause.iter().any(|&lit| propagator.is_false(lit)) {
                    shortened_clauses.push(index);
                }
            }
        }
    }
}
