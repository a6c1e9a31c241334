//! Joins a project to the theories of Rodin's Theory plug-in that its theory path and its own theories name.
//!
//! A theory of another project is read like any other. Its obligations are that project's, and its lemmas are proved
//! again wherever they are used.

mod workspace;

use std::collections::{HashMap, HashSet, VecDeque};
use std::path::Path;

use maquette_syntax::{Component, Context, Diagnostic, Format, Label, read_file, read_theory_path};

use self::workspace::Missing;
pub(crate) use self::workspace::{Workspace, is_deployed, is_theory};
use crate::files::{Contents, File};
use crate::limits::Tally;
use crate::{files, standard};

/// What a project's references to theories lead to.
#[derive(Default)]
pub(crate) struct Links {
    /// What its theory path offers to its contexts and machines.
    offered: Vec<Label>,
    /// The file that a reference means, by the file that has it and its text.
    targets: HashMap<(String, String), String>,
    /// The theories of other projects, each with its scripts.
    pub foreign: Vec<(File, Option<File>)>,
}

fn key(reference: &Label) -> (String, String) {
    (reference.place.source().file().into(), reference.text.clone())
}

fn imports(file: &File) -> Vec<Label> {
    let components = read_file(&file.name, &file.bytes, Format::RodinXml).components;
    components.iter().flat_map(Component::imports).cloned().collect()
}

impl Links {
    pub fn of(contents: &Contents, workspace: &Workspace, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let (mut links, mut tally) = (Self::default(), Tally::default());
        for file in &contents.theory_paths {
            match read_theory_path(&file.name, &file.bytes) {
                Ok(offered) => links.offered.extend(offered),
                Err(errors) => diagnostics.extend(errors),
            }
        }
        let own = Vec::from_iter(contents.models.iter().map(|(file, _)| file).filter(|it| is_theory(it.name.as_ref())));
        let mut known = HashSet::<_>::from_iter(own.iter().map(|file| file.name.clone()));
        let mut waiting = VecDeque::from_iter(links.offered.iter().cloned().chain(own.into_iter().flat_map(imports)));
        while let Some(reference) = waiting.pop_front() {
            let Label { text, place } = &reference;
            let found = match workspace.locate(text, Path::new(place.source().file())) {
                Ok(found) => found,
                Err(Missing::Nowhere) => continue,
                Err(Missing::Several(paths)) => {
                    let paths = Vec::from_iter(paths.iter().map(|path| path.display().to_string())).join(", ");
                    let warning = Diagnostic::warning(place, format!("`{text}` could mean any of {paths}"));
                    diagnostics.push(warning.with_mend("give the right one's folder the name of that project"));
                    continue;
                }
            };
            let target = found.path.display().to_string();
            if found.is_guess {
                let message = format!("no project has that name, so `{text}` is taken to be {target}");
                diagnostics.push(Diagnostic::warning(place, message));
            }
            if known.insert(target.clone()) {
                let Some(file) = found.file(diagnostics) else { continue };
                if let Err(excess) = tally.add(file.bytes.len() as u64) {
                    diagnostics.push(files::fault(found.path, &excess));
                    break;
                }
                waiting.extend(imports(&file));
                links.foreign.push((file, found.script()));
            }
            links.targets.insert(key(&reference), target);
        }
        links
    }

