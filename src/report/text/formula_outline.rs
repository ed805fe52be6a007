//! Shows a formula for reading: as an outline if it is long, with what cannot matter in the chosen
//! type dimmed, and with the truth of each part for the loaded vehicle.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::formula::{Formula, Notation, lay_out};
use crate::model::{Constraint, Project};
use crate::queries::vehicles::{KnownOptions, OptionValues};
use crate::report::prose::rows::{TextRow, text_rows};
use crate::report::prose::{Para, Role, role_by_offset};

/// A mark and the blank behind it.
const MARK_WIDTH: usize = 2;
/// What a formula comes to in a type is only spelt out if it has at most this many codes.
const MAX_CODES_IN_REMARK: usize = 24;

/// What is to be shown on the text of one formula. The default is nothing.
#[derive(Default)]
pub struct Annotations {
    /// The bytes of each occurrence of an option, from left to right.
    spans: Vec<Range<usize>>,
    /// For each occurrence, the role that it has in place of its own.
    roles: Vec<Option<Role>>,
    /// The truth of the parts, by their occurrences. It is empty unless a vehicle is loaded.
    truths: FxHashMap<Range<usize>, Option<bool>>,
    /// They say in words what the colours and marks come to.
    pub remarks: Vec<Para>,
}

impl Annotations {
    pub fn of(project: &Project, constraint: &Constraint, known: &KnownOptions) -> Self {
        let formula = &constraint.formula;
        let spans = project.atom_spans(constraint);
        let has_equations = formula.mentions(&|atom| atom.equation().is_some());
        if has_equations || spans.is_empty() || spans.len() != formula.size() {
            return Self::default();
        }
        let mut annotations = Self {
            roles: vec![None; spans.len()],
            spans,
            ..Self::default()
        };
        if let Some((id, settled)) = &known.in_type
            && formula.mentions(&|atom| settled.contains_key(&atom))
        {
            for part in formula.subformulas() {
                if truth(part.formula, settled).is_some() {
                    annotations.roles[part.names].fill(Some(Role::Dim));
                }
            }
            let start = Para::of(Role::Dim, format!("In {} ", project.code(*id)));
            annotations
                .remarks
                .push(match formula.assign(&|atom| settled.get(&atom).copied()) {
                    Formula::Const(true) => start.dim("it always holds."),
                    Formula::Const(false) => start.dim("it never holds."),
                    rest if rest.size() <= MAX_CODES_IN_REMARK => {
                        start.dim("it comes to ").formula(project, &rest)
                    }
                    _ => start.dim("what is grey cannot matter."),
                });
        }
        if let Some(vehicle) = &known.vehicle {
            annotations.add_truths(formula, vehicle);
        }
        annotations
    }

    fn add_truths(&mut self, formula: &Formula, vehicle: &OptionValues) {
        let parts = formula.subformulas();
        // An outer part comes first, so `!A` wins over the `A` in it.
        for part in parts.iter().filter(|part| !part.names.is_empty()) {
            let entry = self.truths.entry(part.names.clone());
            entry.or_insert_with(|| truth(part.formula, vehicle));
            if let Formula::Atom(atom) = part.formula
                && vehicle.get(atom) == Some(&true)
            {
                self.roles[part.names.start] = Some(Role::Marked);
            }
        }
        // `A & false` and `atmost(0, A)` have the same occurrences as `A`, so none can be told by them.
        for part in &parts {
            let has_all = |operand: &Formula| operand.size() == part.names.len();
            if !matches!(part.formula, Formula::Not(_))
                && part.formula.operands().iter().any(has_all)
            {
                self.truths.remove(&part.names);
            }
        }
        let whole = truth(formula, vehicle);
        self.remarks.push(mark(whole).dim(match whole {
            Some(true) => "It holds for the loaded vehicle, whose options are underlined.",
            Some(false) => "It fails for the loaded vehicle, whose options are underlined.",
            None => "For the loaded vehicle it turns on options that are still open.",
        }));
    }

    /// Cuts the formula's text into rows. `emphasis` gives a role that goes before all others.
    pub fn rows(
        &self,
        text: &str,
        notation: Notation,
        width: usize,
        emphasis: impl Fn(usize) -> Option<Role>,
    ) -> Vec<TextRow> {
        let mark_width = if self.truths.is_empty() {
            0
        } else {
            MARK_WIDTH
        };
        let placements = lay_out(text, notation, width, mark_width);
        let mark_of = |bytes: &Range<usize>| {
            let [first, end] = [bytes.start, bytes.end]
                .map(|offset| self.spans.partition_point(|span| span.start < offset));
            match self.truths.get(&(first..end)) {
                Some(&truth) => mark(truth),
                None => Para::new().padded(mark_width),
            }
        };
        let mut own_role = role_by_offset(text, notation);
        text_rows(text, width, &placements, mark_of, |offset| {
            let own = own_role(offset);
            emphasis(offset)
                .or(self.role_at(offset, own))
                .unwrap_or(own)
        })
    }

    fn role_at(&self, offset: usize, own: Role) -> Option<Role> {
        let next = self.spans.partition_point(|span| span.end <= offset);
        let span = self.spans.get(next)?;
        if !span.contains(&offset) {
            // An operator fades with the option behind it.
            return self.roles[next].filter(|&role| role == Role::Dim && own == Role::Operator);
        }
        // A comparison stands for several values, which all have its span.
        let count = self.spans[next..]
            .iter()
            .take_while(|&other| other == span)
            .count();
        let roles = &self.roles[next..next + count];
        if roles.contains(&Some(Role::Marked)) {
            Some(Role::Marked)
        } else {
            roles.iter().all(Option::is_some).then_some(Role::Dim)
        }
    }
}

