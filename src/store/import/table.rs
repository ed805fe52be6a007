//! Turns the rows of tables into items.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Topic;
use super::cells::{self, DateOrder, DecimalSign, ValidTo};
use super::columns::{Layout, Role};
use super::harvest::{Harvest, Origin, Place};
use super::hierarchy;
use super::rows::{PartRow, placed};
use crate::formula::Notation;
use crate::model::{EntryKind, Item, Key, Problem, Shape, Value};
use crate::store::export::NO_TYPES;
use crate::store::tables::{Cell, Row, Sheet};
use crate::text::{counted, listed};

pub struct Found {
    pub label: String,
    pub sheet: Sheet,
    pub layout: Layout,
}

/// A row's cells, read as their columns say.
struct Record {
    place: Place,
    own: Item,
    node: Item,
    level: Option<usize>,
    family: Option<String>,
}

struct Reader<'a> {
    table: &'a Found,
    kind: EntryKind,
    dates: Option<DateOrder>,
    decimal: Option<DecimalSign>,
}

pub fn read_all(tables: &[Found], harvest: &mut Harvest) {
    let is_date = |role: &Role| matches!(role, Role::Key(Key::ValidFrom | Key::ValidUntil));
    let order = cells::agreed(
        tables.iter().flat_map(|table| table.cells(is_date)).filter_map(cells::date_order),
    );
    if let (None, Some(order)) = (harvest.hints.dates, order) {
        let first = if order == DateOrder::DayFirst { "day" } else { "month" };
        harvest.note(
            Topic::Guessed,
            format!("dates have the {first} first, since some can only be read so"),
        );
    }
    let dates = tables.iter().flat_map(|table| table.cells(is_date));
    if let Some(cell) = { dates }.find(|cell| cells::has_short_year(cell)) {
        harvest
            .note(Topic::Guessed, format!("a year of two digits, as in `{cell}`, is from 2000 on"));
    }
    // Nodes keep the order of their own table, and named rules their ids.
    let mut tables: Vec<_> = tables.iter().collect();
    tables.sort_by_key(|table| (table.layout.kind, !table.layout.has(&Role::Key(Key::Id))));
    let mut parts = Vec::new();
    for table in tables {
        let Some(kind) = table.layout.kind else {
            table.read_settings(harvest);
            continue;
        };
        let numbers =
            table.cells(|role| matches!(role, Role::Key(Key::Quantity) | Role::Property(_)));
        let mut signs = numbers.filter_map(cells::decimal_sign).peekable();
        // Where commas separate the cells, the program that wrote them has decimal points.
        let by_separator = (signs.peek().is_none() && table.sheet.separator == Some(b','))
            .then_some(DecimalSign::Point);
        let reader = Reader {
            table,
            kind,
            dates: harvest.hints.dates.or(order),
            decimal: harvest.hints.decimal.or(cells::agreed(signs)).or(by_separator),
        };
        let records = reader.records(harvest);
        match kind {
            EntryKind::Material | EntryKind::Node => {
                let rows =
                    records.into_iter().map(|Record { place, own, node, level, .. }| PartRow {
                        place,
                        material: (kind == EntryKind::Material).then_some(own),
                        node,
                        level,
                    });
                parts.extend(placed(rows.collect(), &table.layout, harvest));
            }
            _ => add_entries(records, harvest),
        }
    }
    hierarchy::build(parts, harvest);
}

fn add_entries(records: Vec<Record>, harvest: &mut Harvest) {
    let mut families: FxHashMap<String, (usize, Place, Vec<_>)> = FxHashMap::default();
    let mut named = rustc_hash::FxHashSet::default();
    let is_each_named_once = records
        .iter()
        .filter_map(|record| record.family.as_ref())
        .all(|family| named.insert(family));
    // A family of one option means nothing, so the name must be meant for the rows below it too.
    let (is_filled_down, mut above) = (is_each_named_once && !named.is_empty(), None);
    for Record { place, mut own, family, .. } in records {
        if own.kind == EntryKind::Rule
            && own.get(Key::Id).is_none()
            && own.get(Key::Formula).is_some()
        {
            own = own.with(Key::Id, harvest.free_rule_id(None).as_str());
            harvest.note(
                Topic::Guessed,
                format!("{}: rules without an id are numbered", place.origin.label),
            );
        }
        if own.kind == EntryKind::Rule
            && own.get(Key::Id).is_some()
            && own.get(Key::Formula).is_none()
        {
            own = own.with(
                Key::Formula,
                if harvest.notation == Notation::LogicNg { "$true" } else { "true" },
            );
            harvest.note(
                Topic::Doubt,
                format!(
                    "{}: the rule has no formula, and was read as always true",
                    place.describe(None)
                ),
            );
        }
        if is_filled_down && family.is_none() && above.is_some() {
            harvest.note(Topic::Doubt, format!("{}: each family is named once, so an option without one was put in the family above it", place.origin.label));
        }
        above = family.or(above.filter(|_| is_filled_down));
        if let Some(family) = above.clone() {
            let rank = families.len();
            families
                .entry(family)
                .or_insert((rank, place.clone(), Vec::new()))
                .2
                .push(own.id().to_owned().into());
        }
        harvest.add(own, &place);
    }
    let mut families: Vec<_> = families.into_iter().collect();
    families.sort_by_key(|(_, (rank, ..))| *rank);
    for (family, (_, place, options)) in families {
        harvest.add(
            Item::new(EntryKind::Group, &family)
                .with(Key::Options, Value::List(options))
                .with(Key::Select, "at-most-one"),
            &place,
        );
        harvest.note(
            Topic::Guessed,
            format!(
                "{}: a vehicle has at most one option of each family, and may have none",
                place.origin.label
            ),
        );
    }
}

