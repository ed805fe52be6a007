//! The commands about change over time, and taking in a change on disk.

use crate::model::{EntryId, Problem};
use crate::queries::change::Plan;
use crate::queries::where_used::WhereUsedTarget;
use crate::report::prose::{Para, Role};
use crate::tui::app::App;
use crate::tui::popups;
use crate::tui::views::{View, changes};
use crate::workbench::DiskNews;

impl App {
    pub fn set_plan(&mut self, plan: Plan) {
        self.state.changes.plan = Some(plan);
        self.show_sheet(changes::PLAN);
    }

    pub fn trace(&mut self) -> Result<(), Problem> {
        let project = self.state.bench.project();
        self.state.changes.traced = Some(WhereUsedTarget::entry(project, self.target()?)?);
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

    pub fn exchange(&mut self) -> Result<(), Problem> {
        let EntryId::Material(id) = self.target()? else {
            return Err(Problem::new("select the material to replace"));
        };
        self.open(popups::exchange(self.state.bench.project(), id));
        Ok(())
    }

    /// To the next date on which something starts or ends, or to the day before the last one.
    pub fn step_date(&mut self, forward: bool) -> Result<(), Problem> {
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
    pub fn follow_disk(&mut self) {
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
