//! Parses the lines of a UVL model into its features, groups and constraints. What a line means
//! depends on the line that it is indented below.

use rustc_hash::FxHashSet;

use super::lexer::UvlToken::{Quoted, Sign, Word};
use super::lexer::{UvlLine, UvlToken};
use crate::import::rule_sets::line_error::LineError;

/// All that a model says about which products there are, in the order of its lines.
#[derive(Default)]
pub struct FeatureModel<'a> {
    pub features: Vec<Feature<'a>>,
    /// The names of all features.
    pub names: FxHashSet<&'a str>,
    /// The features that are in no group. A valid model has exactly one.
    pub roots: Vec<Feature<'a>>,
    pub groups: Vec<FeatureGroup<'a>>,
    pub constraints: Vec<UvlConstraint<'a>>,
}

#[derive(Clone, Copy)]
pub struct Feature<'a> {
    pub line: usize,
    pub name: &'a str,
}

/// Features that a product can have only together with their parent.
pub struct FeatureGroup<'a> {
    pub line: usize,
    pub parent: &'a str,
    pub cardinality: GroupCardinality,
    pub features: Vec<&'a str>,
}

/// How many features of a group a product with the group's parent has.
#[derive(Clone, Copy)]
pub enum GroupCardinality {
    /// It has all of them.
    Mandatory,
    /// It has at least `min`, and at most `max` if that is given.
    Between { min: usize, max: Option<usize> },
}

/// A formula over features, which has not been parsed yet.
pub struct UvlConstraint<'a> {
    pub line: usize,
    pub tokens: &'a [UvlToken<'a>],
}

/// A line that other lines can be indented below.
#[derive(Clone, Copy)]
enum ParentLine<'a> {
    /// The keyword `features`, with the root below it.
    Features,
    /// The keyword `constraints`.
    Constraints,
    /// The keyword `include`, with the language levels that the model says it uses.
    Include,
    /// The feature with this name, with its groups below it.
    Feature(&'a str),
    /// The group with this index, with its features below it.
    Group(usize),
}

/// Returns the error for something beyond the Boolean level. `what` ends in "is" or "are".
pub fn unsupported(line: usize, what: &str) -> LineError {
    LineError::new(line, format!("{what} not supported"))
        .help("bomproof reads the Boolean level of UVL, with group cardinalities")
}

