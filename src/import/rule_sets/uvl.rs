//! Reads the Boolean level of the Universal Variability Language. Each feature becomes an option,
//! and each group of features a rule.

use Token::{Quoted, Sign, Word};
use rustc_hash::FxHashSet;

use crate::formula::Notation;
use crate::import::builder::{ImportBuilder, SourceLocation};
use crate::model::{EntryKind, Item, Key, Problem, Value};

type Read<T> = Result<T, (usize, Problem)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Token<'a> {
    Word(&'a str),
    /// In double quotes, and so no keyword.
    Quoted(&'a str),
    /// In single quotes.
    Text,
    Sign(&'a str),
}

/// With what follows it within open brackets.
struct Line<'a> {
    number: usize,
    indent: usize,
    tokens: Vec<Token<'a>>,
}

#[derive(Clone, Copy)]
enum Choice {
    Mandatory,
    /// At least and at most so many of the features.
    Between(usize, Option<usize>),
}

struct Group<'a> {
    line: usize,
    parent: &'a str,
    choice: Choice,
    features: Vec<&'a str>,
}

/// What a line can stand below.
#[derive(Clone, Copy)]
enum Above<'a> {
    Features,
    Constraints,
    /// The language levels that the model says it uses.
    Include,
    Feature(&'a str),
    Group(usize),
}

fn fail<T>(line: usize, message: impl Into<String>) -> Read<T> {
    Err((line, Problem::new(message)))
}

fn unsupported<T>(line: usize, what: &str) -> Read<T> {
    Err((
        line,
        Problem::new(format!("{what} not supported"))
            .help("bomproof reads the Boolean level of UVL, with group cardinalities".to_owned()),
    ))
}

fn lines(text: &str) -> Read<Vec<Line<'_>>> {
    const SIGNS: &str = "!&|(){}[],<>=+-*/";
    let (mut lines, mut rest, mut number, mut brackets, mut line_start) =
        (Vec::<Line>::new(), text, 1, 0usize, Some(text));
    while let Some(c) = rest.chars().next() {
        let through = |start: usize, end: &str| match rest[start..].find(end) {
            Some(at) if start > 1 || !rest[..at + start].contains('\n') => {
                Ok(start + at + end.len())
            }
            _ => fail(number, format!("this `{}` is never closed", &rest[..start])),
        };
        let (length, token) = match c {
            _ if c.is_whitespace() => (c.len_utf8(), None),
            '/' if rest.starts_with("//") => (rest.find('\n').unwrap_or(rest.len()), None),
            '/' if rest.starts_with("/*") => (through(2, "*/")?, None),
            '"' => through(1, "\"").map(|length| (length, Some(Quoted(&rest[1..length - 1]))))?,
            '\'' => (through(1, "'")?, Some(Token::Text)),
            _ if SIGNS.contains(c) => {
                let length = ["<=>", "=>"]
                    .into_iter()
                    .find(|arrow| rest.starts_with(arrow))
                    .map_or(1, str::len);
                (length, Some(Sign(&rest[..length])))
            }
            _ => {
                let length = rest
                    .find(|c: char| c.is_whitespace() || c == '"' || SIGNS.contains(c))
                    .unwrap_or(rest.len());
                (length, Some(Word(&rest[..length])))
            }
        };
        if let Some(token) = token {
            if let Some(start) = line_start.take() {
                let indent =
                    start
                        .chars()
                        .take_while(|c| matches!(c, ' ' | '\t'))
                        .fold(0, |width, c| {
                            if c == '\t' {
                                width / 8 * 8 + 8
                            } else {
                                width + 1
                            }
                        });
                lines.push(Line {
                    number,
                    indent,
                    tokens: Vec::new(),
                });
            }
            brackets = (brackets + usize::from(matches!(token, Sign("(" | "{" | "["))))
                .saturating_sub(usize::from(matches!(token, Sign(")" | "}" | "]"))));
            lines
                .last_mut()
                .into_iter()
                .for_each(|line| line.tokens.push(token));
        }
        number += rest[..length].matches('\n').count();
        rest = &rest[length..];
        line_start = if c == '\n' && brackets == 0 {
            Some(rest)
        } else {
            line_start
        };
    }
    match lines.last() {
        Some(last) if brackets > 0 => fail(last.number, "a bracket is never closed"),
        _ => Ok(lines),
    }
}

