//! Makes small random projects that use every key of the file format, and random edits of them.
//! They have so few options that tests can compare the real code with a look at every vehicle.
//!
//! Some tests assert how often a case comes up over their seeds. Changing the order of the random
//! draws changes all projects, and with them those counts.

use fastrand::Rng;

use crate::formula::tests::random_formula;
use crate::model::{
    CopyFor, Direction, Edit, Entry, EntryId, EntryKind, InsertAt, Key, NodeId, Project, Shape,
    edits,
};

/// Every random project has these options. The first two can determine types, and the last two are
/// awkward to write in a formula.
pub const OPTIONS: [&str; 7] = ["a", "b", "c", "d", "e", "055", "Tür 1"];
/// Entries start and end on these dates, which lie before, on and after the date of the tests.
pub const DATES: [&str; 4] = ["2026-06-01", "2027-01-01", "2027-01-02", "2027-09-01"];
/// These part numbers may have a parts list. A list uses only later ones, so none contains itself.
const ASSEMBLIES: [&str; 3] = ["P0", "P1", "P2"];
/// Edits add no options beyond this many, since enumeration takes twice as long with each.
const MAX_OPTIONS: usize = 8;

/// Returns true in so many of a hundred cases.
fn chance(rng: &mut Rng, percent: u32) -> bool {
    rng.u32(0..100) < percent
}

fn formula(rng: &mut Rng, names: &[&str], depth: u32) -> String {
    random_formula(rng, names.len() as u32, depth).print(&|atom| names[atom.index()])
}

/// Returns a TOML array in which each of the ids appears with this chance.
fn subset<S: AsRef<str>>(rng: &mut Rng, ids: &[S], percent: u32) -> String {
    let mut chosen = Vec::new();
    for id in ids {
        if chance(rng, percent) {
            chosen.push(format!("\"{}\"", id.as_ref()));
        }
    }
    format!("[{}]", chosen.join(", "))
}

/// Returns the text of a random project file.
pub fn project_text(rng: &mut Rng) -> String {
    let mut project = RandomProject {
        rng,
        lines: vec!["format = 1".to_owned()],
        has_lists: false,
        types: Vec::new(),
        positions: Vec::new(),
        materials: Vec::new(),
    };
    for id in OPTIONS {
        project.start_entry("option", id);
    }
    project.add_groups();
    project.add_types();
    project.add_rules();
    project.add_nodes();
    project.add_virtual_nodes();
    project.add_steps();
    project.lines.join("\n") + "\n"
}

/// A project file that is being written, with the ids that later entries can refer to.
struct RandomProject<'a> {
    rng: &'a mut Rng,
    lines: Vec<String>,
    has_lists: bool,
    types: Vec<String>,
    positions: Vec<String>,
    materials: Vec<String>,
}

