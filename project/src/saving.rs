//! Changes a file, such as a script in its `.proof` file, and leaves every other byte as it was.

use std::ops::Range;
use std::path::Path;
use std::{fs, io};

use maquette_provers::script::ProofFile;
use maquette_syntax::{Diagnostic, LINE_BREAKS, Place, Source, decode, normalized};

use crate::replacing::write_atomically;

/// Stores the steps as the proof of the obligation `name`, in the file as it is now. A crash leaves the old file or the
/// new one. `expected` is the body of the script that the caller means to replace: any other is kept as a comment.
///
/// Gives the body as it now stands in the file.
pub fn save_script(path: &Path, name: &str, steps: &str, expected: Option<&str>) -> Result<String, Diagnostic> {
    let file = path.display().to_string();
    let failed = |verb: &str, error| Diagnostic::error(&Place::of_file(&file), format!("cannot be {verb}: {error}"));
    let bytes = match fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
        read => read.map_err(|error| failed("read", error))?,
    };
    let source = Source::new(&file, decode(&file, &bytes)?);
    let edits = ProofFile::edits_to_store(&source, name, steps, expected)?;
    let new = edited(&bytes, &source, edits.iter().map(|edit| (edit.span.clone(), &*edit.text)));
    write_atomically(path, &new).map_err(|error| failed("written", error))?;
    let written = ProofFile::parse(&Source::new(&file, decode(&file, &new)?));
    Ok(written.proof_naming(name).map(|proof| proof.body.text().to_owned()).unwrap_or_default())
}

/// The edits are in order, and speak of the text that the bytes decode to.
pub fn edited<'a>(
    bytes: &[u8],
    source: &Source,
    edits: impl DoubleEndedIterator<Item = (Range<usize>, &'a str)>,
) -> Vec<u8> {
    let (form, mut new) = (Form::of(bytes), bytes.to_vec());
    for (span, text) in edits.rev() {
        let [start, end] = [span.start, span.end].map(|at| form.offset(bytes, &source.text()[..at]));
        new.splice(start..end, form.encode(&text.replace('\n', form.line_break)));
    }
    new
}

/// How a file's text is laid down in bytes.
struct Form {
    encoding: Encoding,
    /// The length of the byte-order mark.
    mark: usize,
    /// That of the first line.
    line_break: &'static str,
}

enum Encoding {
    Utf8,
    Utf16(fn(u16) -> [u8; 2]),
}

impl Form {
    fn of(bytes: &[u8]) -> Self {
        let (encoding, mark) = match bytes {
            [0xef, 0xbb, 0xbf, ..] => (Encoding::Utf8, 3),
            [0xff, 0xfe, ..] => (Encoding::Utf16(u16::to_le_bytes), 2),
            [0xfe, 0xff, ..] => (Encoding::Utf16(u16::to_be_bytes), 2),
            [1..=0x7f, 0, ..] => (Encoding::Utf16(u16::to_le_bytes), 0),
            [0, 1..=0x7f, ..] => (Encoding::Utf16(u16::to_be_bytes), 0),
            _ => (Encoding::Utf8, 0),
        };
        let form = Self { encoding, mark, line_break: "\n" };
        let mut starts = (mark..bytes.len()).step_by(form.encode("\n").len());
        let line_break =
            starts.find_map(|at| form.line_break_at(&bytes[at..]).filter(|found| found.is_ascii())).unwrap_or("\n");
        Self { line_break, ..form }
    }

    fn encode(&self, text: &str) -> Vec<u8> {
        match self.encoding {
            Encoding::Utf8 => text.into(),
            Encoding::Utf16(unit) => text.encode_utf16().flat_map(unit).collect(),
        }
    }

