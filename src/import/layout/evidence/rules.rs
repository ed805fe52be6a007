//! Decides the columns of a table of options, families or rules.
//!
//! "Feature", "Option" and "Code" may stand side by side, and only the cells tell which is the id,
//! which the name and which the family. `requirements.rs` has the rules that take several columns.

use super::{crosses, has_letters, is_code, requirements};
use crate::import::layout::answers::SheetRole;
use crate::import::layout::cell_words::FamilyRule;
use crate::import::layout::columns::DerivedRole;
use crate::import::layout::declared::Declared;
use crate::import::layout::declared::restrictions::{restriction, sentences};
use crate::import::layout::draft::{Draft, DraftColumn};
use crate::import::layout::headers::HeaderMeaning;
use crate::model::{EntryKind, Key};

const VALUES: HeaderMeaning = HeaderMeaning::Key(Key::Values);
const VARIABLE: HeaderMeaning = HeaderMeaning::Entry(EntryKind::Variable);

pub fn examine(draft: &mut Draft, declared: &Declared) {
    let own_kinds = [
        EntryKind::Waiver,
        EntryKind::Doubt,
        EntryKind::Limit,
        EntryKind::Step,
        EntryKind::VirtualNode,
    ];
    if own_kinds.into_iter().any(|kind| draft.has_entry(kind)) || draft.has_key(Key::Statements) {
        return;
    }
    find_type_column(draft);
    find_family_rules(draft);
    requirements::find_relation(draft, declared);
    if !draft.derives(DerivedRole::Relation) {
        settle_option_columns(draft);
    }
    if requirements::has_requirements(draft) {
        requirements::find(draft, declared);
    } else if !draft.has_formula() {
        find_formula(draft, declared);
    }
    if draft.has(&HeaderMeaning::OPTION) && !draft.has_formula() {
        crosses::find_in_options(draft, declared);
        find_restrictions(draft, declared);
    }
}

/// Takes a first column such as "Model code" for the ids of a table of types.
fn find_type_column(draft: &mut Draft) {
    let found = draft.unknown_columns(|column| {
        let words = column.words();
        words.has("model modell baumuster")
            && words.has("code id no nr number nummer name")
            && column.is_unique()
    });
    if found.first() == Some(&0) && !draft.has(&HeaderMeaning::TYPE) && !draft.has_formula() {
        draft.set(0, HeaderMeaning::TYPE);
    }
}

/// Finds the columns of a table of options that state rules in words.
fn find_restrictions(draft: &mut Draft, declared: &Declared) {
    let found = draft.open_columns(|column| {
        let is_rule = |sentence: &&str| restriction(sentence, declared).is_some();
        let rules = column.values().flat_map(sentences).filter(is_rule).count();
        let is_text = column.meaning.is_none() || column.means(&HeaderMeaning::Key(Key::Note));
        let is_named = column
            .words()
            .has("restrict einschraenk limitation dependenc abhaengig");
        is_text && !column.cells.is_empty() && (is_named || rules > 0)
    });
    for at in found {
        draft.derive(at, DerivedRole::Restrictions);
    }
}

/// Finds the columns that say whether a family is mandatory, optional or multiple.
fn find_family_rules(draft: &mut Draft) {
    let is_family = |column: &DraftColumn| {
        column.may_mean(&HeaderMeaning::FAMILY)
            || column.means(&VARIABLE)
            || column.is_headed("feature category kategorie")
    };
    if !draft.columns.iter().any(is_family) {
        return;
    }
    let found = draft.open_columns(|column| {
        let is_rule = |text: &str| {
            text.split(' ').count() <= 5 && FamilyRule::of_cell(&column.header, text).is_some()
        };
        let is_own_word = |text: &str| matches!(text, "one" | "at-most-one");
        let is_own = column.means(&HeaderMeaning::Key(Key::Select))
            && draft.has_key(Key::Options)
            && column.all(is_own_word);
        let is_text = [HeaderMeaning::NAME, HeaderMeaning::OPTION, VALUES]
            .iter()
            .any(|meaning| column.may_mean(meaning));
        let is_named = column
            .words()
            .has("select auswahl wahl cardinal kardinal choice type typ art rule regel min max");
        // Under such a header, a word that is not understood is asked about.
        let is_sure = column
            .is_headed("selection selectiontype auswahlart cardinality kardinalitaet min max")
            || (column.is_headed("auswahl")
                && draft
                    .columns
                    .iter()
                    .any(|other| other.is_headed("code option"))
                && column.distinct().len() <= 3);
        let is_plain_yes_or_no = FamilyRule::of_cell(&column.header, "yes").is_some();
        !is_family(column)
            && !is_own
            && (!is_text || is_named)
            && (column.mostly(has_letters) || is_named || is_plain_yes_or_no)
            && (column.mostly(is_rule) || (is_sure && !column.cells.is_empty()))
    });
    for at in found {
        draft.derive(at, DerivedRole::FamilyRule);
    }
}

