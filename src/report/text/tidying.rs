//! Lists what could be tidied: rules that follow from others, and options that say nothing new.

use crate::advice::tidy::{RedundantRule, Tidying};
use crate::check::ValidityRule;
use crate::model::{OptionId, Project};
use crate::report::prose::tree::{Line, section};
use crate::report::prose::{Para, Role};
use crate::report::text::entry;

pub const NOTHING_SHORTER: &str = "No shorter formula was found.";

/// The most rules that are shown as the cause of another.
const MAX_CAUSES: usize = 12;

/// Returns at least one line. `None` stands for a project without valid vehicles.
pub fn lines(project: &Project, tidying: Option<&Tidying>) -> Vec<Line> {
    let Some(tidying) = tidying else {
        let text = "The rules allow no vehicle. Mend that first.";
        return vec![Line::new(Para::of(Role::Warning, text))];
    };
    let rules = tidying
        .redundant_rules
        .iter()
        .map(|rule| redundant_rule(project, rule));
    let universal = tidying.universal_options.iter();
    let universal = universal.map(|&id| Line::new(Para::new().entry(project, id).linked(id)));
    let sets = tidying
        .inseparable_options
        .iter()
        .map(|set| inseparable(project, set));
    let mut lines = section("Rules that follow from others", rules.collect());
    lines.extend(section(
        "Options that every vehicle has",
        universal.collect(),
    ));
    lines.extend(section("Options that always go together", sets.collect()));
    if lines.is_empty() {
        lines.push(Line::new(Para::of(
            Role::Plain,
            "There is nothing to tidy.",
        )));
    }
    lines
}

fn redundant_rule(project: &Project, redundant: &RedundantRule) -> Line {
    let ids = redundant.rule.entries();
    let names = ids.iter().map(|&id| Para::new().entry(project, id));
    let label = Para::new().series(names, "and").linked(ids[0]);
    let causes: Vec<_> = redundant
        .follows_from
        .iter()
        .flat_map(ValidityRule::entries)
        .collect();
    let mut notes: Vec<_> = ids.iter().map(|&id| entry::one_line(project, id)).collect();
    if ids.len() > 1 {
        notes.push(Para::of(
            Role::Warning,
            "These can only be removed together.",
        ));
    }
    notes.push(Para::of(
        Role::Dim,
        match causes.len() {
            0 => "holds without any other rule",
            _ => "follows from",
        },
    ));
    notes.extend(entry::with_formulas(project, &causes, MAX_CAUSES));
    Line::new(label).with_notes(notes)
}

fn inseparable(project: &Project, options: &[OptionId]) -> Line {
    let names = options
        .iter()
        .map(|id| Para::new().literal(project, (id.atom(), true)));
    Line::new(Para::new().series(names, "and").linked(options[0]))
}
