//! Tar archives, and the names of entries in any archive.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use tar::{Builder, EntryType, Header};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::{COUNTDOWN, COUNTDOWN_OBLIGATIONS, Folder, Run};

const CONTEXT: &str = r#"<org.eventb.core.contextFile version="3"/>"#;

fn header(name: &[u8], kind: EntryType, size: u64) -> Header {
    let mut header = Header::new_gnu();
    header.as_old_mut().name[..name.len()].copy_from_slice(name);
    header.set_entry_type(kind);
    header.set_size(size);
    header.set_cksum();
    header
}

pub(crate) fn tarred(files: &[(&[u8], &str)]) -> Vec<u8> {
    let mut tar = Builder::new(Vec::new());
    for (name, text) in files {
        tar.append(&header(name, EntryType::Regular, text.len() as u64), text.as_bytes()).unwrap();
    }
    tar.into_inner().unwrap()
}

pub(crate) fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
    gzip.write_all(bytes).unwrap();
    gzip.finish().unwrap()
}

/// The names are not marked as UTF-8. The writer would mark them, so they replace names in ASCII.
fn zipped(files: &[(&[u8], &str)]) -> Vec<u8> {
    let stand_in = |index: usize| vec![b'J' + index as u8; files[index].0.len()];
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (index, (_, text)) in files.iter().enumerate() {
        zip.start_file(String::from_utf8(stand_in(index)).unwrap(), SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    let mut bytes = zip.finish().unwrap().into_inner();
    for (index, (name, _)) in files.iter().enumerate() {
        while let Some(at) = bytes.windows(name.len()).position(|window| window == stand_in(index)) {
            bytes[at..at + name.len()].copy_from_slice(name);
        }
    }
    bytes
}

fn run(command: &str, name: &str, bytes: &[u8]) -> Run {
    let folder = Folder::with(&[]);
    folder.write(name, bytes);
    folder.run(&format!("{command} {name}"))
}

#[test]
fn a_tar_archive_is_read_like_a_zip() {
    let tar = tarred(&[(b"./../P/m.eventb", COUNTDOWN), (b"P/._m.eventb", "junk"), (b"P/notes.md", "junk")]);
    for (name, bytes) in [("p.tar", &tar), ("p.TAR.GZ", &gzipped(&tar)), ("p.tgz", &gzipped(&tar)), ("p.tar.gz", &tar)]
    {
        assert_eq!(run("obligations --format json", name, bytes).exits(0).all(), COUNTDOWN_OBLIGATIONS);
    }
    let folder = Folder::with(&[("p/m.eventb", COUNTDOWN)]);
    folder.write("p/more.tgz", &gzipped(&tarred(&[(b"c.eventb", "context c axioms @a x end")])));
    folder.run("check p").exits(2).says("more.tgz/c.eventb");
    let mut long = Builder::new(Vec::new());
    let mut entry = header(b"", EntryType::Regular, COUNTDOWN.len() as u64);
    long.append_data(&mut entry, format!("{}/m.eventb", "P".repeat(200)), COUNTDOWN.as_bytes()).unwrap();
    run("check", "p.tar", &long.into_inner().unwrap()).exits(0);
}

#[test]
fn a_tar_archive_loses_no_model_in_silence() {
    let two = tarred(&[(b"a.eventb", "context a end"), (b"b.eventb", "context b end")]);
    let mut damaged = gzipped(&two);
    let sum = damaged.len() - 8;
    damaged[sum] ^= 1;
    let link = [header(b"c.eventb", EntryType::Link, 0).as_bytes(), &two[..]].concat();
    for (bytes, fault) in [
        (&two[..1024], "it is cut short"),
        (&two[..1540], "cannot be read as a tar archive"),
        (&[&two[..], &two].concat(), "more follows the mark of its end"),
        (&[&two[..1024], &two].concat(), "it holds `a.eventb` twice"),
        (&damaged, "cannot be read as a tar archive"),
        (&link, "`c.eventb` in it is a link"),
        (COUNTDOWN.as_bytes(), "cannot be read as a tar archive"),
    ] {
        run("check", "p.tar", bytes).exits(2).says(fault);
    }
    let nested = tarred(&[(b"a.eventb", "context a end"), (b"more.tgz", "")]);
    run("check", "p.tar", &nested).exits(0).says("an archive inside an archive is not opened");
}

#[test]
fn a_tar_archive_has_limits() {
    let model = format!("context c end{}", " ".repeat(8 << 20));
    run("check", "p.tgz", &gzipped(&tarred(&[(b"c.eventb", &model)]))).exits(2).says("limit of 8 MiB");
    run("check", "p.tar", header(b"film", EntryType::Regular, 2 << 30).as_bytes()).exits(2).says("limit of 1024 MiB");
    let mut endless_name = gzipped(header(b"name", EntryType::GNULongName, 1 << 40).as_bytes());
    endless_name.extend(gzipped(&vec![b'a'; 1 << 20]).repeat(33));
    run("check", "p.tgz", &endless_name).exits(2).says("limit of 32 MiB");
    let names = Vec::from_iter((0..=10_000).map(|number| format!("{number}.eventb")));
    let files = Vec::from_iter(names.iter().map(|name| (name.as_bytes(), "")));
    run("check", "p.tar", &tarred(&files)).exits(2).says("limit of 10000 models");
}

#[test]
fn references_show_the_code_page_of_a_name() {
    for (bytes, name) in [
        ("données".as_bytes(), "données"),
        ("donne\u{301}es".as_bytes(), "données"),
        (b"donn\xe9es", "données"),
        (b"\xca\xfd\xbe\xdd", "数据"),
        (b"\xa4\xa0\xad\xad\xeb\xa5", "данные"),
        (b"\xe4\xe0\xed\xed\xfb\xe5", "данные"),
        // Its second byte is that of a backslash.
        (b"\x95\x5c", "表"),
    ] {
        let machine = format!(
            r#"<org.eventb.core.machineFile version="5">
            <org.eventb.core.seesContext name="a" org.eventb.core.target="{name}"/></org.eventb.core.machineFile>"#
        );
        let path = [b"P/", bytes, b".buc"].concat();
        let files = [(&path[..], CONTEXT), (b"P/m.bum", &machine)];
        for (archive, bytes) in [("p.zip", zipped(&files)), ("p.tar", tarred(&files))] {
            let said = run("check", archive, &bytes).exits(0).err;
            assert!(!said.contains("warning"), "{name}: {said}");
        }
    }
}

#[test]
fn a_name_that_nothing_confirms_gets_a_warning() {
    let run = run("check", "p.zip", &zipped(&[(b"P/donn\x82es.buc", CONTEXT)]));
    run.exits(0).says("données.buc: this name may be garbled");
}
