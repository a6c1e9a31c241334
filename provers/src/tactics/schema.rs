//! A hypothesis or a lemma, read as "for all these variables, these conditions give this conclusion".

use std::cmp::Reverse;

use maquette_kernel::{Binder, Declaration, Literal, Name, Op, Step, Term, Theorem, Type, definition};

use super::glue::{body, generalise, is_quantifier};
use super::matching::Binding;
use super::{Glue, Goal, Outcome, check_growth, conjuncts, mentions, miscounted, negation, shown, subterms, unfit};
use crate::library::{Lemma, LemmaUse, carriers_in};

/// How many choices of types are kept for a generic lemma, and how many of values for unknown variables.
const MOST_GUESSES: usize = 8;

#[derive(Clone)]
pub(crate) struct Schema {
    source: Source,
    /// The way from the statement to the conclusion.
    path: Vec<Move>,
    /// The variables as the statement names them.
    declared: Vec<Declaration>,
    conditions: Vec<Term>,
    pub(super) conclusion: Term,
    pub(super) binding: Binding,
}

#[derive(Clone)]
enum Source {
    Lemma(&'static Lemma),
    Theorem(Theorem),
}

#[derive(Clone, Copy)]
enum Move {
    /// Into `∀` or `¬∃`
    Instantiate,
    /// From `P ⇒ Q` to `Q`
    Detach,
    Conjunct(usize),
    /// From `P ⇔ Q` to the side with this index
    Side(usize),
    /// Into `⊆`
    Unfold,
}

/// A theorem that assumes the conditions, and concludes the conclusion.
pub(super) struct Instance {
    pub(super) theorem: Theorem,
    pub(super) conditions: Vec<Term>,
}

impl Move {
    fn possible(from: &Term) -> Vec<Move> {
        let literal = Literal::holds(from);
        let universal = if literal.is_positive() { Binder::ForAll } else { Binder::Exists };
        match from.op() {
            _ if is_quantifier(literal.atom(), universal) => vec![Move::Instantiate],
            Some(Op::Implies) => vec![Move::Detach],
            Some(Op::And) => (0..from.operands().len()).map(Move::Conjunct).collect(),
            Some(Op::Iff) => vec![Move::Side(0), Move::Side(1)],
            Some(Op::Subset) => vec![Move::Unfold],
            _ => Vec::new(),
        }
    }

    /// Where it leads, and on what condition.
    fn make(self, from: &Term, values: &[Term]) -> Outcome<(Term, Option<Term>)> {
        let part = |index: usize| from.operands()[index].clone();
        Ok(match self {
            Move::Instantiate => {
                let literal = Literal::holds(from);
                let opened = body(literal.atom(), values)?;
                (if literal.is_positive() { opened } else { negation(&opened) }, None)
            }
            Move::Detach => (part(1), Some(part(0))),
            Move::Conjunct(index) => (part(index), None),
            Move::Side(index) => (part(index), Some(part(1 - index))),
            Move::Unfold => (definition(from).unwrap_or_else(|| from.clone()), None),
        })
    }

    fn declarations(self, from: &Term) -> Vec<Declaration> {
        if matches!(self, Move::Instantiate) { Literal::holds(from).atom().declarations().to_vec() } else { Vec::new() }
    }
}

impl Schema {
    pub(crate) fn of_lemma(lemma: &'static Lemma) -> Self {
        Self::new(Source::Lemma(lemma), lemma.statement(), Some(Vec::new()))
    }

    pub(crate) fn of_theorem(theorem: &Theorem) -> Self {
        Self::new(Source::Theorem(theorem.clone()), &theorem.sequent().goal, None)
    }

    fn new(source: Source, statement: &Term, carriers: Option<Vec<(Name, Type)>>) -> Self {
        let (binding, conclusion) = (Binding { carriers, values: Vec::new() }, statement.clone());
        Self { source, path: Vec::new(), declared: Vec::new(), conditions: Vec::new(), conclusion, binding }
    }

    pub(super) fn statement(&self) -> &Term {
        match &self.source {
            Source::Lemma(lemma) => lemma.statement(),
            Source::Theorem(theorem) => &theorem.sequent().goal,
        }
    }

    /// The lemma, if this is one and has been given no values.
    pub(super) fn whole_lemma(&self) -> Option<&'static Lemma> {
        match self.source {
            Source::Lemma(lemma) if self.path.is_empty() => Some(lemma),
            _ => None,
        }
    }

