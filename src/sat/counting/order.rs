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
//! 4. Join each chain of variables with the same neighbours into one *bag*. Higher bags should be
//!    decided first, but within a bag the order is free.
//! 5. Number the variables so that each is higher than all those below it.

use std::collections::BTreeSet;

use super::substitution::Substitute;
use crate::sat::clauses::{Cnf, Lit};
use crate::sat::stop::{SolveResult, Stop, Undecided};
use crate::util::bits::ones;

/// The graph takes the square of the number of variables in bits, which is 200 MB at this limit.
const MAX_VARIABLES: usize = 40_000;

/// New numbers for the variables, and how early each should be decided.
pub struct Order {
    /// The variables of each subtree get consecutive numbers, of which its root has the highest.
    pub substitutes: Vec<Substitute>,
    /// For each variable by its new number, how many bags lie above its own.
    pub depths: Vec<u32>,
}

pub fn decision_order(cnf: &Cnf, stop: &Stop) -> SolveResult<Order> {
    if cnf.variable_count() > MAX_VARIABLES {
        return Err(Undecided::TooHard(
            "there are too many options to count the vehicles",
        ));
    }
    let eliminations = eliminate_all(PrimalGraph::of(cnf), stop)?;
    let parents = parents(&eliminations);
    let numbers = number_by_subtree(&eliminations, &parents);
    let mut depths = vec![0; numbers.len()];
    for (&number, depth) in numbers.iter().zip(depths_of_bags(&eliminations, &parents)) {
        depths[number] = depth;
    }
    let substitute = |&number: &usize| Substitute::Literal(Lit::positive(number));
    Ok(Order {
        substitutes: numbers.iter().map(substitute).collect(),
        depths,
    })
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

impl FillScore {
    /// Returns the score after a neighbour is eliminated whose own neighbours are all linked. No link
    /// is added then, and only those that the neighbour lacked are no longer missing.
    fn without_simplicial(self, eliminated: Self) -> Self {
        let lacked = self.neighbours - eliminated.neighbours;
        Self {
            missing_links: self.missing_links.saturating_sub(2 * lacked),
            neighbours: self.neighbours - 1,
        }
    }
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
            scores[neighbour] = if scores[variable].missing_links == 0 {
                scores[neighbour].without_simplicial(scores[variable])
            } else {
                graph.score(neighbour)
            };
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

/// Returns the parent of each variable in the elimination tree. A variable that had no neighbours
/// left hangs under an extra root, whose index is the number of variables.
fn parents(eliminations: &[Elimination]) -> Vec<usize> {
    let count = eliminations.len();
    let mut eliminated_at = vec![0; count];
    for (step, elimination) in eliminations.iter().enumerate() {
        eliminated_at[elimination.variable] = step;
    }
    let parent_of = |&step: &usize| {
        let neighbours = eliminations[step].neighbours.iter().copied();
        neighbours
            .min_by_key(|&neighbour| eliminated_at[neighbour])
            .unwrap_or(count)
    };
    eliminated_at.iter().map(parent_of).collect()
}

/// Returns the depth of each variable's bag. A variable shares its parent's bag if it had all the
/// parent's neighbours too, unless another child has been put there.
fn depths_of_bags(eliminations: &[Elimination], parents: &[usize]) -> Vec<u32> {
    let count = eliminations.len();
    let mut depths = vec![0; count + 1];
    // For each variable, how many neighbours a child must have had to join its bag.
    let mut to_join = vec![None; count + 1];
    for Elimination {
        variable,
        neighbours,
    } in eliminations.iter().rev()
    {
        let parent = parents[*variable];
        let joins = to_join[parent].take_if(|size| *size == neighbours.len());
        depths[*variable] = depths[parent] + u32::from(joins.is_none());
        to_join[*variable] = Some(neighbours.len() + 1);
    }
    depths
}

/// Numbers the variables of the elimination tree in postorder.
fn number_by_subtree(eliminations: &[Elimination], parents: &[usize]) -> Vec<usize> {
    let count = eliminations.len();

    // Children are eliminated before their parents, so one pass adds up the sizes of the subtrees.
    let mut subtree_sizes = vec![1; count + 1];
    for elimination in eliminations {
        subtree_sizes[parents[elimination.variable]] += subtree_sizes[elimination.variable];
    }

    // From the top down, each subtree takes the highest numbers that its parent has left, and gives
    // the highest of those to its own root. A variable has the numbers below `unused_end` left.
    let mut unused_end = vec![count; count + 1];
    let mut numbers = vec![0; count];
    for elimination in eliminations.iter().rev() {
        let variable = elimination.variable;
        let parent = parents[variable];
        let number = unused_end[parent] - 1;
        unused_end[parent] -= subtree_sizes[variable];
        unused_end[variable] = number;
        numbers[variable] = number;
    }
    debug_assert_eq!(unused_end[count], 0, "all numbers are given out");
    numbers
}
