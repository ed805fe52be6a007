//! The forms about findings: waiving one, and filtering their list.

use super::form::Form;
use super::line::{FormLine, changed_keys, lines_for_keys};
use crate::check::{Finding, add_waiver, waiver_for};
use crate::model::{Entry, FindingKind, Key, Level, Shape};
use crate::report::prose::{Para, Role};
use crate::report::text::findings::finding::brief;
use crate::tui::popups::popup::Action;
use crate::tui::views::filter::Filter;
use crate::workbench::Workbench;

/// Returns the form that waives a finding. The waiver covers all types in which the finding holds,
/// even if only some of them are looked at.
pub fn waiver(workbench: &Workbench, finding: &Finding) -> Form {
    const KEYS: &[Key] = &[Key::Reason, Key::ValidUntil];
    let project = workbench.project();
    let date = workbench.settings().date;
    let finding = match workbench.last_check() {
        Some(check) => check.analysis.in_all_types(finding),
        None => finding,
    };
    let template = Entry::from(waiver_for(finding, project));
    let title = Para::of(
        Role::Strong,
        format!("Waive {}", brief(project, finding.fault)),
    )
    .in_types(project, &finding.types);
    let lines = lines_for_keys(project, &*template, KEYS);
    Form::new(title, lines, move |lines, project| {
        let waiver = template
            .clone()
            .with(&changed_keys(KEYS, lines)?, project)?;
        Ok(Action::Apply(add_waiver(project, waiver, date)?))
    })
}

/// Returns the form that changes the filter of the Findings view.
pub fn filter(present: &Filter) -> Form {
    let kinds = FindingKind::ALL.map(FindingKind::name);
    let levels = [Level::Error, Level::Warning].map(Level::name);
    let lines = [
        FormLine::new(
            "text",
            "Words in the finding's kind, ids, names or part numbers.",
            Shape::Text,
            present.text.clone(),
        ),
        all_or_one_of("kind", &kinds, present.kind.map(FindingKind::name)),
        all_or_one_of("level", &levels, present.level.map(Level::name)),
    ];
    let title = Para::of(Role::Strong, "Filter the findings");
    Form::with_fixed_lines(title, lines, |[text, kind, level], _| {
        // "all" is the name of no kind and no level, and so becomes `None`.
        Ok(Action::SetFilter(Filter {
            text: text.field.text().trim().into(),
            kind: FindingKind::named(kind.field.text()),
            level: Level::named(level.field.text()),
            task: None,
        }))
    })
}

/// Returns a line that steps through "all" and the words.
fn all_or_one_of(label: &'static str, words: &[&'static str], chosen: Option<&str>) -> FormLine {
    let shape = Shape::Choice([&["all"], words].concat());
    FormLine::new(label, "", shape, chosen.unwrap_or("all").into())
}
