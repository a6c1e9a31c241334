//! Runs the tactics that have no other inside them.

use super::arguments::Resolver;
use super::tree::Basic;
use crate::budget::Effort;
use crate::tactics::induction::{self, Principle};
use crate::tactics::{Id, Outcome, Schema, Tree, automatic, facts, law, logic, miscounted, rewriting};

#[inline(never)]
pub(super) fn run(basic: &Basic, tree: &mut Tree, id: Id, given: &Resolver, effort: Effort) -> Outcome {
    let lemmas = given.lemmas;
    match basic {
        Basic::Apply(fact) => facts::apply(tree, id, &given.schema(fact)?),
        Basic::Arith => automatic::arithmetic(tree, id, lemmas, effort),
        Basic::Assumption => logic::assumption(tree, id),
        Basic::Auto { chosen, only } => {
            automatic::auto(tree, id, &every(chosen, |fact| given.schema(fact))?, *only, lemmas, effort)
        }
        Basic::Cases(cases, label) => {
            if let [only] = &cases[..]
                && let Ok(value) = given.term(only, None)
                && value.ty().is_some_and(|ty| !ty.fields().is_empty())
            {
                return facts::cases(tree, id, &Schema::of_theorem(&law(&value)?), label.as_deref());
            }
            Ok(logic::cases(tree, id, &every(cases, |case| given.predicate(case))?, label.as_deref()))
        }
        Basic::CasesOf(fact, label) => facts::cases(tree, id, &given.schema(fact)?, label.as_deref()),
        Basic::Clear(facts) => Ok(facts::clear(tree, id, &every(facts, |fact| given.position(fact))?)),
        Basic::Contradiction(label) => Ok(logic::contradiction(tree, id, label.as_deref())),
        Basic::Ext(names) => logic::extensionality(tree, id, names),
        Basic::Induct { variable, from, strong, names } => {
            let principle = match from {
                Some(start) => Principle::From(given.term(start, None)?),
                None if *strong => Principle::Strong,
                None => Principle::Plain,
            };
            induction::induct(tree, id, &given.variable(variable)?, principle, names, (lemmas, effort))
        }
        Basic::InductUsing(variable, principle) => {
            let principle_at = |set| given.schema_with(principle, Some(set));
            induction::induct_using(tree, id, &given.variable(variable)?, principle_at, (lemmas, effort))
        }
        Basic::Inst(fact, label) => facts::instantiate(tree, id, &given.schema(fact)?, label.as_deref()),
        Basic::Intro(namings) => logic::intro(tree, id, namings),
        Basic::Let(name, value, label) => {
            logic::name_term(tree, id, *name, &given.term(value, None)?, label.as_deref())
        }
        Basic::Obtain(names, fact, label) => facts::obtain(tree, id, names, &given.schema(fact)?, label.as_deref()),
        Basic::Revert(variables) => logic::revert(tree, id, &every(variables, |name| given.variable(name))?),
        Basic::Rewrite(equations, target) => {
            let (mut left, mut target) = (vec![id], given.target(target.as_ref())?);
            for equation in equations {
                let changed = rewriting::rewrite(tree, left[0], &given.equations(equation)?, target)?;
                // A rewritten hypothesis moves to the end.
                target = target.map(|_| tree.goal(changed[0]).hypotheses.len() - 1);
                left.splice(..1, changed);
            }
            Ok(left)
        }
        Basic::Simplify(equations, target) => {
            let equations = every(equations, |equation| given.equations(equation))?.into_iter().flatten().collect();
            rewriting::simplify(tree, id, equations, lemmas, given.target(target.as_ref())?)
        }
        Basic::Skip => Ok(vec![id]),
        Basic::Split => logic::split(tree, id),
        Basic::SplitFact(fact, labels) => facts::split(tree, id, &given.schema(fact)?, labels),
        Basic::Unfold(only, target) => {
            let only = only.as_ref().map(|formula| given.term(formula, None)).transpose()?;
            rewriting::unfold(tree, id, only.as_ref(), given.target(target.as_ref())?)
        }
        Basic::Witness(values) => {
            let mut side_goals = Vec::new();
            let (id, wanted) = logic::existential(tree, id, &mut side_goals)?;
            if values.len() > wanted.len() {
                return miscounted("the goal takes at most", wanted.len(), "value", values.len());
            }
            let typed = values
                .iter()
                .zip(wanted)
                .map(|(value, variable)| value.as_ref().map(|value| given.term(value, Some(variable.ty))).transpose());
            Ok([logic::witness(tree, id, &typed.collect::<Outcome<Vec<_>>>()?)?, side_goals].concat())
        }
    }
}

fn every<A, B>(items: &[A], resolve: impl Fn(&A) -> Outcome<B>) -> Outcome<Vec<B>> {
    items.iter().map(resolve).collect()
}
