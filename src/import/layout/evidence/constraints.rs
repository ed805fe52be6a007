//! Finds the columns of a table of parts that say which vehicles get each part, and tells them from
//! those that only look so. "Type" is a product type or a kind of item, and "Variant" numbers the
//! alternatives of a position or names the vehicles.

use rustc_hash::FxHashMap;

use super::{is_code, is_short_number};
use crate::formula::{Notation, TokenKind, tokens};
use crate::import::layout::cell_words::{Mark, is_item_type, is_phantom, means_all};
use crate::import::layout::columns::DerivedRole;
use crate::import::layout::declared::{Declared, list_items};
use crate::import::layout::draft::{Draft, DraftColumn};
use crate::import::layout::headers::{HeaderMeaning, folded};
use crate::model::{EntryKind, Key};

const TYPES: HeaderMeaning = HeaderMeaning::Key(Key::Types);
const OPTION_LIST: HeaderMeaning = HeaderMeaning::Derived(DerivedRole::OptionList);

/// Tells whether most cells that say anything are lists of such names.
fn lists(column: &DraftColumn, is_name: impl Fn(&str) -> bool) -> bool {
    let is_list = |text: &str| is_name(text) || list_items(text).all(&is_name);
    let says_nothing = |text: &str| means_all(text) || Mark::of(text) == Some(Mark::No);
    column
        .values()
        .any(|text| !says_nothing(text) && is_list(text))
        && column.mostly(|text| says_nothing(text) || is_list(text))
}

fn lists_options(column: &DraftColumn, declared: &Declared) -> bool {
    lists(column, |name| {
        declared.option(name, Some(&column.header)).is_some()
    })
}

fn lists_types(column: &DraftColumn, declared: &Declared) -> bool {
    lists(column, |name| declared.product_type(name).is_some())
}

/// Tells whether the text joins codes or comparisons with operators. "Nuts & Bolts" does not.
fn is_like_formula(text: &str) -> bool {
    let is_so_in = |notation| {
        let (mut has_operator, mut has_comparison, mut has_words) = (false, false, false);
        let mut previous = TokenKind::Open;
        for token in tokens(text, notation) {
            match token.kind {
                TokenKind::Stray | TokenKind::UnclosedQuote | TokenKind::Operator(_) => {
                    return false;
                }
                TokenKind::Name if previous == TokenKind::Name => return false,
                TokenKind::Name => {
                    has_words |= !is_code(token.name(text)) && !token.name(text).contains('_')
                }
                TokenKind::And | TokenKind::Or | TokenKind::Not | TokenKind::Implies => {
                    has_operator = true
                }
                kind => has_comparison |= kind.compares(),
            }
            previous = token.kind;
        }
        let is_complete = matches!(
            previous,
            TokenKind::Name | TokenKind::Close | TokenKind::End
        );
        is_complete && (has_comparison || (has_operator && !has_words))
    };
    let is_code_rule = text.ends_with(';') || (text.contains('+') && is_so_in(Notation::CodeRule));
    is_code_rule || is_so_in(Notation::Standard) || is_so_in(Notation::Keyword)
}

/// Tells whether most cells name declared options, in whatever notation.
fn mentions_options(column: &DraftColumn, declared: &Declared) -> bool {
    column.mostly(|text| means_all(text) || declared.is_mentioned_in(text))
        && !column.all(means_all)
}

/// Beside part numbers, "Variant" may name the vehicles that get the part.
pub fn settle_variant_column(draft: &mut Draft, declared: &Declared) {
    let is_part = |column: &DraftColumn| {
        column.means(&HeaderMeaning::PART)
            || column.suggests(&HeaderMeaning::PART)
            || column.is_headed("material")
    };
    let Some(parts) = draft.columns.iter().find(|column| is_part(column)) else {
        return;
    };
    let found = draft.open_columns(|column| {
        let is_running = column.all(|text| text.len() <= 2 || is_short_number(text));
        let is_id =
            column.is_unique() && column.cells.len() >= parts.cells.len() && !draft.rows.is_empty();
        let is_declared = mentions_options(column, declared) || lists_types(column, declared);
        let names_vehicles = is_declared
            || column
                .values()
                .any(|text| means_all(text) || is_like_formula(text));
        column.is_headed("variant variante variants varianten")
            && !column.cells.is_empty()
            && if draft.has_formula() {
                is_declared && !is_running && !is_id
            } else {
                names_vehicles || !(is_running || is_id)
            }
    });
    for at in found {
        draft.set(at, None);
        draft.columns[at].suggestion = Some(HeaderMeaning::WHEN);
    }
}

