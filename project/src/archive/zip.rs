//! The entries of a `.zip`.

use std::cell::Cell;
use std::fs;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::Path;
use std::rc::Rc;

use zip::ZipArchive;

use super::names::EntryName;
use super::{Content, Fault, Kind, Listed, Visitor};
use crate::{files, limits};

pub(super) struct Zip(ZipArchive<Metered>);

impl Zip {
    /// The list of entries is held in memory, so its size is bounded while it is read.
    pub fn open(archive: &Path) -> Result<Self, Fault> {
        let allowance = Rc::new(Cell::new(limits::ARCHIVE_INDEX_BYTES));
        let file = BufReader::new(files::open(archive)?);
        let zip = ZipArchive::new(Metered { file, allowance: allowance.clone() });
        if allowance.replace(u64::MAX) == 0 { Err(Fault::Index) } else { Ok(Self(zip?)) }
    }

    pub fn list(&mut self) -> Vec<Listed> {
        let count = self.0.len();
        let listed = |index| {
            // Unless the entry is marked as UTF-8, this is its name in code page 437.
            let standard = self.0.name_for_index(index).unwrap_or_default().to_owned();
            let needs_header = !standard.is_ascii() || Path::new(&standard).extension().is_none();
            let header = needs_header.then(|| self.0.by_index_raw(index).ok()).flatten();
            let kind = if header.as_ref().is_some_and(|it| it.is_symlink()) { Kind::Link } else { Kind::File };
            let bytes = header.as_ref().map(|it| it.name_raw()).filter(|bytes| *bytes != standard.as_bytes());
            Listed { name: EntryName::new(bytes.map(Vec::from), standard), kind }
        };
        (0..count).map(listed).collect()
    }

    pub fn visit(&mut self, visitor: Visitor) -> Result<(), Fault> {
        (0..self.0.len()).try_for_each(|index| visitor(index, &mut Entry(&mut self.0, index)))
    }
}

struct Entry<'a>(&'a mut ZipArchive<Metered>, usize);

impl Content for Entry<'_> {
    fn open(&mut self) -> Result<Box<dyn Read + '_>, Fault> {
        Ok(Box::new(self.0.by_index(self.1)?))
    }
}

struct Metered {
    file: BufReader<fs::File>,
    allowance: Rc<Cell<u64>>,
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.file.by_ref().take(self.allowance.get()).read(buffer)?;
        self.allowance.set(self.allowance.get() - length as u64);
        Ok(length)
    }
}

impl Seek for Metered {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        self.file.stream_position()
    }
}
