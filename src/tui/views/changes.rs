//! The four reports of the Changes view: the unsaved edits, where a part is used, the impact of a
//! plan, and the timeline. Each is worked out in the background, and only while the view is open.

use std::sync::Arc;

use jiff::civil::Date;

use super::background_report::BackgroundReport;
use crate::check::{Analysis, Control};
use crate::import::orders::OrderFiles;
use crate::model::Project;
use crate::queries::change::{Comparison, ImpactError, Plan, check_each_date, find_impact};
use crate::queries::where_used::{WhereUsedTarget, find_where_used};
use crate::report::prose::tree::Line;
use crate::report::prose::{Para, Role};
use crate::report::text::impact::{self, ShownChanges};
use crate::report::text::{diff, where_used};
use crate::sat::SolveResult;
use crate::tui::widgets::draw::error_line;
use crate::util::text::counted;
use crate::workbench::{ProjectOrders, Workbench};

/// A section of the Changes view. They are declared in the order in which they are shown.
#[derive(Clone, Copy)]
pub enum ChangeSection {
    UnsavedEdits,
    WhereUsed,
    Impact,
    Timeline,
}

impl ChangeSection {
    const ALL: [Self; 4] = [
        Self::UnsavedEdits,
        Self::WhereUsed,
        Self::Impact,
        Self::Timeline,
    ];

    fn title(self) -> &'static str {
        match self {
            Self::UnsavedEdits => "Unsaved edits",
            Self::WhereUsed => "Where used",
            Self::Impact => "Impact",
            Self::Timeline => "Timeline",
        }
    }

    /// Returns the text that the details show for the section's heading.
    fn description(self) -> &'static str {
        match self {
            Self::UnsavedEdits => {
                "What your edits change against the saved files: entries, formulas, parts and \
                 findings."
            }
            Self::WhereUsed => {
                "W on a material or an option shows where it is built in, and for which vehicles."
            }
            Self::Impact => {
                "i compares two dates, and tries a plan on the later one: a code runs out, or a \
                 share of production moves away."
            }
            Self::Timeline => {
                "Each date on which something starts or ends. Enter shows the structure as of then."
            }
        }
    }

    /// Returns the section's first line, with `tag` at its right end.
    fn heading(self, tag: Para) -> Line {
        Line {
            details: vec![Para::of(Role::Plain, self.description())],
            ..Line::new(Para::of(Role::Strong, self.title())).tagged(tag)
        }
    }
}

/// What the user has asked of the Changes view, and the reports that answer it.
#[derive(Default)]
pub struct ChangeReports {
    /// The plan whose impact is shown.
    pub plan: Option<Plan>,
    /// The name of the part or option whose uses are shown, and what to look for.
    pub traced: Option<(String, WhereUsedTarget)>,
    /// Whether all changes are listed, or only the induced ones, which are not obvious.
    pub shown: ShownChanges,
    /// The reports, indexed by `ChangeSection as usize`.
    reports: [BackgroundReport; ChangeSection::ALL.len()],
    /// The project and the date as the last poll saw them.
    last_seen: Option<(Project, Date)>,
}

impl ChangeReports {
    /// Has the section worked out again when it is next shown.
    pub fn invalidate(&mut self, section: ChangeSection) {
        self.report(section).invalidate();
    }

    fn invalidate_all(&mut self) {
        for report in &mut self.reports {
            report.invalidate();
        }
    }

    fn report(&mut self, section: ChangeSection) -> &mut BackgroundReport {
        &mut self.reports[section as usize]
    }

    pub fn toggle_obvious(&mut self) {
        self.shown = if self.shown == ShownChanges::All {
            ShownChanges::Induced
        } else {
            ShownChanges::All
        };
        self.invalidate_all();
    }

    /// Invalidates the reports that a change of the project or the date affects, and starts them
    /// again if the view is visible. Returns whether there are new lines.
    pub fn poll(&mut self, workbench: &Workbench, is_visible: bool) -> bool {
        let project = workbench.project();
        let date = workbench.settings().date;
        if let Some((old_project, old_date)) = self.last_seen.replace((project.clone(), date)) {
            if !old_project.is_same_as(project) {
                self.invalidate_all();
            } else if old_date != date {
                // The other two sections have dates of their own.
                self.invalidate(ChangeSection::UnsavedEdits);
                self.invalidate(ChangeSection::WhereUsed);
            }
        }
        if is_visible {
            self.start_missing_reports(workbench);
        }
        let mut has_news = false;
        for report in &mut self.reports {
            has_news |= report.poll();
        }
        has_news
    }

