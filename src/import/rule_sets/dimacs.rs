//! Reads a DIMACS CNF file, the usual input of SAT solvers. Each variable becomes an option, and
//! each clause a rule.
//!
//! ```text
//! c 1 SUNROOF     a comment, which here names variable 1
//! p cnf 2 1       the header: two variables and one clause
//! -1 2 0          a clause: not variable 1, or variable 2
//! ```
//!
//! A remark can look like a name, as `c 1 needs 2` does. `naming_comments` tells the two apart.

use rustc_hash::{FxHashMap, FxHashSet};

use super::line_error::LineError;
use crate::formula::{Atom, Formula, Spelling};
use crate::import::builder::{ImportBuilder, SourceLocation, Topic};
use crate::model::{EntryKind, Item, Key};
use crate::util::text::{listed, thousands};

const MAX_VARIABLES: usize = 1_000_000;

/// What a file says, once it has been checked against its header.
struct DimacsFile<'a> {
    header: DimacsHeader,
    names: Vec<NamingComment<'a>>,
    clauses: Vec<DimacsClause>,
}

/// The line `p cnf VARIABLES CLAUSES`.
struct DimacsHeader {
    line: usize,
    variable_count: usize,
    clause_count: usize,
}

/// A comment `c NUMBER NAME`.
struct NamingComment<'a> {
    line: usize,
    /// The number of the variable, from 1. It need not be one that the header allows.
    variable: usize,
    name: &'a str,
    /// Whether the name has no blank, or stands in quotes.
    is_one_word: bool,
}

struct DimacsClause {
    /// The line in which the clause ends.
    line: usize,
    literals: Vec<Formula>,
}

/// The id of the option for a variable, and the line that it comes from.
struct VariableName {
    id: String,
    line: usize,
}

/// Tells whether the first line that is no comment and not empty is a DIMACS header.
pub fn has_header(text: &str) -> bool {
    text.lines()
        .find(|line| !line.starts_with('c') && !line.trim().is_empty())
        .is_some_and(|line| line.starts_with("p cnf"))
}

/// Adds the options and rules to the builder.
pub fn read(
    text: &str,
    file: &SourceLocation,
    builder: &mut ImportBuilder,
) -> Result<(), LineError> {
    let parsed = parse(text)?;
    let (naming, remarks) = naming_comments(&parsed);
    if !remarks.is_empty() {
        let lines = listed(remarks.iter().map(|comment| comment.line.to_string()), 10);
        let text = format!(
            "{}: the comment in line {lines} begins with a number, but was taken for a remark and not for a name",
            file.describe()
        );
        builder.note(Topic::Guessed, text);
    }
    let names = variable_names(&parsed.header, &naming);
    for name in &names {
        builder.add(Item::new(EntryKind::Option, &name.id), &file.at(name.line));
    }
    for clause in parsed.clauses {
        let formula = Formula::any(clause.literals).print_in(builder.notation, &|atom| {
            Spelling::Option(&names[atom.index()].id)
        });
        let rule = Item::new(EntryKind::Rule, &builder.next_rule_id())
            .with(Key::Formula, formula.as_str());
        builder.add(rule, &file.at(clause.line));
    }
    Ok(())
}

fn parse(text: &str) -> Result<DimacsFile<'_>, LineError> {
    let mut header = None;
    let mut names = Vec::new();
    let mut clauses = Vec::new();
    // These are the literals since the last 0. A clause may span several lines.
    let mut literals = Vec::new();
    for (line, content) in (1..).zip(text.lines().map(str::trim)) {
        // Some collections of benchmarks end their files so.
        if content == "%" {
            break;
        }
        if content.is_empty() {
            continue;
        }
        if let Some(comment) = content.strip_prefix('c') {
            names.extend(parse_naming_comment(line, comment));
            continue;
        }
        let Some(DimacsHeader { variable_count, .. }) = header else {
            header = Some(parse_header(line, content)?);
            continue;
        };
        for word in content.split_whitespace() {
            match parse_literal(line, word, variable_count)? {
                Some(literal) => literals.push(literal),
                None => clauses.push(DimacsClause {
                    line,
                    literals: std::mem::take(&mut literals),
                }),
            }
        }
    }
    let Some(header) = header else {
        return Err(LineError::new(
            0,
            "there is no line `p cnf VARIABLES CLAUSES`",
        ));
    };
    // The last clause may lack its 0.
    if !literals.is_empty() {
        clauses.push(DimacsClause {
            line: text.lines().count(),
            literals,
        });
    }
    if clauses.len() != header.clause_count {
        let message = format!(
            "the `p` line announces {} clauses, and the file has {}",
            header.clause_count,
            clauses.len()
        );
        return Err(LineError::new(header.line, message)
            .help("if nothing was cut off or added, correct the `p` line"));
    }
    Ok(DimacsFile {
        header,
        names,
        clauses,
    })
}

