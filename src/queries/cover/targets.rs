//! Turns what is to be covered into gates.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::CoverRequest;
use crate::check::{BomEncoder, Control, ValidVehicles};
use crate::model::{MaterialId, NodeId, OptionId, PositionId, TypeId};
use crate::queries::change::parts_added_on;
use crate::sat::{Circuit, Gate, SolveResult};

/// What the test vehicles are to have between them.
#[derive(Clone, Copy, Debug)]
pub enum CoverSubject {
    Parts {
        /// Only the parts at this node and below it, and only there.
        below: Option<NodeId>,
        /// Only the parts that were not needed on the day before.
        are_new: bool,
    },
    Options,
}

/// One thing that some test vehicle is to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Covered {
    /// The part with this variant's number.
    Part(MaterialId),
    Option(OptionId),
}

/// The distinct conditions that must each be met by some vehicle. Elsewhere, a *target* is an index
/// into them.
pub(super) struct Targets {
    pub circuit: Circuit,
    pub gates: Vec<Gate>,
    /// What a vehicle has that meets the gate at the same index.
    pub covered: Vec<Vec<Covered>>,
    /// Each type with a gate for its vehicles. That gate names all options on which they agree, since
    /// propagation alone finds few of those.
    pub types: Vec<(TypeId, Gate)>,
    /// What every vehicle must meet: the narrowing, and being of one of `types`.
    pub scope: Gate,
}

impl Targets {
    pub fn of(
        vehicles: &ValidVehicles,
        request: &CoverRequest,
        control: &Control,
    ) -> SolveResult<Self> {
        let project = &vehicles.project;
        let mut encoder = vehicles.encoder();
        let wanted = match request.subject {
            CoverSubject::Options => {
                let inputs = encoder.circuit.inputs();
                let options = project.options.ids().iter();
                options
                    .map(|&id| (Covered::Option(id), inputs.option(id.atom())))
                    .collect()
            }
            CoverSubject::Parts { below, are_new } => {
                let only = are_new
                    .then(|| parts_added_on(vehicles, control))
                    .transpose()?;
                parts(&mut encoder, below, only.as_ref())
            }
        };

        let (mut gates, mut covered) = (Vec::new(), Vec::<Vec<Covered>>::new());
        let mut index_of_gate = FxHashMap::default();
        for (item, gate) in wanted {
            let index = *index_of_gate.entry(gate).or_insert_with(|| {
                gates.push(gate);
                covered.push(Vec::new());
                gates.len() - 1
            });
            covered[index].push(item);
        }
        let types = &request.types & vehicles.narrowed_types();
        let mut circuit = encoder.circuit;
        let scope = [
            circuit.of_types(&types),
            vehicles.narrowing_gate(&mut circuit),
        ];
        let types: Vec<_> = project.types_in_order(&types).collect();
        let backbones = control.spread(
            &types,
            || (),
            |(), &id| {
                let of_type = |circuit: &mut Circuit| circuit.inputs().of_type(id);
                Ok(vehicles
                    .restricted(&of_type, &control.single_threaded())?
                    .inputs)
            },
        )?;
        let mut type_gates = Vec::new();
        for (id, backbone) in types.into_iter().zip(backbones) {
            let inputs = circuit.inputs();
            let atoms = project.options.ids().iter().map(|option| option.atom());
            let literals = atoms.filter_map(|atom| {
                Some(inputs.option(atom).with_value(backbone.fixed_option(atom)?))
            });
            let literals: Vec<_> = literals.chain([inputs.of_type(id)]).collect();
            type_gates.push((id, circuit.all(literals)));
        }
        Ok(Self {
            scope: circuit.all(scope),
            types: type_gates,
            circuit,
            gates,
            covered,
        })
    }
}

/// Returns each part with the gate for "some variant with its number is built in".
fn parts(
    encoder: &mut BomEncoder,
    below: Option<NodeId>,
    only: Option<&FxHashSet<String>>,
) -> Vec<(Covered, Gate)> {
    let project = encoder.project;
    let variants = match below {
        Some(node) => {
            let nodes = project.structure().subtrees(&[node]).into_iter();
            let tops: Vec<_> = nodes
                .flat_map(|id| project.variants_of(PositionId::Node(id)))
                .collect();
            encoder.built_in_below(&tops)
        }
        None => encoder.all_built_in(),
    };
    let mut by_number: BTreeMap<&str, (MaterialId, Vec<Gate>)> = BTreeMap::new();
    for (id, gate) in variants {
        if let Some(part) = project[id].part_number()
            && only.is_none_or(|only| only.contains(part))
        {
            by_number
                .entry(part)
                .or_insert((id, Vec::new()))
                .1
                .push(gate);
        }
    }
    let part = |(id, gates): (_, Vec<Gate>)| (Covered::Part(id), encoder.circuit.any(gates));
    by_number.into_values().map(part).collect()
}
