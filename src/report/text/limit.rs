//! The numbers of limits, ranges and selected components, in words and as JSON.

use serde_json::{Value, json};

use super::{entry, vehicle};
use crate::check::{Exact, Figure};
use crate::formula::Formula;
use crate::model::{LimitId, NodeId, PositionId, Project, materials_lacking};
use crate::queries::limits::{End, Range, VariantSelection};
use crate::queries::vehicles::Share;
use crate::report::json::sorted_codes;
use crate::report::prose::{Para, Role, number};
use crate::util::text::{counted, listed, thousands};

fn or_undefined(number: &Option<Exact>) -> String {
    number.as_ref().map_or("undefined".into(), number::decimal)
}

pub fn figures(project: &Project, id: LimitId, figures: &[Figure]) -> Vec<Para> {
    let line = |figure: &Figure| match figure {
        Figure::Sides(index, [left, right], holds) => {
            let verdict = [
                (Role::Error, "  is false"),
                (Role::Good, "  is true"),
                (Role::Warning, ""),
            ][holds.map_or(2, usize::from)];
            let sign = project[id].equations()[*index].compare.sign();
            Para::of(
                Role::Strong,
                format!("{} {sign} {}", or_undefined(left), or_undefined(right)),
            )
            .push(verdict.0, verdict.1)
        }
        Figure::Value {
            node,
            variant,
            property,
            number,
        } => {
            let start = Para::of(
                Role::Plain,
                format!("{property} at {} is ", project.code(*node)),
            )
            .push(Role::Strong, or_undefined(number));
            variant.iter().fold(start, |line, &id| {
                line.dim(", from ").entry(project, id).linked(id)
            })
        }
        Figure::Sum(property, total) => {
            Para::of(Role::Plain, format!("the sum of {property} is ")).then(vehicle::total(total))
        }
    };
    figures
        .iter()
        .map(|figure| line(figure).indented(2))
        .collect()
}

/// A limit about a node that has no variants never applies, which would pass for "all clear".
pub fn idle(project: &Project) -> impl Iterator<Item = Para> {
    project.limits.iter().filter_map(|(id, limit)| {
        let is_bare = |&node: &NodeId| project.variants_of(PositionId::Node(node)).next().is_none();
        let node = project.code(limit.nodes().into_iter().find(is_bare)?);
        let text = format!(
            "The limit `{}` judges no vehicle, since `{node}` has no variants.",
            project.code(id)
        );
        Some(Para::of(Role::Warning, text))
    })
}

pub fn passing([passing, failing]: &[Share; 2]) -> Para {
    let rest = match &passing.all - &passing.some - &failing.some {
        none if none == num_bigint::BigUint::ZERO => String::new(),
        rest => format!(
            "; for {} it does not apply or is undefined",
            number::count(&rest)
        ),
    };
    Para::of(
        Role::Plain,
        format!(
            "Of the buildable vehicles, {} pass and {} fail{rest}.",
            number::count(&passing.some),
            number::count(&failing.some)
        ),
    )
}

/// A property that is missing or misspelt would otherwise pass for a weight of nothing.
pub fn lacking(project: &Project, property: &str) -> Para {
    match materials_lacking(project, property) {
        [lacking, all] if lacking == all => Para::of(
            Role::Warning,
            format!("No material has the property `{property}`, so its sum is always 0."),
        ),
        [lacking, all] => Para::of(
            Role::Plain,
            format!(
                "In the sum of {property}, {} of {} counted as 0 for lack of it.",
                thousands(lacking),
                counted(all, "material")
            ),
        ),
    }
}

