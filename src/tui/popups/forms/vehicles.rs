//! The forms about sets of vehicles: looking at only some of them, the range of a sum over their
//! materials, and selecting their components by the limits.

use std::collections::BTreeSet;

use super::form::Form;
use super::line::FormLine;
use crate::check::Narrowing;
use crate::model::{
    EntryKind, NodeId, Problem, Project, SelectionId, Shape, TypeId, Value, all_properties,
    known_property,
};
use crate::queries::limits::VariantSelectionRequest;
use crate::report::prose::{Para, Role};
use crate::tui::popups::offers::OfferList;
use crate::tui::popups::popup::Action;
use crate::tui::popups::ranges::RangeProgress;
use crate::workbench::Workbench;

/// Returns the form that changes the narrowing. It starts with the present one, but a selection
/// under the cursor takes the place of the present selection.
pub fn narrowing(workbench: &Workbench, under_cursor: Option<SelectionId>) -> Form {
    let project = workbench.project();
    let present = workbench.narrowing();
    let selection = under_cursor
        .or(present.selection)
        .filter(|&id| project.selections.contains(id));
    let assumption = present.assumption.as_ref();
    let assumption = assumption.map(|formula| project.print(formula));
    let lines = [
        FormLine::new(
            "formula",
            "What the vehicles must meet. With both fields empty: all vehicles.",
            Shape::Formula,
            assumption.unwrap_or_default(),
        )
        .in_notation(project.main_notation()),
        FormLine::new(
            "selection",
            "One of the project's selections. It applies before the formula.",
            Shape::Reference(&[EntryKind::Selection]),
            selection.map_or("", |id| project.code(id)).into(),
        ),
    ];
    let title = Para::of(Role::Strong, "Look at only some vehicles");
    Form::with_fixed_lines(title, lines, |[formula, selection], project| {
        Ok(Action::Narrow(Narrowing {
            selection: selection.reference(project)?,
            assumption: formula.formula(project)?,
        }))
    })
}

/// Returns the form that asks which property to sum and below which node, and then shows the least
/// and the most of that sum in the given type, or in each type. Fails if there are no properties.
pub fn range(
    project: &Project,
    node: Option<NodeId>,
    product_type: Option<TypeId>,
) -> Result<Form, Problem> {
    let Some(first_property) = all_properties(project).into_iter().next() else {
        return Err(Problem::new(
            "no material has properties yet; E on a material edits them",
        ));
    };
    let lines = [
        FormLine::new(
            "property",
            "What to sum over each vehicle's materials.",
            Shape::Text,
            first_property.into(),
        ),
        FormLine::new(
            "node",
            "Only the materials at and below it. Empty: the whole vehicle.",
            Shape::Reference(&[EntryKind::Node]),
            node.map_or("", |id| project.code(id)).into(),
        ),
    ];
    let title = Para::of(Role::Strong, "The least and the most");
    let form = Form::with_fixed_lines(title, lines, move |[property, node], project| {
        let property = property.filled().unwrap_or_default();
        known_property(project, property)?;
        let node = node.reference(project)?;
        let types = product_type.map_or(project.product_types().to_vec(), |id| vec![id]);
        Ok(Action::open(RangeProgress::new(
            property.into(),
            node,
            types,
        )))
    });
    Ok(form)
}

/// Returns the form that asks at which nodes the limits are to select the variants. It starts with
/// the nodes that the limits name, or else with the one under the cursor.
pub fn select_components(project: &Project, under_cursor: Option<NodeId>) -> Form {
    let limits = project.limits.iter();
    let mut nodes: BTreeSet<_> = limits.flat_map(|(_, limit)| limit.nodes()).collect();
    if nodes.is_empty() {
        nodes.extend(under_cursor);
    }
    let codes = nodes.iter().map(|&id| project.code(id).into()).collect();
    let lines = [
        FormLine::new(
            "nodes",
            "Each vehicle gets one variant in each of them, such that all limits hold.",
            Shape::References(&[EntryKind::Node]),
            Value::List(codes).to_string(),
        ),
        FormLine::new(
            "minimize",
            "Where several fit: the property whose sum is to be least. Empty: the earlier variant.",
            Shape::Text,
            String::new(),
        ),
    ];
    let title = Para::of(Role::Strong, "Select components by the limits");
    Form::with_fixed_lines(title, lines, |[nodes, minimize], project| {
        let nodes = nodes.references(project)?;
        let request = VariantSelectionRequest::new(project, &nodes, minimize.filled())?;
        Ok(Action::open(OfferList::for_variant_selection(request)))
    })
}
