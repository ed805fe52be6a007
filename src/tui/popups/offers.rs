//! The popup that lists edits to choose from, and shows what the highlighted one would do.
//!
//! The edits are found in the background. They are the repairs of a finding, the answers to a
//! suspected gap, shorter formulas, or the ways to select components by the limits.

use std::sync::Arc;

use ratatui::Frame;
use ratatui::layout::Rect;

use super::layout::{BORDER_ROWS, docked_box, inner_width};
use super::orders_preview::OrdersPreview;
use super::popup::{Action, KeyHints, Popup, Reaction};
use crate::advice::effect::Repair;
use crate::advice::repair::find_repairs;
use crate::advice::suspected_gaps::offer_answers;
use crate::advice::tidy::shortenings;
use crate::check::{Analysis, Control, Finding, SuspectedGap};
use crate::formula::Formula;
use crate::model::{EntryId, Problem, Project};
use crate::queries::limits::{VariantSelectionRequest, selection_edits};
use crate::report::prose::{Para, Role};
use crate::report::text::action::describe_edit;
use crate::report::text::findings::{change, finding};
use crate::report::text::tidying::NOTHING_SHORTER;
use crate::sat::SolveResult;
use crate::tui::keys::chord::Chord;
use crate::tui::widgets::draw::{self, error_line};
use crate::tui::widgets::scroll::clamped_index;
use crate::workbench::{Task, Workbench};

/// The edits on offer, or why the request makes no sense.
type Offers = Result<Vec<Repair>, Problem>;
type FindOffers = dyn Fn(&Analysis, &Control) -> SolveResult<Offers> + Send + Sync;

pub struct OfferList {
    title: Para,
    find_offers: Arc<FindOffers>,
    /// Runs `find_offers`. This is `None` until there is a current check to start from.
    task: Option<Task<Offers>>,
    /// What to say if there are none.
    without_offers: &'static str,
    /// The index of the highlighted offer.
    chosen: usize,
    /// Describes what each offer would do. It is written once, when the offers arrive.
    outcomes: Vec<Vec<Para>>,
    /// The index of the first line of the outcome that is in sight.
    outcome_top: usize,
    /// What the offer with this index does to the orders.
    orders: (usize, OrdersPreview),
}

impl OfferList {
    /// Offers the repairs of a finding, which must be one of the current check.
    pub fn for_finding(workbench: &Workbench, finding: &Finding) -> Self {
        let name = finding::brief(workbench.project(), finding.fault);
        let title = Para::of(Role::Plain, "Repairs for ").push(Role::Strong, name);
        let (finding, edited) = (finding.clone(), workbench.edited_lately());
        Self::new(title, move |analysis, control| {
            find_repairs(analysis, &finding, &edited, control).map(Ok)
        })
    }

    pub fn for_suspected_gap(project: &Project, gap: SuspectedGap) -> Self {
        let title = Para::of(Role::Plain, "Is a part missing at ")
            .entry(project, gap.position)
            .plain("?");
        Self::new(title, move |analysis, control| {
            offer_answers(analysis, &gap, control).map(Ok)
        })
    }

    pub fn for_variant_selection(request: VariantSelectionRequest) -> Self {
        let title = Para::of(Role::Strong, "Components selected by the limits");
        Self::new(title, move |analysis, control| {
            selection_edits(analysis, &request, control)
        })
    }

    /// Offers shorter formulas than this one for the entry.
    pub fn for_shortening(project: &Project, id: EntryId, formula: Formula) -> Self {
        let title = Para::of(Role::Plain, "Shorten ").entry(project, id);
        let offers = Self::new(title, move |analysis, control| {
            shortenings(analysis, id, &formula, control).map(Ok)
        });
        Self {
            without_offers: NOTHING_SHORTER,
            ..offers
        }
    }

    fn new(
        title: Para,
        find_offers: impl Fn(&Analysis, &Control) -> SolveResult<Offers> + Send + Sync + 'static,
    ) -> Self {
        Self {
            title,
            find_offers: Arc::new(find_offers),
            task: None,
            without_offers: finding::NO_REPAIR,
            chosen: 0,
            outcomes: Vec::new(),
            outcome_top: 0,
            orders: Default::default(),
        }
    }

    /// Returns the offers, or none while they are worked out or if that has failed.
    fn offers(&self) -> &[Repair] {
        match self.task.as_ref().and_then(Task::value) {
            Some(Ok(offers)) => offers,
            _ => &[],
        }
    }

    fn apply_offer(&self, index: usize) -> Reaction {
        match self.offers().get(index) {
            Some(offer) => Action::Apply(offer.edit.clone()).into(),
            None => Reaction::Stay,
        }
    }

