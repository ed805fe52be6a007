//! Finds many targets of which no vehicle meets two. Each needs a vehicle of its own, so their number
//! is a lower bound.
//!
//! That is a clique in the graph of the targets that exclude each other, and tabu search looks for a
//! large one. The graph is not known beforehand. Two targets are presumed to exclude each other until
//! a vehicle with both is found, and that is put to the proof when one is to join the other.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::packer::Packer;
use crate::sat::{SolveResult, Stop};
use crate::util::bits::ones;

/// Only this many of the rarest targets are looked at.
const MAX_CANDIDATES: usize = 2500;
/// The search ends after this many steps in a row without a larger clique, for each candidate.
const IDLE_STEPS_PER_CANDIDATE: usize = 15;
/// A target that leaves the clique stays out for up to this many steps.
const MAX_TABU_STEPS: usize = 12;

/// Returns the largest such set that it finds among the `candidates`, each of which some vehicle
/// must meet. `known` has the targets of some vehicles. If it is stopped, it returns the largest so far.
pub(super) fn never_together(
    packer: Packer,
    candidates: &[usize],
    known: &[Vec<usize>],
    stop: &Stop,
) -> Vec<usize> {
    let candidates = &candidates[..candidates.len().min(MAX_CANDIDATES)];
    let count = candidates.len();
    let mut search = CliqueSearch {
        packer,
        candidates,
        companions: vec![vec![0; count.div_ceil(64)]; count],
        companion_counts: vec![0; count],
        proved_apart: FxHashSet::default(),
        clique: Vec::new(),
        members_in_the_way: vec![0; count],
        rng: Rng::with_seed(1),
    };
    for meets in known {
        search.note_vehicle(meets);
    }

    let mut barred_until = vec![0; count];
    let (mut best, mut step, mut last_gain) = (Vec::new(), 0, 0);
    while step - last_gain < IDLE_STEPS_PER_CANDIDATE * count && stop.check().is_ok() {
        step += 1;
        // A candidate is added if it can be, and else takes the place of as few members as it can.
        let free = (0..count).filter(|&index| barred_until[index] < step);
        let Some(new) = free.min_by_key(|&index| search.cost_of(index)) else {
            continue;
        };
        match search.is_as_presumed(new, stop) {
            Ok(true) => {}
            Ok(false) => continue,
            Err(_) => break,
        }
        for old in search.add(new) {
            barred_until[old] = step + search.rng.usize(1..=MAX_TABU_STEPS);
        }
        barred_until[new] = usize::MAX;
        if search.clique.len() > best.len() {
            best.clone_from(&search.clique);
            last_gain = step;
        }
    }
    best.into_iter().map(|index| candidates[index]).collect()
}

/// In here, a target goes by its index among the candidates.
struct CliqueSearch<'a> {
    packer: Packer<'a>,
    candidates: &'a [usize],
    /// For each target, the set of those that some known vehicle meets together with it.
    companions: Vec<Vec<u64>>,
    /// The size of each of those sets.
    companion_counts: Vec<usize>,
    /// The pairs that no vehicle meets, each with the lower index first.
    proved_apart: FxHashSet<(usize, usize)>,
    /// Each two of these are proved apart.
    clique: Vec<usize>,
    /// For each target, how many members of the clique are its companions.
    members_in_the_way: Vec<usize>,
    rng: Rng,
}

impl CliqueSearch<'_> {
    /// Ranks a target for joining the clique. One with few companions will be in the way of few.
    fn cost_of(&mut self, index: usize) -> (usize, usize) {
        let count = self.companion_counts[index];
        (
            self.members_in_the_way[index],
            count + self.rng.usize(..=count / 2),
        )
    }

    fn are_companions(&self, a: usize, b: usize) -> bool {
        self.companions[a][b / 64] >> (b % 64) & 1 == 1
    }

    /// Notes that one vehicle meets all these targets, which are sorted and have their usual indices.
    fn note_vehicle(&mut self, meets: &[usize]) {
        let mut together = vec![0; self.candidates.len().div_ceil(64)];
        for (index, target) in self.candidates.iter().enumerate() {
            together[index / 64] |= u64::from(meets.binary_search(target).is_ok()) << (index % 64);
        }
        for index in ones(&together) {
            if self.clique.contains(&index) {
                for other in ones(&together) {
                    self.members_in_the_way[other] +=
                        usize::from(!self.are_companions(index, other));
                }
            }
            for (word, more) in self.companions[index].iter_mut().zip(&together) {
                self.companion_counts[index] += (more & !*word).count_ones() as usize;
                *word |= more;
            }
        }
    }

    /// Proves the target apart from each member that is not known as its companion. Returns false if
    /// one turns out to be.
    fn is_as_presumed(&mut self, new: usize, stop: &Stop) -> SolveResult<bool> {
        let pair = |member: usize| (member.min(new), member.max(new));
        let mut unproved = self.clique.clone();
        unproved.retain(|&member| {
            !self.are_companions(member, new) && !self.proved_apart.contains(&pair(member))
        });
        if unproved.is_empty() {
            return Ok(true);
        }
        self.packer.start_in_any_type(self.candidates[new]);
        let mut is_as_presumed = true;
        for member in unproved {
            let target = self.candidates[member];
            let found = self.packer.on_trial(|packer| {
                if packer.add(target) {
                    packer.finish(stop)
                } else {
                    Ok(None)
                }
            })?;
            if let Some(vehicle) = found {
                self.note_vehicle(&vehicle.meets);
                is_as_presumed = false;
                // With two members in its way, the target is no longer a good choice.
                if self.members_in_the_way[new] > 1 {
                    break;
                }
            } else {
                self.proved_apart.insert(pair(member));
            }
        }
        Ok(is_as_presumed)
    }

    /// Takes the target into the clique. Returns its companions, which have to leave for it.
    fn add(&mut self, new: usize) -> Vec<usize> {
        let (leaving, staying): (Vec<_>, _) = self
            .clique
            .iter()
            .partition(|&&member| self.are_companions(member, new));
        self.clique = staying;
        for &old in &leaving {
            for other in ones(&self.companions[old]) {
                self.members_in_the_way[other] -= 1;
            }
        }
        self.clique.push(new);
        for other in ones(&self.companions[new]) {
            self.members_in_the_way[other] += 1;
        }
        leaving
    }
}
