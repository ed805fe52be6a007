//! The options, families and types that the tables of an import declare.
//!
//! They are collected before the other tables are examined, since they are the best evidence of what
//! a column is: one whose cells are option codes has constraints, and one that is headed by a type
//! belongs to a matrix. `items` then makes groups of the families, and looks names up here.

pub mod restrictions;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cell_words::FamilyRule;
use super::columns::{ColumnRole, DerivedRole, TableKind};
use super::headers::folded;
use super::recognised_table::RecognisedTable;
use crate::formula::{Notation, TokenKind, is_name_char, tokens};
use crate::import::builder::SourceLocation;
use crate::import::sheets::{Cell, SheetRow};
use crate::model::{EntryKind, Key};

#[derive(Default)]
pub struct Declared {
    pub options: Vec<DeclaredOption>,
    pub families: Vec<Family>,
    /// The tables in which each family is named only in its first row.
    pub filled_down: Vec<String>,
    /// The number of tables with a matrix, each of which may declare further types.
    pub matrix_count: usize,
    /// The options with each id as the table has it. There are several if families share a value.
    by_code: FxHashMap<String, Vec<usize>>,
    /// The options with each folded id or name.
    by_word: FxHashMap<String, Vec<usize>>,
    family_by_name: FxHashMap<String, usize>,
    family_by_word: FxHashMap<String, usize>,
    /// The id of each type, by its folded id or name.
    type_by_word: FxHashMap<String, String>,
}

pub struct DeclaredOption {
    /// What the project calls it. That is `code`, or `VARIABLE=code` if its family is a variable.
    pub id: String,
    pub code: String,
    /// The index of its family.
    pub family: Option<usize>,
    pub location: SourceLocation,
}

pub struct Family {
    pub name: String,
    /// The row that names it first.
    pub location: SourceLocation,
    /// The indices of its options.
    pub options: Vec<usize>,
    pub rule: FamilyRule,
    /// A row that says the opposite of an earlier one about how many options a vehicle has.
    pub contradiction: Option<SourceLocation>,
    /// The variable that it becomes, if formulas compare it or another family has the same values.
    pub variable: Option<String>,
}