    fn start_missing_reports(&mut self, workbench: &Workbench) {
        let shown = self.shown;
        let (saved, orders) = (workbench.saved().clone(), workbench.orders());
        self.report(ChangeSection::UnsavedEdits)
            .start_if_needed(workbench, move |analysis, control| {
                unsaved_edits_lines(&saved, &orders, analysis, shown, control)
            });
        let traced = self.traced.clone();
        self.report(ChangeSection::WhereUsed)
            .start_if_needed(workbench, move |analysis, control| {
                where_used_lines(traced, analysis, control)
            });
        let (plan, orders) = (self.plan.clone(), workbench.orders());
        self.report(ChangeSection::Impact)
            .start_if_needed(workbench, move |analysis, control| {
                impact_lines(plan, &orders, analysis, shown, control)
            });
        self.report(ChangeSection::Timeline)
            .start_if_needed(workbench, move |analysis, control| {
                timeline_lines(analysis, shown, control)
            });
    }

    /// Returns the lines of all sections. Each section has exactly one line of depth 0.
    pub fn lines(&self) -> Vec<Arc<Line>> {
        let sections = self.reports.iter().zip(ChangeSection::ALL);
        sections
            .flat_map(|(report, section)| report.lines(section.title()))
            .collect()
    }

    pub fn is_working(&self) -> bool {
        self.reports.iter().any(BackgroundReport::is_working)
    }
}

/// Returns the project's orders, or else a line that says why they cannot be read.
fn read_orders(
    orders: &ProjectOrders,
    project: &Project,
) -> (Option<Arc<OrderFiles>>, Option<Line>) {
    match orders.read(project) {
        Ok(files) => (files, None),
        Err(problem) => (None, Some(Line::new(error_line(&problem)))),
    }
}

fn unsaved_edits_lines(
    saved: &Project,
    orders: &ProjectOrders,
    analysis: &Analysis,
    shown: ShownChanges,
    control: &Control,
) -> SolveResult<Vec<Line>> {
    let section = ChangeSection::UnsavedEdits;
    if saved.is_same_as(analysis.project()) {
        return Ok(vec![section.heading(Para::of(Role::Dim, "none"))]);
    }
    let (files, warning) = read_orders(orders, analysis.project());
    let comparison = Comparison::since(saved, analysis, files.as_deref(), control)?;
    let heading = section.heading(diff::counts(&comparison));
    Ok(heading.above(diff::lines(&comparison, shown).into_iter().chain(warning)))
}

fn where_used_lines(
    traced: Option<(String, WhereUsedTarget)>,
    analysis: &Analysis,
    control: &Control,
) -> SolveResult<Vec<Line>> {
    let section = ChangeSection::WhereUsed;
    let Some((name, target)) = traced else {
        return Ok(vec![
            section.heading(Para::of(Role::Dim, "W traces a part")),
        ]);
    };
    let uses = find_where_used(&analysis.vehicles, &target, control)?;
    let heading = section.heading(Para::of(Role::Strong, name));
    Ok(heading.above(where_used::lines(analysis.project(), &uses)))
}

fn impact_lines(
    plan: Option<Plan>,
    orders: &ProjectOrders,
    analysis: &Analysis,
    shown: ShownChanges,
    control: &Control,
) -> SolveResult<Vec<Line>> {
    let section = ChangeSection::Impact;
    let Some(plan) = plan else {
        let hint = Para::of(Role::Dim, "i sets dates and a plan");
        return Ok(vec![section.heading(hint)]);
    };
    let (files, warning) = read_orders(orders, analysis.project());
    match find_impact(&analysis.vehicles, &plan, files.as_deref(), control) {
        Ok(found) => {
            let heading = section.heading(impact::part_counts(&found.overall));
            Ok(heading.above(impact::impact(&found, shown).into_iter().chain(warning)))
        }
        Err(ImpactError::Undecided(why)) => Err(why),
        Err(why) => {
            let error = Line::new(Para::of(Role::Error, format!("✖ {why}")));
            Ok(section.heading(Para::new()).above([error]))
        }
    }
}

fn timeline_lines(
    analysis: &Analysis,
    shown: ShownChanges,
    control: &Control,
) -> SolveResult<Vec<Line>> {
    let milestones = check_each_date(
        analysis.project(),
        analysis.settings(),
        Date::MIN..=Date::MAX,
        Some(analysis),
        control,
    )?;
    let count = Para::of(Role::Dim, counted(milestones.len(), "date"));
    let heading = ChangeSection::Timeline.heading(count);
    Ok(heading.above(impact::timeline(&milestones, shown)))
}
