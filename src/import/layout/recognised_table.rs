//! A table whose header has been recognised.

use std::sync::Arc;

use super::columns::{ColumnRole, Layout};
use crate::import::builder::{Origin, SourceLocation};
use crate::import::sheets::{Cell, Row, Sheet};
use crate::model::{EntryKind, Key};

pub struct RecognisedTable {
    pub label: String,
    pub sheet: Sheet,
    pub layout: Layout,
}

impl RecognisedTable {
    pub fn body(&self) -> &[Row] {
        &self.sheet.rows[self.layout.header + 1..]
    }

    pub fn cells(&self, is_wanted: impl Fn(&ColumnRole) -> bool) -> impl Iterator<Item = &Cell> {
        let columns: Vec<_> = self
            .layout
            .columns
            .iter()
            .filter(|(.., role)| role.as_ref().is_some_and(&is_wanted))
            .map(|&(index, ..)| index)
            .collect();
        self.body()
            .iter()
            .flat_map(|row| &row.cells)
            .filter(move |(index, _)| columns.contains(index))
            .map(|(_, cell)| cell)
    }

    pub fn place(&self) -> SourceLocation {
        let column = |(index, title, role): &(usize, String, Option<ColumnRole>)| match role
            .as_ref()?
        {
            ColumnRole::OfNode(Key::Id) if self.layout.kind == Some(EntryKind::Material) => {
                Some((Key::Node, *index, title.clone()))
            }
            ColumnRole::Key(key) | ColumnRole::OfNode(key) => Some((*key, *index, title.clone())),
            ColumnRole::Level => Some((Key::Level, *index, title.clone())),
            _ => None,
        };
        let origin = Origin {
            label: self.label.clone(),
            columns: self.layout.columns.iter().filter_map(column).collect(),
            is_table: true,
        };
        SourceLocation {
            origin: Arc::new(origin),
            row: self.sheet.rows[self.layout.header].number,
        }
    }
}
