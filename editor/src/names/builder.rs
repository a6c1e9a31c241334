//! Makes symbols and notes their occurrences. The other files say what each kind of text declares and refers to.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use maquette_syntax::{Component, Labelled, Mention, Place, mentions};

use super::{Kind, Names, Occurrence, Spelt, Symbol, SymbolId, Table};

pub(super) struct Builder<'a> {
    sources: &'a [Component],
    /// By whether it is a machine, and its name. Of two namesakes the first counts, as in the static checks.
    pub positions: HashMap<(bool, &'a str), usize>,
    /// A component that is being visited has no names yet, which ends a cycle.
    visited: Vec<Option<Arc<Names>>>,
    /// The first are the components, in their order.
    pub symbols: Vec<Symbol>,
    /// For each symbol, an earlier one that it has turned out to be, or else itself.
    same_as: Vec<SymbolId>,
    pub occurrences: Vec<Occurrence>,
    pub owners: Vec<(String, Place)>,
    /// The labels of deterministic actions. Those are substituted, and so are no hypotheses for a script to cite.
    pub substituted: HashSet<SymbolId>,
}

impl<'a> Builder<'a> {
    pub fn new(sources: &'a [Component]) -> Self {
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

    pub fn names_of(&mut self, position: usize) -> Arc<Names> {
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
    pub fn refer_to_component(&mut self, name: &str, place: &Place, is_machine: bool) -> Arc<Names> {
        let Some(&position) = self.positions.get(&(is_machine, name)) else { return Arc::default() };
        self.refer(&Spelt::of(name, position), place);
        self.names_of(position)
    }

    pub fn declare(&mut self, kind: Kind, name: &str, place: &Place, comment: &str) -> Spelt {
        let spelt = Spelt::of(name, self.symbols.len());
        let (own, owners) = (place.find(name).unwrap_or_else(|| place.clone()), self.owners.clone());
        self.same_as.push(self.symbols.len());
        self.symbols.push(Symbol { kind, name: name.into(), place: own, owners, text: None, comment: comment.into() });
        self.note(&spelt, place, true);
        spelt
    }

    pub fn declare_for(&mut self, kind: Kind, (name, place): (&str, &Place), text: &Place, comment: &str) -> Spelt {
        let spelt = self.declare(kind, name, place, comment);
        self.symbols[spelt.last()].text = Some(text.clone());
        spelt
    }

    /// It is a new symbol unless it is known already.
    pub fn declare_again(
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
    pub fn element<T>(&mut self, element: &Labelled<T>, known: Option<&Spelt>, scope: &[&Table]) -> Spelt {
        let label = (&*element.label.text, &element.label.place);
        self.formula(&element.place, scope);
        match known {
            Some(_) => self.declare_again(known, Kind::Label, label, ""),
            None => made_up(self.declare_for(Kind::Label, label, &element.place, &element.comment), label.1, scope),
        }
    }

    pub fn refer(&mut self, spelt: &Spelt, place: &Place) {
        self.note(spelt, place, false);
    }

    /// A name that its place does not spell, such as a label that CamilleX makes up, has no occurrence.
    fn note(&mut self, spelt: &Spelt, place: &Place, is_declaration: bool) {
        let Some(start) = place.find(&spelt.text).map(|found| found.span().start) else { return };
        self.occurrences.extend(spelt.parts.iter().filter(|(span, _)| !span.is_empty()).map(|(span, symbol)| {
            let place = place.source().place(start + span.start..start + span.end);
            let owners = self.owners.iter().filter(|_| is_declaration).map(|(name, _)| name.clone()).collect();
            Occurrence { symbol: *symbol, place, is_declaration, owners }
        }));
    }

    /// By the first table that has the name.
    pub fn refer_in(&mut self, scope: &[&Table], name: &str, place: &Place) {
        if let Some(spelt) = scope.iter().find_map(|table| table.get(name)) {
            self.refer(spelt, place);
        }
    }

    pub fn formula(&mut self, place: &Place, scope: &[&Table]) {
        self.follow(mentions(place.in_file()), place.in_file(), |builder, name, at| builder.refer_in(scope, name, at));
    }

    /// `free` gets each free identifier, without its prime.
    pub fn follow(&mut self, mentions: Vec<Mention>, whole: &Place, mut free: impl FnMut(&mut Self, &str, &Place)) {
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
    pub fn join(&mut self, table: &mut Table, spelt: Spelt) {
        match table.get(&spelt.text) {
            Some(known) => self.identify(known, &spelt),
            None => table.add(spelt),
        }
    }

    pub fn identify(&mut self, one: &Spelt, other: &Spelt) {
        for ((_, a), (_, b)) in one.parts.iter().zip(other.parts.iter()).filter(|(a, b)| a.0 == b.0) {
            let (a, b) = (self.root(*a), self.root(*b));
            self.same_as[a.max(b)] = a.min(b);
        }
    }

    pub fn root(&self, mut symbol: SymbolId) -> SymbolId {
        while self.same_as[symbol] != symbol {
            symbol = self.same_as[symbol];
        }
        symbol
    }

    pub fn kind(&self, spelt: &Spelt) -> Kind {
        self.symbols[spelt.last()].kind
    }
}

/// A label that a dialect makes of names has those for its parts, as in `k-def`, `act_x` and `axm_RECORD_field`. Its
/// place is then that of the last name.
fn made_up(label: Spelt, place: &Place, scope: &[&Table]) -> Spelt {
    let known = |name: &str| scope.iter().find_map(|table| table.get(name));
    let Some(name) = known(place.text().trim_matches('"')).filter(|_| place.find(&label.text).is_none()) else {
        return label;
    };
    let before_name = || {
        let head = label.text.strip_suffix(&*name.text)?.strip_suffix('_')?;
        let with_record =
            head.split_once('_').and_then(|(word, record)| Some(Spelt::fixed(word).then("_", known(record)?)));
        Some(with_record.unwrap_or_else(|| Spelt::fixed(head)).then("_", name))
    };
    let after_name = label.text.strip_prefix(&*name.text).filter(|rest| rest.starts_with('-'));
    let parts = after_name.map(|rest| name.then(rest, &Spelt::default())).or_else(before_name);
    parts.map_or_else(|| label.clone(), |parts| parts.then("", &Spelt::of("", label.last())))
}
