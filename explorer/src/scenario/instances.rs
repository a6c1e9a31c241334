//! The instances that agree with what a scenario says of the sets and constants.

use std::num::NonZeroU32;

use maquette_evaluator::{Model, Unknown, Valuation, Value};
use maquette_kernel::build::equal;
use maquette_kernel::{Name, Op, Term, Type};
use maquette_pog::model::Identifier;
use maquette_syntax::{Diagnostic, Notation, print_term};

use super::{Scenario, Set};
use crate::animation::{Misread, Obstacle, Reader};
use crate::compile::terms::{conjuncts, identifier, mentions, mentions_any};
use crate::instance::{Instance, NoInstance, Wishes};
use crate::semantics::Semantics;

pub(super) const LARGEST_SET: u32 = 1_000_000;

pub(super) struct Setting<'a> {
    semantics: &'a Semantics,
    sizes: Vec<(Name, NonZeroU32)>,
    values: Vec<(Identifier, Term)>,
    /// The numbered members that the scenario mentions.
    pub members: Vec<(Name, u32)>,
}

pub(super) struct Instances {
    pub found: Vec<Instance>,
    /// Whether there may be others of the same sizes.
    pub is_cut: bool,
}

impl<'a> Setting<'a> {
    pub fn of(scenario: &Scenario, reader: &mut Reader<'a>) -> Result<Self, Misread> {
        let semantics = reader.semantics;
        let mut setting = Self { semantics, sizes: Vec::new(), values: Vec::new(), members: Vec::new() };
        scenario.sets.iter().try_for_each(|set| setting.add(set)).map_err(Misread::Misfit)?;
        let lack = format!("`{}` sees no constant", semantics.machine().name);
        let values = reader.bindings(&scenario.constants, (&semantics.constants, &lack), &[])?;
        setting.values.extend(values.into_iter().filter(|(constant, value)| constant.term() != *value));
        Ok(setting)
    }

    fn add(&mut self, Set { name, size, members }: &Set) -> Result<(), Diagnostic> {
        let (machine, constants) = (self.semantics.machine(), &self.semantics.constants);
        let set = *machine.scope.carriers.iter().find(|it| it.as_str() == name.text()).ok_or_else(|| {
            let error = Diagnostic::error(name, format!("`{}` sees no carrier set `{}`", machine.name, name.text()));
            error.with_suggestion(name.text(), machine.scope.carriers.iter().map(|it| it.as_str()))
        })?;
        self.sizes.push((set, *size));
        for (index, member) in (0..).zip(members) {
            let (text, numbered) = (member.text(), format!("{set}#{}", index + 1));
            match constants.iter().find(|it| it.name.as_str() == text && it.ty == Type::carrier(set)) {
                Some(constant) => self.values.push((*constant, Model::member(set, index))),
                None if text == numbered => {}
                None => {
                    let message = format!("`{text}` is neither `{numbered}` nor a constant in `{set}`");
                    return Err(Diagnostic::error(member, message));
                }
            }
        }
        Ok(())
    }

    /// The sets whose sizes are left out.
    pub fn open_sets(&self) -> impl Iterator<Item = Name> {
        let carriers = self.semantics.machine().scope.carriers.iter().copied();
        carriers.filter(|set| self.sizes.iter().all(|(stated, _)| stated != set))
    }

    /// A set whose size neither the scenario nor the axioms are known to fix.
    pub fn loose_set(&self, model: &Model) -> Option<Name> {
        self.open_sets().find(|&set| {
            let size = model.size(set).unwrap_or(1);
            self.enumeration(set, size).is_none()
                && [size + 1, size - 1].into_iter().filter_map(NonZeroU32::new).any(|other| {
                    let wishes = Wishes { sizes: [&self.sizes[..], &[(set, other)]].concat(), facts: Vec::new() };
                    !matches!(Instance::one(self.semantics, &wishes, 1), Err(NoInstance::Contradicted(_)))
                })
        })
    }

    /// Up to `most`, all of the same sizes. A set that is left open has about `scale` members.
    pub fn instances(&self, scale: u32, most: usize) -> Result<Instances, Obstacle> {
        let is_whole = self.open_sets().next().is_none()
            && self.semantics.constants.iter().all(|it| self.values.iter().any(|(given, _)| given == it));
        let guide = if is_whole { None } else { Some(self.guide(scale)?) };
        let sizes = guide.as_ref().map_or(&self.sizes, |guide| &guide.sizes);
        let size_of = |set: &Name| sizes.iter().rfind(|(it, _)| it == set).copied();
        let in_order = self.semantics.machine().scope.carriers.iter().filter_map(size_of).collect();
        let mut instance = Instance::with_sizes(self.semantics, in_order);
        guide.iter().for_each(|guide| self.name_members(&mut instance, guide));
        let facts = self.settle(&mut instance)?;
        let (open, closed): (Vec<_>, Vec<_>) = facts.into_iter().partition(|it| mentions_any(it, &instance.open));
        for fact in closed {
            match instance.model.truth(&fact).ok().or_else(|| instance.compiler.decide(&fact)) {
                Some(true) => {}
                Some(false) => return Err(Obstacle::certain(NoInstance::Contradicted(fact).to_string())),
                None => instance.unchecked.push(fact),
            }
        }
        if instance.open.is_empty() {
            return Ok(Instances { found: vec![instance], is_cut: false });
        }
        let solutions = instance.solve(&Vec::new(), &instance.open, &open, most);
        let mut found = Vec::from_iter(solutions.found.iter().filter_map(|values| instance.closed_by(values)));
        // The refuter's solver also finds constants that cannot be listed.
        let agrees = |guide: &Instance| self.equations().all(|it| guide.model.truth(&it) == Ok(true));
        found.extend(guide.filter(|guide| solutions.is_cut && agrees(guide)));
        match found.is_empty() {
            true => {
                Err(Obstacle { is_certain: !solutions.is_cut, ..Obstacle::certain(NoInstance::NotFound.to_string()) })
            }
            false => Ok(Instances { found, is_cut: solutions.is_cut }),
        }
    }

