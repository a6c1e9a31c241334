//! A lemma of the library, and its use at particular types.

use std::sync::{Arc, OnceLock};

use maquette_kernel::{Axiom, Name, Step, Term, Theorem, Type, TypeKind};
use maquette_pog::Equation;
use maquette_syntax::Operator;

use super::imported::Stated;
use super::listing::Listing;
use super::text::Written;
use super::trigger::{Trigger, head_name};
use super::{LIBRARY, Lemmas, axioms, equations};
use crate::auto::contain_panic;
use crate::failure::Failure;
use crate::script::ScriptError;
use crate::tactics::Glue;

pub(crate) struct Lemma {
    pub(crate) name: String,
    /// The theory of the project that has it.
    pub(super) theory: Option<Arc<str>>,
    /// When the search instantiates it. A lemma with none is only for scripts.
    pub(crate) triggers: Vec<Trigger>,
    /// Whether its conclusion, `L = R` or `L ⇔ R`, is a rule that rewrites `L` to `R` under its conditions.
    pub(crate) is_rewrite_rule: bool,
    /// Its place in the library.
    pub(super) position: usize,
    pub(super) origin: Origin,
    statement: OnceLock<Term>,
    theorem: OnceLock<Option<Theorem>>,
}

pub(super) enum Origin {
    Axiom(Axiom),
    Written(Written),
    Listing(Listing),
    Stated(Stated),
    Equation(Box<Operator>, Equation),
}

pub(crate) struct LemmaUse {
    pub(crate) lemma: &'static Lemma,
    pub(crate) carriers: Vec<(Name, Type)>,
}

impl Lemma {
    pub(super) fn new(name: String, position: usize, origin: Origin) -> Self {
        let (triggers, statement, theorem) = Default::default();
        Self { name, theory: None, triggers, is_rewrite_rule: false, position, origin, statement, theorem }
    }

    pub(super) fn stating(self, statement: Term) -> Self {
        Self { statement: statement.into(), ..self }
    }

    /// Whether the search chooses its instances with no pattern.
    pub(crate) fn is_like_a_hypothesis(&self) -> bool {
        !self.triggers.is_empty() && self.triggers.iter().all(|trigger| trigger.terms.is_empty())
    }

    /// Whether it may lack a proof, or rest on the axioms of a theory.
    pub(crate) fn is_users(&self) -> bool {
        matches!(&self.origin, Origin::Stated(stated) if !stated.is_standard)
    }

    /// A predicate that is generic in its carrier sets. Its only free variables are axiomatic operators.
    pub(crate) fn statement(&self) -> &Term {
        self.statement.get_or_init(|| match &self.origin {
            Origin::Axiom(axiom) => axioms::statement(*axiom),
            Origin::Written(written) => written.statement(),
            Origin::Listing(listing) => listing.statement(),
            Origin::Stated(_) | Origin::Equation(..) => unreachable!("it is given its statement"),
        })
    }

    pub(super) fn is_repetition(&self) -> bool {
        matches!(self.origin, Origin::Listing(listing) if listing.length > 2)
    }

    /// The variables of the `∀`, as free variables.
    pub(crate) fn variables(&self) -> Vec<Term> {
        self.statement().declarations().iter().map(|declared| Term::variable(declared.name, declared.ty)).collect()
    }

    /// Proves the lemma afresh from those before it. The effort is fixed, so that no verdict depends on who asks first.
    pub(super) fn prove(&self) -> Result<Theorem, Box<dyn std::error::Error>> {
        let (statement, earlier) = (self.statement(), Lemmas::before(self.position.min(LIBRARY.len())));
        let by_script: Result<_, ScriptError> = match &self.origin {
            Origin::Axiom(axiom) => return Ok(axioms::prove(*axiom, statement)?),
            Origin::Written(written) => written.prove(&self.name, statement, earlier),
            Origin::Listing(listing) => listing.prove(statement, earlier),
            Origin::Stated(stated) => return Ok(stated.prove(statement).ok_or(Failure::Stuck)?),
            Origin::Equation(operator, kind) => {
                return Ok(equations::prove(operator, *kind, statement).map_err(|why| format!("{why:?}"))?);
            }
        };
        Ok(by_script?)
    }

