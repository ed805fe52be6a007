//! Guesses where a material is missing at a position that has no completeness constraint.
//!
//! That some vehicles get nothing at a position is no sign, since many parts are optional. The sign
//! is a hole in the pattern of the usage constraints. So the vehicles that should get a part are
//! estimated from what all variants ask for in one way or another:
//!
//! 1. A condition that every variant has, or nearly every one: `RADIO`, for `RADIO & NAV` and
//!    `RADIO & !NAV`.
//! 2. One of some conditions that rule each other out: `FIXED | SWIVEL`, for two kinds of hitch.
//!    If they name all values but one of a family that every vehicle chooses from, as three of four
//!    colours, that one is expected too.
//! 3. One of the other options that the variants ask for, if each variant asks for one.
//!
//! If a valid vehicle meets all this and still gets nothing, the position has a suspected gap.
//! Type-determining options (TDOs) count only under 1, since they mostly decide which part a
//! vehicle gets and not whether it gets one. The estimate is a guess, but that some vehicle falls
//! into the hole is proved like any finding.

use rustc_hash::{FxHashMap, FxHashSet};

use super::unit_checker::UnitChecker;
use crate::formula::{Formula, Junction};
use crate::model::{EntryId, Material, OptionId, PositionId, Project, TypeSet, formula_or_true};
use crate::sat::{Gate, SolveResult};

/// Two values of three are often meant, as a part for the diesels and none for the petrol engine.
const MIN_VALUES_OF_PATTERN: usize = 3;

/// A position that looks as if a material were missing. It is listed beside the findings, and is
/// none itself.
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

/// One way to select a variant: conditions that must all hold.
type Way = Vec<Condition>;

impl Condition {
    /// Returns whether a vehicle must have some option to meet the condition.
    fn asks_for_an_option(&self) -> bool {
        !self.formula.holds(&|_| false)
    }
}

/// Looks for a suspected gap at the position. The checker must look within the position's parts
/// list.
pub fn find_suspected_gap(
    checker: &mut UnitChecker,
    position: PositionId,
) -> SolveResult<Option<SuspectedGap>> {
    let (project, date) = (checker.encoder.project, checker.encoder.date);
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
    let filled = checker
        .encoder
        .any_selected(project.materials_of(position).iter().copied());
    let assembled = match position {
        PositionId::Node(node) => checker.encoder.assembled(node, usize::MAX),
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
        estimate(checker, &unexpired, !filled)?
    } else {
        // A part has ended, and its successor has not started yet.
        let coming: Vec<_> = unexpired
            .into_iter()
            .filter(|variant| !variant.scope.is_current(date))
            .collect();
        match [any_constraint_of(&ended), any_constraint_of(&coming)] {
            [before, after] if before == after => before,
            both => Formula::all(both),
        }
    };
    let is_expected = checker.encoder.circuit.formula(&expected);
    let hole = checker.encoder.circuit.all([is_expected, !filled]);
    // Most positions have no hole, and that is proved more quickly without the assemblies.
    if !checker.exists([hole], checker.live)? {
        return Ok(None);
    }
    let types = checker.types_with([hole, assembled], checker.live)?;
    Ok((!types.is_empty()).then_some(SuspectedGap {
        position,
        types,
        expected,
    }))
}

/// Returns a formula for the vehicles that should get one of the variants, by the three steps
/// above. To save work, it returns `false` if no vehicle with the common conditions meets the gate
/// `is_empty`.
fn estimate(
    checker: &mut UnitChecker,
    variants: &[&Material],
    is_empty: Gate,
) -> SolveResult<Formula> {
    let mut terms = terms_of(checker, variants);
    if terms.is_empty() {
        return Ok(Formula::FALSE);
    }
    let common = common_conditions(checker, &terms)?;
    let meets_common = checker
        .encoder
        .circuit
        .all(common.iter().map(|condition| condition.gate));
    if !checker.exists([meets_common, is_empty], checker.live)? {
        return Ok(Formula::FALSE);
    }

    let tdos = checker.encoder.project.tdos();
    let is_tdo = |atom| tdos.binary_search(&OptionId::of(atom)).is_ok();
    for term in &mut terms {
        term.retain(|condition| {
            condition.asks_for_an_option()
                && condition.formula.mentions(&|atom| !is_tdo(atom))
                && common.iter().all(|other| other.gate != condition.gate)
        });
    }
    let mut expected: Vec<_> = common
        .into_iter()
        .map(|condition| condition.formula)
        .collect();
    let mut used = Vec::new();
    for seed in &terms[0] {
        if let Some(family) = alternatives_to(checker, seed, &terms)? {
            used.extend(family.iter().map(|condition| condition.gate));
            let any = any_of(family);
            if !lacks_one_value(checker.encoder.project, &any) {
                expected.push(any);
            }
        }
    }
    for term in &mut terms {
        term.retain(|condition| !used.contains(&condition.gate));
    }
    if terms.iter().all(|term| !term.is_empty()) {
        expected.push(any_of(terms.iter().flatten().collect()));
    }
    Ok(Formula::all(expected))
}

