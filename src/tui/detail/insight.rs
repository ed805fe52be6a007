//! What the background works out about the selected row: explanations, the node's table, and
//! then the other engine's opinion.

use std::sync::Arc;

use crate::advice::explain::{Explanation, explain_finding};
use crate::advice::position_table::{PositionTable, tabulate_position};
use crate::advice::suspected_gaps::{UnservedVehicles, unserved_vehicles};
use crate::check::{Analysis, Fault, Finding, Literal, disputed_findings};
use crate::model::{EntryId, PositionId, TypeId};
use crate::queries::change::Reason;
use crate::queries::vehicles::{ForcedBy, why_not};
use crate::report::prose::tree::Line;
use crate::report::prose::{Para, Role};
use crate::sat::SolveResult;
use crate::tui::views::Scene;
use crate::tui::widgets::outline::{Row, RowKey};
use crate::workbench::Task;

/// The others are explained when they are selected in the Findings view.
const MOST_EXPLAINED: usize = 4;

#[derive(Default)]
pub struct Insight {
    about: Option<(RowKey, Option<TypeId>, Arc<Analysis>)>,
    findings: Vec<Finding>,
    explanations: Vec<Task<Explanation>>,
    table: Option<Task<Option<PositionTable>>>,
    /// Which vehicles get nothing at a suspected gap.
    holes: Option<Task<Vec<UnservedVehicles>>>,
    disputed: Option<Task<Vec<Finding>>>,
    reason: Option<Task<Vec<Reason>>>,
    line: Option<Arc<Line>>,
    /// Why the option of a line is forced or ruled out.
    because: Option<Task<Option<(Literal, ForcedBy)>>>,
    shares: Option<Task<Vec<Para>>>,
}

impl Insight {
    /// Drops the work on anything else, and says whether there is something new to show.
    pub fn follow(&mut self, row: Option<&Row>, scene: Scene) -> bool {
        let about = row.zip(scene.bench.current());
        let is_same = match (&self.about, about) {
            (Some((old, product_type, analysis)), Some((row, current))) => {
                (*old, *product_type) == (row.key, scene.product_type)
                    && self.line.as_ref().map(Arc::as_ptr) == row.line.as_ref().map(Arc::as_ptr)
                    && Arc::ptr_eq(analysis, current)
            }
            (old, new) => old.is_none() && new.is_none(),
        };
        if !is_same {
            *self = about.map_or_else(Self::default, |(row, analysis)| {
                Self::start(row, analysis, scene)
            });
        }
        let arrived = self
            .explanations
            .iter_mut()
            .map(Task::poll)
            .chain(self.table.as_mut().map(Task::poll))
            .chain(self.holes.as_mut().map(Task::poll))
            .chain(self.because.as_mut().map(Task::poll))
            .chain(self.shares.as_mut().map(Task::poll))
            .chain(self.reason.as_mut().map(Task::poll))
            .chain(self.disputed.as_mut().map(Task::poll))
            .filter(|&arrived| arrived)
            .count();
        if let (None, None, Some((key, ..))) = (&self.shares, &self.line, &self.about) {
            self.shares = super::shares::start(key.entry(), self.findings.clone(), scene);
        }
        // The slow engine starts last, so that passing over a row never gets that far.
        if self.disputed.is_none()
            && !self.findings.is_empty()
            && !self.explanations.iter().any(Task::is_running)
        {
            let findings = self.findings.clone();
            self.disputed = scene
                .bench
                .ask(move |analysis, control| disputed_findings(analysis, &findings, control));
        }
        arrived > 0 || !is_same
    }

