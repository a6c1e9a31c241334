//! Prints a theory as text.

use super::component::{Page, formula_with, identifier, spelt_label, spelt_name};
use crate::component::{Body, Context, Declared, Definition, Theory};
use crate::formula::dialect;
use crate::formula::spelling::Dialect;
use crate::formula::tree::Formula;
use crate::text::{is_keyword_of_theories, quote};

impl Page {
    pub(super) fn theory(&mut self, context: &Context, theory: &Theory) {
        self.commented(0, &context.comment, &format!("theory {}", spelt_name(&context.name.text)));
        self.imports(&context.imports);
        self.declared_with(0, "sets", &context.sets, name);
        let (mut pending, mut follows_axiom) = (theory.definitions.iter().peekable(), false);
        for position in 0..=context.axioms.len() {
            while let Some(next) = pending.next_if(|it| it.follows == position) {
                self.line(0, "");
                match theory.left_out.contains(&next.name.name) {
                    true => self.commented(0, &format!("{}\n{}", next.name.comment, definition(next)), ""),
                    false => self.commented(0, &next.name.comment, &definition(next)),
                }
                follows_axiom = false;
            }
            let Some(element) = context.axioms.get(position) else { break };
            let text = format!("{} {}", spelt_label(&element.label.text), formula_with(&element.place, 2, name));
            if !follows_axiom || element.theorem {
                self.line(0, if element.theorem { "" } else { "\naxioms" });
            }
            follows_axiom = !element.theorem;
            match theory.rules.get(&position) {
                Some(rule) => self.commented(0, &element.comment, &format!("{} {text}", rule.keyword())),
                None if element.theorem => self.commented(0, &element.comment, &format!("theorem {text}")),
                None => self.commented(1, &element.comment, &text),
            }
        }
    }
}

fn name(name: &str) -> String {
    if is_keyword_of_theories(name) { quote(name) } else { identifier(name) }
}

fn declared(it: &Declared) -> String {
    name(it.name.as_str())
}

fn formula(it: &Formula) -> String {
    formula_with(&it.place, 2, name)
}

fn applied(head: &Declared, arguments: Vec<String>) -> String {
    if arguments.is_empty() { declared(head) } else { format!("{}({})", declared(head), arguments.join(", ")) }
}

fn definition(source: &Definition) -> String {
    if dialect(&source.place) == Dialect::Text {
        return source.place.text().into();
    }
    let ranges = source.ranges.iter().map(|(it, set)| format!("{} ∈ {}", name(it.name.as_str()), formula(set)));
    let mut head = match &source.body {
        Body::AxiomaticType => return format!("datatype {} axiomatic", declared(&source.name)),
        Body::Datatype(_) => {
            let parameters = source.parameters.iter().map(|(it, _)| name(it.name.as_str()));
            format!("datatype {}", applied(&source.name, parameters.collect()))
        }
        _ if source.traits.is_predicate => format!("predicate {}", applied(&source.name, ranges.collect())),
        _ => format!("operator {}", applied(&source.name, ranges.collect())),
    };
    if let Body::Axiomatic(Some(result)) = &source.body {
        head += &format!(" ⦂ {}", formula(result));
    }
    head.extend({ source.traits }.words().into_iter().filter(|(_, flag)| **flag).map(|(word, _)| format!(" {word}")));
    let mut lines = vec![head];
    lines.extend(source.conditions.iter().map(|condition| format!("where {}", formula(condition))));
    match &source.body {
        Body::Direct(value) => lines.push(format!("is {}", formula(value))),
        Body::Cases { counter, cases } => lines.extend(cases.iter().map(|case| {
            format!("case {} = {} is {}", name(counter.name.as_str()), formula(&case.pattern), formula(&case.value))
        })),
        Body::Datatype(constructors) => lines.extend(constructors.iter().map(|(constructor, fields)| {
            let fields = fields.iter().map(|(field, ty)| format!("{} ⦂ {}", declared(field), formula(ty)));
            format!("case {}", applied(constructor, fields.collect()))
        })),
        Body::Counted { .. } | Body::Axiomatic(_) | Body::AxiomaticType => {}
    }
    lines.join("\n  ")
}
