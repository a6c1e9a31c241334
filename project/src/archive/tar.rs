//! The entries of a tar archive, with or without gzip. It has no index, so each use reads it from start to end.

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;
use tar::{Archive, EntryType};

use super::names::EntryName;
use super::{Content, Fault, Kind, Listed, Visitor};
use crate::files;
use crate::limits::{ARCHIVE_INDEX_BYTES, TAR_BYTES};

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

type Entry<'a, 'm> = tar::Entry<'a, Metered<'m>>;

pub(super) fn list(archive: &Path) -> Result<Vec<Listed>, Fault> {
    let mut all = Vec::new();
    each_entry(archive, |_, entry| {
        let kind = match entry.header().entry_type() {
            EntryType::Symlink | EntryType::Link => Kind::Link,
            EntryType::Directory | EntryType::XGlobalHeader => Kind::Folder,
            _ => Kind::File,
        };
        let bytes = entry.path_bytes();
        let standard = encoding_rs::WINDOWS_1252.decode_without_bom_handling(&bytes).0.into_owned();
        all.push(Listed { name: EntryName::new((!bytes.is_ascii()).then(|| bytes.to_vec()), standard), kind });
        Ok(())
    })?;
    Ok(all)
}

pub(super) fn visit(archive: &Path, visitor: Visitor) -> Result<(), Fault> {
    each_entry(archive, |index, entry| visitor(index, entry))
}

impl Content for Entry<'_, '_> {
    fn open(&mut self) -> Result<Box<dyn Read + '_>, Fault> {
        match self.header().entry_type() {
            EntryType::Regular | EntryType::Continuous | EntryType::GNUSparse => Ok(Box::new(self)),
            _ => Err(Fault::NotAFile(String::from_utf8_lossy(&self.path_bytes()).into())),
        }
    }
}

fn each_entry(archive: &Path, mut visit: impl FnMut(usize, &mut Entry) -> Result<(), Fault>) -> Result<(), Fault> {
    let mut file = BufReader::new(files::open(archive)?);
    // A browser may have unpacked the gzip and kept its name.
    let is_compressed = file.fill_buf().map_err(Fault::Tar)?.starts_with(&GZIP_MAGIC);
    let stream: Box<dyn Read> = if is_compressed { Box::new(MultiGzDecoder::new(file)) } else { Box::new(file) };
    // Headers and long names are held in memory. They may take the first allowance, and contents add their own.
    let (allowance, mut contents) = (Cell::new(ARCHIVE_INDEX_BYTES), 0u64);
    let fault = |error| if allowance.get() == 0 { Fault::TarIndex } else { Fault::Tar(error) };
    let mut tar = Archive::new(Metered { stream, allowance: &allowance });
    for (index, entry) in tar.entries().map_err(fault)?.enumerate() {
        let mut entry = entry.map_err(fault)?;
        // The size of a sparse file counts holes that are not stored.
        let stored = if entry.header().entry_type().is_gnu_sparse() { 0 } else { entry.size() };
        contents = Some(contents.saturating_add(stored)).filter(|&it| it <= TAR_BYTES).ok_or(Fault::TarSize)?;
        allowance.set(allowance.get() + stored);
        visit(index, &mut entry)?;
    }
    // Without this, an archive that is cut short between two files would lose the rest in silence. It also checks gzip's sum.
    let mut rest = Vec::new();
    tar.into_inner().read_to_end(&mut rest).map_err(fault)?;
    match rest.iter().all(|&byte| byte == 0) {
        true if rest.is_empty() => Err(Fault::Tar(io::Error::other("it is cut short"))),
        true => Ok(()),
        false => Err(Fault::Tar(io::Error::other("more follows the mark of its end"))),
    }
}

pub(super) struct Metered<'m> {
    stream: Box<dyn Read>,
    allowance: &'m Cell<u64>,
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.allowance.get() == 0 {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let length = self.stream.by_ref().take(self.allowance.get()).read(buffer)?;
        self.allowance.set(self.allowance.get() - length as u64);
        Ok(length)
    }
}