    fn start(row: &Row, analysis: &Arc<Analysis>, scene: Scene) -> Self {
        let (key, product_type) = (row.key, scene.product_type);
        let about = Some((key, product_type, analysis.clone()));
        if let Some(line) = &row.line {
            let reason = line.induced.clone().and_then(|(shift, change)| {
                scene.bench.ask(move |analysis, control| {
                    shift.reasons(&[&change], &analysis.vehicles, control)
                })
            });
            let because = line
                .option
                .zip(scene.configurator.choices().cloned())
                .and_then(|(option, choices)| {
                    scene.bench.ask(move |analysis, control| {
                        let why_not = |has| {
                            why_not(&analysis.vehicles, &choices, (option.atom(), has), control)
                                .map(|why| why.map(|why| ((option.atom(), has), why)))
                                .transpose()
                        };
                        [true, false].into_iter().find_map(why_not).transpose()
                    })
                });
            return Self {
                about,
                reason,
                because,
                line: Some(line.clone()),
                ..Self::default()
            };
        }
        let findings = scene
            .results
            .map(|results| results.of_row(key))
            .unwrap_or_default();
        let findings: Vec<_> = findings.into_iter().take(MOST_EXPLAINED).cloned().collect();
        let explain = |found: Finding| {
            scene.bench.ask(move |analysis, control| {
                explain_finding(&analysis.vehicles, &found, product_type, control)
            })
        };
        let position = key
            .entry()
            .filter(|&id| analysis.project().contains(id))
            .and_then(|id| PositionId::try_from(id).ok());
        let gap = scene
            .results
            .zip(key.entry())
            .and_then(|(results, id)| results.suspected_gap(id))
            .cloned();
        Self {
            about,
            explanations: findings.iter().cloned().filter_map(explain).collect(),
            findings,
            holes: gap.and_then(|gap| {
                scene.bench.ask(move |analysis, control| {
                    unserved_vehicles(&analysis.vehicles, &gap, control)
                })
            }),
            table: position.and_then(|id| {
                scene.bench.ask(move |analysis, control| {
                    tabulate_position(analysis, id, product_type, control)
                })
            }),
            ..Self::default()
        }
    }

    pub fn because(&self) -> Option<&Option<(Literal, ForcedBy)>> {
        self.because.as_ref()?.value()
    }

    pub fn shares(&self) -> Vec<Para> {
        match self.shares.as_ref().and_then(Task::result) {
            Some(Ok(paras)) => paras.clone(),
            Some(Err(why)) => vec![Para::of(
                Role::Dim,
                format!("The share of vehicles is {why}."),
            )],
            None => Vec::new(),
        }
    }

    pub fn reason(&self) -> Option<&SolveResult<Vec<Reason>>> {
        self.reason.as_ref()?.result()
    }

    pub fn explanation(&self, fault: Fault) -> Option<&SolveResult<Explanation>> {
        self.explanations
            .get(
                self.findings
                    .iter()
                    .position(|found| found.fault == fault)?,
            )?
            .result()
    }

    /// The explanation of the first finding that is listed under the entry.
    pub fn first_about(&self, id: EntryId) -> Option<&Explanation> {
        self.explanation(
            self.findings
                .iter()
                .find(|found| found.fault.subject() == id)?
                .fault,
        )?
        .as_ref()
        .ok()
    }

    pub fn holes(&self) -> Option<&[UnservedVehicles]> {
        self.holes.as_ref()?.value().map(Vec::as_slice)
    }

    pub fn table(&self) -> Option<&PositionTable> {
        self.table.as_ref()?.value()?.as_ref()
    }

    pub fn second_opinion(&self, fault: Fault) -> Para {
        let Some((.., analysis)) = self
            .about
            .as_ref()
            .filter(|_| self.findings.iter().any(|found| found.fault == fault))
        else {
            return Para::new();
        };
        let engine = analysis.settings().engine.other().name();
        match self.disputed.as_ref().and_then(Task::result) {
            None => Para::of(Role::Dim, format!("asking {engine}…")),
            Some(Ok(denied)) if denied.iter().any(|denied| denied.fault == fault) => Para::of(
                Role::Error,
                format!("{engine} DISAGREES: trust neither, this is a fault in bomproof"),
            ),
            Some(Ok(_)) => Para::of(Role::Good, format!("{engine} agrees ✓")),
            Some(Err(why)) => Para::of(Role::Warning, format!("{engine}: {why}")),
        }
    }
}
