//! Turns one equation of a limit into gates. An *equation* is any comparison of two arithmetic
//! terms, such as `value(motor, power) / sum(weight) >= 0.1`.
//!
//! Circuits that add and multiply are hard for a SAT solver, so they are kept to a minimum:
//!
//! 1. The right side is subtracted from the left, so that only the sign of one term matters.
//! 2. A variable, or a property of a node's variant, has few values. The term is therefore split
//!    into *cases*, one for each value, and the arithmetic on those values is done right here.
//! 3. In each case, what remains is a fraction of polynomials whose unknowns are the sums.
//! 4. Only these polynomials become circuits, scaled to whole numbers. The signs of numerator and
//!    denominator give the sign of the fraction, so no circuit has to divide.
//!
//! The gates are right only for the vehicles that the limit judges, which are those with exactly
//! one variant at each node that it names.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::algebra::{Exact, Fraction, Polynomial, common_denominator, exact};
use super::amounts::addends;
use crate::check::encoder::BomEncoder;
use crate::formula::{Equation, Operator, Term};
use crate::model::{NodeId, PositionId, Project};
use crate::sat::{Gate, Number, SolveResult, Undecided};

/// The most pairs of cases that one operator may combine.
const MAX_CASES: usize = 200_000;
/// The most sums that may be multiplied with each other.
const MAX_DEGREE: usize = 4;
/// The most bits that the numerator and the denominator of one coefficient may have together.
const MAX_COEFFICIENT_BITS: u64 = 2000;

/// One value of a term, and the vehicles for which the term has it. For a vehicle that is in none
/// of a term's cases, the term is undefined.
pub struct Case {
    pub value: Fraction,
    pub gate: Gate,
}

/// The vehicles for which something holds, and those for which it fails. For the rest, a missing
/// property or a division by zero leaves it undefined.
#[derive(Clone, Copy)]
pub struct Truth {
    pub holds: Gate,
    pub fails: Gate,
}

impl Truth {
    /// Makes the truth of something that is defined for every vehicle.
    pub fn two_valued(holds: Gate) -> Self {
        Self {
            holds,
            fails: !holds,
        }
    }
}

/// The vehicles for which a number is below zero, and those for which it is zero.
struct Sign {
    is_negative: Gate,
    is_zero: Gate,
}

/// A circuit for the sum of a property, multiplied by `scale` to make it a whole number.
struct ScaledSum {
    number: Number,
    scale: BigInt,
}

/// Returns the truth of each of the equations, in their order.
pub fn equation_truths(
    encoder: &mut BomEncoder,
    equations: &[Equation],
) -> SolveResult<Vec<Truth>> {
    equations
        .iter()
        .map(|equation| equation_truth(encoder, equation))
        .collect()
}

fn equation_truth(encoder: &mut BomEncoder, equation: &Equation) -> SolveResult<Truth> {
    let mut holds = Vec::new();
    let mut fails = Vec::new();
    for case in difference_cases(encoder, equation)? {
        let numerator = sign(encoder, &case.value.numerator);
        let denominator = sign(encoder, &case.value.denominator);
        let circuit = &mut encoder.circuit;
        let is_zero = numerator.is_zero;
        let signs_differ = circuit.differ(numerator.is_negative, denominator.is_negative);
        let mut admitted_orderings = Vec::new();
        for (ordering, conditions) in [
            (Ordering::Less, [!is_zero, signs_differ]),
            (Ordering::Equal, [is_zero; 2]),
            (Ordering::Greater, [!is_zero, !signs_differ]),
        ] {
            if equation.compare.admits(ordering) {
                admitted_orderings.push(circuit.all(conditions));
            }
        }
        let admitted = circuit.any(admitted_orderings);
        holds.push(circuit.all([case.gate, admitted]));
        fails.push(circuit.all([case.gate, !admitted]));
    }
    let holds = encoder.circuit.any(holds);
    let project = encoder.project;
    if equation
        .sides
        .iter()
        .all(|side| is_always_defined(project, side))
    {
        return Ok(Truth::two_valued(holds));
    }
    let fails = encoder.circuit.any(fails);
    Ok(Truth { holds, fails })
}

/// Returns the cases of the equation's left side minus its right side.
pub fn difference_cases(encoder: &mut BomEncoder, equation: &Equation) -> SolveResult<Vec<Case>> {
    let difference = Term::Binary(Operator::Minus, Box::new(equation.sides.clone()));
    cases(encoder, &difference)
}

/// Returns true if the term plainly has a value for every vehicle: no variant lacks a property that
/// it reads, and it divides only by numbers other than zero.
fn is_always_defined(project: &Project, term: &Term) -> bool {
    match term {
        Term::Value { node, property } => project
            .variants_of(PositionId::Node(NodeId::at(*node)))
            .all(|id| project[id].property(property).is_some()),
        Term::Binary(operator, pair) => {
            let is_safe_divisor = matches!(pair[1], Term::Number(number) if !number.is_zero());
            (*operator != Operator::Divide || is_safe_divisor)
                && pair.iter().all(|side| is_always_defined(project, side))
        }
        Term::Number(_) | Term::Variable(_) | Term::Sum(_) => true,
    }
}

