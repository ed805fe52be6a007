//! Suggests a meaning for a header from the words in it, such as "Qty" in "Comp. Qty (CUn)" and
//! "menge" in "Einbaumenge". Every system joins these words in its own way, so no list of whole
//! headers could have them all.

use super::{HeaderMeaning, folded};
use crate::import::layout::columns::DerivedRole;
use crate::model::Key;

/// A stem of at least this many letters may be part of a longer word. A shorter one would match by
/// chance, and must be a whole word.
const MIN_INNER_STEM_LENGTH: usize = 5;

/// A longer text is a sentence, and no header.
const MAX_HEADER_WORDS: usize = 6;

/// With these words, a header is about buying, drawing or replacing the part, and not about the BOM.
const OTHER_SUBJECTS: &str = "supplier vendor lieferant hersteller manufacturer mfr mfg mpn drawing \
    customer kunde old alte price preis cost costs kosten stock lager bestand rev revision \
    version replace alternat substitut nachfolg status state scrap yield time zeit ausschuss order bestell min max \
    file datei link url image bild date datum weight gewicht changed aenderung owner";

const NAME_STEMS: &str =
    "name desc descr bezeichn benenn beschreib kurztext title meaning bedeutung";
const QUANTITY_STEMS: &str = "qty quantit menge anzahl anz stueck stk stck pcs count many";
const TOTAL_STEMS: &str = "total gesamt extended ext cumul kumul exploded rolled top";

/// The words of a header, in folded form.
pub struct HeaderWords(Vec<String>);

impl HeaderWords {
    /// Splits at all that is no letter, and where a capital follows a small letter.
    pub fn of(header: &str) -> Self {
        let mut spaced = String::new();
        let mut previous = ' ';
        for c in header.chars() {
            let starts_word = (c.is_uppercase() && previous.is_lowercase())
                || c.is_numeric() != previous.is_numeric();
            if starts_word {
                spaced.push(' ');
            }
            spaced.push(c);
            previous = c;
        }
        let words = spaced.split(|c: char| !c.is_alphanumeric());
        Self(words.filter(|word| !word.is_empty()).map(folded).collect())
    }

    /// Returns each word by itself.
    pub fn each(&self) -> impl Iterator<Item = Self> {
        self.0.iter().map(|word| Self(vec![word.clone()]))
    }

    /// Tells whether any of the stems, which are separated by blanks, is among the words.
    pub fn has(&self, stems: &str) -> bool {
        stems.split_whitespace().any(|stem| {
            let may_be_inner = stem.len() >= MIN_INNER_STEM_LENGTH;
            let matches = |word: &String| word == stem || (may_be_inner && word.contains(stem));
            self.0.iter().any(matches)
        })
    }

    /// Tells whether each word is one of the stems, or passes the other test.
    pub fn are_all(&self, stems: &str, is_other: impl Fn(&str) -> bool) -> bool {
        let is_stem = |word: &String| Self(vec![word.clone()]).has(stems);
        self.0.iter().all(|word| is_stem(word) || is_other(word))
    }

    /// Tells whether a word ends in any of these, as German compounds end in their main noun.
    fn ends_in(&self, endings: &str) -> bool {
        let mut endings = endings.split_whitespace();
        endings.any(|ending| self.0.iter().any(|word| word.ends_with(ending)))
    }

    /// Tells whether the header is about something beside the BOM, such as a supplier or a drawing.
    pub fn is_about_other_subject(&self) -> bool {
        self.has(OTHER_SUBJECTS) || (self.has("zeichnung") && !self.has("bezeichnung"))
    }
}

/// Returns what the words of a header suggest. In "Parent part name" the last noun decides, so the
/// more particular meanings are tried first.
pub fn suggested_meaning(header: &str) -> Option<HeaderMeaning> {
    let words = HeaderWords::of(header);
    if words.0.len() > MAX_HEADER_WORDS {
        return None;
    }
    if let Some(key) = suggested_date(&words) {
        return Some(HeaderMeaning::Key(key));
    }
    if words.0 == ["alt"] || (words.has("alt altern alternativ") && words.has("group grupp")) {
        return Some(HeaderMeaning::Derived(DerivedRole::Alternatives));
    }
    if words.is_about_other_subject() {
        return None;
    }
    suggested_in_rules(&words).or_else(|| suggested_in_parts(&words))
}

