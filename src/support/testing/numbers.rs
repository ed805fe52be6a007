//! Makes small random projects that have numbers, for tests of limits, sums and narrowing.
//!
//! Each is a project from the module `random`, extended by a variable `V`, the properties `w` and
//! `c`, two selections `A` and `B`, and two limits. Tests rely on those names.

use fastrand::Rng;

use super::random;

const VARIABLE: &str = "[[variable]]\nid = 'V'\nvalues = [1, 2.5, 4]\n";
const SELECTIONS: &str = "\
[[selection]]\nid = 'A'\nstatements = ['c', 'V = 1', '!d']
[[selection]]\nid = 'B'\nstatements = ['c -> V > 1', { include = 'A' }]\n";

/// Returns the text of a random project file with a variable, properties, selections and limits.
pub fn project_text(rng: &mut Rng) -> String {
    let plain = random::project_text(rng);
    let mut text = String::new();
    for line in plain.lines() {
        // In formulas, which are in single quotes, one option gives way to a comparison.
        let comparison = pick(rng, &["V > 2", "V in (1, 4)", "V != 2.50", "1 >= V"]);
        if line.contains('\'') {
            text += &line.replace("\"Tür 1\"", comparison);
        } else {
            text += line;
        }
        // A few materials get no properties, so that some limits are undefined.
        if line.starts_with("id = \"M") && rng.u32(0..12) > 0 {
            let values = ["0", "1", "0.1", "0.2", "2.5", "-1", "3"];
            let quantity = pick(rng, &["1", "1", "2", "0.5"]);
            let w = pick(rng, &values);
            let c = pick(rng, &values);
            text += &format!("\nquantity = {quantity}\nproperties = {{ w = {w}, c = {c} }}");
        }
        text += "\n";
    }
    text += VARIABLE;
    text += SELECTIONS;
    let node_count = plain.matches("[[node]]").count();
    for number in 0..2 {
        let formula = limit_formula(rng, node_count);
        text += &format!("[[limit]]\nid = 'L{number}'\nformula = '{formula}'\n");
    }
    text
}

fn limit_formula(rng: &mut Rng, node_count: usize) -> String {
    let a = equation(rng, node_count);
    let b = equation(rng, node_count);
    match rng.usize(0..6) {
        0 => a,
        1 => format!("c -> {a}"),
        2 => format!("{a} & {b}"),
        3 => format!("{a} | !({b})"),
        4 => format!("d <-> {a}"),
        _ => format!("exactly(1, {a}, {b}, e)"),
    }
}

fn equation(rng: &mut Rng, node_count: usize) -> String {
    let left = term(rng, node_count, 1);
    let compare = pick(rng, &["<", "<=", "=", "!=", ">=", ">"]);
    let right = term(rng, node_count, 0);
    format!("{left} {compare} {right}")
}

/// Returns an arithmetic term with at most `depth` levels of operators.
fn term(rng: &mut Rng, node_count: usize, depth: u32) -> String {
    let shapes = if depth == 0 { 6 } else { 9 };
    match rng.u32(0..shapes) {
        0 => pick(rng, &["0", "2", "1.5", "-1"]).into(),
        1 => "(V + 0)".into(),
        2 | 3 => format!("value(N{}, w)", rng.usize(0..node_count)),
        4 | 5 => format!("sum({})", pick(rng, &["w", "w", "c"])),
        _ => {
            let left = term(rng, node_count, depth - 1);
            let operator = pick(rng, &["+", "-", "*", "/"]);
            let right = term(rng, node_count, depth - 1);
            format!("({left} {operator} {right})")
        }
    }
}

fn pick<'a>(rng: &mut Rng, texts: &[&'a str]) -> &'a str {
    texts[rng.usize(0..texts.len())]
}
