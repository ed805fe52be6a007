//! Small random projects that use every key, and random edits of them.

use fastrand::Rng;

use crate::formula::tests::random_formula;
use crate::model::{
    CopyFor, Direction, Edit, EntryId, EntryKind, InsertAt, Key, Project, Shape, edits,
};

pub const OPTIONS: [&str; 7] = ["a", "b", "c", "d", "e", "055", "Tür 1"];
pub const DATES: [&str; 4] = ["2026-06-01", "2027-01-01", "2027-01-02", "2027-09-01"];
/// The part numbers that may have a list. A list uses only later ones, so none contains itself.
const ASSEMBLIES: [&str; 3] = ["P0", "P1", "P2"];

fn chance(rng: &mut Rng, percent: u32) -> bool {
    rng.u32(0..100) < percent
}

fn formula(rng: &mut Rng, names: &[&str], depth: u32) -> String {
    random_formula(rng, names.len() as u32, depth).print(&|atom| names[atom.index()])
}

fn some<S: AsRef<str>>(rng: &mut Rng, all: &[S], percent: u32) -> String {
    let chosen = all
        .iter()
        .filter(|_| chance(rng, percent))
        .map(|id| format!("\"{}\"", id.as_ref()));
    format!("[{}]", chosen.collect::<Vec<_>>().join(", "))
}

fn scope(rng: &mut Rng, types: &[String], out: &mut Vec<String>) {
    if chance(rng, 20) {
        out.push(format!("types = {}", some(rng, types, 70)));
    }
    for key in ["valid_from", "valid_until"] {
        out.extend(chance(rng, 12).then(|| format!("{key} = {}", DATES[rng.usize(0..4)])));
    }
    for key in ["start_code", "stop_code"] {
        out.extend(chance(rng, 12).then(|| format!("{key} = \"{}\"", OPTIONS[rng.usize(0..7)])));
    }
}

pub fn project_text(rng: &mut Rng) -> String {
    let mut out = vec!["format = 1".to_owned()];
    let entry = |table: &str, id: &str| format!("\n[[{table}]]\nid = \"{id}\"");
    out.extend(OPTIONS.map(|id| entry("option", id)));
    for n in 0..rng.usize(0..3) {
        out.extend([
            entry("group", &format!("G{n}")),
            format!("options = {}", some(rng, &OPTIONS[2..], 55)),
        ]);
        out.extend(chance(rng, 60).then(|| "select = \"at-most-one\"".into()));
    }
    let mut types: Vec<_> = (0..rng.usize(0..4)).map(|n| format!("T{n}")).collect();
    for id in &types {
        out.extend([
            entry("type", id),
            format!("options = {}", some(rng, &OPTIONS[..2], 50)),
        ]);
        out.push(format!("excludes = {}", some(rng, &OPTIONS, 7)));
    }
    types.extend(types.is_empty().then(|| "default".into()));
    for n in 0..rng.usize(0..5) {
        out.push(entry("rule", &format!("R{n}")));
        let kind = ["constraint", "constructibility", "supplementing"][rng.usize(0..3)];
        let head = if kind == "constraint" && chance(rng, 85) {
            format!("{} -> ", OPTIONS[rng.usize(0..6)])
        } else {
            String::new()
        };
        out.push(format!(
            "kind = \"{kind}\"\nformula = '{head}{}'",
            formula(rng, &OPTIONS, 1)
        ));
        out.extend(
            (kind != "constraint").then(|| format!("option = \"{}\"", OPTIONS[rng.usize(2..6)])),
        );
        scope(rng, &types, &mut out);
    }
    let (mut positions, mut materials) = (Vec::new(), Vec::new());
    let complete_when = |rng: &mut Rng| {
        chance(rng, 50).then(|| format!("complete_when = '{}'", formula(rng, &OPTIONS, 1)))
    };
    let has_lists = rng.bool();
    // For each node, the first of the assemblies that its materials may be.
    let mut first_usable: Vec<usize> = Vec::new();
    for n in 0..rng.usize(1..7) {
        positions.push(format!("N{n}"));
        out.push(entry("node", &positions[n]));
        first_usable.push(if has_lists && n > 0 && chance(rng, 55) {
            let list = rng.usize(0..ASSEMBLIES.len()).min(n - 1);
            out.push(format!("part_of = \"{}\"", ASSEMBLIES[list]));
            list + 1
        } else if n > 0 && chance(rng, 85) {
            let parent = n - rng.usize(1..=n.min(2));
            out.push(format!("parent = \"N{parent}\""));
            first_usable[parent]
        } else {
            0
        });
        out.extend(chance(rng, 25).then(|| "exclusive = false".into()));
        out.extend(complete_when(rng));
        for _ in 0..[0, 1, 1, 2, 2, 3, 4, 7][rng.usize(0..8)] {
            let id = format!("M{}", materials.len());
            out.push(entry("node.material", &id));
            materials.push(id);
            out.extend(chance(rng, 92).then(|| format!("when = '{}'", formula(rng, &OPTIONS, 2))));
            match rng.choice(&ASSEMBLIES[first_usable[n]..]) {
                Some(assembly) if has_lists && chance(rng, 60) => {
                    out.push(format!("part = \"{assembly}\""));
                    out.extend(chance(rng, 15).then(|| "phantom = true".into()));
                }
                _ => {
                    out.extend(chance(rng, 30).then(|| format!("part = \"M{}\"", rng.usize(0..3))))
                }
            }
            out.extend(chance(rng, 12).then(|| "placeholder = true".into()));
            scope(rng, &types, &mut out);
        }
    }
    for n in 0..rng.usize(0..2) {
        positions.push(format!("V{n}"));
        out.extend([
            entry("virtual_node", &format!("V{n}")),
            format!("materials = {}", some(rng, &materials, 30)),
        ]);
        out.extend(complete_when(rng));
    }
    for n in 0..rng.usize(0..3) {
        out.extend([
            entry("step", &format!("S{n}")),
            format!("when = '{}'", formula(rng, &OPTIONS, 1)),
        ]);
        out.extend(
            chance(rng, 70)
                .then(|| format!("node = \"{}\"", positions[rng.usize(0..positions.len())])),
        );
        out.extend(chance(rng, 70).then(|| format!("materials = {}", some(rng, &materials, 20))));
        scope(rng, &types, &mut out);
    }
    out.join("\n") + "\n"
}

