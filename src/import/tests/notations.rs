//! Tests how the notation is told from the formulas, and what is declared for their variables.

use std::collections::BTreeSet;

use super::*;

/// Imports a table of parts with one row for each formula, and any further files.
fn parts(
    formulas: &[&str],
    notation: Option<Notation>,
    others: &[(&str, &str)],
) -> Result<Imported, String> {
    let mut text = "node,material,when\n".to_owned();
    for (index, formula) in formulas.iter().enumerate() {
        text += &format!("n,m{index},\"{}\"\n", formula.replace('"', "\"\""));
    }
    let files = [&[("t.csv", text.as_str())], others].concat();
    read(
        &files,
        &Hints {
            notation,
            ..Hints::default()
        },
    )
}

fn doubts(imported: &Imported) -> String {
    column(&imported.project, EntryKind::Doubt, Key::Text)
}

/// Returns the different sets of materials that vehicles select, in a project without rules.
fn selections(project: &Project) -> BTreeSet<Vec<bool>> {
    let options = project
        .options
        .iter()
        .filter(|(_, option)| option.value_of.is_none());
    let mut choices: Vec<Vec<_>> = options.map(|(id, _)| vec![None, Some(id.atom())]).collect();
    for (variable, _) in project.variables.iter() {
        choices.push(
            project
                .values_of(variable)
                .map(|value| Some(value.atom()))
                .collect(),
        );
    }
    let mut vehicles = vec![Vec::new()];
    for choice in choices {
        vehicles = vehicles
            .iter()
            .flat_map(|vehicle| {
                choice
                    .iter()
                    .map(move |&atom| [vehicle.clone(), vec![atom]].concat())
            })
            .collect();
    }
    let selection = |vehicle: &Vec<_>| {
        let whens = project
            .materials
            .iter()
            .map(|(_, material)| material.when.as_ref().unwrap());
        whens
            .map(|when| when.formula.holds(&|atom| vehicle.contains(&Some(atom))))
            .collect()
    };
    vehicles.iter().map(selection).collect()
}

#[test]
fn the_notation_is_used_that_reads_all_formulas() {
    for (formulas, notation) in [
        (&["Color = red", "color = RED"][..], Notation::Standard),
        (
            &["DIA AND SZM", "always", "NOT DIA", "std: A -> B"],
            Notation::Keyword,
        ),
        (&["LEN > 100", "X = 'a'"], Notation::Keyword),
        (&["A+B", "(A+B)/C"], Notation::CodeRule),
        (&["A/B", "-A", "A", "B"], Notation::CodeRule),
        (&["A+B/C//D"], Notation::PrNumber),
        (&["A => B", "B"], Notation::LogicNg),
        (&["LEN => 5", "A AND B"], Notation::Sap),
        (&["C=Red,Blue; S=Small", "A + B"], Notation::Windchill),
        (&["[Tc]TANK = S"], Notation::Teamcenter),
        (&["Wood: Oak", "Wood: Pine"], Notation::Odoo),
    ] {
        let imported = parts(formulas, None, &[]).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(imported.project.main_notation(), notation, "{formulas:?}");
        let is_noted = imported
            .notes
            .iter()
            .any(|note| note.topic == Topic::Guessed && note.text.contains("notation"));
        assert_eq!(is_noted, notation != Notation::Standard);
    }
}

