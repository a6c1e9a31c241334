//! The lemmas of a project's theories. Like the library's, each is proved through the kernel when it is first used.

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use maquette_kernel::{Name, Term, Theorem};
use maquette_pog::{Basis, Equation, Obligation, Scope, Theory, Usage};
use maquette_syntax::{Call, Diagnostic, Meaning, Operator};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::lemma::{Lemma, Origin};
use super::text::add_trigger;
use super::trigger::Trigger;
use super::{BITS, LIBRARY, Lemmas, WORDS};
use crate::budget::Effort;
use crate::failure::Failure;
use crate::script::{Mark, ProofFile, Script, Tactics, replay};
use crate::tactics::{Glue, subterms};

/// It lasts as long as the process, since searches refer to lemmas as they do to the library's.
#[derive(Default)]
pub(crate) struct Shelf {
    pub(super) lemmas: OnceLock<Vec<Lemma>>,
    /// For each theory, where its lemmas are.
    ranges: Vec<(Arc<str>, Range<usize>)>,
    /// Each list of axioms that some obligation has, as a set.
    axioms: Mutex<FxHashMap<Vec<Term>, &'static FxHashSet<Term>>>,
    /// A run needs the proof of a lemma twice: for its own verdict, and for the proofs that use it.
    searches: Mutex<FxHashMap<Search, Arc<Mutex<Option<Searched>>>>>,
}

type Search = (Arc<str>, String, Term, u64);
type Searched = Result<Theorem, Failure>;

/// A lemma that a theory states, with the scripts for each of its obligations.
pub(super) struct Stated {
    obligations: Vec<(Obligation, Vec<Script>)>,
    tactics: Arc<Tactics>,
    effort: Effort,
    pub(super) is_standard: bool,
}

/// A `.proof` file, and the theories that it belongs to.
pub type OwnedFile<'a> = (&'a ProofFile, Vec<&'a str>);

impl std::fmt::Debug for Shelf {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.ranges.fmt(f)
    }
}

impl Shelf {
    /// The library, and what the scope imports.
    pub(crate) fn lemmas_for(&'static self, scope: &Scope) -> Lemmas {
        self.visible(scope).fold(Lemmas { shelf: Some(self), ..super::lemmas() }, Lemmas::with)
    }

    /// The same, and what the obligation lets them rest on.
    pub(crate) fn lemmas_of(&'static self, obligation: &Obligation) -> Lemmas {
        let assumed = obligation.hypotheses().filter(|hypothesis| hypothesis.assumed().is_some());
        let mut known = self.axioms.lock().unwrap_or_else(PoisonError::into_inner);
        let entry = known.entry(assumed.map(|hypothesis| hypothesis.term.clone()).collect());
        let axioms = *entry.or_insert_with_key(|all| Box::leak(Box::new(all.iter().cloned().collect())));
        Lemmas { axioms: Some(axioms), ..self.lemmas_for(&obligation.scope) }
    }

    /// Runs a search once for an obligation of a theory. Whether this call ran it comes with the outcome.
    pub(crate) fn once(
        &self,
        obligation: &Obligation,
        effort: Effort,
        search: impl FnOnce() -> Searched,
    ) -> (Searched, bool) {
        // Only the obligations of a theory see just some of its lemmas.
        if obligation
            .scope
            .theories
            .last()
            .is_none_or(|(name, count)| *name != obligation.component || *count == usize::MAX)
        {
            return (search(), true);
        }
        let key =
            (obligation.component.clone(), obligation.name.clone(), obligation.goal.clone(), effort.factor().to_bits());
        let slot = self.searches.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_default().clone();
        // A lemma uses only those before it, so no two threads can wait for each other.
        let mut slot = slot.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = &*slot {
            return (known.clone(), false);
        }
        let outcome = search();
        *slot = Some(outcome.clone()).filter(|it| !matches!(it, Err(Failure::Interrupted)));
        (outcome, true)
    }

