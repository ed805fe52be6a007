//! Works out the splices that change, add and remove the keys within one entry.
//!
//! `rewrite.rs` calls this for each entry that a file has had before. The entry may be a *block* of
//! lines under a `[[header]]`, or an inline table.

use toml::de::{DeTable, DeValue};

use super::comma_list::{ListItem, indices_kept_in_place, old_indices, rewrite_comma_list};
use super::spelling::{TomlStyle, value_in_file};
use super::splice::Splice;
use crate::model::{EntryId, Key, Project, Shape, Value};
use crate::project_file::read::layout::{TomlItem, indentation, is_inline, line_end, line_start};
use crate::project_file::read::values::plain_value;

/// The changes to the keys of one entry, collected until [`Self::into_splices`].
pub struct KeyEditor<'t> {
    /// The whole text of the file.
    text: &'t str,
    spelling: TomlStyle,
    /// The entry, and the same as a table.
    entry: &'t TomlItem<'t>,
    table: &'t DeTable<'t>,
    /// The changes to the values of keys that stay.
    splices: Vec<Splice>,
    /// Each new `key = value`, with the key that it is to follow.
    added: Vec<(Key, String)>,
    removed: Vec<&'static str>,
    /// The last key so far that stays in the entry. A new key goes behind it.
    last_kept: Key,
}

impl<'t> KeyEditor<'t> {
    /// Returns `None` if the entry is no table, which cannot be in a file that has loaded.
    pub fn new(text: &'t str, spelling: TomlStyle, entry: &'t TomlItem<'t>) -> Option<Self> {
        Some(Self {
            text,
            spelling,
            entry,
            table: entry.get_ref().as_table()?,
            splices: Vec::new(),
            added: Vec::new(),
            removed: Vec::new(),
            last_kept: Key::Id,
        })
    }

    /// Collects the changes of all keys in which the entry differs between the two projects.
    pub fn compare(&mut self, id: EntryId, old_project: &Project, new_project: &Project) {
        for &key in id.kind().keys() {
            let old = value_in_file(old_project, id, key);
            let new = value_in_file(new_project, id, key);
            let is_changed = new != old;
            let Some(item) = self.table.get(key.name()) else {
                if is_changed && let Some(new) = &new {
                    self.add_pair(self.spelling.pair(key, new));
                }
                continue;
            };
            if let Some(properties) = item.get_ref().as_table()
                && !self.text[item.span()].starts_with('{')
            {
                // No key may be added behind these, where it could become a property.
                if is_changed {
                    self.change_property_lines(item, properties, new.as_ref());
                }
            } else if !is_changed {
                self.last_kept = key;
            } else if let Some(new) = &new {
                self.splices.extend(self.value_splices(key, item, new));
                self.last_kept = key;
            } else {
                self.removed.push(key.name());
            }
        }
    }

    /// Adds a `key = value` behind the last key so far that stays.
    pub fn add_pair(&mut self, pair: String) {
        self.added.push((self.last_kept, pair));
    }

    /// Takes on changes within the entry that were worked out elsewhere.
    pub fn add_splices(&mut self, splices: Vec<Splice>) {
        self.splices.extend(splices);
    }

    pub fn into_splices(mut self) -> Vec<Splice> {
        if is_inline(self.text, self.entry) {
            self.splices.extend(self.add_and_remove_inline());
        } else {
            self.splices.extend(self.add_and_remove_lines());
        }
        self.splices
    }