#[test]
fn formulas_that_can_mean_two_things_are_refused_once() {
    for (formulas, words) in [
        (
            &["A+B", "A+B/C", "B+C/D"][..],
            &[
                "row 3",
                "code-rule` for (\"A\" and \"B\") or \"C\"",
                "pr-number` for \"A\" and (\"B\" or \"C\")",
            ][..],
        ),
        (
            &["C = 'red'", "C = 'RED'"],
            &[
                "keyword` for `RED` differing from `red`",
                "sap` for `RED` being the same",
            ],
        ),
        (&["L = 100 AND A", "L = 100.0"], &["--notation sap"]),
        (&["NOT L = 100."], &["--notation sap"]),
        (
            &["E = 'ABS' AND (E = 'ESP' OR E = 'X')"],
            &["sap` for E having several"],
        ),
        (
            &["A-1", "A-2", "B-1"],
            &["--notation code-rule", "double quotes"],
        ),
        (&["-A"], &["--notation code-rule"]),
        (&["A/C", "A"], &["--notation code-rule"]),
        (&["see: drawing"], &["--notation odoo"]),
        (&["Color = red und Sport"], &["found `und`"]),
        (
            &["A AND B", "A OR B", "A AND (B"],
            &["row 4", "never closed", "read as `keyword`"],
        ),
    ] {
        let error = parts(formulas, None, &[])
            .err()
            .unwrap_or_else(|| panic!("{formulas:?} was accepted"));
        assert!(words.iter().all(|word| error.contains(word)), "{error}");
        assert_eq!(error.matches("error:").count(), 1, "{error}");
    }
    assert!(parts(&["A-1+B"], None, &[("o.csv", "option\nA-1\nB")]).is_err());
    assert!(doubts(&parts(&["A-1+B"], None, &[]).unwrap()).contains("`A-1`"));
}

#[test]
fn an_update_keeps_the_notation_of_its_project() {
    let hints = Hints {
        usual_notation: Notation::PrNumber,
        ..Hints::default()
    };
    let imported = read(&[("t.csv", "node,material,when\nn,a,A+B/C")], &hints).unwrap();
    assert_eq!(imported.project.main_notation(), Notation::PrNumber);
}

#[test]
fn declared_numbers_tell_apart_all_that_real_numbers_do() {
    type Test = fn(i32, i32) -> bool;
    let signs: [(&str, Test); 6] = [
        ("<", |a, b| a < b),
        ("=<", |a, b| a <= b),
        ("=", |a, b| a == b),
        ("><", |a, b| a != b),
        ("GE", |a, b| a >= b),
        (">", |a, b| a > b),
    ];
    for seed in seeds(150) {
        let mut rng = Rng::with_seed(seed);
        // Each test has a variable, a sign, and a number or else the other variable.
        let mut tests = vec![(0, 0, Some(1)), (1, 5, Some(2))];
        tests.extend((0..4).map(|_| {
            (
                rng.usize(..2),
                rng.usize(..6),
                (rng.u8(..3) > 0).then(|| rng.i32(-2..4)),
            )
        }));
        let texts: Vec<_> = tests
            .iter()
            .map(|&(variable, sign, number)| {
                let other = number.map_or(["w", "l"][variable].into(), |number| number.to_string());
                format!("{} {} {other}", ["L", "W"][variable], signs[sign].0)
            })
            .collect();
        let texts: Vec<_> = texts.iter().map(String::as_str).collect();
        let mut wanted = BTreeSet::new();
        for quarters in (-16..20).flat_map(|l| (-16..20).map(move |w| [l, w])) {
            let holds = |&(variable, sign, number): &(usize, usize, Option<i32>)| {
                signs[sign].1(
                    quarters[variable],
                    number.map_or(quarters[1 - variable], |number| number * 4),
                )
            };
            wanted.insert(tests.iter().map(holds).collect::<Vec<_>>());
        }
        let project = parts(&texts, Some(Notation::Sap), &[]).unwrap().project;
        assert_eq!(selections(&project), wanted, "{texts:?}");
    }
}

#[test]
fn an_order_may_name_any_number_of_a_range() {
    let project = parts(&["LEN IN (50 - 100)"], None, &[]).unwrap().project;
    assert_eq!(selections(&project).len(), 2);
    for (ordered, code) in [
        ("len=75", "LEN=between 50 and 100"),
        ("LEN=-1", "LEN=below 50"),
        ("len=100.0", "LEN=100"),
        ("LEN=100.1", "LEN=above 100"),
    ] {
        assert_eq!(
            project.code(
                project
                    .names_in(project.main_file)
                    .resolve_ordered(ordered)
                    .unwrap()
            ),
            code
        );
    }
}

