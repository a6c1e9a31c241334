//! Types what the user wrote for one machine: formulas, which may name members as `S#1`, and steps.

use maquette_evaluator::Model;
use maquette_kernel::{Name, Term, Type};
use maquette_pog::model::Identifier;
use maquette_syntax::{Diagnostic, Environment, Source, is_identifier_part, parse_formula, quote};

use crate::compile::terms::replaced;
use crate::scenario::{Binding, Call, Written};
use crate::semantics::{START, Semantics};

/// It stands for the `#` of a member, which the parser would take for `∃`.
const MARK: char = '$';

pub(crate) enum Misread {
    /// It is wrong for any machine.
    Malformed(Diagnostic),
    Misfit(Diagnostic),
}

/// An event with some of its parameters and some after-values, as expressions on the state before it.
pub(crate) struct Wanted {
    pub event: usize,
    pub parameters: Vec<(Identifier, Term)>,
    pub values: Vec<(Identifier, Term)>,
}

pub(crate) struct Reader<'a> {
    pub semantics: &'a Semantics,
    /// Without the variables.
    environment: Environment,
    /// Whether `S1` is a member, as in ProB.
    has_plain_members: bool,
    /// Each member that was read, with its number.
    pub members: Vec<(Name, u32)>,
}

impl From<Misread> for Diagnostic {
    fn from((Misread::Malformed(error) | Misread::Misfit(error)): Misread) -> Self {
        error
    }
}

impl<'a> Reader<'a> {
    pub fn new(semantics: &'a Semantics, has_plain_members: bool) -> Self {
        let mut environment = semantics.machine().scope.environment();
        semantics.variables.iter().for_each(|variable| environment.remove(variable.name));
        Self { semantics, environment, has_plain_members, members: Vec::new() }
    }

    /// It may mention the sets, the constants and what is `visible`.
    pub fn term(&mut self, written: &Written, ty: Option<Type>, visible: &[Identifier]) -> Result<Term, Misread> {
        let mut environment = self.environment.clone();
        visible.iter().for_each(|it| environment.define(it.name, it.ty));
        let (text, members) = self.parsable(&written.text, &environment);
        let stand_in = |&(set, number): &(Name, u32)| {
            let name = Name::new(&format!("{set}{MARK}{number}"));
            environment.define(name, Type::carrier(set));
            (Term::variable(name, Type::carrier(set)), Model::member(set, number - 1))
        };
        let stand_ins = Vec::from_iter(members.iter().map(stand_in));
        self.members.extend(members);
        let (place, is_aligned) = (&written.place, text.len() == written.place.text().len());
        let placed = |mut error: Diagnostic| {
            let (start, span) = (place.span().start, error.place.span());
            error.place =
                if is_aligned { place.source().place(start + span.start..start + span.end) } else { place.clone() };
            error.message = error.message.replace(MARK, "#");
            error.related.clear();
            error
        };
        let formula =
            parse_formula(&Source::new("", text).whole()).map_err(|error| Misread::Malformed(placed(error)))?;
        match environment.type_formula(&formula, ty) {
            Ok(typed) => Ok(replaced(&typed.value, &stand_ins)),
            Err(mut errors) => Err(Misread::Misfit(placed(errors.swap_remove(0)))),
        }
    }

    pub fn predicate(&mut self, written: &Written, visible: &[Identifier]) -> Result<Term, Misread> {
        let term = self.term(written, None, visible)?;
        let error = || Diagnostic::error(&written.place, "expected a predicate, but this is an expression");
        if term.ty().is_none() { Ok(term) } else { Err(Misread::Malformed(error())) }
    }

    pub fn wanted(&mut self, call: &Call, values: &[Binding]) -> Result<Wanted, Misread> {
        let (semantics, machine) = (self.semantics, &self.semantics.machine().name);
        let event = semantics.transition(&call.event).ok_or_else(|| {
            let error = Diagnostic::error(&call.place, format!("`{machine}` has no event `{}`", call.event));
            Misread::Misfit(error.with_suggestion(&call.event, semantics.transitions.iter().map(|it| &*it.event.name)))
        })?;
        let visible = if event == START { &[][..] } else { &semantics.variables };
        let (parameters, no_parameter) = (self.parameters(event), format!("`{}` has no parameter", call.event));
        Ok(Wanted {
            event,
            parameters: self.bindings(&call.parameters, (&parameters, &no_parameter), visible)?,
            values: self.bindings(values, (&semantics.variables, &format!("`{machine}` has no variable")), visible)?,
        })
    }

    /// With those of the abstract events.
    pub fn parameters(&self, event: usize) -> Vec<Identifier> {
        let event = &self.semantics.transitions[event].event;
        event.parameters.iter().chain(event.refines.iter().flat_map(|above| &above.parameters)).copied().collect()
    }

    /// `lack` starts the message for a name that is not among the `subjects`.
    pub fn bindings(
        &mut self,
        bindings: &[Binding],
        (subjects, lack): (&[Identifier], &str),
        visible: &[Identifier],
    ) -> Result<Vec<(Identifier, Term)>, Misread> {
        let typed = |Binding { name, place, value }: &Binding| {
            let subject = subjects.iter().find(|it| it.name.as_str() == name).ok_or_else(|| {
                let error = Diagnostic::error(place, format!("{lack} `{name}`"));
                Misread::Misfit(error.with_suggestion(name, subjects.iter().map(|it| it.name.as_str())))
            })?;
            Ok((*subject, self.term(value, Some(subject.ty), visible)?))
        };
        bindings.iter().map(typed).collect()
    }

    /// With each member as an identifier, and each name that is also a keyword in quotes.
    fn parsable(&self, mut rest: &str, environment: &Environment) -> (String, Vec<(Name, u32)>) {
        let (mut text, mut members) = (String::new(), Vec::new());
        while let Some(start) = rest.find(is_identifier_part) {
            text += &rest[..start];
            let (word, after) = split_while(&rest[start..], is_identifier_part);
            let (digits, beyond) = split_while(after.strip_prefix('#').unwrap_or_default(), |c| c.is_ascii_digit());
            let is_declared = environment.contains(Name::new(word));
            rest = if digits.is_empty() { after } else { beyond };
            let member = self.semantics.machine().scope.carriers.iter().find_map(|&set| {
                let number = match word.strip_prefix(set.as_str())? {
                    "" => digits,
                    number if self.has_plain_members && !is_declared => number,
                    _ => return None,
                };
                Some((set, number.parse().ok().filter(|number| *number > 0)?))
            });
            members.extend(member);
            text += &match member {
                Some((set, number)) => format!("{set}{MARK}{number}"),
                None if !digits.is_empty() => format!("{word}{MARK}{digits}"),
                None if is_declared && !text.ends_with('"') && is_keyword(word) => quote(word),
                None => word.into(),
            };
        }
        (text + rest, members)
    }
}

fn is_keyword(word: &str) -> bool {
    !parse_formula(&Source::new("", word).whole()).is_ok_and(|formula| formula.as_identifier().is_some())
}

fn split_while(text: &str, holds: fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|c| !holds(c)).unwrap_or(text.len()))
}
