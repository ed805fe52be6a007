//! Raises a doubt about rows that a column which is not read marks as withdrawn. They are read like
//! any other, and a withdrawn rule would hide the faults of the vehicles that it forbids.

use crate::import::builder::Topic;
use crate::import::layout::draft::Draft;
use crate::import::layout::headers::HeaderWords;
use crate::util::text::listed;

const WITHDRAWN: &str = "withdrawn obsolete inactive deleted cancelled canceled superseded discontinued \
    retired suppressed dnp ungueltig inaktiv entfallen entfaellt geloescht gesperrt zurueckgezogen";

pub fn doubt_withdrawn_rows(draft: &mut Draft) {
    let is_withdrawn =
        |text: &str| text.split(' ').count() <= 2 && HeaderWords::of(text).has(WITHDRAWN);
    let is_no = |text: &str| {
        matches!(
            text.to_lowercase().as_str(),
            "no" | "n" | "nein" | "false" | "falsch" | "0"
        )
    };
    for at in draft.unknown_columns(|_| true) {
        let column = &draft.columns[at];
        let asks_if_active =
            column.words().has("active aktiv enabled") && !column.words().has(WITHDRAWN);
        let found = column
            .cells
            .iter()
            .filter(|(_, text)| is_withdrawn(text) || (asks_if_active && is_no(text)));
        let rows = listed(
            found.map(|(row, text)| format!("{} (`{text}`)", draft.rows[*row].number)),
            8,
        );
        if !rows.is_empty() {
            let text = format!(
                "{} is not read, so row {rows} counts like any other (else: --word 'TEXT=skip-row')",
                column.name()
            );
            draft.note(Topic::Doubt, text);
        }
    }
}
