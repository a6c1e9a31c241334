//! Theories from the plug-in's sources (`.tuf`) and deployed files (`.dtf`), and its theory paths (`.tul`).
//!
//! A deployed file has the elements of its source, each with `sc` before its name, and some that the plug-in derives.

use std::collections::BTreeMap;
use std::path::Path;

use super::xml::{self, Element};
use super::{Parse, Reader, comment, ignored};
use crate::component::{Body, Case, Component, Context, Declared, Definition, Label, Labelled, Theory, Traits};
use crate::decode::decode;
use crate::diagnostic::Diagnostic;
use crate::formula::build::distinct;
use crate::formula::tree::{Formula, Identifier};
use crate::formula::{parse_expression, parse_predicate};
use crate::read::{Reading, declared};
use crate::source::Source;

const PREFIXES: &[&str] = &[xml::PREFIX, "org.eventb.theory.core."];

/// The right side of a rule lies at depth 4. One more level is kept, so that it can be reported.
const DEPTH: usize = 5;

/// Each kind of element, in lower case, with those that it may hold.
#[rustfmt::skip]
const CHILDREN: &[(&str, &[&str])] = &[
    ("theoryroot", THEORY), ("deployedtheoryroot", THEORY),
    ("importtheoryproject", &["importtheory"]),
    ("datatypedefinition", &["typeargument", "datatypeconstructor"]),
    ("datatypeconstructor", &["constructorargument"]),
    ("newoperatordefinition",
        &["operatorargument", "operatorwdcondition", "directoperatordefinition", "recursiveoperatordefinition"]),
    ("recursiveoperatordefinition", &["recursivedefinitioncase"]),
    ("axiomaticdefinitionsblock", &["axiomatictypedefinition", "axiomaticoperatordefinition", "axiomaticdefinitionaxiom"]),
    ("axiomaticoperatordefinition", &["operatorargument", "operatorwdcondition"]),
    ("proofrulesblock", &["metavariable", "rewriterule", "inferencerule"]),
    ("rewriterule", &["rewriterulerhs"]),
    ("inferencerule", &["given", "infer"]),
    ("theorylanguageroot", &["availabletheoryproject"]),
    ("availabletheoryproject", &["availabletheory"]),
];

#[rustfmt::skip]
const THEORY: &[&str] = &[
    "importtheoryproject", "usetheory", "typeparameter", "datatypedefinition", "newoperatordefinition",
    "axiomaticdefinitionsblock", "theorem", "proofrulesblock",
];

pub(super) fn is_named_so(file: &str) -> bool {
    Path::new(file).extension().is_some_and(|it| it.eq_ignore_ascii_case("tuf") || it.eq_ignore_ascii_case("dtf"))
}

/// The theories that a `.tul` file offers to its project, each as `/PROJECT/THEORY`. So are the imports of a theory.
pub fn read_theory_path(file: &str, bytes: &[u8]) -> Result<Vec<Label>, Vec<Diagnostic>> {
    let source = Source::new(file, decode(file, bytes)?);
    let (root, mut reader) = root(&source, &["theorylanguageroot"], "theory path")?;
    let offered = within(&root, "availabletheoryproject", "availabletheory");
    let all = offered.filter_map(|it| reader.reference(it, "availableTheory")).collect();
    if reader.diagnostics.is_empty() { Ok(all) } else { Err(reader.diagnostics) }
}

pub(super) fn read(source: &Source) -> Result<Reading, Diagnostic> {
    let (root, mut reader) = root(source, &["theoryroot", "deployedtheoryroot"], "theory")?;
    let context = reader.theory(&root);
    reader.diagnostics.extend(ignored::foreign_elements(&root));
    Ok(Reading { components: vec![Component::Context(context)], diagnostics: reader.diagnostics })
}

fn root(source: &Source, kinds: &[&str], what: &str) -> Result<(Element, Reader), Diagnostic> {
    let wrong = || Diagnostic::error(&source.place(0..0), format!("this file holds no {what} of Rodin's plug-in"));
    let parsed = xml::parse_with(source, DEPTH, PREFIXES);
    let root = parsed.map_err(|error| if error.message == xml::NOT_RODIN { wrong() } else { error })?;
    let mut reader = Reader::new(source);
    reader.check_children(&root);
    if kinds.contains(&&*kind(&root)) { Ok((root, reader)) } else { Err(wrong()) }
}

fn kind(element: &Element) -> String {
    element.kind.strip_prefix("sc").unwrap_or(&element.kind).to_ascii_lowercase()
}

pub(super) fn children<'e>(parent: &'e Element, wanted: &str) -> impl Iterator<Item = &'e Element> {
    parent.children.iter().filter(move |child| kind(child) == wanted)
}

fn within<'e>(root: &'e Element, block: &str, wanted: &str) -> impl Iterator<Item = &'e Element> {
    children(root, block).flat_map(move |block| children(block, wanted))
}

/// What messages call an element that has a label.
pub(super) fn word_for(element: &Element) -> &str {
    match &*element.kind {
        "axiomaticDefinitionAxiom" | "scAxiomaticDefinitionAxiom" => "axiom",
        "scTheorem" => "theorem",
        kind => kind,
    }
}

