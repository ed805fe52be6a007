//! Unsaved edits on disk, so that they outlive a kill, a dropped connection or a panic.
//!
//! A journal has the old and the new version of each entry that differs from the saved project. It
//! is small enough to write after every edit, and can be merged into files that have changed since.
//! A running workbench holds a lock beside its journal, so one without a lock is abandoned.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::thread::JoinHandle;

use rustc_hash::{FxHashMap, FxHashSet};
use toml::de::{DeTable, DeValue};

use super::disk::atomic;
use super::disk::commit::fingerprint;
use super::encoding::TextEncoding;
use super::read::values::plain;
use super::write::spelling::Spelling;
use crate::model::{
    Clash, EntryId, EntryKind, FileId, Item, Key, Problem, Project, Shape, Value, all_items,
    item_of, merge, project_of_items,
};

pub struct Journal {
    path: PathBuf,
    _lock: File,
    /// The thread that is bringing the last version onto the disk.
    syncing: Option<JoinHandle<io::Result<()>>>,
}

/// Where each system keeps a user's state.
pub fn usual_folder() -> Option<PathBuf> {
    let named = |variable| {
        std::env::var_os(variable)
            .map(PathBuf::from)
            .filter(|path| path.is_absolute())
    };
    let base = named("XDG_STATE_HOME")
        .or(named("LOCALAPPDATA"))
        .or_else(|| Some(std::env::home_dir()?.join(".local").join("state")))?;
    Some(base.join("bomproof"))
}

fn prefix(project: &Path) -> String {
    let whole = project
        .canonicalize()
        .or_else(|_| std::path::absolute(project))
        .unwrap_or(project.into());
    format!(
        "unsaved-{}-",
        fingerprint(whole.as_os_str().as_encoded_bytes())
    )
}

impl Journal {
    pub fn new(folder: &Path, project: &Path) -> io::Result<Self> {
        std::fs::create_dir_all(folder)?;
        let (lock, path) = tempfile::Builder::new()
            .prefix(&prefix(project))
            .suffix(".lock")
            .tempfile_in(folder)?
            .keep()?;
        // On a drive without locks the journal is still worth having.
        drop(lock.try_lock());
        Ok(Self {
            path: path.with_extension("toml"),
            _lock: lock,
            syncing: None,
        })
    }

