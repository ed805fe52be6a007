//! Each value of a variable is an option of its own, `Disp=1835`, which no file declares. So all
//! that works on options works on values, and only one law is added: a vehicle has exactly one.

use std::sync::Arc;

use super::records::{Label, OptionCode, OptionId, VariableId};
use super::schema::{Entry, EntryId, EntryKind};
use crate::formula::{Formula, Scalar};
use crate::model::edits::edit::Draft;
use crate::model::items::{item_of, item_respelled, project_of_items};
use crate::model::names::{Names, Namespace};
use crate::model::problem::Problem;
use crate::model::project::Project;

impl Project {
    pub fn values_of(&self, id: VariableId) -> impl Iterator<Item = OptionId> {
        self.names
            .domain(id)
            .iter()
            .map(|&(_, atom)| OptionId::of(atom))
    }

    /// No vehicle has an option that the project lacks.
    pub fn without_removed_options(&self, formula: &Formula) -> Formula {
        formula.assign(&|atom| (!self.options.contains(OptionId::of(atom))).then_some(false))
    }

    /// Whether it stands in a file, as all entries but values do.
    pub(in crate::model) fn is_written(&self, id: EntryId) -> bool {
        !matches!(id, EntryId::Option(id) if self[id].value_of.is_some())
    }

    /// The entry that stands for it in a file: for a value, its variable.
    pub fn written_as(&self, id: EntryId) -> EntryId {
        match id {
            EntryId::Option(id) if let Some((variable, _)) = &self[id].value_of => {
                (*variable).into()
            }
            _ => id,
        }
    }
}

impl Names {
    /// Declares a variable's values, each with the id that `slot` gives it, and returns their entries.
    pub fn declare_values(
        &mut self,
        id: VariableId,
        code: &str,
        values: &[Scalar],
        mut slot: impl FnMut(&Scalar) -> OptionId,
    ) -> Result<Vec<(EntryId, Entry)>, Problem> {
        let (mut domain, mut entries) = (Vec::new(), Vec::new());
        for value in values {
            let (option, code) = (slot(value), Arc::<str>::from(format!("{code}={value}")));
            if self.get(Namespace::Options, &code).is_some()
                || self.declare(code.clone(), option.into()).is_err()
            {
                return Err(
                    Problem::new(format!("`{code}` is there twice")).at(super::key::Key::Values)
                );
            }
            domain.push((value.clone(), option.atom()));
            let label = Label {
                id: code,
                ..Label::default()
            };
            entries.push((
                option.into(),
                OptionCode {
                    label,
                    value_of: Some((id, value.clone())),
                }
                .into(),
            ));
        }
        self.set_domain(id, domain);
        Ok(entries)
    }
}

impl Draft {
    /// A variable's values decide what every comparison with it means, so after a change of one
    /// all formulas are read again. `before` has the variable as they name it.
    pub(in crate::model) fn reread_formulas(
        &mut self,
        before: &Project,
        id: EntryId,
    ) -> Result<(), Problem> {
        let now = self.project();
        let is_renamed = before.contains(id) && now.contains(id) && before.code(id) != now.code(id);
        let item = |user: EntryId| match is_renamed && user.kind() != EntryKind::Variable {
            true => item_respelled(before, user, &|constraint| {
                before.renamed(constraint, id, now.code(id))
            }),
            false => item_of(now, user),
        };
        let items: Vec<_> = now.all_ids().map(item).collect();
        let reread = project_of_items(now, &items).map_err(|mut all| {
            let (index, problem) = all.swap_remove(0);
            let (kind, code) = (items[index].kind.noun(), items[index].id());
            match items[index].kind {
                EntryKind::Variable => problem,
                _ => Problem::new(format!(
                    "{kind} `{code}` still needs it as it is: {}",
                    problem.message
                )),
            }
        })?;
        self.become_whole(reread);
        Ok(())
    }
}
