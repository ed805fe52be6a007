//! A table whose header has been recognised.

use std::sync::Arc;

use super::columns::{Layout, Role};
use super::harvest::{Origin, Place};
use crate::model::{EntryKind, Key};
use crate::store::tables::{Cell, Row, Sheet};

pub struct Found {
    pub label: String,
    pub sheet: Sheet,
    pub layout: Layout,
}

impl Found {
    pub fn body(&self) -> &[Row] {
        &self.sheet.rows[self.layout.header + 1..]
    }

    pub fn cells(&self, is_wanted: impl Fn(&Role) -> bool) -> impl Iterator<Item = &Cell> {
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

    pub fn place(&self) -> Place {
        let column = |(index, title, role): &(usize, String, Option<Role>)| match role.as_ref()? {
            Role::OfNode(Key::Id) if self.layout.kind == Some(EntryKind::Material) => {
                Some((Key::Node, *index, title.clone()))
            }
            Role::Key(key) | Role::OfNode(key) => Some((*key, *index, title.clone())),
            Role::Level => Some((Key::Level, *index, title.clone())),
            _ => None,
        };
        let origin = Origin {
            label: self.label.clone(),
            columns: self.layout.columns.iter().filter_map(column).collect(),
            is_table: true,
        };
        Place {
            origin: Arc::new(origin),
            row: self.sheet.rows[self.layout.header].number,
        }
    }
}
