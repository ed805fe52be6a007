//! Fits paragraphs to a width, measured in terminal cells.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::para::{Para, Role};

/// The paragraph as lines, broken at blanks where it can be; always at least one.
pub fn wrap(para: &Para, width: usize) -> Vec<Para> {
    if para.width() <= width || para.is_rigid {
        return vec![cut(para.clone(), width)];
    }
    let hang = para.hang.min(width / 2);
    let cells: Vec<_> = cells(para).collect();
    let mut lines = Vec::new();
    let mut rest = cells.as_slice();
    while !rest.is_empty() {
        let indent = if lines.is_empty() { 0 } else { hang };
        let fit = fitting(rest.iter().copied(), width - indent).max(1);
        let first_word = rest.iter().position(|&(cell, _)| cell != " ").unwrap_or(0);
        let blank = (first_word + 1..=fit)
            .rev()
            .find(|&at| rest.get(at).is_none_or(|cell| cell.0 == " "));
        let (line, next) = rest.split_at(blank.unwrap_or(fit));
        let start = Para {
            link: para.link,
            ..Para::new().padded(indent)
        };
        lines.push(
            line.iter()
                .fold(start, |line, &(cell, role)| line.push(role, cell)),
        );
        rest = &next[next.iter().take_while(|&&(cell, _)| cell == " ").count()..];
    }
    lines
}

/// The paragraph on one line, ending in `…` if it is too long.
pub fn cut(para: Para, width: usize) -> Para {
    if para.width() <= width {
        return para;
    }
    let kept = cells(&para).take(fitting(cells(&para), width.saturating_sub(1)));
    let start = Para {
        link: para.link,
        ..Para::new()
    };
    kept.fold(start, |line, (cell, role)| line.push(role, cell))
        .dim(if width > 0 { "…" } else { "" })
}

/// Without a width, each paragraph is one line, which suits `grep`.
pub fn plain_text(paras: &[Para], width: Option<usize>) -> String {
    let lines = paras
        .iter()
        .flat_map(|para| wrap(para, width.unwrap_or(usize::MAX)));
    lines
        .map(|line| format!("{}\n", line.text().trim_end()))
        .collect()
}

fn cells(para: &Para) -> impl Iterator<Item = (&str, Role)> {
    para.pieces
        .iter()
        .flat_map(|piece| piece.text.graphemes(true).map(|cell| (cell, piece.role)))
}

fn fitting<'a>(cells: impl Iterator<Item = (&'a str, Role)>, width: usize) -> usize {
    let mut used = 0;
    cells
        .take_while(|(cell, _)| {
            used += cell.width();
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
