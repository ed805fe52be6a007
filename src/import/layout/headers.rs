//! The words that head columns, in English and German.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::model::{EntryKind, Key};
use crate::util::text::did_you_mean;

/// What a header says by itself. The kind of table settles the rest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Title {
    /// "Rule" is a rule's id in a table of rules, and "Option" an option's id or a rule's option.
    Entry(EntryKind),
    Key(Key),
    NodeName,
    Property(String),
    Project,
    Notation,
    Ignored,
}

/// `--column HEADER=KEY`
#[derive(Clone, Debug)]
pub struct Mapping {
    pub header: String,
    pub title: Title,
    /// As it was given.
    pub text: String,
}

/// In lower case, without umlauts, blanks and punctuation.
pub fn folded(header: &str) -> String {
    let lower = header
        .to_lowercase()
        .replace('ä', "ae")
        .replace('ö', "oe")
        .replace('ü', "ue")
        .replace('ß', "ss");
    lower.chars().filter(|c| c.is_alphanumeric()).collect()
}

/// Besides these, each key and each kind of entry is known by its own name.
const WORDS: &[(Title, &str)] = &[
    (
        Title::Entry(EntryKind::Node),
        "nodeid position pos posid posnr posno positionid positionno positionnumber positionsnummer positionsnr knoten strukturknoten structurenode item itemno itemnumber",
    ),
    (
        Title::Entry(EntryKind::Material),
        "materialid variant variantid variantno variantnumber variante variantennummer variantennr pv pvid positionsvariante positionvariant",
    ),
    (
        Title::Entry(EntryKind::Rule),
        "ruleid ruleno rulenumber regel regelid regelnr regelnummer",
    ),
    (
        Title::Entry(EntryKind::Option),
        "optionid optioncode code codes sacode prnr prnummer prnumber feature ausstattung ausstattungscode",
    ),
    (
        Title::Entry(EntryKind::Type),
        "typeid producttype typ baumuster model modell",
    ),
    (
        Title::Entry(EntryKind::Step),
        "stepid manufacturingstep operation schritt arbeitsschritt montageschritt arbeitsgang vorgang",
    ),
    (
        Title::Entry(EntryKind::Group),
        "groupid family optionfamily gruppe familie prfamilie",
    ),
    (Title::Entry(EntryKind::VirtualNode), "virtuellerknoten"),
    (Title::Entry(EntryKind::Variable), "characteristic merkmal"),
    (Title::Key(Key::Id), "nr no number nummer"),
    (
        Title::Key(Key::Name),
        "description title partname designation benennung bezeichnung beschreibung kurztext materialkurztext",
    ),
    (
        Title::Key(Key::Note),
        "notes comment comments remark remarks notiz bemerkung kommentar",
    ),
    (
        Title::Key(Key::Parent),
        "parentid parentnode parentposition assembly vater vaterposition oberposition uebergeordnet uebergeordneteposition baugruppe",
    ),
    (
        Title::Key(Key::Level),
        "lvl bomlevel depth stufe ebene strukturstufe aufloesungsstufe",
    ),
    (
        Title::Key(Key::Part),
        "partnumber partno partnr partid materialnumber materialno component sachnummer sachnr snr teilenummer teilenr teil materialnummer materialnr artikelnummer komponente",
    ),
    (
        Title::Key(Key::When),
        "usage applicability variantenbedingung usageconstraint usagerule constraint condition selectioncondition coderule coderegel codebedingung bedingung auswahlbedingung verwendung teilegueltigkeit",
    ),
    (
        Title::Key(Key::Formula),
        "expression formel ausdruck baubarkeitsregel baubarkeitsbedingung",
    ),
    (
        Title::Key(Key::CompleteWhen),
        "completeness completenessconstraint vollstaendigkeit vollstaendigkeitsbedingung",
    ),
    (
        Title::Key(Key::ValidFrom),
        "from start startdate effectivefrom gueltigab gueltigvon ab einsatz einsatzdatum",
    ),
    (
        Title::Key(Key::ValidUntil),
        "validto validthrough to until end enddate effectiveto gueltigbis bis entfall entfalldatum auslauf",
    ),
    (
        Title::Key(Key::Quantity),
        "qty amount menge anzahl stueckzahl",
    ),
    (
        Title::Key(Key::Unit),
        "uom unitofmeasure einheit mengeneinheit me",
    ),
    (Title::Key(Key::Category), "kategorie"),
    (Title::Key(Key::Types), "typen"),
    (Title::Key(Key::Options), "optionen tdos"),
    (
        Title::Key(Key::Excludes),
        "excluded ausschluss ausschluesse",
    ),
    (Title::Key(Key::Materials), "materialien varianten variants"),
    (Title::Key(Key::Kind), "rulekind art regelart"),
    (Title::Key(Key::Placeholder), "platzhalter"),
    (Title::Key(Key::Exclusive), "exklusiv"),
    (Title::Key(Key::StartCode), "einsatzcode"),
    (Title::Key(Key::StopCode), "stoppcode entfallcode"),
    (Title::Key(Key::Values), "werte"),
    (
        Title::NodeName,
        "nodename positionname positionsname positionsbenennung",
    ),
    (Title::Project, "project"),
    (Title::Notation, "notation"),
];

