//! Tells what each file is.

use std::path::Path;

use super::Topic;
use super::builder::{ImportBuilder, SourceLocation};
use super::layout::columns::Layout;
use super::layout::headers::folded;
use super::layout::recognised_table::RecognisedTable;
use super::rule_sets::{dimacs, uvl};
use super::sheets::{self, Sheet};
use crate::model::{EntryKind, Item, Key, Problem};
use crate::project_file::TextEncoding;
use crate::util::text::{counted, listed};

/// A header is looked for in this many rows.
pub const TITLE_ROWS: usize = 50;

/// A sheet with such a name is no cover or legend, so a check without it would mean little.
const TELLING_NAMES: &str =
    "rules regeln regelwerk constraints parts teile bom stueckliste types typen steps schritte";

pub struct RuleSet {
    format: Format,
    text: String,
    place: SourceLocation,
}

/// What a text file has turned out to be.
enum Text {
    Tables(Vec<RecognisedTable>),
    Rules(RuleSet),
}

enum Format {
    Uvl,
    Dimacs,
    /// One formula on each line.
    Lines,
}

fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

/// Whether the file is for import rather than a project, by its name.
pub fn is_source(path: &Path) -> bool {
    [
        "csv", "tsv", "tab", "txt", "xlsx", "xlsm", "xls", "uvl", "dimacs", "cnf",
    ]
    .contains(&extension(path).as_str())
}

pub fn gather(
    files: &[(&Path, Vec<u8>)],
    builder: &mut ImportBuilder,
) -> (Vec<RecognisedTable>, Vec<RuleSet>) {
    let (mut tables, mut rule_sets) = (Vec::new(), Vec::new());
    for (path, bytes) in files {
        let read = match bytes.as_slice() {
            bytes if sheets::is_workbook(bytes) => {
                workbook(path, bytes, builder).map(|found| tables.extend(found))
            }
            [0xd0, 0xcf, 0x11, 0xe0, ..] => Err(Problem::new(
                "this is an Excel file of the old kind, or one with a password",
            )
            .help("save it as xlsx without a password".to_owned())),
            bytes => text(path, bytes, builder).map(|read| match read {
                Text::Tables(found) => tables.extend(found),
                Text::Rules(rule_set) => rule_sets.push(rule_set),
            }),
        };
        read.unwrap_or_else(|problem| builder.fail(&SourceLocation::in_file(path), problem));
    }
    for mapping in &builder.hints.columns {
        if let Some((path, _)) = files
            .first()
            .filter(|_| !tables.iter().any(|table| table.layout.uses(mapping)))
        {
            builder.fail(
                &SourceLocation::in_file(path),
                Problem::new(format!(
                    "--column: no table has the header `{}`",
                    mapping.header
                )),
            );
        }
    }
    (tables, rule_sets)
}

fn workbook(
    path: &Path,
    bytes: &[u8],
    builder: &mut ImportBuilder,
) -> Result<Vec<RecognisedTable>, Problem> {
    let (mut found, mut unknown) = (Vec::new(), None);
    for sheet in sheets::sheets(bytes)?
        .into_iter()
        .filter(|sheet| !sheet.rows.is_empty())
    {
        let label = format!(
            "{}, sheet {}",
            path.display(),
            sheet.name.as_deref().unwrap_or_default()
        );
        let layouts = Layout::find_all(&sheet, &builder.columns);
        if layouts.is_empty() {
            let problem = no_header(&sheet);
            let name = folded(sheet.name.as_deref().unwrap_or_default());
            if TELLING_NAMES.split(' ').any(|own| own == name) {
                builder.fail(&SourceLocation::in_file(Path::new(&label)), problem.clone());
            }
            builder.note(
                Topic::Doubt,
                format!(
                    "{label} was left out with its {}: {}",
                    counted(sheet.rows.len(), "row"),
                    problem.message
                ),
            );
            unknown.get_or_insert(problem);
        }
        found.extend(cut(&label, sheet, layouts));
    }
    if found.is_empty() {
        Err(unknown.unwrap_or(Problem::new("the workbook is empty")))
    } else {
        Ok(found)
    }
}

/// Cuts a sheet into one table for each header.
fn cut(label: &str, mut sheet: Sheet, layouts: Vec<Layout>) -> Vec<RecognisedTable> {
    let mut found = Vec::new();
    for (place, mut layout) in layouts.into_iter().enumerate().rev() {
        let start = if place == 0 {
            0
        } else {
            sheet.title_of(layout.header)
        };
        layout.header -= start;
        found.push(RecognisedTable {
            label: label.into(),
            sheet: sheet.split_off(start),
            layout,
        });
    }
    found.reverse();
    found
}

