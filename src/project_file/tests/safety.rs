//! Tests that no work is lost: by a kill during a save, by two saves at once, by a colleague's
//! change, or by a crash before saving.

use std::path::Path;

use fastrand::Rng;

use crate::document::{Document, OnConflict};
use crate::model::{Direction, EntryKind, Key, Project, all_items, edits};
use crate::project_file::SaveError;
use crate::project_file::disk::atomic::{Staged, retry_while_blocked};
use crate::project_file::disk::commit;
use crate::project_file::disk::lock::SaveLock;
use crate::project_file::journal::{Journal, usual_folder};
use crate::support::testing::{self, numbers, random, seeds};

/// Returns the project after giving one entry a name.
fn named(project: &Project, code: &str, name: &str) -> Project {
    project.after(
        &edits::set_keys(
            project,
            testing::id(project, code),
            &[(Key::Name, Some(name.into()))],
        )
        .unwrap(),
    )
}

#[test]
fn the_compatibility_projects_have_every_key() {
    let open = |name| {
        all_items(
            Document::open(&Path::new("tests/format-1").join(name))
                .unwrap()
                .project(),
        )
    };
    let items = ["project.toml", "lists.toml", "tables.toml", "tasks.toml"]
        .map(open)
        .concat();
    for (kind, key) in EntryKind::ALL
        .iter()
        .flat_map(|&kind| kind.keys().iter().map(move |&key| (kind, key)))
    {
        assert!(
            items
                .iter()
                .any(|item| item.kind == kind && item.get(key).is_some()),
            "{kind:?} {key:?}"
        );
    }
}

#[test]
fn a_save_of_two_files_that_is_killed_at_any_point_leaves_the_old_project_or_the_new() {
    // The new option is renamed in one file and used in the other, so a mixture would not even
    // open.
    let texts = |id: &str| {
        [
            format!("option = [{{ id = '{id}' }}]"),
            format!("format = 1\ninclude = ['a.toml']\nrule = [{{ id = 'r', formula = '{id}' }}]"),
        ]
    };
    // The steps of a save are writing the note, and then renaming each of the two files.
    for steps in 0..4 {
        let top = tempfile::tempdir().unwrap();
        let (folder, moved) = (top.path().join("here"), top.path().join("moved"));
        std::fs::create_dir(&folder).unwrap();
        let paths = ["a.toml", "main.toml"].map(|name| folder.join(name));
        for (path, text) in paths.iter().zip(texts("old")) {
            std::fs::write(path, text).unwrap();
        }
        let mut staged: Vec<_> = paths
            .iter()
            .zip(texts("new"))
            .map(|(path, text)| Staged::new(path, text.as_bytes()).unwrap())
            .collect();
        let renames: Vec<_> = staged
            .iter()
            .map(|file| (file.temporary_path().to_owned(), file.target().to_owned()))
            .collect();
        if steps == 0 {
            std::mem::forget(staged)
        } else {
            commit::write_note(&paths[1], &mut staged).unwrap()
        }
        for (from, to) in renames.iter().take(steps.max(1) - 1) {
            std::fs::rename(from, to).unwrap();
        }
        // Windows cannot move a folder while a file in it is open.
        let folder = if std::fs::rename(&folder, &moved).is_ok() {
            moved
        } else {
            folder
        };
        let document = Document::open(&folder.join("main.toml")).unwrap();
        assert!(
            document
                .project()
                .find(if steps == 0 { "old" } else { "new" })
                .next()
                .is_some()
        );
        assert!(steps == 0 || folder.read_dir().unwrap().count() == 2);
    }
}

