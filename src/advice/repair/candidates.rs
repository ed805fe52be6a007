//! Collects candidate edits for one finding, and has the steps that the repair strategies share.
//!
//! A "region" is a set of vehicles, given as a gate.

use crate::check::{Analysis, Reasoner};
use crate::formula::Formula;
use crate::model::{
    Draft, Edit, EditAction, EntryId, Key, Loss, Problem, Project, Rewording, Value,
    in_family_terms,
};
use crate::sat::{Gate, Inputs, SolveResult, Stop};

/// The most solver questions for each formula that a candidate needs.
const MAX_QUESTIONS: usize = 600;

/// What sort of change a candidate makes. Among repairs that do equally well, earlier sorts win.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum RepairKind {
    /// Undoes a slip. Corrections come in the order of their likelihood.
    Correct,
    Redate,
    Move,
    AddMaterial,
    Split,
    /// Widens the constraint of another entry than the finding's subject.
    WidenOther,
    Narrow,
    /// Widens the constraint of the finding's subject.
    WidenOwn,
    /// Drops the constraint of the finding's subject.
    DropOwn,
    RelaxRule,
    ChangeStep,
    AddPlaceholder,
    /// Narrows a completeness constraint.
    NarrowNeed,
    EndRule,
    Remove,
}

impl RepairKind {
    /// Returns how many repairs of this sort are offered at most, so that the list stays varied.
    pub(super) fn max_offered(self) -> usize {
        match self {
            Self::Correct | Self::RelaxRule | Self::EndRule => 3,
            Self::Narrow | Self::Redate | Self::Move | Self::WidenOther => 2,
            _ => 1,
        }
    }
}

/// The candidate edits so far, and the reasoners with which their formulas are made.
pub(super) struct Candidates<'a> {
    pub analysis: &'a Analysis,
    pub project: &'a Project,
    /// For new conditions, which need only be right for valid vehicles and so can be short.
    pub with_rules: Reasoner<'a>,
    /// For formulas that hold what the expert wrote, which must keep its meaning under other rules
    /// and on other dates too.
    pub without_rules: Reasoner<'a>,
    pub stop: &'a Stop,
    pub found: Vec<(RepairKind, Edit)>,
}

impl<'a> Candidates<'a> {
    pub fn new(analysis: &'a Analysis, stop: &'a Stop) -> Self {
        let project = analysis.project();
        let mut with_rules = Reasoner::with_rules(&analysis.vehicles, stop);
        with_rules.max_questions = MAX_QUESTIONS;
        let without_rules =
            Reasoner::without_rules(project, analysis.settings(), Inputs::of(project), stop);
        Self {
            analysis,
            project,
            with_rules,
            without_rules,
            stop,
            found: Vec::new(),
        }
    }

    /// Adds the edit that `make` drafts; it returns the entry to put the cursor on. An edit that the
    /// project refuses, or that changes nothing, is dropped.
    pub fn offer(
        &mut self,
        kind: RepairKind,
        action: EditAction,
        make: impl FnOnce(&mut Draft) -> Result<EntryId, Problem>,
    ) {
        let mut draft = Draft::new(self.project);
        if let Ok(subject) = make(&mut draft) {
            let edit = draft.finish(action, subject);
            if !edit.is_empty() {
                self.found.push((kind, edit));
            }
        }
    }

    pub fn offer_removal(&mut self, id: EntryId) -> SolveResult<()> {
        let action = EditAction::Remove {
            entry: self.code(id),
            loss: self.loss_without(id)?,
        };
        self.offer(RepairKind::Remove, action, |draft| {
            draft.remove(id).map(|()| id)
        });
        Ok(())
    }

    /// Says which vehicles have the entry built in, if it is a part and any do.
    fn loss_without(&mut self, id: EntryId) -> SolveResult<Option<Loss>> {
        let EntryId::Material(id) = id else {
            return Ok(None);
        };
        let material = &self.project[id];
        let built_in = self.with_rules.encoder.built_in(id, usize::MAX);
        let (Some(number), true) = (
            material.part_number(),
            self.with_rules.possible(&[built_in])?,
        ) else {
            return Ok(None);
        };
        let vehicles = self.with_rules.describe(built_in)?;
        Ok(Some(Loss {
            part: material.label.name.as_deref().unwrap_or(number).into(),
            vehicles: vehicles.map(|formula| self.project.print(&formula)),
        }))
    }

    /// Offers to set one key of the entry, or with `None` to take it away.
    pub fn offer_key(
        &mut self,
        kind: RepairKind,
        action: EditAction,
        id: EntryId,
        key: Key,
        value: Option<Value>,
    ) {
        self.offer(kind, action, |draft| {
            draft.set(id, &[(key, value)]).map(|()| id)
        });
    }

    /// Offers to give the entry a new formula.
    pub fn offer_formula(
        &mut self,
        kind: RepairKind,
        how: Rewording,
        id: EntryId,
        formula: &Formula,
    ) {
        // A rule may be what makes a family, and so cannot rely on it.
        let formula = &match id {
            EntryId::Rule(_) => formula.clone(),
            _ => in_family_terms(&self.project.families(), formula),
        };
        let action = EditAction::Reword {
            how,
            entry: self.code(id),
            formula: self.project.print(formula),
        };
        self.offer(kind, action, |draft| {
            draft.set_formula(id, formula).map(|()| id)
        });
    }

    /// Returns the id that the user gave the entry.
    pub fn code(&self, id: impl Into<EntryId>) -> String {
        self.project.code(id).to_owned()
    }

    /// Returns the entry's formula, or `true` if it has none.
    pub fn formula(&self, id: impl Into<EntryId>) -> Formula {
        self.project
            .formula_of(id.into())
            .cloned()
            .unwrap_or(Formula::TRUE)
    }

    /// Returns the entry's formula, widened to the vehicles of the region and to no other valid ones.
    /// It is `None` if no short formula says that.
    pub fn widened(
        &mut self,
        id: impl Into<EntryId>,
        region: Gate,
    ) -> SolveResult<Option<Formula>> {
        let old = self.formula(id);
        let already = self.with_rules.circuit().formula(&old);
        let Some(more) = self
            .with_rules
            .given(!already, |reasoner| reasoner.describe(region))?
        else {
            return Ok(None);
        };
        self.without_rules
            .shorten(&Formula::any([old, more]))
            .map(Some)
    }

    /// Returns the entry's formula, narrowed so that of its `users` only those in the region are left.
    /// It is `None` if that leaves no vehicle, or if no short formula says it.
    pub fn narrowed(
        &mut self,
        id: impl Into<EntryId>,
        users: Gate,
        region: Gate,
    ) -> SolveResult<Option<Formula>> {
        let old = self.formula(id);
        match self
            .with_rules
            .given(users, |reasoner| reasoner.describe(region))?
        {
            None | Some(Formula::Const(false)) => Ok(None),
            Some(condition) => self
                .without_rules
                .shorten(&Formula::all([old, condition]))
                .map(Some),
        }
    }
}
