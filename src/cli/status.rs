//! The exit statuses of the commands. Scripts rely on the numbers, so they must not change.

#[derive(Clone, Copy)]
pub enum Status {
    Done = 0,
    /// `check` has listed an error, `diff --fail-on-new-errors` has found a new one, or a task of
    /// `release` has not passed.
    FoundErrors = 1,
    /// A file or a flag is wrong.
    BadInput = 2,
    /// A question has no answer, for example because the time ran out. It never means "all clear".
    Undecided = 3,
}
