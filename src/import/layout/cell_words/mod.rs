//! The words and signs that cells hold in place of values: crosses, kinds of item, and the words
//! for how a family is chosen from or what a rule does. `evidence` recognises a column by them, and
//! `items` reads them, so the two cannot disagree.

mod family_rule;

pub use family_rule::FamilyRule;

use super::headers::{HeaderWords, folded};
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
            "x" | "×" | "✓" | "ü" | "þ" | "✔" | "√" | "☑" | "☒" | "●" | "•" | "■" | "*" | "+"
            | "s" | "std" | "standard" | "serie" | "y" | "yes" | "j" | "ja" | "true" | "wahr" => {
                Self::Yes
            }
            "o" | "○" | "◯" | "□" | "(x)" | "opt" | "option" | "optional" => Self::Optional,
            "-" | "--" | "–" | "—" | "·" | "" | "0" | "☐" | "n" | "no" | "nein" | "n/a" | "na"
            | "false" | "falsch" => Self::No,
            _ => return None,
        })
    }
}

/// Tells whether a cross says "standard", and so more than that an option is offered.
pub fn is_standard(text: &str) -> bool {
    is_among("s std standard serie", text)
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
    let phantom = "phantom dummy pseudo fiktiv blowthrough";
    // "Dummy plugs" are real parts.
    let generic = "item assembly assy subassembly part bom baugruppe teil kennz indicator flag is";
    words.has(phantom) && words.are_all(&format!("{phantom} {generic}"), |_| false)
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
    let grades = [
        "S2", "S3", "PA", "C4", "GG", "ST3", "ST5", "1.0", "1.4", "AISI", "ASTM", "EN AW", "ALMG",
    ];
    let is_grade = |grade: &&str| {
        text.to_uppercase().starts_with(grade)
            && !text.contains('-')
            && (text.len() <= 8 || grade.len() > 3)
    };
    HeaderWords::of(text).has(stems)
        || (text.contains(|c: char| c.is_ascii_digit()) && grades.iter().any(is_grade))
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
        let excludes = "exclu incompat conflict forbid prohibit ausschl ausgeschl schliesst verbot verbiet unvertraeg";
        let requires = "requir impli needs needed forces includes erforder benoetig voraus zwang \
            zwing bedingt enthaelt";
        let is_denied = words.has("not no cannot never nicht nie kein");
        // "Does not require" and "not excluded" are no rules at all.
        if is_denied && (words.has(excludes) || words.has(requires)) {
            return None;
        }
        // "Not without" and "only without" turn the word before them round.
        let is_turned = words.has("without ohne");
        let is_excluded = is_denied && !words.has("no kein") || words.has(excludes);
        if !is_excluded && !words.has(requires) && !words.has("must only muss nur") {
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

/// Reads the number at the start of a cell such as `2. Chassis`, in any of the forms that a column of
/// chapters may have: `1-2`, `1/2`, `A.2`, or `1.2a` for a variant.
pub fn leading_chapter(text: &str) -> Option<Vec<u32>> {
    let number = text.split([' ', '*']).next()?.replace(['-', '/'], ".");
    match number.as_bytes() {
        [letter @ b'A'..=b'Z'] | [letter @ b'A'..=b'Z', b'.', ..]
            if number.len() > 1 || text.len() == 1 =>
        {
            chapter(&format!("{}{}", letter - b'A' + 1, &number[1..]))
        }
        _ => chapter(
            number
                .strip_suffix(|c: char| c.is_ascii_alphabetic())
                .unwrap_or(&number),
        ),
    }
}

/// Returns how many signs a text has in front that only draw the tree, as in `└─ Rim` or `..Rim`,
/// and the text without them.
pub fn without_tree_signs(text: &str) -> (usize, &str) {
    let rest = text.trim_start_matches(|c: char| c.is_whitespace() || ".…->·•│├└─|↳".contains(c));
    let signs = &text[..text.len() - rest.len()];
    // In `.5 mm shim` and `-40C grease`, the sign belongs to the name.
    if matches!(signs, "." | "-" | ">") && !(signs == "." && rest.starts_with(char::is_alphabetic))
    {
        return (0, text);
    }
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
