//! Values for a variable that no trigger binds: witnesses for `FIS`, `WFIS` and `DEAD`, above all.

use maquette_kernel::build::{empty, op};
use maquette_kernel::{Head, Name, Op, Term, Type, TypeKind};

use super::matching::{Matcher, Progress, Value};
use super::pattern::Pattern;
use super::plan::operands;
use super::query::Test;
use crate::search::nodes::Distance;

impl<'a> Matcher<'a> {
    pub(super) fn enumerate(&mut self, var: usize, mut progress: Progress<'a>) {
        let Some(ty) = self.query.variables[var].ty() else { return };
        // Each blind guess at a cofactor brings in a product of unknowns, and is hardly ever right.
        let is_cofactor = ty.kind() == TypeKind::Integer && self.try_cofactors(var, progress);
        progress.doubts.guesses += if is_cofactor && progress.case.conditions.len() == 1 { 3 } else { 1 };
        if !self.is_affordable(&progress) {
            return;
        }
        let tests = || progress.case.conditions.iter().map(|&index| &self.query.conditions[index].test);
        for test in tests().filter(|_| ty.kind() == TypeKind::Integer) {
            for limit in self.limits(var, test) {
                self.try_value(var, Some(limit), progress);
            }
        }
        for &id in self.index.with_type(ty) {
            if self.work <= self.limit {
                self.try_value(var, Some(Value::Node(id)), progress);
            }
        }
        for &id in self.query.constants.iter().chain(&self.index.hidden) {
            if self.search.nodes[id].term.ty() == Some(ty) && !self.search.congruence.is_attached(id) {
                self.try_value(var, self.value(&Pattern::Ground(id), 0), progress);
            }
        }
        for term in self.defaults(ty) {
            let number = (ty.kind() == TypeKind::Integer).then_some(0);
            let attached = self.search.nodes.find(&term).filter(|&id| self.search.congruence.is_attached(id));
            self.try_value(var, Some(attached.map_or(Value::New(term, number), Value::Node)), progress);
        }
        let is_worth_inventing =
            !self.query.is_lemma && (self.query.own_variables == 1 || progress.distance.detour == 0);
        if let Some(element) = ty.element().filter(|_| is_worth_inventing) {
            self.work += 500;
            let arrows = tests().filter_map(|test| self.arrow_holding(var, test));
            let functions: Vec<_> = arrows
                .flat_map(|[source, target]| self.search.invent_functions(self.index, &source, &target))
                .collect();
            for set in functions.into_iter().chain(self.search.invent_sets(self.index, element)) {
                let progress = Progress { distance: progress.distance.join(Distance::GOAL), ..progress };
                self.try_value(var, Some(Value::New(set, None)), progress);
            }
        }
    }

    fn defaults(&self, ty: Type) -> Vec<Term> {
        match ty.kind() {
            TypeKind::Boolean => vec![op(Op::True, []), op(Op::False, [])],
            TypeKind::Power(element) => vec![empty(element), Term::universe(element)],
            TypeKind::Integer => vec![Term::integer(0)],
            // Types are not empty, so a variable that nothing constrains is as good as any value.
            _ => {
                self.index.with_type(ty).is_empty().then(|| Term::variable(Name::new("?any"), ty)).into_iter().collect()
            }
        }
    }

    /// The source and target, if the test is that the variable is some kind of relation between them.
    fn arrow_holding(&self, var: usize, test: &Test) -> Option<[Term; 2]> {
        let Test::Atom(atom, true) = test else { return None };
        match operands(atom, Op::In)? {
            [Pattern::Var(member), Pattern::Apply(arrow, ends, _)] if *member == var && arrow.is_arrow() => {
                Some([self.term(&ends[0])?, self.term(&ends[1])?])
            }
            _ => None,
        }
    }

    /// The values at which a comparison that is linear in the variable just holds.
    fn limits(&mut self, var: usize, test: &Test) -> Vec<Value> {
        let is_var = |pattern: &Pattern| *pattern == Pattern::Var(var);
        let (limit, offset) = match test {
            Test::Below(low, gap, high) if is_var(high) => (low, *gap),
            Test::Below(low, gap, high) if is_var(low) => (high, -gap),
            Test::Equal(a, b, false) if is_var(a) || is_var(b) => (if is_var(a) { b } else { a }, 1),
            Test::Below(a, _, b) => return self.root(var, a, b).map_or(Vec::new(), |root| around(&root)),
            Test::Equal(a, b, true) => {
                return self.root(var, a, b).map(|root| Value::New(root, None)).into_iter().collect();
            }
            _ => return Vec::new(),
        };
        self.is_fixed(limit).then(|| self.value(limit, offset)).flatten().into_iter().collect()
    }

    /// The solution of `a = b`, rounded.
    fn root(&mut self, var: usize, a: &Pattern, b: &Pattern) -> Option<Term> {
        let slope = self.slope(var, a)?.checked_sub(self.slope(var, b)?).filter(|&slope| slope != 0)?;
        self.values[var] = Some(Value::New(Term::integer(0), Some(0)));
        let at_zero = self.term(a).zip(self.term(b));
        self.values[var] = None;
        let (a, b) = at_zero?;
        let gap = op(Op::Subtract, if slope > 0 { [&b, &a] } else { [&a, &b] });
        Some(if slope.unsigned_abs() == 1 { gap } else { op(Op::Divide, [&gap, &Term::integer(slope.unsigned_abs())]) })
    }

    /// The variable's coefficient, if the pattern is linear in it.
    pub(super) fn slope(&self, var: usize, pattern: &Pattern) -> Option<i64> {
        let numeral = |pattern: &Pattern| match pattern {
            Pattern::Ground(id) => match self.search.nodes[*id].term.head() {
                Head::Integer(value) => i64::try_from(value).ok(),
                _ => None,
            },
            _ => None,
        };
        match pattern {
            _ if pattern.vars() >> var & 1 == 0 => Some(0),
            Pattern::Var(_) => Some(1),
            Pattern::Apply(operator, parts, _) => match (operator, &**parts) {
                (Op::Add, [a, b]) => self.slope(var, a)?.checked_add(self.slope(var, b)?),
                (Op::Subtract, [a, b]) => self.slope(var, a)?.checked_sub(self.slope(var, b)?),
                (Op::Negate, [a]) => self.slope(var, a)?.checked_neg(),
                (Op::Multiply, [factor, a] | [a, factor]) if numeral(factor).is_some() => {
                    self.slope(var, a)?.checked_mul(numeral(factor)?)
                }
                _ => None,
            },
            _ => None,
        }
    }
}

fn around(root: &Term) -> Vec<Value> {
    let neighbours = [Op::Add, Op::Subtract].map(|step| op(step, [root, &Term::integer(1)]));
    [root.clone()].into_iter().chain(neighbours).map(|term| Value::New(term, None)).collect()
}
