//! Works out usage constraints from candidate parts and the limits.

use rustc_hash::FxHashMap;

use super::algebra::{Exact, exact};
use crate::analysis::reasoner::Reasoner;
use crate::analysis::{Analysis, Census, Control, Fleet, Repair, Share};
use crate::formula::Formula;
use crate::model::{
    Draft, Edit, EntryKind, Key, LimitId, MaterialId, NodeId, Place, PositionId, Problem, Project,
};
use crate::sat::{Gate, NoVerdict, Verdict};
use crate::text::listed;

/// Of one variant for each of the first so many nodes.
const MOST_TRIED: usize = 200_000;
const PATIENCE: usize = 20_000;

#[derive(Clone, Debug)]
pub struct Selecting {
    /// On a tie, the earlier variant of the earlier node wins.
    nodes: Vec<NodeId>,
    minimized: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Selected {
    /// For every variant of the nodes.
    pub choices: Vec<Choice>,
    /// The vehicles that nothing fits.
    pub infeasible: Formula,
}

#[derive(Clone, Debug)]
pub struct Choice {
    pub material: MaterialId,
    pub when: Formula,
    /// One that is not in force on the date takes no part, and keeps its constraint.
    is_in_force: bool,
}

impl Selecting {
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
        minimized.map(|property| project.known_property(property)).transpose()?;
        Ok(Self { nodes: nodes.to_vec(), minimized: minimized.map(String::from) })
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

impl Fleet {
    /// The problem is a limit that cannot be worked out, or a result that no formula says.
    pub fn select(
        &self,
        selecting: &Selecting,
        control: &Control,
    ) -> Verdict<Result<Selected, Problem>> {
        let (project, nodes) = (&self.project, selecting.nodes.as_slice());
        if self.live_types().is_empty() {
            return Ok(Err(Problem::new("the rules leave no vehicle to select for")
                .help("`check` says why".to_owned())));
        }
        let mut limits = vec![Vec::new(); nodes.len() + 1];
        for (id, limit) in project.limits.iter() {
            let has_sum = !limit.sums().is_empty();
            limits[nodes
                .iter()
                .rposition(|node| has_sum || limit.nodes().contains(node))
                .map_or(0, |last| last + 1)]
            .push(id);
        }
        let mut search = Search {
            reasoner: self.reasoner(&control.stop),
            nodes,
            limits,
            fitting: Vec::new(),
            tried: 0,
        };
        search.reasoner.patience = PATIENCE;
        if let Err(problem) = search.extend(&mut Vec::new(), Gate::TRUE)? {
            return Ok(Err(problem));
        }
        let (mut taken, infeasible) = search.cheapest(selecting.minimized.as_deref())?;
        let mut formulas = Vec::new();
        let variants: Vec<_> =
            nodes.iter().flat_map(|&node| project.variants_of(PositionId::Node(node))).collect();
        for gates in
            variants.iter().map(|id| taken.remove(id).unwrap_or_default()).chain([vec![infeasible]])
        {
            let gate = search.reasoner.circuit().any(gates);
            let Some(formula) = search.reasoner.describe(gate)? else {
                let help = "it may differ between types that no options tell apart, or turn on a sum over too many options".to_owned();
                return Ok(Err(Problem::new(
                    "no formula of readable length says which vehicles get which variant",
                )
                .help(help)));
            };
            formulas.push(formula);
        }
        let infeasible = formulas.pop().unwrap_or(Formula::FALSE);
        Ok(Ok(Selected {
            choices: variants
                .into_iter()
                .zip(formulas)
                .map(|(material, when)| Choice {
                    material,
                    when,
                    is_in_force: project[material].scope.in_force(self.settings.date)
                        != Formula::FALSE,
                })
                .collect(),
            infeasible,
        }))
    }
}

impl Search<'_> {
    /// `fits` are the vehicles that all but the last of the chosen variants fit.
    fn extend(
        &mut self,
        chosen: &mut Vec<MaterialId>,
        mut fits: Gate,
    ) -> Verdict<Result<(), Problem>> {
        let project = self.reasoner.meaning.project;
        self.tried += 1;
        if self.tried > MOST_TRIED {
            return Err(NoVerdict::TooHard(
                "these nodes have too many combinations of variants; select for fewer at once",
            ));
        }
        let mut undefined = Vec::new();
        let mut gates = vec![
            fits,
            chosen.last().map_or(Gate::TRUE, |&last| self.reasoner.meaning.selected(last)),
        ];
        for &id in &self.limits[chosen.len()] {
            let judgement = self.reasoner.meaning.judgement(id)?;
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
                return Ok(Err(Problem::new(project.why_undefined(id, lacking))));
            }
        }
        let Some(&node) = self.nodes.get(chosen.len()) else {
            self.fitting.push((chosen.clone(), fits));
            return Ok(Ok(()));
        };
        for variant in project.variants_of(PositionId::Node(node)) {
            project.variants_of(PositionId::Node(node)).for_each(|other| {
                self.reasoner.meaning.suppose(other.into(), Formula::Const(other == variant))
            });
            chosen.push(variant);
            if let Err(problem) = self.extend(chosen, fits)? {
                return Ok(Err(problem));
            }
            chosen.pop();
        }
        Ok(Ok(()))
    }

