//! Defines the facts that provers learn while they settle the rows of truth tables, and share
//! through their `VehicleSpace`. The literature also calls such a fact a nogood.

/// A combination of inputs that has been proved impossible in all product types: no valid vehicle
/// has at least one input of each set in `some_of` while it has none of the inputs in `none_of`.
/// Inputs are given by their nodes.
///
/// For example, `some_of: [[A, B], [C]]` with `none_of: [D]` says that `(A | B) & C & !D` never
/// holds.
#[derive(Clone, Debug, Default)]
pub struct Lemma {
    pub some_of: Vec<Vec<usize>>,
    pub none_of: Vec<usize>,
}