pub fn find(draft: &mut Draft, declared: &Declared) {
    settle_type_column(draft, declared);
    find_item_type(draft);
    read_lists_of_options(draft, declared);
    for at in draft.unknown_columns(|column| !column.all(|text| Mark::of(text).is_some())) {
        settle_unknown_column(draft, at, declared);
    }
}

fn has_constraint(draft: &Draft) -> bool {
    draft.has_formula() || draft.has_entry(EntryKind::Option) || draft.has_entry(EntryKind::Rule)
}

fn settle_type_column(draft: &mut Draft, declared: &Declared) {
    let is_vague = |column: &DraftColumn| {
        column.means(&HeaderMeaning::TYPE) && column.is_headed("type typ model modell")
    };
    for at in draft.open_columns(is_vague) {
        let column = &draft.columns[at];
        if column.cells.is_empty() || lists_types(column, declared) {
            continue;
        }
        if lists_options(column, declared) {
            draft.set(at, OPTION_LIST);
        } else if column.mostly(is_item_type) || column.values().any(is_phantom) {
            draft.derive(at, DerivedRole::ItemType);
        } else if !is_like_product_types(draft, column) {
            let message = format!(
                "{} may be the product types that get each part, or the kind of item: {}",
                column.name(),
                column.examples()
            );
            draft.ask(at, message, &["types", "item-type"]);
        }
    }
}

/// A kind of item is one word in every row, and alternatives are of the same kind. Product types
/// come in lists, are left out for common parts, and tell the alternatives of a position apart.
fn is_like_product_types(draft: &Draft, column: &DraftColumn) -> bool {
    let has_lists = column
        .values()
        .any(|text| means_all(text) || text.contains([',', ';']));
    let part_rows = draft.rows.iter().filter(|row| row.cells.len() > 1).count();
    let is_each_different = column.is_unique() && column.cells.len() > 2;
    let has_common_parts =
        column.cells.len() < part_rows && !is_each_different && column.mostly(is_code);
    let tells_alternatives_apart = !draft.has_tree()
        && draft.find(&HeaderMeaning::POSITION).is_some_and(|at| {
            let mut types = FxHashMap::default();
            draft.columns[at].cells.iter().any(|(row, position)| {
                *types.entry(position).or_insert(column.value_in(*row)) != column.value_in(*row)
            })
        });
    let is_one_type = column.distinct().len() == 1 && column.cells.len() == part_rows;
    has_lists || has_common_parts || tells_alternatives_apart || is_one_type
}

/// Finds any other column that marks phantoms, whatever its header.
fn find_item_type(draft: &mut Draft) {
    let marks_phantoms = |column: &DraftColumn| {
        let is_short = |text: &str| text.split(' ').count() <= 2;
        let is_text = column.means(&HeaderMeaning::Key(Key::Category))
            || column.means(&HeaderMeaning::Key(Key::Kind));
        (column.meaning.is_none() || is_text)
            && column.values().any(is_phantom)
            && column.mostly(is_short)
    };
    for at in draft.open_columns(marks_phantoms) {
        draft.derive(at, DerivedRole::ItemType);
    }
    let flags = draft.unknown_columns(|column| {
        is_phantom(&column.header) && column.all(|text| Mark::of(text).is_some())
    });
    if let (Some(&at), false) = (flags.first(), draft.has_key(Key::Phantom)) {
        draft.set(at, HeaderMeaning::Key(Key::Phantom));
    }
}

