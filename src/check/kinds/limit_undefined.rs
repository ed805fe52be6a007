//! The finding `limit-undefined`: for some valid vehicle a limit is neither met nor broken, since a
//! variant lacks a property that the limit uses, or the limit divides by zero.

use super::Fault;
use crate::check::encoder::BomEncoder;
use crate::check::findings::claim::Claim;
use crate::check::findings::definition::{
    Blame, CauseHint, Definition, ExplainBy, RepairStrategy, Search, Symptom, UnderNarrowing,
};
use crate::check::run::unit_checker::UnitChecker;
use crate::model::{EntryId, LimitId, MaterialId, NodeId, PositionId, Project, TypeSet};
use crate::sat::{Gate, SolveResult};

pub struct LimitUndefined(pub LimitId);

impl Definition for LimitUndefined {
    fn search() -> Search {
        Search::EachLimit(find)
    }

    fn subject(&self) -> EntryId {
        self.0.into()
    }

    fn other_entries(&self, _: &Project) -> Vec<EntryId> {
        Vec::new()
    }

    fn claim(&self, encoder: &mut BomEncoder) -> Claim {
        // The search has made these very gates, so making them cannot fail here.
        let judgement = encoder.judgement(self.0);
        Claim::Shown(judgement.map_or(Gate::FALSE, |judgement| judgement.undefined))
    }

    fn under_narrowing(&self) -> UnderNarrowing {
        UnderNarrowing::ByClaim
    }

    fn explain_by(&self) -> ExplainBy {
        ExplainBy::Figures(self.0)
    }

    fn cause(&self, _: &Project, _: &dyn Fn(NodeId) -> bool) -> CauseHint {
        CauseHint {
            blame: Blame::Entry,
            entry: self.subject(),
            symptom: Symptom::LimitNotMet,
            leads_to_others: false,
        }
    }

    fn repairs(&self, _: &Project) -> Vec<RepairStrategy> {
        // Only the expert knows the missing number.
        Vec::new()
    }
}

fn find(checker: &mut UnitChecker, id: LimitId) -> SolveResult<()> {
    let undefined = checker.encoder.judgement(id)?.undefined;
    let types = checker.types_with([undefined], checker.live)?;
    if !types.is_empty() {
        let lacking = first_variant_lacking_a_property(checker, id, undefined, &types)?;
        checker.report(Fault::LimitUndefined(id, lacking), types);
    }
    Ok(())
}

/// Finds a variant without a property that the limit uses, in a vehicle that meets `undefined`.
fn first_variant_lacking_a_property(
    checker: &mut UnitChecker,
    id: LimitId,
    undefined: Gate,
    types: &TypeSet,
) -> SolveResult<Option<MaterialId>> {
    let project = checker.project();
    for (node, property) in project[id].values() {
        for variant in project.variants_of(PositionId::Node(node)) {
            if project[variant].property(property).is_none() {
                let selected = checker.encoder.selected(variant);
                if checker.exists([selected, undefined], types)? {
                    return Ok(Some(variant));
                }
            }
        }
    }
    Ok(None)
}
