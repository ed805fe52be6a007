//! The state of the UI, and where each event goes.

use std::collections::VecDeque;

use ratatui::crossterm::event::Event;

use super::commands::command::Command;
use super::commands::saving::Saves;
use super::detail::Detail;
use super::keys::chord::Chord;
use super::keys::keyboard::{Pastes, pasted_text};
use super::popups::{Action, Popup, Reaction};
use super::screen::Areas;
use super::views::changes::Changes;
use super::views::{Arrangement, Causes, Filter, Results, Scene, View};
use super::widgets::outline::{Outline, RowKey};
use crate::model::{EntryId, MaterialId, NodeId, PositionId, Problem, TypeId};
use crate::report::prose::{Para, Role};
use crate::report::text::findings::finding;
use crate::workbench::{Configurator, Counter, Freshness, Workbench};

pub struct App {
    pub(super) state: State,
    pub(super) view: View,
    pub(super) outlines: [Outline; View::ALL.len()],
    pub(super) detail: Detail,
    pub(super) popups: Vec<Box<dyn Popup>>,
    /// Where the cursor was before each jump.
    pub(super) trail: Vec<(View, RowKey)>,
    pub(super) status: Para,
    /// What was done since the last check, for saying what it mended and broke.
    pub(super) unreported: Option<String>,
    /// A command that needs the check's result; any other key drops it.
    pub(super) postponed: Option<Command>,
    /// Keys that were typed ahead of a popup's result.
    typed_ahead: VecDeque<Chord>,
    pub(super) saves: Saves,
    pub(super) areas: Areas,
    pub(super) colour: bool,
    pub(super) quit: bool,
}

/// What is shown, as opposed to where the cursor is in it.
pub(super) struct State {
    pub bench: Workbench,
    pub results: Option<Results>,
    pub product_type: Option<TypeId>,
    pub filter: Filter,
    pub marked: Vec<MaterialId>,
    pub arrangement: Arrangement,
    pub configurator: Configurator,
    pub counter: Counter,
    pub causes: Causes,
    pub changes: Changes,
    /// The position that the Structure view has its cursor at or in.
    pub position: Option<PositionId>,
    /// The node that was last gone to. It has a row even where its only material would stand for it.
    pub wanted_node: Option<NodeId>,
}

impl State {
    pub fn scene(&self) -> Scene<'_> {
        Scene {
            bench: &self.bench,
            results: self.results.as_ref(),
            product_type: self.product_type,
            filter: &self.filter,
            marked: &self.marked,
            causes: (self.arrangement == Arrangement::Cause).then_some(&self.causes),
            by_vehicles_hit: self.arrangement == Arrangement::Reach,
            configurator: &self.configurator,
            counter: &self.counter,
            changes: &self.changes,
            position: self.position,
            wanted_node: self.wanted_node,
        }
    }
}

impl App {
    pub fn new(bench: Workbench, colour: bool) -> Self {
        let warnings = &bench.document().warnings;
        let status = warnings.first().map_or_else(Para::new, |first| {
            let more = if warnings.len() > 1 {
                " (`bomproof check` lists more)"
            } else {
                ""
            };
            Para::of(Role::Warning, format!("▲ {first}{more}"))
        });
        let mut app = Self {
            state: State {
                bench,
                results: None,
                product_type: None,
                filter: Filter::default(),
                marked: Vec::new(),
                arrangement: Arrangement::Cause,
                configurator: Configurator::default(),
                counter: Counter::default(),
                causes: Causes::default(),
                changes: Changes::default(),
                position: None,
                wanted_node: None,
            },
            view: View::Structure,
            outlines: Default::default(),
            detail: Detail::default(),
            popups: Vec::new(),
            trail: Vec::new(),
            status,
            unreported: None,
            postponed: None,
            typed_ahead: VecDeque::new(),
            saves: Saves::default(),
            areas: Areas::default(),
            colour,
            quit: false,
        };
        app.refresh();
        app.offer_to_save_import();
        app.offer_abandoned_edits();
        app
    }

    pub fn has_quit(&self) -> bool {
        self.quit
    }

