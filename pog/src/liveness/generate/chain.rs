//! Properties in a chain: transitivity, case split, and induction on parameters.
//!
//! Some link begins where the chain does, and wherever one ends, the target holds or a later link begins.

use std::sync::Arc;

use maquette_kernel::build::top;
use maquette_kernel::{Declaration, Term};
use maquette_syntax::{Claim, Place};

use super::formulas::{all, any, fresh, negation, substituted};
use super::variants::{bounded, compared};
use super::writer::{Assumed, Writer};
use crate::liveness::model::{Subject, Use};
use crate::obligation::{Kind, Scope};
use crate::plain::model::{Identifier, exists_among};
use crate::wd::well_definedness;

pub(super) struct Chain<'a> {
    path: Vec<&'a str>,
    links: Vec<Link<'a>>,
}

struct Link<'a> {
    label: &'a str,
    place: &'a Place,
    /// With the parameters that are left open.
    scope: Arc<Scope>,
    condition: Term,
    /// Where it begins, for some values of those.
    entry: Term,
    /// Whether it holds only from the initial state.
    is_initial: bool,
    exit: Term,
}

/// That the property begins again, at values that make the variant smaller and leave the target the same.
pub(super) fn descent(writer: &mut Writer, from: &Term, target: &Term) -> Term {
    let (proof, variants) = (writer.proof, &writer.proof.argument.variants);
    let (Subject::Property(statement, _), [_, ..]) = (&proof.subject, &variants[..]) else { return any([]) };
    bounded(writer, "variant", variants, &[("whenever", from.clone()), ("pending", negation(target))]);
    let (in_target, mut scope) = (Identifier::free_in(target), (*proof.scope).clone());
    let varying = statement.parameters.iter().filter(|parameter| !in_target.contains(parameter));
    let renamed = Vec::from_iter(varying.map(|&parameter| (parameter, declare(parameter, &mut scope))));
    let again = |formula: &Term| substituted(formula, renamed.iter().map(|(old, new)| (old.term(), new.term())));
    let conditions = statement.conditions.iter().map(|condition| again(&condition.term));
    let is_smaller = compared(&Vec::from_iter(variants.iter().map(again)), variants, true);
    exists_among(renamed.iter().map(|(_, new)| *new), all(conditions.chain([again(from), is_smaller])))
}

impl<'a> Chain<'a> {
    pub fn new(uses: &'a [Use], writer: &mut Writer, path: &[&'a str]) -> Self {
        for cited in uses {
            let defined = all(cited.arguments.iter().flatten().map(well_definedness));
            writer.state(&[path, &[&cited.label, "using"]].concat(), Kind::WellDefined, &[], defined);
        }
        Self { path: path.to_vec(), links: uses.iter().map(|cited| Link::new(cited, &writer.proof.scope)).collect() }
    }

    /// That some link begins.
    pub fn entry(&self) -> Term {
        any(self.links.iter().map(|link| link.entry.clone()))
    }

    /// `NEXT`. The assumptions hold for as long as the target does not.
    pub fn link(&self, writer: &mut Writer<'a>, assumed: &[Assumed], target: &Term) {
        let outer = writer.place;
        for (index, link) in self.links.iter().enumerate() {
            let later = self.links[index + 1..].iter().filter(|link| !link.is_initial).map(|link| link.entry.clone());
            let assumed = [assumed, &[("where", link.condition.clone()), ("reached", link.exit.clone())]].concat();
            let (path, goal) =
                ([&self.path[..], &[link.label]].concat(), any([target.clone()].into_iter().chain(later)));
            writer.place = link.place;
            writer.state_in(link.scope.clone(), &path, Kind::Next, &assumed, goal);
        }
        writer.place = outer;
    }
}

impl<'a> Link<'a> {
    fn new(Use { label, place, statement, arguments }: &'a Use, scope: &Scope) -> Self {
        let (mut scope, mut open, mut values) = (scope.clone(), Vec::new(), Vec::new());
        for (&parameter, argument) in statement.parameters.iter().zip(arguments) {
            let value = argument.clone().unwrap_or_else(|| {
                open.push(declare(parameter, &mut scope));
                open[open.len() - 1].term()
            });
            values.push((parameter.term(), value));
        }
        let here = |formula: &Term| substituted(formula, values.iter().cloned());
        let condition = all(statement.conditions.iter().map(|condition| here(&condition.term)));
        let entry = exists_among(open, all([condition.clone(), statement.claim.premise().map_or_else(top, here)]));
        let (is_initial, exit) = (matches!(statement.claim, Claim::Eventually(_)), here(statement.claim.conclusion()));
        Self { label, place, scope: scope.into(), condition, entry, is_initial, exit }
    }
}

/// Adds a parameter like this one to the scope.
fn declare(like: Identifier, scope: &mut Scope) -> Identifier {
    let new = fresh(like, scope);
    scope.identifiers.push(Declaration { name: new.name, ty: new.ty });
    scope.parameters.push(new.name);
    new
}
