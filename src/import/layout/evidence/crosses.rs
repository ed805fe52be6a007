//! Finds a matrix: neighbouring columns of crosses or quantities, each for one type or option.
//!
//! Lists also have crosses for "spare part" and the like. So columns count as a matrix only if their
//! headers are declared types or options, or if between them they cover the parts as models do.

use rustc_hash::FxHashSet;

use crate::import::builder::Topic;
use crate::import::layout::answers::Crosses;
use crate::import::layout::cell_words::Mark;
use crate::import::layout::columns::{DerivedRole, Question};
use crate::import::layout::declared::Declared;
use crate::import::layout::draft::{Draft, DraftColumn};
use crate::import::layout::headers::HeaderMeaning;
use crate::model::Problem;
use crate::util::text::listed;

/// With these words, a header asks yes or no about the part itself.
const PART_FLAGS: &str = "spare ersatz verschleiss wear bulk schuett rohs reach indicator kennz flag \
    relevant critical kritisch phantom dummy purchas bought buy make kauf received done checked geprueft \
    released freigabe freigegeben active aktiv serial asm bgr assembly baugruppe fixed fix optional default \
    standardwert include exclude printed";

fn is_number(text: &str) -> bool {
    text.replace(',', ".")
        .parse::<f32>()
        .is_ok_and(f32::is_finite)
}

fn has_cross(column: &DraftColumn) -> bool {
    let is_cross = |text: &str| matches!(Mark::of(text), Some(Mark::Yes | Mark::Optional));
    column.values().any(is_cross)
}

fn fits_matrix(column: &DraftColumn) -> bool {
    column.cells.is_empty() || column.mostly(|text| Mark::of(text).is_some() || is_number(text))
}

fn is_declared(column: &DraftColumn, declared: &Declared) -> bool {
    declared
        .heading(&column.header, column.group.as_deref())
        .is_some()
}

/// Returns the runs of neighbouring columns that could be a matrix.
fn runs(draft: &Draft, declared: &Declared) -> Vec<Vec<usize>> {
    let candidates = draft.open_columns(|column| {
        let words = column.words();
        let is_unknown = column.meaning.is_none()
            && !words.has(PART_FLAGS)
            && !words.is_about_other_subject()
            && (has_cross(column)
                || column
                    .suggestion
                    .as_ref()
                    .is_none_or(|meaning| *meaning == HeaderMeaning::WHEN));
        let may_be_declared = column.meaning.is_none() || has_cross(column);
        !column.header.is_empty()
            && fits_matrix(column)
            && (is_unknown || (may_be_declared && is_declared(column, declared)))
    });
    let runs = candidates.chunk_by(|a, b| a + 1 == *b);
    runs.map(<[usize]>::to_vec).collect()
}

pub fn find_in_parts(draft: &mut Draft, declared: &Declared) {
    let answer = draft.answers.all.crosses;
    if answer == Some(Crosses::Ignored) {
        return;
    }
    for mut run in runs(draft, declared) {
        let is_known = |at: &usize| is_declared(&draft.columns[*at], declared);
        let has_crosses = run.iter().any(|&at| has_cross(&draft.columns[at]));
        // A column without any cell, or one of numbers beside declared ones, is something else.
        let has_known = run.iter().any(is_known);
        run.retain(|at| {
            let column = &draft.columns[*at];
            is_known(at) || has_cross(column) || (!column.cells.is_empty() && !has_known)
        });
        let may_be_quantities = !draft.has(&HeaderMeaning::QUANTITY)
            && !draft
                .columns
                .iter()
                .any(|column| column.suggests(&HeaderMeaning::QUANTITY))
            && run.len() > 1;
        if !has_known && !has_crosses && !may_be_quantities {
            continue;
        }
        if has_known || answer.is_some() || (has_crosses && are_like_models(draft, &run)) {
            for &at in &run {
                draft.derive(at, DerivedRole::Cross);
            }
        } else {
            ask_about(draft, &run);
        }
    }
}

