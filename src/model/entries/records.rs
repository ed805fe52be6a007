//! The kinds of entry, as plain data. docs/format.md says what each key means.
//!
//! Entries name each other by typed ids. Some required keys are `Option`s here, because an entry
//! starts blank and is filled in key by key; validation sees to it that they are set.

use std::sync::Arc;

use jiff::civil::Date;
use rust_decimal::Decimal;

use super::entry_table::Id;
use super::schema::{EntryId, PositionId};
use crate::formula::{Atom, Equation, Formula, Notation, Scalar, Term};
use crate::model::finding_kind::{FindingKind, Level};
use crate::model::tables::{TableField, VariantTable};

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
    /// Returns the atom that stands for this option in formulas.
    pub fn atom(self) -> Atom {
        Atom(self.slot() as u32)
    }

    /// Returns the option that an atom stands for.
    pub fn of(atom: Atom) -> Self {
        Self::at(atom.index())
    }
}

/// One of a project's files. Included files are numbered before the file that includes them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct FileId(pub usize);

/// The fields that every entry has.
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
    /// The notation of the file that it stands in.
    pub notation: Notation,
    pub formula: Formula,
    /// The equations that the formula refers to. Only a limit has any.
    pub equations: Vec<Equation>,
}

impl Constraint {
    /// Returns the operands of the arithmetic in all its equations.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.equations
            .iter()
            .flat_map(|equation| &equation.sides)
            .flat_map(Term::leaves)
    }

    /// Whether the formula or one of its equations names this option or node.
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
    /// The first day on which the entry no longer applies.
    pub valid_until: Option<Date>,
    /// Vehicles with this option get the entry before `valid_from`.
    pub start_code: Option<OptionId>,
    /// Vehicles with this option no longer get the entry.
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

    /// Whether the date is within the entry's dates. Start and stop codes are ignored.
    pub fn is_current(&self, date: Date) -> bool {
        self.valid_from.is_none_or(|from| from <= date) && !self.is_expired(date)
    }

    /// Returns what a vehicle of a covered type needs for the entry to be in force on `date`.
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

/// An option: a code that a vehicle has or lacks.
#[derive(Clone, Debug, Default)]
pub struct OptionCode {
    pub label: Label,
    /// The variable and the value that this option stands for, if any. No file declares such an
    /// option.
    pub value_of: Option<(VariableId, Scalar)>,
}

/// A quantity or a choice, of whose values every vehicle has exactly one. Each value is an option
/// of its own, such as `Disp=1835`.
#[derive(Clone, Debug, Default)]
pub struct Variable {
    pub label: Label,
    pub values: Vec<Scalar>,
}

/// A named list of statements that narrow the valid vehicles, one after the other.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    pub label: Label,
    pub statements: Vec<Statement>,
}

/// A statement of a selection.
#[derive(Clone, Debug)]
pub enum Statement {
    /// Narrows the vehicles to those that meet the constraint.
    Holds(Constraint),
    /// Stands for all statements of another selection.
    Include(SelectionId),
}

/// A condition on numbers, such as the total weight, that every vehicle must meet.
#[derive(Clone, Debug, Default)]
pub struct Limit {
    pub label: Label,
    pub formula: Calculation,
}

/// A constraint that may have arithmetic. It is set in every valid limit.
#[derive(Clone, Debug, Default)]
pub struct Calculation(pub Option<Constraint>);

/// How many options of a group a vehicle has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Select {
    #[default]
    One,
    AtMostOne,
}

/// A set of options that exclude each other.
#[derive(Clone, Debug, Default)]
pub struct Group {
    pub label: Label,
    pub select: Select,
    pub options: Vec<OptionId>,
}

