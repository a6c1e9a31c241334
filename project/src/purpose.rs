//! What the name of a file or a folder says about it.

use std::io::{self, Read};
use std::path::Path;

use maquette_syntax::{Format, is_prob_export, looks_like_component, normalized};

use crate::limits::{self, Unreadable};

pub const SETTINGS_FILE: &str = "maquette.toml";

/// Eclipse puts one in each project, so it marks a Rodin project that happens to be called `target`.
pub(crate) const PROJECT_MARK: &str = ".project";

/// Enough to get past the comments at the start of a file.
const OPENING_BYTES: u64 = 256 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Model(Format),
    /// A model if it starts like one.
    PlainText,
    Script,
    Settings,
    /// The theories of Rodin's plug-in that a project may use.
    TheoryPath,
}

impl Purpose {
    pub fn of(path: &Path) -> Option<Self> {
        // Editors and macOS leave hidden files, such as `.#m0.eventb` and `._m0.bum`, beside the real ones.
        let name = path.file_name()?.to_string_lossy();
        match &*extension(path) {
            _ if name.starts_with('.') => None,
            _ if name == SETTINGS_FILE => Some(Self::Settings),
            "eventb" | "bucx" | "bumx" => Some(Self::Model(Format::Text)),
            "buc" | "bum" | "tuf" | "dtf" => Some(Self::Model(Format::RodinXml)),
            "proof" => Some(Self::Script),
            "txt" => Some(Self::PlainText),
            "tul" => Some(Self::TheoryPath),
            _ => None,
        }
    }

    /// Whether a file that starts so makes its folder a project.
    pub fn is_model(self, opening: &[u8]) -> bool {
        match self {
            Self::Model(_) => !is_prob_export(opening),
            Self::PlainText => looks_like_component(opening),
            _ => false,
        }
    }

    /// As much as is needed: a long log that ends in `.txt` is no fault.
    pub fn read(self, mut reader: impl Read) -> Result<Vec<u8>, Unreadable> {
        let opening = opening(&mut reader)?;
        if matches!(self, Self::Script | Self::Settings | Self::TheoryPath) || self.is_model(&opening) {
            return limits::read_up_to(limits::FILE_BYTES, opening.chain(reader));
        }
        Ok(opening)
    }
}

pub(crate) fn opening(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(OPENING_BYTES).read_to_end(&mut bytes).map(|_| bytes)
}

pub(crate) fn is_archive(path: &Path) -> bool {
    extension(path) == "zip" || is_tar(path)
}

pub(crate) fn is_tar(path: &Path) -> bool {
    let last = extension(path);
    last == "tar" || last == "tgz" || last == "gz" && extension(&path.with_extension("")) == "tar"
}

/// macOS stores accents apart from their letters.
pub(crate) fn stem(path: &Path) -> String {
    normalized(&path.file_stem().unwrap_or_default().to_string_lossy())
}

pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub(crate) fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether a folder of this name may hold projects. The others are the work of tools.
pub fn is_searched(name: &str) -> bool {
    !name.starts_with('.') && !["target", "node_modules", "__MACOSX"].contains(&name)
}
