//! The obligations of temporal properties. `docs/liveness.md` gives each rule, and why it is sound.

mod chain;
mod formulas;
mod progress;
mod variants;
mod writer;

use maquette_kernel::Term;
use maquette_kernel::build::{bottom, top};
use maquette_syntax::Claim;

use self::formulas::{all, negation, substituted};
use self::progress::{Progress, Start};
use self::variants::{bounded, compared, same};
use self::writer::Writer;
use super::model::{Fairness, Statement, Subject, Temporal};
use crate::obligation::{Kind, Obligation};
use crate::plain::model::{Identifier, Machine};
use crate::wd::well_definedness;

pub(crate) fn obligations(machine: &Machine, temporal: &Temporal) -> Vec<Obligation> {
    let mut obligations = Vec::new();
    for proof in &temporal.proofs {
        let mut writer = Writer::new(machine, proof, &mut obligations);
        match &proof.subject {
            Subject::Property(statement, events) => property(&mut writer, statement, events),
            Subject::Fairness(fairness) => kept(&mut writer, fairness),
        }
    }
    obligations
}

fn property(writer: &mut Writer, statement: &Statement, events: &[std::sync::Arc<str>]) {
    for condition in &statement.conditions {
        writer.state(&[&condition.label], Kind::WellDefined, &[], condition.well_defined().clone());
        writer.assume(&condition.label, &condition.term);
    }
    let (claim, proof) = (&statement.claim, writer.proof);
    if let Claim::Step(relation) = claim {
        return steps(writer, relation, events);
    }
    let formulas = claim.premise().into_iter().chain([claim.conclusion()]);
    writer.state(&[], Kind::WellDefined, &[], all(formulas.map(well_definedness)));
    let start = if proof.subject.starts_initially(proof.argument.relapses.is_some()) {
        Start::Initially
    } else {
        Start::Whenever(claim.premise().cloned().unwrap_or_else(top))
    };
    Progress { start, target: claim.conclusion().clone(), via: proof.argument.via.clone(), kept: None }.prove(writer);
    if let Claim::EventuallyAlways(target) = claim {
        stable(writer, target);
    }
}

/// An abstract event that stays enabled, or for strong fairness is enabled again and again, occurs.
fn kept(writer: &mut Writer, fairness: &Fairness) {
    let (enabled, argument) = (fairness.event.enabled(&fairness.parameters), &writer.proof.argument);
    let may_pause = argument.helpers.iter().any(|helper| helper.fairness.is_strong);
    let via = argument.via.clone().or((fairness.is_strong && !may_pause).then(|| enabled.clone()));
    let (start, target) = if fairness.is_strong { (enabled, bottom()) } else { (top(), negation(&enabled)) };
    Progress { start: Start::Whenever(start), target, via, kept: Some(fairness) }.prove(writer);
}

/// `STABLE`: only a step that lowers the measure of relapses may leave the target.
fn stable(writer: &mut Writer, target: &Term) {
    let measure = writer.proof.argument.relapses.as_slice();
    bounded(writer, "relapses", measure, &[]);
    for step in writer.steps() {
        let later = step.all_after(measure);
        writer.step(&step, &["relapses"], Kind::Variant, &[], compared(&later, measure, false));
        let assumed = [("reached", target.clone()), ("same", same(&later, measure))];
        writer.step(&step, &[], Kind::Stable, &assumed, step.after(target));
    }
}

/// `STEP`. With no events named, a step that changes nothing is free of it.
fn steps(writer: &mut Writer, relation: &Term, events: &[std::sync::Arc<str>]) {
    let primed = Vec::from_iter(Identifier::free_in(relation).into_iter().filter(|free| free.is_primed()));
    for step in writer.steps().iter().filter(|step| events.is_empty() || events.contains(&step.event.name)) {
        let values = primed.iter().map(|free| (free.term(), step.after(&free.unprimed().term())));
        let claim = substituted(relation, values);
        let changed = Vec::from_iter(step.changed().iter().map(|variable| variable.term()));
        let moves = if events.is_empty() { negation(&same(&step.all_after(&changed), &changed)) } else { top() };
        let assumed = [("changes", moves)];
        writer.step(step, &[], Kind::WellDefined, &assumed, well_definedness(&claim));
        writer.step(step, &[], Kind::Step, &assumed, claim);
    }
}
