//! The valid vehicles of a project on one date. Whatever needs no findings asks this.

use std::sync::Arc;

use jiff::civil::Date;

use super::meaning::Meaning;
use super::rule_base::RuleBase;
use super::{Control, Focus};
use crate::model::{EntryKind, OptionId, Project, TypeSet};
use crate::sat::{Circuit, EngineKind, Gate, Inputs, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    pub date: Date,
    pub engine: EngineKind,
}

#[derive(Clone)]
pub struct Fleet {
    pub project: Project,
    pub settings: Settings,
    pub(super) base: Arc<RuleBase>,
    /// Set if only some of the vehicles are looked at.
    pub(super) focus: Option<Arc<Focus>>,
}

impl Fleet {
    /// Takes over what it can from an `earlier` one, whose project must differ only by edits.
    pub fn new(
        project: &Project,
        settings: Settings,
        earlier: Option<&Self>,
        control: &Control,
    ) -> Verdict<Self> {
        let base = match earlier.filter(|earlier| earlier.has_rules_of(project, settings)) {
            Some(earlier) => earlier.base.clone(),
            None => RuleBase::new(
                project,
                settings,
                earlier.map(|earlier| &*earlier.base),
                &|_| Gate::TRUE,
                control,
            )?
            .into(),
        };
        Ok(Self {
            project: project.clone(),
            settings,
            base,
            focus: None,
        })
    }

    /// The types that are not void.
    pub fn live_types(&self) -> &TypeSet {
        &self.base.live
    }

    /// The rules with one more law.
    pub(super) fn restricted(
        &self,
        law: &dyn Fn(&mut Circuit) -> Gate,
        control: &Control,
    ) -> Verdict<RuleBase> {
        RuleBase::new(&self.project, self.settings, Some(&self.base), law, control)
    }

    pub(super) fn meaning(&self) -> Meaning<'_> {
        Meaning::new(&self.project, self.settings.date, self.base.circuit())
    }

    pub fn is_dead(&self, option: OptionId) -> bool {
        self.base.is_dead(option)
    }

    /// Whether both are known to have the same vehicles in focus.
    pub fn has_vehicles_of(&self, other: &Self) -> bool {
        fn focus(fleet: &Fleet) -> Option<impl PartialEq> {
            fleet.focus().map(|focus| {
                (
                    &focus.narrowing,
                    focus
                        .statements
                        .iter()
                        .map(|(_, own, _)| &own.formula)
                        .collect::<Vec<_>>(),
                )
            })
        }
        self.shares_rules(other) && focus(self) == focus(other)
    }

    /// Whether both are known to have the same valid vehicles.
    pub(super) fn shares_rules(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.base, &other.base)
    }

    /// Whether the entry is the very same in both, and as far along in time.
    pub(super) fn shares(&self, other: &Self, id: crate::model::EntryId) -> bool {
        self.project.shares(&other.project, id)
            && !self
                .project
                .starts_or_ends(id, [self.settings.date, other.settings.date])
    }

    fn has_rules_of(&self, project: &Project, settings: Settings) -> bool {
        let kinds = [
            EntryKind::Option,
            EntryKind::Group,
            EntryKind::Type,
            EntryKind::Rule,
        ];
        let dates = [self.settings.date, settings.date];
        self.settings.engine == settings.engine
            && self.base.inputs.matches(&Inputs::of(project))
            && kinds
                .into_iter()
                .all(|kind| self.project.shares_all(project, kind))
            && !project
                .rules
                .ids()
                .iter()
                .any(|&id| project.starts_or_ends(id.into(), dates))
    }
}
