//! The Vehicle view: the choices so far, what they lead to, and every option to choose from.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Scene;
use crate::check::Parts;
use crate::model::{EntryId, OptionId, Project};
use crate::queries::vehicles::Choices;
use crate::report::prose::tree::{Line, section};
use crate::report::prose::{Para, Role, number};
use crate::report::text::{parts_list, vehicle};
use crate::tui::widgets::outline::{Row, STARTS_UNFOLDED};

pub fn rows(scene: Scene) -> Vec<Row> {
    let (Some(choices), Some(results)) = (scene.configurator.choices(), scene.results) else {
        return Vec::new();
    };
    let (project, date) = (results.project(), results.analysis.settings().date);
    let mut lines = vec![head(scene, choices)];
    if let Some(focus) = results.analysis.vehicles.applied_narrowing() {
        let title =
            Para::of(Role::Strong, "Only ").then(vehicle::narrowing(project, &focus.narrowing));
        lines.extend(Line::new(title).above(vehicle::statements(project, focus)));
    }
    if let Some(completed) = scene.configurator.completed(project) {
        let parts = completed.explode(project, date).parts;
        lines.extend(vehicle::sums(project, &parts));
        lines.extend(parts_lines(project, &parts, completed.product.as_deref()));
    }
    let mut listed = FxHashSet::default();
    let mut family = |head: Para, options: &mut dyn Iterator<Item = OptionId>| {
        let own: Vec<_> = options
            .filter(|&id| !results.analysis.vehicles.is_dead(id) && listed.insert(id))
            .map(|id| option(scene, choices, id))
            .collect();
        if own.is_empty() {
            own
        } else {
            Line::new(head).above(own)
        }
    };
    let name = |id: EntryId| Para::new().entry(project, id);
    lines.extend(
        project
            .variables
            .ids()
            .iter()
            .flat_map(|&id| family(name(id.into()), &mut project.values_of(id))),
    );
    lines.extend(
        project
            .groups
            .iter()
            .flat_map(|(id, group)| family(name(id.into()), &mut group.options.iter().copied())),
    );
    lines.extend(family(
        Para::of(Role::Strong, "Options"),
        &mut project.options.ids().iter().copied(),
    ));
    let dead = project
        .options
        .ids()
        .iter()
        .filter(|&&id| results.analysis.vehicles.is_dead(id))
        .map(|&id| option(scene, choices, id));
    let dead = section("Options that no vehicle can have", dead.collect());
    lines.extend(dead.into_iter().map(|line| Line {
        is_folded: true,
        ..line
    }));
    super::lines::rows(lines.into_iter().map(Arc::new).collect())
}

/// The parts list and its totals. A long one starts folded, and its heading says how to get one product.
fn parts_lines(project: &Project, parts: &Parts, product: Option<&str>) -> Vec<Line> {
    let mut lines = parts_list::sections(project, parts);
    let is_long = lines.len() > STARTS_UNFOLDED;
    for line in &mut lines {
        line.is_folded = is_long && line.depth > 0 && (line.depth > 1 || product.is_none());
    }
    if let Some(heading) = lines
        .first_mut()
        .filter(|_| project.top_products().nth(1).is_some())
    {
        heading.tag = match product {
            Some(part) => Para::of(Role::Key, format!("only {part}")).dim("  Esc: all products"),
            None => Para::of(Role::Dim, "Space on a product: only that one"),
        };
    }
    lines
}

fn head(scene: Scene, choices: &Choices) -> Line {
    let project = scene.project();
    let (tag, about) = match (scene.counter.remaining(), scene.counter.failure()) {
        _ if scene
            .configurator
            .outlook()
            .is_some_and(|outlook| !outlook.has_vehicles()) =>
        {
            (
                Para::of(Role::Error, "no vehicles"),
                "t chooses another type.".into(),
            )
        }
        (Some(Ok(share)), _) => (
            Para::of(Role::Plain, format!("{} left", number::count(&share.some))),
            format!("Left are {}.", number::share(share)),
        ),
        (Some(Err(why)), _) | (_, Some(why)) => (
            Para::of(Role::Warning, "not counted"),
            format!("The count is {why}. All else works without it."),
        ),
        (None, None) => (Para::of(Role::Dim, "counting…"), String::new()),
    };
    let chosen = match choices.chosen.as_slice() {
        [] => Para::of(
            Role::Dim,
            "Space on an option chooses it, a second time rules it out, and a third time leaves it open.",
        ),
        chosen => Para::of(Role::Plain, "Chosen: ").literals(project, chosen),
    };
    let details = vec![
        chosen,
        Para::of(Role::Plain, about),
        Para::new(),
        Para::of(
            Role::Dim,
            "The Structure view shows which materials are in, out or still open. C completes the vehicle and lists its parts.",
        ),
    ];
    let label = Para::of(Role::Strong, "Vehicles");
    Line {
        details,
        ..Line::new(if project.types.is_empty() {
            label
        } else {
            label
                .plain(" of type ")
                .entry(project, choices.product_type)
        })
        .tagged(tag)
    }
}

fn option(scene: Scene, choices: &Choices, id: OptionId) -> Line {
    let settled = scene
        .configurator
        .outlook()
        .and_then(|outlook| outlook.settled(id));
    let (sign, role, word) = match (choices.of(id), settled, choices.completed.is_some()) {
        (Some(true), ..) => ("[x]", Role::Good, "chosen"),
        (Some(false), ..) => ("[-]", Role::Warning, "not wanted"),
        (None, Some(true), true) => ("(x)", Role::Plain, "completed"),
        (None, Some(true), false) => ("(x)", Role::Plain, "forced"),
        (None, Some(false), true) => ("( )", Role::Dim, ""),
        (None, Some(false), false) => ("(-)", Role::Dim, "ruled out"),
        (None, None, _) => ("[ ]", Role::Plain, ""),
    };
    let name = Para::new().entry(scene.project(), id);
    Line {
        option: Some(id),
        ..Line::new(
            Para::of(role, sign)
                .plain(" ")
                .then(if role == Role::Dim {
                    name.recast(role)
                } else {
                    name
                })
                .linked(id),
        )
        .tagged(Para::of(role, word))
    }
}
