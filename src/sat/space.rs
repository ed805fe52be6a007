//! The valid vehicles of all types at once, as clauses with a selector for each type.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::circuit::cnf::{Cnf, Encoder};
use super::circuit::gates::{Circuit, Gate, Inputs};
use super::engines::engine::{EngineKind, Lit, PhasePolicy};
use super::engines::solver::Solver;
use super::prover::bank::{Bank, Vehicle};
use super::prover::knowledge::Lemma;
use super::prover::propagator::Propagator;
use crate::model::TypeSet;

/// The variable of each input, by node; `None` for one that is fixed.
pub type Variables = Arc<[Option<Lit>]>;

pub struct VehicleSpace {
    pub inputs: Arc<Inputs>,
    pub types: TypeSet,
    engine: EngineKind,
    pub cnf: Cnf,
    encoder: Encoder,
    /// Set if shortcuts may answer in the engine's place.
    propagator: Option<Propagator>,
    found: Mutex<Found>,
}

/// What has been found so far, for all provers to share.
#[derive(Default)]
struct Found {
    vehicles: Vec<Arc<Vehicle>>,
    lemmas: Vec<Arc<Lemma>>,
    void_types: TypeSet,
}

impl VehicleSpace {
    /// `constraints` must make a vehicle belong to exactly one of `types`. All questions go to the engine.
    pub fn new(
        circuit: &Circuit,
        constraints: &[Gate],
        types: TypeSet,
        engine: EngineKind,
    ) -> Self {
        let (mut cnf, mut encoder) = (Cnf::default(), Encoder::default());
        let inputs = Arc::new(circuit.inputs().clone());
        for node in (0..inputs.len()).filter(|&node| inputs.fixed(node).is_none()) {
            encoder.literal(circuit, Gate::at(node), &mut cnf);
        }
        constraints
            .iter()
            .for_each(|&constraint| encoder.require(circuit, constraint, &mut cnf));
        encoder.forget_gates();
        Self {
            inputs,
            types,
            engine,
            cnf,
            encoder,
            propagator: None,
            found: Mutex::default(),
        }
    }

    /// Takes over those vehicles of another space that are valid in this one. `circuit` and `constraints`
    /// must be what this one was made from.
    pub fn inherit(&self, other: &Self, circuit: &Circuit, constraints: &[Gate]) {
        if !self.inputs.matches(&other.inputs) {
            return;
        }
        let (mut circuit, mut bank) = (circuit.clone(), Bank::new(self.inputs.len()));
        let fixed = (1..self.inputs.len())
            .filter_map(|node| Some(Gate::at(node).with_value(self.inputs.fixed(node)?)));
        let valid = circuit.all(constraints.iter().copied().chain(fixed));
        let mut vehicles = other.found().vehicles.clone();
        vehicles.retain(|vehicle| self.types.contains(vehicle.product_type));
        let mut places = vehicles
            .iter()
            .map(|vehicle| bank.add(vehicle))
            .collect::<Vec<_>>()
            .into_iter();
        vehicles.retain(|_| {
            places
                .next()
                .is_some_and(|place| bank.holds(&circuit, valid, place))
        });
        self.found().vehicles = vehicles;
    }

    /// Lets truth tables and built vehicles answer what they can.
    pub fn with_shortcuts(self) -> Self {
        Self {
            propagator: Propagator::new(&self.cnf),
            ..self
        }
    }

    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    pub fn circuit(&self) -> Circuit {
        Circuit::new(self.inputs.clone())
    }

    pub fn solver(&self, phase_policy: PhasePolicy) -> Solver {
        Solver::loaded(self.engine, phase_policy, &self.cnf, self.encoder.clone())
    }

    pub fn shortcuts(&self) -> Option<(Propagator, Variables)> {
        let variables = (0..self.inputs.len()).map(|node| {
            self.encoder
                .input(node)
                .filter(|_| self.inputs.fixed(node).is_none())
        });
        Some((self.propagator.clone()?, variables.collect()))
    }

    pub fn variables(&self) -> usize {
        self.cnf.variables()
    }

    /// Adds a valid vehicle, given by the values of the inputs that are not fixed.
    pub fn record(&self, is_set: impl Fn(usize) -> bool) {
        let is_set = |node: usize| self.inputs.fixed(node).unwrap_or_else(|| is_set(node));
        let product_type = self
            .types
            .iter()
            .find(|&id| is_set(self.inputs.type_node(id)));
        let nodes = (1..self.inputs.len())
            .filter(|&node| is_set(node))
            .map(|node| node as u32)
            .collect();
        let vehicle = product_type.map(|product_type| {
            Arc::new(Vehicle {
                product_type,
                nodes,
            })
        });
        self.found().vehicles.extend(vehicle);
    }

    /// The types must have been proved to have no vehicle.
    pub fn record_void(&self, types: &TypeSet) {
        let mut found = self.found();
        found.void_types = &found.void_types | types;
    }

    /// All types but those that are known to be void.
    pub fn possible_types(&self) -> TypeSet {
        &self.types - &self.found().void_types
    }

    pub fn record_lemma(&self, lemma: Lemma) {
        self.found().lemmas.push(Arc::new(lemma));
    }

    /// The vehicles and lemmas beyond those that are `taken`, which then counts them too.
    pub fn found_since(&self, taken: &mut [usize; 2]) -> (Vec<Arc<Vehicle>>, Vec<Arc<Lemma>>) {
        let found = self.found();
        let [vehicles, lemmas] =
            std::mem::replace(taken, [found.vehicles.len(), found.lemmas.len()]);
        (
            found.vehicles[vehicles..].to_vec(),
            found.lemmas[lemmas..].to_vec(),
        )
    }

    fn found(&self) -> MutexGuard<'_, Found> {
        self.found.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
