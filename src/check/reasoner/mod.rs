//! Reasons about single formulas and gates: what one implies, what rules it out, and how to say it
//! briefly. Explanations, repairs, proposals and most queries are built on the [`Reasoner`] here.
//!
//! A reasoner owns one vehicle finder and one circuit. All its answers are about its *care set*: the
//! vehicles that the finder allows and that meet the gate [`Reasoner::care`]. A formula that it
//! returns may say anything about other vehicles, which is what lets it be short.
//!
//! Start with [`Reasoner::possible`], through which every question goes. To shorten a formula, two
//! candidates compete: `prune` keeps the author's shape and only drops what makes no difference,
//! and `rebuild` starts anew from the meaning, and wins only by being shorter. `cheapest` finds the
//! vehicle with the least cost.

mod cheapest;
mod prune;
mod rebuild;
mod vehicle;

pub use cheapest::{CostBounds, PricedVehicle, cheapest_vehicle};
pub use vehicle::Vehicle;

use self::prune::prune;
use self::rebuild::rebuild;
use super::encoder::BomEncoder;
use super::rules::valid_vehicles::ValidVehicles;
use super::rules::validity_rule::{inputs_of_type, one_value_each};
use super::settings::Settings;
use crate::formula::{Atom, Formula};
use crate::model::{EntryId, ListId, Project, TypeId, in_family_terms};
use crate::sat::{Circuit, EngineKind, Gate, Inputs, SolveResult, Stop, VehicleFinder};

/// The default for [`Reasoner::max_questions`].
const DEFAULT_MAX_QUESTIONS: usize = 4000;
/// A formula that is more than this many times as long as the rebuilt one is not worth pruning.
const MAX_SIZE_RATIO_TO_PRUNE: usize = 8;

/// An option, and whether a vehicle has it.
pub type Literal = (Atom, bool);

/// A finder and a circuit, for a series of questions about one set of vehicles.
pub struct Reasoner<'a> {
    pub encoder: BomEncoder<'a>,
    /// This gate is added to every question, so only vehicles that meet it are considered.
    pub care: Gate,
    /// This is the part of `care` that [`Self::enter_list`] has added for a parts list.
    has_assembly: Gate,
    /// The most questions for one rebuilding or pruning of a formula. Callers lower it where an
    /// answer is wanted at once. It is a count rather than a time, so that the result is the same
    /// on every machine. Running out costs brevity, never correctness.
    pub max_questions: usize,
    /// This many questions remain for the rebuilding or pruning that is under way.
    questions_left: usize,
    finder: VehicleFinder,
    /// This is false if the finder knows no validity rule.
    has_rules: bool,
    stop: &'a Stop,
}

