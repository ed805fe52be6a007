//! The editor of one value: highlighting, completion and errors while typing.

use std::ops::Range;

use super::input::{Input, Rows};
use crate::formula::{Grammar, Notation, TokenKind, tokens};
use crate::model::{
    EntryId, EntryKind, Problem, Project, Record, Shape, Value, ValuePart, VariableId,
};
use crate::report::prose::{Para, Role, formula_roles};
use crate::tui::keys::chord::{Chord, stepped};
use crate::workbench::{best_matches, search};

const MOST_COMPLETIONS: usize = 30;

pub struct Field {
    pub shape: Shape,
    grammar: Grammar,
    input: Input,
    initial: String,
    problems: Vec<Problem>,
    completions: Vec<EntryId>,
    chosen: usize,
}

impl Field {
    pub fn new(shape: Shape, text: String) -> Self {
        let input = Input::new(text.clone());
        Self {
            shape,
            grammar: Grammar::default(),
            input,
            initial: text,
            problems: Vec::new(),
            completions: Vec::new(),
            chosen: 0,
        }
    }

    /// For a key of this entry.
    pub fn of(self, project: &Project, entry: &dyn Record) -> Self {
        let grammar = Grammar {
            notation: project.notation(entry.label().file),
            has_arithmetic: entry.kind() == EntryKind::Limit,
        };
        Self { grammar, ..self }
    }

    pub fn in_notation(self, notation: Notation) -> Self {
        Self {
            grammar: Grammar {
                notation,
                ..self.grammar
            },
            ..self
        }
    }

    /// That of the text as it is typed now.
    pub fn notation(&self) -> Notation {
        self.grammar.notation.of_text(self.text())
    }

    pub fn text(&self) -> &str {
        self.input.text()
    }

    pub fn is_changed(&self) -> bool {
        self.text() != self.initial
    }

