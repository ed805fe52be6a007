//! The forms for narrowing, for a range and for selecting components.

use super::form::{Form, Line};
use crate::check::Narrowing;
use crate::model::{
    EntryId, EntryKind, NodeId, Problem, Project, Shape, TypeId, Value, all_properties,
    known_property,
};
use crate::queries::limits::VariantSelectionRequest;
use crate::report::prose::{Para, Role};
use crate::tui::popups::Action;
use crate::tui::popups::ranging::Ranging;
use crate::tui::popups::repairing::Repairing;
use crate::workbench::Workbench;

/// A selection under the cursor is filled in.
pub fn narrow(bench: &Workbench, here: Option<EntryId>) -> Form {
    let (project, now) = (bench.project(), bench.narrowing());
    let selection = here
        .and_then(|id| id.try_into().ok())
        .or(now.selection)
        .filter(|&id| project.selections.contains(id));
    let assumed = now
        .assumption
        .as_ref()
        .map(|formula| project.print(formula))
        .unwrap_or_default();
    let lines = vec![
        Line::new(
            "formula",
            "What the vehicles must meet. With both fields empty: all vehicles.",
            Shape::Formula,
            assumed,
        )
        .in_notation(project.main_notation()),
        Line::new(
            "selection",
            "One of the project's selections. It applies before the formula.",
            Shape::Reference(&[EntryKind::Selection]),
            selection.map_or("", |id| project.code(id)).into(),
        ),
    ];
    Form::new(
        Para::of(Role::Strong, "Look at only some vehicles"),
        lines,
        |lines, project| {
            let selection = lines[1]
                .filled()
                .map(|id| project.names().resolve(id))
                .transpose()?;
            Ok(Action::Narrow(Narrowing {
                selection,
                assumption: lines[0].formula(project)?,
            }))
        },
    )
}

pub fn range(
    project: &Project,
    node: Option<NodeId>,
    product_type: Option<TypeId>,
) -> Result<Form, Problem> {
    let first = all_properties(project).into_iter().next().ok_or_else(|| {
        Problem::new("no material has properties yet; E on a material edits them")
    })?;
    let lines = vec![
        Line::new(
            "property",
            "What to sum over each vehicle's materials.",
            Shape::Text,
            first.into(),
        ),
        Line::new(
            "node",
            "Only the materials at and below it. Empty: the whole vehicle.",
            Shape::Reference(&[EntryKind::Node]),
            node.map_or("", |id| project.code(id)).into(),
        ),
    ];
    Ok(Form::new(
        Para::of(Role::Strong, "The least and the most"),
        lines,
        move |lines, project| {
            let property = lines[0].filled().unwrap_or_default();
            known_property(project, property)?;
            let node = lines[1]
                .filled()
                .map(|id| project.names().resolve(id))
                .transpose()?;
            let types = product_type.map_or(project.product_types().to_vec(), |id| vec![id]);
            Ok(Action::Open(Box::new(Ranging::new(
                property.into(),
                node,
                types,
            ))))
        },
    ))
}

/// It starts with the nodes that limits name, or else with this one.
pub fn select(project: &Project, node: Option<NodeId>) -> Form {
    let named: std::collections::BTreeSet<_> = project
        .limits
        .iter()
        .flat_map(|(_, limit)| limit.nodes())
        .collect();
    let nodes = if named.is_empty() {
        Vec::from_iter(node)
    } else {
        Vec::from_iter(named)
    };
    let codes = Value::List(nodes.iter().map(|&id| project.code(id).into()).collect()).to_string();
    let lines = vec![
        Line::new(
            "nodes",
            "Each vehicle gets one variant in each of them, such that all limits hold.",
            Shape::References(&[EntryKind::Node]),
            codes,
        ),
        Line::new(
            "minimize",
            "Where several fit: the property whose sum is to be least. Empty: the earlier variant.",
            Shape::Text,
            String::new(),
        ),
    ];
    Form::new(
        Para::of(Role::Strong, "Select components by the limits"),
        lines,
        |lines, project| {
            Ok(Action::Open(Box::new(Repairing::of_selection(
                VariantSelectionRequest::new(
                    project,
                    &lines[0].references(project)?,
                    lines[1].filled(),
                )?,
            ))))
        },
    )
}
