//! A project that has an open document: its latest snapshot, and the run that proves it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use maquette_project::{FileKind, Memory, Survey};
use maquette_syntax::decode;

use super::documents::{Change, Documents};
use super::publishing::Published;
use crate::proving::{Attention, Run};

/// For each file that is not open as itself.
type Stamps = BTreeMap<PathBuf, Stamp>;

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
    /// The files outside it that it is read from.
    foreign: Vec<PathBuf>,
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
        self.stamps = self.stamps(path, documents);
    }

    pub fn look_at_disk(&mut self, path: &Path, documents: &Documents) {
        if !self.is_stale && self.stamps != self.stamps(path, documents) {
            self.outdate();
        }
    }

    /// Theories of other projects are known only once the files are read, so a new one costs a second reading.
    pub fn note_sources(&mut self, path: &Path, survey: &Survey) {
        let files = survey.components.iter().map(|it| Path::new(it.name().place.source().file()));
        self.foreign = files.filter(|file| file.parent() != Some(path) && file.is_file()).map(Path::to_owned).collect();
    }

    /// It polls, since not every editor watches files, and none does for a file outside its workspace.
    fn stamps(&self, folder: &Path, documents: &Documents) -> Stamps {
        let files = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let files =
            files.filter(|path| FileKind::may_be(path) && documents.in_folder(folder).all(|it| it.path != *path));
        let stamp = |path: PathBuf| {
            let stamp = documents.behind(&path).map_or_else(|| Stamp::of(&path), |it| Stamp::Open(it.text.clone()));
            (path, stamp)
        };
        files.chain(self.foreign.iter().cloned()).map(stamp).collect()
    }
}

#[derive(PartialEq)]
enum Stamp {
    Unreadable,
    /// Its size, the time of its content, and on Unix that of its inode, which no program can set back.
    Saved(u64, Option<SystemTime>, [i64; 2]),
    /// Under another path.
    Open(Arc<str>),
}

impl Stamp {
    fn of(path: &Path) -> Self {
        let Ok(file) = fs::metadata(path) else { return Self::Unreadable };
        #[cfg(unix)]
        let changed =
            [std::os::unix::fs::MetadataExt::ctime, std::os::unix::fs::MetadataExt::ctime_nsec].map(|part| part(&file));
        #[cfg(not(unix))]
        let changed = [0; 2];
        Self::Saved(file.len(), file.modified().ok(), changed)
    }
}
