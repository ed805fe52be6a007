//! The README's picture is drawn from the program, so that it cannot go stale.

use ratatui::style::{Color, Modifier};

use super::Driver;

const CELL: (usize, usize) = (9, 19);

fn hex(colour: Color) -> String {
    let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
    let [red, green, blue] = match colour {
        Color::Indexed(grey @ 232..) => [8 + 10 * (grey - 232); 3],
        Color::Indexed(cube @ 16..) => [36, 6, 1].map(|place| level((cube - 16) / place % 6)),
        _ => [0xdd; 3],
    };
    format!("#{red:02x}{green:02x}{blue:02x}")
}

#[test]
fn the_readme_shows_the_screen_as_it_is() {
    let mut driver = Driver {
        size: (130, 26),
        ..Driver::door()
    };
    let buffer = driver.keys("/571<Enter>").buffer();
    let (width, height) = (130 * CELL.0, 26 * CELL.1);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" font-family=\"DejaVu Sans Mono, Consolas, monospace\" font-size=\"15\">\n<rect width=\"{width}\" height=\"{height}\" fill=\"#17181b\"/>\n"
    );
    // The last line but one says how long the check took.
    for (row, cells) in buffer
        .content
        .chunks(130)
        .enumerate()
        .filter(|&(row, _)| row != 24)
    {
        let mut column = 0;
        for run in cells.chunk_by(|a, b| {
            (a.fg, a.bg, a.modifier, a.symbol() == " ")
                == (b.fg, b.bg, b.modifier, b.symbol() == " ")
        }) {
            let (x, y, length, look) = (column * CELL.0, row * CELL.1, run.len() * CELL.0, &run[0]);
            column += run.len();
            if look.bg != Color::Reset {
                svg += &format!(
                    "<rect x=\"{x}\" y=\"{y}\" width=\"{}\" height=\"{}\" fill=\"{}\"/>",
                    length + 1,
                    CELL.1,
                    hex(look.bg)
                );
            }
            if look.symbol() != " " {
                let text = run
                    .iter()
                    .map(|cell| cell.symbol())
                    .collect::<String>()
                    .replace('&', "&amp;")
                    .replace('<', "&lt;");
                let bold = if look.modifier.contains(Modifier::BOLD) {
                    " font-weight=\"bold\""
                } else {
                    ""
                };
                svg += &format!(
                    "<text x=\"{x}\" y=\"{}\" textLength=\"{length}\" fill=\"{}\"{bold}>{text}</text>",
                    y + 14,
                    hex(look.fg)
                );
            }
        }
        svg += "\n";
    }
    svg += "</svg>\n";
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/screen.svg");
    if std::env::var("INSTA_UPDATE").is_ok_and(|value| value == "always") {
        std::fs::write(path, &svg).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap().replace("\r\n", "\n") == svg,
        "INSTA_UPDATE=always draws it again"
    );
}
