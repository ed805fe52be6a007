//! Unit propagation and nothing more: no learning, no search, no heap of variables. That is all
//! it takes to build most vehicles, at a tenth of what an engine spends on one.

use super::cnf::Cnf;
use super::engine::Lit;

#[derive(Clone)]
pub struct Propagator {
    is_true: Literals,
    trail: Vec<Lit>,
    /// What each literal implies by clauses of two, back to back, and where each one's start.
    implied: Vec<Implied>,
    starts: Vec<u32>,
    /// The longer clauses, back to back. The first two literals of each are watched.
    lits: Vec<Lit>,
    /// By literal: the clauses to look at when it turns false.
    watches: Vec<Vec<Watch>>,
}

/// A set of literals, as bits. A variable's two literals are neighbours.
#[derive(Clone)]
struct Literals(Vec<u64>);

impl Literals {
    fn has(&self, lit: Lit) -> bool {
        self.0[lit.code() / 64] >> (lit.code() % 64) & 1 == 1
    }

    fn toggle(&mut self, lit: Lit) {
        self.0[lit.code() / 64] ^= 1 << (lit.code() % 64);
    }
}

/// One word of [`Literals`]. The options of a family are neighbours, so one word rules out many.
#[derive(Clone, Copy)]
struct Implied {
    word: u32,
    bits: u64,
}

#[derive(Clone, Copy)]
struct Watch {
    start: u32,
    end: u32,
    /// Another of the clause's literals; while that is true, the clause need not be read.
    blocker: Lit,
}

impl Propagator {
    /// `None` if the clauses contradict each other outright.
    pub fn new(cnf: &Cnf) -> Option<Self> {
        Self::given(cnf, &[])
    }

    /// A smaller and faster one, for just the solutions in which the literal is true.
    /// `cnf` must be the clauses that this one was made of.
    pub fn assuming(&mut self, cnf: &Cnf, lit: Lit) -> Option<Self> {
        let before = self.trail.len();
        let narrowed = self.assume(lit).then(|| Self::given(cnf, &self.trail))?;
        self.undo(before);
        narrowed
    }

    /// Roughly, in bytes.
    pub fn size(&self) -> usize {
        16 * self.implied.len() + 8 * self.lits.len() + 32 * self.watches.len()
    }

    fn given(cnf: &Cnf, settled: &[Lit]) -> Option<Self> {
        let literals = 2 * cnf.variables();
        let mut is_true = Literals(vec![0; literals.div_ceil(64)]);
        settled.iter().for_each(|&lit| is_true.toggle(lit));
        let (mut lits, mut watches) = (Vec::<Lit>::new(), vec![Vec::new(); literals]);
        let (mut units, mut pairs) = (Vec::new(), Vec::new());
        for clause in cnf.clauses().filter(|clause| !clause.iter().any(|&lit| is_true.has(lit))) {
            let start = lits.len();
            lits.extend(clause.iter().filter(|&&lit| !is_true.has(!lit)));
            match lits[start..] {
                [] => return None,
                [only] => units.push(only),
                [a, b] => pairs.extend([(!a, b), (!b, a)]),
                [a, b, ..] => {
                    for (own, blocker) in [(a, b), (b, a)] {
                        watches[own.code()].push(Watch {
                            start: start as u32,
                            end: lits.len() as u32,
                            blocker,
                        });
                    }
                    continue;
                }
            }
            lits.truncate(start);
        }
        pairs.sort_unstable();
        let (mut starts, mut implied) = (vec![0; literals + 1], Vec::new());
        for same in pairs.chunk_by(|a, b| a.0 == b.0 && a.1.code() / 64 == b.1.code() / 64) {
            let (from, first) = same[0];
            let bits = same.iter().fold(0, |bits, (_, to)| bits | 1 << (to.code() % 64));
            implied.push(Implied { word: (first.code() / 64) as u32, bits });
            starts[from.code() + 1] += 1;
        }
        (0..literals).for_each(|code| starts[code + 1] += starts[code]);
        let mut propagator =
            Self { is_true, trail: settled.to_vec(), implied, starts, lits, watches };
        units.into_iter().all(|unit| propagator.assume(unit)).then_some(propagator)
    }

    pub fn is_true(&self, lit: Lit) -> bool {
        self.is_true.has(lit)
    }

    pub fn is_open(&self, lit: Lit) -> bool {
        !self.is_true(lit) && !self.is_true(!lit)
    }

    /// The true literals, oldest first.
    pub fn trail(&self) -> &[Lit] {
        &self.trail
    }

    /// Goes back to when the trail had this length.
    pub fn undo(&mut self, length: usize) {
        self.trail.drain(length..).for_each(|lit| self.is_true.toggle(lit));
    }

    /// Makes the literal true, with all that follows. On a contradiction it changes nothing.
    pub fn assume(&mut self, lit: Lit) -> bool {
        if !self.is_open(lit) {
            return self.is_true(lit);
        }
        let before = self.trail.len();
        self.set(lit);
        // Clauses of two are cheap, and what they settle spares work on the longer ones.
        let (mut for_pairs, mut for_clauses) = (before, before);
        while for_clauses < self.trail.len() {
            let consistent = if for_pairs < self.trail.len() {
                for_pairs += 1;
                self.follow_pairs(self.trail[for_pairs - 1])
            } else {
                for_clauses += 1;
                self.follow_clauses(!self.trail[for_clauses - 1])
            };
            if !consistent {
                self.undo(before);
                return false;
            }
        }
        true
    }

    fn set(&mut self, lit: Lit) {
        self.is_true.toggle(lit);
        self.trail.push(lit);
    }

    fn follow_pairs(&mut self, lit: Lit) -> bool {
        const POSITIVE: u64 = 0x5555_5555_5555_5555;
        let own = self.starts[lit.code()] as usize..self.starts[lit.code() + 1] as usize;
        for &Implied { word, bits } in &self.implied[own] {
            let known = &mut self.is_true.0[word as usize];
            let (mut new, all) = (bits & !*known, bits | *known);
            if all & all >> 1 & POSITIVE != 0 {
                return false;
            }
            *known = all;
            while new != 0 {
                self.trail.push(Lit::coded(64 * word + new.trailing_zeros()));
                new &= new - 1;
            }
        }
        true
    }

    fn follow_clauses(&mut self, falsified: Lit) -> bool {
        let mut watches = std::mem::take(&mut self.watches[falsified.code()]);
        let mut consistent = true;
        watches.retain_mut(|watch| {
            if self.is_true.has(watch.blocker) || !consistent {
                return true;
            }
            let [first, second, rest @ ..] =
                &mut self.lits[watch.start as usize..watch.end as usize]
            else {
                return true;
            };
            let other = if *first == falsified { *second } else { *first };
            watch.blocker = other;
            if self.is_true.has(other) {
                return true;
            }
            if let Some(free) = rest.iter_mut().find(|lit| !self.is_true.has(!**lit)) {
                (*first, *second, *free) = (other, *free, falsified);
                self.watches[second.code()].push(*watch);
                return false;
            }
            consistent = !self.is_true.has(!other);
            if consistent {
                self.set(other);
            }
            true
        });
        self.watches[falsified.code()] = watches;
        consistent
    }
}
