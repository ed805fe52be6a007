//! Finds entries by the ids that people give them.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rustc_hash::FxHashMap;

use super::entry::Reference;
use super::{EntryId, EntryKind, OptionId, Part, Problem, Project};
use crate::formula::{self, Formula, SyntaxError};
use crate::text::did_you_mean;

/// Ids must differ within one of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Namespace {
    Structure,
    Rules,
    Options,
    Types,
    Waivers,
    CheckLevels,
}

impl Namespace {
    /// In the order in which an id that several have is looked up.
    pub const ALL: [Self; 6] = [
        Self::Structure,
        Self::Rules,
        Self::Options,
        Self::Types,
        Self::Waivers,
        Self::CheckLevels,
    ];
}

#[derive(Clone, Debug, Default)]
pub struct Names {
    spaces: [Arc<FxHashMap<Arc<str>, EntryId>>; Namespace::ALL.len()],
    /// How many more slips may be matched against all ids; `None` is no limit.
    suggestions: Option<Arc<AtomicUsize>>,
}

impl Names {
    /// The same names, but only the first `most` unknown ones get a "did you mean". A file
    /// can have a slip in each of its lines, and each search takes all ids.
    pub fn suggesting(&self, most: usize) -> Self {
        Self { spaces: self.spaces.clone(), suggestions: Some(Arc::new(most.into())) }
    }

    pub fn get(&self, namespace: Namespace, code: &str) -> Option<EntryId> {
        let space = &self.spaces[namespace as usize];
        let implicit = namespace == Namespace::Types && space.is_empty() && code == "default";
        if implicit { Some(Project::DEFAULT_TYPE.into()) } else { space.get(code).copied() }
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
        let nouns = || R::KINDS.iter().map(|kind| kind.noun()).collect::<Vec<_>>().join(" or ");
        match self.get(R::KINDS[0].namespace(), code) {
            Some(id) => R::try_from(id).map_err(|_| {
                Problem::new(format!("`{code}` is {}, not a {}", id.kind().a_noun(), nouns()))
            }),
            None => Err(Problem::new(format!("unknown {} `{code}`", nouns()))
                .help(self.suggest(code, R::KINDS))),
        }
    }

    pub fn suggest(&self, code: &str, kinds: &[EntryKind]) -> Option<String> {
        if let Some(left) = &self.suggestions {
            left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |n| n.checked_sub(1)).ok()?;
        }
        let all = self.spaces.iter().flat_map(|space| space.iter());
        let mut known: Vec<_> = all.filter(|(_, id)| kinds.contains(&id.kind())).collect();
        known.sort_unstable_by_key(|&(_, id)| id);
        did_you_mean(code, known.into_iter().map(|(code, _)| &**code))
    }

    pub fn parse(&self, text: &str) -> Result<Formula, Vec<Problem>> {
        let option = |code: &str| OptionId::try_from(self.get(Namespace::Options, code)?).ok();
        let problem = |error| match error {
            SyntaxError::UnknownName { span, name } => {
                Problem::new(format!("unknown option `{name}`"))
                    .help(self.suggest(&name, OptionId::KINDS))
                    .in_part(Part::Bytes(span))
            }
            SyntaxError::Malformed { span, message, help } => {
                Problem::new(message).help(help.map(String::from)).in_part(Part::Bytes(span))
            }
        };
        formula::parse(text, &|code| option(code).map(OptionId::atom))
            .map_err(|errors| errors.into_iter().map(problem).collect())
    }
}
