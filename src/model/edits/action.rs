//! What an edit does, as data. `report/text/action.rs` puts it into words.
//!
//! An action names entries by the ids that the user gave them, and formulas by their text. It is
//! shown long after it was made, for instance on undo, when those entries may be gone or renamed.

use jiff::civil::Date;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    // What a repair offers to do.
    Remove {
        entry: String,
    },
    /// Gives the entry a new formula.
    Reword {
        how: Rewording,
        entry: String,
        formula: String,
    },
    /// Splits an assembly variant into one for each part at its child.
    Split {
        variant: String,
        pieces: usize,
        child: String,
        adds_placeholder: bool,
    },
    /// Adds a placeholder for the vehicles that get nothing at the node.
    AllowEmpty {
        node: String,
    },
    AddMaterial {
        is_placeholder: bool,
        position: String,
        formula: String,
        until: Option<Date>,
    },
    AddStep {
        position: String,
        formula: String,
    },
    ApplyToAllTypes {
        entry: String,
    },
    /// Drops the usage constraint of a material in the assembly's parts list.
    PutIntoEvery {
        material: String,
        assembly: String,
    },
    MoveToList {
        material: String,
        assembly: String,
    },
    /// Gives a parts list another part number.
    MakeListOf {
        assembly: String,
    },
    RemoveList {
        assembly: String,
    },
    Start {
        entry: String,
        date: Date,
    },
    End {
        entry: String,
        date: Date,
    },
    EndForSuccessor {
        material: String,
        date: Date,
        successor: String,
    },
    /// Takes away the rule's end date.
    RunOn {
        rule: String,
    },
    MakeGroupOptional {
        group: String,
    },
    ExemptType {
        rule: String,
        product_type: String,
    },
    ExtendToType {
        rule: String,
        product_type: String,
    },
    AddRuleAgainst {
        formula: String,
    },
}

/// How a new formula stands to the one that it replaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rewording {
    Widen,
    Narrow,
    NarrowCompleteness,
    Relax,
    Change,
}
