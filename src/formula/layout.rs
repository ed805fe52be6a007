//! Says where to break and indent a long formula, so that it reads as an outline:
//!
//! ```text
//!      (  (A | B) & C
//!       | D & !(E | F))
//!    & !G
//! -> H
//! ```
//!
//! It goes by tokens and brackets alone. So it keeps the text as it was written, in any notation,
//! and also serves a formula that is half typed.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::notation::Notation;
use super::token::{Token, TokenKind, tokens};

/// Up to this many plain names in a row get a line each, if operands are marked.
const MAX_MARKED_NAMES: usize = 3;

/// Says that the text from some byte on stands further right, or on a new line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Placement {
    pub offset: usize,
    pub starts_line: bool,
    pub column: usize,
    /// The bytes of the operand that starts here, if one does. Room for a mark is left before it.
    pub operand: Option<Range<usize>>,
}

/// Returns the placements in the order of the text. There are none if it fits on one line, or if its
/// author has broken it into lines. `mark_width` is the room before each operand.
pub fn lay_out(text: &str, notation: Notation, width: usize, mark_width: usize) -> Vec<Placement> {
    if text.trim_end().contains('\n') {
        return Vec::new();
    }
    let tokens: Vec<_> = tokens(text, notation).collect();
    let mut layout = Layout {
        text,
        or_binds_tighter: notation.of_text(text) == Notation::PrNumber,
        closers: closers(&tokens),
        tokens: &tokens,
        // The blank before an operator stays at the end of the line before it.
        width: width.saturating_sub(1),
        mark_width,
        placements: Vec::new(),
    };
    layout.place(0..tokens.len(), 0, 0);
    layout.placements
}

/// Returns the bytes at which the innermost pair of brackets stands that is around the cursor or
/// touches it.
pub fn brackets_at(text: &str, notation: Notation, cursor: usize) -> Option<[usize; 2]> {
    let tokens: Vec<_> = tokens(text, notation).collect();
    let pairs = closers(&tokens)
        .into_iter()
        .enumerate()
        .filter_map(|(open, close)| Some([tokens[open].span.start, tokens[close?].span.start]));
    pairs
        .rev()
        .find(|&[open, close]| (open..=close + 1).contains(&cursor))
}

/// Returns for each opening bracket the index of the token that closes it.
fn closers(tokens: &[Token]) -> Vec<Option<usize>> {
    let mut closers = vec![None; tokens.len()];
    let mut unclosed = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        if token.kind == TokenKind::Open {
            unclosed.push(index);
        } else if token.kind == TokenKind::Close
            && let Some(open) = unclosed.pop()
        {
            closers[open] = Some(index);
        }
    }
    closers
}

/// All ranges in here are of tokens.
struct Layout<'a> {
    text: &'a str,
    tokens: &'a [Token],
    closers: Vec<Option<usize>>,
    or_binds_tighter: bool,
    width: usize,
    mark_width: usize,
    placements: Vec<Placement>,
}

