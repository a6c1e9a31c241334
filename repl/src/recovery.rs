//! The folder `.maquette`, which keeps finished proofs until they are saved, and the history of the prompt.
//!
//! Each proof has a file of its own, so two provers at work on one project do not overwrite each other's.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use maquette_project::write_atomically;
use maquette_syntax::{decode, quote, unquote};

use crate::screen;

const HEADER: &str = "// An unsaved proof of ";
const EXTENSION: &str = "unsaved";

pub(crate) struct Store {
    folder: PathBuf,
}

impl Store {
    pub(crate) fn of(project: &Path) -> Self {
        Self { folder: if project.is_dir() { project.join(".maquette") } else { project.with_file_name(".maquette") } }
    }

    fn create(&self) -> io::Result<()> {
        fs::create_dir_all(&self.folder)?;
        let ignore = self.folder.join(".gitignore");
        if ignore.exists() { Ok(()) } else { fs::write(ignore, "*\n") }
    }

    pub(crate) fn history(&self) -> Option<PathBuf> {
        self.create().ok().map(|()| self.folder.join("history"))
    }

    /// A title may hold any character, so the name is its FNV-1a hash.
    fn path(&self, title: &str) -> PathBuf {
        let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        self.folder.join(format!("{:016x}.{EXTENSION}", title.bytes().fold(0xcbf2_9ce4_8422_2325, mix)))
    }

    pub(crate) fn keep(&self, title: &str, script: &str) -> io::Result<()> {
        self.create()?;
        write_atomically(&self.path(title), format!("{HEADER}{}\n{script}\n", quote(title)).as_bytes())
    }

    /// For an animation that ends unsaved. Its name comes from its text, so it replaces no other.
    pub(crate) fn keep_trace(&self, text: &str) -> io::Result<PathBuf> {
        let path = self.path(text).with_extension("trace");
        self.create().and_then(|()| write_atomically(&path, text.as_bytes())).map(|()| path)
    }

    pub(crate) fn has(&self, title: &str) -> bool {
        self.path(title).exists()
    }

    pub(crate) fn forget(&self, title: &str) {
        match fs::remove_file(self.path(title)) {
            Err(error) if self.has(title) => {
                screen::warn(&format!("cannot remove {}: {error}", self.path(title).display()));
            }
            _ => {}
        }
    }

    /// The script for each title.
    pub(crate) fn kept(&self) -> BTreeMap<String, String> {
        let read = |path: &Path| {
            let text = decode("", &fs::read(path).ok()?).ok()?;
            let (header, script) = text.split_once('\n')?;
            Some((unquote(header.strip_prefix(HEADER)?)?.0, script.trim_end().to_owned()))
        };
        let paths = fs::read_dir(&self.folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let proofs = paths.filter(|path| path.extension().is_some_and(|extension| extension == EXTENSION));
        let read_or_warn = |path: PathBuf| {
            read(&path).or_else(|| {
                screen::warn(&format!("{} cannot be read as an unsaved proof", path.display()));
                None
            })
        };
        proofs.filter_map(read_or_warn).collect()
    }
}
