//! Names that may not mean what their author did: a binder takes one that had a meaning, or reaches too far.
//!
//! It is an error where the likelier reading is not the one that typing would take, and a warning where both are likely.

use std::sync::LazyLock;

use maquette_kernel::{Binder, Name, Op};

use super::Environment;
use crate::component::{Body, Definition};
use crate::diagnostic::Diagnostic;
use crate::formula::spelling::{Dialect, Token};
use crate::formula::tree::{Assignment, Binding, Formula, Identifier, Shape, primed};
use crate::formula::{dialect, lexer};
use crate::limits::MAX_ERRORS;

impl Environment {
    /// Warnings of what can be read in a second way. Typing takes the first, and reports what it refuses.
    pub fn doubts(&self, formula: &Formula) -> Vec<Diagnostic> {
        self.doubts_of(&[formula], Vec::new())
    }

    pub fn doubts_of_assignment(&self, assignment: &Assignment) -> Vec<Diagnostic> {
        self.doubts_of(&assignment.formulas(), after_values(assignment))
    }

    pub fn doubts_of_definition(&self, definition: &Definition) -> Vec<Diagnostic> {
        let parameters = Vec::from_iter(definition.parameters.iter().map(|(parameter, _)| parameter.name));
        let under = |formula: &Formula, more: Vec<Name>| self.doubts_of(&[formula], [&parameters[..], &more].concat());
        let body = match &definition.body {
            Body::Direct(formula) => under(formula, Vec::new()),
            Body::Axiomatic(_) | Body::AxiomaticType => {
                Vec::from_iter(self.undeclared_types(definition).iter().map(|Identifier { name, place }| {
                    Diagnostic::warning(place, format!("`{name}` is not declared, and so stands for any type"))
                }))
            }
            Body::Counted { previous, base, step, .. } => {
                [under(base, Vec::new()), under(step, vec![previous.name])].concat()
            }
            Body::Cases { cases, .. } => Vec::from_iter(cases.iter().flat_map(|case| {
                let fields = case.pattern.head_and_arguments().1.iter().filter_map(Formula::as_identifier);
                under(&case.value, fields.map(|field| field.name).collect())
            })),
            Body::Datatype(_) => {
                let hiding = definition.parameters.iter().filter(|(it, _)| self.operator(it.name).is_some());
                Vec::from_iter(hiding.map(|(Identifier { name, place }, _)| {
                    let message = format!("this `{name}` stands for any type, and hides the `{name}` of a theory");
                    Diagnostic::warning(place, message).with_mend("give the parameter another name")
                }))
            }
        };
        definition.conditions.iter().flat_map(|condition| under(condition, Vec::new())).chain(body).collect()
    }

    pub(super) fn check_scoping(&self, formulas: &[&Formula]) -> Result<(), Vec<Diagnostic>> {
        let errors = Vec::from_iter(Walk::over(self, formulas, Vec::new()).into_iter().filter(Diagnostic::is_error));
        if errors.is_empty() { Ok(()) } else { Err(errors) }
    }

    fn doubts_of(&self, formulas: &[&Formula], outer: Vec<Name>) -> Vec<Diagnostic> {
        let warnings = Walk::over(self, formulas, outer).into_iter().filter(|found| !found.is_error());
        warnings.chain(formulas.iter().filter_map(|formula| self.operator_for_identifier(formula))).collect()
    }

    /// A context in Rodin's format, or one that uses quotes, can declare `NAT` or `or`.
    fn operator_for_identifier(&self, formula: &Formula) -> Option<Diagnostic> {
        static WORDS: LazyLock<Vec<Name>> = LazyLock::new(|| Token::ascii_words().map(Name::new).collect());
        let declared = Vec::from_iter(WORDS.iter().filter(|&&word| self.contains(word)).map(|word| word.as_str()));
        if declared.is_empty() || dialect(&formula.place) == Dialect::Rodin {
            return None;
        }
        let source = formula.place.source();
        let mut tokens = lexer::tokens(&formula.place, Dialect::Text);
        let (token, span) = tokens.find(|(_, span)| declared.contains(&&source.text()[span.clone()]))?;
        let (place, sign) = (source.place(span), token.spelling(false));
        let message = format!("`{}` is read as `{sign}`, though an identifier has that name", place.text());
        let quoted = format!("\"{}\"", place.text());
        let warning = Diagnostic::warning(&place, message).with_mend(format!("write `{quoted}` or `{sign}`"));
        Some(warning.with_fix(&place, quoted).with_fix(&place, sign))
    }
}

fn after_values(assignment: &Assignment) -> Vec<Name> {
    match assignment {
        Assignment::SuchThat { variables, .. } => variables.iter().map(|variable| primed(variable.name)).collect(),
        _ => Vec::new(),
    }
}

struct Walk<'a> {
    environment: &'a Environment,
    formulas: &'a [&'a Formula],
    /// The first are bound around the formulas.
    bound: Vec<Name>,
    found: Vec<Diagnostic>,
}

