//! The options that a user has picked or ruled out while configuring one vehicle in the workbench's
//! Vehicle view. The module `configure` works out what follows from them.

use rustc_hash::FxHashSet;

use crate::check::Literal;
use crate::formula::Formula;
use crate::model::{
    Entry, EntryKind, Key, OptionId, Problem, Project, StatementText, TypeId, Value, edits,
};
use crate::sat::{Circuit, Gate};

/// A partly configured vehicle.
#[derive(Clone, Debug, PartialEq)]
pub struct Choices {
    pub product_type: TypeId,
    /// These are the options to have or to lack, in the order in which they were chosen.
    pub chosen: Vec<Literal>,
    /// Once the vehicle has been completed, these are all its options. They agree with `chosen`.
    pub completed: Option<Vec<OptionId>>,
}

impl Choices {
    /// Starts a vehicle of the type, with nothing chosen yet.
    pub fn none(product_type: TypeId) -> Self {
        Self {
            product_type,
            chosen: Vec::new(),
            completed: None,
        }
    }

    /// Returns whether the user has chosen to have the option, or `None` if it is left open.
    pub fn of(&self, option: OptionId) -> Option<bool> {
        self.chosen
            .iter()
            .find(|&&(atom, _)| atom == option.atom())
            .map(|&(_, has)| has)
    }

    /// Chooses to have or to lack the option, or with `None` leaves it open again. An option that
    /// is picked replaces any other of its group or variable. A completion is discarded.
    pub fn set(&mut self, project: &Project, option: OptionId, choice: Option<bool>) {
        self.chosen.retain(|&(atom, _)| atom != option.atom());
        if choice == Some(true) {
            self.chosen.retain(|&(atom, has)| {
                !(has && are_exclusive(project, option, OptionId::of(atom)))
            });
        }
        if let Some(has) = choice {
            self.chosen.push((option.atom(), has));
        }
        self.completed = None;
    }

    /// Returns the choices whose options still exist, and after a completion also a literal for
    /// every option in the project.
    pub(super) fn literals(&self, project: &Project) -> Vec<Literal> {
        let mut literals = self.chosen.clone();
        literals.retain(|&(atom, _)| project.options.contains(OptionId::of(atom)));
        if let Some(completed) = &self.completed {
            let completed: FxHashSet<_> = completed.iter().collect();
            for id in project.options.ids() {
                literals.push((id.atom(), completed.contains(id)));
            }
        }
        literals
    }

    /// Returns the gate for the vehicles of the type that agree with the choices.
    pub fn gate(&self, project: &Project, circuit: &mut Circuit) -> Gate {
        let inputs = circuit.inputs();
        let mut conditions: Vec<_> = self
            .literals(project)
            .into_iter()
            .map(|(atom, has)| inputs.option(atom).with_value(has))
            .collect();
        conditions.push(inputs.of_type(self.product_type));
        circuit.all(conditions)
    }

    /// Makes a new `[[selection]]` entry, which is a saved narrowing, with a statement for each
    /// choice.
    pub fn as_selection(&self, project: &Project) -> Result<Entry, Problem> {
        if self.chosen.is_empty() {
            return Err(Problem::new(
                "choose some options in the Vehicle view first",
            ));
        }
        let template = edits::template(project, EntryKind::Selection, None, None);
        let notation = project.notation(template.label().file);
        let statements = self.chosen.iter().map(|&(atom, has)| {
            StatementText::Formula(project.print_in(notation, &Formula::literal(atom, has)))
        });
        let statements = Value::Statements(statements.collect());
        template.with(&[(Key::Statements, Some(statements))], project)
    }
}

/// Returns whether the options are values of one variable, or members of one group.
fn are_exclusive(project: &Project, a: OptionId, b: OptionId) -> bool {
    let mut groups = project.groups.iter();
    project.written_as(a.into()) == project.written_as(b.into())
        || groups.any(|(_, group)| group.options.contains(&a) && group.options.contains(&b))
}
