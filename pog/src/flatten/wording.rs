//! Typed contexts and machines back to components.
//!
//! A formula keeps its author's spelling if that still gives the very same term in its new place, and is printed from
//! the term if not. Either way it is typed again, as Rodin will: in order, and with only what earlier formulas tell.

use std::sync::Arc;

use maquette_kernel::build::member;
use maquette_kernel::{Declaration, Name, Term};
use maquette_syntax::{
    Assignment, Context, Declared, Diagnostic, Environment, Event, Keywords, Label, Labelled, Machine, Place, Severity,
    TypedAssignment,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::model::{Clause, FlatEvent, FlatMachine, paragraphs};
use super::sources::Sources;
use crate::obligation::Scope;
use crate::plain::check::{ContextEntry, Role, Symbol};
use crate::plain::model::{Action, Effect, Identifier};

type Worded<T> = Result<T, Diagnostic>;

pub(super) struct Writer<'a> {
    sources: &'a Sources<'a>,
    keywords: &'a Keywords,
    /// That of the component at hand.
    environment: Environment,
    /// By machine and event. An extension may not use them again.
    event_labels: FxHashMap<(Arc<str>, Arc<str>), Labels>,
}

/// Those that are taken.
#[derive(Clone, Default)]
struct Labels(FxHashSet<String>);

impl Labels {
    fn claim(&mut self, wanted: &str, place: &Place) -> Label {
        let mut candidates = [wanted.to_owned()].into_iter().chain((2..).map(|number| format!("{wanted}.{number}")));
        label(&candidates.find(|it| self.0.insert(it.clone())).unwrap_or_default(), place)
    }
}

impl<'a> Writer<'a> {
    pub fn new(sources: &'a Sources<'a>, keywords: &'a Keywords) -> Self {
        Self { sources, keywords, environment: Environment::default(), event_labels: FxHashMap::default() }
    }

    /// An axiom or a theorem of a generic context is a theorem of its instance, and a definition is an axiom.
    pub fn context(&mut self, source: &Context, entry: &ContextEntry) -> Worded<Context> {
        let (checked, place) = (&entry.context, &source.name.place);
        self.environment = checked.scope.environment();
        let instances = source.instantiations.iter().flat_map(|it| {
            let generic = Vec::from_iter(it.contexts.iter().map(|name| name.text.as_str())).join(", ");
            [format!("Written out: instantiates {generic}"), it.comment().to_owned()]
        });
        let mut context =
            Context::empty(source.name.clone(), paragraphs([source.comment.clone()].into_iter().chain(instances)));
        context.extends.clone_from(&source.extends);
        context.imports = imports(&checked.scope, place);
        context.sets.clone_from(&source.sets);
        let constants = || entry.symbols.iter().filter(|symbol| symbol.role == Role::Constant);
        context.constants = constants().map(|it| self.declared(it.name, &it.place)).collect();
        // A definition that earlier axioms need stands both before them and in its own place.
        let mut stated = FxHashSet::default();
        let axioms =
            Vec::from_iter(checked.axioms.iter().filter(|it| stated.insert((it.label(), it.term()))).map(Clause::of));
        let untyped = constants().filter_map(Symbol::identifier).collect();
        context.axioms = self.facts(&axioms, untyped, &mut Labels::default(), place)?;
        Ok(context)
    }

