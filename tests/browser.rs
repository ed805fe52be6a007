//! Opens the HTML report in a real browser, and checks what a reader would see.
//!
//! The test needs `chromium`, so it runs only with `cargo test --test browser -- --ignored`.

mod support;

use std::process::Command;

use support::Folder;

/// A project with a gap and an orphan. Its names would run as scripts, or cut the page's data
/// short, if the report did not escape them.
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

/// A script that clicks through the report in place of a reader. It opens all causes, filters the
/// findings for gaps, and searches the structure. It then replaces the page with its title, its
/// number of images and the text that each of the three steps showed, with `@@` around each.
const READER_SCRIPT: &str = r#"<script>
const seen = [], note = () => seen.push(document.querySelector("main").innerText.replace(/\s+/g, " "));
const openAll = () => document.querySelectorAll("details").forEach(each => { each.open = true; each.dispatchEvent(new Event("toggle")); });
const enter = (id, value) => { byId(id).value = value; byId(id).dispatchEvent(new Event("input", { bubbles: true })); };
openAll(); openAll(); note();
document.querySelector("[data-view=findings]").click(); enter("kind", "gap"); note();
document.querySelector("[data-view=structure]").click(); enter("kind", ""); enter("words", "low"); openAll(); note();
document.body.textContent = ["", document.title, document.images.length, ...seen, ""].join("@@");
</script></body>"#;

/// Loads `p.html` of the folder in chromium, and returns the page as it is after its scripts ran.
fn load_in_browser(folder: &Folder) -> String {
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
        .arg(folder.path().join("p.html"))
        .output()
        .unwrap();
    String::from_utf8(browser.stdout).unwrap()
}

#[test]
#[ignore = "needs chromium"]
fn the_report_folds_filters_and_keeps_text_as_text() {
    let folder = Folder::with(&[("p.toml", PROJECT)]);
    let report = folder.run(&["check", "p.toml", "--format", "html"]).out;
    folder.write("p.html", &report.replace("</body>", READER_SCRIPT));
    let dom = load_in_browser(&folder);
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
