//! The axioms of theories, as hypotheses of whatever imports them.
//!
//! An axiom that mentions a type parameter holds at all types, and no sequent can say that. So a component gets the
//! instances at which it uses the axiom's operators. Too few instances can only lose a proof.

use std::sync::Arc;

use maquette_kernel::{Head, Name, Term, Type, TypeKind};
use maquette_syntax::{Place, defined_name, is_axiomatic};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::obligation::{Assumed, Hypothesis};

/// The instances of one round may use operators at new types, which the next round sees.
const ROUNDS: usize = 2;
/// Of one axiom in one round.
const MOST_TYPINGS: usize = 32;
/// In the type for one parameter. Nested uses of an operator can double it each time.
const MOST_TYPE_PARTS: usize = 64;

type Typing = Vec<(Name, Type)>;

#[derive(Clone)]
pub(crate) struct TheoryAxiom {
    pub hypothesis: Arc<Hypothesis>,
    pub place: Place,
    parameters: Vec<Name>,
    /// The operators whose uses fix the parameters, each with its type.
    anchors: Vec<(&'static str, Type)>,
    /// It speaks of an axiomatic operator that has one type only, and so may bear on a formula that has no anchor.
    is_always_relevant: bool,
}

/// The operators in some terms and in the definitions that those use.
#[derive(Default)]
struct Uses {
    types: FxHashMap<&'static str, Vec<Type>>,
    /// Each once, with whether it is axiomatic.
    all: Vec<(&'static str, Type, bool)>,
    carriers: Vec<Name>,
}

impl Uses {
    fn add(&mut self, term: &Term) {
        if let Some((name, ty)) = defined_name(term).zip(term.ty()) {
            let name = if let Head::Variable(variable) = term.head() { variable.as_str() } else { name };
            let types = self.types.entry(name).or_default();
            if types.contains(&ty) {
                return;
            }
            types.push(ty);
            self.all.push((name, ty, is_axiomatic(Name::new(name))));
        }
        let leaf = term.ty().filter(|_| term.operands().is_empty());
        for set in term.declarations().iter().map(|it| it.ty).chain(leaf).flat_map(Type::carriers) {
            self.carriers.extend(Some(set).filter(|set| !self.carriers.contains(set)));
        }
        term.operands().iter().for_each(|operand| self.add(operand));
    }
}

impl TheoryAxiom {
    pub fn new(
        term: Term,
        (label, place): (&Arc<str>, &Place),
        theory: &Arc<str>,
        is_parameter: impl Fn(Name) -> bool,
    ) -> Self {
        let mut uses = Uses::default();
        uses.add(&term);
        let parameters = Vec::from_iter(uses.carriers.iter().copied().filter(|&set| is_parameter(set)));
        let (generic, fixed): (Vec<_>, Vec<_>) =
            uses.all.into_iter().partition(|(_, ty, _)| ty.carriers().iter().any(|set| parameters.contains(set)));
        let is_fixed_by_axiomatic =
            |set| generic.iter().any(|(_, ty, is_axiomatic)| *is_axiomatic && ty.carriers().contains(set));
        let needs_others = !parameters.iter().all(is_fixed_by_axiomatic);
        let anchors = generic.iter().filter(|(.., is_axiomatic)| *is_axiomatic || needs_others);
        let assumed = if parameters.is_empty() { Assumed::Whole } else { Assumed::Instance };
        Self {
            hypothesis: Hypothesis::of_theory(term, label, theory, assumed),
            place: place.clone(),
            anchors: anchors.map(|&(name, ty, _)| (name, ty)).collect(),
            is_always_relevant: fixed.iter().any(|(.., is_axiomatic)| *is_axiomatic),
            parameters,
        }
    }

