//! The commands that change the project. Each either opens a popup that asks for more, or makes an
//! [`Edit`] at once. In both cases the edit ends up in [`apply`].

use super::navigation;
use crate::advice::position_table::new_members;
use crate::model::{Direction, Edit, EntryId, EntryKind, MaterialId, PositionId, Problem, edits};
use crate::report::prose::{Para, Role};
use crate::report::text::action::describe_edit;
use crate::tui::app::App;
use crate::tui::popups::editor::FormulaEditor;
use crate::tui::popups::table::editor::TableEditor;
use crate::tui::popups::table::new_option::NewOption;
use crate::tui::popups::variant_table::combinations::CombinationsView;
use crate::tui::popups::variant_table::editor::VariantTableEditor;
use crate::tui::popups::{forms, pickers};
use crate::tui::views::view::View;
use crate::tui::widgets::row::RowKey;
use crate::util::text::counted;

/// Applies the edit, says so in the status line, and selects the entry if the edit has added it.
pub fn apply(app: &mut App, edit: Edit) {
    if edit.is_empty() {
        app.status = Para::of(Role::Dim, "Nothing changed.");
        return;
    }
    let mut description = describe_edit(&edit);
    let Some(subject) = edit.subject else {
        app.state.workbench.apply(edit);
        return app.announce_change(description);
    };
    let is_new = !app.state.project().contains(subject);
    let before = app.state.project().clone();
    app.state.workbench.apply(edit);
    for member in new_members(&before, app.state.project()).into_iter().rev() {
        app.open_popup(NewOption::new(member));
    }

    let project = app.state.project();
    if project.contains(subject)
        && let Some(doubt) = project.entry(subject).scope_warning()
    {
        description = format!("{description}, but {}", doubt.message);
    }
    app.announce_change(description);
    // Waivers, doubts and levels change what is listed and not what is found, so the check will
    // have no effect to report.
    if View::Findings.kinds().contains(&subject.kind()) {
        app.unreported_change = None;
    }
    // The cursor stays on a finding while its rule is edited or a waiver is added for it.
    if is_new && subject.kind() != EntryKind::Waiver {
        app.state.clear_marks();
        navigation::reveal(app, subject);
    }
}

pub fn undo(app: &mut App) -> Result<(), Problem> {
    let edit = app.state.workbench.undo().cloned();
    let edit = edit.ok_or_else(|| Problem::new("nothing to undo"))?;
    show_undone_or_redone(app, "Undid", &edit);
    Ok(())
}

pub fn redo(app: &mut App) -> Result<(), Problem> {
    let edit = app.state.workbench.redo().cloned();
    let edit = edit.ok_or_else(|| Problem::new("nothing to redo"))?;
    show_undone_or_redone(app, "Redid", &edit);
    Ok(())
}

fn show_undone_or_redone(app: &mut App, verb: &str, edit: &Edit) {
    app.announce_change(format!("{verb} \"{}\"", describe_edit(edit)));
    if let Some(subject) = edit.subject {
        navigation::reveal(app, subject);
    }
}

/// Opens the editor of the entry's formula or variant table, or else the form with all its keys.
pub fn edit_formula(app: &mut App, id: EntryId) {
    let project = app.state.project();
    if let EntryId::Rule(rule) = id
        && let Some(editor) = VariantTableEditor::of(project, rule)
    {
        return app.open_popup(editor);
    }
    match FormulaEditor::of(project, id) {
        Some(editor) => app.open_popup(editor.knowing(app.state.known_options(id))),
        None => app.open_popup(forms::entries::all_keys(project, id).starting_at_contents()),
    }
}

/// Opens the table of what is selected: that of a rule or a position, or the combinations of the
/// marked or selected families.
pub fn edit_table(app: &mut App) -> Result<(), Problem> {
    let (project, marked) = (app.state.project(), &app.state.marked_families);
    let columns = if !marked.is_empty() && matches!(app.view, View::Rules | View::Options) {
        marked
            .iter()
            .filter_map(|&id| project.family_of(id))
            .collect()
    } else {
        let selected = app.selected_entry()?;
        if project.table_of(selected).is_some() {
            edit_formula(app, selected);
            return Ok(());
        }
        match project.family_of(selected) {
            Some(family) => vec![family],
            None => return edit_position_table(app),
        }
    };
    app.open_popup(CombinationsView::new(columns, app.state.product_type));
    Ok(())
}

/// On a material, the position is the node or virtual node under which it is listed.
fn edit_position_table(app: &mut App) -> Result<(), Problem> {
    let project = app.state.project();
    let position = match app.outline().selected_key() {
        Some(RowKey::Member(virtual_node, _)) => Some(PositionId::Virtual(virtual_node)),
        _ => project.position_of(app.selected_entry()?),
    };
    let position = position
        .ok_or_else(|| Problem::new("select a node, a material, a family or a variant table"))?;
    if !project.is_exclusive(position) {
        let code = project.code(position);
        return Err(Problem::new(format!(
            "the materials of `{code}` are no alternatives, so it has no table"
        )));
    }
    app.open_popup(TableEditor::new(position, app.state.product_type));
    Ok(())
}

