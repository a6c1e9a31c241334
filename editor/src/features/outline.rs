//! The structure of one file.

use gen_lsp_types::SymbolKind;
use maquette_explorer::{Scenario, ScenarioPart};
use maquette_provers::script::Role;
use maquette_syntax::{Component, Declared, Event, Label, Labelled, Place};
use serde_json::{Value, json};

use super::{Context, Language};

struct Node {
    name: String,
    kind: SymbolKind,
    place: Place,
    /// Where its text ends, but for its children.
    end: usize,
    detail: String,
    children: Vec<Node>,
}

impl Node {
    fn new(name: &str, kind: SymbolKind, place: &Place) -> Self {
        Self {
            name: name.into(),
            kind,
            place: place.clone(),
            end: place.span().end,
            detail: String::new(),
            children: Vec::new(),
        }
    }

    fn of(name: &Label, kind: SymbolKind, children: impl Iterator<Item = Node>) -> Self {
        // A name that could not be read is empty, which the protocol forbids.
        let mut children = Vec::from_iter(
            children.filter(|it| !it.name.trim().is_empty() && it.place.span().start > name.place.span().start),
        );
        children.sort_by_key(|child| child.place.span().start);
        let end = children.iter().map(|child| child.end).max().unwrap_or(name.place.span().end);
        Self { children, end, ..Self::new(&name.text, kind, &name.place) }
    }
}

fn declared(all: &[Declared], kind: SymbolKind) -> impl Iterator<Item = Node> {
    all.iter().map(move |it| Node::new(it.name.as_str(), kind, &it.place))
}

fn labelled<T>(all: &[Labelled<T>]) -> impl Iterator<Item = Node> {
    all.iter().map(|it| Node {
        end: it.place.in_file().span().end.max(it.label.place.span().end),
        detail: Vec::from_iter(it.place.text().split_whitespace()).join(" "),
        ..Node::new(&format!("@{}", it.label.text), SymbolKind::Property, &it.label.place)
    })
}

fn event(it: &Event) -> Node {
    let clauses = labelled(&it.guards).chain(labelled(&it.witnesses)).chain(labelled(&it.actions));
    Node::of(&it.name, SymbolKind::Event, declared(&it.parameters, SymbolKind::Field).chain(clauses))
}

fn component(it: &Component) -> Node {
    match it {
        Component::Context(it) => {
            let definitions = it.theory.iter().flat_map(|theory| &theory.definitions);
            let definitions = definitions.map(|it| Node {
                end: it.place.span().end,
                ..Node::new(it.name.name.as_str(), SymbolKind::Function, &it.name.place)
            });
            let names = declared(&it.sets, SymbolKind::Class).chain(declared(&it.constants, SymbolKind::Constant));
            Node::of(&it.name, SymbolKind::Namespace, names.chain(definitions).chain(labelled(&it.axioms)))
        }
        Component::Machine(it) => {
            let names = declared(&it.variables, SymbolKind::Variable).chain(declared(&it.shared, SymbolKind::Variable));
            let properties = it
                .temporal
                .properties
                .iter()
                .map(|it| Node::new(&it.label.text, SymbolKind::Interface, &it.label.place));
            let stated = labelled(&it.invariants).chain(labelled(&it.variants)).chain(properties);
            Node::of(&it.name, SymbolKind::Module, names.chain(stated).chain(it.events.iter().map(event)))
        }
    }
}

impl Context<'_> {
    pub(super) fn outline(&self) -> Vec<Value> {
        let mut nodes = match self.language {
            Language::Model => self
                .snapshot
                .survey
                .components
                .iter()
                .filter(|it| it.name().place.source().file() == self.file())
                .map(component)
                .collect(),
            Language::Script => self.script_outline(),
            Language::Trace => {
                let parts =
                    Scenario::read(self.file(), self.document.text.as_bytes()).map(|it| it.parts()).unwrap_or_default();
                let step = |part: &ScenarioPart| {
                    if let ScenarioPart::Step(name, place) = part {
                        Some(Node::new(name, SymbolKind::Event, place))
                    } else {
                        None
                    }
                };
                parts.iter().filter_map(step).collect()
            }
            Language::Other => Vec::new(),
        };
        nodes.retain(|node| !node.name.trim().is_empty());
        if self.desk.client.can("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport") {
            return nodes.iter().map(|node| self.nested(node)).collect();
        }
        let mut flat = Vec::new();
        nodes.iter().for_each(|node| self.flatten(node, None, &mut flat));
        flat
    }

    fn script_outline(&self) -> Vec<Node> {
        let files = self.snapshot.scripts().iter().filter(|(source, _)| source.file() == self.file());
        let items = files.flat_map(|(_, file)| file.pieces.chunk_by(|_, (role, _)| *role != Role::Item));
        let node = |pieces: &[(Role, Place)]| {
            let (role, name) = pieces.get(1)?;
            let kind = if *role == Role::Pattern { SymbolKind::Method } else { SymbolKind::Function };
            Some(Node {
                end: pieces.last()?.1.span().end,
                detail: pieces[0].1.text().into(),
                ..Node::new(name.text(), kind, name)
            })
        };
        items.filter_map(node).collect()
    }

    fn nested(&self, node: &Node) -> Value {
        json!({
            "name": node.name,
            "detail": node.detail,
            "kind": node.kind,
            "range": self.text.range(node.place.span().start..node.end),
            "selectionRange": self.text.range(node.place.span()),
            "children": Vec::from_iter(node.children.iter().map(|child| self.nested(child))),
        })
    }

    fn flatten(&self, node: &Node, container: Option<&str>, flat: &mut Vec<Value>) {
        let location = self.desk.location(&node.place);
        flat.push(json!({"name": node.name, "kind": node.kind, "location": location, "containerName": container.unwrap_or_default()}));
        node.children.iter().for_each(|child| self.flatten(child, Some(&node.name), flat));
    }
}
