//! Running through the solutions of a binder's condition, or the members of a set, with unknowns for what is endless.

use maquette_kernel::{Binder, Head, Op, Term, Type, TypeKind};

use super::formula::{FALSE, Formula, TRUE};
use super::linear::Linear;
use super::{Case, Decision, Scope, Sort, Symbol};
use crate::value::Value;

/// A longer range is left to an unknown, if its type allows one.
const MOST_TO_LIST: usize = 16;

type Body<'a, 'm, T> = &'a mut dyn FnMut(&mut Decision<'m>, &T) -> Formula;

impl<'m> Decision<'m> {
    /// That the body holds for some, or for every, choice of the binder's variables that gives its condition the sought
    /// truth. With a pin, the body must be indifferent to choices at which that pattern has another value.
    pub(super) fn for_solutions(
        &mut self,
        binder: &Term,
        scope: &Scope,
        sought: bool,
        pin: Option<(&Term, &Symbol)>,
        is_some: bool,
        body: Body<'_, 'm, Scope>,
    ) -> Formula {
        let Some(choices) = self.choices(binder, scope, sought, pin) else { return FALSE };
        let each = choices.iter().map(|choice| {
            let condition = self.is(&binder.operands()[0], &choice.content, sought == is_some);
            let is_settled = condition == Formula::constant(!is_some);
            let rest = (!is_settled).then(|| body(self, &choice.content));
            self.close(choice, is_some, Formula::join(is_some, [condition].into_iter().chain(rest)))
        });
        Formula::join(!is_some, each)
    }

    /// If `wanted`, that the body holds for every member. Otherwise that it holds for some, so a body that is given
    /// the same `wanted` makes this the truth of a `∀`.
    pub(super) fn holds_throughout(&mut self, set: &Symbol, wanted: bool, body: Body<'_, 'm, Symbol>) -> Formula {
        let Some(candidates) = self.candidates(set) else { return FALSE };
        let each = candidates.iter().map(|case| {
            let parts = [self.has(set, &case.content, !wanted), body(self, &case.content)];
            self.close(case, !wanted, Formula::join(!wanted, parts))
        });
        Formula::join(wanted, each)
    }

    /// At least those values of the binder's variables that give its condition the sought truth.
    fn choices(
        &mut self,
        binder: &Term,
        scope: &Scope,
        sought: bool,
        pin: Option<(&Term, &Symbol)>,
    ) -> Option<Vec<Case<Scope>>> {
        let (declarations, mut choices) = (binder.declarations(), vec![Case::always(scope.clone())]);
        for (position, declaration) in declarations.iter().enumerate() {
            let (index, mut longer) = (declarations.len() - 1 - position, Vec::new());
            for choice in &choices {
                let options = match pin.and_then(|(pattern, symbol)| part(pattern, index, symbol)) {
                    Some(symbol) => vec![Case::always(symbol.clone())],
                    None => {
                        let listed = self.by_listing(&choice.content, |it| {
                            it.bound.resize(scope.len() + declarations.len(), None);
                            it.options(&binder.operands()[0], sought, index, declaration.ty)
                        });
                        match (listed, self.any_of(declaration.ty)) {
                            (Some(values), None) => known(&values),
                            (Some(values), _) if values.len() <= MOST_TO_LIST => known(&values),
                            (_, unknown) => vec![unknown?],
                        }
                    }
                };
                self.spend(options.len())?;
                let extended = |it: &Symbol| choice.content.iter().chain([it]).cloned().collect();
                longer.extend(options.iter().map(|option| choice.and(option.with(extended(&option.content)))));
            }
            choices = longer;
        }
        Some(choices)
    }

    /// Every value of a type that is made of integers, Booleans and members of carrier sets.
    pub(super) fn any_of(&mut self, ty: Type) -> Option<Case> {
        let (sort, size) = match ty.kind() {
            TypeKind::Integer => (Sort::Integer, None),
            TypeKind::Boolean => (Sort::Boolean, Some(2)),
            TypeKind::Carrier(name) => (Sort::Element, Some(self.model.size(name).ok()?)),
            TypeKind::Product(a, b) => return pairs(&[self.any_of(a)?], &[self.any_of(b)?]).pop(),
            TypeKind::Power(_) | TypeKind::Data(..) => return None,
        };
        let (variable, sum) = self.variable();
        let condition = size.map_or(TRUE, |size| Formula::between(&Linear::default(), &sum, &Linear::number(size - 1)));
        Some(Case { variables: vec![variable], condition, content: Symbol::Number(sort, sum) })
    }

