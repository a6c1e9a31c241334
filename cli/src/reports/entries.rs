//! What the reports call an entry, and what they say of it.

use std::collections::HashMap;

use maquette_pog::Obligation;
use maquette_project::explaining;
use maquette_syntax::{Diagnostic, Notation};

use crate::run::Run;
use crate::summary::Attempt;

pub const TRUSTED: &str = "The proof rests on an SMT solver's word, and the kernel has not checked all of it.";

/// With the project's name first, if it is one of several.
pub fn qualified(run: &Run, name: &str) -> String {
    run.name.as_ref().map_or(name.into(), |project| format!("{project}/{name}"))
}

pub fn full_name(run: &Run, obligation: &Obligation) -> String {
    qualified(run, &format!("{}/{}", obligation.component, obligation.name))
}

pub fn explanation(run: &Run, attempt: Attempt) -> Vec<String> {
    explaining::lines(run.surroundings(), attempt, None, Notation::Unicode)
}

/// What a diagnostic says after its message.
pub fn remarks(diagnostic: &Diagnostic) -> Vec<String> {
    let related = diagnostic.related.iter().map(|(place, text)| format!("note: {place}: {text}"));
    let notes = diagnostic.notes.iter().map(|note| format!("note: {note}"));
    related.chain(notes).chain(diagnostic.mend.iter().map(|mend| format!("help: {mend}"))).collect()
}

/// CI services merge entries that have one name, so namesakes are numbered.
#[derive(Default)]
pub struct Occurrences(HashMap<String, usize>);

impl Occurrences {
    /// Counted from 1.
    pub fn next(&mut self, name: String) -> usize {
        *self.0.entry(name).and_modify(|count| *count += 1).or_insert(1)
    }
}
