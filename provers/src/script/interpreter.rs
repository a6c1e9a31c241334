//! Runs steps and combinators.

use maquette_syntax::{Diagnostic, Place, Source};

use super::arguments::{Frame, Resolver};
use super::editing::with_names;
use super::file::Tactics;
use super::grammar::RESERVED;
use super::state::ScriptError;
use super::tour::{Stop, Tour};
use super::tree::{Argument, Basic, Form, Script, Step, Tactic};
use crate::budget::Effort;
use crate::failure::Failure;
use crate::library::Lemmas;
use crate::tactics::induction::{self, Principle};
use crate::tactics::{Id, Outcome, Refusal, Schema, Tree, automatic, facts, law, logic, miscounted, rewriting};

/// How many times `repeat` applies its tactic, on all branches together.
const MOST_REPEATS: usize = 100;

/// Limits that stop a runaway script. No combinator recovers from them.
const MOST_TACTICS: usize = 5_000;
const MOST_DEPTH: usize = 150;

type Run = Result<Vec<Id>, ScriptError>;

pub(super) struct Interpreter<'a> {
    pub(super) tree: Tree,
    /// Each run, outside named tactics, of a tactic that makes choices, with the text that spells them out.
    pub(super) choices: Vec<(Place, String)>,
    /// Where the goals are noted after each step, if they are wanted.
    pub(super) tour: Option<Tour>,
    lemmas: Lemmas,
    tactics: &'a Tactics,
    effort: Effort,
    depth: usize,
    tactics_left: usize,
}

impl<'a> Interpreter<'a> {
    pub(super) fn new(tree: Tree, lemmas: Lemmas, tactics: &'a Tactics, effort: Effort) -> Self {
        Self { tree, choices: Vec::new(), tour: None, lemmas, tactics, effort, depth: 0, tactics_left: MOST_TACTICS }
    }

    pub(super) fn run(&mut self, steps: &[Step], open: Vec<Id>) -> Run {
        self.steps(steps, open, &Frame::default())
    }

    fn steps(&mut self, steps: &[Step], mut open: Vec<Id>, frame: &Frame) -> Run {
        if self.tour.is_none() || frame.is_call {
            return steps.iter().try_fold(open, |open, step| self.step(step, open, frame));
        }
        for (position, step) in steps.iter().enumerate() {
            let (extent, before) = (step.extent(), open.clone());
            if position == 0 {
                self.stop(Tour::before(&extent), &before, None);
            }
            let count = self.tour.as_ref().map_or(0, Tour::count);
            let outcome = self.step(step, open, frame);
            let has_inner_steps = self.tour.as_ref().map_or(0, Tour::count) > count;
            let at = if has_inner_steps { extent.span().end } else { extent.span().start } + 1;
            open = outcome.inspect_err(|error| self.stop(at, &before, Some(error)))?;
            self.stop(at, &open, None);
        }
        Ok(open)
    }

    fn stop(&mut self, at: usize, open: &[Id], error: Option<&ScriptError>) {
        if let Some(tour) = &mut self.tour {
            let goals = open.iter().map(|&id| self.tree.goal(id).clone()).collect();
            tour.add(at, Stop { goals, error: error.cloned() });
        }
    }

    fn step(&mut self, step: &Step, mut open: Vec<Id>, frame: &Frame) -> Run {
        let left = match (step, open.first()) {
            (Step::All(_, tactic), _) => return self.each(tactic, &open, frame),
            (Step::First(Tactic { place, .. }) | Step::Bullet(place, _), None) => {
                return Err(ScriptError::new(Diagnostic::error(place, "no goal is left for this step"), None));
            }
            (Step::First(tactic), Some(&first)) => self.tactic(tactic, first, frame)?,
            (Step::Bullet(place, inner), Some(&first)) => {
                if inner.is_empty() && !frame.is_call {
                    self.stop(place.span().end, &[first], None);
                }
                let left = self.steps(inner, vec![first], frame)?;
                self.closed(place, "this branch", left)?
            }
        };
        open.splice(..1, left);
        Ok(open)
    }

