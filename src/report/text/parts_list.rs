//! Parts lists in words and as tables: what one vehicle gets, how much in all, and where a list is shared.

use std::collections::BTreeMap;

use jiff::civil::Date;
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::entry;
use crate::check::{Exact, Explosion, PartTotal, Parts, Totals};
use crate::import::sheets::{Cell, OutputTable};
use crate::model::{EntryId, ListId, MaterialId, Project};
use crate::report::prose::tree::{Line, section};
use crate::report::prose::{Para, Role, number};
use crate::util::text::listed;

/// A line of one vehicle's indented parts list.
struct Indented {
    material: MaterialId,
    /// How many assemblies it is in, one within the other.
    level: usize,
    /// Whether its parts list is left out, since an earlier line has it.
    is_repeat: bool,
}

fn indented(project: &Project, parts: &Parts) -> Vec<Indented> {
    let structure = project.structure();
    let built_in: FxHashSet<_> = parts.materials.iter().collect();
    let (mut lines, mut seen) = (Vec::new(), FxHashSet::default());
    structure.walk(structure.roots(), 0, |id, level| match id {
        EntryId::Node(node) => {
            let is_below_assembly = project[node]
                .parent
                .is_some_and(|parent| !structure.materials(parent).is_empty());
            Some(level + usize::from(is_below_assembly))
        }
        EntryId::Material(material) if built_in.contains(&material) => {
            let is_repeat = project
                .lists()
                .carried_by(material)
                .is_some_and(|list| !seen.insert(list));
            lines.push(Indented {
                material,
                level,
                is_repeat,
            });
            (!is_repeat).then_some(level + 1)
        }
        _ => None,
    });
    lines
}

/// What stands before a part's name: "2 ×" or "0.4 m ×"; `None` for a single piece.
pub fn quantity(project: &Project, id: MaterialId) -> Option<String> {
    let material = &project[id];
    let number = material.quantity.normalize();
    match &material.unit {
        _ if material.placeholder => None,
        Some(unit) => Some(format!("{number} {unit} ×")),
        None => (number != 1.into()).then(|| format!("{number} ×")),
    }
}

fn with_unit(amount: &str, unit: Option<&str>) -> String {
    format!("{amount} {}", unit.unwrap_or("×"))
}

/// Where a variant stands: in an assembly, or else at a position.
fn place(project: &Project, id: MaterialId) -> &str {
    let node = project.label(project[id].node);
    match project.list_of(id) {
        Some(list) => project
            .list_name(list)
            .unwrap_or(&project.lists()[list].part),
        None => node.name.as_deref().unwrap_or(&node.id),
    }
}

/// The names of the places in which the list is used, each once.
fn places(project: &Project, list: ListId) -> Vec<&str> {
    let mut seen = FxHashSet::default();
    let all = project.lists()[list]
        .uses
        .iter()
        .map(|&id| place(project, id));
    all.filter(|&name| seen.insert(name)).collect()
}

/// "also in Rear wheel", if the variant shares its list with a use in another place.
pub fn also_in(project: &Project, id: MaterialId) -> Option<String> {
    let mut others = places(project, project.lists().carried_by(id)?);
    others.retain(|&name| name != place(project, id));
    (!others.is_empty()).then(|| format!("also in {}", listed(others, 1)))
}

/// Says which list an entry stands in or carries, and where an edit of that list takes effect.
pub fn sharing(project: &Project, id: EntryId) -> Vec<Para> {
    let used_in = |list: ListId| match places(project, list).as_slice() {
        [] => Para::of(Role::Warning, "  which nothing uses"),
        [_] => Para::new(),
        several => Para::of(Role::Warning, "  shared: ")
            .plain(format!("an edit holds in {}", listed(several, 6))),
    };
    let line = |label: &str, list: ListId| {
        entry::labelled(label)
            .assembly(project, list)
            .then(used_in(list))
    };
    let carried = id
        .try_into()
        .ok()
        .and_then(|id| project.lists().carried_by(id));
    let within = project.list_of(id).map(|list| Para {
        link: project.lists()[list].uses.first().map(|&id| id.into()),
        ..line("in the list of", list)
    });
    within
        .into_iter()
        .chain(carried.map(|list| line("has the list", list)))
        .collect()
}

