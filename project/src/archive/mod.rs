//! Projects as Rodin exports them: a zip or tar archive with a folder of components for each. Nothing is written to disk.

mod names;
mod tar;
mod zip;

use std::collections::{BTreeMap, HashSet};
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use encoding_rs::Encoding;
use maquette_syntax::{Diagnostic, Format, MAX_ERRORS, Place};

use self::names::{CODE_PAGES, EntryName, Targets};
use self::zip::Zip;
use crate::files::File;
use crate::limits::{self, Tally, TooMuch, Unreadable};
use crate::purpose::{PROJECT_MARK, Purpose, is_archive, is_searched, is_tar};
use crate::{skipped, strays};

#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
    #[error("cannot be read as a zip archive: {0}")]
    Zip(#[from] ::zip::result::ZipError),
    #[error("cannot be read as a zip archive: no list of entries within the limit of {} MiB", limits::ARCHIVE_INDEX_BYTES >> 20)]
    Index,
    #[error("cannot be read as a tar archive: {0}")]
    Tar(io::Error),
    #[error("the headers of its entries are larger than the limit of {} MiB", limits::ARCHIVE_INDEX_BYTES >> 20)]
    TarIndex,
    #[error("its files are larger than the limit of {} MiB for a tar archive", limits::TAR_BYTES >> 20)]
    TarSize,
    #[error(transparent)]
    Unreadable(#[from] Unreadable),
    #[error("`{0}` in it: {1}")]
    Entry(String, Unreadable),
    #[error("`{0}` in it is a link or a device, which is not read")]
    NotAFile(String),
    #[error("it holds `{0}` twice")]
    Twice(String),
    #[error(transparent)]
    TooMuch(#[from] TooMuch),
}

#[derive(Default)]
pub(crate) struct Unpacked {
    /// The files of each folder, in the order of their names. The archive's top is the folder with the empty name.
    pub folders: BTreeMap<String, Vec<(Purpose, File)>>,
    /// Of what may be a model, and is not among them.
    pub warnings: Vec<Diagnostic>,
}

struct Listed {
    name: EntryName,
    kind: Kind,
}

#[derive(PartialEq, Eq)]
enum Kind {
    File,
    Folder,
    Link,
}

/// An entry that is unpacked only if it is opened.
trait Content {
    fn open(&mut self) -> Result<Box<dyn Read + '_>, Fault>;
}

/// It gets each entry, with its position in the list.
type Visitor<'a> = &'a mut dyn FnMut(usize, &mut dyn Content) -> Result<(), Fault>;

enum Archive<'a> {
    Zip(Zip),
    Tar(&'a Path),
}

impl<'a> Archive<'a> {
    fn open(path: &'a Path) -> Result<(Self, Vec<Listed>), Fault> {
        if is_tar(path) {
            return Ok((Self::Tar(path), tar::list(path)?));
        }
        let mut zip = Zip::open(path)?;
        let list = zip.list();
        Ok((Self::Zip(zip), list))
    }

    fn visit(&mut self, visitor: Visitor) -> Result<(), Fault> {
        match self {
            Self::Zip(zip) => zip.visit(visitor),
            Self::Tar(path) => tar::visit(path, visitor),
        }
    }
}

impl Listed {
    /// `None` for a folder.
    fn path(&self, code_page: Option<&'static Encoding>) -> Option<String> {
        self.name.path(code_page).filter(|_| self.kind != Kind::Folder)
    }
}

pub(crate) fn unpack(path: &Path) -> Result<Unpacked, Fault> {
    let (mut archive, list) = Archive::open(path)?;
    let unpacked = unpack_in(None, path, &mut archive, &list)?;
    if list.iter().all(|entry| !entry.name.is_doubtful()) {
        return Ok(unpacked);
    }
    let is_xml = |(purpose, _): &&(Purpose, File)| *purpose == Purpose::Model(Format::RodinXml);
    let targets = Targets::in_files(unpacked.folders.values().flatten().filter(is_xml).map(|(_, file)| &*file.bytes));
    let code_page = targets.code_page(list.iter().map(|entry| &entry.name));
    let mut unpacked = if code_page.is_some() { unpack_in(code_page, path, &mut archive, &list)? } else { unpacked };
    let doubtful = Vec::from_iter(list.iter().filter(|it| it.name.is_doubtful()).filter_map(|it| it.path(code_page)));
    let names_component = |entry: &&String| {
        let name = Path::new(entry.rsplit('/').next().unwrap_or_default());
        !name.as_os_str().is_ascii() && Purpose::of(name) == Some(Purpose::Model(Format::RodinXml))
    };
    let unconfirmed = doubtful.iter().find(names_component).filter(|_| !doubtful.iter().any(|it| targets.has(it)));
    unpacked.warnings.extend(unconfirmed.map(|entry| {
        let place = Place::of_file(&format!("{}/{entry}", path.display()));
        Diagnostic::warning(&place, "this name may be garbled: the archive does not say which code page it is in")
            .with_mend("unpack the archive where it was made, or pack it again with names in UTF-8")
    }));
    Ok(unpacked)
}

fn unpack_in(
    code_page: Option<&'static Encoding>,
    home: &Path,
    archive: &mut Archive,
    list: &[Listed],
) -> Result<Unpacked, Fault> {
    let (mut entries, mut tally, mut unpacked) = (BTreeMap::new(), Tally::default(), Unpacked::default());
    let shown = |path: &str| format!("{}/{path}", home.display());
    let paths = Vec::from_iter(list.iter().map(|entry| entry.path(code_page)));
    let (layout, mut reported) = (Layout::of(paths.iter().flatten().map(String::as_str)), HashSet::new());
    archive.visit(&mut |index, content| {
        let Some(Some(path)) = paths.get(index) else { return Ok(()) };
        if let Some(folder) = layout.unsearched_above(path) {
            if layout.is_notable(path) && reported.insert(folder) {
                unpacked.warnings.push(strays::unsearched(&shown(folder), &shown(path)));
            }
            return Ok(());
        }
        let Some(purpose) = Purpose::of(Path::new(path)) else {
            if unpacked.warnings.len() < MAX_ERRORS {
                unpacked.warnings.extend(stray(&list[index], content, &shown(path)));
            }
            return Ok(());
        };
        // It most likely leads to notes, so it is no error as it is for a model.
        if purpose == Purpose::PlainText && list[index].kind == Kind::Link {
            unpacked.warnings.push(skipped::warning(&shown(path), LINK));
            return Ok(());
        }
        let bytes = purpose.read(content.open()?).map_err(|fault| Fault::Entry(path.clone(), fault))?;
        tally.add(bytes.len() as u64)?;
        entries.insert(path, (purpose, bytes)).map_or(Ok(()), |_| Err(Fault::Twice(path.clone())))
    })?;
    for (path, (purpose, bytes)) in entries {
        let file = File { name: shown(path), bytes };
        unpacked.folders.entry(folder_of(path).into()).or_default().push((purpose, file));
    }
    Ok(unpacked)
}

const LINK: &str = "a link inside an archive is not followed";

fn stray(entry: &Listed, content: &mut dyn Content, shown: &str) -> Option<Diagnostic> {
    let path = Path::new(shown);
    let is_visible = path.file_name().is_some_and(|name| is_searched(&name.to_string_lossy()));
    if is_visible && is_archive(path) {
        return Some(skipped::warning(shown, "an archive inside an archive is not opened"));
    }
    // With no extension, it may lead to a folder.
    if is_visible && path.extension().is_none() && entry.kind == Kind::Link {
        return Some(skipped::warning(shown, LINK));
    }
    strays::of_unknown(path, || content.open().ok())
}

/// The folders of an archive that are more than their names say.
struct Layout<'a> {
    projects: HashSet<&'a str>,
    caches: HashSet<&'a str>,
}

impl<'a> Layout<'a> {
    fn of(paths: impl Iterator<Item = &'a str> + Clone) -> Self {
        let marked = |mark| paths.clone().filter(move |path| Path::new(path).ends_with(mark)).map(folder_of);
        // Rodin exports each project as a folder at the top.
        let exported = paths.clone().filter(|path| has_model_name(path)).map(folder_of).filter(|it| !it.contains('/'));
        Self { projects: marked(PROJECT_MARK).chain(exported).collect(), caches: marked(strays::CACHE_MARK).collect() }
    }

    /// The outermost folder on the way to a file that is not searched.
    fn unsearched_above<'p>(&self, path: &'p str) -> Option<&'p str> {
        let is_open = |folder, name| is_searched(name) || name == "target" && self.projects.contains(folder);
        folders_above(path).find(|&(folder, name)| !is_open(folder, name)).map(|(folder, _)| folder)
    }

    /// Whether a file is a model, and not a tool's copy of one.
    fn is_notable(&self, path: &str) -> bool {
        has_model_name(path)
            && !folders_above(path).any(|(folder, name)| strays::is_tool_folder(name) || self.caches.contains(folder))
    }
}

/// The path and the name of each, the outermost first.
fn folders_above(path: &str) -> impl Iterator<Item = (&str, &str)> {
    path.match_indices('/').map(|(end, _)| (&path[..end], path[..end].rsplit('/').next().unwrap_or_default()))
}

fn has_model_name(path: &str) -> bool {
    matches!(Purpose::of(Path::new(path)), Some(Purpose::Model(_)))
}

pub(crate) fn read_entry(archive: &Path, path: &str, limit: u64) -> Result<Vec<u8>, Fault> {
    let (mut archive, list) = Archive::open(archive)?;
    let position = |code_page| list.iter().position(|entry| entry.path(code_page).as_deref() == Some(path));
    let code_pages = CODE_PAGES.into_iter().filter(|_| !path.is_ascii()).map(Some);
    let wanted = [None].into_iter().chain(code_pages).find_map(position);
    let (wanted, mut bytes) = (wanted.ok_or(Unreadable::Io(ErrorKind::NotFound.into()))?, Vec::new());
    archive.visit(&mut |index, content| {
        if index == wanted {
            bytes = limits::read_up_to(limit, content.open()?)?;
        }
        Ok(())
    })?;
    Ok(bytes)
}

fn folder_of(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
}
