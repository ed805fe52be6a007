//! Cuts the text of a UVL model into lines of tokens, and drops its comments.

use self::UvlToken::{Quoted, Sign, StringLiteral, Word};
use crate::import::rule_sets::line_error::LineError;

/// The characters that are tokens by themselves, and so end a word.
const SIGNS: &str = "!&|(){}[],<>=+-*/";

/// A tab indents to the next multiple of this.
const TAB_WIDTH: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UvlToken<'a> {
    /// A keyword, a name or a number.
    Word(&'a str),
    /// A name in double quotes, which is never a keyword.
    Quoted(&'a str),
    /// A text in single quotes. What it says does not matter at the Boolean level.
    StringLiteral,
    /// An operator or a bracket.
    Sign(&'a str),
}

impl UvlToken<'_> {
    pub fn is_opening_bracket(self) -> bool {
        matches!(self, Sign("(" | "{" | "["))
    }

    pub fn is_closing_bracket(self) -> bool {
        matches!(self, Sign(")" | "}" | "]"))
    }
}

/// A line that has tokens. It goes on over line breaks for as long as a bracket is open.
pub struct UvlLine<'a> {
    /// The number of the line in which it starts, from 1.
    pub number: usize,
    /// The width of the blanks and tabs in front of it.
    pub indent: usize,
    pub tokens: Vec<UvlToken<'a>>,
}

/// Returns the lines of the text. Fails if a quote, a comment or a bracket is never closed.
pub fn lines(text: &str) -> Result<Vec<UvlLine<'_>>, LineError> {
    let mut lines: Vec<UvlLine> = Vec::new();
    let mut rest = text;
    let mut number = 1;
    let mut open_brackets = 0usize;
    // This is the text from the start of a new line, until that line has its first token.
    let mut line_start = Some(text);
    while let Some(first) = rest.chars().next() {
        let (length, token) = scan(first, rest, number)?;
        if let Some(token) = token {
            if let Some(start) = line_start.take() {
                lines.push(UvlLine {
                    number,
                    indent: indent_of(start),
                    tokens: Vec::new(),
                });
            }
            if let Some(line) = lines.last_mut() {
                line.tokens.push(token);
            }
            if token.is_opening_bracket() {
                open_brackets += 1;
            } else if token.is_closing_bracket() {
                open_brackets = open_brackets.saturating_sub(1);
            }
        }
        number += rest[..length].matches('\n').count();
        rest = &rest[length..];
        if first == '\n' && open_brackets == 0 {
            line_start = Some(rest);
        }
    }
    match lines.last() {
        Some(last) if open_brackets > 0 => {
            Err(LineError::new(last.number, "a bracket is never closed"))
        }
        _ => Ok(lines),
    }
}

/// Reads what the text starts with, whose first character is `first`. Returns its length in bytes,
/// and its token unless it is white space or a comment.
fn scan(first: char, text: &str, line: usize) -> Result<(usize, Option<UvlToken<'_>>), LineError> {
    let never_closed =
        |opening: &str| LineError::new(line, format!("this `{opening}` is never closed"));
    if first.is_whitespace() {
        Ok((first.len_utf8(), None))
    } else if text.starts_with("//") {
        Ok((text.find('\n').unwrap_or(text.len()), None))
    } else if let Some(comment) = text.strip_prefix("/*") {
        let length = comment.find("*/").ok_or_else(|| never_closed("/*"))?;
        Ok((length + "/**/".len(), None))
    } else if first == '"' || first == '\'' {
        let (quote, rest) = text.split_at(1);
        let inner = match rest.split_once(quote) {
            Some((inner, _)) if !inner.contains('\n') => inner,
            _ => return Err(never_closed(quote)),
        };
        let token = if first == '"' {
            Quoted(inner)
        } else {
            StringLiteral
        };
        Ok((inner.len() + 2, Some(token)))
    } else if SIGNS.contains(first) {
        let arrow = ["<=>", "=>"]
            .into_iter()
            .find(|arrow| text.starts_with(arrow));
        let sign = arrow.unwrap_or(&text[..1]);
        Ok((sign.len(), Some(Sign(sign))))
    } else {
        let ends_word = |c: char| c.is_whitespace() || c == '"' || SIGNS.contains(c);
        let length = text.find(ends_word).unwrap_or(text.len());
        Ok((length, Some(Word(&text[..length]))))
    }
}

fn indent_of(line: &str) -> usize {
    let mut width = 0;
    for c in line.chars() {
        match c {
            ' ' => width += 1,
            '\t' => width += TAB_WIDTH - width % TAB_WIDTH,
            _ => break,
        }
    }
    width
}
