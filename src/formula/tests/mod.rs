//! Tests parsing, printing and rewriting. The tests of other modules use its random formulas too.

mod vendors;

use fastrand::Rng;

use super::*;

const NAMES: [&str; 6] = ["a", "b", "c", "Tür", "0100-01", "true"];

/// Returns a random formula over the first `atoms` atoms, with about `depth` levels of operators.
pub fn random_formula(rng: &mut Rng, atoms: u32, depth: u32) -> Formula {
    let operands = |rng: &mut Rng, minimum: usize| -> Vec<Formula> {
        (0..rng.usize(minimum..4))
            .map(|_| random_formula(rng, atoms, depth - 1))
            .collect()
    };
    let pair = |rng: &mut Rng| Box::new([(); 2].map(|()| random_formula(rng, atoms, depth - 1)));
    // The first seven cases need no operands.
    let cases = if depth == 0 { 7 } else { 20 };
    match rng.u32(0..cases) {
        0 if rng.u32(0..4) == 0 => Formula::Const(rng.bool()),
        0..5 => Formula::Atom(Atom(rng.u32(0..atoms))),
        5..7 => !Formula::Atom(Atom(rng.u32(0..atoms))),
        7..9 => Formula::Not(Box::new(random_formula(rng, atoms, depth - 1))),
        9..13 => Formula::And(operands(rng, 2)),
        13..17 => Formula::Or(operands(rng, 2)),
        17 => Formula::Implies(pair(rng)),
        18 => Formula::Iff(pair(rng)),
        _ => Formula::Count(Bound::ALL[rng.usize(0..3)], rng.u32(0..4), operands(rng, 1)),
    }
}

/// Returns the formula's value for each assignment of the atoms. Atom n is bit n of the row's
/// index.
pub fn truth_table(formula: &Formula, atoms: u32) -> Vec<bool> {
    (0..1u32 << atoms)
        .map(|row| formula.holds(&|atom| row >> atom.0 & 1 == 1))
        .collect()
}

fn read(text: &str) -> Result<Formula, Vec<SyntaxError>> {
    read_in(Notation::Standard, text)
}

fn read_in(notation: Notation, text: &str) -> Result<Formula, Vec<SyntaxError>> {
    let option = |name: &str| {
        NAMES
            .iter()
            .position(|known| *known == name)
            .map(|n| Atom(n as u32))
    };
    parse(
        text,
        Grammar {
            notation,
            has_arithmetic: false,
        },
        &option,
    )
    .map(|parsed| parsed.formula)
}

fn show(formula: &Formula) -> String {
    formula.print(&|atom| NAMES[atom.index()])
}

/// Returns the message or the unknown name of the text's last error, and the text that it marks.
fn last_error(text: &str) -> (String, &str) {
    match read(text).unwrap_err().pop().unwrap() {
        SyntaxError::Malformed { span, message, .. } => (message, &text[span]),
        SyntaxError::UnknownName { span, name }
        | SyntaxError::UnknownNode { span, name }
        | SyntaxError::UnknownVariable { span, name, .. } => (name, &text[span]),
    }
}

#[test]
fn printing_and_parsing_give_the_same_tree() {
    for seed in 0..2000 {
        let formula = random_formula(&mut Rng::with_seed(seed), 6, 4);
        assert_eq!(read(&show(&formula)), Ok(formula), "seed {seed}");
    }
}

#[test]
fn operators_bind_as_documented() {
    for (text, grouped) in [
        ("!a & b | c", "((!a) & b) | c"),
        ("a | b -> c <-> a", "((a | b) -> c) <-> a"),
        ("a -> b -> c", "a -> (b -> c)"),
        ("a <-> b <-> c", "a <-> (b <-> c)"),
        ("atmost (1,a,b|c)", "atmost(1, a, (b | c))"),
    ] {
        assert_eq!(read(text).unwrap(), read(grouped).unwrap(), "{text}");
    }
}

#[test]
fn keywords_are_names_where_they_cannot_be_keywords() {
    assert_eq!(read("\"true\""), Ok(Formula::Atom(Atom(5))));
    let any_name = |_: &str| Some(Atom(0));
    assert_eq!(
        parse("atmost", Grammar::default(), &any_name).map(|parsed| parsed.formula),
        Ok(Formula::Atom(Atom(0)))
    );
    assert_eq!(
        parse("क्षेत्र", Grammar::default(), &any_name).map(|parsed| parsed.formula),
        Ok(Formula::Atom(Atom(0)))
    );
}

