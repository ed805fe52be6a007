//! Puts results into words, for the commands and the terminal UI alike.
//!
//! The functions here return paragraphs (`Para`) or the lines of an indented list (`Line`), which
//! the caller wraps and colours. Start with `entry`, which describes one entry of a project and is
//! used by nearly all others, and then `findings`. `impact`, `diff`, `where_used` and `bars` are
//! about change over time. `vehicle`, `order`, `parts_list`, `limit` and `variant_selection` are
//! about vehicles and their numbers. `import` says what an import has read, and `write_back` which
//! edits went back into the sources. `formula_outline` and `tidying` help with long formulas.

pub mod action;
pub mod bars;
pub mod combinations;
pub mod cover;
pub mod diff;
pub mod entry;
pub mod findings;
pub mod formula_outline;
pub mod impact;
pub mod import;
pub mod import_preview;
pub mod limit;
pub mod order;
pub mod order_changes;
pub mod parts_list;
pub mod release;
pub mod tidying;
pub mod value_table;
pub mod variant_selection;
pub mod vehicle;
pub mod where_used;
pub mod write_back;
