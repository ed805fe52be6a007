//! Finds elements in the text of an XML part, and patches that text. Nothing is parsed and written
//! again, so all that is not patched stays byte for byte, whatever program wrote it.

use std::fmt::{Display, Write};
use std::ops::Range;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::model::Problem;

pub fn damaged(cause: impl Display) -> Problem {
    Problem::new(format!(
        "the cells of this workbook cannot be changed: {cause}"
    ))
    .help("open it in Excel, and save it again".to_owned())
}

/// An element, with its place in the text of its part.
#[derive(Clone)]
pub struct Element<'a> {
    part: &'a str,
    tag: BytesStart<'a>,
    /// The bytes from its start tag to its end tag.
    pub outer: Range<usize>,
    /// The bytes between the tags. An element such as `<c/>` has `None`.
    inner: Option<Range<usize>>,
}

impl<'a> Element<'a> {
    pub fn root(part: &'a str) -> Result<Self, Problem> {
        let start = part.len() - part.trim_start_matches('\u{feff}').len();
        let mut elements = elements_in(part, start..part.len())?.into_iter();
        elements.next().ok_or_else(|| damaged("a part is empty"))
    }

    pub fn children(&self) -> Result<Vec<Self>, Problem> {
        elements_in(self.part, self.inner.clone().unwrap_or_default())
    }

    /// Returns the children that have this name, whatever their prefix is.
    pub fn all(&self, name: &str) -> Result<Vec<Self>, Problem> {
        let mut children = self.children()?;
        children.retain(|child| child.name() == name);
        Ok(children)
    }

    pub fn child(&self, name: &str) -> Result<Self, Problem> {
        let mut found = self.all(name)?.into_iter();
        found
            .next()
            .ok_or_else(|| damaged(format!("`{}` has no `{name}`", self.name())))
    }

    /// Returns the name without its prefix.
    pub fn name(&self) -> &str {
        self.tag.local_name().into_inner()
    }

    /// Returns what stands before the name, such as `x:`. New elements beside it need the same.
    pub fn prefix(&self) -> &str {
        let full = self.tag.name().into_inner();
        full.strip_suffix(self.name()).unwrap_or_default()
    }

    pub fn contents(&self) -> &'a str {
        &self.part[self.inner.clone().unwrap_or_default()]
    }

    /// Returns the value of the attribute that has this name, whatever its prefix is.
    pub fn attribute(&self, name: &str) -> Option<String> {
        let mut attributes = self.tag.attributes().flatten();
        let found = attributes.find(|each| each.key.local_name().into_inner() == name)?;
        Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into())
    }

    pub fn number(&self, attribute: &str) -> Option<usize> {
        self.attribute(attribute)?.trim().parse().ok()
    }

    pub fn is_set(&self, attribute: &str) -> bool {
        matches!(self.attribute(attribute).as_deref(), Some("1" | "true"))
    }

    /// Returns the element with other contents and some attributes changed. An empty value removes
    /// the attribute. The values must need no escapes.
    pub fn rewritten(&self, changed: &[(&str, &str)], contents: &str) -> String {
        let name = self.tag.name().into_inner();
        let mut text = format!("<{name}");
        let mut to_add = changed.to_vec();
        for attribute in self.tag.attributes().flatten() {
            let key = attribute.key.into_inner();
            let local = attribute.key.local_name().into_inner();
            let is_changed = |&(name, _): &(&str, &str)| name == local && !key.starts_with("xmlns");
            match to_add
                .iter()
                .position(is_changed)
                .map(|index| to_add.remove(index))
            {
                Some((_, "")) => {}
                Some((_, value)) => push_attribute(&mut text, key, value),
                None => push_attribute(&mut text, key, &attribute.value.replace('"', "&quot;")),
            }
        }
        for (key, value) in to_add.into_iter().filter(|(_, value)| !value.is_empty()) {
            push_attribute(&mut text, key, value);
        }
        if contents.is_empty() {
            text + "/>"
        } else {
            format!("{text}>{contents}</{name}>")
        }
    }

    /// Returns the patch that adds children at the end, and changes attributes as
    /// [`Self::rewritten`] does.
    pub fn appending(&self, changed: &[(&str, &str)], children: &str) -> Patch {
        let contents = format!("{}{children}", self.contents());
        (self.outer.clone(), self.rewritten(changed, &contents))
    }
}

fn push_attribute(text: &mut String, key: &str, value: &str) {
    // Writing to a string cannot fail.
    let _ = write!(text, " {key}=\"{value}\"");
}

/// Returns the elements at the top level of these bytes of the part.
fn elements_in(part: &str, range: Range<usize>) -> Result<Vec<Element<'_>>, Problem> {
    // The reader would drop a byte order mark without counting it.
    let text = part[range.clone()].trim_start_matches('\u{feff}');
    let offset = range.end - text.len();
    let mut reader = Reader::from_str(text);
    let place = |position: u64| offset + position as usize;
    let mut elements = Vec::new();
    loop {
        let start = place(reader.buffer_position());
        let (tag, inner) = match reader.read_event().map_err(damaged)? {
            Event::Start(tag) => {
                let inner = reader.read_to_end(tag.name()).map_err(damaged)?;
                (tag, Some(place(inner.start)..place(inner.end)))
            }
            Event::Empty(tag) => (tag, None),
            Event::Eof => return Ok(elements),
            _ => continue,
        };
        elements.push(Element {
            part,
            tag,
            outer: start..place(reader.buffer_position()),
            inner,
        });
    }
}

/// The bytes of a part that are to go, and the text that takes their place.
pub type Patch = (Range<usize>, String);

/// Returns the part with the patches. Those that insert at the same place keep their order.
pub fn patched(part: &str, mut patches: Vec<Patch>) -> Result<String, Problem> {
    patches.sort_by_key(|(range, _)| (range.start, range.end));
    let mut text = String::with_capacity(part.len());
    let mut copied = 0;
    for (range, new) in patches {
        let kept = part.get(copied..range.start);
        text.push_str(kept.ok_or_else(|| damaged("a cell is listed twice"))?);
        text.push_str(&new);
        copied = range.end;
    }
    Ok(text + &part[copied..])
}

/// Escapes the text of a cell. A character that XML does not allow is written as `_x001B_`, and so
/// an underscore that looks like the start of that must be written in this way too.
pub fn escaped(text: &str) -> String {
    let looks_like_escape = |rest: &[u8]| match rest {
        [b'_', b'x', a, b, c, d, b'_', ..] => [a, b, c, d].iter().all(|c| c.is_ascii_hexdigit()),
        _ => false,
    };
    let mut out = String::new();
    for (index, c) in text.char_indices() {
        let is_forbidden = matches!(c, '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}');
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '\n' | '\t' => out.push(c),
            _ if is_forbidden || looks_like_escape(&text.as_bytes()[index..]) => {
                out.push_str(&format!("_x{:04X}_", u32::from(c)));
            }
            _ => out.push(c),
        }
    }
    out
}
