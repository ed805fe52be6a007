//! The headers that are known as a whole, in English and German.
//!
//! A header belongs here only if it means the same in nearly every table. `stems.rs` knows the words
//! that longer headers are made of.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::{HeaderMeaning, folded, id_header};
use crate::import::layout::columns::DerivedRole;
use crate::model::{EntryKind, Key};

/// The folded headers that have each meaning, separated by blanks. Besides these, each key and each
/// kind of entry is known by its own name.
const WORDS: &[(HeaderMeaning, &str)] = &[
    (
        HeaderMeaning::Entry(EntryKind::Node),
        "nodeid position pos posid posnr posno positionid positionno positionnumber positionsnummer positionsnr knoten strukturknoten structurenode item itemno itemnumber",
    ),
    (
        HeaderMeaning::Entry(EntryKind::Material),
        "materialid variant variantid variantno variantnumber variante variantennummer variantennr pv pvid positionsvariante positionvariant",
    ),
    (
        HeaderMeaning::Entry(EntryKind::Rule),
        "ruleid ruleno rulenumber regel regelid regelnr regelnummer",
    ),
    (
        HeaderMeaning::Entry(EntryKind::Option),
        "optionid optioncode code codes sacode prnr prnummer prnumber feature ausstattung ausstattungscode",
    ),
    (
        HeaderMeaning::Entry(EntryKind::Type),
        "typeid producttype typ baumuster model modell",
    ),
    (
        HeaderMeaning::Entry(EntryKind::Step),
        "stepid manufacturingstep operation schritt arbeitsschritt montageschritt arbeitsgang vorgang",
    ),
    (
        HeaderMeaning::Entry(EntryKind::Group),
        "groupid family optionfamily gruppe familie prfamilie",
    ),
    (
        HeaderMeaning::Entry(EntryKind::VirtualNode),
        "virtuellerknoten",
    ),
    (
        HeaderMeaning::Entry(EntryKind::Variable),
        "characteristic merkmal",
    ),
    (HeaderMeaning::Key(Key::Id), "nr no number nummer"),
    (
        HeaderMeaning::Key(Key::Name),
        "description title partname designation benennung bezeichnung beschreibung kurztext materialkurztext",
    ),
    (
        HeaderMeaning::Key(Key::Note),
        "notes comment comments remark remarks notiz bemerkung kommentar",
    ),
    (
        HeaderMeaning::Key(Key::Parent),
        "parentid parentnode parentposition assembly vater vaterposition oberposition uebergeordnet uebergeordneteposition baugruppe",
    ),
    (
        HeaderMeaning::Key(Key::Level),
        "lvl bomlevel depth stufe ebene strukturstufe aufloesungsstufe",
    ),
    (
        HeaderMeaning::Key(Key::Part),
        "partnumber partno partnr partid materialnumber materialno component sachnummer sachnr snr teilenummer teilenr teil materialnummer materialnr artikelnummer komponente",
    ),
    (
        HeaderMeaning::Key(Key::When),
        "usage applicability variantenbedingung usageconstraint usagerule constraint condition selectioncondition coderule coderegel codebedingung bedingung auswahlbedingung verwendung teilegueltigkeit",
    ),
    (
        HeaderMeaning::Key(Key::Formula),
        "expression formel ausdruck baubarkeitsregel baubarkeitsbedingung",
    ),
    (
        HeaderMeaning::Key(Key::CompleteWhen),
        "completeness completenessconstraint vollstaendigkeit vollstaendigkeitsbedingung",
    ),
    (
        HeaderMeaning::Key(Key::ValidFrom),
        "from start startdate effectivefrom gueltigab gueltigvon ab einsatz einsatzdatum",
    ),
    (
        HeaderMeaning::Key(Key::ValidUntil),
        "validto validthrough to until end enddate effectiveto gueltigbis bis entfall entfalldatum auslauf",
    ),
    (
        HeaderMeaning::Key(Key::Quantity),
        "qty amount menge anzahl stueckzahl",
    ),
    (
        HeaderMeaning::Key(Key::Unit),
        "uom unitofmeasure einheit mengeneinheit me",
    ),
    (HeaderMeaning::Key(Key::Category), "kategorie"),
    (HeaderMeaning::Key(Key::Types), "typen"),
    (HeaderMeaning::Key(Key::Options), "optionen tdos"),
    (
        HeaderMeaning::Key(Key::Excludes),
        "excluded exclude ausschluss ausschluesse notwith nichtmit",
    ),
    (
        HeaderMeaning::Key(Key::Materials),
        "materialien varianten variants",
    ),
    (HeaderMeaning::Key(Key::Kind), "rulekind art regelart"),
    (HeaderMeaning::Key(Key::Placeholder), "platzhalter"),
    (HeaderMeaning::Key(Key::Exclusive), "exklusiv"),
    (HeaderMeaning::Key(Key::StartCode), "einsatzcode"),
    (HeaderMeaning::Key(Key::StopCode), "stoppcode entfallcode"),
    (HeaderMeaning::Key(Key::Values), "werte"),
    (
        HeaderMeaning::NodeName,
        "nodename positionname positionsname positionsbenennung",
    ),
    (HeaderMeaning::Derived(DerivedRole::If), "wenn"),
    (
        HeaderMeaning::Derived(DerivedRole::Requires),
        "then dann needs onlywith nurmit erfordert benoetigt",
    ),
    (HeaderMeaning::Project, "project"),
    (HeaderMeaning::Notation, "notation"),
];

