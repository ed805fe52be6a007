//! What the user has edited since the import, and what becomes of each edit in the copy. These are
//! plain values; `report` puts them into words.

use std::collections::BTreeSet;

use crate::import::builder::SourceLocation;
use crate::import::sheets::Cell;
use crate::model::{Item, Key, Value};

/// One edit of the user, with its place in the sources and what was done about it.
pub struct Change {
    pub edit: UserEdit,
    /// The rows of the entry. For an added entry, these are rows that it belongs beside.
    pub rows: Vec<SourceLocation>,
    /// The cells that hold the edited value, if they are known. They are changed only if the
    /// outcome says so.
    pub cells: Vec<CellChange>,
    pub outcome: Outcome,
}

/// One difference between the project as it was imported and as it is now.
pub struct UserEdit {
    /// The entry as it was imported, or as it was added.
    pub entry: Item,
    pub difference: Difference,
}

pub enum Difference {
    Value(ValueEdit),
    Added,
    Removed,
    /// The entry and its neighbours, given by their ids, stand in another order.
    Order {
        old: Vec<String>,
        new: Vec<String>,
    },
}

/// A field with its two values. `None` stands for "not set".
pub struct ValueEdit {
    pub field: Field,
    pub old: Option<Value<'static>>,
    pub new: Option<Value<'static>>,
}

/// As much of an entry as one cell holds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Field {
    Key(Key),
    /// A material's property with this name.
    Property(String),
}

#[derive(Debug, PartialEq)]
pub enum Outcome {
    /// The cells of the change have the new value in the copy.
    Written,
    /// The sources say it already, or do so once the other cells are changed.
    NothingToDo,
    /// The sources have changed the same value since the import, to this one.
    Clash(Option<Value<'static>>),
    /// The user has to carry the edit over by hand.
    NotWritten(Obstacle),
}

/// Why an edit is in no cell of the copy.
#[derive(Clone, Debug, PartialEq)]
pub enum Obstacle {
    /// Rows would have to be added, removed or moved.
    Rows,
    /// The id of a node is made of its position and the rows above it.
    NodeId,
    /// The sources do not have the entry, or no longer.
    EntryMissing,
    /// The entry comes from a rule set.
    NoTable,
    /// The entry is in a source of which no copy is written.
    OtherFile,
    NoColumn,
    /// The import did not take the value from the cell as it stands there.
    Derived,
    /// The notation of the sources has no way to write the formula.
    Notation,
    MergedCell,
    ExcelFormula,
    /// The text is longer than a cell of Excel may be.
    TooLong,
    /// The code page of the file lacks this character.
    Encoding(char),
    /// The cell was not found in the text of the file.
    CellNotFound,
    /// The changed copy could not be imported, for this reason.
    Unreadable(String),
    /// The import would read another value from the changed cell.
    ReadsDifferently,
    /// The changed cell would also change the entry with this id, or with `None` add or remove some.
    SideEffect(Option<String>),
    /// So many other cells did not read back that this one was not tried by itself.
    NotTried,
}

/// A cell with what it says, and what it has to say for the edit. `None` is an empty cell.
#[derive(Clone, Debug)]
pub struct CellChange {
    pub location: SourceLocation,
    pub column: usize,
    pub header: String,
    pub old: Option<Cell>,
    pub new: Option<Cell>,
    /// The row and column of a cell whose number format a new date is to get.
    pub(super) date_format_from: Option<(usize, usize)>,
}

impl Field {
    /// Returns the fields that either of two items of one kind can have a value for.
    pub(super) fn all(a: &Item, b: &Item) -> Vec<Self> {
        let mut names = BTreeSet::new();
        for item in [a, b] {
            if let Some(Value::Properties(properties)) = item.get(Key::Properties) {
                names.extend(properties.iter().map(|(name, _)| name.clone()));
            }
        }
        let keys = Item::keys(a.kind).filter(|&key| key != Key::Properties);
        keys.map(Self::Key)
            .chain(names.into_iter().map(Self::Property))
            .collect()
    }

    pub(super) fn is_formula(&self) -> bool {
        matches!(
            self,
            Self::Key(Key::When | Key::Formula | Key::CompleteWhen)
        )
    }

    /// Returns the item's value in this field, which may be the default.
    pub fn of(&self, item: &Item) -> Option<Value<'static>> {
        match self {
            Self::Key(key) => item.get(*key).cloned().or(item.kind.default_value(*key)),
            Self::Property(wanted) => {
                let Value::Properties(properties) = item.get(Key::Properties)? else {
                    return None;
                };
                let (_, number) = properties.iter().find(|(name, _)| name == wanted)?;
                Some(Value::Number(*number))
            }
        }
    }

    /// Tells whether two values of this field are the same as far as a cell can show. A cell keeps
    /// neither the blanks around a text nor its kind of line end, and the semicolon that closes a
    /// code rule means nothing.
    pub(super) fn is_same(&self, a: Option<&Value>, b: Option<&Value>) -> bool {
        let (Some(Value::Text(a)), Some(Value::Text(b))) = (a, b) else {
            return a == b;
        };
        let is_formula = self.is_formula();
        let is_padding = |c: char| c.is_whitespace() || (is_formula && c == ';');
        let [a, b] = [a, b].map(|text| text.trim_start().trim_end_matches(is_padding));
        a.lines().eq(b.lines())
    }

    /// Tells whether two items have the same value in this field.
    pub(super) fn agrees(&self, a: &Item, b: &Item) -> bool {
        self.is_same(self.of(a).as_ref(), self.of(b).as_ref())
    }
}
