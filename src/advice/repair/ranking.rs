//! Gathers the candidate repairs for a finding, tries each by a check, and ranks those that work.

use std::cmp::Reverse;

use super::candidates::{Candidates, RepairKind};
use super::{assembly, lists, position, rules, steps};
use crate::advice::effect::{Effect, check_after, effect_of};
use crate::check::{Analysis, Control, Fault, Finding, RepairStrategy};
use crate::model::{Edit, NodeId};
use crate::sat::SolveResult;

/// The most findings of an ambiguous variant's child for which repairs are gathered too.
const MAX_CHILD_FINDINGS: usize = 3;

/// An edit that is on offer, with what it would do to the findings.
#[derive(Clone, Debug)]
pub struct Repair {
    pub edit: Edit,
    pub effect: Effect,
}

/// How well a repair does. Less is better, and earlier fields count more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// In how many of its types the finding is still there.
    types_left: usize,
    /// Removing the entry always works and is seldom meant.
    is_removal: bool,
    caused: usize,
    mended: Reverse<usize>,
    kind: RepairKind,
}

/// Works out what the edit would do, so that it can be offered like a repair.
pub fn preview(analysis: &Analysis, edit: Edit, control: &Control) -> SolveResult<Repair> {
    let effect = effect_of(analysis, &edit, control)?;
    Ok(Repair { edit, effect })
}

/// Returns the edits that mend the finding in at least one of its types, best first.
pub fn find_repairs(
    analysis: &Analysis,
    finding: &Finding,
    control: &Control,
) -> SolveResult<Vec<Repair>> {
    let fault = finding.fault;
    let mut candidates = Candidates::new(analysis, &control.stop);
    // New formulas in a parts list need not repeat that the vehicle has the list's assembly. For an
    // impossibility, though, not having it may be the very fault.
    if !fault.is_impossibility() && fault.explain_by().takes_list_for_granted() {
        candidates
            .with_rules
            .enter_list(analysis.project().list_of(fault.subject()));
    }
    gather(&mut candidates, finding)?;

    let mut ranked = Vec::new();
    for (kind, edit) in candidates.found {
        let after = check_after(analysis, &edit, control)?;
        let types_left = after
            .finding(fault)
            .map_or(0, |still| (&still.types & &finding.types).len());
        let effect = Effect::between(analysis, &after);
        // An orphan that has become unconstructible is no better off.
        let is_only_swapped = effect
            .caused
            .iter()
            .any(|new| new.fault.is_impossibility() && new.fault.subject() == fault.subject());
        if types_left < finding.types.len() && !is_only_swapped {
            let rank = Rank {
                types_left,
                is_removal: kind == RepairKind::Remove,
                caused: effect.caused.len(),
                mended: Reverse(effect.mended.len()),
                kind,
            };
            ranked.push((rank, Repair { edit, effect }));
        }
    }
    ranked.sort_by_key(|&(rank, _)| rank);

    let mut offered: Vec<Repair> = Vec::new();
    let mut kinds = Vec::new();
    for (Rank { kind, .. }, repair) in ranked {
        let is_new = offered
            .iter()
            .all(|other| other.edit.action != repair.edit.action);
        let of_this_kind = kinds.iter().filter(|&&other| other == kind).count();
        if is_new && of_this_kind < kind.max_offered() {
            offered.push(repair);
            kinds.push(kind);
        }
    }
    Ok(offered)
}

/// Runs each strategy that the finding's kind lists.
fn gather(candidates: &mut Candidates, finding: &Finding) -> SolveResult<()> {
    for strategy in finding.fault.definition().repairs(candidates.project) {
        match strategy {
            RepairStrategy::Remove(id) => candidates.offer_removal(id),
            RepairStrategy::RelaxRules(wanted) => {
                rules::relax_rules(candidates, finding, wanted.as_ref())?
            }
            RepairStrategy::BringIntoList(id) => {
                lists::bring_into_list(candidates, id, &finding.types)?
            }
            RepairStrategy::BringIntoAssemblies { material, levels } => {
                assembly::bring_into_assemblies(candidates, material, levels)?
            }
            RepairStrategy::Separate(pair) => position::separate(candidates, pair)?,
            RepairStrategy::FillGap(id) => position::fill_gap(candidates, id)?,
            RepairStrategy::SplitVariant { variant, child } => {
                gather_for_child(candidates, child)?;
                assembly::split_variant(candidates, variant, child)?;
            }
            RepairStrategy::CoverWithSteps(id) => steps::cover_with_steps(candidates, id)?,
            RepairStrategy::MatchStep(id) => steps::match_step(candidates, id)?,
            RepairStrategy::ForbidBreaking(id) => rules::forbid_breaking(candidates, id)?,
            RepairStrategy::UseOrRemoveList(node) => lists::use_or_remove_list(candidates, node),
        }
    }
    Ok(())
}

/// A gap or an overlap at the child makes the variants above it ambiguous, so its repairs may help.
fn gather_for_child(candidates: &mut Candidates, child: NodeId) -> SolveResult<()> {
    let findings = candidates.analysis.findings.iter();
    let at_child = findings.filter(|finding| finding.fault.subject() == child.into());
    for finding in at_child.take(MAX_CHILD_FINDINGS) {
        if matches!(finding.fault, Fault::Gap(_) | Fault::Overlap(..)) {
            gather(candidates, finding)?;
        }
    }
    Ok(())
}