    pub fn value(&self) -> Result<Option<Value<'_>>, Problem> {
        self.shape.parse(self.text())
    }

    /// The words that the arrow keys step through, where the field is not typed into.
    pub fn choices(&self) -> Option<&[&'static str]> {
        match &self.shape {
            Shape::Flag => Some(&["yes", "no"]),
            Shape::Choice(words) => Some(words),
            _ => None,
        }
    }

    /// Says whether the key was one for the field.
    pub fn key(&mut self, chord: Chord, project: &Project) -> bool {
        if let Some(words) = self.choices() {
            let now = words.iter().position(|word| *word == self.text());
            let mut onward = words
                .iter()
                .cycle()
                .skip(now.map_or(0, |now| now + 1))
                .take(words.len());
            let word = match chord {
                Chord::RIGHT | Chord::Char(' ') => onward.next(),
                Chord::LEFT => onward.take(words.len() - 1).last(),
                Chord::Char(letter) => onward.find(|word| word.starts_with(letter)),
                _ => return false,
            };
            word.map(|word| Input::new((*word).into()))
                .into_iter()
                .for_each(|input| self.input = input);
            return true;
        }
        match (chord, self.completions.get(self.chosen), self.word()) {
            (Chord::TAB, Some(&id), Some((word, _))) => {
                let code = project.code(id);
                let text = match self.shape {
                    Shape::Formula => match id {
                        EntryId::Option(id) if let Some((_, value)) = &project[id].value_of => {
                            self.notation().spelled_value(value)
                        }
                        _ => self.notation().spelled(code).into_owned(),
                    },
                    Shape::References(_) => Value::List(vec![code.into()]).to_string(),
                    _ => code.into(),
                };
                self.input.replace(word, &text);
                self.look(project, false);
            }
            (Chord::UP | Chord::DOWN, Some(_), _) if self.completions.len() > 1 => {
                self.chosen = stepped(
                    self.chosen,
                    chord.step().unwrap_or(0),
                    self.completions.len(),
                );
            }
            _ => {
                let before = self.text().len();
                if !self.input.key(chord) {
                    return false;
                }
                self.look(project, self.text().len() != before);
            }
        }
        true
    }

    pub fn paste(&mut self, text: &str, project: &Project) {
        if self.choices().is_none() {
            self.input.paste(text);
            self.look(project, false);
        }
    }

    /// Offers completions without waiting for a letter.
    pub fn offer_completions(&mut self, project: &Project) {
        self.look(project, true);
    }

    pub fn drop_completions(&mut self) {
        self.completions.clear();
    }

    fn look(&mut self, project: &Project, complete: bool) {
        self.problems = match self.value() {
            Ok(Some(Value::Text(text))) if self.shape == Shape::Formula => project
                .names()
                .suggesting(1)
                .reading(self.grammar.notation)
                .parse(&text, self.grammar.has_arithmetic)
                .err()
                .unwrap_or_default(),
            other => other.err().into_iter().collect(),
        };
        self.completions = match self.word().filter(|_| complete) {
            Some((word, _)) if let Some(variable) = self.compared_variable(project, word.start) => {
                let typed = self.text()[word].trim_matches(['"', '\'']);
                let values = project.values_of(variable).map(EntryId::from);
                best_matches(values, typed, |&id, text| {
                    text.push_str(&project.code(id)[project.code(variable).len()..])
                })
            }
            Some((word, kinds)) => match self.text()[word].trim_matches('"') {
                "" => Vec::new(),
                typed => search(project, kinds, typed, MOST_COMPLETIONS),
            },
            None => Vec::new(),
        };
        self.chosen = 0;
    }

    /// The variable that a value which starts here would be of.
    fn compared_variable(&self, project: &Project, start: usize) -> Option<VariableId> {
        let before: Vec<_> = tokens(&self.text()[..start], self.notation())
            .filter(|_| self.shape == Shape::Formula)
            .collect();
        let mut back = before.iter().rev().skip_while(|token| {
            matches!(
                token.kind,
                TokenKind::Open | TokenKind::Comma | TokenKind::Name
            )
        });
        back.next().filter(|token| token.kind.compares())?;
        project
            .names()
            .suggesting(0)
            .resolve(back.next()?.name(self.text()))
            .ok()
    }

    /// The id that the cursor is at, and what it can be the id of.
    fn word(&self) -> Option<(Range<usize>, &'static [EntryKind])> {
        let (text, cursor) = (self.text(), self.input.cursor());
        match self.shape {
            Shape::Formula => {
                let token = tokens(text, self.notation())
                    .find(|token| token.span.start < cursor && cursor <= token.span.end)?;
                let end = match token.kind {
                    TokenKind::Name => token.span.end,
                    TokenKind::UnclosedQuote => cursor,
                    _ => return None,
                };
                Some((
                    token.span.start..end,
                    &[EntryKind::Option, EntryKind::Variable],
                ))
            }
            Shape::Reference(kinds) => Some((0..text.len(), kinds)),
            Shape::References(kinds) => {
                let item = text[..cursor].rsplit(',').next()?.trim_start();
                Some((cursor - item.len()..cursor, kinds))
            }
            _ => None,
        }
    }

    /// What is wrong, apart from a word that is still being typed and can be completed.
    fn problems(&self) -> impl Iterator<Item = &Problem> {
        let typing = self
            .word()
            .filter(|_| !self.completions.is_empty())
            .map(|(word, _)| ValuePart::Bytes(word));
        self.problems
            .iter()
            .filter(move |problem| Some(&problem.part) != typing.as_ref())
    }

    pub fn problem(&self) -> Option<&Problem> {
        self.problems().next()
    }

    pub fn rows(&self, width: u16) -> Rows {
        if self.shape != Shape::Formula {
            return self.input.rows(width, |_| Role::Plain);
        }
        let wrong = self.problems().filter_map(|problem| match &problem.part {
            ValuePart::Bytes(bytes) => Some(bytes.start..bytes.end.max(bytes.start + 1)),
            _ => None,
        });
        let wrong: Vec<_> = wrong.take(100).collect();
        let mut roles = formula_roles(self.text(), self.notation()).peekable();
        self.input.rows(width, |offset| {
            while roles.next_if(|(span, _)| span.end <= offset).is_some() {}
            let role = roles.peek().map_or(Role::Plain, |&(_, role)| role);
            if wrong.iter().any(|span| span.contains(&offset)) {
                Role::Guilty
            } else {
                role
            }
        })
    }

    /// Up to `most` rows of completions, with the chosen one among them.
    pub fn completions(&self, project: &Project, most: usize) -> Vec<Para> {
        let shown = self
            .completions
            .iter()
            .enumerate()
            .skip((self.chosen + 1).saturating_sub(most))
            .take(most);
        let row = |(index, &id): (usize, &EntryId)| {
            let label = project.label(id);
            let start = Para::of(
                Role::Key,
                if index == self.chosen {
                    "Tab › "
                } else {
                    "      "
                },
            );
            start
                .push(Role::Option, &*label.id)
                .padded(18)
                .plain("  ")
                .plain(label.name.as_deref().unwrap_or_default())
        };
        shown.map(row).collect()
    }
}

pub fn complaint(problem: &Problem) -> Para {
    Para::of(Role::Error, "✖ ")
        .hanging()
        .push(Role::Error, problem.to_string())
}
