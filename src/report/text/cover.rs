//! Describes a set of test vehicles.

use std::sync::Arc;

use crate::model::{Project, TypeSet};
use crate::queries::cover::{Cover, CoverSubject, Covered};
use crate::report::prose::tree::{Line, section};
use crate::report::prose::{Para, Role};
use crate::util::text::{counted, listed, thousands};

/// The most parts or options that are named in one line.
const MAX_NAMED: usize = 12;

/// Returns the part's number or the option's code.
pub fn code(project: &Project, item: Covered) -> &str {
    match item {
        Covered::Part(id) => project[id].part_number().unwrap_or_default(),
        Covered::Option(id) => project.code(id),
    }
}

/// Returns what the vehicle with this index is called, also as an order.
pub fn vehicle_name(index: usize) -> String {
    format!("test {}", index + 1)
}

fn noun(subject: CoverSubject) -> &'static str {
    match subject {
        CoverSubject::Parts { .. } => "part",
        CoverSubject::Options => "option",
    }
}

fn named(project: &Project, items: &[Covered]) -> String {
    listed(items.iter().map(|&item| code(project, item)), MAX_NAMED)
}

/// Returns a line for each vehicle. Its options are among the notes with `shows_options`.
pub fn vehicles(
    project: &Project,
    cover: &Cover,
    subject: CoverSubject,
    shows_options: bool,
) -> Vec<Line> {
    let mut lines = Vec::new();
    for (index, each) in cover.vehicles.iter().enumerate() {
        let mut label = Para::of(Role::Strong, vehicle_name(index));
        if !project.types.is_empty() {
            label = label
                .plain("  ")
                .types(project, &TypeSet::only(each.vehicle.product_type));
        }
        let options = each.vehicle.options.iter().map(|&id| project.code(id));
        let options = Para::of(Role::Option, options.collect::<Vec<_>>().join(" "));
        let adds = format!("adds {}", counted(each.adds.len(), noun(subject)));
        lines.push(Line {
            details: vec![Para::of(
                Role::Plain,
                format!("It {adds}: {}.", named(project, &each.adds)),
            )],
            notes: Vec::from_iter(
                Some(options).filter(|options| shows_options && options.width() > 0),
            ),
            vehicle: Some(Arc::new(each.vehicle.clone())),
            ..Line::new(label).tagged(Para::of(Role::Dim, adds))
        });
    }
    lines
}

/// Returns the whole text of `bomproof cover`, but for its conclusion.
pub fn lines(project: &Project, cover: &Cover, subject: CoverSubject) -> Vec<Line> {
    let left = cover
        .left
        .iter()
        .map(|&item| Line::new(Para::of(Role::Strong, code(project, item))));
    let mut lines = section("Test vehicles", vehicles(project, cover, subject, true));
    lines.extend(section("Left", left.collect()));
    lines
}

/// Says what the vehicles achieve, and how few could do that at best.
pub fn conclusion(project: &Project, cover: &Cover, subject: CoverSubject) -> Vec<Para> {
    let (noun, covered) = (noun(subject), cover.covered());
    let have = match cover.vehicles.len() {
        1 => "1 vehicle has".to_owned(),
        count => format!("{} have", counted(count, "vehicle")),
    };
    let all = counted(covered + cover.left.len(), noun);
    let mut paras = vec![match cover.left.len() {
        0 if covered == 0 => Para::of(Role::Warning, format!("There is no {noun} to cover.")),
        0 => Para::of(Role::Good, format!("{have} all {all} that can be built.")),
        _ => Para::of(
            Role::Warning,
            format!("{have} {} of {all}.", thousands(covered)),
        ),
    }];
    if cover.is_unfinished {
        paras.push(Para::of(
            Role::Warning,
            "It was stopped early, and some that are left may be impossible.",
        ));
    }
    if let bound @ 2.. = cover.never_together.len() {
        let start = if bound == cover.vehicles.len() && cover.left.is_empty() {
            "No fewer will do".to_owned()
        } else {
            format!("It takes at least {} to have all", thousands(bound))
        };
        let apart = named(project, &cover.never_together);
        paras.push(Para::of(
            Role::Plain,
            format!("{start}, since no vehicle has two of {apart}."),
        ));
    }
    if !cover.impossible.is_empty() {
        let text = format!("No vehicle has {}.", named(project, &cover.impossible));
        paras.push(Para::of(Role::Dim, text));
    }
    paras
}
