//! Tries the small changes of each suspect's formula, and keeps the cheapest that mend the finding
//! and cause no error.
//!
//! There are tens of thousands of changes, so the known vehicles sift them first, 64 at a time. They
//! can only show that a change is bad, and the likeliest that they let through are proved.

use super::cofactors::{Cofactors, cofactors};
use super::concerns::Concern;
use super::criteria::Criteria;
use super::likelihood::{Cost, Likelihood};
use super::mutations::{Parent, Slip, rearrangements, slip_of_adding, slip_of_replacing};
use super::shortlist::{Correction, Shortlist};
use super::suspects::{Neighbours, distinct};
use crate::advice::repair::candidates::Candidates;
use crate::check::{Analysis, BomEncoder, Finding, ValidVehicles, in_force};
use crate::formula::{Atom, Formula, Junction};
use crate::model::{EntryId, MaterialId, PositionId, TypeSet};
use crate::sat::{Gate, ProverSession, SolveResult};

/// The most changes of one formula that are put to the proof. Almost any change that relaxes a rule
/// gets past the known vehicles, and its proof is slow, so a rule gets fewer.
const MAX_PROVED_CHANGES: usize = 60;
const MAX_PROVED_CHANGES_OF_RULE: usize = 16;
/// The most codes, and the most conditions in brackets, that are tried in one formula.
const MAX_WORDS: usize = 120;
/// A formula with more places than this is not searched, since the work grows with its square.
const MAX_PLACES: usize = 400;
/// Each word in each place makes a copy of the formula, so a long one gets only the likeliest words.
const MAX_COPIED_NAMES: usize = 150_000;
/// The most materials whose formula is written anew.
const MAX_REWRITTEN: usize = 2;

/// One bit for each known vehicle.
type Row = Vec<u64>;

/// A search among one set of vehicles, for the slip behind one finding.
pub struct Search<'a> {
    analysis: &'a Analysis,
    encoder: BomEncoder<'a>,
    session: ProverSession<'a>,
    live: &'a TypeSet,
    finding: &'a Finding,
    edited: &'a [EntryId],
}

impl<'a> Search<'a> {
    pub fn new(
        analysis: &'a Analysis,
        vehicles: &'a ValidVehicles,
        session: ProverSession<'a>,
        finding: &'a Finding,
        edited: &'a [EntryId],
    ) -> Self {
        Self {
            analysis,
            encoder: vehicles.encoder(),
            session,
            live: vehicles.live_types(),
            finding,
            edited,
        }
    }

    /// Tries all small changes of the suspect's formula.
    pub fn mutate(
        &mut self,
        suspect: EntryId,
        neighbours: &Neighbours,
        shortlist: &mut Shortlist,
    ) -> SolveResult<()> {
        let project = self.analysis.project();
        let present = project.formula_of(suspect).unwrap_or(&Formula::TRUE);
        let places = self.places_that_matter(suspect, present)?;
        if places.is_empty() {
            return Ok(());
        }
        let near = neighbours.of(suspect);
        let mut words = self.words(suspect, present, &near, neighbours);
        words.truncate(MAX_COPIED_NAMES / (places.len() * present.size()).max(1));
        let criteria = self.criteria(suspect, neighbours)?;
        let likelihood = Likelihood::new(project, suspect, &near, neighbours, self.edited);
        self.find_varied_vehicles(&criteria, present, &words)?;

        let mut changes = Vec::new();
        for (slip, formula) in self.sift(present, &places, &words, &criteria, neighbours) {
            let cost = likelihood.cost(slip, &formula) - criteria.reward;
            changes.push((cost, slip, formula));
        }
        changes.sort_by_key(|&(cost, ..)| cost);
        let mut proofs_left = match suspect {
            EntryId::Rule(_) => MAX_PROVED_CHANGES_OF_RULE,
            _ => MAX_PROVED_CHANGES,
        };
        for (least_cost, slip, formula) in changes {
            let limit = shortlist.limit(suspect);
            if least_cost >= limit || proofs_left == 0 {
                break;
            }
            let (circuit, session) = (&mut self.encoder.circuit, &mut self.session);
            let gate = circuit.formula(&formula);
            // Nobody means `!(A & !A)`.
            let is_constant_in_disguise = gate.is_constant() && formula.size() > 0;
            if is_constant_in_disguise
                || criteria.is_evidently_bad(gate, least_cost, limit, circuit, session)
            {
                continue;
            }
            proofs_left -= 1;
            if let Some(cost) = criteria.judge(gate, least_cost, limit, circuit, session)? {
                let twin = self.twin(suspect, gate, shortlist)?;
                let correction = Correction {
                    cost,
                    entry: suspect,
                    formula,
                    slip,
                };
                shortlist.insert(correction, twin);
            }
        }
        Ok(())
    }

