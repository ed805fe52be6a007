//! Raises a doubt for each code that the sources use, although their table of options lacks it.
//! Such a code is free of all rules, so a slip in it hides every fault that those rules would show.

use rustc_hash::FxHashMap;

use super::slips::normalised_code;
use super::used_name::UsedName;
use crate::import::builder::{ImportBuilder, Topic};
use crate::model::{EntryKind, Item};
use crate::util::text::{counted, did_you_mean, listed};

/// The most codes that get a doubt of their own. The rest share one.
const MAX_DOUBTS: usize = 50;

/// The most pairs of an unknown and a declared code that are compared letter by letter.
const MAX_COMPARISONS: usize = 2_000_000;

/// Adds the doubts, if the sources declare any option. It must run before the unknown codes are
/// declared too.
pub fn doubt_unknown_codes(unknown: &[&UsedName], builder: &mut ImportBuilder) {
    let declared: Vec<&str> = builder.items_of(EntryKind::Option).map(Item::id).collect();
    if declared.is_empty() || unknown.is_empty() {
        return;
    }
    let mut by_look = FxHashMap::default();
    for &code in &declared {
        by_look.entry(normalised_code(code)).or_insert(code);
    }
    let spellchecked = MAX_COMPARISONS.div_ceil(declared.len());
    let mut hinted: Vec<(&UsedName, Option<String>)> = Vec::new();
    for (index, &code) in unknown.iter().enumerate() {
        let hint = match by_look.get(&normalised_code(&code.name)) {
            Some(meant) => Some(format!("did you mean `{meant}`?")),
            None if index < spellchecked => did_you_mean(&code.name, declared.iter().copied()),
            None => None,
        };
        hinted.push((code, hint));
    }
    // The likely slips come first, so that they are not among the rest.
    hinted.sort_by_key(|(_, hint)| hint.is_none());
    let rest = hinted.split_off(hinted.len().min(MAX_DOUBTS));

    for (code, hint) in hinted {
        let place = builder.locations[code.first_item].describe();
        let hint = hint.map(|hint| format!("; {hint} Renaming it so merges the two"));
        let text = format!(
            "{place}: `{}` is not among the listed options, and was added as a new one{}",
            code.name,
            hint.unwrap_or_default()
        );
        builder.note(Topic::Doubt, text);
    }
    if !rest.is_empty() {
        let text = format!(
            "the listed options lack {} too: {}",
            counted(rest.len(), "further code"),
            listed(rest.iter().map(|(code, _)| &code.name), 8)
        );
        builder.note(Topic::Doubt, text);
    }
}
