//! Words the likeliest correction of a slip as a spell-checker would: "Did you mean !US? Mends 6."

use std::ops::Range;

use crate::advice::effect::Repair;
use crate::formula::{Formula, Notation, Token, TokenKind, tokens};
use crate::model::{EditAction, EntryId, Project};
use crate::report::prose::{Para, Role};
use crate::util::text::thousands;

/// In a long formula, this many tokens stay on each side of the change.
const TOKENS_OF_CONTEXT: usize = 7;

/// Returns the question, which links to the entry that would be corrected. That entry is named unless
/// it is the one that is `shown`.
pub fn did_you_mean(project: &Project, repair: &Repair, shown: Option<EntryId>) -> Option<Para> {
    let id = repair.edit.subject?;
    let start = Para::of(Role::Strong, "Did you mean ");
    let (mut line, remark) = match &repair.edit.action {
        EditAction::Correct { formula, .. } => {
            let notation = project.notation_of(id);
            let old = project.print_in(notation, project.formula_of(id).unwrap_or(&Formula::TRUE));
            let (marked, remark) = marked_change(&old, formula, notation);
            (start.then(marked), remark)
        }
        EditAction::CorrectKey { key, value, .. } => {
            let line = start.dim(format!("{} ", key.name()));
            (line.push(Role::Marked, value), Para::new())
        }
        _ => return None,
    };
    if shown != Some(id) {
        line = line.plain(" for ").mention(project, id);
    }
    let mends = format!("Mends {}.", thousands(repair.effect.mended.len()));
    line = line.then(remark).plain("? ").push(Role::Good, mends);
    if let count @ 1.. = repair.effect.caused.len() {
        line = line.push(Role::Error, format!(" Causes {}.", thousands(count)));
    }
    Some(Para { hang: 2, ..line }.linked(id))
}

/// Returns the new text with what has changed marked, and a remark on a code that is gone.
fn marked_change(old: &str, new: &str, notation: Notation) -> (Para, Para) {
    let [old_tokens, new_tokens] = [old, new].map(|text| Vec::from_iter(tokens(text, notation)));
    let same = |(a, b): &(&Token, &Token)| old[a.span.clone()] == new[b.span.clone()];
    let prefix = old_tokens.iter().zip(&new_tokens).take_while(same).count();
    let tails = old_tokens[prefix..]
        .iter()
        .rev()
        .zip(new_tokens[prefix..].iter().rev());
    let suffix = tails.take_while(same).count();
    let removed = &old_tokens[prefix..old_tokens.len() - suffix];
    let mut changed = prefix..new_tokens.len() - suffix;

    let names = |text: &str, tokens: &[Token]| -> Vec<String> {
        let names = tokens.iter().filter(|token| token.kind == TokenKind::Name);
        names.map(|token| text[token.span.clone()].into()).collect()
    };
    let added = names(new, &new_tokens[changed.clone()]);
    let mut gone = names(old, removed);
    gone.retain(|name| !added.contains(name));
    let remark = match (gone.as_slice(), added.is_empty()) {
        ([name], true) => Para::of(Role::Plain, ", without ").push(Role::Blamed, name),
        ([name], false) => Para::of(Role::Plain, ", in place of ").push(Role::Blamed, name),
        _ => Para::new(),
    };
    // A "not" that comes or goes is shown on its word.
    let mut different = removed.iter().chain(&new_tokens[changed.clone()]);
    if different.all(|token| token.kind == TokenKind::Not) {
        changed.end = (changed.end + 1).min(new_tokens.len());
    }
    (excerpt(new, &new_tokens, changed, notation), remark)
}

fn excerpt(text: &str, tokens: &[Token], marked: Range<usize>, notation: Notation) -> Para {
    let start_of = |index: usize| {
        tokens
            .get(index)
            .map_or(text.len(), |token| token.span.start)
    };
    let end_before = |index: usize| index.checked_sub(1).map_or(0, |last| tokens[last].span.end);
    let is_long = tokens.len() > 4 * TOKENS_OF_CONTEXT;
    let context = if is_long {
        TOKENS_OF_CONTEXT
    } else {
        tokens.len()
    };
    let first = marked.start.saturating_sub(context);
    let end = (marked.end + context).min(tokens.len());
    let mark_start = start_of(marked.start);
    let mark_end = end_before(marked.end).max(mark_start);
    let notation = notation.of_text(text);
    Para::of(Role::Dim, if first > 0 { "… " } else { "" })
        .formula_text(&text[start_of(first)..mark_start], notation)
        .push(Role::Marked, &text[mark_start..mark_end])
        .formula_text(&text[mark_end..end_before(end).max(mark_end)], notation)
        .dim(if end < tokens.len() { " …" } else { "" })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Puts square brackets around what is marked.
    fn shown(old: &str, new: &str) -> String {
        let (marked, remark) = marked_change(old, new, Notation::Standard);
        let pieces = marked.then(remark).pieces.into_iter();
        let piece = pieces.map(|piece| match piece.role {
            Role::Marked if !piece.text.is_empty() => format!("[{}]", piece.text),
            _ => piece.text,
        });
        piece.collect()
    }

    #[test]
    fn marks_the_changed_word() {
        assert_eq!(shown("US", "!US"), "[!US]");
        assert_eq!(shown("A & !US", "A & US"), "A & [US]");
        assert_eq!(shown("A & B", "A | B"), "A [|] B");
        assert_eq!(shown("A & B", "A & C"), "A & [C], in place of B");
        assert_eq!(shown("A & B & C", "A & C"), "A & C, without B");
        assert_eq!(shown("A", "A | B"), "A [| B]");
    }

    #[test]
    fn shows_only_the_surroundings_in_a_long_formula() {
        let list = |middle: &str| format!("{}{middle}{}", "A | ".repeat(20), " | B".repeat(20));
        let expected = "… | A | A | A | [Y] | B | B | B | …, in place of X";
        assert_eq!(shown(&list("X"), &list("Y")), expected);
    }
}
