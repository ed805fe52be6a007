//! Says what the rewriting of an entry's formula means: whether more or fewer vehicles meet it,
//! with an example of each. The comparison of two versions calls it for each formula that differs.

use crate::check::{Analysis, Control, Literal, Reasoner, ValidVehicles, Vehicle};
use crate::formula::Formula;
use crate::model::EntryId;
use crate::sat::{Inputs, SolveResult};

/// How an entry's new formula relates to its old one, on valid vehicles.
#[derive(Clone, Debug)]
pub struct Rewrite {
    /// This is a vehicle of the new version that meets only the new formula.
    pub gained: Option<Sample>,
    /// This is a vehicle of the old version that meets only the old formula.
    pub lost: Option<Sample>,
    /// This is true if the two formulas agree whatever the rules are.
    pub agrees_without_rules: bool,
}

/// How the vehicles that meet the new formula compare with those that met the old one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equivalent,
    Wider,
    Narrower,
    /// Some vehicles are gained, and others are lost.
    Different,
}

/// A vehicle that meets one of two formulas and not the other.
#[derive(Clone, Debug)]
pub struct Sample {
    pub vehicle: Vehicle,
    /// These few of its options are enough to make the formulas differ.
    pub deciding_options: Vec<Literal>,
}

impl Rewrite {
    pub fn relation(&self) -> Relation {
        match (&self.gained, &self.lost) {
            (None, None) => Relation::Equivalent,
            (Some(_), None) => Relation::Wider,
            (None, Some(_)) => Relation::Narrower,
            (Some(_), Some(_)) => Relation::Different,
        }
    }
}

impl Relation {
    /// Returns the word for it in reports and in the JSON output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Equivalent => "equivalent",
            Self::Wider => "wider",
            Self::Narrower => "narrower",
            Self::Different => "different",
        }
    }
}

/// Compares formulas between two versions. It keeps a solver for each, to use for many entries.
pub(super) struct FormulaComparer<'a> {
    old: &'a Analysis,
    new: &'a Analysis,
    old_reasoner: Reasoner<'a>,
    new_reasoner: Reasoner<'a>,
    control: &'a Control,
}

impl<'a> FormulaComparer<'a> {
    pub fn new(old: &'a Analysis, new: &'a Analysis, control: &'a Control) -> Self {
        Self {
            old,
            new,
            old_reasoner: Reasoner::with_rules(&old.vehicles, &control.stop),
            new_reasoner: Reasoner::with_rules(&new.vehicles, &control.stop),
            control,
        }
    }

    /// Compares the entry's two formulas. Returns `None` unless it has one in both versions.
    pub fn compare(&mut self, id: EntryId) -> SolveResult<Option<Rewrite>> {
        let project = self.new.project();
        let (Some(before), Some(now)) = (self.old.project().formula_of(id), project.formula_of(id))
        else {
            return Ok(None);
        };
        let inputs = Inputs::of(project);
        let mut without_rules =
            Reasoner::without_rules(project, self.new.settings(), inputs, &self.control.stop);
        let circuit = without_rules.circuit();
        let meets_before = circuit.formula(before);
        let meets_now = circuit.formula(now);
        let differ = circuit.differ(meets_before, meets_now);
        Ok(Some(Rewrite {
            gained: find_sample(&self.new.vehicles, &mut self.new_reasoner, id, now, before)?,
            lost: find_sample(&self.old.vehicles, &mut self.old_reasoner, id, before, now)?,
            agrees_without_rules: !without_rules.possible(&[differ])?,
        }))
    }
}

/// Finds a valid vehicle, of a type that the entry covers, that meets `met` but not `unmet`. The
/// formula `unmet` is from the other version, and may name options that this one lacks.
fn find_sample(
    vehicles: &ValidVehicles,
    reasoner: &mut Reasoner,
    id: EntryId,
    met: &Formula,
    unmet: &Formula,
) -> SolveResult<Option<Sample>> {
    let project = &vehicles.project;
    let unmet = project.without_removed_options(unmet);
    reasoner.forget_questions();
    let differs = reasoner
        .circuit()
        .formula(&Formula::all([met.clone(), !unmet]));
    let entry = project.entry(id);
    let covered_types = project
        .types_in_order(vehicles.live_types())
        .filter(|&product_type| entry.scope().is_none_or(|scope| scope.covers(product_type)));
    let is_covered = reasoner.circuit().of_types(&covered_types.collect());
    if !reasoner.possible(&[differs, is_covered])? {
        return Ok(None);
    }
    let vehicle = reasoner.vehicle();
    let literals = reasoner.found_literals(&reasoner.encoder.circuit.options_in(&[differs]));
    let fewer_literals = reasoner.ruling_out(!differs, &literals)?;
    Ok(Some(Sample {
        vehicle,
        deciding_options: fewer_literals.unwrap_or(literals),
    }))
}
