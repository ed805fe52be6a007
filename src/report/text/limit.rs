//! Writes the text for the numbers of vehicles: why a limit fails, and the range of a property's
//! sum.
//!
//! A property is a number on a material, such as its weight. A limit is a condition on such numbers
//! that every vehicle must meet.

use num_bigint::BigUint;

use super::entry;
use crate::check::{Exact, Figure, Total};
use crate::model::{LimitId, NodeId, PositionId, Project, materials_lacking};
use crate::queries::limits::{End, Range};
use crate::queries::vehicles::Share;
use crate::report::prose::{Para, Role, number};
use crate::util::text::{counted, listed, thousands};

/// The most options that are named for the vehicle at one end of a range.
const MAX_OPTIONS: usize = 40;

/// Returns an indented line for each number that goes into the limit, for one vehicle.
pub fn figures(project: &Project, id: LimitId, figures: &[Figure]) -> Vec<Para> {
    let lines = figures
        .iter()
        .map(|figure| figure_line(project, id, figure));
    lines.map(|line| line.indented(2)).collect()
}

fn figure_line(project: &Project, id: LimitId, figure: &Figure) -> Para {
    match figure {
        Figure::Sides(index, [left, right], holds) => {
            let sign = project[id].equations()[*index].compare.sign();
            let text = format!("{} {sign} {}", or_undefined(left), or_undefined(right));
            let equation = Para::of(Role::Strong, text);
            match holds {
                Some(true) => equation.push(Role::Good, "  is true"),
                Some(false) => equation.push(Role::Error, "  is false"),
                None => equation.push(Role::Warning, ""),
            }
        }
        Figure::Value {
            node,
            variant,
            property,
            number,
        } => {
            let line = Para::of(
                Role::Plain,
                format!("{property} at {} is ", project.code(*node)),
            )
            .push(Role::Strong, or_undefined(number));
            match *variant {
                Some(variant) => line.dim(", from ").entry(project, variant).linked(variant),
                None => line,
            }
        }
        Figure::Sum(property, sum) => {
            Para::of(Role::Plain, format!("the sum of {property} is ")).then(total(sum))
        }
    }
}

fn or_undefined(number: &Option<Exact>) -> String {
    number.as_ref().map_or("undefined".into(), number::decimal)
}

/// Returns the sum of a property in one vehicle, with a note if some of its materials lack it.
pub fn total(total: &Total) -> Para {
    let note = match total.lacking {
        0 => String::new(),
        count => format!("  ({} without it counted as 0)", counted(count, "material")),
    };
    Para::of(Role::Strong, number::decimal(&total.sum)).dim(note)
}

/// Warns of each limit that names a node without variants. Such a limit never applies, which would
/// otherwise look like "all clear".
pub fn never_applied(project: &Project) -> impl Iterator<Item = Para> {
    project.limits.iter().filter_map(|(id, limit)| {
        let has_no_variants =
            |&node: &NodeId| project.variants_of(PositionId::Node(node)).next().is_none();
        let node = project.code(limit.nodes().into_iter().find(has_no_variants)?);
        let text = format!(
            "The limit `{}` judges no vehicle, since `{node}` has no variants.",
            project.code(id)
        );
        Some(Para::of(Role::Warning, text))
    })
}

/// Says how many vehicles pass a limit, how many fail it, and how many do neither.
pub fn passing([passing, failing]: &[Share; 2]) -> Para {
    let mut text = format!(
        "Of the buildable vehicles, {} pass and {} fail",
        number::count(&passing.some),
        number::count(&failing.some)
    );
    let neither = &passing.all - &passing.some - &failing.some;
    if neither != BigUint::ZERO {
        text += &format!(
            "; for {} it does not apply or is undefined",
            number::count(&neither)
        );
    }
    Para::of(Role::Plain, text + ".")
}

/// Says how many materials lack the property. Without this note, a property that is missing or
/// misspelt would look like a true value of 0.
pub fn lacking(project: &Project, property: &str) -> Para {
    let [lacking, all] = materials_lacking(project, property);
    if lacking == all {
        let text = format!("No material has the property `{property}`, so its sum is always 0.");
        return Para::of(Role::Warning, text);
    }
    let text = format!(
        "In the sum of {property}, {} of {} counted as 0 for lack of it.",
        thousands(lacking),
        counted(all, "material")
    );
    Para::of(Role::Plain, text)
}

/// Returns a line for each type with the least and the greatest sum. If `with_vehicles` is true,
/// further lines give the options of a vehicle at each end.
pub fn ranges(project: &Project, ranges: &[Range], with_vehicles: bool) -> Vec<Para> {
    let code = |range: &Range| project.code(range.product_type);
    let Some(code_width) = ranges.iter().map(|range| code(range).len()).max() else {
        return vec![Para::of(Role::Warning, "There are no vehicles.")];
    };
    let mut lines = Vec::new();
    for range in ranges {
        let [least, most] = &range.ends;
        let start = Para::of(Role::Strong, code(range))
            .padded(code_width + 2)
            .hanging();
        lines.push(
            start
                .then(end_value(least))
                .plain(" to ")
                .then(end_value(most)),
        );
        for (label, end) in [("least with", least), ("most with", most)] {
            if with_vehicles && let Some(end) = end {
                lines.push(end_vehicle(project, label, end));
            }
        }
    }
    lines
}

/// Returns the sum at one end of a range, and says if the search has not proven it yet.
fn end_value(end: &Option<End>) -> Para {
    match end {
        Some(end) if end.is_proven() => Para::of(Role::Strong, number::decimal(&end.reached)),
        Some(end) => {
            let bound = number::decimal(&end.bound);
            Para::of(Role::Warning, number::decimal(&end.reached))
                .dim(format!(" (not yet proven; the bound is {bound})"))
        }
        None => Para::of(Role::Warning, "not yet known"),
    }
}

/// Returns an indented line with the options of the vehicle at one end of a range.
fn end_vehicle(project: &Project, label: &str, end: &End) -> Para {
    let options = end.vehicle.options.iter().map(|&id| project.code(id));
    let options = listed(options, MAX_OPTIONS);
    let options = if options.is_empty() {
        "no options"
    } else {
        &options
    };
    entry::labelled(label)
        .push(Role::Option, options)
        .indented(2)
}
