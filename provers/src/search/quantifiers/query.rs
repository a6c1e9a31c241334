//! A quantifier, as a query for the values at which it is false.
//!
//! The denied body is unfolded to membership in plain sets and put in disjunctive normal form. None of that needs a
//! proof, since it only guides the choice of instances.

use maquette_kernel::build::op;
use maquette_kernel::{Binder, Head, Literal, Name, Op, Term, Type, TypeKind, definition};
use maquette_syntax::Call;

use super::pattern::{MOST_VARIABLES, Pattern, Vars, occurring};
use super::plan::{Plan, Trigger, plans, witness_plan};
use crate::search::nodes::{Distance, Id, Lit, Nodes};

/// Past this, a conjunct that would multiply the cases is left unexamined.
const MOST_CASES: usize = 24;
const MOST_WITNESS_CASES: usize = 4;

pub(super) struct Query {
    /// The quantifier's own variables, then those of the quantifiers that unfolding met.
    pub(super) variables: Vec<Term>,
    pub(super) own_variables: usize,
    pub(super) is_lemma: bool,
    pub(super) conditions: Vec<Condition>,
    pub(super) cases: Vec<Case>,
    /// The ground terms in the body. They are worth trying as values, attached or not.
    pub(super) constants: Vec<Id>,
}

/// One way for the body to be false.
pub(super) struct Case {
    pub(super) conditions: Vec<usize>,
    pub(super) plans: Vec<Plan>,
}

pub(super) struct Condition {
    pub(super) test: Test,
    pub(super) vars: Vars,
    /// The applications in it, such as `f(x)`.
    pub(super) applications: Vec<Pattern>,
    /// Whether it denies that something exists, so that an instance would bring in a witness.
    pub(super) is_universal: bool,
    /// If so, the ways for such a thing to be there already.
    pub(super) witnesses: Vec<Case>,
    /// For `x ∉ dom(f)`, the witness `f(x)`.
    pub(super) image: Option<Pattern>,
}

#[derive(PartialEq)]
pub(super) enum Test {
    Atom(Pattern, bool),
    Equal(Pattern, Pattern, bool),
    /// `a + gap ≤ b`
    Below(Pattern, i64, Pattern),
    Ground(Lit),
    Unknown(Term),
}

type Cases = Vec<Vec<usize>>;

struct Compiler<'a> {
    nodes: &'a mut Nodes,
    distance: Distance,
    variables: Vec<Term>,
    conditions: Vec<Condition>,
    constants: Vec<Id>,
    /// The uses of defined predicates that were unfolded.
    calls: Vec<Pattern>,
    /// Witnesses are looked for one level deep.
    in_witness: bool,
}

impl Query {
    /// Each of `triggers` is a list of terms in the `named` variables. Without any, they are found in the body.
    pub(super) fn new(nodes: &mut Nodes, quantifier: Lit, named: &[Term], triggers: &[Vec<Term>]) -> Option<Self> {
        let (term, distance) = (nodes[quantifier.atom()].term.clone(), nodes[quantifier.atom()].distance);
        let mut compiler = Compiler {
            nodes,
            distance,
            variables: named.to_vec(),
            conditions: Vec::new(),
            constants: Vec::new(),
            calls: Vec::new(),
            in_witness: false,
        };
        let body = if named.is_empty() { compiler.open(&term)? } else { term.open(named).ok()?.pop()? };
        let own_variables = compiler.variables.len();
        let cases = compiler.cases(&body, !quantifier.truth());
        let given: Vec<Vec<_>> =
            triggers.iter().map(|terms| terms.iter().map(|term| compiler.trigger(term)).collect()).collect();
        let Compiler { variables, conditions, mut constants, calls, .. } = compiler;
        let mut next = 0;
        while let Some(&id) = constants.get(next) {
            next += 1;
            if matches!(nodes[id].op, Some(Op::Pair | Op::Extension)) {
                constants.extend(&nodes[id].operands);
            }
        }
        constants.sort_unstable();
        constants.dedup();
        let case = |indices: Vec<usize>| Case {
            plans: plans(&conditions, &indices, own_variables, &given, &calls),
            conditions: indices,
        };
        Some(Self {
            cases: cases.into_iter().map(case).collect(),
            variables,
            own_variables,
            is_lemma: !triggers.is_empty(),
            conditions,
            constants,
        })
    }
}

