//! Edits that change the order of entries, or move materials to another node. Moves into a parts
//! list are in `list_edits.rs`.

use super::action::{Direction, EditAction};
use super::draft::Draft;
use super::edit::Edit;
use crate::model::entries::records::{MaterialId, NodeId};
use crate::model::entries::schema::EntryId;
use crate::model::problem::Problem;
use crate::model::project::Project;

/// Moves an entry past its next sibling in that direction, which must stand in the same file.
pub fn shift(project: &Project, id: EntryId, direction: Direction) -> Result<Edit, Problem> {
    let mut siblings = project.ids(id.kind());
    siblings.retain(|&other| {
        project.container(other) == project.container(id)
            && project.list_of(other) == project.list_of(id)
    });
    if direction == Direction::Up {
        siblings.reverse();
    }
    let code = project.code(id);
    let end = match direction {
        Direction::Up => "first",
        Direction::Down => "last",
    };
    let Some(neighbour) = siblings.into_iter().skip_while(|&other| other != id).nth(1) else {
        return Err(Problem::new(format!("`{code}` is already the {end}")));
    };
    if project.label(neighbour).file != project.label(id).file {
        return Err(Problem::new(format!(
            "`{code}` is already the {end} in its file"
        )));
    }
    let mut draft = Draft::new(project);
    draft.place(id, project.entry(id), draft.rank(neighbour)?)?;
    let entry = code.to_owned();
    Ok(draft.finish(EditAction::Shifted { entry, direction }, id))
}

/// Makes the materials the last ones of another node.
pub fn move_materials(
    project: &Project,
    ids: &[MaterialId],
    node: NodeId,
) -> Result<Edit, Problem> {
    let mut draft = Draft::new(project);
    for &id in ids {
        draft.move_material(id, node)?;
    }
    let action = EditAction::MovedToNode {
        materials: ids.iter().map(|&id| project.code(id).to_owned()).collect(),
        node: project.code(node).into(),
    };
    let subject = ids.first().map_or(node.into(), |&id| EntryId::from(id));
    Ok(draft.finish(action, subject))
}

impl Draft {
    /// Makes the material the last one of another node, in that node's file.
    pub(super) fn move_material(&mut self, id: MaterialId, node: NodeId) -> Result<(), Problem> {
        // This refuses a material that has been removed.
        self.rank(id.into())?;
        let project = self.project();
        let mut material = project[id].clone();
        material.node = node;
        material.label.file = project.label(node).file;
        self.place(id.into(), material.into(), project.materials.len() - 1)
    }
}
