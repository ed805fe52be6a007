//! What is known of the options while a formula is read: those that the chosen type settles, and
//! those of the loaded vehicle.

use rustc_hash::FxHashMap;

use crate::check::{Control, ValidVehicles, type_options};
use crate::formula::Atom;
use crate::model::{EntryId, Project, TypeId};
use crate::sat::SolveResult;

/// Says of some options whether a vehicle has them.
pub type OptionValues = FxHashMap<Atom, bool>;

#[derive(Clone, Default)]
pub struct KnownOptions {
    /// The chosen type, with the options on which all its vehicles agree.
    pub in_type: Option<(TypeId, OptionValues)>,
    /// The vehicle of the Vehicle view, without the options that are still open.
    pub vehicle: Option<OptionValues>,
}

impl KnownOptions {
    /// Returns what may be taken for granted in this entry's formula. For a rule that is only what the
    /// type says by itself, since the other options may be settled by that very rule.
    pub fn for_entry(mut self, project: &Project, id: EntryId) -> Self {
        if let (EntryId::Rule(_), Some((product_type, settled))) = (id, &mut self.in_type) {
            let own = type_options(project, &project.tdos(), *product_type).into_iter();
            *settled = own.map(|(option, has)| (option.atom(), has)).collect();
        }
        self
    }
}

/// Finds the options on which all valid vehicles of the type agree. A void type settles none.
pub fn settled_by_type(
    vehicles: &ValidVehicles,
    id: TypeId,
    control: &Control,
) -> SolveResult<OptionValues> {
    if !vehicles.live_types().contains(id) {
        return Ok(OptionValues::default());
    }
    let rule_base = vehicles.restricted(&|circuit| circuit.inputs().of_type(id), control)?;
    let atoms = vehicles.project.options.ids().iter().map(|id| id.atom());
    let settled = atoms.filter_map(|atom| Some((atom, rule_base.inputs.fixed_option(atom)?)));
    Ok(settled.collect())
}
