//! Puts what an edit does into a few words, for lists of repairs, the status line and undo.
//!
//! An edit that is on offer reads as a command, "Remove 503". One that the user has asked for reads
//! as done, "Removed 503".

use crate::model::{Direction, Edit, EditAction, Equivalence, Key, Rewording};
use crate::util::text::{counted, listed};

/// The most entries that are named where an edit moves or removes several.
const MAX_NAMED: usize = 3;
/// The most nodes that are named where variants are selected.
const MAX_SELECTED_NODES: usize = 4;

/// Says what the edit does, without a full stop.
pub fn describe_edit(edit: &Edit) -> String {
    match &edit.action {
        EditAction::Changed { entry } => format!("Changed {entry}"),
        EditAction::Renamed { old, new } => format!("Renamed {old} to {new}"),
        EditAction::MergedOption { old, into } => format!("Merged {old} into {into}"),
        EditAction::Added { kind, entry } => format!("Added {} {entry}", kind.noun()),
        EditAction::AddedPart { part, place } => format!("Added {part} to {place}"),
        EditAction::Copied { original, copy } => format!("Copied {original} to {copy}"),
        EditAction::CopiedList { original, assembly } => {
            format!("Copied the list of {original} for {assembly}")
        }
        EditAction::Removed {
            entries,
            contents,
            users,
        } => removed(entries, *contents, users),
        EditAction::SettledDoubt => "Settled the doubt".into(),
        EditAction::FilledTable { position } => format!("Changed the table of {position}"),
        EditAction::TookOut {
            material,
            virtual_node,
        } => format!("Took {material} out of {virtual_node}"),
        EditAction::Shifted { entry, direction } => match direction {
            Direction::Up => format!("Moved {entry} up"),
            Direction::Down => format!("Moved {entry} down"),
        },
        EditAction::MovedToNode { materials, node } => {
            format!("Moved {} to {node}", listed(materials, MAX_NAMED))
        }
        EditAction::MovedToList { entries, assembly } => format!(
            "Moved {} to the list of {assembly}",
            listed(entries, MAX_NAMED)
        ),
        EditAction::Exchanged {
            material,
            successor,
            date,
        } => format!("Replaced {material} by {successor} on {date}"),
        EditAction::SetLevel { kind, level } => format!("Set {} to {}", kind.name(), level.name()),

        EditAction::Reloaded {
            summary,
            keeps_edits,
        } => {
            let kept = if *keeps_edits {
                "; your edits are kept"
            } else {
                ""
            };
            format!("Reloaded from disk: {summary}{kept}")
        }
        EditAction::Restored { summary } => format!("Restored: {summary}"),

        EditAction::ConfirmGap { position } => format!("Confirm the gap at {position}"),
        EditAction::AllowNothing { position } => {
            format!("Let those vehicles have nothing at {position}")
        }
        EditAction::CheckFilled { positions } => format!(
            "Check {} that every vehicle fills for gaps",
            counted(*positions, "node")
        ),
        EditAction::SelectVariants {
            nodes,
            forbids_the_rest,
        } => {
            let rule = if *forbids_the_rest {
                ", and forbid what nothing fits"
            } else {
                ""
            };
            format!("Select at {}{rule}", listed(nodes, MAX_SELECTED_NODES))
        }

        EditAction::Correct { entry, formula } => format!("Correct {entry} to {formula}"),
        EditAction::CorrectKey { entry, key, value } => match key {
            Key::ValidFrom => format!("Start {entry} on {value}"),
            Key::ValidUntil => format!("End {entry} on {value}"),
            _ => format!("Correct {} of {entry} to {value}", key.name()),
        },
        EditAction::Remove { entry, loss: None } => format!("Remove {entry}"),
        EditAction::Remove {
            entry,
            loss: Some(loss),
        } => {
            let losers = match loss.vehicles.as_deref() {
                Some("true") => "all vehicles".into(),
                Some(formula) => format!("vehicles with {formula}"),
                None => "some vehicles".into(),
            };
            format!("Remove {entry}: {losers} lose {}", loss.part)
        }
        EditAction::Reword {
            how,
            entry,
            formula,
        } => format!("{} {entry} to {}", verb(*how), vehicles(formula)),
        EditAction::Split {
            variant,
            pieces,
            child,
            adds_placeholder,
        } => {
            let rest = if *adds_placeholder {
                "and add a placeholder to"
            } else {
                "one for each part at"
            };
            format!("Split {variant} in {pieces}, {rest} {child}")
        }
        EditAction::AllowEmpty { node } => format!("Add a placeholder to {node}"),
        EditAction::AddMaterial {
            is_placeholder,
            position,
            formula,
            until,
        } => {
            let what = if *is_placeholder {
                "a placeholder"
            } else {
                "a variant"
            };
            let until = until.map_or(String::new(), |date| format!(", until {date}"));
            format!("Add {what} to {position} for {}{until}", vehicles(formula))
        }
        EditAction::AddStep { position, formula } => {
            format!("Add a step to {position} for {}", vehicles(formula))
        }
        EditAction::ApplyToAllTypes { entry } => format!("Let {entry} apply to all types"),
        EditAction::PutIntoEvery { material, assembly } => {
            format!("Put {material} into every {assembly}")
        }
        EditAction::MoveToList { material, assembly } => {
            format!("Move {material} to the list of {assembly}")
        }
        EditAction::MakeListOf { assembly } => format!("Make it the list of {assembly}"),
        EditAction::RemoveList { assembly } => format!("Remove the list of {assembly}"),
        EditAction::Start { entry, date } => format!("Start {entry} on {date}"),
        EditAction::End { entry, date } => format!("End {entry} on {date}"),
        EditAction::EndForSuccessor {
            material,
            date,
            successor,
        } => format!("End {material} on {date}, when {successor} starts"),
        EditAction::RunOn { rule } => format!("Let {rule} run on without an end"),
        EditAction::MakeGroupOptional { group } => {
            format!("Let vehicles have none of group {group}")
        }
        EditAction::AddRow { rule, row } => format!("Add the row {row} to {rule}"),
        EditAction::RemoveRows { rule, rows } => {
            let numbers = rows.iter().map(|row| (row + 1).to_string());
            format!("Remove row {} from {rule}", listed(numbers, 4))
        }
        EditAction::ExemptType { rule, product_type } => {
            format!("Exempt type {product_type} from {rule}")
        }
        EditAction::ExtendToType { rule, product_type } => {
            format!("Extend {rule} to type {product_type}")
        }
        EditAction::AddRuleAgainst { formula } => format!("Add a rule against {formula}"),
        EditAction::Shorten {
            entry,
            codes: [before, after],
            equivalence,
        } => {
            let how = match equivalence {
                Equivalence::ByItself => "Same by itself".into(),
                Equivalence::UnderRules { until: None } => "Same under the rules".into(),
                Equivalence::UnderRules { until: Some(date) } => {
                    format!("Same under the rules until {date}")
                }
            };
            format!("{how}: {entry}, {before} codes to {after}")
        }
    }
}

fn removed(entries: &[String], contents: usize, users: &[String]) -> String {
    let mut text = format!("Removed {}", listed(entries, MAX_NAMED));
    if contents > 0 {
        text += &format!(" with {} in it", counted(contents, "item"));
    }
    if !users.is_empty() {
        text += &format!(", also from {}", listed(users, MAX_NAMED));
    }
    text
}

fn verb(how: Rewording) -> &'static str {
    match how {
        Rewording::Widen => "Widen",
        Rewording::Narrow => "Narrow",
        Rewording::NarrowCompleteness => "Narrow the completeness constraint of",
        Rewording::Relax => "Relax",
        Rewording::Change => "Change",
    }
}

/// Names the vehicles that meet a formula.
fn vehicles(formula: &str) -> &str {
    if formula == "true" {
        "all vehicles"
    } else {
        formula
    }
}
