//! Writes values and whole entries as TOML, for saving, the journal and export.

use rust_decimal::Decimal;

use crate::formula::Scalar;
use crate::model::{EntryId, EntryKind, Key, Project, StatementText, Value};
use crate::project_file::encoding::TextEncoding;
use crate::project_file::read::layout::opening;

/// How one file writes text: which characters it can hold, and how its lines end.
#[derive(Clone, Copy)]
pub struct TomlStyle {
    pub encoding: TextEncoding,
    pub eol: &'static str,
}

impl TomlStyle {
    /// Returns the spelling of a file with this text, going by the end of its first line.
    pub fn of(text: &str, encoding: TextEncoding) -> Self {
        let has_crlf = text
            .split_once('\n')
            .is_some_and(|(first, _)| first.ends_with('\r'));
        Self {
            encoding,
            eol: if has_crlf { "\r\n" } else { "\n" },
        }
    }

    pub fn value(self, value: &Value) -> String {
        match value {
            Value::Text(text) => self.string(text),
            Value::List(items) => {
                let items: Vec<_> = items.iter().map(|item| self.string(item)).collect();
                format!("[{}]", items.join(", "))
            }
            Value::Flag(flag) => flag.to_string(),
            Value::Date(date) => date.to_string(),
            Value::Number(number) => number.to_string(),
            Value::Scalars(scalars) => {
                let items: Vec<_> = scalars.iter().map(|scalar| self.scalar(scalar)).collect();
                format!("[{}]", items.join(", "))
            }
            Value::Statements(statements) => {
                let items: Vec<_> = statements.iter().map(|text| self.statement(text)).collect();
                format!("[{}]", items.join(", "))
            }
            Value::Properties(properties) => {
                let items: Vec<_> = properties.iter().map(|pair| self.property(pair)).collect();
                format!("{{ {} }}", items.join(", "))
            }
        }
    }

    fn scalar(self, scalar: &Scalar) -> String {
        match scalar.number() {
            Some(number) => number.to_string(),
            None => self.string(&scalar.to_string()),
        }
    }

    fn statement(self, statement: &StatementText) -> String {
        match statement {
            StatementText::Formula(text) => self.string(text),
            StatementText::Include(id) => format!("{{ include = {} }}", self.string(id)),
        }
    }

    /// Writes `name = number`, with the name in quotes if TOML needs them.
    pub fn property(self, (name, number): &(String, Decimal)) -> String {
        let is_bare = !name.is_empty()
            && name
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-');
        if is_bare {
            format!("{name} = {number}")
        } else {
            format!("{} = {number}", self.string(name))
        }
    }

    /// Writes a string on one line. It gets single quotes if that saves escapes. Characters that
    /// the file's encoding cannot hold are escaped.
    pub fn string(self, text: &str) -> String {
        if text.contains(['"', '\\']) && self.fits("'", text) {
            return format!("'{text}'");
        }
        format!("\"{}\"", self.escaped(text))
    }

    /// Returns the text as it must stand between double quotes.
    fn escaped(self, text: &str) -> String {
        let mut out = String::new();
        for c in text.chars() {
            match c {
                '"' | '\\' => out.extend(['\\', c]),
                '\n' => out.push_str("\\n"),
                c if !c.is_control() && self.encoding.can_hold(c) => out.push(c),
                '\0'..='\u{ffff}' => out.push_str(&format!("\\u{:04X}", u32::from(c))),
                c => out.push_str(&format!("\\U{:08X}", u32::from(c))),
            }
        }
        out
    }

    /// Writes a string in the same sort of quotes as the TOML string `raw`, if it can stand in them
    /// without escapes.
    pub fn string_like(self, raw: &str, text: &str) -> String {
        let (quotes, line_break) = opening(raw);
        if self.fits(quotes, text) && !text.starts_with(['\r', '\n']) {
            format!("{quotes}{line_break}{text}{quotes}")
        } else {
            self.string(text)
        }
    }

    /// Whether the text needs no escape between these quotes.
    fn fits(self, quotes: &str, text: &str) -> bool {
        let multi_line = quotes.len() == 3;
        let needs_no_escape = |c: char| match c {
            '\n' => multi_line,
            '\\' => quotes.starts_with('\''),
            _ => !c.is_control() && !quotes.starts_with(c) && self.encoding.can_hold(c),
        };
        text.replace("\r\n", "\n").chars().all(needs_no_escape)
    }

    /// Writes an entry as a `[[header]]` and a line for each key. A node's materials are left out.
    pub fn block(self, project: &Project, id: EntryId) -> String {
        let lines = std::iter::once(id.kind().header()).chain(self.pairs(project, id));
        lines.map(|line| line + self.eol).collect()
    }

    /// Writes an entry as an inline table on one line. A node takes its materials along.
    pub fn inline(self, project: &Project, id: EntryId) -> String {
        let pairs: Vec<_> = self
            .pairs(project, id)
            .chain(self.inline_materials(project, id))
            .collect();
        format!("{{ {} }}", pairs.join(", "))
    }

    /// Writes `material = [...]` if the entry is a node that has materials.
    pub fn inline_materials(self, project: &Project, id: EntryId) -> Option<String> {
        let materials = project.structure().materials(id.try_into().ok()?);
        let materials: Vec<_> = materials
            .iter()
            .map(|&id| self.inline(project, id.into()))
            .collect();
        let key = EntryKind::Material.table();
        (!materials.is_empty()).then(|| format!("{key} = [{}]", materials.join(", ")))
    }

    /// Writes `key = value`.
    pub fn pair(self, key: Key, value: &Value) -> String {
        format!("{} = {}", key.name(), self.value_of(key, value))
    }

    /// Writes the value of a key. A variant table gets a line for each row.
    pub fn value_of(self, key: Key, value: &Value) -> String {
        let (Key::Allowed | Key::Forbidden, Value::Text(text)) = (key, value) else {
            return self.value(value);
        };
        let (quotes, text) = if text.contains(['"', '\\']) && self.fits("'''", text) {
            ("'''", text.replace('\n', self.eol))
        } else {
            let lines: Vec<_> = text.split('\n').map(|line| self.escaped(line)).collect();
            ("\"\"\"", lines.join(self.eol))
        };
        format!("{quotes}{}{text}{quotes}", self.eol)
    }

    /// Writes each key of the entry that is set and differs from its default.
    fn pairs(self, project: &Project, id: EntryId) -> impl Iterator<Item = String> {
        id.kind().keys().iter().filter_map(move |&key| {
            let value = value_in_file(project, id, key)?;
            (Some(&value) != id.kind().default_value(key).as_ref()).then(|| self.pair(key, &value))
        })
    }
}

/// Returns a key's value as a file must have it: a list that is required stands there even if it is
/// empty.
pub fn value_in_file(project: &Project, id: EntryId, key: Key) -> Option<Value<'_>> {
    let required = || id.kind().requires(key).then(|| Value::List(Vec::new()));
    project.record(id).get(key, project).or_else(required)
}