impl RandomProject<'_> {
    fn start_entry(&mut self, table: &str, id: &str) {
        self.lines.push(format!("\n[[{table}]]\nid = \"{id}\""));
    }

    /// Writes the line with this chance.
    fn maybe(&mut self, percent: u32, line: &str) {
        if chance(self.rng, percent) {
            self.lines.push(line.to_owned());
        }
    }

    fn add_formula(&mut self, key: &str, depth: u32) {
        let formula = formula(self.rng, &OPTIONS, depth);
        self.lines.push(format!("{key} = '{formula}'"));
    }

    fn add_subset<S: AsRef<str>>(&mut self, key: &str, ids: &[S], percent: u32) {
        let ids = subset(self.rng, ids, percent);
        self.lines.push(format!("{key} = {ids}"));
    }

    /// Sometimes limits the current entry by types, dates or control codes.
    fn add_scope(&mut self) {
        if chance(self.rng, 20) {
            self.add_subset("types", &self.types.clone(), 70);
        }
        for key in ["valid_from", "valid_until"] {
            if chance(self.rng, 12) {
                let date = DATES[self.rng.usize(0..DATES.len())];
                self.lines.push(format!("{key} = {date}"));
            }
        }
        for key in ["start_code", "stop_code"] {
            if chance(self.rng, 12) {
                let option = OPTIONS[self.rng.usize(0..OPTIONS.len())];
                self.lines.push(format!("{key} = \"{option}\""));
            }
        }
    }

    fn add_groups(&mut self) {
        for n in 0..self.rng.usize(0..3) {
            self.start_entry("group", &format!("G{n}"));
            self.add_subset("options", &OPTIONS[2..], 55);
            self.maybe(60, "select = \"at-most-one\"");
        }
    }

    fn add_types(&mut self) {
        for n in 0..self.rng.usize(0..4) {
            let id = format!("T{n}");
            self.start_entry("type", &id);
            self.add_subset("options", &OPTIONS[..2], 50);
            self.add_subset("excludes", &OPTIONS, 7);
            self.types.push(id);
        }
        if self.types.is_empty() {
            self.types.push("default".into());
        }
    }

    fn add_rules(&mut self) {
        for n in 0..self.rng.usize(0..5) {
            self.start_entry("rule", &format!("R{n}"));
            let kind = ["constraint", "constructibility", "supplementing"][self.rng.usize(0..3)];
            // A constraint without a condition would too often leave no vehicle.
            let condition = if kind == "constraint" && chance(self.rng, 85) {
                format!("{} -> ", OPTIONS[self.rng.usize(0..6)])
            } else {
                String::new()
            };
            let formula = formula(self.rng, &OPTIONS, 1);
            self.lines.push(format!("kind = \"{kind}\""));
            self.lines.push(format!("formula = '{condition}{formula}'"));
            if kind != "constraint" {
                let option = OPTIONS[self.rng.usize(2..6)];
                self.lines.push(format!("option = \"{option}\""));
            }
            self.add_scope();
        }
    }

    fn add_nodes(&mut self) {
        self.has_lists = self.rng.bool();
        // This has, for each node, the index of the first of the `ASSEMBLIES` that it may use.
        let mut first_usable: Vec<usize> = Vec::new();
        for n in 0..self.rng.usize(1..7) {
            let id = format!("N{n}");
            self.start_entry("node", &id);
            self.positions.push(id);
            if self.has_lists && n > 0 && chance(self.rng, 55) {
                let list = self.rng.usize(0..ASSEMBLIES.len()).min(n - 1);
                self.lines
                    .push(format!("part_of = \"{}\"", ASSEMBLIES[list]));
                first_usable.push(list + 1);
            } else if n > 0 && chance(self.rng, 85) {
                let parent = n - self.rng.usize(1..=n.min(2));
                self.lines.push(format!("parent = \"N{parent}\""));
                first_usable.push(first_usable[parent]);
            } else {
                first_usable.push(0);
            }
            self.maybe(25, "exclusive = false");
            if chance(self.rng, 50) {
                self.add_formula("complete_when", 1);
            }
            let material_count = [0, 1, 1, 2, 2, 3, 4, 7][self.rng.usize(0..8)];
            for _ in 0..material_count {
                self.add_material(&ASSEMBLIES[first_usable[n]..]);
            }
        }
    }

    /// Adds a material to the last node. If there are parts lists, it may be one of `assemblies`.
    fn add_material(&mut self, assemblies: &[&str]) {
        let id = format!("M{}", self.materials.len());
        self.start_entry("node.material", &id);
        self.materials.push(id);
        if chance(self.rng, 92) {
            self.add_formula("when", 2);
        }
        if let Some(assembly) = self.rng.choice(assemblies)
            && self.has_lists
            && chance(self.rng, 60)
        {
            self.lines.push(format!("part = \"{assembly}\""));
            self.maybe(15, "phantom = true");
        } else if chance(self.rng, 30) {
            let shared_number = self.rng.usize(0..3);
            self.lines.push(format!("part = \"M{shared_number}\""));
        }
        self.maybe(12, "placeholder = true");
        self.add_scope();
    }

    fn add_virtual_nodes(&mut self) {
        for n in 0..self.rng.usize(0..2) {
            let id = format!("V{n}");
            self.start_entry("virtual_node", &id);
            self.positions.push(id);
            self.add_subset("materials", &self.materials.clone(), 30);
            if chance(self.rng, 50) {
                self.add_formula("complete_when", 1);
            }
        }
    }

    fn add_steps(&mut self) {
        for n in 0..self.rng.usize(0..3) {
            self.start_entry("step", &format!("S{n}"));
            self.add_formula("when", 1);
            if chance(self.rng, 70) {
                let position = &self.positions[self.rng.usize(0..self.positions.len())];
                self.lines.push(format!("node = \"{position}\""));
            }
            if chance(self.rng, 70) {
                self.add_subset("materials", &self.materials.clone(), 20);
            }
            self.add_scope();
        }
    }
}

/// Returns a random edit that the project accepts and that changes something.
pub fn edit(rng: &mut Rng, project: &Project) -> Edit {
    loop {
        if let Some(edit) = try_edit(rng, project)
            && !edit.is_empty()
        {
            return edit;
        }
    }
}

