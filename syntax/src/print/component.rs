//! Prints a component as text. Formulas keep the author's spelling and layout.

use crate::component::{
    Component, Context, Convergence, DEFAULT_VARIANT_LABEL, Declared, Derivation, Event, Label, Labelled, Machine,
};
use crate::formula::spelling::{Dialect, Token, is_space};
use crate::formula::{dialect, lexer};
use crate::source::{Place, Source};
use crate::text::{is_keyword, quote};

/// Text that reads back as the same component. Each comment stands before its element.
pub fn print_component(component: &Component) -> String {
    let mut page = Page(String::new());
    match component {
        Component::Context(context @ Context { theory: Some(theory), .. }) => page.theory(context, theory),
        Component::Context(context) => page.context(context),
        Component::Machine(machine) => page.machine(machine),
    }
    page.line(0, "end");
    page.0
}

pub(super) struct Page(String);

impl Page {
    pub(super) fn line(&mut self, depth: usize, text: &str) {
        self.0 += format!("{}{text}", "  ".repeat(depth)).trim_end();
        self.0.push('\n');
    }

    pub(super) fn commented(&mut self, depth: usize, comment: &str, text: &str) {
        comment.trim().split(['\n', '\r', '\u{b}', '\u{c}']).filter(|line| !line.trim().is_empty()).for_each(|line| {
            self.line(depth, &format!("// {}", line.trim()));
        });
        self.line(depth, text);
    }

    fn declared(&mut self, depth: usize, keyword: &str, all: &[Declared]) {
        self.declared_with(depth, keyword, all, identifier);
    }

    pub(super) fn declared_with(
        &mut self,
        depth: usize,
        keyword: &str,
        all: &[Declared],
        identifier: fn(&str) -> String,
    ) {
        if !all.is_empty() {
            self.line(depth, keyword);
        }
        for declared in all {
            self.commented(depth + 1, &declared.comment, &identifier(declared.name.as_str()));
        }
    }

    fn labelled<T>(&mut self, depth: usize, keyword: &str, all: &[Labelled<T>]) {
        if !all.is_empty() {
            self.line(depth, keyword);
        }
        for element in all {
            let theorem = if element.theorem { "theorem " } else { "" };
            let head = match &*element.label.text {
                DEFAULT_VARIANT_LABEL if keyword == "variant" && all.len() == 1 => String::new(),
                label => format!("{theorem}{} ", spelt_label(label)),
            };
            self.commented(depth + 1, &element.comment, &(head + &formula(&element.place, depth + 3)));
        }
    }

    fn context(&mut self, context: &Context) {
        let header = format!("context {}{}", name(&context.name), names("extends", &context.extends));
        self.commented(0, &context.comment, &header);
        self.imports(&context.imports);
        self.declared(0, "sets", &context.sets);
        self.declared(0, "constants", &context.constants);
        let mut done = 0;
        for instance in &context.instantiations {
            self.labelled(0, "axioms", &context.axioms[done..instance.follows]);
            let header = names("instantiates", &instance.contexts) + &alias(&instance.prefix);
            self.commented(0, &instance.comment, header.trim_start());
            self.labelled(0, "with", &instance.values);
            done = instance.follows;
        }
        self.labelled(0, "axioms", &context.axioms[done..]);
    }

    pub(super) fn imports(&mut self, theories: &[Label]) {
        if !theories.is_empty() {
            self.line(0, names("imports", theories).trim_start());
        }
    }

    fn machine(&mut self, machine: &Machine) {
        let (refines, sees) = (names("refines", machine.refines.as_slice()), names("sees", &machine.sees));
        self.commented(0, &machine.comment, &format!("machine {}{refines}{sees}", name(&machine.name)));
        self.imports(&machine.imports);
        match &machine.derivation {
            Some(Derivation::PartOf(whole)) => self.line(0, &format!("part of {}", name(whole))),
            Some(Derivation::Recomposes(parts)) => self.line(0, names("recomposes", parts).trim_start()),
            Some(Derivation::Instantiates(generic, prefix)) => {
                self.line(0, &format!("instantiates {}{}", name(generic), alias(prefix)))
            }
            None => {}
        }
        for inclusion in &machine.includes {
            self.line(0, &format!("includes {}{}", name(&inclusion.machine), alias(&inclusion.prefix)));
        }
        self.declared(0, "variables", &machine.variables);
        self.declared(0, "shared variables", &machine.shared);
        self.labelled(0, "invariants", &machine.invariants);
        self.labelled(0, "variant", &machine.variants);
        for (index, event) in machine.events.iter().enumerate() {
            self.line(0, if index == 0 { "events" } else { "" });
            self.event(event);
        }
        machine.temporal.clauses.iter().for_each(|(comment, place)| self.commented(0, comment, place.text()));
    }

