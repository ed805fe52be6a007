//! [`RowAnalysis`]: what is worked out in the background about the selected row, for the detail
//! pane. That is the explanations of its findings and the slips behind them, the table of its
//! position, its share of the vehicles, and last a second solver's opinion on its findings.
//!
//! All of it is cancelled and started again when the row, the chosen type or the check changes.

use std::sync::Arc;

use super::shares::start_shares;
use crate::advice::effect::Repair;
use crate::advice::explain::{Explanation, explain_finding};
use crate::advice::position_table::{PositionTable, tabulate_position};
use crate::advice::repair::find_slips;
use crate::advice::suspected_gaps::{UnservedVehicles, unserved_vehicles};
use crate::check::{Analysis, Control, Fault, Finding, Literal, disputed_findings};
use crate::model::{EntryId, OptionId, PositionId, TypeId};
use crate::queries::change::Reason;
use crate::queries::vehicles::{Choices, ForcedBy, why_not};
use crate::report::prose::tree::Line;
use crate::report::prose::{Para, Role};
use crate::sat::SolveResult;
use crate::tui::views::state::ViewState;
use crate::tui::widgets::row::{OutlineRow, RowKey};
use crate::workbench::Task;

/// The most findings of one row that are explained. The others are explained when they are selected
/// in the Findings view.
const MAX_EXPLAINED_FINDINGS: usize = 4;

/// The tasks for one row. Those that do not apply to the row are `None`.
#[derive(Default)]
pub struct RowAnalysis {
    /// This is `None` while no row is selected or there is no current check.
    inputs: Option<RowInputs>,
    /// The findings that are explained. `explanations` has a task for each, in the same order.
    findings: Vec<Finding>,
    explanations: Vec<Task<Explanation>>,
    /// Finds the slips behind `findings`, each with the first finding that it mends.
    corrections: Option<Task<Vec<(Fault, Repair)>>>,
    /// Finds those of `findings` that the second solver denies.
    disputed: Option<Task<Vec<Finding>>>,
    position_table: Option<Task<Option<PositionTable>>>,
    /// Finds the vehicles that get no material at a suspected gap.
    unserved_vehicles: Option<Task<Vec<UnservedVehicles>>>,
    shares: Option<Task<Vec<Para>>>,
    /// Finds the rules behind an induced change, for a line of the Changes view.
    reasons_for_change: Option<Task<Vec<Reason>>>,
    /// Finds why an option is forced or ruled out, for a line of the Vehicle view.
    option_status: Option<Task<OptionStatus>>,
}

/// What the tasks were started for.
struct RowInputs {
    key: RowKey,
    line: Option<Arc<Line>>,
    product_type: Option<TypeId>,
    analysis: Arc<Analysis>,
}

/// What the configurator's other choices allow for one option.
pub enum OptionStatus {
    /// Vehicles can have the option or lack it.
    Open,
    /// No vehicle has this literal of the option, for the given reason.
    Impossible(Literal, ForcedBy),
}

impl RowAnalysis {
    /// Follows the selection: starts over if the inputs have changed, and takes in results. Returns
    /// whether there is something new to show.
    pub fn poll(&mut self, row: Option<&OutlineRow>, state: &ViewState) -> bool {
        let wanted = row.zip(state.workbench.current_analysis());
        let is_up_to_date = match (&self.inputs, wanted) {
            (Some(inputs), Some((row, analysis))) => {
                inputs.key == row.key
                    && inputs.product_type == state.product_type
                    && inputs.line.as_ref().map(Arc::as_ptr) == row.line.as_ref().map(Arc::as_ptr)
                    && Arc::ptr_eq(&inputs.analysis, analysis)
            }
            (None, None) => true,
            _ => false,
        };
        if !is_up_to_date {
            *self = match wanted {
                Some((row, analysis)) => Self::start(row, analysis, state),
                None => Self::default(),
            };
        }
        let has_results = self.poll_tasks();
        self.start_later_tasks(state);
        has_results || !is_up_to_date
    }

    fn poll_tasks(&mut self) -> bool {
        let mut has_results = false;
        for task in &mut self.explanations {
            has_results |= task.poll();
        }
        has_results |= self.position_table.as_mut().is_some_and(Task::poll);
        has_results |= self.unserved_vehicles.as_mut().is_some_and(Task::poll);
        has_results |= self.option_status.as_mut().is_some_and(Task::poll);
        has_results |= self.shares.as_mut().is_some_and(Task::poll);
        has_results |= self.reasons_for_change.as_mut().is_some_and(Task::poll);
        has_results |= self.corrections.as_mut().is_some_and(Task::poll);
        has_results |= self.disputed.as_mut().is_some_and(Task::poll);
        has_results
    }

    fn start(row: &OutlineRow, analysis: &Arc<Analysis>, state: &ViewState) -> Self {
        let mut started = Self {
            inputs: Some(RowInputs {
                key: row.key,
                line: row.line.clone(),
                product_type: state.product_type,
                analysis: analysis.clone(),
            }),
            ..Self::default()
        };
        if let Some(line) = &row.line {
            started.start_for_line(line, state);
        } else {
            started.start_explanations(row.key, state);
            if let Some(id) = row.key.entry() {
                started.start_for_entry(id, analysis, state);
            }
        }
        started
    }

    fn start_for_line(&mut self, line: &Line, state: &ViewState) {
        if let Some((delta, change)) = line.induced.clone() {
            self.reasons_for_change = state.workbench.ask(move |analysis, control| {
                delta.reasons(&[&change], &analysis.vehicles, control)
            });
        }
        if let Some(option) = line.option
            && let Some(choices) = state.configurator.choices().cloned()
        {
            self.option_status = state.workbench.ask(move |analysis, control| {
                find_option_status(analysis, &choices, option, control)
            });
        }
    }

