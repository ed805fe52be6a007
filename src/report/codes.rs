//! Turns entries into lists of their codes, for every kind of output.
//!
//! An entry is anything in a project that has an id, such as an option, a material or a product
//! type. Its *code* is that id as the user wrote it, such as `SEAT`, as opposed to the typed id by
//! which the program refers to it.

use crate::model::{EntryId, Project, TypeSet};

/// Returns the codes of the entries, in the given order.
pub fn codes(project: &Project, ids: impl IntoIterator<Item = impl Into<EntryId>>) -> Vec<String> {
    ids.into_iter().map(|id| project.code(id).into()).collect()
}

/// Returns the codes of the entries, sorted as text.
pub fn sorted_codes(project: &Project, ids: &[impl Copy + Into<EntryId>]) -> Vec<String> {
    let mut codes = codes(project, ids.iter().copied());
    codes.sort_unstable();
    codes
}

/// Returns the codes of the types, in the order of the project file.
pub fn type_codes(project: &Project, types: &TypeSet) -> Vec<String> {
    codes(project, project.types_in_order(types))
}
