//! Gathers the candidate repairs for a finding, tries each by a check, and ranks those that work.

use std::cmp::Reverse;

use super::candidates::{Candidates, RepairKind};
use super::{assembly, lists, position, rules, slips, steps};
use crate::advice::effect::{Effect, Repair, check_after};
use crate::check::{Analysis, Control, Fault, Finding, RepairStrategy};
use crate::model::{Edit, EntryId, NodeId};
use crate::sat::SolveResult;

/// The most findings of an ambiguous variant's child for which repairs are gathered too.
const MAX_CHILD_FINDINGS: usize = 3;
/// See [`harm`].
const MENDED_PER_FORGIVEN: usize = 4;

/// How well a repair does. Less is better, and earlier fields count more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// Removing the entry or ending a rule always works and is seldom meant.
    is_removal: bool,
    /// In how many of its types the finding is still there.
    types_left: usize,
    caused: usize,
    mended: Reverse<usize>,
    kind: RepairKind,
}

/// Returns the edits that mend the finding in at least one of its types, best first. `edited` are the
/// entries that were edited lately, the latest first.
pub fn find_repairs(
    analysis: &Analysis,
    finding: &Finding,
    edited: &[EntryId],
    control: &Control,
) -> SolveResult<Vec<Repair>> {
    let mut candidates = candidates_for(analysis, finding, control);
    slips::find(&mut candidates, finding, edited, control)?;
    gather(&mut candidates, finding)?;
    rank(candidates, finding, control)
}

/// Returns the likeliest correction of a slip for each finding that has one, unless the correction for
/// an earlier finding mends it too. None of them does [`harm`].
pub fn find_slips(
    analysis: &Analysis,
    findings: &[Finding],
    edited: &[EntryId],
    control: &Control,
) -> SolveResult<Vec<(Fault, Repair)>> {
    let mut found: Vec<(Fault, Repair)> = Vec::new();
    for finding in findings {
        let mut mended = found.iter().flat_map(|(_, repair)| &repair.effect.mended);
        if mended.any(|other| other.fault == finding.fault) {
            continue;
        }
        let mut candidates = candidates_for(analysis, finding, control);
        slips::find(&mut candidates, finding, edited, control)?;
        let mut corrections = rank(candidates, finding, control)?.into_iter();
        let best =
            corrections.find(|repair| harm(RepairKind::Correct, &repair.edit, &repair.effect) == 0);
        found.extend(best.map(|repair| (finding.fault, repair)));
    }
    Ok(found)
}

fn candidates_for<'a>(
    analysis: &'a Analysis,
    finding: &Finding,
    control: &'a Control,
) -> Candidates<'a> {
    let fault = finding.fault;
    let mut candidates = Candidates::new(analysis, &control.stop);
    // New formulas in a parts list need not repeat that the vehicle has the list's assembly. For an
    // impossibility, though, not having it may be the very fault.
    if !fault.is_impossibility() && fault.explain_by().takes_list_for_granted() {
        candidates
            .with_rules
            .enter_list(analysis.project().list_of(fault.subject()));
    }
    candidates
}

/// Tries each candidate by a check, and returns those that are worth offering, best first.
fn rank(
    mut candidates: Candidates,
    finding: &Finding,
    control: &Control,
) -> SolveResult<Vec<Repair>> {
    let (analysis, fault) = (candidates.analysis, finding.fault);
    let mut ranked = Vec::new();
    for (kind, edit) in std::mem::take(&mut candidates.found) {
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
        let is_no_correction =
            kind == RepairKind::Correct && effect.caused.len() > effect.mended.len();
        if types_left < finding.types.len() && !is_only_swapped && !is_no_correction {
            let rank = Rank {
                types_left,
                is_removal: matches!(kind, RepairKind::Remove | RepairKind::EndRule),
                caused: harm(kind, &edit, &effect),
                mended: Reverse(effect.mended.len()),
                kind,
            };
            ranked.push((rank, Repair { edit, effect }));
        }
    }
    keep_corrections_in_order(&mut ranked);
    ranked.sort_by_key(|&(rank, _)| rank);

    let mut offered: Vec<Repair> = Vec::new();
    let mut kinds = Vec::new();
    for (Rank { kind, .. }, repair) in ranked {
        let mut twin = None;
        for (index, other) in offered.iter().enumerate() {
            if twin.is_none() && has_same_result(&mut candidates, &other.edit, &repair.edit)? {
                twin = Some(index);
            }
        }
        let size = |repair: &Repair| {
            let after = analysis.project().after(&repair.edit);
            Some(
                after
                    .formula_of(repair.edit.subject.filter(|&id| after.contains(id))?)?
                    .size(),
            )
        };
        let of_this_kind = kinds.iter().filter(|&&other| other == kind).count();
        match twin {
            Some(index) if size(&repair) < size(&offered[index]) => offered[index] = repair,
            None if of_this_kind < kind.max_offered() => {
                offered.push(repair);
                kinds.push(kind);
            }
            _ => {}
        }
    }
    Ok(offered)
}

/// Counts the findings that a repair causes. A wrong rule hides those of the vehicles that it keeps
/// out, so the correction of one is forgiven a few.
fn harm(kind: RepairKind, edit: &Edit, effect: &Effect) -> usize {
    let corrects_rule =
        kind == RepairKind::Correct && matches!(edit.subject, Some(EntryId::Rule(_)));
    let forgiven = if corrects_rule {
        effect.mended.len() / MENDED_PER_FORGIVEN
    } else {
        0
    };
    effect.caused.len().saturating_sub(forgiven)
}

/// The order of the corrections already weighs what they mend against how likely they are. So each is
/// ranked as if it mended as much as any later one that does no more harm.
fn keep_corrections_in_order(ranked: &mut [(Rank, Repair)]) {
    for later in (0..ranked.len()).rev() {
        let theirs = ranked[later].0;
        for (rank, _) in &mut ranked[..later] {
            let is_alike = Rank {
                mended: theirs.mended,
                ..*rank
            } == theirs;
            if is_alike && rank.kind == RepairKind::Correct {
                rank.mended = rank.mended.min(theirs.mended);
            }
        }
    }
}

/// Tells whether two edits set the same values, or give one entry formulas that mean the same.
fn has_same_result(candidates: &mut Candidates, first: &Edit, second: &Edit) -> SolveResult<bool> {
    let project = candidates.project;
    let results = [first, second].map(|edit| project.after(edit));
    let [ours, theirs] = [(&results[0], first), (&results[1], second)].map(|(after, edit)| {
        let changes = project.changes(after, edit).into_iter();
        Vec::from_iter(changes.map(|change| (change.id, change.key, change.new)))
    });
    if let ([(id, key, _)], [(other_id, other_key, _)]) = (ours.as_slice(), theirs.as_slice())
        && (id, key) == (other_id, other_key)
        && id.kind().formula_key() == Some(*key)
        && let [Some(a), Some(b)] = results.each_ref().map(|after| after.formula_of(*id))
    {
        let circuit = candidates.without_rules.circuit();
        let (a, b) = (circuit.formula(a), circuit.formula(b));
        let differ = circuit.differ(a, b);
        return Ok(!candidates.without_rules.possible(&[differ])?);
    }
    Ok(ours == theirs)
}

/// Runs each strategy that the finding's kind lists.
fn gather(candidates: &mut Candidates, finding: &Finding) -> SolveResult<()> {
    for strategy in finding.fault.definition().repairs(candidates.project) {
        match strategy {
            RepairStrategy::Remove(id) => candidates.offer_removal(id)?,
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
