//! Shows the bounds of a sum as they close.

use std::sync::{Arc, Mutex, PoisonError};

use ratatui::Frame;
use ratatui::layout::Rect;

use super::{FRAME_WIDTH, Popup, Reaction, docked};
use crate::model::{NodeId, TypeId};
use crate::queries::limits::{Range, find_ranges};
use crate::report::prose::{Para, Role, wrap};
use crate::report::text::limit;
use crate::tui::keys::chord::Chord;
use crate::tui::theme;
use crate::workbench::{Task, Workbench};

pub struct Ranging {
    property: String,
    node: Option<NodeId>,
    types: Vec<TypeId>,
    so_far: Arc<Mutex<Vec<Range>>>,
    task: Option<Task<Vec<Range>>>,
    top: usize,
}

impl Ranging {
    pub fn new(property: String, node: Option<NodeId>, types: Vec<TypeId>) -> Self {
        Self {
            property,
            node,
            types,
            so_far: Arc::default(),
            task: None,
            top: 0,
        }
    }
}

impl Popup for Ranging {
    fn key(&mut self, chord: Chord, _: &Workbench) -> Reaction {
        self.top = self.top.saturating_add_signed(chord.vi_step().unwrap_or(0));
        if chord == Chord::ENTER {
            Reaction::Close
        } else {
            Reaction::Stay
        }
    }

    fn poll(&mut self, bench: &Workbench) {
        if self.task.is_none() {
            let (property, node, types, so_far) = (
                self.property.clone(),
                self.node,
                self.types.clone(),
                self.so_far.clone(),
            );
            let watch = move |ranges: &[Range]| {
                ranges.clone_into(&mut so_far.lock().unwrap_or_else(PoisonError::into_inner))
            };
            self.task = bench.ask(move |analysis, control| {
                find_ranges(&analysis.vehicles, &property, node, &types, &watch, control)
            });
        }
        if let Some(task) = self.task.as_mut() {
            task.poll();
        }
    }

    fn shows_progress(&self) -> bool {
        self.task.as_ref().is_none_or(Task::is_running)
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, bench: &Workbench) {
        let (project, so_far) = (
            bench.project(),
            self.so_far
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .clone(),
        );
        let (mut paras, aside) = match self.task.as_ref().and_then(Task::result) {
            Some(Ok(ranges)) => (
                limit::ranges(project, ranges, true),
                Para::of(Role::Good, "proven"),
            ),
            Some(Err(why)) => (vec![Para::of(Role::Error, why.to_string())], Para::new()),
            None if so_far.is_empty() => (Vec::new(), Para::of(Role::Warning, "working…")),
            None => (
                limit::ranges(project, &so_far, false),
                Para::of(Role::Warning, "not yet proven…"),
            ),
        };
        paras.push(limit::lacking(project, &self.property));
        let lines: Vec<_> = paras
            .iter()
            .flat_map(|para| wrap(para, body.width.saturating_sub(FRAME_WIDTH).max(8).into()))
            .collect();
        let title = self.node.iter().fold(
            Para::of(Role::Plain, "Sum of ").push(Role::Strong, &self.property),
            |title, &id| title.plain(" in ").entry(project, id),
        );
        let inside = theme::pane(
            frame.buffer_mut(),
            docked(body, lines.len()),
            title,
            aside,
            true,
        );
        theme::put_scrolled(frame.buffer_mut(), inside, &mut self.top, lines);
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        &[("↑↓", "scroll"), ("Enter", "close")]
    }
}
