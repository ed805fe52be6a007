//! Reasoning about single formulas: what one implies, and how to say it briefly.
//!
//! To shorten a formula, two candidates compete. One keeps the author's shape and only drops what
//! makes no difference. The other is built anew from the meaning, and wins only by being shorter.

pub mod cheapest;
mod prune;
mod rebuild;

pub use cheapest::Vehicle;

use super::encoder::BomEncoder;
use super::rules::valid_vehicles::ValidVehicles;
use super::rules::validity_rule::inputs_of_type;
use super::settings::Settings;
use crate::formula::{Atom, Formula};
use crate::model::{EntryId, ListId, Project, TypeId};
use crate::sat::{Circuit, EngineKind, Gate, Inputs, PhasePolicy, SolveResult, Solver, Stop};

/// Questions to the solver for one step of shortening. It is a count rather than a time, so that
/// the result is the same on every machine. Running out costs brevity, never correctness.
const EFFORT: usize = 4000;
/// A formula this many times longer than the rebuilt one is not worth pruning.
const HOPELESS: usize = 8;

/// An option, and whether a vehicle has it.
pub type Literal = (Atom, bool);

pub struct Reasoner<'a> {
    pub encoder: BomEncoder<'a>,
    /// The vehicles that matter, among those that the solver allows.
    pub care: Gate,
    /// The part of `care` that stands for the parts list that was entered.
    has_assembly: Gate,
    /// Less than the default, where an answer is wanted at once.
    pub max_questions: usize,
    solver: Solver,
    /// Whether the solver knows of anything but the questions.
    has_rules: bool,
    stop: &'a Stop,
    effort: usize,
}

impl<'a> Reasoner<'a> {
    /// Makes a reasoner that considers all valid vehicles, of any type.
    pub fn with_rules(vehicles: &'a ValidVehicles, stop: &'a Stop) -> Self {
        Self::new(
            vehicles.encoder(),
            vehicles.rule_base.space.solver(PhasePolicy::Plain),
            stop,
        )
    }

    /// Makes a reasoner that considers the valid vehicles of one type that the narrowing leaves.
    pub fn for_type(vehicles: &'a ValidVehicles, id: TypeId, stop: &'a Stop) -> Self {
        let mut reasoner = Self::with_rules(vehicles, stop);
        let of_type = reasoner.circuit().inputs().of_type(id);
        let narrowing = vehicles.narrowing_gate(reasoner.circuit());
        reasoner.care = reasoner.circuit().all([of_type, narrowing]);
        reasoner
    }

    /// Makes a reasoner that knows the options which one type settles by itself, and no rule. It uses
    /// batsat whatever the settings say, since only batsat tells which assumptions a proof used.
    pub fn for_type_without_rules(vehicles: &'a ValidVehicles, id: TypeId, stop: &'a Stop) -> Self {
        let settings = Settings {
            engine: EngineKind::Batsat,
            ..vehicles.settings
        };
        Self::without_rules(
            &vehicles.project,
            settings,
            inputs_of_type(&vehicles.project, id),
            stop,
        )
    }

    /// Every combination of the inputs matters, valid or not.
    pub fn without_rules(
        project: &'a Project,
        settings: Settings,
        inputs: Inputs,
        stop: &'a Stop,
    ) -> Self {
        let mut circuit = Circuit::new(inputs);
        let care = super::rules::validity_rule::one_value_each(project, &mut circuit);
        Self {
            care,
            has_rules: false,
            ..Self::new(
                BomEncoder::new(project, settings.date, circuit),
                Solver::new(settings.engine),
                stop,
            )
        }
    }

    fn new(encoder: BomEncoder<'a>, solver: Solver, stop: &'a Stop) -> Self {
        Self {
            encoder,
            care: Gate::TRUE,
            has_assembly: Gate::TRUE,
            max_questions: EFFORT,
            solver,
            has_rules: true,
            stop,
            effort: 0,
        }
    }

    pub fn circuit(&mut self) -> &mut Circuit {
        &mut self.encoder.circuit
    }

