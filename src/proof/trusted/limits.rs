//! States limits, by the definitions in docs/limits.md.
//!
//! Arithmetic is not turned into clauses. A comparison is an atom, whose value is calculated in
//! exact fractions from facts about a vehicle, such as which variants it selects. Where only some
//! facts are given, the calculation is on intervals that hold the value for every such vehicle. If
//! that decides the comparison, it may enter a proof as a clause.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use rust_decimal::Decimal;
use rustc_hash::FxHashMap;

use super::statement::{Condition, Meaning, Statement, formulas};
use crate::formula::{Bound, Equation, Formula, Operator, Term};
use crate::model::{LimitId, ListId, NodeId, PositionId};

/// A question about an equation of a limit. An equation that is undefined does not hold.
pub enum Comparison<'a> {
    IsDefined(&'a Equation),
    Holds(&'a Equation),
}

/// A formula in three-valued logic: that it holds however the undefined comparisons come out, and
/// that it holds for some outcome of them.
#[derive(Clone, Copy)]
struct Truth {
    must: Condition,
    may: Condition,
}

impl<'a> Statement<'a> {
    pub(super) fn state_limit(&mut self, id: LimitId) {
        let limit = &self.project[id];
        let mut judged = Vec::new();
        for node in limit.nodes() {
            judged.extend([
                self.node(node).any_variant,
                !self.node(node).several_variants,
            ]);
        }
        let judged = self.all(&judged);
        let Truth { must, may } = self.truth(limit.formula(), limit.equations());
        let outcomes = [self.all(&[judged, !may]), self.all(&[judged, may, !must])];
        self.limits.insert(id, outcomes);
    }

    fn truth(&mut self, formula: &Formula, equations: &'a [Equation]) -> Truth {
        if let Formula::Atom(atom) = formula
            && let Some(index) = atom.equation()
        {
            let equation = &equations[index];
            let is_defined = self.new_atom(Meaning::Comparison(Comparison::IsDefined(equation)));
            let must = self.new_atom(Meaning::Comparison(Comparison::Holds(equation)));
            let may = self.any(&[must, !is_defined]);
            return Truth { must, may };
        }
        let operands = formula.operands().iter();
        let truths = operands.map(|operand| self.truth(operand, equations));
        let (must, may): (Vec<_>, Vec<_>) = truths.map(|it| (it.must, it.may)).unzip();
        // An operand that helps the formula is taken from `helping`, and one that harms it from
        // `harming`.
        let mut side = |helping: &[Condition], harming: &[Condition]| {
            let implies = |a: usize, b: usize| Formula::Or(formulas(&[!harming[a], helping[b]]));
            let at_least = |limit| Formula::Count(Bound::AtLeast, limit, formulas(helping));
            let at_most = |limit| Formula::Count(Bound::AtMost, limit, formulas(harming));
            let side = match *formula {
                Formula::Const(_) | Formula::Atom(_) => formula.clone(),
                Formula::Not(_) => (!harming[0]).into(),
                Formula::And(_) => Formula::And(formulas(helping)),
                Formula::Or(_) => Formula::Or(formulas(helping)),
                Formula::Implies(_) => implies(0, 1),
                Formula::Iff(_) => Formula::And(vec![implies(0, 1), implies(1, 0)]),
                Formula::Count(Bound::AtLeast, limit, _) => at_least(limit),
                Formula::Count(Bound::AtMost, limit, _) => at_most(limit),
                Formula::Count(Bound::Exactly, limit, _) => {
                    Formula::And(vec![at_least(limit), at_most(limit)])
                }
            };
            self.define(side)
        };
        Truth {
            must: side(&must, &may),
            may: side(&may, &must),
        }
    }
}

/// Says whether a vehicle meets a condition, or `None` if that is left open.
pub type Facts<'a> = &'a dyn Fn(Condition) -> Option<bool>;

impl Comparison<'_> {
    /// Returns how the comparison comes out for every vehicle with these facts, if they decide it.
    pub fn decide(&self, statement: &Statement, facts: Facts) -> Option<bool> {
        let (Self::IsDefined(equation) | Self::Holds(equation)) = self;
        let difference = Term::Binary(Operator::Minus, Box::new(equation.sides.clone()));
        let Interval { low, high } = match (Calculation { statement, facts }).term(&difference) {
            Ok(_) if matches!(self, Self::IsDefined(_)) => return Some(true),
            Ok(interval) => interval,
            Err(NoInterval::Undefined) => return Some(false),
            Err(NoInterval::Open) => return None,
        };
        let orderings = [
            low.is_negative().then_some(Ordering::Less),
            (!low.is_positive() && !high.is_negative()).then_some(Ordering::Equal),
            high.is_positive().then_some(Ordering::Greater),
        ];
        let orderings = orderings.into_iter().flatten();
        let mut outcomes = orderings.map(|ordering| equation.compare.admits(ordering));
        let first = outcomes.next()?;
        outcomes.all(|other| other == first).then_some(first)
    }

    /// Does what [`Self::decide`] does, for the vehicles that meet all these conditions.
    pub fn decide_by(&self, statement: &Statement, facts: &[Condition]) -> Option<bool> {
        let values: FxHashMap<_, _> = facts.iter().map(|fact| (fact.atom, fact.value)).collect();
        self.decide(statement, &|fact| {
            Some(*values.get(&fact.atom)? == fact.value)
        })
    }
}

