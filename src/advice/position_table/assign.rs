//! Writes the constraints by which the rows of a grid get the parts that the expert has chosen.
//!
//! A material whose vehicles stay the same is not touched. Any other keeps its formula, with a
//! condition added for the rows that it loses and an alternative for those that it gains. Those two
//! rely on the rules in order to be short. The whole is then shortened by the families alone, so that
//! nothing is dropped from the expert's formula because some rule happens to imply it today.

use super::grid::{Grid, RowChoice};
use crate::advice::repair::add_to;
use crate::check::{Analysis, BomEncoder, Control, Reasoner, has, in_force};
use crate::formula::{Bound, Formula};
use crate::model::{Draft, Edit, EditAction, EntryId, Key, MaterialId, Problem, in_family_terms};
use crate::sat::{Gate, Inputs, SolveResult, Undecided};

/// Returns the edit that carries out the choices of all rows, or says why there is none.
pub fn edit_for_choices(
    analysis: &Analysis,
    grid: &Grid,
    control: &Control,
) -> SolveResult<Result<Edit, Problem>> {
    let project = analysis.project();
    let mut reasoner = Reasoner::with_rules(&analysis.vehicles, &control.stop);
    reasoner.enter_list(project.list_of(grid.position));
    let writer = Writer {
        analysis,
        grid,
        control,
        reasoner,
        draft: Draft::new(project),
    };
    match writer.write() {
        Ok(edit) => Ok(Ok(edit)),
        Err(Failure::Refused(problem)) => Ok(Err(problem)),
        Err(Failure::Undecided(why)) => Err(why),
    }
}

enum Failure {
    Refused(Problem),
    Undecided(Undecided),
}

impl From<Problem> for Failure {
    fn from(problem: Problem) -> Self {
        Self::Refused(problem)
    }
}

impl From<Undecided> for Failure {
    fn from(why: Undecided) -> Self {
        Self::Undecided(why)
    }
}

struct Writer<'a> {
    analysis: &'a Analysis,
    grid: &'a Grid,
    control: &'a Control,
    /// It considers all types, since a formula holds in those too that the grid does not show.
    reasoner: Reasoner<'a>,
    draft: Draft,
}

