//! Theories as the sources (`.tuf`) and the theory path (`.tul`) of Rodin's Theory plug-in.
//!
//! In the plug-in the axiomatic part of a theory comes after its definitions. Where a definition uses it, a new file
//! begins, which imports what came before. The last file has the theory's name.

mod definitions;
mod phrasing;
mod rules;
mod sections;

use maquette_kernel::{Name, Term};

use self::phrasing::Phrasing;
use self::sections::Sections;
use super::element::Node;
use super::keywords::Keywords;
use super::{Written, commented, core, label};
use crate::component::{Body, Context, Declared, Definition, Label, Labelled, Rule};
use crate::diagnostic::Diagnostic;
use crate::formula::Formula;
use crate::operator::{Meaning, Operator};
use crate::typing::Environment;

/// What a theory's file depends on, besides its source.
pub struct TheorySetting<'a> {
    /// The name of the project in Rodin.
    pub project: &'a str,
    /// The operators of all that it imports.
    pub imported: Vec<&'a Operator>,
    /// Those of the project's theory path.
    pub keywords: &'a Keywords,
    /// What is to be said of an operator that recurs on a number.
    pub equations: &'a dyn Fn(Name) -> Vec<Statement>,
    /// The lemma that the rule with a label stands for.
    pub lemma: &'a dyn Fn(&str) -> Option<Term>,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub label: String,
    pub term: Term,
    pub is_theorem: bool,
}

#[non_exhaustive]
pub struct RodinTheory {
    /// The name and the text of each `.tuf`. Each imports the one before it.
    pub files: Vec<(String, String)>,
    /// Each with the name or the label of its element.
    pub losses: Vec<(String, TheoryLoss)>,
    /// Operators that we derive from a definition, and the plug-in does not.
    pub derived: Vec<Name>,
}

/// How an element of a theory falls short in the plug-in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TheoryLoss {
    /// It recurs on a number, and has become an axiomatic operator.
    Recursion,
    Associativity,
    Commutativity,
    /// The rule has become a theorem.
    Rule,
    /// The theorem or rule is left out.
    Lemma,
    /// The definition has errors, and is left out.
    Definition,
}

type Defined = Vec<(Declared, Operator)>;

/// The theory must have passed the static checks. `new_name` gives a name like the one it is asked for, which no
/// component has.
pub fn write_rodin_theory(
    source: &Context,
    setting: &TheorySetting,
    mut new_name: impl FnMut(&str) -> String,
) -> Result<RodinTheory, Diagnostic> {
    let theory = source.theory.clone().unwrap_or_default();
    let mut ours = Environment::default();
    setting.imported.iter().for_each(|&operator| ours.define_operator(operator.clone().into()));
    source.sets.iter().for_each(|set| ours.declare_carrier(set.name));
    let mut whole = ours.clone();
    let typed = Vec::from_iter(theory.definitions.iter().map(|definition| {
        let defined = whole.type_definition(definition).unwrap_or_default();
        defined.iter().for_each(|(_, operator)| whole.define_operator(operator.clone().into()));
        (definition, defined)
    }));

    let operators = whole.operators().iter().map(|operator| operator.name);
    let keywords = setting.keywords.clone().with(operators.chain([Keywords::conditional()]));
    let parameters = type_parameters(source, &typed, &keywords)?;
    let (reserved, mut theirs) = (keywords.clone().with(parameters.iter().map(|it| it.name)), ours.clone());
    parameters.iter().for_each(|parameter| theirs.declare_carrier(parameter.name));
    let (earlier, sections, losses, derived) = Default::default();
    let phrasing = Phrasing::new(theirs, &keywords, &reserved);
    let mut writer = Writer { setting, ours, phrasing, earlier, sections, losses, derived };
    let mut pending = typed.iter().peekable();
    for position in 0..=source.axioms.len() {
        while let Some((definition, defined)) = pending.next_if(|(it, _)| it.follows == position) {
            writer.define(definition, defined)?;
        }
        if let Some(element) = source.axioms.get(position) {
            writer.state(element, theory.rules.get(&position).copied())?;
        }
    }

    let parameters = parameters.iter().map(|it| definitions::named("typeParameter", it)).collect::<Written>()?;
    let (name, mut imports) = (&source.name.text, Vec::new());
    for import in &source.imports {
        imports.extend((!imports.contains(&import.text)).then(|| import.text.clone()));
    }
    let mut files = Vec::new();
    for (position, sections) in writer.earlier.into_iter().enumerate() {
        let own = new_name(&format!("{name}_{}", position + 1));
        let comment = format!("Part {} of {name}, whose later definitions use the axiomatic ones here", position + 1);
        files.push((own.clone(), sections.document(&comment, (setting.project, &imports), &parameters)));
        imports = vec![own];
    }
    files.push((name.clone(), writer.sections.document(&source.comment, (setting.project, &imports), &parameters)));
    Ok(RodinTheory { files, losses: writer.losses, derived: writer.derived })
}