/// The headers that database exports make by joining words. They are fallbacks: a column with such
/// a header gives way to one that has the same role and a header from [`WORDS`].
const FALLBACKS: &[(HeaderMeaning, &str)] = &[
    (
        HeaderMeaning::Key(Key::Parent),
        "productassemblyid assemblyid assemblyno assemblynumber assemblypartnumber parentpart parentpartno parentpartnumber parentitem parentitemnumber parentmaterial parentassembly baugruppennummer",
    ),
    (
        HeaderMeaning::Key(Key::Part),
        "componentid componentno componentnumber componentpartnumber child childpart childpartnumber childitem komponentennummer",
    ),
    (
        HeaderMeaning::Key(Key::Quantity),
        "perassemblyqty qtyper quantityper qtyperassembly componentquantity componentqty komponentenmenge",
    ),
    (HeaderMeaning::Key(Key::Unit), "unitmeasurecode"),
];

/// The headers that name a property without `property:` in front.
const PROPERTIES: &str = "weight gewicht mass masse cost kosten price preis";

/// The meaning of each folded header. Where a word has two meanings, the one added first counts.
static MEANINGS: LazyLock<FxHashMap<String, HeaderMeaning>> = LazyLock::new(|| {
    let mut meanings = FxHashMap::default();
    let mut add = |word: String, meaning: HeaderMeaning| {
        meanings.entry(word).or_insert(meaning);
    };
    for &kind in EntryKind::ALL {
        add(folded(id_header(kind)), HeaderMeaning::Entry(kind));
    }
    for key in EntryKind::ALL
        .iter()
        .flat_map(|&kind| super::column_keys(kind))
    {
        add(folded(key.name()), HeaderMeaning::Key(key));
    }
    for (meaning, words) in WORDS.iter().chain(FALLBACKS) {
        for word in words.split(' ') {
            add(word.to_owned(), meaning.clone());
            // Some systems just drop the dots of an umlaut.
            let without_umlauts = word
                .replace("ue", "u")
                .replace("ae", "a")
                .replace("oe", "o");
            add(without_umlauts, meaning.clone());
        }
    }
    for role in [DerivedRole::If, DerivedRole::Requires] {
        add(role.name().to_owned(), HeaderMeaning::Derived(role));
    }
    for word in PROPERTIES.split(' ') {
        add(word.to_owned(), HeaderMeaning::Property(word.to_owned()));
    }
    meanings
});

/// Returns the meaning of a folded header.
pub fn look_up(folded_header: &str) -> Option<HeaderMeaning> {
    MEANINGS.get(folded_header).cloned()
}

/// Returns all the words of [`FALLBACKS`].
pub fn fallback_words() -> impl Iterator<Item = &'static str> {
    FALLBACKS.iter().flat_map(|(_, words)| words.split(' '))
}

/// Tells whether the header is one of [`FALLBACKS`].
pub fn is_fallback(header: &str) -> bool {
    let header = folded(header);
    fallback_words().any(|word| word == header)
}
