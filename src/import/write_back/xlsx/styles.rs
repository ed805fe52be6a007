//! Adds cell formats to the styles of a workbook. A cell names its format by an index, so new ones
//! go at the end, and no other cell changes its look.

use super::xml::{Element, Patch, damaged, patched};
use crate::model::Problem;

/// The light yellow that marks a changed cell, as alpha, red, green and blue.
const MARK_COLOUR: &str = "FFFFEB84";

/// The built-in number format that shows a date as the reader's system does.
pub const SHORT_DATE_FORMAT: usize = 14;

/// Excel takes the first two fills for "none" and "gray125", whatever the file says.
const RESERVED_FILLS: [&str; 2] = ["none", "gray125"];

/// What the styles of a workbook that has none begin with.
pub const PLAIN_STYLES: &str = "<fonts count=\"1\"><font><sz val=\"11\"/><name val=\"Calibri\"/></font></fonts>\
    <fills count=\"0\"/><borders count=\"1\"><border/></borders>\
    <cellStyleXfs count=\"1\"><xf numFmtId=\"0\" fontId=\"0\" fillId=\"0\" borderId=\"0\"/></cellStyleXfs>\
    <cellXfs count=\"1\"><xf numFmtId=\"0\" fontId=\"0\" fillId=\"0\" borderId=\"0\" xfId=\"0\"/></cellXfs>";

pub struct Styles<'a> {
    part: &'a str,
    fonts: Element<'a>,
    fills: Element<'a>,
    format_list: Element<'a>,
    formats: Vec<Element<'a>>,
    font_count: usize,
    fill_count: usize,
    /// The XML of each format that is to be added.
    added: Vec<String>,
}

impl<'a> Styles<'a> {
    pub fn read(part: &'a str) -> Result<Self, Problem> {
        let root = Element::root(part)?;
        let (fonts, fills) = (root.child("fonts")?, root.child("fills")?);
        let format_list = root.child("cellXfs")?;
        Ok(Self {
            part,
            font_count: fonts.children()?.len(),
            fill_count: fills.children()?.len(),
            formats: format_list.all("xf")?,
            fonts,
            fills,
            format_list,
            added: Vec::new(),
        })
    }

    /// Returns the id of the number format that this cell format has.
    pub fn number_format(&self, format: usize) -> Option<usize> {
        self.formats.get(format)?.number("numFmtId")
    }

    /// Returns a format that is like this one but for the mark, and perhaps its number format.
    pub fn marked(
        &mut self,
        format: usize,
        number_format: Option<usize>,
    ) -> Result<usize, Problem> {
        let original = self.formats.get(format).or(self.formats.first());
        let original = original.ok_or_else(|| damaged("it has no cell format"))?;
        let fill = self.mark_fill().to_string();
        let mut changed = vec![("fillId", fill.as_str()), ("applyFill", "1")];
        let number_format = number_format.map(|id| id.to_string());
        if let Some(id) = &number_format {
            changed.extend([("numFmtId", id.as_str()), ("applyNumberFormat", "1")]);
        }
        Ok(self.add(original.rewritten(&changed, original.contents())))
    }

    /// Returns a format for the list of changes, in which long texts wrap.
    pub fn wrapping(&mut self, is_bold: bool) -> usize {
        let p = self.format_list.prefix();
        let font = if is_bold { self.font_count } else { 0 };
        self.add(format!(
            "<{p}xf numFmtId=\"0\" fontId=\"{font}\" fillId=\"0\" borderId=\"0\" xfId=\"0\" applyFont=\"1\" \
             applyAlignment=\"1\"><{p}alignment vertical=\"top\" wrapText=\"1\"/></{p}xf>"
        ))
    }

    fn add(&mut self, format: String) -> usize {
        let known = self.added.iter().position(|other| *other == format);
        let index = known.unwrap_or(self.added.len());
        if known.is_none() {
            self.added.push(format);
        }
        self.formats.len() + index
    }

    fn mark_fill(&self) -> usize {
        self.fill_count.max(RESERVED_FILLS.len())
    }

    /// Returns the text of the part with all that was added.
    pub fn finish(self) -> Result<String, Problem> {
        let p = self.format_list.prefix();
        let mut fills = String::new();
        for pattern in RESERVED_FILLS.iter().skip(self.fill_count) {
            fills += &format!("<{p}fill><{p}patternFill patternType=\"{pattern}\"/></{p}fill>");
        }
        fills += &format!(
            "<{p}fill><{p}patternFill patternType=\"solid\"><{p}fgColor rgb=\"{MARK_COLOUR}\"/>\
             <{p}bgColor indexed=\"64\"/></{p}patternFill></{p}fill>"
        );
        let bold =
            format!("<{p}font><{p}b/><{p}sz val=\"11\"/><{p}name val=\"Calibri\"/></{p}font>");
        let extended = |list: &Element, count: usize, children: &str| -> Patch {
            list.appending(&[("count", &count.to_string())], children)
        };
        let format_count = self.formats.len() + self.added.len();
        let patches = vec![
            extended(&self.fonts, self.font_count + 1, &bold),
            extended(&self.fills, self.mark_fill() + 1, &fills),
            extended(&self.format_list, format_count, &self.added.concat()),
        ];
        patched(self.part, patches)
    }
}
