//! Runs steps and combinators.

use maquette_syntax::{Diagnostic, Place, Source};

use super::arguments::{Frame, Resolver};
use super::basics;
use super::calculation::{CALC, NO_LINK};
use super::editing::{with_choices, with_names};
use super::file::Tactics;
use super::grammar::RESERVED;
use super::journal::Journal;
use super::state::ScriptError;
use super::tidying::Effect;
use super::tour::{Stop, Tour};
use super::tree::{Argument, Calculation, Form, Script, Step, Tactic};
use crate::budget::Effort;
use crate::failure::Failure;
use crate::library::Lemmas;
use crate::tactics::{Id, Refusal, Tree, automatic, chaining, logic};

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
    /// What each run of a step did, if that is wanted.
    pub(super) effects: Option<Vec<(Place, Effect)>>,
    pub(super) journal: Journal,
    lemmas: Lemmas,
    tactics: &'a Tactics,
    effort: Effort,
    depth: usize,
    tactics_left: usize,
    /// How many tactics have been run whose failure would not have ended the script.
    attempts: usize,
}

/// How much there was of each thing that a tactic adds to.
struct Checkpoint {
    goals: usize,
    entries: usize,
    effects: usize,
}

impl<'a> Interpreter<'a> {
    pub(super) fn new(tree: Tree, lemmas: Lemmas, tactics: &'a Tactics, effort: Effort) -> Self {
        let (choices, tour, effects, journal, attempts) = Default::default();
        Self {
            tree,
            choices,
            tour,
            effects,
            journal,
            lemmas,
            tactics,
            effort,
            depth: 0,
            tactics_left: MOST_TACTICS,
            attempts,
        }
    }

    pub(super) fn run(&mut self, steps: &[Step], open: Vec<Id>) -> Run {
        self.steps(steps, open, &Frame::default())
    }

    /// Once `auto` has grown stronger, a `try auto` may close goals that later steps were written for. So after a `try`
    /// or an `else`, steps that find no goal are passed over, and so is a branch that fails where there are too many.
    fn steps(&mut self, steps: &[Step], mut open: Vec<Id>, frame: &Frame) -> Run {
        let (attempts, mut passed_over) = (self.attempts, None);
        for (position, step) in steps.iter().enumerate() {
            if position == 0 && !frame.is_call {
                self.stop(Tour::before(&step.extent()), &open, None);
            }
            let (may_be_spare, before, start) = (self.attempts > attempts, open.clone(), self.checkpoint());
            let branches = || steps[position..].iter().take_while(|step| matches!(step, Step::Bullet(..))).count();
            open = match self.noted_step(step, open, frame, may_be_spare && before.is_empty()) {
                Ok(open) => open,
                Err(error) if may_be_spare && branches() > before.len() && self.is_recoverable(&error) => {
                    self.take_back(before[0], start);
                    passed_over.get_or_insert(error);
                    self.noted_step(step, before, frame, true)?
                }
                Err(error) if before.is_empty() && position > 0 => {
                    return Err(error.after(&steps[position - 1].extent()));
                }
                Err(error) => return Err(passed_over.unwrap_or(error)),
            };
        }
        Ok(open)
    }

    /// Runs a step, unless it is spare, and notes what the tour and the effects need.
    fn noted_step(&mut self, step: &Step, open: Vec<Id>, frame: &Frame, is_spare: bool) -> Run {
        let (extent, count) = (step.extent(), self.tour.as_ref().map_or(0, Tour::count));
        let outcome = if is_spare { Ok(open.clone()) } else { self.step(step, open.clone(), frame) };
        if frame.is_call {
            return outcome;
        }
        let has_inner_steps = self.tour.as_ref().map_or(0, Tour::count) > count;
        let at = if has_inner_steps { extent.span().end } else { extent.span().start } + 1;
        let left = outcome.inspect_err(|error| self.stop(at, &open, Some(error)))?;
        self.stop(at, &left, None);
        self.effects.iter_mut().for_each(|effects| effects.push((extent.clone(), Effect::of(step, &open, &left))));
        Ok(left)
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
        let (entries, choices) = (self.journal.len(), self.choices.len());
        let left = self.form(&tactic.place, &tactic.form, id, frame);
        self.depth -= 1;
        if let (Ok(left), false) = (&left, frame.is_call) {
            self.journal.enter(entries, tactic, id, left, || with_choices(&tactic.place, &self.choices[choices..]));
        }
        left
    }

