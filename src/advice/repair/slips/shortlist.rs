//! Keeps the few cheapest corrections that a search has found so far.

use super::likelihood::Cost;
use super::mutations::Slip;
use crate::formula::Formula;
use crate::model::EntryId;

/// The most corrections that are kept.
const MAX_CORRECTIONS: usize = 4;
/// A correction that costs this much more than the best small one is not worth offering.
const MAX_EXTRA_COST: Cost = 16;

/// A new formula for an entry, with the slip that it would undo.
pub struct Correction {
    pub cost: Cost,
    pub entry: EntryId,
    pub formula: Formula,
    pub slip: Slip,
}

/// The corrections, cheapest first.
#[derive(Default)]
pub struct Shortlist(Vec<Correction>);

impl Shortlist {
    pub fn corrections(&self) -> &[Correction] {
        &self.0
    }

    /// A formula that is written anew may mend old findings by the way, and so be very cheap. That
    /// says nothing against the small corrections.
    fn cost_of_best_small(&self) -> Option<Cost> {
        let mut small = self.0.iter().filter(|each| each.slip != Slip::WholeFormula);
        small.next().map(|best| best.cost)
    }

    /// Returns the cost that a further correction of this entry must stay below. Checking a changed
    /// rule takes long, so one is only kept if it is about the best.
    pub fn limit(&self, entry: EntryId) -> Cost {
        let extra = match entry {
            EntryId::Rule(_) => MAX_EXTRA_COST / 4,
            _ => MAX_EXTRA_COST,
        };
        let by_best = self.cost_of_best_small().map(|best| best + extra);
        let by_last = self.0.get(MAX_CORRECTIONS - 1).map(|last| last.cost);
        let limits = by_best.into_iter().chain(by_last);
        limits.min().unwrap_or(Cost::MAX)
    }

    /// Adds a correction. `twin` is the index of one that means the same, and the two become one,
    /// with the lower cost and the shorter formula.
    pub fn insert(&mut self, mut correction: Correction, twin: Option<usize>) {
        if let Some(index) = twin {
            let twin = self.0.remove(index);
            let (cheaper, dearer) = if twin.cost <= correction.cost {
                (twin, correction)
            } else {
                (correction, twin)
            };
            let length =
                |each: &Correction| (each.formula.size(), each.formula.subformulas().len());
            // A missing code is put back beside the others, even if a rule makes one of them needless.
            let replaces_another = cheaper.slip == Slip::MissingCode
                && matches!(dearer.slip, Slip::SimilarCode | Slip::OtherCode);
            let is_briefer = !replaces_another && length(&dearer) < length(&cheaper);
            let cost = cheaper.cost;
            correction = if is_briefer { dearer } else { cheaper };
            correction.cost = cost;
        }
        let index = self
            .0
            .partition_point(|other| other.cost <= correction.cost);
        self.0.insert(index, correction);
        if let Some(best) = self.cost_of_best_small() {
            self.0.retain(|other| other.cost < best + MAX_EXTRA_COST);
        }
        self.0.truncate(MAX_CORRECTIONS);
    }
}
