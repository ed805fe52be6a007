//! The looks of cells and rows that change what they mean, in terms that fit every format.

use std::ops::RangeInclusive;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::number_format::NumberFormat;

/// One step of Excel's indent is about as wide as this many blanks.
pub const BLANKS_PER_INDENT: usize = 3;

/// The row and the column of a cell, both counted from 0.
pub type Position = (u32, u32);

#[derive(Clone, Default)]
pub struct CellStyle {
    pub format: NumberFormat,
    pub is_struck: bool,
    /// How far the text is set in from the left, in blanks.
    pub indent: usize,
}

/// A stretch of a cell's text that is in one font.
#[derive(Clone, Default)]
pub struct TextRun {
    pub text: String,
    /// This is `None` if the run has the font of its cell.
    pub is_struck: Option<bool>,
}

#[derive(Clone, Default)]
pub struct CellLook {
    /// The index among the styles of the workbook.
    pub style: usize,
    /// The whole text of the cell, if it has fonts of its own. Many cells may share it.
    pub runs: Option<Rc<[TextRun]>>,
    pub formula: Option<StoredResult>,
}

/// Whether the file has a result for a formula.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StoredResult {
    Present,
    Missing,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct RowLook {
    pub group_depth: usize,
    pub is_hidden: bool,
}

/// A rectangle of cells that are merged into one.
pub struct MergedArea {
    pub rows: RangeInclusive<u32>,
    pub columns: RangeInclusive<u32>,
}

/// All that a scan of one sheet has found, apart from the looks of single cells.
pub struct SheetLooks {
    pub rows: FxHashMap<u32, RowLook>,
    pub merged: Vec<MergedArea>,
    pub has_group_heads_below: bool,
    pub is_hidden: bool,
    pub blind_spot: Option<&'static str>,
}

impl Default for SheetLooks {
    fn default() -> Self {
        Self {
            rows: FxHashMap::default(),
            merged: Vec::new(),
            has_group_heads_below: true,
            is_hidden: false,
            blind_spot: None,
        }
    }
}

impl SheetLooks {
    pub fn set_row(&mut self, row: u32, look: RowLook) {
        if look != RowLook::default() {
            self.rows.insert(row, look);
        }
    }
}