    /// Returns the splices that give a key a new value. Strings keep their quotes, and lists of ids
    /// their layout.
    fn value_splices(&self, key: Key, item: &TomlItem, new: &Value) -> Vec<Splice> {
        let replace_string = |item: &TomlItem, new: &str| {
            let written = self.spelling.string_like(&self.text[item.span()], new);
            Splice::replace(item.span(), written)
        };
        match (item.get_ref(), new) {
            _ if matches!(key, Key::Allowed | Key::Forbidden) => {
                vec![Splice::replace(
                    item.span(),
                    self.spelling.value_of(key, new),
                )]
            }
            (DeValue::String(_), Value::Text(new)) => vec![replace_string(item, new)],
            (DeValue::Array(old), Value::List(new)) if old.len() == new.len() => {
                let pairs = old.iter().zip(new);
                let changed = pairs.filter(|(old, new)| old.get_ref().as_str() != Some(new));
                changed.map(|(old, new)| replace_string(old, new)).collect()
            }
            (DeValue::Array(items), Value::List(new)) => {
                let old: Vec<_> = items
                    .iter()
                    .filter_map(|item| item.get_ref().as_str())
                    .collect();
                let new: Vec<&str> = new.iter().map(|code| &**code).collect();
                let mut list = Vec::new();
                for (code, kept) in new
                    .iter()
                    .zip(indices_kept_in_place(&old_indices(&old, &new)))
                {
                    list.push(match kept {
                        Some(index) => ListItem::Kept(index),
                        None => ListItem::Written(self.spelling.string(code)),
                    });
                }
                let spans: Vec<_> = items.iter().map(TomlItem::span).collect();
                rewrite_comma_list(self.text, item.span(), &spans, list, self.spelling.eol)
            }
            _ => vec![Splice::replace(item.span(), self.spelling.value(new))],
        }
    }

    /// Changes properties that have a line each, under a header of their own or as dotted keys.
    fn change_property_lines(&mut self, item: &TomlItem, old: &DeTable, new: Option<&Value>) {
        let new = match new {
            Some(Value::Properties(properties)) => properties.as_slice(),
            _ => &[],
        };
        let mut end = item.span().end;
        for (name, value) in old {
            end = end.max(value.span().end);
            let Some(&(_, number)) = new.iter().find(|(other, _)| other == name.get_ref()) else {
                let line =
                    line_start(self.text, name.span().start)..line_end(self.text, value.span().end);
                self.splices.push(Splice::delete(line));
                continue;
            };
            if plain_value(value.get_ref(), || Shape::Number) != Some(Value::Number(number)) {
                self.splices
                    .push(Splice::replace(value.span(), number.to_string()));
            }
        }

        let has_header = self.text[item.span()].starts_with('[');
        let prefix = if has_header { "" } else { "properties." };
        let mut lines = String::new();
        for property in new {
            if !old.contains_key(property.0.as_str()) {
                lines += &format!(
                    "{prefix}{}{}",
                    self.spelling.property(property),
                    self.spelling.eol
                );
            }
        }
        self.splices
            .push(Splice::insert(line_end(self.text, end), lines));
    }

    /// Returns the splices that add and remove keys in a block.
    fn add_and_remove_lines(&self) -> Vec<Splice> {
        let span_of_pair = |name: &str| {
            let (key, value) = self.table.get_key_value(name)?;
            Some(key.span().start..value.span().end)
        };
        let mut splices = Vec::new();
        for (after, pair) in &self.added {
            let Some(after) = span_of_pair(after.name()) else {
                continue;
            };
            let blanks = indentation(self.text, after.start).unwrap_or_default();
            let line = format!("{blanks}{pair}{}", self.spelling.eol);
            splices.push(Splice::insert(line_end(self.text, after.end), line));
        }
        for pair in self.removed.iter().copied().filter_map(span_of_pair) {
            // A comment at the end of the line stays.
            let end = line_end(self.text, pair.end);
            splices.push(Splice::delete(match self.text[pair.end..end].find('#') {
                Some(comment) => pair.start..pair.end + comment,
                None => line_start(self.text, pair.start)..end,
            }));
        }
        splices
    }

    /// Returns the splices that add and remove keys in an inline table.
    fn add_and_remove_inline(&self) -> Vec<Splice> {
        let mut pairs: Vec<_> = self.table.iter().collect();
        pairs.sort_by_key(|(key, _)| key.span().start);
        let mut list = Vec::new();
        for (index, (name, _)) in pairs.iter().enumerate() {
            let name: &str = name.get_ref();
            if !self.removed.contains(&name) {
                list.push(ListItem::Kept(index));
            }
            for (after, pair) in &self.added {
                if after.name() == name {
                    list.push(ListItem::Written(pair.clone()));
                }
            }
        }
        let spans: Vec<_> = pairs
            .iter()
            .map(|(key, value)| key.span().start..value.span().end)
            .collect();
        rewrite_comma_list(
            self.text,
            self.entry.span(),
            &spans,
            list,
            self.spelling.eol,
        )
    }
}