pub fn parse<'a>(lines: &'a [UvlLine<'a>]) -> Result<FeatureModel<'a>, LineError> {
    let mut model = FeatureModel::default();
    // These are the lines that the present one may be below, each with its indent, outermost first.
    let mut parents: Vec<(usize, ParentLine)> = Vec::new();
    for line in lines {
        parents.truncate(parents.partition_point(|&(indent, _)| indent < line.indent));
        let opened = match parents.last() {
            None => parse_section(line)?,
            Some((_, ParentLine::Include)) => None,
            Some((_, ParentLine::Constraints)) => {
                model.constraints.push(UvlConstraint {
                    line: line.number,
                    tokens: &line.tokens,
                });
                None
            }
            Some((_, ParentLine::Features)) => Some(model.add_feature(line, None)?),
            Some((_, ParentLine::Group(group))) => Some(model.add_feature(line, Some(*group))?),
            Some((_, ParentLine::Feature(parent))) => Some(model.add_group(line, parent)?),
        };
        if let Some(opened) = opened {
            parents.push((line.indent, opened));
        }
    }
    Ok(model)
}

impl<'a> FeatureModel<'a> {
    /// Adds the feature in this line to a group, or without one as a root.
    fn add_feature(
        &mut self,
        line: &'a UvlLine<'a>,
        group: Option<usize>,
    ) -> Result<ParentLine<'a>, LineError> {
        let (name, attributes) = parse_feature(line.number, &line.tokens)?;
        for tokens in constraints_in(attributes) {
            self.constraints.push(UvlConstraint {
                line: line.number,
                tokens,
            });
        }
        if !self.names.insert(name) {
            return Err(LineError::new(
                line.number,
                format!("there is a feature `{name}` already"),
            ));
        }
        let feature = Feature {
            line: line.number,
            name,
        };
        self.features.push(feature);
        match group {
            Some(group) => self.groups[group].features.push(name),
            None => self.roots.push(feature),
        }
        Ok(ParentLine::Feature(name))
    }

    fn add_group(&mut self, line: &UvlLine, parent: &'a str) -> Result<ParentLine<'a>, LineError> {
        let Some(cardinality) = parse_cardinality(&line.tokens) else {
            let message = "expected `mandatory`, `optional`, `or`, `alternative` or a cardinality such as `[1..2]`";
            return Err(LineError::new(line.number, message));
        };
        self.groups.push(FeatureGroup {
            line: line.number,
            parent,
            cardinality,
            features: Vec::new(),
        });
        Ok(ParentLine::Group(self.groups.len() - 1))
    }
}

/// Parses a line that is below no other. Returns `None` for one that can have nothing below it.
fn parse_section<'a>(line: &UvlLine) -> Result<Option<ParentLine<'a>>, LineError> {
    match line.tokens.as_slice() {
        [Word("namespace"), ..] => Ok(None),
        [Word("features")] => Ok(Some(ParentLine::Features)),
        [Word("constraints")] => Ok(Some(ParentLine::Constraints)),
        [Word("include")] => Ok(Some(ParentLine::Include)),
        [Word("imports")] => Err(unsupported(line.number, "imports of other models are")),
        _ => Err(LineError::new(
            line.number,
            "expected `features` or `constraints`, or else more indentation",
        )),
    }
}

/// Returns the name of a feature, and its attributes, which are the tokens between its braces.
fn parse_feature<'a>(
    line: usize,
    tokens: &'a [UvlToken<'a>],
) -> Result<(&'a str, &'a [UvlToken<'a>]), LineError> {
    match tokens {
        [Word("mandatory" | "optional" | "or" | "alternative")] => {
            Err(LineError::new(line, "a group must stand below a feature"))
        }
        [Word(name) | Quoted(name)] => Ok((name, &[])),
        [
            Word(name) | Quoted(name),
            Sign("{"),
            attributes @ ..,
            Sign("}"),
        ] => Ok((name, attributes)),
        [_, Word("cardinality"), ..] => Err(unsupported(line, "feature cardinalities are")),
        // The type may be given only once, which also bounds the recursion.
        [Word("Boolean"), Word(_) | Quoted(_), ..] if tokens[1] != tokens[0] => {
            parse_feature(line, &tokens[1..])
        }
        [Word("Integer" | "Real" | "String"), ..] => {
            Err(unsupported(line, "features with a type are"))
        }
        _ => Err(LineError::new(
            line,
            "expected a feature; a name with blanks or signs needs double quotes",
        )),
    }
}

/// Parses the line that opens a group: a keyword, or a range such as `[2]`, `[1..2]` or `[1..*]`.
fn parse_cardinality(tokens: &[UvlToken]) -> Option<GroupCardinality> {
    let (min, max) = match tokens {
        [Word("mandatory")] => return Some(GroupCardinality::Mandatory),
        [Word("optional")] => (0, None),
        [Word("or")] => (1, None),
        [Word("alternative")] => (1, Some(1)),
        [Sign("["), inner @ .., Sign("]")] => {
            let mut range = String::new();
            for token in inner {
                let (Word(text) | Sign(text)) = token else {
                    return None;
                };
                range.push_str(text);
            }
            match range.split_once("..").unwrap_or((&range, &range)) {
                (min, "*") => (min.parse().ok()?, None),
                (min, max) => (min.parse().ok()?, Some(max.parse().ok()?)),
            }
        }
        _ => return None,
    };
    Some(GroupCardinality::Between { min, max })
}

/// Returns the formulas in the attributes `constraint` and `constraints`. Other attributes say
/// nothing about which products there are.
fn constraints_in<'a>(attributes: &'a [UvlToken<'a>]) -> Vec<&'a [UvlToken<'a>]> {
    let mut formulas = Vec::new();
    for attribute in split_at_commas(attributes) {
        match attribute {
            [Word("constraint"), formula @ ..] => formulas.push(formula),
            [Word("constraints"), Sign("["), list @ .., Sign("]")] => {
                formulas.extend(split_at_commas(list))
            }
            _ => {}
        }
    }
    formulas
}

/// Splits the tokens at each comma that is within no brackets, and drops empty pieces.
fn split_at_commas<'a>(tokens: &'a [UvlToken<'a>]) -> impl Iterator<Item = &'a [UvlToken<'a>]> {
    let mut depth = 0;
    let is_outer_comma = move |token: &UvlToken| {
        if token.is_opening_bracket() {
            depth += 1;
        } else if token.is_closing_bracket() {
            depth -= 1;
        }
        depth == 0 && *token == Sign(",")
    };
    tokens
        .split(is_outer_comma)
        .filter(|piece| !piece.is_empty())
}
