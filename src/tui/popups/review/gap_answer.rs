//! The popup that is open while the user's answer to a suspected gap is turned into an edit. It
//! takes no keys, and closes by itself to apply the edit.

use ratatui::Frame;
use ratatui::layout::Rect;

use crate::advice::suspected_gaps::{Answer, answer_as_edit};
use crate::check::SuspectedGap;
use crate::model::{Edit, Problem};
use crate::report::prose::{Para, Role};
use crate::tui::keys::chord::Chord;
use crate::tui::popups::layout::docked_box;
use crate::tui::popups::popup::{Action, KeyHints, Popup, Reaction};
use crate::tui::widgets::draw;
use crate::workbench::{Task, Workbench};

pub struct GapAnswer {
    gap: SuspectedGap,
    answer: Answer,
    /// What to do afterwards, such as going on with a review.
    next: Option<Action>,
    /// This is `None` until there is a current check to start from.
    task: Option<Task<Result<Edit, Problem>>>,
}

impl GapAnswer {
    pub fn new(gap: SuspectedGap, answer: Answer, next: Option<Action>) -> Self {
        Self {
            gap,
            answer,
            next,
            task: None,
        }
    }
}

impl Popup for GapAnswer {
    fn key(&mut self, _: Chord, _: &Workbench) -> Reaction {
        Reaction::NotReady
    }

    fn poll(&mut self, workbench: &Workbench) {
        if self.task.is_none() {
            let gap = self.gap.clone();
            let answer = self.answer;
            self.task = workbench
                .ask(move |analysis, control| answer_as_edit(analysis, &gap, answer, control));
        }
        if let Some(task) = &mut self.task {
            task.poll();
        }
    }

    fn finish(&mut self) -> Reaction {
        let edit = match self.task.as_ref().and_then(Task::result) {
            None => return Reaction::Stay,
            Some(Ok(edit)) => edit.clone(),
            Some(Err(why)) => Err(Problem::new(why.to_string())),
        };
        let mut actions = vec![Action::apply_or_show_problem(edit)];
        actions.extend(self.next.take());
        Reaction::Finish(actions)
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, _: &Workbench) {
        let title = Para::of(Role::Plain, "Suspected gap");
        let inside = docked_box(frame, body, title, Para::new(), 1);
        let text = Para::of(Role::Dim, "Working it out…");
        draw::line(frame.buffer_mut(), inside, 0, text);
    }

    fn hints(&self) -> KeyHints {
        &[]
    }
}
