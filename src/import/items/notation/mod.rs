//! Tells from the formulas of the sources which notation they are in, where nobody has said so.
//!
//! The usual notation is kept if it reads them all. Otherwise the notations that read the most are
//! the candidates, and one of them is used if all mean the same. `formulas.rs` collects the texts,
//! `evidence.rs` rules out a notation that reads them only by accident, and `difference.rs` finds a
//! formula on which two candidates disagree.

mod difference;
mod evidence;
mod formulas;

use self::formulas::SourceFormulas;
use crate::formula::Notation;
use crate::import::builder::{ImportBuilder, Topic};
use crate::import::layout::{ColumnRole, RecognisedTable};
use crate::import::rule_sets::RuleSet;
use crate::util::threads;

/// Of the notations that agree, the first in this order is used. The plainer ones come first.
const PREFERENCE: [Notation; Notation::ALL.len()] = [
    Notation::Standard,
    Notation::Keyword,
    Notation::CodeRule,
    Notation::PrNumber,
    Notation::LogicNg,
    Notation::Sap,
    Notation::Teamcenter,
    Notation::Windchill,
    Notation::Odoo,
];

/// This many formulas are parsed as one task of a thread.
const FORMULAS_PER_TASK: usize = 2000;

/// Sets the builder's notation, or adds an error if the formulas can mean different things. It must
/// run before any item is made, since the formulas that an import writes itself depend on it.
pub fn settle_notation(
    tables: &[RecognisedTable],
    rule_sets: &[RuleSet],
    builder: &mut ImportBuilder,
) {
    let names_notation = |table: &RecognisedTable| {
        table
            .cells(|role| *role == ColumnRole::Notation)
            .next()
            .is_some()
    };
    if builder.hints.notation.is_some() || tables.iter().any(names_notation) {
        return;
    }
    let sources = SourceFormulas::of(tables, rule_sets);
    let usual_count = count_read(&sources, builder.notation);
    if usual_count == sources.formulas.len() {
        return;
    }
    let counts: Vec<(Notation, usize)> = PREFERENCE
        .into_iter()
        .filter(|&notation| evidence::is_plausible(notation, &sources))
        .map(|notation| (notation, count_read(&sources, notation)))
        .filter(|&(_, count)| count > usual_count)
        .collect();
    let most = counts.iter().map(|&(_, count)| count).max();
    let mut candidates = counts
        .iter()
        .filter(|&&(_, count)| Some(count) == most)
        .map(|&(notation, _)| notation);
    let Some(chosen) = candidates.next() else {
        return;
    };
    if let Some((formula, problem)) =
        candidates.find_map(|other| difference::between(chosen, other, &sources))
    {
        builder.fail(&formula.location, problem);
        return;
    }
    builder.notation = chosen;
    builder.is_notation_detected = true;
    let text = format!(
        "the formulas are in the notation `{}` (else: --notation)",
        chosen.name()
    );
    builder.note(Topic::Guessed, text);
    if let Some(doubt) = evidence::doubt(chosen, &sources) {
        builder.note(Topic::Doubt, doubt);
    }
}

fn count_read(sources: &SourceFormulas, notation: Notation) -> usize {
    let counts = threads::map(sources.formulas.chunks(FORMULAS_PER_TASK), |formulas| {
        formulas
            .iter()
            .filter(|formula| evidence::reads(notation, formula))
            .count()
    });
    counts.into_iter().sum()
}
