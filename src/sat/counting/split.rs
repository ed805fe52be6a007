//! Splits what is left of the clauses into independent subproblems, which the literature calls
//! component analysis. `compile` does this after every decision.
//!
//! Two unassigned variables are connected if they share a clause that is not yet satisfied. Binary
//! clauses, of which option families make very many, are followed a word of variables at a time. The
//! groups that they form are then joined by the long clauses, with a union-find structure.
//!
//! A set of variables is stored as the set of their positive literals.

use std::ops::Range;

use crate::sat::clauses::{Cnf, Lit};
use crate::sat::propagator::Propagator;
use crate::sat::propagator::literal_set::{LiteralSet, LiteralWord, negations};

/// A connected set of unassigned variables, with what is left of their clauses.
#[derive(Default)]
pub struct Subproblem {
    /// The variables, lowest first.
    variables: Vec<LiteralWord>,
    pub variable_count: usize,
    /// The indices of the long clauses that are not yet satisfied, in ascending order.
    clauses: Vec<u32>,
}

/// Identifies a subproblem in the cache. Subproblems with equal keys have the same solutions.
///
/// Besides the variables, it lists only the long clauses that have lost a literal. Every other
/// unsatisfied clause lies wholly within the variables, so the variables already determine it.
pub type Key = Box<[u32]>;

/// The unassigned variables, divided up.
#[derive(Default)]
pub struct Decomposition {
    /// The variables that are in no unsatisfied clause.
    pub free_variables: Vec<u32>,
    pub subproblems: Vec<Subproblem>,
}

/// The numbers of unsatisfied clauses that a variable is in.
pub struct ClausesLeft {
    pub binary: u32,
    pub long: u32,
}

/// The clauses in the form that splitting needs, with buffers for its work.
pub struct Splitter {
    /// For each variable, the other variables of its binary clauses.
    binary_neighbours: Vec<Vec<LiteralWord>>,
    /// The literals of each clause that has more than two.
    long_clauses: Vec<Vec<LiteralWord>>,
    /// The variables that have no group yet. It is empty between calls.
    ungrouped: LiteralSet,
    /// For each variable, another of its group. The one that names itself stands for the group.
    parents: Vec<u32>,
    /// For a variable that stands for a group, the index of the group's subproblem.
    subproblem_of: Vec<Option<u32>>,
    /// For each variable, the number of unsatisfied long clauses in which it was last seen.
    occurrences: Vec<u32>,
    /// The members of a group whose binary clauses are still to be followed.
    waiting: Vec<LiteralWord>,
}

impl Splitter {
    pub fn new(cnf: &Cnf) -> Self {
        let count = cnf.variable_count();
        let mut neighbours = vec![Vec::new(); count];
        let mut long_clauses = Vec::new();
        for clause in cnf.clauses() {
            if let [a, b] = clause {
                neighbours[a.variable()].push(Lit::positive(b.variable()));
                neighbours[b.variable()].push(Lit::positive(a.variable()));
            } else if clause.len() > 2 {
                long_clauses.push(LiteralWord::pack(clause).collect());
            }
        }
        let pack = |mut variables: Vec<Lit>| {
            variables.sort_unstable();
            LiteralWord::pack(&variables).collect()
        };
        Self {
            binary_neighbours: neighbours.into_iter().map(pack).collect(),
            long_clauses,
            ungrouped: LiteralSet::empty(count),
            parents: vec![0; count],
            subproblem_of: vec![None; count],
            occurrences: vec![0; count],
            waiting: Vec::new(),
        }
    }

    /// Returns all variables and clauses as one problem, connected or not.
    pub fn whole(&self) -> Subproblem {
        let variables: Vec<_> = (0..self.parents.len()).map(Lit::positive).collect();
        Subproblem {
            variables: LiteralWord::pack(&variables).collect(),
            variable_count: variables.len(),
            clauses: (0..self.long_clauses.len() as u32).collect(),
        }
    }

