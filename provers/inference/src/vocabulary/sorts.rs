//! Tells apart the integers that a model never mixes, such as the indices of an array and its contents.

use maquette_kernel::build::equal;
use maquette_kernel::{Binder, Head, Op, Term, Type, TypeKind};
use maquette_pog::model::{Effect, Identifier, Machine};
use maquette_syntax::defined_name;
use rustc_hash::FxHashMap;

use crate::terms::identifier;

/// For each integer in a type, from the left, a member of its class.
type Places = Vec<usize>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sort(usize);

#[derive(Default)]
pub(crate) struct Sorts {
    /// A forest of classes, in which a parent is the lower number.
    parents: Vec<usize>,
    identifiers: FxHashMap<Identifier, Places>,
}

/// What the sorts say of an atom.
pub(crate) struct Sorting {
    pub is_mixed: bool,
    /// For each hole. `None` if any sort will do, and then the same for all such holes.
    pub holes: Vec<Option<Sort>>,
}

/// Goes through formulas, and joins the classes that they mix.
struct Reader<'a> {
    parents: Vec<usize>,
    /// Classes below this are the model's.
    settled: usize,
    known: &'a FxHashMap<Identifier, Places>,
    new: FxHashMap<Identifier, Places>,
    bound: Vec<Places>,
    is_mixed: bool,
}

fn count(ty: Type) -> usize {
    match ty.kind() {
        TypeKind::Integer => 1,
        TypeKind::Power(element) => count(element),
        TypeKind::Product(left, right) => count(left) + count(right),
        _ => 0,
    }
}

impl Sorts {
    pub fn of(machine: &Machine) -> Self {
        let nothing = Self::default();
        let mut reader = nothing.reader();
        machine.hypotheses().iter().for_each(|it| _ = reader.places(&it.term));
        for event in machine.abstractions().flat_map(|it| &it.events) {
            let conditions =
                event.guards.iter().map(|it| it.term()).chain(event.witnesses.iter().map(|it| &it.predicate));
            conditions.for_each(|it| _ = reader.places(it));
            for action in &event.actions {
                action.values().for_each(|(target, value)| _ = reader.places(&equal(&target.term(), value)));
                match &action.effect {
                    Effect::MemberOf(set) => _ = reader.common(&[action.targets[0].term(), set.clone()]),
                    Effect::SuchThat(predicate) => _ = reader.places(predicate),
                    Effect::Values(_) => {}
                }
            }
            // Another event may have a parameter of the same name.
            event.parameters.iter().for_each(|it| _ = reader.new.remove(it));
        }
        // What glues a variable to one that is gone may be just what is missing.
        for gone in machine.refines.iter().flat_map(|it| &it.variables).filter(|it| !machine.variables.contains(it)) {
            let alike = machine.variables.iter().filter(|it| it.ty == gone.ty);
            alike.for_each(|it| _ = reader.common(&[it.term(), gone.term()]));
        }
        Self { parents: reader.parents, identifiers: reader.new }
    }

    pub fn sorting(&self, atom: &Term, holes: &[Identifier]) -> Sorting {
        let mut reader = self.reader();
        reader.places(atom);
        let sort = |hole: &Identifier| {
            let class = reader.new.get(hole).and_then(|places| places.first()).map(|&it| reader.root(it));
            class.map_or(Some(Sort(0)), |class| (class < reader.settled).then_some(Sort(class)))
        };
        Sorting { holes: holes.iter().map(sort).collect(), is_mixed: reader.is_mixed }
    }

    fn reader(&self) -> Reader<'_> {
        let (parents, (new, bound, is_mixed)) = (self.parents.clone(), Default::default());
        Reader { settled: parents.len(), parents, known: &self.identifiers, new, bound, is_mixed }
    }
}

