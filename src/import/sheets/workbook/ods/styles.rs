//! The styles of an ods file, as far as they change what a cell or sheet means.

use rustc_hash::FxHashMap;

use crate::import::sheets::workbook::looks::BLANKS_PER_INDENT;
use crate::import::sheets::workbook::xml::XmlEvent;

/// LibreOffice sets text in by this many points for each step.
const POINTS_PER_INDENT: f64 = 10.0;

/// A longer chain of parents is taken for a cycle.
const MAX_ANCESTORS: usize = 20;

/// What a style leaves open is as in its parent.
#[derive(Default)]
struct Style {
    parent: Option<String>,
    is_struck: Option<bool>,
    indent: Option<usize>,
    is_hidden: Option<bool>,
}

#[derive(Default)]
pub struct Styles {
    by_name: FxHashMap<String, Style>,
    /// The style whose element is open, with its name.
    open: Option<(String, Style)>,
}

impl Styles {
    pub fn visit(&mut self, event: &XmlEvent) {
        match (event, &mut self.open) {
            (XmlEvent::Open("style", attributes), _) => {
                let style = Style {
                    parent: attributes.text("parent-style-name").map(String::from),
                    ..Style::default()
                };
                self.open = attributes.text("name").map(|name| (name.into(), style));
            }
            (XmlEvent::Close("style"), _) => self.by_name.extend(self.open.take()),
            (XmlEvent::Open("text-properties", attributes), Some((_, style))) => {
                let line = attributes.text("text-line-through-style");
                let line = line.or_else(|| attributes.text("text-line-through-type"));
                style.is_struck = line.map(|line| line != "none");
            }
            (XmlEvent::Open("paragraph-properties", attributes), Some((_, style))) => {
                style.indent = attributes
                    .text("margin-left")
                    .and_then(|length| blanks_in(&length));
            }
            (XmlEvent::Open("table-properties", attributes), Some((_, style))) => {
                style.is_hidden = attributes.flag("display").map(|is_shown| !is_shown);
            }
            _ => {}
        }
    }

    /// Returns `None` if neither the style nor its parents say so.
    pub fn is_struck(&self, name: &str) -> Option<bool> {
        self.lineage(name).find_map(|style| style.is_struck)
    }

    /// Returns how far the style sets text in, in blanks.
    pub fn indent(&self, name: &str) -> usize {
        self.lineage(name)
            .find_map(|style| style.indent)
            .unwrap_or(0)
    }

    pub fn is_hidden(&self, name: &str) -> bool {
        self.lineage(name).find_map(|style| style.is_hidden) == Some(true)
    }

    fn lineage(&self, name: &str) -> impl Iterator<Item = &Style> {
        let parent = |style: &&Style| self.by_name.get(style.parent.as_ref()?);
        std::iter::successors(self.by_name.get(name), parent).take(MAX_ANCESTORS)
    }
}

/// Converts a length such as `0.353cm`.
fn blanks_in(length: &str) -> Option<usize> {
    let (number, unit) = length.split_at(length.find(char::is_alphabetic)?);
    let points_per_unit = match unit {
        "pt" => 1.0,
        "mm" => 72.0 / 25.4,
        "cm" => 72.0 / 2.54,
        "in" => 72.0,
        _ => return None,
    };
    let steps = number.parse::<f64>().ok()? * points_per_unit / POINTS_PER_INDENT;
    Some(usize::from(
        (steps * BLANKS_PER_INDENT as f64).round() as u16
    ))
}
