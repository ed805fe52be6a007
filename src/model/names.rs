//! Finds entries by their codes, which are the ids that people give them.
//!
//! [`Names`] is a project's symbol table. It resolves the ids in keys, parses formulas, and
//! suggests what an unknown name may have been meant as.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::entries::records::{Constraint, Group, GroupId, NodeId, OptionId, VariableId};
use super::entries::schema::{EntryId, EntryKind, Reference};
use super::lookups::families::Family;
use super::problem::{Problem, ValuePart};
use super::project::Project;
use crate::formula::{self, Atom, Domain, Grammar, Notation, Scalar, SyntaxError, Vocabulary};
use crate::util::text::{did_you_mean, listed};

/// A set of kinds of entry within which ids must differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    /// Nodes, materials, virtual nodes and steps.
    Structure,
    /// Rules and groups.
    Rules,
    /// Options, variables and the values of variables.
    Options,
    Types,
    Limits,
    Selections,
    Waivers,
    CheckLevels,
    Doubts,
    Tasks,
}

impl Namespace {
    /// All namespaces, in the order in which an id that several have is looked up.
    pub const ALL: [Self; 10] = [
        Self::Structure,
        Self::Rules,
        Self::Options,
        Self::Types,
        Self::Limits,
        Self::Selections,
        Self::Waivers,
        Self::CheckLevels,
        Self::Doubts,
        Self::Tasks,
    ];
}

/// The codes of a project's entries. Copies share their tables, and are cheap.
#[derive(Clone, Debug, Default)]
pub struct Names {
    /// The entries by their codes, for each [`Namespace`].
    spaces: [Arc<FxHashMap<Arc<str>, EntryId>>; Namespace::ALL.len()],
    /// The values of each variable, each with the atom of the option that stands for it.
    domains: Arc<FxHashMap<VariableId, Vec<(Scalar, Atom)>>>,
    /// The options of each group, for the tables that have it as a column.
    groups: Arc<FxHashMap<GroupId, Family>>,
    /// The codes of options and variables by their upper case, or `None` where several share it.
    /// Only SAP's notation needs this, so it is made when it is first asked for.
    by_upper_case: Arc<OnceLock<FxHashMap<String, Option<Arc<str>>>>>,
    /// The notation in which formulas are read.
    notation: Notation,
    /// How many more unknown names may get a "did you mean", or `None` for no limit. Copies share
    /// the count.
    suggestions: Option<Arc<AtomicUsize>>,
}

impl Names {
    /// Returns the same names, but only the first `count` unknown ones get a "did you mean". A file
    /// can have a typo in each of its lines, and each one is compared with all ids.
    pub fn suggesting(&self, count: usize) -> Self {
        Self {
            suggestions: Some(Arc::new(count.into())),
            ..self.clone()
        }
    }

    /// Returns the same names, set to read formulas in this notation.
    pub fn reading(&self, notation: Notation) -> Self {
        Self {
            notation,
            ..self.clone()
        }
    }

    /// Returns a variable's values, each with the atom that stands for it.
    pub(super) fn domain(&self, id: VariableId) -> &Domain {
        self.domains.get(&id).map_or(&[], Vec::as_slice)
    }

    pub(super) fn set_domain(&mut self, id: VariableId, domain: Vec<(Scalar, Atom)>) {
        Arc::make_mut(&mut self.domains).insert(id, domain);
    }

    pub(super) fn set_group(&mut self, id: GroupId, group: &Group) {
        Arc::make_mut(&mut self.groups).insert(id, Family::of_group(id, group));
    }

    pub(super) fn family_of_variable(&self, id: VariableId) -> Family {
        let values = self.domain(id).iter();
        Family {
            entry: id.into(),
            options: values.map(|&(_, atom)| OptionId::of(atom)).collect(),
            is_mandatory: true,
        }
    }

    /// Finds what a column of a table can stand for: a variable, or else a group, or else a single
    /// option.
    pub fn family(&self, code: &str) -> Result<Family, Problem> {
        match [Namespace::Options, Namespace::Rules].map(|space| self.get(space, code)) {
            [Some(EntryId::Variable(id)), _] => Ok(self.family_of_variable(id)),
            [_, Some(EntryId::Group(id))] if let Some(family) = self.groups.get(&id) => {
                Ok(family.clone())
            }
            [Some(EntryId::Option(id)), _] => Ok(Family::of_option(id)),
            _ => {
                let kinds = [EntryKind::Variable, EntryKind::Group, EntryKind::Option];
                let problem = Problem::new(format!("unknown variable, group or option `{code}`"));
                Err(problem.help(self.suggest(code, &kinds)))
            }
        }
    }

    /// Finds the entry with this code. While no type is declared, `default` is the implicit type.
    pub fn get(&self, namespace: Namespace, code: &str) -> Option<EntryId> {
        let space = &self.spaces[namespace as usize];
        let is_implicit_type =
            namespace == Namespace::Types && space.is_empty() && code == "default";
        if is_implicit_type {
            Some(Project::DEFAULT_TYPE.into())
        } else {
            space.get(code).copied()
        }
    }

    /// Whether an entry has been declared with this code. The implicit type has not.
    pub(super) fn is_declared(&self, namespace: Namespace, code: &str) -> bool {
        self.spaces[namespace as usize].contains_key(code)
    }

