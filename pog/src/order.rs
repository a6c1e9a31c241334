//! The graph of the links between components.

use maquette_syntax::{Component, Derivation, Diagnostic, Label};
use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

/// How a component depends on another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Link {
    Extends,
    Sees,
    Refines,
    Imports,
    Includes,
    PartOf,
    Recomposes,
    InstantiatesContext,
    InstantiatesMachine,
}

impl Link {
    pub fn as_str(self) -> &'static str {
        match self {
            Link::Extends => "extends",
            Link::Sees => "sees",
            Link::Refines => "refines",
            Link::Imports => "imports",
            Link::Includes => "includes",
            Link::PartOf => "is part of",
            Link::Recomposes => "recomposes",
            Link::InstantiatesContext | Link::InstantiatesMachine => "instantiates",
        }
    }

    pub fn is_to_machine(self) -> bool {
        !matches!(self, Link::Extends | Link::Sees | Link::Imports | Link::InstantiatesContext)
    }
}

/// As in Rodin, a context and a machine may have the same name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Sort {
    Context,
    Machine,
}

impl Sort {
    fn of(component: &Component) -> Self {
        if matches!(component, Component::Context(_)) { Sort::Context } else { Sort::Machine }
    }

    fn word(self) -> &'static str {
        if self == Sort::Context { "context" } else { "machine" }
    }
}

struct Reference<'a> {
    link: Link,
    target: &'a Label,
}

impl Reference<'_> {
    fn sort(&self) -> Sort {
        if self.link.is_to_machine() { Sort::Machine } else { Sort::Context }
    }
}

fn references(component: &Component) -> Vec<Reference<'_>> {
    let to = |link| move |target| Reference { link, target };
    let mut references: Vec<_> = match component {
        Component::Context(context) => {
            let generic = context.instantiations.iter().flat_map(|instance| &instance.contexts);
            context.extends.iter().map(to(Link::Extends)).chain(generic.map(to(Link::InstantiatesContext))).collect()
        }
        Component::Machine(machine) => {
            let origins = machine.derivation.iter().flat_map(|derivation| {
                derivation.origins().iter().map(to(match derivation {
                    Derivation::PartOf(_) => Link::PartOf,
                    Derivation::Recomposes(_) => Link::Recomposes,
                    _ => Link::InstantiatesMachine,
                }))
            });
            let mut included = Vec::from_iter(machine.includes.iter().map(|inclusion| &inclusion.machine));
            included.dedup_by_key(|name| &name.text);
            let usual = machine.refines.iter().map(to(Link::Refines)).chain(machine.sees.iter().map(to(Link::Sees)));
            usual.chain(origins).chain(included.into_iter().map(to(Link::Includes))).collect()
        }
    };
    references.extend(component.imports().iter().map(to(Link::Imports)));
    references
}

/// The components that it names.
pub fn links(component: &Component) -> Vec<(Link, String)> {
    references(component).into_iter().map(|it| (it.link, it.target.text.clone())).collect()
}

/// A machine, and all that it depends on.
pub(crate) fn needed_by(components: &[Component], machine: &str) -> Vec<Component> {
    let (mut is_needed, mut waiting) = (vec![false; components.len()], vec![(Sort::Machine, machine)]);
    while let Some((sort, name)) = waiting.pop() {
        for (component, is_needed) in components.iter().zip(&mut is_needed) {
            if Sort::of(component) == sort && component.name().text == name && !std::mem::replace(is_needed, true) {
                waiting.extend(references(component).into_iter().map(|it| (it.sort(), it.target.text.as_str())));
            }
        }
    }
    components.iter().zip(is_needed).filter(|(_, is_needed)| *is_needed).map(|(it, _)| it.clone()).collect()
}

