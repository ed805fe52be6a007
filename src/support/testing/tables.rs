//! Makes small random projects with variant tables, each beside a twin that has formulas for them.

use fastrand::Rng;

use super::random;

/// One column that a table can have: its header, and each value's word with the formula for it.
type Column = (&'static str, &'static [(&'static str, &'static str)]);

const COLUMNS: [Column; 5] = [
    ("W", &[("1", "W = 1"), ("2.5", "W = 2.5"), ("-3", "W = -3")]),
    (
        "maybe",
        &[("d", "d"), ("Tür 1", "\"Tür 1\""), ("-", "!d & !\"Tür 1\"")],
    ),
    ("\"a|b\"", &[("e", "e"), ("\"055\"", "\"055\"")]),
    ("a", &[("yes", "a"), ("no", "!a")]),
    ("c", &[("yes", "c"), ("no", "!c")]),
];

const FAMILIES: &str = r#"
[[variable]]
id = "W"
values = [1, 2.5, -3]

[[group]]
id = "maybe"
select = "at-most-one"
options = ["d", "Tür 1"]

[[group]]
id = "a|b"
options = ["e", "055"]
"#;

/// Returns the text of a project with tables, and that of its twin. Their entries have the same ids.
pub fn project_texts(rng: &mut Rng) -> [String; 2] {
    let start = random::project_text(rng) + FAMILIES;
    let (mut with_tables, mut with_formulas) = (start.clone(), start);
    for number in 0..rng.usize(1..=3) {
        let other_keys = [
            "",
            "",
            "",
            "stop_code = 'b'\n",
            "valid_from = 2027-09-01\nstart_code = 'b'\n",
            "kind = 'constructibility'\noption = 'b'\n",
            "kind = 'supplementing'\noption = 'c'\n",
        ];
        let rule = format!(
            "\n[[rule]]\nid = 'table{number}'\n{}",
            other_keys[rng.usize(..other_keys.len())]
        );
        let is_allowed = rng.u32(0..3) > 0;
        let row_count = if is_allowed {
            rng.usize(3..10)
        } else {
            rng.usize(0..3)
        };
        let (text, formula) = table(rng, row_count);
        let (key, sign) = if is_allowed {
            ("allowed", "")
        } else {
            ("forbidden", "!")
        };
        with_tables += &format!("{rule}{key} = '''\n{text}'''\n");
        with_formulas += &format!("{rule}formula = '{sign}({formula})'\n");
    }
    [with_tables, with_formulas]
}

/// Returns the text of a table, and the formula for matching one of its rows.
fn table(rng: &mut Rng, row_count: usize) -> (String, String) {
    let mut columns = COLUMNS.to_vec();
    rng.shuffle(&mut columns);
    columns.truncate(rng.usize(1..=4));
    let headers: Vec<_> = columns.iter().map(|(header, _)| *header).collect();
    let (mut text, mut formula) = (headers.join(" | ") + "\n", String::from("false"));
    for _ in 0..row_count {
        let (cells, conditions): (Vec<_>, Vec<_>) =
            columns.iter().map(|column| cell(rng, column)).unzip();
        text += &cells.join("|");
        text += ["\n", "\n", "  # why | not\n", "\n\n"][rng.usize(..4)];
        formula += &format!(" | {}", conditions.join(" & "));
    }
    (text, formula)
}

fn cell(rng: &mut Rng, (_, values): &Column) -> (String, String) {
    let count = [0, 1, 1, 1, 1, 2][rng.usize(..6)];
    if count == 0 {
        return ("*".into(), "true".into());
    }
    let (words, formulas): (Vec<_>, Vec<_>) = rng
        .choose_multiple(values.iter().copied(), count)
        .into_iter()
        .unzip();
    (words.join(", "), format!("({})", formulas.join(" | ")))
}
