//! Puts the reasons for a contradiction in the order in which one would tell them: this needs that,
//! which brings the other, which a rule forbids.
//!
//! It works like unit propagation over whole formulas. Going forwards, it adds the options that one
//! source implies, given those known so far, until some source cannot be met. Going backwards, it
//! then keeps only the steps that this end depends on.

use crate::check::{Literal, Reasoner, ValidityRule};
use crate::formula::Atom;
use crate::model::{EntryId, ListId, NodeId, OptionId, Project};
use crate::sat::{Gate, SolveResult};

/// The most sources for which a chain is made. Nobody would read a longer one.
const MAX_SOURCES: usize = 24;

/// What asks for something in one link of the chain.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LinkSource {
    /// The entry that the finding is about.
    Entry(EntryId),
    /// Selecting some variant of this assembly.
    Assembly(NodeId),
    /// Having the assembly in whose parts list the entry stands.
    List(ListId),
    ValidityRule(ValidityRule),
}

/// One step of a chain: with the `given` options, the source leads to some more.
#[derive(Clone, Debug)]
pub struct Link {
    pub source: LinkSource,
    /// The options, had or lacked, that the step rests on.
    pub given: Vec<Literal>,
    /// The options that follow. The last link has none, since its source rules out what is given.
    pub gives: Vec<Literal>,
}

/// What one source, given by its index, adds to the options that are known.
struct Inference {
    source: usize,
    gives: Vec<Literal>,
}

/// Returns the chain that leads from the `facts` to a contradiction between the `sources`, which
/// must have one. It is empty if no steps over single options lead there.
pub fn chain(
    reasoner: &mut Reasoner,
    sources: &[(LinkSource, Gate)],
    facts: &[Literal],
) -> SolveResult<Vec<Link>> {
    if sources.len() > MAX_SOURCES {
        return Ok(Vec::new());
    }
    let shared_atoms = shared_atoms(reasoner, sources);
    let mut known = facts.to_vec();
    let mut inferences = Vec::new();
    loop {
        reasoner.forget_questions();
        let so_far = reasoner.all_of(&known);
        let mut candidates = Vec::new();
        for (source, &(_, gate)) in sources.iter().enumerate() {
            let mut open = shared_atoms[source].clone();
            open.retain(|atom| known.iter().all(|(other, _)| other != atom));
            let implied = reasoner.given(so_far, |reasoner| reasoner.implied(gate, &open))?;
            match implied.map(|gives| without_other_values(reasoner.encoder.project, gives, &known))
            {
                None => return trace_back(reasoner, sources, source, inferences, known),
                Some(gives) if gives.is_empty() => {}
                Some(gives) => candidates.push(Inference { source, gives }),
            }
        }
        let Some(inference) = best_to_tell(reasoner, sources, candidates)? else {
            return Ok(Vec::new());
        };
        known.extend(&inference.gives);
        inferences.push(inference);
    }
}

/// Leaves out that a variable lacks a value where it is known to have another, which says more.
fn without_other_values(
    project: &Project,
    mut gives: Vec<Literal>,
    known: &[Literal],
) -> Vec<Literal> {
    let variable = |atom| Some(project[OptionId::of(atom)].value_of.as_ref()?.0);
    let had = known.iter().chain(&gives).filter(|&&(_, has)| has);
    let settled: Vec<_> = had.filter_map(|&(atom, _)| variable(atom)).collect();
    gives.retain(|&(atom, has)| has || variable(atom).is_none_or(|id| !settled.contains(&id)));
    gives
}

/// Returns for each source the options that it shares with another. The rest lead nowhere.
fn shared_atoms(reasoner: &Reasoner, sources: &[(LinkSource, Gate)]) -> Vec<Vec<Atom>> {
    let circuit = &reasoner.encoder.circuit;
    let named: Vec<_> = sources
        .iter()
        .map(|&(_, gate)| circuit.options_in(&[gate]))
        .collect();
    let is_shared = |atom: &Atom| {
        named
            .iter()
            .filter(|atoms| atoms.binary_search(atom).is_ok())
            .count()
            > 1
    };
    named
        .iter()
        .map(|atoms| atoms.iter().copied().filter(is_shared).collect())
        .collect()
}

/// Picks the next step. What the subject needs comes first. A rule that forbids something whatever
/// else is known waits, so that it can end the chain.
fn best_to_tell(
    reasoner: &mut Reasoner,
    sources: &[(LinkSource, Gate)],
    candidates: Vec<Inference>,
) -> SolveResult<Option<Inference>> {
    let mut best = None;
    for (index, candidate) in candidates.iter().enumerate() {
        let (source, gate) = &sources[candidate.source];
        let follows = reasoner.all_of(&candidate.gives);
        if matches!(source, LinkSource::Entry(_)) || reasoner.possible(&[*gate, !follows])? {
            best = best.or(Some(index));
        }
    }
    Ok(candidates.into_iter().nth(best.unwrap_or(0)))
}

/// Goes back from the source with the index `last`, which cannot be met, and keeps only the
/// inferences that this depends on. `known` holds the facts, and then what each inference gave.
fn trace_back(
    reasoner: &mut Reasoner,
    sources: &[(LinkSource, Gate)],
    last: usize,
    inferences: Vec<Inference>,
    mut known: Vec<Literal>,
) -> SolveResult<Vec<Link>> {
    let (last_source, last_gate) = &sources[last];
    let mut needed = reasoner.ruling_out(*last_gate, &known)?.unwrap_or_default();
    let mut links = vec![Link {
        source: last_source.clone(),
        given: needed.clone(),
        gives: Vec::new(),
    }];
    for Inference { source, mut gives } in inferences.into_iter().rev() {
        known.truncate(known.len() - gives.len());
        gives.retain(|literal| needed.contains(literal));
        if gives.is_empty() {
            continue;
        }
        let (source, gate) = &sources[source];
        let follows = reasoner.all_of(&gives);
        let otherwise = reasoner.circuit().all([*gate, !follows]);
        let given = reasoner.ruling_out(otherwise, &known)?.unwrap_or_default();
        needed.extend(&given);
        links.push(Link {
            source: source.clone(),
            given,
            gives,
        });
    }
    links.reverse();
    Ok(links)
}
