//! Finds the steps of a script that do nothing, and takes text out of a `.proof` file.

use std::collections::BTreeMap;
use std::ops::Range;

use maquette_pog::Obligation;
use maquette_syntax::{Place, Source};
use rustc_hash::FxHashSet;

use super::file::{Proof, ProofFile, Tactics};
use super::interpreter::Interpreter;
use super::state::replay;
use super::tree::{Basic, Form, Script, Step};
use crate::auto::contain_panic;
use crate::budget::Effort;
use crate::tactics::{Goal, Id, Tree};

/// What one run of a step did.
#[derive(Clone, Copy)]
pub(super) enum Effect {
    Nothing,
    /// It only gave this goal its last hypothesis.
    Fact(Id),
    Other,
}

impl Effect {
    pub(super) fn of(step: &Step, before: &[Id], after: &[Id]) -> Self {
        let adds_fact = |form: &Form| matches!(form, Form::Have { by: Some(_), .. } | Form::Basic(Basic::Inst(..)));
        match (step, after) {
            _ if before == after => Effect::Nothing,
            (Step::First(tactic), [first, ..]) if adds_fact(&tactic.form) => Effect::Fact(*first),
            _ => Effect::Other,
        }
    }
}

impl Script {
    /// Each run of a step, with whether it was idle. `None` unless the script proves the obligation.
    fn runs(&self, obligation: &Obligation, tactics: &Tactics, effort: Effort) -> Option<Vec<(Place, bool)>> {
        let tree = Tree::new(Goal::of(obligation));
        let mut interpreter = Interpreter::new(tree, tactics.lemmas_of(obligation), tactics, effort);
        interpreter.effects = Some(Vec::new());
        contain_panic(|| Ok(interpreter.run(&self.steps, vec![Tree::ROOT]))).ok()?.ok()?;
        let (tree, mut unused) = (&interpreter.tree, FxHashSet::default());
        let shown = tree.theorem_showing(|id, theorem| {
            let last = tree.goal(id).hypotheses().next_back();
            unused.extend(last.filter(|it| !theorem.sequent().hypotheses.contains(&it.term)).map(|_| id));
        });
        let is_idle = |effect| match effect {
            Effect::Nothing => true,
            Effect::Fact(id) => unused.contains(&id),
            Effect::Other => false,
        };
        let runs = interpreter.effects.into_iter().flatten();
        shown.ok().map(|_| runs.map(|(place, effect)| (place, is_idle(effect))).collect())
    }
}

impl Proof {
    /// The steps that change no goal, or add a fact that is never used, in each of the obligations that it proves.
    /// It has been replayed on those without all of these steps.
    pub fn idle_steps(&self, obligations: &[&Obligation], tactics: &Tactics, effort: Effort) -> Vec<Place> {
        let Ok(script) = &self.script else { return Vec::new() };
        let (mut served, mut steps) = (Vec::new(), BTreeMap::new());
        for &obligation in obligations {
            let Some(runs) = script.runs(obligation, tactics, effort) else { continue };
            served.push(obligation);
            for (place, is_idle) in runs {
                steps.entry(place.span().start).or_insert((place, true)).1 &= is_idle;
            }
        }
        let mut idle: Vec<Place> = Vec::new();
        for (step, _) in steps.into_values().filter(|(_, is_idle)| *is_idle) {
            if idle.last().is_some_and(|outer| outer.span().contains(&step.span().start)) {
                continue;
            }
            idle.push(step);
            let shorter = self.without(&idle);
            if !shorter.is_some_and(|shorter| served.iter().all(|it| replay(it, &shorter, tactics, effort).is_ok())) {
                idle.pop();
            }
        }
        idle
    }

    fn without(&self, steps: &[Place]) -> Option<Script> {
        let source = self.place.source();
        let mut text = source.text().to_owned();
        ProofFile::spans_to_remove(steps).into_iter().rev().for_each(|span| text.replace_range(span, ""));
        let file = ProofFile::parse(&Source::new(source.file(), text));
        file.proofs.into_iter().find(|proof| proof.place.span().start == self.place.span().start)?.script.ok()
    }
}

impl ProofFile {
    /// For steps and proofs of one file, in order. The spans leave no gap in their place, and do not overlap.
    pub fn spans_to_remove(places: &[Place]) -> Vec<Range<usize>> {
        let mut spans: Vec<Range<usize>> = Vec::new();
        for span in places.iter().map(with_its_space) {
            match spans.last_mut() {
                Some(last) if span.start <= last.end => last.end = last.end.max(span.end),
                _ => spans.push(span),
            }
        }
        let text = places.first().map_or("", |place| place.source().text());
        if let Some(last) = spans.last_mut().filter(|last| last.end == text.len()) {
            let kept = text[..last.start].trim_end().len();
            last.start = if kept == 0 { 0 } else { line_end(text, kept).min(last.start) };
        }
        spans
    }
}

/// Past the line break.
fn line_end(text: &str, at: usize) -> usize {
    text[at..].find('\n').map_or(text.len(), |length| at + length + 1)
}

fn with_its_space(place: &Place) -> Range<usize> {
    let (text, Range { start, end }) = (place.source().text(), place.span());
    let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
    let is_blank = |span: Range<usize>| text[span].trim().is_empty();
    let next = text.len() - text[end..].trim_start().len();
    if !is_blank(line_start..start) || !is_blank(end..line_end(text, end)) {
        return start..next;
    }
    let above = text[..line_start.saturating_sub(1)].rfind('\n').map_or(0, |at| at + 1)..line_start;
    let next_line = text[..next].rfind('\n').filter(|_| next < text.len()).map_or(text.len(), |at| at + 1);
    line_start..if is_blank(above) { next_line } else { line_end(text, end) }
}
