//! The argument for a temporal property: helpful events, variants, and the properties that it uses.

use maquette_kernel::Term;
use maquette_syntax::{Cited, Claim, Diagnostic, Formula, Place, Severity};

use super::setting::event;
use crate::liveness::model::{Argument, Fairness, Helper, Subject, Temporal, Use};
use crate::plain::check::reporting::quoted;
use crate::plain::check::{Site, Symbols, measure};
use crate::plain::model::{Identifier, Machine};

pub(super) struct Checker<'a> {
    pub machine: &'a Machine,
    pub temporal: &'a Temporal,
    pub subject: &'a Subject,
    /// With the subject's parameters.
    pub symbols: Symbols,
    /// An error may have cost the machine a property or an assumption.
    pub is_incomplete: bool,
    pub diagnostics: &'a mut Vec<Diagnostic>,
}

impl<'a> Checker<'a> {
    fn claim(&self) -> Option<&'a Claim<Term>> {
        if let Subject::Property(statement, _) = self.subject { Some(&statement.claim) } else { None }
    }

    pub fn argument(&mut self, source: &maquette_syntax::Argument, place: &Place) -> Argument {
        if let Some(fault) = self.misfit(source) {
            self.diagnostics.push(Diagnostic::error(place, fault));
            return Argument::default();
        }
        let starts_initially = self.subject.starts_initially(source.relapses.is_some());
        let mut variants = Vec::new();
        for formula in source.variants.iter().filter_map(|variant| variant.formula.as_ref()) {
            let variant = self.measure(formula);
            let of_state = variant.as_ref().filter(|_| source.helpers.is_empty());
            let mend = "name helpful events after `by`; without them, the variant is one of the property's parameters";
            let error = of_state.and_then(|variant| self.symbols.require_rigid(variant, formula.place()));
            self.diagnostics.extend(error.map(|error| error.with_mend(mend)));
            variants.extend(variant);
        }
        let names = numbered(source.helpers.iter().map(|helper| &helper.event));
        Argument {
            via: source.via.as_ref().and_then(|via| self.symbols.formula(via, Site::Gluing, self.diagnostics)),
            variants,
            relapses: source.relapses.as_ref().and_then(|relapses| self.measure(relapses)),
            helpers: source
                .helpers
                .iter()
                .zip(names)
                .filter_map(|(helper, label)| self.helper(helper, label))
                .collect(),
            using: self.chain(&source.using, starts_initially),
        }
    }

    /// Why the clauses do not go with each other, or with the claim.
    fn misfit(&self, source: &maquette_syntax::Argument) -> Option<&'static str> {
        let (has_helpers, has_chain, has_variant) =
            (!source.helpers.is_empty(), !source.using.is_empty(), !source.variants.is_empty());
        Some(match self.claim() {
            Some(Claim::Step(_)) if has_helpers || has_chain || has_variant || source.via.is_some() => {
                "a `step` property follows from the events alone, and takes no argument"
            }
            claim if source.relapses.is_some() && !matches!(claim, Some(Claim::EventuallyAlways(_))) => {
                "`relapses` is only for `eventually always`"
            }
            _ if has_helpers && has_chain => {
                "`using` comes after the helpful event that it enables, or stands with no `by`"
            }
            None if !has_helpers => "fairness is kept by helpful events, named after `by`",
            _ if !has_helpers && source.via.is_some() => "`via` needs helpful events, named after `by`",
            Some(claim) if !has_helpers && has_variant && claim.premise().is_none() => {
                "this variant needs helpful events, named after `by`"
            }
            _ => return None,
        })
    }

    fn measure(&mut self, formula: &Formula) -> Option<Term> {
        measure(formula, Site::Gluing, &mut self.symbols, self.diagnostics)
    }

    fn missing<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.diagnostics.extend((!self.is_incomplete).then_some(error));
        None
    }

    fn helper(&mut self, source: &maquette_syntax::Helper, label: String) -> Option<Helper> {
        let (name, place) = (&source.event.name.text, &source.event.name.place);
        let Some(fairness) = self.temporal.fairness.iter().find(|fairness| *fairness.event.name == **name) else {
            let unfair = || {
                Diagnostic::error(place, format!("`{name}` is not fair, so it may never occur"))
                    .with_note("a behaviour may stutter for ever, unless an event is assumed to be fair")
                    .with_mend(format!("add `weak fairness {name}` or `strong fairness {name}` to the machine"))
            };
            return self.missing(event(&source.event.name, self.machine).err().unwrap_or_else(unfair));
        };
        if !fairness.is_strong && !source.using.is_empty() {
            let message =
                format!("`{name}` is only weakly fair, so `using` does not help: it must be enabled all the while");
            self.diagnostics.push(Diagnostic::new(Severity::Note, place, message));
        }
        Some(Helper {
            label,
            place: place.clone(),
            arguments: self.values(&source.event, &fairness.parameters, "is fair for each value of")?,
            fairness: fairness.clone(),
            when: source.when.as_ref().and_then(|when| self.symbols.formula(when, Site::Gluing, self.diagnostics)),
            using: self.chain(&source.using, false),
        })
    }

    fn values(&mut self, cited: &Cited, parameters: &[Identifier], verb: &str) -> Option<Vec<Term>> {
        if cited.arguments.len() != parameters.len() {
            let names =
                if parameters.is_empty() { "no parameter".into() } else { quoted(parameters.iter().map(|it| it.name)) };
            let message = format!("`{}` {verb} {names}, so it takes {} in brackets", cited.name.text, parameters.len());
            return self.missing(Diagnostic::error(&cited.name.place, message));
        }
        let typed = |(value, parameter): (_, &Identifier)| {
            self.symbols.formula_of(value, Some(parameter.ty), Site::Gluing, self.diagnostics)
        };
        cited.arguments.iter().zip(parameters).map(typed).collect()
    }

    fn chain(&mut self, links: &[Cited], starts_initially: bool) -> Vec<Use> {
        links
            .iter()
            .zip(numbered(links.iter()))
            .filter_map(|(cited, label)| self.link(cited, label, starts_initially))
            .collect()
    }

    fn link(&mut self, cited: &Cited, label: String, starts_initially: bool) -> Option<Use> {
        let (name, place, statements) = (&cited.name.text, &cited.name.place, &self.temporal.statements);
        let Some(statement) = statements.iter().find(|statement| *statement.label == **name) else {
            let error = Diagnostic::error(place, format!("`{}` has no property `{name}`", self.machine.name));
            let is_lost = self.temporal.lost.iter().any(|(label, _)| **label == **name);
            return self.missing(match is_lost {
                true => error.with_mend(format!("add `inherits {name}`")),
                false => error.with_suggestion(name, statements.iter().map(|statement| &*statement.label)),
            });
        };
        let fault = match statement.claim {
            Claim::Step(_) => Some("is a step property, so it does not say that anything will happen"),
            Claim::Eventually(_) if !starts_initially => {
                Some("holds from the initial state, and perhaps not from later ones")
            }
            _ => None,
        };
        if let Some(fault) = fault {
            self.diagnostics.push(Diagnostic::error(place, format!("`{name}` {fault}")));
            return None;
        }
        let arguments = if cited.arguments.is_empty() {
            statement.parameters.iter().map(|it| self.subject.parameters().contains(it).then(|| it.term())).collect()
        } else {
            let values = self.values(cited, &statement.parameters, "has")?;
            for (value, formula) in values.iter().zip(&cited.arguments) {
                let mend = "with no brackets, the property is used at whatever values fit";
                self.diagnostics
                    .extend(self.symbols.require_rigid(value, formula.place()).map(|error| error.with_mend(mend)));
            }
            values.into_iter().map(Some).collect()
        };
        Some(Use { label, place: place.clone(), statement: statement.clone(), arguments })
    }
}