    /// Tries to give the oddest materials just the vehicles that their siblings leave.
    pub fn complement_siblings(
        &mut self,
        suspects: &[EntryId],
        neighbours: &Neighbours,
        candidates: &mut Candidates,
        shortlist: &mut Shortlist,
    ) -> SolveResult<()> {
        let project = self.analysis.project();
        let mut materials = Vec::new();
        for &suspect in suspects {
            if let EntryId::Material(id) = suspect
                && project[id].scope.is_current(self.encoder.date)
                && project[project[id].node].exclusive
                && self.target(suspect).depends_on_formula()
            {
                let near = neighbours.of(suspect);
                let likelihood = Likelihood::new(project, suspect, &near, neighbours, self.edited);
                // Such a formula always fills the position, so the reward for that is taken back.
                let position = PositionId::Node(project[id].node);
                let for_filling = match project.complete_when(position) {
                    Some(_) => 0,
                    None => Concern::Unfilled(position).weight(project),
                };
                materials.push((likelihood.cost_of_rewriting() + for_filling, id));
            }
        }
        materials.sort_by_key(|&(cost, _)| cost);
        for (cost, id) in materials.into_iter().take(MAX_REWRITTEN) {
            let suspect = id.into();
            let Some(gate) = left_by_siblings(&mut self.encoder, id) else {
                continue;
            };
            let criteria = self.criteria(suspect, neighbours)?;
            let limit = shortlist.limit(suspect);
            let (circuit, session) = (&mut self.encoder.circuit, &mut self.session);
            let Some(cost) =
                criteria.judge(gate, cost - criteria.reward, limit, circuit, session)?
            else {
                continue;
            };
            // A formula cannot name a type, so only the vehicles within its scope are compared.
            let reasoner = &mut candidates.with_rules;
            let applies = in_force(&project[id].scope, self.encoder.date, reasoner.circuit());
            let left = left_by_siblings(&mut reasoner.encoder, id).unwrap_or(Gate::FALSE);
            if self.twin(suspect, gate, shortlist)?.is_none()
                && let Some(formula) =
                    reasoner.given(applies, |reasoner| reasoner.describe(left))?
            {
                let present = project.formula_of(suspect).map_or(0, Formula::size);
                if formula.size() > present + 1 && !shortlist.corrections().is_empty() {
                    continue;
                }
                let growth = Cost::try_from(2 * formula.size().saturating_sub(present));
                let correction = Correction {
                    cost: cost.saturating_add(growth.unwrap_or(Cost::MAX)),
                    entry: suspect,
                    formula,
                    slip: Slip::WholeFormula,
                };
                shortlist.insert(correction, None);
            }
        }
        Ok(())
    }

