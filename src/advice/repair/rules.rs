//! Ideas for what the rules make impossible.

use super::{Candidates, RepairKind};
use crate::advice::explain::{rules_behind, type_to_explain};
use crate::check::{Fault, Finding, ValidityRule};
use crate::formula::Formula;
use crate::model::{
    EntryId, EntryKind, InsertAt, Key, LimitId, RuleId, RuleKind, Select, TypeId, Value,
};
use crate::sat::SolveResult;

/// Trying a change of a rule takes a whole check.
const MOST_LAWS: usize = 4;
const MOST_OPTIONS: usize = 40;

impl Candidates<'_> {
    pub(super) fn allow(&mut self, finding: &Finding) -> SolveResult<()> {
        let project = self.project;
        let product_type = type_to_explain(&self.analysis.vehicles, finding, self.stop)?;
        let wanted = match finding.fault {
            Fault::VoidType(_) => None,
            Fault::DeadOption(id) => Some(Formula::Atom(id.atom())),
            fault => Some(self.formula(fault.subject())),
        };
        let mut validity_rules = rules_behind(
            &self.analysis.vehicles,
            finding.fault,
            product_type,
            self.stop,
        )?;
        // Of rules that clash, the latest is the likeliest slip.
        validity_rules.reverse();
        for validity_rule in validity_rules.into_iter().take(MOST_LAWS) {
            match validity_rule {
                ValidityRule::Group(id) if project[id].select == Select::One => {
                    let title = format!("Let vehicles have none of group {}", project.code(id));
                    self.set_key(
                        RepairKind::RelaxRule,
                        title,
                        id.into(),
                        Key::Select,
                        "at-most-one".into(),
                    );
                }
                ValidityRule::Group(_) => {}
                ValidityRule::Rule(id) => {
                    self.relax(id, wanted.as_ref(), product_type)?;
                    let date = self.with_rules.encoder.date;
                    self.set_key(
                        RepairKind::EndRule,
                        format!("End {} on {date}", project.code(id)),
                        id.into(),
                        Key::ValidUntil,
                        Value::Date(date),
                    );
                }
                ValidityRule::Constructibility(_, rules) => {
                    rules
                        .into_iter()
                        .take(2)
                        .try_for_each(|id| self.permit(id, wanted.as_ref(), product_type))?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn forbid_breaking(&mut self, id: LimitId) -> SolveResult<()> {
        let project = self.project;
        // Which vehicles are too heavy, say, turns on nearly every option.
        let breaks = self.with_rules.encoder.judgement(id)?.breaks;
        if self.with_rules.encoder.circuit.options_in(&[breaks]).len() > MOST_OPTIONS {
            return Ok(());
        }
        let Some(vehicles) = self
            .with_rules
            .describe(breaks)?
            .filter(|vehicles| *vehicles != Formula::TRUE)
        else {
            return Ok(());
        };
        let code = project.free_id(EntryKind::Rule, &format!("within-{}", project.code(id)));
        self.offer(
            RepairKind::Narrow,
            format!("Add a rule against {}", project.print(&vehicles)),
            |draft| {
                let rule = EntryKind::Rule
                    .blank()
                    .with(&[(Key::Id, Some(code.as_str().into()))], project)?;
                draft.add(rule.with_formula(!vehicles, project), InsertAt::Last)
            },
        );
        Ok(())
    }

    /// Lets just the wanted vehicles past the rule; without any, a whole type.
    fn relax(
        &mut self,
        id: RuleId,
        wanted: Option<&Formula>,
        product_type: TypeId,
    ) -> SolveResult<()> {
        let (project, rule) = (self.project, &self.project[id]);
        let Some(wanted) = wanted else {
            let others = project
                .product_types()
                .iter()
                .filter(|&&other| other != product_type && rule.scope.covers(other));
            let others: Vec<_> = others.map(|&other| project.code(other).into()).collect();
            if !others.is_empty() {
                let title = format!(
                    "Exempt type {} from {}",
                    project.code(product_type),
                    project.code(id)
                );
                self.set_key(
                    RepairKind::RelaxRule,
                    title,
                    id.into(),
                    Key::Types,
                    Value::List(others),
                );
            }
            return Ok(());
        };
        let relaxed = match (rule.kind, self.formula(id)) {
            (RuleKind::Supplementing, adds) => Formula::all([adds, !wanted.clone()]),
            (_, Formula::Implies(pair)) => {
                let [condition, consequence] = *pair;
                Formula::Implies(Box::new([
                    condition,
                    Formula::any([consequence, wanted.clone()]),
                ]))
            }
            (_, formula) => Formula::any([formula, wanted.clone()]),
        };
        match self.exact.shorten(&relaxed)? {
            // Nothing would be left of it, and ending it says that more plainly.
            Formula::Const(_) if rule.kind != RuleKind::Constructibility => {}
            relaxed => self.reword(RepairKind::RelaxRule, "Relax", id.into(), &relaxed),
        }
        Ok(())
    }

    /// A constructibility rule permits only while it is in force.
    fn permit(
        &mut self,
        id: RuleId,
        wanted: Option<&Formula>,
        product_type: TypeId,
    ) -> SolveResult<()> {
        let (project, date, entry) = (
            self.project,
            self.with_rules.encoder.date,
            EntryId::from(id),
        );
        let (code, scope) = (project.code(id), &project[id].scope);
        if scope.is_expired(date) {
            let title = format!("Let {code} run on without an end");
            self.offer(RepairKind::RelaxRule, title, |draft| {
                draft.set(entry, &[(Key::ValidUntil, None)]).map(|()| entry)
            });
        } else if !scope.is_current(date) {
            self.set_key(
                RepairKind::RelaxRule,
                format!("Start {code} on {date}"),
                entry,
                Key::ValidFrom,
                Value::Date(date),
            );
        } else if let Some(types) = scope.types.as_ref().filter(|_| !scope.covers(product_type)) {
            let types = types
                .iter()
                .chain([&product_type])
                .map(|&id| project.code(id).into())
                .collect();
            let title = format!("Extend {code} to type {}", project.code(product_type));
            self.set_key(
                RepairKind::RelaxRule,
                title,
                entry,
                Key::Types,
                Value::List(types),
            );
        } else {
            // The rule is only asked about vehicles that have its option.
            let own = project[id].option.map(|option| option.atom());
            let wanted = wanted
                .unwrap_or(&Formula::TRUE)
                .assign(&|atom| (Some(atom) == own).then_some(true));
            self.relax(id, Some(&wanted), product_type)?;
        }
        Ok(())
    }
}