impl Reader<'_> {
    fn root(&self, class: usize) -> usize {
        if self.parents[class] == class { class } else { self.root(self.parents[class]) }
    }

    fn fresh(&mut self, ty: Option<Type>) -> Places {
        let new = self.parents.len()..self.parents.len() + ty.map_or(0, count);
        self.parents.extend(new.clone());
        new.collect()
    }

    fn join(&mut self, left: &[usize], right: &[usize]) {
        for (&a, &b) in left.iter().zip(right) {
            let (a, b) = (self.root(a), self.root(b));
            self.is_mixed |= a != b && a.max(b) < self.settled;
            self.parents[a.max(b)] = a.min(b);
        }
    }

    /// Of terms that have the same places, as a set and its members have.
    fn common(&mut self, terms: &[Term]) -> Places {
        let all = Vec::from_iter(terms.iter().map(|it| self.places(it)));
        all.windows(2).for_each(|pair| self.join(&pair[0], &pair[1]));
        all.into_iter().next().unwrap_or_default()
    }

    /// Of a relation's source and target.
    fn ends(&mut self, relation: &Term) -> (Places, Places) {
        let mut source = self.places(relation);
        let target = source.split_off(relation.ty().and_then(Type::ends).map_or(0, |(source, _)| count(source)));
        (source, target)
    }

    fn places(&mut self, term: &Term) -> Places {
        match (term.head(), identifier(term)) {
            (_, Some(identifier)) => {
                let identifier = identifier.unprimed();
                let known = self.known.get(&identifier).or(self.new.get(&identifier)).cloned();
                let places = known.unwrap_or_else(|| self.fresh(term.ty()));
                self.new.entry(identifier).or_insert(places).clone()
            }
            _ if defined_name(term).is_some() => self.fresh(term.ty()),
            (Head::Bound(index), _) => self.bound[self.bound.len() - 1 - *index as usize].clone(),
            (Head::Binder(binder, declared), _) => {
                let variables = Vec::from_iter(declared.iter().map(|it| self.fresh(Some(it.ty))));
                self.bound.extend(variables);
                let last = term.operands().iter().map(|it| self.places(it)).collect::<Vec<_>>().pop();
                self.bound.truncate(self.bound.len() - declared.len());
                last.filter(|_| !matches!(binder, Binder::ForAll | Binder::Exists)).unwrap_or_default()
            }
            (Head::Op(op), _) => {
                let places = self.of_operator(*op, term.operands()).filter(|_| !term.is_predicate());
                places.filter(|it| it.len() == term.ty().map_or(0, count)).unwrap_or_else(|| self.fresh(term.ty()))
            }
            _ => self.fresh(term.ty()),
        }
    }

    /// `None` if they have nothing to do with those of its operands.
    fn of_operator(&mut self, op: Op, operands: &[Term]) -> Option<Places> {
        use Op::*;
        Some(match (op, operands) {
            (_, [a, b]) if op.is_arrow() || matches!(op, Pair | Product) => [self.places(a), self.places(b)].concat(),
            (Domain, [relation]) => self.ends(relation).0,
            (Range, [relation]) => self.ends(relation).1,
            (Inverse, [relation]) => {
                let (source, target) = self.ends(relation);
                [target, source].concat()
            }
            (Apply | Image, [relation, from]) | (DomainRestriction | DomainSubtraction, [from, relation]) => {
                let ((source, target), from) = (self.ends(relation), self.places(from));
                self.join(&source, &from);
                if matches!(op, Apply | Image) { target } else { [source, target].concat() }
            }
            (RangeRestriction | RangeSubtraction, [relation, to]) => {
                let ((source, target), to) = (self.ends(relation), self.places(to));
                self.join(&target, &to);
                [source, target].concat()
            }
            (Forward, [first, second]) | (Backward, [second, first]) => {
                let ((source, middle), (from, target)) = (self.ends(first), self.ends(second));
                self.join(&middle, &from);
                [source, target].concat()
            }
            (Card | DirectProduct | ParallelProduct, _) | (_, []) => {
                operands.iter().for_each(|it| _ = self.places(it));
                return None;
            }
            _ => self.common(operands),
        })
    }
}
