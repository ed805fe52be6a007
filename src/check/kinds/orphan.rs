//! `unconstructible`, `orphan` and `unreachable`: materials that never end up in a vehicle.

use super::unused_list::unselected_in_list;
use crate::check::findings::finding::Fault;
use crate::check::run::unit_checker::UnitChecker;
use crate::model::{NodeId, PositionId};
use crate::sat::SolveResult;

impl UnitChecker<'_> {
    pub fn usage(&mut self, node: NodeId) -> SolveResult<()> {
        let project = self.encoder.project;
        let materials = project.structure().materials(node);
        for &id in materials {
            let selected = self.encoder.selected(id);
            let unused = self.unused_in(&project[id].scope, selected)?;
            match project.lists().owner(node) {
                None => self.report(Fault::Unconstructible(id), unused),
                Some(list) => {
                    let (encoder, session) = (&mut self.encoder, &mut self.session);
                    self.found.extend(unselected_in_list(
                        encoder,
                        session,
                        (id, list),
                        &unused,
                        self.live,
                    )?);
                }
            }
        }
        if materials.is_empty() || project.structure().assembly(node).is_none() {
            return Ok(());
        }
        let in_assembly = self.encoder.assembled(node, 1);
        let in_vehicle = self.encoder.assembled(node, usize::MAX);
        // Each variant with the types in which no known vehicle has it built in.
        let (mut doubtful, mut seemingly_fine) = (Vec::new(), Vec::new());
        for &id in materials.iter().filter(|&&id| !project[id].placeholder) {
            let (selected, covered) = (self.encoder.selected(id), self.covered(&project[id].scope));
            let open = &covered - &self.known_types([selected, in_vehicle], &covered);
            if !open.is_empty() {
                let seen_without = !self
                    .known_types([selected, !in_vehicle], self.live)
                    .is_empty();
                if seen_without {
                    &mut doubtful
                } else {
                    &mut seemingly_fine
                }
                .push((id, selected, open));
            }
        }
        // One proof that their assemblies are always there spares a vehicle for each in each type.
        let any = self
            .encoder
            .circuit
            .any(seemingly_fine.iter().map(|&(_, selected, _)| selected));
        for assembly in project.structure().assemblies(node) {
            let there = self.encoder.any_variant(PositionId::Node(assembly));
            if self.exists([any, !there], self.live)? {
                doubtful.append(&mut seemingly_fine);
                break;
            }
        }
        for (id, selected, open) in doubtful {
            let never_built_in = &open - &self.types_with([selected, in_vehicle], &open)?;
            let lost = self.types_with([selected], &never_built_in)?;
            let unreachable = self.types_with([selected, in_assembly], &lost)?;
            self.report(Fault::Orphan(id), &lost - &unreachable);
            self.report(Fault::Unreachable(id), unreachable);
        }
        Ok(())
    }
}
