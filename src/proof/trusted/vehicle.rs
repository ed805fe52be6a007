//! Evaluates the formulas of a statement for one vehicle, which is the evidence that something is
//! possible. No clause and no solver has a part in it.

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::statement::{Condition, Meaning, Statement};
use crate::formula::Atom;
use crate::model::{OptionId, TypeId};

/// A vehicle for which all rules of a statement have been evaluated, and hold.
#[derive(Clone)]
pub struct ValidVehicle {
    product_type: TypeId,
    /// Whether it has each option, by the option's slot.
    options: Arc<[bool]>,
}

impl ValidVehicle {
    /// Returns the vehicle if it is valid. `options` must have a value for each slot.
    pub fn new(statement: &Statement, product_type: TypeId, options: Arc<[bool]>) -> Option<Self> {
        let vehicle = Self {
            product_type,
            options,
        };
        let evaluation = Evaluation::new(statement, &vehicle);
        let value = |atom| evaluation.value(atom);
        let is_valid = statement.rules.iter().all(|rule| rule.holds(&value));
        is_valid.then_some(vehicle)
    }

    pub fn product_type(&self) -> TypeId {
        self.product_type
    }

    pub fn has(&self, option: OptionId) -> bool {
        self.options[option.slot()]
    }
}

/// Tells which conditions one vehicle meets.
pub struct Evaluation<'a> {
    statement: &'a Statement<'a>,
    vehicle: &'a ValidVehicle,
    /// Shared parts lists can be reached on very many paths, so each atom is evaluated just once.
    known: RefCell<FxHashMap<Atom, bool>>,
}

impl<'a> Evaluation<'a> {
    pub fn new(statement: &'a Statement, vehicle: &'a ValidVehicle) -> Self {
        Self {
            statement,
            vehicle,
            known: RefCell::default(),
        }
    }

    pub fn meets(&self, condition: Condition) -> bool {
        self.value(condition.atom) == condition.value
    }

    fn value(&self, atom: Atom) -> bool {
        let value = match &self.statement.meanings[atom.index()] {
            Meaning::Option(id) => return self.vehicle.has(*id),
            Meaning::Type(id) => return self.vehicle.product_type == *id,
            _ if let Some(&known) = self.known.borrow().get(&atom) => return known,
            Meaning::Formula(formula) => formula.holds(&|atom| self.value(atom)),
            // With all facts given, a comparison is always decided.
            Meaning::Comparison(comparison) => {
                comparison.decide(self.statement, &|fact| Some(self.meets(fact))) == Some(true)
            }
        };
        self.known.borrow_mut().insert(atom, value);
        value
    }
}
