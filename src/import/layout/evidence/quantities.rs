//! Finds the column of quantities, and tells those for one assembly from totals for the product.

use super::has_digits;
use crate::import::builder::Topic;
use crate::import::layout::columns::DerivedRole;
use crate::import::layout::draft::{Draft, DraftColumn};
use crate::import::layout::headers::HeaderMeaning;
use crate::import::sheets::cells;

const TOTAL: HeaderMeaning = HeaderMeaning::Derived(DerivedRole::TotalQuantity);

fn is_amount(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == ',')
}

pub fn find(draft: &mut Draft) {
    read_usage_as_quantity(draft);
    find_base_quantity(draft);
    // Beside "Qty", "Amount" is money.
    let exact = draft.open_columns(|column| column.means(&HeaderMeaning::QUANTITY));
    if exact.len() > 1 {
        for at in exact {
            if draft.columns[at].is_headed("amount") {
                draft.set(at, None);
            }
        }
    }
    if draft.has(&HeaderMeaning::QUANTITY) || draft.has(&TOTAL) {
        return;
    }
    let suggesting = |meaning: &HeaderMeaning| {
        draft.unknown_columns(|column| column.suggests(meaning) && column.mostly(is_amount))
    };
    let (mut found, totals) = (suggesting(&HeaderMeaning::QUANTITY), suggesting(&TOTAL));
    let is_per_assembly = |at: &usize| {
        draft.columns[*at]
            .words()
            .has("per je pro comp component komponente unit")
    };
    if found.iter().any(is_per_assembly) {
        found.retain(is_per_assembly);
    }
    let differs = |at: &&usize| draft.columns[**at].cells != draft.columns[found[0]].cells;
    match (found.first(), found.iter().find(differs), totals.first()) {
        (Some(&first), Some(&second), _) => {
            let (a, b) = (draft.columns[first].name(), draft.columns[second].name());
            let message = format!("both {a} and {b} may be the quantity in one assembly");
            let mut question = draft.columns[first].question(message, &["quantity", "ignore"]);
            if let Some(help) = &mut question.problem.help {
                help.push_str(", or --crosses types if each is for a model");
            }
            draft.questions.push(question);
            draft.set(first, HeaderMeaning::Ignored);
        }
        (Some(&first), None, _) => draft.set(first, HeaderMeaning::QUANTITY),
        (None, _, Some(&total)) => draft.set(total, TOTAL),
        (None, _, None) => {}
    }
}

/// Some systems call the quantity "Usage". Its cells are then small numbers, and no codes.
fn read_usage_as_quantity(draft: &mut Draft) {
    let is_small = |text: &str| {
        let number = text.replace(',', ".").parse::<f64>();
        let has_leading_zero = text.starts_with('0') && !text.contains(['.', ',']);
        number.is_ok_and(|number| number < 100.0) && !has_leading_zero
    };
    let is_usage = |column: &DraftColumn| {
        column.is_headed("usage verwendung")
            && column.all(is_small)
            && 4 * column.cells.len() >= 3 * draft.rows.len()
    };
    for at in draft.open_columns(is_usage) {
        let has_quantity = draft.has(&HeaderMeaning::QUANTITY);
        draft.set(at, (!has_quantity).then_some(HeaderMeaning::QUANTITY));
    }
}

/// Raises a doubt if there is no column of quantities, but one that could be it.
pub fn check(draft: &mut Draft) {
    if draft.has(&HeaderMeaning::QUANTITY) || draft.has(&TOTAL) || draft.derives(DerivedRole::Cross)
    {
        return;
    }
    let found = draft.unknown_columns(|column| {
        let is_count = |text: &str| {
            text.len() <= 6
                && has_digits(text)
                && cells::quantity(&text.into(), None).is_ok()
                && text.matches(char::is_numeric).count() <= 3
        };
        let counts_rows = column.is_unique()
            && column.values().next() == Some("1")
            && column.values().nth(1) == Some("2");
        column.suggestion.is_none()
            && !column.words().is_about_other_subject()
            && column.mostly(is_count)
            && !column.all(|text| text == "1")
            && !counts_rows
    });
    if let Some(&at) = found.first() {
        let column = &draft.columns[at];
        let text = format!(
            "no column is known to hold quantities, so each part counts once; if {} does, say {}",
            column.name(),
            column.flag("quantity")
        );
        draft.note(Topic::Doubt, text);
    }
}

/// ERP systems can give a quantity for several assemblies at once, and their number in another column.
/// Where the assembly stands only in the first row of its block, so does its "Quantity".
fn find_base_quantity(draft: &mut Draft) {
    const BASE: HeaderMeaning = HeaderMeaning::Derived(DerivedRole::BaseQuantity);
    let named = draft.unknown_columns(|column| {
        column.is_headed("perseries baseqty basequantity basismenge") && column.all(is_amount)
    });
    let of_components = draft.unknown_columns(|column| {
        column.suggests(&HeaderMeaning::QUANTITY)
            && column.words().has("line lines comp component komponente")
            && column.mostly(is_amount)
    });
    let plain = draft.open_columns(|column| column.is_headed("quantity qty menge"));
    if let (Some(&plain), Some(&own)) = (plain.first(), of_components.first())
        && draft.columns[plain].cells.len() < draft.columns[own].cells.len()
    {
        draft.set(plain, BASE);
        draft.set(own, HeaderMeaning::QUANTITY);
    } else if let Some(&at) = named.first() {
        draft.set(at, BASE);
    }
}
