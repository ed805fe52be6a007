//! `overlap`: two different parts in one place. One proof clears a whole position; only a
//! position that fails it is halved, and halved again, down to the pairs.

use crate::check::encoder::Alternative;
use crate::check::findings::finding::Fault;
use crate::check::run::unit_checker::UnitChecker;
use crate::model::{MaterialId, PositionId};
use crate::sat::SolveResult;

impl UnitChecker<'_> {
    pub fn overlaps(&mut self, position: PositionId) -> SolveResult<()> {
        if !self.encoder.project.is_exclusive(position) {
            return Ok(());
        }
        let parts = self.encoder.alternatives(position);
        self.overlaps_within(position, &parts)
    }

    fn overlaps_within(&mut self, position: PositionId, parts: &[Alternative]) -> SolveResult<()> {
        let selected: Vec<_> = parts.iter().map(|part| part.selected).collect();
        let two = self.encoder.circuit.at_least(2, &selected);
        if !self.exists([two], self.live)? {
            return Ok(());
        }
        let (left, right) = parts.split_at(parts.len() / 2);
        self.overlaps_within(position, left)?;
        self.overlaps_within(position, right)?;
        let [left, right] = [left, right].map(|parts| {
            parts
                .iter()
                .flat_map(|part| &part.materials)
                .copied()
                .collect::<Vec<_>>()
        });
        self.overlaps_across(position, &left, &right)
    }

    fn overlaps_across(
        &mut self,
        position: PositionId,
        a: &[MaterialId],
        b: &[MaterialId],
    ) -> SolveResult<()> {
        let both = [a, b].map(|side| self.encoder.any_selected(side.iter().copied()));
        if let (&[a], &[b]) = (a, b) {
            let types = self.types_with(both, self.live)?;
            self.report(Fault::Overlap(position, [a.min(b), a.max(b)]), types);
        } else if self.exists(both, self.live)? {
            let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
            let (first, second) = long.split_at(long.len() / 2);
            self.overlaps_across(position, first, short)?;
            self.overlaps_across(position, second, short)?;
        }
        Ok(())
    }
}
