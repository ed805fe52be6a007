//! Known valid vehicles, stored as one column of bits per input, so that a gate is evaluated
//! for 64 of them in one instruction. The bank can show that something is possible, never that
//! it is not.

use crate::model::{TypeId, TypeSet};
use crate::sat::circuit::gates::{Circuit, Gate};

/// A valid vehicle.
pub struct Vehicle {
    pub product_type: TypeId,
    /// The nodes of the inputs that are true.
    pub nodes: Vec<u32>,
}

/// The place of a vehicle in the bank.
#[derive(Clone, Copy, Debug)]
pub struct Witness {
    word: usize,
    bit: u32,
}

pub struct Bank {
    /// Row by row: `capacity` words for each input.
    columns: Vec<u64>,
    inputs: usize,
    capacity: usize,
    /// All vehicles of one word are of one type.
    words: Vec<Word>,
    /// The words that changed, in order, so that cached values catch up on just those.
    changes: Vec<usize>,
    values: Vec<u64>,
    cached: Vec<Option<Cached>>,
}

#[derive(Clone, Copy)]
struct Word {
    product_type: TypeId,
    used: u64,
}

#[derive(Clone, Copy)]
struct Cached {
    start: usize,
    changes_seen: usize,
}

impl Bank {
    pub fn new(inputs: usize) -> Self {
        Self {
            columns: Vec::new(),
            inputs,
            capacity: 0,
            words: Vec::new(),
            changes: Vec::new(),
            values: Vec::new(),
            cached: Vec::new(),
        }
    }

    /// Must be called before gates of another circuit are evaluated.
    pub fn forget_gates(&mut self) {
        self.values.clear();
        self.cached.clear();
        self.changes.clear();
    }

    pub fn add(&mut self, vehicle: &Vehicle) -> Witness {
        let has_room = |word: &Word| word.product_type == vehicle.product_type && word.used != !0;
        let word = self.words.iter().rposition(has_room).unwrap_or_else(|| {
            self.words.push(Word {
                product_type: vehicle.product_type,
                used: 0,
            });
            self.words.len() - 1
        });
        if word == self.capacity {
            self.grow();
        }
        let bit = 1u64 << self.words[word].used.trailing_ones();
        self.words[word].used |= bit;
        for &node in &vehicle.nodes {
            self.columns[node as usize * self.capacity + word] |= bit;
        }
        self.changes.push(word);
        Witness {
            word,
            bit: bit.trailing_zeros(),
        }
    }

    fn grow(&mut self) {
        let capacity = (self.capacity * 3 / 2).max(8);
        let mut columns = vec![0; self.inputs * capacity];
        if self.capacity > 0 {
            for (new, old) in columns
                .chunks_mut(capacity)
                .zip(self.columns.chunks(self.capacity))
            {
                new[..old.len()].copy_from_slice(old);
            }
        }
        // Node 0 is the constant "true".
        columns[..capacity].fill(!0);
        (self.columns, self.capacity) = (columns, capacity);
        self.forget_gates();
    }

    /// The types in which some known vehicle meets the gate.
    pub fn types_with(&mut self, circuit: &Circuit, gate: Gate) -> TypeSet {
        self.hits(circuit, gate)
            .map(|(_, product_type)| product_type)
            .collect()
    }

    pub fn find(&mut self, circuit: &Circuit, gate: Gate, among: &TypeSet) -> Option<Witness> {
        self.hits(circuit, gate)
            .find(|&(_, id)| among.contains(id))
            .map(|(witness, _)| witness)
    }

    pub fn shows(&mut self, circuit: &Circuit, gate: Gate) -> bool {
        self.hits(circuit, gate).next().is_some()
    }