    fn typings(&self, uses: &Uses) -> Vec<Typing> {
        let mut partial = vec![Typing::new()];
        for (name, generic) in &self.anchors {
            let actual = uses.types.get(name).into_iter().flatten();
            let extend = |(typing, &actual): (&Typing, _)| {
                let mut longer = typing.clone();
                self.fit(*generic, actual, &mut longer).then_some(longer)
            };
            let longer =
                Vec::from_iter(partial.iter().flat_map(|it| actual.clone().map(move |ty| (it, ty))).filter_map(extend));
            add_new(&mut partial, longer);
        }
        // What no operator fixes is tried at the carrier sets in sight.
        let is_anchored = |set: &&Name| self.anchors.iter().any(|(_, ty)| ty.carriers().contains(set));
        for &set in self.parameters.iter().filter(|set| !is_anchored(set)) {
            let types = || uses.carriers.iter().map(|&it| Type::carrier(it)).chain([Type::integer()]);
            let longer = partial.iter().flat_map(|it| types().map(move |ty| [&it[..], &[(set, ty)]].concat()));
            partial = longer.take(MOST_TYPINGS).collect();
        }
        let (full, mut partial): (Vec<_>, Vec<_>) =
            partial.into_iter().partition(|it| it.len() == self.parameters.len());
        if !full.is_empty() {
            return full;
        }
        // Only some of its operators are in use.
        partial.retain(|typing| typing.iter().any(|(set, _)| is_anchored(&set)));
        let filled = |typing: &Typing| {
            let given = |set| typing.iter().find(|it| it.0 == set).copied();
            self.parameters.iter().map(|&set| given(set).unwrap_or((set, Type::integer()))).collect()
        };
        partial.iter().map(filled).collect()
    }

    fn fit(&self, generic: Type, actual: Type, typing: &mut Typing) -> bool {
        match (generic.kind(), actual.kind()) {
            (TypeKind::Carrier(set), _) if self.parameters.contains(&set) => {
                match typing.binary_search_by_key(&set, |it| it.0) {
                    Ok(known) => typing[known].1 == actual,
                    Err(_) if parts_left(actual, MOST_TYPE_PARTS).is_none() => false,
                    Err(place) => {
                        typing.insert(place, (set, actual));
                        true
                    }
                }
            }
            (TypeKind::Data(c, g), TypeKind::Data(d, a)) => c == d && self.fit(g, a, typing),
            (TypeKind::Power(g), TypeKind::Power(a)) => self.fit(g, a, typing),
            (TypeKind::Product(g, h), TypeKind::Product(a, b)) => self.fit(g, a, typing) && self.fit(h, b, typing),
            _ => generic == actual,
        }
    }

    fn at(&self, typing: &Typing) -> Arc<Hypothesis> {
        Arc::new(self.hypothesis.with_term(self.hypothesis.term.at_types(typing)))
    }
}

fn parts_left(ty: Type, allowed: usize) -> Option<usize> {
    let allowed = allowed.checked_sub(1)?;
    match ty.kind() {
        TypeKind::Data(_, inner) | TypeKind::Power(inner) => parts_left(inner, allowed),
        TypeKind::Product(left, right) => parts_left(right, parts_left(left, allowed)?),
        _ => Some(allowed),
    }
}

fn add_new(known: &mut Vec<Typing>, more: Vec<Typing>) {
    for typing in more {
        if known.len() < MOST_TYPINGS && !known.contains(&typing) {
            known.push(typing);
        }
    }
}

/// What the axioms say to a component that has these terms, in the order of the axioms.
pub(crate) fn hypotheses<'a>(
    axioms: impl IntoIterator<Item = &'a TheoryAxiom>,
    terms: impl IntoIterator<Item = &'a Term>,
) -> Vec<Arc<Hypothesis>> {
    let whole = |axiom: &TheoryAxiom| Vec::from_iter(axiom.parameters.is_empty().then(|| axiom.hypothesis.clone()));
    let mut all = Vec::from_iter(axioms.into_iter().map(|axiom| (axiom, whole(axiom))));
    if all.iter().any(|(axiom, _)| !axiom.parameters.is_empty()) {
        let (mut uses, mut done) = (Uses::default(), FxHashSet::default());
        terms.into_iter().for_each(|term| uses.add(term));
        for _ in 0..ROUNDS {
            for (position, (axiom, found)) in all.iter_mut().enumerate().filter(|(_, it)| !it.0.parameters.is_empty()) {
                let new = axiom.typings(&uses).into_iter().filter(|typing| done.insert((position, typing.clone())));
                found.extend(new.map(|typing| axiom.at(&typing)));
            }
            all.iter().flat_map(|(_, found)| found).for_each(|hypothesis| uses.add(&hypothesis.term));
        }
        for (axiom, found) in all.iter_mut().filter(|(axiom, found)| found.is_empty() && axiom.is_always_relevant) {
            found.push(axiom.at(&axiom.parameters.iter().map(|&set| (set, Type::integer())).collect()));
        }
    }
    all.into_iter().flat_map(|(_, found)| found).collect()
}