    fn criteria(&mut self, suspect: EntryId, neighbours: &Neighbours) -> SolveResult<Criteria<'a>> {
        Criteria::new(
            self.analysis,
            self.finding.fault,
            suspect,
            neighbours,
            self.live,
            &mut self.encoder,
            &mut self.session,
        )
    }

    fn target(&mut self, suspect: EntryId) -> Cofactors {
        let concern = [Concern::Fault(self.finding.fault)];
        cofactors(&concern, suspect, self.analysis, &mut self.encoder).swap_remove(0)
    }

    /// Returns the gates of the formula with "false" and with "true" in one place.
    fn around(&mut self, formula: &Formula, place: usize) -> [Gate; 2] {
        let circuit = &mut self.encoder.circuit;
        [false, true].map(|value| circuit.formula(&formula.with_constants(&[(place, value)])))
    }

    /// Returns the places of the formula in which a change may mend the finding.
    fn places_that_matter(
        &mut self,
        suspect: EntryId,
        formula: &Formula,
    ) -> SolveResult<Vec<usize>> {
        let target = self.target(suspect);
        let count = formula.subformulas().len();
        if !target.depends_on_formula() || count > MAX_PLACES {
            return Ok(Vec::new());
        }
        let mut places = Vec::new();
        for place in 0..count {
            let values = self.around(formula, place);
            let circuit = &mut self.encoder.circuit;
            let mut in_terms_of_place = |[if_false, if_true]: [Gate; 2]| {
                values.map(|value| circuit.choose(value, if_true, if_false))
            };
            let matters = if let Some(shown) = target.shown_by() {
                let either_way = in_terms_of_place(shown);
                let either_way = circuit.all(either_way);
                self.session.find(circuit, either_way, self.live)?.is_none()
            } else if let Some(goals) = target.goals() {
                let some_way = in_terms_of_place(goals);
                let some_way = circuit.any(some_way);
                self.session.find(circuit, some_way, self.live)?.is_some()
            } else {
                true
            };
            if matters {
                places.push(place);
            }
        }
        Ok(places)
    }

    /// Returns the codes and the conditions in brackets that a correction may bring in.
    fn words(
        &mut self,
        suspect: EntryId,
        present: &Formula,
        near: &[EntryId],
        neighbours: &Neighbours,
    ) -> Vec<Formula> {
        let project = self.analysis.project();
        let formulas = || near.iter().filter_map(|&id| project.formula_of(id));
        let own = present.atoms();
        let mut atoms = own.clone();
        atoms.extend(neighbours.named_by(suspect));
        atoms.extend(formulas().flat_map(Formula::atoms));
        atoms.extend(own.iter().flat_map(|&atom| neighbours.family_of(atom)));
        atoms.extend(own.iter().flat_map(|&atom| neighbours.spelt_like(atom)));
        // An option that all vehicles have or lack is the same as no code at all.
        let inputs = self.encoder.circuit.inputs();
        atoms.retain(|&atom| inputs.fixed_option(atom).is_none());

        let conditions = formulas().flat_map(|formula| Junction::And.split(formula));
        // A condition from another rule would only repeat that rule.
        let is_rule = matches!(suspect, EntryId::Rule(_));
        let conditions = conditions
            .filter(|condition| !is_rule && condition.size() > 1)
            .cloned();
        let codes = distinct(atoms, MAX_WORDS).into_iter();
        codes
            .flat_map(|atom| [true, false].map(|has| Formula::literal(atom, has)))
            .chain(distinct(conditions.collect(), MAX_WORDS / 4))
            .collect()
    }

    /// Adds vehicles that show the finding with and without each code, so that the sifting has some
    /// to go by.
    fn find_varied_vehicles(
        &mut self,
        criteria: &Criteria,
        present: &Formula,
        words: &[Formula],
    ) -> SolveResult<()> {
        let Some([if_false, if_true]) = criteria.target().shown_by() else {
            return Ok(());
        };
        let circuit = &mut self.encoder.circuit;
        let present = circuit.formula(present);
        let shown = circuit.choose(present, if_true, if_false);
        let codes = words.iter().filter(|word| word.size() == 1);
        let gates = codes.map(|word| {
            let word = circuit.formula(word);
            circuit.all([shown, word])
        });
        let gates = gates.collect();
        let first_type = self.finding.types.iter().take(1).collect();
        self.session.try_to_meet(circuit, gates, &first_type)
    }

    /// Returns the changed formulas against which no known vehicle speaks.
    fn sift(
        &mut self,
        present: &Formula,
        places: &[usize],
        words: &[Formula],
        criteria: &Criteria,
        neighbours: &Neighbours,
    ) -> Vec<(Slip, Formula)> {
        let shown: Vec<_> = criteria.strict().filter_map(Cofactors::shown_by).collect();
        let circuit = &mut self.encoder.circuit;
        let [bad_if_false, bad_if_true] =
            [0, 1].map(|value| circuit.any(shown.iter().map(|gates| gates[value])));
        let word_rows: Vec<Row> = words.iter().map(|word| self.row_of(word)).collect();
        let (parts, parents) = (present.subformulas(), Parent::of_each(present));

        let mut passed = Vec::new();
        for &place in places {
            let (part, parent) = (parts[place].formula, parents[place]);
            let [must_hold, must_fail] = self.around(present, place).map(|value| {
                let circuit = &mut self.encoder.circuit;
                let bad = circuit.choose(value, bad_if_true, bad_if_false);
                self.session.known_values(circuit, bad)
            });
            let fits = |value_at: &dyn Fn(usize) -> u64| {
                (0..must_hold.len()).all(|at| {
                    let value = value_at(at);
                    (must_hold[at] & !value) | (must_fail[at] & value) == 0
                })
            };
            let mut pass = |slip, new: Formula| passed.push((slip, present.with_part(place, &new)));

            for (slip, new) in rearrangements(part, parent) {
                let row = self.row_of(&new);
                if fits(&|at| row[at]) {
                    pass(slip, new);
                }
            }
            let own = self.row_of(part);
            let similar: Vec<Atom> = match *part {
                Formula::Atom(atom) => {
                    let family = neighbours.family_of(atom);
                    family.chain(neighbours.spelt_like(atom)).collect()
                }
                _ => Vec::new(),
            };
            for (word, row) in words.iter().zip(&word_rows) {
                if let Some(slip) = slip_of_replacing(part, parent, word, &similar)
                    && fits(&|at| row[at])
                {
                    pass(slip, word.clone());
                }
                for junction in [Junction::And, Junction::Or] {
                    let joined = |at: usize| match junction {
                        Junction::And => own[at] & row[at],
                        Junction::Or => own[at] | row[at],
                    };
                    if let Some(slip) = slip_of_adding(part, parent, junction, word)
                        && fits(&joined)
                    {
                        pass(slip, junction.join([part.clone(), word.clone()]));
                    }
                }
            }
        }
        passed
    }

    fn row_of(&mut self, formula: &Formula) -> Row {
        let gate = self.encoder.circuit.formula(formula);
        self.session.known_values(&self.encoder.circuit, gate)
    }

    /// Returns the index of a correction of the entry that means the same as the gate.
    fn twin(
        &mut self,
        entry: EntryId,
        gate: Gate,
        shortlist: &Shortlist,
    ) -> SolveResult<Option<usize>> {
        let circuit = &mut self.encoder.circuit;
        let record = self.analysis.project().entry(entry);
        let applies = record.scope().map_or(Gate::TRUE, |scope| {
            in_force(scope, self.encoder.date, circuit)
        });
        for (index, other) in shortlist.corrections().iter().enumerate() {
            if other.entry == entry {
                let other = circuit.formula(&other.formula);
                let differ = circuit.differ(gate, other);
                let differ = circuit.all([applies, differ]);
                if self.session.find(circuit, differ, self.live)?.is_none() {
                    return Ok(Some(index));
                }
            }
        }
        Ok(None)
    }
}

/// Returns the vehicles that need a part at the material's node and get none from its siblings. It is
/// `None` if there are no siblings to go by.
fn left_by_siblings(encoder: &mut BomEncoder, id: MaterialId) -> Option<Gate> {
    let project = encoder.project;
    let position = PositionId::Node(project[id].node);
    let mut siblings = project.materials_of(position).to_vec();
    siblings.retain(|&other| other != id);
    let needed = encoder.complete_when(position);
    if siblings.is_empty() && needed.is_none() {
        return None;
    }
    let taken = encoder.any_selected(siblings);
    Some(encoder.circuit.all([needed.unwrap_or(Gate::TRUE), !taken]))
}
