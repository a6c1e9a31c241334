//! How much a project may hold. `docs/input.md` states these figures.

use std::io::{self, Read};

/// Of a model, a script or the settings.
pub(crate) const FILE_BYTES: u64 = 8 << 20;
/// Of all that is read from one folder, or unpacked from one archive.
pub(crate) const TOTAL_BYTES: u64 = 64 << 20;
/// Of one `.bpr` file. Rodin's stored proofs are far larger than its models.
pub(crate) const STORED_PROOF_BYTES: u64 = 128 << 20;
/// Of an archive's list of entries.
pub(crate) const ARCHIVE_INDEX_BYTES: u64 = 32 << 20;
/// Of all the files in a tar archive, each of which must be unpacked to reach the next.
pub(crate) const TAR_BYTES: u64 = 1 << 30;
/// Models and scripts in one folder or archive.
pub(crate) const FILES: usize = 10_000;
/// Folders that are searched for projects.
pub(crate) const FOLDERS: usize = 100_000;
pub(crate) const FOLDER_DEPTH: usize = 32;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Unreadable {
    #[error("cannot be read: {0}")]
    Io(#[from] io::Error),
    #[error("cannot be read: it is a pipe or a device, not a file")]
    NotAFile,
    #[error("it is larger than the limit of {} MiB", .0 >> 20)]
    TooLarge(u64),
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum TooMuch {
    #[error("its models and scripts are larger than the limit of {} MiB in all", TOTAL_BYTES >> 20)]
    Bytes,
    #[error("it has more than the limit of {FILES} models and scripts")]
    Files,
}

/// What has been read from one folder or archive.
#[derive(Default)]
pub(crate) struct Tally {
    files: usize,
    bytes: u64,
}

impl Tally {
    pub fn add(&mut self, bytes: u64) -> Result<(), TooMuch> {
        (self.files, self.bytes) = (self.files + 1, self.bytes + bytes);
        match self {
            Self { files, .. } if *files > FILES => Err(TooMuch::Files),
            Self { bytes, .. } if *bytes > TOTAL_BYTES => Err(TooMuch::Bytes),
            _ => Ok(()),
        }
    }
}

/// It goes by what is read, since a stated size may be false.
pub(crate) fn read_up_to(limit: u64, reader: impl Read) -> Result<Vec<u8>, Unreadable> {
    let mut bytes = Vec::new();
    let length = reader.take(limit + 1).read_to_end(&mut bytes)?;
    if length as u64 > limit { Err(Unreadable::TooLarge(limit)) } else { Ok(bytes) }
}
