//! Proves a gate impossible by looking only at its own few inputs. A prover session tries this
//! before it builds a vehicle or asks the engine.
//!
//! The table has a row for every combination of those inputs, except for combinations that break a
//! known implication between two of them. Every valid vehicle falls into some row, but a row need
//! not have a vehicle: the table is an over-approximation. So a gate that is false in all rows is
//! impossible, while one that is true in some row may or may not be possible.
//!
//! A table is made in five steps:
//!
//! 1. Collect the inputs and the "and"s below the gate.
//! 2. Group the inputs into *columns*. Options that only ever occur side by side, as in
//!    `A | B | C`, form one column that means "any of them". This keeps the table small.
//! 3. Work out what each value of a column forces on the other columns, and list the rows.
//! 4. Evaluate the gate for 64 rows at a time. The rows in which it holds are *open*.
//! 5. Close the open rows that a known lemma rules out.

use std::mem;

use super::knowledge::{Forced, Knowledge};
use super::lemma::Lemma;
use crate::sat::circuit::gate::Gate;
use crate::sat::circuit::graph::Circuit;

/// A set of the table's inputs. Bit n stands for `TruthTable::inputs[n]`.
type InputSet = u128;
/// A set of the table's columns. Bit n stands for `TruthTable::columns[n]`.
type ColumnSet = u64;

const MAX_INPUTS: usize = InputSet::BITS as usize;
const MAX_COLUMNS: usize = ColumnSet::BITS as usize;
/// A table is given up when it reaches this many rows.
const MAX_ROWS: usize = 64 * 256;
/// The limit on the number of "and"s times the number of words of 64 rows. Beyond it, an engine is
/// faster.
const MAX_EVALUATED_WORDS: usize = 1 << 19;

/// The value of one column in one row.
pub struct ColumnValue {
    /// The nodes of the column's inputs.
    pub inputs: Vec<usize>,
    /// Whether the vehicles of the row have at least one of those inputs.
    pub has_any: bool,
}

/// The truth table of one gate at a time. Its buffers are reused from question to question.
#[derive(Default)]
pub struct TruthTable {
    /// For each node of the circuit, its index in `inputs` or `gates` plus one. It is 0 for a node
    /// that is not in the table.
    positions: Vec<u32>,
    /// The nodes of the inputs below the gate.
    inputs: Vec<usize>,
    /// The gate and the "and"s below it, with operands before the gates that use them.
    gates: Vec<Gate>,
    /// The inputs of each column. Every input is in exactly one column.
    columns: Vec<InputSet>,
    /// For each column, what it forces on the columns if it is false, and what if it is true.
    implications: Vec<[Forced<ColumnSet>; 2]>,
    /// The values of the columns. The value of column `c` in row `r` is bit `r % 64` of
    /// `cells[r / 64 * columns.len() + c]`.
    cells: Vec<u64>,
    row_count: usize,
    /// The buffer in which `evaluate` keeps the values of all inputs and gates.
    values: Vec<u64>,
    /// One bit for each row, which is set if the gate holds there and no lemma has closed the row.
    open_rows: Vec<u64>,
}

impl TruthTable {
    /// Replaces the table with that of this gate. Returns false if the table would be too large, or
    /// if the gate is just an input or a constant. The table must not be read in that case.
    pub fn rebuild(&mut self, circuit: &Circuit, gate: Gate, knowledge: &mut Knowledge) -> bool {
        self.clear_nodes(circuit);
        self.collect_nodes(circuit, gate);
        if self.gates.is_empty() || self.inputs.len() > MAX_INPUTS {
            return false;
        }

        self.find_columns(circuit);
        if self.columns.len() > MAX_COLUMNS {
            return false;
        }

        self.find_implications(knowledge);
        self.cells.clear();
        self.row_count = 0;
        if !self.add_rows(0, Forced::default())
            || self.row_count.div_ceil(64) * self.gates.len() > MAX_EVALUATED_WORDS
        {
            return false;
        }

        self.evaluate(circuit, gate);

        for index in 0..self.inputs.len() {
            if self.first_open_row().is_none() {
                break;
            }
            for lemma in knowledge.lemmas_under(self.inputs[index]) {
                self.apply_lemma(lemma);
            }
        }
        true
    }

