//! Settles nodes without a completeness constraint in one step: a suspected gap, or all that can hide none.

use ratatui::Frame;
use ratatui::layout::Rect;

use super::proposing::Queue;
use super::{Action, FRAME_WIDTH, Popup, Reaction, docked};
use crate::advice::repair::Repair;
use crate::advice::suspected_gaps::{Answer, accept_harmless, answer_as_edit};
use crate::check::SuspectedGap;
use crate::model::{Edit, Problem, Project};
use crate::report::prose::{Para, Role, wrap};
use crate::report::text::findings::change;
use crate::tui::keys::chord::Chord;
use crate::tui::theme;
use crate::util::text::{counted, thousands};
use crate::workbench::{Task, Workbench};

const WORKING: &str = "Working it out…";

/// Waits for the edit that an answer to a suspected gap makes, and applies it.
pub struct Answering {
    gap: SuspectedGap,
    answer: Answer,
    /// What is to be done afterwards.
    next: Option<Action>,
    task: Option<Task<Result<Edit, Problem>>>,
}

impl Answering {
    pub fn new(gap: SuspectedGap, answer: Answer, next: Option<Action>) -> Self {
        Self {
            gap,
            answer,
            next,
            task: None,
        }
    }
}

impl Popup for Answering {
    fn key(&mut self, _: Chord, _: &Workbench) -> Reaction {
        Reaction::NotYet
    }

    fn poll(&mut self, bench: &Workbench) {
        let (gap, answer) = (self.gap.clone(), self.answer);
        self.task = self.task.take().or_else(|| {
            bench.ask(move |analysis, control| answer_as_edit(analysis, &gap, answer, control))
        });
        if let Some(task) = &mut self.task {
            task.poll();
        }
    }

    fn finish(&mut self) -> Reaction {
        let Some(result) = self.task.as_ref().and_then(Task::result) else {
            return Reaction::Stay;
        };
        let edit = result
            .clone()
            .unwrap_or_else(|why| Err(Problem::new(why.to_string())));
        Reaction::Finish(
            std::iter::once(edit.into())
                .chain(self.next.take())
                .collect(),
        )
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, _: &Workbench) {
        let inside = theme::pane(
            frame.buffer_mut(),
            docked(body, 1),
            Para::of(Role::Plain, "Suspected gap"),
            Para::new(),
            true,
        );
        theme::put(frame.buffer_mut(), inside, 0, Para::of(Role::Dim, WORKING));
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        &[]
    }
}

/// The first step of a review. It offers to accept all nodes at which every vehicle gets a material.
pub struct Harmless {
    queue: Queue,
    task: Option<Task<Option<Repair>>>,
    /// The offer in words, and the nodes that are left after it.
    preview: Option<(Vec<Para>, Queue)>,
    top: usize,
}

impl Harmless {
    pub fn new(queue: Queue) -> Self {
        Self {
            queue,
            task: None,
            preview: None,
            top: 0,
        }
    }

    fn offer(&self) -> Option<&Repair> {
        self.task.as_ref()?.value()?.as_ref()
    }

    fn preview(&self, project: &Project, offer: &Repair) -> (Vec<Para>, Queue) {
        let after = project.after(&offer.edit);
        let (rest, accepted): (Vec<_>, Vec<_>) = self
            .queue
            .rest
            .iter()
            .partition(|&&position| after.complete_when(position).is_none());
        let text = format!(
            "At {} of {}, every vehicle gets a material. Accepting says that every vehicle needs one there, which can hide no gap. That leaves {} to review.",
            thousands(accepted.len()),
            counted(self.queue.total, "unchecked node"),
            thousands(rest.len()),
        );
        let mut paras = vec![Para::of(Role::Plain, text)];
        paras.extend(change::effects(project, &after, &offer.effect));
        paras.push(Para::new());
        let line = |&position| {
            Para::new()
                .entry(project, position)
                .in_list(project, position)
                .indented(2)
        };
        paras.extend(accepted.iter().rev().map(line));
        (
            paras,
            Queue {
                total: rest.len(),
                rest,
            },
        )
    }
}

impl Popup for Harmless {
    fn key(&mut self, chord: Chord, _: &Workbench) -> Reaction {
        match (chord, self.offer().zip(self.preview.as_ref())) {
            (_, None) => Reaction::NotYet,
            (Chord::ENTER, Some((offer, (_, rest)))) => Reaction::Finish(vec![
                Action::Apply(offer.edit.clone()),
                Action::Review(rest.clone()),
            ]),
            (Chord::Char('s'), _) => Action::Review(self.queue.clone()).into(),
            _ => {
                self.top = self.top.saturating_add_signed(chord.vi_step().unwrap_or(0));
                Reaction::Stay
            }
        }
    }

    fn poll(&mut self, bench: &Workbench) {
        self.task = self.task.take().or_else(|| bench.ask(accept_harmless));
        if self.task.as_mut().is_some_and(Task::poll) {
            self.preview = self
                .offer()
                .map(|offer| self.preview(bench.project(), offer));
        }
    }

    fn finish(&mut self) -> Reaction {
        match self.task.as_ref().and_then(Task::result) {
            Some(Ok(None) | Err(_)) => Action::Review(self.queue.clone()).into(),
            _ => Reaction::Stay,
        }
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, _: &Workbench) {
        let width = body.width.saturating_sub(FRAME_WIDTH).max(8).into();
        let lines: Vec<_> = match &self.preview {
            Some((paras, _)) => paras.iter().flat_map(|para| wrap(para, width)).collect(),
            None => vec![Para::of(Role::Dim, WORKING)],
        };
        let title = Para::of(Role::Plain, "Accept the nodes that every vehicle fills?");
        let inside = theme::pane(
            frame.buffer_mut(),
            docked(body, lines.len()),
            title,
            Para::new(),
            true,
        );
        theme::put_scrolled(frame.buffer_mut(), inside, &mut self.top, lines);
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        &[
            ("Enter", "accept them all"),
            ("s", "review each"),
            ("↑↓", "scroll"),
        ]
    }
}