/// A type of the product, such as one body for one market.
#[derive(Clone, Debug, Default)]
pub struct ProductType {
    pub label: Label,
    /// Its type-determining options.
    pub options: Vec<OptionId>,
    /// The options that are not offered in this type.
    pub excludes: Vec<OptionId>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RuleKind {
    /// Every valid vehicle meets the formula.
    #[default]
    Constraint,
    /// The rule permits its option in the vehicles that meet the formula.
    Constructibility,
    /// The rule adds its option to the vehicles that meet the formula.
    Supplementing,
}

/// A rule about which combinations of options are valid.
#[derive(Clone, Debug, Default)]
pub struct Rule {
    pub label: Label,
    pub kind: RuleKind,
    /// The option that the rule permits or adds. It is set exactly when the rule is no plain
    /// constraint.
    pub option: Option<OptionId>,
    /// A valid rule has exactly one of `formula`, `allowed` and `forbidden`.
    pub formula: Option<Constraint>,
    pub allowed: TableField<true>,
    pub forbidden: TableField<false>,
    pub scope: Scope,
}

impl Rule {
    pub fn table(&self) -> Option<&Arc<VariantTable>> {
        self.allowed.0.as_ref().or(self.forbidden.0.as_ref())
    }

    /// Returns what the rule says, by its formula or by its table.
    pub fn condition(&self) -> &Formula {
        match self.table() {
            Some(table) => table.formula(),
            None => formula_or_true(&self.formula),
        }
    }
}

/// A position in the assembly tree.
#[derive(Clone, Debug)]
pub struct Node {
    pub label: Label,
    pub parent: Option<NodeId>,
    /// The part number in whose list it stands. Only a node without a parent can have one.
    pub part_of: Option<String>,
    /// Whether its materials are alternatives, of which a vehicle may get only one.
    pub exclusive: bool,
    /// The vehicles that must get a material here. Without it, gaps are not checked.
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

/// A part at a node, with the constraint under which a vehicle gets it.
#[derive(Clone, Debug)]
pub struct Material {
    pub label: Label,
    pub node: NodeId,
    /// The part number, if that is not the id.
    pub part: Option<String>,
    /// The usage constraint. Without it, every vehicle gets the material.
    pub when: Option<Constraint>,
    /// A placeholder stands for "no part here". Every other material is a variant.
    pub placeholder: bool,
    /// A phantom only carries a parts list, and is no demand itself.
    pub phantom: bool,
    pub quantity: Decimal,
    pub unit: Option<String>,
    pub category: Option<String>,
    /// Its named numbers, such as the weight, sorted by name.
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
        let &(_, number) = self.properties.iter().find(|(other, _)| other == name)?;
        Some(number)
    }

    /// Returns `part`, or else the id. `None` is the one part "nothing" that all placeholders stand
    /// for.
    pub fn part_number(&self) -> Option<&str> {
        (!self.placeholder).then(|| self.part.as_deref().unwrap_or(&self.label.id))
    }
}

/// A position outside the tree. It lists materials from any nodes, and they are checked as
/// alternatives.
#[derive(Clone, Debug, Default)]
pub struct VirtualNode {
    pub label: Label,
    pub materials: Vec<MaterialId>,
    pub complete_when: Option<Constraint>,
}

/// An assembly step, which mounts a position or some materials.
#[derive(Clone, Debug, Default)]
pub struct Step {
    pub label: Label,
    pub when: Option<Constraint>,
    pub node: Option<PositionId>,
    pub materials: Vec<MaterialId>,
    pub scope: Scope,
}

/// A waiver accepts one finding. It names the finding in text, so that it outlives what it names
/// and can then be reported as unused.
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
    /// This is set in every valid doubt.
    pub text: Option<String>,
}

/// The project's own level for the kind of finding that is this entry's id.
#[derive(Clone, Debug, Default)]
pub struct CheckLevel {
    pub label: Label,
    pub level: Option<Level>,
}

/// Returns the formula of an optional constraint. Without one, every vehicle qualifies.
pub fn formula_or_true(constraint: &Option<Constraint>) -> &Formula {
    static TRUE: Formula = Formula::TRUE;
    constraint
        .as_ref()
        .map_or(&TRUE, |constraint| &constraint.formula)
}
