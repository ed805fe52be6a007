//! Checks a project on the dates that the tasks ask about, each date just once.

use std::collections::BTreeMap;
use std::sync::Arc;

use jiff::civil::Date;

use crate::check::{Analysis, Control, FilteredFindings, Settings};
use crate::model::{Project, TypeSet};
use crate::sat::SolveResult;

/// What the tasks need to know of the check on one date.
pub struct DateResult {
    pub filtered: FilteredFindings,
    pub live: TypeSet,
}

pub struct DateChecks<'a> {
    project: Project,
    settings: Settings,
    /// A check of the same project, from which the first one takes over what it can.
    known: Option<&'a Analysis>,
    /// An analysis holds its solvers, so only the latest is kept.
    latest: Option<Analysis>,
    results: BTreeMap<Date, Arc<DateResult>>,
}

impl<'a> DateChecks<'a> {
    pub fn new(project: &Project, settings: Settings, known: Option<&'a Analysis>) -> Self {
        Self {
            project: project.clone(),
            settings,
            known,
            latest: None,
            results: BTreeMap::new(),
        }
    }

    /// Checks the project on the date. Whatever narrowing the known check has is left out.
    pub fn analysis(&mut self, date: Date, control: &Control) -> SolveResult<&Analysis> {
        let settings = Settings {
            date,
            ..self.settings
        };
        let earlier = self.latest.as_ref().or(self.known);
        let analysis = Analysis::run(&self.project, settings, earlier, control)?;
        Ok(self.latest.insert(analysis))
    }

    pub fn result(&mut self, date: Date, control: &Control) -> SolveResult<Arc<DateResult>> {
        if let Some(result) = self.results.get(&date) {
            return Ok(result.clone());
        }
        let analysis = self.analysis(date, control)?;
        let result = Arc::new(DateResult {
            filtered: FilteredFindings::of(analysis, None),
            live: analysis.vehicles.live_types().clone(),
        });
        self.results.insert(date, result.clone());
        Ok(result)
    }
}
