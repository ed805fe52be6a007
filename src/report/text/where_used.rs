//! The places of a part or an option, in words and as JSON.

use serde_json::{Value, json};

use super::entry;
use crate::formula::Formula;
use crate::model::{EntryId, MaterialId, Project};
use crate::queries::where_used::{Content, Usage, UsageCondition, WhereUsed};
use crate::report::json::codes;
use crate::report::prose::tree::{Line, section};
use crate::report::prose::{Para, Role};

pub fn lines(project: &Project, found: &WhereUsed) -> Vec<Line> {
    let other = |&id: &EntryId| {
        let label = Para::of(Role::Dim, format!("{} ", id.kind().noun())).entry(project, id);
        Line::new(label.plain("  ").then(entry::gist(project, id)).linked(id))
    };
    let places = found.usages.iter().flat_map(|usage| place(project, usage));
    [
        section("Places", places.collect()),
        section("Also named by", found.others.iter().map(other).collect()),
    ]
    .concat()
}

/// The nodes from the top down to the material's.
fn nodes(project: &Project, id: MaterialId) -> Vec<EntryId> {
    let upwards = std::iter::successors(Some(project[id].node), |&node| project[node].parent);
    let mut nodes: Vec<_> = upwards.map(EntryId::from).collect();
    nodes.reverse();
    nodes
}

fn path(project: &Project, ids: impl IntoIterator<Item = EntryId>) -> Para {
    ids.into_iter().fold(Para::new(), |path, id| {
        if path.width() == 0 {
            path
        } else {
            path.dim(" › ")
        }
        .entry(project, id)
    })
}

fn condition(project: &Project, usage_condition: &UsageCondition) -> Para {
    let condition = match &usage_condition.condition {
        Some(Formula::Const(true)) => Para::of(Role::Dim, "always"),
        Some(formula) => Para::of(Role::Dim, "if ").formula(project, formula),
        None => Para::of(Role::Dim, "for vehicles that no short formula describes"),
    };
    condition.then(
        Para::new()
            .in_types(project, &usage_condition.types)
            .recast(Role::Dim),
    )
}

fn place(project: &Project, usage: &Usage) -> Vec<Line> {
    let id = usage.material;
    let built_in = usage
        .built_in
        .as_ref()
        .map_or(Para::of(Role::Error, "never"), |usage_condition| {
            condition(project, usage_condition)
        });
    let notes = [
        entry::labelled("at")
            .then(path(project, nodes(project, id)))
            .in_list(project, id),
        entry::labelled("built in").then(built_in),
    ];
    let with_condition = |label: Para, usage_condition: &UsageCondition| Line {
        details: vec![label.clone(), condition(project, usage_condition)],
        ..Line::new(Para {
            link: label.link,
            ..label.plain("  ").then(condition(project, usage_condition))
        })
    };
    let paths = usage.paths.iter().map(|(variants, usage_condition)| {
        let label = path(project, variants.iter().rev().map(|&id| id.into()));
        with_condition(
            Para {
                link: variants.first().map(|&id| id.into()),
                ..label
            },
            usage_condition,
        )
    });
    let more = usage
        .has_more_paths
        .then(|| Line::new(Para::of(Role::Dim, "and more paths")));
    let contents = usage.contents.iter().map(
        |Content {
             material: part,
             depth,
             usage_condition,
             is_repeat,
         }| {
            let label = Para::new().padded(2 * depth).entry(project, *part);
            let number = project
                .part_number((*part).into())
                .map(|number| format!(" {number}"))
                .unwrap_or_default();
            with_condition(
                label
                    .dim(format!("{number} × {}", project[*part].quantity))
                    .dim(if *is_repeat { ", as above" } else { "" })
                    .linked(*part),
                usage_condition,
            )
        },
    );
    let tag = Para::of(
        Role::Dim,
        project.part_number(id.into()).unwrap_or_default(),
    );
    let below = [
        section("Within", paths.chain(more).collect()),
        section("Consists of", contents.collect()),
    ];
    Line::new(Para::new().entry(project, id).linked(id))
        .tagged(tag)
        .noting(notes)
        .above(below.concat())
}

pub fn json(project: &Project, found: &WhereUsed) -> Value {
    let with_condition = |mut value: Value, usage_condition: Option<&UsageCondition>| {
        value["types"] = usage_condition
            .map_or(Vec::new(), |usage_condition| {
                crate::report::json::types(project, &usage_condition.types)
            })
            .into();
        value["when"] = usage_condition
            .map_or(Some("false".into()), |usage_condition| {
                usage_condition
                    .condition
                    .as_ref()
                    .map(|when| project.print_standard(when))
            })
            .into();
        value
    };
    let material = |id: MaterialId| {
        json!({
            "material": project.code(id),
            "part": project[id].part_number(),
            "quantity": project[id].quantity.to_string(),
        })
    };
    let place = |usage: &Usage| {
        let mut value = with_condition(material(usage.material), usage.built_in.as_ref());
        value["nodes"] = codes(project, nodes(project, usage.material));
        if let Some(list) = project.list_of(usage.material) {
            value["part_of"] = project.lists()[list].part.as_str().into();
        }
        let paths = usage.paths.iter().map(|(variants, usage_condition)| {
            with_condition(
                json!({ "variants": codes(project, variants.iter().copied()) }),
                Some(usage_condition),
            )
        });
        value["paths"] = paths.collect();
        value["more_paths"] = usage.has_more_paths.into();
        value["consists_of"] = usage
            .contents
            .iter()
            .map(|content| {
                with_condition(material(content.material), Some(&content.usage_condition))
            })
            .collect();
        value
    };
    json!({
        "places": found.usages.iter().map(place).collect::<Value>(),
        "named_by": codes(project, found.others.iter().copied()),
    })
}