    /// It changes when anything does that could change a search or a script in the scope.
    pub(crate) fn fingerprint(&'static self, scope: &Scope) -> u64 {
        let each = self.visible(scope).map(|lemma| {
            let stated = if let Origin::Stated(stated) = &lemma.origin { Some(stated) } else { None };
            let scripts =
                stated.iter().flat_map(|it| &it.obligations).flat_map(|(_, scripts)| scripts).map(Script::text);
            let texts: Vec<_> = scripts.chain(stated.iter().flat_map(|it| it.tactics.texts())).collect();
            let triggers = Vec::from_iter(lemma.triggers.iter().map(|it| &it.terms));
            (&lemma.name, lemma.statement(), triggers, lemma.is_rewrite_rule, texts)
        });
        FxBuildHasher.hash_one(Vec::from_iter(each))
    }

    fn visible(&'static self, scope: &Scope) -> impl Iterator<Item = &'static Lemma> {
        let all = self.lemmas.get().map_or(&[][..], Vec::as_slice);
        let of = move |(name, range): &'static (Arc<str>, Range<usize>)| {
            let count = scope.theories.iter().find(|(other, _)| other == name).map_or(0, |(_, count)| *count);
            all.get(range.clone()).unwrap_or_default().iter().take(count)
        };
        self.ranges.iter().flat_map(of)
    }

    /// Gives the tactics the theories' lemmas. Each theory must come after those that it imports.
    pub(crate) fn fill(
        tactics: &mut Tactics,
        theories: Vec<Theory>,
        files: &[OwnedFile],
        effort: Effort,
    ) -> Vec<Diagnostic> {
        let mut end = 0;
        let ranges = theories.iter().map(|theory| {
            end += theory.lemmas.len();
            (theory.name.clone(), end - theory.lemmas.len()..end)
        });
        let shelf: &'static Self = Box::leak(Box::new(Self { ranges: ranges.collect(), ..Self::default() }));
        tactics.shelf = Some(shelf);
        let (own, standard) =
            (Arc::new(tactics.without_solver()), Arc::new(Tactics { shelf: Some(shelf), ..Tactics::default() }));
        let (mut lemmas, mut scopes, mut faults) = (Vec::new(), Vec::new(), Vec::new());
        for Theory { name: theory, is_standard, lemmas: stated, .. } in theories {
            let proofs = |obligation: Obligation| {
                let owned = files.iter().filter(|(_, owners)| owners.contains(&&*theory));
                let proofs = owned.flat_map(|(file, _)| file.proofs_for(&obligation.name));
                let scripts = proofs.filter_map(|proof| proof.script.clone().ok()).collect();
                (obligation, scripts)
            };
            for maquette_pog::Lemma { name, statement, scope, basis, usage, .. } in stated {
                let (tactics, effort) =
                    if is_standard { (standard.clone(), Effort::default()) } else { (own.clone(), effort) };
                let (triggers, origin) = match basis {
                    Basis::Equation(operator, kind) => {
                        (Vec::from_iter(triggers(&operator, kind, &statement)), Origin::Equation(operator, kind))
                    }
                    Basis::Stated(obligations) => {
                        let obligations = obligations.into_iter().map(proofs).collect();
                        let triggers =
                            if usage == Usage::OnRequest { Vec::new() } else { inferred(&statement, &scope) };
                        (triggers, Origin::Stated(Stated { obligations, tactics, effort, is_standard }))
                    }
                    _ => unreachable!("pog and the provers are released together"),
                };
                let mut lemma = Lemma::new(name.to_string(), LIBRARY.len() + lemmas.len(), origin).stating(statement);
                (lemma.triggers, lemma.theory) = (triggers, Some(theory.clone()));
                lemma.is_rewrite_rule = usage == Usage::Rewriting;
                lemmas.push(lemma);
                scopes.push((theory.clone(), scope));
            }
        }
        for (file, owners) in files {
            faults.extend(file.marks.iter().filter_map(|mark| obey(mark, owners, &mut lemmas, &scopes).err()));
        }
        // The static checks refuse a project with more.
        lemmas.truncate(WORDS * BITS - LIBRARY.len());
        let _ = shelf.lemmas.set(lemmas);
        faults
    }
}

fn inferred(statement: &Term, scope: &Scope) -> Vec<Trigger> {
    let is_axiomatic = |set: &Name| scope.operators.iter().any(|it| it.as_carrier() == Some(*set));
    Trigger::inferred(statement, &Vec::from_iter(scope.carriers.iter().copied().filter(|set| !is_axiomatic(set))))
}

