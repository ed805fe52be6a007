//! Puts what an edit does into a few words, for lists of repairs, the status line and undo.
//!
//! An edit that is on offer reads as a command, "Remove 503". One that the user has asked for reads
//! as done, "Removed 503".

use crate::model::{Action, Rewording};

pub fn describe(action: &Action) -> String {
    match action {
        Action::Remove { entry } => format!("Remove {entry}"),
        Action::Reword {
            how,
            entry,
            formula,
        } => format!("{} {entry} to {}", verb(*how), vehicles(formula)),
        Action::Split {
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
        Action::AllowEmpty { node } => format!("Add a placeholder to {node}"),
        Action::AddMaterial {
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
        Action::AddStep { position, formula } => {
            format!("Add a step to {position} for {}", vehicles(formula))
        }
        Action::ApplyToAllTypes { entry } => format!("Let {entry} apply to all types"),
        Action::PutIntoEvery { material, assembly } => {
            format!("Put {material} into every {assembly}")
        }
        Action::MoveToList { material, assembly } => {
            format!("Move {material} to the list of {assembly}")
        }
        Action::MakeListOf { assembly } => format!("Make it the list of {assembly}"),
        Action::RemoveList { assembly } => format!("Remove the list of {assembly}"),
        Action::Start { entry, date } => format!("Start {entry} on {date}"),
        Action::End { entry, date } => format!("End {entry} on {date}"),
        Action::EndForSuccessor {
            material,
            date,
            successor,
        } => format!("End {material} on {date}, when {successor} starts"),
        Action::RunOn { rule } => format!("Let {rule} run on without an end"),
        Action::MakeGroupOptional { group } => format!("Let vehicles have none of group {group}"),
        Action::ExemptType { rule, product_type } => {
            format!("Exempt type {product_type} from {rule}")
        }
        Action::ExtendToType { rule, product_type } => {
            format!("Extend {rule} to type {product_type}")
        }
        Action::AddRuleAgainst { formula } => format!("Add a rule against {formula}"),
    }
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
