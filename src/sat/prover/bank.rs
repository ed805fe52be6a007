//! Keeps the valid vehicles that have been found, and evaluates gates on all of them. The bank can
//! show that something is possible, but never that it is not. A prover asks it before anything
//! else.
//!
//! The method is bit-parallel simulation. Vehicles are stored in *batches* of up to 64, with one
//! bit of a word for each. Every node of the circuit has a *row* of one word for each batch, so one
//! instruction evaluates an "and" for 64 vehicles.
//!
//! The rows of "and"s are cached. When vehicles have been added, a cached row is brought up to date
//! the next time it is needed, if possible by evaluating only the batches that have changed.

use crate::model::{TypeId, TypeSet};
use crate::sat::circuit::gate::Gate;
use crate::sat::circuit::graph::Circuit;

/// A valid vehicle, in the form in which provers share it.
pub struct KnownVehicle {
    pub product_type: TypeId,
    /// The nodes of the inputs that are true.
    pub true_inputs: Box<[u32]>,
}

/// Refers to a vehicle in one prover's bank.
#[derive(Clone, Copy, Debug)]
pub struct Witness {
    batch: usize,
    bit: u32,
}

/// Known vehicles, with the cached values of the gates of one circuit.
pub struct Bank {
    /// The rows of the constant and of the inputs, back to back.
    input_rows: Vec<u64>,
    /// The number of rows in `input_rows`, which is also the first node that is an "and".
    input_count: usize,
    /// The number of words in every row. It is at least the number of batches.
    row_length: usize,
    batches: Vec<VehicleBatch>,
    /// The batch of each vehicle that was added since the cache was last emptied, in order.
    changes: Vec<usize>,
    /// The rows of the "and"s that have been evaluated, back to back. The row of an "and" always
    /// lies after those of its operands.
    gate_rows: Vec<u64>,
    /// For each "and" of the circuit, its row if it has one.
    cache: Vec<Option<CachedRow>>,
}

/// Up to 64 vehicles of one product type, which share one word of every row.
#[derive(Clone, Copy)]
struct VehicleBatch {
    product_type: TypeId,
    /// The bits that stand for a vehicle. The other bits of the word mean nothing in any row.
    used: u64,
}

#[derive(Clone, Copy)]
struct CachedRow {
    /// Where the row starts in `Bank::gate_rows`.
    start: usize,
    /// How many entries of `Bank::changes` the row reflects.
    changes_seen: usize,
}

impl Bank {
    /// Makes an empty bank for circuits whose `Inputs` have this length.
    pub fn new(input_count: usize) -> Self {
        Self {
            input_rows: Vec::new(),
            input_count,
            row_length: 0,
            batches: Vec::new(),
            changes: Vec::new(),
            gate_rows: Vec::new(),
            cache: Vec::new(),
        }
    }

    /// Empties the cache. This must be done before gates of another circuit are evaluated.
    pub fn forget_gates(&mut self) {
        self.gate_rows.clear();
        self.cache.clear();
        self.changes.clear();
    }

    pub fn add(&mut self, vehicle: &KnownVehicle) -> Witness {
        let batch = self.batch_with_room(vehicle.product_type);
        let bit = self.batches[batch].used.trailing_ones();
        let mask = 1u64 << bit;
        self.batches[batch].used |= mask;
        for &node in &vehicle.true_inputs {
            self.input_rows[node as usize * self.row_length + batch] |= mask;
        }
        self.changes.push(batch);
        Witness { batch, bit }
    }

    /// Returns the index of a batch of this type that is not full, and starts one if need be.
    fn batch_with_room(&mut self, product_type: TypeId) -> usize {
        let has_room =
            |batch: &VehicleBatch| batch.product_type == product_type && batch.used != !0;
        if let Some(index) = self.batches.iter().rposition(has_room) {
            return index;
        }
        self.batches.push(VehicleBatch {
            product_type,
            used: 0,
        });
        if self.batches.len() > self.row_length {
            self.lengthen_rows();
        }
        debug_assert!(self.batches.len() <= self.row_length);
        self.batches.len() - 1
    }

    /// Makes room for more batches. The cached rows are then too short, and are dropped.
    fn lengthen_rows(&mut self) {
        let row_length = (self.row_length * 3 / 2).max(8);
        let mut input_rows = vec![0; self.input_count * row_length];
        if self.row_length > 0 {
            let old_rows = self.input_rows.chunks(self.row_length);
            for (new, old) in input_rows.chunks_mut(row_length).zip(old_rows) {
                new[..old.len()].copy_from_slice(old);
            }
        }
        // Node 0 is the constant "true".
        input_rows[..row_length].fill(!0);
        self.input_rows = input_rows;
        self.row_length = row_length;
        self.forget_gates();
    }

    /// Returns the types in which some known vehicle meets the gate.
    pub fn types_with(&mut self, circuit: &Circuit, gate: Gate) -> TypeSet {
        self.witnesses(circuit, gate)
            .map(|(_, product_type)| product_type)
            .collect()
    }

    /// Finds a known vehicle of one of these types that meets the gate.
    pub fn find(&mut self, circuit: &Circuit, gate: Gate, among: &TypeSet) -> Option<Witness> {
        self.witnesses(circuit, gate)
            .find(|&(_, product_type)| among.contains(product_type))
            .map(|(witness, _)| witness)
    }

    /// Returns whether some known vehicle, of any type, meets the gate.
    pub fn any_meets(&mut self, circuit: &Circuit, gate: Gate) -> bool {
        self.witnesses(circuit, gate).next().is_some()
    }