/// The `.tul` file that offers theories of a project to all its contexts and machines.
pub fn write_rodin_theory_path(project: &str, theories: &[String]) -> String {
    let mut root = node("theoryLanguageRoot").with(core("configuration"), "org.eventb.theory.core.tul");
    root.adopt(references("availableTheory", project, theories));
    root.document()
}

fn extension(name: &str) -> String {
    format!("org.eventb.theory.core.{name}")
}

fn node(kind: &str) -> Node {
    Node::new(extension(kind))
}

/// A reference is to the deployed file.
fn references(kind: &str, project: &str, theories: &[String]) -> Option<Node> {
    let group = format!("{kind}Project");
    let mut all = node(&group).with(extension(&group), format!("/{project}"));
    all.adopt(theories.iter().map(|theory| {
        let handle = format!("/{project}/{theory}.dtf|{}#{theory}", extension("deployedTheoryRoot"));
        node(kind).with(extension(kind), handle)
    }));
    (!theories.is_empty()).then_some(all)
}

/// The theory's sets, and those that only a datatype or an axiomatic operator names.
fn type_parameters(source: &Context, typed: &[(&Definition, Defined)], keywords: &Keywords) -> Written<Vec<Declared>> {
    let mut all = source.sets.clone();
    for (declared, operator) in typed.iter().flat_map(|(_, defined)| defined) {
        for &set in &operator.carriers {
            let is_new = all.iter().all(|known| known.name != set);
            all.extend(is_new.then(|| Declared::named(set, &declared.place, String::new())));
        }
    }
    match all.iter().find(|set| keywords.contains(set.name)) {
        Some(Declared { name, place, .. }) => {
            let message =
                format!("the type parameter `{name}` has the name of an operator, which is a keyword in Rodin");
            Err(Diagnostic::error(place, message).with_mend("rename one of them"))
        }
        None => Ok(all),
    }
}

struct Writer<'a> {
    setting: &'a TheorySetting<'a>,
    /// What the source has in scope at the element in hand.
    ours: Environment,
    phrasing: Phrasing<'a>,
    earlier: Vec<Sections>,
    sections: Sections,
    losses: Vec<(String, TheoryLoss)>,
    derived: Vec<Name>,
}

