//! Imports, checks and explodes multi-level BOMs through the commands.
//!
//! In such a BOM an assembly has a parts list of its own: the nodes whose `part_of` names it.

mod support;

use std::fs;

use serde_json::json;
use support::Folder;

const BOM: &str = "Level,Pos,Part number,Qty\n1,10,WHEEL,2\n2,10,SPOKE,32\n1,20,SEAT,1\n";

/// The project that bomproof made of [`BOM`] before it had parts lists. It nests by `parent`.
const IMPORT_WITHOUT_LISTS: &str = r#"format = 1

[[node]]
id = "10"

[[node.material]]
id = "10-WHEEL"
part = "WHEEL"
quantity = 2

[[node]]
id = "10/10"
parent = "10"

[[node.material]]
id = "10/10-SPOKE"
part = "SPOKE"
quantity = 32

[[node]]
id = "20"

[[node.material]]
id = "20-SEAT"
part = "SEAT"
"#;

#[test]
fn a_project_with_the_keys_for_lists_opens_whole() {
    let run = |arguments| support::json_in("tests/format-1".as_ref(), arguments);
    let report = run(&["check", "lists.toml"]);
    let findings: Vec<_> = report["findings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|finding| json!([finding["kind"], finding["ids"]]))
        .collect();
    assert_eq!(
        findings,
        [
            json!(["orphan", ["tensioner"]]),
            json!(["unused-list", ["OLD"]])
        ]
    );
    assert_eq!(
        report["doubts"][0]["text"],
        "The quantities may be for a pair"
    );
    assert_eq!(
        run(&["explode", "lists.toml"])["totals"],
        json!({ "link": "114" })
    );
}

#[test]
fn an_update_keeps_the_shape_and_the_edits_of_an_import_without_lists() {
    let edited = IMPORT_WITHOUT_LISTS.replace(
        "parent = \"10\"",
        "parent = \"10\"\ncomplete_when = \"true\"",
    );
    let folder = Folder::with(&[
        ("bom.csv", &BOM.replace("32", "36")),
        ("p.toml", &edited),
        (
            "p.imported.toml",
            &format!("# flags: []\n{IMPORT_WITHOUT_LISTS}"),
        ),
    ]);
    // The second update reads the record that the first one wrote, and must keep the shape too.
    for _ in 0..2 {
        let run = folder.run(&["import", "bom.csv", "--out", "p.toml", "--update"]);
        assert!(
            run.out.contains("import it into a new file"),
            "{}{}",
            run.out,
            run.err
        );
        assert_eq!(folder.read("p.toml"), edited.replace("32", "36"));
    }
    let run = folder.run(&[
        "import", "bom.csv", "--out", "p.toml", "--update", "--tree", "lists",
    ]);
    assert!(
        run.status == 2 && run.err.contains("another shape"),
        "{}",
        run.err
    );
}

#[test]
fn each_top_product_is_built_once_or_alone() {
    let bom = "Parent,Part,Qty\nCITY,WHEEL,2\nTRIKE,WHEEL,3\nWHEEL,SPOKE,32\n";
    let folder = Folder::with(&[("bom.csv", bom), ("orders.csv", "options,count\n,10\n")]);
    assert_eq!(
        folder.run(&["import", "bom.csv", "--out", "p.toml"]).status,
        0
    );
    assert_eq!(
        folder.json(&["explode", "p.toml"])["totals"]["SPOKE"],
        "160"
    );
    assert_eq!(
        folder.json(&["explode", "p.toml", "--product", "TRIKE"])["totals"],
        json!({ "SPOKE": "96", "TRIKE": "1", "WHEEL": "3" })
    );
    let demand = folder.json(&[
        "explode",
        "p.toml",
        "--orders",
        "orders.csv",
        "--product",
        "CITY",
    ]);
    assert_eq!(
        demand["demand"][1],
        json!({ "part": "SPOKE", "quantity": "640", "unit": null })
    );
    let run = folder.run(&["explode", "p.toml", "--product", "WHEEL"]);
    assert!(run.status == 2 && run.err.contains("CITY"), "{}", run.err);
}

#[test]
fn every_report_has_the_suspected_gap() {
    let read = |name| fs::read_to_string(format!("sample-data/{name}")).unwrap();
    let folder = Folder::with(&[
        ("a.csv", &read("bike.csv")),
        ("b.csv", &read("bike-options.csv")),
    ]);
    assert_eq!(
        folder.json(&["check", "a.csv", "b.csv"])["suspected_gaps"],
        json!([{ "node": "BIKE/10", "types": ["default"] }])
    );
    for format in ["text", "html", "csv", "junit"] {
        let out = folder
            .run(&["check", "a.csv", "b.csv", "--format", format])
            .out;
        assert!(out.contains("get nothing at"), "{format}: {out}");
    }
}
