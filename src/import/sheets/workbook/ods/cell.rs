//! Reads one cell of an ods file: its value, and the text that shows it.

use calamine::{CellErrorType, DataRef};

use super::styles::Styles;
use crate::import::sheets::workbook::damaged;
use crate::import::sheets::workbook::grid::CellBudget;
use crate::import::sheets::workbook::looks::{CellLook, CellStyle, StoredResult, TextRun};
use crate::import::sheets::workbook::number_format::NumberFormat;
use crate::import::sheets::workbook::xml::{Attributes, XmlEvent};
use crate::model::Problem;

/// A cell whose element is open.
pub struct CellScan {
    /// This is `None` where the text is the value.
    value: Option<DataRef<'static>>,
    style: CellStyle,
    is_error: bool,
    has_formula: bool,
    has_paragraph: bool,
    runs: Vec<TextRun>,
    /// For each open paragraph or span, whether it strikes text through.
    open_spans: Vec<Option<bool>>,
}

/// A cell as the grid takes it.
pub struct OdsCell {
    pub value: DataRef<'static>,
    pub style: CellStyle,
    pub look: CellLook,
}

impl CellScan {
    pub fn new(attributes: Attributes, style: CellStyle) -> Result<Self, Problem> {
        let text = |name| attributes.text(name).map(String::from);
        let value = match attributes.text("value-type").as_deref() {
            Some("float" | "percentage" | "currency") => match text("value") {
                Some(number) => Some(DataRef::Float(number.trim().parse().map_err(damaged)?)),
                None => None,
            },
            Some("date") => text("date-value").map(DataRef::DateTimeIso),
            Some("boolean") => attributes.flag("boolean-value").map(DataRef::Bool),
            _ => text("string-value").map(DataRef::String),
        };
        Ok(Self {
            value,
            style,
            is_error: attributes.all("value-type").any(|kind| kind == "error"),
            has_formula: attributes.text("formula").is_some(),
            has_paragraph: false,
            runs: Vec::new(),
            open_spans: Vec::new(),
        })
    }

    /// Takes an event from within the cell's element.
    pub fn visit(
        &mut self,
        event: &XmlEvent,
        styles: &Styles,
        budget: &mut CellBudget,
    ) -> Result<(), Problem> {
        let inherited = self.open_spans.last().copied().flatten();
        let text = match event {
            XmlEvent::Open(name @ ("p" | "h" | "span"), attributes) => {
                let own = attributes
                    .text("style-name")
                    .and_then(|name| styles.is_struck(&name));
                self.open_spans.push(own.or(inherited));
                let is_new_line =
                    *name != "span" && std::mem::replace(&mut self.has_paragraph, true);
                if is_new_line { "\n" } else { "" }.to_owned()
            }
            XmlEvent::Close("p" | "h" | "span") => {
                self.open_spans.pop();
                return Ok(());
            }
            XmlEvent::Open("s", attributes) => {
                " ".repeat(attributes.number::<u16>("c").unwrap_or(1).into())
            }
            XmlEvent::Open("tab", _) => "\t".to_owned(),
            XmlEvent::Open("line-break", _) => "\n".to_owned(),
            XmlEvent::Text(text) if !self.open_spans.is_empty() => (*text).to_owned(),
            _ => return Ok(()),
        };
        if text.is_empty() {
            return Ok(());
        }
        match self.runs.last_mut() {
            Some(last) if last.is_struck == inherited => last.text.push_str(&text),
            _ => self.runs.push(TextRun {
                text: text.clone(),
                is_struck: inherited,
            }),
        }
        // Only a run of blanks can be much longer than its XML.
        match event {
            XmlEvent::Open(..) => budget.spend(text.len()),
            _ => Ok(()),
        }
    }

    /// Returns `None` for a cell with nothing in it.
    pub fn finish(mut self) -> Option<OdsCell> {
        let shown: String = self.runs.iter().map(|run| run.text.as_str()).collect();
        let result = if self.value.is_some() || self.has_paragraph {
            StoredResult::Present
        } else {
            StoredResult::Missing
        };
        let mut look = CellLook {
            formula: self.has_formula.then_some(result),
            ..CellLook::default()
        };
        let value = match self.value {
            _ if self.is_error => DataRef::Error(CellErrorType::Other(shown)),
            Some(DataRef::Float(number)) => {
                self.style.format = NumberFormat::of_shown(&shown, number);
                DataRef::Float(number)
            }
            Some(value) => value,
            None if shown.trim().is_empty() && !self.has_formula => return None,
            None => {
                look.runs = Some(self.runs.into());
                DataRef::Empty
            }
        };
        Some(OdsCell {
            value,
            style: self.style,
            look,
        })
    }
}
