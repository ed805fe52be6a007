//! The finding `overlap`: some vehicle gets two different parts at a position where only one can go.
//!
//! One proof clears a whole position. Only a position that fails it is halved, and halved again, down
//! to the pairs of materials.

use super::Fault;
use crate::check::encoder::{Alternative, BomEncoder};
use crate::check::findings::claim::Claim;
use crate::check::findings::definition::{
    AtIssue, Blame, CauseHint, Definition, ExplainBy, RepairStrategy, Search, Symptom,
    UnderNarrowing,
};
use crate::check::run::unit_checker::UnitChecker;
use crate::model::{EntryId, MaterialId, NodeId, PositionId, Project};
use crate::sat::SolveResult;

pub struct Overlap {
    pub position: PositionId,
    pub pair: [MaterialId; 2],
}

impl Definition for Overlap {
    fn search() -> Search {
        Search::EachPosition(find)
    }

    fn subject(&self) -> EntryId {
        self.position.into()
    }

    fn other_entries(&self, project: &Project) -> Vec<EntryId> {
        let mut pair = self.pair;
        pair.sort_by_key(|&id| project.code(id));
        pair.map(EntryId::from).to_vec()
    }

    fn claim(&self, encoder: &mut BomEncoder) -> Claim {
        let both = self.pair.map(|id| encoder.selected(id));
        Claim::Shown(encoder.circuit.all(both))
    }

    fn under_narrowing(&self) -> UnderNarrowing {
        UnderNarrowing::ByClaim
    }

    fn explain_by(&self) -> ExplainBy {
        ExplainBy::Example(AtIssue::Pair(self.pair))
    }

    fn cause(&self, project: &Project, _: &dyn Fn(NodeId) -> bool) -> CauseHint {
        // If both materials of a virtual node stand in one real node, the slip is there.
        let [first, second] = self.pair.map(|id| project[id].node);
        CauseHint {
            blame: Blame::Entry,
            entry: if first == second {
                first.into()
            } else {
                self.subject()
            },
            symptom: Symptom::TwoParts,
            leads_to_others: true,
        }
    }

    fn repairs(&self, _: &Project) -> Vec<RepairStrategy> {
        vec![RepairStrategy::Separate(self.pair)]
    }
}

fn find(checker: &mut UnitChecker, position: PositionId) -> SolveResult<()> {
    if !checker.project().is_exclusive(position) {
        return Ok(());
    }
    let parts = checker.encoder.alternatives(position);
    find_within(checker, position, &parts)
}

/// Reports the overlaps among these parts: those within each half, and those across the halves.
fn find_within(
    checker: &mut UnitChecker,
    position: PositionId,
    parts: &[Alternative],
) -> SolveResult<()> {
    let selected: Vec<_> = parts.iter().map(|part| part.selected).collect();
    let two = checker.encoder.circuit.at_least(2, &selected);
    if !checker.exists([two], checker.live)? {
        return Ok(());
    }
    let (left, right) = parts.split_at(parts.len() / 2);
    find_within(checker, position, left)?;
    find_within(checker, position, right)?;
    find_across(checker, position, &materials_of(left), &materials_of(right))
}

/// Reports the overlaps between a material on the left and one on the right.
fn find_across(
    checker: &mut UnitChecker,
    position: PositionId,
    left: &[MaterialId],
    right: &[MaterialId],
) -> SolveResult<()> {
    let both = [left, right].map(|side| checker.encoder.any_selected(side.iter().copied()));
    if let (&[a], &[b]) = (left, right) {
        let types = checker.types_with(both, checker.live)?;
        checker.report(Fault::Overlap(position, [a.min(b), a.max(b)]), types);
    } else if checker.exists(both, checker.live)? {
        let (longer, shorter) = if left.len() >= right.len() {
            (left, right)
        } else {
            (right, left)
        };
        let (first, second) = longer.split_at(longer.len() / 2);
        find_across(checker, position, first, shorter)?;
        find_across(checker, position, second, shorter)?;
    }
    Ok(())
}

fn materials_of(parts: &[Alternative]) -> Vec<MaterialId> {
    parts
        .iter()
        .flat_map(|part| &part.materials)
        .copied()
        .collect()
}
