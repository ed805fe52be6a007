use std::path::Path;

use fastrand::Rng;

use super::*;
use crate::model::{EntryKind, Key};
use crate::store::{export, tables};
use crate::testing::enumeration::World;
use crate::testing::{self, DATE, random, seeds};

fn read(files: &[(&str, &str)], hints: &Hints) -> Result<Imported, String> {
    let files: Vec<_> =
        files.iter().map(|(name, text)| (Path::new(name), text.as_bytes().to_vec())).collect();
    import_bytes(&files, hints).map_err(|error| error.to_string())
}

#[track_caller]
fn table(text: &str) -> Project {
    read(&[("t.csv", text)], &Hints::default()).unwrap_or_else(|error| panic!("{error}")).project
}

#[track_caller]
fn assert_refused(name: &str, text: &str, words: &[&str]) {
    let error = read(&[(name, text)], &Hints::default()).err().expect("it was accepted");
    assert!(words.iter().all(|word| error.contains(word)), "{error}");
}

/// "id=value" for each entry of the kind.
fn column(project: &Project, kind: EntryKind, key: Key) -> String {
    let pair = |id| {
        format!(
            "{}={}",
            project.code(id),
            project.value(id, key).map(|value| value.to_string()).unwrap_or_default()
        )
    };
    project.ids(kind).into_iter().map(pair).collect::<Vec<_>>().join(" ")
}

fn vehicles(project: &Project) -> Vec<String> {
    let all = World { project, product_type: Project::DEFAULT_TYPE, date: DATE }.vehicles();
    let mut all: Vec<String> =
        all.iter().map(|vehicle| vehicle.iter().map(|&id| project.code(id)).collect()).collect();
    all.sort();
    all
}

