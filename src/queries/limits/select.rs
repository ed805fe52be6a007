//! Works out usage constraints from candidate parts and the limits.

use super::cheapest_choice::{cheapest_choices, suppose_chosen};
use crate::advice::repair::{Repair, preview};
use crate::check::{Analysis, Control, Reasoner, ValidVehicles};
use crate::formula::Formula;
use crate::model::{
    Draft, Edit, EntryKind, InsertAt, Key, LimitId, ListId, MaterialId, NodeId, PositionId,
    Problem, Project, known_property, why_undefined,
};
use crate::queries::vehicles::{Share, VehicleCounts};
use crate::sat::{Gate, SolveResult, Undecided};
use crate::util::text::listed;

/// Of one variant for each of the first so many nodes.
const MOST_TRIED: usize = 200_000;
const PATIENCE: usize = 20_000;

#[derive(Clone, Debug)]
pub struct VariantSelectionRequest {
    /// On a tie, the earlier variant of the earlier node wins.
    nodes: Vec<NodeId>,
    minimized: Option<String>,
}

#[derive(Clone, Debug)]
pub struct VariantSelection {
    /// For every variant of the nodes.
    pub choices: Vec<Choice>,
    /// The vehicles that nothing fits.
    pub infeasible: Formula,
}

#[derive(Clone, Debug)]
pub struct Choice {
    pub material: MaterialId,
    pub when: Formula,
    /// Set if `when` speaks only of the vehicles that have the assembly of this parts list.
    among: Option<ListId>,
    /// One that is not in force on the date takes no part, and keeps its constraint.
    is_in_force: bool,
}

impl VariantSelectionRequest {
    pub fn new(
        project: &Project,
        nodes: &[NodeId],
        minimized: Option<&str>,
    ) -> Result<Self, Problem> {
        if nodes.is_empty() {
            return Err(Problem::new("name at least one node"));
        }
        for (index, &node) in nodes.iter().enumerate() {
            if nodes[..index].contains(&node)
                || project.variants_of(PositionId::Node(node)).next().is_none()
            {
                let why = if nodes[..index].contains(&node) {
                    "is named twice"
                } else {
                    "has no variants to choose from"
                };
                return Err(Problem::new(format!("`{}` {why}", project.code(node))));
            }
        }
        minimized
            .map(|property| known_property(project, property))
            .transpose()?;
        Ok(Self {
            nodes: nodes.to_vec(),
            minimized: minimized.map(String::from),
        })
    }
}

struct Search<'a> {
    reasoner: Reasoner<'a>,
    nodes: &'a [NodeId],
    /// By how many nodes must have their variant before the limit can be judged.
    limits: Vec<Vec<LimitId>>,
    /// Each choice of variants that some vehicle can have, with those vehicles, earlier ones first.
    fitting: Vec<(Vec<MaterialId>, Gate)>,
    tried: usize,
}

/// The problem is a limit that cannot be worked out, or a result that no formula says.
pub fn select_variants(
    vehicles: &ValidVehicles,
    selecting: &VariantSelectionRequest,
    control: &Control,
) -> SolveResult<Result<VariantSelection, Problem>> {
    let (project, nodes) = (&vehicles.project, selecting.nodes.as_slice());
    if vehicles.live_types().is_empty() {
        return Ok(Err(Problem::new(
            "the rules leave no vehicle to select for",
        )
        .help("`check` says why".to_owned())));
    }
    let mut limits = vec![Vec::new(); nodes.len() + 1];
    for (id, limit) in project.limits.iter() {
        // Whether a node in a parts list is judged at all may turn on any of the choices.
        let needs_all = !limit.sums().is_empty()
            || limit
                .nodes()
                .into_iter()
                .any(|node| project.list_of(node).is_some());
        limits[nodes
            .iter()
            .rposition(|node| needs_all || limit.nodes().contains(node))
            .map_or(0, |last| last + 1)]
        .push(id);
    }
    let mut search = Search {
        reasoner: Reasoner::with_rules(vehicles, &control.stop),
        nodes,
        limits,
        fitting: Vec::new(),
        tried: 0,
    };
    search.reasoner.max_questions = PATIENCE;
    if let Err(problem) = search.extend(&mut Vec::new(), Gate::TRUE)? {
        return Ok(Err(problem));
    }
    let (mut taken, infeasible) = cheapest_choices(
        &mut search.reasoner,
        nodes,
        &search.fitting,
        selecting.minimized.as_deref(),
    )?;
    let mut formulas = Vec::new();
    let variants: Vec<_> = nodes
        .iter()
        .flat_map(|&node| project.variants_of(PositionId::Node(node)))
        .collect();
    let depending = project.lists().with_sublists(
        variants
            .iter()
            .filter_map(|&id| project.lists().carried_by(id)),
    );
    let takers = variants
        .iter()
        .map(|&id| (project.list_of(id), taken.remove(&id).unwrap_or_default()));
    for (list, gates) in takers.chain([(None, vec![infeasible])]) {
        let gate = search.reasoner.circuit().any(gates);
        // A list that the choice itself may bring or take away cannot be taken for granted.
        let list = list.filter(|list| !depending.contains(list));
        let Some(formula) = search.reasoner.describe_within(list, gate)? else {
            let help = "it may differ between types that no options tell apart, or turn on a sum over too many options".to_owned();
            return Ok(Err(Problem::new(
                "no formula of readable length says which vehicles get which variant",
            )
            .help(help)));
        };
        formulas.push((formula, list));
    }
    let infeasible = formulas
        .pop()
        .map_or(Formula::FALSE, |(formula, _)| formula);
    Ok(Ok(VariantSelection {
        choices: variants
            .into_iter()
            .zip(formulas)
            .map(|(material, (when, among))| Choice {
                material,
                when,
                among,
                is_in_force: project[material].scope.in_force(vehicles.settings.date)
                    != Formula::FALSE,
            })
            .collect(),
        infeasible,
    }))
}