    fn line_break_at(&self, bytes: &[u8]) -> Option<&'static str> {
        LINE_BREAKS.into_iter().find(|line_break| bytes.starts_with(&self.encode(line_break)))
    }

    /// The text as it is stored, with its own line breaks and accents. The bytes are known to be valid.
    fn verbatim(&self, bytes: &[u8]) -> String {
        let body = &bytes[self.mark..];
        let Encoding::Utf16(unit) = self.encoding else { return String::from_utf8_lossy(body).into_owned() };
        let read = if unit(1) == [1, 0] { u16::from_le_bytes } else { u16::from_be_bytes };
        String::from_utf16_lossy(&Vec::from_iter(body.chunks_exact(2).map(|pair| read([pair[0], pair[1]]))))
    }

    /// Where a start of the decoded text ends in the bytes.
    fn offset(&self, bytes: &[u8], decoded: &str) -> usize {
        let text = self.verbatim(bytes);
        let after_line = |start: usize| {
            let ends =
                |at: usize| LINE_BREAKS.iter().find(|&end| text[at..].starts_with(end)).map(|end| at + end.len());
            text[start..].char_indices().find_map(|(at, _)| ends(start + at)).unwrap_or(text.len())
        };
        let start = decoded.matches('\n').fold(0, |start, _| after_line(start));
        let (line, wanted) = (&text[start..after_line(start)], decoded.rsplit('\n').next().unwrap_or_default());
        let mut ends = line.char_indices().map(|(at, _)| at);
        let length = ends.find(|&end| normalized(&line[..end]) == wanted).unwrap_or(line.len());
        self.mark + self.encode(&text[..start + length]).len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn saved(before: &[u8], name: &str, expected: Option<&str>) -> Result<Vec<u8>, Diagnostic> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("m.proof");
        fs::write(&path, before).unwrap();
        let outcome = save_script(&path, name, "cases x ≥ 0\nall auto", expected);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
        let after = fs::read(&path).unwrap();
        assert!(outcome.is_ok() || after == before);
        outcome.map(|_| after)
    }

    #[test]
    fn only_the_one_script_changes() {
        let new = "proof a/THM\n  cases x ≥ 0\n  all auto\nend\n";
        let cases = [
            ("", None, new.to_owned()),
            ("// ∀", None, format!("// ∀\n\n{new}")),
            ("proof */THM\n  skip\nend\n", None, format!("proof */THM\n  skip\nend\n\n{new}")),
            ("proof a/THM, b\n  skip\nend\n\n", None, format!("proof b\n  skip\nend\n\n{new}")),
            ("proof b, a/THM, c\n  skip\nend", None, format!("proof b, c\n  skip\nend\n\n{new}")),
            (
                "/* é */\nproof  a/THM // why\n\tskip // how\nend\n\n\n// last",
                Some("\tskip // how\n"),
                "/* é */\nproof  a/THM // why\n\t// how\n\tcases x ≥ 0\n\tall auto\nend\n\n\n// last".into(),
            ),
            ("proof a/THM\n  arith\nend\n", Some("  skip\n"), new.replace("THM\n", "THM\n  // arith\n")),
        ];
        let encodings: [fn(&str) -> Vec<u8>; 4] = [
            |text| text.into(),
            |text| format!("\u{feff}{text}").into(),
            |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        ];
        for (before, expected, after) in cases {
            for line_break in if before.contains('\n') { &["\n", "\r\n", "\r"][..] } else { &["\n"] } {
                for encode in encodings {
                    let [before, after] = [before, &after].map(|text| encode(&text.replace('\n', line_break)));
                    assert_eq!(saved(&before, "a/THM", expected).unwrap(), after);
                }
            }
        }
    }

    #[test]
    fn mixed_line_breaks_stay() {
        let after = saved(b"// a\r\n// b\nproof a\r\nend\n// c\r", "a", Some("")).unwrap();
        assert_eq!(after, "// a\r\n// b\nproof a\r\n  cases x ≥ 0\r\n  all auto\r\nend\n// c\r".as_bytes());
    }

    #[test]
    fn accents_stay_as_they_were_stored() {
        let after =
            saved("// e\u{301}\u{2028}proof e\u{301}, a\u{300}, o\u{302}\nend\n".as_bytes(), "à", None).unwrap();
        let expected = "// e\u{301}\u{2028}proof e\u{301}, o\u{302}\nend\n\nproof à\n  cases x ≥ 0\n  all auto\nend\n";
        assert_eq!(String::from_utf8(after).unwrap(), expected);
    }

    #[test]
    fn odd_names_are_quoted() {
        for name in ["a b/THM", "a*/THM", "a,b/THM", "a//THM"] {
            assert!(saved(b"", name, None).unwrap().starts_with(format!("proof \"{name}\"\n").as_bytes()));
        }
    }

    #[test]
    fn a_file_that_could_not_hold_the_script_is_left_alone() {
        assert!(saved(b"/* open", "a", None).unwrap_err().message.contains("never closed"));
        assert!(saved(b"// caf\xe9", "a", None).unwrap_err().message.contains("not valid UTF-8"));
    }
}