impl Writer<'_> {
    fn write(mut self) -> Result<Edit, Failure> {
        let (project, position) = (self.analysis.project(), self.grid.position);
        for &id in project.materials_of(position) {
            self.rewrite_material(id)?;
        }
        let mut added = Vec::new();
        for choice in self.grid.rows.iter().filter_map(|row| row.choice.as_ref()) {
            if let RowChoice::NewPart(part) = choice
                && !added.contains(&part)
            {
                added.push(part);
                self.add_part(part)?;
            }
        }
        let need_nothing = self.rows_with(|choice| *choice == RowChoice::Nothing);
        if let Some(needed) = self.reasoner.encoder.complete_when(position)
            && self.reasoner.possible(&[needed, need_nothing])?
        {
            let condition = self.describe(needed, !need_nothing)?;
            let narrower = Formula::all([self.formula(position.into()), condition]);
            self.set_shortened(position.into(), &narrower)?;
        }
        self.confirm()?;
        let action = EditAction::FilledTable {
            position: project.code(position).into(),
        };
        Ok(self.draft.finish(action, position))
    }

    /// Proves that each vehicle now gets what its row says. That can fail at a virtual node, whose
    /// materials may stand in parts lists that not all vehicles have.
    fn confirm(&mut self) -> Result<(), Failure> {
        let (before, after) = (self.analysis.project(), self.draft.project().clone());
        let materials = after.materials_of(self.grid.position);
        let circuit = self.reasoner.circuit().clone();
        let mut encoder = BomEncoder::new(&after, self.analysis.settings().date, circuit);
        let selected: Vec<_> = materials.iter().map(|&id| encoder.selected(id)).collect();
        *self.reasoner.circuit() = encoder.circuit;

        let chosen_rows = self.rows_with(|_| true);
        for (&id, selected) in materials.iter().zip(selected) {
            let is_old = before.contains(id.into());
            let its_rows = self.rows_with(|choice| match choice {
                RowChoice::NewPart(part) => !is_old && after[id].part_number() == Some(part),
                _ => *choice == RowChoice::Material(id),
            });
            let was_selected = if is_old {
                self.reasoner.encoder.selected(id)
            } else {
                Gate::FALSE
            };
            let circuit = self.reasoner.circuit();
            let wanted = circuit.choose(chosen_rows, its_rows, was_selected);
            let is_wrong = circuit.differ(wanted, selected);
            if self.reasoner.possible(&[is_wrong])? {
                let code = after.code(id);
                let message = format!(
                    "no constraint can say that, because of the parts list that `{code}` stands in"
                );
                return Err(Problem::new(message).into());
            }
        }
        Ok(())
    }

    fn add_part(&mut self, part: &str) -> Result<(), Failure> {
        let rows =
            self.rows_with(|choice| matches!(choice, RowChoice::NewPart(own) if own == part));
        let when = self.describe(Gate::TRUE, rows)?;
        let id = add_to(&mut self.draft, self.grid.position, &when, false)?;
        Ok(self.draft.set(id, &[(Key::Part, Some(part.into()))])?)
    }

    fn rewrite_material(&mut self, id: MaterialId) -> Result<(), Failure> {
        let project = self.analysis.project();
        let its_rows = self.rows_with(|choice| *choice == RowChoice::Material(id));
        let other_rows = self.rows_with(|choice| *choice != RowChoice::Material(id));
        let selected = self.reasoner.encoder.selected(id);
        let loses = self.reasoner.possible(&[selected, other_rows])?;
        let gains = self.reasoner.possible(&[!selected, its_rows])?;

        let mut formula = self.formula(id.into());
        if loses {
            formula = Formula::all([formula, self.describe(selected, !other_rows)?]);
        }
        if gains {
            let date = self.analysis.settings().date;
            let in_scope = in_force(&project[id].scope, date, self.reasoner.circuit());
            let list = project.list_of(id);
            let has_list = self.reasoner.encoder.has_assembly_if_any(list);
            let applies = self.reasoner.circuit().all([in_scope, has_list]);
            if self.reasoner.possible(&[its_rows, !applies])? {
                let code = project.code(id);
                let message = format!("`{code}` is not in use for all vehicles of its rows");
                let help = "change its types or dates, or split the row by type";
                return Err(Problem::new(message).help(Some(help.into())).into());
            }
            let already = self.reasoner.circuit().formula(&formula);
            let open = self.reasoner.circuit().all([applies, !already]);
            formula = Formula::any([formula, self.describe(open, its_rows)?]);
        }
        if loses || gains {
            self.set_shortened(id.into(), &formula)?;
        }
        Ok(())
    }

    fn formula(&self, id: EntryId) -> Formula {
        let formula = self.analysis.project().formula_of(id);
        formula.cloned().unwrap_or(Formula::TRUE)
    }

    /// Returns the gate for the vehicles of the rows that have such a choice.
    fn rows_with(&mut self, is_wanted: impl Fn(&RowChoice) -> bool) -> Gate {
        let circuit = self.reasoner.circuit();
        let rows = self.grid.rows.iter();
        let rows = rows.filter(|row| row.choice.as_ref().is_some_and(&is_wanted));
        let gates: Vec<_> = rows.map(|row| self.grid.gate(row, circuit)).collect();
        circuit.any(gates)
    }

    /// Returns a formula that tells the vehicles of the region from the others of `among`.
    fn describe(&mut self, among: Gate, region: Gate) -> Result<Formula, Failure> {
        let formula = self
            .reasoner
            .given(among, |reasoner| reasoner.describe(region))?;
        let message = "no short formula says that; perhaps no option tells these types apart";
        Ok(formula.ok_or_else(|| Problem::new(message))?)
    }

    fn set_shortened(&mut self, id: EntryId, formula: &Formula) -> Result<(), Failure> {
        let project = self.analysis.project();
        let (settings, stop) = (self.analysis.settings(), &self.control.stop);
        let mut reasoner = Reasoner::without_rules(project, settings, Inputs::of(project), stop);
        let atoms = formula.atoms();
        let mut families = project.families();
        families.retain(|family| family.options.iter().any(|id| atoms.contains(&id.atom())));
        let mut conditions = vec![reasoner.care];
        let circuit = reasoner.circuit();
        for family in &families {
            let bound = if family.is_mandatory {
                Bound::Exactly
            } else {
                Bound::AtMost
            };
            let options: Vec<_> = family.options.iter().map(|&id| has(id, circuit)).collect();
            conditions.push(circuit.count(bound, 1, &options));
        }
        reasoner.care = circuit.all(conditions);
        let short = in_family_terms(&families, &reasoner.shorten(formula)?);
        Ok(self.draft.set_formula(id, &short)?)
    }
}
