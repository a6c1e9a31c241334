//! A project that has an open document: its latest snapshot, and the run that proves it.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use maquette_project::Memory;
use maquette_syntax::decode;

use super::documents::{Change, Documents};
use super::publishing::Published;
use crate::proving::{Attention, Run};

/// Each file that is not open, with its size and when it was changed.
type Stamps = Vec<(PathBuf, Option<(u64, SystemTime)>)>;

#[derive(Default)]
pub struct Folder {
    pub run: Option<Arc<Run>>,
    pub memory: Memory,
    pub attention: Attention,
    /// Whether a text has changed since the snapshot.
    pub is_stale: bool,
    /// Whether the run has found something that the editor has not been told.
    pub has_news: bool,
    /// Until the run is done, the editor shows better than it could be told.
    pub is_quiet: bool,
    pub published: Published,
    stamps: Stamps,
}

impl Folder {
    pub fn follow(&mut self, change: &Change) {
        let is_same = match change {
            (Some(old), Some(new)) => old.text == new.text,
            _ => false,
        };
        if let (Some(old), Some(new), false) = (&change.0, &change.1, is_same) {
            let read = |text: &str| decode("", text.as_bytes()).unwrap_or_default();
            let common = read(&old.text).bytes().zip(read(&new.text).bytes()).take_while(|(a, b)| a == b).count();
            self.attention.edit = Some((new.path.clone(), common));
        }
        if let Some(closed) = change.0.as_ref().filter(|_| change.1.is_none()) {
            self.published.forget(&closed.path);
        }
        self.has_news = true;
        if !is_same {
            self.outdate();
        }
    }

    fn outdate(&mut self) {
        (self.is_stale, self.is_quiet) = (true, false);
        self.run.iter().for_each(|run| run.snapshot.stop.raise());
    }

    /// Call it just before the files are read.
    pub fn note_disk(&mut self, path: &Path, documents: &Documents) {
        self.stamps = stamps(path, documents);
    }

    pub fn look_at_disk(&mut self, path: &Path, documents: &Documents) {
        if !self.is_stale && self.stamps != stamps(path, documents) {
            self.outdate();
        }
    }
}

/// It polls, since not every editor watches files, and none does for a file outside its workspace.
fn stamps(folder: &Path, documents: &Documents) -> Stamps {
    let stamp = |path: &Path| fs::metadata(path).and_then(|it| Ok((it.len(), it.modified()?))).ok();
    let files = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let files = files.filter(|path| {
        maquette_project::FileKind::may_be(path) && documents.in_folder(folder).all(|it| it.path != *path)
    });
    let mut all = Vec::from_iter(files.map(|path| (path.clone(), stamp(&path))));
    all.sort();
    all
}
