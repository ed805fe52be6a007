//! Finds the combinations of variants that fit some vehicle. This is the first step of
//! `select_variants`.
//!
//! A *combination* has one variant for each of the chosen nodes. It *fits* a vehicle if its
//! variants are in force for that vehicle, and with them the vehicle breaks no limit.
//!
//! The search is depth-first, node by node. At each level it supposes that every vehicle gets the
//! variant being tried, and judges the limits that no later node can affect. If no vehicle is left,
//! it skips all combinations that start that way.

use crate::check::{BomEncoder, Reasoner};
use crate::formula::Formula;
use crate::model::{LimitId, MaterialId, NodeId, PositionId, Problem, Project, why_undefined};
use crate::sat::{Gate, SolveResult, Undecided};

/// The most partial combinations that the search tries before it gives up.
const MAX_PARTIAL_COMBINATIONS: usize = 200_000;

/// One variant for each node, and the vehicles that these variants fit.
pub struct Combination {
    pub variants: Vec<MaterialId>,
    pub fits: Gate,
}

/// Makes the encoder suppose that every vehicle selects this variant at its node, and no other.
pub fn suppose_chosen(encoder: &mut BomEncoder, variant: MaterialId) {
    let project = encoder.project;
    for other in project.variants_of(PositionId::Node(project[variant].node)) {
        encoder.suppose(other.into(), Formula::Const(other == variant));
    }
}

/// Returns each combination that fits some vehicle, in the order of the nodes and their variants.
/// It is a problem if a limit is undefined for a vehicle that a combination would otherwise fit.
pub fn fitting_combinations(
    reasoner: &mut Reasoner,
    nodes: &[NodeId],
) -> SolveResult<Result<Vec<Combination>, Problem>> {
    let mut search = CombinationSearch {
        limits_by_depth: limits_by_depth(reasoner.encoder.project, nodes),
        reasoner,
        nodes,
        chosen: Vec::new(),
        found: Vec::new(),
        tried: 0,
    };
    let outcome = search.extend(Gate::TRUE)?;
    Ok(outcome.map(|()| search.found))
}

/// Groups the limits by how many of the nodes must have their variant before they can be judged.
fn limits_by_depth(project: &Project, nodes: &[NodeId]) -> Vec<Vec<LimitId>> {
    let mut by_depth = vec![Vec::new(); nodes.len() + 1];
    for (id, limit) in project.limits.iter() {
        let named_nodes = limit.nodes();
        // Any variant can add to a sum. And whether a node in a parts list is judged at all may
        // depend on any of them.
        let needs_all = !limit.sums().is_empty()
            || named_nodes
                .iter()
                .any(|&node| project.list_of(node).is_some());
        let depth = if needs_all {
            nodes.len()
        } else {
            let last_named = nodes.iter().rposition(|node| named_nodes.contains(node));
            last_named.map_or(0, |index| index + 1)
        };
        by_depth[depth].push(id);
    }
    by_depth
}

struct CombinationSearch<'a, 'r> {
    reasoner: &'a mut Reasoner<'r>,
    nodes: &'a [NodeId],
    limits_by_depth: Vec<Vec<LimitId>>,
    /// This is the partial combination being tried, with a variant for each of the first nodes.
    chosen: Vec<MaterialId>,
    found: Vec<Combination>,
    /// This many partial combinations have been tried.
    tried: usize,
}

impl CombinationSearch<'_, '_> {
    /// Finds all fitting combinations that start with `self.chosen`. `fits_before` has the vehicles
    /// that the chosen variants fit without the last of them.
    fn extend(&mut self, fits_before: Gate) -> SolveResult<Result<(), Problem>> {
        self.tried += 1;
        if self.tried > MAX_PARTIAL_COMBINATIONS {
            return Err(Undecided::TooHard(
                "these nodes have too many combinations of variants; select for fewer at once",
            ));
        }
        let project = self.reasoner.encoder.project;
        let depth = self.chosen.len();

        // A chosen variant's constraint is supposed true, so only its types and dates remain.
        let is_in_force = match self.chosen.last() {
            Some(&last) => self.reasoner.encoder.selected_alone(last),
            None => Gate::TRUE,
        };
        let mut conditions = vec![fits_before, is_in_force];
        let mut undefined_by_limit = Vec::new();
        for &id in &self.limits_by_depth[depth] {
            let judgement = self.reasoner.encoder.judgement(id)?;
            conditions.push(!judgement.breaks);
            undefined_by_limit.push((id, judgement.undefined));
        }
        let fits = self.reasoner.circuit().all(conditions);
        if fits == Gate::FALSE || !self.reasoner.possible(&[fits])? {
            return Ok(Ok(()));
        }
        for (id, undefined) in undefined_by_limit {
            if undefined != Gate::FALSE && self.reasoner.possible(&[fits, undefined])? {
                let lacking = self.variant_lacking_a_property(id);
                return Ok(Err(Problem::new(why_undefined(project, id, lacking))));
            }
        }

        let Some(&next_node) = self.nodes.get(depth) else {
            let variants = self.chosen.clone();
            self.found.push(Combination { variants, fits });
            return Ok(Ok(()));
        };
        for variant in project.variants_of(PositionId::Node(next_node)) {
            suppose_chosen(&mut self.reasoner.encoder, variant);
            self.chosen.push(variant);
            if let Err(problem) = self.extend(fits)? {
                return Ok(Err(problem));
            }
            self.chosen.pop();
        }
        Ok(Ok(()))
    }

    /// Finds a variant that lacks a property which the limit reads from it. At the nodes of the
    /// search, only the chosen variants are considered.
    fn variant_lacking_a_property(&self, id: LimitId) -> Option<MaterialId> {
        let project = self.reasoner.encoder.project;
        let may_be_selected = |variant: &MaterialId| {
            self.chosen.contains(variant) || !self.nodes.contains(&project[*variant].node)
        };
        project[id].values().find_map(|(node, property)| {
            project
                .variants_of(PositionId::Node(node))
                .filter(may_be_selected)
                .find(|&variant| project[variant].property(property).is_none())
        })
    }
}
