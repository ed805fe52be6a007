//! Says which entries may have the slip behind a finding, and which formulas stand near each. The
//! near ones supply the codes that a correction may use, and the pattern that it should follow.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::Fault;
use crate::formula::Atom;
use crate::model::{EntryId, Family, MaterialId, NodeId, OptionId, PositionId, Project, StepId};

/// The most entries that are suspected for one finding. Nearer ones come first.
const MAX_SUSPECTS: usize = 200;
/// The most formulas that count as near one entry.
const MAX_NEIGHBOURS: usize = 300;
/// Shorter words of a name, such as "of", say nothing about a part.
const MIN_WORD_LENGTH: usize = 3;

/// Lists the materials, completeness constraints and steps that the fault may rest on.
pub fn formula_suspects(project: &Project, fault: Fault) -> Vec<EntryId> {
    let named = fault.entries(project);
    let mut suspects = named.clone();
    for &id in &named {
        let positions = match id {
            EntryId::Step(step) => {
                suspects.extend(entries(&project[step].materials));
                Vec::new()
            }
            _ => Vec::from_iter(project.position_of(id)),
        };
        for position in positions {
            suspects.extend(at_position(project, position));
        }
    }
    if let Some(PositionId::Node(node)) = project.position_of(fault.subject()) {
        for assembly in project.structure().assemblies(node) {
            suspects.extend(entries(project.structure().materials(assembly)));
        }
        if let Some(list) = project.list_of(node) {
            suspects.extend(entries(&project.lists()[list].uses));
        }
    }
    let can_have_slip = |id: &EntryId| match *id {
        EntryId::Material(_) | EntryId::Step(_) => true,
        // Nobody types "always needed" by mistake, and narrowing it would hide a gap.
        EntryId::Node(_) | EntryId::VirtualNode(_) => project
            .formula_of(*id)
            .is_some_and(|formula| formula.size() > 0),
        _ => false,
    };
    suspects.retain(can_have_slip);
    distinct(suspects, MAX_SUSPECTS)
}

/// Lookups about a project that serve all suspects of one search.
pub struct Neighbours<'a> {
    project: &'a Project,
    families: Vec<Family>,
    /// The options that have each word in their name or as their code, in lower case.
    options_by_word: FxHashMap<String, Vec<Atom>>,
}

impl<'a> Neighbours<'a> {
    pub fn new(project: &'a Project) -> Self {
        let mut options_by_word: FxHashMap<String, Vec<Atom>> = FxHashMap::default();
        for (id, option) in project.options.iter() {
            let name = option.label.name.as_deref().unwrap_or_default();
            let words: FxHashSet<_> = words(name).chain(words(&option.label.id)).collect();
            for word in words {
                options_by_word.entry(word).or_default().push(id.atom());
            }
        }
        Self {
            project,
            families: project.families(),
            options_by_word,
        }
    }

    /// Returns the node of the material, and the virtual nodes that list it.
    pub fn positions_of(&self, id: MaterialId) -> Vec<PositionId> {
        let virtual_nodes = self.project.virtual_nodes.iter();
        let listing = virtual_nodes.filter(|(_, node)| node.materials.contains(&id));
        let node = PositionId::Node(self.project[id].node);
        let listing = listing.map(|(id, _)| PositionId::Virtual(id));
        [node].into_iter().chain(listing).collect()
    }

    /// Returns the steps that mount the material.
    pub fn steps_of(&self, id: MaterialId) -> impl Iterator<Item = StepId> {
        let steps = self.project.steps.iter();
        steps.filter_map(move |(step, record)| record.materials.contains(&id).then_some(step))
    }

    /// Returns the nodes whose assembly is this node. It looks through folders.
    pub fn children(&self, node: NodeId) -> Vec<NodeId> {
        let structure = self.project.structure();
        let mut waiting = structure.children(node).to_vec();
        let mut children = Vec::new();
        while let Some(child) = waiting.pop() {
            if structure.materials(child).is_empty() {
                waiting.extend(structure.children(child));
            } else {
                children.push(child);
            }
        }
        children.reverse();
        children
    }

