//! Works out usage constraints for the variants of some nodes, from the project's limits. The user
//! lists candidate parts, such as batteries, and each vehicle gets the cheapest that will do. The
//! `select` command and the workbench call it.
//!
//! The variants' present usage constraints are ignored. There are three steps:
//!
//! 1. Find each *combination*, with one variant per node, that keeps some vehicle within all limits
//!    (module `fitting`).
//! 2. Give each vehicle the cheapest combination that fits it (module `cheapest_combination`).
//! 3. For each variant, describe the vehicles that get it by a short formula.

use super::cheapest_combination::allocate_cheapest;
use super::fitting::fitting_combinations;
use crate::advice::effect::{Repair, preview};
use crate::check::{Analysis, Control, Reasoner, ValidVehicles};
use crate::formula::Formula;
use crate::model::{
    Draft, Edit, EditAction, EntryKind, InsertAt, Key, ListId, MaterialId, NodeId, PositionId,
    Problem, Project, known_property,
};
use crate::queries::vehicles::{Share, VehicleCounts};
use crate::sat::SolveResult;
use crate::util::text::listed;

/// The most questions for building or pruning one formula. It is high, since the selection fails
/// without the formula.
const MAX_QUESTIONS: usize = 20_000;

/// The nodes at which variants are to be selected, and what makes one combination cheaper.
#[derive(Clone, Debug)]
pub struct VariantSelectionRequest {
    /// On a tie, the earlier variant of the earlier node wins.
    nodes: Vec<NodeId>,
    /// This is the property whose sum is to be least. Without one, all combinations tie.
    minimized: Option<String>,
}

/// The usage constraints that a selection has worked out.
#[derive(Clone, Debug)]
pub struct VariantSelection {
    /// There is one for every variant of the nodes.
    pub choices: Vec<VariantConstraint>,
    /// This describes the vehicles that no combination fits.
    pub infeasible: Formula,
}

/// The new usage constraint of one variant.
#[derive(Clone, Debug)]
pub struct VariantConstraint {
    pub material: MaterialId,
    pub when: Formula,
    /// This is set if `when` speaks only of the vehicles that have the assembly of this parts list.
    within_list: Option<ListId>,
    /// A variant that is not in force on the date takes no part, and keeps its old constraint.
    is_in_force: bool,
}

impl VariantSelectionRequest {
    /// Checks that the nodes are distinct and have variants, and that the property exists.
    pub fn new(
        project: &Project,
        nodes: &[NodeId],
        minimized: Option<&str>,
    ) -> Result<Self, Problem> {
        if nodes.is_empty() {
            return Err(Problem::new("name at least one node"));
        }
        for (index, &node) in nodes.iter().enumerate() {
            let code = project.code(node);
            if nodes[..index].contains(&node) {
                return Err(Problem::new(format!("`{code}` is named twice")));
            }
            if project.variants_of(PositionId::Node(node)).next().is_none() {
                return Err(Problem::new(format!(
                    "`{code}` has no variants to choose from"
                )));
            }
        }
        if let Some(property) = minimized {
            known_property(project, property)?;
        }
        Ok(Self {
            nodes: nodes.to_vec(),
            minimized: minimized.map(String::from),
        })
    }
}

/// Works out which vehicles get which variants. It is a problem if there is no valid vehicle, if a
/// limit is undefined for some vehicle, or if no short formula describes the result.
pub fn select_variants(
    vehicles: &ValidVehicles,
    request: &VariantSelectionRequest,
    control: &Control,
) -> SolveResult<Result<VariantSelection, Problem>> {
    if vehicles.live_types().is_empty() {
        let problem = Problem::new("the rules leave no vehicle to select for");
        return Ok(Err(problem.help("`check` says why".to_owned())));
    }
    let project = &vehicles.project;
    let nodes = request.nodes.as_slice();
    let mut reasoner = Reasoner::with_rules(vehicles, &control.stop);
    reasoner.max_questions = MAX_QUESTIONS;

    let combinations = match fitting_combinations(&mut reasoner, nodes)? {
        Ok(combinations) => combinations,
        Err(problem) => return Ok(Err(problem)),
    };
    let property = request.minimized.as_deref();
    let mut allocation = allocate_cheapest(&mut reasoner, nodes, &combinations, property)?;

    let variants: Vec<_> = nodes
        .iter()
        .flat_map(|&node| project.variants_of(PositionId::Node(node)))
        .collect();
    let lists = project.lists();
    let carried_lists = lists.with_sublists(variants.iter().filter_map(|&id| lists.carried_by(id)));
    let mut choices = Vec::new();
    for material in variants {
        let takers = allocation.takers.remove(&material).unwrap_or_default();
        let takers = reasoner.circuit().any(takers);
        // A list that the selection itself may bring or take away cannot be taken for granted.
        let within_list = project
            .list_of(material)
            .filter(|list| !carried_lists.contains(list));
        let Some(when) = reasoner.describe_within(within_list, takers)? else {
            return Ok(Err(no_readable_formula()));
        };
        choices.push(VariantConstraint {
            material,
            when,
            within_list,
            is_in_force: project[material].scope.in_force(vehicles.settings.date) != Formula::FALSE,
        });
    }
    let Some(infeasible) = reasoner.describe(allocation.infeasible)? else {
        return Ok(Err(no_readable_formula()));
    };
    Ok(Ok(VariantSelection {
        choices,
        infeasible,
    }))
}