impl Search<'_> {
    /// `fits` are the vehicles that all but the last of the chosen variants fit.
    fn extend(
        &mut self,
        chosen: &mut Vec<MaterialId>,
        mut fits: Gate,
    ) -> SolveResult<Result<(), Problem>> {
        let project = self.reasoner.encoder.project;
        self.tried += 1;
        if self.tried > MOST_TRIED {
            return Err(Undecided::TooHard(
                "these nodes have too many combinations of variants; select for fewer at once",
            ));
        }
        let mut undefined = Vec::new();
        let mut gates = vec![
            fits,
            chosen
                .last()
                .map_or(Gate::TRUE, |&last| self.reasoner.encoder.alone(last)),
        ];
        for &id in &self.limits[chosen.len()] {
            let judgement = self.reasoner.encoder.judgement(id)?;
            gates.push(!judgement.breaks);
            undefined.push((id, judgement.undefined));
        }
        fits = self.reasoner.circuit().all(gates);
        if fits == Gate::FALSE || !self.reasoner.possible(&[fits])? {
            return Ok(Ok(()));
        }
        for (id, gate) in undefined {
            if gate != Gate::FALSE && self.reasoner.possible(&[fits, gate])? {
                let is_at_issue = |variant: &MaterialId| {
                    chosen.contains(variant) || !self.nodes.contains(&project[*variant].node)
                };
                let lacking = project[id].values().find_map(|(node, property)| {
                    project
                        .variants_of(PositionId::Node(node))
                        .filter(is_at_issue)
                        .find(|&variant| project[variant].property(property).is_none())
                });
                return Ok(Err(Problem::new(why_undefined(project, id, lacking))));
            }
        }
        let Some(&node) = self.nodes.get(chosen.len()) else {
            self.fitting.push((chosen.clone(), fits));
            return Ok(Ok(()));
        };
        for variant in project.variants_of(PositionId::Node(node)) {
            suppose_chosen(&mut self.reasoner.encoder, variant);
            chosen.push(variant);
            if let Err(problem) = self.extend(chosen, fits)? {
                return Ok(Err(problem));
            }
            chosen.pop();
        }
        Ok(Ok(()))
    }
}

impl VariantSelection {
    /// The vehicles of each choice, and then those that nothing fits; `None` where they cannot be counted.
    pub fn counts(&self, vehicles: &ValidVehicles, control: &Control) -> Vec<Option<Share>> {
        let vehicle_counts = VehicleCounts::of(vehicles, vehicles.live_types(), control).ok();
        let formulas = self
            .choices
            .iter()
            .map(|choice| (&choice.when, choice.among));
        formulas
            .chain([(&self.infeasible, None)])
            .map(|(formula, list)| {
                vehicle_counts
                    .as_ref()?
                    .meeting(vehicles, formula, list, control)
                    .ok()
            })
            .collect()
    }

    /// `forbids` adds a rule against the vehicles that nothing fits.
    pub fn edit(&self, project: &Project, forbids: bool) -> Result<Edit, Problem> {
        if forbids && self.infeasible == Formula::TRUE {
            return Err(Problem::new(
                "nothing fits any vehicle, so a rule against that would leave none",
            ));
        }
        let mut draft = Draft::new(project);
        self.choices
            .iter()
            .filter(|choice| choice.is_in_force)
            .try_for_each(|choice| draft.set_formula(choice.material.into(), &choice.when))?;
        let mut nodes: Vec<_> = self
            .choices
            .iter()
            .map(|choice| project[choice.material].node)
            .collect();
        nodes.dedup();
        let names = listed(nodes.iter().map(|&node| project.code(node)), 4);
        let mut title = format!("Select at {names}");
        if forbids && self.infeasible != Formula::FALSE {
            let (id, name) = (
                project.free_id(EntryKind::Rule, "nothing-fits"),
                format!("No variants fit at {names}"),
            );
            let rule = EntryKind::Rule.blank().with(
                &[
                    (Key::Id, Some(id.as_str().into())),
                    (Key::Name, Some(name.as_str().into())),
                ],
                project,
            )?;
            draft.add(
                rule.with_formula(!self.infeasible.clone(), project),
                InsertAt::Last,
            )?;
            title += ", and forbid what nothing fits";
        }
        Ok(draft.finish(
            title,
            *nodes
                .first()
                .ok_or_else(|| Problem::new("there are no variants"))?,
        ))
    }
}

/// The result as edits to preview: as it is, and with a rule against what nothing fits.
pub fn selection_edits(
    analysis: &Analysis,
    selecting: &VariantSelectionRequest,
    control: &Control,
) -> SolveResult<Result<Vec<Repair>, Problem>> {
    let edits = select_variants(&analysis.vehicles, selecting, control)?.and_then(|selected| {
        let with_rule = (!matches!(selected.infeasible, Formula::Const(_))).then_some(true);
        [false]
            .into_iter()
            .chain(with_rule)
            .map(|forbids| selected.edit(analysis.project(), forbids))
            .collect::<Result<Vec<_>, _>>()
    });
    let repair = |edit| preview(analysis, edit, control);
    edits.map_or_else(
        |problem| Ok(Err(problem)),
        |edits| {
            edits
                .into_iter()
                .map(repair)
                .collect::<SolveResult<_>>()
                .map(Ok)
        },
    )
}
