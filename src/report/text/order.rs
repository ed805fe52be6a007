//! Writes the text for the result of `bomproof explode`: whether an order can be built, and then
//! its parts or the rules that it breaks.
//!
//! An explosion is an order that the supplementing rules have completed, together with its parts.

use rustc_hash::FxHashSet;

use super::findings::finding;
use super::{entry, parts_list, vehicle};
use crate::check::{Explosion, Fault, Literal, Totals, Violation};
use crate::model::{EntryId, Family, MaterialId, OptionId, Order, Project, TypeSet};
use crate::queries::orders::{OpenOrder, OrderState, Verdict};
use crate::queries::requests::{ChangesToValid, CheckedOrder};
use crate::report::prose::tree::{Line, section};
use crate::report::prose::{Para, Role, number};
use crate::util::text::{counted, listed, thousands};

/// The most broken entries that are named in the one-line verdict on an order.
const MAX_BROKEN_NAMED: usize = 6;
/// The most forced or open options and families that are named there.
const MAX_OPEN_NAMED: usize = 4;
/// The most options that are named of one open family.
const MAX_OPTIONS_NAMED: usize = 12;

/// Describes one order. A valid one is shown with its parts, their sums and their faults, an
/// open one with what is still to be chosen, and an invalid one with what it breaks.
pub fn one_order(project: &Project, order: &CheckedOrder) -> Vec<Line> {
    let explosion = &order.explosion;
    let clash = order
        .clash
        .as_ref()
        .filter(|_| lacks_values(project, explosion));
    let verdict = match (&order.open, clash) {
        (Some(_), _) => Para::of(Role::Warning, "not complete").plain(", but can be built"),
        (None, Some((literals, _))) => clash_verdict(project, literals),
        (None, None) => verdict(project, explosion),
    };
    let mut lines = vec![heading(project, explosion, verdict)];
    if explosion.is_valid() {
        lines.extend(parts_list::sections(project, &explosion.parts));
        lines.extend(vehicle::sums(project, &explosion.parts));
        lines.extend(faults(project, &order.faults));
    } else if let Some(open) = &order.open {
        lines.extend(open_sections(project, open));
        lines.extend(changes_to_valid(project, &order.changes));
    } else if let Some((_, rules)) = clash {
        let rules = rules
            .iter()
            .flat_map(|rule| describe_violation(project, &Violation::ValidityRule(rule.clone())));
        lines.extend(section("By these rules", rules.map(Line::new).collect()));
        lines.extend(changes_to_valid(project, &order.changes));
    } else {
        let violations = explosion.violations.iter();
        let broken = violations.flat_map(|violation| describe_violation(project, violation));
        lines.extend(section("Broken", broken.map(Line::new).collect()));
        lines.extend(changes_to_valid(project, &order.changes));
    }
    lines
}

/// Lists the verdict on each order, and then what the valid ones need in all. There must be one
/// verdict for each order.
pub fn many_orders(
    project: &Project,
    orders: &[Order],
    verdicts: &[Verdict],
    demand: &Totals,
) -> Vec<Line> {
    let families = project.families();
    let line = |(order, judged): (&Order, &Verdict)| {
        let tag = match (&judged.open, &judged.explosion, order.unknown.first()) {
            (Some(open), ..) => open_verdict(project, &families, open),
            (None, Some(explosion), _) if !lacks_values(project, explosion) => {
                let faults = judged
                    .faults
                    .iter()
                    .map(|&fault| finding::brief(project, fault));
                match listed(faults, MAX_BROKEN_NAMED) {
                    none if none.is_empty() => verdict(project, explosion),
                    some => verdict(project, explosion)
                        .plain("; ")
                        .push(Role::Error, some),
                }
            }
            (None, _, Some(problem)) => {
                let help = problem.help.as_ref().map(|help| format!(" ({help})"));
                Para::of(Role::Error, "invalid")
                    .plain(format!(": {}", problem.message))
                    .dim(help.unwrap_or_default())
            }
            (None, _, None) => clash_verdict(project, &judged.clash),
        };
        Line::new(Para::of(Role::Strong, &order.name)).tagged(tag)
    };
    let amounts = demand.iter().map(|(&(part, unit), total)| {
        let amount = Para::of(Role::Plain, number::decimal(&total.amount));
        let amount = amount.plain(" ").dim(unit.unwrap_or_default());
        Line::new(Para::of(Role::Strong, part)).tagged(amount)
    });
    let mut lines = section("Orders", orders.iter().zip(verdicts).map(line).collect());
    lines.extend(section("Demand of the valid orders", amounts.collect()));
    let count = |state| {
        thousands(
            verdicts
                .iter()
                .filter(|verdict| verdict.state() == state)
                .count(),
        )
    };
    lines.push(Line::new(Para::of(
        Role::Plain,
        format!(
            "{}: {} valid, {} open but buildable, {} invalid.",
            counted(orders.len(), "order"),
            count(OrderState::Valid),
            count(OrderState::Open),
            count(OrderState::Unbuildable)
        ),
    )));
    lines
}

/// What an order has still to say about one family, or about one option that is in none.
struct OpenChoice {
    entry: EntryId,
    options: Vec<OptionId>,
    is_mandatory: bool,
}

