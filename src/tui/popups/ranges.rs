//! The popup that shows the least and the most that a property, such as the weight, sums up to in
//! any vehicle. The search can be long, so it shows the bounds while they are still closing in.

use std::sync::{Arc, Mutex, PoisonError};

use ratatui::Frame;
use ratatui::layout::Rect;

use super::layout::{docked_box, inner_width};
use super::popup::{KeyHints, Popup, Reaction};
use crate::model::{NodeId, Project, TypeId};
use crate::queries::limits::{Range, find_ranges};
use crate::report::prose::{Para, Role};
use crate::report::text::limit;
use crate::tui::keys::chord::Chord;
use crate::tui::widgets::draw;
use crate::workbench::{Task, Workbench};

pub struct RangeProgress {
    property: String,
    /// If this is set, only the materials at and below the node are summed.
    node: Option<NodeId>,
    types: Vec<TypeId>,
    /// The bounds that the task has found so far. It updates them from its own thread.
    so_far: Arc<Mutex<Vec<Range>>>,
    /// This is `None` until there is a current check to start from.
    task: Option<Task<Vec<Range>>>,
    /// The index of the first line in sight.
    top: usize,
}

impl RangeProgress {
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

    fn start(&self, workbench: &Workbench) -> Option<Task<Vec<Range>>> {
        let property = self.property.clone();
        let node = self.node;
        let types = self.types.clone();
        let so_far = self.so_far.clone();
        let on_progress = move |ranges: &[Range]| {
            *so_far.lock().unwrap_or_else(PoisonError::into_inner) = ranges.to_vec();
        };
        workbench.ask(move |analysis, control| {
            let vehicles = &analysis.vehicles;
            find_ranges(vehicles, &property, node, &types, &on_progress, control)
        })
    }

    /// Returns the ranges as far as they are known, and a note that says whether they are proven.
    fn ranges_and_note(&self, project: &Project) -> (Vec<Para>, Para) {
        let so_far = self
            .so_far
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone();
        match self.task.as_ref().and_then(Task::result) {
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
        }
    }
}

impl Popup for RangeProgress {
    fn key(&mut self, chord: Chord, _: &Workbench) -> Reaction {
        if chord == Chord::ENTER {
            return Reaction::Close;
        }
        self.top = self.top.saturating_add_signed(chord.vi_step().unwrap_or(0));
        Reaction::Stay
    }

    fn poll(&mut self, workbench: &Workbench) {
        if self.task.is_none() {
            self.task = self.start(workbench);
        }
        if let Some(task) = &mut self.task {
            task.poll();
        }
    }

    fn shows_progress(&self) -> bool {
        self.task.as_ref().is_none_or(Task::is_running)
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, workbench: &Workbench) {
        let project = workbench.project();
        let (mut paras, note) = self.ranges_and_note(project);
        paras.push(limit::lacking(project, &self.property));
        let lines = draw::wrap_all(&paras, inner_width(body.width));
        let mut title = Para::of(Role::Plain, "Sum of ").push(Role::Strong, &self.property);
        if let Some(node) = self.node {
            title = title.plain(" in ").entry(project, node);
        }
        let inside = docked_box(frame, body, title, note, lines.len());
        draw::scrolled_lines(frame.buffer_mut(), inside, &mut self.top, lines);
    }

    fn hints(&self) -> KeyHints {
        &[("↑↓", "scroll"), ("Enter", "close")]
    }
}
