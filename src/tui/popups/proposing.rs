//! Shows the proposals for a position, to accept or adjust.

use ratatui::Frame;
use ratatui::layout::Rect;

use super::editor::Editor;
use super::settling::Answering;
use super::{Action, FRAME_WIDTH, Popup, Reaction, docked};
use crate::advice::propose::{NoProposal, Proposals, propose};
use crate::advice::suspected_gaps::Answer;
use crate::check::{FilteredFindings, SuspectedGap};
use crate::formula::Formula;
use crate::model::{PositionId, edits};
use crate::report::prose::{Para, Role, wrap};
use crate::report::text::entry;
use crate::report::text::findings::{proposal, unproved};
use crate::tui::keys::chord::{Chord, stepped};
use crate::tui::theme;
use crate::workbench::{Task, Workbench};

/// The positions that a review has yet to show, last first, and how many it has in all.
#[derive(Clone, Debug)]
pub struct Queue {
    pub rest: Vec<PositionId>,
    pub total: usize,
}

pub struct Proposing {
    /// Set while reviewing.
    queue: Option<Queue>,
    position: PositionId,
    task: Task<Result<Proposals, NoProposal>>,
    /// A proposal follows the constraints, so accepting it may hide this.
    suspected_gap: Option<SuspectedGap>,
    chosen: usize,
}

impl Proposing {
    pub fn new(bench: &Workbench, position: PositionId, queue: Option<Queue>) -> Self {
        let (project, settings) = (bench.project().clone(), bench.settings());
        let known = bench.checked().map(|checked| checked.analysis.clone());
        let suspected_gap = known.as_ref().and_then(|known| {
            FilteredFindings::of(known, None)
                .suspected_gap(position)
                .cloned()
        });
        let task = bench.start(move |control| {
            Ok(propose(
                &project,
                position,
                settings,
                known.as_deref(),
                control,
            ))
        });
        Self {
            queue,
            position,
            task,
            suspected_gap,
            chosen: 0,
        }
    }

    fn proposals(&self) -> Option<&Proposals> {
        self.task.value()?.as_ref().ok()
    }
}

impl Popup for Proposing {
    fn key(&mut self, chord: Chord, bench: &Workbench) -> Reaction {
        let next = self.queue.clone().map(Action::Review);
        if let (Chord::Char('y'), Some(gap)) = (chord, self.suspected_gap.clone()) {
            return Action::Open(Box::new(Answering::new(gap, Answer::PartIsMissing, next))).into();
        }
        let proposals = match self.proposals() {
            _ if chord == Chord::Char('s') && next.is_some() => {
                return Reaction::Finish(Vec::from_iter(next));
            }
            Some(proposals) => proposals,
            None if self.task.is_running() => return Reaction::NotYet,
            None => return Reaction::Finish(Vec::from_iter(next)),
        };
        let (project, id) = (bench.project(), self.position.into());
        let proposal = &proposals.list[self.chosen];
        match chord {
            Chord::ENTER | Chord::Char('a') => {
                let accept = if chord == Chord::ENTER {
                    proposal.edit(project, self.position)
                } else {
                    edits::set_formula(project, id, &Formula::TRUE)
                };
                Reaction::Finish(std::iter::once(accept.into()).chain(next).collect())
            }
            Chord::Char('e') => Editor::with_text(
                project,
                id,
                project.print_in(project.notation_of(id), &proposal.formula),
            )
            .map_or(Reaction::Stay, |editor| {
                Action::Open(Box::new(editor.then(next))).into()
            }),
            _ => {
                self.chosen = stepped(
                    self.chosen,
                    chord.vi_step().unwrap_or(0),
                    proposals.list.len(),
                );
                Reaction::Stay
            }
        }
    }

    fn poll(&mut self, _: &Workbench) {
        self.task.poll();
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, bench: &Workbench) {
        let project = bench.project();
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
            Some(Ok(Ok(proposals))) => {
                for (index, each) in proposals.list.iter().enumerate() {
                    let line = proposal::line(project, each).indented(2);
                    paras.push(if index == self.chosen {
                        line.pointed_at()
                    } else {
                        line
                    });
                }
                paras.extend([
                    Para::new(),
                    Para::of(
                        Role::Dim,
                        proposal::method(proposals.list[self.chosen].method),
                    ),
                ]);
                paras.extend(
                    project
                        .complete_when(self.position)
                        .map(|now| entry::labelled("now").usage(Some(now))),
                );
                paras.extend(proposal::derivation(project, proposals));
            }
        }
        let width = body.width.saturating_sub(FRAME_WIDTH).max(8);
        let lines: Vec<_> = paras
            .iter()
            .flat_map(|para| wrap(para, width.into()))
            .collect();
        let aside = self.queue.as_ref().map_or("proposals".into(), |queue| {
            format!("{} of {}", queue.total - queue.rest.len(), queue.total)
        });
        let title = Para::of(Role::Plain, "Which vehicles need ")
            .entry(project, self.position)
            .plain("?");
        let inside = theme::pane(
            frame.buffer_mut(),
            docked(body, lines.len()),
            title,
            Para::of(Role::Dim, aside),
            true,
        );
        theme::put_all(frame.buffer_mut(), inside, lines);
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        match self.queue {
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
