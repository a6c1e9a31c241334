//! A `.proof` file: scripts for obligations, and tactics that the user names.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use maquette_syntax::{Diagnostic, Formula, Place, Source};

use super::consultant::Consultant;
use super::grammar::RESERVED;
use super::outline::{Item, Outline};
use super::pieces::{Piece, Role};
use super::scanner::{Parsed, Scanner};
use super::tree::{Definition, Script};
use crate::library::Shelf;

const MOST_PARAMETERS: usize = 100;

/// What a file holds. Where there are errors, it has all that could be read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ProofFile {
    pub proofs: Vec<Proof>,
    /// Every fault of the file, those inside its proofs included.
    pub diagnostics: Vec<Diagnostic>,
    /// In order. An item with a fault has those up to the fault.
    pub pieces: Vec<Piece>,
    definitions: Vec<Definition>,
    pub(crate) marks: Vec<Mark>,
}

/// `trigger LEMMA: PATTERN, …` or `opaque OPERATOR`, in the file of a theory.
#[derive(Clone, Debug)]
pub(crate) struct Mark {
    pub(crate) is_opaque: bool,
    pub(crate) name: Place,
    pub(crate) patterns: Vec<Formula>,
}

impl Mark {
    pub(crate) const EVERY_LEMMA: &str = "*";
}

/// One `proof … end`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proof {
    pub patterns: Vec<Pattern>,
    pub script: Result<Script, Diagnostic>,
    /// From `proof` to `end`.
    pub place: Place,
    /// The whole lines between those two. Other steps can be written in their place.
    pub body: Place,
}

/// An obligation's name, in which `*` stands for any text unless the name is quoted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pattern {
    pub place: Place,
    /// The text between the stars.
    pieces: Vec<String>,
}

/// The tactics that the files of a project name, and the solver behind `smt`.
#[derive(Clone, Debug, Default)]
pub struct Tactics {
    pub(crate) named: BTreeMap<String, Definition>,
    pub(crate) consultant: Option<Arc<Consultant>>,
    pub(crate) shelf: Option<&'static Shelf>,
}

impl ProofFile {
    pub fn parse(source: &Source) -> Self {
        let outline = Outline::new(source);
        let mut file = Self { diagnostics: outline.diagnostics.clone(), ..Self::default() };
        let mut named = HashMap::new();
        for item in &outline.items {
            outline.pieces.push(Role::Item, &item.keyword);
            let read = match item.keyword.text() {
                "proof" => file.read_proof(&outline, item, &mut named),
                "tactic" => definition(&outline, item).map(|definition| file.definitions.push(definition)),
                "trigger" | "opaque" => mark(&outline, item).map(|mark| file.marks.push(mark)),
                other => {
                    Err(Diagnostic::error(&item.keyword, format!("expected `proof` or `tactic`, found `{other}`"))
                        .with_suggestion(other, ["proof", "tactic"]))
                }
            };
            file.diagnostics.extend(read.err());
        }
        file.pieces = outline.pieces.into_pieces();
        file.diagnostics.sort_by_key(|diagnostic| diagnostic.place.span().start);
        file
    }

    /// `named` has the place at which each obligation was first named.
    fn read_proof(&mut self, outline: &Outline, item: &Item, named: &mut HashMap<String, Place>) -> Parsed<()> {
        let mut header = outline.scanner(&item.header);
        let patterns = header.list(Pattern::parse)?;
        header.finish()?;
        let names = || patterns.iter().filter(|pattern| pattern.is_name());
        self.diagnostics.extend(names().filter_map(|new| Some((new, named.get(&new.pieces[0])?))).map(|(new, old)| {
            Diagnostic::error(&new.place, format!("there is already a proof of `{}`", new.place.text()))
                .with_related(old, "the first is here")
        }));
        names().for_each(|new| _ = named.entry(new.pieces[0].clone()).or_insert_with(|| new.place.clone()));
        let script = outline.script(item);
        self.diagnostics.extend(script.as_ref().err().cloned());
        self.proofs.push(Proof { patterns, script, place: item.whole.clone(), body: item.body.clone() });
        Ok(())
    }

