//! What the materials add to the sum of a property, as gates.
//!
//! A material in a parts list counts once for each assembly that the vehicle has, and that number differs
//! from vehicle to vehicle. It is kept as a few weighted gates, whose weights add up where the gates hold.
//! Each use of the list brings such gates of its own, so their number would double from level to level.
//! Once there are many, they are added up by a circuit, and its binary digits take their place.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::{One, Zero};
use rustc_hash::{FxHashMap, FxHashSet};

use super::algebra::{Exact, common_denominator, exact};
use crate::check::encoder::BomEncoder;
use crate::model::{ListId, MaterialId, NodeId};
use crate::sat::{Gate, Number};

const MAX_GATES_PER_LIST: usize = 12;

/// A number that is the sum of the weights whose gates hold.
type Weighted = Vec<(Gate, Exact)>;

/// What one material adds to a sum in the vehicles that meet the gate.
#[derive(Clone, Debug)]
pub struct Addend {
    pub material: MaterialId,
    pub gate: Gate,
    pub value: Exact,
    /// Addends with the same key differ only in the material, so at most one of them counts if the
    /// node's materials are alternatives.
    pub key: (NodeId, Gate),
}

impl Addend {
    pub fn times(self, factor: &Exact) -> Self {
        Self {
            value: self.value * factor,
            ..self
        }
    }
}

/// How many of each assembly a vehicle has, worked out when it is first needed.
#[derive(Default)]
struct Multiplicities<'a> {
    /// If set, only the uses at these nodes count, and all that these bring along.
    within: Option<&'a FxHashSet<NodeId>>,
    /// By list, and by whether `within` was applied.
    known: FxHashMap<(ListId, bool), Weighted>,
}

impl BomEncoder<'_> {
    /// All that counts towards the sum of the property. With `within`, that is only the materials of those
    /// nodes and the contents of their parts lists.
    pub fn addends(&mut self, property: &str, within: Option<&FxHashSet<NodeId>>) -> Vec<Addend> {
        self.addends_of(
            self.project.materials.ids().iter().copied(),
            property,
            within,
        )
    }

    /// [`Self::addends`] for only some materials.
    pub fn addends_of(
        &mut self,
        materials: impl Iterator<Item = MaterialId>,
        property: &str,
        within: Option<&FxHashSet<NodeId>>,
    ) -> Vec<Addend> {
        let project = self.project;
        let mut multiplicities = Multiplicities {
            within,
            ..Multiplicities::default()
        };
        let mut addends = Vec::new();
        for id in materials.filter(|&id| !project[id].placeholder) {
            let material = &project[id];
            let Some(value) = material
                .property(property)
                .filter(|value| !value.is_zero() && !material.quantity.is_zero())
            else {
                continue;
            };
            let value = exact(value) * exact(material.quantity);
            for (assemblies, count) in multiplicities.around(self, id, within.is_some()) {
                let both = [self.built_in_alone(id), assemblies];
                let gate = self.circuit.all(both);
                addends.push(Addend {
                    material: id,
                    gate,
                    value: &value * count,
                    key: (material.node, assemblies),
                });
            }
        }
        addends
    }
}

impl Multiplicities<'_> {
    /// How often the vehicle has the place in which the material stands.
    fn around(&mut self, encoder: &mut BomEncoder, id: MaterialId, is_limited: bool) -> Weighted {
        let node = encoder.project[id].node;
        let is_limited = is_limited && self.within.is_some_and(|nodes| !nodes.contains(&node));
        match encoder.project.lists().owner(node) {
            Some(list) => self.of(encoder, list, is_limited),
            None if is_limited => Vec::new(),
            None => vec![(Gate::TRUE, Exact::one())],
        }
    }

    fn of(&mut self, encoder: &mut BomEncoder, list: ListId, is_limited: bool) -> Weighted {
        if let Some(known) = self.known.get(&(list, is_limited)) {
            return known.clone();
        }
        let project = encoder.project;
        let mut weights = BTreeMap::<Gate, Exact>::new();
        for &id in &project.lists()[list].uses {
            let here = encoder.built_in_alone(id);
            for (above, count) in self.around(encoder, id, is_limited) {
                *weights
                    .entry(encoder.circuit.all([here, above]))
                    .or_default() += count * exact(project[id].quantity);
            }
        }
        let mut weighted: Weighted = weights
            .into_iter()
            .filter(|(gate, weight)| *gate != Gate::FALSE && !weight.is_zero())
            .collect();
        if weighted.len() > MAX_GATES_PER_LIST {
            weighted = std::cmp::min_by_key(binary_digits(encoder, &weighted), weighted, Vec::len);
        }
        self.known.insert((list, is_limited), weighted.clone());
        weighted
    }
}

/// The same number with one gate for each binary digit. No weight may be negative.
fn binary_digits(encoder: &mut BomEncoder, weighted: &Weighted) -> Weighted {
    let scale = common_denominator(weighted.iter().map(|(_, weight)| weight));
    let whole =
        |(gate, weight): &(Gate, Exact)| Number::gated(&(weight * &scale).to_integer(), *gate);
    let total = encoder
        .circuit
        .total(&weighted.iter().map(whole).collect::<Vec<_>>());
    let digits = total
        .digits()
        .iter()
        .enumerate()
        .filter(|&(_, &digit)| digit != Gate::FALSE);
    digits
        .map(|(place, &digit)| (digit, Exact::new(BigInt::one() << place, scale.clone())))
        .collect()
}
