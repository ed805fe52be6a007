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
    standardwert include exclude printed total sum summe gesamt";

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
    let fitting = column
        .values()
        .filter(|text| Mark::of(text).is_some() || is_number(text));
    // A cell that is neither must be refused when it is read, and not hide its column.
    2 * fitting.count() >= column.cells.len()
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
                || column.suggestion.as_ref().is_none_or(|meaning| {
                    *meaning == HeaderMeaning::WHEN
                        || (*meaning == HeaderMeaning::QUANTITY
                            && draft.answers.all.crosses.is_some()
                            && !draft.has(meaning))
                }));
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
        let last_filled = run
            .iter()
            .copied()
            .rfind(|&at| !draft.columns[at].cells.is_empty());
        let is_kept = |at: &usize| {
            let column = &draft.columns[*at];
            is_known(at)
                || has_cross(column)
                || (!has_known
                    && Some(*at) <= last_filled
                    && (!column.cells.is_empty() || *at > run[0]))
        };
        let (kept, left_out): (Vec<usize>, Vec<usize>) = run.iter().copied().partition(is_kept);
        let empty = left_out
            .iter()
            .map(|&at| &draft.columns[at])
            .filter(|column| column.cells.is_empty());
        let empty = listed(empty.map(DraftColumn::name), 5);
        run = kept;
        let has_quantity = (0..draft.columns.len())
            .any(|at| draft.columns[at].may_mean(&HeaderMeaning::QUANTITY) && !run.contains(&at));
        let may_be_quantities = !has_quantity && run.len() > 1;
        if !has_known && !has_crosses && !may_be_quantities {
            continue;
        }
        if has_known || answer.is_some() || (has_crosses && are_like_models(draft, &run)) {
            for &at in &run {
                draft.derive(at, DerivedRole::Cross);
            }
            if !empty.is_empty() {
                draft.note(
                    Topic::Doubt,
                    format!("{empty} beside the matrix has no cross at all, and was not read"),
                );
            }
        } else if draft.has_formula()
            && counts_of_crosses(draft, &run)
                .iter()
                .all(|&count| count <= 1)
            && run.len() > 1
        {
            // Crosses for "made" and "bought" divide the parts, and constraints stand beside them.
            let names = listed(run.iter().map(|&at| draft.columns[at].name()), 5);
            draft.note(
                Topic::Doubt,
                format!(
                    "the crosses in {names} were not read; if they are models, say --crosses types"
                ),
            );
        } else {
            ask_about(draft, &run);
        }
    }
}

/// Returns for each row that is no heading how many of the columns have a cross.
fn counts_of_crosses(draft: &Draft, run: &[usize]) -> Vec<usize> {
    let is_set = |at: usize, row| {
        draft.columns[at]
            .value_in(row)
            .is_some_and(|text| Mark::of(text) != Some(Mark::No))
    };
    let may_have_headings = draft.columns.len() > run.len() + 1;
    (0..draft.rows.len())
        .filter(|&row| draft.rows[row].cells.len() > 1 || !may_have_headings)
        .map(|row| run.iter().filter(|&&at| is_set(at, row)).count())
        .collect()
}

/// Tells whether the columns cover the parts as models do: most rows have a cross, some have several,
/// and either all have one or some part is common to all columns. Options would leave the common
/// parts without any.
fn are_like_models(draft: &Draft, run: &[usize]) -> bool {
    let columns = || run.iter().map(|&at| &draft.columns[at]);
    let counts = counts_of_crosses(draft, run);
    let covered = counts.iter().filter(|&&count| count > 0).count();
    let has_common_part = counts.contains(&run.len());
    // Several upper headers may be families of options, unless the same lower ones recur below them.
    let groups: FxHashSet<_> = columns()
        .filter_map(|column| column.group.as_ref())
        .collect();
    let headers: FxHashSet<_> = columns().map(|column| &column.header).collect();
    let may_be_families = groups.len() > 1 && headers.len() == run.len();
    counts.iter().any(|&count| count > 1)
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
    let problem = Problem::new(message).help(help.to_owned());
    draft
        .questions
        .push(Question::about_column(draft.columns[run[0]].index, problem));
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
        // An empty column of a model or an option says as much as a full one.
        run.retain(|&at| {
            let column = &draft.columns[at];
            column.mostly(|text| Mark::of(text).is_some())
                || (column.cells.is_empty() && is_known(column))
        });
    }
    let (found, unsure): (Vec<_>, Vec<_>) = runs
        .into_iter()
        .filter(|run| run.iter().any(|&at| !draft.columns[at].cells.is_empty()))
        .partition(|run| {
            run.iter().any(|&at| is_known(&draft.columns[at]))
                || (run.len() > 1
                    && (draft.answers.all.crosses.is_some() || are_like_models(draft, run)))
        });
    let option_count = own_ids.as_ref().map_or(0, FxHashSet::len);
    let is_square = |run: &Vec<usize>| {
        run.iter()
            .filter(|&&at| {
                own_ids
                    .as_ref()
                    .is_some_and(|ids| ids.contains(draft.columns[at].header.as_str()))
            })
            .count()
            * 4
            >= option_count * 3
    };
    if let (Some(run), None) = (
        found.iter().find(|run| is_square(run)),
        draft.answers.all.crosses,
    ) {
        let problem = Problem::new(
            "a cross between two options may say that they go together, or that they do not",
        );
        let help = "say --crosses allowed, --crosses excluded or --crosses ignore";
        let column = draft.columns[run[0]].index;
        return draft.questions.push(Question::about_column(
            column,
            problem.help(help.to_owned()),
        ));
    }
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
