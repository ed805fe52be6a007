//! Tests of reading, merging and changing variant tables.

use fastrand::Rng;

use super::*;
use crate::document::Document;
use crate::model::{Draft, EntryId, Family, Key, Project, RuleId, edits};
use crate::support::testing::{self, random, seeds, tables};

const DRIVES: &str = r#"format = 1
option = [{ id = "MT" }, { id = "AT" }, { id = "CVT" }, { id = "TOW" }]
variable = [{ id = "Engine", values = [1.6, 2.0] }]
group = [{ id = "Gearbox", select = "at-most-one", options = ["MT", "AT", "CVT"] }]

[[rule]]
id = "drives"
allowed = """
Engine | Gearbox | TOW
1.60   | MT, AT  | no   # too weak
2      | -       | *
"""
"#;

fn drives(project: &Project) -> &VariantTable {
    project.table_of(testing::id(project, "drives")).unwrap()
}

fn after_setting(project: &Project, code: &str, key: Key, typed: &str) -> Result<Project, String> {
    let id = testing::id(project, code);
    let keys = [(key, id.kind().shape(key).parse(typed).unwrap())];
    let edit = edits::set_keys(project, id, &keys).map_err(|problem| problem.message)?;
    Ok(project.after(&edit))
}

#[test]
fn merged_rows_stand_for_the_same_combinations() {
    let mut rows_saved = 0;
    for seed in seeds(200) {
        let [text, _] = tables::project_texts(&mut Rng::with_seed(seed));
        let project = testing::project(&text);
        for table in project.rules.iter().filter_map(|(_, rule)| rule.table()) {
            let mut combinations = vec![Vec::new()];
            for family in table.rows().columns() {
                let longer = |start: &Vec<_>| {
                    Vec::from_iter(
                        family
                            .values()
                            .map(|value| [start.clone(), vec![value]].concat()),
                    )
                };
                combinations = combinations.iter().flat_map(longer).collect();
            }
            for combination in combinations {
                let [written, merged] = [table.rows(), table.merged()]
                    .map(|rows| rows.rows_with(&combination).count() > 0);
                assert_eq!(written, merged, "seed {seed}");
            }
            rows_saved += table.rows().row_count() - table.merged().row_count();
        }
    }
    assert!(rows_saved > 500, "{rows_saved}");
}

#[test]
fn a_faulty_table_is_refused_at_its_place() {
    for (old, new, place, words) in [
        ("MT, AT ", "MT, ATT", ":10:14", "did you mean `AT`"),
        (
            "MT, AT ",
            "MT, TOW",
            ":10:14",
            "`TOW` is not in the group `Gearbox`",
        ),
        ("MT, AT ", "       ", ":10:", "a value is missing"),
        ("1.60 ", "1.8  ", ":10:1", "`Engine` has no value `1.8`"),
        ("2     ", "-     ", ":11:1", "every vehicle has one"),
        (
            "| *\n",
            "\n",
            ":11:1",
            "this row has 2 cells, and the header 3",
        ),
        ("| no ", "| MT ", ":10:20", "is an option"),
        ("| TOW\n", "| Engine\n", ":9:20", "this column twice"),
        (
            "| TOW\n",
            "| TOWW\n",
            ":9:20",
            "unknown variable, group or option",
        ),
        (
            "allowed =",
            "formula = 'MT'\nallowed =",
            ":8:",
            "only one of",
        ),
    ] {
        let error = Document::from_text("p.toml", &DRIVES.replace(old, new))
            .err()
            .unwrap()
            .to_string();
        assert!(
            error.contains(place) && error.contains(words),
            "{new}: {error}"
        );
    }
}

#[test]
fn renaming_reaches_into_tables_and_keeps_the_rest() {
    let mut project = testing::project(DRIVES);
    for (old, new) in [
        ("AT", "A, T"),
        ("Gearbox", "Box"),
        ("Engine", "Motor"),
        ("TOW", "-"),
    ] {
        project = after_setting(&project, old, Key::Id, new).unwrap();
    }
    let wanted =
        "Motor | Box | \"-\"\n1.60   | MT, \"A, T\"  | no   # too weak\n2      | -       | *\n";
    assert_eq!(drives(&project).text(), wanted);
}