fn is_deployed(element: &Element) -> bool {
    element.kind.starts_with("sc")
}

/// The names of a theory's lemmas. The plug-in lets blocks repeat a label, and knows nothing of those that we derive.
/// Each has the number of times that it was asked for again.
struct Labels(BTreeMap<String, usize>);

impl Labels {
    fn of(definitions: &[Definition]) -> Self {
        let mut taken = Vec::new();
        for Definition { name: Declared { name, .. }, body, .. } in definitions {
            let cases = if let Body::Cases { cases, .. } = body { &cases[..] } else { &[] };
            let constructors = cases.iter().filter_map(|it| it.pattern.head_and_arguments().0.as_identifier());
            let derived = ["def", "bool", "associative", "commutative"];
            for suffix in constructors.map(|it| it.name.as_str()).chain(derived) {
                taken.extend([name.to_string(), format!("{name}_{suffix}"), format!("{name}_bool_{suffix}")]);
            }
        }
        Self(taken.into_iter().map(|name| (name, 0)).collect())
    }

    fn claim(&mut self, label: &mut Label) {
        let stem = label.text.clone();
        while self.0.contains_key(&label.text) {
            let uses = self.0.entry(stem.clone()).or_default();
            *uses += 1;
            label.text = format!("{stem}_{}", *uses + 1);
        }
        self.0.insert(label.text.clone(), 0);
    }
}

impl Reader {
    fn check_children(&mut self, parent: &Element) {
        let own = kind(parent);
        let allowed = CHILDREN.iter().find(|(it, _)| *it == own).map_or(&[][..], |(_, allowed)| allowed);
        for child in &parent.children {
            if allowed.contains(&&*kind(child)) { self.check_children(child) } else { self.misplaced(child, parent) }
        }
    }

    /// From a handle such as `/Project/Theory.dtf|…`.
    fn reference(&mut self, element: &Element, attribute: &str) -> Option<Label> {
        let file = self.required(element, attribute)?.split('|').next()?;
        let text = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
        Some(Label { text: text.into(), place: self.place(&format!("import {text}"), text) })
    }

    /// The plug-in takes each kind of element in turn, wherever it stands in the file.
    fn theory(&mut self, root: &Element) -> Context {
        let mut context = Context::new(self.name("theory"), comment(root));
        for import in within(root, "importtheoryproject", "importtheory").chain(children(root, "usetheory")) {
            context
                .imports
                .extend(self.reference(import, if import.kind == "useTheory" { "scTarget" } else { "importTheory" }));
        }
        context.sets = children(root, "typeparameter").filter_map(|it| self.named(it, "type parameter")).collect();
        let axiomatic = |wanted| within(root, "axiomaticdefinitionsblock", wanted);
        let mut all = Vec::new();
        for ty in axiomatic("axiomatictypedefinition") {
            all.push(self.named(ty, "type").map(|name| Definition::new(name, 0, Body::AxiomaticType)));
        }
        all.extend(children(root, "datatypedefinition").map(|it| self.datatype(it)));
        let operators = children(root, "newoperatordefinition").chain(axiomatic("axiomaticoperatordefinition"));
        all.extend(operators.map(|it| self.operator(it)));
        let is_incomplete = all.iter().any(Option::is_none) || self.diagnostics.iter().any(Diagnostic::is_error);
        let definitions = Vec::from_iter(all.into_iter().flatten());
        let mut labels = Labels::of(&definitions);
        let mut theory = Theory { definitions, is_incomplete, is_from_plug_in: true, ..Theory::default() };

        // A deployed file repeats each axiom as a theorem.
        let theorems =
            children(root, "theorem").filter(|it| !is_deployed(it) || it.attribute("generated") != Some("true"));
        for element in axiomatic("axiomaticdefinitionaxiom").chain(theorems) {
            let Some(mut stated) = self.predicate(element, "") else { continue };
            labels.claim(&mut stated.label);
            context.axioms.push(Labelled { theorem: kind(element) == "theorem", ..stated });
        }
        for block in children(root, "proofrulesblock") {
            for (rule, mut stated) in self.rules(block) {
                labels.claim(&mut stated.label);
                theory.rules.insert(context.axioms.len(), rule);
                context.axioms.push(stated);
            }
        }
        Context { theory: Some(theory), ..context }
    }

    pub(super) fn named(&mut self, element: &Element, role: &str) -> Option<Declared> {
        self.name_in(element, if is_deployed(element) { "name" } else { "identifier" }, role)
    }

    fn name_in(&mut self, element: &Element, attribute: &str, role: &str) -> Option<Declared> {
        let name = self.required(element, attribute)?.trim();
        self.keep(declared(name, &self.place(&format!("{role} {name}"), name), comment(element)))
    }

    pub(super) fn formula(
        &mut self,
        element: &Element,
        path: &str,
        attribute: &str,
        parse: Parse<Formula>,
    ) -> Option<Formula> {
        self.keep(parse(&self.place(path, element.attribute(attribute).unwrap_or_default())))
    }

