//! The terminal UI. It presents a [`Workbench`](crate::workbench::Workbench) and holds no
//! domain logic.

mod app;
mod causes;
mod changing;
mod chord;
mod command;
mod configuring;
mod detail;
mod dispatch;
mod editing;
mod field;
mod input;
mod keyboard;
mod mending;
mod navigation;
mod outline;
mod popups;
mod results;
mod saving;
mod screen;
mod terminal;
mod theme;
mod views;

#[cfg(test)]
mod tests;

#[cfg(feature = "benchmark")]
pub use app::App;
pub use terminal::run;
