//! Translates a UVL constraint into a formula in bomproof's standard notation.
//!
//! The two are so alike that this goes token by token. The result is parsed, and any error in its
//! syntax is found, when the project is made.

use rustc_hash::FxHashSet;

use super::lexer::UvlToken;
use super::lexer::UvlToken::{Quoted, Sign, StringLiteral, Word};
use super::parser::{UvlConstraint, unsupported};
use crate::formula::Notation;
use crate::import::rule_sets::line_error::LineError;

/// The chain of implications that is being written within one pair of parentheses. UVL groups
/// `a => b => c` to the left, so it must become `(a -> b) -> c`.
#[derive(Default)]
struct ImplicationChain {
    /// The byte of the output at which its first operand starts.
    start: usize,
    has_arrow: bool,
}

impl ImplicationChain {
    fn starting_at(start: usize) -> Self {
        Self {
            start,
            has_arrow: false,
        }
    }
}

/// Returns the formula for a constraint. Fails if it has an equation, or a name that is not among
/// the `features`.
pub fn formula_of(
    constraint: &UvlConstraint,
    features: &FxHashSet<&str>,
) -> Result<String, LineError> {
    let UvlConstraint { line, tokens } = *constraint;
    if tokens.iter().any(is_part_of_equation) {
        return Err(unsupported(line, "equations are"));
    }
    let mut out = String::new();
    let mut chain = ImplicationChain::default();
    // These are the chains around each parenthesis that is open.
    let mut outer_chains = Vec::new();
    let mut follows_word = false;
    for &token in tokens {
        // Two words in a row are an error, and must not merge into one name.
        let is_word = matches!(token, Word(_) | Quoted(_));
        if is_word && follows_word {
            out.push(' ');
        }
        match token {
            Word(name) | Quoted(name) if features.contains(name) => {
                out.push_str(&Notation::Standard.spelled(name));
            }
            Word(constant @ ("true" | "false")) => out.push_str(constant),
            Word(name) | Quoted(name) => {
                return Err(LineError::new(line, format!("unknown feature `{name}`")));
            }
            Sign("=>") => {
                if chain.has_arrow {
                    out.insert(chain.start, '(');
                    out.push(')');
                }
                chain.has_arrow = true;
                out.push_str(" -> ");
            }
            Sign("<=>") => {
                out.push_str(" <-> ");
                chain = ImplicationChain::starting_at(out.len());
            }
            Sign(operator @ ("&" | "|")) => out.extend([" ", operator, " "]),
            Sign("(") => {
                out.push('(');
                outer_chains.push(chain);
                chain = ImplicationChain::starting_at(out.len());
            }
            Sign(")") => {
                out.push(')');
                chain = outer_chains.pop().unwrap_or(chain);
            }
            Sign(other) => out.push_str(other),
            StringLiteral => {}
        }
        follows_word = is_word;
    }
    Ok(out)
}

fn is_part_of_equation(token: &UvlToken) -> bool {
    matches!(
        token,
        StringLiteral | Sign("<" | ">" | "=" | "+" | "-" | "*" | "/" | ",")
    )
}