/// Database exports join words like this. Beside a column with a plainer header, such a one gives way.
const FALLBACKS: &[(Title, &str)] = &[
    (
        Title::Key(Key::Parent),
        "productassemblyid assemblyid assemblyno assemblynumber assemblypartnumber parentpart parentpartno parentpartnumber parentitem parentitemnumber parentmaterial parentassembly baugruppennummer",
    ),
    (
        Title::Key(Key::Part),
        "componentid componentno componentnumber componentpartnumber child childpart childpartnumber childitem komponentennummer",
    ),
    (
        Title::Key(Key::Quantity),
        "perassemblyqty qtyper quantityper qtyperassembly componentquantity componentqty komponentenmenge",
    ),
    (Title::Key(Key::Unit), "unitmeasurecode"),
];

pub fn is_fallback(header: &str) -> bool {
    let word = folded(header);
    FALLBACKS
        .iter()
        .any(|(_, words)| words.split(' ').any(|own| own == word))
}

/// Leaves out the columns that only imports with parts lists read.
pub fn without_list_columns() -> impl Iterator<Item = Mapping> {
    let words = FALLBACKS.iter().flat_map(|(_, words)| words.split(' '));
    words.map(|word| Mapping {
        header: word.into(),
        title: Title::Ignored,
        text: format!("{word}=ignore"),
    })
}

const PROPERTIES: &str = "weight gewicht mass masse cost kosten price preis";

/// By folded header. Where two share a word, the earlier has it.
static TITLES: LazyLock<FxHashMap<String, Title>> = LazyLock::new(|| {
    let entries = EntryKind::ALL
        .iter()
        .map(|&kind| (folded(own_header(kind)), Title::Entry(kind)));
    let keys = EntryKind::ALL.iter().flat_map(|kind| kind.keys());
    let keys = keys.map(|&key| (folded(key.name()), Title::Key(key)));
    let words = WORDS.iter().chain(FALLBACKS).flat_map(|(title, words)| {
        let spellings = |word: &str| {
            let without_umlauts = word
                .replace("ue", "u")
                .replace("ae", "a")
                .replace("oe", "o");
            [word.to_owned(), without_umlauts]
        };
        words
            .split(' ')
            .flat_map(spellings)
            .map(|word| (word, title.clone()))
    });
    let properties = PROPERTIES
        .split(' ')
        .map(|word| (word.into(), Title::Property(word.into())));
    entries
        .chain(keys)
        .chain(words)
        .chain(properties)
        .rev()
        .collect()
});

/// The header of the column with an entry's id, as export writes it.
pub fn own_header(kind: EntryKind) -> &'static str {
    kind.table()
}

pub fn is_header_word(text: &str) -> bool {
    Title::of(text).is_some_and(|title| title != Title::Key(Key::Text))
}

impl Title {
    pub fn of(header: &str) -> Option<Self> {
        if let Some((_, name)) = header
            .split_once(':')
            .filter(|(start, _)| matches!(&*folded(start), "property" | "eigenschaft"))
        {
            return Some(Self::Property(name.trim().into()));
        }
        // "Weight (kg)" and "Menge [Stk]" carry their unit.
        let word = folded(header.split(['(', '[']).next().unwrap_or(header));
        TITLES.get(&word).cloned()
    }
}

impl std::str::FromStr for Mapping {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (header, key) = text
            .rsplit_once('=')
            .ok_or("expected HEADER=KEY, such as 'Code=when'")?;
        let title = if key.trim() == "ignore" {
            Some(Title::Ignored)
        } else {
            Title::of(key)
        };
        let known = EntryKind::ALL.iter().flat_map(|kind| {
            kind.keys()
                .iter()
                .map(|key| key.name())
                .chain([own_header(*kind)])
        });
        let unknown = || {
            let help = did_you_mean(key, known).unwrap_or(
                "give a key of the file format, `level`, `property:NAME` or `ignore`".into(),
            );
            format!("`{key}` is no kind of column; {help}")
        };
        Ok(Self {
            header: header.trim().into(),
            title: title.ok_or_else(unknown)?,
            text: text.into(),
        })
    }
}
