//! One vehicle, or a narrowed set of them, in words and as JSON.

use serde_json::{Value, json};

use super::findings::explanation::rule_codes;
use super::{entry, parts_list};
use crate::check::{
    AppliedNarrowing, Explosion, Fault, Literal, Narrowing, Parts, Total, ValidityRule, Violation,
};
use crate::formula::Formula;
use crate::model::{EntryId, OptionId, Project};
use crate::queries::vehicles::ForcedBy;
use crate::report::json::sorted_codes;
use crate::report::prose::tree::{Line, section};
use crate::report::prose::{Para, Role, number};
use crate::util::text::{counted, listed};

/// "selection B and RH & HYB"
pub fn narrowing(project: &Project, narrowing: &Narrowing) -> Para {
    let selection = narrowing
        .selection
        .map(|id| Para::of(Role::Plain, "selection ").push(Role::Strong, project.code(id)));
    let parts: Vec<_> = selection
        .into_iter()
        .chain(
            narrowing
                .assumption
                .iter()
                .map(|formula| Para::new().formula(project, formula)),
        )
        .collect();
    Para::new().series(parts.into_iter(), "and")
}

/// Each statement, and where it was skipped.
pub fn statements(project: &Project, applied_narrowing: &AppliedNarrowing) -> Vec<Line> {
    let line = |(owner, statement, skipped): &(_, _, crate::model::TypeSet)| {
        let tag = if skipped.is_empty() {
            Para::of(Role::Dim, "applied")
        } else {
            Para::of(Role::Warning, "skipped").in_types(project, skipped)
        };
        let why = (!skipped.is_empty()).then(|| {
            Para::of(
                Role::Plain,
                "With the statements before it, it would leave no vehicle.",
            )
        });
        Line {
            details: Vec::from_iter(why),
            ..Line::new(Para::new().usage(Some(statement)).linked(*owner)).tagged(tag)
        }
    };
    applied_narrowing.statements.iter().map(line).collect()
}

pub fn narrowing_json(project: &Project, applied_narrowing: &AppliedNarrowing) -> Value {
    let skipped = applied_narrowing
        .statements
        .iter()
        .filter(|(.., skipped)| !skipped.is_empty());
    let skipped = skipped.map(|(_, own, types)| {
        json!({
            "statement": project.print_standard(&own.formula),
            "types": crate::report::json::types(project, types),
        })
    });
    json!({
        "selection": applied_narrowing.narrowing.selection.map(|id| project.code(id)),
        "assumed": applied_narrowing.narrowing.assumption.as_ref().map(|formula| project.print_standard(formula)),
        "skipped": skipped.collect::<Value>(),
    })
}

/// Why no vehicle has the literal.
pub fn because(project: &Project, (atom, has): Literal, why: &ForcedBy) -> Vec<Para> {
    let start = Para::new().literal(project, (atom, true)).plain(if has {
        " is ruled out by "
    } else {
        " is forced by "
    });
    let mut causes = Vec::new();
    causes.extend(why.is_of_type.then(|| Para::of(Role::Plain, "the type")));
    causes.extend(
        (!why.choices.is_empty())
            .then(|| Para::of(Role::Plain, "your choice of ").literals(project, &why.choices)),
    );
    causes
        .extend((!why.validity_rules.is_empty()).then(|| rule_codes(project, &why.validity_rules)));
    causes.extend(
        causes
            .is_empty()
            .then(|| Para::of(Role::Plain, "the narrowing, or the variable's other values")),
    );
    let rules: Vec<_> = why
        .validity_rules
        .iter()
        .flat_map(ValidityRule::entries)
        .collect();
    std::iter::once(start.series(causes.into_iter(), "with").plain("."))
        .chain(entry::with_formulas(project, &rules, 20))
        .collect()
}

pub fn total(total: &Total) -> Para {
    let lacking = (total.lacking > 0).then(|| {
        format!(
            "  ({} without it counted as 0)",
            counted(total.lacking, "material")
        )
    });
    Para::of(Role::Strong, number::decimal(&total.sum)).dim(lacking.unwrap_or_default())
}

pub fn sums(project: &Project, parts: &Parts) -> Vec<Line> {
    let line = |(property, own): (&str, Total)| {
        Line::new(Para::of(Role::Plain, property)).tagged(total(&own))
    };
    section(
        "Sums",
        Total::all(project, parts).into_iter().map(line).collect(),
    )
}

fn violation_entries(violation: &Violation) -> Vec<EntryId> {
    match violation {
        Violation::Type(id) => vec![(*id).into()],
        Violation::Variable(id) => vec![(*id).into()],
        Violation::ValidityRule(validity_rule) => validity_rule.entries(),
    }
}

