//! The valid vehicles of a project on one date. Whatever needs no findings asks this.

use std::sync::Arc;

use super::narrowing::{AppliedNarrowing, Narrowing};
use super::rule_base::RuleBase;
use crate::check::control::Control;
use crate::check::encoder::BomEncoder;
use crate::check::settings::Settings;
use crate::model::{EntryKind, OptionId, Project, TypeSet, selection_statements};
use crate::sat::{Circuit, Gate, Inputs, SolveResult};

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

    pub fn narrowed(self, narrowing: &Narrowing, control: &Control) -> SolveResult<Self> {
        if *narrowing == Narrowing::default() {
            return Ok(Self {
                applied_narrowing: None,
                ..self
            });
        }
        let (project, live) = (&self.project, &self.rule_base.live);
        let mut prover = self.rule_base.prover();
        let (mut circuit, mut session) = (
            self.rule_base.circuit(),
            prover.get().session(&control.stop),
        );
        let mut applied_narrowing = AppliedNarrowing {
            narrowing: Narrowing {
                assumption: None,
                ..*narrowing
            },
            statements: Vec::new(),
            types: TypeSet::default(),
        };
        let selection = narrowing
            .selection
            .filter(|&id| project.selections.contains(id));
        for (owner, statement) in selection
            .and_then(|id| selection_statements(project, id).ok())
            .unwrap_or_default()
        {
            let both = [
                applied_narrowing.gate(&mut circuit),
                circuit.formula(&statement.formula),
            ];
            let both = circuit.all(both);
            applied_narrowing.statements.push((
                owner,
                statement.clone(),
                live - &session.types_with(&mut circuit, both, live)?,
            ));
        }
        applied_narrowing.narrowing.assumption = narrowing
            .assumption
            .as_ref()
            .map(|formula| project.without_removed_options(formula));
        let all = applied_narrowing.gate(&mut circuit);
        applied_narrowing.types = session.types_with(&mut circuit, all, live)?;
        drop(prover);
        Ok(Self {
            applied_narrowing: Some(Arc::new(applied_narrowing)),
            ..self
        })
    }

    pub fn applied_narrowing(&self) -> Option<&AppliedNarrowing> {
        self.applied_narrowing.as_deref()
    }

    pub fn narrowing_gate(&self, circuit: &mut Circuit) -> Gate {
        self.applied_narrowing()
            .map_or(Gate::TRUE, |applied_narrowing| {
                applied_narrowing.gate(circuit)
            })
    }

    /// The types that have vehicles in focus.
    pub fn narrowed_types(&self) -> &TypeSet {
        self.applied_narrowing()
            .map_or(&self.rule_base.live, |applied_narrowing| {
                &applied_narrowing.types
            })
    }
}
