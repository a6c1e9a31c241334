//! Shows diagnostics on standard error. If that is closed there is nobody to tell, so its errors are ignored.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, Write};

use ariadne::{CharSet, Color, Config, IndexType, Label, Report, ReportKind};
use maquette_repl::spelling::{is_ascii, respelled};
use maquette_syntax::{Diagnostic, Place, Severity, Source};

use crate::status::Failure;
use crate::terminal::{Palette, counted, legible, printable};

/// Shows an error that ends the command.
pub fn refuse(error: Diagnostic) -> Failure {
    show(&[error]);
    Failure::IllFormed
}

pub fn show(diagnostics: &[Diagnostic]) {
    let (mut out, palette) = (BufWriter::new(io::stderr().lock()), Palette::of(&io::stderr()));
    let mut sources = Sources::default();
    let _ = diagnostics.iter().try_for_each(|diagnostic| write(&mut out, diagnostic, &mut sources, palette));
    let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
    if errors > 1 {
        let _ = writeln!(out, "{}", palette.paint(counted(errors, "error"), Color::Red));
    }
    let _ = out.flush();
}

/// For a fault that has no place in a file.
pub fn fail(message: &impl Display) {
    let _ = writeln!(io::stderr(), "{} {message}", Palette::of(&io::stderr()).paint("error:", Color::Red));
}

/// For a slip on the command line, which changes no result.
pub fn warn(message: &str) {
    let _ = writeln!(io::stderr(), "{} {message}", Palette::of(&io::stderr()).paint("warning:", Color::Yellow));
}

/// For a way on that belongs to no one diagnostic.
pub fn help(message: &str) {
    let _ = writeln!(io::stderr(), "{} {message}", Palette::of(&io::stderr()).paint("help:", Color::Cyan));
}

pub fn word(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "note",
    }
}

fn write(out: &mut impl Write, diagnostic: &Diagnostic, sources: &mut Sources, palette: Palette) -> io::Result<()> {
    let colour = match diagnostic.severity {
        Severity::Error => Color::Red,
        Severity::Warning => Color::Yellow,
        Severity::Note => Color::Cyan,
    };
    let place = &diagnostic.place;
    // The first line stands alone, for grep and for editors.
    let heading = palette.paint(format!("{}:", word(diagnostic.severity)), colour);
    writeln!(out, "{heading} {}", printable(&format!("{place}: {}", respelled(&diagnostic.message))))?;
    let has_text = |place: &Place| !place.source().text().is_empty();
    let (shown, unshown): (Vec<_>, Vec<_>) =
        diagnostic.related.iter().partition(|(other, _)| has_text(place) && has_text(other));
    let elsewhere = unshown.iter().map(|(place, text)| printable(&format!("{place}: {}", respelled(text))));
    let mut notes = elsewhere.chain(diagnostic.notes.iter().map(|note| legible(note)));
    let mend = diagnostic.mend.as_deref().map(legible);
    if !has_text(place) {
        notes.try_for_each(|note| writeln!(out, "  Note: {note}"))?;
        return mend.iter().try_for_each(|mend| writeln!(out, "  Help: {mend}"));
    }
    let config = Config::new()
        .with_color(palette.has_colour)
        .with_index_type(IndexType::Byte)
        .with_char_set(if is_ascii() { CharSet::Ascii } else { CharSet::Unicode });
    let mut report = Report::build(ReportKind::Error, sources.span(place))
        .with_config(config)
        .with_label(Label::new(sources.span(place)).with_color(colour).with_message("here"));
    for (order, (place, text)) in (1..).zip(shown) {
        report.add_label(
            Label::new(sources.span(place))
                .with_color(Color::Blue)
                .with_message(printable(&respelled(text)))
                .with_order(order),
        );
    }
    notes.for_each(|note| report.add_note(note));
    mend.iter().for_each(|mend| report.add_help(mend));
    let mut drawn = Vec::new();
    report.finish().write(sources, &mut drawn)?;
    // Its own heading would repeat ours.
    drawn.split_inclusive(|&byte| byte == b'\n').skip(1).try_for_each(|line| out.write_all(line))
}

/// The texts that have been quoted so far. An index into them names one to ariadne.
#[derive(Default)]
struct Sources(Vec<(Source, ariadne::Source)>);

impl Sources {
    fn span(&mut self, place: &Place) -> (usize, std::ops::Range<usize>) {
        let source = place.source();
        let index = self.0.iter().rposition(|(known, _)| known == source).unwrap_or_else(|| {
            self.0.push((source.clone(), source.text().to_owned().into()));
            self.0.len() - 1
        });
        (index, place.span())
    }
}

impl ariadne::Cache<usize> for Sources {
    type Storage = String;

    fn fetch(&mut self, index: &usize) -> Result<&ariadne::Source, impl fmt::Debug> {
        self.0.get(*index).map(|(_, lines)| lines).ok_or("no such source")
    }

    fn display<'a>(&self, index: &'a usize) -> Option<impl Display + 'a> {
        let (source, _) = self.0.get(*index)?;
        let file = source.file();
        Some(printable(&source.element().map_or(file.into(), |element| format!("{file}: {element}"))))
    }
}
