//! The forms that edit or add an entry of any kind. Their lines are the entry's keys, as the
//! model's schema lists them.

use super::form::Form;
use super::line::{FormLine, changed_keys, lines_for_keys};
use crate::model::{
    Entry, EntryId, EntryKind, InsertAt, Key, MaterialId, Project, Shape, VirtualNode, edits,
};
use crate::report::prose::{Para, Role};
use crate::tui::popups::popup::Action;
use crate::tui::popups::question::Question;

/// Returns the keys that a form has lines for. A variant table has an editor of its own, and takes
/// the place of the formula.
fn keys_in_form(entry: &Entry) -> Vec<Key> {
    let has_table = matches!(entry, Entry::Rule(rule) if rule.table().is_some());
    let kind = entry.kind();
    let mut keys = kind.keys().to_vec();
    keys.retain(|&key| kind.shape(key) != Shape::Table && !(has_table && key == Key::Formula));
    keys
}

/// Returns the form that edits all keys of the entry.
pub fn all_keys(project: &Project, id: EntryId) -> Form {
    let title = Para::of(Role::Dim, format!("{} ", id.kind().noun())).entry(project, id);
    let keys = keys_in_form(&project.entry(id));
    let lines = lines_for_keys(project, project.record(id), &keys);
    Form::new(title, lines, move |lines, project| {
        let edit = edits::set_keys(project, id, &changed_keys(&keys, lines)?)?;
        Ok(Action::Apply(edit))
    })
}

/// Returns the form that changes the entry's id, also in all that refers to it. If an option is
/// given the id of another, the form asks whether to merge the two.
pub fn rename(project: &Project, id: EntryId) -> Form {
    let title = Para::of(Role::Plain, "Rename ").entry(project, id);
    let lines = lines_for_keys(project, project.record(id), &[Key::Id]);
    Form::new(title, lines, move |lines, project| {
        let keys = changed_keys(&[Key::Id], lines)?;
        if let (EntryId::Option(old), [(_, Some(code))]) = (id, keys.as_slice())
            && let Some(into) = edits::option_to_merge_with(project, old, &code.to_string())
        {
            let merge = Action::Apply(edits::merge_options(project, old, into)?);
            let (old, into) = (project.code(old), project.code(into));
            let text = format!(
                "There is an option {into} already. If you merge the two, all that names {old} names {into} instead, and {old} is removed."
            );
            let question = Question::new("Merge options?", text).answer('m', "Merge", merge);
            return Ok(Action::open(question));
        }
        Ok(Action::Apply(edits::set_keys(project, id, &keys)?))
    })
}

/// Returns the form that adds an entry, whose keys start as those of the template.
pub fn new_entry(project: &Project, template: Entry, place: InsertAt) -> Form {
    let kind = template.kind();
    let mut title = Para::of(Role::Strong, format!("New {}", kind.noun()));
    if let Entry::Material(material) = &template {
        title = title.plain(" in ").entry(project, material.node);
    }
    let keys = keys_in_form(&template);
    let mut lines = lines_for_keys(project, &*template, &keys);
    if kind == EntryKind::Option && !project.groups.is_empty() {
        let help = "The group that it joins, if any. Tab completes its id.";
        let shape = Shape::Reference(&[EntryKind::Group]);
        lines.push(FormLine::new("family", help, shape, String::new()));
    }
    Form::new(title, lines, move |lines, project| {
        let changed = changed_keys(&keys, lines)?;
        let entry = template.clone().with(&changed, project)?;
        let family = lines.get(keys.len()).map(|line| line.reference(project));
        Ok(Action::Apply(match family.transpose()?.flatten() {
            Some(group) => edits::add_to_group(project, entry, place, group)?,
            None => edits::add(project, entry, place)?,
        }))
    })
}

/// Returns the form that adds a virtual node of these materials.
pub fn new_virtual_node(project: &Project, materials: &[MaterialId]) -> Form {
    let mut node = VirtualNode {
        materials: materials.to_vec(),
        ..VirtualNode::default()
    };
    node.label.id = project.free_id(EntryKind::VirtualNode, "V1").into();
    new_entry(project, node.into(), InsertAt::Last)
}