    /// Returns the number of "and"s that the gate consists of.
    pub fn gate_count(&self) -> usize {
        self.gates.len()
    }

    /// Returns the first row that is still open. If there is none, no valid vehicle meets the gate.
    pub fn first_open_row(&self) -> Option<usize> {
        let word = self.open_rows.iter().position(|&bits| bits != 0)?;
        Some(64 * word + self.open_rows[word].trailing_zeros() as usize)
    }

    /// Returns the values of all columns in a row, with the true columns first.
    pub fn row(&self, row: usize) -> Vec<ColumnValue> {
        debug_assert!(row < self.row_count);
        let cells = &self.cells[row / 64 * self.columns.len()..];
        let mut values = Vec::with_capacity(self.columns.len());
        for (&column, cell) in self.columns.iter().zip(cells) {
            values.push(ColumnValue {
                inputs: self.nodes_in(column).collect(),
                has_any: (cell >> (row % 64)) & 1 == 1,
            });
        }
        values.sort_by_key(|value| !value.has_any);
        values
    }

    /// Closes each row in which every vehicle would have the combination that the lemma rules out.
    pub fn apply_lemma(&mut self, lemma: &Lemma) {
        // A row says nothing of inputs outside the table. It can guarantee "some of" a set only if
        // the table has one of its inputs, and "none of" only if the table has them all.
        let is_in_table = |&node: &usize| self.positions[node] > 0;
        let is_applicable = lemma.some_of.iter().all(|set| set.iter().any(is_in_table))
            && lemma.none_of.iter().all(is_in_table);
        if !is_applicable {
            return;
        }
        let some_of: Vec<_> = lemma
            .some_of
            .iter()
            .map(|set| self.input_set(set))
            .collect();
        let none_of = self.input_set(&lemma.none_of);

        let cell_words = self.cells.chunks(self.columns.len());
        for (open, cells) in self.open_rows.iter_mut().zip(cell_words) {
            // A vehicle surely has some input of a set if a true column lies wholly within the set.
            let mut has_some_of_each = !0;
            for set in &some_of {
                has_some_of_each &=
                    rows_with_any(&self.columns, cells, |column| column & !set == 0);
            }
            // It surely has none of `none_of` if all columns that overlap it are false.
            let has_none = !rows_with_any(&self.columns, cells, |column| column & none_of != 0);
            *open &= !(has_some_of_each & has_none);
        }
    }

    /// Returns the set of those of the input nodes that are in the table.
    fn input_set(&self, nodes: &[usize]) -> InputSet {
        let mut set = 0;
        for &node in nodes {
            if let Some(index) = self.positions[node].checked_sub(1) {
                set |= 1 << index;
            }
        }
        set
    }

    /// Returns the nodes of the inputs in a set.
    fn nodes_in(&self, set: InputSet) -> impl Iterator<Item = usize> {
        let inputs = self.inputs.iter().enumerate();
        inputs
            .filter(move |(index, _)| (set >> index) & 1 == 1)
            .map(|(_, &node)| node)
    }

    /// Returns the index of the gate's node in `inputs` or in `gates`.
    fn index_of(&self, gate: Gate) -> usize {
        self.positions[gate.node()] as usize - 1
    }

    /// Forgets the nodes of the last table, and makes room for those of this circuit.
    fn clear_nodes(&mut self, circuit: &Circuit) {
        for node in self.inputs.drain(..) {
            self.positions[node] = 0;
        }
        for gate in self.gates.drain(..) {
            self.positions[gate.node()] = 0;
        }
        if self.positions.len() < circuit.node_count() {
            self.positions.resize(circuit.node_count(), 0);
        }
    }

