//! Suspected gaps: positions without a completeness constraint that look as if a material were missing.
//!
//! That some vehicles get nothing at a position is no sign, since many parts are optional. The sign is a
//! hole in the pattern of the constraints. So the vehicles that should get a part are estimated from what
//! all variants ask for in one way or another:
//!
//! 1. A condition that every variant has, or nearly every one: `RADIO`, for `RADIO & NAV` and `RADIO & !NAV`.
//! 2. One of some conditions that rule each other out: `FIXED | SWIVEL`, for two kinds of hitch.
//! 3. One of the other options that the variants ask for, if each variant asks for one.
//!
//! A vehicle that meets all this and still gets nothing is suspect. Type-determining options count only
//! under 1, since they mostly decide which part a vehicle gets and not whether it gets one. The estimate
//! is a guess, but whether a vehicle falls into the hole is proved like any finding.

use rustc_hash::{FxHashMap, FxHashSet};

use super::unit_checker::UnitChecker;
use crate::formula::{Formula, Junction};
use crate::model::{Material, OptionId, PositionId, TypeSet, formula_or_true};
use crate::sat::{Gate, SolveResult};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SuspectedGap {
    pub position: PositionId,
    /// The types in which a vehicle that is expected to get a part gets none. There is at least one.
    pub types: TypeSet,
    /// The vehicles that are expected to get a part, among those that have the position's assemblies.
    pub expected: Formula,
}

/// One of the conditions that a constraint joins with "and".
#[derive(Clone)]
struct Condition {
    formula: Formula,
    gate: Gate,
}

/// The conditions of one way to select a variant.
type Term = Vec<Condition>;

impl Condition {
    /// Whether a vehicle must have some option to meet it.
    fn asks_for_an_option(&self) -> bool {
        !self.formula.holds(&|_| false)
    }
}

