//! Writes the text for the result of `bomproof explode`: whether an order can be built, and then
//! its parts or the rules that it breaks.
//!
//! An explosion is an order that the supplementing rules have completed, together with its parts.

use super::findings::finding;
use super::{entry, parts_list, vehicle};
use crate::check::{Explosion, Fault, Literal, Totals, Violation};
use crate::model::{EntryId, Order, Project, TypeSet};
use crate::queries::requests::{ChangesToValid, CheckedOrder};
use crate::report::prose::tree::{Line, section};
use crate::report::prose::{Para, Role, number};
use crate::util::text::{counted, listed};

/// The most broken entries that are named in the one-line verdict on an order.
const MAX_BROKEN_NAMED: usize = 6;

/// Describes one order. A valid one is shown with its parts, their sums and their faults, and an
/// invalid one with what it breaks and the fewest changes that mend it.
pub fn one_order(project: &Project, order: &CheckedOrder) -> Vec<Line> {
    let explosion = &order.explosion;
    let mut lines = vec![heading(project, explosion)];
    if explosion.violations.is_empty() {
        lines.extend(parts_list::sections(project, &explosion.parts));
        lines.extend(vehicle::sums(project, &explosion.parts));
        lines.extend(faults(project, &order.faults));
    } else {
        let violations = explosion.violations.iter();
        let broken = violations.flat_map(|violation| describe_violation(project, violation));
        lines.extend(section("Broken", broken.map(Line::new).collect()));
        lines.extend(changes_to_valid(project, &order.changes));
    }
    lines
}

/// Lists the verdict on each order, and then what the valid ones need in all. There must be one
/// explosion for each order.
pub fn many_orders(
    project: &Project,
    orders: &[Order],
    explosions: &[Explosion],
    demand: &Totals,
) -> Vec<Line> {
    let verdicts = orders.iter().zip(explosions).map(|(order, explosion)| {
        Line::new(Para::of(Role::Strong, &order.name)).tagged(verdict(project, explosion))
    });
    let amounts = demand.iter().map(|(&(part, unit), total)| {
        let amount = Para::of(Role::Plain, number::decimal(&total.amount));
        let amount = amount.plain(" ").dim(unit.unwrap_or_default());
        Line::new(Para::of(Role::Strong, part)).tagged(amount)
    });
    let mut lines = section("Orders", verdicts.collect());
    lines.extend(section("Demand of the valid orders", amounts.collect()));
    lines
}

/// Returns the options, variables, groups and rules that make the order invalid.
pub fn broken_entries(explosion: &Explosion) -> Vec<EntryId> {
    let mut entries = Vec::new();
    for violation in &explosion.violations {
        match violation {
            Violation::Type(option) => entries.push((*option).into()),
            Violation::Variable(variable) => entries.push((*variable).into()),
            Violation::ValidityRule(rule) => entries.extend(rule.entries()),
        }
    }
    entries
}

/// Returns words such as "valid, 12 materials" or "invalid: it breaks R3".
fn verdict(project: &Project, explosion: &Explosion) -> Para {
    let broken = broken_entries(explosion)
        .into_iter()
        .map(|id| project.code(id));
    let broken = listed(broken, MAX_BROKEN_NAMED);
    if broken.is_empty() {
        let materials = counted(explosion.parts.materials.len(), "material");
        Para::of(Role::Good, "valid").plain(format!(", {materials}"))
    } else {
        Para::of(Role::Error, "invalid").plain(format!(": it breaks {broken}"))
    }
}

/// Returns the verdict as a sentence, with the order's options and the rules that added some.
fn heading(project: &Project, explosion: &Explosion) -> Line {
    let sentence = Para::of(Role::Plain, "The order")
        .in_types(project, &TypeSet::only(explosion.product_type))
        .plain(" is ")
        .then(verdict(project, explosion))
        .plain(".");
    let options = explosion.options.iter().map(|&id| project.code(id));
    let options = listed(options, usize::MAX).replace(", ", " ");
    let mut notes = vec![entry::labelled("options").push(Role::Option, options)];
    for &(rule, option) in &explosion.added {
        let added = entry::labelled("added").literal(project, (option.atom(), true));
        notes.push(added.plain(" by ").mention(project, rule));
    }
    Line::new(sentence).with_notes(notes)
}

/// Returns a line for each entry that takes part in the violation.
fn describe_violation(project: &Project, violation: &Violation) -> Vec<Para> {
    match violation {
        Violation::Type(option) => {
            vec![Para::of(Role::Plain, "The type does not offer ").mention(project, *option)]
        }
        Violation::Variable(variable) => vec![
            Para::new()
                .mention(project, *variable)
                .plain(" needs exactly one of ")
                .then(entry::one_line(project, (*variable).into())),
        ],
        Violation::ValidityRule(rule) => {
            let line = |id| {
                let scope: String = entry::scope_phrases(project, id)
                    .map(|each| format!("  {each}"))
                    .collect();
                let start = Para::new().entry(project, id).plain("  ");
                start.then(entry::one_line(project, id)).dim(scope)
            };
            rule.entries().into_iter().map(line).collect()
        }
    }
}

/// Lists the options to add and to drop, or says why there is no such list.
fn changes_to_valid(project: &Project, changes: &ChangesToValid) -> Vec<Line> {
    let remark = |text: &str| vec![Line::new(Para::of(Role::Dim, text))];
    let line = |&(atom, has): &Literal| {
        let verb = Para::of(Role::Plain, if has { "add " } else { "drop " });
        Line::new(verb.literal(project, (atom, true)))
    };
    match changes {
        ChangesToValid::Fewest(changes) => section(
            "Fewest changes that make it valid",
            changes.iter().map(line).collect(),
        ),
        ChangesToValid::NoValidVehicle => remark("No change helps: the type has no valid vehicle."),
        ChangesToValid::Undecided(why) => remark(&format!("The fewest changes are {why}.")),
    }
}

/// Returns a section with what is wrong with the vehicle's parts, or nothing if all is well.
fn faults(project: &Project, faults: &[Fault]) -> Vec<Line> {
    let lines = faults.iter().map(|&fault| {
        let start = Para::of(Role::Error, fault.kind().title()).plain(" at ");
        Line::new(start.then(finding::about(project, fault)))
    });
    section("This vehicle's parts have faults", lines.collect())
}