impl Found {
    fn body(&self) -> &[Row] {
        &self.sheet.rows[self.layout.header + 1..]
    }

    fn cells(&self, is_wanted: impl Fn(&Role) -> bool) -> impl Iterator<Item = &Cell> {
        let columns: Vec<_> = self
            .layout
            .columns
            .iter()
            .filter(|(.., role)| role.as_ref().is_some_and(&is_wanted))
            .map(|&(index, ..)| index)
            .collect();
        self.body()
            .iter()
            .flat_map(|row| &row.cells)
            .filter(move |(index, _)| columns.contains(index))
            .map(|(_, cell)| cell)
    }

    fn place(&self) -> Place {
        let column = |(index, title, role): &(usize, String, Option<Role>)| match role.as_ref()? {
            Role::OfNode(Key::Id) if self.layout.kind == Some(EntryKind::Material) => {
                Some((Key::Node, *index, title.clone()))
            }
            Role::Key(key) | Role::OfNode(key) => Some((*key, *index, title.clone())),
            Role::Level => Some((Key::Level, *index, title.clone())),
            _ => None,
        };
        let origin = Origin {
            label: self.label.clone(),
            columns: self.layout.columns.iter().filter_map(column).collect(),
            is_table: true,
        };
        Place { origin: Arc::new(origin), row: self.sheet.rows[self.layout.header].number }
    }

    fn read_settings(&self, harvest: &mut Harvest) {
        harvest.name = self.cells(|role| *role == Role::Key(Key::Name)).next().map(Cell::to_string);
        match self.cells(|role| *role == Role::Notation).next().map(|cell| (cell, Notation::named(&cell.to_string()))) {
            Some((_, Some(notation))) if harvest.hints.notation.is_none_or(|given| given == notation) => harvest.notation = notation,
            Some((cell, Some(_))) => harvest.fail(&self.place(), Problem::new(format!("the tables say that they are in the notation `{cell}`, and --notation says otherwise"))),
            Some((cell, None)) => harvest.fail(&self.place(), Problem::new(format!("unknown notation `{cell}`"))),
            None => {}
        }
    }
}

