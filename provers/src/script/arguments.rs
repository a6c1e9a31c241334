//! Gives the arguments of a tactic their meaning in a goal.

use std::borrow::Cow;
use std::sync::Arc;

use maquette_kernel::{Head, Literal, Name, Term, Type};
use maquette_syntax::{Diagnostic, Formula, Place, camillex_labels};

use super::tree::{Argument, Calculation, Definition, Directed, Reference, Subject};
use crate::library::Lemmas;
use crate::tactics::logic::Naming;
use crate::tactics::rewriting::{Equation, Target};
use crate::tactics::{Assumption, Goal, Outcome, Refusal, Schema, check_growth, miscounted, shown, unfit};

/// The values of the parameters of the named tactic that is running.
#[derive(Default)]
pub(super) struct Frame {
    pub(super) is_call: bool,
    terms: Vec<(Name, Term)>,
    hypotheses: Vec<(String, Term)>,
    /// How often names had been hidden when the values were given.
    hidings: usize,
}

pub(super) struct Resolver<'a> {
    pub(super) goal: Arc<Goal>,
    pub(super) frame: &'a Frame,
    pub(super) lemmas: Lemmas,
}

fn wrong<T>(place: &Place, message: impl Into<String>) -> Outcome<T> {
    Err(Diagnostic::error(place, message).into())
}