#[test]
fn exported_tables_read_back_as_the_same_project() {
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let start = testing::project(&testing::numbers::project_text(rng));
        let project = (0..6).fold(start, |project, _| project.after(&random::edit(rng, &project)));
        let exported = export::tables(&project);
        let mut files: Vec<_> = exported
            .iter()
            .map(|table| (Path::new("t.csv"), tables::csv(table).unwrap()))
            .collect();
        rng.shuffle(&mut files);
        for files in [files, vec![(Path::new("t.xlsx"), tables::xlsx(&exported).unwrap())]] {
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
    let mut table = tables::Table::new("t", ["option", "name"]);
    let names = ["=1+1", "-A+B", "@x", "'=2", "'plain", "+49"];
    names
        .iter()
        .enumerate()
        .for_each(|(number, name)| table.push_texts([&number.to_string(), *name]));
    let text = String::from_utf8(tables::csv(&table).unwrap()).unwrap();
    assert!(
        text.lines().all(|line| !line
            .split_once(',')
            .unwrap()
            .1
            .trim_start_matches('"')
            .starts_with(['=', '-', '+', '@'])),
        "{text}"
    );
    assert_eq!(
        column(&self::table(&text), EntryKind::Option, Key::Name),
        "0==1+1 1=-A+B 2=@x 3='=2 4='plain 5=+49"
    );
}

#[test]
fn a_german_export_is_read_as_its_author_meant_it() {
    let text = "Liste;;\r\n\r\nGÜLTIG BIS;Stufe;Position;Coderegel;Menge;Farbe\r\n31.12.9999;.1;010;\"055-55;\";1.000,5;rot\r\n;;;;\r\n1.2.27;..2;020;;1.000;\r\n46418;..2;;55;2;\r\n";
    let hints = Hints {
        notation: Some(Notation::CodeRule),
        valid_to: ValidTo::LastDayIn,
        ..Hints::default()
    };
    let Imported { project, notes, .. } = read(&[("t.csv", text)], &hints).unwrap();
    assert_eq!(
        column(&project, EntryKind::Material, Key::ValidUntil),
        "010-1= 020-1=2027-02-02 020-1-2=2027-02-01"
    );
    assert_eq!(
        column(&project, EntryKind::Material, Key::Quantity),
        "010-1=1000.5 020-1=1000 020-1-2=2"
    );
    assert_eq!(column(&project, EntryKind::Node, Key::Parent), "010= 020=010");
    for words in
        ["column `Farbe`", "`055` may be a slip for `55`", "last day in", "in row 1", "`1.2.27`"]
    {
        assert!(notes.iter().any(|note| note.text.contains(words)), "{words}: {notes:#?}");
    }
}

#[test]
fn what_is_ambiguous_or_wrong_is_refused_with_its_place() {
    let header = "node,material,when,valid from,qty\n";
    assert_refused(
        "t.csv",
        &format!("{header}\nn,m,a,03/04/2027,1"),
        &["t.csv, row 3, column D valid from", "2027-04-03 or 2027-03-04", "--dates"],
    );
    assert_refused(
        "t.csv",
        &format!("{header}n,m,a+b/c,,1"),
        &["row 2, column C when", "code-rule", "pr-number"],
    );
    assert_refused(
        "t.csv",
        &format!("{header}n,m,a,,1,5"),
        &["row 2, column F", "under no header"],
    );
    assert_refused("t.csv", &format!("{header}n,1.2E+11,a,,1"), &["column B", "damaged"]);
    assert_refused("t.csv", "node;material;qty\nn;m;1,250", &["1250 or 1.250", "--decimal"]);
    assert_refused(
        "t.csv",
        "level,node,material\n1,a,m\n3,b,n",
        &["row 3, column A", "no level 2"],
    );
    assert_refused("t.csv", "node,parent,material\na,b,m\nb,a,n", &["a cycle of parents"]);
    assert_refused(
        "t.csv",
        "node,material,when,constraint\na,m,b,c",
        &["`when` and `constraint` mean the same"],
    );
    assert_refused("t.csv", "Foo,Bar\n1,2", &["`Foo`, `Bar`", "--column"]);
    assert_refused(
        "t.csv",
        "node,material,name\nn,m,\"open\nn,m2,b\nn,m3,c\n",
        &["row 2", "quote"],
    );
    let settled = table(&format!("{header}n,m,a,03/04/2027,1\nn,o,a,12/31/2027,1"));
    assert_eq!(column(&settled, EntryKind::Material, Key::ValidFrom), "m=2027-03-04 o=2027-12-31");
}

#[test]
fn reused_numbers_and_sub_assemblies_get_ids_from_their_place() {
    let project = table("node,parent,material\nL,,01\nR,,01\nS,L,s\nS,R,s\nT,S,t1\nU,L,u");
    assert_eq!(
        column(&project, EntryKind::Node, Key::Parent),
        "L= R= L/S=L R/S=R L/S/T=L/S R/S/T=R/S U=L"
    );
    assert_eq!(
        column(&project, EntryKind::Material, Key::Node),
        "L-01=L R-01=R L/S-s=L/S R/S-s=R/S L/S/T-t1=L/S/T R/S/T-t1=R/S/T u=U"
    );
    let by_levels = table("level,position,part\n1,L,p\n2,10,q\n1,R,p\n2,10,q");
    assert_eq!(column(&by_levels, EntryKind::Material, Key::Part), "L-p=p L/10-q=q R-p=p R/10-q=q");
    let by_part = table("position,assembly,part\n1,,P\n2,P,Q");
    assert_eq!(column(&by_part, EntryKind::Node, Key::Parent), "1= 2=1");
    assert_eq!(
        column(&table("POS;PV ID;DESCRIPTION;CONSTRAINT\n1;2;x;a"), EntryKind::Material, Key::When),
        "2=a"
    );
}

#[test]
fn a_workbook_keeps_its_dates_and_its_zeros() {
    let mut book = rust_xlsxwriter::Workbook::new();
    let format = |code| rust_xlsxwriter::Format::new().set_num_format(code);
    book.add_worksheet().write(0, 0, "cover").unwrap();
    let sheet = book.add_worksheet();
    sheet
        .write_row(2, 1, ["Position", "Variante", "Coderegel", "Gültig ab", "Menge"])
        .unwrap()
        .write_row(3, 1, [10, 11])
        .unwrap();
    sheet
        .write_with_format(3, 3, 55, &format("000"))
        .unwrap()
        .write_with_format(3, 4, 46418, &format("dd.mm.yyyy"))
        .unwrap()
        .write(3, 5, 0.1 + 0.2)
        .unwrap();
    let Imported { project, notes, .. } =
        import_bytes(&[(Path::new("t.xlsx"), book.save_to_buffer().unwrap())], &Hints::default())
            .unwrap();
    assert_eq!(
        [Key::When, Key::ValidFrom, Key::Quantity].map(|key| column(
            &project,
            EntryKind::Material,
            key
        )),
        ["11=055", "11=2027-01-31", "11=0.3"]
    );
    assert!(notes.iter().any(|note| note.text.contains("sheet Sheet1 was left out")));
}

#[test]
fn a_feature_model_has_just_its_products() {
    let model = "// a\r\nfeatures\r\n\tR {abstract, note 'a } b', constraint !\"x y\" | c}\r\n\t\r\n\t\talternative /* b\r\n */\r\n\t\t\ta\r\n\t\t\tBoolean b\r\n\t\t\t\t[2..*]\r\n\t\t\t\t\tc\r\n\t\t\t\t\td\r\n\t\t\t\t\t\"x y\"\r\nconstraints\r\n\ta => a => (c\r\n | a)";
    let project = read(&[("m.uvl", model)], &Hints::default()).unwrap().project;
    assert_eq!(vehicles(&project), ["Ra", "Rbcd", "Rbcdx y", "Rbcx y"]);
    assert!(column(&project, EntryKind::Rule, Key::Formula).ends_with("(a -> a) -> (c | a)"));
    assert_refused("m.uvl", "features\n  Integer n", &["line 2", "not supported"]);
    assert_refused(
        "m.uvl",
        "features\n  a\nconstraints\n  a.cost > 3",
        &["line 4", "equations are not supported"],
    );
    assert_refused("m.uvl", "features\n  a\nconstraints\n  b", &["unknown feature `b`"]);
}

#[test]
fn clauses_and_lines_become_rules() {
    let project =
        read(&[("r.cnf", "c 1 a\nc made by hand\np cnf 3 2\n1 -2\n0 2 0\n")], &Hints::default())
            .unwrap()
            .project;
    assert_eq!(vehicles(&project), ["a2", "a23"]);
    assert_refused("r.cnf", "p cnf 2 3\n1 0\n", &["announces 3 clauses"]);
    assert_refused("r.txt", "a + b <= 1\n", &["line 1"]);
    let hints = Hints { notation: Some(Notation::LogicNg), ..Hints::default() };
    assert_eq!(
        vehicles(&read(&[("r.txt", "a + b <= 1\n\n~a => b")], &hints).unwrap().project),
        ["a", "b"]
    );
}

#[test]
fn an_update_keeps_the_experts_work_and_names_clashes() {
    let first = table("node,material,when\nn,m1,a\nn,m2,b\nn,m3,c\nn,m4,d");
    let local = export::text(&first)
        .replace("id = \"n\"", "id = \"n\"\ncomplete_when = \"c\"")
        .replace("\"b\"\n\n[[node.m", "\"b & a\"\n\n[[node.m")
        + "[[virtual_node]]\nid = \"v\"\nmaterials = [\"m1\", \"m3\"]\n";
    let next = table("node,material,when\nn,m1,!a\nn,m5,e\nn,m2,!b");
    let update = Update::of(&testing::project(&local), Some(&first), &next).unwrap();
    assert_eq!(column(&update.project, EntryKind::Material, Key::When), "m1=!a m5=e m2=b & a");
    assert_eq!(column(&update.project, EntryKind::Node, Key::CompleteWhen), "n=c");
    assert_eq!(column(&update.project, EntryKind::VirtualNode, Key::Materials), "v=m1");
    assert_eq!(
        (update.clashes.len(), &*update.clashes[0].id, update.still_needed),
        (1, "m2", vec![(EntryKind::Option, "c".into())])
    );
    let blind = Update::of(&testing::project(&local), None, &next).unwrap().project;
    assert_eq!(column(&blind, EntryKind::Material, Key::When), "m1=!a m5=e m2=!b m3=c m4=d");
}

#[test]
fn an_inserted_row_does_not_shift_the_experts_edits() {
    let updated = |first: &str, (old, new): (&str, &str), next: &str| {
        let first = table(first);
        let local = testing::project(&export::text(&first).replace(old, new));
        let next = read(&[("t.csv", next)], &Hints::default()).unwrap();
        let update = Update::of(&local, Some(&first), &next.numbered_like(&first, &local)).unwrap();
        assert_eq!(update.clashes, []);
        update.project
    };
    let rules =
        updated("Formula\nA -> B\nB -> C", ("B -> C", "B -> !C"), "Formula\nX\nA -> B\nB -> C");
    assert_eq!(column(&rules, EntryKind::Rule, Key::Formula), "R3=X R1=A -> B R2=B -> !C");
    let parts = updated(
        "node,material,when\nn,m,A\nn,m,B",
        ("when = \"B\"", "when = \"B\"\nnote = \"mine\""),
        "node,material,when\nn,m,C\nn,m,A\nn,m,B",
    );
    assert_eq!(
        [Key::When, Key::Note, Key::Part].map(|key| column(&parts, EntryKind::Material, key)),
        ["m-3=C m=A m-2=B", "m-3= m= m-2=mine", "m-3=m m= m-2=m"]
    );
}

#[test]
fn lists_are_read_as_erp_systems_and_people_lay_them_out() {
    let anew = table("Parent,Position,Part number\n,10,DOOR\nDOOR,10,LOCK\nLOCK,10,KEY");
    assert_eq!(column(&anew, EntryKind::Node, Key::Parent), "10= DOOR/10=10 LOCK/10=DOOR/10");
    let totals = table("Pos;Teil;Benennung;Menge\n10;P;;1\nPage 1 of 2;;;\n;;Summe;7\nTotal;;;7");
    assert_eq!(column(&totals, EntryKind::Material, Key::Node), "10-P=10");
    assert_eq!(totals.nodes.len(), 1);
    assert_eq!(vehicles(&table("Familie,PR-Nr\nLEN,a\n,b")), ["", "a", "b"]);
    assert_eq!(column(&table("Nr,Regel\n1,!A"), EntryKind::Rule, Key::Formula), "1=!A");
    for text in [
        "Parent,Position,Part\n,10,D1\n,10,D2\nD2,12,L",
        "Level,Position,Part\n1,10,D1\n2,11,H1\n1,10,D2\n2,11,H2",
    ] {
        let notes = read(&[("t.csv", text)], &Hints::default()).unwrap().notes;
        assert!(notes.iter().any(|note| note.text.contains("single variants of position 10")));
    }
}

#[test]
fn a_merged_cell_holds_for_all_its_rows() {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet();
    sheet.write_row(0, 0, ["material", "when", "node"]).unwrap();
    sheet.write_column(1, 0, ["m", "o"]).unwrap().write_column(1, 2, ["a", "b"]).unwrap();
    sheet.merge_range(1, 1, 2, 1, "X", &rust_xlsxwriter::Format::new()).unwrap();
    let files = [(Path::new("t.xlsx"), book.save_to_buffer().unwrap())];
    let project = import_bytes(&files, &Hints::default()).unwrap().project;
    assert_eq!(column(&project, EntryKind::Material, Key::When), "m=X o=X");
}

#[test]
fn tables_below_one_another_are_told_apart() {
    let parts = "Position;Variante;Coderegel;Menge\n10;a;A;1\n10;b;B;1\n";
    let rules = "Regel;Formel\nR1;A -> !B\n";
    for text in [
        format!("{parts}\n{rules}"),
        format!("{parts};;;\nRegeln\n{rules}"),
        format!("{rules}\nTeile\n{parts}"),
        format!("Typ;Benennung\n213;Limousine\n\n{parts}\n{parts}\n{rules}"),
    ] {
        let project = table(&text);
        assert_eq!(column(&project, EntryKind::Material, Key::When), "a=A b=B", "{text}");
        assert_eq!(column(&project, EntryKind::Rule, Key::Formula), "R1=A -> !B", "{text}");
        assert_eq!(vehicles(&project), ["", "A", "B"], "{text}");
    }
}

#[test]
fn a_workbook_does_not_hide_what_its_look_says() {
    let workbook = |fill: fn(&mut rust_xlsxwriter::Worksheet)| {
        let mut book = rust_xlsxwriter::Workbook::new();
        let sheet = book.add_worksheet();
        sheet.write_row(0, 0, ["node", "material", "when"]).unwrap();
        fill(sheet.write_row(1, 0, ["n", "m"]).unwrap());
        book.save_to_buffer().unwrap()
    };
    let read = |bytes| import_bytes(&[(Path::new("t.xlsx"), bytes)], &Hints::default());
    let struck = read(workbook(|sheet| {
        let format = rust_xlsxwriter::Format::new().set_font_strikethrough();
        sheet.write_with_format(1, 2, "A", &format).unwrap();
    }));
    assert!(struck.unwrap().notes.iter().any(|note| note.text.contains("row 2 is struck through")));
    let calculated = workbook(|sheet| {
        sheet.write_formula(1, 2, "=B2").unwrap();
    });
    let error = read(without_results(&calculated)).err().expect("it was accepted").to_string();
    assert!(error.contains("row 2, column C") && error.contains("without a result"), "{error}");
}

/// As programs other than Excel write formulas.
fn without_results(workbook: &[u8]) -> Vec<u8> {
    use std::io::{Cursor, Write};
    let mut old = zip::ZipArchive::new(Cursor::new(workbook)).unwrap();
    let mut new = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..old.len() {
        let part = old.by_index(index).unwrap();
        new.start_file(part.name().unwrap(), zip::write::SimpleFileOptions::default()).unwrap();
        let xml = std::io::read_to_string(part).unwrap();
        new.write_all(xml.replace("</f><v>0</v>", "</f>").as_bytes()).unwrap();
    }
    new.finish().unwrap().into_inner()
}

#[test]
fn selection_conditions_are_read_in_all_their_spellings() {
    let hints = Hints { notation: Some(Notation::Keyword), ..Hints::default() };
    let rules = |formula: &str| format!("Regel;Formel\nR;{formula}");
    for (formula, valid) in [
        ("$ROOT.D ne 2 AND D GE 2", vec!["D=3"]),
        ("D not  in (1, 3)", vec!["D=2"]),
        ("D LT 2 OR D GT 2 AND NOT D EQ 3", vec!["D=1"]),
        ("(D LE 2).", vec!["D=1", "D=2"]),
    ] {
        let files = [("v.csv", "variable;values\nD;1, 2, 3"), ("r.csv", &rules(formula))];
        assert_eq!(vehicles(&read(&files, &hints).unwrap().project), valid, "{formula}");
    }
    let error = read(&[("r.csv", &rules("D = 1 OR D > 2"))], &hints).err().unwrap();
    assert!(error.contains("row 2") && error.contains("`variable` and `values`"), "{error}");
    let slips = rules("COLOR = 'RED' OR COLOR = 'red' OR color = 'RED'");
    let notes = read(&[("r.csv", &slips)], &hints).unwrap().notes;
    for words in ["`color` may be a slip for `COLOR`", "the value `red` may be a slip for `RED`"] {
        assert!(notes.iter().any(|note| note.text.contains(words)), "{words}: {notes:#?}");
    }
}

#[test]
fn plain_words_are_read_as_they_are_meant() {
    let project =
        table("node,material,when,types,valid from\nn,a,TRUE,all,1.1.99\nn,b,FALSCH,,1.1.27");
    assert_eq!(
        [Key::When, Key::Types, Key::ValidFrom].map(|key| column(
            &project,
            EntryKind::Material,
            key
        )),
        ["a=true b=false", "a= b=", "a=1999-01-01 b=2027-01-01"]
    );
    let declared = [("o.csv", "option\nTRUE"), ("t.csv", "node,material,when\nn,a,TRUE")];
    let project = read(&declared, &Hints::default()).unwrap().project;
    assert_eq!(column(&project, EntryKind::Material, Key::When), "a=TRUE");
}

#[test]
fn what_could_hide_a_finding_is_a_doubt() {
    for (rows, words) in [
        ("n,a,A,EU,,\nn,b,A,eu,,", "the type `eu` may be a slip for `EU`"),
        ("010,a,A,,,\n10,b,A,,,", "the position `10` may be a slip for `010`"),
        ("n,a,A,,,\n,,B,,,", "row 3: it has only a constraint"),
        ("n,a,A,,,2027-06-30\nn,b,A,,2027-07-01,", "--valid-to last-day-in"),
        ("n,a,LEATHER,,,", "1 option that the sources only use: LEATHER"),
    ] {
        let parts = format!("node,material,when,type,valid from,valid to\n{rows}");
        let files = [("o.csv", "option\nA\nB\nLEATH"), ("t.csv", &parts)];
        let notes = read(&files, &Hints::default()).unwrap().notes;
        let is_it = |note: &Note| note.topic == Topic::Doubt && note.text.contains(words);
        assert!(notes.iter().any(is_it), "{words}: {notes:#?}");
    }
}

#[test]
fn constraints_and_rules_under_unknown_headers_are_not_passed_over() {
    let parts = "node,material,Logic\nn,a,\nn,b,A & B";
    assert_refused("t.csv", parts, &["row 3, column C Logic", "--column 'Logic=when'"]);
    let hints = Hints { columns: vec!["Logic=ignore".parse().unwrap()], ..Hints::default() };
    assert!(read(&[("t.csv", parts)], &hints).is_ok());

    let (mut parts, mut rules) =
        (tables::Table::new("a", ["node", "material"]), tables::Table::new("Rules", ["Logic"]));
    parts.push_texts(["n", "m"]);
    rules.push_texts(["A -> B"]);
    let files = [(Path::new("t.xlsx"), tables::xlsx(&[parts, rules]).unwrap())];
    let error = import_bytes(&files, &Hints::default()).err().expect("it was accepted").to_string();
    assert!(error.contains("sheet Rules") && error.contains("`Logic`"), "{error}");
}

#[test]
fn a_separator_that_is_no_ascii_sign_drops_no_row() {
    let project = table("sep=§\nnode;material\nn;§1\nn;§2");
    assert_eq!(column(&project, EntryKind::Material, Key::Node), "§1=n §2=n");
}

#[test]
fn a_new_row_renames_no_other() {
    let updated = |first: &str, more: &str| {
        let before = table(first);
        let next = read(&[("t.csv", &format!("{first}\n{more}"))], &Hints::default()).unwrap();
        let after = next.numbered_like(&before, &before);
        let kept: Vec<_> = after.items();
        for item in before.items() {
            assert!(kept.contains(&item), "{item:?} is gone after {more}: {kept:#?}");
        }
        // The same holds when the row goes again.
        let back =
            read(&[("t.csv", first)], &Hints::default()).unwrap().numbered_like(&after, &after);
        assert_eq!(before.first_difference(&back), None);
        let long = table(&format!("{first}\n{more}"));
        let short =
            read(&[("t.csv", first)], &Hints::default()).unwrap().numbered_like(&long, &long);
        let all = long.items();
        short.items().iter().for_each(|item| assert!(all.contains(item), "{item:?} in {all:#?}"));
        after.materials.len() - before.materials.len()
    };
    assert_eq!(updated("Stufe;Pos;Sachnummer\n1;10;D\n2;30;H\n1;20;S", "2;30;K"), 1);
    assert_eq!(updated("Pos;Variante;Sachnummer\n10;1;A1\n10;2;A2\n20;1;B1", "20;2;B2"), 1);
    assert_eq!(updated("Pos;Material\n10;A1", "20;A1"), 1);
    assert_eq!(updated("node,parent,material\nL,,l\nR,,r\nS,L,s1", "S,R,s1"), 1);
}

#[test]
fn one_part_in_several_places_stays_one_part() {
    let parts = |text| column(&table(text), EntryKind::Material, Key::Part);
    assert_eq!(
        parts("Pos;Material\n10;A1\n20;A1\n30;01\n40;01"),
        "10-A1=A1 20-A1=A1 30-01= 40-01="
    );
    assert_eq!(parts("node,parent,variant\nS,L,01\nS,R,01"), "L/S-01=S-01 R/S-01=S-01");
}

#[test]
fn the_trimmings_of_a_printed_list_are_no_entries() {
    let list = "|Pos|Sachnummer|Coderegel|Preis|\n|---|---|---|---|\n|Baugruppe: Tür|\n|10|P|A|12,50 €|\n\
        |Summe|3|\n|Erstellt von:|Meier|\n|*** Ende der Liste ***|\n|Regel|Formel|\n|R1|A|\n|Erstellt von|Meier|";
    let project = table(list);
    assert_eq!(column(&project, EntryKind::Material, Key::Properties), "10-P=preis = 12.50");
    assert_eq!(
        (project.nodes.len(), column(&project, EntryKind::Rule, Key::Formula)),
        (1, "R1=A".into())
    );
    let outline = table("Level;Pos;Part\n1;a;P\n1.1;b;Q\n1.1.1;c;R\n2;d;S");
    assert_eq!(column(&outline, EntryKind::Node, Key::Parent), "a= b=a c=b d=");
    let headed = table("Baugruppe;Pos;Teil\nTUER;10;A1\n;10;A2\n;20;A3\nSITZ;30;B1");
    assert_eq!(
        column(&headed, EntryKind::Node, Key::Parent),
        "10=TUER 20=TUER 30=SITZ TUER= SITZ="
    );
    let types = table("Type;Name;Codes\nEU;Europe;M1, L");
    assert_eq!(column(&types, EntryKind::Type, Key::Options), "EU=M1, L");
    let kinds = table("Regel;Art;Code;Formel\nR1;Zusteuerung;A;B");
    assert_eq!(column(&kinds, EntryKind::Rule, Key::Kind), "R1=supplementing");
}

#[test]
fn tables_that_run_into_each_other_are_a_doubt() {
    for (files, words) in [
        (
            ["Pos;Teil;Coderegel\n10;P;A\n\nRegel;Logik\nR1;B", "option\nA"],
            "row 4: it looks like the header",
        ),
        (
            ["Pos;Teil\n10;P\n\nHistorie\nDatum;Grund", "option\nA"],
            "row 5: it looks like the header",
        ),
        (["Pos;Teil\n10;P", "Pos;Teil\n10;Q"], "position 10 has rows in several tables"),
        (["Pos;Teil;Gewicht (g)\n1;P;5", "Pos;Teil;Gewicht (kg)\n2;Q;2"], "were not converted"),
    ] {
        let notes = read(&files.map(|text| ("t.csv", text)), &Hints::default()).unwrap().notes;
        assert!(notes.iter().any(|note| note.text.contains(words)), "{words}: {notes:#?}");
    }
}

#[test]
fn a_code_is_read_as_its_format_shows_it() {
    let mut book = rust_xlsxwriter::Workbook::new();
    let format = |code| rust_xlsxwriter::Format::new().set_num_format(code);
    let sheet = book.add_worksheet().write_row(0, 0, ["Position", "Teil"]).unwrap();
    sheet.write_with_format(1, 0, 1.1, &format("0.00")).unwrap();
    sheet.write_with_format(1, 1, 1234, &format("000\\-00")).unwrap();
    let files = [(Path::new("t.xlsx"), book.save_to_buffer().unwrap())];
    let project = import_bytes(&files, &Hints::default()).unwrap().project;
    assert_eq!(column(&project, EntryKind::Material, Key::Part), "1.10-012-34=012-34");
}
