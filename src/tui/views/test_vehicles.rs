//! The section of the Vehicle view that lists test vehicles. Finding them can take a minute, so it is
//! only done on request, and the list is dropped once it may no longer be right.

use std::sync::Arc;

use crate::check::Analysis;
use crate::model::{TypeId, TypeSet};
use crate::queries::cover::{Cover, CoverRequest, CoverSubject, find_cover};
use crate::report::prose::tree::Line;
use crate::report::prose::{Para, Role};
use crate::report::text::cover;
use crate::util::text::thousands;
use crate::workbench::{Task, Workbench};

pub const TITLE: &str = "Test vehicles";

#[derive(Default)]
pub struct TestVehicles {
    search: Option<Search>,
    /// The percentage that was last shown.
    shown_progress: usize,
}

struct Search {
    analysis: Arc<Analysis>,
    product_type: Option<TypeId>,
    subject: CoverSubject,
    task: Task<Arc<Cover>>,
}

impl TestVehicles {
    /// Starts the search, or ends a running one with the best that it has. Returns false if there is
    /// a list already.
    pub fn start_or_stop(&mut self, workbench: &Workbench, product_type: Option<TypeId>) -> bool {
        if self.cover().is_some() {
            return false;
        }
        if let Some(search) = self.search.as_ref().filter(|_| self.is_working()) {
            search.task.cancel();
            return true;
        }
        let subject = match workbench.project().materials.is_empty() {
            true => CoverSubject::Options,
            false => CoverSubject::Parts {
                below: None,
                are_new: false,
            },
        };
        let task = workbench.ask(move |analysis, control| {
            let vehicles = &analysis.vehicles;
            let request = CoverRequest {
                subject,
                types: product_type.map_or_else(|| vehicles.live_types().clone(), TypeSet::only),
                max_vehicles: None,
            };
            find_cover(vehicles, &request, control).map(Arc::new)
        });
        self.search = workbench
            .current_analysis()
            .cloned()
            .zip(task)
            .map(|(analysis, task)| Search {
                analysis,
                product_type,
                subject,
                task,
            });
        true
    }

    /// Returns whether there is something new to show.
    pub fn poll(&mut self, workbench: &Workbench, product_type: Option<TypeId>) -> bool {
        let is_stale = |search: &mut Search| {
            let is_current = |analysis| Arc::ptr_eq(analysis, &search.analysis);
            search.product_type != product_type
                || !workbench.current_analysis().is_some_and(is_current)
        };
        let has_gone = self.search.take_if(is_stale).is_some();
        let Some(search) = &mut self.search else {
            return has_gone;
        };
        let (done, total) = search.task.progress();
        let progress = done * 100 / total.max(1);
        search.task.poll() | (std::mem::replace(&mut self.shown_progress, progress) != progress)
    }

    pub fn is_working(&self) -> bool {
        self.search
            .as_ref()
            .is_some_and(|search| search.task.is_running())
    }

    pub fn cover(&self) -> Option<&Arc<Cover>> {
        self.search.as_ref()?.task.value()
    }

    pub fn lines(&self) -> Vec<Line> {
        let about = "Few vehicles that between them have every part. Enter on one loads it, and O writes \
                     them as orders.";
        let mut heading = Line {
            details: vec![Para::of(Role::Plain, about)],
            ..Line::new(Para::of(Role::Strong, TITLE))
        };
        let Some(search) = &self.search else {
            return vec![heading.tagged(Para::of(Role::Dim, "Enter finds them"))];
        };
        let project = search.analysis.project();
        match search.task.result() {
            None => vec![heading.tagged(Para::of(
                Role::Dim,
                format!("{}%… Enter stops", self.shown_progress),
            ))],
            Some(Err(why)) => vec![heading.tagged(Para::of(Role::Error, why.to_string()))],
            Some(Ok(found)) => {
                heading.details.push(Para::new());
                heading
                    .details
                    .extend(cover::conclusion(project, found, search.subject));
                let count = thousands(found.vehicles.len());
                let tag = match found.is_unfinished {
                    true => Para::of(Role::Warning, format!("{count}, unfinished")),
                    false => Para::of(Role::Dim, count),
                };
                heading
                    .tagged(tag)
                    .above(cover::vehicles(project, found, search.subject, false))
            }
        }
    }
}
