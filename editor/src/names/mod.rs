//! Which declaration each name in a project's files stands for.
//!
//! It works from what was read, and not from what was checked, so it serves a project with errors. Nothing is proved
//! from it: a rename is confirmed against the real checks.

mod contexts;
mod events;
mod machines;
mod scripts;
mod table;
mod traces;

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use maquette_project::Survey;
use maquette_provers::script::ProofFile;
use maquette_syntax::{Component, Labelled, Mention, Place, Source, mentions};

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

    /// The occurrences at each place.
    pub fn places(&self) -> impl Iterator<Item = &[Occurrence]> {
        self.occurrences.chunk_by(|a, b| a.place.span() == b.place.span() && a.place == b.place)
    }

    pub fn of(&self, symbol: SymbolId) -> impl Iterator<Item = &Occurrence> {
        self.occurrences.iter().filter(move |it| it.symbol == symbol)
    }
}

struct Builder<'a> {
    sources: &'a [Component],
    /// By whether it is a machine, and its name. Of two namesakes the first counts, as in the static checks.
    positions: HashMap<(bool, &'a str), usize>,
    /// A component that is being visited has no names yet, which ends a cycle.
    visited: Vec<Option<Arc<Names>>>,
    /// The first are the components, in their order.
    symbols: Vec<Symbol>,
    /// For each symbol, an earlier one that it has turned out to be, or else itself.
    same_as: Vec<SymbolId>,
    occurrences: Vec<Occurrence>,
    owners: Vec<(String, Place)>,
    /// The labels of deterministic actions. Those are substituted, and so are no hypotheses for a script to cite.
    substituted: HashSet<SymbolId>,
}

impl<'a> Builder<'a> {
    fn new(sources: &'a [Component]) -> Self {
        let key = |it: &'a Component| (matches!(it, Component::Machine(_)), it.name().text.as_str());
        let positions = sources.iter().enumerate().rev().map(|(position, it)| (key(it), position)).collect();
        let (symbols, same_as, occurrences, owners, substituted) = Default::default();
        let mut builder = Self {
            sources,
            positions,
            visited: vec![None; sources.len()],
            symbols,
            same_as,
            occurrences,
            owners,
            substituted,
        };
        for source in sources {
            let (kind, comment) = match source {
                Component::Machine(machine) => (Kind::Machine, &machine.comment),
                Component::Context(context) if context.theory.is_some() => (Kind::Theory, &context.comment),
                Component::Context(context) => (Kind::Context, &context.comment),
            };
            builder.declare(kind, &source.name().text, &source.name().place, comment);
        }
        builder
    }

    fn names_of(&mut self, position: usize) -> Arc<Names> {
        if let Some(known) = &self.visited[position] {
            return known.clone();
        }
        self.visited[position] = Some(Arc::default());
        let (source, name) = (&self.sources[position], self.sources[position].name());
        let outer = std::mem::replace(&mut self.owners, vec![(name.text.clone(), name.place.clone())]);
        let own = Names { name: Spelt::of(&name.text, position), ..Names::default() };
        let names = Arc::new(match source {
            Component::Context(context) => self.context(context, own),
            Component::Machine(machine) => self.machine(machine, own),
        });
        self.owners = outer;
        self.visited[position].insert(names).clone()
    }

    /// One that is missing has no names.
    fn refer_to_component(&mut self, name: &str, place: &Place, is_machine: bool) -> Arc<Names> {
        let Some(&position) = self.positions.get(&(is_machine, name)) else { return Arc::default() };
        self.refer(&Spelt::of(name, position), place);
        self.names_of(position)
    }

    fn declare(&mut self, kind: Kind, name: &str, place: &Place, comment: &str) -> Spelt {
        let spelt = Spelt::of(name, self.symbols.len());
        let (own, owners) = (place.find(name).unwrap_or_else(|| place.clone()), self.owners.clone());
        self.same_as.push(self.symbols.len());
        self.symbols.push(Symbol { kind, name: name.into(), place: own, owners, text: None, comment: comment.into() });
        self.note(&spelt, place, true);
        spelt
    }

