//! The valid vehicles of all types at once, as clauses with a selector for each type.

use std::sync::{Arc, Mutex, PoisonError};

use super::cnf::{Cnf, Encoder};
use super::{Circuit, EngineKind, Gate, Inputs, Solver, Taste, Vehicle};
use crate::model::TypeSet;

pub struct Space {
    pub(super) inputs: Arc<Inputs>,
    pub(super) types: TypeSet,
    pub(super) engine: EngineKind,
    cnf: Cnf,
    encoder: Encoder,
    /// Every vehicle found so far, for all provers to share.
    found: Mutex<Vec<Arc<Vehicle>>>,
}

impl Space {
    /// `laws` must make a vehicle belong to exactly one of `types`.
    pub fn new(circuit: &Circuit, laws: &[Gate], types: TypeSet, engine: EngineKind) -> Self {
        let (mut cnf, mut encoder) = (Cnf::default(), Encoder::default());
        laws.iter().for_each(|&law| encoder.require(circuit, law, &mut cnf));
        encoder.forget_gates();
        let inputs = Arc::new(circuit.inputs().clone());
        Self { inputs, types, engine, cnf, encoder, found: Mutex::default() }
    }

    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    pub fn circuit(&self) -> Circuit {
        Circuit::new(self.inputs.clone())
    }

    pub fn solver(&self, taste: Taste) -> Solver {
        Solver::loaded(self.engine, taste, &self.cnf, self.encoder.clone())
    }

    pub(super) fn variables(&self) -> usize {
        self.cnf.variables()
    }

    /// Takes over the vehicles of another space, which must all be valid in this one.
    pub fn inherit(&self, other: &Self) {
        self.share(other.found_since(0));
    }

    pub(super) fn share(&self, vehicles: impl IntoIterator<Item = Arc<Vehicle>>) {
        self.found.lock().unwrap_or_else(PoisonError::into_inner).extend(vehicles);
    }

    pub(super) fn found_since(&self, count: usize) -> Vec<Arc<Vehicle>> {
        self.found.lock().unwrap_or_else(PoisonError::into_inner)[count..].to_vec()
    }
}
