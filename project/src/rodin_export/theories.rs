//! The files of the Theory plug-in: a source for each theory, and the path that offers them to the models.

use std::collections::HashSet;

use maquette_kernel::Name;
use maquette_pog::Theory;
use maquette_syntax::{
    Component, Context, Diagnostic, Identifier, Keywords, Statement, TheorySetting, write_rodin_theory,
    write_rodin_theory_path,
};

use super::names::Taken;
use super::{Files, Omission, equations};

pub(super) const PATH_FILE: &str = "TheoryPath.tul";

/// These have a meaning in Rodin's references to files.
const DELIMITERS: [char; 3] = ['|', '#', '\\'];

#[derive(Default)]
pub(super) struct WrittenTheories {
    /// Each theory with the names of its files. All come after those that they import.
    pub parts: Vec<(String, Vec<String>)>,
    pub left_out: Vec<Omission>,
    pub needs_plug_in: bool,
}

pub(super) fn as_theory(component: &Component) -> Option<&Context> {
    if let Component::Context(context) = component { context.theory.as_ref().map(|_| context) } else { None }
}

pub(super) fn file(theory: &str) -> String {
    format!("{theory}.tuf")
}

/// `checked` is what the static checks made of the theories among the components.
pub(super) fn write(
    (components, checked): (&[Component], &[Theory]),
    (project, keywords): (&str, &Keywords),
    taken: &mut Taken,
    files: &mut Files,
) -> Result<WrittenTheories, Diagnostic> {
    let (mut written, mut derived) = (WrittenTheories::default(), Vec::new());
    let find = |name: &str| checked.iter().find(|theory| &*theory.name == name);
    for (source, theory) in components.iter().filter_map(as_theory).filter_map(|it| Some((it, find(&it.name.text)?))) {
        if project.contains(DELIMITERS) {
            let message = format!("Rodin cannot refer to this theory in a project called `{project}`");
            return Err(
                Diagnostic::error(&source.name.place, message).with_mend("choose a folder with no `|`, `#` or `\\`")
            );
        }
        let imported = source.imports.iter().filter_map(|it| find(&it.text)).flat_map(|it| it.operators.iter());
        let all_equations = equations::of(theory);
        let equations = |name| -> Vec<Statement> {
            all_equations.iter().filter(|(operator, _)| *operator == name).map(|(_, it)| it.clone()).collect()
        };
        let lemma = |label: &str| theory.lemmas.iter().find(|it| &*it.name == label).map(|it| it.statement.clone());
        let setting =
            TheorySetting { project, imported: imported.collect(), keywords, equations: &equations, lemma: &lemma };
        let outcome = write_rodin_theory(source, &setting, |wanted| taken.new_name(wanted, "theory"))?;
        let name = &source.name.text;
        written.parts.push((name.clone(), outcome.files.iter().map(|(part, _)| part.clone()).collect()));
        files.extend(outcome.files.into_iter().map(|(part, text)| (file(&part), text)));
        let omission = |(element, loss)| Omission::OfTheory { theory: name.clone(), element, loss };
        written.left_out.extend(outcome.losses.into_iter().map(omission));
        derived.extend(outcome.derived);
    }
    let path = path(components);
    if !path.is_empty() {
        files.insert(PATH_FILE.into(), write_rodin_theory_path(project, &path));
    }
    let models = components.iter().filter(|it| as_theory(it).is_none());
    let (mentioned, declared): (Vec<_>, Vec<_>) = models.map(|it| (mentioned(it), declared(it))).unzip();
    let declared = HashSet::<_>::from_iter(declared.concat());
    let operators = Vec::from_iter(mentioned.into_iter().flatten().filter(|it| !declared.contains(&it.name)));
    if let Some(Identifier { name, place }) = operators.iter().find(|it| derived.contains(&it.name)) {
        let error = Diagnostic::error(place, format!("Rodin has no operator `{name}`"));
        return Err(error.with_mend("use the predicate that it comes from"));
    }
    written.needs_plug_in = !written.parts.is_empty() || operators.iter().any(|it| it.name == Keywords::conditional());
    Ok(written)
}

/// The theories that the models import, but for those that come with another of them. A flat model names them all.
fn path(components: &[Component]) -> Vec<String> {
    let imports = |it: &Component| Vec::from_iter(it.imports().iter().map(|import| import.text.clone()));
    let (theories, models): (Vec<_>, Vec<_>) = components.iter().partition(|it| as_theory(it).is_some());
    let wanted = HashSet::<_>::from_iter(models.into_iter().flat_map(imports));
    let offered = theories.into_iter().filter(|it| wanted.contains(&it.name().text));
    let implied = HashSet::<_>::from_iter(offered.clone().flat_map(imports));
    offered.map(|it| it.name().text.clone()).filter(|name| !implied.contains(name)).collect()
}

fn mentioned(model: &Component) -> Vec<Identifier> {
    let (facts, events): (Vec<_>, &[_]) = match model {
        Component::Context(it) => (it.axioms.iter().collect(), &[]),
        Component::Machine(it) => (it.invariants.iter().chain(&it.variants).collect(), &it.events),
    };
    let facts = facts.into_iter().chain(events.iter().flat_map(|it| it.guards.iter().chain(&it.witnesses)));
    let in_actions =
        events.iter().flat_map(|it| &it.actions).flat_map(|it| &it.formula).flat_map(|it| it.free_identifiers());
    facts.flat_map(|it| &it.formula).flat_map(|it| it.free_identifiers()).chain(in_actions).collect()
}

fn declared(model: &Component) -> Vec<Name> {
    let all: Vec<_> = match model {
        Component::Context(it) => it.sets.iter().chain(&it.constants).collect(),
        Component::Machine(it) => it.variables.iter().chain(it.events.iter().flat_map(|it| &it.parameters)).collect(),
    };
    all.into_iter().map(|it| it.name).collect()
}
