//! Generic contexts at other sets and constants. Their axioms are to be proved there, and their theorems then hold.

use std::sync::Arc;

use maquette_kernel::{Name, Op, Term};
use maquette_syntax::{Diagnostic, Instantiation, Labelled, Place};

use super::library::{ContextInstance, Library};
use super::substitution::Substitution;
use crate::obligation::{Hypothesis, Kind, Origin};
use crate::plain::check::reporting::{labels, quoted, require_distinct};
use crate::plain::check::{ContextDraft, Role, Seen, Site, Symbol, Symbols};
use crate::plain::model::{Duty, Fact, Identifier, is_type};
use crate::wd::{is_top, well_definedness};

/// Starts on a context, and adds each of its instances where it stands among the axioms.
pub(crate) fn expand<'a>(
    source: &'a maquette_syntax::Context,
    mut seen: Seen,
    library: &Library,
    diagnostics: &mut Vec<Diagnostic>,
) -> (ContextDraft<'a>, Vec<ContextInstance>) {
    let generic = |it: &Instantiation| Seen::new(it.contexts.iter(), &library.contexts, diagnostics);
    let generics = Vec::from_iter(source.instantiations.iter().map(generic));
    let theories = generics.iter().flat_map(|generic| &generic.contexts).filter(|entry| entry.is_theory);
    seen.add(theories, &source.name.place, diagnostics);
    let (mut draft, mut instances) = (ContextDraft::new(source, seen, diagnostics), Vec::new());
    for (source, generic) in source.instantiations.iter().zip(generics) {
        draft.check_axioms_before(source.follows, diagnostics);
        let known = Vec::from_iter(draft.hypotheses().map(|hypothesis| hypothesis.term.clone()));
        let (component, symbols, prefix) = (&draft.name, &mut draft.symbols, source.prefix.as_ref().map(|it| it.name));
        let mut instantiator = Instantiator { source, generic: &generic, component, symbols, diagnostics };
        let (substitution, facts) = instantiator.facts(prefix, &known, library).unzip();
        draft.symbols.is_incomplete |= substitution.is_none();
        draft.axioms.extend(facts.into_iter().flatten());
        instances.push(ContextInstance { prefix, contexts: generic.contexts, substitution });
    }
    (draft, instances)
}