    /// Step 1: lists the nodes below the gate, depth first. It stops early if there are too many
    /// inputs.
    fn collect_nodes(&mut self, circuit: &Circuit, gate: Gate) {
        if self.positions[gate.node()] > 0 || self.inputs.len() > MAX_INPUTS {
            return;
        }
        let operands = circuit.operands(gate);
        for &operand in operands {
            self.collect_nodes(circuit, operand);
        }
        let position = if operands.is_empty() {
            self.inputs.push(gate.node());
            self.inputs.len()
        } else {
            self.gates.push(gate);
            self.gates.len()
        };
        self.positions[gate.node()] = position as u32;
    }

    /// Step 2: groups the inputs by partition refinement. It starts with one column for all inputs,
    /// and splits a column wherever a gate tells two of its inputs apart.
    fn find_columns(&mut self, circuit: &Circuit) {
        let all_inputs = InputSet::MAX >> (MAX_INPUTS - self.inputs.len());
        let mut columns = mem::take(&mut self.columns);
        columns.clear();
        columns.push(all_inputs);
        for &gate in &self.gates {
            let mut negated_inputs = 0;
            let operands = circuit.operands(gate).iter();
            // The inputs come first among the operands.
            for &input in operands.take_while(|&&operand| circuit.is_input(operand)) {
                let bit = 1 << self.index_of(input);
                if input.is_negated() {
                    // `!A & !B` only asks whether there is any of them, so they can stay together.
                    negated_inputs |= bit;
                } else {
                    // `A & B` asks for each of them, so each needs a column of its own.
                    split_columns(&mut columns, bit);
                }
            }
            if negated_inputs != 0 {
                split_columns(&mut columns, negated_inputs);
            }
        }
        debug_assert!(is_partition(&columns, all_inputs));
        self.columns = columns;
    }

    /// Step 3, first half: lifts the known implications between inputs to the columns.
    fn find_implications(&mut self, knowledge: &mut Knowledge) {
        knowledge.start_table(&self.inputs);
        self.implications.clear();
        for &column in &self.columns {
            let mut if_false = Forced::<InputSet>::default();
            let mut if_true = Forced::<ColumnSet> {
                to_true: !0,
                to_false: !0,
            };
            for node in self.nodes_in(column) {
                let input = Gate::of_node(node);
                // In a false column all inputs are false, so what follows from any of that holds.
                let without = knowledge.forced_by(!input);
                if_false.to_true |= without.to_true;
                if_false.to_false |= without.to_false;
                // In a true column any one input may be the true one, so only what follows from
                // each of them holds.
                let with = self.forced_columns(knowledge.forced_by(input));
                if_true.to_true &= with.to_true;
                if_true.to_false &= with.to_false;
            }
            let if_false = self.forced_columns(if_false);
            self.implications.push([if_false, if_true]);
        }
    }

    /// Returns the columns that are forced when these inputs are. A column is true if any of its
    /// inputs is true, and false if all of them are false.
    fn forced_columns(&self, inputs: Forced<InputSet>) -> Forced<ColumnSet> {
        let mut columns = Forced::default();
        for (index, &column) in self.columns.iter().enumerate() {
            columns.to_true |= u64::from(column & inputs.to_true != 0) << index;
            columns.to_false |= u64::from(column & !inputs.to_false == 0) << index;
        }
        columns
    }

    /// Step 3, second half: adds all rows that agree with `forced`, which has the values of the
    /// columns before `column` and what those imply. Returns false if there are too many rows.
    fn add_rows(&mut self, column: usize, forced: Forced<ColumnSet>) -> bool {
        debug_assert_eq!(forced.to_true & forced.to_false, 0);
        if column == self.columns.len() {
            self.push_row(forced.to_true);
            return self.row_count < MAX_ROWS;
        }
        for value in [false, true] {
            // Give the column this value, along with what that implies.
            let implied = self.implications[column][usize::from(value)];
            let next = Forced {
                to_true: forced.to_true | implied.to_true | (u64::from(value) << column),
                to_false: forced.to_false | implied.to_false | (u64::from(!value) << column),
            };
            // If some column would be both true and false, no valid vehicle is like this.
            let is_consistent = next.to_true & next.to_false == 0;
            if is_consistent && !self.add_rows(column + 1, next) {
                return false;
            }
        }
        true
    }

