//! Generates large made-up product lines as project files, for the benchmark and for tests. The
//! same size and seed always give the same text, so the order of the random draws must not change.
//!
//! Options come in *families*, of which a vehicle has at most one member. Some families are
//! exclusive only through rules for single types. Each node splits the vehicles by a few families,
//! with one material for each combination, and its children reuse some of those splits. About one
//! material in a hundred gets a slip, so that there is something to find.

#[cfg(feature = "benchmark")]
pub mod extras;

use std::fmt::Write;

use fastrand::Rng;
use jiff::ToSpan;
use jiff::civil::date;

/// How large a product line to make.
#[derive(Clone, Copy)]
pub struct Size {
    pub families: usize,
    pub types: usize,
    /// The generator stops once it has made at least this many materials.
    pub materials: usize,
    /// The number of rules that restrict each option.
    pub rules_per_option: usize,
    /// The number of days on which materials are exchanged for their successors.
    pub dates: usize,
}

impl Size {
    /// The line that the benchmark measures if it is given no file.
    pub const USUAL: Self = Self {
        families: 120,
        types: 8,
        materials: 22_000,
        rules_per_option: 2,
        dates: 1,
    };
}

/// Conditions of which every vehicle meets exactly one.
type Split = Vec<String>;

struct Generator {
    rng: Rng,
    size: Size,
    /// These are the ids of the options, by family.
    families: Vec<Vec<String>>,
    text: String,
    /// This is the number in the last id that was made.
    last_id: usize,
    material_count: usize,
}

/// Returns the text of a project file.
pub fn project_text(size: Size, seed: u64) -> String {
    generate(size, seed).text
}

fn generate(size: Size, seed: u64) -> Generator {
    let mut rng = Rng::with_seed(seed);
    let mut families = Vec::new();
    for family in 0..size.families {
        let members = 0..rng.usize(2..14);
        families.push(
            members
                .map(|member| format!("f{family}_{member}"))
                .collect(),
        );
    }
    let mut generator = Generator {
        rng,
        size,
        families,
        text: "format = 1\n".into(),
        last_id: 0,
        material_count: 0,
    };
    generator.add_options_types_and_rules();
    while generator.material_count < size.materials {
        let folder = generator.add_entry("node", "F", "");
        for _ in 0..10 {
            let splits: Vec<_> = (0..generator.rng.usize(1..4))
                .map(|_| generator.random_split())
                .collect();
            generator.add_node(&folder, &splits, 0);
        }
    }
    generator
}

impl Generator {
    /// Writes an entry with a new id that starts with `prefix`, and returns that id. `keys` are the
    /// entry's other lines.
    fn add_entry(&mut self, table: &str, prefix: &str, keys: &str) -> String {
        self.last_id += 1;
        let id = format!("{prefix}{}", self.last_id);
        self.write_entry(table, &id, keys);
        id
    }

    fn write_entry(&mut self, table: &str, id: &str, keys: &str) {
        write!(self.text, "\n[[{table}]]\nid = \"{id}\"\n{keys}").unwrap_or_default();
    }

    /// Picks a family. Early ones are picked more often, so that much comes to depend on a few.
    fn random_family(&mut self) -> Vec<String> {
        let count = self.families.len();
        let index = self.rng.usize(..count).min(self.rng.usize(..count));
        self.families[index].clone()
    }

    /// Picks an option, but never the first of a family. No rule then restricts those, so there is
    /// always a valid vehicle.
    fn random_option(&mut self) -> String {
        let family = self.random_family();
        family[self.rng.usize(1..family.len())].clone()
    }

    fn add_options_types_and_rules(&mut self) {
        // Each type has one type-determining option.
        let tdos: Vec<_> = (0..self.size.types).map(|n| format!("t{n}")).collect();
        let families = self.families.clone();
        for id in tdos.iter().chain(families.iter().flatten()) {
            self.write_entry("option", id, "");
        }
        for tdo in &tdos {
            let keys = format!("options = [\"{tdo}\"]\n");
            self.write_entry("type", &tdo.to_uppercase(), &keys);
        }
        for family in &families {
            let members = family.join(", ");
            let mut formulas = match self.rng.u32(0..4) {
                0 => tdos
                    .iter()
                    .map(|tdo| format!("{tdo} -> atmost(1, {members})"))
                    .collect(),
                1 => vec![format!("exactly(1, {members})")],
                _ => vec![format!("atmost(1, {members})")],
            };
            for _ in 0..self.size.rules_per_option {
                for option in &family[1..] {
                    formulas.push(self.random_rule(option, &tdos));
                }
            }
            for formula in formulas {
                self.add_entry("rule", "R", &format!("formula = \"{formula}\"\n"));
            }
        }
    }

