//! Looks for the slip behind a finding, as a spell-checker does: the smallest change of one entry
//! that mends the finding and those around it, and causes no error.
//!
//! 1. `suspects.rs` lists the entries that may have the slip, and the formulas that stand near each.
//!    `rules.rs` picks the few rules that are worth a look.
//! 2. `mutations.rs` lists the small changes of one formula, such as a lost "not" or another code.
//! 3. `concerns.rs` says what such a change could mend or break, and `cofactors.rs` makes that
//!    quick to ask. `criteria.rs` judges a change by it.
//! 4. `search.rs` tries the changes. Each gets a cost: what `likelihood.rs` makes of the change
//!    itself, less a reward for each finding that it mends. `shortlist.rs` keeps the cheapest.
//!
//! A wrong date or type is no change of a formula, and `scopes.rs` proposes those. All that comes
//! from here is a candidate, which `ranking.rs` tries by a real check like any other.

mod cofactors;
mod concerns;
mod criteria;
mod likelihood;
mod mutations;
mod rules;
mod scopes;
mod search;
mod shortlist;
mod suspects;

use self::rules::{rules_to_search, vehicles_for_rule};
use self::search::Search;
use self::shortlist::Shortlist;
use self::suspects::{Neighbours, formula_suspects};
use super::candidates::{Candidates, RepairKind};
use crate::check::{Control, Finding};
use crate::model::{EditAction, EntryId};
use crate::sat::SolveResult;

/// Adds the likeliest corrections to the candidates, best first. `edited` are the entries that were
/// edited lately, the latest first.
pub(super) fn find(
    candidates: &mut Candidates,
    finding: &Finding,
    edited: &[EntryId],
    control: &Control,
) -> SolveResult<()> {
    let analysis = candidates.analysis;
    let project = analysis.project();
    let neighbours = Neighbours::new(project);
    let mut shortlist = Shortlist::default();
    let suspects = formula_suspects(project, finding.fault);
    {
        let mut prover = analysis.vehicles.rule_base.prover();
        let session = prover.get().session(&control.stop);
        let mut search = Search::new(analysis, &analysis.vehicles, session, finding, edited);
        for &suspect in &suspects {
            control.stop.check()?;
            search.mutate(suspect, &neighbours, &mut shortlist)?;
        }
        search.complement_siblings(&suspects, &neighbours, candidates, &mut shortlist)?;
    }
    // A date or a type that accounts for the whole finding is seldom so by chance.
    scopes::offer(candidates, finding, &suspects)?;
    let is_unexplained = shortlist.corrections().is_empty() && candidates.found.is_empty();
    for rule in rules_to_search(analysis, finding, edited, is_unexplained, control)? {
        let vehicles = vehicles_for_rule(analysis, finding, rule, control)?;
        let mut prover = vehicles.rule_base.prover();
        let session = prover.get().session(&control.stop);
        let mut search = Search::new(analysis, &vehicles, session, finding, edited);
        search.mutate(rule.into(), &neighbours, &mut shortlist)?;
    }

    for correction in shortlist.corrections() {
        let id = correction.entry;
        let formula = &correction.formula;
        let notation = project.notation_of(id);
        let action = EditAction::Correct {
            entry: candidates.code(id),
            formula: project.print_in(notation, formula),
        };
        candidates.offer(RepairKind::Correct, action, |draft| {
            draft.set_formula(id, formula).map(|()| id)
        });
    }
    Ok(())
}
