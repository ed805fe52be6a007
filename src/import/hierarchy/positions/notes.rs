//! The notes that both `placing.rs` and `graph.rs` have reason to give.

use crate::import::builder::{ImportBuilder, Topic};
use crate::util::text::listed;

/// Notes that these positions stand in several places, and got their paths as ids.
pub fn note_repeated_positions(positions: &[&str], builder: &mut ImportBuilder) {
    if !positions.is_empty() {
        let text = format!(
            "position {} stands in several places; each is a node of its own, with its path as id",
            listed(positions, 5)
        );
        builder.note(Topic::Guessed, text);
    }
}

/// Raises a doubt about positions whose variants each have children of their own in the source,
/// since those children now serve all variants.
pub fn note_children_of_single_variants(mut positions: Vec<&str>, builder: &mut ImportBuilder) {
    positions.sort_unstable();
    positions.dedup();
    if !positions.is_empty() {
        let text = format!(
            "parts stand under single variants of position {}. A project has them under the position, so only their own constraints say which variant takes them. To give each variant its own parts list, import with --tree lists",
            listed(positions, 5)
        );
        builder.note(Topic::Doubt, text);
    }
}
