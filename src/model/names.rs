//! Finds entries by the ids that people give them.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rustc_hash::FxHashMap;

use super::entries::records::{Constraint, NodeId, OptionId, VariableId};
use super::entries::schema::{EntryId, EntryKind, Reference};
use super::problem::{Problem, ValuePart};
use super::project::Project;
use crate::formula::{self, Atom, Domain, Grammar, Notation, Scalar, SyntaxError, Vocabulary};
use crate::util::text::{did_you_mean, listed};

/// Ids must differ within one of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Structure,
    Rules,
    Options,
    Types,
    Limits,
    Selections,
    Waivers,
    CheckLevels,
    Doubts,
}

impl Namespace {
    /// In the order in which an id that several have is looked up.
    pub const ALL: [Self; 9] = [
        Self::Structure,
        Self::Rules,
        Self::Options,
        Self::Types,
        Self::Limits,
        Self::Selections,
        Self::Waivers,
        Self::CheckLevels,
        Self::Doubts,
    ];
}

#[derive(Clone, Debug, Default)]
pub struct Names {
    spaces: [Arc<FxHashMap<Arc<str>, EntryId>>; Namespace::ALL.len()],
    domains: Arc<FxHashMap<VariableId, Vec<(Scalar, Atom)>>>,
    /// That in which formulas are read.
    notation: Notation,
    /// How many more slips may be matched against all ids; `None` is no limit.
    suggestions: Option<Arc<AtomicUsize>>,
}

impl Names {
    /// The same names, but only the first `most` unknown ones get a "did you mean". A file
    /// can have a slip in each of its lines, and each search takes all ids.
    pub fn suggesting(&self, most: usize) -> Self {
        Self {
            suggestions: Some(Arc::new(most.into())),
            ..self.clone()
        }
    }

    pub fn reading(&self, notation: Notation) -> Self {
        Self {
            notation,
            ..self.clone()
        }
    }

    pub(super) fn domain(&self, id: VariableId) -> &Domain {
        self.domains.get(&id).map_or(&[], Vec::as_slice)
    }

    pub(super) fn set_domain(&mut self, id: VariableId, domain: Vec<(Scalar, Atom)>) {
        Arc::make_mut(&mut self.domains).insert(id, domain);
    }

    pub fn get(&self, namespace: Namespace, code: &str) -> Option<EntryId> {
        let space = &self.spaces[namespace as usize];
        let implicit = namespace == Namespace::Types && space.is_empty() && code == "default";
        if implicit {
            Some(Project::DEFAULT_TYPE.into())
        } else {
            space.get(code).copied()
        }
    }

    /// The implicit type is not.
    pub(super) fn is_declared(&self, namespace: Namespace, code: &str) -> bool {
        self.spaces[namespace as usize].contains_key(code)
    }

    /// Fails with the entry that has the id already.
    pub fn declare(&mut self, code: Arc<str>, id: EntryId) -> Result<(), EntryId> {
        let holder = *self.space_mut(id).entry(code).or_insert(id);
        if holder == id { Ok(()) } else { Err(holder) }
    }

    pub(super) fn retract(&mut self, code: &str, id: EntryId) {
        self.space_mut(id).remove(code);
    }

    fn space_mut(&mut self, id: EntryId) -> &mut FxHashMap<Arc<str>, EntryId> {
        Arc::make_mut(&mut self.spaces[id.kind().namespace() as usize])
    }

    pub fn resolve<R: Reference>(&self, code: &str) -> Result<R, Problem> {
        let nouns = || {
            R::KINDS
                .iter()
                .map(|kind| kind.noun())
                .collect::<Vec<_>>()
                .join(" or ")
        };
        let get = |code: &str| self.get(R::KINDS[0].namespace(), code);
        // `X = 2.5` is also the value that was declared as 2.50.
        let respelt = || {
            let (variable, value) = code.rsplit_once('=')?;
            let domain = self.variable(variable.trim())?;
            let &(_, atom) = domain
                .iter()
                .find(|(own, _)| own.is_written(value.trim()))?;
            Some(EntryId::from(OptionId::of(atom))).filter(|id| R::KINDS.contains(&id.kind()))
        };
        match get(code).or_else(respelt) {
            Some(id) => R::try_from(id).map_err(|_| {
                let wanted: Vec<_> = R::KINDS.iter().map(|kind| kind.a_noun()).collect();
                Problem::new(format!(
                    "`{code}` is {}, not {}",
                    id.kind().a_noun(),
                    wanted.join(" or ")
                ))
            }),
            None => Err(Problem::new(format!("unknown {} `{code}`", nouns()))
                .help(self.suggest(code, R::KINDS))),
        }
    }

    pub fn suggest(&self, code: &str, kinds: &[EntryKind]) -> Option<String> {
        if let Some(left) = &self.suggestions {
            left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |n| n.checked_sub(1))
                .ok()?;
        }
        let all = self.spaces.iter().flat_map(|space| space.iter());
        let mut known: Vec<_> = all.filter(|(_, id)| kinds.contains(&id.kind())).collect();
        known.sort_unstable_by_key(|&(_, id)| id);
        let codes = || known.iter().map(|(code, _)| &***code);
        // There are few types, and their ids are often too short for a likeness to show.
        let types = || format!("the types are {}", listed(codes(), 12));
        did_you_mean(code, codes())
            .or_else(|| (kinds == [EntryKind::Type] && !known.is_empty()).then(types))
    }

    pub fn parse(&self, text: &str, has_arithmetic: bool) -> Result<Constraint, Vec<Problem>> {
        let unknown = |span, name: &str, kind: EntryKind| {
            Problem::new(format!("unknown {} `{name}`", kind.noun()))
                .help(self.suggest(name, &[kind]))
                .in_part(ValuePart::Bytes(span))
        };
        let problem = |error| match error {
            SyntaxError::UnknownName { span, name } => unknown(span, &name, EntryKind::Option),
            SyntaxError::UnknownVariable { span, name, .. } => {
                unknown(span, &name, EntryKind::Variable)
            }
            SyntaxError::UnknownNode { span, name } => unknown(span, &name, EntryKind::Node),
            SyntaxError::Malformed {
                span,
                message,
                help,
            } => Problem::new(message)
                .help(help)
                .in_part(ValuePart::Bytes(span)),
        };
        let notation = self.notation;
        match formula::parse(
            text,
            Grammar {
                notation,
                has_arithmetic,
            },
            self,
        ) {
            Ok(parsed) => Ok(Constraint {
                text: text.into(),
                notation,
                formula: parsed.formula,
                equations: parsed.equations,
            }),
            Err(errors) => Err(errors.into_iter().map(problem).collect()),
        }
    }
}

impl Vocabulary for Names {
    fn option(&self, name: &str) -> Option<Atom> {
        OptionId::try_from(self.get(Namespace::Options, name)?)
            .ok()
            .map(OptionId::atom)
    }

    fn variable(&self, name: &str) -> Option<&Domain> {
        Some(self.domain(self.get(Namespace::Options, name)?.try_into().ok()?))
    }

    fn node(&self, name: &str) -> Option<usize> {
        NodeId::try_from(self.get(Namespace::Structure, name)?)
            .ok()
            .map(NodeId::slot)
    }
}