    pub(super) fn theorem(&self) -> Result<Theorem, Failure> {
        let theorem = self.theorem.get_or_init(|| contain_panic(|| Ok(self.prove().ok())).ok().flatten());
        theorem.clone().ok_or_else(|| match &self.origin {
            Origin::Stated(stated) if !stated.is_standard => Failure::Unproved(self.name.clone()),
            _ => Failure::Lemma(self.name.clone()),
        })
    }

    /// The lemma at the types that give `anchor` and its operands the types of `term` and its operands.
    pub(crate) fn fitted(&'static self, anchor: &Term, term: &Term) -> Option<LemmaUse> {
        if anchor.operands().len() != term.operands().len()
            || head_name(anchor).is_some_and(|it| head_name(term) != Some(it))
        {
            return None;
        }
        let mut carriers = Vec::new();
        let mut pairs = anchor.operands().iter().zip(term.operands()).chain([(anchor, term)]);
        let fits =
            pairs.all(|(generic, actual)| generic.ty().zip(actual.ty()).is_none_or(|(g, a)| fit(g, a, &mut carriers)));
        carriers.sort_by_key(|(name, _)| *name);
        fits.then_some(LemmaUse { lemma: self, carriers })
    }
}

/// The carrier sets that the types mention, each once.
pub(crate) fn carriers_in(types: impl IntoIterator<Item = Type>) -> Vec<Name> {
    let (mut names, mut pending) = (Vec::new(), Vec::from_iter(types));
    while let Some(ty) = pending.pop() {
        match ty.kind() {
            TypeKind::Carrier(name) if !names.contains(&name) => names.push(name),
            TypeKind::Power(element) | TypeKind::Data(_, element) => pending.push(element),
            TypeKind::Product(left, right) => pending.extend([left, right]),
            _ => {}
        }
    }
    names
}

/// Extends `carriers` so that it turns `generic` into `actual`, if that can be done.
pub(crate) fn fit(generic: Type, actual: Type, carriers: &mut Vec<(Name, Type)>) -> bool {
    match (generic.kind(), actual.kind()) {
        (TypeKind::Carrier(name), _) => match carriers.iter().find(|(known, _)| *known == name) {
            Some((_, ty)) => *ty == actual,
            None => {
                carriers.push((name, actual));
                true
            }
        },
        (TypeKind::Data(c, g), TypeKind::Data(d, a)) => c == d && fit(g, a, carriers),
        (TypeKind::Power(g), TypeKind::Power(a)) => fit(g, a, carriers),
        (TypeKind::Product(g1, g2), TypeKind::Product(a1, a2)) => fit(g1, a1, carriers) && fit(g2, a2, carriers),
        _ => generic == actual,
    }
}

impl LemmaUse {
    pub(crate) fn statement(&self) -> Term {
        self.lemma.statement().at_types(&self.carriers)
    }

    /// The axioms of theories that its proof rests on, at these types.
    pub(crate) fn assumptions(&self) -> Result<Vec<Term>, Failure> {
        if !self.lemma.is_users() {
            return Ok(Vec::new());
        }
        Ok(self.lemma.theorem()?.sequent().hypotheses.iter().map(|axiom| axiom.at_types(&self.carriers)).collect())
    }

    /// Whether it has a proof from what may be assumed here. Only a project's own lemma is proved to find out.
    pub(crate) fn is_usable(&self, lemmas: Lemmas) -> bool {
        self.assumptions().is_ok_and(|all| all.iter().all(|axiom| lemmas.may_assume(axiom)))
    }

    /// What concludes the statement, and keeps the assumptions.
    pub(crate) fn glue(&self) -> Result<Glue, Failure> {
        Ok(self.assumptions()?.iter().fold(Glue::default().step(self.step()?), Glue::assume))
    }

    /// A step that concludes the statement from the assumptions. The lemma is proved now, if it has not been yet.
    pub(crate) fn step(&self) -> Result<Step, Failure> {
        Ok(Step::Lemma { theorem: self.lemma.theorem()?, carriers: self.carriers.clone(), values: Vec::new() })
    }
}
