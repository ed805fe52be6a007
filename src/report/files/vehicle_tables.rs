//! Makes sheets of the combinations that can be built, and of test vehicles.

use super::format::FileFormat;
use crate::import::export::value_table;
use crate::import::orders;
use crate::import::sheets::{self, OutputTable};
use crate::model::{Problem, Project, ValueTable};
use crate::queries::cover::Cover;
use crate::queries::vehicles::Combinations;
use crate::report::text::{combinations, cover};

/// Returns the combinations that can be built. A workbook has a second sheet for the others. The
/// types get a column only where they differ, so that import can otherwise read it as a variant table.
pub fn combinations(
    project: &Project,
    found: &Combinations,
    format: FileFormat,
) -> Result<Vec<u8>, Problem> {
    let empty = ValueTable::new(found.columns.clone());
    let mut buildable = value_table(project, "Can be built", &empty);
    let differs_by_type = found
        .buildable
        .iter()
        .any(|(types, _)| *types != found.types);
    buildable
        .header
        .extend(differs_by_type.then(|| "types".into()));
    for (types, table) in &found.buildable {
        let types: Vec<_> = project
            .types_in_order(types)
            .map(|id| project.code(id))
            .collect();
        for mut row in value_table(project, "", table).rows {
            row.extend(differs_by_type.then(|| types.join(", ").as_str().into()));
            buildable.rows.push(row);
        }
    }

    let mut missing = empty;
    for row in &found.missing {
        missing.push(row.cells.iter().cloned());
    }
    let mut missing = value_table(project, "Cannot be built", &missing);
    missing.header.push("why".into());
    for (cells, row) in missing.rows.iter_mut().zip(&found.missing) {
        cells.push(
            combinations::why(project, found, row)
                .text()
                .as_str()
                .into(),
        );
    }
    render(&[buildable, missing], format)
}

/// Returns the test vehicles as a file of orders.
pub fn cover(project: &Project, found: &Cover, format: FileFormat) -> Result<Vec<u8>, Problem> {
    let vehicles = found.vehicles.iter().enumerate().map(|(index, each)| {
        (
            cover::vehicle_name(index),
            each.vehicle.product_type,
            each.vehicle.options.as_slice(),
        )
    });
    render(&[orders::table(project, vehicles)], format)
}

/// CSV holds only the first of the tables.
fn render(tables: &[OutputTable], format: FileFormat) -> Result<Vec<u8>, Problem> {
    match format {
        FileFormat::Csv => sheets::csv(&tables[0]),
        _ => sheets::xlsx(tables),
    }
}
