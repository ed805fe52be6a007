//! The parts of the JSON that several commands have in common.

use serde::{Serialize, Serializer};

use crate::check::{AppliedNarrowing, Finding, Literal, SuspectedGap};
use crate::formula::Formula;
use crate::model::{Project, WaiverId};
use crate::report::codes::type_codes;
use crate::report::prose::Para;
use crate::report::text::findings::finding::statement;

/// A count, which is written as a decimal string.
pub(super) struct QuotedCount(pub usize);

impl Serialize for QuotedCount {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

/// A JSON object whose keys come from the project, such as the ids of its types. It keeps them in
/// the order in which they were collected, and they must differ from each other.
pub(super) struct OrderedObject<V>(Vec<(String, V)>);

impl<V> Default for OrderedObject<V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<V> OrderedObject<V> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<'a, V> FromIterator<(&'a str, V)> for OrderedObject<V> {
    fn from_iter<I: IntoIterator<Item = (&'a str, V)>>(pairs: I) -> Self {
        let pairs = pairs.into_iter();
        Self(pairs.map(|(key, value)| (key.into(), value)).collect())
    }
}

impl<V: Serialize> Serialize for OrderedObject<V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

#[derive(Serialize)]
pub(super) struct FindingJson {
    kind: &'static str,
    ids: Vec<String>,
    types: Vec<String>,
    level: &'static str,
    message: String,
}

impl FindingJson {
    pub fn new(project: &Project, finding: &Finding) -> Self {
        let kind = finding.fault.kind();
        let ids = finding.fault.codes(project);
        Self {
            kind: kind.name(),
            ids: ids.into_iter().map(String::from).collect(),
            types: type_codes(project, &finding.types),
            level: project.level(kind).name(),
            message: statement(project, finding.fault).text(),
        }
    }

    pub fn list<'a>(
        project: &Project,
        findings: impl IntoIterator<Item = &'a Finding>,
    ) -> Vec<Self> {
        let findings = findings.into_iter();
        findings
            .map(|finding| Self::new(project, finding))
            .collect()
    }
}

#[derive(Serialize)]
pub(super) struct WaivedFindingJson {
    #[serde(flatten)]
    finding: FindingJson,
    /// The id of the waiver.
    waiver: String,
    reason: Option<String>,
}

impl WaivedFindingJson {
    pub fn list(project: &Project, waived: &[(Finding, WaiverId)]) -> Vec<Self> {
        let waived = waived.iter().map(|(finding, waiver)| Self {
            finding: FindingJson::new(project, finding),
            waiver: project.code(*waiver).into(),
            reason: project[*waiver].reason.clone(),
        });
        waived.collect()
    }
}

#[derive(Serialize)]
pub(super) struct SuspectedGapJson {
    node: String,
    types: Vec<String>,
}

impl SuspectedGapJson {
    pub fn new(project: &Project, gap: &SuspectedGap) -> Self {
        Self {
            node: project.code(gap.position).into(),
            types: type_codes(project, &gap.types),
        }
    }
}

/// Says to which vehicles `--selection` and `--assume` have narrowed the command.
#[derive(Serialize)]
pub(super) struct NarrowingJson {
    selection: Option<String>,
    assumed: Option<String>,
    skipped: Vec<SkippedStatementJson>,
}

/// A statement of a selection, with the types in which it would have left no vehicle.
#[derive(Serialize)]
struct SkippedStatementJson {
    statement: String,
    types: Vec<String>,
}

impl NarrowingJson {
    pub fn new(project: &Project, applied: &AppliedNarrowing) -> Self {
        let mut skipped = Vec::new();
        for (_, statement, skipped_in) in &applied.statements {
            if !skipped_in.is_empty() {
                skipped.push(SkippedStatementJson {
                    statement: project.print_standard(&statement.formula),
                    types: type_codes(project, skipped_in),
                });
            }
        }
        let narrowing = &applied.narrowing;
        Self {
            selection: narrowing.selection.map(|id| project.code(id).into()),
            assumed: optional_formula(project, &narrowing.assumption),
            skipped,
        }
    }
}

/// Prints the formula in the standard notation, if there is one.
pub(super) fn optional_formula(project: &Project, formula: &Option<Formula>) -> Option<String> {
    Some(project.print_standard(formula.as_ref()?))
}

/// Prints an option or its negation as a formula, such as `!SEAT`.
pub(super) fn literal(project: &Project, (atom, has): Literal) -> String {
    project.print_standard(&Formula::literal(atom, has))
}

/// Prints each literal as [`literal`] does.
pub(super) fn literals(project: &Project, all: &[Literal]) -> Vec<String> {
    all.iter().map(|&each| literal(project, each)).collect()
}

/// Returns the text of each paragraph, without its indentation.
pub(super) fn trimmed_texts(paras: &[Para]) -> Vec<String> {
    paras.iter().map(|para| para.text().trim().into()).collect()
}
