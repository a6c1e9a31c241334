//! A goal as its user sees it: labelled hypotheses, a claim, and the names in scope.

use std::fmt;
use std::sync::Arc;

use maquette_kernel::{Head, Literal, Name, Op, Sequent, Term, Theorem, Type};
use maquette_pog::Obligation;
use maquette_syntax::{Environment, Notation, print_term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::hiding::Hiding;
use super::{Glue, Outcome, conjuncts, unfit};
use crate::auto::{Problem, Role};

/// How many of the model's hypotheses are shown unasked.
pub(crate) const RELEVANT: usize = 8;

/// What remains to be proved on one branch of a proof.
#[derive(Clone, Debug)]
pub struct Goal {
    pub(crate) hypotheses: Vec<Arc<Assumption>>,
    pub(super) claim: Term,
    pub(super) environment: Arc<Environment>,
    /// The variables that tactics declared, in order.
    pub(super) locals: Vec<Name>,
    /// Those on this branch, in order.
    pub(crate) hidings: Vec<Hiding>,
    /// How many labels have been made up on this branch.
    unnamed: usize,
}

/// A hypothesis of a [`Goal`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assumption {
    pub term: Term,
    /// A well-definedness condition has none.
    pub label: Option<Arc<str>>,
    /// The component that states it, if one does.
    pub component: Option<Arc<str>>,
    pub(crate) role: Role,
}

impl Assumption {
    /// Whether a tactic brought it in.
    pub fn is_introduced(&self) -> bool {
        self.label.is_some() && self.component.is_none()
    }
}

impl Goal {
    pub(crate) fn new(claim: Term, environment: Arc<Environment>) -> Self {
        Self { hypotheses: Vec::new(), claim, environment, locals: Vec::new(), hidings: Vec::new(), unnamed: 0 }
    }

    pub(crate) fn of(obligation: &Obligation) -> Self {
        let premises = Problem::of(obligation).premises;
        let roles: FxHashMap<_, _> = premises.iter().rev().map(|premise| (&premise.term, premise.role)).collect();
        let listed = obligation.hypotheses().map(|hypothesis| Assumption {
            term: hypothesis.term.clone(),
            label: Some(hypothesis.label.clone()),
            component: Some(hypothesis.component.clone()),
            role: roles.get(&hypothesis.term).copied().unwrap_or(Role::Background),
        });
        let mut seen: FxHashSet<_> = obligation.hypotheses().map(|hypothesis| &hypothesis.term).collect();
        let conditions = premises.iter().filter(|premise| seen.insert(&premise.term)).map(|premise| Assumption {
            term: premise.term.clone(),
            label: None,
            component: None,
            role: premise.role,
        });
        let hypotheses = listed.chain(conditions).map(Arc::new).collect();
        Self { hypotheses, ..Self::new(obligation.goal.clone(), Arc::new(obligation.scope.environment())) }
    }

    pub fn claim(&self) -> &Term {
        &self.claim
    }

    /// Those of the model, then well-definedness conditions, then those that tactics brought in.
    pub fn hypotheses(&self) -> impl DoubleEndedIterator<Item = &Assumption> {
        self.hypotheses.iter().map(|hypothesis| &**hypothesis)
    }

    /// The identifiers that a formula may mention here.
    pub fn environment(&self) -> &Environment {
        &self.environment
    }

    pub fn sequent(&self) -> Sequent {
        Sequent { hypotheses: self.hypotheses().map(|given| given.term.clone()).collect(), goal: self.claim.clone() }
    }

    /// The variables that tactics declared, in order.
    pub fn locals(&self) -> &[Name] {
        &self.locals
    }