/// With `vehicles`, each end has the options of one that reaches it.
pub fn ranges(project: &Project, ranges: &[Range], vehicles: bool) -> Vec<Para> {
    let end = |end: &Option<End>| match end {
        Some(end) if end.is_proven() => Para::of(Role::Strong, number::decimal(&end.reached)),
        Some(end) => Para::of(Role::Warning, number::decimal(&end.reached)).dim(format!(
            " (not yet proven; the bound is {})",
            number::decimal(&end.bound)
        )),
        None => Para::of(Role::Warning, "not yet known"),
    };
    let width = ranges
        .iter()
        .map(|range| project.code(range.product_type).len())
        .max()
        .unwrap_or(0)
        + 2;
    let lines = |range: &Range| {
        let head = Para::of(Role::Strong, project.code(range.product_type))
            .padded(width)
            .hanging()
            .then(end(&range.ends[0]))
            .plain(" to ")
            .then(end(&range.ends[1]));
        let with = ["least with", "most with"]
            .into_iter()
            .zip(&range.ends)
            .filter(|_| vehicles)
            .filter_map(|(words, end)| {
                let options = listed(
                    end.as_ref()?
                        .vehicle
                        .options
                        .iter()
                        .map(|&id| project.code(id)),
                    40,
                );
                Some(
                    entry::labelled(words)
                        .push(
                            Role::Option,
                            if options.is_empty() {
                                "no options"
                            } else {
                                &options
                            },
                        )
                        .indented(2),
                )
            });
        std::iter::once(head).chain(with).collect::<Vec<_>>()
    };
    let none = ranges
        .is_empty()
        .then(|| Para::of(Role::Warning, "There are no vehicles."));
    ranges.iter().flat_map(lines).chain(none).collect()
}

pub fn ranges_json(project: &Project, property: &str, ranges: &[Range]) -> Value {
    let end = |end: &End| {
        json!({
            "value": number::decimal(&end.reached),
            "proven": end.is_proven(),
            "bound": number::decimal(&end.bound),
            "options": sorted_codes(project, &end.vehicle.options),
        })
    };
    let range = |range: &Range| {
        (
            project.code(range.product_type).into(),
            json!({
                "min": range.ends[0].as_ref().map(end),
                "max": range.ends[1].as_ref().map(end),
            }),
        )
    };
    json!({
        "ranges": Value::Object(ranges.iter().map(range).collect()),
        "counted_as_zero": materials_lacking(project, property)[0].to_string(),
    })
}

/// `counts` has one for each choice, and last one for the vehicles that nothing fits.
pub fn selected(
    project: &Project,
    selected: &VariantSelection,
    counts: &[Option<Share>],
) -> Vec<Para> {
    let line = |name: Para, when: &Formula, count: &Option<Share>| {
        let count = count
            .as_ref()
            .map_or("?".into(), |share| number::count(&share.some));
        let start = name.padded(26).dim(format!(" {count:>7}  ")).hanging();
        if *when == Formula::FALSE {
            start.dim("never")
        } else {
            start.formula(project, when)
        }
    };
    let mut paras = vec![Para::new().padded(26).dim("vehicles  when")];
    let mut node = None;
    for (choice, count) in selected.choices.iter().zip(counts) {
        let own = project[choice.material].node;
        paras.extend((node.replace(own) != Some(own)).then(|| Para::new().entry(project, own)));
        paras.push(line(
            crate::report::prose::cut(Para::new().padded(2).entry(project, choice.material), 26),
            &choice.when,
            count,
        ));
    }
    paras.extend(counts.last().map(|count| {
        line(
            Para::of(Role::Warning, "Nothing fits"),
            &selected.infeasible,
            count,
        )
    }));
    paras
}

pub fn selected_json(
    project: &Project,
    selected: &VariantSelection,
    counts: &[Option<Share>],
) -> Value {
    let one = |when: &Formula, count: &Option<Share>| {
        json!({
            "when": project.print_standard(when),
            "count": count.as_ref().map(|share| share.some.to_string()),
        })
    };
    let choices = selected.choices.iter().zip(counts).map(|(choice, count)| {
        (
            project.code(choice.material).into(),
            one(&choice.when, count),
        )
    });
    json!({
        "choices": Value::Object(choices.collect()),
        "infeasible": counts.last().map(|count| one(&selected.infeasible, count)),
    })
}
