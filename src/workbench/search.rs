//! Finds entries, or anything else with a text, by a few typed letters.

use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};

use crate::model::{EntryId, EntryKind, Project};

/// The items that match, best first, and otherwise in their given order.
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
    let (mut text, mut chars) = (String::new(), Vec::new());
    let scored = items.into_iter().filter_map(|item| {
        text.clear();
        describe(&item, &mut text);
        Some((
            pattern.score(Utf32Str::new(&text, &mut chars), &mut matcher)?,
            item,
        ))
    });
    let mut scored: Vec<_> = scored.collect();
    scored.sort_by_key(|&(score, _)| std::cmp::Reverse(score));
    scored.into_iter().map(|(_, item)| item).collect()
}

/// Entries by id, name or part number. The very id comes first, then ids that begin so.
pub fn search(project: &Project, kinds: &[EntryKind], query: &str, most: usize) -> Vec<EntryId> {
    let query = query.trim();
    let entries = kinds.iter().flat_map(|&kind| project.ids(kind));
    let mut found = best_matches(entries, query, |&id, text| {
        let label = project.label(id);
        let part = project.part_number(id);
        text.extend([
            &*label.id,
            " ",
            label.name.as_deref().unwrap_or_default(),
            " ",
            part.unwrap_or_default(),
        ]);
    });
    let exact: Vec<_> = project
        .find(query)
        .filter(|id| kinds.contains(&id.kind()))
        .collect();
    found.retain(|id| !exact.contains(id));
    found.sort_by_cached_key(|&id| {
        let code = project.code(id);
        let begins = code
            .get(..query.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(query));
        let is_part = project
            .part_number(id)
            .is_some_and(|part| part.eq_ignore_ascii_case(query));
        // The positions in an assembly's list begin with its part number, and come after the assembly itself.
        (
            !is_part,
            if begins && !query.is_empty() {
                code.len()
            } else {
                usize::MAX
            },
        )
    });
    exact.into_iter().chain(found).take(most).collect()
}
