//! Tests of ods files. The prefixes of XML names are left out, since the reader ignores them.

use super::*;

const STYLES: &str = r#"
    <style name="old"><text-properties text-line-through-style="solid"/></style>
    <style name="child" parent-style-name="old"/>
    <style name="in"><paragraph-properties margin-left="0.353cm"/></style>"#;

const HEADER: &str = "<table-row><table-cell><p>Variant</p></table-cell><table-cell><p>Position</p></table-cell>\
                      <table-cell><p>Condition</p></table-cell></table-row>";

fn ods(rows: &str) -> Vec<u8> {
    let content = format!("<document>{STYLES}<table name=\"S\">{rows}</table></document>");
    zipped(&[
        (
            "mimetype",
            b"application/vnd.oasis.opendocument.spreadsheet",
        ),
        ("content.xml", content.as_bytes()),
    ])
}

#[test]
fn an_ods_file_is_read_as_it_is_shown() {
    let rows = r#"
        <table-row>
          <table-cell number-columns-repeated="2" style-name="in"><p>a</p><annotation><p>no</p></annotation></table-cell>
          <table-cell><p>A<span style-name="child"> &amp; B</span></p></table-cell>
        </table-row>
        <table-row number-rows-repeated="2"><table-cell number-columns-repeated="16384"/></table-row>
        <table-row-group><table-row visibility="collapse">
          <table-cell number-columns-spanned="2"><p><s c="2"/>b</p></table-cell><covered-table-cell/>
          <table-cell value-type="float" value="55"><p>055</p></table-cell>
          <table-cell value-type="float" value="1234.5"><p>1.235</p></table-cell>
          <table-cell value-type="date" date-value="2027-01-31T00:00:00"><p>31.1.27</p></table-cell>
        </table-row></table-row-group>
        <table-row number-rows-repeated="1048000"><table-cell/></table-row>"#;
    let bytes = ods(&format!("{HEADER}{rows}"));
    let sheet = sheets::read_workbook(&bytes).unwrap().remove(0);
    assert_eq!(
        outline(&sheet)[1..],
        ["2 ...a|...a|A", "5> hidden ..b|055|1234.5|2027-01-31"]
    );
    assert_eq!(sheet.merged_across[0].columns, 0..=1);
    assert_noted(
        &import_file("t.ods", &bytes).unwrap(),
        Topic::Doubt,
        "C2 (`& B`)",
    );
}

#[test]
fn a_bad_ods_file_gets_one_error() {
    let formula = r#"<table-row><table-cell number-columns-repeated="2"><p>a</p></table-cell><table-cell formula="of:=1"/></table-row>"#;
    assert_one_error(
        "t.ods",
        &ods(&format!("{HEADER}{formula}")),
        &["calculated", "row 2, column C"],
    );
    let flood = format!(
        r#"<table-row number-rows-repeated="999999"><table-cell number-columns-repeated="9999"><p>{}</p></table-cell></table-row>"#,
        "x".repeat(30_000)
    );
    assert_one_error("t.ods", &ods(&flood), &["too much"]);
    assert_one_error("t.ods", &ods("<table-row>"), &["damaged"]);
    let locked = zipped(&[("META-INF/manifest.xml", b"<manifest:encryption-data/>")]);
    assert_one_error("t.ods", &locked, &["password"]);
}
