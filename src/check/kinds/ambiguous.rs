//! The finding `ambiguous`: vehicles with one variant of an assembly do not all get the same single
//! part at a child node below it.
//!
//! A variant is one part number, so its contents must not differ from vehicle to vehicle. An
//! "outcome" is one thing that a vehicle can have at the child: a part, or rightly nothing.

use super::Fault;
use crate::check::encoder::BomEncoder;
use crate::check::findings::claim::Claim;
use crate::check::findings::definition::{
    AtIssue, Blame, CauseHint, Definition, ExplainBy, RepairStrategy, Search, Symptom,
    UnderNarrowing,
};
use crate::check::run::unit_checker::UnitChecker;
use crate::formula::Bound;
use crate::model::{EntryId, FindingKind, MaterialId, NodeId, PositionId, Project, TypeSet};
use crate::sat::{Gate, SolveResult, Witness};

pub struct Ambiguous {
    pub variant: MaterialId,
    pub child: NodeId,
}

impl Definition for Ambiguous {
    fn search() -> Search {
        Search::EachPosition(find)
    }

    fn subject(&self) -> EntryId {
        self.variant.into()
    }

    fn other_entries(&self, _: &Project) -> Vec<EntryId> {
        vec![self.child.into()]
    }

    fn claim(&self, encoder: &mut BomEncoder) -> Claim {
        let outcomes = encoder.outcomes(PositionId::Node(self.child));
        let single = encoder.circuit.count(Bound::Exactly, 1, &outcomes);
        Claim::Varies {
            selected: encoder.selected(self.variant),
            single,
            outcomes,
        }
    }

    fn under_narrowing(&self) -> UnderNarrowing {
        UnderNarrowing::ByClaim
    }

    fn explain_by(&self) -> ExplainBy {
        ExplainBy::Example(AtIssue::MaterialsAt(PositionId::Node(self.child)))
    }

    fn cause(&self, _: &Project, _: &dyn Fn(NodeId) -> bool) -> CauseHint {
        CauseHint {
            blame: Blame::Entry,
            entry: self.child.into(),
            symptom: Symptom::VaryingPart,
            leads_to_others: false,
        }
    }

    fn repairs(&self, _: &Project) -> Vec<RepairStrategy> {
        vec![RepairStrategy::SplitVariant {
            variant: self.variant,
            child: self.child,
        }]
    }
}

/// A variant of the assembly that some vehicle selects.
struct Candidate {
    variant: MaterialId,
    selected: Gate,
    /// Holds for the vehicles that select it without its usual outcome.
    unusual: Gate,
}

/// Holds the position, as the child, against each variant of its assembly.
fn find(checker: &mut UnitChecker, position: PositionId) -> SolveResult<()> {
    let PositionId::Node(child) = position else {
        return Ok(());
    };
    let project = checker.project();
    let Some(assembly) = project.structure().assembly(child) else {
        return Ok(());
    };
    if !project[child].exclusive || project.structure().materials(child).is_empty() {
        return Ok(());
    }
    let live = checker.live;
    let outcomes = checker.encoder.outcomes(position);
    let several = checker.encoder.circuit.at_least(2, &outcomes);

    // One vehicle with the variant shows its usual outcome. If a known vehicle has another, the
    // variant needs a closer look.
    let mut doubtful = Vec::new();
    let mut seemingly_fine = Vec::new();
    for variant in project.variants_of(PositionId::Node(assembly)) {
        let selected = checker.encoder.selected(variant);
        let Some(vehicle) = checker.find([selected], live)? else {
            continue;
        };
        let usual = single_outcome(checker, &outcomes, vehicle).unwrap_or(Gate::FALSE);
        let unusual = checker.encoder.circuit.all([selected, !usual]);
        let candidate = Candidate {
            variant,
            selected,
            unusual,
        };
        if checker.known_types([unusual], live).is_empty() {
            seemingly_fine.push(candidate);
        } else {
            doubtful.push(candidate);
        }
    }

    // Two proofs mostly clear all the others: each always has its usual outcome, and none has a
    // second one. The second proof is spared if the child is known to have no overlap.
    let rest = &mut seemingly_fine;
    doubtful.extend(checker.take_possible(rest, |candidate| candidate.unusual, Gate::TRUE)?);
    if checker.may_have(FindingKind::Overlap) {
        doubtful.extend(checker.take_possible(rest, |candidate| candidate.selected, several)?);
    }

    for Candidate { variant, .. } in doubtful {
        let types = ambiguous_types(checker, variant, &outcomes, several)?;
        checker.report(Fault::Ambiguous { variant, child }, types);
    }
    Ok(())
}

/// Returns the types in which the variant is ambiguous. `several` says that two outcomes hold.
fn ambiguous_types(
    checker: &mut UnitChecker,
    variant: MaterialId,
    outcomes: &[Gate],
    several: Gate,
) -> SolveResult<TypeSet> {
    let selected = checker.encoder.selected(variant);
    let mut open = checker.covered(&checker.project()[variant].scope);
    let mut ambiguous = TypeSet::default();
    // Each round takes the outcome of one vehicle, and settles at least that vehicle's type.
    while let Some(vehicle) = checker.find([selected], &open)? {
        let shown = if let Some(outcome) = single_outcome(checker, outcomes, vehicle) {
            // A type is fine if it never has another outcome, and ambiguous if it has both.
            let just_this = checker.encoder.circuit.all([outcome, !several]);
            open = checker.types_with([selected, !just_this], &open)?;
            checker.types_with([selected, just_this], &open)?
        } else {
            let some = checker.encoder.circuit.any(outcomes.iter().copied());
            let single = checker.encoder.circuit.all([some, !several]);
            checker.types_with([selected, !single], &open)?
        };
        open = &open - &shown;
        ambiguous = &ambiguous | &shown;
    }
    Ok(ambiguous)
}

/// Returns the outcome that the vehicle has, unless it has none or several.
fn single_outcome(checker: &mut UnitChecker, outcomes: &[Gate], vehicle: Witness) -> Option<Gate> {
    let mut held = outcomes.iter().filter(|&&outcome| {
        checker
            .session
            .holds(&checker.encoder.circuit, outcome, vehicle)
    });
    let first = *held.next()?;
    held.next().is_none().then_some(first)
}
