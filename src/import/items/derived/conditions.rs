//! Writes formulas for what tables say with lists of options, such as `LONG, M85` or `B500 or B750`.
//! The options may be given by their names. All formulas here are in the standard notation.

use std::cell::RefCell;

use crate::formula::{Atom, Formula, Grammar, Notation, Spelling, parse};
use crate::import::builder::{ImportBuilder, SourceLocation, Topic};
use crate::import::items::rows::ParsedRow;
use crate::import::layout::cell_words::{Mark, means_all};
use crate::import::layout::{Declared, DeclaredOption, DerivedRole, RecognisedTable, TableColumn};
use crate::model::{Item, Key};

/// One item of a list.
pub struct ListItem {
    pub formula: String,
    /// The index of the family, if the item is a single option of one.
    pub family: Option<usize>,
}

impl ListItem {
    pub fn of(option: &DeclaredOption) -> Self {
        Self {
            formula: spelled(&option.id),
            family: option.family,
        }
    }
}

/// Returns an option's id as a formula must spell it.
pub fn spelled(id: &str) -> String {
    Notation::Standard.spelled(id).into_owned()
}

/// Joins formulas with ` & ` or ` | `.
pub fn joined(formulas: impl IntoIterator<Item = String>, sign: &str) -> Option<String> {
    let formulas: Vec<String> = formulas.into_iter().collect();
    match &formulas[..] {
        [] => None,
        [only] => Some(only.clone()),
        _ => {
            let needs_brackets = |formula: &str| {
                formula.contains(" -> ") || (sign == " & " && formula.contains('|'))
            };
            let operand = |formula: &String| {
                if needs_brackets(formula) {
                    format!("({formula})")
                } else {
                    formula.clone()
                }
            };
            Some(formulas.iter().map(operand).collect::<Vec<_>>().join(sign))
        }
    }
}

pub fn negated(formula: &str) -> String {
    if formula.contains([' ', '&', '|', '=']) {
        format!("!({formula})")
    } else {
        format!("!{formula}")
    }
}

/// Reads a cell as a list. A dash or "none" is an empty one. `context` is the column's header, which
/// may name the family.
pub fn read_list(text: &str, context: &str, declared: &Declared) -> Vec<ListItem> {
    let item = |text: &str| match declared.option(text, Some(context)) {
        Some(option) => ListItem::of(option),
        None => ListItem {
            formula: with_signs(text, context, declared),
            family: None,
        },
    };
    let is_none = Mark::of(text) == Some(Mark::No)
        || matches!(text.to_lowercase().as_str(), "none" | "keine");
    if declared.option(text, Some(context)).is_some() {
        vec![item(text)]
    } else if is_none {
        Vec::new()
    } else if let Some(rest) = without_words(
        text,
        &["all except", "all but", "except", "alle außer", "außer"],
    ) {
        let excepted = split_outside_brackets(rest).into_iter().map(item);
        let none = joined(excepted.map(|item| negated(&item.formula)), " & ");
        none.into_iter()
            .map(|formula| ListItem {
                formula,
                family: None,
            })
            .collect()
    } else {
        let text = without_words(text, &["only", "nur"]).unwrap_or(text);
        let text = text.strip_suffix(" only").unwrap_or(text);
        split_outside_brackets(text).into_iter().map(item).collect()
    }
}

/// Returns the rest of a text that begins with one of these phrases.
fn without_words<'t>(text: &'t str, phrases: &[&str]) -> Option<&'t str> {
    phrases.iter().find_map(|phrase| {
        let (start, rest) = text.split_at_checked(phrase.len())?;
        (start.to_lowercase() == *phrase).then(|| rest.strip_prefix(' '))?
    })
}

fn split_outside_brackets(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let items = text.split(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0 && matches!(c, ',' | ';' | '\n')
    });
    items
        .map(str::trim)
        .filter(|item| !item.is_empty())
        .collect()
}

/// Returns the standard sign for a word or a sign of any notation.
fn standard_sign(word: &str) -> Option<&'static str> {
    Some(match word.to_lowercase().as_str() {
        "and" | "und" | "with" | "mit" | "+" | "&" => " & ",
        "or" | "oder" | "/" | "|" => " | ",
        "without" | "ohne" => " & !",
        "not" | "nicht" | "!" | "~" => "!",
        "(" => "(",
        ")" => ")",
        _ => return None,
    })
}

/// Writes an item such as `B500 or Large battery` in the standard notation. The words between two
/// signs are one name, or a comparison.
fn with_signs(text: &str, context: &str, declared: &Declared) -> String {
    let mut spaced = text
        .replace("&&", "&")
        .replace("||", "|")
        .replace("!=", "<>");
    for sign in ["+", "&", "/", "|", "!", "~", "(", ")"] {
        spaced = spaced.replace(sign, &format!(" {sign} "));
    }
    let words: Vec<&str> = spaced.split_whitespace().collect();
    let mut formula = String::new();
    for run in words.chunk_by(|a, b| standard_sign(a).is_none() && standard_sign(b).is_none()) {
        let name = run.join(" ");
        let option = |name: &str| {
            declared
                .option(name, Some(context))
                .map(|option| spelled(&option.id))
        };
        if let Some(sign) = standard_sign(&name) {
            let is_first = formula.is_empty() || formula.ends_with([' ', '(']);
            let follows_not = formula.ends_with('!');
            match sign {
                // "Not with A" and "without A" have nothing to join.
                " & " if follows_not || formula.is_empty() => {}
                " & !" if is_first => formula.push('!'),
                _ => formula.push_str(sign),
            }
        } else if let Some(option) = option(&name) {
            formula.push_str(&option);
        } else if let Some(option) = name.strip_prefix('-').and_then(option) {
            formula.push_str(&negated(&option));
        } else if name.contains(['=', '<', '>']) {
            formula.push_str(&name.replace("<>", "!=").replace('\'', "\""));
        } else if run.len() > 2 || name.starts_with('-') {
            // This is a sentence or a sign that is not understood. Unquoted, the parser refuses it.
            formula.push_str(&name);
        } else {
            formula.push_str(&spelled(name.trim_matches(['"', '\''])));
        }
    }
    formula
}

