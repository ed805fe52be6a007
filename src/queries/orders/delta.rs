//! Compares what becomes of the same orders in two states of a project: on two dates, in two
//! versions, or before and after an edit.

use std::collections::{BTreeMap, BTreeSet};

use rust_decimal::Decimal;

use super::verdict::{Exploders, OrderJudge, OrderState};
use crate::check::{Control, Explosion, ValidVehicles};
use crate::import::orders::OrderFiles;
use crate::model::{Edit, MaterialId, Order, Project};
use crate::sat::{Gate, SolveResult};

/// The orders that fare differently in the later state.
#[derive(Clone, Debug)]
pub struct OrdersDelta {
    /// The number of all orders.
    pub total: usize,
    pub changed: Vec<ChangedOrder>,
}

#[derive(Clone, Debug)]
pub struct ChangedOrder {
    pub name: String,
    pub count: Decimal,
    pub change: OrderChange,
    /// The parts that it gets and did not, or gets more surely or in a larger amount.
    pub gained: Vec<String>,
    pub lost: Vec<String>,
}

/// What happens to an order. The worst comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum OrderChange {
    NoLongerBuildable,
    /// It was valid, and now needs more options.
    NoLongerValid,
    OtherParts,
    NowBuildable,
    NowValid,
}

impl OrderChange {
    pub const ALL: [Self; 5] = [
        Self::NoLongerBuildable,
        Self::NoLongerValid,
        Self::OtherParts,
        Self::NowBuildable,
        Self::NowValid,
    ];

    fn of_states(states: [OrderState; 2]) -> Option<Self> {
        match states {
            [before, after] if before == after => None,
            [_, OrderState::Unbuildable] => Some(Self::NoLongerBuildable),
            [OrderState::Unbuildable, _] => Some(Self::NowBuildable),
            [_, OrderState::Open] => Some(Self::NoLongerValid),
            [_, OrderState::Valid] => Some(Self::NowValid),
        }
    }
}

impl OrdersDelta {
    /// Compares the orders in the files. Each state reads their codes with its own names.
    pub fn between(
        files: &OrderFiles,
        states: [&ValidVehicles; 2],
        control: &Control,
    ) -> SolveResult<Self> {
        let pairs = files.order_pairs([&states[0].project, &states[1].project]);
        let exploders =
            states.map(|state| Exploders::new(&state.project, state.settings.date, None));
        let parts = parts_that_may_differ(states);
        let new_sides = || states.map(|state| Side::new(state, &parts, control));
        let changed = control.spread(&pairs, new_sides, |[old, new], orders| {
            let explosions = [0, 1].map(|side| exploders[side].explode_if_valid(&orders[side]));
            let changed = |change, [lost, gained]: [Vec<String>; 2]| ChangedOrder {
                name: orders[1].name.clone(),
                count: orders[1].count,
                change,
                gained,
                lost,
            };
            let states_of_order = [
                old.state(&orders[0], &explosions[0])?,
                new.state(&orders[1], &explosions[1])?,
            ];
            if let Some(change) = OrderChange::of_states(states_of_order) {
                return Ok(Some(changed(change, Default::default())));
            }
            let differences = match (&explosions, states_of_order[0]) {
                ([Some(before), Some(after)], _) => {
                    changed_amounts([&states[0].project, &states[1].project], [before, after])
                }
                (_, OrderState::Open) => changed_presences(
                    &parts,
                    [old.presences(&orders[0])?, new.presences(&orders[1])?],
                ),
                _ => return Ok(None),
            };
            let differs = differences.iter().any(|parts| !parts.is_empty());
            Ok(differs.then(|| changed(OrderChange::OtherParts, differences)))
        })?;
        Ok(Self {
            total: pairs.len(),
            changed: changed.into_iter().flatten().collect(),
        })
    }

    /// Compares the orders before and after an edit.
    pub fn of_edit(
        files: &OrderFiles,
        before: &ValidVehicles,
        edit: &Edit,
        control: &Control,
    ) -> SolveResult<Self> {
        let after = ValidVehicles::new(
            &before.project.after(edit),
            before.settings,
            Some(before),
            control,
        )?;
        Self::between(files, [before, &after], control)
    }

    pub fn with_change(&self, change: OrderChange) -> impl Iterator<Item = &ChangedOrder> {
        self.changed
            .iter()
            .filter(move |order| order.change == change)
    }
}