/// Tries one random operation, and returns `None` if it does not apply or the project refuses it.
fn try_edit(rng: &mut Rng, project: &Project) -> Option<Edit> {
    // Materials and rules are edited more often than the rest.
    let kinds = [
        EntryKind::ALL,
        &[EntryKind::Material; 4],
        &[EntryKind::Rule; 3],
    ]
    .concat();
    let kind = rng.choice(kinds)?;
    let id = rng.choice(project.ids(kind));
    let node = rng.choice(project.nodes.ids()).copied();
    let may_add =
        kind.namespace() != EntryKind::Option.namespace() || project.options.len() < MAX_OPTIONS;
    let edit = match (rng.u32(0..12), id) {
        (0, Some(id)) if may_add => edits::duplicate(project, id),
        (1, Some(id)) => edits::remove(project, id),
        (2, Some(id)) => {
            let direction = if rng.bool() {
                Direction::Up
            } else {
                Direction::Down
            };
            edits::shift(project, id, direction)
        }
        (3, Some(EntryId::Material(id))) => match rng.u32(0..4) {
            0 => edits::move_to_list(project, &[id.into()], rng.choice(ASSEMBLIES)?),
            1 => {
                let copy_for = rng.choice([CopyFor::NewVariant, CopyFor::ThisVariant])?;
                edits::copy_list(project, id, "copy", None, copy_for)
            }
            _ => edits::move_materials(project, &[id], node?),
        },
        (4, _) if may_add && (node.is_some() || kind != EntryKind::Material) => {
            let entry = new_entry(rng, project, kind, node, id)?;
            edits::add(project, entry, id.map_or(InsertAt::Last, InsertAt::After))
        }
        (operation, Some(id)) => {
            let key = match kind.formula_key() {
                Some(key) if operation > 8 => key,
                _ => rng.choice(typed_keys(kind))?,
            };
            let text = if chance(rng, 25) {
                String::new()
            } else {
                typed_text(rng, project, kind, key)
            };
            edits::set_keys(project, id, &[(key, kind.shape(key).parse(&text).ok()?)])
        }
        _ => return None,
    };
    edit.ok()
}

/// Returns the keys that one can type into a form, which has no line for a variant table.
fn typed_keys(kind: EntryKind) -> Vec<Key> {
    let keys = kind.keys().iter().copied();
    keys.filter(|&key| kind.shape(key) != Shape::Table)
        .collect()
}

/// Fills in the template for a new entry, with its required keys and a few others.
fn new_entry(
    rng: &mut Rng,
    project: &Project,
    kind: EntryKind,
    node: Option<NodeId>,
    neighbour: Option<EntryId>,
) -> Option<Entry> {
    let mut keys = typed_keys(kind);
    keys.retain(|&key| kind.requires(key) || key == Key::Formula || chance(rng, 20));
    let texts: Vec<_> = keys
        .iter()
        .map(|&key| typed_text(rng, project, kind, key))
        .collect();
    let mut values = Vec::new();
    for (key, text) in keys.into_iter().zip(&texts) {
        values.push((key, kind.shape(key).parse(text).ok()?));
    }
    let template = edits::template(project, kind, node, neighbour);
    template.with(&values, project).ok()
}

/// Returns what someone might type for the key. It need not be valid.
fn typed_text(rng: &mut Rng, project: &Project, kind: EntryKind, key: Key) -> String {
    let codes = |kinds: &[EntryKind]| -> Vec<&str> {
        kinds
            .iter()
            .flat_map(|&kind| project.ids(kind))
            .map(|id| project.code(id))
            .collect()
    };
    let one_of =
        |rng: &mut Rng, words: &[&str]| rng.choice(words).copied().unwrap_or_default().to_owned();
    match kind.shape(key) {
        Shape::Text if kind == EntryKind::CheckLevel => {
            one_of(rng, &["gap", "orphan", "ambiguous"])
        }
        Shape::Text if matches!(key, Key::Part | Key::PartOf) && chance(rng, 70) => {
            one_of(rng, &ASSEMBLIES)
        }
        Shape::Text => {
            one_of(rng, &["X", "true", "é-", "前", "it's \"", "a\\b #", "M"])
                + &rng.u32(0..9).to_string()
        }
        Shape::Texts => one_of(rng, &codes(&[EntryKind::Material, EntryKind::Node])),
        Shape::Flag => one_of(rng, &["yes", "no"]),
        Shape::Date => one_of(rng, &DATES),
        Shape::Number => one_of(rng, &["1", "0.250", "12", "79228162514264337593543950335"]),
        Shape::Formula if project.options.is_empty() => "true".into(),
        Shape::Formula => formula(rng, &codes(&[EntryKind::Option]), 2),
        Shape::Table => String::new(),
        Shape::Scalars => one_of(rng, &["1, 2.5", "x, y", "2.5, 1, -3", "x"]),
        Shape::Properties => one_of(rng, &["weight = 1.5", "weight = 2, a b = -1", ""]),
        Shape::Statements => one_of(rng, &["a; !b", "include: X1; c | d", "a -> b; !a"]),
        Shape::Choice(words) => one_of(rng, &words),
        Shape::Reference(kinds) => one_of(rng, &codes(kinds)),
        Shape::References(kinds) => {
            let mut all = codes(kinds);
            rng.shuffle(&mut all);
            all[..rng.usize(0..=all.len().min(4))].join(", ")
        }
    }
}
