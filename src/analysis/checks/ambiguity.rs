//! `ambiguous`: an assembly variant is one part number, so it must always hold the same single
//! part in each exclusive child.

use super::Examiner;
use crate::analysis::Fault;
use crate::model::{NodeId, PositionId, TypeSet};
use crate::sat::Verdict;

impl Examiner<'_> {
    /// Holds a child against each variant of its assembly.
    pub(super) fn ambiguity(&mut self, child: NodeId) -> Verdict<()> {
        let project = self.meaning.project;
        let Some(assembly) = project.structure().assembly(child) else { return Ok(()) };
        if !project[child].exclusive || project.structure().materials(child).is_empty() {
            return Ok(());
        }
        let outcomes = self.meaning.outcomes(PositionId::Node(child));
        let several = self.meaning.circuit.at_least(2, &outcomes);
        for variant in project.variants_of(PositionId::Node(assembly)) {
            let selected = self.meaning.selected(variant);
            let mut open = self.covered(&project[variant].scope);
            let mut ambiguous = TypeSet::default();
            // Each round takes the contents of one vehicle, and settles at least its type.
            while let Some(vehicle) = self.inquiry.find(&self.meaning.circuit, selected, &open)? {
                let circuit = &mut self.meaning.circuit;
                let mut held =
                    outcomes.iter().filter(|&&part| self.inquiry.holds(circuit, part, vehicle));
                let shown = if let (Some(&part), None) = (held.next(), held.next()) {
                    let just_this = circuit.all([part, !several]);
                    open = self.types_with([selected, !just_this], &open)?;
                    self.types_with([selected, just_this], &open)?
                } else {
                    let some = circuit.any(outcomes.iter().copied());
                    let single = circuit.all([some, !several]);
                    self.types_with([selected, !single], &open)?
                };
                open = &open - &shown;
                ambiguous = &ambiguous | &shown;
            }
            self.report(Fault::Ambiguous { variant, child }, ambiguous);
        }
        Ok(())
    }
}
