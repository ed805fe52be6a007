//! Offers edits that mend a finding. Ideas come cheap and may be wrong; each is then really
//! tried, and only those that mend the finding are offered, with all else that they do.

mod assembly;
mod lists;
mod position;
mod rules;
mod steps;

pub use position::{add_to, successors_start};

use super::effect::{Effect, check_after, effect_of};
use crate::check::{Analysis, Control, Fault, Finding, Reasoner};
use crate::formula::Formula;
use crate::model::{Draft, Edit, EntryId, Problem, Project};
use crate::sat::{Gate, Inputs, SolveResult, Stop};

/// For each formula that an idea needs.
const PATIENCE: usize = 600;

#[derive(Clone, Debug)]
pub struct Repair {
    /// What it would do, as a command: "Remove 503".
    pub title: String,
    pub edit: Edit,
    pub effect: Effect,
}

/// Of several ideas of one sort, only the best few are offered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum RepairKind {
    Redate,
    Move,
    AddMaterial,
    Split,
    WidenOther,
    Narrow,
    WidenOwn,
    DropOwn,
    RelaxRule,
    ChangeStep,
    AddPlaceholder,
    NarrowNeed,
    EndRule,
    Remove,
}

impl RepairKind {
    fn most(self) -> usize {
        match self {
            Self::RelaxRule | Self::EndRule => 3,
            Self::Narrow | Self::Redate | Self::Move | Self::WidenOther => 2,
            _ => 1,
        }
    }
}

/// A formula's text, for a title.
fn vehicles(text: &str) -> &str {
    if text == "true" { "all vehicles" } else { text }
}

struct Candidates<'a> {
    analysis: &'a Analysis,
    project: &'a Project,
    /// For what is new: it need only be right on valid vehicles.
    with_rules: Reasoner<'a>,
    /// For what the expert wrote: it must keep its meaning under other rules and dates too.
    exact: Reasoner<'a>,
    stop: &'a Stop,
    found: Vec<(RepairKind, String, Edit)>,
}

/// An edit that is on offer under its own description, with what it would do.
pub fn preview(analysis: &Analysis, edit: Edit, control: &Control) -> SolveResult<Repair> {
    Ok(Repair {
        title: edit.description.clone(),
        effect: effect_of(analysis, &edit, control)?,
        edit,
    })
}

/// Best first: those that mend it in all its types, cause the least and mend the most.
/// Among those, removing the entry comes last, since that always works and is seldom meant.
pub fn find_repairs(
    analysis: &Analysis,
    finding: &Finding,
    control: &Control,
) -> SolveResult<Vec<Repair>> {
    let (project, stop) = (analysis.project(), &control.stop);
    let mut ideas = Candidates {
        analysis,
        project,
        with_rules: Reasoner::with_rules(&analysis.vehicles, stop),
        exact: Reasoner::without_rules(project, analysis.settings(), Inputs::of(project), stop),
        stop,
        found: Vec::new(),
    };
    ideas.with_rules.max_questions = PATIENCE;
    if !finding.fault.is_impossibility() && !matches!(finding.fault, Fault::StepCoverage(_)) {
        ideas
            .with_rules
            .enter(project.list_of(finding.fault.subject()));
    }
    ideas.think(finding)?;

    let mut tried = Vec::new();
    for (sort, title, edit) in ideas.found {
        let after = check_after(analysis, &edit, control)?;
        let left = after
            .finding(finding.fault)
            .map_or(0, |still| (&still.types & &finding.types).len());
        let effect = Effect::between(analysis, &after);
        // An orphan that has become unconstructible is no better off.
        let swapped = effect.caused.iter().any(|new| {
            new.fault.is_impossibility() && new.fault.subject() == finding.fault.subject()
        });
        if left < finding.types.len() && !swapped {
            let rank = (
                left,
                sort == RepairKind::Remove,
                effect.caused.len(),
                std::cmp::Reverse(effect.mended.len()),
                sort,
            );
            tried.push((
                rank,
                Repair {
                    title,
                    edit,
                    effect,
                },
            ));
        }
    }
    tried.sort_by_key(|&(rank, _)| rank);
    let mut offered: Vec<(RepairKind, Repair)> = Vec::new();
    for ((.., sort), repair) in tried {
        let is_new = offered.iter().all(|(_, other)| other.title != repair.title);
        if is_new && offered.iter().filter(|&&(other, _)| other == sort).count() < sort.most() {
            offered.push((sort, repair));
        }
    }
    Ok(offered.into_iter().map(|(_, repair)| repair).collect())
}

