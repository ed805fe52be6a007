//! The order in which variables are decided.
//!
//! Variables that share a clause are neighbours. Taking them away one by one, each time the one whose
//! neighbours lack the fewest links among each other, gives a tree: once the variables above a
//! branch are decided, the branch has nothing to do with the rest.

use std::collections::BTreeSet;

use super::simplify::Fate;
use crate::sat::circuit::cnf::Cnf;
use crate::sat::engines::engine::Lit;
use crate::sat::stop::{SolveResult, Stop, Undecided};
use crate::util::bits::ones;

/// The table of neighbours takes the square of this in bits.
const MOST_VARIABLES: usize = 40_000;

struct Graph {
    words: usize,
    rows: Vec<u64>,
}

impl Graph {
    fn row(&self, variable: usize) -> &[u64] {
        &self.rows[variable * self.words..][..self.words]
    }

    /// Makes all of the set neighbours of each other. A variable is its own neighbour.
    fn link(&mut self, set: &[u64]) {
        for variable in ones(set) {
            self.rows[variable * self.words..]
                .iter_mut()
                .zip(set)
                .for_each(|(own, more)| *own |= more);
        }
    }

    fn missing_links(&self, variable: usize) -> (u32, u32) {
        let own = self.row(variable);
        let used: Vec<_> = (0..self.words).filter(|&word| own[word] != 0).collect();
        let missing = |other| {
            used.iter()
                .map(|&word| (own[word] & !self.row(other)[word]).count_ones())
                .sum::<u32>()
        };
        (
            ones(own).map(missing).sum(),
            own.iter().map(|word| word.count_ones()).sum(),
        )
    }
}

/// New numbers for the variables. The highest is decided first, and each branch of the tree has
/// consecutive ones.
pub fn renumbering(cnf: &Cnf, stop: &Stop) -> SolveResult<Vec<Fate>> {
    let count = cnf.variables();
    if count > MOST_VARIABLES {
        return Err(Undecided::TooHard(
            "there are too many options to count the vehicles",
        ));
    }
    let mut graph = Graph {
        words: count.div_ceil(64),
        rows: vec![0; count * count.div_ceil(64)],
    };
    for clause in cnf.clauses() {
        for (a, b) in clause
            .iter()
            .flat_map(|a| clause.iter().map(move |b| (a.variable(), b.variable())))
        {
            graph.rows[a * graph.words + b / 64] |= 1 << (b % 64);
        }
    }
    let mut scores: Vec<_> = (0..count)
        .map(|variable| graph.missing_links(variable))
        .collect();
    let mut waiting: BTreeSet<_> = scores.iter().copied().zip(0..).collect();
    let mut taken = Vec::new();
    while let Some((score, variable)) = waiting.pop_first() {
        stop.check()?;
        // Scores further away go stale as links are added, and are corrected when they come up.
        scores[variable] = graph.missing_links(variable);
        if scores[variable] > score {
            waiting.insert((scores[variable], variable));
            continue;
        }
        let mut neighbours = graph.row(variable).to_vec();
        neighbours
            .get_mut(variable / 64)
            .into_iter()
            .for_each(|word| *word &= !(1 << (variable % 64)));
        graph.link(&neighbours);
        ones(&neighbours).for_each(|other| {
            graph.rows[other * graph.words + variable / 64] &= !(1 << (variable % 64))
        });
        for other in ones(&neighbours) {
            waiting.remove(&(scores[other], other));
            scores[other] = graph.missing_links(other);
            waiting.insert((scores[other], other));
        }
        taken.push((variable, ones(&neighbours).collect::<Vec<_>>()));
    }
    let mut turns = vec![0; count];
    taken
        .iter()
        .enumerate()
        .for_each(|(turn, &(variable, _))| turns[variable] = turn);
    let parent = |neighbours: &[usize]| {
        neighbours
            .iter()
            .copied()
            .min_by_key(|&other| turns[other])
            .unwrap_or(count)
    };
    let mut sizes = vec![1; count + 1];
    taken
        .iter()
        .for_each(|(variable, neighbours)| sizes[parent(neighbours)] += sizes[*variable]);
    // From the top down, each branch takes the highest numbers that its parent has left.
    let (mut ends, mut fates) = (vec![count; count + 1], vec![Fate::Fixed(false); count]);
    for (variable, neighbours) in taken.iter().rev() {
        ends[*variable] = ends[parent(neighbours)] - 1;
        ends[parent(neighbours)] -= sizes[*variable];
        fates[*variable] = Fate::Equals(Lit::positive(ends[*variable]));
    }
    Ok(fates)
}
