//! The kinds of entry, as plain data. docs/format.md says what each key means.

use std::sync::Arc;

use jiff::civil::Date;
use rust_decimal::Decimal;

use super::entry_table::Id;
use super::schema::{EntryId, PositionId};
use crate::formula::{Atom, Equation, Formula, Notation, Scalar, Term};
use crate::model::finding_kind::{FindingKind, Level};

pub type OptionId = Id<OptionCode>;
pub type GroupId = Id<Group>;
pub type TypeId = Id<ProductType>;
pub type RuleId = Id<Rule>;
pub type NodeId = Id<Node>;
pub type MaterialId = Id<Material>;
pub type VirtualNodeId = Id<VirtualNode>;
pub type StepId = Id<Step>;
pub type WaiverId = Id<Waiver>;
pub type VariableId = Id<Variable>;
pub type SelectionId = Id<Selection>;
pub type LimitId = Id<Limit>;

impl OptionId {
    pub fn atom(self) -> Atom {
        Atom(self.slot() as u32)
    }

    pub fn of(atom: Atom) -> Self {
        Self::at(atom.index())
    }
}

/// One of a project's files. Included files are numbered before the file that includes them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct FileId(pub usize);

/// What every entry has.
#[derive(Clone, Debug, Default)]
pub struct Label {
    pub id: Arc<str>,
    pub name: Option<String>,
    pub note: Option<String>,
    pub file: FileId,
}

/// A formula beside the text that the expert typed for it.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub text: String,
    /// That of its file.
    pub notation: Notation,
    pub formula: Formula,
    /// Only a limit has any.
    pub equations: Vec<Equation>,
}

impl Constraint {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.equations
            .iter()
            .flat_map(|equation| &equation.sides)
            .flat_map(Term::leaves)
    }

    pub(in crate::model) fn names(&self, other: EntryId) -> bool {
        match other {
            EntryId::Option(id) => {
                let has_value = |term: &Term| match term {
                    Term::Variable(all) => all.iter().any(|&(_, atom)| atom == id.atom()),
                    _ => false,
                };
                self.formula.mentions(&|atom| atom == id.atom()) || self.terms().any(has_value)
            }
            EntryId::Node(id) => self
                .terms()
                .any(|term| matches!(term, Term::Value { node, .. } if *node == id.slot())),
            _ => false,
        }
    }
}

/// Where and when a rule, material or step applies.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Scope {
    /// `None` means all types.
    pub types: Option<Vec<TypeId>>,
    pub valid_from: Option<Date>,
    pub valid_until: Option<Date>,
    pub start_code: Option<OptionId>,
    pub stop_code: Option<OptionId>,
}

impl Scope {
    pub fn covers(&self, product_type: TypeId) -> bool {
        self.types
            .as_ref()
            .is_none_or(|types| types.contains(&product_type))
    }

    pub fn is_expired(&self, date: Date) -> bool {
        self.valid_until.is_some_and(|until| date >= until)
    }

    pub fn is_current(&self, date: Date) -> bool {
        self.valid_from.is_none_or(|from| from <= date) && !self.is_expired(date)
    }

    /// What a vehicle of a covered type needs for the entry to be in force on `date`.
    pub fn in_force(&self, date: Date) -> Formula {
        let has = |code: Option<OptionId>| code.map_or(Formula::FALSE, |c| Formula::Atom(c.atom()));
        if self.is_expired(date) {
            return Formula::FALSE;
        }
        let started = if self.is_current(date) {
            Formula::TRUE
        } else {
            has(self.start_code)
        };
        Formula::all([started, !has(self.stop_code)])
    }
}

/// A code that a vehicle has or lacks.
#[derive(Clone, Debug, Default)]
pub struct OptionCode {
    pub label: Label,
    /// Set if it stands for a value of a variable.
    pub value_of: Option<(VariableId, Scalar)>,
}

/// A vehicle has exactly one of its values.
#[derive(Clone, Debug, Default)]
pub struct Variable {
    pub label: Label,
    pub values: Vec<Scalar>,
}

/// Narrows the valid vehicles, one statement after the other.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    pub label: Label,
    pub statements: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub enum Statement {
    Holds(Constraint),
    Include(SelectionId),
}

/// What must hold of the numbers of every vehicle.
#[derive(Clone, Debug, Default)]
pub struct Limit {
    pub label: Label,
    pub formula: Calculation,
}

