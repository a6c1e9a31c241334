//! The words that may stand at the cursor.

use gen_lsp_types::{CompletionItem, CompletionItemKind, Position, TextEdit};
use maquette_explorer::Scenario;
use maquette_provers::script::manual::TACTICS;
use maquette_provers::script::word;
use maquette_syntax::{
    Component, Notation, PieceKind, Place, is_identifier_part, pieces, print_term, spelt_formula, spelt_name,
};

use super::{Context, Language};
use crate::names::{Index, Inner, Kind, Names, Spelt};

#[rustfmt::skip]
const IN_FORMULAS: &[&str] = &[
    "card", "dom", "ran", "finite", "partition", "min", "max", "union", "inter", "bool", "mod", "id", "prj1", "prj2",
    "BOOL", "TRUE", "FALSE",
];
const OF_FILES: &[&str] = &["context", "machine", "theory"];
const OF_CONTEXTS: &[&str] = &["extends", "imports", "sets", "constants", "axioms", "theorem", "instantiates", "end"];
const OF_THEORIES: &[&str] =
    &["imports", "sets", "datatype", "operator", "predicate", "where", "case", "theorem", "end"];
#[rustfmt::skip]
const OF_MACHINES: &[&str] = &[
    "refines", "sees", "imports", "includes", "variables", "invariants", "theorem", "variant", "events", "event",
    "convergent", "anticipated", "extends", "synchronises", "any", "where", "with", "then", "end", "weak fairness",
    "strong fairness", "property", "inherits",
];
const OF_TRACES: &[&str] = &["machine", "set", "size", "constant", "step", "check", "enabled", "disabled", "repeat"];

fn offer(label: &str, kind: CompletionItemKind, detail: Option<String>) -> CompletionItem {
    CompletionItem { label: label.into(), kind: Some(kind), detail, ..CompletionItem::default() }
}

fn keywords(all: &[&str]) -> impl Iterator<Item = CompletionItem> {
    all.iter().map(|word| offer(word, CompletionItemKind::Keyword, None))
}

