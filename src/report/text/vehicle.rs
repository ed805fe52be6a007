//! Writes the text for what is known of a set of vehicles: how it was narrowed, how many there are,
//! why an option is forced in it, and the sums of one vehicle.
//!
//! Narrowing means looking at some vehicles only, by a selection of the project or by an assumed
//! formula. A selection is a list of statements that are applied one after the other.

use super::findings::explanation::rule_codes;
use super::{entry, limit};
use crate::check::{
    AppliedNarrowing, Literal, Narrowing, Parts, Total, ValidVehicles, ValidityRule,
};
use crate::model::{Project, TypeSet};
use crate::queries::vehicles::{ForcedBy, VehicleCounts};
use crate::report::prose::tree::{self, Line, section};
use crate::report::prose::{Para, Role, number};

/// The most rules that are listed as the reason why an option is forced.
const MAX_RULES: usize = 20;

/// Names the narrowing within a sentence, such as "selection B and RH & HYB".
pub fn narrowing(project: &Project, narrowing: &Narrowing) -> Para {
    let mut parts = Vec::new();
    if let Some(id) = narrowing.selection {
        parts.push(Para::of(Role::Plain, "selection ").push(Role::Strong, project.code(id)));
    }
    if let Some(formula) = &narrowing.assumption {
        parts.push(Para::new().formula(project, formula));
    }
    Para::new().series(parts.into_iter(), "and")
}

/// Returns a line for each statement of the selection, tagged as applied or with the types in which
/// it was skipped.
pub fn statements(project: &Project, applied: &AppliedNarrowing) -> Vec<Line> {
    let mut lines = Vec::new();
    for (selection, statement, skipped_in) in &applied.statements {
        let mut line = Line::new(Para::new().usage(Some(statement)).linked(*selection));
        if skipped_in.is_empty() {
            line.tag = Para::of(Role::Dim, "applied");
        } else {
            line.tag = Para::of(Role::Warning, "skipped").in_types(project, skipped_in);
            let why = "With the statements before it, it would leave no vehicle.";
            line.details.push(Para::of(Role::Plain, why));
        }
        lines.push(line);
    }
    lines
}

/// Returns the output of `bomproof count`: the statements of the selection, if there is one, and
/// then the number of vehicles of each type.
pub fn counts(vehicles: &ValidVehicles, types: &TypeSet, counts: &VehicleCounts) -> Vec<Para> {
    let project = &vehicles.project;
    let mut paras = match vehicles.applied_narrowing() {
        Some(applied) => tree::paras(&statements(project, applied)),
        None => Vec::new(),
    };
    let code_widths = project
        .types_in_order(types)
        .map(|id| project.code(id).len());
    let width = code_widths.max().unwrap_or(0) + 2;
    for id in project.types_in_order(types) {
        let count = counts.count(id);
        let all_digits = if number::is_shown_in_full(&count) {
            String::new()
        } else {
            format!("  {count}")
        };
        let start = Para::of(Role::Strong, project.code(id))
            .padded(width)
            .hanging();
        paras.push(start.plain(number::count(&count)).dim(all_digits));
    }
    paras
}

/// Says why no vehicle meets the literal, and lists the rules that take part. So an option that is
/// asked for "is ruled out by" them, and one that is refused "is forced by" them.
pub fn why_forced(project: &Project, (atom, has): Literal, why: &ForcedBy) -> Vec<Para> {
    let mut causes = Vec::new();
    if why.is_of_type {
        causes.push(Para::of(Role::Plain, "the type"));
    }
    if !why.choices.is_empty() {
        causes.push(Para::of(Role::Plain, "your choice of ").literals(project, &why.choices));
    }
    if !why.validity_rules.is_empty() {
        causes.push(rule_codes(project, &why.validity_rules));
    }
    if causes.is_empty() {
        causes.push(Para::of(
            Role::Plain,
            "the narrowing, or the variable's other values",
        ));
    }
    let sentence = Para::new()
        .literal(project, (atom, true))
        .plain(if has {
            " is ruled out by "
        } else {
            " is forced by "
        })
        .series(causes.into_iter(), "with")
        .plain(".");
    let rules: Vec<_> = why
        .validity_rules
        .iter()
        .flat_map(ValidityRule::entries)
        .collect();
    let mut paras = vec![sentence];
    paras.extend(entry::with_formulas(project, &rules, MAX_RULES));
    paras
}

/// Returns a section with the sum of each property over the parts of one vehicle.
pub fn sums(project: &Project, parts: &Parts) -> Vec<Line> {
    let lines = Total::all(project, parts)
        .into_iter()
        .map(|(property, total)| {
            Line::new(Para::of(Role::Plain, property)).tagged(limit::total(&total))
        });
    section("Sums", lines.collect())
}
