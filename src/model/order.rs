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

/// Refuses a part number that no top product has.
pub fn known_product(project: &Project, part: &str) -> Result<(), Problem> {
    let mut products: Vec<_> = project
        .top_products()
        .filter_map(|id| project[id].part_number())
        .collect();
    if products.contains(&part) {
        return Ok(());
    }
    products.dedup();
    let help = match products.as_slice() {
        [] => "a top product has a parts list and stands in none, and this project has none".into(),
        _ => did_you_mean(part, products.iter().copied())
            .unwrap_or(format!("there are {}", listed(&products, 8))),
    };
    Err(Problem::new(format!("`{part}` is no top product")).help(help))
}

/// The only type, or the only one that has all the type-determining options among these.
pub fn type_of_order(project: &Project, options: &[OptionId]) -> Result<TypeId, Problem> {
    let (all, tdos) = (project.product_types(), project.tdos());
    let fits = |id: &TypeId| {
        all.len() == 1
            || options.iter().all(|option| {
                project[*id].options.contains(option) || tdos.binary_search(option).is_err()
            })
    };
    match all.iter().copied().filter(fits).collect::<Vec<_>>()[..] {
        [only] => Ok(only),
        _ => Err(Problem::new(format!(
            "the options do not tell which type it is; name one of {}",
            listed(all.iter().map(|&id| project.code(id)), 12)
        ))),
    }
}