    fn declare_for(&mut self, kind: Kind, (name, place): (&str, &Place), text: &Place, comment: &str) -> Spelt {
        let spelt = self.declare(kind, name, place, comment);
        self.symbols[spelt.last()].text = Some(text.clone());
        spelt
    }

    /// It is a new symbol unless it is known already.
    fn declare_again(
        &mut self,
        known: Option<&Spelt>,
        kind: Kind,
        (name, place): (&str, &Place),
        comment: &str,
    ) -> Spelt {
        known
            .inspect(|known| self.note(known, place, true))
            .cloned()
            .unwrap_or_else(|| self.declare(kind, name, place, comment))
    }

    /// Declares its label, and follows its formula.
    fn element<T>(&mut self, element: &Labelled<T>, known: Option<&Spelt>, scope: &[&Table]) -> Spelt {
        let label = (&*element.label.text, &element.label.place);
        self.formula(&element.place, scope);
        match known {
            Some(_) => self.declare_again(known, Kind::Label, label, ""),
            None => self.declare_for(Kind::Label, label, &element.place, &element.comment),
        }
    }

    fn refer(&mut self, spelt: &Spelt, place: &Place) {
        self.note(spelt, place, false);
    }

    /// A name that its place does not spell, such as a label that CamilleX makes up, has no occurrence.
    fn note(&mut self, spelt: &Spelt, place: &Place, is_declaration: bool) {
        let Some(start) = place.find(&spelt.text).map(|found| found.span().start) else { return };
        self.occurrences.extend(spelt.parts.iter().map(|(span, symbol)| {
            let place = place.source().place(start + span.start..start + span.end);
            let owners = self.owners.iter().filter(|_| is_declaration).map(|(name, _)| name.clone()).collect();
            Occurrence { symbol: *symbol, place, is_declaration, owners }
        }));
    }

    /// By the first table that has the name.
    fn refer_in(&mut self, scope: &[&Table], name: &str, place: &Place) {
        if let Some(spelt) = scope.iter().find_map(|table| table.get(name)) {
            self.refer(spelt, place);
        }
    }

    fn formula(&mut self, place: &Place, scope: &[&Table]) {
        self.follow(mentions(place.in_file()), place.in_file(), |builder, name, at| builder.refer_in(scope, name, at));
    }

    /// `free` gets each free identifier, without its prime.
    fn follow(&mut self, mentions: Vec<Mention>, whole: &Place, mut free: impl FnMut(&mut Self, &str, &Place)) {
        let mut bound = HashMap::new();
        for Mention { name, place, binder, .. } in mentions {
            let name = name.as_str().trim_end_matches('\'');
            let Some(binder) = binder else {
                free(self, name, &place);
                continue;
            };
            let declare = || self.declare_for(Kind::Bound, (name, &binder), whole, "");
            let spelt = bound.entry(binder.span().start).or_insert_with(declare);
            self.refer(spelt, &place);
        }
    }

    /// Where the table has that spelling already, the two are one.
    fn join(&mut self, table: &mut Table, spelt: Spelt) {
        match table.get(&spelt.text) {
            Some(known) => self.identify(known, &spelt),
            None => table.add(spelt),
        }
    }

    fn identify(&mut self, one: &Spelt, other: &Spelt) {
        for ((_, a), (_, b)) in one.parts.iter().zip(other.parts.iter()).filter(|(a, b)| a.0 == b.0) {
            let (a, b) = (self.root(*a), self.root(*b));
            self.same_as[a.max(b)] = a.min(b);
        }
    }

    fn root(&self, mut symbol: SymbolId) -> SymbolId {
        while self.same_as[symbol] != symbol {
            symbol = self.same_as[symbol];
        }
        symbol
    }

    fn kind(&self, spelt: &Spelt) -> Kind {
        self.symbols[spelt.last()].kind
    }
}
