//! Sources that are about to be imported, with the answers given so far. Each answer imports them
//! again in the background, so that the import screen can show the result before anything is written.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::task::{Task, Wake};
use crate::check::Control;
use crate::import::{self, Answer, Flags, Preview};
use crate::project_file::LoadError;

pub struct ImportDraft {
    files: Arc<Vec<(PathBuf, Vec<u8>)>>,
    flags: Flags,
    /// The flags before each answer.
    earlier_flags: Vec<Flags>,
    /// The latest preview. While `task` runs, it is that of earlier flags.
    preview: Preview,
    task: Option<Task<Preview>>,
    /// Why the last answer could not be tried.
    pub failure: Option<String>,
}

fn preview_of(files: &[(PathBuf, Vec<u8>)], flags: &Flags) -> Preview {
    let files: Vec<(&Path, Vec<u8>)> = files
        .iter()
        .map(|(path, bytes)| (path.as_path(), bytes.clone()))
        .collect();
    import::preview(&files, flags)
}

impl ImportDraft {
    /// Reads the files, and imports them once.
    pub fn open(paths: &[PathBuf], flags: Flags) -> Result<Self, LoadError> {
        let files = import::read_files(paths)?.into_iter();
        Ok(Self::of_files(
            files.map(|(path, bytes)| (path.into(), bytes)).collect(),
            flags,
        ))
    }

    pub fn of_files(files: Vec<(PathBuf, Vec<u8>)>, flags: Flags) -> Self {
        Self {
            preview: preview_of(&files, &flags),
            files: Arc::new(files),
            flags,
            earlier_flags: Vec::new(),
            task: None,
            failure: None,
        }
    }

    pub fn flags(&self) -> &Flags {
        &self.flags
    }

    pub fn preview(&self) -> &Preview {
        &self.preview
    }

    /// Tells whether the preview is that of the present flags.
    pub fn is_current(&self) -> bool {
        self.task.is_none()
    }

    pub fn has_answers(&self) -> bool {
        !self.earlier_flags.is_empty()
    }

    /// Takes an answer about the present preview. `wake` is called when the next preview is ready.
    pub fn answer(&mut self, answer: Answer, wake: &Wake) {
        let flags = self.preview.answered(self.flags.clone(), answer);
        self.earlier_flags
            .push(std::mem::replace(&mut self.flags, flags));
        self.start(wake);
    }

    /// Takes the last answer back.
    pub fn undo(&mut self, wake: &Wake) {
        if let Some(flags) = self.earlier_flags.pop() {
            self.flags = flags;
            self.start(wake);
        }
    }

    fn start(&mut self, wake: &Wake) {
        let (files, flags) = (self.files.clone(), self.flags.clone());
        let work = move |_: &Control| Ok(preview_of(&files, &flags));
        self.task = Some(Task::start(Control::with_jobs(1), wake.clone(), work));
        self.failure = None;
    }

    /// Takes in the next preview if it is ready, and returns whether it was.
    pub fn poll(&mut self) -> bool {
        let Some(task) = &mut self.task else {
            return false;
        };
        task.poll();
        match task.take_result() {
            None => return false,
            Some(Ok(preview)) => self.preview = preview,
            // The flags must stay those of the preview that is shown.
            Some(Err(why)) => {
                self.failure = Some(why.to_string());
                self.flags = self.earlier_flags.pop().unwrap_or(self.flags.clone());
            }
        }
        self.task = None;
        true
    }
}
