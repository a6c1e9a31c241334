//! Scripts as text: taking one apart into steps, and putting one into a file without disturbing the rest.

use std::ops::Range;

use maquette_kernel::{Name, Term, Type};
use maquette_syntax::{Diagnostic, Notation, Place, Source, print_term, quote};

use super::file::{Proof, ProofFile};
use super::outline::Outline;
use super::tree::{Script, Step};

/// Text that takes the place of a span of bytes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Edit {
    pub span: Range<usize>,
    pub text: String,
}

/// The edits are in order, and do not overlap.
fn edited(text: &str, edits: &[Edit]) -> String {
    let mut text = text.to_owned();
    edits.iter().rev().for_each(|edit| text.replace_range(edit.span.clone(), &edit.text));
    text
}

impl Script {
    pub(crate) fn text(&self) -> &str {
        self.place.text()
    }

    /// The text of each step, to be run one after another. A branch is taken apart too, unless it has an `all`.
    pub fn steps(&self) -> Vec<String> {
        let (mut texts, mut pending) = (Vec::new(), Vec::from_iter(self.steps.iter().rev()));
        while let Some(step) = pending.pop() {
            match step {
                Step::Bullet(_, inner) if !inner.iter().any(|step| matches!(step, Step::All(..))) => {
                    pending.extend(inner.iter().rev());
                }
                _ => texts.push(unindented(&step.extent())),
            }
        }
        texts
    }
}

/// The text, with the choices spelt out of each tactic in it that made the same ones whenever it ran.
pub(super) fn with_choices(whole: &Place, chosen: &[(Place, String)]) -> String {
    let is_steady =
        |(place, text): &&(Place, String)| chosen.iter().all(|(other, again)| other != place || again == text);
    let replacement = |(place, text): &(Place, String)| {
        let start = place.span().start - whole.span().start;
        Edit { span: start..start + place.text().len(), text: text.clone() }
    };
    let mut edits: Vec<_> = chosen.iter().filter(is_steady).map(replacement).collect();
    edits.sort_by_key(|edit| edit.span.start);
    edits.dedup_by_key(|edit| edit.span.start);
    edited(whole.text(), &edits)
}

pub(super) fn with_names(tactic: &str, names: &[Name]) -> String {
    let spelt = |name: &Name| print_term(&Term::variable(*name, Type::integer()), Notation::Unicode);
    format!("{tactic} {}", names.iter().map(spelt).collect::<Vec<_>>().join(", ")).trim_end().into()
}

impl Step {
    pub(super) fn extent(&self) -> Place {
        match self {
            Step::First(tactic) => tactic.place.clone(),
            Step::All(whole, _) => whole.clone(),
            Step::Bullet(dash, inner) => {
                let end = inner.last().map_or(dash.span().end, |last| last.extent().span().end);
                dash.source().place(dash.span().start..end)
            }
        }
    }
}

fn unindented(place: &Place) -> String {
    let margin = place.column() - 1;
    let lines = place.text().lines().map(|line| {
        let blanks = line.chars().take(margin).take_while(|c| matches!(c, ' ' | '\t')).count();
        &line[blanks..]
    });
    lines.collect::<Vec<_>>().join("\n")
}

impl ProofFile {
    /// The proof that names an obligation, rather than matching it by a `*`.
    pub fn proof_naming(&self, name: &str) -> Option<&Proof> {
        let names = |proof: &&Proof| proof.patterns.iter().any(|pattern| pattern.is_name() && pattern.matches(name));
        self.proofs.iter().find(names)
    }

    /// The edits, in order, after which a file proves an obligation by these steps, and all else as before.
    ///
    /// A script for that obligation alone is replaced, but for its comments. If its body is not `expected`, someone
    /// else wrote it in the meantime, and all of it is kept as a comment.
    pub fn edits_to_store(
        source: &Source,
        name: &str,
        steps: &str,
        expected: Option<&str>,
    ) -> Result<Vec<Edit>, Diagnostic> {
        let (file, text) = (Self::parse(source), source.text());
        let old = file.proof_naming(name);
        let model = old.into_iter().chain(&file.proofs).flat_map(|proof| proof.body.text().lines());
        let model = model.into_iter().find(|line| !line.trim().is_empty());
        let margin = model.map_or("  ", |line| &line[..line.len() - line.trim_start().len()]);
        let indented = |text: &str| text.lines().map(|line| format!("{margin}{line}\n")).collect::<String>();
        let body = indented(steps);
        let mut edits = Vec::new();
        match old {
            Some(old) if old.patterns.len() == 1 => {
                let kept: String = if expected == Some(old.body.text()) || old.body.text() == body {
                    let outline = Outline::new(source);
                    let comments = outline.comments(&old.body).into_iter().filter(|comment| !steps.contains(comment));
                    comments.map(|comment| format!("{margin}{comment}\n")).collect()
                } else {
                    old.body.text().lines().map(|line| format!("{margin}// {}\n", line.trim_start())).collect()
                };
                edits.push(Edit { span: old.body.span(), text: kept + &body });
            }
            _ => {
                edits.extend(old.and_then(|shared| without_name(shared, name)));
                let gap = ["", "\n", "\n\n"][2 - text.bytes().rev().take(2).take_while(|&byte| byte == b'\n').count()];
                let gap = if text.is_empty() { "" } else { gap };
                let is_plain = !name.contains(|c: char| c.is_whitespace() || c.is_control() || "\",*".contains(c));
                let header = if is_plain && !name.contains("//") { name.to_owned() } else { quote(name) };
                edits.push(Edit { span: text.len()..text.len(), text: format!("{gap}proof {header}\n{body}end\n") });
            }
        }
        let after = Self::parse(&Source::new(source.file(), edited(text, &edits)));
        if after.proof_naming(name).is_some_and(|new| new.script.is_ok() && new.body.text().ends_with(&body)) {
            return Ok(edits);
        }
        let fallback = || Diagnostic::error(&Place::of_file(source.file()), "the script would not be read back");
        Err(file.diagnostics.last().cloned().unwrap_or_else(fallback))
    }
}

/// Takes a name, and one comma, out of a list of several.
fn without_name(proof: &Proof, name: &str) -> Option<Edit> {
    let index = proof.patterns.iter().position(|pattern| pattern.is_name() && pattern.matches(name))?;
    let span = |index: usize| proof.patterns[index].place.span();
    let span = if index == 0 { span(0).start..span(1).start } else { span(index - 1).end..span(index).end };
    Some(Edit { span, text: String::new() })
}
