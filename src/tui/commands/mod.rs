//! TODO

mod changes;
pub mod command;
mod dispatch;
mod editing;
mod findings;
mod navigation;
pub mod saving;
mod vehicles;
