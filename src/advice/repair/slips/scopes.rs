//! Looks for a slip in the types or dates of a material or a step. It is suspected if the entry's
//! formula fits all vehicles that show the finding, and only its scope lets them in or keeps them out.

use jiff::civil::Date;

use crate::advice::repair::candidates::{Candidates, RepairKind};
use crate::check::Finding;
use crate::model::{EditAction, EntryId, Key, Project, Scope, TypeSet, Value};
use crate::sat::SolveResult;

/// The most entries whose scope is changed on trial.
const MAX_ENTRIES: usize = 3;

pub fn offer(
    candidates: &mut Candidates,
    finding: &Finding,
    suspects: &[EntryId],
) -> SolveResult<()> {
    let project = candidates.project;
    // A date that few entries share is the likelier slip. A successor is newer than its predecessor,
    // so it goes first among equals.
    let changes = project.dates_of_change();
    let sharing = |date| {
        changes
            .get(&date)
            .map_or(0, |[starts, ends]| starts.len() + ends.len())
    };
    let mut suspects = suspects.to_vec();
    suspects.sort_by_cached_key(|&id| {
        let record = project.entry(id);
        let dates = record
            .scope()
            .map_or([None; 2], |scope| [scope.valid_from, scope.valid_until]);
        (
            dates.into_iter().flatten().map(sharing).min(),
            dates[0].is_none(),
        )
    });
    let mut tried = 0;
    for id in suspects {
        let record = project.entry(id);
        let Some(scope) = record.scope().filter(|&scope| *scope != Scope::default()) else {
            continue;
        };
        if tried < MAX_ENTRIES && fits_all_vehicles(candidates, finding, id)? {
            tried += 1;
            offer_types(candidates, finding, id, scope);
            offer_dates(candidates, finding, id, scope);
        }
    }
    Ok(())
}

/// Tells whether all vehicles that suffer the finding meet the entry's formula. Where none does,
/// because it says that there is none, only its subject is suspected.
fn fits_all_vehicles(
    candidates: &mut Candidates,
    finding: &Finding,
    id: EntryId,
) -> SolveResult<bool> {
    let formula = candidates.formula(id);
    let reasoner = &mut candidates.with_rules;
    let Some(hit) = finding
        .fault
        .claim(&mut reasoner.encoder)
        .affected_vehicles()
    else {
        return Ok(id == finding.fault.subject());
    };
    let formula = reasoner.circuit().formula(&formula);
    let in_types = reasoner.circuit().of_types(&finding.types);
    Ok(!reasoner.possible(&[hit, in_types, !formula])?)
}

/// Offers to add the finding's types to the entry's or to take them away, and to exchange one type.
fn offer_types(candidates: &mut Candidates, finding: &Finding, id: EntryId, scope: &Scope) {
    let project = candidates.project;
    let Some(listed) = &scope.types else {
        return;
    };
    let listed: TypeSet = listed.iter().copied().collect();
    let (extra, missing) = (&listed & &finding.types, &finding.types - &listed);
    let mut choices = vec![&(&listed - &extra) | &missing];
    // A type that was mistaken for another shows as two findings, of which this is one.
    let at_position = candidates.analysis.findings.iter().filter(|other| {
        let subjects = [id, other.fault.subject()].map(|id| project.position_of(id));
        subjects[0] == subjects[1] && other.types.len() == 1 && finding.types.len() == 1
    });
    for other in at_position {
        let both = &finding.types | &other.types;
        if (&both & &listed).len() == 1 && both.len() == 2 {
            choices.push(&(&listed - &both) | &(&both - &listed));
        }
    }
    for types in choices.into_iter().take(MAX_ENTRIES) {
        if !types.is_empty() {
            let codes = project
                .types_in_order(&types)
                .map(|id| project.code(id).into());
            offer_key(
                candidates,
                id,
                Key::Types,
                Some(Value::List(codes.collect())),
            );
        }
    }
}

/// Offers the date on which a neighbour starts or ends, so that one follows on the other.
fn offer_dates(candidates: &mut Candidates, finding: &Finding, id: EntryId, scope: &Scope) {
    let project = candidates.project;
    let today = candidates.analysis.settings().date;
    let others = same_formula(project, id);
    let starts = || others.iter().filter_map(|scope| scope.valid_from);
    let ends = || others.iter().filter_map(|scope| scope.valid_until);
    let is_past = |date: &Date| *date <= today;
    let mut changes = Vec::new();
    if scope.is_expired(today) {
        let next_start = starts().filter(|date| !is_past(date)).min();
        changes.extend(next_start.map(|date| (Key::ValidUntil, date)));
    } else if !scope.is_current(today) {
        changes.extend(
            ends()
                .filter(is_past)
                .max()
                .map(|date| (Key::ValidFrom, date)),
        );
    } else if finding.fault.entries(project).contains(&id) {
        let next_end = ends().filter(|date| !is_past(date)).min();
        let last_start = starts().filter(is_past).max();
        changes.extend(
            scope
                .valid_from
                .and(next_end)
                .map(|date| (Key::ValidFrom, date)),
        );
        changes.extend(
            scope
                .valid_until
                .and(last_start)
                .map(|date| (Key::ValidUntil, date)),
        );
    }
    for (key, date) in changes {
        offer_key(candidates, id, key, Some(Value::Date(date)));
    }
}

/// Returns the scopes of the entry's predecessors and successors: its siblings with the same formula.
fn same_formula(project: &Project, id: EntryId) -> Vec<&Scope> {
    let siblings = project.position_of(id).into_iter();
    let siblings = siblings.flat_map(|position| project.materials_of(position));
    siblings
        .filter(|&&other| {
            id != other.into() && project.formula_of(other.into()) == project.formula_of(id)
        })
        .map(|&other| &project[other].scope)
        .collect()
}

fn offer_key(candidates: &mut Candidates, id: EntryId, key: Key, value: Option<Value>) {
    let action = EditAction::CorrectKey {
        entry: candidates.code(id),
        key,
        value: value.as_ref().map(Value::to_string).unwrap_or_default(),
    };
    candidates.offer_key(RepairKind::Correct, action, id, key, value);
}
