//! Presents parts lists: what one vehicle gets, as indented lines or as tables, and where a list is
//! shared.
//!
//! A parts list belongs to the part number of an assembly. Every variant with that number carries
//! the list, so one list can be used in several places.

use jiff::civil::Date;
use rust_decimal::Decimal;
use rustc_hash::FxHashSet;

use super::entry;
use crate::check::{Explosion, PartTotal, Parts};
use crate::import::sheets::{Cell, OutputTable};
use crate::model::{EntryId, ListId, MaterialId, Project};
use crate::report::prose::tree::{Line, section};
use crate::report::prose::{Para, Role, number};
use crate::util::text::listed;

/// One row of a vehicle's indented parts list.
struct IndentedPart {
    material: MaterialId,
    /// The number of assemblies that it is in, one within the other.
    level: usize,
    /// Whether its own parts list is left out, since an earlier row has shown it.
    is_repeat: bool,
}

/// Returns the materials of one vehicle in the order of the tree.
fn indented_parts(project: &Project, parts: &Parts) -> Vec<IndentedPart> {
    let structure = project.structure();
    let built_in: FxHashSet<_> = parts.materials.iter().collect();
    let mut rows = Vec::new();
    let mut seen_lists = FxHashSet::default();
    // The closure returns the level of what lies below an entry, or `None` to skip it.
    structure.walk(structure.roots(), 0, |id, level| match id {
        EntryId::Node(node) => {
            let is_below_assembly = project[node]
                .parent
                .is_some_and(|parent| !structure.materials(parent).is_empty());
            Some(level + usize::from(is_below_assembly))
        }
        EntryId::Material(material) if built_in.contains(&material) => {
            let list = project.lists().carried_by(material);
            let is_repeat = list.is_some_and(|list| !seen_lists.insert(list));
            rows.push(IndentedPart {
                material,
                level,
                is_repeat,
            });
            if is_repeat { None } else { Some(level + 1) }
        }
        _ => None,
    });
    rows
}

/// Returns what stands before a part's name, such as "2 ×" or "0.4 m ×". A single piece and a
/// placeholder have nothing there.
pub fn quantity(project: &Project, id: MaterialId) -> Option<String> {
    let material = &project[id];
    if material.placeholder {
        return None;
    }
    let number = material.quantity.normalize();
    match &material.unit {
        Some(unit) => Some(format!("{number} {unit} ×")),
        None if number == Decimal::ONE => None,
        None => Some(format!("{number} ×")),
    }
}

/// Returns an amount such as "0.4 m", or "2 ×" if there is no unit.
fn with_unit(amount: &str, unit: Option<&str>) -> String {
    format!("{amount} {}", unit.unwrap_or("×"))
}

/// Returns the name of the assembly in whose list the variant stands, or else that of its node.
fn place_name(project: &Project, id: MaterialId) -> &str {
    let node = project.label(project[id].node);
    match project.list_of(id) {
        Some(list) => project
            .list_name(list)
            .unwrap_or(&project.lists()[list].part),
        None => node.name.as_deref().unwrap_or(&node.id),
    }
}

/// Returns the names of the places in which the list is used, each once.
fn places_using(project: &Project, list: ListId) -> Vec<&str> {
    let mut seen = FxHashSet::default();
    let names = project.lists()[list]
        .uses
        .iter()
        .map(|&id| place_name(project, id));
    names.filter(|&name| seen.insert(name)).collect()
}

/// Returns words such as "also in Rear wheel" if the variant's parts list is used in another place.
pub fn also_in(project: &Project, id: MaterialId) -> Option<String> {
    let mut others = places_using(project, project.lists().carried_by(id)?);
    others.retain(|&name| name != place_name(project, id));
    (!others.is_empty()).then(|| format!("also in {}", listed(others, 1)))
}

/// Says which list an entry stands in and which it carries, and warns if an edit of such a list
/// takes effect in several places or in none.
pub fn sharing(project: &Project, id: EntryId) -> Vec<Para> {
    let line = |label: &str, list: ListId| {
        let warning = match places_using(project, list).as_slice() {
            [] => Para::of(Role::Warning, "  which nothing uses"),
            [_] => Para::new(),
            several => Para::of(Role::Warning, "  shared: ")
                .plain(format!("an edit holds in {}", listed(several, 6))),
        };
        entry::labelled(label).assembly(project, list).then(warning)
    };
    let mut lines = Vec::new();
    if let Some(list) = project.list_of(id) {
        lines.push(Para {
            link: project.lists()[list].uses.first().map(|&id| id.into()),
            ..line("in the list of", list)
        });
    }
    if let EntryId::Material(material) = id
        && let Some(list) = project.lists().carried_by(material)
    {
        lines.push(line("has the list", list));
    }
    lines
}