#[test]
fn of_two_copies_that_save_at_once_just_one_succeeds() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("p.toml");
    for _ in 0..40 {
        std::fs::write(&path, "format = 1\n[[option]]\nid = 'a'\n").unwrap();
        let start = std::sync::Barrier::new(2);
        let save = |name: &'static str| {
            let mut document = Document::open(&path).unwrap();
            let project = named(document.project(), "a", name);
            start.wait();
            match document.save(&project, OnConflict::Refuse) {
                Err(SaveError::ChangedOnDisk(_)) => None,
                saved => saved.map(|_| Some(name)).unwrap(),
            }
        };
        let winners = std::thread::scope(|scope| {
            ["first", "second"]
                .map(|name| scope.spawn(move || save(name)))
                .map(|copy| copy.join().unwrap())
        });
        let ([Some(winner), None] | [None, Some(winner)]) = winners else {
            panic!("{winners:?}")
        };
        assert!(std::fs::read_to_string(&path).unwrap().contains(winner));
    }
}

#[test]
fn a_journal_brings_any_edits_back_once_nobody_holds_it() {
    let (folder, path) = (tempfile::tempdir().unwrap(), Path::new("p.toml"));
    for seed in seeds(120) {
        let rng = &mut Rng::with_seed(seed);
        let text = numbers::project_text(rng);
        let saved = testing::project(&text);
        let edited = (0..8).fold(saved.clone(), |project, _| {
            project.after(&random::edit(rng, &project))
        });
        let mut journal = Journal::new(folder.path(), path).unwrap();
        journal.write(&saved, &edited).unwrap();
        assert!(Journal::abandoned(folder.path(), path).is_none());
        drop(journal);
        assert!(Journal::abandoned(folder.path(), Path::new("other.toml")).is_none());
        let journal = Journal::abandoned(folder.path(), path).unwrap();
        let (restored, clashes) = journal
            .restore(&testing::project(&text))
            .unwrap_or_else(|problem| panic!("seed {seed}: {problem}"));
        assert_eq!(
            (restored.first_difference(&edited), clashes),
            (None, Vec::new()),
            "seed {seed}"
        );
        journal.remove();
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn properties_in_a_table_of_their_own_or_under_dotted_keys_can_be_edited() {
    for properties in [
        "[node.material.properties]\nw = 1 # why\n",
        "properties.w = 1 # why\nproperties.c = 2\n",
        "properties = { w = 1 } # why\n",
    ] {
        let document = testing::document(&format!(
            "format = 1\n[[node]]\nid = 'n'\n[[node.material]]\nid = 'm'\n{properties}\n[[node.material]]\nid = 'o'\n"
        ));
        let (project, id) = (document.project(), testing::id(document.project(), "m"));
        let set = |text| {
            edits::set_keys(
                project,
                id,
                &[(
                    Key::Properties,
                    EntryKind::Material
                        .shape(Key::Properties)
                        .parse(text)
                        .unwrap(),
                )],
            )
        };
        assert!(
            document
                .text_of(&named(project, "m", "x"))
                .contains(properties)
        );
        assert!(
            document
                .text_of(&project.after(&set("w = 3, d = 4").unwrap()))
                .contains("# why")
        );
        for edit in [
            set(""),
            edits::remove(project, id),
            edits::duplicate(project, id),
            edits::shift(project, id, Direction::Down),
        ] {
            document.text_of(&project.after(&edit.unwrap()));
        }
    }
}

/// Writes and opens a project that has options in one file, and a rule on them in the other.
fn two_files(folder: &Path) -> Document {
    std::fs::write(
        folder.join("a.toml"),
        "option = [{ id = 'a' }, { id = 'b' }]",
    )
    .unwrap();
    let main = "format = 1\ninclude = ['a.toml']\nrule = [{ id = 'r', formula = 'a' }]";
    std::fs::write(folder.join("main.toml"), main).unwrap();
    Document::open(&folder.join("main.toml")).unwrap()
}

fn renamed(project: &Project, old: &str, new: &str) -> Project {
    let edit = edits::set_keys(
        project,
        testing::id(project, old),
        &[(Key::Id, Some(new.into()))],
    );
    project.after(&edit.unwrap())
}

#[cfg(target_os = "linux")]
#[test]
fn several_files_are_saved_in_a_folder_whose_name_is_no_unicode() {
    use std::os::unix::ffi::OsStrExt;
    let top = tempfile::tempdir().unwrap();
    let folder = top.path().join(std::ffi::OsStr::from_bytes(b"T\xfcr"));
    std::fs::create_dir(&folder).unwrap();
    let mut document = two_files(&folder);
    let project = renamed(document.project(), "a", "c");
    document.save(&project, OnConflict::Refuse).unwrap();
    let saved = Document::open(document.main_path()).unwrap();
    assert_eq!(saved.project().first_difference(&project), None);
    assert_eq!(folder.read_dir().unwrap().count(), 2);
}

#[test]
fn a_save_that_would_not_fit_what_a_colleague_wrote_in_another_file_is_a_conflict() {
    for (formula, fits) in [("'!a'", true), ("'b'", false)] {
        let folder = tempfile::tempdir().unwrap();
        let mut document = two_files(folder.path());
        let main = document.main_path().to_owned();
        let theirs = std::fs::read_to_string(&main)
            .unwrap()
            .replace("'a'", formula);
        std::fs::write(&main, &theirs).unwrap();
        let project = renamed(document.project(), "b", "c");
        assert_eq!(document.save(&project, OnConflict::Refuse).is_ok(), fits);
        assert_eq!(std::fs::read_to_string(&main).unwrap(), theirs);
        let saved = document
            .save(&project, OnConflict::KeepTheirsAside)
            .unwrap();
        assert_eq!(saved.kept_aside.len(), usize::from(!fits));
        Document::open(&main).unwrap();
    }
}

#[test]
fn a_lock_keeps_saves_apart_and_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("count");
    std::fs::write(&path, "0").unwrap();
    let count_up = || {
        for _ in 0..25 {
            let _lock = SaveLock::acquire(&path).unwrap().unwrap();
            let count: u32 = std::fs::read_to_string(&path).unwrap().parse().unwrap();
            std::thread::yield_now();
            std::fs::write(&path, (count + 1).to_string()).unwrap();
        }
    };
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(count_up);
        }
    });
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "100");
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn a_blocked_rename_is_tried_again_and_then_names_the_file() {
    let blocked_for = |mut times: u32| {
        retry_while_blocked(Path::new("door.toml"), || {
            times = times.saturating_sub(1);
            if times > 0 {
                Err(std::io::ErrorKind::ResourceBusy.into())
            } else {
                Ok(())
            }
        })
    };
    assert!(blocked_for(3).is_ok());
    assert!(
        blocked_for(100)
            .unwrap_err()
            .to_string()
            .starts_with("cannot replace door.toml: another program")
    );
}