#[test]
fn a_table_follows_its_families_or_refuses_their_change() {
    let project = testing::project(DRIVES);
    let names = |project: &Project, code| {
        let EntryId::Option(option) = testing::id(project, code) else {
            panic!()
        };
        drives(project)
            .formula()
            .mentions(&|atom| atom == option.atom())
    };
    assert!(
        names(&project, "CVT"),
        "the dash means that a vehicle lacks it too"
    );
    assert!(!names(
        &after_setting(&project, "Gearbox", Key::Options, "MT, AT").unwrap(),
        "CVT"
    ));
    assert!(edits::remove(&project, testing::id(&project, "CVT")).is_ok());

    for (code, key, typed) in [
        ("Gearbox", Key::Options, "MT"),
        ("Gearbox", Key::Select, "one"),
        ("Engine", Key::Values, "2"),
    ] {
        let error = after_setting(&project, code, key, typed).unwrap_err();
        assert!(error.contains("rule `drives` still needs it"), "{error}");
    }
    for code in ["AT", "TOW", "Gearbox", "Engine"] {
        assert!(
            edits::remove(&project, testing::id(&project, code)).is_err(),
            "{code}"
        );
    }
}

#[test]
fn a_changed_row_is_one_changed_line_of_the_file() {
    for eol in ["\n", "\r\n"] {
        let document = testing::document(&DRIVES.replace('\n', eol));
        let project = document.project();
        let rule = RuleId::try_from(testing::id(project, "drives")).unwrap();
        let mut cells: Vec<_> = drives(project).rows().row(0).cloned().collect();
        cells[1] = TableCell::Any;
        for (change, old, new) in [
            (
                RowChange::Replace(0, cells.clone()),
                "1.60   | MT, AT  | no   #",
                "1.6    | *       | no  #",
            ),
            (
                RowChange::Insert(2, cells.clone()),
                "| *\n",
                "| *\n1.6    | *       | no\n",
            ),
            (RowChange::Remove(1), "2      | -       | *\n", ""),
        ] {
            let mut draft = Draft::new(project);
            draft.change_row(rule, &change).unwrap();
            assert_eq!(
                document.text_of(draft.project()),
                DRIVES.replace(old, new).replace('\n', eol)
            );
        }
    }
}

#[test]
fn tables_are_saved_as_they_are_after_any_edits() {
    for seed in seeds(100) {
        let rng = &mut Rng::with_seed(seed);
        let [text, _] = tables::project_texts(rng);
        let document = testing::document(&text);
        let mut project = document.project().clone();
        for _ in 0..12 {
            project = project.after(&random::edit(rng, &project));
        }
        let read = testing::project(&document.text_of(&project));
        assert_eq!(project.first_difference(&read), None, "seed {seed}");
        // A table that was not read again after a change of its group would differ here.
        let columns = |project: &Project| -> Vec<Vec<String>> {
            let tables = project.rules.iter().filter_map(|(_, rule)| rule.table());
            let codes = |family: &Family| {
                family
                    .values()
                    .map(|value| value.map_or("-", |id| project.code(id)).to_owned())
                    .collect()
            };
            tables
                .flat_map(|table| table.rows().columns())
                .map(codes)
                .collect()
        };
        assert_eq!(columns(&project), columns(&read), "seed {seed}");
    }
}

#[test]
fn two_versions_merge_row_by_row_unless_both_change_one_row() {
    let base = "A | B\n1 | 1\n2 | 2\n3 | 3\n";
    let ours = "A  | B\n# ours\n1  | *\n2  | 2\n3  | 3";
    let merged = merged_text(base, ours, "A | B\n1 | 1\n3 | 3\n4 | 4\n");
    assert_eq!(merged.unwrap(), "A  | B\n# ours\n1  | *\n3  | 3\n4 | 4\n");
    for theirs in [
        "A | B\n1 | 2\n2 | 2\n3 | 3\n",
        "A | B\n2 | 2\n3 | 3\n",
        "A | C\n1 | 1\n2 | 2\n3 | 3\n",
    ] {
        assert_eq!(merged_text(base, ours, theirs), None, "{theirs}");
    }
}