/// Tells the id, the name and the family apart among the columns that may have options.
fn settle_option_columns(draft: &mut Draft) {
    let has_row_per_value = |draft: &Draft| {
        let meanings = [VARIABLE, HeaderMeaning::FAMILY, HeaderMeaning::OPTION];
        let variables = meanings.iter().find_map(|meaning| draft.find(meaning));
        variables.is_some_and(|at| draft.columns[at].distinct().len() < draft.rows.len())
    };
    let is_value = |column: &DraftColumn| {
        let words = column.words();
        column.means(&VALUES)
            || (words.has("value wert auspraeg choice auswahl")
                && !column.suggests(&HeaderMeaning::NAME))
    };
    let candidates = draft.open_columns(|column| {
        let is_free = column.meaning.is_none() || column.means(&VALUES);
        !column.cells.is_empty()
            && (column.may_mean(&HeaderMeaning::OPTION)
                || (is_free && is_value(column) && has_row_per_value(draft)))
    });
    let is_rules =
        draft.has_formula() || draft.has(&HeaderMeaning::TYPE) || draft.has_key(Key::Options);
    if is_rules && draft.has(&HeaderMeaning::OPTION) {
        return;
    }
    let answered = draft
        .columns
        .iter()
        .position(|column| column.is_answered && column.means(&HeaderMeaning::OPTION));
    let likeliest = candidates.iter().copied().rev().max_by_key(|&at| {
        let column = &draft.columns[at];
        (
            column.distinct().len(),
            column.mostly(is_code),
            column.words().has("code id"),
        )
    });
    let Some(id) = answered.or(likeliest).filter(|_| !draft.has_formula()) else {
        return;
    };
    draft.set(id, HeaderMeaning::OPTION);
    let options = draft.columns[id].distinct().len();

    let families = draft.open_columns(|column| {
        let is_named = column.may_mean(&HeaderMeaning::FAMILY) || column.means(&VARIABLE);
        // A category only sorts the options, unless something says how many of it a vehicle has.
        let is_category =
            column.is_headed("category kategorie") && draft.derives(DerivedRole::FamilyRule);
        is_named || is_category || column.is_headed("attribute attribut")
    });
    let coarser = candidates
        .iter()
        .copied()
        .filter(|&at| at < id && draft.columns[at].distinct().len() < options);
    // Of a category and a family, the one with more values divides the options more finely.
    let family = families
        .iter()
        .copied()
        .chain(coarser)
        .rev()
        .max_by_key(|&at| draft.columns[at].distinct().len());
    let is_family_answered = draft
        .columns
        .iter()
        .any(|column| column.is_answered && column.means(&HeaderMeaning::FAMILY));
    for at in candidates
        .into_iter()
        .chain(families)
        .filter(|&at| at != id)
    {
        let meaning = if Some(at) == family && !is_family_answered {
            Some(HeaderMeaning::FAMILY)
        } else {
            let is_name = draft.columns[at].distinct().len() * 2 > options
                && !draft.has(&HeaderMeaning::NAME);
            is_name.then_some(HeaderMeaning::NAME)
        };
        draft.set(at, meaning);
    }
    // A running number or a position would make this a table of something else.
    for at in draft.open_columns(|column| column.means(&HeaderMeaning::POSITION)) {
        draft.set(at, None);
    }
}

/// Finds the formulas of a table of rules under a header that only suggests them.
fn find_formula(draft: &mut Draft, declared: &Declared) {
    let is_of_rules = draft.answers.role() == Some(SheetRole::Entries(EntryKind::Rule))
        || draft.has_entry(EntryKind::Rule);
    let found = draft.unknown_columns(|column| {
        let is_suggested = column.suggestion.is_some()
            && column
                .words()
                .has("condition constraint expression formula formel bedingung");
        let has_rules = column.mostly(|text| {
            declared.is_mentioned_in(text) && text.contains(['&', '|', '>', '!', '+'])
        });
        (is_suggested || has_rules) && (is_of_rules || !draft.has(&HeaderMeaning::OPTION))
    });
    if let Some(&at) = found.first() {
        draft.set(at, HeaderMeaning::Key(Key::Formula));
    }
}
