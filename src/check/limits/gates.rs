//! What a limit means for a vehicle, as gates.
//!
//! A variable or a node's variant has few values, so arithmetic on those is done here, case by
//! case. Only sums become circuits that add.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::Zero;

use super::algebra::{Exact, Fraction, Polynomial, common_denominator, exact};
use crate::check::encoder::BomEncoder;
use crate::formula::{Bound, Equation, Formula, Operator, Term};
use crate::model::{LimitId, NodeId, PositionId};
use crate::sat::{Gate, Number, SolveResult, Undecided};

const MOST_CASES: usize = 200_000;
const MOST_DEGREE: usize = 4;
const MOST_DIGITS: u64 = 2000;

/// A term's values, each with the vehicles that have it. For any other vehicle it is undefined.
pub type Cases = Vec<(Fraction, Gate)>;

/// The vehicles for which something holds, and those for which it fails. For the rest, a missing
/// property or a division by zero leaves it open.
#[derive(Clone, Copy)]
pub struct Truth {
    pub holds: Gate,
    pub fails: Gate,
}

/// Of the vehicles that a limit judges.
pub struct Judgement {
    pub passes: Gate,
    pub breaks: Gate,
    pub undefined: Gate,
}

impl BomEncoder<'_> {
    /// The vehicles that select exactly one variant in each node that the limit names.
    pub fn judged(&mut self, id: LimitId) -> Gate {
        let project = self.project;
        let one = |node| {
            let variants: Vec<_> = project
                .variants_of(PositionId::Node(node))
                .map(|id| self.selected(id))
                .collect();
            self.circuit.count(Bound::Exactly, 1, &variants)
        };
        let all: Vec<_> = project[id].nodes().into_iter().map(one).collect();
        self.circuit.all(all)
    }

    pub fn judgement(&mut self, id: LimitId) -> SolveResult<Judgement> {
        let (judged, limit) = (self.judged(id), &self.project[id]);
        let equations = limit
            .equations()
            .iter()
            .map(|equation| self.equation(equation))
            .collect::<SolveResult<Vec<_>>>()?;
        let Truth { holds, fails } = self.truth(limit.formula(), &equations);
        let is_total = equations.iter().all(|truth| truth.holds == !truth.fails);
        let undefined = if is_total {
            Gate::FALSE
        } else {
            self.circuit.all([judged, !holds, !fails])
        };
        Ok(Judgement {
            passes: self.circuit.all([judged, holds]),
            breaks: self.circuit.all([judged, fails]),
            undefined,
        })
    }

    /// What is undefined matters only where the rest of the formula does not settle it.
    pub fn truth(&mut self, formula: &Formula, equations: &[Truth]) -> Truth {
        if !formula.mentions(&|atom| atom.equation().is_some()) {
            let holds = self.circuit.formula(formula);
            return Truth {
                holds,
                fails: !holds,
            };
        }
        let (yes, no): (Vec<_>, Vec<_>) = formula
            .operands()
            .iter()
            .map(|operand| self.truth(operand, equations))
            .map(|truth| (truth.holds, truth.fails))
            .unzip();
        let circuit = &mut self.circuit;
        let (holds, fails) = match formula {
            Formula::Const(value) => (
                Gate::TRUE.with_value(*value),
                Gate::FALSE.with_value(*value),
            ),
            Formula::Atom(atom) => return equations[atom.equation().unwrap_or(0)],
            Formula::Not(_) => (no[0], yes[0]),
            Formula::And(_) => (circuit.all(yes), circuit.any(no)),
            Formula::Or(_) => (circuit.any(yes), circuit.all(no)),
            Formula::Implies(_) => (circuit.any([no[0], yes[1]]), circuit.all([yes[0], no[1]])),
            Formula::Iff(_) => {
                let [both, neither, first, second] = [
                    [yes[0], yes[1]],
                    [no[0], no[1]],
                    [yes[0], no[1]],
                    [no[0], yes[1]],
                ]
                .map(|pair| circuit.all(pair));
                (circuit.any([both, neither]), circuit.any([first, second]))
            }
            Formula::Count(bound, limit, _) => {
                let (limit, maybe) = (
                    *limit as usize,
                    no.iter().map(|&gate| !gate).collect::<Vec<_>>(),
                );
                let [enough, too_few] = if *bound == Bound::AtMost {
                    [Gate::TRUE, Gate::FALSE]
                } else {
                    [
                        circuit.at_least(limit, &yes),
                        !circuit.at_least(limit, &maybe),
                    ]
                };
                let [few_enough, too_many] = if *bound == Bound::AtLeast {
                    [Gate::TRUE, Gate::FALSE]
                } else {
                    [
                        !circuit.at_least(limit + 1, &maybe),
                        circuit.at_least(limit + 1, &yes),
                    ]
                };
                (
                    circuit.all([enough, few_enough]),
                    circuit.any([too_few, too_many]),
                )
            }
        };
        Truth { holds, fails }
    }

    /// The left side less the right.
    pub fn difference(&mut self, equation: &Equation) -> SolveResult<Cases> {
        self.cases(&Term::Binary(
            Operator::Minus,
            Box::new(equation.sides.clone()),
        ))
    }

    /// It is right for the vehicles that the limit judges.
    pub fn equation(&mut self, equation: &Equation) -> SolveResult<Truth> {
        let (mut holds, mut fails) = (Vec::new(), Vec::new());
        for (Fraction { above, below }, case) in self.difference(equation)? {
            let ([is_negative, is_zero], [turns, _]) = (self.sign(&above), self.sign(&below));
            let is_less = self.circuit.differ(is_negative, turns);
            let orders = [
                (Ordering::Less, [!is_zero, is_less]),
                (Ordering::Equal, [is_zero; 2]),
                (Ordering::Greater, [!is_zero, !is_less]),
            ];
            let ways: Vec<_> = orders
                .into_iter()
                .filter(|&(order, _)| equation.compare.admits(order))
                .map(|(_, both)| self.circuit.all(both))
                .collect();
            let admitted = self.circuit.any(ways);
            holds.push(self.circuit.all([case, admitted]));
            fails.push(self.circuit.all([case, !admitted]));
        }
        let holds = self.circuit.any(holds);
        let is_total = equation.sides.iter().all(|side| self.is_total(side));
        Ok(Truth {
            holds,
            fails: if is_total {
                !holds
            } else {
                self.circuit.any(fails)
            },
        })
    }

    /// Whether it plainly has a value for every vehicle.
    fn is_total(&self, term: &Term) -> bool {
        match term {
            Term::Value { node, property } => self
                .project
                .variants_of(PositionId::Node(NodeId::at(*node)))
                .all(|id| self.project[id].property(property).is_some()),
            Term::Binary(Operator::Over, pair) if !matches!(pair[1], Term::Number(divisor) if !divisor.is_zero()) => {
                false
            }
            Term::Binary(_, pair) => pair.iter().all(|side| self.is_total(side)),
            _ => true,
        }
    }

    fn cases(&mut self, term: &Term) -> SolveResult<Cases> {
        let known = |number, gate| (Fraction::constant(exact(number)), gate);
        let all: Cases = match term {
            Term::Number(number) => vec![known(*number, Gate::TRUE)],
            Term::Sum(property) => vec![(Fraction::sum(property), Gate::TRUE)],
            Term::Variable(values) => values
                .iter()
                .map(|&(number, atom)| known(number, self.circuit.inputs().option(atom)))
                .collect(),
            Term::Value { node, property } => {
                let project = self.project;
                project
                    .variants_of(PositionId::Node(NodeId::at(*node)))
                    .filter_map(|id| {
                        Some(known(project[id].property(property)?, self.selected(id)))
                    })
                    .collect()
            }
            Term::Binary(operator, pair) => {
                let (left, right) = (self.cases(&pair[0])?, self.cases(&pair[1])?);
                if left.len() * right.len() > MOST_CASES {
                    return Err(Undecided::TooHard(
                        "a limit combines too many different values; split it up",
                    ));
                }
                let mut all = Vec::new();
                for ((a, first), (b, second)) in
                    left.iter().flat_map(|a| right.iter().map(move |b| (a, b)))
                {
                    let is_undefined = if *operator == Operator::Over {
                        self.sign(&b.above)[1]
                    } else {
                        Gate::FALSE
                    };
                    all.extend(a.apply(*operator, b).map(|result| {
                        (result, self.circuit.all([*first, *second, !is_undefined]))
                    }));
                }
                all
            }
        };
        let mut merged = BTreeMap::<_, Vec<_>>::new();
        for (value, gate) in all.into_iter().filter(|&(_, gate)| gate != Gate::FALSE) {
            let is_huge = |own: &Polynomial| {
                own.degree() > MOST_DEGREE
                    || own
                        .0
                        .values()
                        .any(|factor| factor.numer().bits() + factor.denom().bits() > MOST_DIGITS)
            };
            if is_huge(&value.above) || is_huge(&value.below) {
                return Err(Undecided::TooHard(
                    "a limit multiplies too many sums or numbers",
                ));
            }
            merged.entry(value).or_default().push(gate);
        }
        Ok(merged
            .into_iter()
            .map(|(value, gates)| (value, self.circuit.any(gates)))
            .collect())
    }

    /// Whether it is below zero, and whether it is zero.
    fn sign(&mut self, polynomial: &Polynomial) -> [Gate; 2] {
        if let Some(constant) = polynomial.as_constant() {
            return [constant < Exact::zero(), constant.is_zero()]
                .map(|holds| Gate::TRUE.with_value(holds));
        }
        let mut terms = Vec::new();
        for (properties, factor) in &polynomial.0 {
            let sums: Vec<_> = properties
                .iter()
                .map(|property| self.whole_sum(property))
                .collect();
            terms.push((
                factor / sums.iter().map(|(_, scale)| scale).product::<BigInt>(),
                sums,
            ));
        }
        let scale = common_denominator(terms.iter().map(|(factor, _)| factor));
        let term = |(factor, sums): &(Exact, Vec<(Number, BigInt)>)| {
            let factor = Number::gated(&(factor * &scale).to_integer(), Gate::TRUE);
            sums.iter().fold(factor, |product, (sum, _)| {
                self.circuit.product(sum, &product)
            })
        };
        let terms: Vec<_> = terms.iter().map(term).collect();
        let total = self.circuit.total(&terms);
        [total.is_negative(), self.circuit.is_zero(&total)]
    }

    /// The sum, multiplied by what makes it whole.
    fn whole_sum(&mut self, property: &str) -> (Number, BigInt) {
        let addends = self.addends(property, None);
        let scale = common_denominator(addends.iter().map(|addend| &addend.value));
        let numbers: Vec<_> = addends
            .iter()
            .map(|addend| Number::gated(&(&addend.value * &scale).to_integer(), addend.gate))
            .collect();
        (self.circuit.total(&numbers), scale)
    }
}