    /// Gives the constants the values that the scenario or an axiom spells out. The result is what must still hold.
    fn settle(&self, instance: &mut Instance) -> Result<Vec<Term>, Obstacle> {
        let (mut waiting, mut facts) = (self.values.clone(), self.axioms());
        loop {
            while let Some(ready) = waiting.iter().position(|(_, value)| !mentions_any(value, &instance.open)) {
                match waiting.remove(ready) {
                    (constant, value) if instance.open.contains(&constant) => give(instance, constant, &value)?,
                    (constant, value) => facts.push(equal(&constant.term(), &value)),
                }
            }
            let defines = |fact: &Term| {
                let (Some(Op::Equal), [a, b]) = (fact.op(), fact.operands()) else { return false };
                [(a, b), (b, a)].into_iter().any(|(side, value)| {
                    let constant = identifier(side).filter(|it| instance.open.contains(it));
                    let constant = constant.filter(|_| !mentions_any(value, &instance.open));
                    constant.is_some_and(|constant| give(instance, constant, value).is_ok())
                })
            };
            let Some(definition) = facts.iter().position(defines) else { break };
            facts.remove(definition);
        }
        facts.extend(waiting.iter().map(|(constant, value)| equal(&constant.term(), value)));
        Ok(facts)
    }

    fn axioms(&self) -> Vec<Term> {
        self.semantics.axioms.iter().flat_map(|axiom| conjuncts(axiom, true)).collect()
    }

    fn equations(&self) -> impl Iterator<Item = Term> {
        self.values.iter().map(|(constant, value)| equal(&constant.term(), value))
    }

    /// An instance with sets that are large enough. It heeds only the values that number no member.
    fn guide(&self, scale: u32) -> Result<Instance, Obstacle> {
        let facts = self.equations().filter(|it| !mentions(it, &|it| it.name.as_str().contains('#'))).collect();
        let mut wishes = Wishes { sizes: self.sizes.clone(), facts };
        loop {
            let guide = Instance::one(self.semantics, &wishes, scale).map_err(|error| Obstacle {
                is_certain: matches!(error, NoInstance::Contradicted(_)),
                ..Obstacle::certain(error.to_string())
            })?;
            let lacking = |&(set, size): &(Name, NonZeroU32)| {
                let highest = self.members.iter().filter(|(it, _)| *it == set).map(|(_, number)| *number).max()?;
                let is_open = wishes.sizes.iter().all(|(it, _)| *it != set) && highest <= LARGEST_SET;
                Some((set, NonZeroU32::new(highest).filter(|highest| is_open && *highest > size)?))
            };
            match guide.sizes.iter().find_map(lacking) {
                Some(size) => wishes.sizes.push(size),
                None => return Ok(guide),
            }
        }
    }

    /// Where constants name all members of a set and the scenario numbers none, their order makes no difference.
    fn name_members(&self, instance: &mut Instance, guide: &Instance) {
        for &(set, size) in &guide.sizes {
            let Some(listed) = self.enumeration(set, size.get()) else { continue };
            let is_numbered =
                self.members.iter().any(|(it, _)| *it == set) || self.values.iter().any(|(it, _)| listed.contains(it));
            for (index, constant) in (0..).zip(listed).filter(|_| !is_numbered) {
                instance.give(constant, Valuation::Listed(Value::Element(index)));
            }
        }
    }

    /// The constants that an axiom lists as all members of a set, if they are so many.
    fn enumeration(&self, set: Name, size: u32) -> Option<Vec<Identifier>> {
        let members = Vec::from_iter(self.semantics.constants.iter().copied().filter(|it| it.ty == Type::carrier(set)));
        self.axioms().iter().filter_map(|fact| listed_by(fact, &members)).find(|listed| listed.len() == size as usize)
    }
}

/// The constants of `partition(S, {a}, {b})` or of `S = {a, b}`.
fn listed_by(fact: &Term, members: &[Identifier]) -> Option<Vec<Identifier>> {
    let (Some(Op::Partition | Op::Equal), [set, parts @ ..]) = (fact.op(), fact.operands()) else { return None };
    let is_listing = |part: &Term| {
        part.op() == Some(Op::Extension)
            && part.operands().iter().all(|it| members.iter().any(|member| member.term() == *it))
    };
    (set.is_universe() && parts.iter().all(is_listing)).then(|| Identifier::free_in(fact))
}

fn give(instance: &mut Instance, constant: Identifier, formula: &Term) -> Result<(), Obstacle> {
    let given = match instance.model.value(formula) {
        Ok(value) => instance.give(constant, Valuation::Listed(value)),
        Err(Unknown::Infinite | Unknown::TooLarge) if constant.ty.element().is_some() => {
            instance.give(constant, Valuation::Formula(formula.clone()))
        }
        Err(why) => return Err(Obstacle::unevaluated(formula, why)),
    };
    given.ok_or_else(|| Obstacle::doubtful(format!("`{}` is too large", print_term(formula, Notation::Unicode))))
}
