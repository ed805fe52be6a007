//! Works out the numbers of one vehicle: the sums of its properties, and the values that a limit
//! reads. Reports show them beside a parts list, and to explain why a vehicle breaks a limit.

use std::collections::BTreeMap;

use jiff::civil::Date;

use super::explode::Exploder;
use super::parts::Parts;
use crate::check::limits::algebra::{Exact, Fraction, exact};
use crate::check::reasoner::Vehicle;
use crate::formula::{Atom, Term};
use crate::model::{LimitId, MaterialId, NodeId, OptionId, PositionId, Project, all_properties};

/// The sum of one property over the parts of a vehicle.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Total {
    pub sum: Exact,
    /// This many materials counted as 0, since they lack the property.
    pub lacking: usize,
}

impl Total {
    pub fn of(project: &Project, parts: &Parts, property: &str) -> Self {
        let mut total = Self::default();
        for &id in &parts.materials {
            match project[id].property(property) {
                Some(value) => total.sum += exact(value) * parts.amount(project, id),
                None => total.lacking += 1,
            }
        }
        total
    }

    /// Returns the total of each property that any material in the project has.
    pub fn all<'a>(project: &'a Project, parts: &Parts) -> BTreeMap<&'a str, Self> {
        all_properties(project)
            .into_iter()
            .map(|property| (property, Self::of(project, parts, property)))
            .collect()
    }
}

/// One number in a limit, for one vehicle. A number is `None` where it is undefined.
#[derive(Clone, Debug, PartialEq)]
pub enum Figure {
    /// This is `value(node, property)`, read from the variant that the vehicle selects there.
    Value {
        node: NodeId,
        variant: Option<MaterialId>,
        property: String,
        number: Option<Exact>,
    },
    /// This is `sum(property)`.
    Sum(String, Total),
    /// These are the index of one of the limit's equations, its two sides, and whether it holds.
    Sides(usize, [Option<Exact>; 2], Option<bool>),
}

impl Figure {
    /// Returns the sides of each equation in the limit, and then each value and sum in them once.
    pub fn all(project: &Project, id: LimitId, vehicle: &Vehicle, date: Date) -> Vec<Self> {
        let exploder = Exploder::new(project, vehicle.product_type, date);
        let mut evaluator = TermEvaluator {
            project,
            vehicle,
            date,
            parts: exploder.explode(&vehicle.options).parts,
            values_and_sums: Vec::new(),
        };
        let mut figures = Vec::new();
        for (index, equation) in project[id].equations().iter().enumerate() {
            let sides = equation
                .sides
                .each_ref()
                .map(|side| evaluator.evaluate(side));
            let holds = match &sides {
                [Some(left), Some(right)] => Some(equation.compare.admits(left.cmp(right))),
                _ => None,
            };
            figures.push(Self::Sides(index, sides, holds));
        }
        figures.extend(evaluator.values_and_sums);
        figures
    }
}

/// Evaluates terms for one vehicle, and keeps the values and sums that it meets on the way.
struct TermEvaluator<'a> {
    project: &'a Project,
    vehicle: &'a Vehicle,
    date: Date,
    parts: Parts,
    values_and_sums: Vec<Figure>,
}

impl TermEvaluator<'_> {
    /// Returns the term's value, or `None` if it is undefined.
    fn evaluate(&mut self, term: &Term) -> Option<Exact> {
        match term {
            Term::Number(number) => Some(exact(*number)),
            Term::Variable(values) => {
                let &(number, _) = values.iter().find(|&&(_, atom)| self.has(atom))?;
                Some(exact(number))
            }
            Term::Value { node, property } => self.value(NodeId::at(*node), property),
            Term::Sum(property) => {
                let total = Total::of(self.project, &self.parts, property);
                self.keep(Figure::Sum(property.clone(), total.clone()));
                Some(total.sum)
            }
            Term::Binary(operator, pair) => {
                // The right side's figures are wanted even if the left side is undefined.
                let left = self.evaluate(&pair[0]);
                let right = self.evaluate(&pair[1]);
                let result =
                    Fraction::constant(left?).apply(*operator, &Fraction::constant(right?));
                result?.numerator.as_constant()
            }
        }
    }

    fn value(&mut self, node: NodeId, property: &str) -> Option<Exact> {
        let project = self.project;
        let product_type = Some(self.vehicle.product_type);
        let variant = project.variants_of(PositionId::Node(node)).find(|&id| {
            project.applies(id.into(), self.date, product_type, &|atom| self.has(atom))
        });
        let number = variant
            .and_then(|id| project[id].property(property))
            .map(exact);
        self.keep(Figure::Value {
            node,
            variant,
            property: property.to_owned(),
            number: number.clone(),
        });
        number
    }

    fn has(&self, atom: Atom) -> bool {
        self.vehicle.options.contains(&OptionId::of(atom))
    }

    fn keep(&mut self, figure: Figure) {
        if !self.values_and_sums.contains(&figure) {
            self.values_and_sums.push(figure);
        }
    }
}
