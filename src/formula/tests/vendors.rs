//! Tests the notations of SAP, Windchill, Teamcenter and Odoo, with a project's names and
//! variables.

use super::*;
use crate::document::Document;
use crate::model::{OptionId, Project};

const NAMES: &str = "format = 1
option = [{ id = 'A' }, { id = 'light blue' }, { id = 'EXTRA=ABS' }, { id = 'if' }]
variable = [
    { id = 'Color', values = ['Red', 'Blue', '1,5 m'] },
    { id = 'Roof', values = ['RED', 'ANY', 'unspecified'] },
    { id = 'LEN', values = [-5, 10, 20.5, 100, 'unspecified'] },
    { id = 'W', values = ['below -1', -1, 'between -1 and 2.5', 2.5, 'above 2.5', 'unspecified'] },
    { id = 'Axle type', values = ['Twin-2', 'Off road'] },
]";
const OPTION_COUNT: u32 = 4;
const ATOM_COUNT: u32 = 23;

fn project() -> Project {
    Document::from_text("names.toml", NAMES)
        .unwrap()
        .project()
        .clone()
}

/// Returns the formula's value for every vehicle, which has one value of each variable.
fn meaning(project: &Project, formula: &Formula) -> Vec<bool> {
    let mut vehicles: Vec<u32> = (0..1 << OPTION_COUNT).collect();
    for (variable, _) in project.variables.iter() {
        let with_each_value = |vehicle: &u32| -> Vec<u32> {
            project
                .values_of(variable)
                .map(|value| vehicle | 1 << OptionId::atom(value).0)
                .collect()
        };
        vehicles = vehicles.iter().flat_map(with_each_value).collect();
    }
    vehicles
        .iter()
        .map(|vehicle| formula.holds(&|atom| vehicle >> atom.0 & 1 == 1))
        .collect()
}

#[track_caller]
fn assert_means(notation: Notation, pairs: &[(&str, &str)]) {
    let project = project();
    for (text, standard) in pairs {
        let read = project.names().reading(notation).parse(text, false);
        let read = read.unwrap_or_else(|problems| panic!("{text}: {problems:?}"));
        let wanted = project.parse(standard).unwrap();
        assert!(
            meaning(&project, &read.formula) == meaning(&project, &wanted),
            "{text}"
        );
        assert_eq!(
            project.atom_spans(&read).len(),
            read.formula.size(),
            "{text}"
        );
    }
}

#[track_caller]
fn assert_refused(notation: Notation, pairs: &[(&str, &str)]) {
    let names = project().names().reading(notation);
    for (text, words) in pairs {
        let problems = names.parse(text, false).expect_err(text);
        assert!(
            problems
                .iter()
                .any(|problem| problem.message.contains(words)),
            "{text}: {problems:?}"
        );
    }
}

#[test]
fn sap_is_read() {
    assert_means(
        Notation::Sap,
        &[
            ("$root.color eq 'RED' and not a.", "Color = Red & !A"),
            (
                "* why\nLEN = 100.0\n* more\nOR $PARENT.LEN = -5 .",
                "LEN in (100, -5)",
            ),
            ("LEN = 100.", "LEN = 100"),
            ("LEN =< 10 OR LEN => '100'", "LEN in (-5, 10, 100)"),
            ("W IN (> -1 - 2.5)", "W in (\"between -1 and 2.5\", 2.5)"),
            (
                "W < 2.50",
                "W in (\"below -1\", -1, \"between -1 and 2.5\")",
            ),
            ("COLOR >< 'red'", "Color != Red"),
            ("LEN IN (10 - 100)", "LEN in (10, 20.5, 100)"),
            ("LEN IN (> 10 - < 100)", "LEN = 20.5"),
            ("LEN IN [GT -5-LE 10, >20.5]", "LEN in (10, 100)"),
            ("LEN NOT IN (-9 - -1, 100)", "LEN in (10, 20.5)"),
            ("SPECIFIED ROOF", "Roof != unspecified"),
            (
                "NOT SPECIFIED len OR roof SPECIFIED",
                "LEN = unspecified | Roof != unspecified",
            ),
            ("SPECIFIED COLOR", "true"),
            ("ROOF <> 'RED'", "Roof = ANY"),
            ("NOT ROOF = 'RED'", "Roof != RED"),
            ("COLOR = ROOF", "Color = Red & Roof = RED"),
            ("COLOR NE ROOF", "Roof = ANY | Roof = RED & Color != Red"),
            ("'red' = COLOR", "Color = Red"),
            ("extra = 'abs' AND EXTRA IN ('ABS')", "\"EXTRA=ABS\""),
        ],
    );
}

