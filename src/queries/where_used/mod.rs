//! Says where a part is really built in, and what it consists of. For an option, it says which
//! entries name it. The `where-used` command and the workbench's Changes view call it.
//!
//! Unlike a search through the assembly tree, it lists only what some valid vehicle has, and gives
//! the condition under which it does. Start with [`find_where_used`] here. `target` turns a name
//! into what is looked for, `usage` holds the result for one material, and `tracer` works that out.

mod target;
mod tracer;
mod usage;

pub use target::WhereUsedTarget;
pub use usage::{Content, Usage, UsageCondition};

use self::tracer::{TraceExtent, Tracer};
use crate::check::{Control, ValidVehicles};
use crate::model::EntryId;
use crate::sat::SolveResult;

/// Neighbouring materials share formulas, so this many share a circuit and a solver.
const MATERIALS_PER_BATCH: usize = 50;

/// All uses of a part or an option.
#[derive(Clone, Debug)]
pub struct WhereUsed {
    /// There is one for each material of the part, and then for each that names the option.
    pub usages: Vec<Usage>,
    /// These are the entries other than materials that name the option.
    pub others: Vec<EntryId>,
}

/// Finds all uses of the target. The materials that name an option come without paths and contents,
/// since there can be thousands of them.
pub fn find_where_used(
    vehicles: &ValidVehicles,
    target: &WhereUsedTarget,
    control: &Control,
) -> SolveResult<WhereUsed> {
    let project = &vehicles.project;
    let mut materials = Vec::new();
    for &id in &target.materials {
        // An edit may have removed the material since the target was chosen.
        if project.materials.contains(id) {
            materials.push((id, TraceExtent::WithPathsAndContents));
        }
    }
    let mut others = Vec::new();
    if let Some(option) = target.option {
        let uses = project.uses(option.into());
        let mut users: Vec<_> = uses.into_iter().map(|(user, _)| user).collect();
        users.dedup();
        for user in users {
            match user {
                EntryId::Material(id) => materials.push((id, TraceExtent::ConditionOnly)),
                other => others.push(other),
            }
        }
    }

    let batches: Vec<_> = materials.chunks(MATERIALS_PER_BATCH).collect();
    let usages = control.spread(
        &batches,
        || vehicles.rule_base.prover(),
        |prover, batch| {
            let session = prover.get().session(&control.stop);
            let mut tracer = Tracer::new(vehicles, session, &control.stop);
            batch
                .iter()
                .map(|&(id, extent)| tracer.usage(id, extent))
                .collect::<SolveResult<Vec<_>>>()
        },
    )?;
    Ok(WhereUsed {
        usages: usages.into_iter().flatten().collect(),
        others,
    })
}
