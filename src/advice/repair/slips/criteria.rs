//! Judges a changed formula by the concerns about its entry: some rule it out, and others add to its
//! cost.

use super::cofactors::{Cofactors, cofactors};
use super::concerns::{Concern, concerns_about};
use super::likelihood::Cost;
use super::suspects::Neighbours;
use crate::check::{Analysis, BomEncoder, Fault};
use crate::formula::Formula;
use crate::model::{EntryId, Level, TypeSet};
use crate::sat::{Circuit, Gate, ProverSession, SolveResult};

/// What three errors are worth.
const MAX_FULL_REWARD_OF_RULE: Cost = 60;
/// The cost of an error that shows once a corrected rule lets its vehicles in.
const COST_OF_UNCOVERED_ERROR: Cost = 2;

/// A concern, ready to be asked about any formula of one suspect.
struct Criterion {
    cofactors: Cofactors,
    /// What it costs if the concern holds after the change. `None` rules the change out.
    penalty: Option<Cost>,
}

impl Criterion {
    fn add_penalty(&self, cost: Cost) -> Cost {
        self.penalty
            .map_or(Cost::MAX, |penalty| cost.saturating_add(penalty))
    }
}

/// All that a change of one suspect's formula is judged by.
pub struct Criteria<'a> {
    /// The first is the finding that is to be mended.
    all: Vec<Criterion>,
    live: &'a TypeSet,
    /// The weight of the concerns that hold now, which a perfect correction earns.
    pub reward: Cost,
}

impl<'a> Criteria<'a> {
    /// Weighs the concerns about the suspect, of which `fault` must be mended.
    pub fn new(
        analysis: &Analysis,
        fault: Fault,
        suspect: EntryId,
        neighbours: &Neighbours,
        live: &'a TypeSet,
        encoder: &mut BomEncoder,
        session: &mut ProverSession,
    ) -> SolveResult<Self> {
        let project = analysis.project();
        let target = Concern::Fault(fault);
        let mut concerns = concerns_about(suspect, analysis, neighbours, encoder);
        concerns.retain(|&concern| concern != target);
        concerns.insert(0, target);
        let present = project.formula_of(suspect).unwrap_or(&Formula::TRUE);
        let present = encoder.circuit.formula(present);

        let mut criteria = Self {
            all: Vec::new(),
            live,
            reward: 0,
        };
        let all_cofactors = cofactors(&concerns, suspect, analysis, encoder);
        for (concern, cofactors) in concerns.into_iter().zip(all_cofactors) {
            if concern != target && !cofactors.depends_on_formula() {
                continue;
            }
            let circuit = &mut encoder.circuit;
            let is_found =
                matches!(concern, Concern::Fault(fault) if analysis.finding(fault).is_some());
            let level = concern.level(project);
            let is_exact_claim = level.is_some() && cofactors.shown_by().is_some();
            let holds_now = is_found
                || !is_exact_claim && {
                    let question = cofactors.for_formula(present, circuit);
                    question.holds(circuit, session, live)?
                };
            let mut weight = concern.weight(project);
            // The looser a rule is made, the more old findings it mends by the way. So only the first
            // few count in full.
            let is_rule = matches!(suspect, EntryId::Rule(_));
            if is_rule && criteria.reward >= MAX_FULL_REWARD_OF_RULE {
                weight = weight.min(1);
            }
            let penalty = match (level, holds_now) {
                _ if concern == target => None,
                // The check has a reason not to list it, such as a date that is still to come.
                (Some(_), true) if !is_found => continue,
                // A wrong rule hides the old errors of the vehicles that it keeps out.
                (Some(Level::Error), false) if is_rule && fault.is_impossibility() => {
                    Some(COST_OF_UNCOVERED_ERROR)
                }
                (Some(Level::Error), false) => None,
                (Some(_), false) => Some(2 * weight),
                _ => Some(weight),
            };
            criteria.reward += if holds_now { weight } else { 0 };
            criteria.all.push(Criterion { cofactors, penalty });
        }
        Ok(criteria)
    }

    /// Returns the finding that is to be mended.
    pub fn target(&self) -> &Cofactors {
        &self.all[0].cofactors
    }

    /// Returns the concerns that rule a change out.
    pub fn strict(&self) -> impl Iterator<Item = &Cofactors> {
        let strict = self.all.iter().filter(|each| each.penalty.is_none());
        strict.map(|each| &each.cofactors)
    }

    /// Tells whether the known vehicles alone rule out the formula with this gate, or bring its cost
    /// to the limit. That is far quicker than a proof.
    pub fn is_evidently_bad(
        &self,
        formula: Gate,
        mut cost: Cost,
        limit: Cost,
        circuit: &mut Circuit,
        session: &mut ProverSession,
    ) -> bool {
        let mut shown = self
            .all
            .iter()
            .filter(|each| each.cofactors.shown_by().is_some());
        shown.any(|criterion| {
            let question = criterion.cofactors.for_formula(formula, circuit);
            if question.is_evident(circuit, session, self.live) {
                cost = criterion.add_penalty(cost);
            }
            cost >= limit
        })
    }

    /// Returns the cost of the formula with this gate, unless it is ruled out or reaches the limit.
    pub fn judge(
        &self,
        formula: Gate,
        mut cost: Cost,
        limit: Cost,
        circuit: &mut Circuit,
        session: &mut ProverSession,
    ) -> SolveResult<Option<Cost>> {
        let mut strict_first: Vec<_> = self.all.iter().collect();
        strict_first.sort_by_key(|criterion| criterion.penalty.is_some());
        for criterion in strict_first {
            let question = criterion.cofactors.for_formula(formula, circuit);
            if cost < limit && question.holds(circuit, session, self.live)? {
                cost = criterion.add_penalty(cost);
            }
        }
        Ok((cost < limit).then_some(cost))
    }
}