/// Returns the cases of a term. Each value appears once.
fn cases(encoder: &mut BomEncoder, term: &Term) -> SolveResult<Vec<Case>> {
    let project = encoder.project;
    let constant = |number, gate| Case {
        value: Fraction::constant(exact(number)),
        gate,
    };
    let unmerged = match term {
        Term::Number(number) => vec![constant(*number, Gate::TRUE)],
        Term::Sum(property) => vec![Case {
            value: Fraction::sum(property),
            gate: Gate::TRUE,
        }],
        Term::Variable(values) => values
            .iter()
            .map(|&(number, atom)| constant(number, encoder.circuit.inputs().option(atom)))
            .collect(),
        Term::Value { node, property } => {
            let mut by_variant = Vec::new();
            for id in project.variants_of(PositionId::Node(NodeId::at(*node))) {
                if let Some(number) = project[id].property(property) {
                    by_variant.push(constant(number, encoder.selected(id)));
                }
            }
            by_variant
        }
        Term::Binary(operator, pair) => {
            let left = cases(encoder, &pair[0])?;
            let right = cases(encoder, &pair[1])?;
            combine_cases(encoder, *operator, &left, &right)?
        }
    };
    merge_equal_values(encoder, unmerged)
}

/// Applies the operator to each pair of cases, and leaves out the vehicles that divide by zero.
fn combine_cases(
    encoder: &mut BomEncoder,
    operator: Operator,
    left_cases: &[Case],
    right_cases: &[Case],
) -> SolveResult<Vec<Case>> {
    if left_cases.len() * right_cases.len() > MAX_CASES {
        return Err(Undecided::TooHard(
            "a limit combines too many different values; split it up",
        ));
    }
    let mut combined = Vec::new();
    for left in left_cases {
        for right in right_cases {
            let divides_by_zero = if operator == Operator::Divide {
                sign(encoder, &right.value.numerator).is_zero
            } else {
                Gate::FALSE
            };
            if let Some(value) = left.value.apply(operator, &right.value) {
                let gate = encoder
                    .circuit
                    .all([left.gate, right.gate, !divides_by_zero]);
                combined.push(Case { value, gate });
            }
        }
    }
    Ok(combined)
}

/// Joins the cases that have the same value, and drops those whose gate is the constant false.
fn merge_equal_values(encoder: &mut BomEncoder, cases: Vec<Case>) -> SolveResult<Vec<Case>> {
    let mut gates_by_value = BTreeMap::<Fraction, Vec<Gate>>::new();
    for Case { value, gate } in cases {
        if gate == Gate::FALSE {
            continue;
        }
        if is_too_large(&value.numerator) || is_too_large(&value.denominator) {
            return Err(Undecided::TooHard(
                "a limit multiplies too many sums or numbers",
            ));
        }
        gates_by_value.entry(value).or_default().push(gate);
    }
    let merged = gates_by_value.into_iter().map(|(value, gates)| Case {
        value,
        gate: encoder.circuit.any(gates),
    });
    Ok(merged.collect())
}

fn is_too_large(polynomial: &Polynomial) -> bool {
    let is_too_long = |coefficient: &Exact| {
        coefficient.numer().bits() + coefficient.denom().bits() > MAX_COEFFICIENT_BITS
    };
    polynomial.degree() > MAX_DEGREE || polynomial.coefficients.values().any(is_too_long)
}

/// Builds the circuit that computes the polynomial, and returns the gates for its sign.
fn sign(encoder: &mut BomEncoder, polynomial: &Polynomial) -> Sign {
    if let Some(constant) = polynomial.as_constant() {
        return Sign {
            is_negative: Gate::TRUE.with_value(constant.is_negative()),
            is_zero: Gate::TRUE.with_value(constant.is_zero()),
        };
    }
    // Each sum is scaled up to a whole number, and its coefficient is scaled down to match.
    let mut monomials = Vec::new();
    for (properties, coefficient) in &polynomial.coefficients {
        let sums: Vec<_> = properties
            .iter()
            .map(|property| scaled_sum(encoder, property))
            .collect();
        let scale: BigInt = sums.iter().map(|sum| &sum.scale).product();
        monomials.push((coefficient / scale, sums));
    }
    // A common positive factor makes the coefficients whole too, and keeps the sign.
    let scale = common_denominator(monomials.iter().map(|(coefficient, _)| coefficient));
    let mut products = Vec::new();
    for (coefficient, sums) in &monomials {
        let mut product = Number::gated(&(coefficient * &scale).to_integer(), Gate::TRUE);
        for sum in sums {
            product = encoder.circuit.product(&sum.number, &product);
        }
        products.push(product);
    }
    let total = encoder.circuit.total(&products);
    Sign {
        is_negative: total.is_negative(),
        is_zero: encoder.circuit.is_zero(&total),
    }
}

fn scaled_sum(encoder: &mut BomEncoder, property: &str) -> ScaledSum {
    let addends = addends(encoder, property, None);
    let scale = common_denominator(addends.iter().map(|addend| &addend.value));
    let numbers: Vec<_> = addends
        .iter()
        .map(|addend| Number::gated(&(&addend.value * &scale).to_integer(), addend.gate))
        .collect();
    ScaledSum {
        number: encoder.circuit.total(&numbers),
        scale,
    }
}
