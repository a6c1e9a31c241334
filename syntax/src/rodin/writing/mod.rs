//! Plain contexts and machines as Rodin's `.buc` and `.bum` files.

pub(crate) mod element;
pub(crate) mod formulas;
pub(crate) mod keywords;
mod reprinting;
pub(crate) mod theory;

use self::element::{Escaped, Node, is_xml_character};
use super::xml::PREFIX;
use crate::component::{
    Component, Context, Convergence, DEFAULT_VARIANT_LABEL, Declared, Event, Label, Labelled, Machine,
};
use crate::diagnostic::Diagnostic;
use crate::formula::Formula;

/// The static checker and the generator of plain Event-B.
const CONFIGURATION: &str = "org.eventb.core.fwd";

type Written<T = Vec<Node>> = Result<T, Diagnostic>;

/// The file of a component, which must be named after it. Only the clauses of plain Event-B are written, and each
/// formula must [suit Rodin](crate::Environment::formula_suits_rodin). It fails on a name that Rodin cannot have.
pub fn write_rodin(component: &Component) -> Result<String, Diagnostic> {
    let root = match component {
        Component::Context(it) => context(it),
        Component::Machine(it) => machine(it),
    };
    Ok(root?.document())
}

/// The `.project` file, by which Eclipse knows a folder as a project that Rodin builds.
pub fn write_rodin_project(name: &str) -> String {
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<projectDescription>
    <name>{}</name>
    <comment></comment>
    <projects></projects>
    <buildSpec>
        <buildCommand>
            <name>org.rodinp.core.rodinbuilder</name>
            <arguments></arguments>
        </buildCommand>
    </buildSpec>
    <natures>
        <nature>org.rodinp.core.rodinnature</nature>
    </natures>
</projectDescription>
"#,
        Escaped(name)
    )
}

fn context(context: &Context) -> Written<Node> {
    let mut root = root("contextFile", 3, &context.comment);
    root.adopt(targets("extendsContext", &context.extends)?);
    root.adopt(declarations("carrierSet", &context.sets)?);
    root.adopt(declarations("constant", &context.constants)?);
    root.adopt(facts("axiom", &context.axioms)?);
    Ok(root)
}

fn machine(machine: &Machine) -> Written<Node> {
    let mut root = root("machineFile", 5, &machine.comment);
    root.adopt(targets("refinesMachine", machine.refines.as_slice())?);
    root.adopt(targets("seesContext", &machine.sees)?);
    root.adopt(declarations("variable", &machine.variables)?);
    root.adopt(facts("invariant", &machine.invariants)?);
    root.adopt(match &machine.variants[..] {
        [lone] if lone.label.text == DEFAULT_VARIANT_LABEL => {
            vec![commented(node("variant").with(core("expression"), formula(lone)?), &lone.comment)]
        }
        all => each(all, |it| labelled("variant", it, "expression", formula(it)?))?,
    });
    root.adopt(each(&machine.events, event)?);
    Ok(root)
}

fn event(event: &Event) -> Written<Node> {
    let convergence = match event.convergence {
        Convergence::Ordinary => 0,
        Convergence::Convergent => 1,
        Convergence::Anticipated => 2,
    };
    let head = node("event").with(core("label"), label(&event.name)?).with(core("convergence"), convergence);
    let mut node = commented(head.with(core("extended"), event.extended), &event.comment);
    node.adopt(targets("refinesEvent", &event.refines)?);
    node.adopt(declarations("parameter", &event.parameters)?);
    node.adopt(facts("guard", &event.guards)?);
    node.adopt(facts("witness", &event.witnesses)?);
    node.adopt(each(&event.actions, |it| {
        let formulas = Vec::from_iter(it.formula.iter().flat_map(|assignment| assignment.formulas()));
        labelled("action", it, "assignment", formulas::spelt(&it.place, &formulas)?)
    })?);
    Ok(node)
}

fn core(name: &str) -> String {
    format!("{PREFIX}{name}")
}

fn node(kind: &str) -> Node {
    Node::new(core(kind))
}

fn root(kind: &str, version: u8, comment: &str) -> Node {
    commented(node(kind).with(core("configuration"), CONFIGURATION).with("version", version), comment)
}

pub(crate) fn commented(node: Node, comment: &str) -> Node {
    if comment.is_empty() { node } else { node.with(core("comment"), comment) }
}

fn each<T>(all: &[T], write: impl Fn(&T) -> Written<Node>) -> Written {
    all.iter().map(write).collect()
}

fn targets(kind: &str, all: &[Label]) -> Written {
    each(all, |target| Ok(node(kind).with(core("target"), label(target)?)))
}

fn declarations(kind: &str, all: &[Declared]) -> Written {
    each(all, |it| {
        Ok(commented(
            node(kind).with(core("identifier"), formulas::identifier(it.name.as_str(), &it.place)?),
            &it.comment,
        ))
    })
}

fn facts(kind: &str, all: &[Labelled]) -> Written {
    each(all, |fact| labelled(kind, fact, "predicate", formula(fact)?))
}

fn formula(element: &Labelled<Formula>) -> Written<String> {
    formulas::spelt(&element.place, element.formula.as_ref().as_slice())
}

fn labelled<T>(kind: &str, element: &Labelled<T>, attribute: &str, formula: String) -> Written<Node> {
    let node = node(kind).with(core("label"), label(&element.label)?).with(core(attribute), formula);
    Ok(commented(if element.theorem { node.with(core("theorem"), true) } else { node }, &element.comment))
}

fn label(Label { text, place }: &Label) -> Written<&str> {
    let fault = match text.chars().find(|&c| !is_xml_character(c)) {
        Some(c) => format!("Rodin's XML cannot hold the character U+{:04X}", u32::from(c)),
        None if text.trim().is_empty() => "Rodin allows no blank label".into(),
        None => return Ok(text),
    };
    Err(Diagnostic::error(place, fault).with_mend("rename it"))
}
