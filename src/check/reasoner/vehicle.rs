//! One concrete vehicle, as the reasoner returns it for an example or as the end of a range.

use crate::model::{OptionId, TypeId};

/// A product type together with all the options that one vehicle of it has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Vehicle {
    pub product_type: TypeId,
    /// The options are in the order of the project file.
    pub options: Vec<OptionId>,
}