    fn datatype(&mut self, element: &Element) -> Option<Definition> {
        let name = self.named(element, "datatype")?;
        let within = format!("datatype {}", name.name);
        let parameters =
            children(element, "typeargument").map(|it| self.name_in(it, "givenType", &format!("{within}, parameter")));
        let parameters = parameters.collect::<Option<Vec<_>>>()?;
        let whole =
            format!("{}({})", name.name, Vec::from_iter(parameters.iter().map(|it| it.name.as_str())).join(", "));
        let mut constructors = Vec::new();
        for constructor in children(element, "datatypeconstructor") {
            let field = |field: &Element| {
                let declared = self.named(field, &format!("{within}, field"))?;
                // A deployed file gives the datatype itself no arguments.
                let ty = field.attribute("type").unwrap_or_default();
                let ty = if ty.trim() == name.name.as_str() && !parameters.is_empty() { &whole } else { ty };
                let ty = self.keep(parse_expression(&self.place(&format!("{within}, field {}", declared.name), ty)))?;
                Some((declared, ty))
            };
            let fields = children(constructor, "constructorargument").map(field).collect::<Option<_>>()?;
            constructors.push((self.named(constructor, &format!("{within}, constructor"))?, fields));
        }
        let parameters = parameters.iter().map(|it| (identifier(it), None)).collect();
        Some(Definition { parameters, ..Definition::new(name, 0, Body::Datatype(constructors)) })
    }

    fn operator(&mut self, element: &Element) -> Option<Definition> {
        let mut definition = Definition::new(self.name_in(element, "label", "operator")?, 0, Body::Axiomatic(None));
        let within = format!("operator {}", definition.name.name);
        definition.traits = Traits {
            is_predicate: self.choice(element, "formulaType", &["true", "false"]) == 1,
            is_axiomatic: kind(element) == "axiomaticoperatordefinition",
            is_infix: self.choice(element, "notationType", &["PREFIX", "INFIX"]) == 1,
            is_associative: self.flag(element, "associative"),
            is_commutative: self.flag(element, "commutative"),
        };
        for argument in children(element, "operatorargument") {
            let parameter = identifier(&self.named(argument, &format!("{within}, argument"))?);
            let (path, attribute) = (
                format!("{within}, argument {}", parameter.name),
                if is_deployed(argument) { "type" } else { "expression" },
            );
            definition.ranges.push((parameter.clone(), self.formula(argument, &path, attribute, parse_expression)?));
            definition.parameters.push((parameter, None));
        }
        let own = identifier(&definition.name);
        self.keep(distinct([&own].into_iter().chain(definition.parameters.iter().map(|(it, _)| it)), "declared"))?;
        let has_condition = is_deployed(element) && element.attribute("predicate").is_some_and(|it| it != "⊤");
        for condition in children(element, "operatorwdcondition").chain(has_condition.then_some(element)) {
            definition.conditions.push(self.formula(
                condition,
                &format!("{within}, condition"),
                "predicate",
                parse_predicate,
            )?);
        }
        definition.body = self.body(element, &definition, &within)?;
        // The plug-in takes any recursion on trust.
        definition.traits.is_axiomatic |= !definition.has_plain_recursion();
        Some(definition)
    }

    fn body(&mut self, element: &Element, definition: &Definition, within: &str) -> Option<Body> {
        let parse = if definition.traits.is_predicate { parse_predicate } else { parse_expression };
        let direct = Vec::from_iter(children(element, "directoperatordefinition"));
        let recursive = Vec::from_iter(children(element, "recursiveoperatordefinition"));
        Some(match (&direct[..], &recursive[..]) {
            _ if definition.traits.is_axiomatic && definition.traits.is_predicate => Body::Axiomatic(None),
            _ if definition.traits.is_axiomatic => {
                Body::Axiomatic(Some(self.formula(element, &format!("{within}, type"), "type", parse_expression)?))
            }
            ([direct], []) => Body::Direct(self.formula(direct, &format!("{within}, definition"), "formula", parse)?),
            ([], [recursive]) => {
                let counter =
                    identifier(&self.name_in(recursive, "inductiveArgument", &format!("{within}, recursion on"))?);
                if definition.parameters.iter().all(|(it, _)| it.name != counter.name) {
                    return self.keep(Err(Diagnostic::error(&counter.place, "this is no argument of the operator")));
                }
                let case = |(position, case): (usize, &Element)| {
                    let path = format!("{within}, case {}", position + 1);
                    let pattern = self.formula(case, &path, "expression", parse_expression)?.without_type();
                    Some(Case { pattern, value: self.formula(case, &path, "formula", parse)? })
                };
                let cases: Vec<_> =
                    children(recursive, "recursivedefinitioncase").enumerate().map(case).collect::<Option<_>>()?;
                self.keep(
                    cases.first().ok_or_else(|| Diagnostic::error(&counter.place, "this recursion has no case")),
                )?;
                Body::Cases { counter, cases }
            }
            _ => return self.keep(Err(Diagnostic::error(&definition.name.place, "expected exactly one definition"))),
        })
    }
}

fn identifier(declared: &Declared) -> Identifier {
    Identifier { name: declared.name, place: declared.place.clone() }
}
