//! Picks the rules in which a slip is looked for. Trying a changed rule takes about as long as a whole
//! check, so in a large project one is only suspected if something points at it.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::likelihood::shape;
use super::suspects::distinct;
use crate::advice::explain::rules_behind;
use crate::advice::tidy::vehicles_without_rule;
use crate::check::{Analysis, Control, Fault, Finding, Reasoner, ValidVehicles, ValidityRule};
use crate::formula::Atom;
use crate::model::{EntryId, Level, OptionId, RuleId, TypeId, formula_or_true};
use crate::sat::SolveResult;

/// In a project with up to this many rules, nothing has to point at them.
const MAX_RULES_TO_SUSPECT_FREELY: usize = 500;
/// The most types of a finding in which the rules behind it are looked for.
const MAX_TYPES_EXPLAINED: usize = 6;
/// The most rules that are searched for one finding.
const MAX_RULES_SEARCHED: usize = 6;
/// Rules that account for errors of this many other entries are suspected.
const MIN_OTHER_EFFECTS: usize = 2;

/// Those that were edited come first, and then those of an unusual shape. `is_unexplained` says that no other entry seems to have a slip.
pub fn rules_to_search(
    analysis: &Analysis,
    finding: &Finding,
    edited: &[EntryId],
    is_unexplained: bool,
    control: &Control,
) -> SolveResult<Vec<RuleId>> {
    let (vehicles, fault) = (&analysis.vehicles, finding.fault);
    let mut are_suspected = analysis.project().rules.len() <= MAX_RULES_TO_SUSPECT_FREELY;
    let mut rules: Vec<RuleId> = if fault.is_impossibility() {
        // In most of its types it may be impossible for a good reason, and only in one for a slip.
        let mut blamed = Vec::new();
        for product_type in finding.types.iter().take(MAX_TYPES_EXPLAINED) {
            let behind = rules_behind(vehicles, fault, product_type, &control.stop)?;
            let has_effects = have_other_effects(analysis, fault, &behind, product_type, control)?;
            are_suspected |= has_effects || is_unexplained;
            // Of rules that clash, the latest is the likeliest slip.
            let entries = behind.iter().rev().flat_map(ValidityRule::entries);
            blamed.extend(entries.filter_map(|id| Some((RuleId::try_from(id).ok()?, has_effects))));
        }
        let project = analysis.project();
        let shape_of = |id: RuleId| shape(formula_or_true(&project[id].formula));
        let shapes: Vec<_> = project.rules.ids().iter().map(|&id| shape_of(id)).collect();
        blamed.sort_by_cached_key(|&(id, has_effects)| {
            let own = shape_of(id);
            (
                !has_effects,
                shapes.iter().filter(|&&other| other == own).count(),
            )
        });
        distinct(blamed.into_iter().map(|(id, _)| id).collect(), usize::MAX)
    } else if are_suspected || edited.iter().any(|id| matches!(id, EntryId::Rule(_))) {
        rules_near(vehicles, fault)
    } else {
        Vec::new()
    };
    let was_edited = |&rule: &RuleId| edited.contains(&rule.into());
    rules.retain(|rule| are_suspected || was_edited(rule));
    // The search tries other formulas, and a table has none.
    rules.retain(|&rule| analysis.project()[rule].table().is_none());
    rules.sort_by_key(|rule| !was_edited(rule));
    rules.truncate(MAX_RULES_SEARCHED);
    Ok(rules)
}

/// Tells whether the same rules also account for errors of other entries.
fn have_other_effects(
    analysis: &Analysis,
    fault: Fault,
    rules: &[ValidityRule],
    product_type: TypeId,
    control: &Control,
) -> SolveResult<bool> {
    if rules.is_empty() {
        return Ok(false);
    }
    let project = analysis.project();
    let mut reasoner =
        Reasoner::for_type_without_rules(&analysis.vehicles, product_type, &control.stop);
    let gates: Vec<_> = rules
        .iter()
        .map(|rule| reasoner.encoder.validity_rule(rule))
        .collect();
    let obeys = reasoner.circuit().all(gates);
    let is_named = |option| {
        rules
            .iter()
            .any(|rule| rule.names(project, &|named| named == option))
    };
    let mut effects = 0;
    for other in &analysis.findings {
        let subject = other.fault.subject();
        if !other.fault.is_impossibility()
            || project.level(other.fault.kind()) != Level::Error
            || subject == fault.subject()
            || !project.depends_on(subject, &is_named)
        {
            continue;
        }
        let never = other.fault.claim(&mut reasoner.encoder).impossible_gate();
        if !reasoner.possible(&[never, obeys])? && reasoner.possible(&[never])? {
            effects += 1;
            if effects == MIN_OTHER_EFFECTS {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// Lists the rules that could have kept out the vehicles that show the fault. Those that share the
/// most options with it come first.
fn rules_near(vehicles: &ValidVehicles, fault: Fault) -> Vec<RuleId> {
    if let EntryId::Limit(_) = fault.subject() {
        return Vec::new();
    }
    let mut encoder = vehicles.encoder();
    let affected = Vec::from_iter(fault.claim(&mut encoder).affected_vehicles());
    let options = encoder.circuit.options_in(&affected);
    let project = &vehicles.project;
    let shared = |id: RuleId| {
        let names = |&&atom: &&Atom| {
            let is_it = |option: OptionId| option.atom() == atom;
            project[id].option.is_some_and(is_it) || project.depends_on(id.into(), &is_it)
        };
        options.iter().filter(names).count()
    };
    let named: FxHashSet<Atom> = options.iter().copied().collect();
    let is_named = |option: OptionId| named.contains(&option.atom());
    let mut rules = project.rules.ids().to_vec();
    rules.retain(|&id| {
        project[id].option.is_some_and(is_named) || project.depends_on(id.into(), &is_named)
    });
    rules.sort_by_cached_key(|&id| Reverse(shared(id)));
    rules
}

/// Returns the vehicles among which a changed rule is tried. A change that makes something possible
/// lets in vehicles that the rule now keeps out, so they are those that all other rules allow.
pub fn vehicles_for_rule(
    analysis: &Analysis,
    finding: &Finding,
    rule: RuleId,
    control: &Control,
) -> SolveResult<ValidVehicles> {
    if !finding.fault.is_impossibility() {
        return Ok(analysis.vehicles.clone());
    }
    vehicles_without_rule(analysis, rule, control)
}
