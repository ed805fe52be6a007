//! TODO

pub mod data;
pub mod diff_table;
pub mod dimacs;
mod html;
mod junit;