    /// Returns a formula that restricts the vehicles with this option.
    fn random_rule(&mut self, option: &str, tdos: &[String]) -> String {
        let a = self.random_option();
        let b = self.random_option();
        let c = self.random_option();
        let tdo = &tdos[self.rng.usize(..tdos.len())];
        match self.rng.u32(0..100) {
            0 => format!("!{option}"),
            1..15 => format!("{option} -> {a} | {b} | {c}"),
            15..30 => format!("{tdo} & {option} -> !{a}"),
            30..35 => format!("{tdo} -> !{option}"),
            35..55 => format!("{option} & {a} -> {b} | !{c}"),
            _ => format!("{option} -> !({a} | {b} & !{c})"),
        }
    }

    /// Splits the vehicles by one family: into up to three blocks of some members, and the rest.
    fn random_split(&mut self) -> Split {
        let mut options = self.random_family();
        self.rng.shuffle(&mut options);
        options.truncate(self.rng.usize(1..=options.len()));
        let block_size = options.len().div_ceil(self.rng.usize(1..4));
        let mut split: Split = options
            .chunks(block_size)
            .map(|block| format!("({})", block.join(" | ")))
            .collect();
        split.push(format!("!({})", options.join(" | ")));
        split
    }

    /// Adds a node with its materials, sometimes a virtual node or a step, and its children.
    fn add_node(&mut self, parent: &str, splits: &[Split], depth: usize) {
        let complete_when = if self.rng.u32(0..3) > 0 {
            "complete_when = \"true\"\n"
        } else {
            ""
        };
        let keys = format!("parent = \"{parent}\"\n{complete_when}");
        let node = self.add_entry("node", "N", &keys);

        let materials = self.add_materials(splits);
        let materials = format!("materials = {materials:?}\n");
        match self.rng.u32(0..10) {
            0 => {
                self.add_entry("virtual_node", "V", &format!("{materials}{complete_when}"));
            }
            1..4 => {
                self.add_entry("step", "S", &format!("{materials}node = \"{node}\"\n"));
            }
            _ => {}
        }

        let children = if depth < 2 {
            self.rng.usize(0..4 - depth)
        } else {
            0
        };
        for _ in 0..children {
            let count = splits.len().div_ceil(2);
            let inherited = self.rng.choose_multiple(splits.iter().cloned(), count);
            self.add_node(&node, &inherited, depth + 1);
        }
    }

    /// Adds a material for each combination of the splits' conditions, and returns their ids.
    fn add_materials(&mut self, splits: &[Split]) -> Vec<String> {
        let mut ids = Vec::new();
        for conditions in combinations(splits) {
            let when = conditions.join(" & ");
            // The first four are the slips: it is missing, too narrow, too wide, or for one type.
            let keys = match self.rng.u32(0..400) {
                0 => continue,
                1 => format!("when = \"{when} & {}\"\n", self.random_option()),
                2 => format!("when = \"{when} | {}\"\n", self.random_option()),
                3 => format!("when = \"{when}\"\ntypes = [\"T0\"]\n"),
                _ => format!("when = \"{when}\"\n"),
            };
            let has_successor = self.rng.u32(0..20) == 0;
            if has_successor {
                let day = self.last_id % self.size.dates;
                let date = date(2027, 7, 1).saturating_add((day as i64).days());
                for date_key in ["valid_until", "valid_from"] {
                    let keys = format!("{keys}{date_key} = {date}\n");
                    ids.push(self.add_entry("node.material", "M", &keys));
                }
            } else {
                ids.push(self.add_entry("node.material", "M", &keys));
            }
        }
        self.material_count += ids.len();
        ids
    }
}

/// Returns every way to take one condition from each split.
fn combinations(splits: &[Split]) -> Vec<Vec<&str>> {
    let mut combinations = vec![Vec::new()];
    for split in splits {
        let mut longer = Vec::new();
        for start in &combinations {
            for condition in split {
                longer.push([start.as_slice(), &[condition.as_str()]].concat());
            }
        }
        combinations = longer;
    }
    combinations
}