    pub fn shows_progress(&self) -> bool {
        matches!(self.state.bench.freshness(), Freshness::Checking { .. })
            || self.popups.iter().any(|popup| popup.shows_progress())
    }

    /// Takes in whatever the background has finished.
    pub fn poll(&mut self) {
        if self.state.bench.poll() {
            self.take_results();
            self.report_effect();
        }
        if let Some(command) = self
            .postponed
            .take_if(|_| self.state.bench.current().is_some())
        {
            self.run(command);
        }
        self.popups
            .iter_mut()
            .for_each(|popup| popup.poll(&self.state.bench));
        if let Some(reaction) = self.popups.last_mut().map(|popup| popup.finish()) {
            self.react(reaction);
        }
        self.feed_keys();
        // The keys may have closed the last popup.
        self.follow_save();
        self.follow_disk();
        let State {
            bench,
            results,
            causes,
            arrangement,
            ..
        } = &mut self.state;
        if causes.poll(
            bench,
            results
                .as_ref()
                .filter(|_| *arrangement == Arrangement::Cause && self.view == View::Findings),
        ) {
            self.refresh();
        }
        self.follow_vehicle();
        if self
            .state
            .changes
            .poll(&self.state.bench, self.view == View::Changes)
        {
            self.refill(View::Changes);
        }
        let selected = self.outlines[View::Structure as usize]
            .selected()
            .and_then(RowKey::entry);
        let position = selected.and_then(|id| self.state.bench.project().position_of(id));
        if std::mem::replace(&mut self.state.position, position) != position {
            self.detail.invalidate();
        }
        self.detail
            .show(self.outlines[self.view as usize].row(), self.state.scene());
    }

    fn take_results(&mut self) {
        self.state.causes.outdate();
        let State {
            bench,
            product_type,
            ..
        } = &self.state;
        self.state.results = bench
            .checked()
            .map(|checked| Results::new(checked.analysis.clone(), *product_type));
        self.refresh();
    }

    fn report_effect(&mut self) {
        let (Some(done), Some(checked)) = (self.unreported.take(), self.state.bench.checked())
        else {
            return;
        };
        if let Some((before, effect)) = &checked.since {
            let after = checked.analysis.project();
            // Another date mends and breaks nothing.
            let verbs = if before.is_same_as(after) {
                ["drops", "adds"]
            } else {
                ["mended", "broke"]
            };
            let effect = finding::effect(before, after, effect, verbs, 2);
            self.status = Para::of(Role::Plain, format!("{done}: ")).then(effect);
        }
    }

    /// Rebuilds the rows, after anything that they are made from has changed.
    pub(super) fn refresh(&mut self) {
        let project = self.state.bench.project();
        self.state
            .marked
            .retain(|&id| project.materials.contains(id));
        if self
            .state
            .product_type
            .take_if(|id| !project.types.contains(*id))
            .is_some()
        {
            return self.take_results();
        }
        View::ALL.into_iter().for_each(|view| self.refill(view));
    }

    pub(super) fn refill(&mut self, view: View) {
        let rows = view.rows(self.state.scene(), &self.outlines[view as usize]);
        self.outlines[view as usize].fill(rows);
        self.detail.invalidate();
    }

    /// Handles events that have arrived in one go. They may be a paste that the terminal has not marked.
    pub fn handle_burst(&mut self, events: Vec<Event>, pastes: Pastes) {
        let is_in_editor = self.typed_ahead.is_empty()
            && self.popups.last().is_some_and(|popup| popup.applies_text());
        match pasted_text(&events, pastes, is_in_editor) {
            Some(text) => self.handle(Event::Paste(text)),
            None => events.into_iter().for_each(|event| self.handle(event)),
        }
    }

    pub fn handle(&mut self, event: Event) {
        match event {
            Event::Key(key) => {
                let Some(chord) = Chord::of(key) else { return };
                if matches!(chord, Chord::ESC | Chord::Ctrl('c')) {
                    self.typed_ahead.clear();
                }
                self.typed_ahead.push_back(chord);
                self.feed_keys();
            }
            Event::Paste(text) => {
                self.popups
                    .last_mut()
                    .into_iter()
                    .for_each(|popup| popup.paste(&text, &self.state.bench));
            }
            Event::Mouse(mouse) => {
                self.mouse(mouse);
                self.make_unfolded_rows();
            }
            _ => {}
        }
    }

