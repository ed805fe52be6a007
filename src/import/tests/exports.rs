//! Tests that exported tables are safe to open, and are imported as the same project.

use super::*;
use crate::import::sheets;

#[test]
fn exported_tables_read_back_as_the_same_project() {
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let start = testing::project(&testing::numbers::project_text(rng));
        let project = (0..6).fold(start, |project, _| {
            project.after(&random::edit(rng, &project))
        });
        let exported = export::tables(&project);
        let mut files: Vec<_> = exported
            .iter()
            .map(|table| (Path::new("t.csv"), sheets::csv(table).unwrap()))
            .collect();
        rng.shuffle(&mut files);
        for files in [
            files,
            vec![(Path::new("t.xlsx"), sheets::xlsx(&exported).unwrap())],
        ] {
            let read = import_bytes(&files, &Hints::default())
                .unwrap_or_else(|error| panic!("seed {seed}: {error}"))
                .project;
            assert_eq!(
                project.first_difference(&read),
                None,
                "seed {seed}\n{}",
                export::text(&project)
            );
            assert_eq!(
                project.first_difference(&testing::project(&export::text(&read))),
                None,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn no_cell_of_a_csv_file_can_run_as_a_formula() {
    let mut table = sheets::OutputTable::new("t", ["option", "name"]);
    let names = ["=1+1", "-A+B", "@x", "'=2", "'plain", "+49"];
    for (number, name) in names.into_iter().enumerate() {
        table.push_texts([&number.to_string(), name]);
    }
    let text = String::from_utf8(sheets::csv(&table).unwrap()).unwrap();
    assert!(
        text.lines().all(|line| !line
            .split_once(',')
            .unwrap()
            .1
            .trim_start_matches('"')
            .starts_with(['=', '-', '+', '@'])),
        "{text}"
    );
    let files = [("t.csv", text.as_str()), ("rules.txt", "true")];
    let project = read(&files, &Hints::default()).unwrap().project;
    assert_eq!(
        column(&project, EntryKind::Option, Key::Name),
        "0==1+1 1=-A+B 2=@x 3='=2 4='plain 5=+49"
    );
}
