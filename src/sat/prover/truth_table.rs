//! Proves a gate impossible from its own few inputs.
//!
//! The table has a row for every combination of those inputs, except those that break a known
//! implication between two of them. Every valid vehicle falls into some row. So a gate that is
//! false in all rows is impossible, while one that is true in a row may or may not be possible.
//!
//! Options that only ever occur side by side, as in `(A | B | C)`, are one column: "any of them".

use super::knowledge::{Knowledge, Lemma};
use crate::sat::circuit::gates::{Circuit, Gate};

const MOST_INPUTS: usize = 128;
const MOST_COLUMNS: usize = 64;
const MOST_WORDS: usize = 256;
/// Gates times words. Past this, an engine is faster.
const MOST_WORK: usize = 1 << 19;

/// Holds the buffers between questions.
#[derive(Default)]
pub struct TruthTable {
    /// By node: its place in `inputs` or `gates`, plus one.
    places: Vec<u32>,
    inputs: Vec<usize>,
    /// Operands before the gates that use them.
    gates: Vec<Gate>,
    /// For each column, its inputs.
    columns: Vec<u128>,
    /// For each column, false and true: the columns that are then true, and those that are false.
    follows: Vec<[[u64; 2]; 2]>,
    cells: Vec<u64>,
    rows: usize,
    values: Vec<u64>,
    /// The rows in which the gate holds and that no lemma has struck out.
    open: Vec<u64>,
}

impl TruthTable {
    /// Makes the gate's table in place of the last. Says no if that would be too large.
    pub fn make(&mut self, circuit: &Circuit, gate: Gate, known: &mut Knowledge) -> bool {
        for node in self
            .inputs
            .drain(..)
            .chain(self.gates.drain(..).map(Gate::node))
        {
            self.places[node] = 0;
        }
        self.places
            .resize(self.places.len().max(circuit.nodes()), 0);
        self.collect(circuit, gate);
        let made = !self.gates.is_empty()
            && self.inputs.len() <= MOST_INPUTS
            && self.find_columns(circuit)
            && self.fill(known);
        if made {
            self.evaluate(circuit, gate);
            for index in 0..self.inputs.len() {
                known
                    .lemmas_from(self.inputs[index])
                    .iter()
                    .for_each(|lemma| self.strike_out(lemma));
            }
        }
        made
    }

    pub fn gates(&self) -> usize {
        self.gates.len()
    }

    /// A row in which the gate holds. With none, no vehicle meets the gate.
    pub fn open_row(&self) -> Option<usize> {
        self.open
            .iter()
            .position(|&word| word != 0)
            .map(|word| 64 * word + self.open[word].trailing_zeros() as usize)
    }

    /// Each column's inputs, and whether a vehicle of this row has any of them. Those that it has come first.
    pub fn row(&self, row: usize) -> Vec<(Vec<usize>, bool)> {
        let cells = &self.cells[row / 64 * self.columns.len()..];
        let inputs = |column: u128| {
            (0..)
                .zip(&self.inputs)
                .filter(|(place, _)| column >> place & 1 == 1)
                .map(|(_, &node)| node)
                .collect()
        };
        let mut columns: Vec<_> = self
            .columns
            .iter()
            .zip(cells)
            .map(|(&column, cell)| (inputs(column), cell >> (row % 64) & 1 == 1))
            .collect();
        columns.sort_by_key(|&(_, has)| !has);
        columns
    }

    /// Closes the rows all of whose vehicles would go against the lemma.
    pub fn strike_out(&mut self, lemma: &Lemma) {
        let bit = |node: &usize| {
            self.places[*node]
                .checked_sub(1)
                .map(|place| 1u128 << place)
        };
        let inputs = |set: &Vec<usize>| set.iter().filter_map(bit).fold(0, |all, one| all | one);
        if !lemma
            .some_of
            .iter()
            .all(|set| set.iter().any(|node| bit(node).is_some()))
            || !lemma.none_of.iter().all(|node| bit(node).is_some())
        {
            return;
        }
        let (some_of, none_of): (Vec<u128>, _) = (
            lemma.some_of.iter().map(inputs).collect(),
            inputs(&lemma.none_of),
        );
        for (open, cells) in self
            .open
            .iter_mut()
            .zip(self.cells.chunks(self.columns.len()))
        {
            let any = |counts: &dyn Fn(u128) -> bool| {
                self.columns
                    .iter()
                    .zip(cells)
                    .filter(|&(&column, _)| counts(column))
                    .fold(0, |any, (_, cell)| any | cell)
            };
            let has_all = some_of
                .iter()
                .fold(!0, |all, set| all & any(&|column| column & !set == 0));
            *open &= !has_all | any(&|column| column & none_of != 0);
        }
    }

    fn collect(&mut self, circuit: &Circuit, gate: Gate) {
        if self.places[gate.node()] > 0 || self.inputs.len() > MOST_INPUTS {
            return;
        }
        let operands = circuit.operands(gate);
        operands
            .iter()
            .for_each(|&operand| self.collect(circuit, operand));
        self.places[gate.node()] = if operands.is_empty() {
            self.inputs.push(gate.node());
            self.inputs.len()
        } else {
            self.gates.push(gate);
            self.gates.len()
        } as u32;
    }