    /// For each variant the vehicles that take it, and the vehicles that take none.
    fn cheapest(
        &mut self,
        property: Option<&str>,
    ) -> Verdict<(FxHashMap<MaterialId, Vec<Gate>>, Gate)> {
        let project = self.reasoner.meaning.project;
        let variants =
            || self.nodes.iter().flat_map(|&node| project.variants_of(PositionId::Node(node)));
        variants().for_each(|id| self.reasoner.meaning.suppose(id.into(), Formula::TRUE));
        // A variant adds to the sum only in the vehicles that have its assemblies.
        let mut regions = vec![(Gate::TRUE, Vec::new())];
        for &node in self.nodes {
            let assembled = if property.is_some() {
                self.reasoner.meaning.assembled(node, usize::MAX)
            } else {
                Gate::TRUE
            };
            for ((region, counts), value) in std::mem::take(&mut regions)
                .iter()
                .flat_map(|region| [(region, true), (region, false)])
            {
                let region = self.reasoner.circuit().all([*region, assembled.with_value(value)]);
                regions.extend(
                    self.reasoner
                        .possible(&[region])?
                        .then(|| (region, [counts.as_slice(), &[value]].concat())),
                );
            }
        }
        let mut taken = FxHashMap::<_, Vec<_>>::default();
        for (region, counts) in regions {
            let addend = |(&id, &counts): (&MaterialId, &bool)| {
                Some(
                    exact(project[id].property(property.filter(|_| counts)?)?)
                        * exact(project[id].quantity),
                )
            };
            let mut fitting: Vec<_> = self.fitting.iter().collect();
            fitting.sort_by_cached_key(|(chosen, _)| {
                chosen.iter().zip(&counts).filter_map(addend).sum::<Exact>()
            });
            let mut unserved = vec![region];
            for (chosen, fits) in fitting {
                let takers = self.reasoner.circuit().all(unserved.iter().copied().chain([*fits]));
                if takers != Gate::FALSE && self.reasoner.possible(&[takers])? {
                    chosen.iter().for_each(|&id| taken.entry(id).or_default().push(takers));
                    unserved.push(!*fits);
                }
            }
        }
        let served = self.reasoner.circuit().any(taken.values().flatten().copied());
        Ok((taken, !served))
    }
}

impl Selected {
    /// The vehicles of each choice, and then those that nothing fits; `None` where they cannot be counted.
    pub fn counts(&self, fleet: &Fleet, control: &Control) -> Vec<Option<Share>> {
        let census = Census::of(fleet, fleet.live_types(), control).ok();
        let formulas = self.choices.iter().map(|choice| &choice.when).chain([&self.infeasible]);
        formulas.map(|formula| census.as_ref()?.meeting(fleet, formula, control).ok()).collect()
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
        let mut nodes: Vec<_> =
            self.choices.iter().map(|choice| project[choice.material].node).collect();
        nodes.dedup();
        let names = listed(nodes.iter().map(|&node| project.code(node)), 4);
        let mut title = format!("Select at {names}");
        if forbids && self.infeasible != Formula::FALSE {
            let (id, name) = (
                project.free_id(EntryKind::Rule, "nothing-fits"),
                format!("No variants fit at {names}"),
            );
            let rule = EntryKind::Rule.blank().with(
                &[(Key::Id, Some(id.as_str().into())), (Key::Name, Some(name.as_str().into()))],
                project,
            )?;
            draft.add(rule.with_formula(!self.infeasible.clone(), project), Place::Last)?;
            title += ", and forbid what nothing fits";
        }
        Ok(draft
            .finish(title, *nodes.first().ok_or_else(|| Problem::new("there are no variants"))?))
    }
}

impl Analysis {
    /// The result as edits to preview: as it is, and with a rule against what nothing fits.
    pub fn selection_edits(
        &self,
        selecting: &Selecting,
        control: &Control,
    ) -> Verdict<Result<Vec<Repair>, Problem>> {
        let edits = self.select(selecting, control)?.and_then(|selected| {
            let with_rule = (!matches!(selected.infeasible, Formula::Const(_))).then_some(true);
            [false]
                .into_iter()
                .chain(with_rule)
                .map(|forbids| selected.edit(&self.project, forbids))
                .collect::<Result<Vec<_>, _>>()
        });
        let repair = |edit: Edit| {
            Ok(Repair {
                title: edit.description.clone(),
                effect: self.effect_of(&edit, control)?,
                edit,
            })
        };
        edits.map_or_else(
            |problem| Ok(Err(problem)),
            |edits| edits.into_iter().map(repair).collect::<Verdict<_>>().map(Ok),
        )
    }
}
