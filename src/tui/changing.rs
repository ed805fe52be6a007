//! The commands about change over time, and taking in a change on disk.

use super::app::App;
use super::popups;
use super::views::{View, changes};
use crate::analysis::{Plan, Traced};
use crate::model::{EntryId, Problem};
use crate::report::{Para, Role};
use crate::workbench::DiskNews;

impl App {
    pub(super) fn set_plan(&mut self, plan: Plan) {
        self.state.changes.plan = Some(plan);
        self.show_sheet(changes::PLAN);
    }

    pub(super) fn trace(&mut self) -> Result<(), Problem> {
        let project = self.state.bench.project();
        self.state.changes.traced = Some(Traced::entry(project, self.target()?)?);
        self.trail
            .extend(self.outline().selected().map(|key| (self.view, key)));
        self.show_sheet(changes::TRACE);
        Ok(())
    }

    fn show_sheet(&mut self, sheet: usize) {
        self.state.changes.outdate(sheet);
        self.show(View::Changes);
        self.outline_mut().go_to_top_row(sheet);
    }

    pub(super) fn exchange(&mut self) -> Result<(), Problem> {
        let EntryId::Material(id) = self.target()? else {
            return Err(Problem::new("select the material to replace"));
        };
        self.open(popups::exchange(self.state.bench.project(), id));
        Ok(())
    }

    /// To the next date on which something starts or ends, or to the day before the last one.
    pub(super) fn step_date(&mut self, forward: bool) -> Result<(), Problem> {
        let (today, dates) = (
            self.state.bench.settings().date,
            self.state.bench.project().dates_of_change(),
        );
        let (past, future): (Vec<_>, Vec<_>) = dates.into_keys().partition(|&date| date <= today);
        let date = match past.as_slice() {
            _ if forward => future.first().copied(),
            [.., earlier, _] => Some(*earlier),
            [first] => first.yesterday().ok(),
            [] => None,
        };
        let side = if forward { "after" } else { "before" };
        self.act(popups::Action::SetDate(date.ok_or_else(|| {
            Problem::new(format!("nothing starts or ends {side} {today}"))
        })?));
        Ok(())
    }

    /// A popup may hold an edit of the project as it is, so this waits until none is open.
    pub(super) fn follow_disk(&mut self) {
        match self
            .popups
            .is_empty()
            .then(|| self.state.bench.poll_disk())
            .flatten()
        {
            Some(DiskNews::Reloaded(what)) => {
                self.state.changes.outdate(changes::UNSAVED);
                self.announce(what);
            }
            Some(DiskNews::Kept(why)) => {
                self.status = Para::of(
                    Role::Warning,
                    format!("▲ Changed on disk, but not reloaded: {why}"),
                )
            }
            None => {}
        }
    }
}
