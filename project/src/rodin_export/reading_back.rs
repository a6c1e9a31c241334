//! Checks the XML before it is written: it must be well formed, and mean what it was made from.
//!
//! A term holds the definitions that it uses, and one that recurs on a number has become axiomatic. So terms are
//! compared with names in place of definitions, and each definition is compared once, by its equations.

use std::collections::HashSet;

use maquette_kernel::{Declaration, Head, Name, Term, Type};
use maquette_pog::{Checked, CheckedComponent, Development, Lemma, Theory, check};
use maquette_syntax::{
    Call, Component, Diagnostic, Fixity, Format, Label, Operator, TheoryLoss, defined_name, read_file, read_theory_path,
};

use super::theories::{self, PATH_FILE, WrittenTheories};
use super::{Files, Omission, RodinExportError, equations, names};

pub(super) fn compare(
    (components, meant): (&[Component], &Development),
    theories: &WrittenTheories,
    (project, files): (&str, &Files),
) -> Result<(), RodinExportError> {
    let models = components.iter().filter(|it| theories::as_theory(it).is_none()).map(names::file);
    let parts = theories.parts.iter().flat_map(|(_, parts)| parts);
    let written = read(parts.clone().map(|it| theories::file(it)).chain(models), project, files)?;
    let (meant_theories, written_theories) = (meant.theories(), written.theories());
    for (name, parts) in &theories.parts {
        let original = meant_theories.iter().find(|it| *it.name == **name);
        let copies = Vec::from_iter(written_theories.iter().filter(|it| parts.iter().any(|part| **part == *it.name)));
        let difference = original.and_then(|it| difference((it, meant), (&copies, &written), &theories.left_out));
        if let Some(element) = difference {
            return Err(RodinExportError::Unfaithful(format!("`{element}` in the theory {name}")));
        }
    }
    // A theory path brings the axioms of its theories to every model, and those have been compared.
    let of_theories = HashSet::<_>::from_iter(parts.map(String::as_str));
    let essence = |component: &CheckedComponent| {
        Vec::from_iter(component.obligations().into_iter().map(|it| {
            let hypotheses = it.hypotheses().filter(|it| !of_theories.contains(&*it.component));
            (Vec::from_iter(hypotheses.map(|it| it.term.clone())), it.name.clone(), it.goal.clone())
        }))
    };
    for original in meant.components().iter().filter(|it| !it.is_theory()) {
        let copy = written.components().iter().find(|it| it.name() == original.name());
        let (before, after) = (essence(original), copy.map(essence).unwrap_or_default());
        let are_same = before.len() == after.len()
            && before.iter().zip(&after).all(|(a, b)| {
                a.1 == b.1
                    && are_alike(&a.2, &b.2)
                    && a.0.len() == b.0.len()
                    && a.0.iter().zip(&b.0).all(|(a, b)| are_alike(a, b))
            });
        if copy.is_none() || !are_same {
            return Err(RodinExportError::Unfaithful(format!("the obligations of {}", original.name())));
        }
    }
    Ok(())
}

fn read(names: impl Iterator<Item = String>, project: &str, files: &Files) -> Result<Development, RodinExportError> {
    let (mut components, mut diagnostics, prefix) = (Vec::new(), Vec::new(), format!("/{project}/"));
    let path = files.get(PATH_FILE).map_or(Ok(Vec::new()), |text| read_theory_path(PATH_FILE, text.as_bytes()));
    let path = path.map_err(|errors| first_error(&errors))?;
    let local = |it: &Label| Label { text: it.text.strip_prefix(&prefix).unwrap_or_default().into(), ..it.clone() };
    for name in names {
        let reading = read_file(&name, files[&name].as_bytes(), Format::RodinXml);
        components.extend(reading.components);
        diagnostics.extend(reading.diagnostics);
    }
    for component in &mut components {
        let references = if theories::as_theory(component).is_some() { component.imports() } else { &path };
        let imports = references.iter().map(local).collect();
        match component {
            Component::Context(context) => context.imports = imports,
            Component::Machine(machine) => machine.imports = imports,
        }
    }
    let Checked { development, diagnostics, .. } = check(&components, diagnostics);
    development.ok_or_else(|| first_error(&diagnostics))
}

