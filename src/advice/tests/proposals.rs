//! Holds proposed completeness constraints against truth tables and against known examples.

use fastrand::Rng;

use crate::advice::propose::{Method, NoProposal, Proposals, propose};
use crate::check::Control;
use crate::formula::tests::truth_table;
use crate::formula::{Atom, Formula};
use crate::model::{OptionId, PositionId, Project, formula_or_true};
use crate::support::testing::enumeration::World;
use crate::support::testing::{self, DATE, SETTINGS, random, seeds};

fn proposals(project: &Project, position: PositionId) -> Result<Proposals, NoProposal> {
    propose(project, position, SETTINGS, None, &Control::with_jobs(1))
}

fn texts(text: &str, node: &str) -> Result<Vec<String>, NoProposal> {
    let project = testing::project(text);
    let list = proposals(&project, project.names().resolve(node).unwrap())?.list;
    Ok(list
        .iter()
        .map(|each| format!("{}: {}", each.method.name(), project.print(&each.formula)))
        .collect())
}

fn node_with(options: &[String], head: &str, whens: &[&str]) -> String {
    let options: String = options
        .iter()
        .map(|id| format!("[[option]]\nid = '{id}'\n"))
        .collect();
    let materials = whens
        .iter()
        .enumerate()
        .map(|(n, when)| format!("[[node.material]]\nid = 'M{n}'\nwhen = '{when}'\n"));
    format!(
        "format = 1\n{options}{head}\n[[node]]\nid = 'N'\n{}",
        materials.collect::<String>()
    )
}

#[test]
fn the_radio_switch_gets_the_papers_constraint() {
    let text = include_str!("../../../sample-data/radio-switch.toml");
    assert_eq!(
        texts(text, "radio-switch").unwrap(),
        ["susi: !b & (r1 | r2 | r3)"]
    );
}

#[test]
fn proposals_keep_the_experts_order_and_shape() {
    let options = ["a", "b", "c", "x"].map(String::from);
    let text = node_with(&options, "", &["!(c | b) & x & a", "!(c | b) & !x & a"]);
    assert_eq!(texts(&text, "N").unwrap(), ["susi: !(c | b) & a"]);
    let text = node_with(
        &options,
        "[[rule]]\nid = 'R'\nformula = 'b -> a'",
        &["(c | b) & a"],
    );
    assert_eq!(texts(&text, "N").unwrap(), ["susi: (c | b) & a"]);
    let text = node_with(
        &options,
        "[[rule]]\nid = 'R'\nformula = 'b | c -> a'",
        &["(c | b) & a"],
    );
    assert_eq!(
        texts(&text, "N").unwrap(),
        ["in-context: c | b", "susi: (c | b) & a"]
    );
}

#[test]
fn proposals_mean_what_their_methods_promise() {
    let atoms = random::OPTIONS.len() as u32;
    for seed in seeds(200) {
        let project = testing::project(&random::project_text(&mut Rng::with_seed(seed)));
        for position in project.positions() {
            let variants = project
                .variants_of(position)
                .filter(|&id| !project[id].scope.is_expired(DATE));
            let usage = Formula::any(variants.map(|id| formula_or_true(&project[id].when).clone()));
            let rows: Vec<u32> = (0..)
                .zip(truth_table(&usage, atoms))
                .filter_map(|(row, holds)| holds.then_some(row))
                .collect();
            let varies = |atom: Atom| rows.iter().any(|row| (row ^ rows[0]) >> atom.0 & 1 == 1);
            let free: u32 = project
                .tdos()
                .iter()
                .filter(|tdo| varies(tdo.atom()))
                .map(|tdo| 1 << tdo.slot())
                .sum();
            let expected: Vec<_> = (0..1 << atoms)
                .map(|row: u32| rows.iter().any(|other| other & !free == row & !free))
                .collect();

            let list = proposals(&project, position).unwrap().list;
            let susi = &list
                .iter()
                .find(|each| each.method == Method::FromConstraints)
                .unwrap()
                .formula;
            assert_eq!(truth_table(susi, atoms), expected, "seed {seed}");
            assert!(
                !susi.mentions(&|atom| free >> atom.0 & 1 == 1),
                "seed {seed}"
            );
            for &product_type in project.product_types() {
                for vehicle in (World {
                    project: &project,
                    product_type,
                    date: DATE,
                })
                .vehicles()
                {
                    let has = |atom| vehicle.contains(&OptionId::of(atom));
                    assert!(
                        list.iter()
                            .all(|each| each.formula.holds(&has) == susi.holds(&has)),
                        "seed {seed}"
                    );
                }
            }
        }
    }
}

#[test]
fn entangled_types_get_a_message_instead_of_a_blow_up() {
    let count = 40;
    let options: Vec<_> = (0..count)
        .flat_map(|n| [format!("t{n}"), format!("o{n}")])
        .collect();
    let tdos: Vec<_> = (0..count).map(|n| format!("'t{n}'")).collect();
    let links = (0..count).map(|n| {
        format!(
            "((t{n} <-> t{}) <-> (t{} <-> o{n}))",
            (n * 7 + 1) % count,
            (n * 11 + 5) % count
        )
    });
    let head = format!("[[type]]\nid = 'T'\noptions = [{}]", tdos.join(", "));
    let text = node_with(&options, &head, &[&links.collect::<Vec<_>>().join(" & ")]);
    assert!(matches!(texts(&text, "N"), Err(NoProposal::TooLarge)));
}
