//! An order for some equal vehicles.

use rust_decimal::Decimal;

use super::{OptionId, Problem, Project, TypeId};
use crate::text::listed;

#[derive(Clone, Debug)]
pub struct Order {
    pub name: String,
    pub product_type: TypeId,
    pub options: Vec<OptionId>,
    pub count: Decimal,
}

impl Project {
    /// The only type, or the only one that has all the type-determining options among these.
    pub fn type_for(&self, options: &[OptionId]) -> Result<TypeId, Problem> {
        let (all, tdos) = (self.product_types(), self.tdos());
        let fits = |id: &TypeId| {
            all.len() == 1
                || options.iter().all(|option| {
                    self[*id].options.contains(option) || tdos.binary_search(option).is_err()
                })
        };
        match all.iter().copied().filter(fits).collect::<Vec<_>>()[..] {
            [only] => Ok(only),
            _ => Err(Problem::new(format!(
                "the options do not tell which type it is; name one of {}",
                listed(all.iter().map(|&id| self.code(id)), 12)
            ))),
        }
    }
}
