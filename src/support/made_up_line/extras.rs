//! Adds a piece of structure to a made-up line that is large in one way, for the benchmark's sweep.

use super::{Generator, Size, Split, combinations, generate};

/// The number of chains that a deep structure has side by side.
const CHAINS: usize = 10;
/// The number of nodes in a parts list that has many uses.
const NODES_OF_SHARED_LIST: usize = 50;

/// The way in which the added structure is large.
#[derive(Clone, Copy)]
pub enum Extra {
    /// An assembly with this many variants, and a child node with as many.
    WideNode(usize),
    /// Chains of this many nodes, each below the one before.
    DeepTree(usize),
    /// Chains of this many parts lists, each used in the one before.
    DeepLists(usize),
    /// A parts list that this many materials use.
    ListUses(usize),
    /// This many materials that no vehicle can have, each with a waiver.
    Waivers(usize),
}

/// Returns the text of a project file that ends with the extra structure.
pub fn project_text_with(size: Size, extra: Extra, seed: u64) -> String {
    let mut generator = generate(size, seed);
    match extra {
        Extra::WideNode(variants) => generator.add_wide_node(variants),
        Extra::DeepTree(depth) => (0..CHAINS).for_each(|_| generator.add_deep_tree(depth)),
        Extra::DeepLists(depth) => (0..CHAINS).for_each(|_| generator.add_deep_lists(depth)),
        Extra::ListUses(uses) => generator.add_shared_list(uses),
        Extra::Waivers(count) => (0..count).for_each(|_| generator.add_waived_finding()),
    }
    generator.text
}

impl Generator {
    fn add_wide_node(&mut self, variants: usize) {
        // Each split is by another family, so that few of the combinations contradict themselves.
        let mut splits: Vec<Split> = Vec::new();
        for family in self.families.iter().rev() {
            if combinations(&splits).len() >= variants {
                break;
            }
            let others = format!("!({})", family[..2].join(" | "));
            splits.push(vec![family[0].clone(), family[1].clone(), others]);
        }
        let conditions = combinations(&splits);
        let mut place = String::new();
        for _ in 0..2 {
            let node = self.add_entry("node", "N", &format!("{place}complete_when = \"true\"\n"));
            place = format!("parent = \"{node}\"\n");
            // The last combinations are shared out among the first materials.
            for first in 0..variants {
                let own = conditions[first..].iter().step_by(variants);
                let terms: Vec<_> = own.map(|term| term.join(" & ")).collect();
                let keys = format!("when = \"{}\"\n", terms.join(" | "));
                self.add_entry("node.material", "M", &keys);
            }
        }
    }

    fn add_deep_tree(&mut self, depth: usize) {
        let mut place = String::new();
        for _ in 0..depth {
            let node = self.add_entry("node", "N", &place);
            let splits = [self.random_split()];
            self.add_materials(&splits);
            place = format!("parent = \"{node}\"\n");
        }
    }

    /// Adds lists of which each is carried by all but one of the materials in the list above.
    fn add_deep_lists(&mut self, depth: usize) {
        let mut place = String::new();
        for _ in 0..depth {
            let node = self.add_entry("node", "N", &place);
            let option = self.random_option();
            let rare = format!("{option} & {}", self.random_option());
            for keys in [
                format!("when = \"{rare}\"\n"),
                format!("when = \"!{option}\"\npart = \"P-{node}\"\n"),
                format!("when = \"{option} & !({rare})\"\npart = \"P-{node}\"\n"),
            ] {
                self.add_entry("node.material", "M", &keys);
            }
            place = format!("part_of = \"P-{node}\"\n");
        }
    }

    fn add_shared_list(&mut self, uses: usize) {
        for _ in 0..uses {
            self.add_entry("node", "N", "");
            let options = [(); 3].map(|()| self.random_option());
            let keys = format!("when = \"{}\"\npart = \"SHARED\"\n", options.join(" & "));
            self.add_entry("node.material", "M", &keys);
        }
        for _ in 0..NODES_OF_SHARED_LIST {
            let keys = "part_of = \"SHARED\"\ncomplete_when = \"true\"\n";
            self.add_entry("node", "N", keys);
            let splits = [self.random_split(), self.random_split()];
            self.add_materials(&splits);
        }
    }

    fn add_waived_finding(&mut self) {
        self.add_entry("node", "N", "");
        let family = self.random_family();
        let keys = format!("when = \"{} & {}\"\n", family[0], family[1]);
        let id = self.add_entry("node.material", "M", &keys);
        let keys = format!("kind = \"unconstructible\"\nids = [\"{id}\"]\nreason = \"A spare\"\n");
        self.add_entry("waiver", "W", &keys);
    }
}
