//! Reads the text of a variant table with a project's names.

use rustc_hash::FxHashMap;

use super::syntax::{ANY, NO, NONE, Piece, YES, lines};
use super::value_table::{CellId, TableCell, ValueTable};
use crate::model::entries::records::OptionId;
use crate::model::entries::schema::{EntryId, EntryKind};
use crate::model::lookups::families::{Family, FamilyValue};
use crate::model::names::{Names, Namespace};
use crate::model::problem::{Problem, ValuePart};
use crate::util::text::{counted, did_you_mean, listed};

/// Reading stops after so many problems, since one wrong header can make one of every row.
const MAX_PROBLEMS: usize = 10;

/// Returns the rows of a table, or its problems with their places in the text.
pub(super) fn read(text: &str, names: &Names) -> Result<ValueTable, Vec<Problem>> {
    let mut lines = lines(text);
    let Some(header) = lines.next() else {
        let help = "its first line names the columns, as in `Engine | Gearbox`";
        return Err(vec![
            Problem::new("the table is empty").help(help.to_owned()),
        ]);
    };
    let headers: Vec<Piece> = header.cells.split('|').collect();
    let mut table = ValueTable::new(read_columns(&headers, names)?);

    let mut problems = Vec::new();
    // A cell that cannot be read is `None` here, so that it is reported only once.
    let mut known_cells: Vec<FxHashMap<&str, Option<CellId>>> =
        vec![FxHashMap::default(); headers.len()];
    let (mut cells, mut row) = (Vec::new(), Vec::new());
    for line in lines {
        if problems.len() >= MAX_PROBLEMS {
            break;
        }
        cells.clear();
        cells.extend(line.cells.split('|'));
        if cells.len() != headers.len() {
            let has = counted(cells.len(), "cell");
            let message = format!("this row has {has}, and the header {}", headers.len());
            problems.push(at(line.cells, Problem::new(message)));
            continue;
        }
        row.clear();
        for (column, &cell) in cells.iter().enumerate() {
            row.extend(*known_cells[column].entry(cell.text).or_insert_with(|| {
                let family = &table.columns()[column];
                match read_cell(cell, family, &headers[column].name(), names) {
                    Ok(cell) => Some(table.id_of(cell)),
                    Err(problem) => {
                        problems.push(problem);
                        None
                    }
                }
            }));
        }
        if problems.is_empty() {
            table.push_ids(&row);
        }
    }
    if problems.is_empty() {
        Ok(table)
    } else {
        Err(problems)
    }
}

fn read_columns(headers: &[Piece], names: &Names) -> Result<Vec<Family>, Vec<Problem>> {
    let mut columns: Vec<Family> = Vec::new();
    let mut problems = Vec::new();
    for &header in headers {
        match names.family(&header.name()) {
            Ok(family) if columns.iter().any(|other| other.entry == family.entry) => {
                problems.push(at(header, Problem::new("the table has this column twice")));
            }
            Ok(family) => columns.push(family),
            Err(problem) => problems.push(at(header, problem)),
        }
    }
    if problems.is_empty() {
        Ok(columns)
    } else {
        Err(problems)
    }
}

fn read_cell(
    cell: Piece,
    family: &Family,
    header: &str,
    names: &Names,
) -> Result<TableCell, Problem> {
    if cell.text == ANY {
        return Ok(TableCell::Any);
    }
    let values = cell
        .split(',')
        .map(|word| read_value(word, family, header, names).map_err(|problem| at(word, problem)));
    Ok(TableCell::one_of(values.collect::<Result<Vec<_>, _>>()?))
}

fn read_value(
    word: Piece,
    family: &Family,
    header: &str,
    names: &Names,
) -> Result<FamilyValue, Problem> {
    let name = word.name();
    match (family.entry, word.text) {
        (_, "") => {
            let help = format!("write `{ANY}` for any value, or `{NONE}` for no option");
            Err(Problem::new("a value is missing here").help(help))
        }
        (EntryId::Option(option), YES) => Ok(Some(option)),
        (EntryId::Option(_), NO | NONE) => Ok(None),
        (EntryId::Option(_), _) => Err(Problem::new(format!(
            "`{header}` is an option, so a cell is `{YES}`, `{NO}` or `{ANY}`"
        ))),
        (_, NONE) if family.is_mandatory => Err(Problem::new(format!(
            "`{NONE}` means none of `{header}`, but every vehicle has one"
        ))),
        (_, NONE) => Ok(None),
        (EntryId::Variable(variable), _) => {
            let domain = names.domain(variable);
            // Most values are written as they are declared, and need no search.
            if let Some(EntryId::Option(option)) =
                names.get(Namespace::Options, &format!("{header}={name}"))
                && family.options.contains(&option)
            {
                return Ok(Some(option));
            }
            if let Some(&(_, atom)) = domain.iter().find(|(value, _)| value.is_written(&name)) {
                return Ok(Some(OptionId::of(atom)));
            }
            let values: Vec<_> = domain.iter().map(|(value, _)| value.to_string()).collect();
            let help = did_you_mean(&name, values.iter().map(String::as_str))
                .unwrap_or_else(|| format!("its values are {}", listed(&values, 12)));
            Err(Problem::new(format!("`{header}` has no value `{name}`")).help(help))
        }
        _ => match names.resolve(&name)? {
            option if family.options.contains(&option) => Ok(Some(option)),
            _ => Err(Problem::new(format!(
                "`{name}` is not in the {} `{header}`",
                EntryKind::Group.noun()
            ))),
        },
    }
}

fn at(piece: Piece, problem: Problem) -> Problem {
    problem.in_part(ValuePart::Bytes(piece.span()))
}