    fn after(&self, next: Move) -> Outcome<Self> {
        let mut deeper = self.clone();
        for declaration in next.declarations(&self.conclusion) {
            // No identifier starts with `?`.
            let name = Name::new(&format!("?v{}", deeper.declared.len()));
            deeper.binding.values.push((Term::variable(name, declaration.ty), None));
            deeper.declared.push(declaration);
        }
        let fresh: Vec<_> = deeper.binding.values[self.declared.len()..].iter().map(|(v, _)| v.clone()).collect();
        let (conclusion, condition) = next.make(&self.conclusion, &fresh)?;
        deeper.conditions.extend(condition.iter().flat_map(conjuncts).cloned());
        deeper.conclusion = conclusion;
        deeper.path.push(next);
        Ok(deeper)
    }

    /// This reading and every deeper one, the shallowest first.
    pub(super) fn readings(&self) -> Outcome<Vec<Self>> {
        let mut readings = vec![self.clone()];
        let mut next = 0;
        while let Some(reading) = readings.get(next).cloned() {
            for deeper in Move::possible(&reading.conclusion) {
                readings.push(reading.after(deeper)?);
            }
            next += 1;
        }
        Ok(readings)
    }

    /// The shallowest reading with at least this many variables.
    pub(crate) fn with_variables(&self, count: usize) -> Outcome<Self> {
        let readings = self.readings()?;
        let most = readings.iter().map(|reading| reading.declared.len()).max().unwrap_or(0);
        match readings.into_iter().find(|reading| reading.declared.len() >= count) {
            Some(reading) => Ok(reading),
            None => miscounted(&format!("{} takes at most", shown(self.statement())), most, "value", count),
        }
    }

    /// The type of a variable, if the values given so far fix it.
    pub(crate) fn expected(&self, index: usize) -> Option<Type> {
        let ty = self.declared[index].ty;
        let is_known = |name: &Name| self.binding.carriers().iter().any(|(known, _)| known == name);
        (self.binding.carriers.is_none() || carriers_in([ty]).iter().all(is_known))
            .then(|| ty.substitute(self.binding.carriers()))
    }

    pub(crate) fn give(&mut self, index: usize, value: Term) -> Outcome<()> {
        let Declaration { name, ty } = self.declared[index];
        if !value.ty().is_some_and(|actual| self.binding.fit(ty, actual)) {
            return unfit(format!("{} does not fit `{name}`, which has a type of the form {ty}", shown(&value)));
        }
        self.binding.values[index].1 = Some(value);
        Ok(())
    }

    /// Finds values for the variables that the binding leaves open, by looking for the conditions among the facts.
    pub(super) fn complete(&self, binding: Binding, goal: &Goal) -> Outcome<Binding> {
        let mut bindings = vec![binding];
        for condition in &self.conditions {
            let extend = |binding: Binding| {
                let is_open = mentions(condition, &binding.unbound());
                let facts = is_open.then(|| goal.facts()).into_iter().flatten();
                let found: Vec<_> = facts.filter_map(|fact| binding.matching(condition, fact)).collect();
                if found.is_empty() { vec![binding] } else { found }
            };
            bindings = bindings.into_iter().flat_map(extend).take(MOST_GUESSES).collect();
        }
        let missing = |binding: &Binding| {
            let is_met = |condition: &&Term| goal.facts().any(|fact| binding.matching(condition, fact).is_some());
            (binding.unbound().len(), Reverse(self.conditions.iter().filter(is_met).count()))
        };
        if bindings.len() > 1 {
            bindings.sort_by_cached_key(missing);
        }
        let best = bindings.swap_remove(0);
        match best.values.iter().position(|(_, value)| value.is_none()) {
            Some(open) => unfit(format!("nothing here gives `{}` a value; pass it one", self.declared[open].name)),
            None => Ok(best),
        }
    }

    /// Whether the conclusion is an `=` or a `⇔` that is not itself one side of a `⇔`.
    pub(super) fn is_equation(&self) -> bool {
        matches!(self.conclusion.op(), Some(Op::Equal | Op::Iff))
            && !self.path.iter().any(|step| matches!(step, Move::Side(_)))
    }

    /// The conditions of an [instance](Self::instance), which can be had without proving a lemma.
    pub(super) fn conditions_at(&self, binding: &Binding) -> Outcome<Vec<Term>> {
        let carriers = binding.carriers();
        let given = binding.values.iter().filter_map(|(free, value)| Some((free.at_types(carriers), value.clone()?)));
        let values: Vec<_> = given.collect();
        self.conditions.iter().map(|condition| Ok(condition.at_types(carriers).replace(&values)?)).collect()
    }

