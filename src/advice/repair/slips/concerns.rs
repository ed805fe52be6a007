//! Lists what a change of one formula could mend or break, and what each of those is worth.

use super::likelihood::Cost;
use super::suspects::{Neighbours, distinct};
use crate::check::{Analysis, BomEncoder, Fault};
use crate::formula::Formula;
use crate::model::{EntryId, Level, MaterialId, OptionId, PositionId, Project};
use crate::sat::Gate;

/// The most concerns about one suspect. The check of the best corrections sees all else.
const MAX_CONCERNS: usize = 120;
/// The most materials that are watched for becoming orphans or unconstructible.
const MAX_MATERIALS_WATCHED: usize = 24;

/// Something that should not be so.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Concern {
    Fault(Fault),
    /// The material overlaps with another that it does not overlap with now.
    NewOverlap(PositionId, MaterialId),
    /// Some vehicle gets nothing at a position that has no completeness constraint. That is no
    /// finding, but most positions are meant to be filled.
    Unfilled(PositionId),
    /// Some vehicle that meets this gate, and so has a part there now, would have none.
    Emptied(PositionId, Gate),
    /// Some vehicle gets a part where the completeness constraint asks for none.
    Unneeded(PositionId),
}

impl Concern {
    /// Returns the level of the finding that it stands for, if any.
    pub fn level(self, project: &Project) -> Option<Level> {
        match self {
            Self::Fault(fault) => Some(project.level(fault.kind())),
            Self::NewOverlap(position, id) => {
                Some(project.level(Fault::Overlap(position, [id, id]).kind()))
            }
            Self::Unfilled(_) | Self::Emptied(..) | Self::Unneeded(_) => None,
        }
    }

    /// Returns what it is worth to be rid of it.
    pub fn weight(self, project: &Project) -> Cost {
        match (self.level(project), self) {
            (Some(Level::Error), _) => 20,
            (Some(Level::Warning), _) => 8,
            (Some(Level::Off), _) => 0,
            (None, Self::Unfilled(_) | Self::Unneeded(_)) => 7,
            (None, _) => 3,
        }
    }
}

/// Lists the concerns about a suspect: the findings that it may have a share in, and then those that
/// a wrong correction would cause. The encoder must suppose nothing.
pub fn concerns_about(
    suspect: EntryId,
    analysis: &Analysis,
    neighbours: &Neighbours,
    encoder: &mut BomEncoder,
) -> Vec<Concern> {
    let project = analysis.project();
    let mut concerns = Vec::new();
    let mut faults = Vec::new();
    let mut positions = Vec::new();
    match suspect {
        EntryId::Material(id) => {
            positions = neighbours.positions_of(id);
            faults = faults_of_material(id, analysis, neighbours);
            for &position in positions.iter().filter(|&&id| project.is_exclusive(id)) {
                concerns.push(Concern::NewOverlap(position, id));
                if project.complete_when(position).is_none() {
                    let filled = filled(encoder, position);
                    concerns.push(Concern::Unfilled(position));
                    concerns.push(Concern::Emptied(position, filled));
                }
            }
        }
        EntryId::Step(id) => {
            faults.push(Fault::DeadStep(id));
            faults.extend((!project[id].materials.is_empty()).then_some(Fault::StepParts(id)));
            faults.extend(project[id].node.map(Fault::StepCoverage));
        }
        EntryId::Rule(_) => faults = faults_of_rule(suspect, analysis),
        _ => {
            positions.extend(project.position_of(suspect));
            faults.extend(positions.iter().copied().map(Fault::DeadNode));
        }
    }
    for &position in &positions {
        if project.complete_when(position).is_some() {
            faults.push(Fault::Gap(position));
            concerns.push(Concern::Unneeded(position));
        }
        if !project.structure().steps(position).is_empty() {
            faults.push(Fault::StepCoverage(position));
        }
        faults.extend(ambiguities_at(project, position));
    }
    faults.sort_by_key(|&fault| analysis.finding(fault).is_none());
    concerns.extend(faults.into_iter().map(Concern::Fault));
    concerns.retain(|concern| concern.weight(project) > 0);
    distinct(concerns, MAX_CONCERNS)
}