    fn closed(&self, place: &Place, subject: &str, left: Vec<Id>) -> Run {
        if left.is_empty() { Ok(left) } else { Err(ScriptError::left_open(place, subject, &self.tree, &left)) }
    }

    fn each(&mut self, tactic: &Tactic, goals: &[Id], frame: &Frame) -> Run {
        let mut left = Vec::new();
        for &id in goals {
            left.extend(self.tactic(tactic, id, frame)?);
        }
        Ok(left)
    }

    fn tactic(&mut self, tactic: &Tactic, id: Id, frame: &Frame) -> Run {
        if self.tactics_left == 0 || self.depth == MOST_DEPTH {
            let excess = if self.tactics_left == 0 { "runs too many tactics" } else { "nests its tactics too deeply" };
            self.tactics_left = 0;
            return Err(self.refused(&tactic.place, id, Refusal::Unfit(format!("the script {excess}"))));
        }
        self.effort.may_go_on().map_err(|failure| self.refused(&tactic.place, id, failure.into()))?;
        (self.tactics_left, self.depth) = (self.tactics_left - 1, self.depth + 1);
        let left = self.form(tactic, id, frame);
        self.depth -= 1;
        left
    }

    fn form(&mut self, Tactic { place, form }: &Tactic, id: Id, frame: &Frame) -> Run {
        match &**form {
            Form::Basic(basic) => {
                let left = self.basic(basic, id, frame).map_err(|refusal| {
                    let mut error = self.refused(place, id, refusal);
                    // With only some of the hypotheses, that says little about the goal.
                    if error.failure == Some(Failure::Stuck) && basic.ignores_hypotheses() {
                        error.diagnostic.message = "the search found nothing more to try with just these facts".into();
                    }
                    error
                })?;
                self.tree.note(id, place);
                if !frame.is_call && basic.chooses_names() {
                    let names = &self.tree.goal(left[0]).locals()[self.tree.goal(id).locals().len()..];
                    self.choices.push((place.clone(), with_names(place.text(), names)));
                }
                Ok(left)
            }
            Form::Have { claim, label, by } => {
                let predicate =
                    self.resolver(id, frame).predicate(claim).map_err(|why| self.refused(place, id, why))?;
                let mut left = logic::have(&mut self.tree, id, &predicate, label.as_deref());
                self.tree.note(id, &place.source().place(place.span().start..claim.place().span().end));
                if let Some(by) = by {
                    let unproved = self.tactic(by, left.remove(0), frame)?;
                    self.closed(&by.place, "the proof after `by`", unproved)?;
                }
                Ok(left)
            }
            Form::Then(parts) => parts.iter().try_fold(vec![id], |goals, part| self.each(part, &goals, frame)),
            Form::Else(parts) => {
                let mut outcome = Ok(vec![id]);
                for part in parts {
                    outcome = self.attempt(part, id, frame)?;
                    if outcome.is_ok() {
                        break;
                    }
                }
                outcome
            }
            Form::Try(inner) => Ok(self.attempt(inner, id, frame)?.unwrap_or_else(|_| vec![id])),
            Form::Repeat(inner) => self.repeat(inner, id, frame),
            Form::Block(steps) => self.steps(steps, vec![id], frame),
            Form::Call(name, arguments) => self.call(name, arguments, id, frame),
            Form::Smt => {
                let text = self.smt(place, id)?;
                self.tree.note(id, place);
                self.choices.extend((!frame.is_call).then(|| (place.clone(), text)));
                Ok(Vec::new())
            }
        }
    }

