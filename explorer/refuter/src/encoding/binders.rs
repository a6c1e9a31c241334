//! Binders, by instances. A bound variable takes the members of the set that its condition puts it in.

use maquette_kernel::{Binder, Head, Name, Op, Term, Type, TypeKind, build};

use super::circuit::Bit;
use super::pointwise::shows;
use super::predicates::Polarity;
use super::symbols::{Members, Symbol};
use super::{Encoded, Encoder, Gap, Meaning, listable};
use crate::terms::{conjuncts, variables};

const INSTANCES_PER_SIZE: usize = 1500;
/// Of the inequalities that follow through one variable.
const MOST_DERIVED: usize = 8;

/// The operands of a binder at some values, which count only if the bit is true.
type Instance = (Bit, Vec<Term>);

/// Values for some of a binder's variables, each of which goes by a stand-in.
type Choice = Vec<(Term, Term)>;

struct Walk<'a> {
    binder: &'a Term,
    stand_ins: Vec<Term>,
    /// Patterns over the stand-ins, each with a set that it must be in.
    sources: Vec<(Term, Term)>,
    may_sample: bool,
    found: Vec<Instance>,
}

impl Encoder<'_> {
    pub(super) fn quantifier(&mut self, quantifier: &Term, is_exists: bool, polarity: Polarity) -> Encoded<Bit> {
        let needs_witness = polarity == Polarity::of(is_exists);
        let has_integers = quantifier.declarations().iter().any(|it| it.ty == Type::integer());
        let instances = match needs_witness {
            true if has_integers => None,
            true => listable(self.instances(quantifier, is_exists, None, false))?,
            false => Some(self.instances(quantifier, is_exists, None, true)?),
        };
        let Some(instances) = instances else {
            let witnesses = Vec::from_iter(quantifier.declarations().iter().map(|it| self.hole(it.ty)));
            let body = quantifier.open(&witnesses).or(Err(Gap::Unlistable))?.remove(0);
            self.learn(&witnesses, &conjuncts(&body, is_exists));
            return self.truth(&body, polarity);
        };
        let mut deciding = Vec::new();
        for (bit, operands) in instances {
            let truth = self.truth(&operands[0], polarity)?;
            deciding.push(self.circuit.and(bit, if is_exists { truth } else { !truth }));
        }
        let is_decided = self.circuit.any(deciding);
        Ok(if is_exists { is_decided } else { !is_decided })
    }

    /// At least those that give the condition the sought truth, or else samples if they will do. A pin is a pattern
    /// under the binder, with the only value of it that matters.
    pub(super) fn instances(
        &mut self,
        binder: &Term,
        sought: bool,
        pin: Option<(&Term, Symbol)>,
        may_sample: bool,
    ) -> Encoded<Vec<Instance>> {
        let stand_in = |(at, ty): (usize, Type)| Term::variable(Name::new(&format!("bound {at}")), ty);
        let stand_ins = Vec::from_iter(binder.declarations().iter().map(|it| it.ty).enumerate().map(stand_in));
        let condition = binder.open(&stand_ins).or(Err(Gap::Unlistable))?.remove(0);
        let sources = sources(&conjuncts(&condition, sought), &stand_ins);
        let mut walk = Walk { binder, stand_ins, sources, may_sample, found: Vec::new() };
        let mut choice = Choice::new();
        if let Some((pattern, symbol)) = pin {
            self.spread(pattern, symbol, &walk.stand_ins, &mut choice)?;
        }
        self.walk(&mut walk, self.circuit.yes, choice)?;
        Ok(walk.found)
    }

    fn walk(&mut self, walk: &mut Walk, bit: Bit, choice: Choice) -> Encoded<()> {
        self.spend(4)?;
        let chosen = |stand_in: &Term| choice.iter().find(|(other, _)| other == stand_in).map(|(_, it)| it.clone());
        let waiting = Vec::from_iter(walk.stand_ins.iter().filter(|it| chosen(it).is_none()).cloned());
        if waiting.is_empty() {
            let values = Vec::from_iter(walk.stand_ins.iter().filter_map(chosen));
            walk.found.push((bit, walk.binder.open(&values).or(Err(Gap::Unlistable))?));
            return if walk.found.len() > INSTANCES_PER_SIZE * self.bounds.size {
                Err(Gap::Unlistable)
            } else {
                Ok(())
            };
        }
        let (pattern, members) = self.next_range(walk, &choice, &waiting)?;
        for (present, member) in members {
            let (bit, mut longer) = (self.circuit.and(bit, present), choice.clone());
            self.spread(&pattern, member, &walk.stand_ins, &mut longer)?;
            if bit != !self.circuit.yes {
                self.walk(walk, bit, longer)?;
            }
        }
        Ok(())
    }

    /// A pattern with some of the waiting variables, and its values.
    fn next_range(&mut self, walk: &Walk, choice: &Choice, waiting: &[Term]) -> Encoded<(Term, Members)> {
        let mut ready = Vec::new();
        for (pattern, set) in walk.sources.iter().filter(|(pattern, _)| waiting.iter().any(|it| shows(pattern, it))) {
            if !variables(set).iter().any(|it| waiting.contains(it)) {
                ready.push((pattern.clone(), set.replace(choice).or(Err(Gap::Unlistable))?));
            }
        }
        // A whole type comes late, as it says least, and an interval last, as to list it is to assume that it is short.
        ready.extend(waiting.iter().filter_map(|it| Some((it.clone(), Term::universe(it.ty()?)))));
        ready.sort_by_key(|(_, set)| {
            (set.op() == Some(Op::Interval), set.is_universe(), set.op() != Some(Op::Extension))
        });
        for (pattern, set) in &ready {
            if let Some(members) = listable(self.list(set))? {
                return Ok((pattern.clone(), members));
            }
        }
        let (pattern, set) = ready.into_iter().min_by_key(|(_, set)| set.is_universe()).ok_or(Gap::Unlistable)?;
        let members = match pattern.ty() {
            _ if !walk.may_sample => return Err(Gap::Unlistable),
            Some(ty) if ty.kind() == TypeKind::Integer && walk.stand_ins.len() > 2 => {
                self.samples(ty, walk.stand_ins.len())?
            }
            _ => self.cover(&set)?,
        };
        Ok((pattern, members))
    }

    /// Gives the parts of a symbol to the variables of a tuple that have no value yet.
    fn spread(&mut self, pattern: &Term, symbol: Symbol, stand_ins: &[Term], choice: &mut Choice) -> Encoded<()> {
        let stand_in = match (pattern.head(), pattern.operands()) {
            (Head::Op(Op::Pair), [a, b]) => {
                let (left, right) = self.sides(symbol)?;
                self.spread(a, left, stand_ins, choice)?;
                return self.spread(b, right, stand_ins, choice);
            }
            (Head::Bound(index), _) => stand_ins.iter().rev().nth(*index as usize),
            _ => stand_ins.iter().find(|it| *it == pattern),
        };
        if let Some((stand_in, ty)) = stand_in.zip(pattern.ty())
            && choice.iter().all(|(other, _)| other != stand_in)
        {
            let name = Term::variable(Name::new(&format!("symbol {}", symbol.0)), ty);
            self.meanings.insert(name.clone(), Meaning::Symbol(symbol));
            choice.push((stand_in.clone(), name));
        }
        Ok(())
    }
}

