//! The pickers about findings: which of a row's findings is meant, and the level of a kind.

use super::list::PickerItem;
use super::picker::Picker;
use crate::check::Finding;
use crate::model::{FindingKind, Level, Project, edits};
use crate::report::prose::{Para, Role};
use crate::report::text::findings::finding;
use crate::tui::popups::popup::{Action, Popup};
use crate::workbench::Workbench;

/// Makes the popup of a command that acts on one finding.
pub type PopupForFinding = fn(&Workbench, &Finding) -> Box<dyn Popup>;

/// Returns the picker that asks which of several findings is meant, and then opens its popup.
pub fn which_finding(
    project: &Project,
    findings: &[&Finding],
    make_popup: PopupForFinding,
) -> Picker<Finding> {
    let item = |&finding: &&Finding| {
        let label = finding::headline(project, finding)
            .plain("  ")
            .then(finding::about(project, finding.fault));
        PickerItem::new(label, finding.clone())
    };
    let items = findings.iter().map(item).collect();
    let title = Para::of(Role::Strong, "Which finding?");
    Picker::among(title, items, move |finding, workbench| {
        Action::Open(make_popup(workbench, finding))
    })
}

/// Returns the picker that asks for a kind of finding, and then for the level that it is to have.
pub fn level(project: &Project, highlighted: Option<FindingKind>) -> Picker<FindingKind> {
    let item = |kind: FindingKind| {
        let level = project.level(kind);
        PickerItem::new(Para::of(Role::Plain, kind.title()), kind)
            .with_note(Para::of(level.into(), level.name()))
    };
    let items = FindingKind::ALL.map(item).to_vec();
    let title = Para::of(Role::Strong, "Set the level of");
    Picker::among(title, items, |&kind, workbench| {
        Action::open(level_of_kind(workbench.project(), kind))
    })
    .starting_at(highlighted.map_or(0, |kind| kind as usize))
}

fn level_of_kind(project: &Project, kind: FindingKind) -> Picker<Level> {
    let item = |level: Level| {
        let item = PickerItem::new(Para::of(level.into(), level.name()), level);
        if level == kind.default_level() {
            item.with_note(Para::of(Role::Dim, "the default"))
        } else {
            item
        }
    };
    let items = Level::ALL.map(item).to_vec();
    let title = Para::of(Role::Strong, kind.title());
    Picker::among(title, items, move |&level, workbench| {
        Action::apply_or_show_problem(edits::set_level(workbench.project(), kind, level))
    })
    .starting_at(project.level(kind) as usize)
}
