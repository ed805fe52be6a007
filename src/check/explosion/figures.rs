//! The numbers of one vehicle.

use std::collections::BTreeMap;

use jiff::civil::Date;

use super::explode::Exploder;
use super::parts::Parts;
use crate::check::limits::algebra::{Exact, Fraction, exact};
use crate::check::reasoner::Vehicle;
use crate::formula::{Equation, Term};
use crate::model::{LimitId, MaterialId, NodeId, OptionId, PositionId, Project, all_properties};

/// The sum of one property over some materials.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Total {
    pub sum: Exact,
    /// How many of them counted as 0 for lack of the property.
    pub lacking: usize,
}

impl Total {
    pub fn of(project: &Project, parts: &Parts, property: &str) -> Self {
        let addend = |&id: &MaterialId| {
            Some(exact(project[id].property(property)?) * parts.amount(project, id))
        };
        let addends: Vec<_> = parts.materials.iter().filter_map(addend).collect();
        Self {
            lacking: parts.materials.len() - addends.len(),
            sum: addends.into_iter().sum(),
        }
    }

    /// For each property that the project has.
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
    Value {
        node: NodeId,
        variant: Option<MaterialId>,
        property: String,
        number: Option<Exact>,
    },
    Sum(String, Total),
    /// The two sides of the equation with this index, and whether it holds.
    Sides(usize, [Option<Exact>; 2], Option<bool>),
}

impl Figure {
    pub fn all(project: &Project, id: LimitId, vehicle: &Vehicle, date: Date) -> Vec<Self> {
        let parts = Exploder::new(project, vehicle.product_type, date)
            .explode(&vehicle.options)
            .parts;
        let has = |atom| vehicle.options.contains(&OptionId::of(atom));
        let mut figures = Vec::new();
        let mut leaf = |term: &Term| {
            let (figure, number) = match term {
                Term::Value { node, property } => {
                    let node = NodeId::at(*node);
                    let variant = project.variants_of(PositionId::Node(node)).find(|&id| {
                        project.applies(id.into(), date, Some(vehicle.product_type), &has)
                    });
                    let number = variant
                        .and_then(|id| project[id].property(property))
                        .map(exact);
                    (
                        Self::Value {
                            node,
                            variant,
                            property: property.clone(),
                            number: number.clone(),
                        },
                        number,
                    )
                }
                Term::Sum(property) => {
                    let total = Total::of(project, &parts, property);
                    (Self::Sum(property.clone(), total.clone()), Some(total.sum))
                }
                Term::Variable(values) => {
                    return values
                        .iter()
                        .find(|&&(_, atom)| has(atom))
                        .map(|&(number, _)| exact(number));
                }
                Term::Number(number) => return Some(exact(*number)),
                Term::Binary(..) => return None,
            };
            figures.extend((!figures.contains(&figure)).then_some(figure));
            number
        };
        let sides = |(index, Equation { sides, compare }): (usize, &Equation)| {
            let sides = sides.each_ref().map(|side| evaluate(side, &mut leaf));
            let holds = sides[0]
                .as_ref()
                .zip(sides[1].as_ref())
                .map(|(a, b)| compare.admits(a.cmp(b)));
            Self::Sides(index, sides, holds)
        };
        let equations: Vec<_> = project[id]
            .equations()
            .iter()
            .enumerate()
            .map(sides)
            .collect();
        [equations, figures].concat()
    }
}

fn evaluate(term: &Term, leaf: &mut impl FnMut(&Term) -> Option<Exact>) -> Option<Exact> {
    let Term::Binary(operator, pair) = term else {
        return leaf(term);
    };
    let [a, b] = [evaluate(&pair[0], leaf), evaluate(&pair[1], leaf)];
    Fraction::constant(a?)
        .apply(*operator, &Fraction::constant(b?))?
        .above
        .as_constant()
}
