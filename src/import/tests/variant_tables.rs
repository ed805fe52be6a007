//! Tests of the import and export of variant tables, and of reading orders.

use super::*;
use crate::import::orders::OrderFiles;
use crate::model::all_items;
use crate::support::testing::tables;

const OPTIONS: (&str, &str) = (
    "options.csv",
    "Family,Option,Name\nGearbox,MT,Manual\nGearbox,AT,Automatic\nRoof,SUN,Sunroof\nRoof,PANO,Panorama\n",
);
const VARIABLES: (&str, &str) = (
    "variables.csv",
    "Variable,Values\nEngine,\"1.6, 2.0, 3.0\"\n",
);

/// Returns the id, the key and the text of each table that comes of this sheet.
fn tables_of(name: &str, text: &str, flags: &str) -> Result<String, String> {
    let project = read(&[OPTIONS, VARIABLES, (name, text)], &answered(flags))?.project;
    let rules = project.rules.iter().filter_map(|(id, rule)| {
        let table = rule.table()?;
        Some(format!(
            "{} {}\n{}",
            project.code(id),
            table.listing().key().name(),
            table.text()
        ))
    });
    Ok(rules.collect())
}

#[test]
fn a_sheet_whose_headers_are_families_is_a_table_of_allowed_combinations() {
    let sheet = "No.;engine;Gearbox;Roof;Comment\n1;1,6;manual;none;base\n2;\"2,0; 3\";MT/AT;any;\n;;;;end\n";
    let wanted = "drives allowed\nEngine   | Gearbox | Roof\n1.6      | MT      | -     # base\n2.0, 3.0 | MT, AT  | *\n";
    assert_eq!(tables_of("drives.csv", sheet, "").unwrap(), wanted);
}

#[test]
fn a_title_a_name_or_a_flag_says_that_the_rows_are_forbidden() {
    let rows = "Gearbox,Roof\nMT,PANO\n";
    for (name, text, flags) in [
        ("exclusions.csv", rows.to_owned(), ""),
        ("VT_EXCL_01.csv", rows.to_owned(), ""),
        (
            "allowed.csv",
            format!("Gesperrte Kombinationen\n\n{rows}"),
            "",
        ),
        ("t.csv", format!("Not allowed\n\n{rows}"), ""),
        ("t.csv", rows.to_owned(), "--sheet=t.csv=forbidden"),
    ] {
        assert!(
            tables_of(name, &text, flags)
                .unwrap()
                .contains(" forbidden\n"),
            "{name} {text}"
        );
    }
    let two = tables_of(
        "t.csv",
        &format!("{rows}\nForbidden\nEngine,Roof\n1.6,SUN\n"),
        "",
    )
    .unwrap();
    assert!(
        two.starts_with("t allowed\n") && two.contains("t-2 forbidden\nEngine"),
        "{two}"
    );
}

#[test]
fn what_cannot_be_read_is_refused_or_doubted_with_its_place() {
    let error = tables_of("t.csv", "Gearbox,Roof\nMT,SUN\nMT,PANNO\n", "").unwrap_err();
    assert!(
        error.contains("row 3, column B Roof") && error.contains("did you mean `PANO`"),
        "{error}"
    );
    let error = tables_of("t.csv", "Gearbox,Roof\nMT,SUN\nAT,SUN,PANO\n", "").unwrap_err();
    assert!(
        error.contains("row 3, column C") && error.contains("no header"),
        "{error}"
    );
    assert_doubts(
        &[OPTIONS, ("t.csv", "Gearbox,Roof\nMT,SUN\n,PANO\n")],
        "an empty cell was read as any value",
    );
}

#[test]
fn a_sheet_that_is_called_a_table_declares_its_unknown_columns() {
    let text = tables_of(
        "t.csv",
        "Market,Gearbox\nEU,MT\n\"US, CN\",AT\n",
        "--sheet=t.csv=allowed",
    )
    .unwrap();
    assert_eq!(
        text,
        "t allowed\nMarket | Gearbox\nEU     | MT\nUS, CN | AT\n"
    );
}

#[test]
fn exported_tables_read_back_with_the_same_rows() {
    for seed in seeds(60) {
        let [text, _] = tables::project_texts(&mut Rng::with_seed(seed));
        let project = testing::project(&text);
        let exported = export::tables(&project);
        let as_csv = exported
            .iter()
            .map(|table| (Path::new("t.csv"), sheets::csv(table).unwrap()));
        for files in [
            as_csv.collect(),
            vec![(Path::new("t.xlsx"), sheets::xlsx(&exported).unwrap())],
        ] {
            let read = import_bytes(&files, &Hints::default())
                .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
            let [before, after] = [&project, &read.project].map(|project| {
                let mut items = all_items(project);
                // The text of a table is laid out anew.
                for item in &mut items {
                    if let Some(table) = project
                        .entry_named(item.kind, item.id())
                        .and_then(|id| project.table_of(id))
                    {
                        let comments: Vec<_> = table
                            .comments()
                            .into_iter()
                            .map(|comment| comment.map(String::from))
                            .collect();
                        item.set(
                            table.listing().key(),
                            Some(
                                crate::model::table_text(project, table.rows(), &comments)
                                    .as_str()
                                    .into(),
                            ),
                        );
                    }
                }
                items
            });
            assert_eq!(before, after, "seed {seed}");
        }
    }
}

