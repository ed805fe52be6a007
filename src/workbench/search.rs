//! Fuzzy search by a few typed letters, for the UI's pickers and for completing ids.

use std::cmp::Reverse;

use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};

use crate::model::{EntryId, EntryKind, Project};

/// Returns the items that match the query, best first. Equally good ones keep their order.
/// `describe` appends the text by which an item is found to an empty string.
pub fn best_matches<T>(
    items: impl IntoIterator<Item = T>,
    query: &str,
    describe: impl Fn(&T, &mut String),
) -> Vec<T> {
    let pattern = Pattern::new(
        query,
        CaseMatching::Ignore,
        Normalization::Smart,
        AtomKind::Fuzzy,
    );
    let mut matcher = Matcher::new(Config::DEFAULT);
    let mut text = String::new();
    let mut chars = Vec::new();
    let mut scored = Vec::new();
    for item in items {
        text.clear();
        describe(&item, &mut text);
        if let Some(score) = pattern.score(Utf32Str::new(&text, &mut chars), &mut matcher) {
            scored.push((score, item));
        }
    }
    scored.sort_by_key(|&(score, _)| Reverse(score));
    scored.into_iter().map(|(_, item)| item).collect()
}

/// Finds entries of the given kinds by id, name or part number.
///
/// An entry with exactly that id comes first. Then come those with exactly that part number, those
/// whose id begins with the query (shortest id first), and the other fuzzy matches.
pub fn search(
    project: &Project,
    kinds: &[EntryKind],
    query: &str,
    max_results: usize,
) -> Vec<EntryId> {
    let query = query.trim();
    let entries = kinds.iter().flat_map(|&kind| project.ids(kind));
    let mut found = best_matches(entries, query, |&id, text| {
        let label = project.label(id);
        let name = label.name.as_deref().unwrap_or_default();
        let part = project.part_number(id).unwrap_or_default();
        text.extend([&*label.id, " ", name, " ", part]);
    });
    let exact: Vec<_> = project
        .find(query)
        .filter(|id| kinds.contains(&id.kind()))
        .collect();
    found.retain(|id| !exact.contains(id));
    found.sort_by_cached_key(|&id| {
        let code = project.code(id);
        let begins_with_query = code
            .get(..query.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(query));
        let rank_by_id = if begins_with_query && !query.is_empty() {
            code.len()
        } else {
            usize::MAX
        };
        // The ids of the positions in an assembly's parts list begin with its part number. The
        // assembly itself must come before them.
        let has_part_number = project
            .part_number(id)
            .is_some_and(|part| part.eq_ignore_ascii_case(query));
        (!has_part_number, rank_by_id)
    });
    exact.into_iter().chain(found).take(max_results).collect()
}
