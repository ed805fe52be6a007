//! Writes values and whole entries as TOML.

use rust_decimal::Decimal;

use crate::formula::Scalar;
use crate::model::{EntryId, EntryKind, Key, Project, StatementText, Value};
use crate::project_file::encoding::TextEncoding;
use crate::project_file::read::layout::opening;

/// How one file spells things.
#[derive(Clone, Copy)]
pub struct Spelling {
    pub encoding: TextEncoding,
    pub eol: &'static str,
}

impl Spelling {
    pub fn of(text: &str, encoding: TextEncoding) -> Self {
        let windows = text
            .split_once('\n')
            .is_some_and(|(first, _)| first.ends_with('\r'));
        Self {
            encoding,
            eol: if windows { "\r\n" } else { "\n" },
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
            Value::Scalars(all) => {
                let item = |value: &Scalar| {
                    value.number().map_or_else(
                        || self.string(&value.to_string()),
                        |number| number.to_string(),
                    )
                };
                format!("[{}]", all.iter().map(item).collect::<Vec<_>>().join(", "))
            }
            Value::Statements(all) => {
                let item = |clause: &StatementText| match clause {
                    StatementText::Formula(text) => self.string(text),
                    StatementText::Include(id) => format!("{{ include = {} }}", self.string(id)),
                };
                format!("[{}]", all.iter().map(item).collect::<Vec<_>>().join(", "))
            }
            Value::Properties(all) => format!(
                "{{ {} }}",
                all.iter()
                    .map(|own| self.property(own))
                    .collect::<Vec<_>>()
                    .join(", ")
            ),
        }
    }

    pub fn property(self, (name, number): &(String, Decimal)) -> String {
        let is_bare = !name.is_empty()
            && name
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-');
        format!(
            "{} = {number}",
            if is_bare {
                name.clone()
            } else {
                self.string(name)
            }
        )
    }

    pub fn string(self, text: &str) -> String {
        if text.contains(['"', '\\']) && self.fits("'", text) {
            return format!("'{text}'");
        }
        let mut out = String::from('"');
        for c in text.chars() {
            match c {
                '"' | '\\' => out.extend(['\\', c]),
                '\n' => out.push_str("\\n"),
                c if !c.is_control() && self.encoding.can_hold(c) => out.push(c),
                '\0'..='\u{ffff}' => out.push_str(&format!("\\u{:04X}", u32::from(c))),
                c => out.push_str(&format!("\\U{:08X}", u32::from(c))),
            }
        }
        out + "\""
    }

    /// The text in the same sort of quotes as `raw`, where it can stand in them.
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
        let plain = |c: char| match c {
            '\n' => multi_line,
            '\\' => quotes.starts_with('\''),
            _ => !c.is_control() && !quotes.starts_with(c) && self.encoding.can_hold(c),
        };
        text.replace("\r\n", "\n").chars().all(plain)
    }

    pub fn block(self, project: &Project, id: EntryId) -> String {
        let lines = std::iter::once(id.kind().header()).chain(self.pairs(project, id));
        lines.map(|line| line + self.eol).collect()
    }

    /// On one line; a node takes its materials along.
    pub fn inline(self, project: &Project, id: EntryId) -> String {
        let pairs: Vec<_> = self
            .pairs(project, id)
            .chain(self.inline_materials(project, id))
            .collect();
        format!("{{ {} }}", pairs.join(", "))
    }

    pub fn inline_materials(self, project: &Project, id: EntryId) -> Option<String> {
        let materials = project.structure().materials(id.try_into().ok()?);
        let materials: Vec<_> = materials
            .iter()
            .map(|&id| self.inline(project, id.into()))
            .collect();
        let key = EntryKind::Material.table();
        (!materials.is_empty()).then(|| format!("{key} = [{}]", materials.join(", ")))
    }

    pub fn pair(self, key: Key, value: &Value) -> String {
        format!("{} = {}", key.name(), self.value(value))
    }

    fn pairs(self, project: &Project, id: EntryId) -> impl Iterator<Item = String> {
        id.kind().keys().iter().filter_map(move |&key| {
            let value = written(project, id, key)?;
            (Some(&value) != id.kind().default_value(key).as_ref()).then(|| self.pair(key, &value))
        })
    }
}

/// A key's value as a file must have it: a list that is required stands there even if empty.
pub fn written(project: &Project, id: EntryId, key: Key) -> Option<Value<'_>> {
    let required = || id.kind().requires(key).then(|| Value::List(Vec::new()));
    project.record(id).get(key, project).or_else(required)
}
