//! Builds the diagram by search.

use std::ops::Range;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use crate::sat::circuit::cnf::Cnf;
use crate::sat::engines::engine::Lit;
use crate::sat::prover::propagator::{Mark, Propagator};
use crate::sat::stop::{SolveResult, Stop, Undecided};

/// Compiling and walking recurse once for each decision.
const MOST_DEPTH: usize = 5000;

/// Some variables that share no open clause with any others.
pub struct Part {
    /// One for each value of its highest variable that has solutions.
    pub ways: [Option<Way>; 2],
    pub solutions: BigUint,
    /// Its variables lie within these.
    pub variables: Range<u32>,
}

/// Three stretches of the pool, back to back: literals that hold, variables that are free, and parts.
#[derive(Clone, Copy)]
pub struct Way([u32; 4]);

#[derive(Default)]
pub struct Parts {
    pub all: Vec<Part>,
    pool: Vec<u32>,
}

impl Parts {
    pub fn size(&self) -> usize {
        4 * self.pool.len() + (size_of::<Part>() + 32) * self.all.len()
    }

    pub fn contents(&self, Way(bounds): Way) -> [&[u32]; 3] {
        [0, 1, 2].map(|index| &self.pool[bounds[index] as usize..bounds[index + 1] as usize])
    }

    pub fn solutions(&self, way: Way) -> BigUint {
        let [_, free, parts] = self.contents(way);
        parts
            .iter()
            .map(|&part| &self.all[part as usize].solutions)
            .product::<BigUint>()
            << free.len()
    }
}

/// A part's variables, highest first, then the clauses that have lost a literal and are still open.
/// Together they say exactly what is left to solve.
#[derive(PartialEq, Eq, Hash)]
struct Remainder {
    variables: usize,
    items: Box<[u32]>,
}

struct Compiler<'a> {
    propagator: Propagator,
    /// By variable: the others of its clauses of two, and its longer clauses.
    partners: Vec<Vec<u32>>,
    clauses_of: Vec<Vec<u32>>,
    long: Vec<&'a [Lit]>,
    /// The last search that reached each variable and each clause.
    reached: [Vec<u64>; 2],
    search: u64,
    /// `None` for one without solutions.
    known: FxHashMap<Remainder, Option<u32>>,
    parts: Parts,
    room: usize,
    stop: &'a Stop,
}

/// The way is `None` if there is no solution. It gives up past `room` bytes.
pub fn compile(cnf: &Cnf, room: usize, stop: &Stop) -> SolveResult<(Parts, Option<Way>)> {
    let Some(propagator) = Propagator::new(cnf) else {
        return Ok((Parts::default(), None));
    };
    let long: Vec<_> = cnf.clauses().filter(|clause| clause.len() > 2).collect();
    let (mut partners, mut clauses_of) = (
        vec![Vec::new(); cnf.variables()],
        vec![Vec::new(); cnf.variables()],
    );
    for clause in cnf.clauses() {
        if let &[a, b] = clause {
            [(a, b), (b, a)]
                .into_iter()
                .for_each(|(own, other)| partners[own.variable()].push(other.variable() as u32));
        }
    }
    for (index, clause) in (0..).zip(&long) {
        clause
            .iter()
            .for_each(|lit| clauses_of[lit.variable()].push(index));
    }
    let reached = [vec![0; cnf.variables()], vec![0; long.len()]];
    let mut compiler = Compiler {
        propagator,
        partners,
        clauses_of,
        long,
        reached,
        search: 0,
        known: FxHashMap::default(),
        parts: Parts::default(),
        room,
        stop,
    };
    let all: Vec<_> = (0..cnf.variables() as u32).rev().collect();
    let way = compiler.way(&all, Mark::default(), 0)?;
    compiler.parts.all.shrink_to_fit();
    compiler.parts.pool.shrink_to_fit();
    Ok((compiler.parts, way))
}