impl<'a> Reasoner<'a> {
    /// Makes a reasoner that considers all valid vehicles, of any type.
    pub fn with_rules(vehicles: &'a ValidVehicles, stop: &'a Stop) -> Self {
        Self::new(
            vehicles.encoder(),
            VehicleFinder::within(&vehicles.rule_base.space, vehicles.live_types()),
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

    /// Makes a reasoner that knows the options which one type settles by itself, and no rule. It
    /// uses batsat whatever the settings say, since only batsat tells which assumptions a proof
    /// used.
    pub fn for_type_without_rules(vehicles: &'a ValidVehicles, id: TypeId, stop: &'a Stop) -> Self {
        let settings = Settings {
            engine: EngineKind::Batsat,
            ..vehicles.settings
        };
        let inputs = inputs_of_type(&vehicles.project, id);
        Self::without_rules(&vehicles.project, settings, inputs, stop)
    }

    /// Makes a reasoner that considers every combination of the inputs, valid or not, as long as
    /// each variable has one value.
    pub fn without_rules(
        project: &'a Project,
        settings: Settings,
        inputs: Inputs,
        stop: &'a Stop,
    ) -> Self {
        let finder = VehicleFinder::without_rules(&inputs, settings.engine);
        let mut circuit = Circuit::new(inputs);
        let care = one_value_each(project, &mut circuit);
        let encoder = BomEncoder::new(project, settings.date, circuit);
        Self {
            care,
            has_rules: false,
            ..Self::new(encoder, finder, stop)
        }
    }

    fn new(encoder: BomEncoder<'a>, finder: VehicleFinder, stop: &'a Stop) -> Self {
        Self {
            encoder,
            care: Gate::TRUE,
            has_assembly: Gate::TRUE,
            max_questions: DEFAULT_MAX_QUESTIONS,
            questions_left: 0,
            finder,
            has_rules: true,
            stop,
        }
    }

    pub fn circuit(&mut self) -> &mut Circuit {
        &mut self.encoder.circuit
    }

    /// Switches off the clauses of earlier questions, to keep the solver fast. It changes no
    /// answer.
    pub fn forget_questions(&mut self) {
        self.finder.forget_questions();
    }

    /// Returns the gate that holds for the vehicles with this literal.
    pub fn literal(&self, (atom, has): Literal) -> Gate {
        self.encoder.circuit.inputs().option(atom).with_value(has)
    }

    /// Returns the gate that holds for the vehicles with all these literals.
    pub fn all_of(&mut self, literals: &[Literal]) -> Gate {
        let gates: Vec<_> = literals
            .iter()
            .map(|&literal| self.literal(literal))
            .collect();
        self.circuit().all(gates)
    }

    /// Restricts the care set to the vehicles that have the parts list's assembly, if a list is
    /// given. Formulas that are made for the list's entries then need not repeat that condition.
    pub fn enter_list(&mut self, list: Option<ListId>) {
        if let Some(list) = list {
            self.has_assembly = self.encoder.has_assembly(list);
            self.care = self.encoder.circuit.all([self.care, self.has_assembly]);
        }
    }

    /// Runs `work` with the care set restricted to the vehicles that also meet the gate.
    pub fn given<T>(&mut self, gate: Gate, work: impl FnOnce(&mut Self) -> T) -> T {
        let care_before = self.care;
        self.care = self.circuit().all([care_before, gate]);
        let result = work(self);
        self.care = care_before;
        result
    }

    /// Returns whether some vehicle in the care set meets all the gates. If so, that is the *found
    /// vehicle* until the next question, and the methods below read it.
    pub fn possible(&mut self, gates: &[Gate]) -> SolveResult<bool> {
        self.questions_left = self.questions_left.saturating_sub(1);
        self.finder
            .possible(&self.encoder.circuit, self.care, gates, self.stop)
    }

    /// Returns whether the found vehicle has the option.
    pub fn has(&self, atom: Atom) -> bool {
        self.finder.has(&self.encoder.circuit, atom)
    }

    /// Returns those of the materials or steps that the found vehicle selects.
    pub fn selected_among<Id: Copy + Into<EntryId>>(
        &mut self,
        ids: &[Id],
        product_type: Option<TypeId>,
    ) -> Vec<Id> {
        let project = self.encoder.project;
        let date = self.encoder.date;
        let mut selected = ids.to_vec();
        selected
            .retain(|&id| project.applies(id.into(), date, product_type, &|atom| self.has(atom)));
        selected.retain(|&id| {
            project.list_of(id).is_none_or(|list| {
                let has_assembly = self.encoder.has_assembly(list);
                self.finder.evaluator(&self.encoder.circuit)(has_assembly)
            })
        });
        selected
    }

    /// Returns the found vehicle.
    pub fn vehicle(&self) -> Vehicle {
        let project = self.encoder.project;
        let types = project.product_types();
        let product_type = types
            .iter()
            .find(|&&id| self.finder.is_of_type(&self.encoder.circuit, id));
        let options = project.options.ids().iter().copied();
        Vehicle {
            product_type: *product_type.unwrap_or(&types[0]),
            options: options.filter(|id| self.has(id.atom())).collect(),
        }
    }

    /// Returns the found vehicle's literals for these options. What it has comes first, since
    /// "has the V8" says in one word what takes many "lacks" to say.
    pub fn found_literals(&self, atoms: &[Atom]) -> Vec<Literal> {
        let mut literals: Vec<_> = atoms.iter().map(|&atom| (atom, self.has(atom))).collect();
        literals.sort_by_key(|&(_, has)| !has);
        literals
    }

    /// Keeps the items that the proof of the last "no" has used. They must stand for the gates of
    /// that question, in order, from the index `first_gate` on.
    fn retain_needed<T>(&self, items: &mut Vec<T>, first_gate: usize) {
        let mut index = first_gate;
        items.retain(|_| {
            let is_needed = self.finder.needed(index);
            index += 1;
            is_needed
        });
    }

    /// Like [`Self::fewest`], but with one question only, so some of the items may be needless.
    pub fn sufficient<T>(
        &mut self,
        gate: Gate,
        mut items: Vec<(T, Gate)>,
    ) -> SolveResult<Option<Vec<T>>> {
        let question: Vec<_> = [gate]
            .into_iter()
            .chain(items.iter().map(|&(_, gate)| gate))
            .collect();
        if self.possible(&question)? {
            return Ok(None);
        }
        self.retain_needed(&mut items, 1);
        Ok(Some(items.into_iter().map(|(item, _)| item).collect()))
    }

    /// Finds items whose gates together rule `gate` out, and of which none can be spared. Earlier
    /// items are preferred. Returns `None` if even all of them together do not rule it out.
    ///
    /// It leaves out one item at a time, from the last to the first. If `gate` becomes possible,
    /// that item is needed. If not, it goes, and so do all others that the proof did not use.
    pub fn fewest<T>(
        &mut self,
        gate: Gate,
        mut items: Vec<(T, Gate)>,
    ) -> SolveResult<Option<Vec<(T, Gate)>>> {
        // The first question leaves nothing out.
        let mut left_out = None;
        // This many items at the end are known to be needed.
        let mut known_needed = 0;
        loop {
            let mut question = Vec::with_capacity(items.len() + 1);
            question.push(gate);
            for (index, &(_, item_gate)) in items.iter().enumerate() {
                if Some(index) != left_out {
                    question.push(item_gate);
                }
            }
            if self.possible(&question)? {
                if left_out.is_none() {
                    return Ok(None);
                }
                known_needed += 1;
            } else {
                if let Some(index) = left_out {
                    items.remove(index);
                }
                self.retain_needed(&mut items, 1);
            }
            left_out = items.len().checked_sub(known_needed + 1);
            if left_out.is_none() {
                return Ok(Some(items));
            }
        }
    }

    /// Finds literals that together rule `gate` out, as [`Self::fewest`] does for any items.
    pub fn ruling_out(
        &mut self,
        gate: Gate,
        literals: &[Literal],
    ) -> SolveResult<Option<Vec<Literal>>> {
        let items = literals
            .iter()
            .map(|&literal| (literal, self.literal(literal)))
            .collect();
        let needed = self.fewest(gate, items)?;
        Ok(needed.map(|items| items.into_iter().map(|(literal, _)| literal).collect()))
    }

    /// Returns the literals, over these options, on which all vehicles that meet the gate agree.
    /// Returns `None` if no vehicle meets it.
    ///
    /// The literals of one such vehicle are the candidates. Each further vehicle that differs from
    /// them strikes out at least one.
    pub fn implied(&mut self, gate: Gate, atoms: &[Atom]) -> SolveResult<Option<Vec<Literal>>> {
        if !self.possible(&[gate])? {
            return Ok(None);
        }
        let mut candidates: Vec<_> = atoms.iter().map(|&atom| (atom, self.has(atom))).collect();
        if !self.has_rules {
            // Without rules, plain evaluation shows which options can be flipped. The solver would
            // strike them out one by one, and a rule can name hundreds.
            let circuit = &mut self.encoder.circuit;
            let both = circuit.all([gate, self.care]);
            let mut can_flip = self
                .finder
                .holds_if_flipped(circuit, both, atoms)
                .into_iter();
            candidates.retain(|_| can_flip.next() == Some(false));
        }
        loop {
            let all_candidates = self.all_of(&candidates);
            if !self.possible(&[gate, !all_candidates])? {
                return Ok(Some(candidates));
            }
            candidates.retain(|&(atom, value)| self.has(atom) == value);
        }
    }

    /// Returns a short formula that agrees with this one on the care set.
    pub fn shorten(&mut self, formula: &Formula) -> SolveResult<Formula> {
        let formula = formula.assign(&|atom| self.encoder.circuit.inputs().fixed_option(atom));
        let target = self.circuit().formula(&formula);
        let rebuilt = self.describe_over(target, &formula.atoms())?;
        let factored = formula.factored();
        let is_far_longer =
            |rebuilt: &Formula| factored.size() > MAX_SIZE_RATIO_TO_PRUNE * rebuilt.size().max(10);
        let in_authors_shape = match &rebuilt {
            Some(Formula::Const(value)) => return Ok(Formula::Const(*value)),
            Some(rebuilt) if is_far_longer(rebuilt) => factored,
            _ => prune(self, factored)?,
        };
        Ok(match rebuilt {
            Some(rebuilt) if rebuilt.size() < in_authors_shape.size() => rebuilt,
            _ => in_authors_shape,
        })
    }

    /// Returns a short formula that agrees with the gate on the care set. Returns `None` if that is
    /// too much work, or if the gate depends on the type and no options tell the types apart.
    pub fn describe(&mut self, gate: Gate) -> SolveResult<Option<Formula>> {
        let circuit = &self.encoder.circuit;
        let mut atoms = circuit.options_outside(&[gate], self.has_assembly);
        // A formula cannot name a type, so the type-determining options must stand in for it.
        for tdo in self.encoder.project.tdos() {
            if !atoms.contains(&tdo.atom()) {
                atoms.push(tdo.atom());
            }
        }
        self.describe_over(gate, &atoms)
    }

    /// Does what [`Self::describe`] does, for only the vehicles that have the list's assembly.
    pub fn describe_within(
        &mut self,
        list: Option<ListId>,
        gate: Gate,
    ) -> SolveResult<Option<Formula>> {
        let care_before = self.care;
        let has_assembly_before = self.has_assembly;
        self.enter_list(list);
        let formula = self.describe(gate);
        self.care = care_before;
        self.has_assembly = has_assembly_before;
        formula
    }

    /// Does what [`Self::describe`] does, with a formula over these options and their families.
    fn describe_over(&mut self, gate: Gate, atoms: &[Atom]) -> SolveResult<Option<Formula>> {
        for value in [true, false] {
            if !self.possible(&[gate.with_value(!value)])? {
                return Ok(Some(Formula::Const(value)));
            }
        }
        self.questions_left = self.max_questions;
        let Some(rebuilt) = rebuild(self, gate, atoms)? else {
            return Ok(None);
        };
        let pruned = prune(self, rebuilt)?;
        if !self.has_rules {
            return Ok(Some(pruned));
        }
        Ok(Some(in_family_terms(
            &self.encoder.project.families(),
            &pruned,
        )))
    }
}