/// Theories share their names with contexts, but are reached only by importing, and only they are.
fn misuse(Reference { link, target, .. }: &Reference, found: &Component) -> Option<Diagnostic> {
    let (kind, mend) = match (*link == Link::Imports, matches!(found, Component::Context(it) if it.theory.is_some())) {
        (true, false) => ("context", "a context extends it, a machine sees it, and a theory cannot use it"),
        (false, true) => ("theory", "name it after `imports`"),
        _ => return None,
    };
    Some(Diagnostic::error(&target.place, format!("`{}` is a {kind}", target.text)).with_mend(mend))
}

/// Reports components that are defined twice, missing or in a cycle. So wherever a component refers to one that does
/// not precede it in the result, there is an error.
pub(crate) fn dependencies_first<'a>(
    components: &'a [Component],
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<&'a Component> {
    let mut graph = DiGraph::<&Component, Reference>::new();
    let mut nodes = FxHashMap::default();
    for component in components {
        let (name, sort, node) = (component.name(), Sort::of(component), graph.add_node(component));
        let first = *nodes.entry((sort, &*name.text)).or_insert(node);
        if first != node {
            diagnostics.push(
                Diagnostic::error(&name.place, format!("the {} `{}` is defined twice", sort.word(), name.text))
                    .with_related(&graph[first].name().place, "first defined here")
                    .with_mend("rename one, or move one out of the project"),
            );
        }
    }
    for (index, component) in components.iter().enumerate() {
        for reference in references(component) {
            match nodes.get(&(reference.sort(), &*reference.target.text)) {
                Some(&target) => {
                    diagnostics.extend(misuse(&reference, graph[target]));
                    graph.add_edge(NodeIndex::new(index), target, reference);
                }
                None => diagnostics.push(missing(&reference, components)),
            }
        }
    }
    let groups = tarjan_scc(&graph);
    diagnostics.extend(groups.iter().filter_map(|group| cycle(&graph, group)));
    groups.into_iter().flatten().map(|node| graph[node]).collect()
}

fn missing(reference: &Reference, components: &[Component]) -> Diagnostic {
    let Label { text, place } = reference.target;
    if let Some((project, theory)) = text.strip_prefix('/').and_then(|rest| rest.rsplit_once('/')) {
        return Diagnostic::error(place, format!("the theory `{theory}` of the project `{project}` is missing"))
            .with_mend(format!("put the folder `{project}`, with its `{theory}.tuf`, beside this project's"));
    }
    let sort = if reference.link == Link::Imports { "theory" } else { reference.sort().word() };
    let error = Diagnostic::error(place, format!("there is no {sort} `{text}` in this project"));
    if let Some(other) = components.iter().find(|component| component.name().text == *text) {
        let mend = "a context extends contexts; a machine sees contexts and refines a machine";
        return error
            .with_related(&other.name().place, format!("`{text}` is a {}", Sort::of(other).word()))
            .with_mend(mend);
    }
    let candidates = components.iter().filter(|component| Sort::of(component) == reference.sort());
    error
        .with_mend("if it is in another file, name the folder that holds both")
        .with_suggestion(text, candidates.map(|component| &*component.name().text))
}

fn cycle(graph: &DiGraph<&Component, Reference>, group: &[NodeIndex]) -> Option<Diagnostic> {
    let mut links: Vec<_> =
        group.iter().flat_map(|&n| graph.edges(n)).filter(|e| group.contains(&e.target())).collect();
    links.sort_by_key(EdgeRef::id);
    let (first, rest) = links.split_first()?;
    let message = format!("`{}` {} itself", graph[first.source()].name().text, first.weight().link.as_str());
    let message = if rest.is_empty() { message } else { message + ", through a cycle" };
    let error = rest.iter().fold(Diagnostic::error(&first.weight().target.place, message), |error, link| {
        let (verb, target) = (link.weight().link.as_str(), link.weight().target);
        error.with_related(&target.place, format!("`{}` {verb} `{}`", graph[link.source()].name().text, target.text))
    });
    Some(error.with_mend("remove one link of the cycle"))
}
