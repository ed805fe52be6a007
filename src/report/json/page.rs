//! The data inside the HTML report. `files::html` fills it in, and the script in
//! `assets/report.html` reads it, so the three must change together.

use serde::Serialize;

use crate::report::prose::{Para, Role};

#[derive(Serialize)]
pub struct PageJson<'a> {
    pub summary: Vec<ParaJson>,
    pub types: Vec<String>,
    /// The name and the description of each kind of finding.
    pub kinds: Vec<(&'static str, &'static str)>,
    pub findings: Vec<PageFindingJson<'a>>,
    pub causes: Vec<PageCauseJson>,
    /// The suspected gaps, which the page draws like findings.
    pub suspected: Vec<PageFindingJson<'a>>,
    /// The sentences that say what a suspected gap is.
    pub about_suspected: &'static str,
    pub doubts: Vec<&'a str>,
    pub tree: Vec<TreeRowJson<'a>>,
}

/// A paragraph, written as its text and its styles. Formulas change style at every word, so the
/// styles are packed: `o4p1` means four characters of an option and then one plain one. The lengths
/// count UTF-16 code units, as JavaScript does.
#[derive(Serialize)]
pub struct ParaJson(String, String);

impl ParaJson {
    pub fn new(para: &Para) -> Self {
        let (mut text, mut styles) = (String::new(), String::new());
        for piece in para.pieces.iter().filter(|piece| !piece.text.is_empty()) {
            text += &piece.text;
            styles.push(letter_of(piece.role));
            styles += &piece.text.encode_utf16().count().to_string();
        }
        Self(text, styles)
    }

    pub fn list(paras: &[Para]) -> Vec<Self> {
        paras.iter().map(Self::new).collect()
    }
}

fn letter_of(role: Role) -> char {
    match role {
        Role::Plain => 'p',
        Role::Strong => 's',
        Role::Dim => 'd',
        Role::Option => 'o',
        Role::Operator => 'r',
        Role::Blamed => 'b',
        Role::Marked => 'm',
        Role::Key => 'k',
        Role::Error => 'e',
        Role::Warning => 'w',
        Role::Good => 'g',
    }
}

#[derive(Serialize)]
pub struct PageFindingJson<'a> {
    /// This is `error`, `warning`, `waived` or `suspected`.
    pub level: &'static str,
    pub kind: &'static str,
    /// The entries that the finding is about, with their names.
    pub about: ParaJson,
    pub part: Option<&'a str>,
    pub types: Vec<String>,
    /// The index of the finding's entry in [`PageJson::tree`], if it is in the tree.
    pub row: Option<usize>,
    pub text: Vec<ParaJson>,
    /// This is false if the explanation was left out because there are too many findings.
    pub explained: bool,
}

#[derive(Serialize)]
pub struct PageCauseJson {
    pub title: ParaJson,
    pub text: Vec<ParaJson>,
    /// The indices of the cause's effects in [`PageJson::findings`].
    pub findings: Vec<usize>,
}

/// One entry in the assembly tree. A large product line has tens of thousands, so a row is written
/// as an array without keys, and its text has no styles.
#[derive(Clone, Serialize)]
#[serde(into = "TreeRowArray<'a>")]
pub struct TreeRowJson<'a> {
    pub depth: usize,
    pub id: &'a str,
    pub name: Option<&'a str>,
    pub part: Option<&'a str>,
    /// What the entry says in one line, which is mostly its formula.
    pub summary: String,
    /// Says why the entry plays no part on the date of the check, if that is so.
    pub absence: Option<String>,
    /// The noun for the entry's kind.
    pub noun: &'static str,
    pub quantity: Option<String>,
    /// The index of the row at which the parts list of this variant starts.
    pub list_row: Option<usize>,
    /// Names another place that uses the same parts list.
    pub also_in: Option<String>,
}

/// The fields of a [`TreeRowJson`], in the same order.
type TreeRowArray<'a> = (
    usize,
    &'a str,
    Option<&'a str>,
    Option<&'a str>,
    String,
    Option<String>,
    &'static str,
    Option<String>,
    Option<usize>,
    Option<String>,
);

impl<'a> From<TreeRowJson<'a>> for TreeRowArray<'a> {
    fn from(row: TreeRowJson<'a>) -> Self {
        (
            row.depth,
            row.id,
            row.name,
            row.part,
            row.summary,
            row.absence,
            row.noun,
            row.quantity,
            row.list_row,
            row.also_in,
        )
    }
}