impl UnitChecker<'_> {
    pub fn suspected_gap(&mut self, position: PositionId) -> SolveResult<Option<SuspectedGap>> {
        let (project, date) = (self.encoder.project, self.encoder.date);
        // The constraints in different parts lists take different things for granted, and form no pattern.
        let spans_lists = matches!(position, PositionId::Virtual(_))
            && project
                .materials_of(position)
                .iter()
                .any(|&id| project.list_of(id).is_some());
        if spans_lists
            || project.complete_when(position).is_some()
            || !project.is_exclusive(position)
            || project.variants_of(position).nth(1).is_none()
        {
            return Ok(None);
        }
        let filled = self
            .encoder
            .any_selected(project.materials_of(position).iter().copied());
        let assembled = match position {
            PositionId::Node(node) => self.encoder.assembled(node, usize::MAX),
            PositionId::Virtual(_) => Gate::TRUE,
        };
        let variants: Vec<_> = project
            .variants_of(position)
            .map(|id| &project[id])
            .collect();
        let (ended, unexpired): (Vec<_>, Vec<_>) = variants
            .into_iter()
            .partition(|variant| variant.scope.is_expired(date));
        let has_several_parts = unexpired
            .iter()
            .any(|variant| variant.part_number() != unexpired[0].part_number());
        let expected = if has_several_parts
            && unexpired
                .iter()
                .any(|variant| variant.scope.is_current(date))
        {
            self.estimate(&unexpired, !filled)?
        } else {
            // A part has ended, and its successor has not started yet.
            let coming: Vec<_> = unexpired
                .into_iter()
                .filter(|variant| !variant.scope.is_current(date))
                .collect();
            match [usage(&ended), usage(&coming)] {
                [before, after] if before == after => before,
                both => Formula::all(both),
            }
        };
        let is_expected = self.encoder.circuit.formula(&expected);
        let hole = self.encoder.circuit.all([is_expected, !filled]);
        // Most positions have no hole, and that is proved more quickly without the assemblies.
        if !self.exists([hole], self.live)? {
            return Ok(None);
        }
        let types = self.types_with([hole, assembled], self.live)?;
        Ok((!types.is_empty()).then_some(SuspectedGap {
            position,
            types,
            expected,
        }))
    }

    /// The vehicles that should get one of the variants. It is `false` where the first step already
    /// leaves no vehicle that is `empty`.
    fn estimate(&mut self, variants: &[&Material], empty: Gate) -> SolveResult<Formula> {
        let mut terms = self.terms(variants);
        if terms.is_empty() {
            return Ok(Formula::FALSE);
        }
        let common = self.common_conditions(&terms)?;
        let meets_common = self
            .encoder
            .circuit
            .all(common.iter().map(|condition| condition.gate));
        if !self.exists([meets_common, empty], self.live)? {
            return Ok(Formula::FALSE);
        }

        let tdos = self.encoder.project.tdos();
        let is_tdo = |atom| tdos.binary_search(&OptionId::of(atom)).is_ok();
        for term in &mut terms {
            term.retain(|condition| {
                condition.asks_for_an_option()
                    && condition.formula.mentions(&|atom| !is_tdo(atom))
                    && common.iter().all(|other| other.gate != condition.gate)
            });
        }
        let mut factors: Vec<_> = common
            .into_iter()
            .map(|condition| condition.formula)
            .collect();
        let mut used = Vec::new();
        for seed in &terms[0] {
            if let Some(family) = self.alternatives_to(seed, &terms)? {
                used.extend(family.iter().map(|condition| condition.gate));
                factors.push(any_of(family));
            }
        }
        for term in &mut terms {
            term.retain(|condition| !used.contains(&condition.gate));
        }
        if terms.iter().all(|term| !term.is_empty()) {
            factors.push(any_of(terms.iter().flatten().collect()));
        }
        Ok(Formula::all(factors))
    }

    /// The conditions that all terms have. One that most have counts too if the others do not rule it out,
    /// since it was then probably left out of those by mistake or for brevity.
    fn common_conditions(&mut self, terms: &[Term]) -> SolveResult<Vec<Condition>> {
        let mut counts: FxHashMap<Gate, usize> = FxHashMap::default();
        for condition in terms.iter().flatten() {
            *counts.entry(condition.gate).or_default() += 1;
        }
        let mut common = Vec::new();
        'conditions: for condition in terms.iter().flatten() {
            if counts
                .remove(&condition.gate)
                .is_none_or(|count| 2 * count <= terms.len())
            {
                continue;
            }
            for term in terms
                .iter()
                .filter(|term| term.iter().all(|own| own.gate != condition.gate))
            {
                let both = self
                    .encoder
                    .circuit
                    .all(term.iter().chain([condition]).map(|own| own.gate));
                if !condition.asks_for_an_option()
                    || self
                        .session
                        .find(&mut self.encoder.circuit, both, self.live)?
                        .is_none()
                {
                    continue 'conditions;
                }
            }
            common.push(condition.clone());
        }
        Ok(common)
    }

    /// Leaves out the terms and conditions that the rules plainly settle.
    fn terms(&mut self, variants: &[&Material]) -> Vec<Term> {
        let mut terms = Vec::new();
        for when in variants
            .iter()
            .map(|variant| formula_or_true(&variant.when))
        {
            let is_list_of_options = when
                .operands()
                .iter()
                .all(|way| matches!(way, Formula::Atom(_)));
            let ways = if is_list_of_options {
                std::slice::from_ref(when)
            } else {
                Junction::Or.split(when)
            };
            for way in ways {
                let mut term: Term = conjuncts(way)
                    .into_iter()
                    .map(|formula| Condition {
                        gate: self.encoder.circuit.formula(&formula),
                        formula,
                    })
                    .collect();
                term.retain(|condition| condition.gate != Gate::TRUE);
                if term.iter().all(|condition| condition.gate != Gate::FALSE) {
                    terms.push(term);
                }
            }
        }
        terms
    }

    /// One condition of each term that is the seed, or that no vehicle meets together with it.
    /// `None` if some term has no such condition.
    fn alternatives_to<'t>(
        &mut self,
        seed: &Condition,
        terms: &'t [Term],
    ) -> SolveResult<Option<Vec<&'t Condition>>> {
        let mut family = Vec::new();
        'terms: for term in terms {
            if let Some(same) = term.iter().find(|condition| condition.gate == seed.gate) {
                family.push(same);
                continue;
            }
            for condition in term {
                let both = self.encoder.circuit.all([seed.gate, condition.gate]);
                if self
                    .session
                    .find(&mut self.encoder.circuit, both, self.live)?
                    .is_none()
                {
                    family.push(condition);
                    continue 'terms;
                }
            }
            return Ok(None);
        }
        Ok(Some(family))
    }
}

fn usage(variants: &[&Material]) -> Formula {
    Formula::any(
        variants
            .iter()
            .map(|variant| formula_or_true(&variant.when).clone()),
    )
}

/// `A & !(B | C)` gives `A`, `!B` and `!C`.
fn conjuncts(formula: &Formula) -> Vec<Formula> {
    match formula {
        Formula::And(all) => all.iter().flat_map(conjuncts).collect(),
        Formula::Not(inner) if let Formula::Or(all) = &**inner => all
            .iter()
            .flat_map(|operand| conjuncts(&!operand.clone()))
            .collect(),
        _ => vec![formula.clone()],
    }
}

fn any_of(conditions: Vec<&Condition>) -> Formula {
    let mut seen = FxHashSet::default();
    let distinct = conditions
        .into_iter()
        .filter(|condition| seen.insert(condition.gate));
    Formula::any(distinct.map(|condition| condition.formula.clone()))
}
