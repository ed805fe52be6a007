//! Collects what the notation is told from: the formulas that people wrote into the sources, and
//! the names that the sources declare.

use rustc_hash::FxHashSet;

use crate::formula::{Grammar, Notation, Outline, outline};
use crate::import::builder::SourceLocation;
use crate::import::items::declaring::plain_word_meaning;
use crate::import::layout::{ColumnRole, RecognisedTable, TableKind, remarks};
use crate::import::rule_sets::RuleSet;
use crate::model::{EntryKind, Key, Shape};

pub struct SourceFormulas {
    /// Each different text once, in the order of the sources.
    pub formulas: Vec<SourceFormula>,
    /// The ids in the tables of options and variables.
    pub declared: Vec<String>,
}

pub struct SourceFormula {
    pub text: String,
    /// Where the text first stands.
    pub location: SourceLocation,
    /// The key whose column it stands in, if it is in a table.
    pub key: Option<Key>,
}

impl SourceFormula {
    pub fn outline(&self, notation: Notation) -> Outline {
        outline(
            &self.text,
            Grammar {
                notation,
                has_arithmetic: false,
            },
        )
    }
}

impl SourceFormulas {
    pub fn of(tables: &[RecognisedTable], rule_sets: &[RuleSet]) -> Self {
        let mut formulas = Vec::new();
        let mut seen = FxHashSet::default();
        let mut add = |location, key, text: String| {
            if depends_on_notation(&text) && seen.insert(text.clone()) {
                formulas.push(SourceFormula {
                    text,
                    location,
                    key,
                });
            }
        };
        let mut declared = Vec::new();
        for table in tables {
            let TableKind::Entries(kind) = table.layout.kind else {
                continue;
            };
            if matches!(kind, EntryKind::Option | EntryKind::Variable) {
                declared.extend(
                    table
                        .cells(|role| *role == ColumnRole::Key(Key::Id))
                        .map(ToString::to_string),
                );
            }
            let columns = table.layout.columns.iter();
            let columns: Vec<(usize, Key)> = columns
                .filter_map(|column| {
                    Some((column.index, formula_key(column.role.as_ref()?, kind)?))
                })
                .collect();
            let header = table.location();
            for row in table.body() {
                if table.repeats_header(row) || remarks::remark(row, &table.layout).is_some() {
                    continue;
                }
                for &(column, key) in &columns {
                    if let Some(cell) = row.cell(column) {
                        add(header.at(row.number), Some(key), cell.to_string());
                    }
                }
            }
        }
        for (location, text) in rule_sets.iter().flat_map(RuleSet::formulas) {
            add(location, None, text.into());
        }
        Self { formulas, declared }
    }
}

/// Returns the key of a column of formulas. Limits are left out, since their arithmetic cannot be
/// read before the names are declared.
fn formula_key(role: &ColumnRole, kind: EntryKind) -> Option<Key> {
    let (kind, key) = match *role {
        ColumnRole::Key(key) if kind != EntryKind::Limit => (kind, key),
        ColumnRole::OfNode(key) => (EntryKind::Node, key),
        _ => return None,
    };
    (kind.shape(key) == Shape::Formula).then_some(key)
}

/// A marked formula, a word such as "always" and a lone `;` mean the same in every notation.
fn depends_on_notation(text: &str) -> bool {
    text != ";" && !text.starts_with(Notation::MARKER) && plain_word_meaning(text).is_none()
}
