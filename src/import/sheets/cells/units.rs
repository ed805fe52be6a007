//! The units that people write beside numbers, in English and German, and how they convert.

use std::fmt;

use rust_decimal::Decimal;

/// A conversion that does not come out even, as from grams to pounds, keeps this many digits.
const SIGNIFICANT_DIGITS: u32 = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dimension {
    Mass,
    Length,
    Area,
    Volume,
    /// Single pieces, as opposed to pairs or sets.
    Pieces,
    /// No currency converts to another.
    Money,
}

impl Dimension {
    /// Returns what a property measures, if its name says so.
    pub fn of_property(name: &str) -> Option<Self> {
        match name.to_lowercase().as_str() {
            "weight" | "gewicht" | "mass" | "masse" => Some(Self::Mass),
            "cost" | "kosten" | "price" | "preis" => Some(Self::Money),
            _ => None,
        }
    }
}

/// The spellings of each unit in lower case, with its size in the smallest unit of its dimension.
/// "ton" is missing, since it has three sizes.
const MEASURES: [(Dimension, &str, &str); 23] = [
    (Dimension::Mass, "1", "mg milligram milligramm"),
    (Dimension::Mass, "1000", "g gr gram gramm grams grm"),
    (
        Dimension::Mass,
        "1000000",
        "kg kgs kilo kilogram kilogramm kilograms kgm",
    ),
    (Dimension::Mass, "1000000000", "t to tonne tonnen tonnes"),
    (Dimension::Mass, "453592.37", "lb lbs pound pounds"),
    (Dimension::Mass, "28349.523125", "oz ounce ounces"),
    (Dimension::Length, "1", "mm millimeter millimetre"),
    (
        Dimension::Length,
        "10",
        "cm zentimeter centimeter centimetre",
    ),
    (Dimension::Length, "100", "dm"),
    (
        Dimension::Length,
        "1000",
        "m meter meters metre metres mtr lfm",
    ),
    (Dimension::Length, "1000000", "km"),
    (Dimension::Length, "25.4", "in inch inches zoll \""),
    (Dimension::Length, "304.8", "ft foot feet"),
    (Dimension::Area, "1", "mm2 mm²"),
    (Dimension::Area, "100", "cm2 cm²"),
    (Dimension::Area, "10000", "dm2 dm²"),
    (Dimension::Area, "1000000", "m2 m² qm sqm"),
    (Dimension::Volume, "1", "mm3 mm³"),
    (Dimension::Volume, "1000", "ml cm3 cm³ ccm cc"),
    (Dimension::Volume, "10000", "cl"),
    (
        Dimension::Volume,
        "1000000",
        "l ltr liter liters litre litres dm3 dm³",
    ),
    (Dimension::Volume, "1000000000", "m3 m³ cbm"),
    (
        Dimension::Pieces,
        "1",
        "x × pc pcs pce piece pieces ea each off unit units st stk stck stück stueck",
    ),
];

/// The spellings of each currency in lower case.
const CURRENCIES: [&str; 14] = [
    "eur € euro euros",
    "usd $ us$ dollar dollars",
    "gbp £",
    "chf sfr",
    "jpy ¥ yen",
    "cny rmb",
    "inr ₹",
    "pln zł",
    "czk kč",
    "sek",
    "huf",
    "cad",
    "mxn",
    "krw ₩",
];

/// A unit as a table spells it. Two spellings of one unit are equal.
#[derive(Clone, Debug)]
pub struct Unit {
    spelling: String,
    meaning: Meaning,
}

#[derive(Clone, Debug, PartialEq)]
enum Meaning {
    /// The number is the size of the unit in the smallest one of its dimension.
    Measure(Dimension, Decimal),
    Currency(&'static str),
    /// All that is known is the spelling in lower case.
    Unknown(String),
}

impl Unit {
    /// Takes any text for a unit. "kg/pc" is the same as "kg", since a property is that of one piece.
    pub fn named(spelling: &str) -> Self {
        let lower = spelling.trim().to_lowercase();
        let is_piece = |word| matches!(meaning_of(word), Meaning::Measure(Dimension::Pieces, _));
        let meaning = match lower.split_once('/') {
            Some((unit, per)) if is_piece(per) => meaning_of(unit),
            _ => meaning_of(&lower),
        };
        Self {
            spelling: spelling.trim().into(),
            meaning,
        }
    }

    /// Returns the unit if the text is a known one, or at least a single word.
    pub fn plausible(text: &str) -> Option<Self> {
        let unit = Self::named(text);
        let is_word = unit
            .spelling
            .starts_with(|c: char| c.is_alphabetic() || c == '°')
            && !unit
                .spelling
                .contains(|c: char| c.is_whitespace() || c.is_ascii_digit());
        (is_word || unit.dimension().is_some()).then_some(unit)
    }

    /// Returns the known unit that the header of a property names, as "Weight (kg)" and "Gewicht in
    /// g" do. What a value is counted by, as in "Price per kg", is not its unit.
    pub fn in_header(header: &str, property: &str) -> Option<Self> {
        let is_among = |word: &str, words: &[&str]| words.contains(&word.to_lowercase().as_str());
        let words: Vec<&str> = header
            .split([' ', '\n', '_', ',', '/', '(', ')', '[', ']'])
            .filter(|word| !word.is_empty())
            .skip(1)
            .take_while(|word| !is_among(word, &["per", "pro", "je"]))
            .collect();
        let wanted = Dimension::of_property(property);
        let fits =
            |dimension| wanted.map_or(dimension != Dimension::Pieces, |wanted| dimension == wanted);
        // "in" and "to" are units only where nothing follows them.
        let (last, others) = words.split_last()?;
        let others = others.iter().filter(|word| !is_among(word, &["in", "to"]));
        let mut units = others.chain([last]).map(|word| Self::named(word));
        units.find(|unit| unit.dimension().is_some_and(fits))
    }

    /// Returns `None` for a unit that is not known.
    pub fn dimension(&self) -> Option<Dimension> {
        match self.meaning {
            Meaning::Measure(dimension, _) => Some(dimension),
            Meaning::Currency(_) => Some(Dimension::Money),
            Meaning::Unknown(_) => None,
        }
    }

    /// Returns so many of this unit in another one, unless they cannot be converted.
    pub fn convert(&self, number: Decimal, target: &Self) -> Option<Decimal> {
        match (&self.meaning, &target.meaning) {
            (from, to) if from == to => Some(number),
            (Meaning::Measure(from, size), Meaning::Measure(to, target_size)) if from == to => {
                let exact = number.checked_mul(*size)?.checked_div(*target_size)?;
                Some(
                    exact
                        .round_sf(SIGNIFICANT_DIGITS)
                        .unwrap_or(exact)
                        .normalize(),
                )
            }
            _ => None,
        }
    }
}

impl PartialEq for Unit {
    fn eq(&self, other: &Self) -> bool {
        self.meaning == other.meaning
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelling)
    }
}

fn meaning_of(word: &str) -> Meaning {
    let word = word.trim().trim_end_matches('.');
    let is_among = |spellings: &str| spellings.split(' ').any(|spelling| spelling == word);
    if let Some((dimension, size, _)) = MEASURES.iter().find(|(.., spellings)| is_among(spellings))
        && let Ok(size) = size.parse()
    {
        return Meaning::Measure(*dimension, size);
    }
    match CURRENCIES.iter().find(|spellings| is_among(spellings)) {
        Some(currency) => Meaning::Currency(currency),
        None => Meaning::Unknown(word.into()),
    }
}
