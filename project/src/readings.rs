//! What each file was last read as. Reading takes longer than checking, and an edit changes one file.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use maquette_syntax::{Format, Reading, read_file};

use crate::files::{File, digest};

/// By the names of the files, each with the digest of its bytes.
#[derive(Clone, Default)]
pub(crate) struct Readings(Arc<Mutex<HashMap<String, (u128, Reading)>>>);

impl Readings {
    pub fn of(&self, File { name, bytes }: &File, format: Format) -> Reading {
        let (mut known, digest) = (self.0.lock().unwrap_or_else(PoisonError::into_inner), digest(bytes));
        if let Some((_, reading)) = known.get(name).filter(|(old, _)| *old == digest) {
            return reading.clone();
        }
        let reading = read_file(name, bytes, format);
        known.insert(name.clone(), (digest, reading.clone()));
        reading
    }
}
