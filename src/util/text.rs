//! Small helpers for words that people read or type.

use std::borrow::Cow;

/// The candidate that `word` is most likely a slip of, if any is close.
fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = word.chars().count();
    let allowed = length.div_ceil(3).min(3).min(length.saturating_sub(1));
    let folded = word.to_lowercase();
    // A spreadsheet turns 055 into 55.
    let unpadded = word.trim_start_matches('0');
    let distance = |candidate: &str| {
        if candidate.trim_start_matches('0') == unpadded {
            Some(0)
        } else if candidate.chars().count().abs_diff(length) > allowed {
            None
        } else {
            Some(strsim::osa_distance(&folded, &candidate.to_lowercase()))
        }
    };
    candidates
        .into_iter()
        .filter_map(|candidate| Some((distance(candidate)?, candidate)))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

pub fn did_you_mean<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    closest(word, candidates).map(|candidate| format!("did you mean `{candidate}`?"))
}

/// Users' text on one line, without anything that a terminal would take as a command.
pub fn printable(text: &str) -> Cow<'_, str> {
    let reorders = |c| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let unprintable = |c: char| c.is_control() || reorders(c);
    if !text.contains(unprintable) {
        return Cow::Borrowed(text);
    }
    let shown = text.chars().map(|c| match c {
        '\n' | '\r' | '\t' => ' ',
        c if unprintable(c) => char::REPLACEMENT_CHARACTER,
        c => c,
    });
    Cow::Owned(shown.collect())
}

/// "1 error", "1,204 errors".
pub fn counted(count: usize, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        thousands(count),
        if count == 1 { "" } else { "s" }
    )
}

pub fn thousands(count: usize) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", thousands(count / 1000), count % 1000),
    }
}

/// "A, B, C and 4 more", with at most `most` named.
pub fn listed<S: AsRef<str>>(items: impl IntoIterator<Item = S>, most: usize) -> String {
    let mut items = items.into_iter();
    let named: Vec<_> = items
        .by_ref()
        .take(most)
        .map(|item| item.as_ref().to_owned())
        .collect();
    match items.count() {
        0 => named.join(", "),
        more => format!("{} and {} more", named.join(", "), thousands(more)),
    }
}

/// For the text and the attributes of XML and HTML.
pub fn markup_escaped(text: &str) -> String {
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
