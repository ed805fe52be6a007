//! The Changes view: unsaved edits, a plan's impact, a traced part, and the timeline. Each is
//! worked out in the background, and only while the view is open.

use std::sync::Arc;

use jiff::civil::Date;

use super::lines::Sheet;
use crate::model::Project;
use crate::queries::change::{Comparison, NoImpact, Plan, find_impact};
use crate::queries::where_used::{WhereUsedTarget, find_where_used};
use crate::report::prose::tree::Line;
use crate::report::prose::{Para, Role};
use crate::report::text::impact::{self, Shown};
use crate::report::text::{diff, where_used};
use crate::tui::widgets::outline::Row;
use crate::workbench::Workbench;

#[derive(Default)]
pub struct Changes {
    pub plan: Option<Plan>,
    pub traced: Option<(String, WhereUsedTarget)>,
    pub shown: Shown,
    sheets: [Sheet; 4],
    /// What the sheets were started for.
    of: Option<(Project, Date)>,
}

pub const UNSAVED: usize = 0;
pub const TRACE: usize = 1;
pub const PLAN: usize = 2;
const TIMELINE: usize = 3;

const ABOUT: [&str; 4] = [
    "What your edits change against the saved files: entries, formulas, parts and findings.",
    "W on a material or an option shows where it is built in, and for which vehicles.",
    "i compares two dates, and tries a plan on the later one: a code runs out, or a share of \
     production moves away.",
    "Each date on which something starts or ends. Enter shows the structure as of then.",
];

fn heading(title: &str, tag: Para, about: &str) -> Line {
    Line {
        details: vec![Para::of(Role::Plain, about)],
        ..Line::new(Para::of(Role::Strong, title)).tagged(tag)
    }
}

impl Changes {
    pub fn outdate(&mut self, sheet: usize) {
        self.sheets[sheet].outdate();
    }

    pub fn toggle_obvious(&mut self) {
        self.shown = if self.shown == Shown::All {
            Shown::Induced
        } else {
            Shown::All
        };
        self.sheets.iter_mut().for_each(Sheet::outdate);
    }

    /// Says whether there are new rows.
    pub fn poll(&mut self, bench: &Workbench, is_open: bool) -> bool {
        let (project, date) = (bench.project(), bench.settings().date);
        match self.of.replace((project.clone(), date)) {
            Some((old, _)) if !old.is_same_as(project) => {
                self.sheets.iter_mut().for_each(Sheet::outdate)
            }
            Some((_, old)) if old != date => [UNSAVED, TRACE]
                .into_iter()
                .for_each(|sheet| self.outdate(sheet)),
            _ => {}
        }
        if is_open {
            self.start(bench);
        }
        self.sheets
            .iter_mut()
            .map(Sheet::poll)
            .filter(|&arrived| arrived)
            .count()
            > 0
    }

    fn start(&mut self, bench: &Workbench) {
        let (shown, saved) = (self.shown, bench.saved().clone());
        self.sheets[UNSAVED].start(bench, move |now, control| {
            let about = ABOUT[UNSAVED];
            if saved.is_same_as(now.project()) {
                return Ok(vec![heading(
                    "Unsaved edits",
                    Para::of(Role::Dim, "none"),
                    about,
                )]);
            }
            let comparison = Comparison::since(&saved, now, control)?;
            Ok(heading("Unsaved edits", diff::balance(&comparison), about)
                .above(diff::lines(&comparison, shown)))
        });
        let traced = self.traced.clone();
        self.sheets[TRACE].start(bench, move |now, control| {
            let about = ABOUT[TRACE];
            let Some((name, traced)) = traced else {
                return Ok(vec![heading(
                    "Where used",
                    Para::of(Role::Dim, "W traces a part"),
                    about,
                )]);
            };
            let lines = where_used::lines(
                now.project(),
                &find_where_used(&now.vehicles, &traced, control)?,
            );
            Ok(heading("Where used", Para::of(Role::Strong, name), about).above(lines))
        });
        let plan = self.plan.clone();
        self.sheets[PLAN].start(bench, move |now, control| {
            let about = ABOUT[PLAN];
            let head = |tag| heading("Impact", tag, about);
            match plan.map(|plan| find_impact(&now.vehicles, &plan, control)) {
                None => Ok(vec![head(Para::of(Role::Dim, "i sets dates and a plan"))]),
                Some(Ok(found)) => {
                    Ok(head(impact::balance(&found.overall)).above(impact::impact(&found, shown)))
                }
                Some(Err(NoImpact::Undecided(why))) => Err(why),
                Some(Err(why)) => {
                    Ok(head(Para::new())
                        .above([Line::new(Para::of(Role::Error, format!("✖ {why}")))]))
                }
            }
        });
        self.sheets[TIMELINE].start(bench, move |now, control| {
            let milestones = crate::queries::change::check_each_date(
                now.project(),
                now.settings(),
                Date::MIN..=Date::MAX,
                Some(now),
                control,
            )?;
            let tag = Para::of(
                Role::Dim,
                crate::util::text::counted(milestones.len(), "date"),
            );
            let about = ABOUT[TIMELINE];
            Ok(heading("Timeline", tag, about).above(impact::timeline(&milestones, shown)))
        });
    }

    pub fn rows(&self) -> Vec<Row> {
        let titles = ["Unsaved edits", "Where used", "Impact", "Timeline"];
        let lines = self
            .sheets
            .iter()
            .zip(titles)
            .flat_map(|(sheet, title)| sheet.lines(title));
        super::lines::rows(lines.collect::<Vec<Arc<Line>>>())
    }

    pub fn is_working(&self) -> bool {
        self.sheets.iter().any(Sheet::is_working)
    }
}
