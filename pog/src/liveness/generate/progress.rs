//! That a target is reached: WF1 and SF1, with a variant for well-founded induction.
//!
//! Suppose that it never is. Then the intermediate predicate holds for ever (`START`, `STAY`), and the variant comes
//! to rest (`VAR`). From then on one event stays helpful (`CASE`, `KEEP`) and its fairness makes it occur (`ENB`).
//! That reaches the target or lowers the variant (`HELP`), so the supposition is false.

use maquette_kernel::Term;
use maquette_kernel::build::{bottom, top};

use super::chain::{Chain, descent};
use super::formulas::{all, any, negation, substituted};
use super::variants::{bounded, compared, same};
use super::writer::{Assumed, Step, Writer};
use crate::liveness::model::{Fairness, Helper};
use crate::obligation::Kind;
use crate::plain::model::Identifier;
use crate::wd::well_definedness;

pub(super) enum Start {
    Initially,
    Whenever(Term),
}

pub(super) struct Progress<'a> {
    pub start: Start,
    pub target: Term,
    pub via: Option<Term>,
    /// An occurrence of this abstract event counts as reaching the target.
    pub kept: Option<&'a Fairness>,
}

impl Progress<'_> {
    pub fn prove(&self, writer: &mut Writer) {
        let argument = &writer.proof.argument;
        if argument.helpers.is_empty() && self.kept.is_none() {
            return self.prove_by_chain(writer);
        }
        let waiting = self.waiting();
        writer.state(&["via"], Kind::WellDefined, &[], argument.via.as_ref().map_or_else(top, well_definedness));
        self.begin(writer, self.via());
        bounded(writer, "variant", &argument.variants, &waiting);
        argument.helpers.iter().for_each(|helper| self.enabled(writer, helper));
        writer.state(&[], Kind::Case, &waiting, any(argument.helpers.iter().map(when)));
        for step in writer.steps() {
            self.step(writer, &step);
        }
    }

    /// With no helpful event.
    fn prove_by_chain(&self, writer: &mut Writer) {
        let chain = Chain::new(&writer.proof.argument.using, writer, &[]);
        let smaller = match &self.start {
            Start::Whenever(from) => descent(writer, from, &self.target),
            Start::Initially => bottom(),
        };
        self.begin(writer, any([smaller.clone(), chain.entry()]));
        chain.link(writer, &[("pending", negation(&self.target))], &smaller);
    }

    /// `START`: at the start, the target holds or else the predicate does.
    fn begin(&self, writer: &mut Writer, predicate: Term) {
        let pending = negation(&self.target);
        match &self.start {
            Start::Whenever(from) => {
                writer.state(&[], Kind::Start, &[("whenever", from.clone()), ("pending", pending)], predicate)
            }
            Start::Initially => {
                let Some(step) = writer.initialisation() else { return };
                writer.step(&step, &[], Kind::Start, &[("pending", step.after(&pending))], step.after(&predicate));
            }
        }
    }

    fn via(&self) -> Term {
        match (&self.via, &self.start) {
            (Some(via), _) => via.clone(),
            (None, Start::Whenever(from)) if self.kept.is_none() => from.clone(),
            _ => top(),
        }
    }

    fn waiting(&self) -> Vec<Assumed> {
        vec![("via", self.via()), ("pending", negation(&self.target))]
    }

    /// The waiting states in which it is the one that helps.
    fn turn(&self, helper: &Helper) -> Vec<Assumed> {
        [self.waiting(), vec![("when", when(helper))]].concat()
    }

    /// `ENB`, and that what the user says of the helper is well defined.
    fn enabled<'a>(&self, writer: &mut Writer<'a>, helper: &'a Helper) {
        let (Helper { fairness, arguments, .. }, turn) = (helper, self.turn(helper));
        let outer = std::mem::replace(&mut writer.place, &helper.place);
        writer.state(&[&helper.label, "when"], Kind::WellDefined, &self.waiting(), well_definedness(&when(helper)));
        writer.state(&[&helper.label], Kind::WellDefined, &turn, all(arguments.iter().map(well_definedness)));
        let values = terms(&fairness.parameters).into_iter().zip(arguments.iter().cloned());
        let enabled = substituted(&fairness.event.enabled(&fairness.parameters), values);
        let chain = Chain::new(if fairness.is_strong { &helper.using } else { &[] }, writer, &[&helper.label]);
        // Strong fairness needs it only again and again, which is how often the abstract event is enabled.
        let recurring = self.kept.filter(|kept| kept.is_strong && fairness.is_strong);
        let recurring = recurring.map(|kept| ("enabled", kept.event.enabled(&kept.parameters)));
        let assumed = Vec::from_iter(turn.iter().cloned().chain(recurring));
        writer.state(&[&helper.label], Kind::Enabled, &assumed, any([enabled.clone(), chain.entry()]));
        chain.link(writer, &turn, &enabled);
        writer.place = outer;
    }

    /// `STAY`, `VAR`, `HELP` and `KEEP`.
    fn step(&self, writer: &mut Writer, step: &Step) {
        let argument = &writer.proof.argument;
        let (variants, later) = (&argument.variants[..], step.all_after(&argument.variants));
        let (occurs, reached) = (self.occurs(step), step.after(&self.target));
        let goes_on = [("other", negation(&occurs)), ("pending'", negation(&reached))];
        let via = ("via'", step.after(&self.via()));
        let is_own = |helper: &Helper| helper.fairness.event.name == step.event.name;
        // `HELP` then says more than `VAR`, and with no variant more than `STAY`.
        let always_helps = argument.helpers.iter().any(|it| is_own(it) && it.when.is_none() && it.arguments.is_empty());
        let still = [self.waiting(), goes_on.to_vec()].concat();
        if !(always_helps && variants.is_empty()) {
            writer.step(step, &[], Kind::Stay, &still, via.1.clone());
        }
        let still = [still, vec![via]].concat();
        if !always_helps {
            writer.step(step, &[], Kind::Variant, &still, compared(&later, variants, false));
        }
        for helper in &argument.helpers {
            let chosen = ("when", when(helper));
            if is_own(helper) {
                let parameters = terms(&helper.fairness.parameters);
                let own = Vec::from_iter(parameters.iter().map(|parameter| step.own(parameter)));
                let chosen = vec![chosen.clone(), ("arguments", same(&own, &helper.arguments))];
                let number = helper.label.strip_prefix(&*step.event.name).and_then(|rest| rest.strip_prefix('.'));
                let (assumed, goal) = match variants {
                    [] => (self.waiting(), any([occurs.clone(), reached.clone()])),
                    _ => (still.clone(), compared(&later, variants, true)),
                };
                writer.step(step, number.as_slice(), Kind::Help, &[assumed, chosen].concat(), goal);
            }
            let kept = all([step.after(&chosen.1), same(&step.all_after(&helper.arguments), &helper.arguments)]);
            if !(always_helps || is_own(helper) && helper.arguments.is_empty()) {
                let assumed = [still.clone(), vec![chosen, ("same", same(&later, variants))]].concat();
                writer.step(step, &[&helper.label], Kind::Keep, &assumed, kept);
            }
        }
    }

    /// When the step is an occurrence of the abstract event, at the values for which its fairness is to be kept.
    fn occurs(&self, step: &Step) -> Term {
        let Some(kept) = self.kept.filter(|kept| step.event.refines.iter().any(|it| it.name == kept.event.name)) else {
            return bottom();
        };
        let fixed = terms(&kept.parameters);
        let own = Vec::from_iter(fixed.iter().map(|parameter| step.own(parameter)));
        // `MRG` shows only that the guards of some merged event hold.
        let guards =
            kept.event.conditions().filter(|_| step.event.refines.len() > 1).map(|guard| step.own(guard.term()));
        all([same(&own, &fixed)].into_iter().chain(guards))
    }
}

fn when(helper: &Helper) -> Term {
    helper.when.clone().unwrap_or_else(top)
}

fn terms(identifiers: &[Identifier]) -> Vec<Term> {
    identifiers.iter().map(|identifier| identifier.term()).collect()
}
