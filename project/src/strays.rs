//! Warnings of what is probably a model, a script or the settings, and is not read. They are the same on disk and in
//! an archive.

use std::io::Read;
use std::path::Path;

use maquette_syntax::{Diagnostic, decode};

use crate::purpose::{Purpose, SETTINGS_FILE, extension, is_archive, opening};
use crate::skipped;

/// What tools keep in these is at most a copy of a model.
const TOOL_FOLDERS: [&str; 11] =
    [".git", ".hg", ".svn", ".jj", ".maquette", ".metadata", ".history", ".cache", ".Trash", ".Trashes", "__MACOSX"];

/// By convention it marks a folder whose contents can be made again, such as Cargo's.
pub(crate) const CACHE_MARK: &str = "CACHEDIR.TAG";

/// How editors and macOS name what they leave beside a file.
const DROPPINGS: [&str; 3] = [".#", "._", ".~"];

const OTHER_ARCHIVES: [&str; 6] = [".tar.bz2", ".tbz2", ".tar.xz", ".tar.zst", ".7z", ".rar"];

/// A file with one of these is looked into. Backups, such as `.bak`, and documents, such as `.md`, are not.
const DOUBTFUL_EXTENSIONS: [&str; 8] = ["", "eb", "evb", "ctx", "mch", "text", "xml", "camille"];

/// The extensions of models, each with the number of slips after which it is still recognised.
const SLIPS: [(&str, usize); 5] = [("eventb", 2), ("bucx", 1), ("bumx", 1), ("buc", 1), ("bum", 1)];

#[rustfmt::skip]
const FIRST_CLAUSES: &[&str] = &[
    "extends", "sets", "constants", "axioms", "theorem", "theorems", "imports", "instantiates", "refines", "sees",
    "includes", "recomposes", "variables", "invariants", "events", "event", "operator", "predicate", "datatype",
    "axiom", "invariant", "variant", "variants", "part", "shared", "ordinary", "convergent", "anticipated", "external",
    "property", "inherits", "weak", "strong", "keep",
];

pub(crate) const ADVICE: &str = "if that is intended, name it in the setting `exclude`";

pub(crate) fn is_tool_folder(name: &str) -> bool {
    TOOL_FOLDERS.contains(&name)
}

/// For a file that has no [`Purpose`]. It is opened only if its name leaves a doubt.
pub(crate) fn of_unknown<R: Read>(path: &Path, open: impl FnOnce() -> Option<R>) -> Option<Diagnostic> {
    let (name, extension) = (path.file_name()?.to_string_lossy().to_lowercase(), extension(path));
    let is_misspelt = SLIPS.iter().any(|(right, slips)| strsim::osa_distance(&extension, right) <= *slips);
    let is_doubtful = is_misspelt || DOUBTFUL_EXTENSIONS.contains(&&*extension);
    let holds_model = || open().and_then(|file| opening(file).ok()).is_some_and(|bytes| holds_component(&bytes));
    let reason = match name.strip_prefix('.') {
        _ if DROPPINGS.iter().any(|start| name.starts_with(start)) => return None,
        _ if is_misnamed_settings(path) => return Some(misnamed_settings(path)),
        Some(visible) => match Purpose::of(Path::new(visible.trim_start_matches('.'))) {
            Some(Purpose::Model(_)) => "hidden files are not read",
            Some(Purpose::PlainText) if holds_model() => "hidden files are not read",
            None if is_archive(path) => "hidden files are not read",
            _ => return None,
        },
        None if OTHER_ARCHIVES.iter().any(|end| name.ends_with(end)) => {
            "only .zip, .tar, .tar.gz and .tgz archives are opened"
        }
        None if is_doubtful && !name.ends_with('~') && holds_model() => {
            "it seems to hold a model, but only .eventb, .txt, .bucx, .bumx, .buc and .bum files are read"
        }
        None => return None,
    };
    Some(skipped::warning(&path.display().to_string(), reason))
}

pub(crate) fn is_misnamed_settings(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let plain = name.to_lowercase();
    let (stem, rest) = plain.trim_start_matches('.').split_once('.').unwrap_or_default();
    let is_near =
        strsim::osa_distance(stem, "maquette") <= 2 && ["toml", "tml", "toml.txt", "toml.toml"].contains(&rest);
    is_near && name != SETTINGS_FILE && !DROPPINGS.iter().any(|start| name.starts_with(start))
}

pub(crate) fn misnamed_settings(path: &Path) -> Diagnostic {
    skipped::warning(&path.display().to_string(), &format!("settings are read only from `{SETTINGS_FILE}`"))
}

/// For a `.txt` file that does not start like a component.
pub(crate) fn of_plain_text(file: &str, opening: &[u8]) -> Option<Diagnostic> {
    let path = Path::new(file);
    if is_misnamed_settings(path) {
        return Some(misnamed_settings(path));
    }
    let has_model_name = matches!(Purpose::of(&path.with_extension("")), Some(Purpose::Model(_)));
    let reason = "it seems to hold a model, but does not start with `context`, `machine` or `theory`";
    (has_model_name || holds_component(opening))
        .then(|| skipped::warning(file, reason).with_mend("make a comment of what stands before the first component"))
}

/// For a file in a folder that holds no model. Settings are judged apart, since they may serve an archive.
pub(crate) fn outside_project(purpose: Purpose, file: &str, opening: &[u8]) -> Option<Diagnostic> {
    let reason = match purpose {
        Purpose::Model(_) => "this is an export for ProB, and its sources are not beside it",
        Purpose::PlainText => return of_plain_text(file, opening),
        Purpose::Script => "there is no model beside these proofs",
        _ => return None,
    };
    Some(skipped::warning(file, reason))
}

/// For a folder that is not searched, because of its name.
pub(crate) fn unsearched(folder: &str, model: &str) -> Diagnostic {
    skipped::warning(folder, &format!("a folder of this name is not searched, but it holds the model {model}"))
}

fn holds_component(bytes: &[u8]) -> bool {
    let ascii = bytes.iter().filter(|&&byte| byte != 0 && byte.is_ascii()).map(|&byte| char::from(byte));
    let text = decode("", bytes).unwrap_or_else(|_| ascii.collect()).to_lowercase();
    let tags = ["<org.eventb.core.contextfile", "<org.eventb.core.machinefile"];
    // In prose, `/*` may be part of a path, so the text is also judged as it stands.
    has_heading(&text) || has_heading(&without_block_comments(&text)) || tags.iter().any(|tag| text.contains(tag))
}

fn without_block_comments(mut text: &str) -> String {
    let mut kept = String::new();
    while let Some((before, (_, after))) = text.split_once("/*").and_then(|(a, b)| Some((a, b.split_once("*/")?))) {
        kept.extend([before, " "]);
        text = after;
    }
    kept + text
}

/// Whether a component starts on any line. Prose seldom has a name and a clause after the word, and then an `end`.
fn has_heading(text: &str) -> bool {
    let lines = text.lines().map(|line| line.split("//").next().unwrap_or_default());
    let words = Vec::from_iter(lines.flat_map(|line| line.split_whitespace().enumerate()));
    let last_end = words.iter().rposition(|(_, word)| *word == "end").unwrap_or_default();
    let is_heading = |three: &[(usize, &str)]| matches!(three, [(0, "context" | "machine" | "theory"), _, (_, clause)] if FIRST_CLAUSES.contains(clause));
    words[..last_end].windows(3).any(is_heading)
}
