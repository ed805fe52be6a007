//! The parts of one vehicle and how much of each it has, as the explosion of an order gives them.
//!
//! Totals leave out *phantoms*, which are materials that only carry a parts list and are no demand
//! themselves.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use crate::check::limits::algebra::{Exact, exact};
use crate::model::{ListId, MaterialId, Project};

/// What is built into one vehicle.
#[derive(Clone, Debug, Default)]
pub struct Parts {
    /// These are the variants that are built in. Each appears once, before the contents of its
    /// parts list.
    pub materials: Vec<MaterialId>,
    /// This says, by the index of a parts list, how many of its assembly are built in. It is `None`
    /// if no use of the list is built in, and 0 if those that are have the quantity 0.
    pub assemblies: Vec<Option<Exact>>,
}

/// How much of one part is needed, over all the places in which it stands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PartTotal {
    pub amount: Exact,
    /// This is the first material with the part's number, which gives the part its name.
    pub material: MaterialId,
}

/// The total of each part, by its part number and its unit of measure.
pub type Totals<'a> = BTreeMap<(&'a str, Option<&'a str>), PartTotal>;

impl Parts {
    /// Returns whether any use of the parts list is built in.
    pub fn has_assembly(&self, list: ListId) -> bool {
        self.assemblies[list.index()].is_some()
    }

    /// Returns the quantity of a built-in material, times the number of assemblies that it is in.
    pub fn amount(&self, project: &Project, id: MaterialId) -> Exact {
        let quantity = exact(project[id].quantity);
        let list = project.list_of(id);
        match list.and_then(|list| self.assemblies[list.index()].as_ref()) {
            Some(assemblies) => quantity * assemblies,
            None => quantity,
        }
    }

    /// Adds up the vehicle's materials by part number and unit, without the phantoms.
    pub fn totals<'a>(&self, project: &'a Project) -> Totals<'a> {
        let with_amount = |&id: &MaterialId| (id, self.amount(project, id));
        totals(project, self.materials.iter().map(with_amount))
    }
}

/// Adds up the amounts of materials by part number and unit, without the phantoms.
pub fn totals(project: &Project, amounts: impl Iterator<Item = (MaterialId, Exact)>) -> Totals<'_> {
    let mut totals = Totals::new();
    for (material, amount) in amounts {
        if project[material].phantom {
            continue;
        }
        let part_number = project[material].part_number().unwrap_or_default();
        let unit = project[material].unit.as_deref();
        match totals.entry((part_number, unit)) {
            Entry::Occupied(total) => total.into_mut().amount += amount,
            Entry::Vacant(vacant) => {
                vacant.insert(PartTotal { amount, material });
            }
        }
    }
    totals
}
