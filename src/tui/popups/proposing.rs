//! Shows the proposals for a position, to accept or adjust.

use ratatui::Frame;
use ratatui::layout::Rect;

use super::{Action, Editor, FRAME_WIDTH, Popup, Reaction, docked};
use crate::analysis::{NoProposal, Proposals, propose};
use crate::model::{Key, PositionId};
use crate::report::{Para, Role, entry, proposal, wrap};
use crate::tui::chord::{Chord, stepped};
use crate::tui::theme;
use crate::workbench::{Task, Workbench};

pub struct Proposing {
    position: PositionId,
    task: Task<Result<Proposals, NoProposal>>,
    chosen: usize,
}

impl Proposing {
    pub fn new(bench: &Workbench, position: PositionId) -> Self {
        let (project, settings) = (bench.project().clone(), bench.settings());
        let known = bench.checked().map(|checked| checked.analysis.clone());
        let task = bench.start(move |control| {
            Ok(propose(&project, position, settings, known.as_deref(), control))
        });
        Self { position, task, chosen: 0 }
    }

    fn proposals(&self) -> Option<&Proposals> {
        self.task.value()?.as_ref().ok()
    }
}

impl Popup for Proposing {
    fn key(&mut self, chord: Chord, bench: &Workbench) -> Reaction {
        let Some(proposals) = self.proposals() else {
            return if self.task.is_running() { Reaction::NotYet } else { Reaction::Close };
        };
        let (project, id) = (bench.project(), self.position.into());
        let text = project.print(&proposals.list[self.chosen].formula);
        match chord {
            Chord::ENTER => Action::from(
                project.set_keys(id, &[(Key::CompleteWhen, Some(text.as_str().into()))]),
            )
            .into(),
            Chord::Char('e') => Editor::with_text(id, text)
                .map_or(Reaction::Stay, |editor| Action::Open(Box::new(editor)).into()),
            _ => {
                self.chosen =
                    stepped(self.chosen, chord.vi_step().unwrap_or(0), proposals.list.len());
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
        match self.task.result() {
            None => paras.push(Para::of(Role::Dim, "Working it out…")),
            Some(Err(why)) => paras.push(Para::of(Role::Error, why.to_string())),
            Some(Ok(Err(why))) => paras.push(Para::of(Role::Error, why.to_string())),
            Some(Ok(Ok(proposals))) => {
                for (index, each) in proposals.list.iter().enumerate() {
                    let line = proposal::line(project, each).indented(2);
                    paras.push(if index == self.chosen { line.pointed_at() } else { line });
                }
                paras.extend([
                    Para::new(),
                    Para::of(Role::Dim, proposal::method(proposals.list[self.chosen].method)),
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
        let lines: Vec<_> = paras.iter().flat_map(|para| wrap(para, width.into())).collect();
        let title =
            Para::of(Role::Plain, "Which vehicles need ").entry(project, self.position).plain("?");
        let inside = theme::pane(
            frame.buffer_mut(),
            docked(body, lines.len()),
            title,
            Para::of(Role::Dim, "proposals"),
            true,
        );
        theme::put_all(frame.buffer_mut(), inside, lines);
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        &[("Enter", "accept"), ("e", "adjust"), ("↑↓", "choose")]
    }
}
