//! Holds the valid vehicles of all product types at once, as one set of clauses. Each type has a
//! selector variable, which is true in the vehicles of that type.
//!
//! `check` makes one [`VehicleSpace`] of a project's validity rules and shares it between threads.
//! Each thread has a `Prover` of its own. The provers exchange what they find through the space:
//! valid vehicles, lemmas (combinations that no vehicle has), and void types (types without any
//! valid vehicle).

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::circuit::encoder::CnfEncoder;
use super::circuit::gate::Gate;
use super::circuit::graph::Circuit;
use super::circuit::inputs::Inputs;
use super::clauses::{Cnf, InputVariables, Lit};
use super::elimination::without_cheap_helpers;
use super::engines::engine::PhasePolicy;
use super::engines::kind::EngineKind;
use super::engines::solver::Solver;
use super::propagator::Propagator;
use super::prover::bank::{Bank, KnownVehicle};
use super::prover::builder::Occurrences;
use super::prover::consequences::PropagatedSets;
use super::prover::lemma::Lemma;
use crate::model::{TypeId, TypeSet};
#[cfg(test)]
use crate::sat::sabotage::{Shortcut, is_broken};

/// The validity rules as clauses, with all that provers have found out about them so far.
pub struct VehicleSpace {
    pub inputs: Arc<Inputs>,
    pub types: TypeSet,
    engine: EngineKind,
    pub cnf: Cnf,
    /// The encoder that made `cnf`. It knows the variable of each input.
    encoder: CnfEncoder,
    input_variables: InputVariables,
    /// The nodes of the inputs that are not fixed to false.
    possible_inputs: Vec<u32>,
    /// A propagator for `cnf`. It is present only if shortcuts may answer in the engine's place.
    propagator: Option<Propagator>,
    /// The long clauses of that propagator, which builders list when they first need them.
    pub(super) occurrences: OnceLock<Occurrences>,
    /// What follows from each input. It is empty if shortcuts are not allowed.
    pub(super) consequences: PropagatedSets,
    discoveries: Mutex<Discoveries>,
}

/// What the provers of a space have found so far. Once provers run, the lists only grow.
#[derive(Default)]
struct Discoveries {
    vehicles: Vec<Arc<KnownVehicle>>,
    lemmas: Vec<Arc<Lemma>>,
    void_types: TypeSet,
}

/// Remembers how many of a space's vehicles and lemmas one prover has read.
#[derive(Default)]
pub struct DiscoveryCursor {
    vehicles: usize,
    lemmas: usize,
}

impl VehicleSpace {
    /// Makes the space of the vehicles that meet all `constraints`. These must make every vehicle
    /// belong to exactly one of `types`.
    ///
    /// Whatever the known vehicles do not answer goes to the engine, unless
    /// [`Self::with_shortcuts`] is called.
    pub fn new(
        circuit: &Circuit,
        constraints: &[Gate],
        types: TypeSet,
        engine: EngineKind,
    ) -> Self {
        let mut cnf = Cnf::default();
        let mut encoder = CnfEncoder::default();
        let inputs = Arc::new(circuit.inputs().clone());
        // The inputs get the lowest variables, so that sets of their literals are short.
        for node in 0..inputs.len() {
            if inputs.fixed(node).is_none() {
                encoder.literal(circuit, Gate::of_node(node), &mut cnf);
            }
        }
        for &constraint in constraints {
            encoder.require(circuit, constraint, &mut cnf);
        }
        // Questions will come from other circuits, which share only the inputs with this one.
        encoder.forget_gates();
        let nodes = 0..inputs.len();
        let variable_of = |node| match inputs.fixed(node) {
            Some(_) => None,
            None => encoder.input_variable(node),
        };
        let is_possible = |&node: &usize| node > 0 && inputs.fixed(node) != Some(false);
        Self {
            input_variables: nodes.clone().map(variable_of).collect(),
            possible_inputs: nodes.filter(is_possible).map(|node| node as u32).collect(),
            inputs,
            types,
            engine,
            cnf,
            encoder,
            propagator: None,
            occurrences: OnceLock::new(),
            consequences: Arc::default(),
            discoveries: Mutex::default(),
        }
    }

    /// Takes over those known vehicles of another space that are valid in this one, which saves
    /// finding them again after an edit. `circuit` and `constraints` must be what this space was
    /// made from, and it must not have been used yet.
    pub fn inherit(&self, other: &Self, circuit: &Circuit, constraints: &[Gate]) {
        if !self.inputs.matches(&other.inputs) {
            return;
        }
        // The constraints read a fixed input as a constant, so its value is tested separately.
        let fixed_values = (1..self.inputs.len())
            .filter_map(|node| Some(Gate::of_node(node).with_value(self.inputs.fixed(node)?)));
        let mut circuit = circuit.clone();
        let is_valid = circuit.all(constraints.iter().copied().chain(fixed_values));

        let mut candidates = other.discoveries().vehicles.clone();
        candidates.retain(|vehicle| self.types.contains(vehicle.product_type));

        // With all candidates in a bank, the constraints are evaluated just once.
        let mut bank = Bank::new(self.inputs.len());
        let witnesses: Vec<_> = candidates.iter().map(|vehicle| bank.add(vehicle)).collect();
        let valid = candidates
            .into_iter()
            .zip(witnesses)
            .filter(|&(_, witness)| bank.holds(&circuit, is_valid, witness))
            .map(|(vehicle, _)| vehicle)
            .collect();
        #[cfg(test)]
        if is_broken(Shortcut::Inheritance) {
            let mut all = other.discoveries().vehicles.clone();
            all.retain(|vehicle| self.types.contains(vehicle.product_type));
            self.discoveries().vehicles = all;
            return;
        }
        self.discoveries().vehicles = valid;
    }

