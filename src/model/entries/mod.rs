//! The kinds of entry, and their keys.
//!
//! Start with `records.rs`, which has a plain struct for each kind but the tasks of `task.rs`.
//! `schema.rs` has the one table that says which field of which struct a key stands for, and
//! `kind.rs` the other facts about each kind. Files and forms deal in plain values (`value.rs`) of
//! the shape that a key takes (`shape.rs`). `field.rs` and `compound.rs` convert between those and
//! the typed fields. A project keeps the entries of each kind in an `EntryTable`.

mod compound;
pub mod entry_table;
pub mod field;
pub mod key;
mod kind;
mod limit;
pub mod records;
pub mod schema;
pub mod shape;
pub mod task;
pub mod type_set;
pub mod value;