/// Fails with a line's number.
pub fn read(text: &str, place: &SourceLocation, builder: &mut ImportBuilder) -> Read<()> {
    let lines = lines(text)?;
    let (mut open, mut groups, mut constraints) = (
        Vec::<(usize, Above)>::new(),
        Vec::<Group>::new(),
        Vec::new(),
    );
    let (mut features, mut roots) = (FxHashSet::default(), Vec::new());
    for Line {
        number,
        indent,
        tokens,
    } in &lines
    {
        let (number, tokens) = (*number, tokens.as_slice());
        open.truncate(open.partition_point(|(outer, _)| outer < indent));
        let own = match (open.last().map(|&(_, above)| above), tokens) {
            (None, [Word("namespace"), ..]) => continue,
            (None, [Word("features")]) => Above::Features,
            (None, [Word("constraints")]) => Above::Constraints,
            (None, [Word("include")]) => Above::Include,
            (None, [Word("imports")]) => return unsupported(number, "imports of other models are"),
            (None, _) => {
                return fail(
                    number,
                    "expected `features` or `constraints`, or else more indentation",
                );
            }
            (Some(Above::Include), _) => continue,
            (Some(Above::Constraints), _) => {
                constraints.push((number, tokens));
                continue;
            }
            (Some(Above::Feature(parent)), _) => {
                groups.push(Group {
                    line: number,
                    parent,
                    choice: choice(number, tokens)?,
                    features: Vec::new(),
                });
                Above::Group(groups.len() - 1)
            }
            (Some(above), _) => {
                let (name, attributes) = feature(number, tokens)?;
                constraints.extend(constraints_in(attributes).map(|tokens| (number, tokens)));
                if !features.insert(name) {
                    return fail(number, format!("there is a feature `{name}` already"));
                }
                builder.add(Item::new(EntryKind::Option, name), &place.at(number));
                if let Above::Group(group) = above {
                    groups[group].features.push(name)
                } else {
                    roots.push((number, name))
                }
                Above::Feature(name)
            }
        };
        open.push((*indent, own));
    }
    match roots.as_slice() {
        [] => return fail(0, "the model has no features"),
        [(line, root)] => add_rule(
            builder,
            Some("root"),
            &Notation::Standard.spelled(root),
            &place.at(*line),
        ),
        [_, (line, _), ..] => return fail(*line, "a model has only one root feature"),
    }
    groups
        .iter()
        .try_for_each(|group| group.add(builder, &place.at(group.line)))?;
    for (line, tokens) in constraints {
        add_rule(
            builder,
            None,
            &constraint(line, tokens, &features)?,
            &place.at(line),
        );
    }
    Ok(())
}

fn add_rule(
    builder: &mut ImportBuilder,
    stem: Option<&str>,
    formula: &str,
    place: &SourceLocation,
) {
    let rule = Item::new(EntryKind::Rule, &builder.free_rule_id(stem))
        .with(Key::Formula, builder.standard(formula).as_str());
    builder.add(rule, place);
}

/// Its name, and what stands between its braces.
fn feature<'t, 'a>(line: usize, tokens: &'t [Token<'a>]) -> Read<(&'a str, &'t [Token<'a>])> {
    match tokens {
        [Word("mandatory" | "optional" | "or" | "alternative")] => {
            fail(line, "a group must stand below a feature")
        }
        [Word(name) | Quoted(name)] => Ok((name, &[])),
        [
            Word(name) | Quoted(name),
            Sign("{"),
            attributes @ ..,
            Sign("}"),
        ] => Ok((name, attributes)),
        [_, Word("cardinality"), ..] => unsupported(line, "feature cardinalities are"),
        [Word("Boolean"), Word(_) | Quoted(_), ..] if tokens[1] != tokens[0] => {
            feature(line, &tokens[1..])
        }
        [Word("Integer" | "Real" | "String"), ..] => unsupported(line, "features with a type are"),
        _ => fail(
            line,
            "expected a feature; a name with blanks or signs needs double quotes",
        ),
    }
}

fn choice(line: usize, tokens: &[Token]) -> Read<Choice> {
    let between = |range: &str| match range.split_once("..").unwrap_or((range, range)) {
        (least, "*") => Some(Choice::Between(least.parse().ok()?, None)),
        (least, most) => Some(Choice::Between(
            least.parse().ok()?,
            Some(most.parse().ok()?),
        )),
    };
    let choice = match tokens {
        [Word("mandatory")] => Some(Choice::Mandatory),
        [Word("optional")] => between("0..*"),
        [Word("or")] => between("1..*"),
        [Word("alternative")] => between("1"),
        [Sign("["), range @ .., Sign("]")] => between(
            &range
                .iter()
                .map(|token| {
                    if let Word(text) | Sign(text) = token {
                        text
                    } else {
                        "?"
                    }
                })
                .collect::<String>(),
        ),
        _ => None,
    };
    choice.map_or_else(|| fail(line, "expected `mandatory`, `optional`, `or`, `alternative` or a cardinality such as `[1..2]`"), Ok)
}

fn between_commas<'t, 'a>(tokens: &'t [Token<'a>]) -> impl Iterator<Item = &'t [Token<'a>]> {
    let mut depth = 0;
    let ends_item = move |token: &Token| {
        depth += i32::from(matches!(token, Sign("(" | "{" | "[")))
            - i32::from(matches!(token, Sign(")" | "}" | "]")));
        depth == 0 && *token == Sign(",")
    };
    tokens.split(ends_item).filter(|item| !item.is_empty())
}