impl Compiler<'_> {
    fn open(&mut self, quantifier: &Term) -> Option<Term> {
        let first = self.variables.len();
        if first + quantifier.declarations().len() > MOST_VARIABLES {
            return None;
        }
        let fresh = |(index, ty): (usize, Type)| Term::variable(Name::new(&format!("?{index}")), ty);
        self.variables.extend((first..).zip(quantifier.declarations().iter().map(|d| d.ty)).map(fresh));
        quantifier.open(&self.variables[first..]).ok()?.pop()
    }

    fn pattern(&mut self, term: &Term) -> Pattern {
        let pattern = Pattern::new(term, &self.variables, self.nodes, self.distance);
        pattern.collect_constants(&mut self.constants);
        pattern
    }

    fn trigger(&mut self, term: &Term) -> Trigger {
        if !term.is_predicate() {
            return Trigger { pattern: self.pattern(term), truth: None };
        }
        let literal = Literal::holds(term);
        Trigger { pattern: self.pattern(literal.atom()), truth: Some(literal.is_positive()) }
    }

    /// The ways in which the predicate can have the value `truth`.
    fn cases(&mut self, predicate: &Term, truth: bool) -> Cases {
        let literal = Literal::new(predicate, truth);
        let (atom, truth) = (literal.atom(), literal.is_positive());
        match (atom.head(), truth, atom.operands()) {
            (Head::Op(Op::Top), true, _) | (Head::Op(Op::Bottom), false, _) => vec![vec![]],
            (Head::Op(Op::Top | Op::Bottom), ..) => vec![],
            (Head::Op(Op::And), true, parts) | (Head::Op(Op::Or), false, parts) => {
                self.all(&parts.iter().map(|part| (part, truth)).collect::<Vec<_>>())
            }
            (Head::Op(Op::And | Op::Or), _, parts) => parts.iter().flat_map(|part| self.cases(part, truth)).collect(),
            (Head::Op(Op::Implies), true, [p, q]) => [self.cases(p, false), self.cases(q, true)].concat(),
            (Head::Op(Op::Implies), false, [p, q]) => self.all(&[(p, true), (q, false)]),
            (Head::Op(Op::Iff), _, [p, q]) => {
                [self.all(&[(p, true), (q, truth)]), self.all(&[(p, false), (q, !truth)])].concat()
            }
            (Head::Op(Op::In | Op::Subset), _, [_, set]) if set.is_universe() => {
                if truth {
                    vec![vec![]]
                } else {
                    vec![]
                }
            }
            _ if occurring(atom, &self.variables) == 0 => {
                let lit = self.nodes.lit(&literal, self.distance);
                self.only(Test::Ground(lit), atom)
            }
            (Head::Binder(binder, _), ..) => {
                match ((*binder == Binder::Exists) == truth).then(|| self.open(atom)).flatten() {
                    Some(body) => self.cases(&body, truth),
                    None => self.universal(Test::Unknown(atom.clone()), atom, atom),
                }
            }
            _ => match unfolded(atom, truth) {
                Some(meaning) => {
                    let call = Call::of(atom).map(|_| Pattern::new(atom, &self.variables, self.nodes, self.distance));
                    self.calls.extend(call.filter(|call| call.is_matchable() && !self.calls.contains(call)));
                    self.cases(&meaning, truth)
                }
                None => {
                    let test = self.test(atom, truth);
                    match (atom.op() == Some(Op::In) && !truth).then(|| definition(atom)).flatten() {
                        Some(meaning) if matches!(meaning.head(), Head::Binder(..)) => {
                            self.universal(test, atom, &meaning)
                        }
                        _ => self.only(test, atom),
                    }
                }
            },
        }
    }

    /// A condition that no values satisfy the quantified `meaning` of the atom.
    fn universal(&mut self, test: Test, atom: &Term, meaning: &Term) -> Cases {
        let (known, bound) = (self.conditions.len(), occurring(atom, &self.variables));
        let cases = self.only(test, atom);
        if self.conditions.len() == known || std::mem::replace(&mut self.in_witness, true) {
            return cases;
        }
        let exists = matches!(meaning.head(), Head::Binder(Binder::Exists, _));
        let ways = self.open(meaning).map_or(Vec::new(), |body| self.cases(&body, exists));
        self.in_witness = false;
        let way = |conditions: Vec<usize>| Case {
            plans: witness_plan(&self.conditions, &conditions, bound).into_iter().collect(),
            conditions,
        };
        let witnesses = ways.into_iter().take(MOST_WITNESS_CASES).map(way).collect();
        let image = match atom.operands() {
            [x, set] if set.op() == Some(Op::Domain) => Some(self.pattern(&op(Op::Apply, [&set.operands()[0], x]))),
            _ => None,
        };
        let condition = &mut self.conditions[known];
        (condition.is_universal, condition.witnesses, condition.image) = (true, witnesses, image);
        cases
    }

    fn all(&mut self, parts: &[(&Term, bool)]) -> Cases {
        let mut product = vec![vec![]];
        for &(part, truth) in parts {
            let mut cases = self.cases(part, truth);
            if product.len() > 1 && cases.len() > 1 && product.len() * cases.len() > MOST_CASES {
                cases = self.only(Test::Unknown(part.clone()), part);
            }
            let join = |left: &[usize], right: &[usize]| {
                left.iter().chain(right.iter().filter(|i| !left.contains(i))).copied().collect()
            };
            if let [only] = &*cases {
                product.iter_mut().for_each(|left: &mut Vec<usize>| *left = join(left, only));
            } else {
                product = product.iter().flat_map(|left| cases.iter().map(|right| join(left, right))).collect();
            }
        }
        product
    }

    fn test(&mut self, atom: &Term, truth: bool) -> Test {
        let (Some(op), [a, b]) = (atom.op(), atom.operands()) else { return Test::Atom(self.pattern(atom), truth) };
        let (low, gap, high) = match (op, truth) {
            (Op::Equal, _) => return Test::Equal(self.pattern(a), self.pattern(b), truth),
            (Op::LessEqual, true) | (Op::Greater, false) => (a, 0, b),
            (Op::Less, true) | (Op::GreaterEqual, false) => (a, 1, b),
            (Op::GreaterEqual, true) | (Op::Less, false) => (b, 0, a),
            (Op::Greater, true) | (Op::LessEqual, false) => (b, 1, a),
            _ => return Test::Atom(self.pattern(atom), truth),
        };
        Test::Below(self.pattern(low), gap, self.pattern(high))
    }

    fn only(&mut self, test: Test, atom: &Term) -> Cases {
        // Repeats stand close together, and enumerated sets make the list long.
        if let Some(back) = self.conditions.iter().rev().take(32).position(|condition| condition.test == test) {
            return vec![vec![self.conditions.len() - 1 - back]];
        }
        let mut applications = Vec::new();
        self.collect_applications(atom, &mut applications);
        let vars = occurring(atom, &self.variables);
        self.conditions.push(Condition {
            test,
            vars,
            applications,
            is_universal: false,
            witnesses: Vec::new(),
            image: None,
        });
        vec![vec![self.conditions.len() - 1]]
    }

    fn collect_applications(&mut self, term: &Term, found: &mut Vec<Pattern>) {
        if occurring(term, &self.variables) == 0 {
            return;
        }
        let applies = matches!(
            term.op(),
            Some(Op::Apply | Op::Card | Op::Min | Op::Max | Op::Divide | Op::Modulo | Op::Exponent)
        );
        if applies && term.is_closed() {
            let pattern = self.pattern(term);
            if !found.contains(&pattern) {
                found.push(pattern);
            }
        }
        term.operands().iter().for_each(|operand| self.collect_applications(operand, found));
    }
}

/// The definition of an atom, where what it unfolds to can be looked for in the would-be counterexample.
fn unfolded(atom: &Term, truth: bool) -> Option<Term> {
    match (atom.op()?, atom.operands()) {
        (Op::In, [_, set]) if set.op().is_some_and(Op::is_arrow) => None,
        (Op::In, _) => definition(atom).filter(|meaning| truth || !matches!(meaning.head(), Head::Binder(..))),
        (Op::Equal, [a, b]) if matches!(a.ty()?.kind(), TypeKind::Product(..)) => {
            (a.op() == Some(Op::Pair) && b.op() == Some(Op::Pair)).then(|| definition(atom))?
        }
        (Op::Equal, [a, _]) if a.op() == Some(Op::Bool) => definition(atom),
        _ => None,
    }
}