    /// Keeps the solver small. It changes no answer.
    pub fn forget_questions(&mut self) {
        self.solver.forget_gates();
    }

    pub fn literal(&self, (atom, has): Literal) -> Gate {
        self.encoder.circuit.inputs().option(atom).with_value(has)
    }

    pub fn all_of(&mut self, literals: &[Literal]) -> Gate {
        let gates: Vec<_> = literals
            .iter()
            .map(|&literal| self.literal(literal))
            .collect();
        self.circuit().all(gates)
    }

    /// From now on, only the vehicles that have the list's assembly matter. Formulas that are made for
    /// its entries then need not say so.
    pub fn enter(&mut self, list: Option<ListId>) {
        if let Some(list) = list {
            self.has_assembly = self.encoder.has_assembly(list);
            self.care = self.encoder.circuit.all([self.care, self.has_assembly]);
        }
    }

    /// [`Self::describe`] for only the vehicles that have the list's assembly.
    pub fn describe_within(
        &mut self,
        list: Option<ListId>,
        gate: Gate,
    ) -> SolveResult<Option<Formula>> {
        let before = (self.care, self.has_assembly);
        self.enter(list);
        let formula = self.describe(gate);
        (self.care, self.has_assembly) = before;
        formula
    }

    /// Runs `work` with only those vehicles mattering that also meet the gate.
    pub fn given<T>(&mut self, gate: Gate, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.care;
        self.care = self.circuit().all([before, gate]);
        let result = work(self);
        self.care = before;
        result
    }

    /// Whether a vehicle that matters meets all the gates.
    pub fn possible(&mut self, gates: &[Gate]) -> SolveResult<bool> {
        self.effort = self.effort.saturating_sub(1);
        self.solver.possible(
            &self.encoder.circuit,
            &[gates, &[self.care]].concat(),
            self.stop,
        )
    }

    /// After a "yes": whether the vehicle that was found has the option.
    pub fn has(&self, atom: Atom) -> bool {
        self.solver.has(&self.encoder.circuit, atom)
    }

    /// After a "yes": those of the materials or steps that the vehicle that was found selects.
    pub fn selected_among<Id: Copy + Into<EntryId>>(
        &mut self,
        ids: &[Id],
        product_type: Option<TypeId>,
    ) -> Vec<Id> {
        let (project, date) = (self.encoder.project, self.encoder.date);
        let mut selected = ids.to_vec();
        selected
            .retain(|&id| project.applies(id.into(), date, product_type, &|atom| self.has(atom)));
        selected.retain(|&id| {
            project.list_of(id).is_none_or(|list| {
                let has_assembly = self.encoder.has_assembly(list);
                self.solver
                    .values(&self.encoder.circuit)
                    .holds(has_assembly)
            })
        });
        selected
    }

    /// After a "yes": that vehicle.
    pub fn vehicle(&self) -> Vehicle {
        let (project, circuit) = (self.encoder.project, &self.encoder.circuit);
        let product_type = project
            .product_types()
            .iter()
            .copied()
            .find(|&id| self.solver.is_of_type(circuit, id));
        let options = project
            .options
            .ids()
            .iter()
            .copied()
            .filter(|id| self.has(id.atom()));
        Vehicle {
            product_type: product_type.unwrap_or(project.product_types()[0]),
            options: options.collect(),
        }
    }

    /// After a "yes": that vehicle, as far as these options go. What it has comes first, since
    /// "has the V8" says in one word what takes many "lacks" to say.
    pub fn found(&self, atoms: &[Atom]) -> Vec<Literal> {
        let mut literals: Vec<_> = atoms.iter().map(|&atom| (atom, self.has(atom))).collect();
        literals.sort_by_key(|&(_, has)| !has);
        literals
    }