    /// At least the members of a set. The conditions are exact.
    pub(super) fn candidates(&mut self, set: &Symbol) -> Option<Vec<Case>> {
        self.spend(1)?;
        let (term, scope) = match set {
            Symbol::Set(term, scope) => (term, scope),
            Symbol::Known(Value::Set(members)) => return self.spend(members.len()).map(|()| known(members.iter())),
            _ => return None,
        };
        match (self.listed(term, scope), self.any_of(term.ty()?.element()?)) {
            (Some(Value::Set(members)), unknown) if unknown.is_none() || members.len() <= MOST_TO_LIST => {
                return Some(known(members.iter()));
            }
            (_, Some(unknown)) => return Some(vec![unknown]),
            _ => {}
        }
        let mut of = |operand: &Term| self.candidates(&Symbol::Set(operand.clone(), scope.clone()));
        let side = |cases: Vec<Case>, pick: fn(&Symbol, &Symbol) -> Symbol| {
            cases.iter().map(|case| case.content.sides().map(|(a, b)| case.with(pick(a, b)))).collect()
        };
        match (term.head(), term.operands()) {
            (Head::Op(Op::Union | Op::Override), [a, b]) => Some([of(a)?, of(b)?].concat()),
            (Head::Op(Op::Intersection), [a, b]) => of(a).or_else(|| of(b)),
            (Head::Op(Op::Difference | Op::RangeRestriction | Op::RangeSubtraction), [a, _])
            | (Head::Op(Op::DomainRestriction | Op::DomainSubtraction), [_, a]) => of(a),
            (Head::Op(Op::Product), [a, b]) => {
                let (left, right) = (of(a)?, of(b)?);
                self.spend(left.len() * right.len()).map(|()| pairs(&left, &right))
            }
            (Head::Op(Op::Domain), [r]) => side(of(r)?, |a, _| a.clone()),
            (Head::Op(Op::Range | Op::Image), [r, ..]) => side(of(r)?, |_, b| b.clone()),
            (Head::Op(Op::Inverse), [r]) => side(of(r)?, |a, b| Symbol::pair(b, a)),
            (Head::Op(Op::Extension), members) => {
                members.iter().map(|member| self.sure_value(member, scope).map(Case::always)).collect()
            }
            (Head::Binder(Binder::Set, _), [_, member]) => {
                let choices = self.choices(term, scope, true, None)?;
                choices.iter().map(|choice| Some(choice.with(self.sure_value(member, &choice.content)?))).collect()
            }
            (Head::Bound(_), _) => self.sure_value(term, scope).and_then(|set| self.candidates(&set)),
            _ => None,
        }
    }

    /// The value of an expression that has one on no condition.
    fn sure_value(&mut self, term: &Term, scope: &Scope) -> Option<Symbol> {
        let is_sure = |case: &Case| case.variables.is_empty() && case.condition == TRUE;
        self.value(term, scope).into_iter().find(is_sure).map(|case| case.content)
    }
}

fn known<'v>(values: impl IntoIterator<Item = &'v Value>) -> Vec<Case> {
    values.into_iter().map(|value| Case::always(Symbol::of(value))).collect()
}

fn pairs(left: &[Case], right: &[Case]) -> Vec<Case> {
    left.iter().flat_map(|a| right.iter().map(|b| a.and(b.with(Symbol::pair(&a.content, &b.content))))).collect()
}

/// The part of a symbol that stands where the variable does in a tuple.
fn part<'s>(pattern: &Term, index: usize, symbol: &'s Symbol) -> Option<&'s Symbol> {
    match (pattern.head(), pattern.operands(), symbol.sides()) {
        (Head::Op(Op::Pair), [a, b], Some((left, right))) => part(a, index, left).or_else(|| part(b, index, right)),
        (head, ..) => (*head == Head::Bound(index as u32)).then_some(symbol),
    }
}