fn first_error(all: &[Diagnostic]) -> RodinExportError {
    RodinExportError::Unfaithful(all.iter().filter(|it| it.is_error()).take(1).map(Diagnostic::to_string).collect())
}

/// The name of an operator or a statement that one side has and the other lacks.
fn difference(
    (original, meant): (&Theory, &Development),
    (copies, written): (&[&Theory], &Development),
    left_out: &[Omission],
) -> Option<String> {
    let signatures = HashSet::<_>::from_iter(copies.iter().flat_map(|it| it.operators.iter()).map(signature));
    if let Some(lost) = original.operators.iter().find(|it| !signatures.contains(&signature(it))) {
        return Some(lost.name.to_string());
    }
    let axioms = |development: &Development, theories: &[&Theory]| {
        let all = development.axioms_of_theories().into_iter().map(|(axiom, _)| axiom);
        let own = all.filter(|axiom| theories.iter().any(|it| it.name == axiom.component));
        Vec::from_iter(own.map(|axiom| (axiom.label.to_string(), outline(&axiom.term))))
    };
    let lemma = |it: &Lemma| (it.name.to_string(), outline(&it.statement));
    let mut assumed = axioms(meant, &[original]);
    let equations = equations::of(original).into_iter().map(|(_, it)| it).filter(|it| !it.is_theorem);
    assumed.extend(equations.map(|it| (it.label, outline(&it.term))));
    let copied = axioms(written, copies);
    let stated = Vec::from_iter(copies.iter().flat_map(|it| &it.lemmas).map(lemma).chain(copied.clone()));
    let is_reported =
        |lemma: &Lemma| left_out.iter().any(|omission| accounts_for(omission, &original.name, &lemma.name));
    let claimed = Vec::from_iter(original.lemmas.iter().filter(|it| !is_reported(it)).map(lemma));
    [(&assumed, &copied), (&copied, &assumed), (&claimed, &stated)].into_iter().find_map(|(some, others)| {
        let others = HashSet::<_>::from_iter(others.iter().map(|(_, term)| term));
        some.iter().find(|(_, term)| !others.contains(term)).map(|(label, _)| label.clone())
    })
}

fn accounts_for(omission: &Omission, theory: &str, lemma: &str) -> bool {
    let Omission::OfTheory { theory: owner, element, loss } = omission else { return false };
    let suffix = match loss {
        TheoryLoss::Lemma => "",
        TheoryLoss::Associativity => "_associative",
        TheoryLoss::Commutativity => "_commutative",
        _ => return false,
    };
    owner == theory && lemma.strip_suffix(suffix) == Some(element)
}

/// How it is used, and where it is well defined.
fn signature(operator: &Operator) -> (Name, bool, Option<Type>, Option<Term>) {
    let argument = |(at, it): (usize, &Declaration)| Term::variable(Name::new(&format!("#{at}")), it.ty);
    let call = operator.call(&[], &Vec::from_iter(operator.parameters.iter().enumerate().map(argument))).ok();
    let condition = call.as_ref().and_then(Call::of).and_then(|call| call.condition().ok());
    (operator.name, operator.fixity == Fixity::Infix, operator.definition.ty(), condition.as_ref().map(outline))
}

fn are_alike(a: &Term, b: &Term) -> bool {
    a == b || outline(a) == outline(b)
}

/// With a variable in place of each operator.
fn outline(term: &Term) -> Term {
    let operands = || Vec::from_iter(term.operands().iter().map(outline));
    let rebuilt = match (defined_name(term).zip(term.ty()), term.head()) {
        (Some((name, ty)), Head::Binder(..)) => Some(Term::variable(Name::new(&format!("#{name}")), ty)),
        _ if term.operands().is_empty() => None,
        (_, Head::Op(op)) => Term::apply(*op, operands()).ok(),
        (_, Head::Binder(binder, _)) => Term::binder(*binder, term.declarations().to_vec(), operands()).ok(),
        _ => None,
    };
    rebuilt.unwrap_or_else(|| term.clone())
}