#[test]
fn what_is_no_condition_of_sap_is_refused_by_name() {
    assert_refused(
        Notation::Sap,
        &[
            ("TABLE T_BIKE (COLOR = COLOR)", "`TABLE`"),
            ("pfunction Z (X = LEN)", "`PFUNCTION`"),
            ("PART_OF (X, Y)", "`PART_OF(...)`"),
            (
                "TYPE_OF ($ROOT, (Material)(300)(NR = 'U'))",
                "`TYPE_OF(...)`",
            ),
            ("SIN(LEN) > 0", "`SIN(...)`"),
            ("LEN * 2 > 5", "arithmetic"),
            ("LEN - 2 > 5", "arithmetic"),
            ("LEN > 5\n * 2", "arithmetic"),
            ("COLOR = 'RED' IF A", "`IF`"),
            ("$SET_DEFAULT ($SELF, COLOR, 'RED')", "`$SET_DEFAULT`"),
            ("COLOR = 'R' || 'ED'", "`||`"),
            ("OBJECTS: X IS_A (300) Y", "`OBJECTS:`"),
            ("LEN IN (10 - 100]", "expected `)`"),
            ("LEN IN (100 - 10)", "ends before"),
            ("W > 2", "has no value `2`"),
            ("W = LEN", "has ranges"),
            ("A. AND A", "found `AND`"),
            ("* nothing", "empty"),
        ],
    );
}

#[test]
fn windchill_is_read() {
    assert_means(
        Notation::Windchill,
        &[
            (
                "Color=Red,Blue; Axle type=Off road;",
                "Color in (Red, Blue) & \"Axle type\" = \"Off road\"",
            ),
            (
                "[Color = Red && A] OR [!(Axle type = Twin-2)]",
                "Color = Red & A | \"Axle type\" != \"Twin-2\"",
            ),
            (
                "\"light blue\" + -A / Blue",
                "\"light blue\" & !A | Color = Blue",
            ),
            ("LEN > -5 AND Color != Red", "LEN > -5 & Color != Red"),
        ],
    );
    assert_refused(
        Notation::Windchill,
        &[
            ("Color=Red,Blue || A", "can only list"),
            ("A + <20", "short form"),
            ("isSet(A)", "function `isSet`"),
            ("Color=Red/A", "without quotes"),
            ("A A", "found `A`"),
        ],
    );
}

#[test]
fn teamcenter_is_read() {
    assert_means(
        Notation::Teamcenter,
        &[
            (
                "[Tc]Color != Red | [Tc]'Axle type' = 'Off road' & ![Tc]A",
                "Color != Red | \"Axle type\" = \"Off road\" & !A",
            ),
            (
                "NOT ([0012/A]LEN >= 20 or Roof = 'ANY')",
                "!(LEN >= 20 | Roof = ANY)",
            ),
        ],
    );
    assert_refused(
        Notation::Teamcenter,
        &[
            ("Roof != ''", "test for `''`"),
            ("Roof = ANY", "test for `ANY`"),
            ("[Color = Red]A", "found `[`"),
        ],
    );
}

#[test]
fn odoo_is_read() {
    assert_means(
        Notation::Odoo,
        &[
            (
                "Color: Red,Axle type: Off road, Color: 1,5 m",
                "Color != Blue & \"Axle type\" = \"Off road\"",
            ),
            ("LEN: 20.5\nLEN:-5", "LEN in (20.5, -5)"),
        ],
    );
    assert_refused(
        Notation::Odoo,
        &[
            ("Color: Red, Blue", "found `Blue`"),
            ("A", "Attribute: value"),
            ("Color: Red; Roof: RED", "the next attribute"),
        ],
    );
}

#[test]
fn a_double_slash_is_the_loosest_or() {
    assert_means(
        Notation::PrNumber,
        &[(
            "A+if/-A//-A+(if//\"light blue\");",
            "A & if | !A & (if | \"light blue\")",
        )],
    );
    assert_refused(Notation::CodeRule, &[("A//if", "found `/`")]);
}

