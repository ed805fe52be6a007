//! Works out the parts and the numbers of one vehicle by plain evaluation, without a solver.
//!
//! To *explode* an order is to turn its options into the list of parts that are built in. Start
//! with `explode`, which does that. `parts` holds the result and adds it up by part number, and
//! `figures` gives the numbers that a limit reads from it.

pub mod explode;
pub mod figures;
pub mod parts;
