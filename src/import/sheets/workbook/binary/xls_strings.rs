//! Reads the strings of an xls file, for the sake of their runs and lengths.
//!
//! A record holds about 8 KB, and goes on in `Continue` records. Where that cuts a string's
//! characters, the next record says anew whether each takes one byte or two.

use std::rc::Rc;

use super::{Record, StyleTable, cut_off, utf16_units};
use crate::import::sheets::workbook::looks::TextRun;
use crate::model::Problem;

const HAS_WIDE_CHARACTERS: u8 = 0x01;
const HAS_PHONETICS: u8 = 0x04;
const HAS_RUNS: u8 = 0x08;

pub struct SharedString {
    pub length: usize,
    pub runs: Option<Rc<[TextRun]>>,
}

/// Reads on from one record into the next.
struct Pieces<'a> {
    current: &'a [u8],
    later: &'a [Record<'a>],
}

/// Returns the string at this offset of a record that is not continued.
pub fn string_at(record: Record, offset: usize) -> Result<String, Problem> {
    let (length, flags) = (record.u16(offset)?, record.u8(offset + 2)?);
    let mut pieces = Pieces {
        current: record.data.get(offset + 3..).unwrap_or_default(),
        later: &[],
    };
    Ok(String::from_utf16_lossy(
        &pieces.characters(length.into(), flags)?,
    ))
}

/// Reads the table of shared strings from its record and those that continue it.
pub fn shared_strings(
    records: &[Record],
    styles: &StyleTable,
) -> Result<Vec<SharedString>, Problem> {
    let mut pieces = Pieces {
        current: &[],
        later: records,
    };
    // Some programs get the two counts at the start wrong, so the strings are counted instead.
    pieces.bytes(8)?;
    let mut strings = Vec::new();
    while !pieces.current.is_empty() || !pieces.later.is_empty() {
        let length = pieces.number(2)?;
        let flags = pieces.number(1)? as u8;
        let run_count = pieces.number(if flags & HAS_RUNS == 0 { 0 } else { 2 })?;
        let phonetic_bytes = pieces.number(if flags & HAS_PHONETICS == 0 { 0 } else { 4 })?;
        let text = pieces.characters(length, flags)?;
        let changes = pieces.bytes(4 * run_count)?;
        pieces.bytes(phonetic_bytes)?;
        let runs = (run_count > 0).then(|| styles.runs(&text, &changes));
        strings.push(SharedString { length, runs });
    }
    Ok(strings)
}

impl Pieces<'_> {
    fn next_record(&mut self) -> Result<(), Problem> {
        self.current = self.later.split_off_first().ok_or_else(cut_off)?.data;
        Ok(())
    }

    fn bytes(&mut self, count: usize) -> Result<Vec<u8>, Problem> {
        let mut bytes = Vec::new();
        while bytes.len() < count {
            if self.current.is_empty() {
                self.next_record()?;
            }
            let (taken, rest) = self
                .current
                .split_at(self.current.len().min(count - bytes.len()));
            bytes.extend(taken);
            self.current = rest;
        }
        Ok(bytes)
    }

    /// Reads a number of so many bytes. One of no bytes is 0.
    fn number(&mut self, size: usize) -> Result<usize, Problem> {
        let bytes = self.bytes(size)?.into_iter().rev();
        Ok(bytes.fold(0, |number, byte| number << 8 | usize::from(byte)))
    }

    fn characters(&mut self, count: usize, mut flags: u8) -> Result<Vec<u16>, Problem> {
        let mut text = Vec::new();
        loop {
            let missing = count - text.len();
            if flags & HAS_WIDE_CHARACTERS == 0 {
                let bytes = self.bytes(missing.min(self.current.len()))?;
                text.extend(bytes.into_iter().map(u16::from));
            } else {
                text.extend(utf16_units(
                    &self.bytes(2 * missing.min(self.current.len() / 2))?,
                ));
            }
            if text.len() == count {
                return Ok(text);
            }
            self.next_record()?;
            flags = self.number(1)? as u8;
        }
    }
}
