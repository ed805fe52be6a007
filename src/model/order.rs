//! An order for some equal vehicles.

use rust_decimal::Decimal;

use super::entries::records::{OptionId, TypeId};
use super::problem::Problem;
use super::project::Project;
use crate::util::text::{did_you_mean, listed};

#[derive(Clone, Debug)]
pub struct Order {
    pub name: String,
    pub product_type: TypeId,
    pub options: Vec<OptionId>,
    pub count: Decimal,
}

impl Project {
    /// Refuses a part number that no top product has.
    pub fn known_product(&self, part: &str) -> Result<(), Problem> {
        let mut products: Vec<_> = self
            .top_products()
            .filter_map(|id| self[id].part_number())
            .collect();
        if products.contains(&part) {
            return Ok(());
        }
        products.dedup();
        let help = match products.as_slice() {
            [] => "a top product has a parts list and stands in none, and this project has none"
                .into(),
            _ => did_you_mean(part, products.iter().copied())
                .unwrap_or(format!("there are {}", listed(&products, 8))),
        };
        Err(Problem::new(format!("`{part}` is no top product")).help(help))
    }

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
