//! The first step of a review of the positions without a completeness constraint.
//!
//! At many of them every vehicle already gets a material. Saying that every vehicle needs one there
//! can hide no gap, so this popup offers to do that for all of them in one edit. If there are no
//! such positions, it closes by itself and the review starts.

use ratatui::Frame;
use ratatui::layout::Rect;

use crate::advice::effect::Repair;
use crate::advice::suspected_gaps::accept_harmless;
use crate::model::{PositionId, Project};
use crate::report::prose::{Para, Role};
use crate::report::text::findings::change;
use crate::tui::keys::chord::Chord;
use crate::tui::popups::layout::{docked_box, inner_width};
use crate::tui::popups::popup::{Action, KeyHints, Popup, Reaction, ReviewQueue};
use crate::tui::widgets::draw;
use crate::util::text::{counted, thousands};
use crate::workbench::{Task, Workbench};

pub struct AcceptFilledNodes {
    /// All positions of the review.
    queue: ReviewQueue,
    /// Finds the edit to offer. This is `None` until there is a current check to start from.
    task: Option<Task<Option<Repair>>>,
    preview: Option<OfferPreview>,
    /// The index of the first line in sight.
    top: usize,
}

struct OfferPreview {
    description: Vec<Para>,
    /// The positions that are still to be reviewed if the offer is accepted.
    queue_after: ReviewQueue,
}

impl AcceptFilledNodes {
    pub fn new(queue: ReviewQueue) -> Self {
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

    fn review_each(&self) -> Reaction {
        Action::Review(self.queue.clone()).into()
    }

    fn make_preview(&self, project: &Project, offer: &Repair) -> OfferPreview {
        let after = project.after(&offer.edit);
        let positions = self.queue.remaining.iter();
        let (remaining, accepted): (Vec<PositionId>, Vec<PositionId>) =
            positions.partition(|&&position| after.complete_when(position).is_none());
        let text = format!(
            "At {} of {}, every vehicle gets a material. Accepting says that every vehicle needs \
             one there, which can hide no gap. That leaves {} to review.",
            thousands(accepted.len()),
            counted(self.queue.total, "unchecked node"),
            thousands(remaining.len()),
        );
        let mut description = vec![Para::of(Role::Plain, text)];
        description.extend(change::effects(project, &after, &offer.effect));
        description.push(Para::new());
        for &position in accepted.iter().rev() {
            let name = Para::new().entry(project, position);
            description.push(name.in_list(project, position).indented(2));
        }
        OfferPreview {
            description,
            queue_after: ReviewQueue::new(remaining),
        }
    }
}

impl Popup for AcceptFilledNodes {
    fn key(&mut self, chord: Chord, _: &Workbench) -> Reaction {
        let (Some(offer), Some(preview)) = (self.offer(), &self.preview) else {
            return Reaction::NotReady;
        };
        match chord {
            Chord::ENTER => Reaction::Finish(vec![
                Action::Apply(offer.edit.clone()),
                Action::Review(preview.queue_after.clone()),
            ]),
            Chord::Char('s') => self.review_each(),
            _ => {
                self.top = self.top.saturating_add_signed(chord.vi_step().unwrap_or(0));
                Reaction::Stay
            }
        }
    }

    fn poll(&mut self, workbench: &Workbench) {
        if self.task.is_none() {
            self.task = workbench.ask(accept_harmless);
        }
        if self.task.as_mut().is_some_and(Task::poll)
            && let Some(offer) = self.offer()
        {
            self.preview = Some(self.make_preview(workbench.project(), offer));
        }
    }

    fn finish(&mut self) -> Reaction {
        match self.task.as_ref().and_then(Task::result) {
            Some(Ok(None) | Err(_)) => self.review_each(),
            Some(Ok(Some(_))) | None => Reaction::Stay,
        }
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, _: &Workbench) {
        let lines = match &self.preview {
            Some(preview) => draw::wrap_all(&preview.description, inner_width(body.width)),
            None => vec![Para::of(Role::Dim, "Working it out…")],
        };
        let title = Para::of(Role::Plain, "Accept the nodes that every vehicle fills?");
        let inside = docked_box(frame, body, title, Para::new(), lines.len());
        draw::scrolled_lines(frame.buffer_mut(), inside, &mut self.top, lines);
    }

    fn hints(&self) -> KeyHints {
        &[
            ("Enter", "accept them all"),
            ("s", "review each"),
            ("↑↓", "scroll"),
        ]
    }
}