impl Layout<'_> {
    /// Places tokens that start in this column, and are followed by `trailing` cells of brackets.
    fn place(&mut self, range: Range<usize>, column: usize, trailing: usize) {
        if range.is_empty() || column + self.width_of(range.clone()) + trailing <= self.width {
            return;
        }
        // This also bounds the depth of the recursion.
        if column > self.width * 2 / 3 {
            return self.fill(range, column, trailing);
        }
        let outside = self.outside_brackets(range.clone());
        let Some(loosest) = outside.iter().filter_map(|&at| self.binding(at)).min() else {
            let groups = outside
                .iter()
                .filter_map(|&open| Some((open, self.closers[open]?)));
            return match groups.max_by_key(|(open, close)| close - open) {
                Some((open, close)) => self.place(
                    open + 1..close,
                    column + self.width_of(range.start..open + 1),
                    trailing + self.width_of(close..range.end),
                ),
                None => self.fill(range, column, trailing),
            };
        };
        let mut operators = outside;
        operators.retain(|&at| self.binding(at) == Some(loosest));
        let operands = self.operands(range.clone(), &operators);
        if operands.len() == 1 {
            return self.fill(range, column, trailing);
        }
        let widest = operators.iter().map(|&at| self.width_of(at..at + 1)).max();
        let indent = column + widest.unwrap_or(0) + 1;
        for operand in operands {
            if operand.start > range.start {
                self.add(operand.start - 1, true, column, None);
            }
            if !operand.is_empty() {
                self.add(
                    operand.start,
                    false,
                    indent,
                    Some(self.bytes(operand.clone())),
                );
                let trailing = if operand.end == range.end {
                    trailing
                } else {
                    0
                };
                self.place(operand, indent + self.mark_width, trailing);
            }
        }
    }

    /// Cuts the range at the operators, but keeps runs of plain names together.
    fn operands(&self, range: Range<usize>, operators: &[usize]) -> Vec<Range<usize>> {
        let starts = [range.start]
            .into_iter()
            .chain(operators.iter().map(|at| at + 1));
        let ends = operators.iter().copied().chain([range.end]);
        let all: Vec<_> = starts.zip(ends).map(|(start, end)| start..end).collect();
        let is_plain = |operand: &Range<usize>| operand.len() <= 2;
        let mut operands = Vec::new();
        for run in all.chunk_by(|a, b| is_plain(a) && is_plain(b)) {
            if self.mark_width > 0 && run.len() <= MAX_MARKED_NAMES {
                operands.extend_from_slice(run);
            } else {
                operands.push(run[0].start..run[run.len() - 1].end);
            }
        }
        operands
    }

    /// Puts as much on each line as fits, and breaks before operators or after commas.
    fn fill(&mut self, range: Range<usize>, column: usize, trailing: usize) {
        let is_comma = |at: usize| self.tokens[at].kind == TokenKind::Comma;
        let may_break =
            |&at: &usize| is_comma(at - 1) || self.binding(at).is_some() && !is_comma(at);
        let mut breaks: Vec<_> = (range.start + 1..range.end).filter(may_break).collect();
        breaks.push(range.end);
        let mut line_start = range.start;
        for pair in breaks.windows(2) {
            let trailing = if pair[1] == range.end { trailing } else { 0 };
            if column + self.width_of(line_start..pair[1]) + trailing > self.width {
                line_start = pair[0];
                self.add(line_start, true, column, None);
            }
        }
    }

    /// Returns the tokens that stand in no brackets. An opening bracket stands for its whole group.
    fn outside_brackets(&self, range: Range<usize>) -> Vec<usize> {
        let next =
            |&at: &usize| Some(self.closers[at].unwrap_or(at) + 1).filter(|&at| at < range.end);
        std::iter::successors(Some(range.start), next).collect()
    }

    /// Returns how tightly the token binds, if it joins formulas.
    fn binding(&self, at: usize) -> Option<u8> {
        Some(match self.tokens[at].kind {
            TokenKind::Separator => 0,
            TokenKind::Comma => 1,
            TokenKind::Iff => 2,
            TokenKind::Implies => 3,
            TokenKind::LooseOr => 4,
            TokenKind::Or if !self.or_binds_tighter => 5,
            TokenKind::And => 6,
            TokenKind::Or => 7,
            _ => return None,
        })
    }

    fn bytes(&self, range: Range<usize>) -> Range<usize> {
        self.tokens[range.start].span.start..self.tokens[range.end - 1].span.end
    }

    fn width_of(&self, range: Range<usize>) -> usize {
        self.text[self.bytes(range)].width()
    }

    fn add(&mut self, at: usize, starts_line: bool, column: usize, operand: Option<Range<usize>>) {
        self.placements.push(Placement {
            offset: self.tokens[at].span.start,
            starts_line,
            column,
            operand,
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_innermost_brackets_at_the_cursor() {
        let at = |cursor| brackets_at("A & (B | (C & D)) & (E", Notation::Standard, cursor);
        assert_eq!(
            [1, 6, 11, 17, 21].map(at),
            [None, Some([4, 16]), Some([9, 15]), Some([4, 16]), None]
        );
    }

    #[test]
    fn deep_brackets_do_not_overflow_the_stack() {
        let text = format!("{}A{}", "(B & ".repeat(50_000), ")".repeat(50_000));
        assert!(!lay_out(&text, Notation::Standard, 80, 2).is_empty());
    }
}