impl Resolver<'_> {
    /// The value of a parameter, in the names of this goal.
    fn current(&self, value: &Term) -> Outcome<Term> {
        let mut since = self.goal.hidings.iter().skip(self.frame.hidings);
        since.try_fold(value.clone(), |value, hiding| hiding.applied_to(&value))
    }

    pub(super) fn term(&self, formula: &Formula, expected: Option<Type>) -> Outcome<Term> {
        let is_whole = |(name, value): &&(Name, Term)| value.is_predicate() && name.as_str() == formula.place().text();
        if let Some((_, predicate)) = self.frame.terms.iter().find(is_whole).filter(|_| expected.is_none()) {
            return self.current(predicate);
        }
        let (mut environment, mut values) = (Cow::Borrowed(self.goal.environment()), Vec::new());
        for (name, value) in &self.frame.terms {
            if let Some(ty) = value.ty() {
                environment.to_mut().define(*name, ty);
                values.push((Term::variable(*name, ty), self.current(value)?));
            }
        }
        let typed = environment.type_formula(formula, expected).map_err(|mut errors| errors.swap_remove(0))?;
        let term = typed.value.replace(&values)?;
        check_growth(&typed.value, &term).map(|()| term)
    }

    pub(super) fn predicate(&self, formula: &Formula) -> Outcome<Term> {
        let term = self.term(formula, None)?;
        if term.is_predicate() { Ok(term) } else { wrong(formula.place(), "expected a predicate, found an expression") }
    }

    /// What each link claims.
    pub(super) fn links(&self, Calculation { first, links, .. }: &Calculation) -> Outcome<Vec<Term>> {
        let like_the_goal = |error| match self.goal.claim().operands().first().and_then(Term::ty) {
            Some(ty) => self.term(first, Some(ty)).map_err(|_| error),
            None => Err(error),
        };
        let (mut last, mut claims) = (self.term(first, None).or_else(like_the_goal)?, Vec::new());
        for link in links {
            let next = self.term(&link.term, last.ty())?;
            let Ok(claim) = Term::apply(link.relation, [last.clone(), next.clone()]) else {
                return wrong(&link.place, format!("this sign cannot relate {} to {}", shown(&last), shown(&next)));
            };
            claims.push(claim);
            last = next;
        }
        Ok(claims)
    }

    pub(super) fn variable(&self, formula: &Formula) -> Outcome<Term> {
        let term = self.term(formula, None)?;
        if matches!(term.head(), Head::Variable(_)) {
            return Ok(term);
        }
        Err(Diagnostic::error(formula.place(), "expected a variable").with_mend("give it a name with `let`").into())
    }

    /// The predicate that a reference to a hypothesis stands for, and the position of the hypothesis if it is one.
    fn hypothesis(&self, reference: &Reference) -> Outcome<(Term, Option<usize>)> {
        let hypotheses = &self.goal.hypotheses;
        let last = |test: &dyn Fn(&Assumption) -> bool| hypotheses.iter().rposition(|hypothesis| test(hypothesis));
        let at = |position: usize| (hypotheses[position].term.clone(), Some(position));
        let stated = |term: Term| {
            let position = last(&|hypothesis| Literal::holds(&hypothesis.term) == Literal::holds(&term));
            (term, position)
        };
        match &reference.subject {
            Subject::Formula(formula) => Ok(stated(self.predicate(formula)?)),
            Subject::Latest => match last(&Assumption::is_introduced) {
                Some(position) => Ok(at(position)),
                None => wrong(&reference.place, "no step has brought in a hypothesis yet"),
            },
            Subject::Lemma(name) => wrong(&reference.place, format!("expected a hypothesis, such as `@{name}`")),
            Subject::Label(label) => {
                if let Some((_, term)) = self.frame.hypotheses.iter().find(|(parameter, _)| parameter == label) {
                    return self.current(term).map(stated);
                }
                let is_qualified = |hypothesis: &Assumption| {
                    let rest = hypothesis.component.as_deref().and_then(|component| label.strip_prefix(component));
                    rest.and_then(|rest| rest.strip_prefix('/'))
                        .is_some_and(|rest| hypothesis.label.as_deref() == Some(rest))
                };
                let is_included =
                    |it: &Assumption| it.label.iter().any(|own| camillex_labels(own).any(|it| it == *label));
                let found = last(&|hypothesis| hypothesis.label.as_deref() == Some(label))
                    .or_else(|| last(&is_qualified))
                    .or_else(|| last(&is_included));
                found.map(at).ok_or_else(|| {
                    let labels = hypotheses.iter().filter_map(|hypothesis| hypothesis.label.as_deref());
                    let error = Diagnostic::error(&reference.place, format!("there is no hypothesis `@{label}` here"));
                    error.with_suggestion(label, labels).into()
                })
            }
        }
    }

    pub(super) fn position(&self, reference: &Reference) -> Outcome<usize> {
        match self.hypothesis(reference)? {
            _ if !reference.values.is_empty() => wrong(&reference.place, "this takes no values here"),
            (_, Some(position)) => Ok(position),
            (term, None) => wrong(&reference.place, format!("{} is not a whole hypothesis", shown(&term))),
        }
    }

    pub(super) fn target(&self, reference: Option<&Reference>) -> Outcome<Target> {
        reference.map(|reference| self.position(reference)).transpose()
    }

    pub(super) fn schema(&self, reference: &Reference) -> Outcome<Schema> {
        self.schema_with(reference, None)
    }

    /// `extra` is for the first variable that the reference leaves open.
    pub(super) fn schema_with(&self, reference: &Reference, extra: Option<Term>) -> Outcome<Schema> {
        let whole = if let Subject::Lemma(name) = &reference.subject {
            Schema::of_lemma(self.lemmas.named(name).ok_or_else(|| self.unknown_lemma(name, &reference.place))?)
        } else {
            let (term, _) = self.hypothesis(reference)?;
            match self.goal.recall(&term) {
                Some(theorem) => Schema::of_theorem(&theorem),
                None => return wrong(&reference.place, format!("{} is not a hypothesis", shown(&term))),
            }
        };
        let open = reference.values.iter().take_while(|value| value.is_some()).count();
        let mut schema = whole.with_variables(reference.values.len().max(open + usize::from(extra.is_some())))?;
        extra.into_iter().try_for_each(|value| schema.give(open, value))?;
        // A value such as `∅` waits for the others to fix its type.
        let mut waiting = Vec::new();
        for (index, formula) in reference.values.iter().enumerate() {
            let Some(formula) = formula else { continue };
            match self.term(formula, schema.expected(index)) {
                Ok(value) => schema.give(index, value)?,
                Err(_) => waiting.push((index, formula)),
            }
        }
        for (index, formula) in waiting {
            schema.give(index, self.term(formula, schema.expected(index))?)?;
        }
        Ok(schema)
    }

    fn unknown_lemma(&self, name: &str, place: &Place) -> Refusal {
        let error = Diagnostic::error(place, format!("there is no lemma `{name}`"));
        if self.goal.hypotheses().any(|hypothesis| hypothesis.label.as_deref() == Some(name)) {
            let error = error.with_mend(format!("for the hypothesis, write `@{name}`"));
            return error.with_fix(place, format!("@{}", place.text())).into();
        }
        error.with_suggestion(name, self.lemmas.iter().map(|lemma| lemma.name.as_str())).into()
    }

    pub(super) fn equations(&self, directed: &Directed) -> Outcome<Vec<Equation>> {
        Equation::all_in(&self.schema(&directed.equation)?, directed.backward)
    }

    pub(super) fn frame(&self, definition: &Definition, arguments: &[Argument]) -> Outcome<Frame> {
        let (name, wanted) = (definition.name.text(), definition.parameters.len());
        if arguments.len() != wanted {
            return miscounted(&format!("`{name}` takes"), wanted, "argument", arguments.len());
        }
        let mut frame = Frame { is_call: true, hidings: self.goal.hidings.len(), ..Frame::default() };
        for pair in definition.parameters.iter().zip(arguments) {
            match pair {
                (Naming::Variable(name), Argument::Formula(formula)) => {
                    frame.terms.push((*name, self.term(formula, None)?));
                }
                (Naming::Label(label), Argument::Hypothesis(reference)) if reference.values.is_empty() => {
                    frame.hypotheses.push((label.clone(), self.hypothesis(reference)?.0));
                }
                (Naming::Label(label), _) => return unfit(format!("`{name}` needs a hypothesis for `@{label}`")),
                (Naming::Variable(variable), _) => return unfit(format!("`{name}` needs a formula for `{variable}`")),
            }
        }
        Ok(frame)
    }
}
