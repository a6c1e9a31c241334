//! Types and operators as the plug-in's elements.

use maquette_kernel::build::top;
use maquette_kernel::{Declaration, Head, Op, Part, Term};

use super::super::element::Node;
use super::super::formulas::identifier;
use super::super::{Written, commented, core};
use super::phrasing::{Phrasing, type_text};
use super::{extension, node};
use crate::component::{Body, Case, Declared, Definition, Label, Traits};
use crate::diagnostic::Diagnostic;
use crate::formula::tree::{Formula, Shape};
use crate::operator::{Meaning, Operator};
use crate::typing::Environment;

pub(super) fn named(kind: &str, declared: &Declared) -> Written<Node> {
    let name = identifier(declared.name.as_str(), &declared.place)?;
    Ok(commented(node(kind).with(core("identifier"), name), &declared.comment))
}

/// `all` is the type, and then each constructor with its fields.
pub(super) fn datatype(source: &Definition, all: &[(Declared, Operator)]) -> Written<Node> {
    let mut datatype = named("datatypeDefinition", &source.name)?;
    datatype.adopt(source.parameters.iter().map(|(it, _)| node("typeArgument").with(extension("givenType"), it.name)));
    for (position, (declared, operator)) in all.iter().enumerate() {
        if let Head::Data(_, Part::Constructor(_)) = operator.definition.head() {
            let mut constructor = named("datatypeConstructor", declared)?;
            for ((field, _), typed) in all[position + 1..].iter().zip(&operator.parameters) {
                constructor.adopt([named("constructorArgument", field)?.with(extension("type"), type_text(typed.ty))]);
            }
            datatype.adopt([constructor]);
        }
    }
    Ok(datatype)
}

/// Whether the plug-in gets it as an axiomatic operator. Cases that recur freely are a definition to the plug-in.
pub(super) fn needs_axioms(source: &Definition) -> bool {
    match source.body {
        Body::Counted { .. } | Body::Axiomatic(_) => true,
        Body::Cases { .. } => source.traits.is_axiomatic && source.has_plain_recursion(),
        _ => false,
    }
}

/// Those that the plug-in can be told. It would assume the laws of an axiomatic operator, and groups only infix ones.
pub(super) fn traits(source: &Definition) -> Traits {
    let is_counted = matches!(source.body, Body::Counted { .. });
    Traits {
        is_associative: source.traits.is_associative && source.traits.is_infix && !is_counted,
        is_commutative: source.traits.is_commutative && !is_counted,
        ..source.traits
    }
}

/// An operator or a predicate. Both `phrasing` and `ours`, which is what its source sees, have it in scope already.
pub(super) fn operator(
    source: &Definition,
    typed: &Operator,
    phrasing: &Phrasing,
    ours: &Environment,
) -> Written<Node> {
    let (place, traits) = (&source.name.place, traits(source));
    let owner = Label { text: typed.name.to_string(), place: place.clone() };
    let phrasing = phrasing.with(typed.written_parameters());
    let kind = if needs_axioms(source) { "axiomaticOperatorDefinition" } else { "newOperatorDefinition" };
    let mut operator = commented(node(kind), &source.name.comment)
        .with(core("label"), identifier(&owner.text, place)?)
        .with(extension("associative"), traits.is_associative)
        .with(extension("commutative"), traits.is_commutative)
        .with(extension("formulaType"), !traits.is_predicate)
        .with(extension("notationType"), if traits.is_infix { "INFIX" } else { "PREFIX" });
    for Declaration { name, ty } in typed.written_parameters() {
        let argument = node("operatorArgument").with(core("identifier"), phrasing.local(*name, place)?);
        operator.adopt([argument.with(core("expression"), type_text(*ty))]);
    }
    for (written, term) in conditions(source, typed) {
        operator.adopt([node("operatorWDcondition").with(core("predicate"), phrasing.text(written, &term, &owner)?)]);
    }
    match (&source.body, &typed.meaning) {
        (Body::Direct(written), Meaning::Direct(term)) => {
            let formula = phrasing.text(Some(written), term, &owner)?;
            operator.adopt([node("directOperatorDefinition").with(extension("formula"), formula)]);
        }
        (Body::Cases { counter, cases }, _) if !needs_axioms(source) => {
            let mut recursion = node("recursiveOperatorDefinition")
                .with(extension("inductiveArgument"), phrasing.local(counter.name, place)?);
            let counter = typed.parameters.iter().find(|it| it.name == counter.name);
            for written in cases {
                let unfit = || Diagnostic::error(&written.pattern.place, "this case cannot be written for Rodin");
                let fields = counter.and_then(|counter| fields(written, counter, ours)).ok_or_else(unfit)?;
                let scope = with_locals(ours, &[&typed.parameters[..], &fields].concat());
                let value = scope.type_formula(&written.value, typed.result()).map_err(|_| unfit())?.value;
                recursion.adopt([case(written, &fields, &value, &phrasing.with(&fields), &owner)?]);
            }
            operator.adopt([recursion]);
        }
        _ => operator = operator.with(extension("type"), typed.result().map(type_text).unwrap_or_default()),
    }
    Ok(operator)
}

