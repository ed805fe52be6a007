//! Keeps valid vehicles, and finds one that meets a question by evaluating it for 64 at a time.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::formula::{Atom, Bound, Formula};
use crate::model::{OptionId, TypeId};
use crate::proof::trusted::statement::{Condition, Meaning, Statement};
use crate::proof::trusted::vehicle::{Evaluation, ValidVehicle};

/// Clones share their vehicles.
#[derive(Clone, Default)]
pub struct Bank {
    blocks: FxHashMap<TypeId, Vec<Block>>,
}

/// Up to 64 vehicles of one type. Bit n of each word speaks of vehicle n.
#[derive(Clone, Default)]
struct Block {
    vehicles: Arc<Vec<ValidVehicle>>,
    /// The vehicles that have each option, by the option's slot.
    options: Arc<Vec<u64>>,
    /// The other atoms that have been evaluated.
    values: FxHashMap<Atom, u64>,
    /// Arithmetic is too slow to try on every vehicle, so it is done for only this many. Those that
    /// break limits are the first of their type, and there is at most one for each limit.
    calculated: usize,
}

impl Bank {
    pub fn add(&mut self, statement: &Statement, vehicle: ValidVehicle) {
        let blocks = self.blocks.entry(vehicle.product_type()).or_default();
        let mut block = (blocks.pop_if(|last| last.vehicles.len() < 64)).unwrap_or_default();
        if blocks.is_empty() {
            block.calculated = statement.project.limits.len();
        }
        let options = Arc::make_mut(&mut block.options);
        options.resize(statement.project.options.slots(), 0);
        for (slot, word) in options.iter_mut().enumerate() {
            *word |= u64::from(vehicle.has(OptionId::at(slot))) << block.vehicles.len();
        }
        Arc::make_mut(&mut block.vehicles).push(vehicle);
        block.values.clear();
        blocks.push(block);
    }

    /// Frees the values of earlier questions.
    pub fn forget_values(&mut self) {
        for block in self.blocks.values_mut().flatten() {
            block.values = FxHashMap::default();
        }
    }

    /// Returns a vehicle that meets the question. If that has a comparison, the vehicle may not.
    pub fn find(
        &mut self,
        statement: &Statement,
        question: &Formula,
        product_type: TypeId,
    ) -> Option<ValidVehicle> {
        self.blocks
            .get_mut(&product_type)?
            .iter_mut()
            .find_map(|block| {
                let first = block.evaluate(statement, question).trailing_zeros();
                block.vehicles.get(first as usize).cloned()
            })
    }
}

impl Block {
    fn evaluate(&mut self, statement: &Statement, formula: &Formula) -> u64 {
        let mut of = |operand| self.evaluate(statement, operand);
        match formula {
            Formula::Const(value) => all_if(*value),
            Formula::Atom(atom) => self.atom(statement, *atom),
            Formula::Not(inner) => !of(inner),
            Formula::And(operands) => {
                let mut all = !0;
                for operand in operands {
                    all &= of(operand);
                    if all == 0 {
                        break;
                    }
                }
                all
            }
            Formula::Or(operands) => operands.iter().fold(0, |any, operand| any | of(operand)),
            Formula::Implies(pair) => !of(&pair[0]) | of(&pair[1]),
            Formula::Iff(pair) => !(of(&pair[0]) ^ of(&pair[1])),
            Formula::Count(bound, limit, operands) => {
                // `reached[n]` has the vehicles that meet at least n of the operands so far.
                let limit = (*limit as usize).min(operands.len() + 1);
                let mut reached = vec![0; limit + 2];
                reached[0] = !0;
                for word in operands.iter().map(of) {
                    for n in (1..reached.len()).rev() {
                        reached[n] |= reached[n - 1] & word;
                    }
                }
                match bound {
                    Bound::AtLeast => reached[limit],
                    Bound::AtMost => !reached[limit + 1],
                    Bound::Exactly => reached[limit] & !reached[limit + 1],
                }
            }
        }
    }

    fn atom(&mut self, statement: &Statement, atom: Atom) -> u64 {
        if let Some(&word) = self
            .options
            .get(atom.index())
            .or_else(|| self.values.get(&atom))
        {
            return word;
        }
        let word = match &statement.meanings[atom.index()] {
            Meaning::Option(id) => self.options[id.slot()],
            Meaning::Type(id) => all_if(self.vehicles[0].product_type() == *id),
            Meaning::Formula(formula) => self.evaluate(statement, formula),
            Meaning::Comparison(_) => {
                let condition = Condition { atom, value: true };
                let meets = |vehicle| Evaluation::new(statement, vehicle).meets(condition);
                let vehicles = self.vehicles.iter().take(self.calculated).enumerate();
                vehicles.map(|(bit, it)| u64::from(meets(it)) << bit).sum()
            }
        };
        self.values.insert(atom, word);
        word
    }
}

fn all_if(value: bool) -> u64 {
    if value { !0 } else { 0 }
}