/// A column of constraints may have plain lists such as `City, Trekking`, which no notation reads.
fn read_lists_of_options(draft: &mut Draft, declared: &Declared) {
    if draft.answers.all.has_notation {
        return;
    }
    let is_constraint = |column: &DraftColumn| {
        column.means(&HeaderMeaning::WHEN) || column.means(&HeaderMeaning::OPTION)
    };
    for at in draft.open_columns(is_constraint) {
        if let Some(meaning) = meaning_of_lists(&draft.columns[at], declared) {
            draft.set(at, meaning);
        }
    }
}

/// Returns what the column is if it only lists declared names, and is no column of formulas too.
fn meaning_of_lists(column: &DraftColumn, declared: &Declared) -> Option<HeaderMeaning> {
    let is_formula = |text: &str| {
        let is_by_name = declared
            .option(text, None)
            .is_some_and(|option| folded(&option.code) != folded(text))
            && !text.contains(['=', ':']);
        let is_list = text.contains(',') && !text.contains(['(', ':']);
        !is_by_name && !is_list
    };
    // With names such as "Full galley", a cell like "Scout with Full galley" is in no notation.
    let is_by_name = |text: &str| {
        text.contains(' ')
            && declared.option(text, None).is_some()
            && !is_like_formula(text)
            && !text.contains(':')
    };
    if column.values().any(is_by_name) {
        Some(OPTION_LIST)
    } else if lists_types(column, declared) && !lists_options(column, declared) {
        Some(TYPES)
    } else if lists_options(column, declared) && !column.all(is_formula) {
        Some(OPTION_LIST)
    } else {
        None
    }
}

fn settle_unknown_column(draft: &mut Draft, at: usize, declared: &Declared) {
    let column = &draft.columns[at];
    let is_suggested = [
        HeaderMeaning::WHEN,
        HeaderMeaning::OPTION,
        HeaderMeaning::Key(Key::Formula),
    ]
    .iter()
    .any(|meaning| column.suggests(meaning));
    let is_family = declared.is_family(&column.header);
    let has_formulas = column.values().any(is_like_formula)
        && column.mostly(|text| is_like_formula(text) || means_all(text) || !text.contains(' '));
    let is_free = !has_constraint(draft);
    let name = column.name();

    if lists_types(column, declared) && !draft.has(&TYPES) && !draft.has(&HeaderMeaning::TYPE) {
        draft.set(at, TYPES);
    } else if ((is_family || (is_suggested && !is_free)) && lists_options(column, declared))
        || (is_family && mentions_options(column, declared))
    {
        draft.set(at, OPTION_LIST);
    } else if is_suggested
        && is_free
        && let Some(meaning) = meaning_of_lists(column, declared)
    {
        draft.set(at, meaning);
    } else if is_suggested
        && is_free
        && (has_formulas || mentions_options(column, declared) || names_constraints(column))
    {
        draft.set(at, HeaderMeaning::WHEN);
    } else if is_suggested && is_free && !column.all(is_short_number) {
        let message = format!(
            "{name} may say which vehicles get each part: {}",
            column.examples()
        );
        draft.ask(at, message, &["when", "types", "ignore"]);
    } else if is_free && has_formulas && mentions_options(column, declared) {
        draft.set(at, HeaderMeaning::WHEN);
    } else if is_free && (has_formulas || lists_options(column, declared)) {
        let row = column.cells.iter().find(|(_, text)| is_like_formula(text));
        let row = row.map(|&(row, _)| draft.rows[row].number);
        let message = "no column is known to hold usage constraints, and this looks like one";
        draft.ask(at, message.into(), &["when", "ignore"]);
        if let Some(question) = draft.questions.last_mut() {
            question.row = row;
        }
    } else if is_suggested && (has_formulas || mentions_options(column, declared)) {
        let message = format!(
            "{name} looks like a second column of usage constraints: {}",
            column.examples()
        );
        draft.ask(at, message, &["when", "option-list", "ignore"]);
    }
}

/// Tells whether the header says "condition" in so many words, and not only "variant" or "usage".
fn names_constraints(column: &DraftColumn) -> bool {
    let words = column.words();
    words.has("condition constraint expression formula formel bedingung")
        || (words.has("option") && words.has("code codes") && column.mostly(is_code))
        || column.mostly(|text| text.contains(": "))
}
