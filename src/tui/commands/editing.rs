//! The commands that change the project.

use crate::model::{Direction, Edit, EntryId, MaterialId, Problem, edits};
use crate::report::prose::{Para, Role};
use crate::tui::app::App;
use crate::tui::popups;
use crate::tui::views::View;
use crate::tui::widgets::outline::RowKey;
use crate::util::text::counted;

impl App {
    pub fn apply(&mut self, edit: Edit) {
        if edit.is_empty() {
            self.status = Para::of(Role::Dim, "Nothing changed.");
            return;
        }
        let (description, Some(subject)) = (edit.description.clone(), edit.subject) else {
            let description = edit.description.clone();
            self.state.bench.apply(edit);
            return self.announce(description);
        };
        let is_new = !self.state.bench.project().contains(subject);
        self.state.bench.apply(edit);
        let project = self.state.bench.project();
        let doubt = project
            .entry(subject)
            .doubt()
            .filter(|_| project.contains(subject));
        self.announce(doubt.map_or(description.clone(), |doubt| {
            format!("{description}, but {}", doubt.message)
        }));
        // These change what is listed, not what is found.
        if View::Findings.kinds().contains(&subject.kind()) {
            self.unreported = None;
        }
        // A changed entry may be a rule that was edited from a finding: the cursor stays there.
        if is_new && subject.kind() != crate::model::EntryKind::Waiver {
            self.state.marked.clear();
            self.reveal(subject);
        }
    }

    /// Says what was done, until the check adds what came of it.
    pub fn announce(&mut self, done: String) {
        self.status = Para::of(Role::Plain, &done);
        // The check compares with the last one that finished, so it speaks for all edits since.
        self.unreported = Some(if self.unreported.is_some() {
            format!("{done}, with the change before")
        } else {
            done
        });
        self.refresh();
    }

    pub fn undo(&mut self) -> Result<(), Problem> {
        let edit = self
            .state
            .bench
            .undo()
            .cloned()
            .ok_or_else(|| Problem::new("nothing to undo"))?;
        self.show_replayed("Undid", &edit);
        Ok(())
    }

    pub fn redo(&mut self) -> Result<(), Problem> {
        let edit = self
            .state
            .bench
            .redo()
            .cloned()
            .ok_or_else(|| Problem::new("nothing to redo"))?;
        self.show_replayed("Redid", &edit);
        Ok(())
    }

    fn show_replayed(&mut self, verb: &str, edit: &Edit) {
        self.announce(format!("{verb} \"{}\"", edit.description));
        if let Some(subject) = edit.subject {
            self.reveal(subject);
        }
    }

    /// An entry without a formula gets its form.
    pub fn edit_formula(&mut self, id: EntryId) {
        let project = self.state.bench.project();
        match popups::Editor::of(project, id) {
            Some(editor) => self.open(editor),
            None => self.open(popups::keys(project, id)),
        }
    }

    /// The entry under the cursor, or its node if the row stands for both.
    fn target_with_node(&self) -> Result<EntryId, Problem> {
        let stands_for_node =
            !self.detail.focused && self.outline().row().is_some_and(|row| row.stands_for_node);
        Ok(match self.target()? {
            EntryId::Material(id) if stands_for_node => self.state.bench.project()[id].node.into(),
            id => id,
        })
    }

    /// For an assembly, it first asks whether the copy is another part with a list of its own.
    pub fn duplicate(&mut self) -> Result<(), Problem> {
        let project = self.state.bench.project();
        match self.target()? {
            EntryId::Material(id) if project.lists().carried_by(id).is_some() => {
                self.open(popups::copy_list(project, id))
            }
            id => self.apply(edits::duplicate(project, id)?),
        }
        Ok(())
    }

    pub fn remove(&mut self) -> Result<(), Problem> {
        let project = self.state.bench.project();
        let edit = match self.outline().selected().filter(|_| !self.detail.focused) {
            _ if !self.state.marked.is_empty() => edits::remove_all(
                project,
                &self
                    .state
                    .marked
                    .iter()
                    .map(|&id| id.into())
                    .collect::<Vec<_>>(),
            )?,
            Some(RowKey::Member(node, material)) => edits::take_out_of(project, node, material)?,
            Some(RowKey::Finding(_) | RowKey::SuspectedGap(_)) => {
                return Err(Problem::new("go to the entry with Enter to remove it"));
            }
            _ => edits::remove(project, self.target_with_node()?)?,
        };
        self.apply(edit);
        Ok(())
    }

    pub fn shift(&mut self, direction: Direction) -> Result<(), Problem> {
        let Some(RowKey::Entry(_) | RowKey::Repeat(..)) = self.outline().selected() else {
            return Err(Problem::new("go to the entry with Enter to move it"));
        };
        self.apply(edits::shift(
            self.state.bench.project(),
            self.target_with_node()?,
            direction,
        )?);
        Ok(())
    }

    /// On a node, this marks or unmarks all its materials.
    pub fn mark(&mut self) -> Result<(), Problem> {
        let (project, target) = (self.state.bench.project(), self.target()?);
        let ids = match (MaterialId::try_from(target), target.try_into()) {
            (Ok(id), _) => vec![id],
            (_, Ok(position)) => project.materials_of(position).to_vec(),
            _ => return Err(Problem::new("only materials can be marked")),
        };
        let marked = &mut self.state.marked;
        let were_marked = ids.iter().all(|id| marked.contains(id));
        marked.retain(|id| !ids.contains(id));
        marked.extend(ids.into_iter().filter(|_| !were_marked));
        self.status = Para::of(
            Role::Plain,
            format!("{} marked", counted(marked.len(), "material")),
        );
        self.step(1);
        Ok(())
    }

    pub fn make_virtual(&mut self) -> Result<(), Problem> {
        if self.state.marked.is_empty() {
            return Err(Problem::new("mark some materials with Space first"));
        }
        self.open(popups::virtual_node(
            self.state.bench.project(),
            &self.state.marked,
        ));
        Ok(())
    }
}
