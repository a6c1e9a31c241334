//! Prints a term so that it parses back to the same term, given the types of its free variables.

use std::fmt::Write;

use maquette_kernel::{BigInt, Binder, Head, Name, Op, Term, Type, TypeKind};

use super::annotations::{Survey, survey};
use crate::formula::precedence::{Level, level, may_follow};
use crate::formula::spelling::{Dialect, Token, is_identifier};
use crate::operator::{CONDITIONAL, CONDITIONAL_VARIABLE, Call, Fixity, HIDDEN_MARK, conditional_parts, defined_name};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// Rodin's spelling, for JSON. It never quotes an identifier.
    Rodin,
    /// The same, but identifiers such as `or` and `NAT` are quoted, so that it can be read back as text.
    Unicode,
    Ascii,
}

/// What arises only in proofs does not parse back: the sides of a pair print as `prj1(p)` and `prj2(p)`, a witness as
/// a short name that starts with `ε`, and a variable outside its binder as `#` and its index.
pub fn print_term(term: &Term, notation: Notation) -> String {
    let mut printer = Printer { out: String::new(), notation, survey: survey(term), bound: Vec::new() };
    printer.term(term);
    printer.out
}

struct Printer<'t> {
    out: String,
    notation: Notation,
    survey: Survey<'t>,
    bound: Vec<Name>,
}

enum Form {
    /// `x·P ∣ E`
    Explicit,
    /// `{E ∣ P}`
    Implicit,
    Lambda,
}