pub fn edit_keys(app: &mut App) -> Result<(), Problem> {
    let id = app.selected_entry()?;
    app.open_popup(forms::entries::all_keys(app.state.project(), id));
    Ok(())
}

pub fn rename(app: &mut App) -> Result<(), Problem> {
    let id = app.selected_entry()?;
    app.open_popup(forms::entries::rename(app.state.project(), id));
    Ok(())
}

/// Asks what to add.
pub fn add(app: &mut App) {
    let selected = app.outline().selected_key();
    app.open_popup(pickers::adding::add(
        app.state.project(),
        app.view,
        selected,
    ));
}

/// Duplicates the selected entry. For an assembly, it first asks whether the copy is another part
/// with a parts list of its own.
pub fn duplicate(app: &mut App) -> Result<(), Problem> {
    let project = app.state.project();
    match app.selected_entry()? {
        EntryId::Material(id) if project.lists().carried_by(id).is_some() => {
            app.open_popup(forms::parts::copy_list(project, id));
        }
        id => apply(app, edits::duplicate(project, id)?),
    }
    Ok(())
}

/// Removes the marked materials, or else the selected entry. A material that is selected as a
/// member of a virtual node is only taken out of that.
pub fn remove(app: &mut App) -> Result<(), Problem> {
    let project = app.state.project();
    let edit = if !app.state.marked.is_empty() {
        let marked: Vec<EntryId> = app.state.marked.iter().map(|&id| id.into()).collect();
        edits::remove_all(project, &marked)?
    } else if app.detail.has_focus {
        edits::remove(project, app.selected_entry()?)?
    } else {
        match app.outline().selected_key() {
            Some(RowKey::Member(node, material)) => edits::take_out_of(project, node, material)?,
            Some(RowKey::Finding(_) | RowKey::SuspectedGap(_)) => {
                return Err(Problem::new("go to the entry with Enter to remove it"));
            }
            _ => edits::remove(project, selected_entry_or_its_node(app)?)?,
        }
    };
    apply(app, edit);
    Ok(())
}

/// Asks where to move the marked materials, or else the selected entry.
pub fn move_to(app: &mut App) -> Result<(), Problem> {
    let id = app.selected_entry()?;
    let picker = pickers::moving::move_to(app.state.project(), id, &app.state.marked)?;
    app.open_popup(picker);
    Ok(())
}

/// Moves the selected entry one place up or down among its siblings.
pub fn reorder(app: &mut App, direction: Direction) -> Result<(), Problem> {
    let Some(RowKey::Entry(_) | RowKey::Repeat(..)) = app.outline().selected_key() else {
        return Err(Problem::new("go to the entry with Enter to move it"));
    };
    let id = selected_entry_or_its_node(app)?;
    apply(app, edits::shift(app.state.project(), id, direction)?);
    Ok(())
}

/// Returns the entry under the cursor, or its node if one row stands for a material and its node.
fn selected_entry_or_its_node(app: &App) -> Result<EntryId, Problem> {
    let row = app.outline().selected_row();
    let stands_for_node = !app.detail.has_focus && row.is_some_and(|row| row.stands_for_node);
    Ok(match app.selected_entry()? {
        EntryId::Material(id) if stands_for_node => app.state.project()[id].node.into(),
        id => id,
    })
}

/// Marks or unmarks the selected material, or all materials of the selected position, and moves
/// down.
pub fn toggle_mark(app: &mut App) -> Result<(), Problem> {
    let selected = app.selected_entry()?;
    if app.state.project().family_of(selected).is_some() {
        toggle_family_mark(app, selected);
        return Ok(());
    }
    let materials = if let Ok(material) = MaterialId::try_from(selected) {
        vec![material]
    } else if let Ok(position) = PositionId::try_from(selected) {
        app.state.project().materials_of(position).to_vec()
    } else {
        return Err(Problem::new(
            "only materials, options and families can be marked",
        ));
    };
    let marked = &mut app.state.marked;
    let were_all_marked = materials.iter().all(|id| marked.contains(id));
    marked.retain(|id| !materials.contains(id));
    if !were_all_marked {
        marked.extend(materials);
    }
    let count = counted(marked.len(), "material");
    app.status = Para::of(Role::Plain, format!("{count} marked"));
    navigation::move_cursor(app, 1);
    Ok(())
}

fn toggle_family_mark(app: &mut App, id: EntryId) {
    let marked = &mut app.state.marked_families;
    if marked.extract_if(.., |other| *other == id).count() == 0 {
        marked.push(id);
    }
    app.status = Para::of(
        Role::Plain,
        format!("{} marked; T shows their combinations", marked.len()),
    );
    navigation::move_cursor(app, 1);
}

/// Opens the form for a new virtual node of the marked materials.
pub fn make_virtual_node(app: &mut App) -> Result<(), Problem> {
    if app.state.marked.is_empty() {
        return Err(Problem::new("mark some materials with Space first"));
    }
    let form = forms::entries::new_virtual_node(app.state.project(), &app.state.marked);
    app.open_popup(form);
    Ok(())
}
