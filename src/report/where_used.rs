//! The places of a part or an option, in words and as JSON.

use serde_json::{Value, json};

use super::tree::{Line, section};
use super::{Para, Role, entry, json::codes};
use crate::analysis::{Content, Reach, Usage, WhereUsed};
use crate::formula::Formula;
use crate::model::{EntryId, MaterialId, Project};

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

fn condition(project: &Project, reach: &Reach) -> Para {
    let condition = match &reach.condition {
        Some(Formula::Const(true)) => Para::of(Role::Dim, "always"),
        Some(formula) => Para::of(Role::Dim, "if ").formula(project, formula),
        None => Para::of(Role::Dim, "for vehicles that no short formula describes"),
    };
    condition.then(
        Para::new()
            .in_types(project, &reach.types)
            .recast(Role::Dim),
    )
}

fn place(project: &Project, usage: &Usage) -> Vec<Line> {
    let id = usage.material;
    let built_in = usage
        .built_in
        .as_ref()
        .map_or(Para::of(Role::Error, "never"), |reach| {
            condition(project, reach)
        });
    let notes = [
        entry::labelled("at")
            .then(path(project, nodes(project, id)))
            .in_list(project, id),
        entry::labelled("built in").then(built_in),
    ];
    let with_reach = |label: Para, reach: &Reach| Line {
        details: vec![label.clone(), condition(project, reach)],
        ..Line::new(Para {
            link: label.link,
            ..label.plain("  ").then(condition(project, reach))
        })
    };
    let paths = usage.paths.iter().map(|(variants, reach)| {
        let label = path(project, variants.iter().rev().map(|&id| id.into()));
        with_reach(
            Para {
                link: variants.first().map(|&id| id.into()),
                ..label
            },
            reach,
        )
    });
    let more = usage
        .has_more_paths
        .then(|| Line::new(Para::of(Role::Dim, "and more paths")));
    let contents = usage.contents.iter().map(
        |Content {
             material: part,
             depth,
             reach,
             is_repeat,
         }| {
            let label = Para::new().padded(2 * depth).entry(project, *part);
            let number = project
                .part_number((*part).into())
                .map(|number| format!(" {number}"))
                .unwrap_or_default();
            with_reach(
                label
                    .dim(format!("{number} × {}", project[*part].quantity))
                    .dim(if *is_repeat { ", as above" } else { "" })
                    .linked(*part),
                reach,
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
    let with_reach = |mut value: Value, reach: Option<&Reach>| {
        value["types"] = reach
            .map_or(Vec::new(), |reach| {
                super::json::types(project, &reach.types)
            })
            .into();
        value["when"] = reach
            .map_or(Some("false".into()), |reach| {
                reach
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
        let mut value = with_reach(material(usage.material), usage.built_in.as_ref());
        value["nodes"] = codes(project, nodes(project, usage.material));
        if let Some(list) = project.list_of(usage.material) {
            value["part_of"] = project.lists()[list].part.as_str().into();
        }
        let paths = usage.paths.iter().map(|(variants, reach)| {
            with_reach(
                json!({ "variants": codes(project, variants.iter().copied()) }),
                Some(reach),
            )
        });
        value["paths"] = paths.collect();
        value["more_paths"] = usage.has_more_paths.into();
        value["consists_of"] = usage
            .contents
            .iter()
            .map(|content| with_reach(material(content.material), Some(&content.reach)))
            .collect();
        value
    };
    json!({
        "places": found.usages.iter().map(place).collect::<Value>(),
        "named_by": codes(project, found.others.iter().copied()),
    })
}
