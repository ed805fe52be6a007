//! An order for some equal vehicles, and the checks of what the user typed for one.

use rust_decimal::Decimal;

use crate::formula::{Atom, parse_number, range_ends};
use crate::model::entries::records::{OptionId, TypeId};
use crate::model::names::Names;
use crate::model::problem::Problem;
use crate::model::project::Project;
use crate::util::text::{did_you_mean, listed};

/// An order for `count` vehicles that are all the same.
#[derive(Clone, Debug, Default)]
pub struct Order {
    pub name: String,
    /// This is `None` if the order neither names a type nor implies one.
    pub product_type: Option<TypeId>,
    pub options: Vec<OptionId>,
    /// The options that it says the vehicles do not have.
    pub refused: Vec<OptionId>,
    /// A problem for each of its codes that the project does not know.
    pub unknown: Vec<Problem>,
    pub count: Decimal,
}

impl Order {
    /// Returns the options that it says the vehicles have or lack.
    pub fn stated(&self) -> impl Iterator<Item = (Atom, bool)> {
        let had = self.options.iter().map(|id| (id.atom(), true));
        had.chain(self.refused.iter().map(|id| (id.atom(), false)))
    }
}

impl Names {
    /// Finds the option that an order names. A number such as `LEN=75` may also lie in one of its
    /// variable's ranges, which then stands for it.
    pub fn resolve_ordered(&self, code: &str) -> Result<OptionId, Problem> {
        self.range_with(code).map_or_else(|| self.resolve(code), Ok)
    }

    fn range_with(&self, code: &str) -> Option<OptionId> {
        let (name, number) = code.rsplit_once('=')?;
        let number = parse_number(number.trim())?;
        let domain = self.domain(self.suggesting(0).resolve(name.trim()).ok()?);
        let next_end = range_ends(domain)?.binary_search(&number).err()?;
        Some(OptionId::of(domain[2 * next_end].1))
    }
}

/// Refuses a part number that no top product has. A top product is a variant that carries a parts
/// list and belongs to no assembly.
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

/// Works out the type of an order that names none. It is the project's only type, or the only one
/// that has all the type-determining options among `options`.
pub fn type_of_order(project: &Project, options: &[OptionId]) -> Result<TypeId, Problem> {
    let types = project.product_types();
    if let [only] = types {
        return Ok(*only);
    }
    let tdos = project.tdos();
    let fits = |&id: &TypeId| {
        let mut ordered_tdos = options
            .iter()
            .filter(|option| tdos.binary_search(option).is_ok());
        ordered_tdos.all(|option| project[id].options.contains(option))
    };
    match types.iter().copied().filter(fits).collect::<Vec<_>>()[..] {
        [only] => Ok(only),
        _ => Err(Problem::new(format!(
            "the options do not tell which type it is; name one of {}",
            listed(types.iter().map(|&id| project.code(id)), 12)
        ))),
    }
}
