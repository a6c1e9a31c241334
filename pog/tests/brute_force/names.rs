//! Gives the entities of a project names from a pool so small that they clash.
//!
//! A generator spells each entity with a word of its own, so its oracle knows nothing of names. Each entity then draws
//! from the pool, and keeps the first name that the static checks accept. So a case has as many clashes as they let
//! through, and none is lost to a clash that they rightly refuse.
//!
//! Some clashes rightly change the meaning: a variable is kept, two parameters are one, a binder shadows a name. A
//! generator rules those out with [`apart`].

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use fastrand::Rng;
use maquette_pog::{Obligation, obligations_of};

use crate::trial::checked;

/// `x0` is the first choice of a fresh name for `x`, and `p_x` is `x` with the prefix `p`.
const POOL: [&str; 4] = ["x", "x0", "p", "p_x"];

const APART: &str = "// ≠ ";

const KEYWORDS: &str = "BOOL FALSE INITIALISATION TRUE always any as axioms bool by card case constants context end \
    event events eventually extends external fairness finite imports includes inherits instantiates invariants is keep \
    machine max of on operator part property recomposes refines relapses sees sets shared step strong synchronises \
    then theorem theory using variables variant via weak when whenever where with";

/// A comment, which says that the name must stay different from each of the others.
pub fn apart<'a>(name: &str, others: impl IntoIterator<Item = &'a str>) -> String {
    format!("{APART}{name}{}\n", String::from_iter(others.into_iter().map(|other| format!(" {other}"))))
}

pub struct Naming {
    prefixes: Vec<String>,
    drawn: BTreeMap<String, &'static str>,
}

/// How the draws of a family went.
#[derive(Default)]
pub struct Clashes {
    accepted: usize,
    refused: usize,
    projects: usize,
    /// The projects in which two sets, constants, variables or parameters came to have one name.
    with_namesakes: usize,
}

impl Naming {
    /// `None` if the static checks refuse the text as it is.
    pub fn draw(rng: &mut Rng, text: &str, clashes: &mut Clashes) -> Option<Self> {
        let identifiers = identifiers(&obligations_of("case.eventb", text).ok()?);
        let mut naming = Self { prefixes: prefixes(text), drawn: BTreeMap::new() };
        let in_identifiers = BTreeSet::from_iter(identifiers.iter().flat_map(|it| naming.entities(it)));
        let words = uncommented(text).flat_map(pieces).filter(|piece| is_name(piece));
        let mut entities = Vec::from_iter(BTreeSet::from_iter(words.flat_map(|word| naming.entities(word))));
        rng.shuffle(&mut entities);
        for entity in entities {
            let mut pool = POOL;
            rng.shuffle(&mut pool);
            // Each try costs a check, and most faults lie among the identifiers.
            let tries = if in_identifiers.contains(entity) { pool.len() } else { 1 };
            pool[..tries].iter().any(|name| naming.try_name(entity, name, text, clashes));
        }
        let spellings = BTreeSet::from_iter(identifiers.iter().map(|it| naming.apply(it)));
        clashes.projects += 1;
        clashes.with_namesakes += usize::from(spellings.len() < identifiers.len());
        Some(naming)
    }

    fn try_name(&mut self, entity: &str, name: &'static str, text: &str, clashes: &mut Clashes) -> bool {
        let is_taken = self.drawn.values().any(|other| *other == name);
        self.drawn.insert(entity.into(), name);
        let renamed = self.apply(text);
        let is_accepted = keeps_apart(&renamed) && {
            let is_accepted = checked(&renamed).development.is_some();
            clashes.accepted += usize::from(is_taken && is_accepted);
            clashes.refused += usize::from(!is_accepted);
            is_accepted
        };
        if !is_accepted {
            self.drawn.remove(entity);
        }
        is_accepted
    }

    pub fn apply(&self, text: &str) -> String {
        let mut renamed = String::new();
        for piece in pieces(text) {
            for (index, entity) in self.entities(piece).into_iter().enumerate() {
                renamed += if index == 0 { "" } else { "_" };
                renamed += self.drawn.get(entity).copied().unwrap_or(entity);
            }
        }
        renamed
    }

    /// The prefixes of a word, and what is left of it.
    fn entities<'a>(&self, mut word: &'a str) -> Vec<&'a str> {
        let mut entities = Vec::new();
        while let Some((prefix, rest)) = word.split_once('_').filter(|it| self.prefixes.iter().any(|p| p == it.0)) {
            entities.push(prefix);
            word = rest;
        }
        entities.push(word);
        entities
    }
}

impl Clashes {
    /// Static checks that refused every clash would otherwise pass.
    pub fn assert_common(&self) {
        assert!(self.accepted >= self.projects * 3, "fewer than three clashes in a project are accepted");
        assert!(self.with_namesakes * 5 >= self.projects, "fewer than a fifth have two identifiers of one name");
    }
}

impl fmt::Display for Clashes {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { accepted, refused, projects, with_namesakes } = self;
        write!(f, "{projects} projects, {with_namesakes} with two identifiers of one name, ")?;
        write!(f, "{accepted} clashes accepted and {refused} refused")
    }
}

fn identifiers(obligations: &[Obligation]) -> BTreeSet<&'static str> {
    let scopes = obligations.iter().map(|obligation| &obligation.scope);
    let names = scopes.flat_map(|it| it.identifiers.iter().map(|it| it.name).chain(it.carriers.iter().copied()));
    names.map(|name| name.as_str().trim_end_matches('\'')).collect()
}

fn prefixes(text: &str) -> Vec<String> {
    let lists = uncommented(text).filter_map(|line| Some(line.split_once(" as ")?.1.split_whitespace()));
    lists.flat_map(|words| words.take_while(|word| is_name(word))).map(String::from).collect()
}

fn keeps_apart(text: &str) -> bool {
    let mut rules = text.lines().filter_map(|line| line.split_once(APART)?.1.split_once(' '));
    rules.all(|(name, others)| others.split(' ').all(|other| other != name))
}

fn uncommented(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter_map(|line| line.split("//").next())
}

/// Words, and what stands between them.
fn pieces(text: &str) -> impl Iterator<Item = &str> {
    let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    let runs = text.as_bytes().chunk_by(move |a, b| is_in_word(a) == is_in_word(b));
    runs.map(|run| str::from_utf8(run).expect("a word is ASCII, so it splits no character"))
}

fn is_name(piece: &str) -> bool {
    piece.starts_with(|first: char| first.is_ascii_alphabetic()) && KEYWORDS.split(' ').all(|word| word != piece)
}
