//! Reads the cells of a table's rows as their columns say, and notes what is left over.

use jiff::civil::Date;

use crate::import::Topic;
use crate::import::builder::{ImportBuilder, SourceLocation};
use crate::import::export::NO_TYPES;
use crate::import::layout::columns::ColumnRole;
use crate::import::layout::recognised_table::RecognisedTable;
use crate::import::layout::remarks;
use crate::import::sheets::cells::{self, DateOrder, DecimalSign, ValidTo};
use crate::import::sheets::{Cell, Row};
use crate::model::{EntryKind, Item, Key, Problem, Shape, Value, parse_date};
use crate::util::text::{counted, listed};

const MOST_TITLE_ROWS: usize = 4;

/// A row's cells, read as their columns say.
pub struct Record {
    pub place: SourceLocation,
    pub own: Item,
    pub node: Item,
    pub level: Option<usize>,
    pub family: Option<String>,
}

pub struct Reader<'a> {
    pub table: &'a RecognisedTable,
    pub kind: EntryKind,
    pub dates: Option<DateOrder>,
    pub decimal: Option<DecimalSign>,
    pub valid_to: ValidTo,
    /// Whether the table is one that `export` wrote, in which every row and date is meant as it stands.
    pub is_export: bool,
    /// Whether levels are numbered like chapters: 1, 1.1, 1.1.1.
    pub has_outline: bool,
}

