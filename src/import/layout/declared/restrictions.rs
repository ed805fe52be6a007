//! Reads the short sentences in which a table of options states its rules, such as "Not with Scout.
//! Requires Electric brakes." A sentence counts only if every word of it is understood.

use crate::import::layout::cell_words::Relation;
use crate::import::layout::declared::{Declared, DeclaredOption};
use crate::import::layout::headers::folded;

/// The words that a sentence may have before or after its options, besides those for its relation.
const FILLERS: &str = "available offered possible allowed compatible combinable be combined on with for in \
    the a an models model lieferbar erhaeltlich moeglich kombinierbar verbindung mit bei fuer";

/// What one sentence says about the option of its row.
pub struct Restriction<'a> {
    pub relation: Relation,
    pub options: Vec<&'a DeclaredOption>,
    /// Whether the options are joined by "or".
    pub is_any: bool,
}

/// Splits a cell into its sentences.
pub fn sentences(text: &str) -> impl Iterator<Item = &str> {
    let parts = text.split([';', '\n']).flat_map(|part| part.split(". "));
    parts
        .map(|part| part.trim().trim_end_matches(['.', '!']))
        .filter(|part| !part.is_empty())
}

/// Returns what the sentence says, if all of it is understood.
pub fn restriction<'a>(sentence: &str, declared: &'a Declared) -> Option<Restriction<'a>> {
    let spaced = sentence.replace(',', " , ").replace(':', " ");
    let words: Vec<&str> = spaced.split_whitespace().collect();
    let is_frame = |word: &&&str| {
        let word = folded(word);
        Relation::of(&word).is_some() || FILLERS.split_whitespace().any(|filler| filler == word)
    };
    // An option's own name may begin with such a word, so the shortest frame is tried first.
    let longest_start = words.iter().take_while(is_frame).count();
    (0..=longest_start).find_map(|start| {
        let longest_end = words[start..].iter().rev().take_while(is_frame).count();
        (0..=longest_end).find_map(|end| {
            let (inner, after) = words[start..].split_at(words.len() - start - end);
            let frame = [&words[..start], after].concat().join(" ");
            // "Required for X" says that X needs this option, and "not required" says nothing.
            if frame.to_lowercase().contains("required") {
                return None;
            }
            let (options, is_any) = options_in(inner, declared)?;
            Some(Restriction {
                relation: Relation::of(&frame)?,
                options,
                is_any,
            })
        })
    })
}

/// Reads a list of options that is joined by commas and either "and" or "or".
fn options_in<'a>(
    words: &[&str],
    declared: &'a Declared,
) -> Option<(Vec<&'a DeclaredOption>, bool)> {
    let is_or = |word: &&str| matches!(word.to_lowercase().as_str(), "or" | "oder" | "/");
    let is_and = |word: &&str| matches!(word.to_lowercase().as_str(), "and" | "und" | "&" | "+");
    let names = words
        .split(|word| is_or(word) || is_and(word) || *word == ",")
        .filter(|name| !name.is_empty());
    let options: Vec<_> = names
        .map(|name| declared.option(&name.join(" "), None))
        .collect::<Option<_>>()?;
    let is_any = words.iter().any(is_or);
    let is_mixed = is_any && words.iter().any(is_and);
    (!options.is_empty() && !is_mixed).then_some((options, is_any))
}