/// Every argument gets a type, so the sets of the parameters are among these.
fn conditions<'s>(source: &'s Definition, typed: &Operator) -> Vec<(Option<&'s Formula>, Term)> {
    let written = &source.conditions[..];
    match (&typed.meaning, written, typed.condition.operands()) {
        (Meaning::Recursive(_), ..) => {
            let whole = typed.definition.open(&typed.variables()).into_iter().flatten().next();
            Vec::from_iter(whole.map(|term| (None, term)))
        }
        _ if typed.condition == top() => Vec::new(),
        (_, [only], parts) if matches!(only.shape, Shape::Op(Op::And)) && only.operands.len() == parts.len() => {
            vec![(Some(only), typed.condition.clone())]
        }
        (.., parts) if typed.condition.op() == Some(Op::And) && parts.len() >= written.len() => {
            let unwritten = std::iter::repeat_n(None, parts.len() - written.len());
            unwritten.chain(written.iter().map(Some)).zip(parts.iter().cloned()).collect()
        }
        _ => vec![(written.first(), typed.condition.clone())],
    }
}

fn fields(case: &Case, counter: &Declaration, ours: &Environment) -> Option<Vec<Declaration>> {
    let (head, fields) = case.pattern.head_and_arguments();
    let Head::Data(_, Part::Constructor(index)) = *ours.operator(head.as_identifier()?.name)?.definition.head() else {
        return None;
    };
    let types = counter.ty.fields().into_iter().nth(index)?;
    fields.iter().zip(types).map(|(field, ty)| Some(Declaration { name: field.as_identifier()?.name, ty })).collect()
}

/// A local variable hides an operator of its name.
fn with_locals(outer: &Environment, locals: &[Declaration]) -> Environment {
    let mut inner = outer.clone();
    if locals.iter().any(|local| outer.operator(local.name).is_some()) {
        inner = Environment::default();
        outer.names().filter(|&name| outer.operator(name).is_none()).for_each(|set| inner.declare_carrier(set));
        let visible = outer.operators().iter().filter(|it| locals.iter().all(|local| local.name != it.name));
        visible.for_each(|operator| inner.define_operator(operator.clone().into()));
    }
    inner.learn(locals);
    inner
}

fn case(written: &Case, fields: &[Declaration], value: &Term, phrasing: &Phrasing, owner: &Label) -> Written<Node> {
    let constructor = written.pattern.head_and_arguments().0.as_identifier().map_or("", |it| it.name.as_str());
    let fields = fields.iter().map(|it| phrasing.local(it.name, &owner.place)).collect::<Written<Vec<_>>>()?;
    let pattern = if fields.is_empty() { constructor.into() } else { format!("{constructor}({})", fields.join(", ")) };
    let formula = phrasing.text(Some(&written.value), value, owner)?;
    Ok(node("recursiveDefinitionCase").with(core("expression"), pattern).with(extension("formula"), formula))
}
