//! A sequent in first-order logic.
//!
//! Atoms are unfolded by the kernel's own definitions. A set that must stand as a value is of an uninterpreted sort,
//! with a membership predicate. Every assertion is true when those mean real sets and real membership, so a
//! counterexample to the sequent satisfies the query, and `unsat` shows that there is none. `sat` shows nothing.

use maquette_kernel::build::{member, pair};
use maquette_kernel::{Binder, Declaration, Head, Literal, Op, Sequent, Term, Type, TypeError, definition};
use rustc_hash::FxHashSet;

use crate::facts::{self, Fact, local};
use crate::instances::Opened;
use crate::signature::{Meaning, Signature};

/// Unfolding repeats operands, so a query can be exponentially larger than its sequent.
const MOST_NODES: usize = 500_000;

/// An SMT-LIB script that is unsatisfiable only if its sequent holds. The nth hypothesis is named `hn`.
pub struct Query {
    text: String,
    pub(crate) hypotheses: usize,
    pub(crate) signature: Signature,
    pub(crate) quantifiers: Vec<Opened>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unencodable {
    #[error("it is too large to be put to a solver")]
    TooLarge,
    #[error("it has a term that cannot be put to a solver")]
    Term,
}

impl From<TypeError> for Unencodable {
    fn from(_: TypeError) -> Self {
        Self::Term
    }
}

type Encoded<T = String> = Result<T, Unencodable>;

impl Query {
    pub fn new(sequent: &Sequent) -> Result<Self, Unencodable> {
        let mut formulas = sequent.hypotheses.iter().chain([&sequent.goal]);
        if formulas.any(|term| !term.is_closed() || !term.is_predicate() || !locals(term).is_empty()) {
            return Err(Unencodable::Term);
        }
        let (mut encoder, mut stated) = (Encoder::default(), String::new());
        encoder.assumed = sequent.hypotheses.iter().flat_map(conjuncts).collect();
        for (index, hypothesis) in sequent.hypotheses.iter().enumerate() {
            stated += &format!("(assert (! {} :named h{index}))\n", encoder.formula(hypothesis, Some(true))?);
        }
        stated += &format!("(assert (not {}))\n", encoder.formula(&sequent.goal, Some(false))?);
        while let Some(term) = encoder.undescribed.pop() {
            encoder.describe(&term)?;
        }
        let division = if encoder.divides { facts::DIVISION } else { "" };
        let Encoder { signature, facts, quantifiers, .. } = encoder;
        let declarations = &signature.declarations;
        let text = format!(
            "(set-option :produce-unsat-cores true)\n(set-logic ALL)\n{division}{declarations}{facts}{stated}(check-sat)\n"
        );
        Ok(Self { text, hypotheses: sequent.hypotheses.len(), signature, quantifiers })
    }

    /// It ends in `(check-sat)`.
    pub fn text(&self) -> &str {
        &self.text
    }
}

#[derive(Default)]
struct Encoder {
    signature: Signature,
    facts: String,
    /// The conjuncts of the hypotheses.
    assumed: FxHashSet<Term>,
    quantifiers: Vec<Opened>,
    /// The terms that have an uninterpreted symbol at their head, with their local variables renamed in order.
    met: FxHashSet<Term>,
    undescribed: Vec<Term>,
    compared: FxHashSet<Type>,
    divides: bool,
    variables: usize,
    nodes: usize,
}

impl Encoder {
    /// `asserted` is the truth that the query wants of it, if only one. It chooses among equivalent forms.
    fn formula(&mut self, predicate: &Term, asserted: Option<bool>) -> Encoded {
        self.count()?;
        let (literal, denied) = (Literal::holds(predicate), asserted.map(|truth| !truth));
        if !literal.is_positive() {
            return Ok(call("not", [self.formula(literal.atom(), denied)?]));
        }
        let atom = literal.atom();
        if let Head::Binder(binder, declarations) = atom.head() {
            let values: Vec<_> = declarations.iter().map(|declaration| self.fresh(declaration.ty)).collect();
            let variables = self.declare(&values.iter().flat_map(locals).collect::<Vec<_>>());
            let body = self.formula(&atom.open(&values)?[0], asserted)?;
            if *binder == Binder::ForAll && self.assumed.contains(atom) {
                self.quantifiers.push(Opened { quantifier: atom.clone(), variables: values });
            }
            return Ok(call(if *binder == Binder::ForAll { "forall" } else { "exists" }, [variables, body]));
        }
        let mut connect = |name, asserted| {
            let parts = atom.operands().iter().map(|part| self.formula(part, asserted));
            Ok(call(name, parts.collect::<Encoded<Vec<_>>>()?))
        };
        match (atom.op().ok_or(Unencodable::Term)?, atom.operands()) {
            (Op::Top, _) => Ok("true".into()),
            (Op::Bottom, _) => Ok("false".into()),
            (Op::And, _) => connect("and", asserted),
            (Op::Or, _) => connect("or", asserted),
            (Op::Iff, _) => connect("=", None),
            (Op::Implies, [p, q]) => Ok(call("=>", [self.formula(p, denied)?, self.formula(q, asserted)?])),
            (Op::Less, operands) => self.apply("<", operands),
            (Op::LessEqual, operands) => self.apply("<=", operands),
            (Op::Greater, operands) => self.apply(">", operands),
            (Op::GreaterEqual, operands) => self.apply(">=", operands),
            (Op::Equal, operands) if operands.iter().all(is_compared_whole) => self.apply("=", operands),
            (Op::Finite, _) => self.uninterpreted(atom),
            (operator, operands) => match definition(atom) {
                // The solver's sets are not extensional, so it is told both that they are one and what is in them.
                Some(meaning) if operator == Op::Equal && asserted == Some(true) => {
                    Ok(call("and", [self.apply("=", operands)?, self.formula(&meaning, asserted)?]))
                }
                Some(meaning) => self.formula(&meaning, asserted),
                None if operator == Op::In => self.symbolic(atom),
                None => Err(Unencodable::Term),
            },
        }
    }

