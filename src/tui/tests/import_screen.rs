//! Tests of the import screen, on tables in a language that the import does not know.

use super::*;
use crate::import::Flags;
use crate::tui::import_screen::{ImportScreen, Outcome};
use crate::workbench::ImportDraft;

const PARTS: &str = "Wykaz\nLp;Nazwa;Ilość;Gdy\n1;Koło;2;\n1.1;Szprycha;32;A+B/C";

struct ImportDriver {
    screen: ImportScreen,
    woken: Receiver<()>,
}

impl ImportDriver {
    fn of(files: &[(&str, &str)]) -> Self {
        let files = files
            .iter()
            .map(|(name, text)| (name.into(), text.as_bytes().to_vec()));
        let draft = ImportDraft::of_files(files.collect(), Flags::default());
        let (sender, woken) = channel();
        let wake = Arc::new(move || sender.send(()).unwrap_or_default());
        Self {
            screen: ImportScreen::new(draft, wake, true),
            woken,
        }
    }

    /// Types all keys at once, as a quick user does, and then waits for the previews.
    fn keys(&mut self, keys: &str) -> &mut Self {
        for name in key_names(keys) {
            self.screen.handle_event(Event::Key(key_named(name)));
        }
        while !self.screen.draft.is_current() {
            self.woken.recv().unwrap();
            self.screen.poll();
        }
        self
    }

    fn text(&mut self, columns: u16, rows: u16) -> String {
        let mut terminal = Terminal::new(TestBackend::new(columns, rows)).unwrap();
        let frame = terminal.draw(|frame| self.screen.draw(frame)).unwrap();
        let lines = frame.buffer.content.chunks(columns.max(1).into());
        lines
            .map(|line| line.iter().map(|cell| cell.symbol()).collect::<String>() + "\n")
            .collect()
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        let screen = self.text(80, 24);
        assert!(screen.contains(text), "no {text:?} in\n{screen}");
        self
    }
}

#[test]
fn a_few_answers_get_a_table_in() {
    let mut ui = ImportDriver::of(&[("t.csv", PARTS)]);
    ui.shows("header in row 2").shows("To settle first");
    ui.keys("<C-s>").shows("Nothing can be imported");
    assert_eq!(ui.screen.outcome, None);

    ui.keys(
        "<Right><Enter>part<Enter><Right><Enter>quantity<Enter><Right><Enter>constraint<Enter>",
    );
    ui.shows("tree number  part number  quantity  constraint")
        .shows("n chooses the notation");
    ui.keys("npr-number<Enter>")
        .shows("Koło  2 ×")
        .shows("  Szprycha  32 ×  A+B/C");
    let flags = ui.screen.draft.flags();
    assert_eq!(
        flags.words(),
        [
            "--tree=auto",
            "--column=Nazwa=part",
            "--column=Ilość=quantity",
            "--column=Gdy=when"
        ]
    );
    assert!(
        flags
            .command_line()
            .starts_with("--notation pr-number --column Nazwa=part")
    );

    ui.keys("u").shows("To settle first");
    ui.keys("ncode-rule<Enter><C-s>");
    assert_eq!(ui.screen.outcome, Some(Outcome::Import));
}

#[test]
fn it_opens_at_the_question_and_changes_sheets_and_headers() {
    let mut ui = ImportDriver::of(&[
        ("a.csv", "Part,Qty\nA,1"),
        ("b.csv", "Pos,Part,Type\n10,B,Screw\n20,C,Nut"),
    ]);
    ui.shows("› b.csv").shows("? which");
    ui.keys("<Enter>").shows("Column C Type holds");
    ui.keys("<Esc>snot read<Enter>")
        .shows("b.csv (not read)")
        .shows("1 material");
    ui.keys("<Tab>hno header<Enter>").shows("a.csv, no header");
    assert_eq!(
        ui.screen.draft.flags().words(),
        [
            "--tree=auto",
            "--sheet=b.csv=ignore",
            "--header-row=a.csv=0"
        ]
    );
}

#[test]
fn no_key_or_size_breaks_the_screen() {
    let keys: Vec<&str> =
        key_names("<Enter><Enter><Down><Up><Left><Right><End><Tab><Esc><PageDown>hswnou").collect();
    for seed in testing::seeds(10) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut ui = ImportDriver::of(&[("t.csv", PARTS), ("u.csv", "Code;x\nA;1\n\n;;;z")]);
        for _ in 0..60 {
            ui.keys(&format!("<{}>", keys[rng.usize(..keys.len())]));
            ui.text(rng.u16(0..100), rng.u16(0..30));
        }
        ui.keys("<Esc>q");
        assert_eq!(ui.screen.outcome, Some(Outcome::Cancelled));
    }
}