/// Groups the open options by their families. Those from which one must be chosen come first.
fn open_choices(families: &[Family], open: &OpenOrder) -> Vec<OpenChoice> {
    let mut left: FxHashSet<OptionId> = open.open_options.iter().copied().collect();
    let mut choices = Vec::new();
    for family in families {
        let options: Vec<_> = family
            .options
            .iter()
            .copied()
            .filter(|id| left.remove(id))
            .collect();
        if !options.is_empty() {
            choices.push(OpenChoice {
                entry: family.entry,
                options,
                is_mandatory: family.is_mandatory,
            });
        }
    }
    choices.sort_by_key(|choice| !choice.is_mandatory);
    let alone = open.open_options.iter().filter(|id| left.contains(id));
    choices.extend(alone.map(|&id| OpenChoice {
        entry: id.into(),
        options: Vec::new(),
        is_mandatory: false,
    }));
    choices
}

/// Returns words such as "buildable with MEM; open: Colour, SEAT; that leaves 4 materials open".
fn open_verdict(project: &Project, families: &[Family], open: &OpenOrder) -> Para {
    let choices = open_choices(families, open);
    let codes = choices.iter().map(|choice| project.code(choice.entry));
    let mut text = String::new();
    if !open.forced.is_empty() {
        text += &format!(
            " with {}",
            listed(
                open.forced.iter().map(|&id| project.code(id)),
                MAX_OPEN_NAMED
            )
        );
    }
    let open_type = (open.types.len() > 1).then_some("the type");
    text += &match listed(open_type.into_iter().chain(codes), MAX_OPEN_NAMED) {
        none if none.is_empty() => "; nothing is open".to_owned(),
        some => format!("; open: {some}"),
    };
    if !open.open_materials.is_empty() {
        text += &format!(
            "; that leaves {} open",
            counted(open.open_materials.len(), "material")
        );
    }
    Para::of(Role::Warning, "buildable").plain(text)
}

/// Lists what the rules force on an open order, what is still to be chosen, and the parts.
fn open_sections(project: &Project, open: &OpenOrder) -> Vec<Line> {
    let forced = open
        .forced
        .iter()
        .map(|&id| Line::new(Para::new().entry(project, id)));
    let choices = open_choices(&project.families(), open)
        .into_iter()
        .map(|choice| {
            let codes = listed(
                choice.options.iter().map(|&id| project.code(id)),
                MAX_OPTIONS_NAMED,
            );
            let tag = match (choice.is_mandatory, codes.is_empty()) {
                (true, _) => Para::of(Role::Dim, "one of "),
                (false, false) => Para::of(Role::Dim, "at most one of "),
                (false, true) => Para::of(Role::Dim, "yes or no"),
            };
            Line::new(Para::new().entry(project, choice.entry))
                .tagged(tag.push(Role::Option, codes))
        });
    let materials = |ids: &[MaterialId], shows_formula: bool| {
        let line = |&id: &MaterialId| {
            let formula = shows_formula.then(|| entry::one_line(project, id.into()));
            Line::new(Para::new().entry(project, id)).tagged(formula.unwrap_or_default())
        };
        ids.iter().map(line).collect()
    };
    [
        section("The rules force", forced.collect()),
        section("Still open", choices.collect()),
        section(
            "Built in whatever is chosen",
            materials(&open.sure_materials, false),
        ),
        section(
            "Turning on what is open",
            materials(&open.open_materials, true),
        ),
    ]
    .concat()
}

/// Returns the options, variables, groups and rules that make the order invalid.
pub fn broken_entries(explosion: &Explosion) -> Vec<EntryId> {
    let mut entries = Vec::new();
    for violation in &explosion.violations {
        match violation {
            Violation::Type(option) | Violation::Refused(option) => entries.push((*option).into()),
            Violation::Variable(variable) => entries.push((*variable).into()),
            Violation::ValidityRule(rule) => entries.extend(rule.entries()),
        }
    }
    entries
}

/// Tells whether the order has no value for some variable. The rules that it breaks for that reason
/// would hide why it cannot be built.
fn lacks_values(project: &Project, explosion: &Explosion) -> bool {
    explosion.violations.iter().any(|violation| {
        matches!(violation, Violation::Variable(id) if !project.values_of(*id).any(|value| explosion.options.contains(&value)))
    })
}

/// Returns words such as "invalid: no vehicle has A and B".
fn clash_verdict(project: &Project, clash: &[Literal]) -> Para {
    let invalid = Para::of(Role::Error, "invalid");
    match clash {
        [] => invalid.plain(": there is no such vehicle at all"),
        _ => invalid.plain(": no vehicle has ").literals(project, clash),
    }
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
fn heading(project: &Project, explosion: &Explosion, verdict: Para) -> Line {
    let sentence = Para::of(Role::Plain, "The order")
        .in_types(project, &TypeSet::only(explosion.product_type))
        .plain(" is ")
        .then(verdict)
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
        Violation::Refused(option) => {
            vec![Para::of(Role::Plain, "It cannot do without ").mention(project, *option)]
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