/// Other attributes say nothing about which products there are.
fn constraints_in<'t, 'a>(attributes: &'t [Token<'a>]) -> impl Iterator<Item = &'t [Token<'a>]> {
    between_commas(attributes).flat_map(|attribute| match attribute {
        [Word("constraint"), own @ ..] => vec![own],
        [Word("constraints"), Sign("["), list @ .., Sign("]")] => between_commas(list).collect(),
        _ => Vec::new(),
    })
}

/// In the standard notation.
fn constraint(line: usize, tokens: &[Token], features: &FxHashSet<&str>) -> Read<String> {
    if tokens.iter().any(|token| {
        matches!(
            token,
            Token::Text | Sign("<" | ">" | "=" | "+" | "-" | "*" | "/" | ",")
        )
    }) {
        return unsupported(line, "equations are");
    }
    // For each open parenthesis: where the present implication starts, and whether it has its arrow.
    let (mut out, mut levels) = (String::new(), vec![(0, false)]);
    for (index, &token) in tokens.iter().enumerate() {
        match (token, levels.last_mut()) {
            (Word(name) | Quoted(name), _) if features.contains(name) => {
                out.extend(index.checked_sub(1).and_then(|before| {
                    matches!(tokens[before], Word(_) | Quoted(_)).then_some(' ')
                }));
                out.push_str(&Notation::Standard.spelled(name));
            }
            (Word(constant @ ("true" | "false")), _) => out.push_str(constant),
            (Word(name) | Quoted(name), _) => {
                return fail(line, format!("unknown feature `{name}`"));
            }
            // UVL groups implications to the left.
            (Sign("=>"), Some((start, has_arrow))) => {
                if std::mem::replace(has_arrow, true) {
                    out = format!("{}({})", &out[..*start], &out[*start..]);
                }
                out.push_str(" -> ");
            }
            (Sign("<=>"), Some(level)) => {
                out.push_str(" <-> ");
                *level = (out.len(), false);
            }
            (Sign(sign @ ("&" | "|")), _) => out.extend([" ", sign, " "]),
            (Sign(sign), _) => {
                out.push_str(sign);
                levels.extend((sign == "(").then_some((out.len(), false)));
                levels.truncate(levels.len().saturating_sub(usize::from(sign == ")")).max(1));
            }
            (Token::Text, _) => {}
        }
    }
    Ok(out)
}

impl Group<'_> {
    fn add(&self, builder: &mut ImportBuilder, place: &SourceLocation) -> Read<()> {
        let spelled = |name| Notation::Standard.spelled(name);
        let (parent, features) = (
            spelled(self.parent),
            self.features
                .iter()
                .map(|name| spelled(name))
                .collect::<Vec<_>>(),
        );
        let (least, most) = match self.choice {
            _ if features.is_empty() => return fail(self.line, "the group has no features"),
            Choice::Between(least, most) => (least, most.filter(|&most| most < features.len())),
            Choice::Mandatory => {
                for (name, feature) in self.features.iter().zip(&features) {
                    add_rule(
                        builder,
                        Some(&format!("{name}-mandatory")),
                        &format!("{parent} <-> {feature}"),
                        place,
                    );
                }
                return Ok(());
            }
        };
        let (any, list, stem) = (
            features.join(" | "),
            features.join(", "),
            format!("{}-features", self.parent),
        );
        add_rule(
            builder,
            Some(&stem),
            &if least == 0 {
                format!("{any} -> {parent}")
            } else {
                format!("{parent} <-> {any}")
            },
            place,
        );
        if least > 1 {
            add_rule(
                builder,
                Some(&stem),
                &format!("{parent} -> atleast({least}, {list})"),
                place,
            );
        }
        match most {
            Some(1) => {
                let options = Value::List(self.features.iter().map(|&name| name.into()).collect());
                let id = builder.free_rule_id(Some(&format!("{}-alternatives", self.parent)));
                builder.add(
                    Item::new(EntryKind::Group, &id)
                        .with(Key::Options, options)
                        .with(Key::Select, "at-most-one"),
                    place,
                );
            }
            Some(most) => add_rule(
                builder,
                Some(&stem),
                &format!("atmost({most}, {list})"),
                place,
            ),
            None => {}
        }
        Ok(())
    }
}
