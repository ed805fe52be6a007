//! Writes what the import screen says: the words for the roles of columns and sheets, and how the
//! sources are read with the answers so far.

use super::import::{contents, notes};
use crate::import::{Imported, Note, SheetRole, Topic};
use crate::model::{EntryId, EntryKind, Key, Project, Value};
use crate::project_file::LoadError;
use crate::report::prose::{Para, Role};
use crate::util::text::{counted, listed};

/// At most this many entries are shown of what a table was read as.
const MAX_ENTRIES: usize = 500;

/// What a column can be said to hold.
pub struct ColumnChoice {
    /// The key for `--column`.
    pub key: &'static str,
    /// What the screen calls it.
    pub word: &'static str,
    pub explanation: &'static str,
    /// The kinds of table that can have such a column.
    pub kinds: &'static [EntryKind],
}

macro_rules! column_choices {
    ($($key:literal $word:literal $explanation:literal [$($kind:ident)*],)*) => {
        &[$(ColumnChoice { key: $key, word: $word, explanation: $explanation, kinds: &[$(EntryKind::$kind),*] }),*]
    };
}

pub const COLUMN_CHOICES: &[ColumnChoice] = column_choices! {
    "part" "part number" "rows with the same text are the same part" [Material],
    "option" "option" "the option's code" [Option],
    "formula" "formula" "what must hold for every vehicle" [Rule],
    "rule" "rule number" "" [Rule],
    "type" "type" "the product type's code" [Type],
    "variable" "variable" "" [Variable],
    "step" "step" "" [Step],
    "group" "family" "" [Option Group],
    "name" "name" "a description" [Material Option Rule Group Type Variable Step],
    "quantity" "quantity" "in one of the assembly above" [Material],
    "total-quantity" "total quantity" "in the whole product" [Material],
    "base-quantity" "base quantity" "the assemblies that the quantity is for" [Material],
    "node" "position" "parts at one position are alternatives" [Material Step],
    "alternatives" "alternatives" "as position, but empty means none" [Material],
    "when" "constraint" "a formula for the vehicles that get it" [Material Step],
    "level" "level" "such as 2 or ..2" [Material],
    "chapter" "tree number" "such as 1.2, which stands below 1" [Material],
    "parent" "assembly" "the part or position that it stands below" [Material],
    "one-level" "one level" "one of several columns, each for a level" [Material],
    "row-id" "row id" "a number by which other rows name it" [Material],
    "parent-row" "parent's row id" "" [Material],
    "if" "if" "the options that the rule is about" [Rule],
    "requires" "requires" "what they need" [Rule Option],
    "if-not" "if not" "the rule is about vehicles without these" [Rule Option],
    "requires-any" "requires one of" "" [Rule Option],
    "required-by" "required by" "the options that need it" [Rule Option],
    "excludes" "excludes" "what they rule out" [Rule Option Type],
    "relation" "requires or excludes" "a word that says which" [Rule],
    "family-rule" "how many" "mandatory, optional or multiple" [Option Group],
    "restrictions" "restrictions" "such as Not with Sunroof" [Option],
    "options" "options" "a list of codes" [Group Type],
    "values" "values" "a list of values" [Variable],
    "crosses" "crosses" "its header is a model or an option" [Material Option],
    "option-list" "list of options" "such as City, Trekking" [Material],
    "types" "product types" "those that it holds for" [Material Rule Step],
    "item-type" "kind of item" "such as Purchased or Phantom" [Material],
    "material" "variant" "tells the parts of one position apart" [Material],
    "unit" "unit" "of the quantity" [Material],
    "valid_from" "valid from" "" [Material Rule Step],
    "valid_until" "valid to" "" [Material Rule Step],
    "property:weight" "weight" "" [Material],
    "property:price" "price" "" [Material],
    "note" "note" "" [Material Option Rule Group Type Variable Step],
    "ignore" "not read" "" [Material Option Rule Group Type Variable Step],
};

/// Returns what the screen calls a column that is read as this key.
pub fn column_word(key: &str) -> &str {
    let choice = COLUMN_CHOICES.iter().find(|choice| choice.key == key);
    choice.map_or(key.trim_start_matches("property:"), |choice| choice.word)
}

/// Returns what the screen calls a table with this role.
pub fn table_word(role: SheetRole) -> String {
    match role {
        SheetRole::Ignored => "not read".into(),
        SheetRole::Entries(EntryKind::Material) => "parts".into(),
        SheetRole::Entries(EntryKind::Group) => "families".into(),
        SheetRole::Entries(kind) => format!("{}s", kind.noun()),
        SheetRole::Variants(listing) => format!("{} combinations", listing.key().name()),
    }
}

