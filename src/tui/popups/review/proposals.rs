//! The popup that proposes completeness constraints for one position, to accept or to adjust. Such
//! a constraint says which vehicles need a material there.
//!
//! It is opened for the selected position, or for each position of a review in turn.

use ratatui::Frame;
use ratatui::layout::Rect;

use super::gap_answer::GapAnswer;
use crate::advice::propose::{NoProposal, Proposals, propose};
use crate::advice::suspected_gaps::Answer;
use crate::check::{FilteredFindings, SuspectedGap};
use crate::formula::Formula;
use crate::model::{PositionId, Project, edits};
use crate::report::prose::{Para, Role};
use crate::report::text::entry;
use crate::report::text::findings::{proposal, unproved};
use crate::tui::keys::chord::Chord;
use crate::tui::popups::editor::FormulaEditor;
use crate::tui::popups::layout::{docked_box, inner_width};
use crate::tui::popups::popup::{Action, KeyHints, Popup, Reaction, ReviewQueue};
use crate::tui::widgets::draw;
use crate::tui::widgets::scroll::clamped_index;
use crate::workbench::{Task, Workbench};

pub struct ProposalList {
    position: PositionId,
    /// The rest of the review, if this is a step of one.
    review: Option<ReviewQueue>,
    task: Task<Result<Proposals, NoProposal>>,
    /// The popup warns of a gap that is suspected here. Proposals are derived from the materials'
    /// usage constraints, so accepting one could hide that gap.
    suspected_gap: Option<SuspectedGap>,
    /// The index of the highlighted proposal.
    chosen: usize,
}

impl ProposalList {
    /// Starts to work out the proposals. It does not wait for a check that is running.
    pub fn new(workbench: &Workbench, position: PositionId, review: Option<ReviewQueue>) -> Self {
        let project = workbench.project().clone();
        let settings = workbench.settings();
        let earlier = workbench.last_check().map(|check| check.analysis.clone());
        let suspected_gap = earlier.as_ref().and_then(|analysis| {
            let findings = FilteredFindings::of(analysis, None);
            findings.suspected_gap(position).cloned()
        });
        let task = workbench.start(move |control| {
            let earlier = earlier.as_deref();
            Ok(propose(&project, position, settings, earlier, control))
        });
        Self {
            position,
            review,
            task,
            suspected_gap,
            chosen: 0,
        }
    }

    /// Returns the action that goes on to the next position, if this is a step of a review.
    fn next_step(&self) -> Option<Action> {
        self.review.clone().map(Action::Review)
    }

    /// Closes the popup, carries out the action if there is one, and goes on with any review.
    fn close_and_continue(&self, action: Option<Action>) -> Reaction {
        Reaction::Finish(action.into_iter().chain(self.next_step()).collect())
    }

    /// Lists the proposals, and says how the highlighted one was found.
    fn describe(&self, project: &Project, proposals: &Proposals) -> Vec<Para> {
        let mut paras = Vec::new();
        for (index, each) in proposals.list.iter().enumerate() {
            let mut line = proposal::line(project, each).indented(2);
            if index == self.chosen {
                line = line.with_cursor();
            }
            paras.push(line);
        }
        let method = proposal::method(proposals.list[self.chosen].method);
        paras.extend([Para::new(), Para::of(Role::Dim, method)]);
        if let Some(present) = project.complete_when(self.position) {
            paras.push(entry::labelled("now").usage(Some(present)));
        }
        paras.extend(proposal::derivation(project, proposals));
        paras
    }
}

impl Popup for ProposalList {
    fn key(&mut self, chord: Chord, workbench: &Workbench) -> Reaction {
        // Confirming the gap and skipping do not have to wait for the proposals.
        if chord == Chord::Char('y')
            && let Some(gap) = self.suspected_gap.clone()
        {
            let answer = GapAnswer::new(gap, Answer::PartIsMissing, self.next_step());
            return Action::open(answer).into();
        }
        if chord == Chord::Char('s') && self.review.is_some() {
            return self.close_and_continue(None);
        }
        let proposals = match self.task.result() {
            None => return Reaction::NotReady,
            Some(Ok(Ok(proposals))) => proposals,
            Some(_) => return self.close_and_continue(None),
        };

        let project = workbench.project();
        let id = self.position.into();
        let proposal = &proposals.list[self.chosen];
        match chord {
            Chord::ENTER => {
                let edit = proposal.edit(project, self.position);
                self.close_and_continue(Some(Action::apply_or_show_problem(edit)))
            }
            Chord::Char('a') => {
                let edit = edits::set_formula(project, id, &Formula::TRUE);
                self.close_and_continue(Some(Action::apply_or_show_problem(edit)))
            }
            Chord::Char('e') => {
                let text = project.print_in(project.notation_of(id), &proposal.formula);
                match FormulaEditor::with_text(project, id, text) {
                    Some(editor) => Action::open(editor.followed_by(self.next_step())).into(),
                    None => Reaction::Stay,
                }
            }
            _ => {
                let step = chord.vi_step().unwrap_or(0);
                self.chosen = clamped_index(self.chosen, step, proposals.list.len());
                Reaction::Stay
            }
        }
    }

    fn poll(&mut self, _: &Workbench) {
        self.task.poll();
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, workbench: &Workbench) {
        let project = workbench.project();
        let mut paras = Vec::new();
        if self.suspected_gap.is_some() {
            let warning = Para::of(Role::Key, format!("{} Suspected gap", unproved::SIGN))
                .plain(": a part seems to be missing here. ");
            paras.push(warning.push(Role::Key, "y").plain(" confirms that."));
        }
        match self.task.result() {
            None => paras.push(Para::of(Role::Dim, "Working it out…")),
            Some(Err(why)) => paras.push(Para::of(Role::Error, why.to_string())),
            Some(Ok(Err(why))) => paras.push(Para::of(Role::Error, why.to_string())),
            Some(Ok(Ok(proposals))) => paras.extend(self.describe(project, proposals)),
        }
        let lines = draw::wrap_all(&paras, inner_width(body.width));

        let title = Para::of(Role::Plain, "Which vehicles need ")
            .entry(project, self.position)
            .plain("?");
        let note = match &self.review {
            Some(queue) => format!("{} of {}", queue.total - queue.remaining.len(), queue.total),
            None => "proposals".into(),
        };
        let inside = docked_box(frame, body, title, Para::of(Role::Dim, note), lines.len());
        draw::lines(frame.buffer_mut(), inside, lines);
    }

    fn hints(&self) -> KeyHints {
        match self.review {
            Some(_) => &[
                ("Enter", "accept"),
                ("a", "all vehicles"),
                ("e", "adjust"),
                ("s", "skip"),
                ("↑↓", "choose"),
            ],
            None => &[
                ("Enter", "accept"),
                ("a", "all vehicles"),
                ("e", "adjust"),
                ("↑↓", "choose"),
            ],
        }
    }
}
