//! Counting in the background. It starts only when someone asks, since it can take a minute.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Task, Workbench};
use crate::analysis::{Analysis, Census, Choices, Fault, Finding, Fleet, Share};
use crate::model::TypeSet;
use crate::sat::{NoVerdict, Verdict};

type Shares = FxHashMap<Fault, Share>;

#[derive(Default)]
pub struct Counter {
    pub is_wanted: bool,
    census: Option<(Fleet, Task<Arc<Census>>)>,
    remaining: Option<(Choices, Task<Share>)>,
    reach: Option<(Arc<Analysis>, TypeSet, Task<Shares>)>,
}

impl Counter {
    pub fn census(&self) -> Option<&Arc<Census>> {
        self.census.as_ref()?.1.value()
    }

    /// Why there will be no counts.
    pub fn failure(&self) -> Option<&NoVerdict> {
        self.census.as_ref()?.1.result()?.as_ref().err()
    }

    pub fn remaining(&self) -> Option<&Verdict<Share>> {
        self.remaining.as_ref()?.1.result()
    }

    pub fn reach(&self) -> Option<&FxHashMap<Fault, Share>> {
        self.reach.as_ref()?.2.value()
    }

    /// `reach` has the findings to count the sufferers of, and among which types. Says whether there is news.
    pub fn poll(
        &mut self,
        bench: &Workbench,
        choices: Option<&Choices>,
        reach: Option<(&dyn Fn() -> Vec<Finding>, TypeSet)>,
    ) -> bool {
        let Some(analysis) = bench.current().filter(|_| self.is_wanted) else {
            return false;
        };
        if self
            .census
            .as_ref()
            .is_none_or(|(fleet, _)| !fleet.has_vehicles_of(analysis))
        {
            let task = bench.ask(|analysis, control| {
                Census::of(analysis, analysis.live_types(), &control.sparing()).map(Arc::new)
            });
            *self = Self {
                is_wanted: true,
                census: task.map(|task| (analysis.fleet.clone(), task)),
                ..Self::default()
            };
        }
        let is_new = self.census.as_mut().is_some_and(|(_, task)| task.poll());
        let Some(census) = self.census().cloned() else {
            return is_new;
        };
        if self.remaining.as_ref().map(|(own, _)| own) != choices {
            let (census, own) = (census.clone(), choices.cloned());
            self.remaining = own.clone().zip(own.and_then(|own| {
                bench.ask(move |analysis, control| census.remaining(analysis, &own, control))
            }));
        }
        if let Some((findings, types)) = reach.filter(|(_, types)| {
            self.reach
                .as_ref()
                .is_none_or(|(old, own, _)| !Arc::ptr_eq(old, analysis) || own != types)
        }) {
            let (findings, own) = (findings(), types.clone());
            self.reach = bench
                .ask(move |analysis, control| census.reach(analysis, &findings, &own, control))
                .map(|task| (analysis.clone(), types, task));
        }
        [
            is_new,
            self.remaining.as_mut().is_some_and(|(_, task)| task.poll()),
            self.reach.as_mut().is_some_and(|(.., task)| task.poll()),
        ]
        .contains(&true)
    }
}