    pub fn machine(&mut self, flat: &FlatMachine, notes: &mut Vec<Diagnostic>) -> Worded<Machine> {
        self.environment = flat.scope.environment();
        let place = &flat.place;
        let mut machine = Machine::empty(label(&flat.name, place), flat.comment.clone());
        machine.is_variant_optional = true;
        machine.refines = flat.refines.as_ref().map(|above| label(&above.name, place));
        machine.sees = flat.sees.iter().map(|name| label(name, place)).collect();
        machine.imports = imports(&flat.scope, place);
        machine.variables = flat.variables.iter().map(|(it, place)| self.declared(it.name, place)).collect();

        // In Rodin, events, invariants and variants have their labels in one name space.
        let mut labels = Labels(flat.events.iter().map(|event| event.name.to_string()).collect());
        for clash in flat.invariants.iter().chain(&flat.variants).filter(|it| labels.0.contains(&*it.label)) {
            let message =
                format!("this gets a number after its label, since `{}` has an event `{}`", flat.name, clash.label);
            notes.push(
                Diagnostic::new(Severity::Note, &clash.place, message).with_note("Rodin refuses one label for both"),
            );
        }
        let kept = FxHashSet::from_iter(flat.refines.iter().flat_map(|above| above.identifiers()));
        let untyped = flat.identifiers().into_iter().filter(|variable| !kept.contains(variable)).collect();
        machine.invariants = self.facts(&flat.invariants, untyped, &mut labels, place)?;
        machine.variants = self.facts(&flat.variants, Vec::new(), &mut labels, place)?;
        machine.events = flat.events.iter().map(|event| self.event(event, flat)).collect::<Worded<_>>()?;
        Ok(machine)
    }

    fn event(&mut self, flat: &FlatEvent, machine: &FlatMachine) -> Worded<Event> {
        let (place, source, inherited) =
            (&flat.place, self.sources.event(&flat.place), flat.inherited.unwrap_or_default());
        let mut event = Event::empty(label(&flat.name, place), source.map(|it| it.comment.clone()).unwrap_or_default());
        (event.convergence, event.extended) = (flat.convergence, flat.inherited.is_some());
        event.refines = flat.refines.iter().map(|name| label(name, place)).collect();
        let parameters = &flat.parameters[inherited.parameters..];
        let declared = |it: &Identifier| {
            let written =
                source.into_iter().flat_map(|event| &event.parameters).find(|written| written.name == it.name);
            written.cloned().unwrap_or_else(|| Declared::named(it.name, place, String::new()))
        };
        event.parameters = parameters.iter().map(declared).collect();

        let extended = machine.refines.as_ref().filter(|_| event.extended);
        let extended = extended.map(|above| (above.name.clone(), flat.refines.first().unwrap_or(&flat.name).clone()));
        let mut labels = extended.and_then(|key| self.event_labels.get(&key).cloned()).unwrap_or_default();
        event.guards = self.facts(&flat.guards[inherited.guards..], parameters.to_vec(), &mut labels, place)?;
        event.witnesses = self.facts(&flat.witnesses, Vec::new(), &mut Labels::default(), place)?;
        for action in &flat.actions[inherited.actions..] {
            event.actions.push(self.action(action, labels.claim(&action.label, &action.place))?);
        }
        self.event_labels.insert((machine.name.clone(), flat.name.clone()), labels);
        Ok(event)
    }

    fn declared(&self, name: Name, place: &Place) -> Declared {
        Declared::named(name, place, self.sources.declaration(place).map(|it| it.comment.clone()).unwrap_or_default())
    }

    /// An identifier of `untyped` gets a fact `x ∈ T` if the first that mentions it does not fix its type, or none does.
    fn facts(
        &mut self,
        clauses: &[Clause],
        mut untyped: Vec<Identifier>,
        labels: &mut Labels,
        place: &Place,
    ) -> Worded<Vec<Labelled>> {
        let mut facts = Vec::new();
        for clause in clauses {
            let (free, label) = (Identifier::free_in(&clause.term), labels.claim(&clause.label, &clause.place));
            let new = Vec::from_iter(untyped.extract_if(.., |identifier| free.contains(identifier)));
            self.define(&free);
            new.iter().for_each(|identifier| self.environment.declare(identifier.name));
            let mut fact = self.fact(clause, &label);
            self.define(&new);
            if fact.is_err() && !new.is_empty() {
                facts.extend(typing_facts(&new, labels, place)?);
                fact = self.fact(clause, &label);
            }
            facts.push(fact?);
        }
        facts.extend(typing_facts(&untyped, labels, place)?);
        Ok(facts)
    }

    fn define(&mut self, identifiers: &[Identifier]) {
        identifiers.iter().for_each(|identifier| self.environment.define(identifier.name, identifier.ty));
    }

