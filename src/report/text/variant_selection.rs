//! Writes the text for the result of `bomproof select`, which works out from the limits which
//! vehicles should get which of the candidate parts.

use crate::formula::Formula;
use crate::model::Project;
use crate::queries::limits::VariantSelection;
use crate::queries::vehicles::Share;
use crate::report::prose::{Para, Role, cut, number};

const NAME_WIDTH: usize = 26;

/// Returns a table of the candidates by node, each with the number and the formula of its vehicles.
///
/// `counts` has one element for each choice, and a last one for the vehicles that nothing fits. An
/// element is `None` if those vehicles could not be counted.
pub fn table(
    project: &Project,
    selection: &VariantSelection,
    counts: &[Option<Share>],
) -> Vec<Para> {
    let mut rows = vec![Para::new().padded(NAME_WIDTH).dim("vehicles  when")];
    let mut previous_node = None;
    for (choice, count) in selection.choices.iter().zip(counts) {
        let node = project[choice.material].node;
        if previous_node != Some(node) {
            rows.push(Para::new().entry(project, node));
            previous_node = Some(node);
        }
        let name = cut(
            Para::new().padded(2).entry(project, choice.material),
            NAME_WIDTH,
        );
        rows.push(row(project, name, count, &choice.when));
    }
    if let Some(count) = counts.last() {
        let name = Para::of(Role::Warning, "Nothing fits");
        rows.push(row(project, name, count, &selection.infeasible));
    }
    rows
}

fn row(project: &Project, name: Para, count: &Option<Share>, when: &Formula) -> Para {
    let count = count
        .as_ref()
        .map_or("?".into(), |share| number::count(&share.some));
    let start = name
        .padded(NAME_WIDTH)
        .dim(format!(" {count:>7}  "))
        .hanging();
    if *when == Formula::FALSE {
        start.dim("never")
    } else {
        start.formula(project, when)
    }
}
