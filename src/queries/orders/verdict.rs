//! Judges orders. One is *valid* if the supplementing rules make a valid vehicle of it, which needs
//! no solver. Otherwise it may still be *buildable*: some valid vehicle has all that it states.

use jiff::civil::Date;
use rustc_hash::FxHashMap;

use crate::check::{
    BomEncoder, Control, Exploder, Explosion, Fault, Literal, Settings, ValidVehicles,
};
use crate::model::{MaterialId, OptionId, Order, Project, TypeId, TypeSet};
use crate::sat::{Gate, PartialVehicle, SolveResult, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum OrderState {
    Valid,
    /// It is not valid as it stands, but can be built with more options.
    Open,
    Unbuildable,
}

/// All that is known about one order.
pub struct Verdict {
    /// The order as the supplementing rules complete it. There is none for an order with an unknown
    /// code, or whose type is not known.
    pub explosion: Option<Explosion>,
    /// The gaps and overlaps in the parts of a valid order.
    pub faults: Vec<Fault>,
    /// This is set for an order that is buildable but not valid.
    pub open: Option<OpenOrder>,
    /// For an order that is not buildable although its codes are known: some of what it states, which
    /// no vehicle of its type has together.
    pub clash: Vec<Literal>,
}

/// What the valid vehicles that fit an order have in common, and in what they differ.
#[derive(Clone, Debug)]
pub struct OpenOrder {
    pub types: TypeSet,
    /// The options that all of them have, besides the ordered ones and those of the order's type.
    pub forced: Vec<OptionId>,
    /// The options that only some of them have.
    pub open_options: Vec<OptionId>,
    /// The variants that are built into all of them.
    pub sure_materials: Vec<MaterialId>,
    /// The variants that are built into only some of them.
    pub open_materials: Vec<MaterialId>,
}

impl Verdict {
    /// Returns the explosion if the order is valid.
    pub fn valid(&self) -> Option<&Explosion> {
        self.explosion
            .as_ref()
            .filter(|explosion| explosion.is_valid())
    }

    pub fn state(&self) -> OrderState {
        match (self.valid(), &self.open) {
            (Some(_), _) => OrderState::Valid,
            (None, Some(_)) => OrderState::Open,
            (None, None) => OrderState::Unbuildable,
        }
    }
}

/// Explodes orders of any type on one date.
pub(super) struct Exploders<'a>(FxHashMap<TypeId, Exploder<'a>>);

impl<'a> Exploders<'a> {
    pub fn new(project: &'a Project, date: Date, product: Option<&'a str>) -> Self {
        let exploder = |&id: &TypeId| (id, Exploder::new(project, id, date).for_product(product));
        Self(project.product_types().iter().map(exploder).collect())
    }

    pub fn explode(&self, order: &Order) -> Option<Explosion> {
        let exploder = self
            .0
            .get(&order.product_type?)
            .filter(|_| order.unknown.is_empty())?;
        Some(exploder.explode_order(order))
    }

    pub fn explode_if_valid(&self, order: &Order) -> Option<Explosion> {
        self.explode(order).filter(Explosion::is_valid)
    }
}

/// Judges each order. With `product`, only the top product that has this part number is built. The
/// rules are prepared only if some order is not valid.
pub fn judge_all(
    project: &Project,
    orders: &[Order],
    product: Option<&str>,
    settings: Settings,
    control: &Control,
) -> SolveResult<Vec<Verdict>> {
    let exploders = Exploders::new(project, settings.date, product);
    let mut verdicts = control.spread(
        orders,
        || (),
        |(), order| {
            let explosion = exploders.explode(order);
            let valid = explosion.as_ref().filter(|explosion| explosion.is_valid());
            Ok(Verdict {
                faults: valid
                    .map(|valid| exploders.0[&valid.product_type].faults(valid))
                    .unwrap_or_default(),
                explosion,
                open: None,
                clash: Vec::new(),
            })
        },
    )?;
    let not_valid: Vec<usize> = (0..orders.len())
        .filter(|&index| verdicts[index].valid().is_none())
        .collect();
    if !not_valid.is_empty() {
        let vehicles = ValidVehicles::new(project, settings, None, control)?;
        let new_judge = || OrderJudge::new(&vehicles, &control.stop).with_all_variants(product);
        let found = control.spread(&not_valid, new_judge, |judge, &index| {
            Ok(match judge.open(&orders[index])? {
                None => (None, judge.clash(&orders[index])?),
                open => (open, Vec::new()),
            })
        })?;
        for (index, (open, clash)) in not_valid.into_iter().zip(found) {
            (verdicts[index].open, verdicts[index].clash) = (open, clash);
        }
    }
    Ok(verdicts)
}

/// Asks about the valid vehicles that fit one order after the other. The narrowing plays no part.
pub struct OrderJudge<'a> {
    pub(super) encoder: BomEncoder<'a>,
    /// This is `None` if there is no valid vehicle.
    vehicle: Option<PartialVehicle>,
    /// The variants that [`Self::open`] says something about, each with its gate.
    variants: Vec<(MaterialId, Gate)>,
    stop: &'a Stop,
}