impl Printer<'_> {
    fn token(&mut self, token: Token) {
        let spelling = token.spelling(self.notation == Notation::Ascii);
        self.out += spelling;
        if matches!(token, Token::Not | Token::Gather(_)) && spelling.is_ascii() {
            self.out.push(' ');
        }
    }

    fn spaced(&mut self, token: Token) {
        self.out.push(' ');
        self.token(token);
        self.out.push(' ');
    }

    fn show(&mut self, value: std::fmt::Arguments) {
        // Writing to a string cannot fail.
        let _ = self.out.write_fmt(value);
    }

    fn name(&mut self, name: Name) {
        if self.notation != Notation::Rodin && Token::spelt(name.as_str(), Dialect::Text).is_some() {
            self.show(format_args!("\"{name}\""));
        } else {
            self.out += name.as_str();
        }
    }

    fn within(&mut self, open: &str, terms: &[Term], close: &str) {
        self.out += open;
        for (index, term) in terms.iter().enumerate() {
            self.out += if index == 0 { "" } else { ", " };
            self.term(term);
        }
        self.out += close;
    }

    fn operand(&mut self, term: &Term, bare: bool) {
        if bare { self.term(term) } else { self.within("(", std::slice::from_ref(term), ")") }
    }

    fn term(&mut self, term: &Term) {
        if let Some(name) = defined_name(term) {
            return self.defined(Name::new(name), term);
        }
        match term.head() {
            Head::Op(op) if Call::of(term).is_some() => self.call(*op, term),
            Head::Op(op) if !term.operands().is_empty() => self.operation(*op, term.operands()),
            Head::Binder(binder, _) => self.binder(*binder, term),
            _ => self.leaf(term),
        }
    }

    #[inline(never)]
    fn leaf(&mut self, term: &Term) {
        match (term.head(), term.ty()) {
            (Head::Variable(name), _) => self.name(*name),
            (Head::Bound(index), _) => match self.bound.iter().rev().nth(*index as usize) {
                Some(name) => self.name(*name),
                None => self.show(format_args!("#{index}")),
            },
            (Head::Integer(value), _) => {
                if *value < BigInt::ZERO {
                    self.token(Token::Minus);
                }
                self.show(format_args!("{}", value.magnitude()));
            }
            (Head::Op(Op::Universe), ty) => match ty.and_then(Type::element).map(Type::kind) {
                Some(TypeKind::Carrier(name)) => self.name(name),
                Some(TypeKind::Data(datatype, tuple)) => {
                    self.name(datatype.name());
                    let mut arguments = tuple.components(datatype.parameters().len());
                    arguments
                        .truncate(datatype.parameters().partition_point(|it| !it.as_str().starts_with(HIDDEN_MARK)));
                    if !arguments.is_empty() {
                        self.within("(", &Vec::from_iter(arguments.into_iter().map(Term::universe)), ")");
                    }
                }
                Some(TypeKind::Boolean) => self.token(Token::Booleans),
                _ => self.token(Token::Integers),
            },
            (Head::Op(op), Some(ty)) if self.survey.annotated.contains(&(term, 0)) => {
                self.out.push('(');
                self.token(Token::Atom(*op));
                self.annotation(ty);
                self.out.push(')');
            }
            (Head::Op(op), _) => self.token(Token::Atom(*op)),
            // The kernel's name for a witness is the same for all the variables of one quantifier.
            (Head::Witness(index), _) if *index > 0 => self.show(format_args!("{term:?}_{index}")),
            _ => self.show(format_args!("{term:?}")),
        }
    }

    #[inline(never)]
    fn call(&mut self, op: Op, term: &Term) {
        let Some(call) = Call::of(term) else { return };
        if op == Op::NotIn {
            self.token(Token::Not);
        }
        match (call.fixity(), &call.arguments()[..]) {
            (Fixity::Bare, _) => self.term(call.definition()),
            (Fixity::Infix, [left, right]) => {
                let loosest = if term.is_predicate() { Level::Pair } else { Level::Atom };
                self.operand(left, level_of(left) >= loosest);
                self.out.push(' ');
                self.term(call.definition());
                self.out.push(' ');
                self.operand(right, level_of(right) >= loosest);
            }
            (_, arguments) => {
                self.term(call.definition());
                self.within("(", arguments, ")");
            }
        }
    }

    #[inline(never)]
    fn conditional(&mut self, function: &Term) {
        let Some(parts) = conditional_parts(function) else { return };
        self.bound.push(Name::new(CONDITIONAL_VARIABLE));
        self.out += CONDITIONAL;
        for (opening, part) in ["(", ", ", ", "].into_iter().zip(parts) {
            self.out += opening;
            self.term(part);
        }
        self.out.push(')');
        self.bound.pop();
    }

    #[inline(never)]
    fn defined(&mut self, name: Name, term: &Term) {
        let Some(ty) = term.ty().filter(|_| self.survey.annotated.contains(&(term, 0))) else { return self.name(name) };
        self.out.push('(');
        self.name(name);
        self.annotation(ty);
        self.out.push(')');
    }

    fn annotation(&mut self, ty: Type) {
        self.spaced(Token::OfType);
        self.term(&Term::universe(ty));
    }

    fn operation(&mut self, op: Op, operands: &[Term]) {
        let (first, rest) = (&operands[0], &operands[1..]);
        let inner = level_of(first);
        match (op, Token::of(op)) {
            (Op::Extension, _) => self.within("{", operands, "}"),
            (Op::First, _) => self.within("prj1(", operands, ")"),
            (Op::Second, _) => self.within("prj2(", operands, ")"),
            (Op::Apply, _) if conditional_parts(first).is_some() => self.conditional(first),
            (Op::Apply | Op::Image | Op::Inverse, _) => {
                self.operand(first, inner == Level::Atom);
                match op {
                    Op::Apply => self.within("(", rest, ")"),
                    Op::Image => self.within("[", rest, "]"),
                    _ => self.token(Token::Inverse),
                }
            }
            (Op::Not, _) => {
                self.token(Token::Not);
                self.operand(first, inner >= Level::Negation);
            }
            (Op::Negate, _) => {
                self.token(Token::Minus);
                self.operand(first, inner > Level::Sum && !matches!(first.head(), Head::Integer(_)));
            }
            (_, Some(token @ (Token::Infix(_) | Token::Minus))) => {
                self.operand(first, inner > level(op) || inner == level(op) && leads(first, op));
                for operand in rest {
                    self.spaced(token);
                    self.operand(operand, level_of(operand) > level(op));
                }
            }
            _ => {
                self.token(Token::Function(op));
                self.within("(", operands, ")");
            }
        }
    }

    #[inline(never)]
    fn binder(&mut self, binder: Binder, term: &Term) {
        let outer = self.bound.len();
        for declaration in term.declarations() {
            self.bound.push(self.fresh(declaration.name));
        }
        let (condition, value) = (&term.operands()[0], term.operands().get(1));
        // Rodin takes no type in the `E` of `{E ∣ P}`.
        let is_typed = (0..term.declarations().len()).any(|at| self.survey.annotated.contains(&(term, at)));
        match (form(term), value) {
            (Form::Lambda, Some(maplet)) => {
                self.token(Token::Lambda);
                self.pattern(&maplet.operands()[0], term);
                self.body(condition, Some(&maplet.operands()[1]));
            }
            (Form::Implicit, Some(pattern)) if !(is_typed && self.notation == Notation::Rodin) => {
                self.out.push('{');
                self.pattern(pattern, term);
                self.spaced(Token::Bar);
                self.term(condition);
                self.out.push('}');
            }
            _ => {
                self.token(match binder {
                    Binder::ForAll | Binder::Exists => Token::Quantifier(binder),
                    Binder::Union | Binder::Intersection => Token::Gather(binder),
                    Binder::Set => Token::OpenBrace,
                });
                for position in 0..term.declarations().len() {
                    self.out += if position == 0 { "" } else { ", " };
                    self.declaration(term, position);
                }
                self.body(condition, value);
                self.out += if binder == Binder::Set { "}" } else { "" };
            }
        }
        self.bound.truncate(outer);
    }

    fn body(&mut self, condition: &Term, value: Option<&Term>) {
        self.spaced(Token::Dot);
        self.term(condition);
        if let Some(value) = value {
            self.spaced(Token::Bar);
            self.term(value);
        }
    }

    fn declaration(&mut self, binder: &Term, position: usize) {
        self.name(self.bound[self.bound.len() - binder.declarations().len() + position]);
        if self.survey.annotated.contains(&(binder, position)) {
            self.annotation(binder.declarations()[position].ty);
        }
    }

    fn pattern(&mut self, pattern: &Term, binder: &Term) {
        match (pattern.head(), pattern.operands()) {
            (Head::Bound(index), _) => self.declaration(binder, binder.declarations().len() - 1 - *index as usize),
            (_, [left, right]) => {
                self.pattern(left, binder);
                self.spaced(Token::Infix(Op::Pair));
                let (open, close) = if right.op().is_some() { ("(", ")") } else { ("", "") };
                self.out += open;
                self.pattern(right, binder);
                self.out += close;
            }
            _ => {}
        }
    }

    /// The hint if it hides nothing, and otherwise the hint with a number.
    fn fresh(&self, hint: Name) -> Name {
        let mut name = if is_identifier(hint.as_str()) { hint } else { Name::new("x") };
        let (stem, prime) = name.as_str().strip_suffix('\'').map_or((name.as_str(), ""), |stem| (stem, "'"));
        let mut number = 0;
        while self.survey.taken.contains(&name) || self.bound.contains(&name) || !is_identifier(name.as_str()) {
            name = Name::new(&format!("{stem}{number}{prime}"));
            number += 1;
        }
        name
    }
}