    fn start_explanations(&mut self, key: RowKey, state: &ViewState) {
        let Some(results) = &state.results else {
            return;
        };
        let product_type = state.product_type;
        let findings = results.findings_of_row(key);
        for finding in findings.into_iter().take(MAX_EXPLAINED_FINDINGS) {
            self.findings.push(finding.clone());
            let finding = finding.clone();
            let task = state.workbench.ask(move |analysis, control| {
                explain_finding(&analysis.vehicles, &finding, product_type, control)
            });
            self.explanations.extend(task);
        }
        if !self.findings.is_empty() {
            let (findings, edited) = (self.findings.clone(), state.workbench.edited_lately());
            self.corrections = state
                .workbench
                .ask(move |analysis, control| find_slips(analysis, &findings, &edited, control));
        }
    }

    fn start_for_entry(&mut self, id: EntryId, analysis: &Analysis, state: &ViewState) {
        if let Some(results) = &state.results
            && let Some(gap) = results.suspected_gap(id).cloned()
        {
            self.unserved_vehicles = state
                .workbench
                .ask(move |analysis, control| unserved_vehicles(&analysis.vehicles, &gap, control));
        }
        if analysis.project().contains(id)
            && let Ok(position) = PositionId::try_from(id)
        {
            let product_type = state.product_type;
            self.position_table = state.workbench.ask(move |analysis, control| {
                tabulate_position(analysis, position, product_type, control)
            });
        }
    }

    /// Starts the tasks that have to wait for something else.
    fn start_later_tasks(&mut self, state: &ViewState) {
        // The shares wait until the vehicles have been counted.
        if self.shares.is_none()
            && let Some(inputs) = &self.inputs
            && inputs.line.is_none()
        {
            self.shares = start_shares(inputs.key.entry(), &self.findings, state);
        }
        // The second solver is slow. It waits for the explanations and the slips, so that a cursor
        // which only passes over a row never starts it.
        if self.disputed.is_none()
            && !self.findings.is_empty()
            && !self.explanations.iter().any(Task::is_running)
            && !self.corrections.as_ref().is_some_and(Task::is_running)
        {
            let findings = self.findings.clone();
            self.disputed = state
                .workbench
                .ask(move |analysis, control| disputed_findings(analysis, &findings, control));
        }
    }

    // Each of the results is `None` or empty until its task has finished.

    pub fn explanation(&self, fault: Fault) -> Option<&SolveResult<Explanation>> {
        self.explanations.get(self.index_of(fault)?)?.result()
    }

    pub fn correction(&self, fault: Fault) -> Option<&Repair> {
        let mut corrections = self.corrections.as_ref()?.value()?.iter();
        corrections.find_map(|(mended, repair)| (*mended == fault).then_some(repair))
    }

    fn index_of(&self, fault: Fault) -> Option<usize> {
        self.findings
            .iter()
            .position(|finding| finding.fault == fault)
    }

    /// Returns the explanation of the first finding whose subject is this entry.
    pub fn first_explanation_about(&self, id: EntryId) -> Option<&Explanation> {
        let mut findings = self.findings.iter();
        let index = findings.position(|finding| finding.fault.subject() == id)?;
        self.explanations.get(index)?.value()
    }

    /// Says whether a second solver confirms the finding. It is empty for one that is not
    /// explained.
    pub fn second_opinion(&self, fault: Fault) -> Para {
        if self.index_of(fault).is_none() {
            return Para::new();
        }
        match self.disputed.as_ref().and_then(Task::result) {
            None => Para::of(Role::Dim, "asking a second solver…"),
            Some(Ok(denied)) if denied.iter().any(|finding| finding.fault == fault) => Para::of(
                Role::Error,
                "a second solver DISAGREES: trust neither, this is a fault in bomproof",
            ),
            Some(Ok(_)) => Para::of(Role::Good, "a second solver confirms it"),
            Some(Err(why)) => Para::of(Role::Warning, format!("second solver: {why}")),
        }
    }

    pub fn position_table(&self) -> Option<&PositionTable> {
        self.position_table.as_ref()?.value()?.as_ref()
    }

    pub fn unserved_vehicles(&self) -> Option<&[UnservedVehicles]> {
        self.unserved_vehicles.as_ref()?.value().map(Vec::as_slice)
    }

    /// Returns the sentences about the share of the vehicles that the row concerns.
    pub fn shares(&self) -> Vec<Para> {
        match self.shares.as_ref().and_then(Task::result) {
            Some(Ok(paras)) => paras.clone(),
            Some(Err(why)) => {
                let text = format!("The share of vehicles is {why}.");
                vec![Para::of(Role::Dim, text)]
            }
            None => Vec::new(),
        }
    }

    pub fn reasons_for_change(&self) -> Option<&SolveResult<Vec<Reason>>> {
        self.reasons_for_change.as_ref()?.result()
    }

    pub fn option_status(&self) -> Option<&OptionStatus> {
        self.option_status.as_ref()?.value()
    }
}

fn find_option_status(
    analysis: &Analysis,
    choices: &Choices,
    option: OptionId,
    control: &Control,
) -> SolveResult<OptionStatus> {
    for has_option in [true, false] {
        let literal = (option.atom(), has_option);
        if let Some(why) = why_not(&analysis.vehicles, choices, literal, control)? {
            return Ok(OptionStatus::Impossible(literal, why));
        }
    }
    Ok(OptionStatus::Open)
}