/// Returns the indented parts list of one vehicle. In a project with parts lists, a second section
/// has the total of each part.
pub fn sections(project: &Project, parts: &Parts) -> Vec<Line> {
    let rows = indented_parts(project, parts);
    if project.lists().is_empty() {
        let lines = rows.iter().map(|row| line_by_id(project, row));
        return section("Parts list", lines.collect());
    }
    let title = Line::new(Para::of(Role::Strong, "Parts list"));
    let mut lines = title.above(rows.iter().map(|row| line_by_part(project, row)));
    let totals = parts.totals(project).into_iter();
    let totals = totals.map(|((_, unit), total)| total_line(project, &total, unit));
    lines.extend(section("Totals", totals.collect()));
    lines
}

fn total_line(project: &Project, total: &PartTotal, unit: Option<&str>) -> Line {
    let amount = with_unit(&number::decimal(&total.amount), unit);
    let label = Para::new().part(project, total.material);
    Line::new(label.linked(total.material)).tagged(Para::of(Role::Plain, amount))
}

/// Returns a row for a project without parts lists, where a material is known by its id.
fn line_by_id(project: &Project, row: &IndentedPart) -> Line {
    let id = row.material;
    let label = Para::new()
        .padded(2 * row.level)
        .entry(project, id)
        .linked(id);
    let tag = Para::of(Role::Dim, quantity_with_unit(project, id))
        .plain(" ")
        .plain(project[id].part_number().unwrap_or_default());
    Line {
        details: entry::keys(project, id.into()),
        ..Line::new(label).tagged(tag)
    }
}

/// Returns a row for a project with parts lists, where a material is known by its part.
fn line_by_part(project: &Project, row: &IndentedPart) -> Line {
    let id = row.material;
    let mut remarks = String::new();
    if project[id].phantom {
        remarks += "  phantom";
    }
    if row.is_repeat {
        remarks += "  as above";
    }
    let label = Para::new().part(project, id).dim(remarks).linked(id);
    Line {
        depth: row.level,
        details: entry::keys(project, id.into()),
        ..Line::new(label).tagged(Para::of(Role::Plain, quantity_with_unit(project, id)))
    }
}

fn quantity_with_unit(project: &Project, id: MaterialId) -> String {
    let material = &project[id];
    with_unit(
        &material.quantity.normalize().to_string(),
        material.unit.as_deref(),
    )
}

/// Returns the sheets for exporting one vehicle: the total of each part, the indented parts list,
/// and the date, type and options of the vehicle.
pub fn tables(project: &Project, order: &Explosion, date: Date) -> [OutputTable; 3] {
    [
        totals_table(project, &order.parts),
        indented_table(project, &order.parts),
        vehicle_table(project, order, date),
    ]
}

fn totals_table(project: &Project, parts: &Parts) -> OutputTable {
    let mut table = OutputTable::new("Totals", ["part", "name", "amount", "unit"]);
    for ((part, unit), total) in parts.totals(project) {
        // An amount with more digits than a cell's number can hold stays text.
        let text = number::decimal(&total.amount);
        let amount = Decimal::from_str_exact(&text).map_or(Cell::Text(text), Cell::Number);
        table.rows.push(vec![
            part.into(),
            name_cell(project, total.material),
            amount,
            unit.unwrap_or_default().into(),
        ]);
    }
    table
}

/// Returns the indented list, in which each quantity is that for one of the part's assembly.
fn indented_table(project: &Project, parts: &Parts) -> OutputTable {
    let header = [
        "level", "position", "part", "name", "quantity", "unit", "note",
    ];
    let mut table = OutputTable::new("Parts list", header);
    for row in indented_parts(project, parts) {
        let material = &project[row.material];
        let note = if row.is_repeat {
            "its parts are listed above"
        } else {
            ""
        };
        table.rows.push(vec![
            Cell::Number((row.level + 1).into()),
            project.code(material.node).into(),
            material.part_number().unwrap_or_default().into(),
            name_cell(project, row.material),
            Cell::Number(material.quantity),
            material.unit.as_deref().unwrap_or_default().into(),
            note.into(),
        ]);
    }
    table
}

fn vehicle_table(project: &Project, order: &Explosion, date: Date) -> OutputTable {
    let mut table = OutputTable::new("Vehicle", ["date", "type", "options"]);
    let options = listed(order.options.iter().map(|&id| project.code(id)), usize::MAX);
    table.rows.push(vec![
        Cell::Date(date),
        project.code(order.product_type).into(),
        options.as_str().into(),
    ]);
    table
}

fn name_cell(project: &Project, id: MaterialId) -> Cell {
    Cell::from(project[id].label.name.as_deref().unwrap_or_default())
}
