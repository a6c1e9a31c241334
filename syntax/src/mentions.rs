//! Every occurrence of an identifier in a formula, for tools that follow or change names.
//!
//! The occurrences come from the tokens, and only the binders from the tree. So a formula that does not parse has
//! them too, and so has an infix operator, which the tree leaves to typing.

use std::ops::Range;

use maquette_kernel::Name;

use crate::component::{Body, Definition, Traits};
use crate::formula::spelling::Token;
use crate::formula::{Formula, Identifier, dialect, lexer, parse_assignment, parse_formula};
use crate::source::Place;
use crate::text::is_keyword_of_theories;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mention {
    /// With its prime, if it has one.
    pub name: Name,
    pub place: Place,
    /// Where it is bound, unless it is free.
    pub binder: Option<Place>,
}

/// A variable, and the stretch of text in which it is bound. An inner one comes after an outer one.
type Binding = (Identifier, Range<usize>);

/// Those of a formula or an assignment.
pub fn mentions(place: &Place) -> Vec<Mention> {
    let binds = |(token, _)| matches!(token, Token::Dot | Token::Bar);
    let mut bindings = Vec::new();
    if lexer::tokens(place, dialect(place)).any(binds) {
        match parse_formula(place) {
            Ok(formula) => gather(&formula, &mut bindings),
            Err(_) => {
                parse_assignment(place).iter().flat_map(|it| it.formulas()).for_each(|it| gather(it, &mut bindings))
            }
        }
    }
    resolved(place, &bindings)
}

impl Definition {
    /// Those of all its text. Its parameters count as bound.
    pub fn mentions(&self) -> Vec<Mention> {
        let whole = |it: &Identifier| (it.clone(), self.place.span());
        let mut bindings = Vec::from_iter(self.parameters.iter().map(|(parameter, _)| whole(parameter)));
        match &self.body {
            // Those of a datatype are the sets of its theory.
            Body::Datatype(_) => bindings.clear(),
            Body::Counted { previous, step, .. } => {
                bindings.push((previous.clone(), previous.place.to(step.place()).span()))
            }
            Body::Cases { cases, .. } => bindings.extend(cases.iter().flat_map(|case| {
                let fields = case.pattern.head_and_arguments().1.iter().filter_map(Formula::as_identifier);
                fields.map(|field| (field, case.pattern.place().to(case.value.place()).span()))
            })),
            _ => {}
        }
        let formulas = self.formulas();
        formulas.iter().for_each(|formula| gather(formula, &mut bindings));
        let is_keyword = |it: &Mention| {
            let word = it.place.text();
            (is_keyword_of_theories(word) || Traits::default().words().iter().any(|(own, _)| *own == word))
                && formulas.iter().all(|formula| !formula.place().span().contains(&it.place.span().start))
                && it.binder.as_ref() != Some(&it.place)
        };
        resolved(&self.place, &bindings).into_iter().filter(|it| !is_keyword(it)).collect()
    }
}

fn gather(formula: &Formula, bindings: &mut Vec<Binding>) {
    bindings.extend(formula.variables().iter().map(|(variable, _)| (variable.clone(), formula.place().span())));
    formula.operands.iter().for_each(|operand| gather(operand, bindings));
}

fn resolved(whole: &Place, bindings: &[Binding]) -> Vec<Mention> {
    let mention = |(token, span): (Token, Range<usize>)| {
        let Token::Identifier(name) = token else { return None };
        let binding = bindings.iter().rfind(|(bound, reach)| bound.name == name && reach.contains(&span.start));
        Some(Mention { name, place: whole.source().place(span), binder: binding.map(|(it, _)| it.place.clone()) })
    };
    lexer::tokens(whole, dialect(whole)).filter_map(mention).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Component, Format, Source, read_file};

    /// Each name, with the column of its binder.
    fn shown(mentions: &[Mention]) -> String {
        let one = |it: &Mention| {
            format!("{}{}", it.name, it.binder.as_ref().map_or(String::new(), |at| format!("@{}", at.column())))
        };
        Vec::from_iter(mentions.iter().map(one)).join(" ")
    }

    #[test]
    fn an_occurrence_belongs_to_the_innermost_binder() {
        for (text, expected) in [
            ("x ∈ S ∧ (∀x·x > y ∧ (∃x·x = 1)) ∧ x = 2", "x S x@11 x@11 y x@23 x@23 x"),
            ("f ≔ λa ↦ b·a ∈ S ∣ a plus b", "f a@6 b@10 a@6 S a@6 plus b@10"),
            ("{x ↦ y ∣ x < y ∧ z} /* w */", "x y x y z"),
            ("{x ↦ y ∣ x < y} = z", "x@2 y@6 x@2 y@6 z"),
            ("x :∣ x' > \"end\"", "x x' end"),
        ] {
            assert_eq!(shown(&mentions(&Source::new("", text).whole())), expected, "{text}");
        }
    }

    #[test]
    fn a_definition_binds_its_parameters_and_the_fields_of_each_case() {
        let text = "theory t\noperator f(l) case l = nil is h case l = cons(h, r) is h + f(r) end";
        let reading = read_file("t.eventb", text.as_bytes(), Format::Text);
        let Component::Context(theory) = &reading.components[0] else { panic!() };
        let found = theory.theory.as_ref().unwrap().definitions[0].mentions();
        assert_eq!(shown(&found), "f l@12 l@12 nil h l@12 cons h@47 r@50 h@47 f r@50");
    }
}