    fn form(&mut self, place: &Place, form: &Form, id: Id, frame: &Frame) -> Run {
        match form {
            Form::Basic(basic) => {
                let given = self.resolver(id, frame);
                let left = basics::run(basic, &mut self.tree, id, &given, self.effort).map_err(|refusal| {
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
                    self.by(by, left.remove(0), frame)?;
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
            Form::Calc(Calculation { as_call: Some(call), .. }) if self.tactics.named.contains_key(CALC) => {
                self.form(place, call, id, frame)
            }
            Form::Calc(calculation) => self.calculate(place, calculation, id, frame),
            Form::Call(name, arguments) => self.call(name, arguments, id, frame),
            Form::Smt => {
                let text = self.smt(place, id)?;
                self.tree.note(id, place);
                self.choices.extend((!frame.is_call).then(|| (place.clone(), text)));
                Ok(Vec::new())
            }
        }
    }

    fn by(&mut self, proof: &Tactic, id: Id, frame: &Frame) -> Run {
        let unproved = self.tactic(proof, id, frame)?;
        self.closed(&proof.place, "the proof after `by`", unproved)
    }

    #[inline(never)]
    fn calculate(&mut self, place: &Place, calculation: &Calculation, id: Id, frame: &Frame) -> Run {
        let head = place.source().place(place.span().start..calculation.first.place().span().end);
        let goals = self.resolver(id, frame).links(calculation);
        let goals = goals.and_then(|links| chaining::chain(&mut self.tree, id, &links, self.lemmas, self.effort));
        let goals = goals.map_err(|why| self.refused(&head, id, why))?;
        self.tree.note(id, &head);
        for (link, goal) in calculation.links.iter().zip(goals) {
            if let Some(by) = &link.by {
                self.by(by, goal, frame)?;
            } else {
                let closed = chaining::close_link(&mut self.tree, goal, self.lemmas, self.effort);
                closed.map_err(|why| self.refused(&link.place, goal, why))?;
                self.tree.note(goal, &link.place);
            }
        }
        Ok(Vec::new())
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
        let start = self.checkpoint();
        self.attempts += 1;
        match self.tactic(tactic, id, frame) {
            Err(error) if !self.is_recoverable(&error) => Err(error),
            outcome => Ok(outcome.inspect_err(|_| self.take_back(id, start))),
        }
    }

    fn is_recoverable(&self, error: &ScriptError) -> bool {
        self.tactics_left > 0 && error.failure.as_ref().is_none_or(Failure::is_inconclusive)
    }

    fn checkpoint(&self) -> Checkpoint {
        let effects = self.effects.as_ref().map_or(0, Vec::len);
        Checkpoint { goals: self.tree.size(), entries: self.journal.len(), effects }
    }

    /// All that was done since must have been done to this goal.
    fn take_back(&mut self, id: Id, Checkpoint { goals, entries, effects }: Checkpoint) {
        self.tree.reopen(id, goals);
        self.journal.truncate(entries);
        self.effects.iter_mut().for_each(|all| all.truncate(effects));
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
            if name.text() == CALC {
                return Err(self.refused(name, id, Refusal::Unfit(NO_LINK.into())));
            }
            let known = RESERVED.iter().copied().chain([CALC]).chain(self.tactics.named.keys().map(String::as_str));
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
}