    /// As few of the items as it takes to rule `gate` out, preferring earlier ones.
    /// `None` if all together do not.
    pub fn fewest<T>(
        &mut self,
        gate: Gate,
        mut items: Vec<(T, Gate)>,
    ) -> SolveResult<Option<Vec<(T, Gate)>>> {
        let mut left_out = None;
        // The last `settled` items are known to be needed.
        let mut settled = 0;
        loop {
            let tried = items
                .iter()
                .enumerate()
                .filter(|&(index, _)| Some(index) != left_out);
            let question: Vec<_> = std::iter::once(gate)
                .chain(tried.map(|(_, item)| item.1))
                .collect();
            match (self.possible(&question)?, left_out) {
                (true, None) => return Ok(None),
                (true, Some(_)) => settled += 1,
                (false, _) => {
                    if let Some(index) = left_out {
                        items.remove(index);
                    }
                    let mut needed = (1..).map(|place| self.solver.needed(place));
                    items.retain(|_| needed.next() == Some(true));
                }
            }
            left_out = items.len().checked_sub(settled + 1);
            if left_out.is_none() {
                return Ok(Some(items));
            }
        }
    }

    /// [`Self::fewest`] for literals.
    pub fn ruling_out(
        &mut self,
        gate: Gate,
        literals: &[Literal],
    ) -> SolveResult<Option<Vec<Literal>>> {
        let items = literals
            .iter()
            .map(|&literal| (literal, self.literal(literal)))
            .collect();
        Ok(self
            .fewest(gate, items)?
            .map(|items| items.into_iter().map(|(literal, _)| literal).collect()))
    }

    /// What all vehicles that meet the gate have or lack, of these options. `None` if there are none.
    pub fn implied(&mut self, gate: Gate, atoms: &[Atom]) -> SolveResult<Option<Vec<Literal>>> {
        if !self.possible(&[gate])? {
            return Ok(None);
        }
        let mut candidates: Vec<_> = atoms.iter().map(|&atom| (atom, self.has(atom))).collect();
        if !self.has_rules {
            // The solver would free them one by one, and a rule can name hundreds.
            let both = self.encoder.circuit.all([gate, self.care]);
            let mut is_free = self
                .solver
                .holds_if_flipped(&self.encoder.circuit, both, atoms)
                .into_iter();
            candidates.retain(|_| is_free.next() == Some(false));
        }
        loop {
            let all = self.all_of(&candidates);
            if !self.possible(&[gate, !all])? {
                return Ok(Some(candidates));
            }
            candidates.retain(|&(atom, value)| self.has(atom) == value);
        }
    }

    /// A short formula that agrees with this one on every vehicle that matters.
    pub fn shorten(&mut self, formula: &Formula) -> SolveResult<Formula> {
        let formula = formula.assign(&|atom| self.encoder.circuit.inputs().fixed_option(atom));
        let target = self.circuit().formula(&formula);
        let rebuilt = self.express(target, &formula.atoms())?;
        let factored = formula.factored();
        let kept = match &rebuilt {
            Some(constant @ Formula::Const(_)) => constant.clone(),
            Some(rebuilt) if factored.size() > HOPELESS * rebuilt.size().max(10) => factored,
            _ => self.prune(factored, target)?,
        };
        Ok(rebuilt
            .filter(|rebuilt| rebuilt.size() < kept.size())
            .unwrap_or(kept))
    }

    /// A short formula for the gate. `None` if it is too much work, or if the gate turns on the
    /// type and no options tell the types apart.
    pub fn describe(&mut self, gate: Gate) -> SolveResult<Option<Formula>> {
        let mut atoms = self
            .encoder
            .circuit
            .options_outside(&[gate], self.has_assembly);
        let tdos = self
            .encoder
            .project
            .tdos()
            .into_iter()
            .map(|tdo| tdo.atom());
        atoms.extend(tdos.filter(|tdo| !atoms.contains(tdo)).collect::<Vec<_>>());
        self.express(gate, &atoms)
    }

    fn express(&mut self, gate: Gate, atoms: &[Atom]) -> SolveResult<Option<Formula>> {
        for value in [true, false] {
            if !self.possible(&[gate.with_value(!value)])? {
                return Ok(Some(Formula::Const(value)));
            }
        }
        self.effort = self.max_questions;
        self.rebuild(gate, atoms)?
            .map(|rebuilt| self.prune(rebuilt, gate))
            .transpose()
    }
}
