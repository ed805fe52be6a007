//! Chooses the order in which `compile` decides the variables, so that the clauses fall apart into
//! independent components early.
//!
//! The order comes from a tree decomposition, which is found by the min-fill heuristic:
//!
//! 1. Make the primal graph, in which variables that share a clause are neighbours.
//! 2. Eliminate the variables one by one: remove one, and link all its neighbours to each other.
//!    Always take the variable for which that adds the fewest links.
//! 3. Make each variable a child of that neighbour which was eliminated next. In this elimination
//!    tree, once the variables above a subtree are decided, it has nothing to do with the rest.
//! 4. Number the variables so that each is higher than all those below it.

use std::collections::BTreeSet;

use super::substitution::Substitute;
use crate::sat::clauses::{Cnf, Lit};
use crate::sat::stop::{SolveResult, Stop, Undecided};
use crate::util::bits::ones;

/// The graph takes the square of the number of variables in bits, which is 200 MB at this limit.
const MAX_VARIABLES: usize = 40_000;

/// Returns a substitution that gives the variables new numbers. The highest is to be decided first,
/// and the variables of each subtree have consecutive numbers.
pub fn decision_order(cnf: &Cnf, stop: &Stop) -> SolveResult<Vec<Substitute>> {
    if cnf.variable_count() > MAX_VARIABLES {
        return Err(Undecided::TooHard(
            "there are too many options to count the vehicles",
        ));
    }
    let eliminations = eliminate_all(PrimalGraph::of(cnf), stop)?;
    Ok(number_by_subtree(&eliminations))
}

/// An adjacency matrix with one row of bits for each variable. A variable that is in any clause
/// counts as its own neighbour.
struct PrimalGraph {
    variable_count: usize,
    words_per_row: usize,
    rows: Vec<u64>,
}

/// The cost of eliminating a variable. The fields are compared in order, and lower is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct FillScore {
    /// The number of links that its neighbours lack among each other, counted from both ends.
    missing_links: u32,
    neighbours: u32,
}

/// A variable, with the neighbours that it had left when it was eliminated.
struct Elimination {
    variable: usize,
    neighbours: Vec<usize>,
}

impl PrimalGraph {
    fn of(cnf: &Cnf) -> Self {
        let variable_count = cnf.variable_count();
        let words_per_row = variable_count.div_ceil(64);
        let mut rows = vec![0; variable_count * words_per_row];
        for clause in cnf.clauses() {
            for a in clause {
                let row = &mut rows[a.variable() * words_per_row..];
                for b in clause {
                    row[b.variable() / 64] |= 1 << (b.variable() % 64);
                }
            }
        }
        Self {
            variable_count,
            words_per_row,
            rows,
        }
    }

    fn row(&self, variable: usize) -> &[u64] {
        &self.rows[variable * self.words_per_row..][..self.words_per_row]
    }

    fn row_mut(&mut self, variable: usize) -> &mut [u64] {
        &mut self.rows[variable * self.words_per_row..][..self.words_per_row]
    }

    fn score(&self, variable: usize) -> FillScore {
        let row = self.row(variable);
        // Most words of a row are zero, so the inner loop visits only the others.
        let used_words: Vec<_> = (0..row.len()).filter(|&word| row[word] != 0).collect();
        let mut missing_links = 0;
        for neighbour in ones(row) {
            let neighbour_row = self.row(neighbour);
            for &word in &used_words {
                missing_links += (row[word] & !neighbour_row[word]).count_ones();
            }
        }
        FillScore {
            missing_links,
            neighbours: row.iter().map(|word| word.count_ones()).sum(),
        }
    }

    /// Links the variable's neighbours to each other, and takes it out of their rows. Returns those
    /// neighbours.
    fn eliminate(&mut self, variable: usize) -> Vec<usize> {
        let word = variable / 64;
        let bit = 1 << (variable % 64);
        let mut neighbour_bits = self.row(variable).to_vec();
        neighbour_bits[word] &= !bit;
        let neighbours: Vec<_> = ones(&neighbour_bits).collect();
        for &neighbour in &neighbours {
            let row = self.row_mut(neighbour);
            debug_assert!(row[word] & bit != 0, "links go both ways");
            for (links, new_links) in row.iter_mut().zip(&neighbour_bits) {
                *links |= new_links;
            }
            row[word] &= !bit;
        }
        neighbours
    }
}

/// Eliminates all variables, each time one with the lowest score. Returns them in that order.
fn eliminate_all(mut graph: PrimalGraph, stop: &Stop) -> SolveResult<Vec<Elimination>> {
    let mut scores: Vec<_> = (0..graph.variable_count)
        .map(|variable| graph.score(variable))
        .collect();
    // The queue has each remaining variable once, under its entry in `scores`.
    let mut queue: BTreeSet<(FillScore, usize)> = scores.iter().copied().zip(0..).collect();
    let mut eliminations = Vec::new();
    while let Some((queued_score, variable)) = queue.pop_first() {
        stop.check()?;
        // Only the neighbours of an eliminated variable are scored again at once. Scores further
        // away go stale as links are added, and are corrected here when they come up.
        scores[variable] = graph.score(variable);
        if scores[variable] > queued_score {
            queue.insert((scores[variable], variable));
            continue;
        }
        let neighbours = graph.eliminate(variable);
        for &neighbour in &neighbours {
            let was_queued = queue.remove(&(scores[neighbour], neighbour));
            debug_assert!(was_queued);
            scores[neighbour] = graph.score(neighbour);
            queue.insert((scores[neighbour], neighbour));
        }
        eliminations.push(Elimination {
            variable,
            neighbours,
        });
    }
    debug_assert_eq!(eliminations.len(), graph.variable_count);
    Ok(eliminations)
}

/// Numbers the variables of the elimination tree in postorder.
fn number_by_subtree(eliminations: &[Elimination]) -> Vec<Substitute> {
    let count = eliminations.len();
    let mut eliminated_at = vec![0; count];
    for (step, elimination) in eliminations.iter().enumerate() {
        eliminated_at[elimination.variable] = step;
    }
    // A variable that had no neighbours left hangs under an extra root, whose index is `count`.
    let parent_of = |elimination: &Elimination| {
        let neighbours = elimination.neighbours.iter().copied();
        neighbours
            .min_by_key(|&neighbour| eliminated_at[neighbour])
            .unwrap_or(count)
    };

    // Children are eliminated before their parents, so one pass adds up the sizes of the subtrees.
    let mut subtree_sizes = vec![1; count + 1];
    for elimination in eliminations {
        subtree_sizes[parent_of(elimination)] += subtree_sizes[elimination.variable];
    }

    // From the top down, each subtree takes the highest numbers that its parent has left, and gives
    // the highest of those to its own root. A variable has the numbers below `unused_end` left.
    let mut unused_end = vec![count; count + 1];
    let mut substitutes = vec![Substitute::Constant(false); count];
    for elimination in eliminations.iter().rev() {
        let variable = elimination.variable;
        let parent = parent_of(elimination);
        let number = unused_end[parent] - 1;
        unused_end[parent] -= subtree_sizes[variable];
        unused_end[variable] = number;
        substitutes[variable] = Substitute::Literal(Lit::positive(number));
    }
    debug_assert_eq!(unused_end[count], 0, "all numbers are given out");
    substitutes
}
