//! Formulas as a graph of "and" gates with optional negation. Equal gates exist once, so
//! whatever is worked out for a gate serves every formula that contains it.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::formula::{Atom, Formula};
use crate::model::{Project, TypeId, TypeSet};

/// A constant, an input or an "and", possibly negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Gate(u32);

impl Gate {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn at(node: usize) -> Self {
        Self((node as u32) << 1)
    }

    pub fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// Distinct for a gate and its negation, for tables over both.
    pub fn code(self) -> usize {
        self.0 as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// What turns 64 values of the gate's node into values of the gate, by exclusive or.
    pub fn flip(self) -> u64 {
        if self.is_negated() { !0 } else { 0 }
    }

    pub fn with_value(self, value: bool) -> Self {
        if value { self } else { !self }
    }
}

impl std::ops::Not for Gate {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// What a vehicle consists of: its options and its type. Node 0 is the constant, and the
/// inputs follow it.
#[derive(Clone, Debug)]
pub struct Inputs {
    options: usize,
    /// What each node stands for: itself, or a constant where all vehicles agree.
    meaning: Vec<Gate>,
}

impl Inputs {
    pub fn of(project: &Project) -> Self {
        Self::new(project.options.slots(), project.types.slots())
    }

    pub fn new(options: usize, types: usize) -> Self {
        Self {
            options,
            meaning: (0..1 + options + types).map(Gate::at).collect(),
        }
    }

    /// Whether the same nodes stand for the same options and types.
    pub fn matches(&self, other: &Self) -> bool {
        (self.options, self.len()) == (other.options, other.len())
    }

    /// The number of nodes that are no "and".
    pub fn len(&self) -> usize {
        self.meaning.len()
    }

    pub fn option_node(&self, option: Atom) -> usize {
        1 + option.index()
    }

    pub fn type_node(&self, id: TypeId) -> usize {
        1 + self.options + id.slot()
    }

    pub fn option(&self, option: Atom) -> Gate {
        self.meaning[self.option_node(option)]
    }

    pub fn of_type(&self, id: TypeId) -> Gate {
        self.meaning[self.type_node(id)]
    }

    /// The option's value, if all vehicles are known to agree on it.
    pub fn fixed_option(&self, option: Atom) -> Option<bool> {
        self.fixed(self.option_node(option))
    }

    pub fn fixed(&self, node: usize) -> Option<bool> {
        (self.meaning[node].node() == 0).then(|| self.meaning[node] == Gate::TRUE)
    }

    /// The options that are not fixed, each with and without negation.
    pub fn open_literals(&self) -> Vec<Gate> {
        let open = (1..=self.options).filter(|&node| self.fixed(node).is_none());
        open.flat_map(|node| [Gate::at(node), !Gate::at(node)])
            .collect()
    }

    /// From now on, reads this input or negated input as true.
    pub fn fix(&mut self, literal: Gate) {
        self.meaning[literal.node()] = Gate::TRUE.with_value(!literal.is_negated());
    }
}

#[derive(Clone)]
pub struct Circuit {
    inputs: Arc<Inputs>,
    /// The operands of all "and"s, back to back, and where each one's start.
    operands: Vec<Gate>,
    starts: Vec<u32>,
    by_hash: FxHashMap<u64, Gate>,
    /// Operands in the making, innermost last.
    pending: Vec<Gate>,
    /// Up to this many gates, "two of them" names each pair.
    pub most_paired: usize,
}

impl Circuit {
    pub fn new(inputs: impl Into<Arc<Inputs>>) -> Self {
        Self {
            inputs: inputs.into(),
            operands: Vec::new(),
            starts: vec![0],
            by_hash: FxHashMap::default(),
            pending: Vec::new(),
            most_paired: super::cardinality::FEW,
        }
    }

    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    /// Within `build`, formulas read these options as these constants.
    pub fn with_options<T>(
        &mut self,
        values: &FxHashMap<Atom, bool>,
        build: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut inputs = Inputs::clone(&self.inputs);
        for (&option, &has) in values {
            inputs.fix(Gate::at(inputs.option_node(option)).with_value(has));
        }
        let usual = std::mem::replace(&mut self.inputs, Arc::new(inputs));
        let built = build(self);
        self.inputs = usual;
        built
    }

    pub fn nodes(&self) -> usize {
        self.inputs.len() + self.starts.len() - 1
    }

    pub fn is_input(&self, gate: Gate) -> bool {
        (1..self.inputs.len()).contains(&gate.node())
    }