    /// Returns the other entries whose formulas speak of the same things, the nearest first.
    pub fn of(&self, suspect: EntryId) -> Vec<EntryId> {
        let project = self.project;
        let mut near = Vec::new();
        let mut positions = Vec::from_iter(project.position_of(suspect));
        match suspect {
            EntryId::Material(id) => {
                positions = self.positions_of(id);
                near.extend(self.steps_of(id).map(EntryId::from));
            }
            EntryId::Step(id) => {
                near.extend(entries(&project[id].materials));
                positions.extend(project[id].node);
            }
            EntryId::Rule(_) => near.extend(self.rules_beside(suspect)),
            _ => {}
        }
        if let Some(&PositionId::Node(node)) = positions.first() {
            let relatives = self.children(node).into_iter();
            let relatives = relatives.chain(project.structure().assembly(node));
            positions.extend(relatives.map(PositionId::Node));
        }
        near.extend(
            positions
                .into_iter()
                .flat_map(|id| at_position(project, id)),
        );
        near.retain(|&id| id != suspect && project.formula_of(id).is_some());
        distinct(near, MAX_NEIGHBOURS)
    }

    /// Returns the rules that name an option of this one.
    fn rules_beside(&self, rule: EntryId) -> impl Iterator<Item = EntryId> {
        let project = self.project;
        let own = project.formula_of(rule).map(|formula| formula.atoms());
        let own: FxHashSet<Atom> = own.into_iter().flatten().collect();
        let rules = project.rules.ids().iter().map(|&id| id.into());
        rules.filter(move |&id| project.depends_on(id, &|option| own.contains(&option.atom())))
    }

    /// Returns the other options of each family that has this one.
    pub fn family_of(&self, atom: Atom) -> impl Iterator<Item = Atom> {
        let families = self.families.iter();
        families
            .filter(move |family| family.options.contains(&OptionId::of(atom)))
            .flat_map(|family| family.options.iter().map(|option| option.atom()))
            .filter(move |&other| other != atom)
    }

    /// Returns the options whose code is one typing slip away from that of this one.
    pub fn spelt_like(&self, atom: Atom) -> impl Iterator<Item = Atom> {
        let code = self.project.code(OptionId::of(atom));
        let options = self.project.options.iter();
        options
            .filter(move |(_, option)| is_one_slip_apart(code, &option.label.id))
            .map(|(id, _)| id.atom())
    }

    /// Returns the options that the entry's name speaks of, as "Seat, heated" does of "seat heating".
    pub fn named_by(&self, id: EntryId) -> Vec<Atom> {
        let name = self.project.label(id).name.as_deref().unwrap_or_default();
        let options = words(name).filter_map(|word| self.options_by_word.get(&word));
        // A word that many options have, such as "package", points at none of them.
        let telling = options.filter(|options| options.len() <= 3);
        distinct(telling.flatten().copied().collect(), MAX_NEIGHBOURS)
    }
}

/// Lists the position's materials, the position itself, and its steps.
fn at_position(project: &Project, position: PositionId) -> impl Iterator<Item = EntryId> {
    entries(project.materials_of(position))
        .chain([position.into()])
        .chain(entries(project.structure().steps(position)))
}

fn entries<Id: Copy + Into<EntryId>>(ids: &[Id]) -> impl Iterator<Item = EntryId> {
    ids.iter().map(|&id| id.into())
}

/// Keeps the first of equal items, and at most `max` in all.
pub fn distinct<T: Clone + Eq + std::hash::Hash>(mut items: Vec<T>, max: usize) -> Vec<T> {
    let mut seen = FxHashSet::default();
    items.retain(|item| seen.insert(item.clone()));
    items.truncate(max);
    items
}

/// Cuts a name into words in lower case. Long ones lose their ending, so that "heated" is "heating".
fn words(name: &str) -> impl Iterator<Item = String> {
    const STEM_LENGTH: usize = 4;
    name.split(|c: char| !c.is_alphanumeric())
        .filter(|word| word.chars().count() >= MIN_WORD_LENGTH || is_short_code(word))
        .map(|word| {
            let has_digits = word.contains(|c: char| c.is_ascii_digit());
            let length = if has_digits { word.len() } else { STEM_LENGTH };
            word.to_lowercase().chars().take(length).collect()
        })
}

fn is_short_code(word: &str) -> bool {
    word.len() == 2 && !word.contains(char::is_lowercase)
}

/// Tells whether one character was added, left out or replaced, or two neighbours were swapped. It is
/// asked about every option, for which an edit distance would be too slow.
fn is_one_slip_apart(a: &str, b: &str) -> bool {
    let (mut a, mut b) = (a.as_bytes(), b.as_bytes());
    while let ([x, a_rest @ ..], [y, b_rest @ ..]) = (a, b)
        && x == y
    {
        (a, b) = (a_rest, b_rest);
    }
    while let ([a_rest @ .., x], [b_rest @ .., y]) = (a, b)
        && x == y
    {
        (a, b) = (a_rest, b_rest);
    }
    match (a, b) {
        ([], [_]) | ([_], []) | ([_], [_]) => true,
        ([w, x], [y, z]) => w == z && x == y,
        _ => false,
    }
}