    fn feed_keys(&mut self) {
        while let Some(chord) = self.typed_ahead.pop_front().filter(|_| !self.quit) {
            self.postponed = None;
            let Some(popup) = self.popups.last_mut() else {
                self.key(chord);
                continue;
            };
            match chord {
                Chord::ESC | Chord::Ctrl('c') => self.react(Reaction::Close),
                _ => match popup.key(chord, &self.state.bench) {
                    Reaction::NotYet => return self.typed_ahead.push_front(chord),
                    reaction => self.react(reaction),
                },
            }
        }
    }

    fn key(&mut self, chord: Chord) {
        // The details number the rules that they blame.
        let digit = match chord {
            Chord::Alt(digit) => digit.to_digit(10),
            Chord::Char(digit) if self.detail.focused => digit.to_digit(10),
            _ => None,
        };
        if let Some(rule) = digit
            .and_then(|digit| self.detail.rule(digit as usize))
            .filter(|&id| self.state.bench.project().contains(id))
        {
            self.edit_formula(rule);
        } else if let Some(command) = Command::bound_to(chord) {
            self.run(command);
        }
    }

    pub(super) fn react(&mut self, reaction: Reaction) {
        match reaction {
            Reaction::Stay | Reaction::NotYet => {}
            Reaction::Close => drop(self.popups.pop()),
            Reaction::Finish(actions) => {
                self.popups.pop();
                actions.into_iter().for_each(|action| self.act(action));
            }
        }
    }

    pub(super) fn act(&mut self, action: Action) {
        match action {
            Action::Run(command) => self.run(command),
            Action::Open(popup) => self.popups.push(popup),
            Action::GoTo(id) => self.jump(id),
            Action::Apply(edit) => self.apply(edit),
            Action::Review(positions) => self.review_next(positions),
            Action::Refuse(problem) => self.refuse(&problem),
            Action::SetType(product_type) => {
                self.state.product_type = product_type;
                self.take_results();
            }
            Action::SetDate(date) => {
                self.state.bench.set_date(date);
                self.announce(format!("On {date}"));
            }
            Action::Narrow(narrowing) => self.narrow(narrowing),
            Action::SetPlan(plan) => self.set_plan(plan),
            Action::SetFilter(filter) => self.set_filter(filter),
            Action::Save(request) => self.save(request),
            Action::Restore(edit) => {
                edit.into_iter().for_each(|edit| self.apply(edit));
                self.state.bench.discard_abandoned_edits();
            }
            Action::Quit => {
                self.state.bench.give_up_edits();
                self.quit = true;
            }
        }
    }

    pub(super) fn run(&mut self, command: Command) {
        if self.unreported.is_none() {
            self.status = Para::new();
        }
        if let Err(problem) = self.try_run(command) {
            self.refuse(&problem);
        }
        self.make_unfolded_rows();
    }

    fn make_unfolded_rows(&mut self) {
        if self.outline().lacks_rows() {
            self.refill(self.view);
        }
    }

    pub(super) fn open(&mut self, popup: impl Popup + 'static) {
        self.popups.push(Box::new(popup));
    }

    pub(super) fn outline(&self) -> &Outline {
        &self.outlines[self.view as usize]
    }

    pub(super) fn outline_mut(&mut self) -> &mut Outline {
        &mut self.outlines[self.view as usize]
    }

    /// The entry under the cursor, in whichever pane has it.
    pub(super) fn target(&self) -> Result<EntryId, Problem> {
        let id = self
            .detail
            .link()
            .or_else(|| self.outline().selected()?.entry());
        let project = self.state.bench.project();
        // A value is edited in its variable, and chosen by itself.
        id.filter(|&id| project.contains(id))
            .map(|id| {
                if self.view == View::Vehicle {
                    id
                } else {
                    project.written_as(id)
                }
            })
            .ok_or_else(|| Problem::new("select an entry first"))
    }

    pub(super) fn refuse(&mut self, problem: &Problem) {
        self.status = super::widgets::field::complaint(problem);
    }
}
