//! Tests of tables with a column of crosses for each type or option.

use super::*;

const OPTIONS: &str = "Family,Code,Choice rule\nEngine,P,Mandatory\nEngine,D,Mandatory\nGear,M,Mandatory\nGear,A,Mandatory";

#[test]
fn a_column_for_each_model_gives_types_and_quantities() {
    let project = table(
        "Teil;Pos;Klein;Mittel;Groß\nFUSS;10;4;4;6\nTUER;20;;x;✓\nGRIFF;30;x;x;x\nLEER;40;-;;",
    );
    assert_eq!(
        [Key::Types, Key::Quantity, Key::When].map(|key| column(
            &project,
            EntryKind::Material,
            key
        )),
        [
            "10-FUSS=Klein, Mittel 10-FUSS-2=Groß 20-TUER=Mittel, Groß 30-GRIFF= 40-LEER=",
            "10-FUSS=4 10-FUSS-2=6 20-TUER=1 30-GRIFF=1 40-LEER=1",
            "10-FUSS= 10-FUSS-2= 20-TUER= 30-GRIFF= 40-LEER=false",
        ]
    );
}

#[test]
fn crosses_of_one_family_are_or_and_families_are_and() {
    let rows = "TANK,x,,,\nPEDAL,x,x,x,\nCOOLER,,x,,x\nFRAME,,,,";
    let declared = tables(&[&format!("Part,P,D,M,A\n{rows}"), OPTIONS]);
    let two_rows = format!("Part,Engine,,Gear,,Qty\n,P,D,M,A,\n{rows}");
    assert_refused("t.csv", &two_rows, &["`P`, `D`, `M`, `A`", "--crosses"]);
    for project in [
        declared,
        with_flags(&[&two_rows], "--crosses=any-option").project,
    ] {
        assert_eq!(vehicles(&project).len(), 4);
        assert_eq!(totals(&project, &["P", "M"]), "FRAME=1 PEDAL=1 TANK=1");
        assert_eq!(totals(&project, &["D", "A"]), "COOLER=1 FRAME=1");
    }
}

#[test]
fn crosses_for_free_options_need_an_answer() {
    let text = "Part,Roof,Hitch\nFRAME,,\nSEAT,,\nRELAY,x,x\nGLASS,x,";
    assert_refused("t.csv", text, &["--crosses all-options"]);
    let all = with_flags(&[text], "--crosses=all-options").project;
    assert_eq!(totals(&all, &["Roof"]), "FRAME=1 GLASS=1 SEAT=1");
    let any = with_flags(&[text], "--crosses=any-option").project;
    assert_eq!(totals(&any, &["Roof"]), "FRAME=1 GLASS=1 RELAY=1 SEAT=1");
    assert_eq!(totals(&any, &[]), "FRAME=1 SEAT=1");
}

#[test]
fn crosses_join_a_constraint_in_its_own_notation() {
    let project = tables(&[
        "Part,Condition,P,D\nPUMP,M OR NOT A,,x\nCAP,NOT M,x,",
        OPTIONS,
    ]);
    assert_eq!(totals(&project, &["D", "M"]), "PUMP=1");
    assert_eq!(totals(&project, &["P", "M"]), "");
    assert_eq!(totals(&project, &["P", "A"]), "CAP=1");
}

#[test]
fn crosses_about_the_part_itself_are_no_models() {
    let project = table("Part,Qty,Spare part,RoHS\nA,1,x,x\nB,2,,x");
    assert_eq!(totals(&project, &[]), "A=1 B=2");
}

#[test]
fn a_table_of_options_can_say_which_models_offer_each() {
    let project = table(
        "Family,Code,Rule type,CITY,SPORT\nModel,CITY,Mandatory,,\nModel,SPORT,Mandatory,,\nExtra,W,Multiple,-,O",
    );
    assert_eq!(vehicles(&project), ["CITY", "SPORT", "SPORTW"]);
}
