//! Builds Boolean circuits, in which all rules and questions are expressed, and turns them into
//! clauses.
//!
//! Start with `gate`, `inputs` and `graph`, which define a circuit. `cardinality` adds gates that
//! count, and `number` adds arithmetic. `encoder` translates gates into clauses for an engine, and
//! `exact_cnf` uses it for counting and for export.

mod cardinality;
pub mod encoder;
pub mod exact_cnf;
pub mod gate;
pub mod graph;
pub mod inputs;
pub mod number;