fn text(path: &Path, bytes: &[u8], builder: &mut ImportBuilder) -> Result<Text, Problem> {
    let (text, encoding) = TextEncoding::decode(bytes).map_err(|error| {
        Problem::new(error.to_string()).help("save the file as UTF-8".to_owned())
    })?;
    if let Some(code_page) = encoding.code_page() {
        builder.note(
            Topic::Guessed,
            format!(
                "{} is not UTF-8, and was read as {code_page}",
                path.display()
            ),
        );
    }
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}');
    if text.trim().is_empty() {
        return Err(Problem::new("the file is empty"));
    }
    sheets::check_size(text)?;
    let rule_set = |format| {
        Ok(Text::Rules(RuleSet {
            format,
            text: text.replace("\r\n", "\n").replace('\r', "\n"),
            place: SourceLocation::in_file(path),
        }))
    };
    match extension(path).as_str() {
        "uvl" => return rule_set(Format::Uvl),
        "dimacs" | "cnf" => return rule_set(Format::Dimacs),
        "toml" => {
            return Err(Problem::new(
                "this is a project already, and no source for import",
            ));
        }
        _ if text
            .lines()
            .find(|line| !line.starts_with('c') && !line.trim().is_empty())
            .is_some_and(|line| line.starts_with("p cnf")) =>
        {
            return rule_set(Format::Dimacs);
        }
        _ => {}
    }
    let head = &text[..text.floor_char_boundary(1 << 20)];
    let readings: Vec<_> = sheets::readings(head, TITLE_ROWS, None).collect();
    let layouts = readings
        .iter()
        .rev()
        .filter_map(|sheet| Some((Layout::find(sheet, &builder.columns)?, sheet.separator)));
    match layouts.max_by_key(|(layout, _)| layout.known()) {
        Some((_, separator)) => {
            let sheet = sheets::readings(text, usize::MAX, separator).next();
            let sheet = sheet.ok_or_else(|| Problem::new("the file is empty"))?;
            let layouts = Layout::find_all(&sheet, &builder.columns);
            if layouts.is_empty() {
                return Err(no_header(&sheet));
            }
            Ok(Text::Tables(cut(
                &path.display().to_string(),
                sheet,
                layouts,
            )))
        }
        None if matches!(extension(path).as_str(), "csv" | "tsv" | "tab")
            || head.contains('\t')
                && head.lines().take(5).all(|line| line.trim().contains('\t')) =>
        {
            let widest = readings
                .iter()
                .rev()
                .max_by_key(|sheet| sheet.rows.iter().take(5).map(|row| row.cells.len()).max());
            Err(widest.map_or(Problem::new("the file is empty"), no_header))
        }
        None => rule_set(Format::Lines),
    }
}

fn no_header(sheet: &Sheet) -> Problem {
    let widest = sheet
        .rows
        .iter()
        .take(5)
        .rev()
        .max_by_key(|row| row.cells.len());
    let titles = listed(
        widest
            .iter()
            .flat_map(|row| &row.cells)
            .map(|(_, cell)| format!("`{cell}`")),
        8,
    );
    Problem::new(format!(
        "no row is a header of parts, rules, options, types or steps; the likeliest has {titles}"
    ))
    .help("say what a column holds, as in --column 'Code=when' --column 'Pos=node'".to_owned())
}

impl RuleSet {
    pub fn read(&self, builder: &mut ImportBuilder) {
        let (before, place) = (builder.items.len(), &self.place);
        let (name, read) = match self.format {
            Format::Uvl => ("UVL", uvl::read(&self.text, place, builder)),
            Format::Dimacs => ("DIMACS", dimacs::read(&self.text, place, builder)),
            Format::Lines => {
                self.lines(builder);
                ("one formula a line", Ok(()))
            }
        };
        if let Err((line, problem)) = read {
            return builder.fail(&place.at(line), problem);
        }
        let counts = [EntryKind::Option, EntryKind::Rule].map(|kind| {
            (
                builder.items[before..]
                    .iter()
                    .filter(|item| item.kind == kind)
                    .count(),
                kind,
            )
        });
        let counts = counts
            .into_iter()
            .filter(|&(count, _)| count > 0)
            .map(|(count, kind)| counted(count, kind.noun()));
        builder.note(
            Topic::Read,
            format!("{} as {name}: {}", place.describe(None), listed(counts, 2)),
        );
    }

    fn lines(&self, builder: &mut ImportBuilder) {
        for (number, line) in (1..)
            .zip(self.text.lines())
            .filter(|(_, line)| !line.trim().is_empty())
        {
            let rule = Item::new(EntryKind::Rule, &builder.free_rule_id(None))
                .with(Key::Formula, line.trim());
            builder.add(rule, &self.place.at(number));
        }
    }
}