/// Lists what keeps the sources from being imported. `key_for` says which key answers an error
/// with this help, which names flags.
pub fn errors(errors: &LoadError, key_for: impl Fn(&str) -> Option<Para>) -> Vec<Para> {
    let mut paras = Vec::new();
    for error in &errors.shown {
        paras.push(
            Para::of(Role::Error, "✖ ")
                .hanging()
                .plain(error.to_string()),
        );
        if let Some(excerpt) = &error.excerpt {
            paras.push(Para::of(Role::Option, &excerpt.text).indented(2));
        }
        if let Some(help) = &error.help {
            let help = key_for(help).unwrap_or_else(|| Para::of(Role::Dim, help));
            paras.push(help.indented(2));
        }
    }
    if errors.total > errors.shown.len() {
        paras.push(Para::of(
            Role::Dim,
            format!("{} in all.", counted(errors.total, "error")),
        ));
    }
    paras
}

/// Shows the doubts, then the entries of the kind that a table holds, then the other notes.
pub fn reading(imported: &Imported, kind: Option<EntryKind>) -> Vec<Para> {
    let project = &imported.project;
    let of_topics = |topics: &[Topic]| -> Vec<Note> {
        let all = imported.notes.iter();
        all.filter(|note| topics.contains(&note.topic))
            .cloned()
            .collect()
    };
    let doubt = |note: Note| Para::of(Role::Warning, "? ").hanging().plain(note.text);
    let mut paras = vec![Para::of(Role::Good, format!("✔ {}", contents(project)))];
    paras.extend(of_topics(&[Topic::Doubt]).into_iter().map(doubt));
    match kind {
        None | Some(EntryKind::Material | EntryKind::Node) => paras.extend(tree(project)),
        Some(EntryKind::Option) if !project.groups.is_empty() => {
            paras.extend(list(project, EntryKind::Group))
        }
        Some(kind) => paras.extend(list(project, kind)),
    }
    paras.push(Para::new());
    paras.extend(notes(&of_topics(&[Topic::Guessed, Topic::Ignored])));
    paras
}

fn list(project: &Project, kind: EntryKind) -> Vec<Para> {
    let line = |id| {
        let mut line = Para::of(Role::Plain, "  ")
            .entry(project, id)
            .plain("  ")
            .hanging();
        if kind == EntryKind::Group {
            let is_optional = project
                .value(id, Key::Select)
                .is_some_and(|select| select.to_string() != "one");
            line = line.dim(if is_optional {
                "at most one of "
            } else {
                "one of "
            });
        }
        let list = project
            .value(id, Key::Options)
            .or(project.value(id, Key::Values));
        line.plain(list.map(|list| list.to_string()).unwrap_or_default())
            .then(constraint(project, id))
    };
    project
        .ids(kind)
        .into_iter()
        .take(MAX_ENTRIES)
        .map(line)
        .collect()
}

fn constraint(project: &Project, id: EntryId) -> Para {
    let mut para = Para::new();
    if let Some(constraint) = project
        .record(id)
        .constraint()
        .filter(|constraint| &*constraint.text != "true")
    {
        para = para.formula(project, &constraint.formula).plain("  ");
    }
    match project.value(id, Key::Types) {
        Some(Value::List(types)) => para.dim(format!("in {}", listed(types, 6))),
        _ => para,
    }
}

/// Returns a line for each part, set in below its assembly. A position has a line of its own only if
/// it has alternatives or no part.
fn tree(project: &Project) -> Vec<Para> {
    let mut lines = Vec::new();
    project
        .structure()
        .walk(&project.tops_with_unused_lists(), 1, |id, depth| {
            if lines.len() >= MAX_ENTRIES {
                return None;
            }
            let line = match id {
                EntryId::Node(node)
                    if project.structure().materials(node).len() == 1
                        && project.structure().children(node).is_empty() =>
                {
                    return Some(depth);
                }
                EntryId::Node(node) => {
                    let name = project
                        .label(id)
                        .name
                        .as_deref()
                        .unwrap_or(project.code(id));
                    let has_alternatives = project.structure().materials(node).len() > 1;
                    Para::of(Role::Strong, name).dim(if has_alternatives { "  one of" } else { "" })
                }
                EntryId::Material(material) => {
                    let quantity = project[material].quantity.normalize().to_string();
                    let times = if quantity == "1" {
                        String::new()
                    } else {
                        format!("  {quantity} ×")
                    };
                    Para::new()
                        .part(project, material)
                        .plain(times)
                        .plain("  ")
                        .then(constraint(project, id))
                }
                _ => return None,
            };
            lines.push(Para {
                is_rigid: true,
                ..line.indented(2 * depth)
            });
            Some(depth + 1)
        });
    if lines.len() >= MAX_ENTRIES {
        lines.push(Para::of(Role::Dim, "  …"));
    }
    lines
}
