//! Unit propagation and nothing more: no learning, no search, no heap of variables. That is all
//! it takes to build most vehicles, at a tenth of what an engine spends on one.
//!
//! The options of a family have neighbouring variables, and rules name many of them at once. So
//! literals are set, tested and taken back 64 at a time.

use crate::sat::circuit::cnf::Cnf;
use crate::sat::engines::engine::Lit;

/// A variable's two literals are neighbouring bits, and this is the first of each pair.
const POSITIVE: u64 = 0x5555_5555_5555_5555;

/// Whether a word of literals has both of one variable.
pub fn is_contradictory(word: u64) -> bool {
    word & word >> 1 & POSITIVE != 0
}

#[derive(Clone)]
pub struct Propagator {
    is_true: Literals,
    /// The true literals, oldest first.
    trail: Vec<Word>,
    /// What each literal implies by clauses of two, back to back, and where each one's start.
    implied: Vec<Word>,
    starts: Vec<u32>,
    implies_any: Literals,
    /// The longer clauses, and their literals back to back.
    clauses: Vec<Clause>,
    members: Vec<Word>,
    /// By literal: the clauses to look at when it turns true, since they watch its negation.
    watches: Vec<Vec<Watch>>,
    wakes_any: Literals,
}

/// A moment that a propagator can go back to. The default is before anything was true.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Mark(usize);

/// A set of literals, as bits.
#[derive(Clone)]
struct Literals(Vec<u64>);

impl Literals {
    fn has(&self, lit: Lit) -> bool {
        self.0[lit.code() / 64] >> (lit.code() % 64) & 1 == 1
    }

    fn insert(&mut self, lit: Lit) {
        self.0[lit.code() / 64] |= 1 << (lit.code() % 64);
    }

    fn remove(&mut self, lit: Lit) {
        self.0[lit.code() / 64] &= !(1 << (lit.code() % 64));
    }

    fn among(&self, word: Word) -> Word {
        Word {
            bits: word.bits & self.0[word.index as usize],
            ..word
        }
    }
}

/// Some literals of one word of [`Literals`]. As an iterator it gives them, lowest first.
#[derive(Clone, Copy)]
struct Word {
    index: u32,
    bits: u64,
}

impl Word {
    fn of(lit: Lit) -> Self {
        Self {
            index: (lit.code() / 64) as u32,
            bits: 1 << (lit.code() % 64),
        }
    }

    fn packed(sorted: &[Lit]) -> impl Iterator<Item = Self> {
        sorted
            .chunk_by(|a, b| a.code() / 64 == b.code() / 64)
            .map(|same| Self {
                bits: same.iter().fold(0, |bits, &lit| bits | Self::of(lit).bits),
                ..Self::of(same[0])
            })
    }
}

impl Iterator for Word {
    type Item = Lit;

    fn next(&mut self) -> Option<Lit> {
        let lit = (self.bits != 0).then(|| 64 * self.index + self.bits.trailing_zeros())?;
        self.bits &= self.bits - 1;
        Some(Lit::coded(lit))
    }
}

#[derive(Clone)]
struct Clause {
    watched: [Lit; 2],
    members: std::ops::Range<u32>,
}

#[derive(Clone, Copy)]
struct Watch {
    clause: u32,
    /// Another of the clause's literals; while that is true, the clause need not be read.
    blocker: Lit,
}

/// What a clause has besides its watched literals.
enum Other {
    True(Lit),
    Open(Lit),
    AllFalse,
}

impl Propagator {
    /// `None` if the clauses contradict each other outright.
    pub fn new(cnf: &Cnf) -> Option<Self> {
        Self::given(cnf, Literals(vec![0; (2 * cnf.variables()).div_ceil(64)]))
    }

    /// A smaller and faster one, for just the solutions in which the literal is true.
    /// `cnf` must be the clauses that this one was made of.
    pub fn assuming(&mut self, cnf: &Cnf, lit: Lit) -> Option<Self> {
        let before = self.mark();
        let narrowed = self
            .assume(lit)
            .then(|| Self::given(cnf, self.is_true.clone()))?;
        self.undo(before);
        narrowed
    }

    /// Roughly, in bytes.
    pub fn size(&self) -> usize {
        16 * (self.implied.len() + self.members.len())
            + 32 * (self.clauses.len() + self.watches.len())
    }

    fn given(cnf: &Cnf, settled: Literals) -> Option<Self> {
        let (literals, none) = (2 * cnf.variables(), Literals(vec![0; settled.0.len()]));
        let mut propagator = Self {
            is_true: settled,
            trail: Vec::new(),
            implied: Vec::new(),
            starts: vec![0; literals + 1],
            implies_any: none.clone(),
            clauses: Vec::new(),
            members: Vec::new(),
            watches: vec![Vec::new(); literals],
            wakes_any: none,
        };
        let (mut units, mut pairs, mut open) = (Vec::new(), Vec::new(), Vec::<Lit>::new());
        for clause in cnf.clauses() {
            if clause.iter().any(|&lit| propagator.is_true(lit)) {
                continue;
            }
            open.clear();
            open.extend(clause.iter().filter(|&&lit| !propagator.is_true(!lit)));
            match open[..] {
                [] => return None,
                [only] => units.push(only),
                [a, b] => pairs.extend([(!a, b), (!b, a)]),
                [a, b, ..] => propagator.add_clause([a, b], &open),
            }
        }
        propagator.add_implications(pairs);
        units
            .into_iter()
            .all(|unit| propagator.assume(unit))
            .then_some(propagator)
    }