    /// The operands of the gate's "and", inputs first; none for an input or a constant.
    pub fn operands(&self, gate: Gate) -> &[Gate] {
        match gate.node().checked_sub(self.inputs.len()) {
            Some(and) => &self.operands[self.starts[and] as usize..self.starts[and + 1] as usize],
            None => &[],
        }
    }

    /// The options that the gates depend on by their make, sorted.
    pub fn options_in(&self, gates: &[Gate]) -> Vec<Atom> {
        self.options_outside(gates, Gate::TRUE)
    }

    /// As [`Self::options_in`], but without looking into the gate `settled`.
    pub fn options_outside(&self, gates: &[Gate], settled: Gate) -> Vec<Atom> {
        let mut seen = FxHashSet::default();
        let mut waiting = gates.to_vec();
        while let Some(gate) = waiting.pop() {
            if gate.node() != settled.node() && seen.insert(gate.node()) {
                waiting.extend_from_slice(self.operands(gate));
            }
        }
        let options = seen
            .into_iter()
            .filter(|node| (1..=self.inputs.options).contains(node));
        let mut options: Vec<_> = options.map(|node| Atom(node as u32 - 1)).collect();
        options.sort_unstable();
        options
    }

    pub fn all(&mut self, gates: impl IntoIterator<Item = Gate>) -> Gate {
        let start = self.pending.len();
        self.pending.extend(gates);
        self.close(start)
    }

    pub fn any(&mut self, gates: impl IntoIterator<Item = Gate>) -> Gate {
        !self.all(gates.into_iter().map(|gate| !gate))
    }

    pub fn implies(&mut self, condition: Gate, consequence: Gate) -> Gate {
        self.any([!condition, consequence])
    }

    pub fn differ(&mut self, a: Gate, b: Gate) -> Gate {
        let ways = [self.all([a, !b]), self.all([!a, b])];
        self.any(ways)
    }

    pub fn of_types(&mut self, types: &TypeSet) -> Gate {
        let start = self.pending.len();
        self.pending
            .extend(types.iter().map(|id| !self.inputs.of_type(id)));
        !self.close(start)
    }

    pub fn formula(&mut self, formula: &Formula) -> Gate {
        match formula {
            Formula::Const(value) => Gate::TRUE.with_value(*value),
            Formula::Atom(atom) => self.inputs.option(*atom),
            Formula::Not(inner) => !self.formula(inner),
            Formula::And(all) => self.conjunction(all, true),
            Formula::Or(all) => !self.conjunction(all, false),
            Formula::Implies(pair) => match self.formula(&pair[0]) {
                Gate::FALSE => Gate::TRUE,
                condition => {
                    let consequence = self.formula(&pair[1]);
                    self.implies(condition, consequence)
                }
            },
            Formula::Iff(pair) => {
                let [a, b] = [self.formula(&pair[0]), self.formula(&pair[1])];
                !self.differ(a, b)
            }
            Formula::Count(bound, limit, all) => {
                let gates: Vec<_> = all.iter().map(|operand| self.formula(operand)).collect();
                self.count(*bound, *limit as usize, &gates)
            }
        }
    }

    /// True when all the formulas have this value.
    fn conjunction(&mut self, formulas: &[Formula], value: bool) -> Gate {
        let start = self.pending.len();
        for formula in formulas {
            let gate = self.formula(formula).with_value(value);
            self.pending.push(gate);
            if gate == Gate::FALSE {
                break;
            }
        }
        self.close(start)
    }

    /// Makes the "and" of the pending operands from `start` on.
    fn close(&mut self, start: usize) -> Gate {
        let first = self.operands.len();
        self.pending[start..].sort_unstable();
        let mut last = Gate::TRUE;
        for gate in self.pending.drain(start..) {
            // Sorting puts a gate beside its negation, and `FALSE` beside the initial `TRUE`.
            if gate == !last {
                self.operands.truncate(first);
                return Gate::FALSE;
            }
            if gate != last {
                self.operands.push(gate);
                last = gate;
            }
        }
        let operands = &self.operands[first..];
        if operands.len() < 2 {
            self.operands.truncate(first);
            return last;
        }
        let new = Gate::at(self.nodes());
        let known = *self
            .by_hash
            .entry(FxBuildHasher.hash_one(operands))
            .or_insert(new);
        if known != new && self.operands(known) == operands {
            self.operands.truncate(first);
            return known;
        }
        self.starts.push(self.operands.len() as u32);
        new
    }
}