    /// Closes the goal, and gives the text that does so again: one that needs no solver, if its hints sufficed.
    #[inline(never)]
    fn smt(&mut self, place: &Place, id: Id) -> Result<String, ScriptError> {
        let goal = self.tree.goal(id).clone();
        let refusal = |message: &str| ScriptError::new(Diagnostic::error(place, message), Some(&goal));
        let consultant =
            self.tactics.consultant().ok_or_else(|| refusal("`smt` needs `--smt hints` or `--smt trust`"))?;
        let core = consultant.core(&goal);
        let core = core.map_err(|doubt| ScriptError { guess: doubt.guess.map(Box::new), ..refusal(&doubt.reason) })?;
        // Each hint is read back from its text, so the text is known to replay.
        for text in consultant.hints(&goal, &core) {
            let Ok(Script { steps, .. }) = Script::parse(&Source::new("smt", &*text)) else { continue };
            let [Step::First(tactic)] = &steps[..] else { continue };
            let outcome = self.attempt(tactic, id, &Frame::default());
            if outcome.map_err(|error| error.moved_to(place))?.is_ok() {
                // In brackets it binds as tightly as the word that it replaces.
                return Ok(if place.source().text().trim() == place.text() { text } else { format!("({text})") });
            }
        }
        let unproved = || refusal("the solver says that it holds, but its hints led to no proof");
        let (claim, variables) = consultant.vouch(&core).ok_or_else(unproved)?;
        automatic::trust(&mut self.tree, id, &claim, &variables).map_err(|why| self.refused(place, id, why))?;
        Ok(place.text().into())
    }

    /// The inner error is a failure that has been undone. The outer one must end the script.
    fn attempt(&mut self, tactic: &Tactic, id: Id, frame: &Frame) -> Result<Run, ScriptError> {
        let size = self.tree.size();
        match self.tactic(tactic, id, frame) {
            Err(error) if self.tactics_left == 0 => Err(error),
            Err(error) if error.failure.as_ref().is_some_and(|failure| !failure.is_inconclusive()) => Err(error),
            outcome => Ok(outcome.inspect_err(|_| self.tree.reopen(id, size))),
        }
    }

    fn repeat(&mut self, tactic: &Tactic, id: Id, frame: &Frame) -> Run {
        let (mut pending, mut left, mut repeats) = (vec![id], Vec::new(), 0);
        while let Some(id) = pending.pop() {
            match (repeats < MOST_REPEATS).then(|| self.attempt(tactic, id, frame)).transpose()? {
                Some(Ok(goals)) if goals != [id] => {
                    repeats += 1;
                    pending.extend(goals.into_iter().rev());
                }
                _ => left.push(id),
            }
        }
        Ok(left)
    }

    fn call(&mut self, name: &Place, arguments: &[Argument], id: Id, frame: &Frame) -> Run {
        let Some(definition) = self.tactics.named.get(name.text()) else {
            // A misspelt name is a fault of the script on every goal, so `try` must not hide it.
            self.tactics_left = 0;
            let known = RESERVED.iter().copied().chain(self.tactics.named.keys().map(String::as_str));
            let error = Diagnostic::error(name, format!("there is no tactic `{}`", name.text()));
            return Err(self.refused(name, id, error.with_suggestion(name.text(), known).into()));
        };
        let inner = self.resolver(id, frame).frame(definition, arguments).map_err(|why| self.refused(name, id, why))?;
        let is_outermost = !frame.is_call;
        self.steps(&definition.body, vec![id], &inner).map_err(|mut error| {
            if is_outermost {
                error.diagnostic = error.diagnostic.with_related(name, "in this use of the tactic");
            }
            error
        })
    }

    #[inline(never)]
    fn refused(&self, place: &Place, id: Id, refusal: Refusal) -> ScriptError {
        let goal = Some(self.tree.goal(id));
        match refusal {
            Refusal::Unfit(message) => ScriptError::new(Diagnostic::error(place, message), goal),
            Refusal::Input(diagnostic) => ScriptError::new(diagnostic, goal),
            Refusal::Failed(failure) => ScriptError::failed(place, goal, failure),
        }
    }

