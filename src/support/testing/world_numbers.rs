//! The definitions of docs/limits.md, evaluated for one vehicle at a time: amounts, sums, and
//! whether a limit holds. This is the part of the test oracle that deals with numbers. Like the
//! rest of [`World`], it is naive on purpose, and shares no arithmetic with the code that it tests.

use num_traits::Zero;
use rust_decimal::Decimal;

use super::world::{Options, World};
use crate::check::Exact;
use crate::formula::{Atom, Operator, Term};
use crate::model::{LimitId, MaterialId, NodeId, OptionId, PositionId};

/// Converts the number by way of its digits, so as not to rely on `check::exact`.
fn exact(number: Decimal) -> Exact {
    let zeros = "0".repeat(number.scale() as usize);
    format!("{}/1{zeros}", number.mantissa()).parse().unwrap()
}

impl World<'_> {
    /// Returns the variants that are built into the vehicle.
    pub fn parts_list(self, vehicle: &Options) -> Vec<MaterialId> {
        let variants = self
            .project
            .materials
            .iter()
            .filter(|(_, material)| !material.placeholder);
        variants
            .map(|(id, _)| id)
            .filter(|&id| self.builds_in(vehicle, id, usize::MAX))
            .collect()
    }

    /// Returns the sum of the property over a vehicle's built-in `materials`.
    pub fn sum(self, materials: &[MaterialId], property: &str) -> Exact {
        self.sum_within(materials, property, &|_| true)
    }

    /// Returns the sum over only the materials that `is_within` accepts, and over what their parts
    /// lists bring along.
    pub fn sum_within(
        self,
        materials: &[MaterialId],
        property: &str,
        is_within: &dyn Fn(MaterialId) -> bool,
    ) -> Exact {
        let value = |id: MaterialId| exact(self.project[id].property(property).unwrap_or_default());
        materials
            .iter()
            .map(|&id| value(id) * self.amount(materials, id, is_within))
            .sum()
    }

    /// Returns how much of a material the vehicle with these built-in `materials` has. It adds up
    /// the paths from the top down to it that pass a material which `is_within` accepts.
    pub fn amount(
        self,
        materials: &[MaterialId],
        id: MaterialId,
        is_within: &dyn Fn(MaterialId) -> bool,
    ) -> Exact {
        let quantity = exact(self.project[id].quantity);
        let Some(part) = self.list_of(self.project[id].node) else {
            return if is_within(id) {
                quantity
            } else {
                Exact::zero()
            };
        };
        let is_within = if is_within(id) { &|_| true } else { is_within };
        let uses = materials
            .iter()
            .filter(|&&other| self.project[other].part_number() == Some(part));
        quantity
            * uses
                .map(|&other| self.amount(materials, other, is_within))
                .sum::<Exact>()
    }

    /// Returns the variant that the vehicle selects at the node, if it selects exactly one.
    fn only_variant(self, vehicle: &Options, node: NodeId) -> Option<MaterialId> {
        let mut all = self
            .materials(PositionId::Node(node))
            .into_iter()
            .filter(|&id| !self.project[id].placeholder && self.selects(vehicle, id));
        all.next().filter(|_| all.next().is_none())
    }

    /// Returns the term's value for the vehicle, or `None` if it is undefined.
    fn term(self, vehicle: &Options, term: &Term) -> Option<Exact> {
        match term {
            Term::Number(number) => Some(exact(*number)),
            Term::Variable(all) => all
                .iter()
                .find(|(_, atom)| vehicle.contains(&OptionId::of(*atom)))
                .map(|&(number, _)| exact(number)),
            Term::Value { node, property } => self.project
                [self.only_variant(vehicle, NodeId::at(*node))?]
            .property(property)
            .map(exact),
            Term::Sum(property) => Some(self.sum(&self.parts_list(vehicle), property)),
            Term::Binary(operator, pair) => {
                let (a, b) = (self.term(vehicle, &pair[0])?, self.term(vehicle, &pair[1])?);
                match operator {
                    Operator::Plus => Some(a + b),
                    Operator::Minus => Some(a - b),
                    Operator::Times => Some(a * b),
                    Operator::Divide => (!b.is_zero()).then(|| a / b),
                }
            }
        }
    }

    /// Returns whether the vehicle passes the limit. The result is `None` if the limit does not
    /// judge the vehicle, and `Some(None)` if it is undefined for it.
    ///
    /// A limit is undefined if its result depends on how its undefined comparisons would come out.
    /// That agrees with three-valued logic, since each comparison stands in the formula just once.
    pub fn judges(self, vehicle: &Options, id: LimitId) -> Option<Option<bool>> {
        let limit = &self.project[id];
        for node in limit.nodes() {
            self.only_variant(vehicle, node)?;
        }
        let outcomes: Vec<Option<bool>> = limit
            .equations()
            .iter()
            .map(|equation| {
                let left = self.term(vehicle, &equation.sides[0])?;
                let right = self.term(vehicle, &equation.sides[1])?;
                Some(equation.compare.admits(left.cmp(&right)))
            })
            .collect();
        // A guess has one bit for each comparison, which is used if that comparison is undefined.
        let holds = |guess: u32| {
            limit.formula().holds(&|atom: Atom| match atom.equation() {
                Some(index) => outcomes[index].unwrap_or(guess >> index & 1 == 1),
                None => vehicle.contains(&OptionId::of(atom)),
            })
        };
        let is_defined = (0..1 << outcomes.len()).all(|guess| holds(guess) == holds(0));
        Some(is_defined.then(|| holds(0)))
    }
}