    /// The proofs that cover an obligation: one that names it, then those whose patterns spell out most of the name.
    pub fn proofs_for(&self, name: &str) -> Vec<&Proof> {
        let closeness = |proof: &Proof| {
            let matching = proof.patterns.iter().filter(|pattern| pattern.matches(name));
            matching.map(|pattern| (pattern.is_name(), pattern.pieces.iter().map(String::len).sum::<usize>())).max()
        };
        let mut found: Vec<_> = self.proofs.iter().filter(|proof| closeness(proof).is_some()).collect();
        found.sort_by_key(|proof| Reverse(closeness(proof)));
        found
    }
}

fn mark(outline: &Outline, item: &Item) -> Parsed<Mark> {
    let (mut header, is_opaque) = (outline.scanner(&item.header), item.keyword.text() == "opaque");
    if !is_opaque && header.rest().starts_with(Mark::EVERY_LEMMA) {
        let name = header.take(Mark::EVERY_LEMMA.len());
        return header.finish().map(|()| Mark { is_opaque, name, patterns: Vec::new() });
    }
    if header.word().is_empty() {
        return Err(header.expected("a name"));
    }
    let role = if is_opaque { Role::Operator } else { Role::Lemma(header.word().into()) };
    let name = header.take_as(role, header.word().len());
    let patterns = if !is_opaque && header.eat(":") { header.list(Scanner::formula)? } else { Vec::new() };
    header.finish().map(|()| Mark { is_opaque, name, patterns })
}

fn definition(outline: &Outline, item: &Item) -> Parsed<Definition> {
    let mut header = outline.scanner(&item.header);
    if !header.word().starts_with(char::is_alphabetic) {
        return Err(header.expected("a name for the tactic"));
    }
    let name = header.take_as(Role::NewTactic, header.word().len());
    if RESERVED.contains(&name.text()) {
        return Err(Diagnostic::error(&name, format!("`{}` already has a meaning in scripts", name.text())));
    }
    let parameters = header.optional_list(Scanner::naming)?;
    header.finish()?;
    if parameters.len() > MOST_PARAMETERS {
        return Err(Diagnostic::error(
            &name,
            format!("this tactic has more than the limit of {MOST_PARAMETERS} parameters"),
        ));
    }
    if (1..parameters.len()).any(|index| parameters[..index].contains(&parameters[index])) {
        return Err(Diagnostic::error(&item.header, "two parameters have the same name"));
    }
    Ok(Definition { whole: item.whole.clone(), name, parameters, body: outline.script(item)?.steps })
}

impl Pattern {
    fn parse(scanner: &mut Scanner) -> Parsed<Self> {
        let start = scanner.start();
        let (text, is_quoted) = scanner.spelling("the name of an obligation", &[','])?;
        let pieces = if is_quoted { vec![text] } else { text.split('*').map(str::to_owned).collect() };
        Ok(Self { place: scanner.note(Role::Pattern, scanner.since(start)), pieces })
    }

    /// Whether it stands for one obligation only.
    pub fn is_name(&self) -> bool {
        self.pieces.len() == 1
    }

    pub fn matches(&self, name: &str) -> bool {
        let [first, middle @ .., last] = &self.pieces[..] else { return self.pieces == [name] };
        let inner = name.strip_prefix(first.as_str()).and_then(|rest| rest.strip_suffix(last.as_str()));
        inner
            .and_then(|inner| middle.iter().try_fold(inner, |rest, piece| Some(rest.split_once(piece.as_str())?.1)))
            .is_some()
    }
}

impl Tactics {
    pub fn with_solver(consultant: Option<Consultant>) -> Self {
        Self { named: BTreeMap::new(), consultant: consultant.map(Arc::new), shelf: None }
    }

    pub fn consultant(&self) -> Option<&Consultant> {
        self.consultant.as_deref()
    }

    /// In alphabetical order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.named.keys().map(String::as_str)
    }

    /// Each definition as it is written.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.named.values().map(|definition| definition.whole.text())
    }

    /// Adds the tactics that a file names. A name that is taken keeps its meaning, and gives an error.
    pub fn add(&mut self, file: &ProofFile) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        for definition in &file.definitions {
            let name = definition.name.text();
            match self.named.get(name) {
                Some(first) => errors.push(
                    Diagnostic::error(&definition.name, format!("there is already a tactic `{name}`"))
                        .with_related(&first.name, "the first is here"),
                ),
                None => drop(self.named.insert(name.to_owned(), definition.clone())),
            }
        }
        errors
    }
}