/// `e`, then `e.2` and so on for the same name.
fn numbered<'a>(all: impl Iterator<Item = &'a Cited>) -> Vec<String> {
    let names = Vec::from_iter(all.map(|cited| &cited.name.text));
    let label = |(index, name): (usize, &&String)| match names[..index].iter().filter(|other| *other == name).count() {
        0 => name.to_string(),
        earlier => format!("{name}.{}", earlier + 1),
    };
    names.iter().enumerate().map(label).collect()
}

/// Where the user says nothing, fairness is kept by the fair events that refine the abstract one, each while it is enabled.
pub(super) fn by_refining_events(
    kept: &Fairness,
    fairness: &[Fairness],
    place: &Place,
    diagnostics: &mut Vec<Diagnostic>,
) -> Argument {
    let is_heir = |it: &&Fairness| {
        it.event.refines.iter().any(|above| above.name == kept.event.name)
            && it.parameters.iter().all(|it| kept.parameters.contains(it))
    };
    let (heirs, name) = (Vec::from_iter(fairness.iter().filter(is_heir)), &kept.event.name);
    if heirs.is_empty() {
        let message = format!(
            "this needs the fairness of the abstract `{name}`, but no event that is fair in the same way refines it"
        );
        let mend = format!("declare one to be fair, or say which events help in `keep fairness {name} … end`");
        diagnostics.push(Diagnostic::warning(place, message).with_mend(mend));
    }
    let helper = |heir: &&Fairness| Helper {
        label: heir.event.name.to_string(),
        place: place.clone(),
        fairness: (*heir).clone(),
        arguments: heir.parameters.iter().map(|parameter| parameter.term()).collect(),
        when: (heirs.len() > 1).then(|| heir.event.enabled(&heir.parameters)),
        using: Vec::new(),
    };
    Argument { helpers: heirs.iter().map(helper).collect(), ..Argument::default() }
}
