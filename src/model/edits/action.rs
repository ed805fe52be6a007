//! What an edit does, as data. `report/text/action.rs` puts it into words.
//!
//! An action names entries by the ids that the user gave them, and formulas by their text. It is
//! shown long after it was made, for instance on undo, when those entries may be gone or renamed.

use jiff::civil::Date;

use crate::model::entries::key::Key;
use crate::model::entries::schema::EntryKind;
use crate::model::finding_kind::{FindingKind, Level};

/// One thing that an edit does, with the names that its description needs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum EditAction {
    // What the user has asked for.
    Changed {
        entry: String,
    },
    Renamed {
        old: String,
        new: String,
    },
    /// Makes one option of two.
    MergedOption {
        old: String,
        into: String,
    },
    Added {
        kind: EntryKind,
        entry: String,
    },
    /// Adds a part to a node or to the parts list of an assembly.
    AddedPart {
        part: String,
        place: String,
    },
    Copied {
        original: String,
        copy: String,
    },
    CopiedList {
        original: String,
        assembly: String,
    },
    Removed {
        entries: Vec<String>,
        /// How many further entries stood in them, and have gone too.
        contents: usize,
        /// The entries that named them, and no longer do.
        users: Vec<String>,
    },
    SettledDoubt,
    /// Carries out the choices in the position's table.
    FilledTable {
        position: String,
    },
    TookOut {
        material: String,
        virtual_node: String,
    },
    /// Swaps the entry with its neighbour.
    Shifted {
        entry: String,
        direction: Direction,
    },
    MovedToNode {
        materials: Vec<String>,
        node: String,
    },
    MovedToList {
        entries: Vec<String>,
        assembly: String,
    },
    Exchanged {
        material: String,
        successor: String,
        date: Date,
    },
    SetLevel {
        kind: FindingKind,
        level: Level,
    },

    // What the workbench does with the whole project. `summary` names the entries that differ.
    Reloaded {
        summary: String,
        keeps_edits: bool,
    },
    Restored {
        summary: String,
    },

    // What is offered for positions without a completeness constraint, and by `select`.
    ConfirmGap {
        position: String,
    },
    AllowNothing {
        position: String,
    },
    /// Gives the completeness constraint `true` to so many positions that every vehicle fills.
    CheckFilled {
        positions: usize,
    },
    SelectVariants {
        nodes: Vec<String>,
        forbids_the_rest: bool,
    },

    // What a repair offers to do.
    /// Undoes a slip in the entry's formula.
    Correct {
        entry: String,
        formula: String,
    },
    /// Undoes a slip in the entry's types or dates.
    CorrectKey {
        entry: String,
        key: Key,
        value: String,
    },
    Remove {
        entry: String,
        /// This is set if vehicles have the part now.
        loss: Option<Loss>,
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
    AddRow {
        rule: String,
        row: String,
    },
    /// The rows are given by their indices.
    RemoveRows {
        rule: String,
        rows: Vec<usize>,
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
    Shorten {
        entry: String,
        /// How many codes the formula has before and after.
        codes: [usize; 2],
        equivalence: Equivalence,
    },
}

/// Why a shorter formula means the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Equivalence {
    ByItself,
    /// It is the same for the vehicles that the rules allow, until the day on which they allow one
    /// for which it is not.
    UnderRules {
        until: Option<Date>,
    },
}

/// A part that some vehicles would no longer get.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loss {
    /// The part's name, or else its number.
    pub part: String,
    /// A formula for those vehicles, if there is a short one.
    pub vehicles: Option<String>,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
}
