//! The vehicles that a project's rules allow on one date.
//!
//! Every check starts by making a [`ValidVehicles`], and so does every query that needs no
//! findings, such as counting. The vehicles are never listed: they are clauses for a solver, in a
//! [`RuleBase`].

use std::sync::Arc;

use super::narrowing::{AppliedNarrowing, Narrowing};
use super::rule_base::RuleBase;
use crate::check::control::Control;
use crate::check::encoder::BomEncoder;
use crate::check::settings::Settings;
use crate::model::{EntryId, EntryKind, OptionId, Project, TypeSet, selection_statements};
use crate::sat::{Circuit, Gate, Inputs, PartialVehicle, SolveResult};

/// A project on one date, with its rules ready for questions. Clones are cheap and share the
/// solvers.
#[derive(Clone)]
pub struct ValidVehicles {
    pub project: Project,
    pub settings: Settings,
    pub rule_base: Arc<RuleBase>,
    /// Set while only some of the vehicles are looked at. The rule base knows nothing of it, so a
    /// question that should respect it must add [`Self::narrowing_gate`].
    pub applied_narrowing: Option<Arc<AppliedNarrowing>>,
}

impl ValidVehicles {
    /// Prepares the rules. It takes over what it can from an `earlier` state of the same project,
    /// and all of it if no rule has changed, started or ended.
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

    /// Returns the types that have valid vehicles, whatever the narrowing is.
    pub fn live_types(&self) -> &TypeSet {
        &self.rule_base.live
    }

    /// Prepares the same rules together with one more condition, which the function builds.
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

    /// Returns an encoder with an empty circuit, for questions about these vehicles.
    pub fn encoder(&self) -> BomEncoder<'_> {
        BomEncoder::new(&self.project, self.settings.date, self.rule_base.circuit())
    }

    /// Starts a vehicle to which requirements can be added, or returns `None` if there is no valid
    /// one. The narrowing is not among them.
    pub fn partial_vehicle(&self) -> Option<PartialVehicle> {
        let RuleBase {
            space,
            inputs,
            live,
            ..
        } = &*self.rule_base;
        PartialVehicle::new(space.clone(), inputs).filter(|_| !live.is_empty())
    }

    /// Returns whether no valid vehicle has the option.
    pub fn is_dead(&self, option: OptionId) -> bool {
        self.rule_base.is_dead(option)
    }

    /// Returns whether both are known to have the same vehicles, after their narrowings.
    pub fn has_vehicles_of(&self, other: &Self) -> bool {
        let has_same_narrowing = match (self.applied_narrowing(), other.applied_narrowing()) {
            (Some(ours), Some(theirs)) => ours.says_the_same_as(theirs),
            (ours, theirs) => ours.is_none() && theirs.is_none(),
        };
        self.shares_rules(other) && has_same_narrowing
    }

    /// Returns whether both are known to have the same valid vehicles, whatever their narrowings
    /// are.
    pub fn shares_rules(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.rule_base, &other.rule_base)
    }

    /// Returns whether the entry is the very same in both, and neither starts nor ends between
    /// their dates.
    pub fn shares(&self, other: &Self, id: EntryId) -> bool {
        self.project.shares(&other.project, id)
            && !self
                .project
                .starts_or_ends(id, [self.settings.date, other.settings.date])
    }

    /// Returns whether this rule base would also serve that project with those settings.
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

    /// Applies the narrowing, in place of any other.
    ///
    /// The statements of a selection apply one after the other. A statement is skipped in the types
    /// in which it would leave no vehicle. The assumption comes last, and is never skipped.
    pub fn narrowed(mut self, narrowing: &Narrowing, control: &Control) -> SolveResult<Self> {
        self.applied_narrowing = None;
        if *narrowing == Narrowing::default() {
            return Ok(self);
        }
        let (project, live) = (&self.project, self.live_types());
        let mut prover = self.rule_base.prover();
        let mut circuit = self.rule_base.circuit();
        let mut session = prover.get().session(&control.stop);
        let mut applied = AppliedNarrowing {
            narrowing: Narrowing {
                selection: narrowing.selection,
                assumption: None,
            },
            statements: Vec::new(),
            types: TypeSet::default(),
        };
        // An edit may have removed the selection, or options that the assumption names.
        let statements = match narrowing.selection {
            Some(id) if project.selections.contains(id) => {
                selection_statements(project, id).unwrap_or_default()
            }
            _ => Vec::new(),
        };
        for (selection, statement) in statements {
            let both = [
                applied.gate(&mut circuit),
                circuit.formula(&statement.formula),
            ];
            let both = circuit.all(both);
            let skipped_in = live - &session.types_with(&mut circuit, both, live)?;
            applied
                .statements
                .push((selection, statement.clone(), skipped_in));
        }
        if let Some(assumption) = &narrowing.assumption {
            applied.narrowing.assumption = Some(project.without_removed_options(assumption));
        }
        let whole = applied.gate(&mut circuit);
        applied.types = session.types_with(&mut circuit, whole, live)?;
        drop(prover);
        self.applied_narrowing = Some(Arc::new(applied));
        Ok(self)
    }

    pub fn applied_narrowing(&self) -> Option<&AppliedNarrowing> {
        self.applied_narrowing.as_deref()
    }

    /// Returns the gate for the vehicles that the narrowing leaves. Without one, that is `TRUE`.
    pub fn narrowing_gate(&self, circuit: &mut Circuit) -> Gate {
        self.applied_narrowing()
            .map_or(Gate::TRUE, |applied_narrowing| {
                applied_narrowing.gate(circuit)
            })
    }

    /// Returns the types in which the narrowing leaves some vehicle.
    pub fn narrowed_types(&self) -> &TypeSet {
        self.applied_narrowing()
            .map_or(&self.rule_base.live, |applied_narrowing| {
                &applied_narrowing.types
            })
    }
}