/// What the header of a matrix's column stands for.
pub enum Heading<'a> {
    Type(&'a str),
    Option(&'a DeclaredOption),
}

/// Splits a list such as `A, B; C` or `A / B`.
pub fn list_items(text: &str) -> impl Iterator<Item = &str> {
    let items = text.split([',', ';', '\n', '/']).map(str::trim);
    items.filter(|item| !item.is_empty())
}

impl Declared {
    /// Collects what these tables declare. The formulas of all of them say which families are
    /// variables.
    pub fn of(tables: &[RecognisedTable]) -> Self {
        let mut declared = Self::default();
        for table in tables {
            declared.matrix_count += usize::from(table.layout.derives(&[DerivedRole::Cross]));
            match table.layout.kind {
                TableKind::OPTIONS => declared.add_options(table),
                TableKind::Entries(EntryKind::Group) => declared.add_family_rules(table),
                TableKind::Entries(EntryKind::Type) => declared.add_types(table),
                _ => {}
            }
        }
        if !declared.families.is_empty() {
            declared.find_variables(&compared_names(tables));
        }
        declared
    }

    fn add_options(&mut self, table: &RecognisedTable) {
        let header = table.location();
        let text_in = |row: &SheetRow, role: ColumnRole| {
            row.cell(table.layout.index_of(role)?).map(Cell::to_string)
        };
        // A family of one option means nothing. So if each is named only once, the name must be
        // meant for the rows below it too.
        let mut named = FxHashSet::default();
        let mut names = table
            .entry_rows()
            .filter_map(|row| text_in(row, ColumnRole::Family));
        let are_headings = names.all(|name| named.insert(name));

        let mut family = None;
        for row in table.entry_rows() {
            let location = header.at(row.number);
            let code = text_in(row, Key::Id.into());
            match text_in(row, ColumnRole::Family) {
                Some(name) => family = Some(self.family_named(name, &location)),
                None if !are_headings => family = None,
                None if family.is_some() && self.filled_down.last() != Some(&table.label) => {
                    self.filled_down.push(table.label.clone());
                }
                None => {}
            }
            if let Some(family) = family {
                self.add_family_rule(family, table, row, &location);
            }
            let Some(code) = code else { continue };
            let index = self.options.len();
            if let Some(family) = family {
                self.families[family].options.push(index);
            }
            self.by_code.entry(code.clone()).or_default().push(index);
            let words = [
                Some(folded(&code)),
                text_in(row, Key::Name.into()).map(|name| folded(&name)),
            ];
            for word in words.into_iter().flatten().filter(|word| !word.is_empty()) {
                let options = self.by_word.entry(word).or_default();
                if options.last() != Some(&index) {
                    options.push(index);
                }
            }
            self.options.push(DeclaredOption {
                id: code.clone(),
                code,
                family,
                location,
            });
        }
    }

    /// Returns the index of the family with this name, and adds it if it is new.
    fn family_named(&mut self, name: String, location: &SourceLocation) -> usize {
        if let Some(&index) = self.family_by_name.get(&name) {
            return index;
        }
        self.family_by_name
            .insert(name.clone(), self.families.len());
        self.family_by_word
            .insert(folded(&name), self.families.len());
        // The name may say it itself, as in "Extras (pick any)".
        let remark = name.split_once('(').map(|(_, remark)| remark);
        let rule = remark.and_then(|remark| FamilyRule::of_cell("", remark));
        self.families.push(Family {
            name,
            location: location.clone(),
            options: Vec::new(),
            rule: rule.unwrap_or_default(),
            contradiction: None,
            variable: None,
        });
        self.families.len() - 1
    }

    fn add_family_rule(
        &mut self,
        family: usize,
        table: &RecognisedTable,
        row: &SheetRow,
        location: &SourceLocation,
    ) {
        let family = &mut self.families[family];
        let rule = table.family_rule(row);
        if family.rule.contradicts(rule) {
            family.contradiction.get_or_insert_with(|| location.clone());
        }
        family.rule = family.rule.or(rule);
    }

    /// Reads a table that says only how each family is chosen from, and not what its options are.
    fn add_family_rules(&mut self, table: &RecognisedTable) {
        let (Some(id), None) = (
            table.layout.index_of(Key::Id),
            table.layout.index_of(Key::Options),
        ) else {
            return;
        };
        let header = table.location();
        for row in table.entry_rows() {
            if let Some(name) = row.cell(id) {
                let location = header.at(row.number);
                let family = self.family_named(name.to_string(), &location);
                self.add_family_rule(family, table, row, &location);
            }
        }
    }

    fn add_types(&mut self, table: &RecognisedTable) {
        for row in table.entry_rows() {
            let text_of = |key: Key| row.cell(table.layout.index_of(key)?).map(Cell::to_string);
            let Some(id) = text_of(Key::Id) else { continue };
            if let Some(name) = text_of(Key::Name) {
                self.type_by_word.entry(folded(&name)).or_insert(id.clone());
            }
            self.type_by_word.insert(folded(&id), id);
        }
    }

    fn find_variables(&mut self, compared: &FxHashMap<String, String>) {
        for (index, family) in self.families.iter_mut().enumerate() {
            let shares_value = family.options.iter().any(|&option| {
                let alike = &self.by_code[&self.options[option].code];
                alike.iter().any(|&other| {
                    self.options[other]
                        .family
                        .is_some_and(|other| other != index)
                })
            });
            let spelling = compared.get(&folded(&family.name)).cloned();
            if !family.rule.allows_several() && !family.options.is_empty() {
                family.variable = spelling.or(shares_value.then(|| family.name.clone()));
            }
        }
        for option in &mut self.options {
            if let Some(variable) = option
                .family
                .and_then(|family| self.families[family].variable.as_ref())
            {
                option.id = format!("{variable}={}", option.code);
            }
        }
    }

    /// Returns the option that a text names: by its id, by its name, or as `FAMILY: NAME`. `context`
    /// may be the name of a family, which settles a text that fits several.
    pub fn option(&self, text: &str, context: Option<&str>) -> Option<&DeclaredOption> {
        let family = context
            .and_then(|name| self.family_by_word.get(&folded(name)))
            .copied();
        let only = |found: &Vec<usize>| {
            let in_family = found
                .iter()
                .find(|&&index| family.is_some() && self.options[index].family == family);
            in_family
                .or(found.first().filter(|_| found.len() == 1))
                .copied()
        };
        // Folding drops the signs of a formula, and `!A` is not `A`.
        let is_plain = !text.starts_with(['!', '-', '~', '+'])
            && !text.contains(['&', '|', '=', '<', '>', '+']);
        let by_word = || {
            self.by_word
                .get(&folded(text))
                .filter(|_| is_plain)
                .and_then(only)
        };
        match self.by_code.get(text).and_then(only).or_else(by_word) {
            Some(index) => Some(&self.options[index]),
            None => {
                let (family, name) = text.split_once([':', '='])?;
                let wanted = self
                    .family_by_word
                    .get(&folded(family))
                    .filter(|_| !family.ends_with(['!', '<', '>']))?;
                self.option(name.trim(), Some(family))
                    .filter(|option| option.family == Some(*wanted) && !name.contains([':', '=']))
            }
        }
    }

    /// Returns the id of the type that a text names.
    pub fn product_type(&self, text: &str) -> Option<&str> {
        let word = folded(text);
        self.type_by_word
            .get(&word)
            .filter(|_| !word.is_empty())
            .map(String::as_str)
    }

    /// Returns what the header of a matrix's column names, below this upper header.
    pub fn heading(&self, header: &str, group: Option<&str>) -> Option<Heading<'_>> {
        let joined = group.map(|group| format!("{group} {header}"));
        // A header may have both code and name, as in "M50 (50 Nm)", or begin with "Qty".
        let words = header.split([' ', '(', ')']).filter(|word| word.len() > 1);
        let by_word = || {
            let mut found = words.filter_map(|word| {
                let option = self
                    .option(word, group)
                    .filter(|option| option.code == word);
                let product_type = self.product_type(word).filter(|id| *id == word);
                product_type
                    .map(Heading::Type)
                    .or(option.map(Heading::Option))
            });
            found.next().filter(|_| found.next().is_none())
        };
        let named = |text: &str| {
            let product_type = self.product_type(text).map(Heading::Type);
            product_type.or_else(|| self.option(text, group).map(Heading::Option))
        };
        joined
            .and_then(|text| named(&text))
            .or_else(|| named(header))
            .or_else(by_word)
    }

    /// Returns the options that stand in this table.
    pub fn options_of(&self, table: &RecognisedTable) -> impl Iterator<Item = &DeclaredOption> {
        self.options.iter().filter(|option| {
            option.location.label() == table.label && table.row(option.location.row).is_some()
        })
    }

    /// Returns the option with this code that stands at this location.
    pub fn option_at(&self, location: &SourceLocation, code: &str) -> Option<&DeclaredOption> {
        let mut options = self
            .by_code
            .get(code)?
            .iter()
            .map(|&index| &self.options[index]);
        options.find(|option| {
            option.location.row == location.row && option.location.label() == location.label()
        })
    }

    pub fn has_types(&self) -> bool {
        !self.type_by_word.is_empty()
    }

    /// Tells whether a vehicle has at most one option of the family with this index.
    pub fn is_exclusive(&self, family: usize) -> bool {
        !self.families[family].rule.allows_several()
    }

    pub fn is_family(&self, name: &str) -> bool {
        self.family_by_word.contains_key(&folded(name))
    }

    /// Tells whether the text names an option, or is mostly made of option codes as a formula is.
    pub fn is_mentioned_in(&self, text: &str) -> bool {
        let is_keyword = |word: &str| {
            ["and", "or", "not", "und", "oder", "nicht"].contains(&word.to_lowercase().as_str())
        };
        let words = text
            .split(|c| !is_name_char(c))
            .filter(|word| !word.is_empty() && !is_keyword(word));
        let (known, other): (Vec<&str>, Vec<&str>) =
            words.partition(|word| self.by_code.contains_key(*word) || self.is_family(word));
        self.option(text, None).is_some() || (!known.is_empty() && known.len() >= other.len())
    }
}

/// Returns each name that any cell compares with a value, by its folded form.
fn compared_names(tables: &[RecognisedTable]) -> FxHashMap<String, String> {
    let mut names = FxHashMap::default();
    let is_text = |role: &ColumnRole| matches!(role, ColumnRole::Key(Key::Name | Key::Note));
    for table in tables {
        for row in table.body() {
            for (index, cell) in &row.cells {
                let Cell::Text(text) = cell else { continue };
                let may_compare = text.contains(['=', '<', '>'])
                    || text.contains(" IN ")
                    || text.contains(" in (");
                if !may_compare || table.layout.role(*index).is_some_and(is_text) {
                    continue;
                }
                for notation in [Notation::Standard, Notation::Keyword] {
                    let tokens: Vec<_> = tokens(text, notation).collect();
                    for pair in tokens
                        .windows(2)
                        .filter(|pair| pair[0].kind == TokenKind::Name && pair[1].kind.compares())
                    {
                        let name = pair[0].name(text);
                        names.entry(folded(name)).or_insert_with(|| name.to_owned());
                    }
                }
            }
        }
    }
    names
}
