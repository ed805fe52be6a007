//! The lines in the preview of an edit that say what it does to the project's orders. They take
//! longer than the rest of a preview, and so have a task of their own.

use crate::model::Edit;
use crate::queries::orders::OrdersDelta;
use crate::report::prose::{Para, Role};
use crate::report::text::order_changes;
use crate::tui::widgets::draw::error_line;
use crate::workbench::{Task, Workbench};

/// Each edit needs a new one.
#[derive(Default)]
pub struct OrdersPreview(Option<Task<Vec<Para>>>);

impl OrdersPreview {
    /// Starts the work if the project names orders, or takes in its result.
    pub fn poll(&mut self, workbench: &Workbench, edit: &Edit) {
        if let Some(task) = &mut self.0 {
            task.poll();
            return;
        }
        let orders = workbench.orders();
        if !orders.are_named() {
            return;
        }
        let edit = edit.clone();
        self.0 = workbench.ask(move |analysis, control| {
            Ok(match orders.read(analysis.project()) {
                Ok(Some(files)) => order_changes::preview(&OrdersDelta::of_edit(
                    &files,
                    &analysis.vehicles,
                    &edit,
                    &control.with_spare_thread(),
                )?),
                Ok(None) => Vec::new(),
                Err(problem) => vec![error_line(&problem)],
            })
        });
    }

    pub fn lines(&self) -> Vec<Para> {
        match self.0.as_ref().map(Task::result) {
            None => Vec::new(),
            Some(None) => vec![Para::of(Role::Dim, "trying the orders…")],
            Some(Some(Ok(lines))) => lines.clone(),
            Some(Some(Err(why))) => vec![Para::of(Role::Error, format!("The orders are {why}."))],
        }
    }
}
