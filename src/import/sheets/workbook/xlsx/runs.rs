//! Scans the strings of an xlsx file for runs of text, which calamine joins without their fonts.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::import::sheets::workbook::grid::CellBudget;
use crate::import::sheets::workbook::looks::TextRun;
use crate::import::sheets::workbook::xml::{self, Attributes, XmlEvent};
use crate::model::Problem;

/// The runs of each shared string that has fonts of its own, by its index.
pub type SharedRuns = FxHashMap<usize, Rc<[TextRun]>>;

pub fn scan_shared_strings(xml: &str) -> Result<SharedRuns, Problem> {
    let mut shared_runs = FxHashMap::default();
    let mut scan = RunScan::default();
    let mut budget = CellBudget::default();
    let mut index = 0;
    xml::walk(xml, |event| {
        if let XmlEvent::Close("si") = event {
            shared_runs.extend(scan.take().map(|runs| (index, runs)));
            index += 1;
        }
        scan.visit(&event, &mut budget)
    })?;
    Ok(shared_runs)
}

/// A property of a font is on unless its element says otherwise.
pub fn is_on(attributes: Attributes) -> bool {
    attributes.flag("val").unwrap_or(true)
}

/// Collects the runs of one string.
#[derive(Default)]
pub struct RunScan {
    runs: Vec<TextRun>,
    is_in_run: bool,
    is_in_text: bool,
    /// Japanese text may be followed by its pronunciation, which the cell does not show.
    is_phonetic: bool,
}

impl RunScan {
    pub fn visit(&mut self, event: &XmlEvent, budget: &mut CellBudget) -> Result<(), Problem> {
        match (event, self.runs.last_mut()) {
            (XmlEvent::Open("r", _), _) => {
                budget.spend(0)?;
                self.is_in_run = true;
                self.runs.push(TextRun::default());
            }
            (XmlEvent::Close("r"), _) => self.is_in_run = false,
            (XmlEvent::Open("rPh", _), _) => self.is_phonetic = true,
            (XmlEvent::Close("rPh"), _) => self.is_phonetic = false,
            (XmlEvent::Open("t", _), _) if !self.is_phonetic => {
                self.is_in_text = true;
                if !self.is_in_run {
                    budget.spend(0)?;
                    self.runs.push(TextRun::default());
                }
            }
            (XmlEvent::Close("t"), _) => self.is_in_text = false,
            // The font of a run replaces that of the cell as a whole.
            (XmlEvent::Open("rPr", _), Some(run)) => run.is_struck = Some(false),
            (XmlEvent::Open("strike", attributes), Some(run)) => {
                run.is_struck = Some(is_on(*attributes));
            }
            (XmlEvent::Text(text), Some(run)) if self.is_in_text => {
                run.text
                    .push_str(&text.replace("_x000D_", "\r").replace("_x000A_", "\n"));
            }
            _ => {}
        }
        Ok(())
    }

    /// Ends the string, and returns its runs if any of them has a font.
    pub fn take(&mut self) -> Option<Rc<[TextRun]>> {
        let runs = std::mem::take(&mut self.runs);
        let has_fonts = runs.iter().any(|run| run.is_struck.is_some());
        has_fonts.then(|| runs.into())
    }
}