/// The numbers from `low` to `high`. The default is just 0.
#[derive(Clone, Default)]
struct Interval {
    low: BigRational,
    high: BigRational,
}

enum NoInterval {
    /// The term is undefined for every vehicle with the facts.
    Undefined,
    /// The facts do not tell whether it is defined.
    Open,
}

impl Interval {
    fn of(number: Decimal) -> Self {
        let scale = BigInt::from(10).pow(number.scale());
        Self::point(BigRational::new(number.mantissa().into(), scale))
    }

    fn point(low: BigRational) -> Self {
        let high = low.clone();
        Self { low, high }
    }

    /// Returns the least interval that holds both.
    fn hull(self, other: Self) -> Self {
        let (low, high) = (self.low.min(other.low), self.high.max(other.high));
        Self { low, high }
    }

    fn plus(self, other: Self) -> Self {
        let (low, high) = (self.low + other.low, self.high + other.high);
        Self { low, high }
    }

    fn times(self, other: Self) -> Self {
        let by = |end| Self::point(&self.low * end).hull(Self::point(&self.high * end));
        by(&other.low).hull(by(&other.high))
    }

    /// Returns the interval for "this number if the fact holds, and otherwise 0".
    fn only_if(self, fact: Option<bool>) -> Self {
        match fact {
            Some(true) => self,
            Some(false) => Self::default(),
            None => self.hull(Self::default()),
        }
    }
}

struct Calculation<'a> {
    statement: &'a Statement<'a>,
    facts: Facts<'a>,
}