/// The indented parts list, and for a project with lists the total of each part.
pub fn sections(project: &Project, parts: &Parts) -> Vec<Line> {
    let line = |Indented {
                    material: id,
                    level,
                    is_repeat,
                }| {
        let material = &project[id];
        let quantity = with_unit(
            &material.quantity.normalize().to_string(),
            material.unit.as_deref(),
        );
        let line = if project.lists().is_empty() {
            let tag = Para::of(Role::Dim, quantity)
                .plain(" ")
                .plain(material.part_number().unwrap_or_default());
            Line::new(Para::new().padded(2 * level).entry(project, id).linked(id)).tagged(tag)
        } else {
            let remarks = [(material.phantom, "  phantom"), (is_repeat, "  as above")];
            let remark: String = remarks
                .iter()
                .filter(|(applies, _)| *applies)
                .map(|&(_, words)| words)
                .collect();
            let label = Para::new().part(project, id).dim(remark).linked(id);
            Line {
                depth: level,
                ..Line::new(label).tagged(Para::of(Role::Plain, quantity))
            }
        };
        Line {
            details: entry::keys(project, id.into()),
            ..line
        }
    };
    let lines: Vec<_> = indented(project, parts).into_iter().map(line).collect();
    if project.lists().is_empty() {
        return section("Parts list", lines);
    }
    let total = |(&(_, unit), total): (&(&str, Option<&str>), &PartTotal)| {
        let amount = Para::of(
            Role::Plain,
            with_unit(&number::decimal(&total.amount), unit),
        );
        Line::new(
            Para::new()
                .part(project, total.material)
                .linked(total.material),
        )
        .tagged(amount)
    };
    let totals = section("Totals", parts.totals(project).iter().map(total).collect());
    [
        Line::new(Para::of(Role::Strong, "Parts list")).above(lines),
        totals,
    ]
    .concat()
}

/// The amount of each part, whatever its units are.
pub fn totals_json(totals: &Totals) -> Value {
    let mut by_part = BTreeMap::<_, Exact>::new();
    for (&(part, _), total) in totals {
        match by_part.get_mut(part) {
            Some(amount) => *amount += &total.amount,
            None => drop(by_part.insert(part, total.amount.clone())),
        }
    }
    Value::Object(
        by_part
            .into_iter()
            .map(|(part, amount)| (part.into(), number::decimal(&amount).into()))
            .collect(),
    )
}

pub fn demand(demand: &Totals) -> Vec<Line> {
    let lines = demand.iter().map(|(&(part, unit), total)| {
        let amount = Para::of(Role::Plain, number::decimal(&total.amount));
        Line::new(Para::of(Role::Strong, part))
            .tagged(amount.plain(" ").dim(unit.unwrap_or_default()))
    });
    section("Demand of the valid orders", lines.collect())
}

pub fn demand_json(demand: &Totals) -> Value {
    let values = demand.iter().map(|((part, unit), total)| {
        json!({ "part": part, "quantity": number::decimal(&total.amount), "unit": unit })
    });
    values.collect()
}

/// The totals, the indented list with the quantity for one assembly, and which vehicle they are of.
pub fn tables(project: &Project, order: &Explosion, date: Date) -> [OutputTable; 3] {
    let parts = &order.parts;
    let name = |id: MaterialId| Cell::from(project[id].label.name.as_deref().unwrap_or_default());
    let mut totals = OutputTable::new("Totals", ["part", "name", "amount", "unit"]);
    for ((part, unit), total) in parts.totals(project) {
        // An amount with more digits than a cell's number can hold stays text.
        let text = number::decimal(&total.amount);
        let amount =
            rust_decimal::Decimal::from_str_exact(&text).map_or(Cell::Text(text), Cell::Number);
        totals.rows.push(vec![
            part.into(),
            name(total.material),
            amount,
            unit.unwrap_or_default().into(),
        ]);
    }
    let mut list = OutputTable::new(
        "Parts list",
        [
            "level", "position", "part", "name", "quantity", "unit", "note",
        ],
    );
    for Indented {
        material: id,
        level,
        is_repeat,
    } in indented(project, parts)
    {
        let material = &project[id];
        list.rows.push(vec![
            Cell::Number((level + 1).into()),
            project.code(material.node).into(),
            material.part_number().unwrap_or_default().into(),
            name(id),
            Cell::Number(material.quantity),
            material.unit.as_deref().unwrap_or_default().into(),
            if is_repeat {
                "its parts are listed above"
            } else {
                ""
            }
            .into(),
        ]);
    }
    let mut vehicle = OutputTable::new("Vehicle", ["date", "type", "options"]);
    let options = listed(order.options.iter().map(|&id| project.code(id)), usize::MAX);
    vehicle.rows.push(vec![
        Cell::Date(date),
        project.code(order.product_type).into(),
        options.as_str().into(),
    ]);
    [totals, list, vehicle]
}
