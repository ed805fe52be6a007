//! Tests of quantities, and of properties in mixed units.

use super::*;
use crate::model::Value;

/// Returns the value of each material's only property, with `|` between them.
fn properties(project: &Project) -> String {
    let number = |id| match project.value(id, Key::Properties) {
        Some(Value::Properties(properties)) => properties
            .iter()
            .map(|(_, number)| number.normalize().to_string())
            .collect(),
        _ => String::new(),
    };
    let numbers: Vec<_> = project
        .ids(EntryKind::Material)
        .into_iter()
        .map(number)
        .collect();
    numbers.join("|")
}

#[test]
fn a_property_is_converted_to_its_first_unit() {
    for (text, expected) in [
        (
            "Pos;Teil;Gewicht\n1;A;2,5 kg\n2;B;50g\n3;C;1,250 kg",
            "2.5|0.05|1.25",
        ),
        ("Pos;Teil;Gewicht [g/Stk]\n1;A;2 kg\n2;B;50", "2000|50"),
        (
            "Pos;Teil;Gewicht;Gewichtseinheit\n1;A;2;KG\n2;B;50;G",
            "2|0.05",
        ),
        (
            "Pos;Part;Weight unit;Weight\n1;A;kg;2\n2;B;lb;1",
            "2|0.45359237",
        ),
        ("Pos;Part;Weight;Unit\n1;A;2;kg\n2;B;50;g", "2|0.05"),
        (
            "Pos;Part;Qty;Unit;Weight;Unit\n1;A;1;pc;2;kg\n2;B;1;m;50;g",
            "2|0.05",
        ),
        (
            "Pos;Part;Price (per kg);Price unit;Origin\n1;A;2 €;kg;CAD\n2;B;3;m;X",
            "2|3",
        ),
        ("Pos;Part;property:length\n1;A;1 m\n2;B;2 in", "1|0.0508"),
        (
            "Pos;Teil;Preis;Preiseinheit\n1;A;2 €;1\n2;B;EUR 3;1\n3;C;4;1",
            "2|3|4",
        ),
        (
            "Pos;Part;Weight\n1;A;2 kg\n2;B;50 g\nTotal;;2.05 kg",
            "2|0.05",
        ),
    ] {
        let project = table(text);
        assert_eq!(properties(&project), expected, "{text}");
    }
    let files = [
        ("a.csv", "Pos;Teil;Gewicht (g)\n1;P;5"),
        ("b.csv", "Pos;Teil;Gewicht (kg)\n2;Q;2"),
    ];
    let imported = read(&files, &Hints::default()).unwrap();
    assert_eq!(properties(&imported.project), "5|2000");
    assert_noted(
        &imported,
        Topic::Read,
        "is in g, to which the values in kg were converted",
    );
    let formats = formatted_numbers("Weight", &[(2.0, "0.0 \"kg\""), (50.0, "000\\ \\g")]);
    assert_eq!(
        properties(&import_file("t.xlsx", &formats).unwrap().project),
        "2|0.05"
    );
}

#[test]
fn units_that_cannot_be_converted_are_refused() {
    for (text, words) in [
        ("Pos;Part;Price\n1;A;2 €\n2;B;$3", ["row 3", "in $", "to €"]),
        (
            "Pos;Teil;Preis;Währung\n1;A;2;EUR\n2;B;3;NOK",
            ["row 3", "NOK", "EUR"],
        ),
        (
            "Pos;Part;Cost;Price;Currency\n1;A;1;2;EUR\n2;B;;3;USD",
            ["row 3", "USD", "`price`"],
        ),
        ("Pos;Part;Weight (kg)\n1;A;2 m", ["row 2", "in m", "to kg"]),
        (
            "Pos;Part;Weight\n1;A;2 kg\n2;B;5 g\n3;C;7",
            ["row 4", "no unit", "in kg and in g"],
        ),
        (
            "Pos;Part;Weight;Weight UOM\n1;A;2 kg;g",
            ["row 2", "in kg", "says g"],
        ),
    ] {
        assert_refused("t.csv", text, &words);
    }
    let prices = formatted_numbers("Price", &[(2.0, "0.00\\ [$€-407]"), (3.0, "[$$-409]0.00")]);
    assert_one_error("t.xlsx", &prices, &["in $", "to €"]);
    assert_doubts(
        &[("t.csv", "Pos;Part;Weight\n1;A;2\n2;B;50 g")],
        "cell C2 has no unit",
    );
}

#[test]
fn a_quantity_may_have_a_unit_or_be_a_fraction() {
    let cells = [
        "2 pcs", "2x", "x3", "4 Stk.", "1,5 m", "1/2", "1 1/2 l", "2½", "1 Satz",
    ];
    let rows = cells
        .iter()
        .enumerate()
        .map(|(index, cell)| format!("\n{index};P{index};{cell}"));
    let project = table(&format!("Pos;Teil;Menge{}", rows.collect::<String>()));
    assert_eq!(values(&project, Key::Quantity), "2|2|3|4|1.5|0.5|1.5|2.5|1");
    assert_eq!(values(&project, Key::Unit), "||||m||l||Satz");
    assert_eq!(
        values(&table("Pos;Part;Qty;Unit\n1;A;500 mm;m"), Key::Quantity),
        "0.5"
    );
    for cell in [
        "2k",
        "4/6",
        "1/0",
        "2-3",
        "2 per side",
        "3 €",
        "2 kg;m",
        "2 pcs;m",
    ] {
        assert_refused(
            "t.csv",
            &format!("Pos;Part;Qty;Unit\n1;A;{cell}"),
            &["row 2, column C"],
        );
    }
}

#[test]
fn a_part_as_required_stays_and_counts_as_nothing() {
    for word in [
        "AR",
        "A/R",
        "as required",
        "As req'd",
        "n.B.",
        "nach Bedarf",
        "REF",
    ] {
        let text = format!("Pos;Part;Qty;Condition;Note\n1;GLUE;{word};A;blue");
        let imported = import_file("t.csv", text.as_bytes()).unwrap();
        let read = [Key::Quantity, Key::When, Key::Note].map(|key| values(&imported.project, key));
        assert_eq!(read, ["0", "A", &format!("blue; quantity: {word}")]);
        assert_noted(&imported, Topic::Read, "has no fixed quantity");
    }
}
