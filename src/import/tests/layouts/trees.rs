//! Tests of the ways in which tables write a tree.

use std::collections::BTreeMap;

use super::*;

/// A row of an indented BOM.
struct Line {
    depth: usize,
    part: String,
    quantity: u32,
    /// The part number of the assembly above.
    parent: String,
    chapter: String,
}

/// Returns a random tree below the product P100, with the total of each part worked out here.
fn random_tree(rng: &mut Rng) -> (Vec<Line>, String) {
    let mut lines = Vec::new();
    let mut sums = BTreeMap::new();
    // For the product and each open assembly: part, total, chapter, and the children so far.
    let mut open = vec![("P100".to_owned(), 1, String::new(), 0)];
    for number in 101..rng.usize(108..130) {
        // The second row is always a child, so that the table is no flat one.
        let depth = if number == 102 {
            1
        } else {
            rng.usize(0..open.len().min(4))
        };
        open.truncate(depth + 1);
        open[depth].3 += 1;
        let (parent, above, prefix, count) = open[depth].clone();
        let (part, quantity) = (format!("P{number}"), rng.u32(1..5));
        let chapter = format!("{prefix}{count}");
        sums.insert(part.clone(), above * quantity);
        open.push((part.clone(), above * quantity, format!("{chapter}."), 0));
        lines.push(Line {
            depth,
            part,
            quantity,
            parent,
            chapter,
        });
    }
    let sums: Vec<String> = sums
        .iter()
        .map(|(part, sum)| format!("{part}={sum}"))
        .collect();
    (lines, sums.join(" "))
}

#[test]
fn every_way_of_writing_a_tree_gives_the_same_totals() {
    type Writer = fn(&Line) -> String;
    let layouts: [(&str, Writer); 9] = [
        ("Item;Part No;Qty", |line| {
            format!("{};{};{}", line.chapter, line.part, line.quantity)
        }),
        ("Gliederung;Artikel-Nr.;Einbaumenge", |line| {
            format!("{};{};{}", line.chapter, line.part, line.quantity)
        }),
        ("Tiefe;Sachnummer;Menge", |line| {
            format!(
                "{}{};{};{}",
                ".".repeat(line.depth + 1),
                line.depth + 1,
                line.part,
                line.quantity
            )
        }),
        ("Part number;Qty", |line| {
            format!("{}{};{}", "  ".repeat(line.depth), line.part, line.quantity)
        }),
        ("Part number;Qty", |line| {
            format!(
                "{}{};{}",
                "└─ ".repeat(line.depth),
                line.part,
                line.quantity
            )
        }),
        ("Level 1;Level 2;Level 3;Level 4;Qty", |line| {
            format!(
                "{}{}{}{}",
                ";".repeat(line.depth),
                line.part,
                ";".repeat(4 - line.depth),
                line.quantity
            )
        }),
        ("1;2;3;4;Teil;Menge", |line| {
            format!(
                "{}x{}{};{}",
                ";".repeat(line.depth),
                ";".repeat(4 - line.depth),
                line.part,
                line.quantity
            )
        }),
        ("Material;Komponente;Menge", |line| {
            format!("{};{};{}", line.parent, line.part, line.quantity)
        }),
        ("Part number;Goes into;Qty", |line| {
            format!("{};{};{}", line.part, line.parent, line.quantity)
        }),
    ];
    for seed in seeds(20) {
        let (lines, expected) = random_tree(&mut Rng::with_seed(seed));
        for (header, write) in layouts {
            let rows: Vec<String> = lines.iter().map(write).collect();
            let text = format!("{header}\n{}", rows.join("\n"));
            assert_eq!(
                totals(&table(&text), &[]).replace("P100=1 ", ""),
                expected,
                "{text}"
            );
        }
    }
}

/// Imports a sheet whose rows of part and quantity have these depths in row groups or indents.
fn workbook(rows: &[(&str, u32, u8)], is_grouped: bool) -> Project {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet();
    sheet.write_row(0, 0, ["Part number", "Qty"]).unwrap();
    for (row, &(part, quantity, depth)) in (1..).zip(rows) {
        let format = rust_xlsxwriter::Format::new().set_indent(if is_grouped { 0 } else { depth });
        sheet.write_with_format(row, 0, part, &format).unwrap();
        sheet.write(row, 1, quantity).unwrap();
        for _ in (0..depth).filter(|_| is_grouped) {
            sheet.group_rows(row, row).unwrap();
        }
    }
    let files = [(Path::new("t.xlsx"), book.save_to_buffer().unwrap())];
    import_bytes(&files, &Hints::default()).unwrap().project
}