/// Whether the formula lists all values but one of a group or variable of which every vehicle has
/// one. That is no sign if the family is small, or if the missing value stands for "none".
fn lacks_one_value(project: &Project, any: &Formula) -> bool {
    let named: Vec<_> = any.atoms().into_iter().map(OptionId::of).collect();
    let is_list = any
        .operands()
        .iter()
        .all(|operand| matches!(operand, Formula::Atom(_)));
    if !is_list || named.len() < MIN_VALUES_OF_PATTERN {
        return false;
    }
    let groups = project.groups.ids().iter().map(|&id| EntryId::from(id));
    let families = groups.chain(project.variables.ids().iter().map(|&id| id.into()));
    families
        .filter_map(|id| project.family_of(id))
        .any(|family| {
            let mut missing = family.options.clone();
            missing.retain(|id| !named.contains(id));
            family.is_mandatory
                && family.options.len() == named.len() + 1
                && matches!(missing[..], [id] if !means_none(project, id))
        })
}

/// Whether an option's code or name says that the vehicle has nothing of its family.
fn means_none(project: &Project, id: OptionId) -> bool {
    const WORDS: &str =
        "no none not nothing without unspecified ohne kein keine keiner nein sans 0";
    let label = project.label(id);
    let text = format!("{} {}", label.id, label.name.as_deref().unwrap_or_default()).to_lowercase();
    let mut words = text.split(|c: char| !c.is_alphanumeric());
    words.any(|word| WORDS.split(' ').any(|none| none == word))
}

/// Returns the conditions that all terms have. One that most terms have counts too if the others do
/// not rule it out, since it was then probably left out of those by mistake or for brevity.
fn common_conditions(checker: &mut UnitChecker, terms: &[Way]) -> SolveResult<Vec<Condition>> {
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
            .filter(|term| term.iter().all(|other| other.gate != condition.gate))
        {
            let both = checker
                .encoder
                .circuit
                .all(term.iter().chain([condition]).map(|other| other.gate));
            if !condition.asks_for_an_option()
                || checker
                    .session
                    .find(&mut checker.encoder.circuit, both, checker.live)?
                    .is_none()
            {
                continue 'conditions;
            }
        }
        common.push(condition.clone());
    }
    Ok(common)
}

/// Splits the variants' constraints at "or" into terms, and those at "and" into conditions. It
/// leaves out conditions that hold for every valid vehicle, and terms that plainly hold for none.
fn terms_of(checker: &mut UnitChecker, variants: &[&Material]) -> Vec<Way> {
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
            let mut term: Way = conjuncts(way)
                .into_iter()
                .map(|formula| Condition {
                    gate: checker.encoder.circuit.formula(&formula),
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

/// Picks from each term a condition that is the seed, or that no vehicle meets together with the
/// seed. Returns `None` if some term has no such condition.
fn alternatives_to<'t>(
    checker: &mut UnitChecker,
    seed: &Condition,
    terms: &'t [Way],
) -> SolveResult<Option<Vec<&'t Condition>>> {
    let mut family = Vec::new();
    'terms: for term in terms {
        if let Some(same) = term.iter().find(|condition| condition.gate == seed.gate) {
            family.push(same);
            continue;
        }
        for condition in term {
            let both = checker.encoder.circuit.all([seed.gate, condition.gate]);
            if checker
                .session
                .find(&mut checker.encoder.circuit, both, checker.live)?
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

fn any_constraint_of(variants: &[&Material]) -> Formula {
    Formula::any(
        variants
            .iter()
            .map(|variant| formula_or_true(&variant.when).clone()),
    )
}

/// Splits a formula into the conditions that it joins with "and": `A & !(B | C)` gives `A`, `!B`
/// and `!C`.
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

/// Joins the conditions with "or", each once.
fn any_of(conditions: Vec<&Condition>) -> Formula {
    let mut seen = FxHashSet::default();
    let distinct = conditions
        .into_iter()
        .filter(|condition| seen.insert(condition.gate));
    Formula::any(distinct.map(|condition| condition.formula.clone()))
}