    fn value(&mut self, term: &Term) -> Encoded {
        self.count()?;
        let operands = term.operands();
        let name = match term.head() {
            Head::Variable(name) if name.as_str().starts_with('?') => return Ok(name.as_str().to_owned()),
            Head::Variable(_) => return self.symbolic(term),
            Head::Integer(n) if *n < 0.into() => return Ok(call("-", [n.magnitude().to_string()])),
            Head::Integer(n) => return Ok(n.to_string()),
            Head::Binder(..) => {
                let parameters: Vec<_> = locals(term).into_iter().map(variable).collect();
                let symbol = Meaning::Binder(self.meet(term)?);
                let symbol = self.signature.symbol(symbol, &parameters, term.ty());
                return self.apply(&symbol, &parameters);
            }
            Head::Op(Op::Bool) => return self.formula(&operands[0], None),
            Head::Op(Op::True) => "true",
            Head::Op(Op::False) => "false",
            Head::Op(Op::Add) => "+",
            Head::Op(Op::Negate | Op::Subtract) => "-",
            Head::Op(Op::Multiply) => "*",
            Head::Op(operator @ (Op::Divide | Op::Modulo)) => {
                self.divides = true;
                if *operator == Op::Divide { "quotient" } else { "remainder" }
            }
            Head::Op(Op::Pair) => &self.of_pair(term, "new")?,
            Head::Op(Op::First) => &self.of_pair(&operands[0], "left")?,
            Head::Op(Op::Second) => &self.of_pair(&operands[0], "right")?,
            Head::Op(_) | Head::Data(..) => return self.uninterpreted(term),
            _ => return Err(Unencodable::Term),
        };
        self.apply(name, operands)
    }

    fn of_pair(&mut self, pair: &Term, part: &str) -> Encoded {
        Ok(format!("{}.{part}", self.signature.sort(pair.ty().ok_or(Unencodable::Term)?)))
    }

    fn apply(&mut self, name: &str, operands: &[Term]) -> Encoded {
        Ok(call(name, operands.iter().map(|operand| self.value(operand)).collect::<Encoded<Vec<_>>>()?))
    }

    fn symbolic(&mut self, term: &Term) -> Encoded {
        let symbol = self.signature.symbol(Meaning::Head(term.head().clone()), term.operands(), term.ty());
        self.apply(&symbol, term.operands())
    }

    /// A symbol that facts will describe.
    fn uninterpreted(&mut self, term: &Term) -> Encoded {
        let any = |name, like: &Term| like.ty().map(|ty| local(name, ty)).ok_or(Unencodable::Term);
        self.meet(&match (term.op(), term.operands()) {
            (Some(Op::Apply), [function, x]) => Term::apply(Op::Apply, [function.clone(), any("argument", x)?])?,
            (Some(Op::Exponent), [a, b]) => Term::apply(Op::Exponent, [any("base", a)?, any("power", b)?])?,
            _ => term.clone(),
        })?;
        self.symbolic(term)
    }

