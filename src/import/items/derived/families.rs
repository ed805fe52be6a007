//! Makes groups of the families of options, by whether each is mandatory, optional or multiple. A
//! family that formulas compare with its values, as in `Colour = Red`, becomes a variable instead.

use super::conditions::{joined, spelled};
use crate::import::builder::{ImportBuilder, Topic};
use crate::import::items::rows::ParsedRow;
use crate::import::layout::cell_words::FamilyRule;
use crate::import::layout::{Declared, DerivedRole, Family, RecognisedTable};
use crate::model::{EntryKind, Item, Key, Problem, Shape, Value};

/// The value of a variable for the vehicles that have no option of its optional family.
const NO_VALUE: &str = "none";

/// Leaves out the rows that only name a family, and those that are values of a variable.
pub fn keep_plain_options(rows: &mut Vec<ParsedRow>, declared: &Declared) {
    let is_value = |row: &ParsedRow| {
        let option = declared.option_at(&row.location, row.item.id());
        option.is_some_and(|option| option.id != option.code)
    };
    rows.retain(|row| !is_value(row) && (row.family.is_none() || !row.item.id().is_empty()));
}

/// Refuses each cell that should say how many options of a family a vehicle has, and does not.
pub fn check_family_rules(table: &RecognisedTable, builder: &mut ImportBuilder) {
    let header = table.location();
    for column in table.layout.columns_with(DerivedRole::FamilyRule.into()) {
        for row in table.entry_rows() {
            if let Some(text) = row.cell(column.index).map(ToString::to_string)
                && FamilyRule::of_cell(&column.header, &text).is_none()
            {
                let problem = Problem::new(format!(
                    "`{text}` does not say how many options a vehicle has"
                ));
                let help = format!("say --word '{text}=mandatory', or optional or multiple");
                builder.fail_in_cell(
                    &header.at(row.number),
                    column.index,
                    &column.header,
                    problem.help(help),
                );
            }
        }
    }
}

/// Returns the entries for a table of families. One without a column of options only gives rules to
/// the families of other tables.
pub fn complete_groups(
    rows: Vec<ParsedRow>,
    table: &RecognisedTable,
    builder: &ImportBuilder,
) -> Vec<ParsedRow> {
    if !table.layout.derives(&[DerivedRole::FamilyRule]) {
        return rows;
    }
    let entry = |mut row: ParsedRow| {
        let rule = table.family_rule(table.row(row.location.row)?);
        row.item = constrained(row.item, rule, builder)?;
        Some(row)
    };
    let has_options = |row: &ParsedRow| row.item.get(Key::Options).is_some();
    rows.into_iter()
        .filter(has_options)
        .filter_map(entry)
        .collect()
}

/// Returns the group as the rule calls for it. If a vehicle may have several options, that is a rule
/// about their number, or nothing at all.
fn constrained(group: Item, rule: FamilyRule, builder: &ImportBuilder) -> Option<Item> {
    if !rule.allows_several() {
        return Some(if rule.least == Some(1) {
            group
        } else {
            group.with(Key::Select, "at-most-one")
        });
    }
    let Value::List(options) = group.get(Key::Options)? else {
        return None;
    };
    let options: Vec<String> = options.iter().map(|option| spelled(option)).collect();
    let least = rule
        .least
        .filter(|&least| least > 0)
        .map(|least| ("atleast", least));
    let most = rule
        .most
        .filter(|&most| (most as usize) < options.len())
        .map(|most| ("atmost", most));
    let bounds = least
        .into_iter()
        .chain(most)
        .map(|(bound, number)| format!("{bound}({number}, {})", options.join(", ")));
    let formula = builder.standard_formula(&joined(bounds, " & ")?);
    Some(Item::new(EntryKind::Rule, group.id()).with(Key::Formula, formula.as_str()))
}

/// Adds a group or a variable for each family that the tables of options name.
pub fn add_families(declared: &Declared, builder: &mut ImportBuilder) {
    for label in &declared.filled_down {
        let text = "each family is named once, so an option without one joined the one above";
        builder.note(Topic::Doubt, format!("{label}: {text}"));
    }
    for family in &declared.families {
        if let Some(location) = &family.contradiction {
            let message = format!(
                "an earlier row says otherwise about how many options of `{}` a vehicle has",
                family.name
            );
            builder.fail(location, Problem::new(message));
        }
        let codes: Vec<&str> = family
            .options
            .iter()
            .map(|&option| declared.options[option].code.as_str())
            .collect();
        if codes.is_empty() {
            let text = format!("the family `{}` has no options", family.name);
            builder.note(
                Topic::Doubt,
                format!("{}: {text}", family.location.describe()),
            );
        } else if let Some(variable) = &family.variable {
            add_variable(variable, family, codes, builder);
        } else {
            add_group(family, &codes, builder);
        }
    }
}

fn add_group(family: &Family, codes: &[&str], builder: &mut ImportBuilder) {
    let options = Value::List(codes.iter().map(|&code| code.into()).collect());
    let group = Item::new(EntryKind::Group, &family.name).with(Key::Options, options);
    if let Some(entry) = constrained(group, family.rule, builder) {
        builder.add(entry, &family.location);
    }
    if family.rule == FamilyRule::default() {
        let text = "a vehicle has at most one option of each family, and may have none";
        builder.note(
            Topic::Guessed,
            format!("{}: {text}", family.location.label()),
        );
    } else if family.rule.most.is_none() && !family.rule.allows_several() && codes.len() > 1 {
        let text = "a vehicle has no two options of a family that is only called optional or \
                    mandatory (else: write \"multiple\" there too)";
        builder.note(
            Topic::Guessed,
            format!("{}: {text}", family.location.label()),
        );
    }
}

fn add_variable(id: &str, family: &Family, mut values: Vec<&str>, builder: &mut ImportBuilder) {
    if family.rule.least == Some(0) && !values.contains(&NO_VALUE) {
        values.push(NO_VALUE);
    }
    let listed = |value: &&str| {
        if value.contains([',', ';', '"']) {
            format!("\"{}\"", value.replace('"', "\"\""))
        } else {
            (*value).to_owned()
        }
    };
    let list: Vec<String> = values.iter().map(listed).collect();
    let mut variable = Item::new(EntryKind::Variable, id);
    match Shape::Scalars.parse(&list.join(",")) {
        Ok(values) => variable.set(Key::Values, values),
        Err(problem) => builder.fail(&family.location, problem),
    }
    builder.add(variable, &family.location);
    if family.rule.least.is_none() {
        let text = "a vehicle has exactly one value of each family that is a variable";
        builder.note(
            Topic::Guessed,
            format!("{}: {text}", family.location.label()),
        );
    }
}
