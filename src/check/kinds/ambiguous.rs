//! `ambiguous`: an assembly variant is one part number, so it must always hold the same single
//! part in each exclusive child.

use crate::check::findings::finding::Fault;
use crate::check::run::unit_checker::UnitChecker;
use crate::model::{MaterialId, NodeId, PositionId, TypeSet};
use crate::sat::{Gate, SolveResult, Witness};

impl UnitChecker<'_> {
    /// Holds a child against each variant of its assembly. Without an overlap in it, no vehicle
    /// has two parts there.
    pub fn ambiguity(&mut self, child: NodeId, has_overlap: bool) -> SolveResult<()> {
        let project = self.encoder.project;
        let Some(assembly) = project.structure().assembly(child) else {
            return Ok(());
        };
        if !project[child].exclusive || project.structure().materials(child).is_empty() {
            return Ok(());
        }
        let outcomes = self.encoder.outcomes(PositionId::Node(child));
        let several = self.encoder.circuit.at_least(2, &outcomes);
        // Each variant that all known vehicles agree on, with what a vehicle would need to differ.
        let (mut doubtful, mut seemingly_fine) = (Vec::new(), Vec::new());
        for variant in project.variants_of(PositionId::Node(assembly)) {
            let selected = self.encoder.selected(variant);
            let Some(vehicle) = self.find([selected], self.live)? else {
                continue;
            };
            let usual = self
                .single_outcome(&outcomes, vehicle)
                .unwrap_or(Gate::FALSE);
            let unusual = self.encoder.circuit.all([selected, !usual]);
            if self.known_types([unusual], self.live).is_empty() {
                seemingly_fine.push((variant, unusual));
            } else {
                doubtful.push(variant);
            }
        }
        // Two proofs clear them all, as a rule: each has its usual part, and none has a second.
        let unusual = self
            .encoder
            .circuit
            .any(seemingly_fine.iter().map(|&(_, unusual)| unusual));
        let any = self
            .encoder
            .any_selected(seemingly_fine.iter().map(|&(variant, _)| variant));
        if self.exists([unusual], self.live)?
            || has_overlap && self.exists([any, several], self.live)?
        {
            doubtful.extend(seemingly_fine.into_iter().map(|(variant, _)| variant));
        }
        for variant in doubtful {
            let types = self.ambiguous_types(variant, &outcomes, several)?;
            self.report(Fault::Ambiguous { variant, child }, types);
        }
        Ok(())
    }

    fn ambiguous_types(
        &mut self,
        variant: MaterialId,
        outcomes: &[Gate],
        several: Gate,
    ) -> SolveResult<TypeSet> {
        let selected = self.encoder.selected(variant);
        let mut open = self.covered(&self.encoder.project[variant].scope);
        let mut ambiguous = TypeSet::default();
        // Each round takes the contents of one vehicle, and settles at least its type.
        while let Some(vehicle) = self.find([selected], &open)? {
            let shown = if let Some(part) = self.single_outcome(outcomes, vehicle) {
                let just_this = self.encoder.circuit.all([part, !several]);
                open = self.types_with([selected, !just_this], &open)?;
                self.types_with([selected, just_this], &open)?
            } else {
                let some = self.encoder.circuit.any(outcomes.iter().copied());
                let single = self.encoder.circuit.all([some, !several]);
                self.types_with([selected, !single], &open)?
            };
            open = &open - &shown;
            ambiguous = &ambiguous | &shown;
        }
        Ok(ambiguous)
    }

    fn single_outcome(&mut self, outcomes: &[Gate], vehicle: Witness) -> Option<Gate> {
        let mut held = outcomes
            .iter()
            .filter(|&&part| self.session.holds(&self.encoder.circuit, part, vehicle));
        held.next().filter(|_| held.next().is_none()).copied()
    }
}
