//! Tests of explanations, proposals and repairs, mostly against the enumeration of all vehicles.
mod explanations;
mod proposals;
mod repairs;
