//! [`FieldEditor`]: the editor of one value, used by the formula editor and by each line of a form.
//!
//! The value's [`Shape`] decides how it behaves. A flag or a choice is stepped through with the
//! arrow keys. All else is typed, and is parsed after every key so that errors show at once. Ids in
//! formulas and references are completed with Tab.

use std::ops::Range;

use super::input::{TextInput, WrappedInput};
use super::scroll::clamped_index;
use crate::formula::{Grammar, Notation, TokenKind, brackets_at, tokens};
use crate::model::{
    Constraint, EntryId, EntryKind, Problem, Project, Record, Shape, Value, ValuePart, VariableId,
};
use crate::report::prose::{Para, Role, role_by_offset};
use crate::report::text::formula_outline::Annotations;
use crate::tui::keys::chord::Chord;
use crate::workbench::{best_matches, search};

const MAX_COMPLETIONS: usize = 30;
const MAX_MARKED_ERRORS: usize = 100;

pub struct FieldEditor {
    shape: Shape,
    /// How the text is parsed if it is a formula.
    grammar: Grammar,
    input: TextInput,
    initial_text: String,
    /// The letters that have been typed to pick a choice.
    typed_prefix: String,
    /// What is wrong with the text as it is now.
    problems: Vec<Problem>,
    /// The entries on offer for the word at the cursor, best first.
    completions: Vec<EntryId>,
    chosen_completion: usize,
}

/// The id that is being typed at the cursor.
struct WordAtCursor {
    /// Its bytes in the text.
    span: Range<usize>,
    /// The kinds of entry that can be named there.
    kinds: &'static [EntryKind],
}

impl FieldEditor {
    pub fn new(shape: Shape, text: String) -> Self {
        Self {
            shape,
            grammar: Grammar::default(),
            input: TextInput::new(text.clone()),
            initial_text: text,
            typed_prefix: String::new(),
            problems: Vec::new(),
            completions: Vec::new(),
            chosen_completion: 0,
        }
    }

    /// Reads formulas as they are written in this entry: in the notation of its file, and with
    /// arithmetic if it is a limit.
    pub fn for_entry(mut self, project: &Project, entry: &dyn Record) -> Self {
        self.grammar = Grammar {
            notation: project.notation(entry.label().file),
            has_arithmetic: entry.kind() == EntryKind::Limit,
        };
        self
    }

    pub fn in_notation(mut self, notation: Notation) -> Self {
        self.grammar.notation = notation;
        self
    }

    /// Returns the notation of the text as it is now, which a prefix such as `std:` can change.
    pub fn notation(&self) -> Notation {
        self.grammar.notation.of_text(self.text())
    }

    pub fn text(&self) -> &str {
        self.input.text()
    }

    pub fn is_changed(&self) -> bool {
        self.text() != self.initial_text
    }

