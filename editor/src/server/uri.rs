//! `file:` URIs, as RFC 8089 has them.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// `None` for another scheme.
pub fn to_path(uri: &str) -> Option<PathBuf> {
    let (_, rest) = uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?;
    let (host, path) =
        rest.strip_prefix("//").map_or(("", rest), |rest| rest.split_at(rest.find('/').unwrap_or(rest.len())));
    let path = percent_decode_str(path).decode_utf8().ok()?;
    let has_drive = cfg!(windows) && path.as_bytes().get(2) == Some(&b':');
    let path = match host {
        "" | "localhost" => PathBuf::from(&path[usize::from(has_drive)..]),
        _ => format!("//{host}{path}").into(),
    };
    path.is_absolute().then(|| path.components().collect())
}

pub fn of_path(path: &Path) -> String {
    let text = path.to_string_lossy();
    let text = if cfg!(windows) { text.replace('\\', "/") } else { text.into() };
    let start = match text.as_bytes() {
        [b'/', b'/', ..] => "",
        [b'/', ..] => "//",
        _ => "///",
    };
    format!("file:{start}{}", utf8_percent_encode(&text, ESCAPED))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn each_spelling_of_a_file_leads_to_it() {
        let path = Path::new("/a b/é#1%.eventb");
        assert_eq!(of_path(path), "file:///a%20b/%C3%A9%231%25.eventb");
        for uri in [&*of_path(path), "FILE://localhost/a%20b/%c3%a9%231%25.eventb", "file:/a b/./é%231%25.eventb"] {
            assert_eq!(to_path(uri).as_deref(), Some(path), "{uri}");
        }
        assert_eq!(["untitled:/a", "file:a", "file:///%ff"].map(to_path), [None, None, None]);
    }
}