fn level_of(term: &Term) -> Level {
    match term.head() {
        Head::Op(Op::NotIn) if Call::of(term).is_some() => Level::Negation,
        _ if Call::of(term).is_some_and(|call| call.fixity() == Fixity::Infix) => {
            if term.is_predicate() {
                Level::Comparison
            } else {
                Level::Word
            }
        }
        _ if Call::of(term).is_some() || defined_name(term).is_some() => Level::Atom,
        Head::Op(op) => level(*op),
        Head::Integer(value) if *value < BigInt::ZERO => Level::Sum,
        Head::Binder(Binder::Set, _) if !matches!(form(term), Form::Lambda) => Level::Atom,
        // Whatever follows a binder would fall inside it, so as an operand it always has parentheses.
        Head::Binder(..) => Level::Quantifier,
        _ => Level::Atom,
    }
}

/// Whether a first operand at the level of `op` does without parentheses.
fn leads(first: &Term, op: Op) -> bool {
    // Bare, a nested `∧` or `∨` would merge with its parent. Older Rodins want parentheses in `(a ÷ b) ÷ c`.
    first.op().is_none_or(|inner| {
        may_follow(inner, op) && !(inner == op && matches!(op, Op::And | Op::Or | Op::Divide | Op::Modulo))
    })
}

fn form(binder: &Term) -> Form {
    let (Head::Binder(Binder::Set, _), [_, value]) = (binder.head(), binder.operands()) else { return Form::Explicit };
    let is_pattern = |term| after_pattern(term, binder.head().binds()) == Some(0);
    if is_pattern(value) {
        Form::Implicit
    } else if value.op() == Some(Op::Pair) && is_pattern(&value.operands()[0]) {
        Form::Lambda
    } else {
        Form::Explicit
    }
}

/// If the term joins the next of the `waiting` bound variables in their order with `↦`, how many then remain.
fn after_pattern(term: &Term, waiting: u32) -> Option<u32> {
    match (term.head(), term.operands()) {
        (Head::Bound(index), _) => waiting.checked_sub(1).filter(|next| next == index),
        (Head::Op(Op::Pair), [left, right]) => after_pattern(right, after_pattern(left, waiting)?),
        _ => None,
    }
}