/// Returns `None` if the known options do not settle the formula.
fn truth(formula: &Formula, known: &OptionValues) -> Option<bool> {
    match formula.assign(&|atom| known.get(&atom).copied()) {
        Formula::Const(value) => Some(value),
        _ => None,
    }
}

fn mark(truth: Option<bool>) -> Para {
    match truth {
        Some(true) => Para::of(Role::Good, "✓ "),
        Some(false) => Para::of(Role::Error, "× "),
        None => Para::of(Role::Dim, "? "),
    }
}

/// An entry's formula with its annotations, ready to be fitted to any width.
pub struct FormulaOutline {
    label: Para,
    constraint: Constraint,
    annotations: Annotations,
}

impl FormulaOutline {
    pub fn new(
        project: &Project,
        label: &str,
        constraint: &Constraint,
        known: &KnownOptions,
    ) -> Self {
        Self {
            label: Para::of(Role::Dim, format!("{label}  ")),
            constraint: constraint.clone(),
            annotations: Annotations::of(project, constraint, known),
        }
    }

    /// Returns whether it says more than the bare text on up to two lines would.
    pub fn is_telling(&self, width: usize) -> bool {
        !self.annotations.remarks.is_empty() || self.constraint.text.len() > 2 * width
    }

    /// A formula that fits stands behind its label, and an outline below it.
    pub fn paras(&self, width: usize) -> Vec<Para> {
        let (text, notation) = (self.constraint.text.trim_end(), self.constraint.notation);
        let rows_in = |width| {
            let rows = self
                .annotations
                .rows(text, notation, width, |_| None)
                .into_iter();
            Vec::from_iter(
                rows.map(|row| row.para)
                    .filter(|row| !row.text().trim().is_empty()),
            )
        };
        let mut paras = match rows_in(width.saturating_sub(self.label.width())).as_slice() {
            [only] => vec![self.label.clone().then(only.clone())],
            _ => [vec![self.label.clone()], rows_in(width)].concat(),
        };
        paras.extend(self.annotations.remarks.iter().cloned());
        paras
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::formula::Atom;
    use crate::formula::tests::random_formula;
    use crate::support::testing::{self, seeds};

    fn project() -> Project {
        let options = ('A'..='H').map(|id| format!("[[option]]\nid = \"{id}\"\n"));
        testing::project(&format!("format = 1\n{}", options.collect::<String>()))
    }

    fn rows(project: &Project, text: &str, known: &KnownOptions, width: usize) -> Vec<TextRow> {
        let constraint = project.names().parse(text, false).unwrap();
        Annotations::of(project, &constraint, known).rows(text, Notation::Standard, width, |_| None)
    }

    fn with_vehicle(bits: u8) -> KnownOptions {
        let values = (0..8).map(|index| (Atom(index), bits >> index & 1 == 1));
        KnownOptions {
            vehicle: Some(values.collect()),
            in_type: None,
        }
    }

    #[test]
    fn a_long_formula_is_an_outline_with_the_truth_of_each_part() {
        let text = "((A | B) & C | D & !(E | F)) & !G -> H";
        let lines = |known, width| {
            let rows = rows(&project(), text, &known, width).into_iter();
            Vec::from_iter(rows.map(|row| row.para.text().trim_end().to_owned()))
        };
        let plain = [
            "     (  (A | B) & C",
            "      | D & !(E | F))",
            "   & !G",
            "-> H",
        ];
        assert_eq!(lines(KnownOptions::default(), 30), plain);
        let marked = [
            "   ✓   ✓ (  × (A | B) & C",
            "          | ✓ D & !(E | F))",
            "     & ✓ !G",
            "-> × H",
        ];
        assert_eq!(lines(with_vehicle(0b1001), 32), marked);
    }

    #[test]
    fn dims_what_the_type_settles_or_makes_irrelevant() {
        let known = KnownOptions {
            in_type: Some((
                Project::DEFAULT_TYPE,
                [(Atom(0), false)].into_iter().collect(),
            )),
            vehicle: None,
        };
        let rows = rows(&project(), "A & B | C & !A", &known, 80);
        let bright = rows[0]
            .para
            .pieces
            .iter()
            .filter(|piece| piece.role == Role::Option);
        assert_eq!(
            Vec::from_iter(bright.map(|piece| piece.text.as_str())),
            ["C"]
        );
    }

    #[test]
    fn every_character_is_shown_once_and_every_mark_is_true() {
        let project = project();
        let mut marks = 0;
        for seed in seeds(300) {
            let mut rng = Rng::with_seed(seed);
            let text = project.print(&random_formula(&mut rng, 8, 4));
            let (bits, width) = (rng.u8(..), rng.usize(1..70));
            let rows = rows(&project, &text, &with_vehicle(bits), width);
            let offsets = rows
                .iter()
                .flat_map(|row| &row.stops)
                .map(|&(_, offset)| offset);
            assert!(offsets.eq(0..=text.len()), "seed {seed}");
            for placement in lay_out(&text, Notation::Standard, width, MARK_WIDTH) {
                let Some(operand) = placement.operand else {
                    continue;
                };
                let starts_it =
                    |row: &&TextRow| row.stops.iter().any(|stop| stop.1 == operand.start);
                let row = rows.iter().find(starts_it).unwrap();
                let shown = row.para.text().chars().nth(placement.column);
                if let Some(mark @ ('✓' | '×')) = shown {
                    let holds = project
                        .parse(&text[operand])
                        .unwrap()
                        .holds(&|atom| bits >> atom.0 & 1 == 1);
                    assert_eq!(mark == '✓', holds, "seed {seed}: {text}");
                    marks += 1;
                }
            }
        }
        assert!(marks > 300, "{marks}");
    }
}