impl Writer<'_> {
    fn define(&mut self, source: &Definition, defined: &[(Declared, Operator)]) -> Written<()> {
        let name = source.name.name;
        let Some((_, typed)) = defined.last() else {
            self.losses.push((name.to_string(), TheoryLoss::Definition));
            return Ok(());
        };
        for (_, operator) in defined {
            self.ours.define_operator(operator.clone().into());
            match operator.name == name || matches!(source.body, Body::Datatype(_)) {
                true => self.phrasing.environment.define_operator(operator.clone().into()),
                false => self.derived.push(operator.name),
            }
        }
        match source.body {
            Body::AxiomaticType => {
                self.sections
                    .axiomatic_types
                    .push((name, definitions::named("axiomaticTypeDefinition", &source.name)?));
            }
            Body::Datatype(_) => {
                self.make_way_for([&typed.definition]);
                self.sections.datatypes.push(definitions::datatype(source, defined)?);
            }
            _ => self.operator(source, typed)?,
        }
        Ok(())
    }

    fn operator(&mut self, source: &Definition, typed: &Operator) -> Written<()> {
        let (operator, kept) =
            (definitions::operator(source, typed, &self.phrasing, &self.ours)?, definitions::traits(source));
        let losses = [
            (matches!(typed.meaning, Meaning::Recursive(_)), TheoryLoss::Recursion),
            (source.traits.is_associative != kept.is_associative, TheoryLoss::Associativity),
            (source.traits.is_commutative != kept.is_commutative, TheoryLoss::Commutativity),
        ];
        self.losses.extend(losses.into_iter().filter(|it| it.0).map(|(_, loss)| (typed.name.to_string(), loss)));
        let statements = match &typed.meaning {
            Meaning::Recursive(_) => (self.setting.equations)(typed.name),
            Meaning::Axiomatic(_, cases) => {
                Vec::from_iter(cases.iter().cloned().map(|(label, term)| Statement { label, term, is_theorem: false }))
            }
            _ => Vec::new(),
        };
        if !definitions::needs_axioms(source) {
            self.make_way_for(statements.iter().map(|it| &it.term).chain([&typed.definition]));
            self.sections.operators.push(operator);
            return Ok(());
        }
        self.sections.axiomatic_operators.push((typed.name, operator));
        statements.into_iter().try_for_each(|Statement { label, term, is_theorem }| {
            self.fact(&Label { text: label, place: source.name.place.clone() }, (None, &term), is_theorem, "")
        })
    }

    /// Begins a new file, if a definition with these terms cannot stand in the present one.
    fn make_way_for<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) {
        if terms.into_iter().any(|term| self.sections.is_too_early_for(term)) {
            self.earlier.push(std::mem::take(&mut self.sections));
        }
    }

    fn state(&mut self, element: &Labelled, rule: Option<Rule>) -> Written<()> {
        label(&element.label)?;
        match self.claim(element, rule) {
            // Nothing but proofs rests on a lemma.
            Err(_) if element.theorem => self.losses.push((element.label.text.clone(), TheoryLoss::Lemma)),
            outcome => outcome?,
        }
        Ok(())
    }

    fn claim(&mut self, element: &Labelled, rule: Option<Rule>) -> Written<()> {
        let Labelled { label, formula, theorem, comment, .. } = element;
        let untyped = || Diagnostic::error(&label.place, format!("`{}` cannot be written for Rodin", label.text));
        let mut whole = formula.clone().ok_or_else(untyped)?;
        if rule == Some(Rule::Rewrite) {
            whole = self.ours.rewrite_rule(&whole)?;
        }
        let term = self.ours.type_formula(&whole, None).map_err(|_| untyped())?.value;
        let Some(rule) = rule else { return self.fact(label, (formula.as_ref(), &term), *theorem, comment) };
        match rules::block(rule, element, &term, &self.phrasing)? {
            Some(block) => self.sections.rules.push(block),
            None => {
                let lemma = (self.setting.lemma)(&label.text).ok_or_else(untyped)?;
                self.fact(label, (formula.as_ref(), &lemma), true, comment)?;
                self.losses.push((label.text.clone(), TheoryLoss::Rule));
            }
        }
        Ok(())
    }

    fn fact(
        &mut self,
        name: &Label,
        (written, term): (Option<&Formula>, &Term),
        is_theorem: bool,
        comment: &str,
    ) -> Written<()> {
        let (kind, section) = match is_theorem {
            true => ("theorem", &mut self.sections.theorems),
            false => ("axiomaticDefinitionAxiom", &mut self.sections.axioms),
        };
        let predicate = self.phrasing.text(written, term, name)?;
        section
            .push(commented(node(kind).with(core("label"), label(name)?).with(core("predicate"), predicate), comment));
        Ok(())
    }
}
