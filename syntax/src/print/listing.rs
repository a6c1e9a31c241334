//! Rodin's `{E ∣ P}` binds no operator, since it takes their names for keywords. Text must list the variables there.

use std::ops::Range;

use maquette_kernel::Name;

use crate::component::{Body, Component, Definition};
use crate::formula::spelling::Dialect;
use crate::formula::tree::{Binding, Formula};
use crate::formula::{dialect, parse_assignment, parse_formula};
use crate::source::{Place, Source};

impl Component {
    /// Makes it print `{x · P ∣ E}` where Rodin's files have `{E ∣ P}` with an operator in `E`, and says whether they
    /// have any. The component is then fit only for printing.
    pub fn list_bound_variables(&mut self, is_operator: &dyn Fn(Name) -> bool) -> bool {
        let mut has_changed = false;
        for place in self.places().into_iter().filter(|place| dialect(place) == Dialect::Rodin) {
            let formulas = match parse_assignment(place) {
                Ok(assignment) => assignment.formulas().into_iter().cloned().collect(),
                Err(_) => Vec::from_iter(parse_formula(place)),
            };
            let mut binders = Vec::new();
            formulas.iter().for_each(|formula| gather(formula, is_operator, &mut binders));
            if !binders.is_empty() {
                let text = Listing { text: place.source().text(), binders, is_operator }.of(place.span());
                (*place, has_changed) = (Source::attribute(&place.source().file().into(), "", &text).whole(), true);
            }
        }
        has_changed
    }

    fn places(&mut self) -> Vec<&mut Place> {
        match self {
            Self::Context(context) => {
                let definitions = context.theory.iter_mut().flat_map(|theory| &mut theory.definitions);
                context.axioms.iter_mut().map(|it| &mut it.place).chain(definitions.flat_map(places_in)).collect()
            }
            Self::Machine(machine) => {
                let own = machine.invariants.iter_mut().chain(&mut machine.variants).map(|it| &mut it.place);
                let of_events = machine.events.iter_mut().flat_map(|event| {
                    let predicates = event.guards.iter_mut().chain(&mut event.witnesses).map(|it| &mut it.place);
                    predicates.chain(event.actions.iter_mut().map(|it| &mut it.place))
                });
                own.chain(of_events).collect()
            }
        }
    }
}

fn places_in(definition: &mut Definition) -> impl Iterator<Item = &mut Place> {
    let body = match &mut definition.body {
        Body::Direct(formula) => vec![formula],
        Body::Cases { cases, .. } => cases.iter_mut().map(|case| &mut case.value).collect(),
        _ => Vec::new(),
    };
    let sets = definition.ranges.iter_mut().map(|(_, set)| set);
    sets.chain(&mut definition.conditions).chain(body).map(|formula| &mut formula.place)
}

fn gather<'f>(formula: &'f Formula, is_operator: &dyn Fn(Name) -> bool, binders: &mut Vec<&'f Formula>) {
    let variables = formula.variables();
    if formula.binding == Binding::Implicit && variables.len() > 1 && variables.iter().any(|it| is_operator(it.0.name))
    {
        binders.push(formula);
    }
    formula.operands.iter().for_each(|operand| gather(operand, is_operator, binders));
}

struct Listing<'a> {
    text: &'a str,
    binders: Vec<&'a Formula>,
    is_operator: &'a dyn Fn(Name) -> bool,
}

impl Listing<'_> {
    fn of(&self, span: Range<usize>) -> String {
        let (mut out, mut done) = (String::new(), span.start);
        let first_from = |start| {
            let inside =
                self.binders.iter().filter(|it| it.place.span().start >= start && it.place.span().end <= span.end);
            inside.min_by_key(|it| it.place.span().start)
        };
        while let Some(binder) = first_from(done) {
            let (whole, [condition, value]) = (binder.place.span(), [0, 1].map(|at| binder.operands[at].place.span()));
            let sign = self.text[whole.clone()].chars().next().map_or(0, char::len_utf8);
            let names = binder.variables().iter().map(|it| it.0.name).filter(|&name| !(self.is_operator)(name));
            let names = Vec::from_iter(names.map(Name::as_str)).join(", ");
            let Some(bar) = self.text[value.end..condition.start].find('∣').map(|at| value.end + at) else { break };
            let end = if self.text[whole.clone()].starts_with('{') { whole.end - 1 } else { whole.end };
            out += &self.text[done..whole.start + sign];
            out += &format!("{names} · {} ∣ ", self.of(bar + '∣'.len_utf8()..end).trim());
            out += self.of(whole.start + sign..bar).trim();
            done = end;
        }
        out + &self.text[done..span.end]
    }
}
