//! The parts of one vehicle, and how much of each it has.

use std::collections::BTreeMap;

use crate::check::limits::algebra::{Exact, exact};
use crate::model::{ListId, MaterialId, Project};

#[derive(Clone, Debug, Default)]
pub struct Parts {
    /// The variants that are built in. Each is there once, before the contents of its parts list.
    pub materials: Vec<MaterialId>,
    /// By the index of a parts list: how many of its assembly are built in. It is `None` if no use is
    /// built in, and 0 if the uses have the quantity 0.
    pub assemblies: Vec<Option<Exact>>,
}

/// How much of one part is needed, over all the places in which it stands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PartTotal {
    pub amount: Exact,
    /// One of its materials, which gives it a name.
    pub material: MaterialId,
}

/// By part number and unit.
pub type Totals<'a> = BTreeMap<(&'a str, Option<&'a str>), PartTotal>;

impl Parts {
    pub fn has_assembly(&self, list: ListId) -> bool {
        self.assemblies[list.index()].is_some()
    }

    /// The quantity of a built-in material, times the number of assemblies that it is in.
    pub fn amount(&self, project: &Project, id: MaterialId) -> Exact {
        let quantity = exact(project[id].quantity);
        match project
            .list_of(id)
            .and_then(|list| self.assemblies[list.index()].as_ref())
        {
            Some(assemblies) => quantity * assemblies,
            None => quantity,
        }
    }

    /// Phantoms are left out.
    pub fn totals<'a>(&self, project: &'a Project) -> Totals<'a> {
        totals(
            project,
            self.materials
                .iter()
                .map(|&id| (id, self.amount(project, id))),
        )
    }
}

/// Adds up the amounts of materials by part number and unit, without the phantoms.
pub fn totals(project: &Project, amounts: impl Iterator<Item = (MaterialId, Exact)>) -> Totals<'_> {
    let mut totals = Totals::new();
    for (id, amount) in amounts.filter(|&(id, _)| !project[id].phantom) {
        let part = (
            project[id].part_number().unwrap_or_default(),
            project[id].unit.as_deref(),
        );
        match totals.get_mut(&part) {
            Some(total) => total.amount += amount,
            None => drop(totals.insert(
                part,
                PartTotal {
                    amount,
                    material: id,
                },
            )),
        }
    }
    totals
}