#[test]
fn errors_mark_the_place() {
    assert_eq!(
        last_error("a & (b | c"),
        ("this `(` is never closed".into(), "(")
    );
    assert_eq!(last_error("a + b").1, "+");
    assert_eq!(last_error("a b").1, "b");
    assert_eq!(last_error("a)").0, "this `)` has no `(`");
    assert_eq!(
        last_error("a &").0,
        "the formula ends where an option should follow"
    );
    assert_eq!(last_error("a & \"b").0, "this quote is never closed");
    assert_eq!(last_error("atmost(a, b)").1, "a");
    assert_eq!(read("x & a | y").unwrap_err().len(), 2);
}

#[test]
fn deep_nesting_is_refused_and_long_lists_are_not() {
    for opener in ["(", "!", "a -> ", "a <-> ", "atmost(1, "] {
        assert!(
            last_error(&(opener.repeat(100_000) + "a"))
                .0
                .contains("nested")
        );
    }
    assert_eq!(read(&["a"; 20_000].join(" | ")).unwrap().size(), 20_000);
}

#[test]
fn assigning_and_factoring_keep_the_meaning() {
    for seed in 0..3000 {
        let mut rng = Rng::with_seed(seed);
        let formula = random_formula(&mut rng, 4, 4);
        let table = truth_table(&formula, 4);
        let factored = formula.factored();
        assert_eq!(truth_table(&factored, 4), table, "seed {seed}");
        assert!(factored.size() <= formula.size(), "seed {seed}");

        let assigned = formula.assign(&|atom| (atom.0 >= 2).then_some(atom.0 == 2));
        assert_eq!(truth_table(&assigned, 2), table[4..8], "seed {seed}");
    }
}

#[test]
fn factoring_keeps_the_order() {
    for (long, short) in [
        ("a & b | a & c", "a & (b | c)"),
        ("b & a | c & a", "(b | c) & a"),
        ("a | a & b", "a"),
        ("(b | c) & a | (c | b) & !a", "b | c"),
    ] {
        assert_eq!(show(&read(long).unwrap().factored()), short);
    }
}

#[test]
fn every_notation_prints_what_it_reads() {
    for seed in 0..2000 {
        let formula = random_formula(&mut Rng::with_seed(seed), 6, 3);
        for notation in Notation::ALL {
            let text = formula.print_in(notation, &|atom| Spelling::Option(NAMES[atom.index()]));
            assert_eq!(read_in(notation, &text).as_ref(), Ok(&formula), "{text}");
        }
    }
}

#[test]
fn company_notations_mean_what_the_manual_says() {
    for (notation, text, standard) in [
        (Notation::CodeRule, "a+b/c", "a & b | c"),
        (Notation::PrNumber, "a+b/c", "a & (b | c)"),
        (Notation::CodeRule, "+a-b/+c;", "a & !b | c"),
        (Notation::PrNumber, "a-b/c", "a & (!b | c)"),
        (Notation::CodeRule, "-(a/b)-c ;", "!(a | b) & !c"),
        (Notation::CodeRule, ";", "true"),
        (Notation::CodeRule, " std: a -> b", "a -> b"),
        (Notation::Keyword, "not a And b OR (c)", "!a & b | c"),
        (
            Notation::LogicNg,
            "~a => b <=> $true | true",
            "(!a -> b) <-> true | \"true\"",
        ),
        (
            Notation::LogicNg,
            "a + ~b + c < 2 & a",
            "atmost(1, a, !b, c) & a",
        ),
        (Notation::LogicNg, "~a + b > 0", "atleast(1, !a, b)"),
        (
            Notation::LogicNg,
            "2 * a - b + -1 * c = 0",
            "a & b & c | !a & !b & !c",
        ),
        (Notation::LogicNg, "a <= -1", "false"),
        (Notation::LogicNg, "a - -2*b = 3", "a & b"),
    ] {
        assert_eq!(
            truth_table(&read_in(notation, text).unwrap(), 6),
            truth_table(&read(standard).unwrap(), 6),
            "{text}"
        );
    }
    assert!(
        read_in(Notation::CodeRule, "a;b").is_err() && read_in(Notation::Keyword, "a & b").is_err()
    );
}