    /// Appends the row in which exactly these columns are true.
    fn push_row(&mut self, true_columns: ColumnSet) {
        let width = self.columns.len();
        if self.row_count.is_multiple_of(64) {
            self.cells.resize(self.cells.len() + width, 0);
        }
        let first_cell = self.row_count / 64 * width;
        let mut remaining = true_columns;
        while remaining != 0 {
            let column = remaining.trailing_zeros() as usize;
            debug_assert!(column < width);
            self.cells[first_cell + column] |= 1 << (self.row_count % 64);
            // This clears the lowest bit that is set.
            remaining &= remaining - 1;
        }
        self.row_count += 1;
    }

    /// Step 4: evaluates all gates in all rows, and opens the rows in which `root` holds.
    fn evaluate(&mut self, circuit: &Circuit, root: Gate) {
        let words = self.row_count.div_ceil(64);
        self.open_rows.clear();
        if words == 0 {
            return;
        }
        // `values` has `words` words for each input, and after those the same for each gate.
        let mut values = mem::take(&mut self.values);
        values.clear();
        values.resize((self.inputs.len() + self.gates.len()) * words, 0);
        let start_of = |gate: Gate| {
            let skipped = if circuit.is_input(gate) {
                0
            } else {
                self.inputs.len()
            };
            (skipped + self.index_of(gate)) * words
        };

        // No gate tells the inputs of a column apart. So its first input can take the column's
        // values, while the others stay false.
        for (index, column) in self.columns.iter().enumerate() {
            let first_input = column.trailing_zeros() as usize;
            let input_values = &mut values[first_input * words..][..words];
            let cells = self.cells[index..].iter().step_by(self.columns.len());
            for (value, cell) in input_values.iter_mut().zip(cells) {
                *value = *cell;
            }
        }

        // The operands of each gate come before it, so one pass is enough.
        for &gate in &self.gates {
            let (earlier, gate_values) = values.split_at_mut(start_of(gate));
            gate_values[..words].fill(!0);
            for &operand in circuit.operands(gate) {
                let operand_values = &earlier[start_of(operand)..][..words];
                for (all, value) in gate_values.iter_mut().zip(operand_values) {
                    *all &= value ^ operand.negation_mask();
                }
            }
        }

        let root_values = &values[start_of(root)..][..words];
        self.open_rows
            .extend(root_values.iter().map(|value| value ^ root.negation_mask()));
        // The highest bits of the last word may stand for no row.
        self.open_rows[words - 1] &= u64::MAX >> (64 * words - self.row_count);
        self.values = values;
    }
}

/// Splits each column that lies partly inside and partly outside the set.
fn split_columns(columns: &mut Vec<InputSet>, set: InputSet) {
    for index in 0..columns.len() {
        let inside = columns[index] & set;
        let outside = columns[index] & !set;
        if inside != 0 && outside != 0 {
            columns[index] = inside;
            columns.push(outside);
        }
    }
}

/// Returns whether each of the inputs is in exactly one column.
fn is_partition(columns: &[InputSet], inputs: InputSet) -> bool {
    let union = columns.iter().fold(0, |union, column| union | column);
    let total_size: u32 = columns.iter().map(|column| column.count_ones()).sum();
    union == inputs && total_size == inputs.count_ones()
}

/// Given the cells of 64 rows, returns the rows in which one of the selected columns is true.
fn rows_with_any(
    columns: &[InputSet],
    cells: &[u64],
    is_selected: impl Fn(InputSet) -> bool,
) -> u64 {
    let mut rows = 0;
    for (&column, cell) in columns.iter().zip(cells) {
        if is_selected(column) {
            rows |= cell;
        }
    }
    rows
}