/// A constraint that may calculate. It is set in every valid limit.
#[derive(Clone, Debug, Default)]
pub struct Calculation(pub Option<Constraint>);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Select {
    #[default]
    One,
    AtMostOne,
}

#[derive(Clone, Debug, Default)]
pub struct Group {
    pub label: Label,
    pub select: Select,
    pub options: Vec<OptionId>,
}

#[derive(Clone, Debug, Default)]
pub struct ProductType {
    pub label: Label,
    /// Its type-determining options.
    pub options: Vec<OptionId>,
    pub excludes: Vec<OptionId>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RuleKind {
    #[default]
    Constraint,
    Constructibility,
    Supplementing,
}

#[derive(Clone, Debug, Default)]
pub struct Rule {
    pub label: Label,
    pub kind: RuleKind,
    /// Set exactly when the rule is no plain constraint.
    pub option: Option<OptionId>,
    /// Set in every valid rule.
    pub formula: Option<Constraint>,
    pub scope: Scope,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub label: Label,
    pub parent: Option<NodeId>,
    /// The part number in whose list it stands. Only a node without a parent can have one.
    pub part_of: Option<String>,
    pub exclusive: bool,
    pub complete_when: Option<Constraint>,
}

impl Default for Node {
    fn default() -> Self {
        Self {
            label: Label::default(),
            parent: None,
            part_of: None,
            exclusive: true,
            complete_when: None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Material {
    pub label: Label,
    pub node: NodeId,
    pub part: Option<String>,
    pub when: Option<Constraint>,
    pub placeholder: bool,
    /// A phantom only carries a parts list, and is no demand itself.
    pub phantom: bool,
    pub quantity: Decimal,
    pub unit: Option<String>,
    pub category: Option<String>,
    /// Sorted by name.
    pub properties: Vec<(String, Decimal)>,
    pub scope: Scope,
}

impl Default for Material {
    fn default() -> Self {
        Self {
            label: Label::default(),
            node: Id::at(0),
            part: None,
            when: None,
            placeholder: false,
            phantom: false,
            quantity: Decimal::ONE,
            unit: None,
            category: None,
            properties: Vec::new(),
            scope: Scope::default(),
        }
    }
}

impl Material {
    pub fn property(&self, name: &str) -> Option<Decimal> {
        self.properties
            .iter()
            .find(|(own, _)| own == name)
            .map(|&(_, number)| number)
    }

    /// `None` is the one part "nothing" that all placeholders stand for.
    pub fn part_number(&self) -> Option<&str> {
        (!self.placeholder).then(|| self.part.as_deref().unwrap_or(&self.label.id))
    }
}

#[derive(Clone, Debug, Default)]
pub struct VirtualNode {
    pub label: Label,
    pub materials: Vec<MaterialId>,
    pub complete_when: Option<Constraint>,
}

#[derive(Clone, Debug, Default)]
pub struct Step {
    pub label: Label,
    pub when: Option<Constraint>,
    pub node: Option<PositionId>,
    pub materials: Vec<MaterialId>,
    pub scope: Scope,
}

/// Accepts one finding. It names the finding in text, so that it outlives what it names and
/// can then be reported as unused.
#[derive(Clone, Debug, Default)]
pub struct Waiver {
    pub label: Label,
    pub kind: Option<FindingKind>,
    pub ids: Vec<String>,
    pub reason: Option<String>,
    /// `None` means all types.
    pub types: Option<Vec<TypeId>>,
    pub valid_until: Option<Date>,
}

/// Something that an import was unsure of. It stays until someone has settled it and removes it.
#[derive(Clone, Debug, Default)]
pub struct Doubt {
    pub label: Label,
    /// Set in every valid doubt.
    pub text: Option<String>,
}

/// The project's own level for the kind of finding that is this entry's id.
#[derive(Clone, Debug, Default)]
pub struct CheckLevel {
    pub label: Label,
    pub level: Option<Level>,
}

/// The formula of an optional constraint: without one, every vehicle qualifies.
pub fn formula_or_true(constraint: &Option<Constraint>) -> &Formula {
    static TRUE: Formula = Formula::TRUE;
    constraint
        .as_ref()
        .map_or(&TRUE, |constraint| &constraint.formula)
}