fn no_readable_formula() -> Problem {
    let help = "it may differ between types that no options tell apart, or turn on a sum over too \
                many options";
    Problem::new("no formula of readable length says which vehicles get which variant")
        .help(help.to_owned())
}

impl VariantSelection {
    /// Counts the vehicles that get each variant, and last those that nothing fits. A count is
    /// `None` if it is undecided.
    pub fn counts(&self, vehicles: &ValidVehicles, control: &Control) -> Vec<Option<Share>> {
        let Ok(counts) = VehicleCounts::of(vehicles, vehicles.live_types(), control) else {
            return vec![None; self.choices.len() + 1];
        };
        let count = |formula, list| counts.meeting(vehicles, formula, list, control).ok();
        let mut shares: Vec<_> = self
            .choices
            .iter()
            .map(|choice| count(&choice.when, choice.within_list))
            .collect();
        shares.push(count(&self.infeasible, None));
        shares
    }

    /// Returns the edit that gives the variants their new constraints. With `forbid_infeasible`, it
    /// also adds a rule against the vehicles that nothing fits.
    pub fn edit(&self, project: &Project, forbid_infeasible: bool) -> Result<Edit, Problem> {
        if forbid_infeasible && self.infeasible == Formula::TRUE {
            return Err(Problem::new(
                "nothing fits any vehicle, so a rule against that would leave none",
            ));
        }
        let mut draft = Draft::new(project);
        for choice in &self.choices {
            if choice.is_in_force {
                draft.set_formula(choice.material.into(), &choice.when)?;
            }
        }
        let mut nodes: Vec<_> = self
            .choices
            .iter()
            .map(|choice| project[choice.material].node)
            .collect();
        nodes.dedup();
        let codes: Vec<_> = nodes
            .iter()
            .map(|&node| project.code(node).to_owned())
            .collect();
        let forbids_the_rest = forbid_infeasible && self.infeasible != Formula::FALSE;
        if forbids_the_rest {
            let id = project.free_id(EntryKind::Rule, "nothing-fits");
            let name = format!("No variants fit at {}", listed(&codes, 4));
            let keys = [
                (Key::Id, Some(id.as_str().into())),
                (Key::Name, Some(name.as_str().into())),
            ];
            let rule = EntryKind::Rule.blank().with(&keys, project)?;
            let rule = rule.with_formula(!self.infeasible.clone(), project);
            draft.add(rule, InsertAt::Last)?;
        }
        let Some(&first_node) = nodes.first() else {
            return Err(Problem::new("there are no variants"));
        };
        let action = EditAction::SelectVariants {
            nodes: codes,
            forbids_the_rest,
        };
        Ok(draft.finish(action, first_node))
    }
}

/// Selects variants, and offers the result as an edit with its effect on the findings. If some but
/// not all vehicles are infeasible, a second edit also forbids those.
pub fn selection_edits(
    analysis: &Analysis,
    request: &VariantSelectionRequest,
    control: &Control,
) -> SolveResult<Result<Vec<Repair>, Problem>> {
    let selection = select_variants(&analysis.vehicles, request, control)?;
    let edits = match selection.and_then(|found| edits_to_offer(&found, analysis.project())) {
        Ok(edits) => edits,
        Err(problem) => return Ok(Err(problem)),
    };
    let mut previews = Vec::new();
    for edit in edits {
        previews.push(preview(analysis, edit, control)?);
    }
    Ok(Ok(previews))
}

fn edits_to_offer(selection: &VariantSelection, project: &Project) -> Result<Vec<Edit>, Problem> {
    let mut edits = vec![selection.edit(project, false)?];
    if !matches!(selection.infeasible, Formula::Const(_)) {
        edits.push(selection.edit(project, true)?);
    }
    Ok(edits)
}
