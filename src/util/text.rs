//! Helps to word messages and reports: it suggests names, writes counts and lists, and makes text
//! from users' files safe to show.

use std::borrow::Cow;

/// Returns the candidate that `word` is most likely a misspelling of, if any is close.
fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = word.chars().count();
    // One edit is allowed for every three characters, but at most three, and never the whole word.
    let max_distance = length.div_ceil(3).min(3).min(length.saturating_sub(1));
    let lowercase = word.to_lowercase();
    // A spreadsheet turns 055 into 55, so leading zeros make no difference.
    let unpadded = word.trim_start_matches('0');
    let distance = |candidate: &str| {
        if candidate.trim_start_matches('0') == unpadded {
            Some(0)
        } else if candidate.chars().count().abs_diff(length) > max_distance {
            None
        } else {
            Some(strsim::osa_distance(&lowercase, &candidate.to_lowercase()))
        }
    };
    candidates
        .into_iter()
        .filter_map(|candidate| Some((distance(candidate)?, candidate)))
        .filter(|&(distance, _)| distance <= max_distance)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// Returns a hint that names the closest candidate to a misspelt word, if any is close.
pub fn did_you_mean<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    closest(word, candidates).map(|candidate| format!("did you mean `{candidate}`?"))
}

/// Returns a user's text on one line, without anything that a terminal would take as a command.
pub fn printable(text: &str) -> Cow<'_, str> {
    // These are the Unicode controls that change the direction of the text after them.
    let is_bidi_control = |c| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let is_unprintable = |c: char| c.is_control() || is_bidi_control(c);
    if !text.contains(is_unprintable) {
        return Cow::Borrowed(text);
    }
    let shown = text.chars().map(|c| match c {
        '\n' | '\r' | '\t' => ' ',
        c if is_unprintable(c) => char::REPLACEMENT_CHARACTER,
        c => c,
    });
    Cow::Owned(shown.collect())
}

/// Returns a count with its noun, as in "1 error" or "1,204 errors". The plural always adds an "s".
pub fn counted(count: usize, noun: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{} {noun}{ending}", thousands(count))
}

/// Returns the number with commas between the thousands, as in "1,204".
pub fn thousands(count: usize) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", thousands(count / 1000), count % 1000),
    }
}

/// Lists the first `max_named` items and counts the others, as in "A, B, C and 4 more".
pub fn listed<S: AsRef<str>>(items: impl IntoIterator<Item = S>, max_named: usize) -> String {
    let mut items = items.into_iter();
    let named: Vec<_> = items
        .by_ref()
        .take(max_named)
        .map(|item| item.as_ref().to_owned())
        .collect();
    match items.count() {
        0 => named.join(", "),
        more => format!("{} and {} more", named.join(", "), thousands(more)),
    }
}

/// Escapes text for XML and HTML, both as content and as an attribute in double quotes.
pub fn markup_escaped(text: &str) -> String {
    // XML does not allow these two code points, even as references.
    let plain = printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    plain
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggests_only_near_words() {
        let known = ["SEAT", "HEAT", "055", "a"];
        assert_eq!(closest("seat", known), Some("SEAT"));
        assert_eq!(closest("HAET", known), Some("HEAT"));
        assert_eq!(closest("55", known), Some("055"));
        assert_eq!(closest("RADIO", known), None);
        assert_eq!(closest("b", known), None);
    }

    #[test]
    fn escape_sequences_do_not_survive() {
        assert_eq!(printable("a\x1b[2J\nb\u{9b}"), "a\u{fffd}[2J b\u{fffd}");
    }

    #[test]
    fn counts_read_naturally() {
        assert_eq!(counted(1, "error"), "1 error");
        assert_eq!(counted(1_020_004, "error"), "1,020,004 errors");
        assert_eq!(listed(["a", "b", "c", "d"], 2), "a, b and 2 more");
    }
}
