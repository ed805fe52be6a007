//! Reads Excel's binary formats: xls, as [MS-XLS] describes it, and xlsb, as in [MS-XLSB]. Both are
//! sequences of records with little-endian numbers, and store their styles alike. This file has
//! what they share.

pub mod xls;
mod xls_strings;
pub mod xlsb;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::damaged;
use super::looks::{BLANKS_PER_INDENT, CellLook, CellStyle, Position, SheetLooks, TextRun};
use super::number_format::NumberFormat;
use crate::model::Problem;

/// The bit of a font's flags that strikes text through.
const FONT_IS_STRUCK: u16 = 0x08;

/// The bit of a sheet's flags that puts the row which sums up a group below it.
const GROUP_HEADS_BELOW: u8 = 0x40;

/// The bits of a row's flags that count the groups it is in.
const ROW_GROUP_DEPTH: u8 = 0x07;

/// The lowest three bits of a style's alignment have this value if text stands at the right.
const ALIGNED_RIGHT: u8 = 3;

/// A record, from which numbers are read by their offsets. One that is too short is an error.
#[derive(Clone, Copy)]
struct Record<'a> {
    kind: u16,
    data: &'a [u8],
}

impl<'a> Record<'a> {
    fn slice(self, offset: usize, length: usize) -> Result<&'a [u8], Problem> {
        let rest = self.data.get(offset..).unwrap_or_default();
        rest.get(..length).ok_or_else(cut_off)
    }

    fn array<const N: usize>(self, offset: usize) -> Result<[u8; N], Problem> {
        self.slice(offset, N)?.try_into().map_err(|_| cut_off())
    }

    fn u8(self, offset: usize) -> Result<u8, Problem> {
        self.array(offset).map(u8::from_le_bytes)
    }

    fn u16(self, offset: usize) -> Result<u16, Problem> {
        self.array(offset).map(u16::from_le_bytes)
    }

    fn u32(self, offset: usize) -> Result<u32, Problem> {
        self.array(offset).map(u32::from_le_bytes)
    }
}

fn cut_off() -> Problem {
    damaged("a record is cut off")
}

/// What a scan of one sheet finds.
#[derive(Default)]
struct SheetScan {
    looks: SheetLooks,
    cells: FxHashMap<Position, CellLook>,
}

/// The fonts, number formats and styles of a workbook. A style comes after those that it names.
#[derive(Default)]
struct StyleTable {
    /// Whether each font strikes text through.
    struck_fonts: Vec<bool>,
    formats: FxHashMap<u16, NumberFormat>,
    styles: Vec<CellStyle>,
    plain: CellStyle,
}

impl StyleTable {
    fn add_font(&mut self, record: Record) -> Result<(), Problem> {
        self.struck_fonts.push(record.u16(2)? & FONT_IS_STRUCK != 0);
        Ok(())
    }

    fn add_style(&mut self, font: u16, format: u16, alignment: u8, indent: u8) {
        let is_right = alignment & 0x07 == ALIGNED_RIGHT;
        let custom = self.formats.get(&format).cloned();
        self.styles.push(CellStyle {
            format: custom.unwrap_or_else(|| NumberFormat::built_in(format)),
            is_struck: self.is_struck(font),
            indent: if is_right {
                0
            } else {
                BLANKS_PER_INDENT * usize::from(indent)
            },
        });
    }

    fn is_struck(&self, font: u16) -> bool {
        self.struck_fonts.get(usize::from(font)) == Some(&true)
    }

    fn style(&self, look: &CellLook) -> &CellStyle {
        self.styles.get(look.style).unwrap_or(&self.plain)
    }

    /// Cuts a text in UTF-16 into runs. `changes` has four bytes for each change of font: the index
    /// of the first character, and that of the font.
    fn runs(&self, text: &[u16], changes: &[u8]) -> Rc<[TextRun]> {
        let mut runs = Vec::new();
        let (mut start, mut is_struck) = (0, None);
        let mut end_run = |end: usize, next_is_struck| {
            let end = end.clamp(start, text.len());
            let text = String::from_utf16_lossy(&text[start..end]);
            runs.push(TextRun { text, is_struck });
            (start, is_struck) = (end, next_is_struck);
        };
        for change in utf16_units(changes).as_chunks::<2>().0 {
            end_run(change[0].into(), Some(self.is_struck(change[1])));
        }
        end_run(text.len(), None);
        runs.into()
    }
}

fn utf16_units(bytes: &[u8]) -> Vec<u16> {
    let pairs = bytes.as_chunks().0.iter();
    pairs.map(|&pair| u16::from_le_bytes(pair)).collect()
}