    /// In their order: all that tactics brought in, the invariant that is to be preserved, and at most `most` others,
    /// which share the rarest identifiers with those and the claim.
    pub fn relevant_hypotheses(&self, most: usize) -> Vec<&Assumption> {
        let names = |term: &Term| term.free_variables().iter().map(|variable| variable.name).collect::<Vec<_>>();
        let listed = self.hypotheses().filter(|hypothesis| hypothesis.label.is_some());
        let listed: Vec<_> = listed.map(|hypothesis| (hypothesis, names(&hypothesis.term))).collect();
        let mut uses = FxHashMap::<Name, f64>::default();
        listed.iter().flat_map(|(_, names)| names).for_each(|&name| *uses.entry(name).or_default() += 1.0);
        let chosen = listed.iter().filter(|(hypothesis, _)| hypothesis.role == Role::Chosen);
        let known: FxHashSet<_> = chosen.flat_map(|(_, names)| names.clone()).chain(names(&self.claim)).collect();
        let score = |(hypothesis, names): &(&Assumption, Vec<Name>)| {
            let shared: Vec<_> = names.iter().filter(|name| known.contains(name)).collect();
            let rarity: f64 = shared.iter().map(|name| uses[name].sqrt().recip()).sum();
            let score = weight(&hypothesis.term) * rarity / (1 + names.len() - shared.len()) as f64;
            match hypothesis.role {
                Role::Chosen => f64::INFINITY,
                Role::Local => 2.0 * score + 0.1 * weight(&hypothesis.term),
                _ if names.is_empty() => 0.01,
                _ => score,
            }
        };
        let mut ranked: Vec<_> = listed.iter().map(score).zip(0..).filter(|(score, _)| *score > 0.0).collect();
        // Models often state a fact again, and the latest statement stands for all.
        let is_restated = |at: usize| listed[at + 1..].iter().any(|(later, _)| later.term == listed[at].0.term);
        ranked.retain(|&(score, position)| score.is_infinite() || !is_restated(position));
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0).then(b.1.cmp(&a.1)));
        ranked.truncate(most.saturating_add(ranked.iter().filter(|(score, _)| score.is_infinite()).count()));
        ranked.sort_by_key(|(_, position)| *position);
        ranked.into_iter().map(|(_, position): (_, usize)| listed[position].0).collect()
    }

    /// The hypotheses that a person is shown unasked.
    pub fn worth_showing(&self) -> Vec<&Assumption> {
        let labelled = Vec::from_iter(self.hypotheses().filter(|given| given.label.is_some()));
        // To hide only a few would save nothing.
        let are_few = labelled.iter().filter(|given| !given.is_introduced()).count() <= RELEVANT * 3 / 2;
        if are_few { labelled } else { self.relevant_hypotheses(RELEVANT) }
    }

    pub(crate) fn claiming(&self, claim: &Term) -> Self {
        Self { claim: claim.clone(), ..self.clone() }
    }

    /// Without a label, the hypothesis is called `h1`, `h2` and so on.
    pub(crate) fn assuming(mut self, term: &Term, label: Option<&str>) -> Self {
        self.unnamed += usize::from(label.is_none());
        let label = label.map_or_else(|| format!("h{}", self.unnamed).into(), Arc::from);
        let (term, role) = (term.clone(), Role::Chosen);
        self.hypotheses.push(Arc::new(Assumption { term, label: Some(label), component: None, role }));
        self
    }

    /// Declares a new variable. Its name must be unused, which is what lets a witness take its place later.
    pub(crate) fn declare(&mut self, name: Name, ty: Type) -> Outcome<Term> {
        if self.environment.contains(name) {
            return unfit(format!("the name `{name}` is taken"));
        }
        Arc::make_mut(&mut self.environment).define(name, ty);
        self.locals.push(name);
        Ok(Term::variable(name, ty))
    }

    /// Frees a name that neither the claim nor a hypothesis mentions.
    pub(crate) fn forget(&mut self, name: Name) {
        Arc::make_mut(&mut self.environment).remove(name);
        self.locals.retain(|local| *local != name);
    }

    pub(crate) fn unused_name(&self, hint: Name) -> Name {
        let stem = hint.as_str().trim_end_matches('\'');
        let numbered = (1..).map(|number| Name::new(&format!("{stem}{number}")));
        [hint].into_iter().chain(numbered).find(|name| !self.environment.contains(*name)).unwrap_or(hint)
    }

    /// The conjuncts of the hypotheses, latest first.
    pub(crate) fn facts(&self) -> impl Iterator<Item = &Term> {
        self.hypotheses().rev().flat_map(|hypothesis| conjuncts(&hypothesis.term))
    }

    /// A theorem for a predicate that is a hypothesis, or a conjunction of conjuncts of hypotheses.
    pub(crate) fn recall(&self, predicate: &Term) -> Option<Theorem> {
        let mut glue = Glue::default().open_conjunction(predicate);
        for part in conjuncts(predicate) {
            let wanted = Literal::holds(part);
            let has = |hypothesis: &&Term| conjuncts(hypothesis).into_iter().any(|fact| Literal::holds(fact) == wanted);
            glue = match self.hypotheses().rev().map(|hypothesis| &hypothesis.term).find(has) {
                Some(hypothesis) => glue.assume(hypothesis).open_conjunction(hypothesis),
                None if part.op() == Some(Op::Top) => glue.open(part),
                None => return None,
            };
        }
        glue.prove(predicate).ok()
    }
}

/// How likely a hypothesis is to carry an argument. One that only says what kind of thing a name is seldom does.
fn weight(hypothesis: &Term) -> f64 {
    let of_part = |part: &Term| match (part.op(), part.operands()) {
        (Some(Op::In | Op::Subset), [name, set]) if matches!(name.head(), Head::Variable(_)) => match set.op() {
            _ if set.is_universe() => 0.01,
            Some(op) if op.is_arrow() || matches!(op, Op::Naturals | Op::Positives | Op::Power | Op::Product) => 0.2,
            _ => 1.0,
        },
        _ => 1.0,
    };
    conjuncts(hypothesis).into_iter().map(of_part).fold(0.0, f64::max)
}

/// The hypotheses that tactics brought in, one a line, then `⊢` and the claim.
impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for hypothesis in self.hypotheses().filter(|hypothesis| hypothesis.is_introduced()) {
            let label = hypothesis.label.as_deref().unwrap_or_default();
            writeln!(f, "@{label} {}", print_term(&hypothesis.term, Notation::Unicode))?;
        }
        write!(f, "⊢ {}", print_term(&self.claim, Notation::Unicode))
    }
}