#[test]
fn two_variables_can_be_equal_and_can_differ_without_a_named_value() {
    let formulas = ["COLOR = ROOF", "COLOR = 'RED'", "ROOF = 'BLUE'"];
    let project = parts(&formulas, Some(Notation::Keyword), &[])
        .unwrap()
        .project;
    // Only all three at once is impossible.
    assert_eq!(selections(&project).len(), 7);
    assert!(!selections(&project).contains(&vec![true; 3]));
}

#[test]
fn sap_finds_what_tables_declare_in_any_case() {
    let tables = [
        ("v.csv", "variable;values\nColor;Red, Blue"),
        ("o.csv", "option\nAbs"),
    ];
    let formulas = ["COLOR = 'RED' AND ABS", "NOT SPECIFIED color"];
    let project = parts(&formulas, Some(Notation::Sap), &tables)
        .unwrap()
        .project;
    assert_eq!(
        column(&project, EntryKind::Variable, Key::Values),
        "Color=Red, Blue, unspecified"
    );
    assert_eq!(selections(&project).len(), 3);
    assert_eq!(vehicles(&project).len(), 6);
}

#[test]
fn a_characteristic_can_have_several_values() {
    let formulas = ["EXTRA = 'ABS' AND extra = 'esp'", "EXTRA <> 'ABS'"];
    let imported = parts(&formulas, Some(Notation::Sap), &[]).unwrap();
    assert_eq!(
        vehicles(&imported.project),
        ["", "EXTRA=ABS", "EXTRA=ABSEXTRA=ESP", "EXTRA=ESP"]
    );
    assert!(doubts(&imported).contains("`EXTRA`"));
    let error = parts(&[formulas[0], "SPECIFIED EXTRA"], Some(Notation::Sap), &[])
        .err()
        .unwrap();
    assert!(error.contains("`EXTRA` has several values"), "{error}");
}

#[test]
fn a_choice_of_windchill_is_the_same_with_and_without_its_option() {
    let project = parts(&["COLOR=Red,Blue", "Red && A"], None, &[])
        .unwrap()
        .project;
    assert!(!selections(&project).contains(&vec![false, true]));
}

#[test]
fn comparisons_that_may_be_meant_otherwise_are_doubts() {
    for (notation, formula, words) in [
        (
            Notation::Sap,
            "$ROOT.X = 'a' OR $parent.x = 'b'",
            "`$PARENT.X` beside `$ROOT.X`",
        ),
        (
            Notation::Teamcenter,
            "[a]X = 1 | [b]X = 2",
            "`[a]X` beside `[b]X`",
        ),
        (Notation::Sap, "X = Y", "`X = Y`"),
        (Notation::Standard, "X = Y & Y = z", "`X = Y`"),
        (Notation::Teamcenter, "X = a & X = b", "two values at once"),
    ] {
        let doubts = doubts(&parts(&[formula], Some(notation), &[]).unwrap());
        assert!(doubts.contains(words), "{formula}: {doubts}");
    }
    let plain = parts(
        &["$ROOT.X = 'a' OR x = 'A' OR L = 1 OR L = 1.0"],
        Some(Notation::Sap),
        &[],
    );
    assert_eq!(doubts(&plain.unwrap()), "");
}

#[test]
fn a_limit_does_not_calculate_with_values_that_stand_for_others() {
    let limits = [("l.csv", "limit;formula\nL1;LEN * 2 <= 300")];
    let error = parts(&["LEN > 100"], None, &limits).err().unwrap();
    assert!(error.contains("`variable` and `values`"), "{error}");
}

#[test]
fn each_code_that_the_options_lack_has_a_doubt() {
    let options = [("o.csv", "option\nGPS\nABS")];
    let many: Vec<_> = (0..80).map(|number| format!("CODE{number}")).collect();
    let imported = parts(&["ABS", &many.join(" | "), "GSP", "!GSP"], None, &options).unwrap();
    let doubts = doubts(&imported);
    assert!(
        doubts.contains("t.csv, row 4: `GSP`") && doubts.contains("did you mean `GPS`?"),
        "{doubts}"
    );
    assert!(doubts.contains("31 further codes"), "{doubts}");
    assert_eq!(imported.project.doubts.len(), 51);
}
