//! Writes the text for where a part or an option is used, for `bomproof where-used` and for the
//! workbench.
//!
//! A usage is one material that has the part number or names the option. A usage condition says
//! which vehicles get a material, with all the assemblies above it taken into account.

use std::iter::successors;

use super::entry;
use crate::formula::Formula;
use crate::model::{EntryId, MaterialId, Project};
use crate::queries::where_used::{Content, Usage, UsageCondition, WhereUsed};
use crate::report::prose::tree::{Line, section};
use crate::report::prose::{Para, Role};

/// Returns a section with the usages, and one with the other entries that name the option. The
/// result is empty if nothing uses the part or option.
pub fn lines(project: &Project, found: &WhereUsed) -> Vec<Line> {
    let usages = found
        .usages
        .iter()
        .flat_map(|usage| usage_lines(project, usage));
    let others = found
        .others
        .iter()
        .map(|&id| Line::new(entry::with_kind(project, id)));
    let mut lines = section("Places", usages.collect());
    lines.extend(section("Also named by", others.collect()));
    lines
}

/// Returns the nodes from the top of the tree down to the material's node.
pub fn nodes_down_to(project: &Project, id: MaterialId) -> Vec<EntryId> {
    let upwards = successors(Some(project[id].node), |&node| project[node].parent);
    let mut nodes: Vec<_> = upwards.map(EntryId::from).collect();
    nodes.reverse();
    nodes
}

/// Returns a line for the material, and below it the variants that it is in and what it holds.
fn usage_lines(project: &Project, usage: &Usage) -> Vec<Line> {
    let id = usage.material;
    let built_in = match &usage.built_in {
        Some(condition) => condition_text(project, condition),
        None => Para::of(Role::Error, "never"),
    };
    let nodes = path(project, nodes_down_to(project, id));
    let notes = [
        entry::labelled("at").then(nodes).in_list(project, id),
        entry::labelled("built in").then(built_in),
    ];
    let contents = usage
        .contents
        .iter()
        .map(|content| content_line(project, content));
    let mut below = section("Within", variant_paths(project, usage));
    below.extend(section("Consists of", contents.collect()));
    let part_number = project.part_number(id.into()).unwrap_or_default();
    Line::new(Para::new().entry(project, id).linked(id))
        .tagged(Para::of(Role::Dim, part_number))
        .with_notes(notes)
        .above(below)
}

/// Returns a line for each chain of variants that some vehicle has above the material. A line reads
/// from the top down, and links to the nearest variant.
fn variant_paths(project: &Project, usage: &Usage) -> Vec<Line> {
    let mut lines = Vec::new();
    for (variants, condition) in &usage.paths {
        let label = Para {
            link: variants.first().map(|&id| id.into()),
            ..path(project, variants.iter().rev().map(|&id| id.into()))
        };
        lines.push(line_with_condition(project, label, condition));
    }
    if usage.has_more_paths {
        lines.push(Line::new(Para::of(Role::Dim, "and more paths")));
    }
    lines
}

/// Returns a line for one of the materials inside an assembly variant.
fn content_line(project: &Project, content: &Content) -> Line {
    let id = content.material;
    let mut remarks = match project.part_number(id.into()) {
        Some(number) => format!(" {number}"),
        None => String::new(),
    };
    remarks += &format!(" × {}", project[id].quantity);
    if content.is_repeat {
        remarks += ", as above";
    }
    let name = Para::new().padded(2 * content.depth).entry(project, id);
    line_with_condition(
        project,
        name.dim(remarks).linked(id),
        &content.usage_condition,
    )
}

/// Returns a line with the label and the condition. Its details have both again, since a narrow
/// screen cuts the line off.
fn line_with_condition(project: &Project, label: Para, condition: &UsageCondition) -> Line {
    let condition = condition_text(project, condition);
    Line {
        details: vec![label.clone(), condition.clone()],
        ..Line::new(label.plain("  ").then(condition))
    }
}

/// Joins the entries with "›".
fn path(project: &Project, ids: impl IntoIterator<Item = EntryId>) -> Para {
    let mut path = Para::new();
    for id in ids {
        if path.width() > 0 {
            path = path.dim(" › ");
        }
        path = path.entry(project, id);
    }
    path
}

/// Returns words such as "if SEAT & MEM in EU-LH" or "always in all 4 types".
fn condition_text(project: &Project, usage: &UsageCondition) -> Para {
    let condition = match &usage.condition {
        Some(Formula::Const(true)) => Para::of(Role::Dim, "always"),
        Some(formula) => Para::of(Role::Dim, "if ").formula(project, formula),
        None => Para::of(Role::Dim, "for vehicles that no short formula describes"),
    };
    condition.then(
        Para::new()
            .in_types(project, &usage.types)
            .with_role(Role::Dim),
    )
}