    /// The indices of a few of the gates that no known vehicle meets together, given that none
    /// meets all. Earlier gates are kept in preference.
    pub fn fewest_unseen(&mut self, circuit: &Circuit, gates: &[Gate]) -> Vec<usize> {
        gates.iter().for_each(|&gate| self.evaluate(circuit, gate));
        let mut kept: Vec<_> = (0..gates.len()).collect();
        for spared in (0..gates.len()).rev() {
            let others: Vec<_> = kept
                .iter()
                .filter(|&&index| index != spared)
                .map(|&index| (self.row(gates[index]), gates[index].flip()))
                .collect();
            let unseen = |(index, word): (usize, &Word)| {
                others
                    .iter()
                    .fold(word.used, |all, (row, flip)| all & (row[index] ^ flip))
                    == 0
            };
            if self.words.iter().enumerate().all(unseen) {
                kept.retain(|&index| index != spared);
            }
        }
        kept
    }

    pub fn holds(&mut self, circuit: &Circuit, gate: Gate, witness: Witness) -> bool {
        self.evaluate(circuit, gate);
        (self.row(gate)[witness.word] ^ gate.flip()) >> witness.bit & 1 == 1
    }

    fn hits(&mut self, circuit: &Circuit, gate: Gate) -> impl Iterator<Item = (Witness, TypeId)> {
        self.evaluate(circuit, gate);
        self.row(gate)
            .iter()
            .zip(&self.words)
            .enumerate()
            .filter_map(move |(index, (value, word))| {
                let hits = (value ^ gate.flip()) & word.used;
                (hits != 0).then(|| {
                    (
                        Witness {
                            word: index,
                            bit: hits.trailing_zeros(),
                        },
                        word.product_type,
                    )
                })
            })
    }

    /// The values of the gate's node, which must have been evaluated.
    fn row(&self, gate: Gate) -> &[u64] {
        row(
            gate,
            self.inputs,
            self.capacity,
            &self.columns,
            &self.cached,
            &self.values,
        )
    }

    fn evaluate(&mut self, circuit: &Circuit, gate: Gate) {
        let Some(and) = gate.node().checked_sub(self.inputs) else {
            return;
        };
        if self.cached.len() <= and {
            self.cached.resize(circuit.nodes() - self.inputs, None);
        }
        let known = self.cached[and];
        if known.is_some_and(|known| known.changes_seen == self.changes.len()) {
            return;
        }
        let operands = circuit.operands(gate);
        operands
            .iter()
            .for_each(|&operand| self.evaluate(circuit, operand));
        let start = known.map_or(self.values.len(), |known| known.start);
        if known.is_none() {
            self.values.resize(start + self.capacity, 0);
        }
        // Operands were evaluated first, so their rows lie before this one.
        let (before, own) = self.values.split_at_mut(start);
        let operand_row = |gate| {
            row(
                gate,
                self.inputs,
                self.capacity,
                &self.columns,
                &self.cached,
                before,
            )
        };
        match known.map(|known| &self.changes[known.changes_seen..]) {
            Some(few) if few.len() * 8 < self.words.len() => {
                for &word in few {
                    own[word] = operands
                        .iter()
                        .fold(!0, |all, &op| all & (operand_row(op)[word] ^ op.flip()));
                }
            }
            _ => {
                let own = &mut own[..self.words.len()];
                own.fill(!0);
                for &operand in operands {
                    let flip = operand.flip();
                    own.iter_mut()
                        .zip(operand_row(operand))
                        .for_each(|(all, value)| *all &= value ^ flip);
                }
            }
        }
        self.cached[and] = Some(Cached {
            start,
            changes_seen: self.changes.len(),
        });
    }
}

fn row<'a>(
    gate: Gate,
    inputs: usize,
    capacity: usize,
    columns: &'a [u64],
    cached: &[Option<Cached>],
    values: &'a [u64],
) -> &'a [u64] {
    match gate.node().checked_sub(inputs).and_then(|and| cached[and]) {
        Some(cached) => &values[cached.start..][..capacity],
        None => &columns[gate.node() * capacity..][..capacity],
    }
}
