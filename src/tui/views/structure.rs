//! The Structure view: the assembly tree, then the virtual nodes and the steps.

use super::Scene;
use crate::model::EntryKind;
use crate::tui::outline::{Row, RowKey};
use crate::tui::results::Tally;

pub fn rows(scene: Scene) -> Vec<Row> {
    let project = scene.project();
    let mut rows = Vec::with_capacity(project.materials.len() + project.nodes.len());
    for &node in project.structure().preorder() {
        let depth = project.structure().depth(node);
        rows.push(scene.row(node, depth));
        rows.extend(project.structure().materials(node).iter().map(|&id| scene.row(id, depth + 1)));
    }
    rows.extend(scene.heading(EntryKind::VirtualNode));
    for (id, node) in project.virtual_nodes.iter() {
        rows.push(scene.row(id, 1));
        // A material's findings are counted where it stands in the tree.
        rows.extend(
            node.materials
                .iter()
                .map(|&member| Row::new(RowKey::Member(id, member), 2, Tally::default())),
        );
    }
    rows.extend(scene.section(EntryKind::Step));
    rows
}