/// Returns the formula that holds for a vehicle with all the items, where the options of one family
/// count as one item: any of them will do. Also returns whether there were such.
pub fn one_of_each_family(items: Vec<ListItem>, declared: &Declared) -> (Option<String>, bool) {
    let mut families: Vec<(Option<usize>, Vec<String>)> = Vec::new();
    for ListItem { formula, family } in items {
        let family = family.filter(|&family| declared.is_exclusive(family));
        match families
            .iter_mut()
            .find(|(other, _)| family.is_some() && *other == family)
        {
            Some((_, alternatives)) => alternatives.push(formula),
            None => families.push((family, vec![formula])),
        }
    }
    let has_alternatives = families
        .iter()
        .any(|(_, alternatives)| alternatives.len() > 1);
    let each = families
        .into_iter()
        .filter_map(|(_, alternatives)| joined(alternatives, " | "));
    (joined(each, " & "), has_alternatives)
}

/// Raises a doubt about a list item such as `A+B/C`, since companies differ on which sign binds first.
pub fn doubt_mixed_signs(text: &str, location: &SourceLocation, builder: &mut ImportBuilder) {
    if text.contains('+') && text.contains('/') && !text.contains('(') {
        let text = format!("in `{text}`, + was read as binding more tightly than /");
        builder.note(Topic::Doubt, format!("{}: {text}", location.describe()));
    }
}

/// Makes the material need the formula too.
pub fn require(material: &mut Item, formula: &str, builder: &ImportBuilder) {
    let own = material.text(Key::When).filter(|own| !means_all(own));
    let both = match own {
        None => builder.standard_formula(formula),
        Some(own) if builder.notation.of_text(own) == Notation::Standard => {
            let own = own
                .trim_start()
                .trim_start_matches(Notation::MARKER)
                .trim_start();
            let both = joined([own.to_owned(), formula.to_owned()], " & ");
            builder.standard_formula(&both.unwrap_or_default())
        }
        Some(own) => and_in_notation(own, formula, builder.notation),
    };
    material.set(Key::When, Some(both.as_str().into()));
}

/// Joins a formula in this notation with one in the standard notation that has only options.
fn and_in_notation(own: &str, standard: &str, notation: Notation) -> String {
    const OWN: &str = "OWNFORMULA";
    let names = RefCell::new(vec![OWN.to_owned()]);
    let atom_of = |name: &str| {
        let mut names = names.borrow_mut();
        names.push(name.to_owned());
        Some(Atom(names.len() as u32 - 1))
    };
    let Ok(parsed) = parse(standard, Grammar::default(), &atom_of) else {
        return format!("{} {standard}", Notation::MARKER);
    };
    let names = names.into_inner();
    let both = Formula::And(vec![Formula::Atom(Atom(0)), parsed.formula]);
    let text = both.print_in(notation, &|atom| Spelling::Option(&names[atom.index()]));
    text.replacen(OWN, &format!("({})", own.trim_end_matches([';', '.'])), 1)
}

/// Gives each material the constraint that its columns of option lists state together.
pub fn read_option_lists(
    rows: &mut [ParsedRow],
    table: &RecognisedTable,
    declared: &Declared,
    builder: &mut ImportBuilder,
) {
    for column in table.layout.columns_with(DerivedRole::OptionList.into()) {
        for row in rows.iter_mut() {
            let text = table.text_at(row.location.row, column.index);
            let is_all = |text: &String| {
                means_all(text) && declared.option(text, Some(&column.header)).is_none()
            };
            if let Some(text) = text.filter(|text| !is_all(text))
                && let Some(formula) =
                    read_option_list(&text, column, &row.location, declared, builder)
            {
                require(&mut row.item, &formula, builder);
            }
        }
    }
}

fn read_option_list(
    text: &str,
    column: &TableColumn,
    location: &SourceLocation,
    declared: &Declared,
    builder: &mut ImportBuilder,
) -> Option<String> {
    doubt_mixed_signs(text, location, builder);
    let items = read_list(text, &column.header, declared);
    // In a list of one family, all items are alternatives, even those that are misspelt.
    let mut families = items.iter().filter_map(|item| item.family);
    let is_of_one_family = families
        .next()
        .is_some_and(|first| declared.is_exclusive(first) && families.all(|other| other == first))
        && items
            .iter()
            .all(|item| !item.formula.contains(['&', '|', '!']));
    if declared.is_family(&column.header) || is_of_one_family {
        return joined(items.into_iter().map(|item| item.formula), " | ");
    }
    let is_exclusive = |item: &ListItem| {
        item.family
            .is_some_and(|family| declared.is_exclusive(family))
    };
    if items.len() > 1 && !items.iter().all(is_exclusive) {
        let cell = location.describe_cell(column.index, &column.header);
        builder.note(
            Topic::Doubt,
            format!("{cell}: `{text}` was read as all of these together, and may mean any of them"),
        );
    }
    one_of_each_family(items, declared).0
}
