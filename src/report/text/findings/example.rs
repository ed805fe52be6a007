//! Describes a vehicle that shows a fault: the options that matter, and what it gets.

use crate::advice::explain::Example;
use crate::check::{AtIssue, ExplainBy, Fault};
use crate::formula::Formula;
use crate::model::{EntryKind, Project, TypeSet};
use crate::report::codes::codes;
use crate::report::prose::{Para, Role};
use crate::report::text::limit;

/// The most options of the whole vehicle that are worth listing.
const MAX_OPTIONS: usize = 30;
const LABEL_WIDTH: usize = 13;

/// Describes the vehicles of an explanation. `shown_type` holds just their type.
pub fn examples(
    project: &Project,
    fault: Fault,
    examples: &[Example],
    shown_type: &TypeSet,
) -> Vec<Para> {
    let mut paras = Vec::new();
    for (index, example) in examples.iter().enumerate() {
        let opening = if index == 0 { "For example" } else { "But" };
        let opening = Para::of(Role::Strong, opening).in_types(project, shown_type);
        match fault.explain_by() {
            ExplainBy::Figures(id) => {
                paras.push(
                    opening
                        .then(vehicle(project, example))
                        .plain(" has these numbers:"),
                );
                paras.extend(limit::figures(project, id, &example.figures));
            }
            ExplainBy::Example(at_issue) => paras.push(
                opening
                    .then(what_it_gets(project, example, at_issue))
                    .plain("."),
            ),
            // Such a fault is explained by rules, and has no examples.
            ExplainBy::Rules(_) => {}
        }
        // Two examples are two vehicles with different parts, and neither is wrong by itself.
        let label = if examples.len() == 1 {
            "vehicles hit"
        } else {
            "same part if"
        };
        paras.extend(similar_vehicles(project, example, label));
        paras.extend(all_options(project, example));
    }
    paras
}

/// Names the vehicle by the options that matter, as in ", a vehicle with SEAT and no MEM".
fn vehicle(project: &Project, example: &Example) -> Para {
    if !example.deciding_options.is_empty() {
        Para::of(Role::Plain, ", a vehicle with ").literals(project, &example.deciding_options)
    } else if example.hit.is_none() && !example.figures.is_empty() {
        // For a limit with a sum, all options of the vehicle are listed, so this one has none.
        Para::of(Role::Plain, ", a vehicle without options")
    } else {
        Para::of(Role::Plain, ", every vehicle")
    }
}

/// Names the vehicle, and those of the materials and steps at issue that it gets.
fn what_it_gets(project: &Project, example: &Example, at_issue: AtIssue) -> Para {
    let has_steps = match at_issue {
        AtIssue::Pair(_) => return vehicle(project, example).plain(" gets both"),
        AtIssue::Nothing | AtIssue::MaterialsAt(_) => false,
        AtIssue::MaterialsAndStepsAt(_) | AtIssue::StepAndItsMaterials(_) => true,
    };
    let materials = entries_got(project, example, EntryKind::Material);
    let steps = entries_got(project, example, EntryKind::Step);
    if materials.is_none() && example.deciding_options.is_empty() {
        let start = Para::of(Role::Plain, ", no vehicle gets a part there");
        return match steps {
            Some(steps) => start.plain(", but all go through ").then(steps),
            None if has_steps => start.plain(", or a step for it"),
            None => start,
        };
    }
    let materials = materials.unwrap_or_else(|| Para::of(Role::Plain, "nothing there"));
    let start = vehicle(project, example).plain(" gets ").then(materials);
    match steps {
        Some(steps) => start.plain(" and ").then(steps),
        None if has_steps => start.plain(" and no step for it"),
        None => start,
    }
}

/// Names the entries of one kind that the vehicle gets, unless there are none.
fn entries_got(project: &Project, example: &Example, kind: EntryKind) -> Option<Para> {
    let ids = example.gets.iter().filter(|id| id.kind() == kind);
    let names: Vec<_> = ids.map(|&id| Para::new().mention(project, id)).collect();
    (!names.is_empty()).then(|| Para::new().series(names.into_iter(), "and"))
}

/// Gives the formula for all vehicles that show the same, if there is one that says anything.
fn similar_vehicles(project: &Project, example: &Example, label: &str) -> Option<Para> {
    let hit = example.hit.as_ref().filter(|hit| **hit != Formula::TRUE)?;
    let mut line = labelled(label).formula(project, hit);
    if let Some(list) = example.hit_among {
        line = line.plain(", of those that have ").assembly(project, list);
    }
    Some(line.indented(2))
}

/// Lists the options of the whole vehicle, with those first that matter. That is left out where any
/// vehicle of the type will do, and where the list is too long to be read.
fn all_options(project: &Project, example: &Example) -> Option<Para> {
    if example.deciding_options.is_empty() || example.options.len() > MAX_OPTIONS {
        return None;
    }
    let mut options = example.options.clone();
    options.sort_by_key(|id| !example.deciding_options.contains(&(id.atom(), true)));
    let text = match codes(project, options).as_slice() {
        [] => "no options".to_owned(),
        codes => codes.join(" "),
    };
    Some(labelled("this vehicle").dim(text).indented(2))
}

fn labelled(label: &str) -> Para {
    Para::of(Role::Dim, label).padded(LABEL_WIDTH).hanging()
}