/// One thread's means of asking about one of the two states.
struct Side<'a> {
    judge: OrderJudge<'a>,
    /// The gate of each part that may differ.
    parts: Vec<Gate>,
}

impl<'a> Side<'a> {
    fn new(state: &'a ValidVehicles, parts: &[&str], control: &'a Control) -> Self {
        let mut judge = OrderJudge::new(state, &control.stop);
        let mut uses: BTreeMap<&str, Vec<Gate>> =
            parts.iter().map(|&part| (part, Vec::new())).collect();
        for (id, part) in demanded_parts(&state.project) {
            if let Some(gates) = uses.get_mut(part) {
                gates.push(judge.encoder.built_in(id, usize::MAX));
            }
        }
        let parts = uses
            .into_values()
            .map(|gates| judge.encoder.circuit.any(gates))
            .collect();
        Self { judge, parts }
    }

    /// `valid` is the order's explosion if that is valid.
    fn state(&mut self, order: &Order, valid: &Option<Explosion>) -> SolveResult<OrderState> {
        Ok(match valid {
            Some(_) => OrderState::Valid,
            None if self.judge.settle(order, &[])?.is_some() => OrderState::Open,
            None => OrderState::Unbuildable,
        })
    }

    fn presences(&mut self, order: &Order) -> SolveResult<Vec<Option<bool>>> {
        Ok(self.judge.settle(order, &self.parts)?.unwrap_or_default())
    }
}

fn demanded_parts(project: &Project) -> impl Iterator<Item = (MaterialId, &str)> {
    let materials = project
        .materials
        .iter()
        .filter(|(_, material)| !material.phantom);
    materials.filter_map(|(id, material)| Some((id, material.part_number()?)))
}

/// Returns the sorted part numbers that an open order can get differently. Under the same rules,
/// those are only the ones whose conditions differ.
fn parts_that_may_differ([before, after]: [&ValidVehicles; 2]) -> Vec<&str> {
    if !before.shares_rules(after) {
        let all = demanded_parts(&before.project).chain(demanded_parts(&after.project));
        return all
            .map(|(_, part)| part)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect();
    }
    // In one circuit, the same condition is the same gate.
    let mut circuit = before.rule_base.circuit();
    let mut uses = Vec::new();
    for state in [before, after] {
        let mut encoder = state.encoder();
        encoder.circuit = circuit;
        let parts = demanded_parts(&state.project)
            .map(|(id, part)| (part, encoder.built_in(id, usize::MAX)));
        uses.push(parts.collect::<BTreeSet<_>>());
        circuit = encoder.circuit;
    }
    let mut parts: Vec<&str> = uses[0]
        .symmetric_difference(&uses[1])
        .map(|&(part, _)| part)
        .collect();
    parts.dedup();
    parts
}

/// Returns the parts of which a valid order gets less, and those of which it gets more.
fn changed_amounts(projects: [&Project; 2], explosions: [&Explosion; 2]) -> [Vec<String>; 2] {
    let [before, after] = explosions.map(|explosion| &explosion.parts);
    let is_same = |&id: &MaterialId| projects[0].shares(projects[1], id.into());
    if before.materials == after.materials
        && before.assemblies == after.assemblies
        && before.materials.iter().all(is_same)
    {
        return Default::default();
    }
    let totals = [before.totals(projects[0]), after.totals(projects[1])];
    [(0, 1), (1, 0)].map(|(more, less)| {
        let larger = totals[more].iter().filter(|(key, total)| {
            totals[less]
                .get(key)
                .is_none_or(|other| other.amount < total.amount)
        });
        larger.map(|(&(part, _), _)| part.to_owned()).collect()
    })
}

/// Returns the parts that an open order gets less surely, and those that it gets more surely.
fn changed_presences(parts: &[&str], presences: [Vec<Option<bool>>; 2]) -> [Vec<String>; 2] {
    let sureness = |presence: Option<bool>| presence.map_or(1, |is_in| 2 * u8::from(is_in));
    [(0, 1), (1, 0)].map(|(more, less)| {
        let all = parts
            .iter()
            .zip(presences[more].iter().zip(&presences[less]));
        let surer = all.filter(|&(_, (&more, &less))| sureness(more) > sureness(less));
        surer.map(|(&part, _)| part.to_owned()).collect()
    })
}
