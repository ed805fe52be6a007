//! The commands that deal with findings and with unchecked nodes.

use super::command::Command;
use crate::advice::suspected_gaps::Answer;
use crate::check::{Finding, SuspectedGap};
use crate::model::{EntryId, PositionId, Problem, edits};
use crate::report::prose::{Para, Role};
use crate::report::text::findings::summary;
use crate::tui::app::App;
use crate::tui::popups::{self, Answering, Harmless, Popup, Proposing, Queue, Repairing};
use crate::tui::views::View;
use crate::tui::widgets::outline::RowKey;
use crate::workbench::Workbench;

impl App {
    pub fn findings_here(&self) -> Vec<&Finding> {
        let here = self.state.results.as_ref().zip(self.outline().selected());
        here.map(|(results, key)| results.of_row(key))
            .unwrap_or_default()
    }

    pub fn suspected_gap_here(&self) -> Option<&SuspectedGap> {
        let id = self.outline().selected()?.entry()?;
        let results = self.state.results.as_ref()?;
        let own = results.suspected_gap(id);
        own.or_else(|| {
            results.suspected_gap(
                results
                    .project()
                    .position_of(id)
                    .filter(|_| self.view == View::Structure)?
                    .into(),
            )
        })
    }

    /// Repairs or waives the selected finding, after asking which if there are several. Where there is
    /// none, the same keys settle a suspected gap or a doubt.
    pub fn with_finding(&mut self, command: Command) -> Result<(), Problem> {
        if let (Command::Waive, Ok(id @ EntryId::Doubt(_))) = (command, self.target()) {
            self.apply(edits::settle(self.state.bench.project(), id)?);
            return Ok(());
        }
        if self.state.bench.current().is_none() {
            self.postpone(command);
            return Ok(());
        }
        let gap = self
            .suspected_gap_here()
            .filter(|_| command == Command::ConfirmGap || self.findings_here().is_empty());
        match (command, gap.cloned()) {
            (Command::ConfirmGap, None) => {
                return Err(Problem::new(
                    "no gap is suspected here; the Findings view lists those that are",
                ));
            }
            (Command::ConfirmGap, Some(gap)) => {
                self.open(Answering::new(gap, Answer::PartIsMissing, None))
            }
            (Command::Waive, Some(gap)) => {
                self.open(Answering::new(gap, Answer::NothingIsNeeded, None))
            }
            (_, Some(gap)) => {
                self.open(Repairing::of_suspected_gap(self.state.bench.project(), gap))
            }
            (_, None) => return self.with_listed_finding(command),
        }
        Ok(())
    }

    fn with_listed_finding(&mut self, command: Command) -> Result<(), Problem> {
        let open: fn(&Workbench, &Finding) -> Box<dyn Popup> = match command {
            Command::Waive => |bench, found| Box::new(popups::waiver(bench, found)),
            _ => |bench, found| Box::new(Repairing::new(bench, found)),
        };
        let popup = match self.findings_here().as_slice() {
            [] => {
                return Err(Problem::new(
                    "no finding is listed here; n goes to the next one",
                ));
            }
            [only] => open(&self.state.bench, only),
            several => Box::new(popups::finding(
                self.state.bench.project(),
                several.iter().copied().cloned().collect(),
                open,
            )),
        };
        self.popups.push(popup);
        Ok(())
    }

    /// On a material, this is for the node or virtual node that it is listed in.
    pub fn propose(&mut self) -> Result<(), Problem> {
        let project = self.state.bench.project();
        let id = match (self.outline().selected(), self.target()?) {
            (Some(RowKey::Member(node, _)), _) => node.into(),
            (_, EntryId::Material(id)) => project[id].node.into(),
            (_, id) => id,
        };
        let position = id
            .try_into()
            .map_err(|()| Problem::new("select a node or a virtual node for proposals"))?;
        if project.materials_of(position).is_empty() {
            return Err(Problem::new(format!(
                "`{}` has no materials to propose from",
                project.code(id)
            )));
        }
        self.open(Proposing::new(&self.state.bench, position, None));
        Ok(())
    }

    /// Starts at the selected node, so that a review that was broken off goes on from there.
    pub fn review(&mut self) -> Result<(), Problem> {
        let mut rest: Vec<PositionId> = self.state.bench.project().unchecked_positions().collect();
        if rest.is_empty() {
            return Err(Problem::new(
                "nothing to review: every node has a completeness constraint",
            ));
        }
        let here = rest
            .iter()
            .position(|&position| self.target().ok() == Some(position.into()));
        rest.rotate_left(here.unwrap_or(0));
        rest.reverse();
        self.open(Harmless::new(Queue {
            total: rest.len(),
            rest,
        }));
        Ok(())
    }

    pub fn review_next(&mut self, mut queue: Queue) {
        let Some(position) = queue.rest.pop() else {
            let left = summary::gaps(self.state.bench.project());
            self.status = Para::of(Role::Plain, format!("That was the last. {left}"));
            return;
        };
        self.reveal(position.into());
        self.outline_mut().set_folded(false);
        // At the top, so that its materials show above the proposals.
        self.outline_mut().top = self.outline().cursor();
        self.open(Proposing::new(&self.state.bench, position, Some(queue)));
    }
}
