//! Puts the reasons for a contradiction in the order in which one would tell them: this needs
//! that, which brings the other, which a rule forbids.

use crate::check::{Literal, Reasoner, ValidityRule};
use crate::formula::Atom;
use crate::model::{EntryId, ListId, NodeId};
use crate::sat::{Gate, SolveResult};

/// A longer story would not be read.
const MOST_SOURCES: usize = 24;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LinkSource {
    /// The entry that the finding is about.
    Entry(EntryId),
    /// Some variant of this assembly.
    Assembly(NodeId),
    /// The assembly in whose parts list the entry stands.
    List(ListId),
    ValidityRule(ValidityRule),
}

#[derive(Clone, Debug)]
pub struct Link {
    pub source: LinkSource,
    pub given: Vec<Literal>,
    /// What follows. Nothing in the last link, whose source rules out what is given.
    pub gives: Vec<Literal>,
}

/// `sources` must contradict each other, given the `facts`. Empty if single options do not lead there.
pub fn chain(
    reasoner: &mut Reasoner,
    sources: &[(LinkSource, Gate)],
    facts: &[Literal],
) -> SolveResult<Vec<Link>> {
    if sources.len() > MOST_SOURCES {
        return Ok(Vec::new());
    }
    // What only one source names cannot lead anywhere.
    let named: Vec<_> = sources
        .iter()
        .map(|&(_, gate)| reasoner.encoder.circuit.options_in(&[gate]))
        .collect();
    let is_shared = |atom: &Atom| {
        named
            .iter()
            .filter(|atoms| atoms.binary_search(atom).is_ok())
            .count()
            > 1
    };
    let own_atoms: Vec<Vec<_>> = named
        .iter()
        .map(|atoms| atoms.iter().copied().filter(is_shared).collect())
        .collect();
    let mut known = facts.to_vec();
    let mut steps: Vec<(usize, Vec<Literal>)> = Vec::new();
    let last = 'story: loop {
        reasoner.forget_questions();
        let so_far = reasoner.all_of(&known);
        let mut possible_steps = Vec::new();
        for (index, &(_, gate)) in sources.iter().enumerate() {
            let mut atoms = own_atoms[index].clone();
            atoms.retain(|atom| known.iter().all(|(other, _)| other != atom));
            match reasoner.given(so_far, |reasoner| reasoner.implied(gate, &atoms))? {
                None => break 'story index,
                Some(gives) if gives.is_empty() => {}
                Some(gives) => possible_steps.push((index, gives)),
            }
        }
        // What the subject needs comes first. A rule that simply forbids something waits, so that
        // it can end the story.
        let mut choice = None;
        for (place, (index, gives)) in possible_steps.iter().enumerate() {
            let follows = reasoner.all_of(gives);
            if matches!(sources[*index].0, LinkSource::Entry(_))
                || reasoner.possible(&[sources[*index].1, !follows])?
            {
                choice = choice.or(Some(place));
            }
        }
        let Some(step) = possible_steps.into_iter().nth(choice.unwrap_or(0)) else {
            return Ok(Vec::new());
        };
        known.extend(&step.1);
        steps.push(step);
    };

    // Backwards, keeping only what the end depends on.
    let mut wanted = reasoner
        .ruling_out(sources[last].1, &known)?
        .unwrap_or_default();
    let mut links = vec![Link {
        source: sources[last].0.clone(),
        given: wanted.clone(),
        gives: Vec::new(),
    }];
    for (index, mut gives) in steps.into_iter().rev() {
        known.truncate(known.len() - gives.len());
        gives.retain(|literal| wanted.contains(literal));
        if !gives.is_empty() {
            let follows = reasoner.all_of(&gives);
            let otherwise = reasoner.circuit().all([sources[index].1, !follows]);
            let given = reasoner.ruling_out(otherwise, &known)?.unwrap_or_default();
            wanted.extend(&given);
            links.push(Link {
                source: sources[index].0.clone(),
                given,
                gives,
            });
        }
    }
    links.reverse();
    Ok(links)
}
