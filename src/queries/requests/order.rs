//! Works out what `bomproof explode` says about a single order: the parts of a valid one and their
//! faults, or the fewest changes that would make an invalid one valid.

use std::time::Duration;

use super::stage::{Stage, StageRunner};
use crate::check::{Control, Exploder, Explosion, Fault, Literal, Settings, ValidVehicles};
use crate::model::{OptionId, Project, TypeId};
use crate::queries::vehicles::fewest_changes;
use crate::sat::Undecided;

/// How long the fewest changes are searched for, unless the caller has set a time limit. An order
/// that is far from valid is not worth a longer wait.
const MAX_SEARCH_TIME: Duration = Duration::from_secs(10);

/// One order, before the supplementing rules have completed it.
pub struct OrderRequest<'a> {
    pub product_type: TypeId,
    pub options: &'a [OptionId],
    /// If this is set, only the top product with this part number is built.
    pub product: Option<&'a str>,
}

/// The answer to an [`OrderRequest`].
pub struct CheckedOrder {
    pub explosion: Explosion,
    /// The faults in the parts of this one vehicle. An invalid order is not checked for them.
    pub faults: Vec<Fault>,
    pub changes: ChangesToValid,
}

/// Says how an order can be made valid.
pub enum ChangesToValid {
    /// These options must be added (true) or dropped (false). A valid order needs no change.
    Fewest(Vec<Literal>),
    /// No change helps, because the order's type is void.
    NoValidVehicle,
    Undecided(Undecided),
}

/// Completes the order and lists its parts. Only an invalid order needs the solver.
pub fn check_order(
    project: &Project,
    request: &OrderRequest,
    settings: Settings,
    stages: &impl StageRunner,
    control: &Control,
) -> CheckedOrder {
    let exploder =
        Exploder::new(project, request.product_type, settings.date).for_product(request.product);
    let explosion = exploder.explode(request.options);
    if explosion.violations.is_empty() {
        return CheckedOrder {
            faults: exploder.faults(&explosion),
            explosion,
            changes: ChangesToValid::Fewest(Vec::new()),
        };
    }
    let control = control.with_default_time_limit(MAX_SEARCH_TIME);
    let vehicles = stages.run(Stage::ReadingRules, || {
        ValidVehicles::new(project, settings, None, &control)
    });
    let changes = match vehicles.and_then(|valid| fewest_changes(&valid, &explosion, &control)) {
        Ok(Some(changes)) => ChangesToValid::Fewest(changes),
        Ok(None) => ChangesToValid::NoValidVehicle,
        Err(why) => ChangesToValid::Undecided(why),
    };
    CheckedOrder {
        explosion,
        faults: Vec::new(),
        changes,
    }
}
