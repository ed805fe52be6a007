//! Edits that set keys of an entry. Setting the id renames the entry wherever it is named.

use std::sync::Arc;

use super::action::EditAction;
use super::adding::add;
use super::draft::{Draft, InsertAt};
use super::edit::Edit;
use crate::formula::Formula;
use crate::model::building::cycles::find_cycles;
use crate::model::entries::key::Key;
use crate::model::entries::records::RuleId;
use crate::model::entries::schema::{Entry, EntryId, EntryKind, KeyValues};
use crate::model::finding_kind::{FindingKind, Level};
use crate::model::names::Namespace;
use crate::model::problem::Problem;
use crate::model::project::Project;
use crate::model::structure::parts_list::has_list;
use crate::model::tables::RowChange;

/// Sets some keys of an entry. The edit is empty if they have these values already.
pub fn set_keys(project: &Project, id: EntryId, keys: &KeyValues) -> Result<Edit, Problem> {
    let mut draft = Draft::new(project);
    draft.set(id, keys)?;
    let old = project.code(id);
    let new = draft.project().code(id);
    let action = if old == new {
        EditAction::Changed { entry: old.into() }
    } else {
        EditAction::Renamed {
            old: old.into(),
            new: new.into(),
        }
    };
    Ok(draft.finish(action, id))
}

/// Gives an entry a formula that nobody has typed, printed in the notation of its file.
pub fn set_formula(project: &Project, id: EntryId, formula: &Formula) -> Result<Edit, Problem> {
    let mut draft = Draft::new(project);
    draft.set_formula(id, formula)?;
    let entry = project.code(id).to_owned();
    Ok(draft.finish(EditAction::Changed { entry }, id))
}

/// Sets the level of a kind of finding, and adds an entry for that if the project has none.
pub fn set_level(project: &Project, kind: FindingKind, level: Level) -> Result<Edit, Problem> {
    let keys = [
        (Key::Id, Some(kind.name().into())),
        (Key::Level, Some(level.name().into())),
    ];
    let mut edit = match project.names().get(Namespace::CheckLevels, kind.name()) {
        Some(id) => set_keys(project, id, &keys)?,
        None => add(
            project,
            EntryKind::CheckLevel.blank().with(&keys, project)?,
            InsertAt::Last,
        )?,
    };
    edit.action = EditAction::SetLevel { kind, level };
    Ok(edit)
}

impl Draft {
    /// Sets some keys of an entry. A new id takes effect wherever the entry is named.
    pub fn set(&mut self, id: EntryId, keys: &KeyValues) -> Result<(), Problem> {
        let project = self.project().clone();
        let old = project.entry(id);
        let mut new = project.entry(id).with(keys, &project)?;
        if keys
            .iter()
            .all(|&(key, _)| old.get(key, &project) == new.get(key, &project))
        {
            return Ok(());
        }
        // An id that serves as part number must not take the parts list away when it changes.
        if let (Entry::Material(old), Entry::Material(new)) = (&old, &mut new)
            && old.label.id != new.label.id
            && old.part.is_none()
            && new.part.is_none()
            && has_list(&project, &old.label.id)
        {
            Arc::make_mut(new).part = Some(old.label.id.to_string());
        }
        self.replace(id, new.clone())?;

        let may_close_cycle = keys
            .iter()
            .any(|(key, _)| matches!(key, Key::Parent | Key::Statements));
        if may_close_cycle && let Some((_, cycle)) = find_cycles(self.project()).pop() {
            return Err(cycle);
        }
        // Other keys hold typed ids and follow by themselves, but formulas and waivers hold text.
        // The change of a variable has rewritten its formulas already.
        if old.label().id != new.label().id && id.kind() != EntryKind::Variable {
            self.rename_in_formulas(&project, id, &new.label().id)?;
            self.rename_in_waivers(&project, id, &new.label().id)?;
        }
        Ok(())
    }

    /// Gives an entry a formula that nobody has typed. Nothing changes if it has that text already.
    pub fn set_formula(&mut self, id: EntryId, formula: &Formula) -> Result<(), Problem> {
        let project = self.project();
        let old = project.entry(id);
        let new = old.clone().with_formula(formula.clone(), project);
        let [old_text, new_text] = [&old, &new].map(|entry| Some(&entry.constraint()?.text));
        if old_text == new_text {
            return Ok(());
        }
        self.replace(id, new)
    }

    /// Changes one row of a rule's table.
    pub fn change_row(&mut self, id: RuleId, change: &RowChange) -> Result<(), Problem> {
        let Some(table) = self.project()[id].table() else {
            return Err(Problem::new("the rule has no table"));
        };
        let (key, text) = (
            table.listing().key(),
            table.text_after(self.project(), change),
        );
        self.set(id.into(), &[(key, Some(text.as_str().into()))])
    }

    /// Rewrites the formulas and tables that name `id`. `before` is the project in which it has
    /// its old code.
    pub(super) fn rename_in_formulas(
        &mut self,
        before: &Project,
        id: EntryId,
        new_code: &str,
    ) -> Result<(), Problem> {
        if !matches!(id, EntryId::Option(_) | EntryId::Node(_)) {
            return Ok(());
        }
        for (user, key) in before.uses(id) {
            if let Some(field) = before.record(user).field(key)
                && let Some(value) = field.with_renamed(before, id, new_code)
            {
                self.set(user, &[(key, Some(value))])?;
            }
        }
        Ok(())
    }

    /// Rewrites the waivers that name `id`. `before` is the project in which it has its old code.
    fn rename_in_waivers(
        &mut self,
        before: &Project,
        id: EntryId,
        new_code: &str,
    ) -> Result<(), Problem> {
        let old_code = before.code(id);
        for (waiver_id, waiver) in before.waivers.iter() {
            let namespace = waiver.kind.and_then(FindingKind::namespace);
            if namespace == Some(id.kind().namespace())
                && waiver.ids.iter().any(|code| code == old_code)
            {
                let mut waiver = waiver.clone();
                for code in &mut waiver.ids {
                    if code == old_code {
                        *code = new_code.into();
                    }
                }
                self.replace(waiver_id.into(), waiver.into())?;
            }
        }
        Ok(())
    }
}