    fn place(&self, gate: Gate) -> usize {
        self.places[gate.node()] as usize - 1
    }

    /// Starts with one column for all inputs, and splits it wherever a gate tells two apart.
    fn find_columns(&mut self, circuit: &Circuit) -> bool {
        let mut columns = std::mem::take(&mut self.columns);
        columns.clear();
        columns.push(u128::MAX >> (MOST_INPUTS - self.inputs.len()));
        let mut split = |by: u128| {
            for index in 0..columns.len() {
                let (inside, outside) = (columns[index] & by, columns[index] & !by);
                if inside != 0 && outside != 0 {
                    columns[index] = inside;
                    columns.push(outside);
                }
            }
        };
        for &gate in &self.gates {
            let mut negated = 0;
            for &input in circuit
                .operands(gate)
                .iter()
                .take_while(|&&operand| circuit.is_input(operand))
            {
                if input.is_negated() {
                    negated |= 1 << self.place(input)
                } else {
                    split(1 << self.place(input))
                }
            }
            if negated != 0 {
                split(negated);
            }
        }
        self.columns = columns;
        self.columns.len() <= MOST_COLUMNS
    }

    fn fill(&mut self, known: &mut Knowledge) -> bool {
        let columns = &self.columns;
        // A column is true with any of its inputs, and false with all of them.
        let by_column = |[true_inputs, false_inputs]: [u128; 2]| {
            columns
                .iter()
                .enumerate()
                .fold([0u64; 2], |[yes, no], (index, &own)| {
                    [
                        yes | u64::from(own & true_inputs != 0) << index,
                        no | u64::from(own & !false_inputs == 0) << index,
                    ]
                })
        };
        self.follows.clear();
        for &column in columns {
            let (mut if_false, mut if_true) = ([0; 2], [!0; 2]);
            for place in (0..self.inputs.len()).filter(|place| column >> place & 1 == 1) {
                let input = Gate::at(self.inputs[place]);
                let (without, with) = (
                    known.implied(!input, &self.inputs),
                    by_column(known.implied(input, &self.inputs)),
                );
                if_false = [0, 1].map(|side| if_false[side] | without[side]);
                if_true = [0, 1].map(|side| if_true[side] & with[side]);
            }
            self.follows.push([by_column(if_false), if_true]);
        }
        self.cells.clear();
        self.rows = 0;
        self.add_rows(0, [0, 0]) && self.rows.div_ceil(64) * self.gates.len() <= MOST_WORK
    }

    /// Adds the rows in which the columns before `column` are as `yes` and `no` say.
    /// The cells are stored word by word, each word with all columns.
    fn add_rows(&mut self, column: usize, [yes, no]: [u64; 2]) -> bool {
        let width = self.columns.len();
        if column == width {
            if self.rows.is_multiple_of(64) {
                self.cells.resize(self.cells.len() + width, 0);
            }
            let mut rest = yes;
            while rest != 0 {
                self.cells[self.rows / 64 * width + rest.trailing_zeros() as usize] |=
                    1 << (self.rows % 64);
                rest &= rest - 1;
            }
            self.rows += 1;
            return self.rows < 64 * MOST_WORDS;
        }
        [false, true].into_iter().all(|value| {
            let [more_yes, more_no] = self.follows[column][usize::from(value)];
            let next = [
                yes | more_yes | u64::from(value) << column,
                no | more_no | u64::from(!value) << column,
            ];
            next[0] & next[1] != 0 || self.add_rows(column + 1, next)
        })
    }

    fn evaluate(&mut self, circuit: &Circuit, root: Gate) {
        let (words, width) = (self.rows.div_ceil(64), self.columns.len());
        self.open.clear();
        if words == 0 {
            return;
        }
        // A column's first input stands for it, and its others stay false.
        let mut values = std::mem::take(&mut self.values);
        values.clear();
        values.resize((self.inputs.len() + self.gates.len()) * words, 0);
        for (index, column) in self.columns.iter().enumerate() {
            let row = &mut values[column.trailing_zeros() as usize * words..][..words];
            row.iter_mut()
                .zip(self.cells[index..].iter().step_by(width))
                .for_each(|(value, cell)| *value = *cell);
        }
        let start = |gate: Gate| {
            (self.place(gate)
                + if circuit.is_input(gate) {
                    0
                } else {
                    self.inputs.len()
                })
                * words
        };
        for &gate in &self.gates {
            let (before, own) = values.split_at_mut(start(gate));
            own[..words].fill(!0);
            for &operand in circuit.operands(gate) {
                let operand_values = &before[start(operand)..][..words];
                own.iter_mut()
                    .zip(operand_values)
                    .for_each(|(all, value)| *all &= value ^ operand.flip());
            }
        }
        let in_use = |word: usize| !0u64 >> (64 * (word + 1)).saturating_sub(self.rows);
        self.open = values[start(root)..][..words]
            .iter()
            .enumerate()
            .map(|(word, value)| (value ^ root.flip()) & in_use(word))
            .collect();
        self.values = values;
    }
}
