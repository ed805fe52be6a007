//! Decides from the cells what the columns of a draft are, where the headers leave that open or
//! mislead.
//!
//! Each file here settles one matter, in the order of [`examine`]. It changes the meanings of the
//! draft's columns, and never one that the user has given. Where the cells allow two readings that
//! would give other parts or findings, it asks. Only `unit_columns.rs` and `blocks.rs` come later,
//! and work on finished layouts.

pub mod blocks;
mod constraints;
mod crosses;
mod level_columns;
mod outline;
mod part_numbers;
mod quantities;
mod requirements;
mod rules;
mod statuses;
mod tree;
pub mod unit_columns;

use super::answers::SheetRole;
use super::cell_words::chapter;
use super::columns::DerivedRole;
use super::declared::Declared;
use super::draft::Draft;
use super::headers::HeaderMeaning;
use crate::import::sheets::{Cell, cells};
use crate::model::{EntryKind, Key};

/// Corrects and completes the meanings of the draft's columns. `declared` has the options and types
/// of the other tables.
pub fn examine(draft: &mut Draft, declared: &Declared) {
    accept_dates(draft);
    if is_of_parts(draft) {
        level_columns::find(draft);
        crosses::find_in_parts(draft, declared);
        quantities::find(draft);
        accept_texts(draft);
        constraints::settle_variant_column(draft, declared);
        part_numbers::find(draft);
        tree::find(draft);
        outline::find(draft);
        part_numbers::settle_running_numbers(draft);
        find_alternatives(draft);
        constraints::find(draft, declared);
        quantities::check(draft);
    } else {
        rules::examine(draft, declared);
        accept_texts(draft);
    }
    statuses::doubt_withdrawn_rows(draft);
}

/// Tells a table of parts from one of options, rules or other entries.
fn is_of_parts(draft: &Draft) -> bool {
    use EntryKind::{CheckLevel, Limit, Step, Task, VirtualNode, Waiver};

    if let Some(SheetRole::Entries(kind)) = draft.answers.role() {
        return kind == EntryKind::Material;
    }
    let is_meant = |meaning: HeaderMeaning| {
        let mut columns = draft.columns.iter();
        columns.any(|column| column.may_mean(&meaning))
    };
    let is_of_other_entries = [CheckLevel, Limit, Step, Task, VirtualNode, Waiver]
        .into_iter()
        .any(|kind| draft.has_entry(kind));
    if is_of_other_entries && !draft.has(&HeaderMeaning::PART) && !draft.has_tree() {
        return false;
    }
    if draft.has(&HeaderMeaning::PART) || is_meant(HeaderMeaning::QUANTITY) {
        return true;
    }
    // Options have no units, though a family may be called "Module".
    if is_meant(HeaderMeaning::Key(Key::Unit))
        && draft.columns.iter().any(|column| column.is_headed("code"))
    {
        return true;
    }
    let has_family = is_meant(HeaderMeaning::FAMILY) || draft.has_entry(EntryKind::Variable);
    if requirements::has_requirements(draft) || (is_meant(HeaderMeaning::OPTION) && has_family) {
        return false;
    }
    let has_constraints = draft.has_formula() || is_meant(HeaderMeaning::WHEN);
    let is_of_nodes = draft.has(&HeaderMeaning::POSITION) && !has_constraints;
    let has_items = draft.columns.iter().any(part_numbers::is_item_column);
    draft.has(&HeaderMeaning::VARIANT)
        || is_meant(HeaderMeaning::PART)
        || (has_items && !draft.has(&HeaderMeaning::OPTION))
        || (is_meant(HeaderMeaning::LEVEL) && !is_of_nodes && !is_meant(HeaderMeaning::OPTION))
        || (is_meant(HeaderMeaning::POSITION) && has_constraints)
}

/// Takes a column with this suggestion for what it suggests, if its cells mostly fit and no
/// other column has that meaning.
fn accept(draft: &mut Draft, meaning: &HeaderMeaning, fits: impl Fn(&str) -> bool) {
    let found = draft.unknown_columns(|column| column.suggests(meaning) && column.mostly(&fits));
    // Of the name of the family and that of the value, the second has more different texts.
    let variety = |at: &&usize| draft.columns[**at].distinct().len();
    if let Some(&at) = found.iter().rev().max_by_key(variety)
        && !draft.has(meaning)
    {
        draft.set(at, meaning.clone());
    }
}

/// Finds a column such as "Alt. group". Beside positions, it says which of those belong together.
fn find_alternatives(draft: &mut Draft) {
    let alternatives = HeaderMeaning::Derived(DerivedRole::Alternatives);
    let found =
        draft.unknown_columns(|column| column.suggests(&alternatives) && !column.is_unique());
    if let Some(&at) = found.first() {
        draft.set(at, alternatives);
    }
}

fn accept_dates(draft: &mut Draft) {
    // A date whose day and month could be swapped is a date too, and is asked about when it is read.
    let is_date = |text: &str| {
        let orders = [cells::DateOrder::DayFirst, cells::DateOrder::MonthFirst];
        let mut orders = orders.into_iter();
        orders.any(|order| cells::date(&Cell::from(text), Some(order)).is_ok())
    };
    for key in [Key::ValidFrom, Key::ValidUntil] {
        accept(draft, &HeaderMeaning::Key(key), is_date);
    }
}

fn accept_texts(draft: &mut Draft) {
    for key in [Key::Name, Key::Note, Key::Unit] {
        accept(draft, &HeaderMeaning::Key(key), has_letters);
    }
}

fn has_letters(text: &str) -> bool {
    text.contains(char::is_alphabetic)
}

fn has_digits(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
}

/// Tells whether the text looks like a part number, as opposed to a name.
fn is_code(text: &str) -> bool {
    let is_word = |word: &str| word.chars().filter(|c| c.is_lowercase()).count() > 2;
    if text.contains(' ') {
        has_digits(text) && !text.split(' ').any(is_word)
    } else {
        has_digits(text) || !is_word(text)
    }
}

/// Tells whether the text is a short number such as `7`, `0010`, `10a` or `1.2`.
fn is_short_number(text: &str) -> bool {
    let digits = text.strip_suffix(|c: char| c.is_ascii_lowercase());
    chapter(digits.unwrap_or(text)).is_some_and(|numbers| numbers.iter().all(|&n| n < 10_000))
}
