//! Finds a formula that two notations read differently, and words the question for the user.

use rustc_hash::FxHashMap;

use super::formulas::{SourceFormula, SourceFormulas};
use crate::formula::{Formula, Leaf, Notation, Usage};
use crate::import::items::declaring::variables::several_values;
use crate::import::items::declaring::variables::spelling::{name_key, value_key};
use crate::model::Problem;
use crate::util::text::printable;

/// The most characters of a formula or a reading that the message quotes.
const MAX_QUOTED: usize = 120;

/// Returns the first formula whose meaning differs between the notations, with the error for it.
pub fn between(
    first: Notation,
    second: Notation,
    sources: &SourceFormulas,
) -> Option<(&SourceFormula, Problem)> {
    let (formula, [first_reading, second_reading]) = in_structure([first, second], sources)
        .or_else(|| {
            let sap_side = [first, second]
                .iter()
                .position(|&each| each == Notation::Sap)?;
            let (formula, mut readings) = in_names_for_sap(sources)?;
            readings.rotate_left(sap_side);
            Some((formula, readings))
        })?;
    let problem = Problem::new(format!(
        "`{}` can be read in two ways",
        shortened(&formula.text)
    ));
    let help = format!(
        "say `--notation {}` for {}, or `--notation {}` for {}",
        first.name(),
        shortened(&first_reading),
        second.name(),
        shortened(&second_reading)
    );
    Some((
        formula,
        Problem {
            key: formula.key,
            ..problem.help(help)
        },
    ))
}

/// Finds a formula that the notations group differently, or in which they see other names.
fn in_structure(
    notations: [Notation; 2],
    sources: &SourceFormulas,
) -> Option<(&SourceFormula, [String; 2])> {
    sources.formulas.iter().find_map(|formula| {
        let [first, second] = notations.map(|notation| formula.outline(notation));
        let shapes = [first.shape.as_ref()?, second.shape.as_ref()?];
        (first != second).then(|| {
            (
                formula,
                [
                    in_words(shapes[0], &first.leaves),
                    in_words(shapes[1], &second.leaves),
                ],
            )
        })
    })
}

/// Finds a formula with a name or a value that SAP takes for another one, or with a characteristic
/// that has several values there. SAP's reading is returned first.
fn in_names_for_sap(sources: &SourceFormulas) -> Option<(&SourceFormula, [String; 2])> {
    // A name has no variable in its key, and a value has.
    let mut first_spellings: FxHashMap<(Option<String>, String), String> = FxHashMap::default();
    for name in &sources.declared {
        first_spellings.insert((None, name_key(name, Notation::Sap)), name.clone());
    }
    for formula in &sources.formulas {
        let outline = formula.outline(Notation::Sap);
        if let Some(name) = several_values::needed_by(&outline, Notation::Sap)
            .into_iter()
            .min()
        {
            let readings = [
                format!("{name} having several values at once"),
                format!("{name} having only one value"),
            ];
            return Some((formula, readings));
        }
        for Leaf { name, usage } in &outline.leaves {
            let key = name_key(name, Notation::Sap);
            // Sizes are numbers in every notation.
            let values = usage
                .values()
                .iter()
                .filter(|_| !matches!(usage, Usage::BySize(_)));
            let values = values.map(|value| {
                (
                    (Some(key.clone()), value_key(value, Notation::Sap)),
                    &value.text,
                )
            });
            for (key, spelling) in [((None, key.clone()), name)].into_iter().chain(values) {
                let first = first_spellings
                    .entry(key)
                    .or_insert_with(|| spelling.clone());
                if first != spelling {
                    let readings = ["being the same as", "differing from"]
                        .map(|verb| format!("`{spelling}` {verb} `{first}`"));
                    return Some((formula, readings));
                }
            }
        }
    }
    None
}

/// Says what a formula means in plain words, with parentheses around every group.
fn in_words(formula: &Formula, leaves: &[Leaf]) -> String {
    let operands = formula
        .operands()
        .iter()
        .map(|operand| match operand.operands() {
            [] | [_] => in_words(operand, leaves),
            _ => format!("({})", in_words(operand, leaves)),
        });
    let joined = |word: &str| operands.clone().collect::<Vec<_>>().join(word);
    match formula {
        Formula::Const(value) => value.to_string(),
        Formula::Atom(atom) => leaves
            .get(atom.index())
            .map(leaf_in_words)
            .unwrap_or_default(),
        Formula::Not(_) => format!("not {}", joined("")),
        Formula::And(_) => joined(" and "),
        Formula::Or(_) => joined(" or "),
        Formula::Implies(_) => joined(" needs "),
        Formula::Iff(_) => joined(" exactly when "),
        Formula::Count(..) => format!("a count of {}", joined(", ")),
    }
}

fn leaf_in_words(leaf: &Leaf) -> String {
    let values: Vec<_> = leaf
        .usage
        .values()
        .iter()
        .map(|value| format!("\"{}\"", value.text))
        .collect();
    let verb = match leaf.usage {
        Usage::Option | Usage::Node => return format!("\"{}\"", leaf.name),
        Usage::Specified => "having a value",
        Usage::Equal(_) => "being ",
        Usage::Unequal(_) => "not being ",
        Usage::BySize(_) => "compared with ",
    };
    format!("{} {verb}{}", leaf.name, values.join(", "))
}

fn shortened(text: &str) -> String {
    let text = printable(text);
    match text.char_indices().nth(MAX_QUOTED) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}