impl<'a> OrderJudge<'a> {
    pub fn new(vehicles: &'a ValidVehicles, stop: &'a Stop) -> Self {
        Self {
            encoder: vehicles.encoder(),
            vehicle: vehicles.partial_vehicle(),
            variants: Vec::new(),
            stop,
        }
    }

    /// Makes [`Self::open`] look at all variants, or with `product` at those of that top product.
    pub fn with_all_variants(mut self, product: Option<&str>) -> Self {
        let project = self.encoder.project;
        self.variants = match product {
            Some(part) => {
                let tops = project
                    .top_products()
                    .filter(|&id| project[id].part_number() == Some(part));
                self.encoder.built_in_below(&tops.collect::<Vec<_>>())
            }
            None => self.encoder.all_built_in(),
        };
        self
    }

    /// Returns what the vehicles that fit the order have in common, or `None` if none fits it.
    pub fn open(&mut self, order: &Order) -> SolveResult<Option<OpenOrder>> {
        let project = self.encoder.project;
        let (types, options) = (project.product_types(), project.options.ids());
        let inputs = self.encoder.circuit.inputs();
        let mut gates: Vec<Gate> = types.iter().map(|&id| inputs.of_type(id)).collect();
        gates.extend(options.iter().map(|id| inputs.option(id.atom())));
        gates.extend(self.variants.iter().map(|&(_, gate)| gate));
        let Some(values) = self.settle(order, &gates)? else {
            return Ok(None);
        };
        let (of_types, rest) = values.split_at(types.len());
        let (of_options, of_variants) = rest.split_at(options.len());
        let variants = || self.variants.iter().map(|&(id, _)| id);
        let mut forced = with_value(options.iter().copied(), of_options, Some(true));
        let of_type = order
            .product_type
            .map_or(&[][..], |id| &project[id].options);
        forced.retain(|id| !order.options.contains(id) && !of_type.contains(id));
        let possible_types = types
            .iter()
            .zip(of_types)
            .filter(|(_, value)| **value != Some(false));
        Ok(Some(OpenOrder {
            types: possible_types.map(|(&id, _)| id).collect(),
            forced,
            open_options: with_value(options.iter().copied(), of_options, None),
            sure_materials: with_value(variants(), of_variants, Some(true)),
            open_materials: with_value(variants(), of_variants, None),
        }))
    }

    /// Returns some of what an unbuildable order states, which no vehicle of its type has together.
    pub fn clash(&mut self, order: &Order) -> SolveResult<Vec<Literal>> {
        let Some(vehicle) = self.vehicle.as_mut().filter(|_| order.unknown.is_empty()) else {
            return Ok(Vec::new());
        };
        let circuit = &self.encoder.circuit;
        let inputs = circuit.inputs();
        let stated: Vec<Literal> = order.stated().collect();
        let gates: Vec<Gate> = stated
            .iter()
            .map(|&(atom, has)| inputs.option(atom).with_value(has))
            .collect();
        let empty = vehicle.savepoint();
        let clash = if order
            .product_type
            .is_none_or(|id| vehicle.require(circuit, inputs.of_type(id)))
        {
            vehicle.clash(circuit, &gates, self.stop)
        } else {
            Ok(Vec::new())
        };
        vehicle.restore(empty);
        Ok(clash?.into_iter().map(|index| stated[index]).collect())
    }

    /// Returns for each gate of the judge's circuit whether all vehicles that fit the order meet it,
    /// or none, or `None` if they differ. The result is `None` if no vehicle fits the order.
    pub(super) fn settle(
        &mut self,
        order: &Order,
        gates: &[Gate],
    ) -> SolveResult<Option<Vec<Option<bool>>>> {
        let Some(vehicle) = self.vehicle.as_mut().filter(|_| order.unknown.is_empty()) else {
            return Ok(None);
        };
        let circuit = &self.encoder.circuit;
        let inputs = circuit.inputs();
        let literals = order
            .stated()
            .map(|(atom, has)| inputs.option(atom).with_value(has));
        let mut stated = order
            .product_type
            .map(|id| inputs.of_type(id))
            .into_iter()
            .chain(literals);
        let empty = vehicle.savepoint();
        let values = if stated.all(|gate| vehicle.require(circuit, gate)) {
            vehicle.settle(circuit, gates, self.stop)
        } else {
            Ok(None)
        };
        vehicle.restore(empty);
        values
    }
}

fn with_value<T>(
    items: impl Iterator<Item = T>,
    values: &[Option<bool>],
    wanted: Option<bool>,
) -> Vec<T> {
    let pairs = items.zip(values);
    pairs
        .filter_map(|(item, &value)| (value == wanted).then_some(item))
        .collect()
}
