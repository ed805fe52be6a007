//! Breaks one shortcut of the check on purpose, for the tests of `proof`. It exists only in tests.

use std::cell::Cell;

/// A way in which the check gets an answer without putting the plain question to an engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortcut {
    /// A vehicle of one type is taken as evidence for all types.
    Bank,
    /// A table counts as a proof although it has open rows.
    TruthTable,
    /// An option is said to rule itself out.
    Consequences,
    /// A lemma loses all but its first condition.
    Lemmas,
    /// The builder says that there is no vehicle without looking.
    Builder,
    /// Clauses get lost while helper variables are eliminated.
    Elimination,
    /// An option is read as a constant although vehicles differ in it.
    Backbone,
    /// The supports of a variant table exclude its first row.
    TableSupports,
    /// The search for the extreme of a sum finds nothing.
    LeastTotal,
    /// No unit is checked again after an edit.
    Invalidation,
    /// Known vehicles are kept after an edit, valid or not.
    Inheritance,
}

impl Shortcut {
    pub const ALL: [Self; 11] = [
        Self::Bank,
        Self::TruthTable,
        Self::Consequences,
        Self::Lemmas,
        Self::Builder,
        Self::Elimination,
        Self::Backbone,
        Self::TableSupports,
        Self::LeastTotal,
        Self::Invalidation,
        Self::Inheritance,
    ];
}

thread_local! {
    static BROKEN: Cell<Option<Shortcut>> = const { Cell::new(None) };
}

/// Runs `work` with the shortcut broken. Other threads, and so other tests, are not affected.
pub fn with<T>(shortcut: Shortcut, work: impl FnOnce() -> T) -> T {
    BROKEN.set(Some(shortcut));
    let result = work();
    BROKEN.set(None);
    result
}

pub fn is_broken(shortcut: Shortcut) -> bool {
    BROKEN.get() == Some(shortcut)
}