    /// Adds the foreign theories, and makes each reference the name of a component. One that leads nowhere stays, for
    /// the static checks to report.
    pub fn apply(&self, components: &mut Vec<Component>, diagnostics: &mut Vec<Diagnostic>) {
        for (file, _) in &self.foreign {
            let mut reading = read_file(&file.name, &file.bytes, Format::RodinXml);
            plug_in_theories(&mut reading.components).flat_map(|it| &mut it.theory).for_each(|it| it.is_foreign = true);
            components.extend(reading.components);
            diagnostics.extend(reading.diagnostics);
        }
        let names = give_names(components);
        let resolved = |reference: &Label| {
            let name = names.get(self.targets.get(&key(reference))?)?;
            Some(Label { text: name.clone(), place: reference.place.clone() })
        };
        for import in plug_in_theories(components).flat_map(|theory| &mut theory.imports) {
            *import = resolved(import).unwrap_or_else(|| import.clone());
        }
        let missing = Vec::from_iter(self.offered.iter().filter(|it| resolved(it).is_none()).cloned());
        offer(components, &Vec::from_iter(self.offered.iter().filter_map(resolved)), |_| true);
        if !missing.is_empty() {
            do_without(&missing, components, diagnostics);
        }
    }

    /// Leaves out the warnings about foreign theories, and the repetitions of an error in a theory path.
    pub fn tidy(&self, diagnostics: &mut Vec<Diagnostic>) {
        let mut seen = HashSet::new();
        diagnostics.retain(|it| {
            let is_foreign = self.foreign.iter().any(|(file, _)| file.name == it.place.source().file());
            let is_offer = self.offered.iter().any(|offer| offer.place == it.place);
            (it.is_error() || !is_foreign || it.message.contains(maquette_pog::LEFT_OUT))
                && (!is_offer || seen.insert(it.to_string()))
        });
    }
}

fn plug_in_theories(components: &mut [Component]) -> impl Iterator<Item = &mut Context> {
    components.iter_mut().filter_map(|component| match component {
        Component::Context(it) if it.theory.as_ref().is_some_and(|theory| theory.is_from_plug_in) => Some(it),
        _ => None,
    })
}

/// To Rodin a theory may have the name of a context, or of another project's theory. Gives the name for each file.
fn give_names(components: &mut [Component]) -> HashMap<String, String> {
    let is_other = |it: &&Component| matches!(it, Component::Context(it) if it.theory.as_ref().is_none_or(|it| !it.is_from_plug_in));
    let mut taken = HashSet::<_>::from_iter(components.iter().filter(is_other).map(|it| it.name().text.clone()));
    let name = |theory: &mut Context| {
        while !taken.insert(theory.name.text.clone()) {
            theory.name.text += "_theory";
        }
        (theory.name.place.source().file().to_owned(), theory.name.text.clone())
    };
    plug_in_theories(components).map(name).collect()
}

fn offer(components: &mut [Component], theories: &[Label], is_wanted: impl Fn(&Label) -> bool) {
    for component in components {
        let imports = match component {
            Component::Context(it) if it.theory.is_none() && is_wanted(&it.name) => &mut it.imports,
            Component::Machine(it) if is_wanted(&it.name) => &mut it.imports,
            _ => continue,
        };
        for theory in theories {
            imports.extend(imports.iter().all(|known| known.text != theory.text).then(|| theory.clone()));
        }
    }
}

/// A theory path often outlives the use of its theories. So only the files that have errors without them ask for them, and
/// those in which a `{E ∣ P}` might bind the name of an operator.
fn do_without(missing: &[Label], components: &mut [Component], diagnostics: &mut Vec<Diagnostic>) {
    let mut trial = components.to_vec();
    standard::supply(&mut trial, &mut Vec::new());
    let found = maquette_pog::check(&trial, diagnostics.clone()).diagnostics;
    let mut faulty =
        HashSet::<_>::from_iter(found.iter().filter(|it| it.is_error()).map(|it| it.place.source().file()));
    for component in &mut trial {
        if component.list_bound_variables(&|_| true) {
            let component = &*component;
            faulty.insert(component.name().place.source().file());
        }
    }
    offer(components, missing, |name| faulty.contains(name.place.source().file()));
    if components.iter().flat_map(Component::imports).all(|import| import.place != missing[0].place) {
        diagnostics.extend(missing.iter().map(|Label { text, place }| {
            Diagnostic::warning(place, format!("the theory `{text}` is missing, but nothing here needs it"))
        }));
    }
}
