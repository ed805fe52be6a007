//! The words and signs that cells hold in place of values: crosses, kinds of item, and the words
//! for how a family is chosen from or what a rule does. `evidence` recognises a column by them, and
//! `items` reads them, so the two cannot disagree.

use super::headers::{HeaderWords, folded};
use crate::import::sheets::cells;
use crate::import::sheets::{Cell, SheetRow};

/// What a cell of a matrix says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// A cross, a tick, or `S` for standard.
    Yes,
    /// `O` or `opt`: only vehicles with some option get it.
    Optional,
    No,
}

impl Mark {
    pub fn of(text: &str) -> Option<Self> {
        Some(match text.to_lowercase().trim_end_matches('.') {
            "x" | "×" | "✓" | "✔" | "√" | "☑" | "☒" | "●" | "•" | "■" | "*" | "+" | "s" | "std"
            | "standard" | "serie" | "y" | "yes" | "j" | "ja" | "true" | "wahr" => Self::Yes,
            "o" | "○" | "◯" | "□" | "(x)" | "opt" | "option" | "optional" => Self::Optional,
            "-" | "--" | "–" | "—" | "·" | "" | "0" | "☐" | "n" | "no" | "nein" | "n/a" | "na"
            | "false" | "falsch" => Self::No,
            _ => return None,
        })
    }
}

/// Tells whether the text says that every vehicle gets the part.
pub fn means_all(text: &str) -> bool {
    let words = "all alle always immer any standard std serie common allmodels allemodelle \
        allvariants allevarianten alltypes alletypen";
    text == "*" || is_among(words, text)
}

/// Tells whether the kind of item is one that only carries a parts list.
pub fn is_phantom(item_type: &str) -> bool {
    let words = HeaderWords::of(item_type);
    words.has("phantom dummy pseudo fiktiv blowthrough") && !words.has("no non not kein")
}

/// Tells whether the text is a usual kind of item, and so hardly the name of a product type.
pub fn is_item_type(text: &str) -> bool {
    let stems = "part parts assembly assy asm item material component purchas bought buy make made \
        manufactur fabricat raw hardware fastener consumable service normal kit product teil \
        baugruppe kaufteil einzelteil normteil zukauf fertigung rohstoff erzeugnis halb roh fert";
    is_phantom(text) || HeaderWords::of(text).has(stems)
}

/// Tells whether the text names what a part is made of.
pub fn is_substance(text: &str) -> bool {
    let stems = "steel stahl stainless alu alumin brass messing copper kupfer bronze iron guss \
        titan zinc plastic kunststoff rubber gummi nylon wood holz glass glas carbon abs pla petg pvc \
        pom epdm nbr ptfe tpu generic";
    HeaderWords::of(text).has(stems)
}

/// How many options of a family a vehicle has. A part that is `None` has not been said.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FamilyRule {
    pub needs_one: Option<bool>,
    pub allows_several: Option<bool>,
}

impl FamilyRule {
    /// Reads a cell such as "Mandatory" or "0..1", or a yes or no below such a header.
    pub fn of_cell(header: &str, text: &str) -> Option<Self> {
        let Ok(is_so) = cells::flag(&Cell::from(text)) else {
            return Self::of_words(text);
        };
        // A header such as "1 door" is that of a model.
        let has_digits = header.contains(|c: char| c.is_ascii_digit());
        let Some(said) = Self::of_words(header).filter(|_| !has_digits) else {
            return (text == "1").then_some(Self::new(Some(true), Some(false)));
        };
        let answered = |value: Option<bool>| value.map(|value| value == is_so);
        Some(Self::new(
            answered(said.needs_one),
            answered(said.allows_several),
        ))
    }

    fn new(needs_one: Option<bool>, allows_several: Option<bool>) -> Self {
        Self {
            needs_one,
            allows_several,
        }
    }

