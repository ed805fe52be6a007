//! The HTML report in a real browser. `cargo test --test browser -- --ignored` needs `chromium`.

use std::process::Command;

/// Names that would run, or end the page's data, if they were not kept as text.
const PROJECT: &str = r#"
format = 1
name = "</title><script>document.title = 'ran'</script>"
option = [{ id = "A", name = "<img src=x onerror=\"document.title = 'ran'\">" }]

[[node]]
id = "top"
name = "</script><!-- {{data}}"
material = [{ id = "t1", when = "A" }]

[[node]]
id = "low"
parent = "top"
complete_when = "true"
material = [{ id = "lost", name = "Bracket", when = "!A" }]
"#;

/// Does what a reader would, and notes what is on the page after each step.
const READER: &str = r#"<script>
const seen = [], note = () => seen.push(document.querySelector("main").innerText.replace(/\s+/g, " "));
const openAll = () => document.querySelectorAll("details").forEach(each => { each.open = true; each.dispatchEvent(new Event("toggle")); });
const enter = (id, value) => { byId(id).value = value; byId(id).dispatchEvent(new Event("input", { bubbles: true })); };
openAll(); openAll(); note();
document.querySelector("[data-view=findings]").click(); enter("kind", "gap"); note();
document.querySelector("[data-view=structure]").click(); enter("kind", ""); enter("words", "low"); openAll(); note();
document.body.textContent = ["", document.title, document.images.length, ...seen, ""].join("@@");
</script></body>"#;

#[test]
#[ignore = "needs chromium"]
fn the_report_folds_filters_and_keeps_text_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let (project, page) = (folder.path().join("p.toml"), folder.path().join("p.html"));
    std::fs::write(&project, PROJECT).unwrap();
    let report = Command::new(env!("CARGO_BIN_EXE_bomproof"))
        .arg("check")
        .arg(&project)
        .args(["--format", "html"])
        .output()
        .unwrap();
    std::fs::write(
        &page,
        String::from_utf8(report.stdout)
            .unwrap()
            .replace("</body>", READER),
    )
    .unwrap();
    let browser = Command::new("chromium")
        .args([
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-background-networking",
            "--dump-dom",
        ])
        .arg(format!(
            "--user-data-dir={}",
            folder.path().join("profile").display()
        ))
        .arg(&page)
        .output()
        .unwrap();
    let dom = String::from_utf8(browser.stdout).unwrap();
    let [_, title, images, causes, gaps, structure, _] = dom.split("@@").collect::<Vec<_>>()[..]
    else {
        panic!("{dom}")
    };
    assert!(
        title.starts_with("&lt;/title&gt;") && images == "0",
        "{title} {images}"
    );
    assert!(
        causes.contains("t1 needs A (&lt;img src=x")
            && causes.contains("&lt;/script&gt;&lt;!-- {{data}}"),
        "{causes}"
    );
    assert!(
        gaps.contains("gap low") && !gaps.contains("orphan"),
        "{gaps}"
    );
    assert!(structure.contains("orphan lost Bracket"), "{structure}");
}
