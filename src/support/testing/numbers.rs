//! The numbers of one vehicle, straight from docs/limits.md, and random projects that have numbers.

use fastrand::Rng;
use num_traits::Zero;

use super::enumeration::{Options, World};
use crate::check::Exact;
use crate::formula::{Formula, Operator, Term};
use crate::model::{LimitId, MaterialId, NodeId, OptionId, PositionId};

pub fn exact(number: rust_decimal::Decimal) -> Exact {
    format!(
        "{}/1{}",
        number.mantissa(),
        "0".repeat(number.scale() as usize)
    )
    .parse()
    .unwrap()
}

impl World<'_> {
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

    pub fn sum(self, materials: &[MaterialId], property: &str) -> Exact {
        self.sum_within(materials, property, &|_| true)
    }

    /// The sum over some materials of a parts list, and over what their lists bring along.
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

    /// Adds up the paths from the top to the material that pass a material within.
    pub fn amount(
        self,
        materials: &[MaterialId],
        id: MaterialId,
        is_within: &dyn Fn(MaterialId) -> bool,
    ) -> Exact {
        let own = exact(self.project[id].quantity);
        let Some(part) = self.list_of(self.project[id].node) else {
            return if is_within(id) { own } else { Exact::zero() };
        };
        let is_within = if is_within(id) { &|_| true } else { is_within };
        let uses = materials
            .iter()
            .filter(|&&other| self.project[other].part_number() == Some(part));
        own * uses
            .map(|&other| self.amount(materials, other, is_within))
            .sum::<Exact>()
    }

    fn only_variant(self, vehicle: &Options, node: NodeId) -> Option<MaterialId> {
        let mut all = self
            .materials(PositionId::Node(node))
            .into_iter()
            .filter(|&id| !self.project[id].placeholder && self.selects(vehicle, id));
        all.next().filter(|_| all.next().is_none())
    }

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
                    Operator::Over => (!b.is_zero()).then(|| a / b),
                }
            }
        }
    }

    /// `None` if the limit does not judge the vehicle, and `Some(None)` if it is undefined: it would
    /// hold or not, as the undefined comparisons came out. Each of those stands in it just once.
    pub fn judges(self, vehicle: &Options, id: LimitId) -> Option<Option<bool>> {
        let limit = &self.project[id];
        limit
            .nodes()
            .into_iter()
            .try_for_each(|node| self.only_variant(vehicle, node).map(drop))?;
        let known = |index: usize| {
            let equation = &limit.equations()[index];
            Some(
                equation.compare.admits(
                    self.term(vehicle, &equation.sides[0])?
                        .cmp(&self.term(vehicle, &equation.sides[1])?),
                ),
            )
        };
        let known: Vec<_> = (0..limit.equations().len()).map(known).collect();
        let holds = |guess: u32| {
            Formula::holds(limit.formula(), &|atom| {
                atom.equation()
                    .map_or(vehicle.contains(&OptionId::of(atom)), |index| {
                        known[index].unwrap_or(guess >> index & 1 == 1)
                    })
            })
        };
        Some(
            (0..1 << known.len())
                .all(|guess| holds(guess) == holds(0))
                .then(|| holds(0)),
        )
    }
}

fn term(rng: &mut Rng, nodes: usize, depth: u32) -> String {
    match rng.u32(0..if depth == 0 { 6 } else { 9 }) {
        0 => ["0", "2", "1.5", "-1"][rng.usize(0..4)].into(),
        1 => "(V + 0)".into(),
        2 | 3 => format!("value(N{}, w)", rng.usize(0..nodes)),
        4 | 5 => format!("sum({})", ["w", "w", "c"][rng.usize(0..3)]),
        _ => format!(
            "({} {} {})",
            term(rng, nodes, depth - 1),
            ["+", "-", "*", "/"][rng.usize(0..4)],
            term(rng, nodes, depth - 1)
        ),
    }
}

/// A random project with a variable, properties, limits and selections.
pub fn project_text(rng: &mut Rng) -> String {
    let plain = super::random::project_text(rng);
    let mut out = String::new();
    for line in plain.lines() {
        let comparison = ["V > 2", "V in (1, 4)", "V != 2.50", "1 >= V"][rng.usize(0..4)];
        out += &if line.contains('\'') {
            line.replace("\"Tür 1\"", comparison)
        } else {
            line.into()
        };
        if line.starts_with("id = \"M") && rng.u32(0..12) > 0 {
            let number =
                |rng: &mut Rng| ["0", "1", "0.1", "0.2", "2.5", "-1", "3"][rng.usize(0..7)];
            out += &format!(
                "\nquantity = {}\nproperties = {{ w = {}, c = {} }}",
                ["1", "1", "2", "0.5"][rng.usize(0..4)],
                number(rng),
                number(rng)
            );
        }
        out += "\n";
    }
    out += "[[variable]]\nid = 'V'\nvalues = [1, 2.5, 4]\n";
    out += "[[selection]]\nid = 'A'\nstatements = ['c', 'V = 1', '!d']\n[[selection]]\nid = 'B'\nstatements = ['c -> V > 1', { include = 'A' }]\n";
    let nodes = plain.matches("[[node]]").count();
    for number in 0..2 {
        let mut equation = || {
            format!(
                "{} {} {}",
                term(rng, nodes, 1),
                ["<", "<=", "=", "!=", ">=", ">"][rng.usize(0..6)],
                term(rng, nodes, 0)
            )
        };
        let (a, b) = (equation(), equation());
        let shapes = [
            a.clone(),
            format!("c -> {a}"),
            format!("{a} & {b}"),
            format!("{a} | !({b})"),
            format!("d <-> {a}"),
            format!("exactly(1, {a}, {b}, e)"),
        ];
        out += &format!(
            "[[limit]]\nid = 'L{number}'\nformula = '{}'\n",
            shapes[rng.usize(0..6)]
        );
    }
    out
}
