//! The names of entries. Many tools store them in a code page, and do not say which.
//!
//! A component in Rodin's XML is named after its file, and the others refer to it in UTF-8. That shows the code page.

use std::collections::HashSet;
use std::path::Path;

use encoding_rs::*;
use maquette_syntax::normalized;

use crate::purpose::stem;

#[rustfmt::skip]
pub(super) const CODE_PAGES: [&Encoding; 17] = [
    WINDOWS_1252, GBK, BIG5, SHIFT_JIS, EUC_KR, EUC_JP, IBM866, WINDOWS_1251, KOI8_R, WINDOWS_1250, ISO_8859_2,
    WINDOWS_1253, WINDOWS_1254, WINDOWS_1255, WINDOWS_1256, WINDOWS_1257, WINDOWS_874,
];

pub(super) struct EntryName {
    /// `None` if the name is in ASCII, or the archive says that it is in UTF-8.
    unmarked: Option<Vec<u8>>,
    /// In the code page that is usual for this kind of archive
    standard: String,
}

impl EntryName {
    pub fn new(unmarked: Option<Vec<u8>>, standard: String) -> Self {
        Self { unmarked, standard }
    }

    /// Whether it is in a code page.
    pub fn is_doubtful(&self) -> bool {
        self.unmarked.as_ref().is_some_and(|bytes| str::from_utf8(bytes).is_err())
    }

    /// A file's path, without the parts that could lead out of the archive. `None` for a folder.
    pub fn path(&self, code_page: Option<&'static Encoding>) -> Option<String> {
        let decoded = |bytes| {
            let strictly =
                |encoding: &'static Encoding| encoding.decode_without_bom_handling_and_without_replacement(bytes);
            code_page.and_then(strictly).or_else(|| strictly(UTF_8))
        };
        let name = self.unmarked.as_deref().and_then(decoded).unwrap_or(self.standard.as_str().into());
        let parts = name.split(['/', '\\']).filter(|part| !matches!(*part, "" | "." | ".."));
        (!name.ends_with(['/', '\\'])).then(|| Vec::from_iter(parts).join("/"))
    }
}

/// The names beyond ASCII by which the components of an archive refer to each other.
pub(super) struct Targets(HashSet<String>);

impl Targets {
    pub fn in_files<'a>(files: impl Iterator<Item = &'a [u8]>) -> Self {
        let mut all = HashSet::new();
        for text in files.map(String::from_utf8_lossy) {
            let values =
                text.split("org.eventb.core.target=").skip(1).filter_map(|rest| rest.split(['"', '\'']).nth(1));
            all.extend(values.filter(|value| !value.is_ascii()).map(normalized));
        }
        Self(all)
    }

    pub fn has(&self, path: &str) -> bool {
        self.0.contains(&stem(Path::new(path)))
    }

    /// The one in which most of the names are referred to, if it does better than the usual reading.
    pub fn code_page<'a>(&self, names: impl Iterator<Item = &'a EntryName>) -> Option<&'static Encoding> {
        let unmarked = Vec::from_iter(names.filter(|name| name.unmarked.is_some() && !self.0.is_empty()));
        let score =
            |page: &Option<_>| unmarked.iter().filter_map(|name| name.path(*page)).filter(|it| self.has(it)).count();
        // Of equal scores, the last wins.
        CODE_PAGES.into_iter().rev().map(Some).chain([None]).max_by_key(score)?
    }
}
