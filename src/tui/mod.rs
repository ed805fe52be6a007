//! The terminal UI. It presents a [`Workbench`](crate::workbench::Workbench) and holds no
//! domain logic.

mod app;
mod commands;
mod detail;
mod keys;
mod popups;
mod screen;
mod terminal;
mod theme;
mod views;
mod widgets;

#[cfg(test)]
mod tests;

pub use terminal::run;

#[cfg(feature = "benchmark")]
pub use app::App;
