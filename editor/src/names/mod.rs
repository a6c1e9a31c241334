//! Which declaration each name in a project's files stands for.
//!
//! It works from what was read, and not from what was checked, so it serves a project with errors. Nothing is proved
//! from it: a rename is confirmed against the real checks.

mod builder;
mod contexts;
mod events;
mod machines;
mod scripts;
mod table;
mod traces;

use std::path::Path;
use std::sync::Arc;

use maquette_project::Survey;
use maquette_provers::script::ProofFile;
use maquette_syntax::{Place, Source};

use self::builder::Builder;
pub use self::scripts::Reach;
pub use self::table::{Inner, Names, Spelt, Table};

pub type SymbolId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Context,
    Theory,
    Machine,
    Set,
    Constant,
    Variable,
    Parameter,
    /// By a binder, a definition or a step of a script.
    Bound,
    /// Of an included machine or an instance.
    Prefix,
    Operator,
    Event,
    Property,
    Label,
    Tactic,
}

impl Kind {
    pub fn as_str(self) -> &'static str {
        match self {
            Kind::Context => "context",
            Kind::Theory => "theory",
            Kind::Machine => "machine",
            Kind::Set => "carrier set",
            Kind::Constant => "constant",
            Kind::Variable => "variable",
            Kind::Parameter => "parameter",
            Kind::Bound => "bound variable",
            Kind::Prefix => "prefix",
            Kind::Operator => "operator",
            Kind::Event => "event",
            Kind::Property => "property",
            Kind::Label => "label",
            Kind::Tactic => "tactic",
        }
    }

    pub fn is_component(self) -> bool {
        matches!(self, Kind::Context | Kind::Theory | Kind::Machine)
    }

    /// Whether it stands in formulas.
    pub fn is_identifier(self) -> bool {
        use Kind::*;
        matches!(self, Set | Constant | Variable | Parameter | Bound | Prefix | Operator)
    }
}

pub struct Symbol {
    pub kind: Kind,
    pub name: String,
    /// Its first declaration.
    pub place: Place,
    /// The component, and then any event or property, that it is declared in. Each has the place of its name.
    pub owners: Vec<(String, Place)>,
    /// What a label or an operator stands for, or the formula that a variable is bound in.
    pub text: Option<Place>,
    pub comment: String,
}

pub struct Occurrence {
    pub symbol: SymbolId,
    /// Without quotes, prime or `@`. In `p_x`, the prefix and the variable have one each.
    pub place: Place,
    pub is_declaration: bool,
    /// For a declaration, the names of the component and the event that it stands in.
    pub owners: Vec<String>,
}

pub struct Index {
    pub symbols: Vec<Symbol>,
    /// By file and then by position. A place has several if a script means one thing for each of its obligations.
    pub occurrences: Vec<Occurrence>,
    /// For each component of the survey.
    pub components: Vec<Arc<Names>>,
    /// For each item of a script, the place of its first word and what it can name.
    pub items: Vec<(Place, Reach)>,
}

impl Index {
    pub fn new(survey: &Survey, scripts: &[(Source, ProofFile)], traces: &[Source]) -> Self {
        let mut builder = Builder::new(&survey.components);
        let components = Vec::from_iter((0..survey.components.len()).map(|position| builder.names_of(position)));
        for (name, place, stops_when) in &survey.configured {
            let machine = builder.refer_to_component(name, place, true);
            stops_when.iter().for_each(|formula| builder.formula(formula, &[&machine.identifiers]));
        }
        let items = builder.scripts(scripts, |file| survey.owners_of(Path::new(file)));
        traces.iter().for_each(|trace| builder.trace(trace));
        let roots = Vec::from_iter((0..builder.symbols.len()).map(|symbol| builder.root(symbol)));
        let Builder { symbols, mut occurrences, .. } = builder;
        occurrences.iter_mut().for_each(|it| it.symbol = roots[it.symbol]);
        fn key(it: &Occurrence) -> (&str, Option<&str>, usize, SymbolId) {
            (it.place.source().file(), it.place.source().element(), it.place.span().start, it.symbol)
        }
        occurrences.sort_by(|a, b| key(a).cmp(&key(b)).then(b.is_declaration.cmp(&a.is_declaration)));
        occurrences.dedup_by(|a, b| key(a) == key(b));
        Self { symbols, occurrences, components, items }
    }

    pub fn in_file<'a>(&'a self, file: &'a str) -> &'a [Occurrence] {
        let start = self.occurrences.partition_point(|it| it.place.source().file() < file);
        let rest = &self.occurrences[start..];
        &rest[..rest.partition_point(|it| it.place.source().file() == file && it.place.source().element().is_none())]
    }

    /// The end of a name counts too, unless another starts there.
    pub fn at<'a>(&'a self, file: &'a str, offset: usize) -> Option<&'a Occurrence> {
        let all = self.in_file(file);
        let last = all[..all.partition_point(|it| it.place.span().start <= offset)].last();
        last.filter(|it| offset <= it.place.span().end)
    }

    pub fn of(&self, symbol: SymbolId) -> impl Iterator<Item = &Occurrence> {
        self.occurrences.iter().filter(move |it| it.symbol == symbol)
    }
}
