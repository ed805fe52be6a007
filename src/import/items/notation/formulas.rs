//! Collects what the notation is told from: the formulas that people wrote into the sources, and the
//! names that the sources declare.

use rustc_hash::FxHashSet;

use crate::formula::{Grammar, Notation, Outline, outline};
use crate::import::builder::SourceLocation;
use crate::import::items::declare::plain_word_meaning;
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
        let mut add = |location, text: String| {
            if depends_on_notation(&text) && seen.insert(text.clone()) {
                formulas.push(SourceFormula { text, location });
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
            let columns: Vec<usize> = columns
                .filter(|column| {
                    column
                        .role
                        .as_ref()
                        .is_some_and(|role| holds_formulas(role, kind))
                })
                .map(|column| column.index)
                .collect();
            let header = table.location();
            for row in table.body() {
                if row.cells == table.header().cells || remarks::is_remark(row, &table.layout) {
                    continue;
                }
                for cell in columns.iter().filter_map(|&column| row.cell(column)) {
                    add(header.at(row.number), cell.to_string());
                }
            }
        }
        for (location, text) in rule_sets.iter().flat_map(RuleSet::formulas) {
            add(location, text.into());
        }
        Self { formulas, declared }
    }
}

/// Limits are left out, since their arithmetic cannot be read before the names are declared.
fn holds_formulas(role: &ColumnRole, kind: EntryKind) -> bool {
    match *role {
        ColumnRole::Key(key) => kind != EntryKind::Limit && kind.shape(key) == Shape::Formula,
        ColumnRole::OfNode(key) => EntryKind::Node.shape(key) == Shape::Formula,
        _ => false,
    }
}

/// A marked formula, a word such as "always" and a lone `;` mean the same in every notation.
fn depends_on_notation(text: &str) -> bool {
    text != ";" && !text.starts_with(Notation::MARKER) && plain_word_meaning(text).is_none()
}