    fn event(&mut self, event: &Event) {
        let convergence = match event.convergence {
            Convergence::Ordinary if event.is_external => "external ",
            Convergence::Ordinary => "",
            Convergence::Convergent => "convergent ",
            Convergence::Anticipated => "anticipated ",
        };
        let abstraction = match (event.extended, &event.refines[..]) {
            (true, []) if event.name.text == "INITIALISATION" => " extends INITIALISATION".into(),
            (true, []) => String::new(),
            (true, all) => names("extends", all),
            (false, all) => names("refines", all),
        };
        self.commented(1, &event.comment, &format!("{convergence}event {}{abstraction}", name(&event.name)));
        if !event.synchronises.is_empty() {
            self.line(2, names("synchronises", &event.synchronises).trim_start());
        }
        self.declared(2, "any", &event.parameters);
        self.labelled(2, "where", &event.guards);
        self.labelled(2, "with", &event.witnesses);
        self.labelled(2, "then", &event.actions);
        self.line(1, "end");
    }
}

fn is_plain(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '-' | '.' | '\''))
}

/// The name of a component or an event, in quotes if it needs them.
pub fn spelt_name(name: &str) -> String {
    if is_plain(name) && !is_keyword(name) { name.into() } else { quote(name) }
}

/// `@` and the label, in quotes if it needs them.
pub fn spelt_label(label: &str) -> String {
    format!("@{}", if is_plain(label) && !label.ends_with('-') { label.into() } else { quote(label) })
}

/// The text of a formula, with quotes round the identifiers that a component would take for keywords.
pub fn spelt_formula(text: &str) -> String {
    formula(&Source::new("", text).whole(), 0)
}

fn name(label: &Label) -> String {
    spelt_name(&label.text)
}

fn alias(prefix: &Option<Declared>) -> String {
    prefix.as_ref().map(|prefix| format!(" as {}", spelt_name(prefix.name.as_str()))).unwrap_or_default()
}

fn names(keyword: &str, labels: &[Label]) -> String {
    let list: Vec<_> = labels.iter().map(name).collect();
    if list.is_empty() { String::new() } else { format!(" {keyword} {}", list.join(" ")) }
}

pub(super) fn identifier(name: &str) -> String {
    if is_keyword(name) || Token::spelt(name, Dialect::Text).is_some() { quote(name) } else { name.into() }
}

/// Comments inside a formula are left out, since the reader adds them to the comment of its element.
fn formula(place: &Place, depth: usize) -> String {
    formula_with(place, depth, identifier)
}

pub(super) fn formula_with(place: &Place, depth: usize, identifier: fn(&str) -> String) -> String {
    let (text, mut out, mut previous) = (place.source().text(), String::new(), None);
    for (token, span) in lexer::tokens(place, dialect(place)).filter(|(token, _)| *token != Token::Comment) {
        let (gap, written) = (&text[previous.unwrap_or(span.start)..span.start], &text[span.clone()]);
        let private = written.starts_with(|c| ('\u{e100}'..='\u{e103}').contains(&c));
        if gap.contains('\n') {
            out = format!("{}\n{}", out.trim_end(), "  ".repeat(depth));
        } else if (private || !gap.is_empty()) && !out.is_empty() && !out.ends_with(is_space) {
            out.push(' ');
        }
        match token {
            Token::Identifier(name) => out += &identifier(name.as_str()),
            _ if private => out += &format!("{} ", token.spelling(false)),
            _ => out += written,
        }
        previous = Some(span.end);
    }
    out
}
