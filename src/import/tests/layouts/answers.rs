//! Tests of the flags with which the user says what a table is.

use super::*;

#[test]
fn one_mapped_column_is_enough() {
    let project = with_flags(&["Name,Lien\nVis,x\nEcrou,y"], "--column=Name=part").project;
    assert_eq!(totals(&project, &[]), "Ecrou=1 Vis=1");
    let error = read(
        &[("t.csv", "Part,Qty\nA,1")],
        &answered("--column=Qtty=quantity"),
    )
    .err();
    assert!(error.unwrap().contains("did you mean `Qty`?"));
}

#[test]
fn a_table_without_a_header_is_read_by_letters() {
    let flags = "--header-row=0 --column=@A=part --column=@B=quantity";
    let project = with_flags(&["Vis;4\nEcrou;2"], flags).project;
    assert_eq!(totals(&project, &[]), "Ecrou=2 Vis=4");
}

#[test]
fn answers_can_be_for_one_sheet() {
    let flags = "--column=a.csv!Nom=part --column=b.csv!Nom=option --sheet=c.csv=ignore";
    let project = with_flags(
        &[
            "Nom;Condition\nVis;X",
            "Nom;Prix\nX;1\nY;2",
            "Part;Qty\nZ;1",
        ],
        flags,
    )
    .project;
    assert_eq!(vehicles(&project), ["", "X", "XY", "Y"]);
    assert_eq!(totals(&project, &["X"]), "Vis=1");
}

#[test]
fn words_of_any_language_can_be_explained() {
    let text = "Kod;Uwagi\nA;\nB;\nC;\n\nGdy;Jak;Co\nA;wymaga;B lub C";
    let columns = "--header-row=1 --header-row=6 --column=Kod=option --column=Gdy=if --column=Jak=relation --column=Co=requires";
    let error = read(&[("a.csv", text)], &answered(columns)).err().unwrap();
    assert!(error.contains("--word 'wymaga=requires'"), "{error}");
    let project = with_flags(
        &[text],
        &format!("{columns} --word=wymaga=requires --word=lub=or"),
    )
    .project;
    assert_eq!(vehicles(&project), ["", "AB", "ABC", "AC", "B", "BC", "C"]);
}

#[test]
fn a_skipped_row_takes_its_parts_along() {
    let text = "Level,Part,State\n1,A,\n1,OLD,Obsolete\n2,ITS,\n1,B,";
    let imported = with_flags(&[text], "--word=Obsolete=skip-row");
    assert_eq!(totals(&imported.project, &[]), "A=1 B=1");
    assert!(
        imported
            .notes
            .iter()
            .any(|note| note.text.contains("row 3, 4, as you said"))
    );
}

#[test]
fn odd_quantities_get_in_once_their_column_is_confirmed() {
    let text = "Part,Qty\nA,2 (optional)\nB,some";
    assert_refused("t.csv", text, &["row 2", "'Qty=quantity'"]);
    let imported = with_flags(&[text], "--column=Qty=quantity");
    assert_eq!(
        column(&imported.project, EntryKind::Material, Key::Quantity),
        "at-A-A=2 at-B-B=0"
    );
    assert!(doubts(&imported).contains("`some` was read as 0"));
}

#[test]
fn all_answers_survive_the_record() {
    let words = [
        "--crosses=types",
        "--tree=flat",
        "--sheet=A = B=rules",
        "--header-row=S=4",
        "--column=S!@C=when",
        "--word=a=b=OR",
    ]
    .map(String::from);
    assert_eq!(Flags::from_words(&words).unwrap().words(), words);
}
