//! Walks through the XML of a workbook. Names are compared without their prefixes, which each
//! program chooses freely.

use std::borrow::Cow;
use std::str::FromStr;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion, escape};

use super::damaged;
use crate::model::Problem;

pub enum XmlEvent<'a> {
    /// An element with this name begins. An empty element begins and ends like any other.
    Open(&'a str, Attributes<'a>),
    Close(&'a str),
    /// A piece of text. One text may come in several pieces.
    Text(&'a str),
}

#[derive(Clone, Copy)]
pub struct Attributes<'a>(&'a BytesStart<'a>);

impl<'a> Attributes<'a> {
    /// Returns the values of the attributes with this name, which differ in their prefixes.
    pub fn all(self, name: &str) -> impl Iterator<Item = Cow<'a, str>> {
        let mut attributes = self.0.attributes();
        attributes.with_checks(false);
        attributes
            .map_while(Result::ok)
            .filter(move |attribute| attribute.key.local_name().as_ref() == name)
            .filter_map(|attribute| attribute.normalized_value(XmlVersion::Implicit1_0).ok())
    }

    pub fn text(self, name: &str) -> Option<Cow<'a, str>> {
        self.all(name).next()
    }

    pub fn number<T: FromStr>(self, name: &str) -> Option<T> {
        self.text(name)?.trim().parse().ok()
    }

    pub fn flag(self, name: &str) -> Option<bool> {
        Some(matches!(self.text(name)?.trim(), "1" | "true"))
    }
}

/// Calls `visit` for each event of the document, and stops at the first error.
pub fn walk(
    xml: &str,
    mut visit: impl FnMut(XmlEvent) -> Result<(), Problem>,
) -> Result<(), Problem> {
    let mut reader = Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    let mut depth = 0_usize;
    loop {
        match reader.read_event().map_err(damaged)? {
            Event::Start(start) => {
                depth += 1;
                visit(XmlEvent::Open(
                    start.local_name().as_ref(),
                    Attributes(&start),
                ))?;
            }
            Event::End(end) => {
                depth = depth.saturating_sub(1);
                visit(XmlEvent::Close(end.local_name().as_ref()))?;
            }
            Event::Text(text) => visit(XmlEvent::Text(&text.xml10_content()))?,
            Event::CData(text) => visit(XmlEvent::Text(&text.xml10_content()))?,
            Event::GeneralRef(name) => {
                let reference = format!("&{};", &*name);
                visit(XmlEvent::Text(
                    &escape::unescape(&reference).map_err(damaged)?,
                ))?;
            }
            Event::Eof if depth > 0 => return Err(damaged("a part of it is cut off")),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}
