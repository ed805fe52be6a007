//! Makes the findings of one limit: it finds a vehicle that breaks the limit, or proves that there
//! is none. The check calls it for each limit, and explanations call it for their example.
//!
//! The limit is split at its outermost "and", and each *conjunct* is tried alone. In general that
//! is one question to the solver. But a solver is slow to prove a bound on circuits that add. So if
//! a conjunct has just one equation with sums, and that is a linear bound such as
//! `sum(weight) <= 1800`, it is settled by optimisation: [`least_total`] looks for the vehicle that
//! comes closest to breaking it.

use std::cmp::Ordering;

use num_traits::{One, Signed, Zero};

use super::algebra::{Exact, Polynomial};
use super::amounts::addends;
use super::equations::{Case, Truth, difference_cases, equation_truths};
use super::judgement::{formula_truth, judged_vehicles};
use super::least_total::least_total;
use crate::check::reasoner::{Reasoner, Vehicle};
use crate::check::rules::valid_vehicles::ValidVehicles;
use crate::formula::{Compare, Equation, Formula, Junction, Term};
use crate::model::{LimitId, TypeId, TypeSet};
use crate::sat::{Gate, SolveResult, Stop};

/// Returns those of the types in which some vehicle that the narrowing leaves breaks the limit.
pub fn breaking_types(
    vehicles: &ValidVehicles,
    id: LimitId,
    among: &TypeSet,
    stop: &Stop,
) -> SolveResult<TypeSet> {
    let mut types = TypeSet::default();
    for product_type in among.iter() {
        if breaking_vehicle(vehicles, id, product_type, stop)?.is_some() {
            types.insert(product_type);
        }
    }
    Ok(types)
}

/// Finds a vehicle of the type that breaks the limit, among those that the narrowing leaves.
pub fn breaking_vehicle(
    vehicles: &ValidVehicles,
    id: LimitId,
    product_type: TypeId,
    stop: &Stop,
) -> SolveResult<Option<Vehicle>> {
    let limit = &vehicles.project[id];
    let mut reasoner = Reasoner::for_type(vehicles, product_type, stop);
    let judged = judged_vehicles(&mut reasoner.encoder, id);
    reasoner.care = reasoner.encoder.circuit.all([reasoner.care, judged]);
    let equations = limit.equations();
    let truths = equation_truths(&mut reasoner.encoder, equations)?;
    for conjunct in Junction::And.split(limit.formula()) {
        let found = match sole_linear_bound(&mut reasoner, conjunct, equations)? {
            Some(bound) => find_failing_by_optimisation(&mut reasoner, conjunct, &truths, &bound)?,
            None => {
                let fails = formula_truth(reasoner.circuit(), conjunct, &truths).fails;
                find_vehicle(&mut reasoner, fails)?
            }
        };
        if found.is_some() {
            return Ok(found);
        }
    }
    Ok(None)
}

/// An equation with `<`, `<=`, `>` or `>=` in which no sum is multiplied by a sum or divided by.
struct LinearBound {
    /// This is its index among the limit's equations.
    index: usize,
    compare: Compare,
    /// These are the cases of its left side minus its right side.
    differences: Vec<Case>,
}

/// Returns the conjunct's equation with sums, if it has exactly one and that is a linear bound.
fn sole_linear_bound(
    reasoner: &mut Reasoner,
    conjunct: &Formula,
    equations: &[Equation],
) -> SolveResult<Option<LinearBound>> {
    let has_sum = |&index: &usize| {
        let mut terms = equations[index].sides.iter().flat_map(Term::leaves);
        terms.any(|term| matches!(term, Term::Sum(_)))
    };
    let with_sums: Vec<_> = conjunct
        .atoms()
        .into_iter()
        .filter_map(|atom| atom.equation())
        .filter(has_sum)
        .collect();
    let [index] = with_sums[..] else {
        return Ok(None);
    };
    let compare = equations[index].compare;
    if matches!(compare, Compare::Equal | Compare::Unequal) {
        return Ok(None);
    }
    let differences = difference_cases(&mut reasoner.encoder, &equations[index])?;
    let is_linear = differences
        .iter()
        .all(|case| case.value.numerator.degree() <= 1 && case.value.denominator.degree() == 0);
    Ok(is_linear.then_some(LinearBound {
        index,
        compare,
        differences,
    }))
}

