//! The arithmetic of moving a cursor through a list and of keeping it in sight.

/// The rows that stay visible above and below the cursor, if the area is high enough.
const SCROLL_MARGIN: usize = 2;

/// Returns `index + by`, limited to the indices of a list of this length.
pub fn clamped_index(index: usize, by: isize, length: usize) -> usize {
    index
        .saturating_add_signed(by)
        .min(length.saturating_sub(1))
}

/// Returns the first row to show, of `total` rows in an area of this height. It is as close to the
/// present `top` as it can be with the cursor in sight.
pub fn top_to_show(top: usize, cursor: usize, height: usize, total: usize) -> usize {
    let margin = (height.saturating_sub(1) / 2).min(SCROLL_MARGIN);
    let top = top
        .min(cursor.saturating_sub(margin))
        .max((cursor + margin + 1).saturating_sub(height));
    top.min(total.saturating_sub(height))
}