impl Reader<'_> {
    fn records(&self, harvest: &mut Harvest) -> Vec<Record> {
        let Found { label, sheet, layout } = self.table;
        let (header, start) = (&sheet.rows[layout.header], self.table.place());
        if let Some([a, b]) = &layout.twins {
            let help = format!("leave one out with --column '{b}=ignore'");
            harvest.fail(
                &start,
                Problem::new(format!("the columns `{a}` and `{b}` mean the same")).help(help),
            );
        }
        if let Some(last) = sheet.rows.last().filter(|_| sheet.has_open_quote) {
            harvest.fail(
                &start.at(last.number),
                Problem::new("a quote is opened here and never closed"),
            );
        }
        let (mut records, mut left_out) = (
            Vec::new(),
            sheet.rows[..layout.header].iter().map(|row| row.number).collect::<Vec<_>>(),
        );
        let last_column = layout.columns.last().map_or(0, |&(index, ..)| index);
        for row in self.table.body() {
            let place = start.at(row.number);
            let is_read = |index: usize| {
                layout.columns.iter().any(|(own, _, role)| *own == index && role.is_some())
            };
            // A last line such as "End of list" stands in the first column, whatever that holds.
            let is_remark = matches!(&row.cells[..], [(index, cell)] if layout.columns.iter().any(|(own, _, role)| own == index && *role == Some(Role::Level)) && cells::level(cell).is_err());
            if is_remark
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
                harvest.fail_at(
                    &place,
                    Some((*index, "")),
                    Problem::new(format!("`{cell}` stands under no header")).help(help),
                );
            } else {
                records.push(self.record(row, place, harvest));
            }
        }
        let what = if self.kind == EntryKind::Material {
            "parts".into()
        } else {
            format!("{}s", self.kind.noun())
        };
        let roles = layout.columns.iter().filter_map(|(_, title, role)| {
            let name = role.as_ref()?.name(self.kind);
            Some(if name == *title { name } else { format!("{title} as {name}") })
        });
        harvest.note(
            Topic::Read,
            format!(
                "{label}: {} of {what}, with {}",
                counted(records.len(), "row"),
                listed(roles, 30)
            ),
        );
        self.note_the_rest(&left_out, harvest);
        records
    }

    fn note_the_rest(&self, left_out: &[usize], harvest: &mut Harvest) {
        let Found { label, layout, .. } = self.table;
        if !left_out.is_empty() {
            harvest.note(
                Topic::Ignored,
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
            harvest.note(Topic::Doubt, text);
        }
        let filled: std::collections::BTreeSet<_> =
            self.table.body().iter().flat_map(|row| &row.cells).map(|&(index, _)| index).collect();
        let unread = filled.into_iter().filter_map(|index| {
            match layout.columns.iter().find(|(own, ..)| *own == index) {
                Some((_, title, role)) => role.is_none().then(|| format!("`{title}`")),
                None => Some(crate::store::tables::column_letters(index)),
            }
        });
        if let Some(columns) = Some(listed(unread, 30)).filter(|columns| !columns.is_empty()) {
            harvest.note(
                Topic::Ignored,
                format!("{label}: column {columns} (--column says what one holds)"),
            );
        }
        if matches!(self.kind, EntryKind::Material | EntryKind::Step)
            && !layout.has(&Role::Key(Key::When))
        {
            harvest.note(
                Topic::Doubt,
                format!(
                    "{label} has no column of usage constraints, so every vehicle gets every row"
                ),
            );
        }
        if self.table.cells(|role| *role == Role::Key(Key::ValidUntil)).next().is_some() {
            harvest.note(
                Topic::Read,
                match harvest.hints.valid_to {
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

    fn record(&self, row: &Row, place: Place, harvest: &mut Harvest) -> Record {
        let mut record = Record {
            place,
            own: Item::blank(self.kind),
            node: Item::blank(EntryKind::Node),
            level: None,
            family: None,
        };
        for (index, title, role) in &self.table.layout.columns {
            if let (Some(cell), Some(role)) = (row.cell(*index), role)
                && let Err(problem) = self.take(cell, role, &mut record, harvest.hints.valid_to)
            {
                harvest.fail_at(&record.place, Some((*index, title)), problem);
            }
        }
        record
    }

    fn take(
        &self,
        cell: &Cell,
        role: &Role,
        record: &mut Record,
        valid_to: ValidTo,
    ) -> Result<(), Problem> {
        let (item, key) = match role {
            _ if let Cell::Error(error) = cell => {
                return Err(Problem::new(format!("the cell holds the error {error}")));
            }
            Role::Key(key) => (&mut record.own, *key),
            Role::OfNode(key) => (&mut record.node, *key),
            Role::Level => return cells::level(cell).map(|level| record.level = Some(level)),
            Role::Property(name) => {
                let mut all = if let Some(Value::Properties(all)) = record.own.get(Key::Properties)
                {
                    all.clone()
                } else {
                    Vec::new()
                };
                all.push((name.clone(), cells::number(cell, self.decimal)?));
                all.sort();
                record.own.set(Key::Properties, Some(Value::Properties(all)));
                return Ok(());
            }
            Role::Family | Role::Notation => {
                record.family = Some(cell.to_string());
                return Ok(());
            }
        };
        let (text, shape) = (cell.to_string(), item.kind.shape(key));
        let value = match shape {
            Shape::Date => {
                let is_last_day = key == Key::ValidUntil && valid_to == ValidTo::LastDayIn;
                cells::date(cell, self.dates)?.map(|date| {
                    Value::Date(date.tomorrow().ok().filter(|_| is_last_day).unwrap_or(date))
                })
            }
            Shape::Number => Some(Value::Number(cells::number(cell, self.decimal)?)),
            Shape::Flag => Some(Value::Flag(cells::flag(cell)?)),
            Shape::Choice(_) => {
                Some(Value::Text(text.to_lowercase().replace([' ', '_'], "-").into()))
            }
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
        digits.as_bytes().get(1).is_some_and(|sign| b".,".contains(sign))
            && digits.replace(',', ".").parse::<f64>().is_ok()
            && power.parse::<u8>().is_ok()
    });
    matches!(cell, Cell::Date(_))
        || is_scientific
        || ["#NAME?", "#N/A", "#NV", "#REF!", "#BEZUG!", "#VALUE!", "#WERT!"].contains(&text)
}

impl Role {
    fn name(&self, kind: EntryKind) -> String {
        match self {
            Self::Key(Key::Id) => super::own_header(kind).into(),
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