/// Finds a vehicle for which the conjunct fails, without asking about the bound's adding circuit.
fn find_failing_by_optimisation(
    reasoner: &mut Reasoner,
    conjunct: &Formula,
    truths: &[Truth],
    bound: &LinearBound,
) -> SolveResult<Option<Vehicle>> {
    // First see where the conjunct would fail for each outcome of the bound.
    let mut fails_if_bound_is = |outcome: Truth| {
        let mut truths = truths.to_vec();
        truths[bound.index] = outcome;
        formula_truth(reasoner.circuit(), conjunct, &truths).fails
    };
    let fails_regardless = fails_if_bound_is(Truth {
        holds: Gate::FALSE,
        fails: Gate::FALSE,
    });
    let fails_if_true = fails_if_bound_is(Truth::two_valued(Gate::TRUE));
    let fails_if_false = fails_if_bound_is(Truth::two_valued(Gate::FALSE));
    if let Some(vehicle) = find_vehicle(reasoner, fails_regardless)? {
        return Ok(Some(vehicle));
    }
    // Then look, among those vehicles, for one that gives the bound that outcome.
    for case in &bound.differences {
        for (outcome, fails) in [(true, fails_if_true), (false, fails_if_false)] {
            let candidates = reasoner.circuit().all([case.gate, fails]);
            if candidates == Gate::FALSE {
                continue;
            }
            let gives_outcome = |ordering| bound.compare.admits(ordering) == outcome;
            let found = reasoner.given(candidates, |reasoner| {
                find_with_sign(reasoner, &case.value.numerator, gives_outcome)
            })?;
            if found.is_some() {
                return Ok(found);
            }
        }
    }
    Ok(None)
}

fn find_vehicle(reasoner: &mut Reasoner, gate: Gate) -> SolveResult<Option<Vehicle>> {
    if gate != Gate::FALSE && reasoner.possible(&[gate])? {
        Ok(Some(reasoner.vehicle()))
    } else {
        Ok(None)
    }
}

/// Finds a vehicle for which the linear polynomial compares to zero in a wanted way. Exactly one of
/// `Less` and `Greater` must be wanted.
fn find_with_sign(
    reasoner: &mut Reasoner,
    polynomial: &Polynomial,
    is_wanted: impl Fn(Ordering) -> bool,
) -> SolveResult<Option<Vehicle>> {
    // The search minimises, so a polynomial that should be positive is negated.
    let sign = if is_wanted(Ordering::Less) {
        Exact::one()
    } else {
        -Exact::one()
    };
    let constant = polynomial.constant_term() * &sign;
    let mut all_addends = Vec::new();
    for (properties, coefficient) in &polynomial.coefficients {
        if let Some(property) = properties.first() {
            let factor = coefficient * &sign;
            for addend in addends(&mut reasoner.encoder, property, None) {
                all_addends.push(addend.times(&factor));
            }
        }
    }
    let is_low_enough = |total: &Exact| {
        let value = total + &constant;
        value.is_negative() || (value.is_zero() && is_wanted(Ordering::Equal))
    };
    // The search can end as soon as a vehicle is low enough, or it is proven that none is.
    let best = least_total(reasoner, all_addends, &mut |bounds| {
        is_low_enough(bounds.proven) && !is_low_enough(bounds.reached)
    })?;
    Ok(best
        .filter(|best| is_low_enough(&best.cost))
        .map(|best| best.vehicle))
}
