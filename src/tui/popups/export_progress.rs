//! The popup that is open while a report or an export is written, and then says how that went. The
//! form in `forms/files.rs` opens it.

use ratatui::Frame;
use ratatui::layout::Rect;

use super::layout::{floating_box, inner_width};
use super::popup::{KeyHints, Popup, Reaction};
use crate::model::TypeSet;
use crate::report::prose::{Para, Role};
use crate::tui::keys::chord::Chord;
use crate::tui::widgets::draw::{self, error_line};
use crate::workbench::{ExportRequest, ExportResult, Task, Workbench, start_export};

const WIDTH: u16 = 70;

pub struct ExportProgress {
    request: ExportRequest,
    /// The types whose findings are reported, or `None` for all.
    types: Option<TypeSet>,
    /// This is `None` until there is a current check to start from.
    task: Option<Task<ExportResult>>,
}

impl ExportProgress {
    pub fn new(request: ExportRequest, types: Option<TypeSet>) -> Self {
        Self {
            request,
            types,
            task: None,
        }
    }

    fn is_working(&self) -> bool {
        self.task.as_ref().is_none_or(Task::is_running)
    }
}

impl Popup for ExportProgress {
    fn key(&mut self, _: Chord, _: &Workbench) -> Reaction {
        if self.is_working() {
            Reaction::NotReady
        } else {
            Reaction::Close
        }
    }

    fn poll(&mut self, workbench: &Workbench) {
        if self.task.is_none() {
            self.task = start_export(workbench, self.request.clone(), self.types.clone());
        }
        if let Some(task) = &mut self.task {
            task.poll();
        }
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, _: &Workbench) {
        let text = match self.task.as_ref().and_then(Task::result) {
            None => vec![Para::of(
                Role::Plain,
                format!("Writing {}…", self.request.path.display()),
            )],
            Some(Ok(Ok(summary))) => summary.clone(),
            Some(Ok(Err(problem))) => vec![error_line(problem)],
            Some(Err(why)) => vec![Para::of(Role::Error, why.to_string())],
        };
        let lines = draw::wrap_all(&text, inner_width(WIDTH.min(body.width)));
        let title = Para::of(Role::Strong, "Report");
        let inside = floating_box(frame, body, title, WIDTH, lines.len());
        draw::lines(frame.buffer_mut(), inside, lines);
    }

    fn hints(&self) -> KeyHints {
        if self.is_working() {
            &[]
        } else {
            &[("Enter", "close")]
        }
    }
}
