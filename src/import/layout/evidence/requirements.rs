//! Finds the columns of rules that are written as "Option, Requires, Excludes", as "If, Then", or as
//! two options with a word between them.
//!
//! One more word turns such a header round, as in "Then not" or "Required by". So a header counts only
//! if all its words are understood, and no column with options in it is passed over.

use super::{has_letters, is_code};
use crate::import::builder::Topic;
use crate::import::layout::answers::SheetRole;
use crate::import::layout::cell_words::{FamilyRule, Mark, Relation};
use crate::import::layout::columns::{DerivedRole, Question};
use crate::import::layout::declared::Declared;
use crate::import::layout::draft::{Draft, DraftColumn};
use crate::import::layout::headers::HeaderMeaning;
use crate::model::{EntryKind, Key};

const IF: HeaderMeaning = HeaderMeaning::Derived(DerivedRole::If);
const REQUIRES: HeaderMeaning = HeaderMeaning::Derived(DerivedRole::Requires);
const EXCLUDES: HeaderMeaning = HeaderMeaning::Key(Key::Excludes);

const IF_WORDS: &str = "if wenn falls when";
const UNLESS_WORDS: &str = "unless ausser except";
const THEN_WORDS: &str = "then dann";
const NOT_WORDS: &str = "not nicht kein keine never nie cannot";
const ANY_WORDS: &str = "any one either eine eines einen or oder least mindestens";
const REVERSING_WORDS: &str = "by for fuer durch";
/// These words add nothing to what a header says.
const PLAIN_WORDS: &str = "option code feature merkmal ausstattung selected chosen gewaehlt is are be \
    have has must muss also auch all alle of von with mit aus zu at the a s and und only nur without ohne \
    setzt combined kombinierbar mutually condition bedingung rule regel";

const KEYS: [&str; 7] = [
    "if",
    "if-not",
    "requires",
    "requires-any",
    "required-by",
    "excludes",
    "ignore",
];

/// Tells whether the table has rules that are spread over several columns.
pub fn has_requirements(draft: &Draft) -> bool {
    let has = |meaning: &HeaderMeaning| {
        let mut columns = draft.columns.iter();
        columns.any(|column| column.may_mean(meaning) && !is_yes_or_no(column))
    };
    let has_answer =
        draft.derives(DerivedRole::RequiresAny) || draft.derives(DerivedRole::RequiredBy);
    let has_subject = has(&IF) || has(&HeaderMeaning::OPTION);
    let is_of_types = draft.has(&HeaderMeaning::TYPE) && !has(&REQUIRES) && !has(&IF);
    has_answer
        || (has(&REQUIRES) && (has_subject || draft.has_formula()))
        || (has(&EXCLUDES) && has_subject && !is_of_types)
}

/// "Requires approval" has yes or no in its cells, and no options.
fn is_yes_or_no(column: &DraftColumn) -> bool {
    column
        .values()
        .any(|text| text.len() > 1 && Mark::of(text) == Some(Mark::Yes))
        && column.all(|text| Mark::of(text).is_some())
}

/// Returns the role for a header of which every word is understood.
fn role_of(column: &DraftColumn) -> Option<DerivedRole> {
    let words = column.words();
    let lists = [
        IF_WORDS,
        UNLESS_WORDS,
        THEN_WORDS,
        NOT_WORDS,
        ANY_WORDS,
        REVERSING_WORDS,
        PLAIN_WORDS,
    ];
    let is_known =
        |word: &str| word.len() == 1 || !has_letters(word) || Relation::of(word).is_some();
    if !words.are_all(&lists.join(" "), is_known) {
        return None;
    }
    if words.has(UNLESS_WORDS) || (words.has(IF_WORDS) && words.has(NOT_WORDS)) {
        return Some(DerivedRole::IfNot);
    }
    let relation = Relation::of(&column.header);
    if words.has(IF_WORDS) && relation.is_none() {
        return (!words.has(ANY_WORDS)).then_some(DerivedRole::If);
    }
    let is_plain_then = words.has(THEN_WORDS) && !words.has(NOT_WORDS);
    match relation.or(is_plain_then.then_some(Relation::Requires))? {
        // "Only if" and "not if" are about the row's option too.
        Relation::Excludes => Some(DerivedRole::Excludes),
        Relation::Requires
            if words.has("only nur") || !words.has(&format!("{REVERSING_WORDS} {IF_WORDS}")) =>
        {
            Some(if words.has(ANY_WORDS) {
                DerivedRole::RequiresAny
            } else {
                DerivedRole::Requires
            })
        }
        Relation::Requires => Some(DerivedRole::RequiredBy),
    }
}