    fn add_clause(&mut self, [a, b]: [Lit; 2], sorted: &[Lit]) {
        let (clause, start) = (self.clauses.len() as u32, self.members.len() as u32);
        self.members.extend(Word::packed(sorted));
        self.clauses.push(Clause {
            watched: [a, b],
            members: start..self.members.len() as u32,
        });
        self.watch(a, Watch { clause, blocker: b });
        self.watch(b, Watch { clause, blocker: a });
    }

    fn add_implications(&mut self, mut pairs: Vec<(Lit, Lit)>) {
        pairs.sort_unstable();
        for same in pairs.chunk_by(|a, b| a.0 == b.0) {
            let (from, before) = (same[0].0, self.implied.len());
            self.implied.extend(Word::packed(
                &same.iter().map(|&(_, to)| to).collect::<Vec<_>>(),
            ));
            self.starts[from.code() + 1] = (self.implied.len() - before) as u32;
            self.implies_any.insert(from);
        }
        (1..self.starts.len()).for_each(|code| self.starts[code] += self.starts[code - 1]);
    }

    fn watch(&mut self, lit: Lit, watch: Watch) {
        self.watches[(!lit).code()].push(watch);
        self.wakes_any.insert(!lit);
    }

    pub fn is_true(&self, lit: Lit) -> bool {
        self.is_true.has(lit)
    }

    pub fn is_open(&self, lit: Lit) -> bool {
        !self.is_true(lit) && !self.is_true(!lit)
    }

    pub fn mark(&self) -> Mark {
        Mark(self.trail.len())
    }

    /// The literals that have become true since then. An assumed one stands before what follows from it.
    pub fn since(&self, mark: Mark) -> impl Iterator<Item = Lit> {
        self.trail[mark.0..].iter().copied().flatten()
    }

    /// The same as bits, as far as the set reaches.
    pub fn add_since(&self, mark: Mark, set: &mut [u64]) {
        for word in &self.trail[mark.0..] {
            if let Some(own) = set.get_mut(word.index as usize) {
                *own |= word.bits;
            }
        }
    }

    pub fn undo(&mut self, mark: Mark) {
        for word in self.trail.drain(mark.0..) {
            self.is_true.0[word.index as usize] ^= word.bits;
        }
    }

    /// Makes the literal true, with all that follows. On a contradiction it changes nothing.
    pub fn assume(&mut self, lit: Lit) -> bool {
        if !self.is_open(lit) {
            return self.is_true(lit);
        }
        let before = self.mark();
        self.set(lit);
        // Clauses of two are cheap, and what they settle spares work on the longer ones.
        let (mut for_pairs, mut for_clauses) = (before.0, before.0);
        while for_clauses < self.trail.len() {
            let consistent = if let Some(&word) = self.trail.get(for_pairs) {
                for_pairs += 1;
                self.implies_any
                    .among(word)
                    .all(|lit| self.follow_pairs(lit))
            } else {
                let word = self.trail[for_clauses];
                for_clauses += 1;
                self.wakes_any
                    .among(word)
                    .all(|lit| self.follow_clauses(lit))
            };
            if !consistent {
                self.undo(before);
                return false;
            }
        }
        true
    }

    fn set(&mut self, lit: Lit) {
        self.is_true.insert(lit);
        self.trail.push(Word::of(lit));
    }

    fn follow_pairs(&mut self, lit: Lit) -> bool {
        let own = self.starts[lit.code()] as usize..self.starts[lit.code() + 1] as usize;
        for &Word { index, bits } in &self.implied[own] {
            let known = &mut self.is_true.0[index as usize];
            let (new, all) = (bits & !*known, bits | *known);
            if new != 0 {
                if is_contradictory(all) {
                    return false;
                }
                *known = all;
                self.trail.push(Word { index, bits: new });
            }
        }
        true
    }

    fn follow_clauses(&mut self, lit: Lit) -> bool {
        let mut watches = std::mem::take(&mut self.watches[lit.code()]);
        let (mut at, mut consistent) = (0, true);
        while consistent && let Some(watch) = watches.get_mut(at) {
            at += 1;
            if self.is_true.has(watch.blocker) {
                continue;
            }
            let clause = watch.clause as usize;
            let [a, b] = self.clauses[clause].watched;
            let partner = if a == !lit { b } else { a };
            watch.blocker = partner;
            if self.is_true.has(partner) {
                continue;
            }
            match self.other_in(clause, partner) {
                // It is taken back no earlier than `lit`, so the watch can stay.
                Other::True(other) => watch.blocker = other,
                Other::Open(other) => {
                    at -= 1;
                    self.clauses[clause].watched = [partner, other];
                    self.watch(other, watches.swap_remove(at));
                }
                Other::AllFalse if self.is_true.has(!partner) => consistent = false,
                Other::AllFalse => self.set(partner),
            }
        }
        if watches.is_empty() {
            self.wakes_any.remove(lit);
        }
        self.watches[lit.code()] = watches;
        consistent
    }

    fn other_in(&self, clause: usize, partner: Lit) -> Other {
        let (members, partner) = (&self.clauses[clause].members, Word::of(partner));
        for &word in &self.members[members.start as usize..members.end as usize] {
            let known = self.is_true.0[word.index as usize];
            let is_false = known >> 1 & POSITIVE | (known & POSITIVE) << 1;
            let taken = if word.index == partner.index {
                partner.bits
            } else {
                0
            };
            let mut not_false = Word {
                bits: word.bits & !is_false & !taken,
                ..word
            };
            if let Some(other) = self.is_true.among(not_false).next() {
                return Other::True(other);
            }
            if let Some(other) = not_false.next() {
                return Other::Open(other);
            }
        }
        Other::AllFalse
    }
}