    fn resolver<'f>(&self, id: Id, frame: &'f Frame) -> Resolver<'f> {
        Resolver { goal: self.tree.goal(id).clone(), frame, lemmas: self.lemmas }
    }

    #[inline(never)]
    fn basic(&mut self, basic: &Basic, id: Id, frame: &Frame) -> Outcome {
        let (given, lemmas, effort) = (self.resolver(id, frame), self.lemmas, self.effort);
        let tree = &mut self.tree;
        match basic {
            Basic::Apply(fact) => facts::apply(tree, id, &given.schema(fact)?),
            Basic::Arith => automatic::arithmetic(tree, id, lemmas, effort),
            Basic::Assumption => logic::assumption(tree, id),
            Basic::Auto { chosen, only } => {
                automatic::auto(tree, id, &every(chosen, |fact| given.schema(fact))?, *only, lemmas, effort)
            }
            Basic::Cases(cases, label) => {
                if let [only] = &cases[..]
                    && let Ok(value) = given.term(only, None)
                    && value.ty().is_some_and(|ty| !ty.fields().is_empty())
                {
                    return facts::cases(tree, id, &Schema::of_theorem(&law(&value)?), label.as_deref());
                }
                Ok(logic::cases(tree, id, &every(cases, |case| given.predicate(case))?, label.as_deref()))
            }
            Basic::CasesOf(fact, label) => facts::cases(tree, id, &given.schema(fact)?, label.as_deref()),
            Basic::Clear(facts) => Ok(facts::clear(tree, id, &every(facts, |fact| given.position(fact))?)),
            Basic::Contradiction(label) => Ok(logic::contradiction(tree, id, label.as_deref())),
            Basic::Ext(names) => logic::extensionality(tree, id, names),
            Basic::Induct { variable, from, strong, names } => {
                let principle = match from {
                    Some(start) => Principle::From(given.term(start, None)?),
                    None if *strong => Principle::Strong,
                    None => Principle::Plain,
                };
                induction::induct(tree, id, &given.variable(variable)?, principle, names, (lemmas, effort))
            }
            Basic::InductUsing(variable, principle) => {
                let principle_at = |set| given.schema_with(principle, Some(set));
                induction::induct_using(tree, id, &given.variable(variable)?, principle_at, (lemmas, effort))
            }
            Basic::Inst(fact, label) => facts::instantiate(tree, id, &given.schema(fact)?, label.as_deref()),
            Basic::Intro(namings) => logic::intro(tree, id, namings),
            Basic::Let(name, value, label) => {
                logic::name_term(tree, id, *name, &given.term(value, None)?, label.as_deref())
            }
            Basic::Obtain(names, fact, label) => facts::obtain(tree, id, names, &given.schema(fact)?, label.as_deref()),
            Basic::Revert(variables) => logic::revert(tree, id, &every(variables, |name| given.variable(name))?),
            Basic::Rewrite(equations, target) => {
                let (mut left, mut target) = (vec![id], given.target(target.as_ref())?);
                for equation in equations {
                    let changed = rewriting::rewrite(tree, left[0], &given.equations(equation)?, target)?;
                    // A rewritten hypothesis moves to the end.
                    target = target.map(|_| tree.goal(changed[0]).hypotheses.len() - 1);
                    left.splice(..1, changed);
                }
                Ok(left)
            }
            Basic::Simplify(equations, target) => {
                let equations = every(equations, |equation| given.equations(equation))?.into_iter().flatten().collect();
                rewriting::simplify(tree, id, equations, lemmas, given.target(target.as_ref())?)
            }
            Basic::Skip => Ok(vec![id]),
            Basic::Split => logic::split(tree, id),
            Basic::SplitFact(fact, labels) => facts::split(tree, id, &given.schema(fact)?, labels),
            Basic::Unfold(only, target) => {
                let only = only.as_ref().map(|formula| given.term(formula, None)).transpose()?;
                rewriting::unfold(tree, id, only.as_ref(), given.target(target.as_ref())?)
            }
            Basic::Witness(values) => {
                let (id, wanted) = logic::existential(tree, id)?;
                if values.len() > wanted.len() {
                    return miscounted("the goal takes at most", wanted.len(), "value", values.len());
                }
                let typed = values.iter().zip(wanted).map(|(value, variable)| {
                    value.as_ref().map(|value| given.term(value, Some(variable.ty))).transpose()
                });
                logic::witness(tree, id, &typed.collect::<Outcome<Vec<_>>>()?)
            }
        }
    }
}

fn every<A, B>(items: &[A], resolve: impl Fn(&A) -> Outcome<B>) -> Outcome<Vec<B>> {
    items.iter().map(resolve).collect()
}