#[test]
fn formulas_with_values_keep_their_meaning_in_every_notation() {
    let project = project();
    let mut unmarked = [0; Notation::ALL.len()];
    for seed in 0..250 {
        let mut rng = Rng::with_seed(seed);
        let depth = rng.u32(0..3);
        let formula = random_formula(&mut rng, ATOM_COUNT, depth);
        let wanted = meaning(&project, &formula);
        for (index, notation) in Notation::ALL.into_iter().enumerate() {
            let text = project.print_in(notation, &formula);
            unmarked[index] += usize::from(!text.starts_with(Notation::MARKER));
            let read = project.names().reading(notation).parse(&text, false);
            let read = read.unwrap_or_else(|problems| panic!("{notation:?} {text}: {problems:?}"));
            assert!(
                meaning(&project, &read.formula) == wanted,
                "{notation:?} {text}"
            );
            assert_eq!(
                project.atom_spans(&read).len(),
                read.formula.size(),
                "{text}"
            );
        }
    }
    assert!(unmarked.iter().all(|&count| count > 20), "{unmarked:?}");
}

#[test]
fn every_set_of_ranges_is_printed_as_comparisons() {
    let project = project();
    let values: Vec<_> = project
        .values_of(project.names().resolve("W").unwrap())
        .map(OptionId::atom)
        .collect();
    for set in 0..1 << values.len() {
        let chosen = (0..values.len()).filter(|index| set >> index & 1 == 1);
        let formula = Formula::any(chosen.map(|index| Formula::Atom(values[index])));
        for notation in Notation::ALL {
            let text = project.print_in(notation, &formula);
            assert!(
                ["below", "between", "above"]
                    .iter()
                    .all(|word| !text.contains(word)),
                "{text}"
            );
            let read = project
                .names()
                .reading(notation)
                .parse(&text, false)
                .unwrap()
                .formula;
            for &value in &values {
                assert_eq!(
                    read.holds(&|atom| atom == value),
                    formula.holds(&|atom| atom == value),
                    "{text}"
                );
            }
        }
    }
}

#[test]
fn each_vendor_gets_its_own_spelling() {
    let project = project();
    let lists = "Color in (Red, Blue) & \"Axle type\" = \"Off road\"";
    for (notation, standard, text) in [
        (
            Notation::Sap,
            "Roof != unspecified & \"EXTRA=ABS\"",
            "SPECIFIED Roof AND EXTRA = 'ABS'",
        ),
        (
            Notation::Windchill,
            "LEN in (10, 100) & Color = Red",
            "LEN=10,100; Color=Red",
        ),
        (
            Notation::Teamcenter,
            lists,
            "Color != '1,5 m' AND 'Axle type' = 'Off road'",
        ),
        (
            Notation::Odoo,
            lists,
            "Color: Red,Color: Blue,Axle type: Off road",
        ),
        (
            Notation::Sap,
            "W <= 2.5 & W != -1",
            "W < -1 OR W > -1 AND W <= 2.5",
        ),
        (Notation::Odoo, "Color = Red | A", "std: Color = Red | A"),
    ] {
        assert_eq!(
            project.print_in(notation, &project.parse(standard).unwrap()),
            text
        );
    }
}

#[test]
fn no_jumble_of_tokens_panics_or_misplaces_an_atom() {
    let project = project();
    let pieces: Vec<_> = "A|Color|Roof|LEN|Red|'RED'|10|-|.|,|;|:|=|<|>|(|)|[|]| | |\n|*|IN|NOT|SPECIFIED|AND|&&|/|\"|'|ü|$ROOT.|true|std:"
        .split('|')
        .collect();
    for seed in 0..30_000 {
        let mut rng = Rng::with_seed(seed);
        let text: String = (0..rng.usize(1..8))
            .map(|_| pieces[rng.usize(..pieces.len())])
            .collect();
        for notation in Notation::ALL {
            outline(
                &text,
                Grammar {
                    notation,
                    has_arithmetic: false,
                },
            );
            if let Ok(read) = project
                .names()
                .suggesting(0)
                .reading(notation)
                .parse(&text, rng.bool())
            {
                assert_eq!(
                    project.atom_spans(&read).len(),
                    read.formula.size(),
                    "{notation:?} {text}"
                );
            }
        }
    }
}