impl Reader<'_> {
    pub fn records(&self, builder: &mut ImportBuilder) -> Vec<Record> {
        let RecognisedTable {
            label,
            sheet,
            layout,
        } = self.table;
        let (header, start) = (&sheet.rows[layout.header], self.table.place());
        if let Some([a, b]) = &layout.twins {
            let help = format!("leave one out with --column '{b}=ignore'");
            builder.fail(
                &start,
                Problem::new(format!("the columns `{a}` and `{b}` mean the same")).help(help),
            );
        }
        if let Some(last) = sheet.rows.last().filter(|_| sheet.has_open_quote) {
            builder.fail(
                &start.at(last.number),
                Problem::new("a quote is opened here and never closed"),
            );
        }
        let (mut records, mut left_out) = (
            Vec::new(),
            sheet.rows[..layout.header]
                .iter()
                .map(|row| row.number)
                .collect::<Vec<_>>(),
        );
        let last_column = layout.columns.last().map_or(0, |&(index, ..)| index);
        for (index, row) in sheet.rows.iter().enumerate().skip(layout.header + 1) {
            let place = start.at(row.number);
            let is_read = |index: usize| layout.role(index).is_some();
            if !self.is_export && remarks::is_remark(row, layout)
                || row.cells == header.cells
                || !row.cells.iter().any(|&(index, _)| is_read(index))
            {
                left_out.push(row.number);
            } else if let Some((index, cell)) = row
                .cells
                .last()
                .filter(|&&(index, _)| index > last_column && sheet.separator.is_some())
            {
                let help =
                    "a separator within a cell must stand in quotes, or the later cells shift"
                        .to_owned();
                builder.fail_at(
                    &place,
                    Some((*index, "")),
                    Problem::new(format!("`{cell}` stands under no header")).help(help),
                );
            } else {
                if remarks::is_like_header(sheet, index) {
                    let text = "it looks like the header of another table, but was read like the rows above it";
                    builder.note(Topic::Doubt, format!("{}: {text}", place.describe(None)));
                }
                records.push(self.record(row, place, builder));
            }
        }
        let what = if self.kind == EntryKind::Material {
            "parts".into()
        } else {
            format!("{}s", self.kind.noun())
        };
        let roles = layout.columns.iter().filter_map(|(_, title, role)| {
            let name = role.as_ref()?.name(self.kind);
            Some(if name == *title {
                name
            } else {
                format!("{title} as {name}")
            })
        });
        builder.note(
            Topic::Read,
            format!(
                "{label}: {} of {what}, with {}",
                counted(records.len(), "row"),
                listed(roles, 30)
            ),
        );
        self.note_the_rest(&left_out, builder);
        records
    }

    fn note_the_rest(&self, left_out: &[usize], builder: &mut ImportBuilder) {
        let RecognisedTable {
            label,
            layout,
            sheet,
        } = self.table;
        if !left_out.is_empty() {
            // So many full rows above the header are more likely a table that was not recognised.
            let full = sheet.rows[..layout.header]
                .iter()
                .filter(|row| row.cells.len() > 1)
                .count();
            builder.note(
                if full > MOST_TITLE_ROWS {
                    Topic::Doubt
                } else {
                    Topic::Ignored
                },
                format!(
                    "{label}: titles or notes in row {}",
                    listed(left_out.iter().map(usize::to_string), 10)
                ),
            );
        }
        let struck = self.table.body().iter().filter(|row| row.is_struck);
        let struck = listed(struck.map(|row| row.number.to_string()), 10);
        if !struck.is_empty() {
            let text = format!(
                "{label}: text in row {struck} is struck through, and was read like any other"
            );
            builder.note(Topic::Doubt, text);
        }
        let filled: std::collections::BTreeSet<_> = self
            .table
            .body()
            .iter()
            .flat_map(|row| &row.cells)
            .map(|&(index, _)| index)
            .collect();
        let unread = filled.into_iter().filter_map(|index| {
            match layout.columns.iter().find(|(own, ..)| *own == index) {
                Some((_, title, role)) => role.is_none().then(|| format!("`{title}`")),
                None => Some(crate::import::sheets::column_letters(index)),
            }
        });
        if let Some(columns) = Some(listed(unread, 30)).filter(|columns| !columns.is_empty()) {
            builder.note(
                Topic::Ignored,
                format!("{label}: column {columns} (--column says what one holds)"),
            );
        }
        if matches!(self.kind, EntryKind::Material | EntryKind::Step)
            && !layout.has(&ColumnRole::Key(Key::When))
        {
            self.miss_usage_constraints(builder);
        }
        if self
            .table
            .cells(|role| *role == ColumnRole::Key(Key::ValidUntil))
            .next()
            .is_some()
        {
            builder.note(
                Topic::Read,
                match self.valid_to {
                    ValidTo::FirstDayOut => {
                        "\"valid to\" is the first day out (else: --valid-to last-day-in)".into()
                    }
                    ValidTo::LastDayIn => {
                        "\"valid to\" is the last day in, so `valid_until` is the day after".into()
                    }
                },
            );
        }
    }

    fn date(&self, cell: &Cell, key: Key) -> Result<Option<Date>, Problem> {
        if let Some(date) = parse_date(&cell.to_string())
            .ok()
            .filter(|_| self.is_export)
        {
            return Ok(Some(date));
        }
        let meant = |date: Date| match key {
            Key::ValidUntil if self.valid_to == ValidTo::LastDayIn => date.tomorrow(),
            // Nothing is planned to start so late, but an end in 99 means "open".
            Key::ValidFrom if date.year() >= 2070 && cells::has_short_year(cell) => {
                date.checked_sub(jiff::Span::new().years(100))
            }
            _ => Ok(date),
        };
        Ok(cells::date(cell, self.dates)?.map(|date| meant(date).unwrap_or(date)))
    }

    /// Without them every part fits every vehicle, and most checks would pass.
    fn miss_usage_constraints(&self, builder: &mut ImportBuilder) {
        let RecognisedTable { label, layout, .. } = self.table;
        let is_formula = |cell: &Cell| {
            let text = cell.to_string();
            text.ends_with(';')
                || text.starts_with('!')
                || ["&", "|", " AND ", " OR "]
                    .iter()
                    .any(|sign| text.contains(sign))
        };
        let unknown: Vec<_> = layout.unknown(&builder.columns).collect();
        for (index, title) in unknown {
            if let Some(row) = self
                .table
                .body()
                .iter()
                .find(|row| row.cell(index).is_some_and(is_formula))
            {
                let problem = Problem::new(
                    "no column is known to hold usage constraints, and this looks like one",
                );
                let help = format!("say --column '{title}=when' or --column '{title}=ignore'");
                builder.fail_at(
                    &self.table.place().at(row.number),
                    Some((index, title)),
                    problem.help(help),
                );
            }
        }
        builder.note(
            Topic::Doubt,
            format!("{label} has no column of usage constraints, so every vehicle gets every row"),
        );
    }

    fn record(&self, row: &Row, place: SourceLocation, builder: &mut ImportBuilder) -> Record {
        let mut record = Record {
            place,
            own: Item::blank(self.kind),
            node: Item::blank(EntryKind::Node),
            level: None,
            family: None,
        };
        for (index, title, role) in &self.table.layout.columns {
            if let (Some(cell), Some(role)) = (row.cell(*index), role)
                && let Err(problem) = self.take(cell, role, &mut record)
            {
                builder.fail_at(&record.place, Some((*index, title)), problem);
            }
        }
        record
    }

    fn take(&self, cell: &Cell, role: &ColumnRole, record: &mut Record) -> Result<(), Problem> {
        let (item, key) = match role {
            _ if let Cell::Error(error) = cell => {
                return Err(Problem::new(format!("the cell holds the error {error}")));
            }
            ColumnRole::Key(key) => (&mut record.own, *key),
            ColumnRole::OfNode(key) => (&mut record.node, *key),
            ColumnRole::Level => {
                let level = if self.has_outline {
                    cell.to_string().trim_end_matches('.').split('.').count()
                } else {
                    cells::level(cell)?
                };
                record.level = Some(level);
                return Ok(());
            }
            ColumnRole::Property(name) => {
                let mut all = if let Some(Value::Properties(all)) = record.own.get(Key::Properties)
                {
                    all.clone()
                } else {
                    Vec::new()
                };
                all.push((name.clone(), cells::number(cell, self.decimal)?));
                all.sort();
                record
                    .own
                    .set(Key::Properties, Some(Value::Properties(all)));
                return Ok(());
            }
            ColumnRole::Family | ColumnRole::Notation => {
                record.family = Some(cell.to_string());
                return Ok(());
            }
        };
        let (text, shape) = (cell.to_string(), item.kind.shape(key));
        let value = match shape {
            Shape::Date => self.date(cell, key)?.map(Value::Date),
            Shape::Number => Some(Value::Number(cells::number(cell, self.decimal)?)),
            Shape::Flag => Some(Value::Flag(cells::flag(cell)?)),
            Shape::Choice(_) => Some(Value::Text(cells::choice(&text).into())),
            Shape::Formula if text == ";" && key == Key::When => None,
            Shape::References(_) if text == NO_TYPES => Some(Value::List(Vec::new())),
            _ if !matches!(key, Key::Name | Key::Note) && is_mangled(cell, &text) => {
                let help = "a spreadsheet may have changed it; format the column as text, and export again".to_owned();
                return Err(Problem::new(format!("`{text}` looks like a damaged code")).help(help));
            }
            _ => shape.parse(&text)?,
        };
        item.set(key, value);
        Ok(())
    }
}