pub fn verdict(project: &Project, order: &Explosion) -> Para {
    let broken = listed(
        order
            .violations
            .iter()
            .flat_map(violation_entries)
            .map(|id| project.code(id)),
        6,
    );
    if broken.is_empty() {
        Para::of(Role::Good, "valid").plain(format!(
            ", {}",
            counted(order.parts.materials.len(), "material")
        ))
    } else {
        Para::of(Role::Error, "invalid").plain(format!(": it breaks {broken}"))
    }
}

/// `changes` are those that mend an invalid order, or why there are none to show.
pub fn explosion(
    project: &Project,
    order: &Explosion,
    changes: &Result<Vec<Literal>, String>,
) -> Vec<Line> {
    let head = Para::of(Role::Plain, "The order")
        .in_types(project, &crate::model::TypeSet::only(order.product_type))
        .plain(" is ")
        .then(verdict(project, order));
    let options = entry::labelled("options").push(
        Role::Option,
        listed(order.options.iter().map(|&id| project.code(id)), usize::MAX).replace(", ", " "),
    );
    let added = order.added.iter().map(|&(rule, option)| {
        entry::labelled("added")
            .literal(project, (option.atom(), true))
            .plain(" by ")
            .mention(project, rule)
    });
    let lines = vec![Line::new(head.plain(".")).noting(std::iter::once(options).chain(added))];
    if order.violations.is_empty() {
        return [
            lines,
            parts_list::sections(project, &order.parts),
            sums(project, &order.parts),
        ]
        .concat();
    }
    let violation = |violation: &Violation| match violation {
        Violation::Type(id) => {
            vec![Para::of(Role::Plain, "The type does not offer ").mention(project, *id)]
        }
        Violation::Variable(id) => vec![
            Para::new()
                .mention(project, *id)
                .plain(" needs exactly one of ")
                .then(entry::gist(project, (*id).into())),
        ],
        Violation::ValidityRule(validity_rule) => {
            let rule = |id| {
                Para::new()
                    .entry(project, id)
                    .plain("  ")
                    .then(entry::gist(project, id))
                    .dim(
                        entry::limits(project, id)
                            .map(|limit| format!("  {limit}"))
                            .collect::<String>(),
                    )
            };
            validity_rule.entries().into_iter().map(rule).collect()
        }
    };
    let change = |&(atom, has): &Literal| {
        Line::new(
            Para::of(Role::Plain, if has { "add " } else { "drop " })
                .literal(project, (atom, true)),
        )
    };
    let mending = changes.as_ref().map_or_else(
        |why| vec![Line::new(Para::of(Role::Dim, why))],
        |changes| {
            section(
                "Fewest changes that make it valid",
                changes.iter().map(change).collect(),
            )
        },
    );
    [
        lines,
        section(
            "Broken",
            order
                .violations
                .iter()
                .flat_map(violation)
                .map(Line::new)
                .collect(),
        ),
        mending,
    ]
    .concat()
}

/// What is wrong with one vehicle's parts.
pub fn faults(project: &Project, faults: &[Fault]) -> Vec<Line> {
    let line = |&fault: &Fault| {
        let start = Para::of(Role::Error, fault.kind().title()).plain(" at ");
        Line::new(start.then(super::findings::finding::about(project, fault)))
    };
    if faults.is_empty() {
        Vec::new()
    } else {
        section(
            "This vehicle's parts have faults",
            faults.iter().map(line).collect(),
        )
    }
}

pub fn explosion_json(project: &Project, order: &Explosion, changes: Option<&[Literal]>) -> Value {
    let sum = |(property, total): (&str, Total)| {
        (
            property.into(),
            json!({
                "sum": number::decimal(&total.sum),
                "counted_as_zero": total.lacking.to_string(),
            }),
        )
    };
    let change = |&(atom, has): &Literal| match project[OptionId::of(atom)].value_of {
        // As a formula, the only value of a variable would read "true".
        Some((variable, _)) if project[variable].values.len() == 1 => {
            project.code(OptionId::of(atom)).into()
        }
        _ => project.print_standard(&Formula::literal(atom, has)),
    };
    json!({
        "valid": order.violations.is_empty(),
        "type": project.code(order.product_type),
        "options": sorted_codes(project, &order.options),
        "materials": sorted_codes(project, &order.parts.materials),
        "totals": parts_list::totals_json(&order.parts.totals(project)),
        "broken": crate::report::json::codes(project, order.violations.iter().flat_map(violation_entries)),
        "changes": changes.map(|all| all.iter().map(change).collect::<Value>()),
        "sums": Value::Object(Total::all(project, &order.parts).into_iter().map(sum).collect()),
    })
}
