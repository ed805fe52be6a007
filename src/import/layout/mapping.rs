//! The flag `--column HEADER=KEY`, with which the user says what a column holds. A mapping goes
//! before anything that the header's own words say.

use std::str::FromStr;

use super::headers::{HeaderMeaning, fallback_words, folded, id_header};
use crate::model::EntryKind;
use crate::util::text::did_you_mean;

/// What the columns with a certain header hold, in all tables of an import.
#[derive(Clone, Debug)]
pub struct Mapping {
    pub header: String,
    pub meaning: HeaderMeaning,
    /// The whole `HEADER=KEY` as it was given, to be kept for the next update.
    pub text: String,
}

impl Mapping {
    /// Tells whether this is about the header, without regard to case, blanks and punctuation.
    pub fn applies_to(&self, header: &str) -> bool {
        folded(&self.header) == folded(header)
    }
}

impl FromStr for Mapping {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (header, key) = text
            .rsplit_once('=')
            .ok_or("expected HEADER=KEY, such as 'Code=when'")?;
        let meaning = if key.trim() == "ignore" {
            HeaderMeaning::Ignored
        } else {
            HeaderMeaning::of(key).ok_or_else(|| unknown_key_message(key))?
        };
        Ok(Self {
            header: header.trim().into(),
            meaning,
            text: text.into(),
        })
    }
}

fn unknown_key_message(key: &str) -> String {
    let known = EntryKind::ALL.iter().flat_map(|kind| {
        let keys = kind.keys().iter().map(|key| key.name());
        keys.chain([id_header(*kind)])
    });
    let help = did_you_mean(key, known)
        .unwrap_or("give a key of the file format, `level`, `property:NAME` or `ignore`".into());
    format!("`{key}` is no kind of column; {help}")
}

/// Returns mappings that leave out all columns with a fallback header, such as `ComponentID`. Only
/// imports with parts lists read those.
pub fn ignore_fallback_headers() -> impl Iterator<Item = Mapping> {
    fallback_words().map(|word| Mapping {
        header: word.into(),
        meaning: HeaderMeaning::Ignored,
        text: format!("{word}=ignore"),
    })
}
