//! Finds the column of quantities, and tells those for one assembly from totals for the product.

use super::has_digits;
use crate::import::builder::Topic;
use crate::import::layout::columns::DerivedRole;
use crate::import::layout::draft::{Draft, DraftColumn};
use crate::import::layout::headers::HeaderMeaning;

const TOTAL: HeaderMeaning = HeaderMeaning::Derived(DerivedRole::TotalQuantity);

fn is_amount(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == ',')
}

pub fn find(draft: &mut Draft) {
    read_usage_as_quantity(draft);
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
            draft.ask(first, message, &["quantity", "ignore", "crosses"]);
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
        number.is_ok_and(|number| number < 100.0)
            && !(text.starts_with('0') && !text.contains(['.', ',']))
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
    doubt_base_quantities(draft);
    if draft.has(&HeaderMeaning::QUANTITY) || draft.has(&TOTAL) || draft.derives(DerivedRole::Cross)
    {
        return;
    }
    let found = draft.unknown_columns(|column| {
        let is_count =
            |text: &str| text.len() <= 3 && has_digits(text) && text.parse::<f64>().is_ok();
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
fn doubt_base_quantities(draft: &mut Draft) {
    let is_other_than_one = |text: &str| {
        text.replace(',', ".")
            .parse::<f64>()
            .is_ok_and(|number| number > 1.0)
    };
    let found = draft.unknown_columns(|column| {
        column.is_headed("perseries baseqty basequantity basismenge lotsize losgroesse batchsize")
            && column.values().any(is_other_than_one)
    });
    if let Some(&at) = found.first() {
        let text = format!(
            "each quantity was read as for one assembly, though {} may say that it is for several",
            draft.columns[at].name()
        );
        draft.note(Topic::Doubt, text);
    }
}