    /// Gives an entry a code. Fails with the entry that has the code already.
    pub(super) fn declare(&mut self, code: Arc<str>, id: EntryId) -> Result<(), EntryId> {
        let holder = *self.space_mut(id).entry(code).or_insert(id);
        if holder == id { Ok(()) } else { Err(holder) }
    }

    /// Frees the code that `id` has had.
    pub(super) fn retract(&mut self, code: &str, id: EntryId) {
        self.space_mut(id).remove(code);
    }

    fn space_mut(&mut self, id: EntryId) -> &mut FxHashMap<Arc<str>, EntryId> {
        if id.kind().namespace() == Namespace::Options {
            Arc::make_mut(&mut self.by_upper_case).take();
        }
        Arc::make_mut(&mut self.spaces[id.kind().namespace() as usize])
    }

    /// Finds the entry with this code, which must be of a kind that `R` can name.
    pub fn resolve<R: Reference>(&self, code: &str) -> Result<R, Problem> {
        let mut found = self.get(R::KINDS[0].namespace(), code);
        if found.is_none()
            && self.notation.ignores_case()
            && R::KINDS[0].namespace() == Namespace::Options
        {
            found = self
                .name_in_any_case(code)
                .and_then(|name| self.get(Namespace::Options, name));
        }
        if found.is_none() && R::KINDS.contains(&EntryKind::Option) {
            found = self.value_in_other_spelling(code).map(EntryId::from);
        }
        let Some(id) = found else {
            let nouns: Vec<_> = R::KINDS.iter().map(|kind| kind.noun()).collect();
            let problem = Problem::new(format!("unknown {} `{code}`", nouns.join(" or ")));
            return Err(problem.help(self.suggest(code, R::KINDS)));
        };
        R::try_from(id).map_err(|_| {
            let wanted: Vec<_> = R::KINDS.iter().map(|kind| kind.a_noun()).collect();
            let actual = id.kind().a_noun();
            Problem::new(format!("`{code}` is {actual}, not {}", wanted.join(" or ")))
        })
    }

    /// Finds the value of a variable that is not written as it was declared, such as `X = 2.5` for
    /// `X=2.50`.
    fn value_in_other_spelling(&self, code: &str) -> Option<OptionId> {
        let (variable, written) = code.rsplit_once('=')?;
        let mut name = variable.trim();
        if self.notation.ignores_case() {
            name = self.name_in_any_case(name)?;
        }
        let domain = self.variable(name)?;
        let &(_, atom) = domain
            .iter()
            .find(|(value, _)| value.is_written(written.trim()))?;
        Some(OptionId::of(atom))
    }

    /// Returns the entry that a formula in this notation means by `code`, although its own code is
    /// another. A new option with that code would take over such mentions.
    pub(super) fn meant_by(&self, code: &str, notation: Notation) -> Option<EntryId> {
        if self.is_declared(Namespace::Options, code) {
            None
        } else if notation.ignores_case() {
            self.get(Namespace::Options, self.name_in_any_case(code)?)
        } else if notation.has_bare_values() {
            Some(OptionId::of(self.value(code)?).into())
        } else {
            None
        }
    }

    /// Returns a hint at which entry of these kinds an unknown code may have meant.
    pub fn suggest(&self, code: &str, kinds: &[EntryKind]) -> Option<String> {
        if let Some(left) = &self.suggestions {
            left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |n| n.checked_sub(1))
                .ok()?;
        }
        let all = self.spaces.iter().flat_map(|space| space.iter());
        let mut known: Vec<_> = all.filter(|(_, id)| kinds.contains(&id.kind())).collect();
        // The hint must not depend on the order of a hash map.
        known.sort_unstable_by_key(|&(_, id)| id);
        let codes = || known.iter().map(|(code, _)| &***code);
        let hint = did_you_mean(code, codes());
        // There are few types, and their ids are often too short for a likeness to show.
        if hint.is_none() && kinds == [EntryKind::Type] && !known.is_empty() {
            return Some(format!("the types are {}", listed(codes(), 12)));
        }
        hint
    }

    /// Reads a formula, or fails with all its problems. `has_arithmetic` allows equations, which
    /// only limits may have.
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
        let grammar = Grammar {
            notation,
            has_arithmetic,
        };
        match formula::parse(text, grammar, self) {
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

    fn name_in_any_case(&self, name: &str) -> Option<&str> {
        let space = &self.spaces[Namespace::Options as usize];
        if let Some((code, _)) = space.get_key_value(name) {
            return Some(code);
        }
        let index = self.by_upper_case.get_or_init(|| {
            let mut index = FxHashMap::default();
            for code in space.keys() {
                index
                    .entry(code.to_uppercase())
                    .and_modify(|shared| *shared = None)
                    .or_insert(Some(code.clone()));
            }
            index
        });
        index.get(&name.to_uppercase())?.as_deref()
    }

    fn value(&self, text: &str) -> Option<Atom> {
        let values = self.domains.values().flatten();
        let mut fitting = values.filter(|(value, _)| value.is_written(text));
        let (_, atom) = fitting.next()?;
        fitting.next().is_none().then_some(*atom)
    }
}