    /// Returns a word for each batch, with the bits set of the vehicles that meet the gate.
    pub fn values(&mut self, circuit: &Circuit, gate: Gate) -> Vec<u64> {
        self.evaluate(circuit, gate);
        let words = self.rows().of(gate).iter().zip(&self.batches);
        words
            .map(|(values, batch)| (values ^ gate.negation_mask()) & batch.used)
            .collect()
    }

    /// Returns whether this particular vehicle meets the gate.
    pub fn holds(&mut self, circuit: &Circuit, gate: Gate, witness: Witness) -> bool {
        self.evaluate(circuit, gate);
        let values = self.rows().of(gate)[witness.batch] ^ gate.negation_mask();
        (values >> witness.bit) & 1 == 1
    }

    /// Given gates that no known vehicle meets all together, returns the indices of a subset for
    /// which that is still so, and from which no gate can be dropped. It prefers to keep the
    /// earlier gates.
    pub fn minimal_unmet(&mut self, circuit: &Circuit, gates: &[Gate]) -> Vec<usize> {
        for &gate in gates {
            self.evaluate(circuit, gate);
        }
        let rows = self.rows();
        let mut kept: Vec<_> = (0..gates.len()).collect();
        // Drop each gate, from the last to the first, if the others stay unmet without it.
        for candidate in (0..gates.len()).rev() {
            let others: Vec<_> = kept
                .iter()
                .filter(|&&index| index != candidate)
                .map(|&index| (rows.of(gates[index]), gates[index].negation_mask()))
                .collect();
            let others_are_unmet = self.batches.iter().enumerate().all(|(index, batch)| {
                let mut meet_all = batch.used;
                for (row, negation_mask) in &others {
                    meet_all &= row[index] ^ negation_mask;
                }
                meet_all == 0
            });
            if others_are_unmet {
                kept.retain(|&index| index != candidate);
            }
        }
        kept
    }

    /// Returns one vehicle that meets the gate, with its type, from each batch that has any.
    fn witnesses(
        &mut self,
        circuit: &Circuit,
        gate: Gate,
    ) -> impl Iterator<Item = (Witness, TypeId)> {
        self.evaluate(circuit, gate);
        let words = self.rows().of(gate).iter().zip(&self.batches).enumerate();
        words.filter_map(move |(index, (values, batch))| {
            let meeting = (values ^ gate.negation_mask()) & batch.used;
            if meeting == 0 {
                return None;
            }
            let witness = Witness {
                batch: index,
                bit: meeting.trailing_zeros(),
            };
            Some((witness, batch.product_type))
        })
    }

    fn rows(&self) -> NodeRows<'_> {
        NodeRows {
            input_count: self.input_count,
            row_length: self.row_length,
            input_rows: &self.input_rows,
            gate_rows: &self.gate_rows,
            cache: &self.cache,
        }
    }

    /// Brings the row of the gate's node up to date, and those of all nodes below it.
    fn evaluate(&mut self, circuit: &Circuit, gate: Gate) {
        // The rows of the inputs are always up to date.
        let Some(and) = gate.node().checked_sub(self.input_count) else {
            return;
        };
        // The circuit may have grown since the last call.
        if self.cache.len() <= and {
            self.cache
                .resize(circuit.node_count() - self.input_count, None);
        }
        let cached = self.cache[and];
        if cached.is_some_and(|row| row.changes_seen == self.changes.len()) {
            return;
        }

        // Evaluate the operands first, so that a new row comes to lie after theirs.
        let operands = circuit.operands(gate);
        for &operand in operands {
            self.evaluate(circuit, operand);
        }
        let start = match cached {
            Some(row) => row.start,
            None => {
                let start = self.gate_rows.len();
                self.gate_rows.resize(start + self.row_length, 0);
                start
            }
        };

        // That order lets the operands' rows be read while this one is written.
        let (earlier_rows, row) = self.gate_rows.split_at_mut(start);
        let operand_rows = NodeRows {
            input_count: self.input_count,
            row_length: self.row_length,
            input_rows: &self.input_rows,
            gate_rows: earlier_rows,
            cache: &self.cache,
        };
        if let Some(cached) = cached
            && let changed_batches = &self.changes[cached.changes_seen..]
            && changed_batches.len() * 8 < self.batches.len()
        {
            // Few batches have changed, so only their words are evaluated again.
            for &batch in changed_batches {
                row[batch] = operands.iter().fold(!0, |all, &operand| {
                    all & (operand_rows.of(operand)[batch] ^ operand.negation_mask())
                });
            }
        } else {
            // Otherwise it is faster to run through whole rows, one operand at a time.
            let row = &mut row[..self.batches.len()];
            row.fill(!0);
            for &operand in operands {
                let negation_mask = operand.negation_mask();
                for (all, values) in row.iter_mut().zip(operand_rows.of(operand)) {
                    *all &= values ^ negation_mask;
                }
            }
        }
        self.cache[and] = Some(CachedRow {
            start,
            changes_seen: self.changes.len(),
        });
    }
}

/// Gives read access to the rows of a [`Bank`], whose fields of the same names it borrows.
#[derive(Clone, Copy)]
struct NodeRows<'a> {
    input_count: usize,
    row_length: usize,
    input_rows: &'a [u64],
    gate_rows: &'a [u64],
    cache: &'a [Option<CachedRow>],
}

impl<'a> NodeRows<'a> {
    /// Returns the row of the gate's node, which must have been evaluated. The gate's negation is
    /// not applied.
    fn of(self, gate: Gate) -> &'a [u64] {
        let and = gate.node().checked_sub(self.input_count);
        match and.and_then(|and| self.cache[and]) {
            Some(cached) => &self.gate_rows[cached.start..][..self.row_length],
            None => {
                debug_assert!(and.is_none(), "the gate has not been evaluated");
                &self.input_rows[gate.node() * self.row_length..][..self.row_length]
            }
        }
    }
}