fn suggested_date(words: &HeaderWords) -> Option<Key> {
    let is_validity = words.has("valid effect eff gueltig");
    if words.has("disable expir") || (is_validity && words.has("to until thru end out bis")) {
        Some(Key::ValidUntil)
    } else if is_validity && words.has("from start begin in ab von date") {
        Some(Key::ValidFrom)
    } else {
        None
    }
}

fn suggested_in_rules(words: &HeaderWords) -> Option<HeaderMeaning> {
    let excludes = "exclu incompat conflict forbid prohibit ausschl schliesst verbot unvertraeg";
    Some(
        if words.has(excludes) || (words.has("not nicht") && words.has("with mit without ohne")) {
            HeaderMeaning::Key(Key::Excludes)
        } else if words.has(
            "requir implies includes needs prerequisite erfordert benoetigt voraus zwang then dann",
        ) && !words.has(QUANTITY_STEMS)
        {
            HeaderMeaning::Derived(DerivedRole::Requires)
        } else if words.has("if wenn unless") {
            HeaderMeaning::Derived(DerivedRole::If)
        } else if words.has("relation") {
            HeaderMeaning::Derived(DerivedRole::Relation)
        } else {
            return None;
        },
    )
}

fn suggested_in_parts(words: &HeaderWords) -> Option<HeaderMeaning> {
    let is_parent = words.has("parent vater uebergeordn higher assy assembly kopf finished")
        || (words.has("baugruppe") && !words.has("kennz"));
    let is_name = words.has(NAME_STEMS) || words.ends_in("name text");
    let conditions = "condition constraint expression formula formel bedingung beziehung \
        applicab applies apply effectivity gueltigkeit usage used verwendung gilt fitment when";
    Some(if words.has("uom um me unit units einheit") && !words.has(QUANTITY_STEMS) {
        HeaderMeaning::Key(Key::Unit)
    } else if words.has(QUANTITY_STEMS) && !words.has("stueckliste") {
        if words.has("einheit uom") {
            HeaderMeaning::Key(Key::Unit)
        } else if words.has(TOTAL_STEMS) {
            HeaderMeaning::Derived(DerivedRole::TotalQuantity)
        } else {
            HeaderMeaning::QUANTITY
        }
    } else if words.has("level lvl lev lv stufe ebene depth indent") {
        HeaderMeaning::LEVEL
    } else if words.has("reason why grund begruendung comment remark note notes bemerk hinweis") {
        HeaderMeaning::Key(Key::Note)
    } else if words.has(conditions) {
        HeaderMeaning::WHEN
    } else if words.has("family familie") || (words.has("group grupp") && !is_parent) {
        HeaderMeaning::FAMILY
    } else if is_name {
        return (!is_parent).then_some(HeaderMeaning::NAME);
    } else if words.has("type kind category class") || words.ends_in("typ sart lart eart") {
        return None;
    } else if is_parent {
        HeaderMeaning::PARENT
    } else if words.has("variant config konfig ausfuehrung model models modell") {
        HeaderMeaning::WHEN
    } else if words.has("find pos posn position balloon slot") {
        HeaderMeaning::POSITION
    } else if words.has("option ausstattung") {
        HeaderMeaning::OPTION
    } else if words.has("part pn sku item comp component komponent teil teile bauteil artikel art sach sachn ident material mat object objekt")
        || words.0 == ["p", "n"]
    {
        HeaderMeaning::PART
    } else if words.has("rule regel") {
        HeaderMeaning::Key(Key::Formula)
    } else if words.has("code kuerzel") {
        HeaderMeaning::OPTION
    } else if words.has("no nr number nummer id line seq sequence lfd") || header_is_hash(words) {
        HeaderMeaning::NUMBER
    } else {
        return None;
    })
}

/// A header without any word is `#` as a rule.
fn header_is_hash(words: &HeaderWords) -> bool {
    words.0.is_empty()
}