/// Parses what follows the `c` of a comment. Returns `None` if it names no variable.
fn parse_naming_comment(line: usize, comment: &str) -> Option<NamingComment<'_>> {
    let (number, name) = comment.trim_start().split_once(char::is_whitespace)?;
    let name = name.trim();
    Some(NamingComment {
        line,
        // A `$` marks a variable that a tool has added.
        variable: number.trim_end_matches('$').parse().ok()?,
        name: name.trim_matches('"'),
        is_one_word: name.starts_with('"') || !name.contains(char::is_whitespace),
    })
}

fn parse_header(line: usize, content: &str) -> Result<DimacsHeader, LineError> {
    let words: Vec<&str> = content.split_whitespace().collect();
    let ["p", "cnf", variables, clauses] = words.as_slice() else {
        return Err(LineError::new(
            line,
            "expected `p cnf VARIABLES CLAUSES` before the first clause",
        ));
    };
    if let (Ok(variable_count), Ok(clause_count)) = (variables.parse(), clauses.parse())
        && variable_count <= MAX_VARIABLES
    {
        return Ok(DimacsHeader {
            line,
            variable_count,
            clause_count,
        });
    }
    let message = format!(
        "expected `p cnf VARIABLES CLAUSES`, with at most {} variables",
        thousands(MAX_VARIABLES)
    );
    Err(LineError::new(line, message))
}

/// Parses one number of a clause. Returns `None` for the 0 that ends it.
fn parse_literal(
    line: usize,
    word: &str,
    variable_count: usize,
) -> Result<Option<Formula>, LineError> {
    let Ok(number) = word.parse::<i64>() else {
        return Err(LineError::new(
            line,
            format!("`{word}` is not a whole number"),
        ));
    };
    let variable = number.unsigned_abs();
    if variable == 0 {
        return Ok(None);
    }
    if variable > variable_count as u64 {
        let message = format!("`{word}` is beyond the {variable_count} variables of the `p` line");
        return Err(LineError::new(line, message));
    }
    Ok(Some(Formula::literal(
        Atom(variable as u32 - 1),
        number > 0,
    )))
}

/// Splits the comments that begin with the number of a variable into names and remarks.
///
/// A name of several words is a remark if it stands below the list of names, or if another comment
/// gives the variable a name of one word. Of the comments that are left for a variable, the first
/// counts.
fn naming_comments<'f, 'a>(
    parsed: &'f DimacsFile<'a>,
) -> (Vec<&'f NamingComment<'a>>, Vec<&'f NamingComment<'a>>) {
    let variables = 1..=parsed.header.variable_count;
    let comments = || {
        parsed
            .names
            .iter()
            .filter(|comment| variables.contains(&comment.variable))
    };
    let mut line_by_variable = FxHashMap::default();
    let words = comments().filter(|comment| comment.is_one_word);
    // Some tools list all names between the header and the first clause.
    let first_clause = parsed
        .clauses
        .first()
        .map_or(usize::MAX, |clause| clause.line);
    let has_names_on_top = comments().any(|comment| comment.line < parsed.header.line);
    let end_of_names = if has_names_on_top {
        parsed.header.line
    } else {
        first_clause
    };
    let phrases = comments().filter(|comment| comment.line < end_of_names);
    for comment in words.chain(phrases) {
        line_by_variable
            .entry(comment.variable)
            .or_insert(comment.line);
    }
    comments().partition(|comment| line_by_variable.get(&comment.variable) == Some(&comment.line))
}

/// Returns a name for each variable. One that no comment names is called by its number, with `_` in
/// front if that is the name of another.
fn variable_names(header: &DimacsHeader, comments: &[&NamingComment]) -> Vec<VariableName> {
    let taken: FxHashSet<&str> = comments.iter().map(|comment| comment.name).collect();
    let mut names = Vec::new();
    for variable in 1..=header.variable_count {
        let mut id = variable.to_string();
        while taken.contains(id.as_str()) {
            id.insert(0, '_');
        }
        names.push(VariableName {
            id,
            line: header.line,
        });
    }
    for comment in comments {
        names[comment.variable - 1] = VariableName {
            id: comment.name.into(),
            line: comment.line,
        };
    }
    names
}