/// Lists the faults of the material itself, and those of what stands below it.
fn faults_of_material(id: MaterialId, analysis: &Analysis, neighbours: &Neighbours) -> Vec<Fault> {
    let project = analysis.project();
    let (structure, node) = (project.structure(), project[id].node);
    let mut faults = vec![Fault::Unconstructible(id)];
    faults.extend(neighbours.steps_of(id).map(Fault::StepParts));
    let is_variant = !project[id].placeholder;
    if is_variant && structure.assembly(node).is_some() {
        faults.extend([Fault::Orphan(id), Fault::Unreachable(id)]);
    }
    if is_variant {
        let children = neighbours.children(node);
        let exclusive = children.iter().filter(|&&child| project[child].exclusive);
        faults.extend(exclusive.map(|&child| Fault::Ambiguous { variant: id, child }));
        let below = children.iter();
        let below = below.flat_map(|&child| project.variants_of(PositionId::Node(child)));
        faults.extend(below.take(MAX_MATERIALS_WATCHED).map(Fault::Orphan));
    }

    let lists = project.lists();
    let lists_below = lists.with_sublists(lists.carried_by(id));
    let may_rest_on_it = |fault: Fault| match (fault, project.position_of(fault.subject())) {
        (Fault::Overlap(_, pair), _) if pair.contains(&id) => true,
        (Fault::Orphan(_) | Fault::Unreachable(_), Some(PositionId::Node(other)))
            if structure.assemblies(other).any(|above| above == node) =>
        {
            true
        }
        (_, Some(PositionId::Node(other))) => {
            let list = project.list_of(other);
            list.is_some_and(|list| lists_below.contains(&list))
        }
        _ => false,
    };
    let found = analysis.findings.iter().map(|finding| finding.fault);
    faults.extend(found.filter(|&fault| may_rest_on_it(fault)));
    faults
}

/// Lists the ways in which the position, as a child, can make the variants above it ambiguous.
fn ambiguities_at(project: &Project, position: PositionId) -> Vec<Fault> {
    let PositionId::Node(child) = position else {
        return Vec::new();
    };
    let assembly = project.structure().assembly(child);
    let assembly = assembly.filter(|_| project[child].exclusive);
    let variants = assembly
        .into_iter()
        .flat_map(|node| project.variants_of(PositionId::Node(node)));
    variants
        .map(|variant| Fault::Ambiguous { variant, child })
        .collect()
}

/// Lists the faults of all that names an option of the rule, and the loss of a type.
fn faults_of_rule(rule: EntryId, analysis: &Analysis) -> Vec<Fault> {
    let project = analysis.project();
    let formula = project.formula_of(rule).unwrap_or(&Formula::TRUE);
    let mut options: Vec<OptionId> = formula.atoms().into_iter().map(OptionId::of).collect();
    if let EntryId::Rule(id) = rule {
        options.extend(project[id].option);
    }
    let names_one = |id: EntryId| project.depends_on(id, &|option| options.contains(&option));
    let is_near = |fault: &Fault| match (fault.subject(), *fault) {
        (EntryId::Limit(_), _) => false,
        (_, Fault::Gap(position)) => {
            let materials = project.materials_of(position).iter();
            names_one(position.into()) || materials.copied().map(EntryId::from).any(names_one)
        }
        _ => fault.entries(project).into_iter().any(names_one),
    };
    let found = analysis.findings.iter().map(|finding| finding.fault);
    let mut faults: Vec<Fault> = found.filter(is_near).collect();
    faults.extend(options.iter().copied().map(Fault::DeadOption));
    let types = project.product_types().iter().copied();
    faults.extend(types.take(MAX_MATERIALS_WATCHED).map(Fault::VoidType));
    let users = project.materials.ids().iter().copied();
    let users = users.filter(|&id| names_one(id.into()));
    for id in users.take(MAX_MATERIALS_WATCHED) {
        faults.push(Fault::Unconstructible(id));
        let position = PositionId::Node(project[id].node);
        faults.extend(
            project
                .complete_when(position)
                .map(|_| Fault::Gap(position)),
        );
    }
    faults
}

/// Returns the gate for "the vehicle selects a material at the position".
pub fn filled(encoder: &mut BomEncoder, position: PositionId) -> Gate {
    let materials = encoder.project.materials_of(position);
    encoder.any_selected(materials.iter().copied())
}
