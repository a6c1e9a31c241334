//! Rewrite and inference rules, each in a block of its own with its variables as metavariables.

use maquette_kernel::{Binder, Declaration, Head, Name, Op, Term};

use super::super::element::Node;
use super::super::{Written, commented, core, label};
use super::phrasing::{Phrasing, type_text};
use super::{extension, node};
use crate::component::{Labelled, Rule};
use crate::formula::tree::{Formula, Shape};
use crate::operator::{defined_name, variable};

/// A part of a rule, with its text where the text has the same structure.
#[derive(Clone, Copy)]
struct Piece<'a> {
    written: Option<&'a Formula>,
    term: &'a Term,
}

impl<'a> Piece<'a> {
    fn operands(self) -> Vec<Self> {
        let written = |position| self.written.and_then(|formula| formula.operands.get(position));
        self.term.operands().iter().enumerate().map(|(at, term)| Self { written: written(at), term }).collect()
    }
}

/// `None` if the plug-in could not match it.
pub(super) fn block(rule: Rule, element: &Labelled, term: &Term, phrasing: &Phrasing) -> Written<Option<Node>> {
    let (mut written, mut body, mut variables) = (element.formula.as_ref(), term.clone(), &[][..]);
    if let Head::Binder(Binder::ForAll, declared) = term.head() {
        let Ok(mut opened) = term.open(&Vec::from_iter(declared.iter().map(variable))) else { return Ok(None) };
        written = written.filter(|it| matches!(it.shape, Shape::Binder(..))).and_then(|it| it.operands.first());
        (body, variables) = (opened.swap_remove(0), declared);
    }
    let whole = Piece { written, term: &body };
    let (condition, conclusion) = match whole.operands()[..] {
        [condition, conclusion] if body.op() == Some(Op::Implies) => (Some(condition), conclusion),
        _ => (None, whole),
    };
    let fixes_all = |piece: Piece| has_all(piece.term, variables);
    let (name, phrasing) = (label(&element.label)?, phrasing.with(variables));
    let text = |piece: Piece| phrasing.text(piece.written, piece.term, &element.label);
    // Rodin's automatic rewriting has no budget, so a rule that our prover can bear might make it loop.
    let head = |kind| {
        let head = node(kind).with(core("label"), name).with(extension("applicability"), "interactive");
        commented(head.with(extension("desc"), name), &element.comment)
    };
    let stated = match (rule, &conclusion.operands()[..]) {
        (Rule::Rewrite, &[left, right]) if fixes_all(left) && is_pattern(left.term) => {
            let mut rewrite = head("rewriteRule")
                .with(extension("complete"), condition.is_none())
                .with(extension("formula"), text(left)?);
            rewrite.adopt([node("rewriteRuleRHS")
                .with(core("label"), "rhs")
                .with(core("predicate"), condition.map_or(Ok("⊤".into()), text)?)
                .with(extension("formula"), text(right)?)]);
            rewrite
        }
        (Rule::Inference, _) if fixes_all(conclusion) || condition.is_some_and(fixes_all) => {
            let mut inference = head("inferenceRule");
            let conjuncts = condition.map(|it| if it.term.op() == Some(Op::And) { it.operands() } else { vec![it] });
            for given in conjuncts.into_iter().flatten() {
                inference.adopt([node("given").with(core("predicate"), text(given)?).with(extension("hyp"), false)]);
            }
            inference.adopt([node("infer").with(core("predicate"), text(conclusion)?)]);
            inference
        }
        _ => return Ok(None),
    };
    let mut block = node("proofRulesBlock").with(core("label"), name);
    for Declaration { name, ty } in variables {
        let metavariable = node("metaVariable").with(core("identifier"), phrasing.local(*name, &element.place)?);
        block.adopt([metavariable.with(extension("type"), type_text(*ty))]);
    }
    block.adopt([stated]);
    Ok(Some(block))
}

fn has_all(term: &Term, variables: &[Declaration]) -> bool {
    let free: Vec<Name> = term.free_variables().iter().map(|it| it.name).collect();
    variables.iter().all(|it| free.contains(&it.name))
}

/// The plug-in wants more than an identifier on the left, and nothing that can be well defined while a part is not.
fn is_pattern(left: &Term) -> bool {
    defined_name(left).is_some() || !matches!(left.head(), Head::Variable(_)) && is_strict(left)
}

fn is_strict(term: &Term) -> bool {
    match term.head() {
        _ if defined_name(term).is_some() => true,
        Head::Binder(Binder::ForAll | Binder::Exists, _) | Head::Op(Op::And | Op::Or | Op::Implies | Op::Iff) => false,
        _ => term.operands().iter().all(is_strict),
    }
}