#[test]
fn row_groups_and_indents_are_a_tree() {
    let above = [("A", 2, 0), ("B", 3, 1), ("C", 5, 2), ("D", 1, 0)];
    let below = [("C", 5, 2), ("B", 3, 1), ("A", 2, 0), ("D", 1, 0)];
    for project in [
        workbook(&above, true),
        workbook(&above, false),
        workbook(&below, true),
    ] {
        assert_eq!(totals(&project, &[]), "A=2 B=6 C=30 D=1");
    }
}

#[test]
fn alternatives_that_are_set_in_are_no_children() {
    let project = table("Pos;Part;Condition\n10;OAK;A\n10;  ASH;!A\n20;PIN;");
    assert_eq!(totals(&project, &[]), "ASH=1 PIN=1");
}

#[test]
fn chapter_numbers_are_read_in_any_order_and_as_excel_leaves_them() {
    let sorted_as_text = table("Item,Part,Qty\n1,A,2\n2,C,5\n1.1,B,3\n2.1,D,7");
    assert_eq!(totals(&sorted_as_text, &[]), "A=2 B=6 C=5 D=35");
    let children: String = (1..=9).map(|n| format!("1.{n},P{n},1\n")).collect();
    let tenth = table(&format!("Item,Part,Qty\n1,A,1\n{children}1.1,TENTH,1"));
    assert!(column(&tenth, EntryKind::Material, Key::Node).contains("TENTH=A/10"));
    assert_refused(
        "t.csv",
        "Item,Part\n1,A\n1.1,B\n1.2,C\n3.1,D",
        &["row 5", "no row 3", "--tree flat"],
    );
    let flat = with_flags(&["Item,Part,Qty\n1,A,2\n1.1,B,3"], "--tree=flat").project;
    assert_eq!(totals(&flat, &[]), "A=2 B=3");
}

#[test]
fn assemblies_may_be_named_by_row_ids_paths_or_headings() {
    for text in [
        "ID,Parent ID,Part number,Qty\n3,2,SCREW,4\n1,,CART,1\n2,1,WHEEL,2",
        "Level,Part number,Qty\n1,CART,1\n,CART,\n2,WHEEL,2\n,WHEEL,\n3,SCREW,4",
        "Part number,Qty\nCART,1\n\nParts of CART\nWHEEL,2\n\nParts of WHEEL\nSCREW,4",
        "Level 1,Level 2,Level 3,Qty\nCART,WHEEL,,2\nCART,WHEEL,SCREW,4",
    ] {
        assert_eq!(
            totals(&table(text), &[]),
            "CART=1 SCREW=8 WHEEL=2",
            "{text}"
        );
    }
    let product_in_each_row = table("Assembly,Level,Part,Qty\nCART,1,WHEEL,2\nCART,2,SCREW,4");
    assert_eq!(totals(&product_in_each_row, &[]), "CART=1 SCREW=8 WHEEL=2");
}

#[test]
fn quantities_for_the_product_or_for_several_assemblies_are_divided() {
    let text = "Level,Part,Qty\n1,WHEEL,2\n2,RIM,2\n2,SPOKE,64";
    assert!(doubts(&with_flags(&[text], "")).contains("'Qty=total-quantity'"));
    for project in [
        with_flags(&[text], "--column=Qty=total-quantity").project,
        table("Level,Part,Qty,Base qty\n1,WHEEL,2,1\n2,RIM,10,10\n2,SPOKE,3200,100"),
    ] {
        assert_eq!(totals(&project, &[]), "RIM=2 SPOKE=64 WHEEL=2");
    }
}

#[test]
fn a_phantom_is_known_by_its_kind_of_item() {
    for header in ["Type", "BOM Structure", "Beschaffungsart"] {
        let text = format!("Level,Part,{header},Qty\n1,KIT,Phantom,2\n2,BOLT,Purchased,3");
        assert_eq!(totals(&table(&text), &[]), "BOLT=6", "{header}");
    }
}
