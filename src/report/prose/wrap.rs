//! Fits paragraphs to a width, for the commands' output and for the terminal UI.
//!
//! Widths are in terminal cells, of which a character such as 前 takes two. Text is only ever broken
//! between graphemes, so that an accent stays with its letter.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::para::{Para, Role};

/// What a reader sees as one character, with the role of the piece that it is from.
#[derive(Clone, Copy)]
struct Grapheme<'a> {
    text: &'a str,
    role: Role,
}

impl Grapheme<'_> {
    fn is_blank(&self) -> bool {
        self.text == " "
    }
}

/// Breaks the paragraph into lines, at blanks where it can. There is always at least one line.
pub fn wrap(para: &Para, width: usize) -> Vec<Para> {
    if para.width() <= width || para.is_rigid {
        return vec![cut(para.clone(), width)];
    }
    let hang = para.hang.min(width / 2);
    let graphemes: Vec<_> = graphemes(para).collect();
    let mut lines = Vec::new();
    let mut rest = graphemes.as_slice();
    while !rest.is_empty() {
        let indent = if lines.is_empty() { 0 } else { hang };
        let (on_this_line, after) = rest.split_at(line_length(rest, width - indent));
        let mut line = Para::new().padded(indent);
        line.link = para.link;
        for grapheme in on_this_line {
            line = line.push(grapheme.role, grapheme.text);
        }
        lines.push(line);
        let blanks = after.iter().take_while(|next| next.is_blank()).count();
        rest = &after[blanks..];
    }
    lines
}

/// Returns how many of the graphemes go on the next line. That is at least one, and ends with a
/// word unless even the first word is too long.
fn line_length(graphemes: &[Grapheme], width: usize) -> usize {
    let most = count_fitting(graphemes.iter().copied(), width).max(1);
    let first_word = graphemes.iter().position(|grapheme| !grapheme.is_blank());
    // A break within the indentation would give an empty line.
    let least = first_word.unwrap_or(0) + 1;
    (least..=most)
        .rev()
        .find(|&length| graphemes.get(length).is_none_or(Grapheme::is_blank))
        .unwrap_or(most)
}

/// Returns the paragraph as one line, which ends in `…` if it had to be shortened.
pub fn cut(para: Para, width: usize) -> Para {
    if para.width() <= width {
        return para;
    }
    let kept = count_fitting(graphemes(&para), width.saturating_sub(1));
    let mut line = Para::new();
    line.link = para.link;
    for grapheme in graphemes(&para).take(kept) {
        line = line.push(grapheme.role, grapheme.text);
    }
    line.dim(if width > 0 { "…" } else { "" })
}

/// Returns the paragraphs as text without colours. Without a width, each paragraph is one line,
/// which suits `grep`.
pub fn plain_text(paras: &[Para], width: Option<usize>) -> String {
    paras
        .iter()
        .flat_map(|para| wrap(para, width.unwrap_or(usize::MAX)))
        .map(|line| format!("{}\n", line.text().trim_end()))
        .collect()
}

fn graphemes(para: &Para) -> impl Iterator<Item = Grapheme<'_>> {
    para.pieces.iter().flat_map(|piece| {
        let role = piece.role;
        piece
            .text
            .graphemes(true)
            .map(move |text| Grapheme { text, role })
    })
}

/// Returns how many of the first graphemes fit into the width.
fn count_fitting<'a>(graphemes: impl Iterator<Item = Grapheme<'a>>, width: usize) -> usize {
    let mut used = 0;
    graphemes
        .take_while(|grapheme| {
            used += grapheme.text.width();
            used <= width
        })
        .count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wraps_at_blanks_and_hangs() {
        let para = Para::new()
            .plain("when ")
            .hanging()
            .formula_text("SEAT & MEM & HEAT", Default::default());
        assert_eq!(
            plain_text(&[para], Some(15)),
            "when SEAT & MEM\n     & HEAT\n"
        );
    }

    #[test]
    fn counts_cells_not_characters() {
        let wide = Para::of(Role::Plain, "前門前門前");
        assert_eq!(
            plain_text(std::slice::from_ref(&wide), Some(5)),
            "前門\n前門\n前\n"
        );
        assert_eq!(cut(wide, 6).text(), "前門…");
    }
}