pub fn find(draft: &mut Draft, declared: &Declared) {
    let is_meant = |column: &DraftColumn| {
        [IF, REQUIRES, EXCLUDES]
            .iter()
            .any(|meaning| column.may_mean(meaning))
    };
    if !draft.derives(DerivedRole::Relation) {
        for at in draft.open_columns(is_meant) {
            let column = &draft.columns[at];
            match role_of(column) {
                _ if is_yes_or_no(column) => draft.set(at, None),
                Some(role) => draft.derive(at, role),
                None => ask(draft, at),
            }
        }
    }
    for column in draft
        .columns
        .iter_mut()
        .filter(|column| column.means(&EXCLUDES))
    {
        column.meaning = Some(HeaderMeaning::Derived(DerivedRole::Excludes));
    }
    // Beside "Requires", a condition is what the rule is about, and no rule by itself.
    for at in draft.open_columns(|column| column.means(&HeaderMeaning::WHEN)) {
        draft.derive(at, DerivedRole::If);
    }
    let is_of_options = match draft.answers.role() {
        Some(role) => role == SheetRole::Entries(EntryKind::Option),
        None => draft.has(&HeaderMeaning::FAMILY) && !draft.has_entry(EntryKind::Rule),
    };
    if let (Some(at), false) = (draft.find(&HeaderMeaning::OPTION), is_of_options) {
        draft.derive(at, DerivedRole::If);
    }
    for at in
        draft.unknown_columns(|column| column.suggestion.as_ref() != Some(&HeaderMeaning::NUMBER))
    {
        settle_further_column(draft, at, declared, is_of_options);
    }
}

/// Settles a column beside the known ones that may narrow or widen the rule, such as "And" or "Market".
fn settle_further_column(draft: &mut Draft, at: usize, declared: &Declared, is_of_options: bool) {
    let column = &draft.columns[at];
    let is_text = [Key::Name, Key::Note]
        .iter()
        .any(|&key| column.suggests(&HeaderMeaning::Key(key)));
    let role_before = draft.columns[..at]
        .last()
        .and_then(|before| before.meaning.clone());
    let continues = [DerivedRole::If, DerivedRole::Requires]
        .map(HeaderMeaning::Derived)
        .iter()
        .any(|role| Some(role) == role_before.as_ref());
    if column.is_headed("and und") && continues {
        draft.set(at, role_before);
    } else if column.is_headed("and und or oder else sonst otherwise")
        || (!is_text && column.mostly(|text| declared.is_mentioned_in(text)))
    {
        ask(draft, at);
    } else if !is_text
        && !is_of_options
        && !column.words().is_about_other_subject()
        && column.mostly(|text| is_code(text) && has_letters(text))
    {
        let text = format!(
            "{} is not read, so each rule holds whatever that says: {}",
            column.name(),
            column.examples()
        );
        draft.note(Topic::Doubt, text);
    }
}

fn ask(draft: &mut Draft, at: usize) {
    let message = format!(
        "it is not clear what {} adds to each rule",
        draft.columns[at].name()
    );
    draft.questions.push(Question {
        is_about_rules: true,
        ..draft.columns[at].question(message, &KEYS)
    });
    draft.set(at, HeaderMeaning::Ignored);
}

fn is_relation_column(column: &DraftColumn) -> bool {
    let is_relation = |text: &str| text.split(' ').count() <= 4 && Relation::of(text).is_some();
    column.mostly(is_relation)
        && !column.means(&HeaderMeaning::Key(Key::Note))
        && !column.mostly(|text| {
            text.split(' ')
                .any(|word| is_code(word) && word.len() > 1 && Relation::of(word).is_none())
        })
}

/// Finds a column of words such as "requires", and the two columns of options that it relates.
pub fn find_relation(draft: &mut Draft, declared: &Declared) {
    let answered = draft.find(&HeaderMeaning::Derived(DerivedRole::Relation));
    // Beside a family, "not mandatory" is about the number of its options.
    let has_family = draft.has(&HeaderMeaning::FAMILY);
    let found = draft.open_columns(|column| {
        let is_family_rule = |text: &str| FamilyRule::of_cell(&column.header, text).is_some();
        is_relation_column(column) && !(has_family && column.all(is_family_rule))
    });
    let Some(relation) = answered.or(found.first().copied()) else {
        return;
    };
    let operands = draft.open_columns(|column| {
        let is_named = [HeaderMeaning::OPTION, IF, REQUIRES]
            .iter()
            .any(|meaning| column.may_mean(meaning));
        let is_text = [HeaderMeaning::NAME, HeaderMeaning::Key(Key::Note)]
            .iter()
            .any(|meaning| column.may_mean(meaning));
        let has_options = !is_text
            && !column.means(&HeaderMeaning::TYPE)
            && column.mostly(|text| declared.is_mentioned_in(text));
        column.index != draft.columns[relation].index
            && !column.cells.is_empty()
            && (is_named || has_options)
    });
    let missing: Vec<HeaderMeaning> = [IF, REQUIRES]
        .into_iter()
        .filter(|meaning| {
            !draft
                .columns
                .iter()
                .any(|column| column.is_answered && column.means(meaning))
        })
        .collect();
    if operands.len() != missing.len() {
        return;
    }
    draft.derive(relation, DerivedRole::Relation);
    for (at, meaning) in operands.into_iter().zip(missing) {
        draft.set(at, meaning);
    }
}
