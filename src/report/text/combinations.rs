//! Shows which combinations of some families can be built, and why the others cannot.

use super::findings::explanation::rule_codes;
use super::{entry, value_table};
use crate::check::ValidityRule;
use crate::model::{EntryId, Family, Project, TableCell, TypeSet};
use crate::queries::vehicles::{Combinations, MissingRow};
use crate::report::prose::{Para, Role};

/// A wider cell juts out of its column.
const MAX_COLUMN_WIDTH: usize = 32;
/// The most rules that are spelt out below the table.
const MAX_RULES_SHOWN: usize = 20;

/// Returns the rows that can be built, those that cannot, and the rules that are named as reasons.
pub fn paras(project: &Project, found: &Combinations) -> Vec<Para> {
    if found.types.is_empty() {
        return vec![Para::of(Role::Warning, "There is no such vehicle.")];
    }
    let line = |cells: &mut dyn Iterator<Item = &TableCell>, last: Para| {
        let cells = found.columns.iter().zip(cells);
        cells
            .map(|(family, cell)| value_table::cell(project, family, cell))
            .chain([last])
            .collect()
    };
    let headers = found
        .columns
        .iter()
        .map(|family| value_table::header(project, family));
    let mut lines: Vec<Vec<Para>> = vec![headers.chain([Para::new()]).collect()];
    for (types, table) in &found.buildable {
        let only = match types {
            all if *all == found.types => Para::new(),
            some => Para::of(Role::Dim, "only in ").types(project, some),
        };
        lines.extend((0..table.row_count()).map(|row| line(&mut table.row(row), only.clone())));
    }
    let buildable_end = lines.len();
    lines.extend(
        found
            .missing
            .iter()
            .map(|row| line(&mut row.cells.iter(), why(project, found, row))),
    );

    let mut rows = value_table::aligned(lines, MAX_COLUMN_WIDTH)
        .into_iter()
        .map(|row| Para { hang: 4, ..row }.indented(2));
    let mut paras = vec![Para::of(Role::Good, "Can be built")];
    paras.extend(rows.by_ref().take(buildable_end));
    if !found.missing.is_empty() {
        paras.push(Para::of(Role::Error, "Cannot be built"));
        paras.extend(rows);
    }
    let has_none =
        |family: &Family| !family.is_mandatory && !matches!(family.entry, EntryId::Option(_));
    if found.columns.iter().any(has_none) {
        paras.push(Para::of(
            Role::Dim,
            "- is no option of the family, and * is any or none.",
        ));
    }
    let mut rules: Vec<EntryId> = Vec::new();
    let reasons = found.missing.iter().flat_map(|row| &row.reasons);
    for id in reasons
        .flat_map(|(_, rules)| rules)
        .flat_map(ValidityRule::entries)
    {
        if !rules.contains(&id) {
            rules.push(id);
        }
    }
    if !rules.is_empty() {
        paras.push(Para::of(Role::Strong, "The rules"));
        paras.extend(entry::with_formulas(project, &rules, MAX_RULES_SHOWN));
    }
    paras
}

/// Says in which types the row is missing and by which rules, as in "in US by R1 and R4".
pub fn why(project: &Project, found: &Combinations, row: &MissingRow) -> Para {
    let in_types = |para: Para, types: &TypeSet| match types {
        all if *all == found.types => para,
        some => para.dim("in ").types(project, some).plain(" "),
    };
    if row.reasons.is_empty() {
        return in_types(Para::new(), &row.types).dim("(too many rows to say why)");
    }
    let mut para = Para::new();
    for (index, (types, rules)) in row.reasons.iter().enumerate() {
        para = in_types(para.dim(if index > 0 { "; " } else { "" }), types);
        para = match rules.as_slice() {
            [] => para.dim("without any rule"),
            _ => para.dim("by ").then(rule_codes(project, rules)),
        };
    }
    para
}