/// Tells whether the columns cover the parts as models do: most rows have a cross, and either all
/// do or some part is common to all columns. Options would leave the common parts without any.
fn are_like_models(draft: &Draft, run: &[usize]) -> bool {
    let columns = || run.iter().map(|&at| &draft.columns[at]);
    let is_set = |column: &DraftColumn, row| {
        column
            .value_in(row)
            .is_some_and(|text| Mark::of(text) != Some(Mark::No))
    };
    let may_have_headings = draft.columns.len() > run.len() + 1;
    let counts: Vec<usize> = (0..draft.rows.len())
        .filter(|&row| draft.rows[row].cells.len() > 1 || !may_have_headings)
        .map(|row| columns().filter(|column| is_set(column, row)).count())
        .collect();
    let covered = counts.iter().filter(|&&count| count > 0).count();
    let has_common_part = counts.contains(&run.len());
    // Several upper headers may be families of options, unless the same lower ones recur below them.
    let groups: FxHashSet<_> = columns()
        .filter_map(|column| column.group.as_ref())
        .collect();
    let headers: FxHashSet<_> = columns().map(|column| &column.header).collect();
    let may_be_families = groups.len() > 1 && headers.len() == run.len();
    run.len() > 1
        && !may_be_families
        && 3 * covered >= 2 * counts.len()
        && (has_common_part || covered == counts.len())
}

fn ask_about(draft: &mut Draft, run: &[usize]) {
    let names = listed(run.iter().map(|&at| draft.columns[at].name()), 5);
    if let [at] = *run {
        let flag = draft.columns[at].flag("crosses");
        let topic = if draft.has_formula() {
            Topic::Ignored
        } else {
            Topic::Doubt
        };
        let text = format!(
            "the crosses in {names} were not read; if they say which vehicles get a part, say {flag}"
        );
        return draft.note(topic, text);
    }
    let message = format!("the columns {names} may say which vehicles get each part");
    let help = "say --crosses types if each is a model, --crosses any-option or --crosses all-options \
        if each is an option, or --crosses ignore";
    draft.questions.push(Question {
        column: Some(draft.columns[run[0]].index),
        row: None,
        problem: Problem::new(message).help(help.to_owned()),
    });
    for &at in run {
        draft.set(at, HeaderMeaning::Ignored);
    }
}

/// Finds the columns of a table of options that say which models offer each.
pub fn find_in_options(draft: &mut Draft, declared: &Declared) {
    if draft.answers.all.crosses == Some(Crosses::Ignored) {
        return;
    }
    let own_ids = draft
        .find(&HeaderMeaning::OPTION)
        .map(|at| draft.columns[at].distinct());
    let is_known = |column: &DraftColumn| {
        is_declared(column, declared)
            || own_ids
                .as_ref()
                .is_some_and(|ids| ids.contains(column.header.as_str()))
    };
    let mut runs = runs(draft, declared);
    for run in &mut runs {
        run.retain(|&at| draft.columns[at].mostly(|text| Mark::of(text).is_some()));
    }
    let (found, unsure): (Vec<_>, Vec<_>) = runs
        .into_iter()
        .filter(|run| !run.is_empty())
        .partition(|run| {
            run.iter().any(|&at| is_known(&draft.columns[at]))
                || (run.len() > 1
                    && (draft.answers.all.crosses.is_some() || are_like_models(draft, run)))
        });
    for run in found {
        // Further types beside the declared ones would have none of their parts.
        if declared.has_types()
            && !run
                .iter()
                .any(|&at| declared.heading(&draft.columns[at].header, None).is_some())
        {
            let names = listed(run.iter().map(|&at| draft.columns[at].name()), 5);
            let text = format!(
                "the columns {names} are no known types or options, so their crosses were not read"
            );
            draft.note(Topic::Doubt, text);
        } else {
            run.into_iter()
                .for_each(|at| draft.derive(at, DerivedRole::Cross));
        }
    }
    for run in unsure.into_iter().filter(|run| run.len() > 1) {
        ask_about(draft, &run);
    }
}
