//! What a check reports: a fault, and the product types in which it holds.

use crate::check::encoder::BomEncoder;
use crate::check::kinds::Fault;
use crate::model::TypeSet;
use crate::sat::Gate;

/// One slip in the project. It is reported once, however many types it holds in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub fault: Fault,
    /// Every type in which the fault holds. There is at least one.
    pub types: TypeSet,
}

impl Finding {
    /// Returns the gate of the vehicles that suffer from it. A finding that says that something is
    /// never built hits none.
    pub fn vehicles_hit(&self, encoder: &mut BomEncoder) -> Gate {
        let affected = self.fault.claim(encoder).affected_vehicles();
        let of_types = encoder.circuit.of_types(&self.types);
        encoder
            .circuit
            .all([affected.unwrap_or(Gate::FALSE), of_types])
    }
}