impl<'a> Walk<'a> {
    fn over(environment: &'a Environment, formulas: &'a [&'a Formula], bound: Vec<Name>) -> Vec<Diagnostic> {
        let mut walk = Self { environment, formulas, bound, found: Vec::new() };
        formulas.iter().for_each(|formula| walk.visit(formula));
        walk.found
    }

    fn visit(&mut self, formula: &Formula) {
        match &formula.shape {
            _ if self.found.len() >= MAX_ERRORS && self.found.iter().any(Diagnostic::is_error) => {}
            Shape::Binder(..) => self.visit_binder(formula),
            Shape::Typed => {
                self.visit(&formula.operands[0]);
                self.check_type(&formula.operands[1]);
            }
            _ => formula.operands.iter().for_each(|operand| self.visit(operand)),
        }
    }

    // Kept out of line: deep formulas need small stack frames.
    #[inline(never)]
    fn visit_binder(&mut self, binder: &Formula) {
        let outer = self.bound.len();
        for (variable, ty) in binder.variables() {
            ty.iter().for_each(|ty| self.check_type(ty));
            let found = self.hidden_operator(variable, binder).or_else(|| self.hidden_identifier(variable, binder));
            self.found.extend(found);
            self.bound.push(variable.name);
        }
        self.found.extend(implication_under_exists(binder));
        binder.operands.iter().for_each(|operand| self.visit(operand));
        self.bound.truncate(outer);
    }

    /// Types are looked up outside every binder, where a bound name would mean something else.
    #[inline(never)]
    fn check_type(&mut self, ty: &Formula) {
        let bound = ty.free_identifiers().into_iter().filter(|it| self.bound.contains(&it.name));
        let errors = Vec::from_iter(bound.map(|Identifier { name, place }| {
            Diagnostic::error(&place, format!("`{name}` is a bound variable here, and so no type"))
                .with_mend(format!("for a member of it write `∈ {name}`; for the type, rename the bound variable"))
        }));
        self.found.extend(errors);
    }

    fn hidden_operator(&self, variable: &Identifier, binder: &Formula) -> Option<Diagnostic> {
        let Identifier { name, place } = variable;
        if binder.binding == Binding::Implicit && self.environment.is_left_out(*name) {
            return Some(self.environment.undeclared(variable));
        }
        let operator = self.environment.operator(*name)?;
        let looks_like_a_use = |part: &Formula| operator.written_parameters().is_empty() || is_applied(*name, part);
        let message = format!("this binds `{name}` as a new variable, and so hides the `{name}` of a theory");
        Some(match binder.binding {
            Binding::Implicit if looks_like_a_use(&binder.operands[1]) => Diagnostic::error(place, message)
                .with_note("`{E ∣ P}` binds every name in `E`")
                .with_mend("list the variables, as in `{x · P ∣ E}`"),
            Binding::Pattern if operator.written_parameters().is_empty() => Diagnostic::error(place, message)
                .with_note("a pattern does not match values")
                .with_mend(format!("bind another name, and compare that with `{name}`")),
            _ if binder.operands.iter().any(looks_like_a_use) => {
                Diagnostic::warning(place, message).with_mend("give the variable another name")
            }
            _ => return None,
        })
    }

    fn hidden_identifier(&self, Identifier { name, place }: &Identifier, binder: &Formula) -> Option<Diagnostic> {
        let is_bound = self.bound.contains(name);
        if !is_bound && !self.environment.entries.contains_key(name) {
            return None;
        }
        // With one name only, there is nothing else that it could be meant to bind.
        if binder.binding == Binding::Implicit && binder.variables().len() > 1 {
            let warning =
                Diagnostic::warning(place, format!("this binds a new `{name}`, and does not use the one outside"))
                    .with_note("`{E ∣ P}` binds every name in `E`");
            return Some(warning.with_mend("list the variables, as in `{x · P ∣ E}`"));
        }
        let mut free = self.formulas.iter().flat_map(|formula| formula.free_identifiers());
        let other = if is_bound { None } else { free.find(|other| other.name == *name) }?;
        Some(
            Diagnostic::warning(place, format!("`{name}` is both bound and free in this formula"))
                .with_related(&other.place, "this one is outside the binder")
                .with_mend("give the bound one another name"),
        )
    }
}

fn is_applied(name: Name, formula: &Formula) -> bool {
    let is_call = matches!(formula.shape, Shape::Op(Op::Apply) | Shape::Call | Shape::Holds);
    is_call && formula.operands[0].as_identifier().is_some_and(|head| head.name == name)
        || formula.operands.iter().any(|operand| is_applied(name, operand))
}

/// `∃x·P ⇒ Q` holds as soon as `P` fails for some `x`. Parentheses round the body show that this is meant.
fn implication_under_exists(binder: &Formula) -> Option<Diagnostic> {
    let (Shape::Binder(Binder::Exists, _), [body]) = (&binder.shape, &binder.operands[..]) else { return None };
    let is_enclosed = || {
        let before = body.place.source().place(binder.place.span().start..body.place.span().start);
        let tokens = lexer::tokens(&before, dialect(&binder.place)).map(|(token, _)| token);
        tokens.filter(|token| *token != Token::Comment).last() == Some(Token::Open)
    };
    (matches!(body.shape, Shape::Op(Op::Implies)) && !is_enclosed()).then(|| {
        Diagnostic::warning(
            &binder.place,
            "this `∃` reaches over the `⇒`, so it holds if the premise fails for any value",
        )
        .with_mend("write `(∃x·P) ⇒ Q` or `∃x·P ∧ Q`; if it is meant as it stands, `∃x·(P ⇒ Q)`")
    })
}