    /// A variable without a value stays free.
    pub(super) fn instance(&self, binding: &Binding) -> Outcome<Instance> {
        let carriers = binding.carriers();
        let (mut glue, mut current) = match &self.source {
            Source::Theorem(theorem) => (Glue::default().cite(theorem), self.statement().clone()),
            Source::Lemma(lemma) => {
                let lemma = LemmaUse { lemma, carriers: carriers.to_vec() };
                (lemma.glue()?, lemma.statement())
            }
        };
        let mut values = binding.values.iter().map(|(free, value)| value.clone().unwrap_or(free.at_types(carriers)));
        let mut conditions = Vec::new();
        for next in &self.path {
            let taken: Vec<_> = values.by_ref().take(next.declarations(&current).len()).collect();
            let (deeper, condition) = next.make(&current, &taken)?;
            glue = match next {
                Move::Instantiate => glue.step(Step::Instantiate(Literal::holds(&current), taken)),
                Move::Unfold => glue.unfold(&current),
                _ => glue.open(&current),
            };
            if let Some(condition) = &condition {
                glue = conjuncts(condition).into_iter().fold(glue.open_conjunction(condition), Glue::assume);
                conditions.extend(conjuncts(condition).into_iter().cloned());
            }
            check_growth(&current, &deeper)?;
            current = deeper;
        }
        Ok(Instance { theorem: glue.prove(&current)?, conditions })
    }

    /// The statement at the values given. A generic lemma is stated at each choice of types that the goal suggests.
    pub(super) fn theorems(&self, goal: &Goal) -> Outcome<Vec<Theorem>> {
        let typings = self.typings(goal);
        if typings.is_empty() {
            return unfit(format!("nothing here fixes the types of {}; pass it values", shown(self.statement())));
        }
        let close = |binding: &Binding| {
            let retyped = |d: &Declaration| Declaration { ty: d.ty.substitute(binding.carriers()), ..*d };
            let open = self.declared.iter().zip(&binding.values).filter(|(_, (_, value))| value.is_none());
            let (names, free): (Vec<_>, Vec<_>) =
                open.map(|(declared, (free, _))| (retyped(declared), free.at_types(binding.carriers()))).unzip();
            let Instance { theorem, conditions } = self.instance(binding)?;
            generalise(theorem, &conditions, &free, &names)
        };
        typings.iter().map(close).collect()
    }

    pub(crate) fn theorem(&self, goal: &Goal) -> Outcome<Theorem> {
        Ok(self.theorems(goal)?.swap_remove(0))
    }

    /// Types for all the carrier sets, from operators that the statement shares with the goal, the most telling first.
    fn typings(&self, goal: &Goal) -> Vec<Binding> {
        let wanted = carriers_in(subterms(self.statement()).filter_map(Term::ty)).len();
        let is_complete = |binding: &Binding| binding.carriers.as_ref().is_none_or(|known| known.len() >= wanted);
        let mut bindings = vec![self.binding.clone()];
        if is_complete(&self.binding) {
            return bindings;
        }
        let is_common = |term: &&Term| matches!(term.op(), Some(Op::In | Op::Equal | Op::Subset | Op::Pair));
        let mut parts: Vec<_> = subterms(self.statement()).filter(|part| part.op().is_some()).collect();
        parts.sort_by_key(is_common);
        let formulas = [goal.claim()].into_iter().chain(goal.hypotheses().rev().map(|hypothesis| &hypothesis.term));
        let present: Vec<_> = formulas.flat_map(subterms).collect();
        for part in parts {
            let mut extended: Vec<Binding> = Vec::new();
            for binding in &bindings {
                let before = extended.len();
                for term in present.iter().filter(|term| term.op() == part.op() && !is_complete(binding)) {
                    let mut fitted = binding.clone();
                    let mut pairs = part.operands().iter().zip(term.operands()).chain([(part, *term)]);
                    let fits = pairs.all(|(a, b)| a.ty().zip(b.ty()).is_none_or(|(a, b)| fitted.fit(a, b)));
                    if fits && extended.iter().all(|other| other.carriers != fitted.carriers) {
                        extended.push(fitted);
                    }
                }
                if extended.len() == before {
                    extended.push(binding.clone());
                }
            }
            extended.truncate(MOST_GUESSES);
            bindings = extended;
        }
        bindings.retain(is_complete);
        bindings
    }
}
