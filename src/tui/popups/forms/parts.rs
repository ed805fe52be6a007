//! The forms for parts lists: adding a part to a list, and copying an assembly with its list.

use super::form::Form;
use super::line::{FormLine, changed_keys, lines_for_keys};
use crate::model::{CopyFor, Key, ListTarget, Material, MaterialId, Project, Record, Shape, edits};
use crate::report::prose::{Para, Role};
use crate::tui::popups::popup::Action;

/// Returns the form that adds a part at `target`, starting from the template. It asks only for what
/// a line of a parts list has. The other keys can be edited afterwards.
pub fn new_part(project: &Project, mut template: Material, target: ListTarget) -> Form {
    const KEYS: &[Key] = &[Key::Part, Key::Name, Key::Quantity, Key::Unit, Key::When];
    let title = match &target {
        ListTarget::List(assembly) => {
            Para::of(Role::Strong, "New part").plain(format!(" in the list of {assembly}"))
        }
        ListTarget::Node(node) => Para::of(Role::Strong, "New variant")
            .plain(" at ")
            .entry(project, *node),
    };
    template.label.file = edits::file_of(project, &target);
    let mut lines = lines_for_keys(project, &template, KEYS);
    lines[0].help = "The part number. If it has a parts list, that list holds here too.";
    Form::new(title, lines, move |lines, project| {
        let mut material = template.clone();
        let names = project.names_in(template.label.file);
        for (key, value) in changed_keys(KEYS, lines)? {
            material
                .set(key, value, &names)
                .map_err(|mut problems| problems.swap_remove(0))?;
        }
        Ok(Action::Apply(edits::add_part(project, material, &target)?))
    })
}

/// Returns the form that copies a variant which has a parts list. With a new part number, the list
/// is copied too, for a new variant or for this one.
pub fn copy_list(project: &Project, id: MaterialId) -> Form {
    const FOR_NEW_VARIANT: &str = "a new variant beside it";
    const FOR_THIS_VARIANT: &str = "this variant";
    let old_number = project[id].part_number().unwrap_or_default().to_owned();
    let lines = [
        FormLine::new(
            "part",
            "A new part number gets a copy of the list. With the same number, the new variant \
             shares the list.",
            Shape::Text,
            old_number.clone(),
        ),
        FormLine::new(
            "name",
            "What people call it.",
            Shape::Text,
            project[id].label.name.clone().unwrap_or_default(),
        ),
        FormLine::new(
            "for",
            "If this variant takes the new number, edits of its list no longer reach the other \
             uses.",
            Shape::Choice(vec![FOR_NEW_VARIANT, FOR_THIS_VARIANT]),
            FOR_NEW_VARIANT.into(),
        ),
    ];
    let title = Para::of(Role::Plain, "Copy ").part(project, id);
    Form::with_fixed_lines(title, lines, move |[part, name, copy_for], project| {
        let copy_for = match copy_for.field.text() {
            FOR_THIS_VARIANT => CopyFor::ThisVariant,
            _ => CopyFor::NewVariant,
        };
        let number = part.filled().unwrap_or_default();
        let edit = if number == old_number && copy_for == CopyFor::NewVariant {
            edits::duplicate(project, id.into())?
        } else {
            edits::copy_list(project, id, number, name.filled(), copy_for)?
        };
        Ok(Action::Apply(edit))
    })
}
