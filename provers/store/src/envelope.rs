//! What stands before the records: a line that names the kind of file and its format, then a checksum.

use xxhash_rust::xxh3::xxh3_64;

const FORMAT: &str = "1";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    Proofs,
    Cache,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unreadable {
    #[error("it is not a file of proofs that maquette wrote")]
    Foreign,
    #[error("it has format {0}, which needs a later maquette")]
    Later(u32),
    #[error("it is damaged or cut short")]
    Damaged,
}

impl Kind {
    fn title(self) -> &'static str {
        match self {
            Kind::Proofs => "maquette proofs ",
            Kind::Cache => "maquette cache ",
        }
    }

    pub(crate) fn seal(self, payload: &[u8]) -> Vec<u8> {
        // The zero byte makes git take the file for binary, and leave its line breaks alone.
        [self.title().as_bytes(), FORMAT.as_bytes(), b"\n\0", &xxh3_64(payload).to_le_bytes(), payload].concat()
    }

    pub(crate) fn unseal(self, bytes: &[u8]) -> Result<&[u8], Unreadable> {
        let rest = bytes.strip_prefix(self.title().as_bytes()).ok_or(Unreadable::Foreign)?;
        let (format, rest) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
        if format != FORMAT.as_bytes() {
            return Err(String::from_utf8_lossy(format).parse().map_or(Unreadable::Damaged, Unreadable::Later));
        }
        let (checksum, payload) =
            rest.strip_prefix(b"\n\0").and_then(<[u8]>::split_first_chunk).ok_or(Unreadable::Damaged)?;
        if *checksum == xxh3_64(payload).to_le_bytes() { Ok(payload) } else { Err(Unreadable::Damaged) }
    }
}