impl Calculation<'_> {
    fn term(&self, term: &Term) -> Result<Interval, NoInterval> {
        let Statement {
            project, materials, ..
        } = self.statement;
        // Sums over the same materials rise and fall together, which separate intervals would miss.
        if let Some(factors) = as_one_sum(term) {
            return Ok(self.sum(&factors));
        }
        match term {
            Term::Number(number) => Ok(Interval::of(*number)),
            Term::Variable(values) => self.first_that_holds(
                values
                    .iter()
                    .map(|&(number, atom)| (Condition { atom, value: true }, Some(number))),
            ),
            Term::Value { node, property } => self.first_that_holds(
                (project.variants_of(PositionId::Node(NodeId::at(*node))))
                    .map(|id| (materials[&id].selected, project[id].property(property))),
            ),
            Term::Sum(property) => Ok(self.sum(&[(property, Interval::of(Decimal::ONE))])),
            Term::Binary(operator, pair) => match (self.term(&pair[0]), self.term(&pair[1])) {
                (Ok(left), Ok(right)) => apply(*operator, left, right),
                (Err(NoInterval::Undefined), _) | (_, Err(NoInterval::Undefined)) => {
                    Err(NoInterval::Undefined)
                }
                _ => Err(NoInterval::Open),
            },
        }
    }

    /// Returns the number of the first case that holds, or else of the last. A limit judges only
    /// vehicles for which exactly one holds, so what the others get does not matter.
    fn first_that_holds(
        &self,
        cases: impl Iterator<Item = (Condition, Option<Decimal>)>,
    ) -> Result<Interval, NoInterval> {
        let (mut cases, mut numbers) = (cases.peekable(), Vec::new());
        while let Some((condition, number)) = cases.next() {
            let fact = (self.facts)(condition);
            if fact != Some(false) || cases.peek().is_none() {
                numbers.push(number);
            }
            if fact == Some(true) {
                break;
            }
        }
        let defined = numbers.iter().flatten().map(|&number| Interval::of(number));
        match defined.reduce(Interval::hull) {
            None => Err(NoInterval::Undefined),
            Some(_) if numbers.contains(&None) => Err(NoInterval::Open),
            Some(interval) => Ok(interval),
        }
    }

    /// Adds up the properties, each times its factor. It goes from the bottom up, so that each
    /// parts list is added up just once.
    fn sum(&self, factors: &[(&str, Interval)]) -> Interval {
        let (statement, project) = (self.statement, self.statement.project);
        // The total of one assembly of each list, and under `None` that of the vehicle.
        let mut totals = FxHashMap::<Option<ListId>, Interval>::default();
        for &node in project.structure().preorder().iter().rev() {
            let mut variants = Vec::new();
            for id in project.variants_of(PositionId::Node(node)) {
                let own = factors.iter().filter_map(|(property, factor)| {
                    Some(Interval::of(project[id].property(property)?).times(factor.clone()))
                });
                let own = own.fold(Interval::default(), Interval::plus);
                let list = project.lists().carried_by(id);
                let contents = list.and_then(|list| totals.get(&Some(list)).cloned());
                let each = own.plus(contents.unwrap_or_default());
                let number = each.times(Interval::of(project[id].quantity));
                variants.push((statement.materials[&id].selected, number));
            }
            if (variants.iter()).any(|(_, it)| !it.low.is_zero() || !it.high.is_zero()) {
                let total = totals.entry(project.list_of(node)).or_default();
                *total = self.node_total(node, variants).plus(total.clone());
            }
        }
        totals.remove(&None).unwrap_or_default()
    }

    /// Returns the total of the variants that are built in, each given as its condition and number.
    fn node_total(&self, node: NodeId, variants: Vec<(Condition, Interval)>) -> Interval {
        let (conditions, facts) = (self.statement.node(node), self.facts);
        let variants = variants.into_iter().map(|(it, number)| (facts(it), number));
        let mut possible: Vec<_> = variants.filter(|(fact, _)| *fact != Some(false)).collect();
        let has_any = facts(conditions.any_variant);
        let total = if facts(conditions.several_variants) != Some(false) {
            let numbers = possible.into_iter().map(|(fact, it)| it.only_if(fact));
            numbers.fold(Interval::default(), Interval::plus)
        } else if let Some(index) = possible.iter().position(|(fact, _)| fact.is_some()) {
            possible.swap_remove(index).1
        } else {
            let numbers = possible.into_iter().map(|(_, number)| number);
            numbers
                .reduce(Interval::hull)
                .unwrap_or_default()
                .only_if(has_any)
        };
        total.only_if(facts(conditions.assemblies))
    }
}

/// Returns a factor for each property, if the term only adds up multiples of sums.
fn as_one_sum(term: &Term) -> Option<Vec<(&str, Interval)>> {
    let times = |term, number: Decimal| -> Option<Vec<_>> {
        let factors = as_one_sum(term)?.into_iter();
        Some(
            factors
                .map(|(name, it)| (name, it.times(Interval::of(number))))
                .collect(),
        )
    };
    match term {
        Term::Sum(property) => Some(vec![(property, Interval::of(Decimal::ONE))]),
        Term::Binary(operator, pair) => match (operator, &**pair) {
            (Operator::Plus, [a, b]) => Some([as_one_sum(a)?, as_one_sum(b)?].concat()),
            (Operator::Minus, [a, b]) => Some([as_one_sum(a)?, times(b, -Decimal::ONE)?].concat()),
            (Operator::Times, [Term::Number(number), sum] | [sum, Term::Number(number)]) => {
                times(sum, *number)
            }
            _ => None,
        },
        _ => None,
    }
}

fn apply(operator: Operator, left: Interval, right: Interval) -> Result<Interval, NoInterval> {
    let Interval { low, high } = &right;
    let between = |low, high| Interval { low, high };
    match operator {
        Operator::Plus => Ok(left.plus(right)),
        Operator::Minus => Ok(left.plus(between(-high, -low))),
        Operator::Times => Ok(left.times(right)),
        Operator::Divide if low.is_positive() || high.is_negative() => {
            Ok(left.times(between(high.recip(), low.recip())))
        }
        Operator::Divide if low == high => Err(NoInterval::Undefined),
        Operator::Divide => Err(NoInterval::Open),
    }
}