/// A predicate needs none, since the search unfolds it like any membership.
fn triggers(operator: &Operator, kind: Equation, statement: &Term) -> Option<Trigger> {
    let variables: Vec<_> = statement.declarations().iter().map(|it| Term::variable(it.name, it.ty)).collect();
    if let Equation::Case(_) = kind {
        let body = statement.open(&variables).ok()?.pop()?;
        let claim = if body.op() == Some(maquette_kernel::Op::Implies) { &body.operands()[1] } else { &body };
        return Trigger::new(vec![claim.operands()[0].clone()], statement.declarations());
    }
    let mut calls = vec![operator.call(&[], &variables).ok().filter(|call| !call.is_predicate())?];
    if let (Meaning::Recursive(recursion), Equation::Next) = (&operator.meaning, kind) {
        let k = &variables[recursion.counter];
        let next = Term::apply(maquette_kernel::Op::Add, [k.clone(), Term::integer(1)]).ok()?;
        calls.push(calls[0].replace(&[(k.clone(), next)]).ok()?);
    }
    Trigger::new(calls, statement.declarations())
}

fn obey(
    mark: &Mark,
    owners: &[&str],
    lemmas: &mut [Lemma],
    scopes: &[(Arc<str>, Arc<Scope>)],
) -> Result<(), Diagnostic> {
    let name = mark.name.text();
    let mut own = lemmas.iter_mut().zip(scopes).filter(|(_, (theory, _))| owners.contains(&&**theory));
    if mark.is_opaque {
        let defines = |lemma: &Lemma| matches!(&lemma.origin, Origin::Equation(it, _) if it.name.as_str() == name && it.result().is_some());
        let cleared = own.filter(|(lemma, _)| defines(lemma)).map(|(lemma, _)| lemma.triggers.clear()).count();
        let missing = || {
            Diagnostic::error(&mark.name, format!("the theory of this file has no operator `{name}`"))
                .with_note("a predicate is always unfolded")
        };
        return if cleared > 0 { Ok(()) } else { Err(missing()) };
    }
    if name == Mark::EVERY_LEMMA {
        for (lemma, (_, scope)) in
            own.filter(|(it, _)| it.triggers.is_empty() && matches!(it.origin, Origin::Stated(_)))
        {
            lemma.triggers = inferred(lemma.statement(), scope);
        }
        return Ok(());
    }
    let missing = || Diagnostic::error(&mark.name, format!("the theory of this file has no lemma `{name}`"));
    let (lemma, (_, scope)) = own.find(|(lemma, _)| lemma.name == name).ok_or_else(missing)?;
    let body =
        lemma.statement().open(&lemma.variables()).ok().filter(|_| crate::tactics::is_universal(lemma.statement()));
    let body =
        body.ok_or_else(|| Diagnostic::error(&mark.name, "only a lemma that starts with `∀` can have a trigger"))?;
    if !mark.patterns.is_empty() {
        return add_trigger(lemma, &mark.patterns, scope.environment(), &mark.name);
    }
    // The use with the most variables, and of those the last, which is likely to be in the conclusion.
    let calls =
        subterms(&body[0]).filter(|part| part.is_closed() && Call::of(part).is_some_and(|_| !part.is_predicate()));
    let call = calls.max_by_key(|call| call.free_variables().len());
    let trigger = call.and_then(|call| Trigger::new(vec![call.clone()], lemma.statement().declarations()));
    let unclear = || {
        Diagnostic::error(&mark.name, "it is not clear when to use this lemma").with_mend("give patterns after a `:`")
    };
    lemma.triggers.push(trigger.ok_or_else(unclear)?);
    Ok(())
}

impl Stated {
    /// As `prove` would, but with no solver. The proof of `WD` discharges what that of `THM` assumes.
    pub(super) fn prove(&self, statement: &Term) -> Option<Theorem> {
        let mut glue = Glue::default();
        for (obligation, scripts) in &self.obligations {
            let scripted =
                scripts.iter().find_map(|script| replay(obligation, script, &self.tactics, self.effort).ok());
            glue = glue.cite(&scripted.or_else(|| self.tactics.auto(obligation, self.effort).ok())?);
        }
        let axioms = || self.obligations.iter().flat_map(|(obligation, _)| obligation.hypotheses());
        glue.prove_assuming(statement, |assumed| axioms().any(|axiom| axiom.term == *assumed)).ok()
    }
}