    /// Divides up those variables of the problem that the propagator leaves unassigned.
    pub fn split(&mut self, propagator: &Propagator, problem: &Subproblem) -> Decomposition {
        let true_literals = propagator.true_literals();
        let unassigned = problem.variables.iter();
        let unassigned = unassigned.map(|&word| true_literals.unassigned(word));
        self.group_by_binary_clauses(unassigned.clone());

        let mut unsatisfied = Vec::with_capacity(problem.clauses.len());
        for &index in &problem.clauses {
            let words = &self.long_clauses[index as usize];
            if words
                .iter()
                .any(|&word| true_literals.intersect(word).bits != 0)
            {
                continue;
            }
            let mut group = None;
            for lit in words
                .iter()
                .flat_map(|&word| true_literals.unassigned(word))
            {
                self.occurrences[lit.variable()] += 1;
                let other = group_of(&mut self.parents, lit.variable());
                self.parents[other] = *group.get_or_insert(other) as u32;
            }
            unsatisfied.extend(group.map(|group| (index, group)));
        }

        let mut decomposition = Decomposition::default();
        // After propagation, an unsatisfied clause has at least two unassigned variables. So a
        // variable is free exactly if it is alone in its group.
        for lit in unassigned.clone().flatten() {
            let group = group_of(&mut self.parents, lit.variable());
            if group != lit.variable() && self.subproblem_of[group].is_none() {
                self.subproblem_of[group] = Some(decomposition.subproblems.len() as u32);
                decomposition.subproblems.push(Subproblem::default());
            }
        }
        for lit in unassigned.flatten() {
            match self.subproblem_of[group_of(&mut self.parents, lit.variable())] {
                Some(index) => decomposition.subproblems[index as usize].add_variable(lit),
                None => decomposition.free_variables.push(lit.variable() as u32),
            }
        }
        for (clause, variable) in unsatisfied {
            if let Some(index) = self.subproblem_of[group_of(&mut self.parents, variable)] {
                decomposition.subproblems[index as usize]
                    .clauses
                    .push(clause);
            }
        }
        decomposition
    }

    /// Starts a group for each set of the variables that binary clauses connect. A binary clause is
    /// unsatisfied exactly if both its variables are unassigned.
    fn group_by_binary_clauses(&mut self, variables: impl Iterator<Item = LiteralWord> + Clone) {
        for word in variables.clone() {
            self.ungrouped.words[word.index as usize] = word.bits;
        }
        for word in variables {
            while let Some(first) = self.ungrouped.intersect(word).next() {
                self.ungrouped.remove(first);
                self.waiting.push(LiteralWord::single(first));
                while let Some(members) = self.waiting.pop() {
                    for member in members.map(Lit::variable) {
                        self.parents[member] = first.variable() as u32;
                        self.subproblem_of[member] = None;
                        self.occurrences[member] = 0;
                        for &neighbours in &self.binary_neighbours[member] {
                            let new = self.ungrouped.intersect(neighbours);
                            if new.bits != 0 {
                                self.ungrouped.words[new.index as usize] ^= new.bits;
                                self.waiting.push(new);
                            }
                        }
                    }
                }
            }
        }
    }

    /// Returns the key of a subproblem that the last decision has left.
    pub fn key(&self, propagator: &Propagator, problem: &Subproblem) -> Key {
        let true_literals = propagator.true_literals();
        let mut key = Vec::with_capacity(1 + 2 * problem.variables.len() + problem.clauses.len());
        key.push(problem.variables.len() as u32);
        for word in &problem.variables {
            // Only every other bit is used, so the halves of a word fit into each other.
            key.extend([word.index, (word.bits | negations(word.bits) >> 32) as u32]);
        }
        key.extend(problem.clauses.iter().filter(|&&index| {
            let mut words = self.long_clauses[index as usize].iter();
            words.any(|word| true_literals.intersect(word.negated()).bits != 0)
        }));
        key.into()
    }

    /// Counts the unsatisfied clauses of a variable. Its subproblem must not have been split yet.
    pub fn clauses_left(&self, propagator: &Propagator, variable: usize) -> ClausesLeft {
        let neighbours = self.binary_neighbours[variable].iter();
        let unassigned = neighbours.map(|&word| propagator.true_literals().unassigned(word));
        ClausesLeft {
            binary: unassigned.map(|word| word.bits.count_ones()).sum(),
            long: self.occurrences[variable],
        }
    }
}

impl Subproblem {
    /// Adds a variable that is higher than all others.
    fn add_variable(&mut self, variable: Lit) {
        let new = LiteralWord::single(variable);
        match self.variables.last_mut() {
            Some(last) if last.index == new.index => last.bits |= new.bits,
            _ => self.variables.push(new),
        }
        self.variable_count += 1;
    }

    /// Returns the smallest range that has all the variables.
    pub fn range(&self) -> Range<u32> {
        let lowest = self.variables().next().unwrap_or(0);
        let last_word = self.variables.last().copied().into_iter().flatten();
        let highest = last_word.last().map_or(lowest, Lit::variable);
        lowest as u32..highest as u32 + 1
    }

    /// Returns the variables, lowest first.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.variables.iter().copied().flatten().map(Lit::variable)
    }
}

/// Returns the variable that stands for this one's group, and shortens the path to it.
fn group_of(parents: &mut [u32], mut variable: usize) -> usize {
    while parents[variable] as usize != variable {
        parents[variable] = parents[parents[variable] as usize];
        variable = parents[variable] as usize;
    }
    variable
}
