//! Works out what `bomproof explode` says about a single order: the parts of a valid one and their
//! faults, or the fewest changes that would make an invalid one valid.

use std::time::Duration;

use super::stage::{Stage, StageRunner};
use crate::advice::explain::rules_against;
use crate::check::{
    BomEncoder, Control, Exploder, Explosion, Fault, Literal, Settings, ValidVehicles, ValidityRule,
};
use crate::formula::Formula;
use crate::model::{OptionId, Order, Project, TypeId};
use crate::queries::orders::{OpenOrder, OrderJudge, fewest_changes};
use crate::sat::{SolveResult, Undecided};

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
    /// This is set for an order that is not valid but can be built with more options.
    pub open: Option<OpenOrder>,
    /// For one that cannot be built: a few of its options that do not go together, and by which rules.
    pub clash: Option<(Vec<Literal>, Vec<ValidityRule>)>,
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
) -> SolveResult<CheckedOrder> {
    let exploder =
        Exploder::new(project, request.product_type, settings.date).for_product(request.product);
    let explosion = exploder.explode(request.options);
    if explosion.is_valid() {
        return Ok(CheckedOrder {
            faults: exploder.faults(&explosion),
            explosion,
            changes: ChangesToValid::Fewest(Vec::new()),
            open: None,
            clash: None,
        });
    }
    let vehicles = stages.run(Stage::ReadingRules, || {
        ValidVehicles::new(project, settings, None, control)
    })?;
    let order = Order {
        product_type: Some(request.product_type),
        options: request.options.to_vec(),
        ..Order::default()
    };
    let mut judge = OrderJudge::new(&vehicles, &control.stop).with_all_variants(request.product);
    let open = judge.open(&order)?;
    let mut clash = None;
    if open.is_none() {
        let literals = judge.clash(&order)?;
        let formula = Formula::all(
            literals
                .iter()
                .map(|&(atom, has)| Formula::literal(atom, has)),
        );
        let demand = |encoder: &mut BomEncoder| encoder.circuit.formula(&formula);
        let rules = rules_against(&vehicles, &demand, request.product_type, &control.stop)?;
        clash = Some((literals, rules));
    }
    let control = control.with_default_time_limit(MAX_SEARCH_TIME);
    let changes = match fewest_changes(&vehicles, &explosion, &control) {
        Ok(Some(changes)) => ChangesToValid::Fewest(changes),
        Ok(None) => ChangesToValid::NoValidVehicle,
        Err(why) => ChangesToValid::Undecided(why),
    };
    Ok(CheckedOrder {
        explosion,
        faults: Vec::new(),
        changes,
        open,
        clash,
    })
}