    fn printable(&self, term: &Term) -> Term {
        self.environment.printable_for_rodin(term, self.keywords)
    }

    fn fact(&self, clause: &Clause, label: &Label) -> Worded<Labelled> {
        let is_faithful = |it: &Labelled| {
            let typed = it.formula.as_ref().and_then(|formula| self.environment.type_formula(formula, None).ok());
            typed.is_some_and(|typed| typed.value == clause.term)
                && self.environment.formula_suits_rodin(it)
                && !it.formula.iter().any(|formula| self.keywords.are_bound_in(formula))
        };
        let printed = || Labelled::stating(label.clone(), &self.printable(&clause.term));
        let mut fact = faithful(self.sources.formula(&clause.place), printed, is_faithful, label)?;
        fact.theorem = clause.is_theorem;
        Ok(fact)
    }

    fn action(&mut self, action: &Action, label: Label) -> Worded<Labelled<Assignment>> {
        self.define(&action.targets);
        action.formulas().iter().for_each(|formula| self.define(&Identifier::free_in(formula)));
        let variables = Vec::from_iter(action.targets.iter().map(|it| Declaration { name: it.name, ty: it.ty }));
        let assignment = |change: &dyn Fn(&Term) -> Term| match &action.effect {
            Effect::Values(values) => {
                TypedAssignment::Equal { variables: variables.clone(), values: values.iter().map(change).collect() }
            }
            Effect::MemberOf(set) => TypedAssignment::Member { variable: variables[0], set: change(set) },
            Effect::SuchThat(predicate) => {
                TypedAssignment::SuchThat { variables: variables.clone(), predicate: change(predicate) }
            }
        };
        let is_faithful = |it: &Labelled<Assignment>| {
            let typed = it.formula.as_ref().and_then(|assignment| self.environment.type_assignment(assignment).ok());
            // Declarations are equal whatever their names.
            let names = it.formula.iter().flat_map(Assignment::variables).map(|variable| variable.name);
            typed.is_some_and(|typed| typed.value == assignment(&Term::clone))
                && names.eq(action.targets.iter().map(|target| target.name))
                && self.environment.assignment_suits_rodin(it)
                && !it.formula.iter().any(|assignment| self.keywords.are_bound_in_assignment(assignment))
        };
        let printed = || Labelled::assigning(label.clone(), &assignment(&|term| self.printable(term)));
        faithful(self.sources.action(&action.place), printed, is_faithful, &label)
    }
}

/// The written element if it will do, and otherwise the printed one with its comment.
fn faithful<T: Clone>(
    written: Option<&Labelled<T>>,
    printed: impl FnOnce() -> Worded<Labelled<T>>,
    is_faithful: impl Fn(&Labelled<T>) -> bool,
    label: &Label,
) -> Worded<Labelled<T>> {
    let unsaid =
        || Diagnostic::error(&label.place, format!("`{}` cannot be written so that Rodin types it", label.text));
    let mut element = match written.filter(|it| is_faithful(it)) {
        Some(written) => written.clone(),
        None => Some(printed()?).filter(is_faithful).ok_or_else(unsaid)?,
    };
    (element.label, element.comment) = (label.clone(), written.map(|it| it.comment.clone()).unwrap_or_default());
    Ok(element)
}

/// They are true by typing, and have no obligations.
fn typing_facts(identifiers: &[Identifier], labels: &mut Labels, place: &Place) -> Worded<Vec<Labelled>> {
    let fact = |it: &Identifier| {
        Labelled::stating(
            labels.claim(&format!("{}.type", it.name), place),
            &member(&it.term(), &Term::universe(it.ty)),
        )
    };
    identifiers.iter().map(fact).collect()
}

/// All the theories in scope, since some came through a clause that is no longer there.
fn imports(scope: &Scope, place: &Place) -> Vec<Label> {
    scope.theories.iter().map(|(name, _)| label(name, place)).collect()
}

fn label(text: &str, place: &Place) -> Label {
    Label { text: text.into(), place: place.clone() }
}
