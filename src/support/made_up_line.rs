//! A seeded generator of made-up product lines, for the benchmark and for tests.
//!
//! Options come in families, some of them exclusive only by rules for single types. Positions split
//! the vehicles by a few families, children follow their assemblies' splits, and a few formulas in
//! a hundred get a slip.

use std::fmt::Write;

use fastrand::Rng;

#[derive(Clone, Copy)]
pub struct Size {
    pub families: usize,
    pub types: usize,
    pub materials: usize,
}

/// Conditions of which every vehicle meets exactly one.
type Split = Vec<String>;

struct Generator {
    rng: Rng,
    size: Size,
    families: Vec<Vec<String>>,
    out: String,
    ids: usize,
    materials: usize,
}

pub fn project_text(size: Size, seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let family = |family| {
        (0..rng.usize(2..14))
            .map(|member| format!("f{family}_{member}"))
            .collect()
    };
    let families = (0..size.families).map(family).collect();
    let mut generator = Generator {
        rng,
        size,
        families,
        out: "format = 1\n".into(),
        ids: 0,
        materials: 0,
    };
    generator.rules();
    while generator.materials < size.materials {
        let folder = generator.entry("node", "F", "");
        for _ in 0..10 {
            let splits: Vec<_> = (0..generator.rng.usize(1..4))
                .map(|_| generator.split())
                .collect();
            generator.node(&folder, &splits, 0);
        }
    }
    generator.out
}

impl Generator {
    fn entry(&mut self, table: &str, prefix: &str, keys: &str) -> String {
        self.ids += 1;
        let id = format!("{prefix}{}", self.ids);
        self.declare(table, &id, keys);
        id
    }

    fn declare(&mut self, table: &str, id: &str, keys: &str) {
        write!(self.out, "\n[[{table}]]\nid = \"{id}\"\n{keys}").unwrap_or_default();
    }

    /// Low families are the hubs that much depends on.
    fn family(&mut self) -> Vec<String> {
        let count = self.families.len();
        self.families[self.rng.usize(..count).min(self.rng.usize(..count))].clone()
    }

    /// Never a family's first, so that there is always a vehicle.
    fn option(&mut self) -> String {
        let family = self.family();
        family[self.rng.usize(1..family.len())].clone()
    }

    fn rules(&mut self) {
        let types: Vec<_> = (0..self.size.types).map(|n| format!("t{n}")).collect();
        for id in types.iter().chain(self.families.clone().iter().flatten()) {
            self.declare("option", id, "");
        }
        for id in &types {
            self.declare(
                "type",
                &id.to_uppercase(),
                &format!("options = [\"{id}\"]\n"),
            );
        }
        for family in self.families.clone() {
            let mut formulas = match self.rng.u32(0..4) {
                0 => types
                    .iter()
                    .map(|id| format!("{id} -> atmost(1, {})", family.join(", ")))
                    .collect(),
                1 => vec![format!("exactly(1, {})", family.join(", "))],
                _ => vec![format!("atmost(1, {})", family.join(", "))],
            };
            for own in family[1..].iter().chain(&family[1..]) {
                let ([a, b, c], of_type) = (
                    [(); 3].map(|()| self.option()),
                    &types[self.rng.usize(..types.len())],
                );
                formulas.push(match self.rng.u32(0..100) {
                    0 => format!("!{own}"),
                    1..15 => format!("{own} -> {a} | {b} | {c}"),
                    15..30 => format!("{of_type} & {own} -> !{a}"),
                    30..35 => format!("{of_type} -> !{own}"),
                    35..55 => format!("{own} & {a} -> {b} | !{c}"),
                    _ => format!("{own} -> !({a} | {b} & !{c})"),
                });
            }
            for formula in formulas {
                self.entry("rule", "R", &format!("formula = \"{formula}\"\n"));
            }
        }
    }

    fn split(&mut self) -> Split {
        let mut options = self.family();
        self.rng.shuffle(&mut options);
        options.truncate(self.rng.usize(1..=options.len()));
        let rest = format!("!({})", options.join(" | "));
        let blocks = options.chunks(options.len().div_ceil(self.rng.usize(1..4)));
        blocks
            .map(|block| format!("({})", block.join(" | ")))
            .chain([rest])
            .collect()
    }

    fn node(&mut self, parent: &str, splits: &[Split], depth: usize) {
        let complete_when = if self.rng.u32(0..3) > 0 {
            "complete_when = \"true\"\n"
        } else {
            ""
        };
        let node = self.entry(
            "node",
            "N",
            &format!("parent = \"{parent}\"\n{complete_when}"),
        );
        let cells = splits.iter().fold(vec![Vec::new()], |cells, split| {
            cells
                .iter()
                .flat_map(|cell| {
                    split
                        .iter()
                        .map(|condition| [cell.as_slice(), &[condition.as_str()]].concat())
                })
                .collect()
        });
        let mut materials = Vec::new();
        for cell in cells {
            let when = cell.join(" & ");
            let keys = match self.rng.u32(0..400) {
                0 => continue,
                1 => format!("when = \"{when} & {}\"\n", self.option()),
                2 => format!("when = \"{when} | {}\"\n", self.option()),
                3 => format!("when = \"{when}\"\ntypes = [\"T0\"]\n"),
                _ => format!("when = \"{when}\"\n"),
            };
            if self.rng.u32(0..20) == 0 {
                materials.push(self.entry(
                    "node.material",
                    "M",
                    &format!("{keys}valid_until = 2027-07-01\n"),
                ));
                materials.push(self.entry(
                    "node.material",
                    "M",
                    &format!("{keys}valid_from = 2027-07-01\n"),
                ));
            } else {
                materials.push(self.entry("node.material", "M", &keys));
            }
        }
        self.materials += materials.len();
        let list = format!("materials = {materials:?}\n");
        match self.rng.u32(0..10) {
            0 => self.entry("virtual_node", "V", &format!("{list}{complete_when}")),
            1..4 => self.entry("step", "S", &format!("{list}node = \"{node}\"\n")),
            _ => String::new(),
        };
        for _ in 0..if depth < 2 {
            self.rng.usize(0..4 - depth)
        } else {
            0
        } {
            let inherited = self
                .rng
                .choose_multiple(splits.iter().cloned(), splits.len().div_ceil(2));
            self.node(&node, &inherited, depth + 1);
        }
    }
}
