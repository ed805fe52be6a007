//! Says what each material adds to the sum of a property, as values that count where a gate holds.
//! Limits, ranges and the selection of variants all take their sums from here.
//!
//! A material outside the parts lists adds its property times its quantity if it is built in. One
//! in a parts list adds that once for each of the list's assemblies in the vehicle. This number,
//! the list's *multiplicity*, differs from vehicle to vehicle, so it is kept as weighted gates.
//!
//! Each use of a list brings weighted gates of its own, so their number could double from level to
//! level. Once there are many, a circuit adds them up, and its binary digits take their place.

use std::cmp::min_by_key;
use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::{One, Zero};
use rustc_hash::{FxHashMap, FxHashSet};

use super::algebra::{Exact, common_denominator, exact};
use crate::check::encoder::BomEncoder;
use crate::model::{ListId, MaterialId, NodeId};
use crate::sat::{Circuit, Gate, Number};

/// A multiplicity with more gates than this is replaced by its binary digits, unless those are
/// more.
const MAX_GATES_PER_LIST: usize = 12;

/// A number that is the sum of the weights whose gates hold.
type WeightedGates = Vec<(Gate, Exact)>;

/// What one material adds to a sum in the vehicles that meet the gate.
#[derive(Clone, Debug)]
pub struct Addend {
    pub material: MaterialId,
    pub gate: Gate,
    pub value: Exact,
    /// This is the material's node, and the gate of the multiplicity that the addend stems from.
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

/// Returns all that counts towards the sum of the property. If `within` is given, only the
/// materials of those nodes count, with the contents of their parts lists.
pub fn addends(
    encoder: &mut BomEncoder,
    property: &str,
    within: Option<&FxHashSet<NodeId>>,
) -> Vec<Addend> {
    let materials = encoder.project.materials.ids();
    addends_of(encoder, materials, property, within)
}

/// Returns the [`addends`] of only these materials.
pub fn addends_of(
    encoder: &mut BomEncoder,
    materials: &[MaterialId],
    property: &str,
    within: Option<&FxHashSet<NodeId>>,
) -> Vec<Addend> {
    let project = encoder.project;
    let mut multiplicities = Multiplicities {
        within,
        known: FxHashMap::default(),
    };
    let paths = match within {
        Some(_) => Paths::ThroughChosenNodes,
        None => Paths::All,
    };
    let mut addends = Vec::new();
    for &id in materials {
        let material = &project[id];
        let Some(value) = material.property(property) else {
            continue;
        };
        if material.placeholder || value.is_zero() || material.quantity.is_zero() {
            continue;
        }
        let value = exact(value) * exact(material.quantity);
        for (assemblies, count) in multiplicities.of_node(encoder, material.node, paths) {
            let built_in = encoder.built_in_alone(id);
            addends.push(Addend {
                material: id,
                gate: encoder.circuit.all([built_in, assemblies]),
                value: &value * count,
                key: (material.node, assemblies),
            });
        }
    }
    addends
}

/// Which of the paths from a node up to the top of the product count towards a multiplicity.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Paths {
    All,
    /// Only the paths count that pass one of the nodes in [`Multiplicities::within`].
    ThroughChosenNodes,
}

/// Works out how many of each assembly a vehicle has, when that is first needed.
struct Multiplicities<'a> {
    within: Option<&'a FxHashSet<NodeId>>,
    known: FxHashMap<(ListId, Paths), WeightedGates>,
}

impl Multiplicities<'_> {
    /// Returns how often a vehicle has the node: as often as the assembly of its parts list, or
    /// once if it is in no list.
    fn of_node(&mut self, encoder: &mut BomEncoder, node: NodeId, paths: Paths) -> WeightedGates {
        // A path that has passed a chosen node counts, however it goes on.
        let is_chosen = self.within.is_none_or(|nodes| nodes.contains(&node));
        let paths = if is_chosen { Paths::All } else { paths };
        match (encoder.project.lists().owner(node), paths) {
            (Some(list), _) => self.of_list(encoder, list, paths),
            (None, Paths::All) => vec![(Gate::TRUE, Exact::one())],
            (None, Paths::ThroughChosenNodes) => Vec::new(),
        }
    }

    /// Returns how many of the list's assembly a vehicle has, over all uses of the list.
    fn of_list(&mut self, encoder: &mut BomEncoder, list: ListId, paths: Paths) -> WeightedGates {
        if let Some(known) = self.known.get(&(list, paths)) {
            return known.clone();
        }
        let project = encoder.project;
        let mut weights = BTreeMap::<Gate, Exact>::new();
        for &id in &project.lists()[list].uses {
            let built_in = encoder.built_in_alone(id);
            for (above, count) in self.of_node(encoder, project[id].node, paths) {
                let gate = encoder.circuit.all([built_in, above]);
                *weights.entry(gate).or_default() += count * exact(project[id].quantity);
            }
        }
        let mut multiplicity: WeightedGates = weights
            .into_iter()
            .filter(|(gate, weight)| *gate != Gate::FALSE && !weight.is_zero())
            .collect();
        if multiplicity.len() > MAX_GATES_PER_LIST {
            let digits = binary_digits(&mut encoder.circuit, &multiplicity);
            multiplicity = min_by_key(digits, multiplicity, Vec::len);
        }
        self.known.insert((list, paths), multiplicity.clone());
        multiplicity
    }
}

/// Returns the same number with one gate for each binary digit. No weight may be negative.
fn binary_digits(circuit: &mut Circuit, weighted: &WeightedGates) -> WeightedGates {
    let scale = common_denominator(weighted.iter().map(|(_, weight)| weight));
    let whole_numbers: Vec<_> = weighted
        .iter()
        .map(|(gate, weight)| Number::gated(&(weight * &scale).to_integer(), *gate))
        .collect();
    let total = circuit.total(&whole_numbers);
    let mut digits = Vec::new();
    for (place, &digit) in total.digits().iter().enumerate() {
        if digit != Gate::FALSE {
            digits.push((digit, Exact::new(BigInt::one() << place, scale.clone())));
        }
    }
    digits
}