    /// Lets provers answer by truth tables and by building vehicles where they can.
    pub fn with_shortcuts(self) -> Self {
        let input_count = self.open_input_count();
        // Elimination renumbers all later variables, so the encoder must not know any of those.
        debug_assert!(
            (0..self.inputs.len())
                .all(|node| self.encoder.input_variable(node) == self.input_variables[node])
        );
        let cnf = without_cheap_helpers(&self.cnf, input_count);
        Self {
            propagator: Propagator::new(&cnf).and_then(|all| all.simplified(&cnf)),
            consequences: (0..2 * input_count).map(|_| OnceLock::new()).collect(),
            cnf,
            ..self
        }
    }

    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    /// Returns an empty circuit over the space's inputs, in which questions can be built.
    pub fn circuit(&self) -> Circuit {
        Circuit::new(self.inputs.clone())
    }

    /// Starts a solver that has the validity rules loaded.
    pub fn solver(&self, phase_policy: PhasePolicy) -> Solver {
        Solver::with_clauses(self.engine, phase_policy, &self.cnf, self.encoder.clone())
    }

    /// Returns a propagator for the validity rules. Returns `None` if shortcuts are not allowed, or
    /// if propagation alone shows that the rules contradict each other.
    pub fn propagator(&self) -> Option<Propagator> {
        self.propagator.clone()
    }

    pub fn input_variables(&self) -> &InputVariables {
        &self.input_variables
    }

    /// Returns the number of inputs that are not fixed. They have the lowest variables.
    pub fn open_input_count(&self) -> usize {
        self.input_variables.iter().flatten().count()
    }

    /// Shares a valid vehicle with all provers. `is_true` gives the value of each input's variable.
    pub fn record_vehicle(&self, is_true: impl Fn(Lit) -> bool) {
        let has = |node: usize| match self.input_variables[node] {
            Some(variable) => is_true(variable),
            None => self.inputs.fixed(node) == Some(true),
        };
        let is_selected = |&id: &TypeId| has(self.inputs.type_node(id));
        let Some(product_type) = self.types.iter().find(is_selected) else {
            return;
        };
        // Each node is written, and kept by counting it only if it is true. An `if` on random values
        // would often be mispredicted, and this runs for every vehicle.
        let mut true_inputs = vec![0; self.possible_inputs.len()];
        let mut count = 0;
        for &node in &self.possible_inputs {
            true_inputs[count] = node;
            count += usize::from(has(node as usize));
        }
        let vehicle = Arc::new(KnownVehicle {
            product_type,
            true_inputs: true_inputs[..count].into(),
        });
        self.discoveries().vehicles.push(vehicle);
    }

    /// Notes that these types are void. They must have been proved to have no valid vehicle.
    pub fn record_void(&self, types: &TypeSet) {
        let mut discoveries = self.discoveries();
        discoveries.void_types = &discoveries.void_types | types;
    }

    /// Returns all types but those that are known to be void.
    pub fn possible_types(&self) -> TypeSet {
        &self.types - &self.discoveries().void_types
    }

    /// Shares a lemma with all provers. It must have been proved for every possible type.
    pub fn record_lemma(&self, lemma: Lemma) {
        #[cfg(test)]
        let lemma = match is_broken(Shortcut::Lemmas) {
            true => Lemma {
                none_of: Vec::new(),
                some_of: lemma.some_of.into_iter().take(1).collect(),
            },
            false => lemma,
        };
        self.discoveries().lemmas.push(Arc::new(lemma));
    }

    /// Returns the vehicles and lemmas that lie beyond the cursor, and moves it past them.
    pub fn discoveries_since(
        &self,
        cursor: &mut DiscoveryCursor,
    ) -> (Vec<Arc<KnownVehicle>>, Vec<Arc<Lemma>>) {
        let discoveries = self.discoveries();
        let vehicles = discoveries.vehicles[cursor.vehicles..].to_vec();
        let lemmas = discoveries.lemmas[cursor.lemmas..].to_vec();
        cursor.vehicles += vehicles.len();
        cursor.lemmas += lemmas.len();
        (vehicles, lemmas)
    }

    fn discoveries(&self) -> MutexGuard<'_, Discoveries> {
        self.discoveries
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }
}