/// What Excel makes of `1-2`, of a long part number, and of a code rule that begins with `-`.
fn is_mangled(cell: &Cell, text: &str) -> bool {
    let is_scientific = text.split_once("E+").is_some_and(|(digits, power)| {
        digits
            .as_bytes()
            .get(1)
            .is_some_and(|sign| b".,".contains(sign))
            && digits.replace(',', ".").parse::<f64>().is_ok()
            && power.parse::<u8>().is_ok()
    });
    matches!(cell, Cell::Date(_))
        || is_scientific
        || [
            "#NAME?", "#N/A", "#NV", "#REF!", "#BEZUG!", "#VALUE!", "#WERT!",
        ]
        .contains(&text)
}

impl ColumnRole {
    fn name(&self, kind: EntryKind) -> String {
        match self {
            Self::Key(Key::Id) => crate::import::layout::headers::own_header(kind).into(),
            Self::OfNode(Key::Id) => "node".into(),
            Self::OfNode(Key::Name) if kind == EntryKind::Material => "node name".into(),
            Self::Key(key) | Self::OfNode(key) => key.name().into(),
            Self::Level => "level".into(),
            Self::Property(name) => format!("property:{name}"),
            Self::Family => "group".into(),
            Self::Notation => "notation".into(),
        }
    }
}