struct Instantiator<'a> {
    source: &'a Instantiation,
    generic: &'a Seen,
    component: &'a Arc<str>,
    symbols: &'a mut Symbols,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl Instantiator<'_> {
    fn place(&self) -> &Place {
        &self.source.contexts[0].place
    }

    /// `known` are the hypotheses that stand before it.
    fn facts(&mut self, prefix: Option<Name>, known: &[Term], library: &Library) -> Option<(Substitution, Vec<Fact>)> {
        library.allowance.spend([], &self.place().clone(), self.diagnostics)?;
        self.require_generic_names()?;
        let mut substitution = Substitution { carriers: self.carriers()?, ..Substitution::default() };
        let (mut facts, mut unvalued) = self.constants(&mut substitution)?;
        let axioms = Vec::from_iter(self.generic.contexts.iter().flat_map(|entry| &entry.context.axioms));
        let mut definitions = Vec::new();
        for axiom in axioms.iter().filter(|axiom| !axiom.is_theorem()) {
            if let Some(constant) = defined(axiom.term(), &unvalued) {
                unvalued.retain(|other| *other != constant);
                self.define(constant, prefix, &mut substitution);
                definitions.push((&axiom.hypothesis, constant));
            }
        }
        if !unvalued.is_empty() {
            let names = quoted(unvalued.iter().map(|constant| constant.name));
            let error = Diagnostic::error(self.place(), format!("this instance gives no value for {names}"));
            self.diagnostics.push(error.with_mend(format!("after `with`, add `@{} VALUE`", unvalued[0].name)));
            return None;
        }
        let (first, mut early) = (facts.len(), Vec::new());
        for (index, axiom) in axioms.iter().enumerate() {
            let term = substitution.term(axiom.term());
            library.allowance.spend([&term], &self.place().clone(), self.diagnostics)?;
            let is_ambiguous = axioms.iter().filter(|other| other.label() == axiom.label()).nth(1).is_some();
            let context = (prefix.is_none() || is_ambiguous).then_some(&*axiom.hypothesis.component);
            let label =
                Vec::from_iter(prefix.map(Name::as_str).into_iter().chain(context).chain([axiom.label()])).join(".");
            let defines =
                definitions.iter().find(|(it, _)| Arc::ptr_eq(it, &axiom.hypothesis)).map(|(_, constant)| constant);
            let follows = axiom.is_theorem() || axioms[..index].iter().any(|other| other.term() == axiom.term());
            let duty = if follows || defines.is_some() { Duty::Done } else { Duty::Only(Kind::Axiom) };
            // A definition is an axiom here, since it is what an instance of this context must meet in turn.
            let hypothesis = Hypothesis::stated(term, &label.into(), self.component, Origin::Axiom, defines.is_none());
            let hypothesis = if axiom.hypothesis.is_total { hypothesis.total() } else { hypothesis };
            let fact = Fact { hypothesis, duty, place: self.place().clone() };
            // Earlier axioms need the definition to be proved. It is known to be well defined only once they are.
            if defines
                .is_some_and(|it| axioms[..index].iter().any(|other| Identifier::free_in(other.term()).contains(it)))
            {
                early.push(Fact { hypothesis: fact.hypothesis.total(), ..fact.clone() });
            }
            facts.extend((!known.contains(fact.term())).then_some(fact));
        }
        facts.splice(first..first, early);
        Some((substitution, facts))
    }

    /// That the value of a constant is well defined.
    fn condition(&self, constant: Name, condition: Term, place: &Place) -> Fact {
        let title = self.source.prefix.as_ref().map_or(&*self.source.contexts[0].text, |it| it.name.as_str());
        let label = format!("{title}.with.{constant}").into();
        let hypothesis = Hypothesis::stated(condition, &label, self.component, Origin::Axiom, true);
        Fact { hypothesis, duty: Duty::Only(Kind::WellDefined), place: place.clone() }
    }

    fn value_for(&self, name: Name) -> Option<&Labelled> {
        self.source.values.iter().find(|value| value.label.text == name.as_str())
    }

    fn require_generic_names(&mut self) -> Option<()> {
        require_distinct("label", labels(&self.source.values), self.diagnostics);
        let generic = &self.generic.symbols;
        let names = || generic.all().iter().filter(|it| it.role != Role::Operator).map(|it| it.name.as_str());
        let is_whole = !generic.is_incomplete && generic.with_role(Role::Constant).all(|it| it.ty.is_some());
        let strays = self.source.values.iter().filter(|value| is_whole && names().all(|name| name != value.label.text));
        let errors = Vec::from_iter(strays.map(|Labelled { label, .. }| {
            Diagnostic::error(&label.place, format!("the generic context has no set or constant `{}`", label.text))
                .with_suggestion(&label.text, names())
        }));
        let is_sound = is_whole && errors.is_empty();
        self.diagnostics.extend(errors);
        is_sound.then_some(())
    }

    /// Each set is a type: the one given, or else the set of the same name.
    fn carriers(&mut self) -> Option<Vec<(Name, maquette_kernel::Type)>> {
        let mut carriers = Vec::new();
        for name in self.generic.symbols.with_role(Role::Carrier).map(|symbol| symbol.name) {
            let error = match self.value_for(name).cloned() {
                None if self.symbols.get(name).is_some_and(|symbol| symbol.role == Role::Carrier) => continue,
                None => Diagnostic::error(self.place(), format!("this instance gives no value for the set `{name}`"))
                    .with_mend(format!("after `with`, add `@{name} TYPE`")),
                Some(value) => {
                    let term = self.symbols.formula(value.formula.as_ref()?, Site::Concrete, self.diagnostics)?;
                    if is_type(&term) {
                        carriers.push((name, term.ty()?.element()?));
                        continue;
                    }
                    Diagnostic::error(&value.place, format!("`{name}` is a carrier set, so its value must be a type"))
                        .with_mend("use ℤ, BOOL or a carrier set, or build one with ℙ and ×")
                }
            };
            self.diagnostics.push(error);
            return None;
        }
        Some(carriers)
    }

    /// Each constant has the value given, or else is the constant of the same name. Returns that the values are well
    /// defined, and the constants that have neither.
    fn constants(&mut self, substitution: &mut Substitution) -> Option<(Vec<Fact>, Vec<Identifier>)> {
        let (mut facts, mut unvalued, mut is_sound) = (Vec::new(), Vec::new(), true);
        for generic in self.generic.symbols.with_role(Role::Constant).filter_map(Symbol::identifier) {
            let (name, constant) = (generic.name, substitution.identifier(generic));
            let value = match (self.value_for(name).cloned(), self.symbols.get(name)) {
                (Some(Labelled { formula, place, .. }), _) => {
                    let typed = |it| self.symbols.formula_of(it, Some(constant.ty), Site::Concrete, self.diagnostics);
                    let value = formula.as_ref().and_then(typed);
                    let defined = value.iter().map(well_definedness).filter(|condition| !is_top(condition));
                    facts.extend(defined.map(|it| self.condition(name, it, &place)));
                    value
                }
                (None, Some(namesake)) if namesake.role == Role::Constant => {
                    let message = format!("`{name}` has the type {} in this instance", constant.ty);
                    let error = Diagnostic::error(self.place(), message)
                        .with_related(&namesake.place, "this constant stands for it, and has another type or none yet")
                        .with_mend(format!("type it in an earlier axiom, or add `@{name} VALUE` after `with`"));
                    let fits = namesake.ty == Some(constant.ty);
                    self.diagnostics.extend((!fits).then_some(error));
                    fits.then(|| constant.term())
                }
                _ => {
                    unvalued.push(generic);
                    continue;
                }
            };
            is_sound &= value.is_some();
            substitution.constants.extend(value.map(|value| (constant.term(), value)));
        }
        is_sound.then_some((facts, unvalued))
    }

    /// A new constant stands for one that a generic axiom defines.
    fn define(&mut self, generic: Identifier, prefix: Option<Name>, substitution: &mut Substitution) {
        let constant = substitution.identifier(generic);
        let new =
            Identifier { name: Substitution { prefix, ..Substitution::default() }.name(generic.name), ..constant };
        let symbol = Symbol::typed(new, Role::Constant, self.component, self.place());
        self.symbols.declare(symbol, &self.place().clone(), self.diagnostics);
        substitution.constants.insert(constant.term(), new.term());
    }
}

/// The `c` of an axiom `c = E`, if `E` mentions only constants that have their values. Some `c` satisfies that.
fn defined(axiom: &Term, unvalued: &[Identifier]) -> Option<Identifier> {
    let (Some(Op::Equal), [name, value]) = (axiom.op(), axiom.operands()) else { return None };
    let is_closed = Identifier::free_in(value).iter().all(|free| !unvalued.contains(free));
    unvalued.iter().copied().find(|constant| is_closed && constant.term() == *name)
}