    /// Returns a numbered line for each offer, with the counts of findings that it mends and
    /// causes.
    fn offer_lines(&self, project: &Project, width: usize) -> Vec<Para> {
        let mut lines = Vec::new();
        for (index, offer) in self.offers().iter().enumerate() {
            let pointer = if index == self.chosen { '›' } else { ' ' };
            let title = Para::of(Role::Key, format!("{pointer} {} ", index + 1))
                .plain(describe_edit(&offer.edit));
            let effect = finding::effect(project, project, &offer.effect, ["mends", "causes"], 0);
            lines.push(draw::left_and_right(title, effect, width));
        }
        lines
    }

    /// Says why there is nothing to choose from.
    fn lines_without_offers(&self, width: u16) -> Vec<Para> {
        let reason = match self.task.as_ref().and_then(Task::result) {
            None => return vec![Para::of(Role::Dim, "Working it out…")],
            Some(Ok(Ok(_))) => Para::of(Role::Plain, self.without_offers),
            Some(Ok(Err(problem))) => error_line(problem),
            Some(Err(why)) => Para::of(Role::Error, why.to_string()),
        };
        draw::wrap_all(&[reason], width)
    }
}

impl Popup for OfferList {
    fn key(&mut self, chord: Chord, _: &Workbench) -> Reaction {
        if self.task.as_ref().is_none_or(Task::is_running) {
            return Reaction::NotReady;
        }
        if self.offers().is_empty() {
            return Reaction::Close;
        }
        let step = chord.vi_step().unwrap_or(0);
        match chord {
            Chord::ENTER => return self.apply_offer(self.chosen),
            Chord::Char(digit @ '1'..='9') => {
                return self.apply_offer(digit as usize - '1' as usize);
            }
            Chord::PAGE_UP | Chord::PAGE_DOWN => {
                self.outcome_top = self.outcome_top.saturating_add_signed(step);
            }
            _ => self.chosen = clamped_index(self.chosen, step, self.offers().len()),
        }
        Reaction::Stay
    }

    fn poll(&mut self, workbench: &Workbench) {
        if self.task.is_none() {
            let find_offers = self.find_offers.clone();
            self.task = workbench.ask(move |analysis, control| find_offers(analysis, control));
        }
        if self.task.as_mut().is_some_and(Task::poll) {
            let offers = self.offers().iter();
            self.outcomes = offers
                .map(|offer| change::outcome(workbench.project(), &offer.edit, &offer.effect))
                .collect();
        }
        if self.orders.0 != self.chosen {
            self.orders = (self.chosen, OrdersPreview::default());
        }
        if let Some(Ok(offers)) = self.task.as_ref().and_then(Task::value)
            && let Some(offer) = offers.get(self.chosen)
        {
            self.orders.1.poll(workbench, &offer.edit);
        }
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, workbench: &Workbench) {
        let width = inner_width(body.width).max(draw::MIN_TEXT_WIDTH);
        let mut lines = self.offer_lines(workbench.project(), width.into());
        // The box is as high as the longest outcome needs, so that the list holds still.
        let outcomes = self.outcomes.iter();
        let longest = outcomes
            .map(|outcome| draw::wrap_all(outcome, width).len())
            .max();
        let orders = draw::wrap_all(&self.orders.1.lines(), width);
        let height = lines.len() + 1 + longest.unwrap_or(0) + orders.len();

        if let Some(outcome) = self.outcomes.get(self.chosen) {
            let outcome = [draw::wrap_all(outcome, width), orders].concat();
            lines.push(Para::new());
            let needed = lines.len() + outcome.len() + BORDER_ROWS;
            self.outcome_top = self
                .outcome_top
                .min(needed.saturating_sub(body.height.into()));
            lines.extend(outcome.into_iter().skip(self.outcome_top));
        } else {
            lines.extend(self.lines_without_offers(width));
        }

        let is_cut_off = height + BORDER_ROWS > body.height.into();
        let note = Para::of(Role::Dim, if is_cut_off { "PgDn shows more" } else { "" });
        let inside = docked_box(frame, body, self.title.clone(), note, height);
        draw::lines(frame.buffer_mut(), inside, lines);
        if !self.outcomes.is_empty()
            && let Some(row) = inside.rows().nth(self.chosen)
        {
            frame.buffer_mut().set_style(row, draw::SELECTED);
        }
    }

    fn hints(&self) -> KeyHints {
        &[
            ("Enter or its number", "apply"),
            ("↑↓", "choose"),
            ("u", "undoes it afterwards"),
        ]
    }
}