impl Compiler<'_> {
    /// What is left of these variables, given what has become true since `start`.
    fn way(&mut self, variables: &[u32], start: Mark, depth: usize) -> SolveResult<Option<Way>> {
        let (free, mut remainders) = self.split(variables);
        // A small part that has no solution spares the large ones.
        remainders.sort_by_key(|remainder| remainder.variables);
        let mut parts = Vec::with_capacity(remainders.len());
        for remainder in remainders {
            let Some(part) = self.part(remainder, depth)? else {
                return Ok(None);
            };
            parts.push(part);
        }
        let pool = &mut self.parts.pool;
        let lits: Vec<_> = self
            .propagator
            .since(start)
            .map(|lit| lit.code() as u32)
            .collect();
        let bounds = [&[][..], &lits, &free, &parts].map(|stretch| {
            pool.extend_from_slice(stretch);
            pool.len() as u32
        });
        self.spend(6 * (lits.len() + free.len() + parts.len()))?;
        Ok(Some(Way(bounds)))
    }

    fn part(&mut self, remainder: Remainder, depth: usize) -> SolveResult<Option<u32>> {
        if let Some(&known) = self.known.get(&remainder) {
            return Ok(known);
        }
        self.spend(if depth > MOST_DEPTH {
            usize::MAX
        } else {
            4 * remainder.items.len() + remainder.variables / 8 + 200
        })?;
        if self.known.len().is_multiple_of(256) {
            self.stop.check()?;
        }
        let (variables, start) = (
            &remainder.items[..remainder.variables],
            self.propagator.mark(),
        );
        let mut ways = [None; 2];
        for (way, value) in ways.iter_mut().zip([true, false]) {
            if self
                .propagator
                .assume(Lit::positive(variables[0] as usize).with_value(value))
            {
                *way = self.way(variables, start, depth + 1)?;
                self.propagator.undo(start);
            }
        }
        let id = ways.iter().any(Option::is_some).then(|| {
            let solutions = ways
                .iter()
                .flatten()
                .map(|&way| self.parts.solutions(way))
                .sum();
            self.parts.all.push(Part {
                ways,
                solutions,
                variables: variables[variables.len() - 1]..variables[0] + 1,
            });
            self.parts.all.len() as u32 - 1
        });
        self.known.insert(remainder, id);
        Ok(id)
    }

    fn spend(&mut self, bytes: usize) -> SolveResult<()> {
        self.room = self.room.checked_sub(bytes).ok_or(Undecided::TooHard(
            "these rules are too entangled to count their vehicles in the memory allowed",
        ))?;
        Ok(())
    }

    /// The open variables that no open clause has, and the parts that the others fall into.
    fn split(&mut self, variables: &[u32]) -> (Vec<u32>, Vec<Remainder>) {
        self.search += 1;
        let Self {
            propagator,
            partners,
            clauses_of,
            long,
            reached: [reached, clause_reached],
            search,
            ..
        } = self;
        let mut is_new = |variable: u32| {
            reached[variable as usize] != *search
                && propagator.is_open(Lit::positive(variable as usize))
                && {
                    reached[variable as usize] = *search;
                    true
                }
        };
        let (mut free, mut remainders, mut own, mut shortened) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for &first in variables {
            own.extend(is_new(first).then_some(first));
            let mut next = 0;
            while let Some(&variable) = own.get(next) {
                next += 1;
                own.extend(
                    partners[variable as usize]
                        .iter()
                        .copied()
                        .filter(|&other| is_new(other)),
                );
                for &index in &clauses_of[variable as usize] {
                    let clause = long[index as usize];
                    if std::mem::replace(&mut clause_reached[index as usize], *search) != *search
                        && !clause.iter().any(|&lit| propagator.is_true(lit))
                    {
                        own.extend(
                            clause
                                .iter()
                                .map(|lit| lit.variable() as u32)
                                .filter(|&other| is_new(other)),
                        );
                        shortened.extend(
                            clause
                                .iter()
                                .any(|&lit| propagator.is_true(!lit))
                                .then_some(index),
                        );
                    }
                }
            }
            if own.len() > 1 {
                own.sort_unstable_by(|a, b| b.cmp(a));
                shortened.sort_unstable();
                remainders.push(Remainder {
                    variables: own.len(),
                    items: own.drain(..).chain(shortened.drain(..)).collect(),
                });
            }
            free.append(&mut own);
        }
        (free, remainders)
    }
}