/// Returns each order as its name, its count, and what it has, refuses and does not know.
fn orders_of(text: &str) -> (Vec<String>, Vec<String>) {
    let project = read(&[OPTIONS, VARIABLES], &Hints::default())
        .unwrap()
        .project;
    let mut files = OrderFiles::default();
    files
        .add(Path::new("o.csv"), text.as_bytes(), &project)
        .unwrap();
    let line = |order: &crate::model::Order| {
        let stated = order.stated().map(|(atom, has)| {
            format!(
                "{}{}",
                if has { "" } else { "!" },
                project.code(crate::model::OptionId::of(atom))
            )
        });
        let all: Vec<_> = stated
            .chain(order.unknown.iter().map(|problem| problem.message.clone()))
            .collect();
        format!("{} x{}: {}", order.name, order.count, all.join(" "))
    };
    (
        files.orders(&project, None).iter().map(line).collect(),
        files.warnings(&project),
    )
}

#[test]
fn orders_have_a_column_for_each_family_or_for_each_option_or_a_list() {
    let (orders, warnings) = orders_of(
        "Week 12\n\nOrder;Customer;Engine;Roof;Qty\nA;Fleet;1,6;none;3\nB;Shop;;Sunroof;1\nC;;4.0;;1\nTotal;;;;5\n",
    );
    assert_eq!(
        orders,
        [
            "A x3: Engine=1.6 !SUN !PANO",
            "B x1: SUN",
            "C x1: `Engine` has no value `4.0`"
        ]
    );
    assert!(
        matches!(&warnings[..], [only] if only.ends_with("`Customer`")),
        "{warnings:?}"
    );

    let (orders, warnings) = orders_of("MT,AT,SUN,OLD\nx,,-,\n,1,,x\n");
    assert_eq!(
        orders,
        ["row 2 x1: MT !SUN", "row 3 x1: AT unknown option `OLD`"]
    );
    assert!(warnings.is_empty());

    let (orders, _) = orders_of("MT,SUN\nAT,PANNO\n");
    assert_eq!(
        orders,
        ["row 1 x1: MT SUN", "row 2 x1: AT unknown option `PANNO`"]
    );
}

#[test]
fn a_stray_word_does_not_turn_a_table_round_and_no_word_is_a_doubt() {
    let rows = "Gearbox,Roof\nMT,PANO\n";
    for title in [
        "Allowed (all else is forbidden)",
        "Do not edit: possible roofs",
        "Not excluded",
    ] {
        let text = tables_of("t.csv", &format!("{title}\n\n{rows}"), "").unwrap();
        assert!(text.starts_with("t allowed"), "{title}");
    }
    assert_doubts(&[OPTIONS, ("t.csv", rows)], "no title says whether");
}

#[test]
fn a_column_that_speaks_of_the_rows_is_refused_and_never_a_variable() {
    for (sheet, words) in [
        (
            "Gearbox,Roof,Allowed\nMT,PANO,no\n",
            "`Allowed` is no variable",
        ),
        (
            "Gearbox,Roof,Status\nMT,PANO,deleted\n",
            "--column 'Status=ignore'",
        ),
        (
            "Gearbox,Roof,Valid from\nMT,PANO,2027-01-01\n",
            "`Valid from` is no variable",
        ),
        (
            "Gearbox,Roof,,Engine,Gearbox\nMT,PANO,,1.6,AT\n",
            "as if a second table began",
        ),
    ] {
        for flags in ["", "--sheet=t.csv=allowed"] {
            let error = tables_of("t.csv", sheet, flags).unwrap_err();
            assert!(error.contains(words), "{error}");
        }
    }
}

#[test]
fn a_table_may_have_exceptions_a_single_option_and_a_footnote() {
    let sheet = "Engine,Gearbox,SUN\nall except 1.6,<>MT,x\n1.6,MT,\n\nNote: more to follow\n";
    let wanted =
        "t allowed\nEngine   | Gearbox | SUN\n2.0, 3.0 | AT, -   | yes\n1.6      | MT      | no\n";
    assert_eq!(tables_of("t.csv", sheet, "").unwrap(), wanted);
}

#[test]
fn orders_may_have_a_header_of_two_rows_or_codes_below_any_header() {
    let (orders, _) = orders_of("Order,Gearbox,,Roof,\n,MT,AT,SUN,PANO\nA,x,,,x\n");
    assert_eq!(orders, ["A x1: MT PANO"]);
    let (orders, warnings) =
        orders_of("VIN,Stückzahl,Option 1,Extras\nV1,40,MT,SUN PANO\nV1,2,AT,\n");
    assert_eq!(orders, ["V1 x40: MT SUN PANO", "V1 x2: AT"]);
    assert!(
        matches!(&warnings[..], [only] if only.contains("several are called `V1`")),
        "{warnings:?}"
    );
}