    /// Parses the text. An empty field has no value.
    pub fn value(&self) -> Result<Option<Value<'_>>, Problem> {
        self.shape.parse(self.text())
    }

    /// Returns the words that the arrow keys step through, or `None` if the field is typed into.
    pub fn choices(&self) -> Option<&[&'static str]> {
        match &self.shape {
            Shape::Flag => Some(&["yes", "no"]),
            Shape::Choice(words) => Some(words),
            _ => None,
        }
    }

    /// Handles a key. Returns false if the field has no use for it.
    pub fn key(&mut self, chord: Chord, project: &Project) -> bool {
        if self.choices().is_some() {
            return self.step_through_choices(chord);
        }
        if chord == Chord::TAB
            && let Some(&id) = self.completions.get(self.chosen_completion)
            && let Some(word) = self.word_at_cursor()
        {
            let text = self.spell_completion(project, id);
            self.input.replace(word.span, &text);
            self.parse_again(project);
            return true;
        }
        if matches!(chord, Chord::UP | Chord::DOWN) && self.completions.len() > 1 {
            let step = chord.step().unwrap_or(0);
            self.chosen_completion =
                clamped_index(self.chosen_completion, step, self.completions.len());
            return true;
        }
        let length_before = self.text().len();
        if !self.input.key(chord) {
            return false;
        }
        // Typing offers completions, and only moving the cursor does not.
        if self.text().len() == length_before {
            self.parse_again(project);
        } else {
            self.offer_completions(project);
        }
        true
    }

    /// Goes to the next or the previous choice, or to the one that begins with what is being typed.
    /// A letter that continues no choice goes to the next that begins with it.
    fn step_through_choices(&mut self, chord: Chord) -> bool {
        let mut prefix = std::mem::take(&mut self.typed_prefix);
        if let Chord::Char(letter) = chord {
            prefix.push(letter);
            let words = self.choices().unwrap_or_default().iter();
            let continued = words.copied().find(|word| word.starts_with(&prefix));
            if let Some(word) = continued.filter(|_| prefix.chars().count() > 1) {
                self.input = TextInput::new(word.into());
                self.typed_prefix = prefix;
                return true;
            }
            self.typed_prefix = letter.into();
        }
        let words = self.choices().unwrap_or_default();
        let current = words.iter().position(|word| *word == self.text());
        let start = current.map_or(0, |index| index + 1);
        let mut following = words.iter().cycle().skip(start).take(words.len());
        let word = match chord {
            Chord::RIGHT | Chord::Char(' ') => following.next(),
            Chord::LEFT => following.take(words.len() - 1).last(),
            Chord::Char(letter) => following.find(|word| word.starts_with(letter)),
            _ => return false,
        };
        if let Some(&word) = word {
            self.input = TextInput::new(word.into());
        }
        true
    }

    /// Moves the cursor to the row above or below.
    pub fn move_by_row(&mut self, step: isize, wrapped: &WrappedInput) {
        self.input.move_by_row(step, wrapped);
        self.drop_completions();
    }

    /// Returns the formula that the text is, or `None` if it is empty or has a problem.
    pub fn constraint(&self, project: &Project) -> Option<Constraint> {
        let names = project.names().suggesting(0).reading(self.grammar.notation);
        names.parse(self.text(), self.grammar.has_arithmetic).ok()
    }

    pub fn paste(&mut self, text: &str, project: &Project) {
        if self.choices().is_none() {
            self.input.paste(text);
            self.parse_again(project);
        }
    }

    /// Looks for problems in the text as it is now, and drops the completions.
    fn parse_again(&mut self, project: &Project) {
        self.problems = match self.value() {
            Ok(Some(Value::Text(text))) if self.shape == Shape::Formula => project
                .names()
                .suggesting(1)
                .reading(self.grammar.notation)
                .parse(&text, self.grammar.has_arithmetic)
                .err()
                .unwrap_or_default(),
            Ok(_) => Vec::new(),
            Err(problem) => vec![problem],
        };
        self.completions.clear();
        self.chosen_completion = 0;
    }

    // Completion

    /// Looks for problems, and for entries that complete the word at the cursor.
    pub fn offer_completions(&mut self, project: &Project) {
        self.parse_again(project);
        if let Some(word) = self.word_at_cursor() {
            self.completions = self.find_completions(project, word);
        }
    }

    pub fn drop_completions(&mut self) {
        self.completions.clear();
    }

    pub fn has_completions(&self) -> bool {
        !self.completions.is_empty()
    }

    fn find_completions(&self, project: &Project, word: WordAtCursor) -> Vec<EntryId> {
        let typed = &self.text()[word.span.clone()];
        if let Some(variable) = self.compared_variable(project, word.span.start) {
            // The id of a value begins with that of its variable, which is not typed here.
            let prefix = project.code(variable).len();
            let values = project.values_of(variable).map(EntryId::from);
            return best_matches(values, typed.trim_matches(['"', '\'']), |&id, text| {
                text.push_str(&project.code(id)[prefix..]);
            });
        }
        match typed.trim_matches(['"', '\'']) {
            "" => Vec::new(),
            typed if word.kinds.contains(&EntryKind::Node) => {
                // People know an assembly by its part number, and not by the id of its node.
                let uses = project.materials_named(typed).into_iter();
                let mut found: Vec<EntryId> = uses.map(|id| project[id].node.into()).collect();
                found.retain(|_| project.entry_named(EntryKind::Node, typed).is_none());
                found.dedup();
                let mut others = search(project, word.kinds, typed, MAX_COMPLETIONS);
                others.retain(|id| !found.contains(id));
                [found, others].concat()
            }
            typed => search(project, word.kinds, typed, MAX_COMPLETIONS),
        }
    }

    /// Returns the text that completing with this entry inserts, quoted where it has to be.
    fn spell_completion(&self, project: &Project, id: EntryId) -> String {
        let code = project.code(id);
        match self.shape {
            Shape::Formula => {
                if let EntryId::Option(id) = id
                    && let Some((_, value)) = &project[id].value_of
                {
                    self.notation().spelled_value(value)
                } else {
                    self.notation().spelled(code).into_owned()
                }
            }
            Shape::References(_) => Value::List(vec![code.into()]).to_string(),
            _ => code.into(),
        }
    }

    /// Returns the variable that a word at byte `start` is compared with, such as `Ign` for the
    /// last word of `Ign = a` or of `Ign in (a, b`.
    fn compared_variable(&self, project: &Project, start: usize) -> Option<VariableId> {
        if self.shape != Shape::Formula {
            return None;
        }
        let before: Vec<_> = tokens(&self.text()[..start], self.notation())
            .filter(|token| token.kind != TokenKind::Prefix)
            .collect();
        let mut backwards = before.iter().rev().skip_while(|token| {
            matches!(
                token.kind,
                TokenKind::Open | TokenKind::Comma | TokenKind::Name
            )
        });
        if !backwards.next()?.kind.compares() {
            return None;
        }
        let name = backwards.next()?.name(self.text());
        let names = project.names().suggesting(0).reading(self.notation());
        names.resolve(name).ok()
    }

    fn word_at_cursor(&self) -> Option<WordAtCursor> {
        let text = self.text();
        let cursor = self.input.cursor();
        match self.shape {
            Shape::Formula => {
                let token = tokens(text, self.notation())
                    .find(|token| token.span.start < cursor && cursor <= token.span.end)?;
                let end = match token.kind {
                    TokenKind::Name => token.span.end,
                    TokenKind::UnclosedQuote => cursor,
                    _ => return None,
                };
                Some(WordAtCursor {
                    span: token.span.start..end,
                    kinds: &[EntryKind::Option, EntryKind::Variable],
                })
            }
            Shape::Reference(kinds) => Some(WordAtCursor {
                span: 0..text.len(),
                kinds,
            }),
            Shape::References(kinds) => {
                let last_id = text[..cursor].rsplit(',').next()?.trim_start();
                Some(WordAtCursor {
                    span: cursor - last_id.len()..cursor,
                    kinds,
                })
            }
            _ => None,
        }
    }

    // Showing

    /// Returns what is wrong, apart from a word that is still being typed and can be completed.
    fn shown_problems(&self) -> impl Iterator<Item = &Problem> {
        let unfinished_word = match self.word_at_cursor() {
            Some(word) if self.has_completions() => Some(ValuePart::Bytes(word.span)),
            _ => None,
        };
        self.problems
            .iter()
            .filter(move |problem| Some(&problem.part) != unfinished_word.as_ref())
    }

    pub fn first_problem(&self) -> Option<&Problem> {
        self.shown_problems().next()
    }

    /// Returns the text in rows of this width. A formula is highlighted, and its errors are marked.
    pub fn wrapped(&self, width: u16) -> WrappedInput {
        if self.shape != Shape::Formula {
            return self.input.wrapped(width, |_| Role::Plain);
        }
        let emphasis = self.emphasis();
        let mut own_role = role_by_offset(self.text(), self.notation());
        self.input.wrapped(width, |offset| {
            let own = own_role(offset);
            emphasis(offset).unwrap_or(own)
        })
    }

    /// Like [`Self::wrapped`], but a long formula becomes an outline.
    pub fn outlined(&self, width: u16, annotations: &Annotations) -> WrappedInput {
        let rows = annotations.rows(self.text(), self.notation(), width.into(), self.emphasis());
        self.input.with_cursor(rows)
    }

    /// Returns a function that marks a formula's errors, and the brackets around the cursor.
    fn emphasis(&self) -> impl Fn(usize) -> Option<Role> + use<> {
        let errors: Vec<_> = self
            .shown_problems()
            .filter_map(|problem| match &problem.part {
                // An error of no length, such as a missing operand, marks one cell.
                ValuePart::Bytes(bytes) => Some(bytes.start..bytes.end.max(bytes.start + 1)),
                _ => None,
            })
            .take(MAX_MARKED_ERRORS)
            .collect();
        let brackets = brackets_at(self.text(), self.notation(), self.input.cursor());
        move |offset| {
            if errors.iter().any(|span| span.contains(&offset)) {
                Some(Role::Blamed)
            } else {
                brackets?.contains(&offset).then_some(Role::Marked)
            }
        }
    }

    /// Returns up to `max_lines` lines that list completions, with the chosen one among them.
    pub fn completion_lines(&self, project: &Project, max_lines: usize) -> Vec<Para> {
        let first = (self.chosen_completion + 1).saturating_sub(max_lines);
        let mut lines = Vec::new();
        for (index, &id) in self
            .completions
            .iter()
            .enumerate()
            .skip(first)
            .take(max_lines)
        {
            let label = project.label(id);
            let is_chosen = index == self.chosen_completion;
            let line = Para::of(Role::Key, if is_chosen { "Tab › " } else { "      " })
                .push(Role::Option, &*label.id)
                .padded(18)
                .plain("  ")
                .plain(label.name.as_deref().unwrap_or_default());
            lines.push(line);
        }
        lines
    }
}
