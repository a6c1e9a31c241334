//! A state graph in Graphviz's DOT language.

use crate::instance::Values;
use crate::run::{Run, named};
use crate::search::{Graph, Search};

/// Initial states have a double border, and those that were not expanded a dashed one.
pub(crate) fn drawing(start: &Run, search: &Search) -> String {
    let (graph, spelling) = (Graph::of(search), start.spelling());
    let equations = |values: &Values| {
        Vec::from_iter(named(values, &spelling).into_iter().map(|(name, value)| escaped(&format!("{name} = {value}"))))
    };
    let mut lines =
        vec![format!("digraph \"{}\" {{", escaped(&start.semantics.machine().name)), "  node [shape=box];".into()];
    for (id, (state, is_initial)) in search.listed_states().iter().enumerate() {
        let border = [(*is_initial, ", peripheries=2"), (id >= graph.edges.len(), ", style=dashed")];
        let border = String::from_iter(border.into_iter().filter(|it| it.0).map(|it| it.1));
        lines.push(format!("  {id} [label=\"{}\\l\"{border}];", equations(state).join("\\l")));
    }
    for (from, edge) in
        graph.edges.iter().enumerate().flat_map(|(from, edges)| edges.iter().map(move |edge| (from, edge)))
    {
        let label = &graph.labels[edge.label as usize];
        let event = escaped(&start.semantics.transitions[label.event].event.name);
        let parameters = if label.parameters.is_empty() {
            String::new()
        } else {
            format!("({})", equations(&label.parameters).join(", "))
        };
        lines.push(format!("  {from} -> {} [label=\"{event}{parameters}\"];", edge.to));
    }
    lines.join("\n") + "\n}\n"
}

fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"")
}
