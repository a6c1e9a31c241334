//! Guesses which components a text was meant to hold, where the reader could not tell.
//!
//! A name too many only skips more. A name too few would let a namesake, such as a standard theory, stand in for a
//! component that was lost.

use maquette_syntax::{decode, is_space, normalized, unquote};

/// Each with whether it opens a machine.
const KEYWORDS: [(&str, bool); 3] = [("machine", true), ("context", false), ("theory", false)];

/// Each name with whether it is a machine's. A keyword may be misspelt by so many letters.
pub(super) fn headers(bytes: &[u8], tolerance: usize) -> Vec<(String, bool)> {
    // The keywords are in ASCII, so they show in any encoding.
    let lossy = |_| {
        let bytes = Vec::from_iter(bytes.iter().copied().filter(|&byte| byte != 0));
        normalized(&String::from_utf8_lossy(&bytes)).replace('\r', "\n")
    };
    let text = without_comments(&decode("", bytes).unwrap_or_else(lossy));
    let (mut rest, mut may_open, mut found) = (text.trim_start_matches(['\u{feff}', '\u{fffd}']), true, Vec::new());
    while !rest.is_empty() {
        let (word, after) = first_word(rest);
        rest = after.trim_start_matches(is_space);
        if let Some(is_machine) = may_open.then(|| opens(word, tolerance)).flatten() {
            let name = unquote(rest).map_or_else(|| first_word(rest).0.into(), |(name, _)| name);
            let is_name = rest.starts_with(|c: char| c.is_alphanumeric() || "_\"".contains(c));
            found.extend(is_name.then_some((name, is_machine)));
        }
        may_open =
            word.is_empty() || word.eq_ignore_ascii_case("end") || after[..after.len() - rest.len()].contains('\n');
    }
    found
}

fn first_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(is_space).unwrap_or(text.len()))
}

fn opens(word: &str, tolerance: usize) -> Option<bool> {
    let is_near = |keyword: &str| {
        word.len() <= 2 * keyword.len() && strsim::osa_distance(keyword, &word.to_lowercase()) <= tolerance
    };
    KEYWORDS.into_iter().find(|(keyword, _)| is_near(keyword)).map(|(_, is_machine)| is_machine)
}

/// A comment that is never closed stays, since it has swallowed what was meant to be read.
fn without_comments(text: &str) -> String {
    let (mut kept, mut rest, mut may_close) = (String::new(), text, true);
    while let Some(start) = rest.find('/') {
        kept += &rest[..start];
        rest = &rest[start..];
        let length = if rest.starts_with("//") {
            Some(rest.find('\n').unwrap_or(rest.len()))
        } else if may_close && rest.starts_with("/*") {
            let end = rest[2..].find("*/");
            may_close = end.is_some();
            end.map(|end| end + 4)
        } else {
            None
        };
        kept.push(length.map_or('/', |length| if rest[..length].contains('\n') { '\n' } else { ' ' }));
        rest = &rest[length.unwrap_or(1)..];
    }
    kept + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headers_are_found_in_damaged_text_and_not_in_its_comments() {
        let cases: [(&[u8], usize, &[&str]); 7] = [
            (b"  context a end MACHINE \"b c\" end", 0, &["a", "b c"]),
            (b"// caf\xe9\rtheory\r  t\rend", 0, &["t"]),
            (b"machin m end", 0, &[]),
            (b"machin m end", 1, &["m"]),
            (b"/*\ncontext of use */ // /*\nmachine m // */", 0, &["m"]),
            (b"/* open\nmachine m end", 0, &["m"]),
            (b"@a x = machine y\nmachine = 1", 0, &[]),
        ];
        for (bytes, tolerance, names) in cases {
            assert_eq!(Vec::from_iter(headers(bytes, tolerance).into_iter().map(|(name, _)| name)), names);
        }
    }
}
