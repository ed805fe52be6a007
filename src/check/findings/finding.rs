//! What a check reports: a fault, and the product types in which it holds.

use crate::check::kinds::Fault;
use crate::model::TypeSet;

/// One slip in the project. It is reported once, however many types it holds in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub fault: Fault,
    /// Every type in which the fault holds. There is at least one.
    pub types: TypeSet,
}
