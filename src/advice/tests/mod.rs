//! Tests of all advice, mostly against the enumeration of all vehicles.
mod explanations;
mod proposals;
mod repairs;
mod slips;
mod tables;
mod tidying;
