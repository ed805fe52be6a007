//! The valid vehicles of a project on one date. Whatever needs no findings asks this.

use std::sync::Arc;

use jiff::civil::Date;

use super::narrowing::AppliedNarrowing;
use super::rule_base::RuleBase;
use crate::check::control::Control;
use crate::check::encoder::BomEncoder;
use crate::model::{EntryKind, OptionId, Project, TypeSet};
use crate::sat::{Circuit, EngineKind, Gate, Inputs, SolveResult};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    pub date: Date,
    pub engine: EngineKind,
}

#[derive(Clone)]
pub struct ValidVehicles {
    pub project: Project,
    pub settings: Settings,
    pub rule_base: Arc<RuleBase>,
    /// Set if only some of the vehicles are looked at.
    pub applied_narrowing: Option<Arc<AppliedNarrowing>>,
}

impl ValidVehicles {
    /// Takes over what it can from an `earlier` one, whose project must differ only by edits.
    pub fn new(
        project: &Project,
        settings: Settings,
        earlier: Option<&Self>,
        control: &Control,
    ) -> SolveResult<Self> {
        let rule_base = match earlier.filter(|earlier| earlier.has_rules_of(project, settings)) {
            Some(earlier) => earlier.rule_base.clone(),
            None => RuleBase::new(
                project,
                settings,
                earlier.map(|earlier| &*earlier.rule_base),
                &|_| Gate::TRUE,
                control,
            )?
            .into(),
        };
        Ok(Self {
            project: project.clone(),
            settings,
            rule_base,
            applied_narrowing: None,
        })
    }

    /// The types that are not void.
    pub fn live_types(&self) -> &TypeSet {
        &self.rule_base.live
    }

    /// The rules with one more law.
    pub fn restricted(
        &self,
        validity_rule: &dyn Fn(&mut Circuit) -> Gate,
        control: &Control,
    ) -> SolveResult<RuleBase> {
        RuleBase::new(
            &self.project,
            self.settings,
            Some(&self.rule_base),
            validity_rule,
            control,
        )
    }

    pub fn encoder(&self) -> BomEncoder<'_> {
        BomEncoder::new(&self.project, self.settings.date, self.rule_base.circuit())
    }

    pub fn is_dead(&self, option: OptionId) -> bool {
        self.rule_base.is_dead(option)
    }

    /// Whether both are known to have the same vehicles in focus.
    pub fn has_vehicles_of(&self, other: &Self) -> bool {
        fn applied_narrowing(vehicles: &ValidVehicles) -> Option<impl PartialEq> {
            vehicles.applied_narrowing().map(|applied_narrowing| {
                (
                    &applied_narrowing.narrowing,
                    applied_narrowing
                        .statements
                        .iter()
                        .map(|(_, own, _)| &own.formula)
                        .collect::<Vec<_>>(),
                )
            })
        }
        self.shares_rules(other) && applied_narrowing(self) == applied_narrowing(other)
    }

    /// Whether both are known to have the same valid vehicles.
    pub fn shares_rules(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.rule_base, &other.rule_base)
    }

    /// Whether the entry is the very same in both, and as far along in time.
    pub fn shares(&self, other: &Self, id: crate::model::EntryId) -> bool {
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
            && self.rule_base.inputs.matches(&Inputs::of(project))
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