    /// Queues a term to be described, and gives the form under which it is known.
    fn meet(&mut self, term: &Term) -> Encoded<Term> {
        let rename = |(index, old): (usize, Declaration)| (variable(old), local(format_args!("p{index}"), old.ty));
        let renamed = term.replace(&locals(term).into_iter().enumerate().map(rename).collect::<Vec<_>>())?;
        if self.met.insert(renamed.clone()) {
            self.undescribed.push(renamed.clone());
        }
        Ok(renamed)
    }

    fn describe(&mut self, term: &Term) -> Encoded<()> {
        let mut known = facts::about(term).ok_or(Unencodable::Term)?;
        if let (Some(Op::Finite | Op::Card), [set]) = (term.op(), term.operands()) {
            known.extend(set.ty().filter(|&ty| self.compared.insert(ty)).into_iter().flat_map(facts::comparing));
        }
        for Fact { claim, triggers } in known {
            let claim = self.formula(&claim, Some(true))?;
            self.assert_for_all(&triggers, claim)?;
        }
        let Some(element) = term.ty().and_then(Type::element) else { return Ok(()) };
        let membership = member(&self.fresh(element), term);
        if let Some(meaning) = definition(&membership) {
            let atom = self.symbolic(&membership)?;
            let only_if = call("=>", [atom.clone(), self.formula(&meaning, Some(true))?]);
            let whenever = call("=>", [self.formula(&meaning, Some(false))?, atom]);
            self.assert_for_all(&[membership], call("and", [only_if, whenever]))?;
        }
        Ok(())
    }

    /// The triggers hold every local variable of the claim.
    fn assert_for_all(&mut self, triggers: &[Term], mut claim: String) -> Encoded<()> {
        let variables: Vec<_> = triggers.iter().flat_map(locals).collect();
        if !variables.is_empty() {
            // Membership is left to the solver, which can also match on what it unfolds to.
            if triggers.iter().all(|trigger| trigger.op() != Some(Op::In) && is_pattern(trigger)) {
                let patterns = triggers.iter().map(|trigger| self.symbolic(trigger)).collect::<Encoded<Vec<_>>>()?;
                claim = format!("(! {claim} :pattern ({}))", patterns.join(" "));
            }
            claim = call("forall", [self.declare(&variables), claim]);
        }
        self.facts += &format!("(assert {claim})\n");
        Ok(())
    }

    /// A pair is two variables, which solvers match more readily.
    fn fresh(&mut self, ty: Type) -> Term {
        if let Some((left, right)) = ty.factors() {
            return pair(&self.fresh(left), &self.fresh(right));
        }
        self.variables += 1;
        local(self.variables, ty)
    }

    fn declare(&mut self, variables: &[Declaration]) -> String {
        let each: Vec<_> = variables.iter().map(|v| format!("({} {})", v.name, self.signature.sort(v.ty))).collect();
        format!("({})", each.join(" "))
    }

    fn count(&mut self) -> Encoded<()> {
        self.nodes += 1;
        if self.nodes > MOST_NODES { Err(Unencodable::TooLarge) } else { Ok(()) }
    }
}

fn call(name: &str, operands: impl AsRef<[String]>) -> String {
    if operands.as_ref().is_empty() { name.to_owned() } else { format!("({name} {})", operands.as_ref().join(" ")) }
}

fn conjuncts(predicate: &Term) -> Vec<Term> {
    match predicate.op() {
        Some(Op::And) => predicate.operands().iter().flat_map(conjuncts).collect(),
        _ => vec![predicate.clone()],
    }
}

pub(crate) fn locals(term: &Term) -> Vec<Declaration> {
    term.free_variables().into_iter().filter(|variable| variable.name.as_str().starts_with('?')).collect()
}

pub(crate) fn variable(declaration: Declaration) -> Term {
    Term::variable(declaration.name, declaration.ty)
}

/// Sets are compared by their members, and pairs that are written out by their sides.
fn is_compared_whole(term: &Term) -> bool {
    term.op() != Some(Op::Pair) && !term.ty().is_some_and(holds_sets)
}

fn holds_sets(ty: Type) -> bool {
    ty.element().is_some() || ty.factors().is_some_and(|(left, right)| holds_sets(left) || holds_sets(right))
}

/// A pattern may hold no connective and no `ite`.
fn is_pattern(term: &Term) -> bool {
    matches!(term.head(), Head::Binder(..))
        || !matches!(term.op(), Some(Op::Bool | Op::Divide | Op::Modulo)) && term.operands().iter().all(is_pattern)
}