impl Candidates<'_> {
    fn think(&mut self, finding: &Finding) -> SolveResult<()> {
        match finding.fault {
            Fault::Orphan(id) => {
                self.bring_into_list(id, finding)?;
                self.bring_in(id, 1)
            }
            Fault::Unreachable(id) => self.bring_in(id, usize::MAX),
            Fault::UnusedList(node) => {
                self.use_or_remove_list(node);
                Ok(())
            }
            Fault::Ambiguous { variant, child } => self.split(variant, child),
            Fault::Overlap(_, pair) => self.separate(pair),
            Fault::Gap(position) => self.fill(position),
            Fault::StepCoverage(position) => self.cover_with_steps(position),
            Fault::StepParts(id) => self.match_step(id),
            Fault::Limit(id) => self.forbid_breaking(id),
            Fault::LimitUndefined(..) => Ok(()),
            Fault::VoidType(_)
            | Fault::Unconstructible(_)
            | Fault::DeadOption(_)
            | Fault::DeadNode(_)
            | Fault::DeadStep(_) => {
                self.remove(finding.fault.subject());
                self.allow(finding)
            }
        }
    }

    /// An idea that the project refuses is dropped.
    fn offer(
        &mut self,
        sort: RepairKind,
        title: String,
        make: impl FnOnce(&mut Draft) -> Result<EntryId, Problem>,
    ) {
        let mut draft = Draft::new(self.project);
        if let Ok(subject) = make(&mut draft) {
            let edit = draft.finish(title.clone(), subject);
            self.found
                .extend((!edit.is_empty()).then_some((sort, title, edit)));
        }
    }

    fn remove(&mut self, id: EntryId) {
        self.offer(
            RepairKind::Remove,
            format!("Remove {}", self.project.code(id)),
            |draft| draft.remove(id).map(|()| id),
        );
    }

    /// Gives the entry a new formula; `verb` is "Widen" or the like.
    fn reword(&mut self, sort: RepairKind, verb: &str, id: EntryId, formula: &Formula) {
        let text = self.project.print(formula);
        self.offer(
            sort,
            format!("{verb} {} to {}", self.project.code(id), vehicles(&text)),
            |draft| draft.set_formula(id, formula).map(|()| id),
        );
    }

    fn formula(&self, id: impl Into<EntryId>) -> Formula {
        self.project
            .formula_of(id.into())
            .cloned()
            .unwrap_or(Formula::TRUE)
    }

    /// The entry's formula, now also met by the vehicles of `region` and by no other valid ones.
    fn widened(&mut self, id: impl Into<EntryId>, region: Gate) -> SolveResult<Option<Formula>> {
        let old = self.formula(id);
        let already = self.with_rules.circuit().formula(&old);
        let more = self
            .with_rules
            .given(!already, |with_rules| with_rules.describe(region))?;
        more.map(|more| self.exact.shorten(&Formula::any([old, more])))
            .transpose()
    }

    /// The entry's formula, now met only by the vehicles of `region`, among those of `users`.
    fn narrowed(
        &mut self,
        id: impl Into<EntryId>,
        users: Gate,
        region: Gate,
    ) -> SolveResult<Option<Formula>> {
        let old = self.formula(id);
        let condition = self
            .with_rules
            .given(users, |with_rules| with_rules.describe(region))?;
        let condition = condition.filter(|condition| *condition != Formula::FALSE);
        condition
            .map(|condition| self.exact.shorten(&Formula::all([old, condition])))
            .transpose()
    }
}
