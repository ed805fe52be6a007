//! What each command does.

use super::command::Command;
use crate::model::{Direction, Problem};
use crate::tui::app::App;
use crate::tui::popups;
use crate::tui::views::{Arrangement, View};

impl App {
    pub fn try_run(&mut self, command: Command) -> Result<(), Problem> {
        let page = (self.areas.list.height.max(self.areas.detail.height) as isize - 1).max(1);
        match command {
            Command::NextFinding | Command::PreviousFinding => self.go_to_finding(command),
            Command::GoTo => self.open(popups::go_to()),
            Command::WhereUsed => self.open(popups::where_used(
                self.state.bench.project(),
                self.target()?,
            )?),
            Command::Back => self.go_back(),
            Command::Filter => self.open(popups::filter(&self.state.filter)),
            Command::GroupByCause => self.arrange(Arrangement::Cause),
            Command::SortByReach => self.arrange(Arrangement::Reach),
            Command::PickType => self.open(popups::product_type(
                self.state.bench.project(),
                self.state.product_type,
            )),
            Command::PickDate => self.open(popups::date(&self.state.bench)),

            Command::EditFormula => self.edit_formula(self.target()?),
            Command::EditKeys => {
                self.open(popups::keys(self.state.bench.project(), self.target()?))
            }
            Command::Propose => self.propose()?,
            Command::Review => self.review()?,
            Command::Suggest => self.open(popups::suggestions(self.state.bench.project())?),
            Command::Repair | Command::Waive | Command::ConfirmGap => self.with_finding(command)?,
            Command::SetLevel => self.open(popups::level(
                self.state.bench.project(),
                self.findings_here().first().map(|found| found.fault.kind()),
            )),
            Command::Add => self.open(popups::add(
                self.state.bench.project(),
                self.view,
                self.outline().selected(),
            )),
            Command::Duplicate => self.duplicate()?,
            Command::Rename => {
                self.open(popups::rename(self.state.bench.project(), self.target()?))
            }
            Command::Remove => self.remove()?,
            Command::MoveTo => self.open(popups::move_to(
                self.state.bench.project(),
                self.target()?,
                &self.state.marked,
            )?),
            Command::MoveUp => self.shift(Direction::Up)?,
            Command::MoveDown => self.shift(Direction::Down)?,
            Command::Mark if self.view == View::Vehicle => self.choose()?,
            Command::Mark => self.mark()?,
            Command::Narrow => self.open(popups::narrow(&self.state.bench, self.target().ok())),
            Command::CompleteVehicle => self.complete_vehicle(),
            Command::LoadVehicle => self.load_vehicle()?,
            Command::KeepChoices => self.keep_choices()?,
            Command::Range => self.open(popups::range(
                self.state.bench.project(),
                self.target().ok().and_then(|id| id.try_into().ok()),
                self.state.product_type,
            )?),
            Command::SelectComponents => self.open(popups::select(
                self.state.bench.project(),
                self.target().ok().and_then(|id| id.try_into().ok()),
            )),
            Command::ShowVehicle => self.show(View::Vehicle),
            Command::MakeVirtual => self.make_virtual()?,
            Command::Undo => self.undo()?,
            Command::Redo => self.redo()?,

            Command::Up => self.step(-1),
            Command::Down => self.step(1),
            Command::PageUp => self.step(-page),
            Command::PageDown => self.step(page),
            Command::First => self.step(isize::MIN),
            Command::Last => self.step(isize::MAX),
            Command::Fold => self.fold(),
            Command::Unfold => self.unfold(),
            Command::Open => self.open_row(),
            Command::FoldAll => self.outline_mut().set_all_folded(true),
            Command::UnfoldAll => self.outline_mut().set_all_folded(false),
            Command::SwitchPane if self.detail.focused => self.detail.focused = false,
            Command::SwitchPane => self.detail.focus(),

            Command::ShowStructure => self.show(View::Structure),
            Command::ShowFindings => self.show(View::Findings),
            Command::ShowRules => self.show(View::Rules),
            Command::ShowOptions => self.show(View::Options),

            Command::ShowChanges => self.show(View::Changes),
            Command::NextDate | Command::PreviousDate => {
                self.step_date(command == Command::NextDate)?
            }
            Command::Plan => {
                let option = self.target().ok().and_then(|id| id.try_into().ok());
                self.open(popups::plan(
                    &self.state.bench,
                    self.state.changes.plan.as_ref(),
                    option,
                ));
            }
            Command::HideObvious => {
                self.state.changes.toggle_obvious();
                self.show(View::Changes);
            }
            Command::Exchange => self.exchange()?,
            Command::Trace => self.trace()?,
            Command::Save => self.save(popups::SaveRequest::default()),
            Command::SaveAs => self.open(popups::save_as(
                &self.state.bench,
                popups::SaveRequest::default(),
                None,
            )),
            Command::Send => self.open(popups::send(
                &self.state.bench,
                self.state.product_type,
                self.state
                    .configurator
                    .completed(self.state.bench.project()),
                self.view == View::Vehicle,
            )),
            Command::StopCheck => self.state.bench.cancel_check(),
            Command::CheckAgain => {
                self.state.bench.check();
                self.refresh();
            }
            Command::Dismiss => self.dismiss(),
            Command::Palette => self.open(popups::palette()),
            Command::Help => self.open(popups::Help::default()),
            Command::Quit => self.ask_to_quit(),
        }
        Ok(())
    }
}