impl Context<'_> {
    pub(super) fn completions(&self, position: Position) -> Vec<CompletionItem> {
        let here = self.place(position);
        let line = &self.text.source.text()[self.text.line(here.line()).start..here.span().start];
        let is_naming = self.language == Language::Script && line.trim_start().starts_with("proof ");
        let lead = line.trim_end_matches(|c| is_identifier_part(c) || is_naming && "/.*-'".contains(c));
        let start = here.span().start - (line.len() - lead.len());
        let mut items = match self.language {
            _ if lead.contains("//") => Vec::new(),
            Language::Model => self.in_model(start, lead),
            Language::Script if is_naming => self.obligation_names(),
            Language::Script => self.in_script(start, lead),
            Language::Trace => self.in_trace(lead),
            Language::Other => Vec::new(),
        };
        let mut seen = std::collections::HashSet::new();
        items.retain(|item| seen.insert(item.label.clone()));
        for (rank, item) in items.iter_mut().enumerate() {
            let edit = TextEdit { range: self.text.range(start..here.span().start), new_text: item.label.clone() };
            (item.text_edit, item.sort_text) = (Some(edit.into()), Some(format!("{rank:05}")));
        }
        items
    }

    fn named<'s>(&self, all: impl IntoIterator<Item = &'s Spelt>) -> Vec<CompletionItem> {
        let item = |spelt: &Spelt| {
            let symbol = &self.snapshot.index().symbols[spelt.last()];
            let (kind, label) = match symbol.kind {
                Kind::Set => (CompletionItemKind::Class, spelt_formula(&spelt.text)),
                Kind::Constant => (CompletionItemKind::Constant, spelt_formula(&spelt.text)),
                Kind::Operator => (CompletionItemKind::Function, spelt_formula(&spelt.text)),
                kind if kind.is_identifier() => (CompletionItemKind::Variable, spelt_formula(&spelt.text)),
                Kind::Label => (CompletionItemKind::Property, word(&spelt.text)),
                Kind::Event | Kind::Property => (CompletionItemKind::Event, spelt_name(&spelt.text)),
                _ => (CompletionItemKind::Module, spelt_name(&spelt.text)),
            };
            let formula = symbol.text.as_ref().filter(|_| symbol.kind == Kind::Label).map(|it| it.text().to_owned());
            offer(
                &label,
                kind,
                formula.or_else(|| self.type_of(symbol).map(|ty| ty.to_string())).or(Some(symbol.kind.as_str().into())),
            )
        };
        all.into_iter().map(item).collect()
    }

    fn components(&self, kind: Kind) -> Vec<CompletionItem> {
        let index = self.snapshot.index();
        self.named(index.components.iter().map(|it| &it.name).filter(|it| index.symbols[it.last()].kind == kind))
    }

    fn identifiers(&self, names: &Names, inner: Option<&Inner>) -> Vec<CompletionItem> {
        let mut items = self.named(inner.iter().flat_map(|it| it.parameters.iter()).chain(names.identifiers.iter()));
        items.extend(keywords(IN_FORMULAS));
        items
    }

    fn in_model(&self, start: usize, lead: &str) -> Vec<CompletionItem> {
        let is_before = |place: &Place| place.source().file() == self.file() && place.span().end <= start;
        let components = self.snapshot.survey.components.iter().zip(&self.snapshot.index().components);
        let Some((component, names)) = components.rev().find(|(it, _)| is_before(&it.name().place)) else {
            return keywords(OF_FILES).collect();
        };
        let before = Vec::from_iter(pieces(&self.text.source).into_iter().take_while(|(_, span)| span.start < start));
        let clause = before
            .iter()
            .rev()
            .find_map(|(kind, _)| if let PieceKind::Keyword(word) = kind { Some(*word) } else { None });
        let (own_keywords, inner) = match component {
            Component::Context(it) => (if it.theory.is_some() { OF_THEORIES } else { OF_CONTEXTS }, None),
            Component::Machine(it) => {
                let events = it.events.iter().map(|it| (&it.name, &names.events));
                let heads = events.chain(it.temporal.properties.iter().map(|it| (&it.label, &names.properties)));
                let last =
                    heads.filter(|(name, _)| is_before(&name.place)).max_by_key(|(name, _)| name.place.span().start);
                (OF_MACHINES, last.and_then(|(name, all)| all.get(&*name.text)))
            }
        };
        let (above, is_machine) =
            (names.abstraction.clone().unwrap_or_default(), matches!(component, Component::Machine(_)));
        let mut items = match clause.unwrap_or_default() {
            _ if lead.ends_with('@')
                || before.last().is_some_and(|(kind, span)| *kind == PieceKind::Comment && start < span.end) =>
            {
                return Vec::new();
            }
            "refines" | "extends" if inner.is_some() => self.named(above.events.values().map(|it| &it.name)),
            "refines" | "includes" | "recomposes" | "part" => self.components(Kind::Machine),
            "instantiates" if is_machine => self.components(Kind::Machine),
            "extends" | "sees" => self.components(Kind::Context),
            "imports" => {
                let standard = maquette_theories::STANDARD
                    .iter()
                    .map(|it| offer(it.name, CompletionItemKind::Module, Some("standard theory".into())));
                standard.chain(self.components(Kind::Theory)).collect()
            }
            "synchronises" => self.named(names.included.values().map(|it| &it.name)),
            "weak" | "strong" | "by" | "on" => self.named(names.events.values().map(|it| &it.name)),
            "using" | "inherits" => self.named(names.properties.values().map(|it| &it.name)),
            "variables" => self.named(
                above.identifiers.iter().filter(|it| self.snapshot.index().symbols[it.last()].kind == Kind::Variable),
            ),
            "sets" | "constants" | "any" | "event" | "events" | "end" => Vec::new(),
            _ => self.identifiers(names, inner.map(|it| &**it)),
        };
        items.retain(|it| it.kind != Some(CompletionItemKind::Module) || *it.label != *names.name.text);
        items.extend(keywords(own_keywords).chain(keywords(OF_FILES)));
        items
    }

    /// Those that have failed come first.
    fn obligation_names(&self) -> Vec<CompletionItem> {
        let survey = &self.snapshot.survey;
        let failures = self.bench.run.progress().failures.clone();
        let owners = Vec::from_iter(
            survey.owners_of(&self.document.path).into_iter().map(|at| &*survey.components[at].name().text),
        );
        let mut own =
            Vec::from_iter(self.ledger().entries.iter().filter(|it| owners.contains(&&*it.task.obligation.component)));
        own.sort_by_key(|entry| !failures.contains_key(&entry.title));
        let verdict = |title| failures.get(title).map(|failure| failure.outcome.verdict.as_str().into());
        own.iter()
            .map(|entry| {
                offer(&word(&entry.task.obligation.name), CompletionItemKind::Reference, verdict(&entry.title))
            })
            .collect()
    }

    fn in_script(&self, start: usize, lead: &str) -> Vec<CompletionItem> {
        let index: &Index = self.snapshot.index();
        let item =
            index.items.iter().rfind(|(place, _)| place.source().file() == self.file() && place.span().end < start);
        let Some((opening, reach)) = item.filter(|_| !lead.is_empty()) else {
            return keywords(&["proof", "tactic", "end"]).collect();
        };
        let own = index
            .in_file(self.file())
            .iter()
            .filter(|it| it.is_declaration && (opening.span().start..start).contains(&it.place.span().start));
        let own = Vec::from_iter(own.map(|it| (index.symbols[it.symbol].kind, Spelt::of(it.place.text(), it.symbol))));
        let own = |kind| own.iter().rev().filter(move |(own, _)| *own == kind).map(|(_, spelt)| spelt);
        if lead.ends_with('@') {
            let known = reach.0.iter().flat_map(|(names, inner)| inner.labels.iter().chain(names.labels.iter()));
            return self.named(own(Kind::Label).chain(known));
        }
        let last = lead.split([' ', '\t', '(']).rfind(|word| !word.is_empty()).unwrap_or("-");
        if ["-", "then", "else", "try", "repeat", "all", "by"].contains(&last) {
            let built_in =
                TACTICS.iter().map(|it| offer(it.name(), CompletionItemKind::Keyword, Some(it.effect.into())));
            let named = index
                .symbols
                .iter()
                .filter(|it| it.kind == Kind::Tactic)
                .map(|it| offer(&it.name, CompletionItemKind::Function, None));
            return built_in.chain(named).collect();
        }
        let mut items = self.named(own(Kind::Bound));
        items.extend(reach.0.iter().take(1).flat_map(|(names, inner)| self.identifiers(names, Some(inner))));
        if lead
            .split([' ', '('])
            .any(|word| ["apply", "rewrite", "with", "only", "inst", "using", "from"].contains(&word))
        {
            items.extend(
                reach
                    .0
                    .iter()
                    .take(1)
                    .flat_map(|(names, _)| self.named(names.lemmas.iter().filter(|it| it.parts.len() == 1))),
            );
            let statement = |it: maquette_provers::LibraryEntry| Some(print_term(it.statement(), Notation::Unicode));
            let library = maquette_provers::library().filter(|it| !it.is_repetition());
            items.extend(library.map(|it| offer(it.name(), CompletionItemKind::Reference, statement(it))));
        }
        items
    }

    fn in_trace(&self, lead: &str) -> Vec<CompletionItem> {
        // The line that is being typed may spoil the whole, so only the head is read.
        let head = self
            .text
            .source
            .text()
            .lines()
            .filter(|line| ["maquette", "machine"].iter().any(|it| line.trim_start().starts_with(it)));
        let head = format!("{}\nstep INITIALISATION", Vec::from_iter(head).join("\n"));
        let (scenario, index) = (Scenario::read(self.file(), head.as_bytes()).ok(), self.snapshot.index());
        let is_named = |it: &&std::sync::Arc<Names>| {
            scenario.iter().filter_map(Scenario::machine).any(|(name, _)| *it.name.text == *name)
        };
        let names = index.components.iter().rfind(is_named).cloned().unwrap_or_default();
        match Vec::from_iter(lead.split([' ', '(']).filter(|word| !word.is_empty()))[..] {
            [] => keywords(OF_TRACES).collect(),
            ["machine"] => self.components(Kind::Machine),
            ["step" | "enabled" | "disabled"] => self.named(names.events.values().map(|it| &it.name)),
            [_, event, ..] => self
                .identifiers(&names, names.events.get(event).map(|it| &**it))
                .into_iter()
                .chain(keywords(&["changes", "gives"]))
                .collect(),
            _ => self.identifiers(&names, None),
        }
    }
}
