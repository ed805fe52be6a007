//! Draws the README's picture, assets/screen.svg, from the UI and compares it with that file, so
//! that it cannot go stale. Running the test with `INSTA_UPDATE=always` writes the file again.

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};

use super::Driver;

const COLUMNS: u16 = 130;
const ROWS: u16 = 26;
/// The status line says how long the check took, so it is left out.
const STATUS_ROW: usize = 24;
// The size of a cell in the picture, in pixels.
const CELL_WIDTH: usize = 9;
const CELL_HEIGHT: usize = 19;
/// How far the baseline of the text lies below the top of its cell.
const BASELINE: usize = 14;

/// Returns a colour of the terminal's 256-colour palette in the notation of SVG. Any other colour
/// is drawn as the default text colour.
fn hex(colour: Color) -> String {
    let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
    let [red, green, blue] = match colour {
        Color::Indexed(grey @ 232..) => [8 + 10 * (grey - 232); 3],
        Color::Indexed(cube @ 16..) => [36, 6, 1].map(|place| level((cube - 16) / place % 6)),
        _ => [0xdd; 3],
    };
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// Returns whether two neighbouring cells can be drawn as one run of text or of blanks.
fn look_alike(a: &Cell, b: &Cell) -> bool {
    let look = |cell: &Cell| (cell.fg, cell.bg, cell.modifier, cell.symbol() == " ");
    look(a) == look(b)
}

/// Returns the background and the text of a run of cells whose top left corner is at `x`, `y`.
fn run_as_svg(run: &[Cell], x: usize, y: usize) -> String {
    let first = &run[0];
    let length = run.len() * CELL_WIDTH;
    let mut svg = String::new();
    if first.bg != Color::Reset {
        // One pixel more hides the seam between neighbouring backgrounds.
        svg += &format!(
            "<rect x=\"{x}\" y=\"{y}\" width=\"{}\" height=\"{CELL_HEIGHT}\" fill=\"{}\"/>",
            length + 1,
            hex(first.bg)
        );
    }
    if first.symbol() != " " {
        let text: String = run.iter().map(Cell::symbol).collect();
        let text = text.replace('&', "&amp;").replace('<', "&lt;");
        let bold = if first.modifier.contains(Modifier::BOLD) {
            " font-weight=\"bold\""
        } else {
            ""
        };
        svg += &format!(
            "<text x=\"{x}\" y=\"{}\" textLength=\"{length}\" fill=\"{}\"{bold}>{text}</text>",
            y + BASELINE,
            hex(first.fg)
        );
    }
    svg
}

fn screen_as_svg(buffer: &Buffer) -> String {
    let width = usize::from(COLUMNS) * CELL_WIDTH;
    let height = usize::from(ROWS) * CELL_HEIGHT;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"DejaVu Sans Mono, Consolas, monospace\" font-size=\"15\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#17181b\"/>\n"
    );
    for (row, cells) in buffer.content.chunks(COLUMNS.into()).enumerate() {
        if row == STATUS_ROW {
            continue;
        }
        let mut column = 0;
        for run in cells.chunk_by(look_alike) {
            svg += &run_as_svg(run, column * CELL_WIDTH, row * CELL_HEIGHT);
            column += run.len();
        }
        svg += "\n";
    }
    svg + "</svg>\n"
}

#[test]
fn the_readme_shows_the_screen_as_it_is() {
    let mut driver = Driver {
        size: (COLUMNS, ROWS),
        ..Driver::door()
    };
    // The keys go to a material of the sample door that can never be built.
    let svg = screen_as_svg(&driver.keys("/571<Enter>").buffer());
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/screen.svg");
    if std::env::var("INSTA_UPDATE").is_ok_and(|value| value == "always") {
        std::fs::write(path, &svg).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap().replace("\r\n", "\n") == svg,
        "INSTA_UPDATE=always draws it again"
    );
}