    fn of_words(text: &str) -> Option<Self> {
        if let Some((least, most)) = text.split_once("..").or(text.split_once('-'))
            && let ("0" | "1", "1" | "n" | "N" | "*") = (least.trim(), most.trim())
        {
            return Some(Self::new(
                Some(least.trim() == "1"),
                Some(most.trim() != "1"),
            ));
        }
        let words = HeaderWords::of(text);
        let is_one = words.has("one 1 eine eins einer ein");
        let at_least = words.has("least mindestens min") || (is_one && words.has("more mehr"));
        let at_most = words.has("most max maximal hoechstens up none keine zero 0");
        let is_multiple =
            words.has("multi mehrfach mehrere several many any beliebig frei free checkbox");
        let is_single = words.has("single einfach einzel exclusive exklusiv alternativ radio xor");
        let is_optional = words.has("optional kann wahlweise freiwillig not nicht");
        let is_mandatory = words.has("mandatory required must pflicht muss obligat zwingend");

        let needs_one = if is_optional || at_most {
            Some(false)
        } else if is_mandatory || at_least || is_one {
            Some(true)
        } else {
            None
        };
        let allows_several = if is_multiple || at_least {
            Some(true)
        } else if is_single || is_one {
            Some(false)
        } else {
            None
        };
        let rule = Self::new(needs_one, allows_several);
        (rule != Self::default()).then_some(rule)
    }

    /// Returns this rule, completed by the other.
    pub fn or(self, other: Self) -> Self {
        Self::new(
            self.needs_one.or(other.needs_one),
            self.allows_several.or(other.allows_several),
        )
    }

    /// Tells whether the two say opposite things.
    pub fn contradicts(self, other: Self) -> bool {
        self.or(other) != other.or(self)
    }
}

/// What a rule says about its second option.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Requires,
    Excludes,
}

impl Relation {
    pub fn of(text: &str) -> Option<Self> {
        let words = HeaderWords::of(text);
        let excludes = "exclu incompat conflict forbid prohibit not cannot never ausschl schliesst \
            verbot verbiet unvertraeg nicht nie";
        let requires = "requir impli needs forces must only erforder benoetig voraus zwang zwing \
            bedingt muss nur";
        // "Not without" and "only without" turn the word before them round.
        let is_turned = words.has("without ohne");
        let is_excluded = words.has(excludes);
        if !is_excluded && !words.has(requires) {
            return None;
        }
        Some(if is_excluded == is_turned {
            Self::Requires
        } else {
            Self::Excludes
        })
    }
}

fn is_among(words: &str, text: &str) -> bool {
    let text = folded(text);
    words.split_whitespace().any(|word| word == text)
}

/// Reads a number such as `1.2.10` as its parts. A closing `.` or `.0` adds nothing, as in `2.0`.
pub fn chapter(text: &str) -> Option<Vec<u32>> {
    let parts = text.trim_end_matches('.').split(['.', ',']);
    let mut numbers: Vec<u32> = parts.map(|part| part.parse().ok()).collect::<Option<_>>()?;
    while numbers.len() > 1 && numbers.last() == Some(&0) {
        numbers.pop();
    }
    Some(numbers)
}

/// Reads the number at the start of a cell such as `2. Chassis`, or `1.2a` for a variant.
pub fn leading_chapter(text: &str) -> Option<Vec<u32>> {
    let number = text.split([' ', '*']).next()?;
    chapter(
        number
            .strip_suffix(|c: char| c.is_ascii_alphabetic())
            .unwrap_or(number),
    )
}

/// Returns how many signs a text has in front that only draw the tree, as in `└─ Rim` or `..Rim`,
/// and the text without them.
pub fn without_tree_signs(text: &str) -> (usize, &str) {
    let rest = text.trim_start_matches(|c: char| c.is_whitespace() || ".…->·•│├└─|↳".contains(c));
    let signs = &text[..text.len() - rest.len()];
    (signs.chars().count(), rest)
}

/// Returns how far a row's cell in this column is set in, by its format or by signs in front.
pub fn indent(row: &SheetRow, column: usize) -> usize {
    let by_format = row.indents.iter().find(|(index, _)| *index == column);
    let by_signs = match row.cell(column) {
        Some(Cell::Text(text)) => without_tree_signs(text).0,
        _ => 0,
    };
    by_format.map_or(0, |&(_, indent)| indent) + by_signs
}
