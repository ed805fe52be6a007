//! `unconstructible`, `orphan` and `unreachable`: materials that never end up in a vehicle.

use super::Examiner;
use crate::analysis::Fault;
use crate::model::NodeId;
use crate::sat::Verdict;

impl Examiner<'_> {
    pub(super) fn usage(&mut self, node: NodeId) -> Verdict<()> {
        let project = self.meaning.project;
        let materials = project.structure().materials(node);
        for &id in materials {
            let selected = self.meaning.selected(id);
            let unused = self.unused_in(&project[id].scope, selected)?;
            self.report(Fault::Unconstructible(id), unused);
        }
        if materials.is_empty() || project.structure().assembly(node).is_none() {
            return Ok(());
        }
        let in_assembly = self.meaning.assembled(node, 1);
        let in_vehicle = self.meaning.assembled(node, usize::MAX);
        for &id in materials.iter().filter(|&&id| !project[id].placeholder) {
            let selected = self.meaning.selected(id);
            let built_in = self.meaning.circuit.all([selected, in_vehicle]);
            let covered = self.covered(&project[id].scope);
            let open =
                &covered - &self.inquiry.known_types(&self.meaning.circuit, built_in, &covered);
            // One proof that the assemblies are always there spares a vehicle for each type.
            if !self.exists([selected, !in_vehicle], &open)? {
                continue;
            }
            let never_built_in = &open - &self.types_with([built_in], &open)?;
            let lost = self.types_with([selected], &never_built_in)?;
            let unreachable = self.types_with([selected, in_assembly], &lost)?;
            self.report(Fault::Orphan(id), &lost - &unreachable);
            self.report(Fault::Unreachable(id), unreachable);
        }
        Ok(())
    }
}