    /// The newest journal of this project that no running workbench has.
    pub fn abandoned(folder: &Path, project: &Path) -> Option<Self> {
        let prefix = prefix(project);
        let is_ours = |path: &PathBuf| {
            path.extension().is_some_and(|own| own == "toml")
                && path
                    .file_name()
                    .is_some_and(|name| name.to_string_lossy().starts_with(&prefix))
        };
        let mut paths: Vec<_> = std::fs::read_dir(folder)
            .ok()?
            .flatten()
            .map(|file| file.path())
            .filter(is_ours)
            .collect();
        paths.sort_by_cached_key(|path| {
            std::cmp::Reverse(path.metadata().and_then(|about| about.modified()).ok())
        });
        paths.into_iter().find_map(|path| {
            // Windows does not lock a file that is open only for appending.
            let lock = File::options()
                .write(true)
                .truncate(false)
                .create(true)
                .open(path.with_extension("lock"))
                .ok()?;
            (!matches!(lock.try_lock(), Err(std::fs::TryLockError::WouldBlock))).then_some(Self {
                path,
                _lock: lock,
                syncing: None,
            })
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The edits outlive the process once this returns, and a loss of power a moment later.
    pub fn write(&mut self, saved: &Project, project: &Project) -> io::Result<()> {
        let spelling = Spelling::of("", TextEncoding::PLAIN);
        let mut text = String::new();
        // A rename changes the text of entries that are otherwise the very same.
        let has_rename = saved.all_ids().any(|id| {
            project.contains(id) && !project.shares(saved, id) && project.code(id) != saved.code(id)
        });
        for &kind in EntryKind::ALL
            .iter()
            .filter(|&&kind| has_rename || !saved.shares_all(project, kind))
        {
            for (side, own, other) in [("old", saved, project), ("new", project, saved)] {
                let differs = |&id: &EntryId| {
                    !own.shares(other, id)
                        || has_rename
                            && Item::keys(kind)
                                .any(|key| own.value(id, key) != other.value(id, key))
                };
                for item in own
                    .ids(kind)
                    .into_iter()
                    .filter(differs)
                    .map(|id| item_of(own, id))
                {
                    text += &format!("[[{side}.{}]]\nfile = {}\n", kind.table(), item.file.0);
                    text.extend(
                        Item::keys(kind)
                            .filter_map(|key| Some(spelling.pair(key, item.get(key)?) + "\n")),
                    );
                }
            }
            let codes = |project: &Project| {
                Value::List(
                    project
                        .ids(kind)
                        .into_iter()
                        .map(|id| project.code(id).to_owned().into())
                        .collect(),
                )
            };
            if let Some(order) = Some(codes(project)).filter(|order| *order != codes(saved)) {
                text += &format!(
                    "[order.{}]\nids = {}\n",
                    kind.table(),
                    spelling.value(&order)
                );
            }
        }
        let earlier = self.wait_for_disk();
        let mut file = tempfile::NamedTempFile::new_in(super::source::folder_of(&self.path))?;
        file.write_all(text.as_bytes())?;
        let (file, mut temporary) = file.into_parts();
        atomic::retry_while_blocked(&self.path, || std::fs::rename(&temporary, &self.path))
            .map_err(io::Error::other)?;
        temporary.disable_cleanup(true);
        // Waiting for the disk here would hold up every edit.
        let path = self.path.clone();
        let sync = move || file.sync_all().map(|()| atomic::sync_folder_of(&path));
        self.syncing = Some(std::thread::Builder::new().spawn(sync)?);
        earlier
    }

    fn wait_for_disk(&mut self) -> io::Result<()> {
        self.syncing
            .take()
            .and_then(|thread| thread.join().ok())
            .unwrap_or(Ok(()))
    }

    pub fn remove(mut self) {
        drop(self.wait_for_disk());
        for path in [self.path.clone(), self.path.with_extension("lock")] {
            drop(atomic::retry_while_blocked(&path, || {
                std::fs::remove_file(&path)
            }));
        }
    }

    /// The project with the journal's edits. Where its files have since changed the same, the edits win.
    pub fn restore(&self, project: &Project) -> Result<(Project, Vec<Clash>), Problem> {
        let text =
            std::fs::read_to_string(&self.path).map_err(|error| Problem::new(error.to_string()))?;
        let top = DeTable::parse(&text)
            .map_err(|error| Problem::new(error.message()))?
            .into_inner();
        let theirs = all_items(project);
        let (mut base, mut ours) = (Vec::new(), Vec::new());
        for &kind in EntryKind::ALL {
            let present: Vec<_> = theirs.iter().filter(|item| item.kind == kind).collect();
            let [old, new] = sides(&top, kind, &present, project);
            base.extend(old);
            ours.extend(new);
        }
        let (items, clashes) = merge(&base, &ours, &theirs);
        let restored = project_of_items(project, &items).map_err(|all| {
            Problem::new(format!(
                "{} `{}`: {}",
                items[all[0].0].kind.noun(),
                items[all[0].0].id(),
                all[0].1
            ))
        })?;
        Ok((restored, clashes))
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        drop(self.wait_for_disk());
    }
}

/// All entries of one kind before the journal's edits and after them. `present` stand in for those
/// that it does not mention.
fn sides(
    journal: &DeTable,
    kind: EntryKind,
    present: &[&Item],
    project: &Project,
) -> [Vec<Item>; 2] {
    let part = |name: &str| {
        journal
            .get(name)?
            .get_ref()
            .get(kind.table())
            .map(toml::Spanned::get_ref)
    };
    let [old, new] = ["old", "new"].map(|side| {
        let tables = part(side).and_then(DeValue::as_array).into_iter().flatten();
        tables
            .map(|table| item(kind, table.get_ref(), project))
            .collect::<Vec<_>>()
    });
    let touched: FxHashSet<_> = old.iter().chain(&new).map(Item::id).collect();
    let untouched = || {
        present
            .iter()
            .copied()
            .filter(|item| !touched.contains(item.id()))
    };
    let usual: Vec<_> = present.iter().map(|item| item.id().into()).collect();
    let wanted =
        match part("order").and_then(|order| plain(order.get("ids")?.get_ref(), || Shape::Texts)) {
            Some(Value::List(codes)) => codes,
            _ => usual.clone(),
        };
    [(&old, &usual), (&new, &wanted)].map(|(own, order)| {
        let ranks: FxHashMap<_, _> = order.iter().map(AsRef::as_ref).zip(0usize..).collect();
        let mut items: Vec<_> = untouched().chain(own).cloned().collect();
        items.sort_by_key(|item| ranks.get(item.id()).copied().unwrap_or(usize::MAX));
        items
    })
}

fn item(kind: EntryKind, table: &DeValue, project: &Project) -> Item {
    let file = table
        .get("file")
        .and_then(|number| {
            super::read::values::whole_number(number.get_ref())?
                .try_into()
                .ok()
        })
        .map(FileId);
    let mut item = Item::blank(kind).in_file(file.unwrap_or_default().min(project.main_file));
    Item::keys(kind).for_each(|key: Key| {
        item.set(
            key,
            table
                .get(key.name())
                .and_then(|value| plain(value.get_ref(), || kind.shape(key))),
        )
    });
    item
}