/// Each fact that can be read as a membership.
fn sources(facts: &[(Term, bool)], stand_ins: &[Term]) -> Vec<(Term, Term)> {
    let (mut sources, mut orders) = (Vec::new(), Vec::new());
    for (fact, wanted) in facts {
        let (Some(op), [a, b]) = (fact.op(), fact.operands()) else { continue };
        match (op, wanted) {
            (Op::In, true) => {
                let least = [Op::Naturals, Op::Positives].iter().position(|op| b.op() == Some(*op));
                orders.extend(least.map(|least| (Term::integer(least), a.clone(), 0)));
                sources.push((a.clone(), b.clone()));
            }
            (Op::Subset | Op::StrictSubset, true) => sources.push((a.clone(), build::op(Op::Power, [b]))),
            (Op::Equal, true) => {
                sources.extend([(a, b), (b, a)].map(|(it, other)| (it.clone(), build::op(Op::Extension, [other]))));
            }
            (Op::LessEqual, true) | (Op::Greater, false) => orders.push((a.clone(), b.clone(), 0)),
            (Op::Less, true) | (Op::GreaterEqual, false) => orders.push((a.clone(), b.clone(), 1)),
            (Op::GreaterEqual, true) | (Op::Less, false) => orders.push((b.clone(), a.clone(), 0)),
            (Op::Greater, true) | (Op::LessEqual, false) => orders.push((b.clone(), a.clone(), 1)),
            _ => {}
        }
    }
    // In `1 ≤ i ∧ i < j ∧ j ≤ n`, each variable has a bound only through the other.
    for middle in stand_ins {
        let (below, above) = (orders.iter().filter(|it| it.1 == *middle), orders.iter().filter(|it| it.0 == *middle));
        let through = below.flat_map(|low| above.clone().map(|high| (low.0.clone(), high.1.clone(), low.2 + high.2)));
        let through = Vec::from_iter(through.take(MOST_DERIVED));
        orders.extend(through);
    }
    for (low, middle, rise) in &orders {
        for (_, high, fall) in orders.iter().filter(|(lesser, ..)| lesser == middle) {
            let low = build::op(Op::Add, [low, &Term::integer(*rise)]);
            let high = build::op(Op::Subtract, [high, &Term::integer(*fall)]);
            sources.push((middle.clone(), build::op(Op::Interval, [&low, &high])));
        }
    }
    sources
}

/// The value of a constant function, or of a λ of one pattern, as a term.
pub(super) fn applied(function: &Term, argument: &Term) -> Option<Term> {
    match (function.head(), function.operands()) {
        (Head::Op(Op::Product), [_, values]) if values.op() == Some(Op::Extension) && values.operands().len() == 1 => {
            Some(values.operands()[0].clone())
        }
        (Head::Binder(Binder::Set, declared), [_, maplet]) if maplet.op() == Some(Op::Pair) => {
            let (mut values, mut pending) =
                (vec![None; declared.len()], vec![(&maplet.operands()[0], argument.clone())]);
            while let Some((pattern, value)) = pending.pop() {
                match (pattern.head(), pattern.operands()) {
                    (Head::Op(Op::Pair), [a, b]) => {
                        let (left, right) = build::sides(&value);
                        pending.extend([(a, left), (b, right)]);
                    }
                    (Head::Bound(index), _) => *values.get_mut(*index as usize)? = Some(value),
                    _ => return None,
                }
            }
            let values: Vec<_> = values.into_iter().rev().collect::<Option<_>>()?;
            Some(build::sides(&function.open(&values).ok()?[1]).1)
        }
        _ => None,
    }
}