#[test]
fn a_project_is_saved_with_its_own_record_and_never_beside_another() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    std::fs::write(path("t.csv"), "node,material\nn,m").unwrap();
    std::fs::write(path("a.imported.toml"), "format = 1").unwrap();
    let mut document = Document::import(&[path("t.csv")], &Default::default()).unwrap();
    let project = document.project().clone();

    let refusal = document.save_as(&project, &path("a.toml"));
    assert!(matches!(refusal, Err(SaveError::LeftoverRecord(_))) && !path("a.toml").exists());
    for name in ["b", "c"] {
        document
            .save_as(&project, &path(&format!("{name}.toml")))
            .unwrap();
        let record = Document::open(&path(&format!("{name}.imported.toml"))).unwrap();
        assert_eq!(record.project().first_difference(&project), None);
    }
}

#[test]
fn the_state_folder_is_the_one_that_the_system_names() {
    let folder = usual_folder().unwrap();
    assert!(
        folder.is_absolute() && folder.ends_with("bomproof"),
        "{folder:?}"
    );
    if cfg!(windows) && std::env::var_os("XDG_STATE_HOME").is_none() {
        assert!(
            folder.starts_with(std::env::var_os("LOCALAPPDATA").unwrap()),
            "{folder:?}"
        );
    }
}