/// Tries random things until the project accepts one.
pub fn edit(rng: &mut Rng, project: &Project) -> Edit {
    std::iter::repeat_with(|| attempt(rng, project))
        .flatten()
        .find(|edit| !edit.is_empty())
        .unwrap()
}

fn attempt(rng: &mut Rng, project: &Project) -> Option<Edit> {
    let kind = rng.choice(
        EntryKind::ALL
            .iter()
            .chain(&[EntryKind::Material; 4])
            .chain(&[EntryKind::Rule; 3])
            .copied()
            .collect::<Vec<_>>(),
    )?;
    let (id, node) = (
        rng.choice(project.ids(kind)),
        rng.choice(project.nodes.ids()).copied(),
    );
    // Enumeration takes twice as long with each option.
    let may_grow = kind.namespace() != EntryKind::Option.namespace() || project.options.len() < 8;
    match (rng.u32(0..12), id) {
        (0, Some(id)) if may_grow => edits::duplicate(project, id),
        (1, Some(id)) => edits::remove(project, id),
        (2, Some(id)) => edits::shift(
            project,
            id,
            if rng.bool() {
                Direction::Up
            } else {
                Direction::Down
            },
        ),
        (3, Some(EntryId::Material(id))) => match rng.u32(0..4) {
            0 => edits::move_to_list(project, &[id.into()], rng.choice(ASSEMBLIES)?),
            1 => edits::copy_list(
                project,
                id,
                "copy",
                None,
                rng.choice([CopyFor::NewVariant, CopyFor::ThisVariant])?,
            ),
            _ => edits::move_materials(project, &[id], node?),
        },
        (4, _) if may_grow && (node.is_some() || kind != EntryKind::Material) => {
            let keys = kind
                .keys()
                .iter()
                .filter(|&&key| kind.requires(key) || chance(rng, 20))
                .copied();
            let typed: Vec<_> = keys
                .collect::<Vec<_>>()
                .into_iter()
                .map(|key| (key, typed(rng, project, kind, key)))
                .collect();
            let values = typed
                .iter()
                .map(|(key, text)| Some((*key, kind.shape(*key).parse(text).ok()?)));
            let entry = edits::template(project, kind, node, id)
                .with(&values.collect::<Option<Vec<_>>>()?, project)
                .ok()?;
            edits::add(project, entry, id.map_or(InsertAt::Last, InsertAt::After))
        }
        (choice, Some(id)) => {
            let key = kind
                .formula_key()
                .filter(|_| choice > 8)
                .or_else(|| rng.choice(kind.keys()).copied())?;
            let text = if chance(rng, 25) {
                String::new()
            } else {
                typed(rng, project, kind, key)
            };
            edits::set_keys(project, id, &[(key, kind.shape(key).parse(&text).ok()?)])
        }
        _ => return None,
    }
    .ok()
}

/// What someone might type for the key.
fn typed(rng: &mut Rng, project: &Project, kind: EntryKind, key: Key) -> String {
    let codes = |kinds: &[EntryKind]| -> Vec<&str> {
        kinds
            .iter()
            .flat_map(|&kind| project.ids(kind))
            .map(|id| project.code(id))
            .collect()
    };
    let word =
        |rng: &mut Rng, words: &[&str]| rng.choice(words).copied().unwrap_or_default().to_owned();
    match kind.shape(key) {
        Shape::Text if kind == EntryKind::CheckLevel => word(rng, &["gap", "orphan", "ambiguous"]),
        Shape::Text if matches!(key, Key::Part | Key::PartOf) && chance(rng, 70) => {
            word(rng, &ASSEMBLIES)
        }
        Shape::Text => {
            word(rng, &["X", "true", "é-", "前", "it's \"", "a\\b #", "M"])
                + &rng.u32(0..9).to_string()
        }
        Shape::Texts => word(rng, &codes(&[EntryKind::Material, EntryKind::Node])),
        Shape::Flag => word(rng, &["yes", "no"]),
        Shape::Date => word(rng, &DATES),
        Shape::Number => word(rng, &["1", "0.250", "12", "79228162514264337593543950335"]),
        Shape::Formula if project.options.is_empty() => "true".into(),
        Shape::Formula => formula(rng, &codes(&[EntryKind::Option]), 2),
        Shape::Scalars => word(rng, &["1, 2.5", "x, y", "2.5, 1, -3", "x"]),
        Shape::Properties => word(rng, &["weight = 1.5", "weight = 2, a b = -1", ""]),
        Shape::Statements => word(rng, &["a; !b", "include: X1; c | d", "a -> b; !a"]),
        Shape::Choice(words) => word(rng, &words),
        Shape::Reference(kinds) => word(rng, &codes(kinds)),
        Shape::References(kinds) => {
            let mut all = codes(kinds);
            rng.shuffle(&mut all);
            all[..rng.usize(0..=all.len().min(4))].join(", ")
        }
    }
}
